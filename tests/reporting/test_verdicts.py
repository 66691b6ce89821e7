"""Whoever quotes only the headline, or only a case's verdict, has the whole truth."""

import pytest
from helpers import EXAMPLES

import jaxcal
from jaxcal import jobs
from jaxcal.codes.design_code import AASHTO
from jaxcal.inputs.config import compose

slow = pytest.mark.slow
GIRDER = {"name": "a", "girder": "Tx54", "span": 100, "spacing": 8, "tendon": "steel_0.6", "barrier_load": 0.2}
DRAWN = GIRDER | {"tendons": 30, "harped_tendons": 6, "harp_height": 48, "stirrup_area": 0.4, "stirrup_spacing": 9}
STRUCK = {"name": "struck", "span": 80, "girder": "AASHTO-III", "spacing": 8, "tendon": "steel_0.5", "tendons": 34}
STRUCK |= {"stirrup_area": 0.4, "stirrup_spacing": 9, "adtt": 800, "condition": "fair", "lost_strands": 12}


def answer(experiment, *cases, **settings):
    """The results, what is shown of them, and the verdict on the first case."""
    results, findings = jobs.run_study(compose(experiment, {"cases": list(cases), "beta_precision": 0.1, **settings}))
    return results, findings, findings.overview().cases[0].verdict


@slow
def test_a_rating_gives_every_restriction():
    results, findings, verdict = answer("rating", STRUCK, permit=EXAMPLES / "cases/permits.csv")
    for words in (findings.answer, verdict):
        assert "closed to 3S2, 3-3, SU4, SU5, SU6 and SU7; needs posting at 3.1 short tons for Type 3" in words
        assert "for EV3 (6.9 kip on an axle, 13.7 kip on a tandem)" in words and "tons for NRL" not in words
        assert "below 1 for NRL" in words and "cannot carry the permit vehicle crane (rating factor 0.67)" in words
    assert "No laminate can raise" in findings.headline and "owner's choice" in findings.headline
    assert all(row["posting_load"] is None for row in results.rows if row["vehicle"] == "NRL")


@slow
def test_a_bridge_that_no_legal_truck_may_cross_says_so():
    _, findings, _ = answer("rating", STRUCK | {"lost_strands": 16}, vehicles=["Type 3", "3S2", "NRL"])
    assert "closed to every legal truck" in findings.answer and "SU4, SU5, SU6 and SU7 must be rated" in findings.answer


def test_under_three_tons_is_a_closure():
    assert [AASHTO.posting_load("legal", 50, factor) for factor in (0.38, 0.39)] == [0, pytest.approx(50 * 0.09 / 0.7)]


@slow
def test_a_permit_that_may_not_cross_is_the_answer():
    heavy = {"name": "hauler", "weights": [60] * 8, "spacings": [5] * 7}
    results, findings, verdict = answer("rating", DRAWN, vehicles="Type 3", permit=heavy)
    assert "cannot carry the permit vehicle hauler" in findings.answer.lower() + verdict.lower()
    assert "hauler" in findings.answer and "No vehicle needs posting" not in findings.headline
    assert any("it rates below 1 from" in (row["note"] or "") for row in results.rows)


@slow
def test_a_pass_gives_its_conditions():
    case = DRAWN | {"harp_height": 30}
    results, findings, verdict = answer("girder_checks", case)
    [bars] = (row["bars_needed"] for row in results.rows if row["check"] == "transfer_tension")
    for words in (findings.answer, verdict):
        assert f"every check, provided that {bars:.4g} in² of bonded top bars" in words
    _, findings, _ = answer("girder_checks", case | {"mild_steel": "3@52"})
    assert findings.answer == "a passes every check."
    _, findings, _ = answer("girder_checks", case, case | {"name": "b", "mild_steel": "3@52"})
    assert "but 1 only on conditions" in findings.answer and "The pass of a holds only if" in findings.headline


@slow
def test_a_damaged_girder_does_not_pass():
    _, findings, _ = answer("girder_checks", DRAWN | {"lost_strands": 12, "damage_from": 60, "damage_to": 64})
    assert findings.answer.startswith("a fails in flexure from 5")


@slow
def test_every_failing_stretch_is_named():
    case = DRAWN | {"span": None, "spans": "100; 110; 100", "deck_bars": "9@4"}
    results, findings, verdict = answer("girder_checks", case)
    first, second = (one for one in results.summary["stretches"]["a"] if one["check"] == "negative_flexure")
    assert first["start"] < 100 < first["end"] and second["start"] == pytest.approx(310 - first["end"])
    for words in (findings.answer, verdict):
        assert "in negative flexure over pier 1 (" in words and " and over pier 2 (" in words


@slow
def test_a_design_gives_its_whole_count_and_where_each_beta_is():
    results, findings, _ = answer("design", GIRDER | {"top_tendons": "2@51"})
    [row], [sheet] = results.rows, findings.overview().cases
    assert f"with {row['tendons'] + 2} tendons (2 of them at the top)" in findings.answer
    assert len(sheet.girder.at_midspan()) == row["all_tendons"] == row["tendons"] + 2
    [shear] = (one for one in results.summary["checks"] if one["check"] == "shear")
    assert f"Shear at {shear['station']:.1f} ft, in 75 years" in [beta.label for beta in sheet.betas]


@slow
def test_the_terminal_shows_how_a_ratio_arises():
    _, findings, _ = answer("girder_checks", DRAWN | {"tendon": "cfcc_15.2"})
    [table] = (table for table in findings.tables if table.title == "Each check where it governs")
    assert {"demand", "phi", "capacity", "ratio"} <= {column.key for column in table.filled(page=False)}
    for row in table.rows:
        assert row["ratio"] == pytest.approx(row["demand"] / (row["phi"] * row["capacity"]))


def test_the_headline_names_an_input_that_had_no_effect(tmp_path):
    file = tmp_path / "cases.csv"
    file.write_text("span,girder,spacing,tendons,county,lost strands,condition\n80,Tx34,9,38,Pima,8,poor\n")
    headline = jaxcal.run("tension_interior", cases=file, target_betas=[3.5], fibres=80).summary["headline"]
    assert "takes no account of these inputs: lost strands, condition, tendons, fibres." in headline
