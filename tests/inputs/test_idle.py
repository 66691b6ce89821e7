"""How a setting comes to count as given, and as idle."""

from typing import Annotated, Literal

import pytest
from helpers import EIGHTY, cli, engine, settings
from pydantic import Field

import jaxcal
from jaxcal.inputs.case_table import read_cases
from jaxcal.inputs.config import compose
from jaxcal.inputs.fields import Positive, Record, validate
from jaxcal.inputs.idle import own_keys, why_idle
from jaxcal.inputs.watch import Watch
from jaxcal.jobs import settings_of
from jaxcal.reporting.folder import RunFolder
from jaxcal.reporting.progress import Progress
from jaxcal.workflow.context import Context
from jaxcal.workflow.warn_idle import warn_of_idle_inputs


class Round(Record):
    shape: Literal["round"]
    diameter: Positive


class Square(Record):
    shape: Literal["square"]
    side: Positive


class Pier(Record):
    column: Annotated[Round | Square, Field(discriminator="shape")]


SHIPPED = {"column": {"shape": "round", "diameter": 3, "side": 2}, "cap": {"depth": 4}}


def pier(**changes):
    return validate(Pier, own_keys(Pier, SHIPPED | changes, SHIPPED), "us")


def watched(given, store=None, **changes):
    chosen = settings(**changes)
    Watch().follow_settings(chosen)
    return Context(chosen, engine().compute, store, given=given)


def final_warnings(context):
    warn_of_idle_inputs(context)
    return context.warnings


def test_a_key_that_the_variant_or_the_study_lacks_is_idle():
    assert why_idle(pier(), "column.diameter") is None
    assert why_idle(pier(), "column.side") == "column.shape is round"
    assert why_idle(pier(), "cap.depth") == "this experiment does not use it"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"column": {"shape": "round", "diameter": 3, "sides": 2}}, "unknown key 'column.sides'"),
        ({"column": {"shape": "round", "diameter": -3}}, "^column.diameter: must be positive"),
        ({"column": {"shape": "oval"}}, "^column.shape: must be one of 'round', 'square', not 'oval'"),
        ({"cap": {"dpeth": 4}}, "unknown key 'cap"),
    ],
)
def test_a_bad_key_of_a_variant_is_refused_by_its_name(changes, message):
    with pytest.raises(jaxcal.InputError, match=message):
        pier(**changes)


def test_the_entries_of_a_mapping_are_read_one_by_one():
    context = watched(["prestress.cfrp", "prestress.steel"])
    assert context.settings.prestress["steel"] == 0.6
    [warning] = final_warnings(context)
    assert warning.startswith("prestress.cfrp has no effect: ")


@pytest.mark.parametrize(
    "copied", [dict, lambda given: {**given}, lambda given: given | {}, lambda given: given.copy()]
)
def test_a_copy_of_a_mapping_reads_all_of_it(copied):
    context = watched(["prestress.cfrp"])
    assert copied(context.settings.prestress)["cfrp"] == 0.55
    assert final_warnings(context) == []


def test_a_case_reads_its_own_column_or_else_the_default():
    rows = [EIGHTY | {"haunch": 1, "overhang": 2}]
    context = watched(["cases", "bridge.haunch", "bridge.deck_thickness"], cases=rows)
    [(_, case)] = read_cases(context.settings.cases, context.settings.bridge, context.settings, context.warn)
    renamed = case.model_copy(update={"name": "other"})
    assert (renamed.haunch, renamed.deck_thickness, case.model_dump()["overhang"]) == (1, 8, 24)
    of_column, of_default = final_warnings(context)
    assert of_column.startswith("`overhang` has no effect for eighty: ")
    assert of_default == "bridge.haunch has no effect: every case gives its own."


def test_a_resumed_run_knows_what_the_saved_work_read(tmp_path):
    for resumed in (0, 1):
        context = watched(["precision", "phi_step"], Progress(RunFolder(tmp_path)))
        context.begin()
        context.each("Working", ["a"], lambda batch, chosen=context.settings: [chosen.precision])
        assert context.resumed == resumed
        assert [warning.split()[0] for warning in final_warnings(context)] == ["phi_step"]


def test_a_default_value_counts_as_given_from_python():
    assert jaxcal.run("comparative").summary["warnings"] == []
    assert jaxcal.run("comparative", seed=1).summary["warnings"] == ["seed has no effect: nothing is random here."]


@pytest.mark.parametrize(
    ("given", "tendons"), [({}, ["steel_0.6", "cfcc_15.2"]), ({"bridge": {"tendon": "cfcc_15.2"}}, ["cfcc_15.2"])]
)
def test_a_design_takes_the_default_tendon_alone_if_it_was_given(monkeypatch, given, tendons):
    def stop(context, cost, cases, **_):
        raise InterruptedError([case["tendon"] for case in cases])

    monkeypatch.setattr(Context, "begin", stop)
    with pytest.raises(InterruptedError) as stopped:
        jaxcal.run("design", cases=[EIGHTY], **given)
    assert stopped.value.args == (tendons,)


@pytest.mark.slow
def test_a_default_value_counts_as_given_in_a_sweep_and_in_a_users_files(tmp_path):
    (tmp_path / "mine/experiment").mkdir(parents=True)
    package = "# @package _global_\n"
    (tmp_path / "mine/experiment/base.yaml").write_text(
        package + "defaults: [/experiment/comparative, _self_]\nunits: us"
    )
    (tmp_path / "mine/experiment/own.yaml").write_text(package + "defaults: [base, _self_]\ndtype: float64")
    arguments = "--config-dir", "mine", "+experiment=own", "seed=1,2", "report=false", "hydra.sweep.dir=out"
    done = cli("-m", *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    warnings = jaxcal.load_results(tmp_path / "out/0").summary["warnings"]
    assert {warning.split()[0] for warning in warnings} == {"seed", "units", "dtype"}


def test_help_shows_the_keys_of_the_chosen_variant(tmp_path):
    direct, form = (cli("+experiment=check", f"method={m}", "--help", cwd=tmp_path).stdout for m in ("direct", "form"))
    assert "\nprecision:" in direct and "\nprecision:" not in form
    assert "\nfactor_step:" in direct and "\nfactor_step:" in form


@pytest.mark.slow
def test_help_shows_the_ages_only_with_the_losses_that_take_them(tmp_path):
    assumed, refined = (
        cli("+experiment=assess", f"losses.method={method}", "losses.ages.deck=90", "--help", cwd=tmp_path).stdout
        for method in ("assumed", "refined")
    )
    assert "ages:" not in assumed and "\nprestress:" in assumed
    assert "    deck: 90" in refined and "\nprestress:" not in refined


def test_the_usual_target_of_a_check_is_read_only_where_it_stands_in():
    given = ["usual_targets.limit", "usual_targets.strength"]
    chosen = settings_of(compose("calibrate", {"check": "service_tension", "usual_targets": {"limit": 1.5}}))
    Watch().follow_settings(chosen)
    assert chosen.targets()[0] == [1.5]
    [warning] = final_warnings(Context(chosen, engine().compute, given=given))
    assert warning.startswith("usual_targets.strength has no effect")


def test_a_study_without_variables_takes_their_keys_but_no_unknown_one():
    chosen = settings_of(compose("moment_curvature", {"variables": {"girder_height": {"std": 0.5}}}))
    assert why_idle(chosen, "variables.girder_height.std") == "this experiment does not use it"
    with pytest.raises(jaxcal.InputError, match="unknown key 'variables"):
        settings_of(compose("moment_curvature", {"variables": {"girder_heigth": {"cov": 0.1}}}))
