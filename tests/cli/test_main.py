import csv
import io
import json

import hydra
import pytest
from helpers import cli, default_run
from omegaconf import OmegaConf
from rich.console import Console

import jaxcal
from jaxcal.cli.listing import overview, usage
from jaxcal.cli.main import _quoted
from jaxcal.inputs.config import CONF, compose, experiment_groups, experiments
from jaxcal.jobs import run_study
from jaxcal.reporting import terminal


def test_with_no_experiment_it_lists_them_and_help_speaks_of_jaxcal(tmp_path):
    listing, helped = cli(cwd=tmp_path), cli("--help", cwd=tmp_path)
    assert listing.returncode == helped.returncode == 0 and not any(tmp_path.iterdir())
    for text in (listing.stdout, helped.stdout):
        assert all(f"  {name} " in text for name in experiments())
        assert all(f"{heading}:\n  {names[0]} " in text for heading, names in experiment_groups().items())
        assert "--starter" in text
    assert "calibrates the safety factors" in helped.stdout


def test_every_experiment_is_in_one_group():
    grouped = [name for names in experiment_groups().values() for name in names]
    assert sorted(grouped) == sorted(experiments())


def test_the_list_fits_100_columns_and_its_descriptions_hold_no_identifiers():
    assert max(map(len, (overview() + usage()).splitlines())) <= 100
    assert [text for text in experiments().values() if set(text) & set("_=βφ")] == []


@pytest.mark.parametrize("check", ["flexure", "shear", "service_tension", "negative_flexure", "collapse"])
def test_a_named_check_is_not_quoted_as_a_file_is(check):
    assert _quoted(f"check={check}", sweeping=False) == f"check={check}"


@pytest.mark.parametrize("name", experiments())
def test_the_api_composes_what_hydra_does(name):
    """Hydra gets its files from jaxcal's composer. This shows that they mean what they would to Hydra itself."""
    with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
        assert OmegaConf.to_container(hydra.compose("config", [f"+experiment={name}"])) == compose(name, {})


def test_a_users_own_experiment_builds_on_the_shipped_files(tmp_path):
    (tmp_path / "mine/experiment").mkdir(parents=True)
    content = "# @package _global_\ndefaults: [/experiment/comparative, /model/targets, _self_]\n"
    content += "new: {cov: 0.06, bias: 1.01}\n"
    (tmp_path / "mine/experiment/same.yaml").write_text(content)
    done = cli("--config-dir", "mine", "+experiment=same", "report=false", cwd=tmp_path)
    assert done.returncode == 0 and "φ = 1.000" in done.stdout, done.stderr


def test_the_main_job_writes_strict_json_and_the_same_rows_as_csv(tmp_path):
    done = cli(
        "+experiment=tension_interior", "report=false", "counting_samples=1e6", "hydra.run.dir=Straße (1)", cwd=tmp_path
    )
    folder = tmp_path / "Straße (1)"
    assert done.returncode == 0 and "0.7607" in done.stdout and "Ran on" in done.stdout
    assert sorted(path.name for path in folder.iterdir()) == ["results.csv", "results.json"]
    document = json.loads((folder / "results.json").read_bytes(), parse_constant=pytest.fail)
    assert list(document) == ["format_version", "experiment", "units", "provenance", "rows", "summary"]
    assert {"versions", "device", "seed", "inputs"} <= document["provenance"].keys()
    with (folder / "results.csv").open(encoding="utf-8") as file:
        phis = [float(row["phi"]) for row in csv.DictReader(file)]
    assert phis == [row["phi"] for row in document["rows"]]
    assert phis == pytest.approx([row["phi"] for row in default_run("tension_interior").rows], abs=1e-9)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("cases=[{span:-80,girder:Tx34,spacing:9}]", "span: must be positive"),
        ("cases=missing.csv", "missing.csv: cannot be read"),
        ("phii=0.8", "unknown key 'phii'"),
        ("+phii=0.8", "unknown key 'phii'"),
        ("+variables.profesional.cov=0.1", "did you mean 'professional'"),
        ("variables.professional.cov=-0.1", "variables.professional.cov: must not be negative"),
        ("target_betas=[nan]", "target_betas[0]: nan is not a finite number"),
        ("target_betas=[3.5", "cannot be read"),
        ("seed=${nowhere}", "nowhere"),
        ("method=guess", "method:"),
        ("+experiment=tension", "unknown experiment"),
    ],
)
def test_bad_input_gets_status_2_and_one_message(tmp_path, setting, message):
    done = cli("+experiment=tension_interior", setting, cwd=tmp_path)
    assert done.returncode == 2 and message in done.stderr and len(done.stderr.splitlines()) == 1
    assert not list(tmp_path.rglob("*.json*"))


@pytest.mark.parametrize("room", [60, 80, 140])
def test_a_narrow_terminal_splits_the_table_and_no_number(room):
    table, output = run_study(compose("tension_exterior", {}))[1].tables[0], io.StringIO()
    for part in terminal._parts(table, room):
        Console(file=output, width=room).print(part)
    assert all(column.text(row) in output.getvalue() for column in table.filled(page=False) for row in table.rows)


def test_asking_for_a_missing_gpu_is_an_error(tmp_path):
    done = cli("+experiment=tension_interior", "device=gpu", cwd=tmp_path, JAX_PLATFORMS="cpu")
    assert done.returncode == 2 and "no GPU" in done.stderr


def test_a_row_that_did_not_converge_gives_status_1_and_the_others_are_saved(tmp_path):
    cases = (
        "cases=[{span:80,girder:Tx34,spacing:9,tendons:30},{span:80,girder:Tx28,spacing:9,tendon:cfcc_40,tendons:66}]"
    )
    done = cli("+experiment=assess", cases, f"hydra.run.dir={tmp_path}")
    assert done.returncode == 1 and [row["status"] for row in jaxcal.load_results(tmp_path).rows] == [
        "ok",
        "not_converged",
    ]
