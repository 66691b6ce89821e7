"""El-Tawil and Okeil's tables. The published values come with the results, in kN·m and MPa."""

import pytest
from commands import run_once
from fit_laminate_inputs import beta_from_table_6, fitted_inputs
from helpers import EXAMPLES, repairs
from scipy.optimize import brentq

import jaxcal
from jaxcal.inputs.config import shipped
from jaxcal.inputs.units import unit_size

PUBLISHED, REPAIRS = shipped("catalogue/published")["laminates"], repairs()


def test_table_1_moments():
    for name, dead, mu in (("PS18", 727, 3358), ("PS24", 1509, 5600), ("PS30", 2762, 8678)):
        moments, size = REPAIRS[name].loads.effects, unit_size("moment", "kN·m")
        found = (moments.precast + moments.cast_in_place) / size, REPAIRS[name].mu / size
        assert found == pytest.approx((dead, mu), rel=0.002)


def capacities(fitted):
    """Each bridge's intact Mn and that of its D2 repair were fitted to."""
    rows = [
        row
        for row in run_once("+experiment=moment_curvature units=si").results.rows
        if row["section"] != "original" or "-" not in row["case"]
    ]
    chosen = [
        r
        for r in rows
        if (r["section"] == "original" or (r["section"], r["case"][-2:]) == ("repaired", "D2")) == fitted
    ]
    return [row["mn"] / row["mn_published"] for row in chosen]


@pytest.mark.slow
def test_table_4_capacities_that_were_not_fitted_are_predicted():
    assert capacities(fitted=False) == pytest.approx([1] * 15, abs=0.02)


@pytest.mark.slow
def test_table_4_capacities_that_were_fitted_are_met():
    assert capacities(fitted=True) == pytest.approx([1] * 6, abs=0.009)


@pytest.mark.snapshot
@pytest.mark.exhaustive
def test_the_fitted_inputs_are_what_their_script_prints():
    cases = {name: REPAIRS[name].case for name in ("PS18", "PS24", "PS30")}
    held = {
        f"{n} {key}": 25.4 * getattr(c, key) for n, c in cases.items() for key in ("strand_centroid", "wrap_height")
    }
    assert fitted_inputs() == pytest.approx(
        held | {"live_load bias": REPAIRS["PS18"].check.variables["live_load"].mean}
    )


@pytest.mark.slow
def test_the_laminate_relieves_the_strands_and_costs_ductility():
    results = run_once("+experiment=moment_curvature units=si").results
    original, damaged, repaired = (row for row in results.rows if row["case"] == "PS30-D3")
    assert original["strand_stress"] < repaired["strand_stress"] < damaged["strand_stress"]
    assert repaired["failure"] == "laminate ruptures" and repaired["curvature"] < damaged["curvature"] / 2
    assert repaired["mn_after_rupture"] == damaged["mn"]
    points = results.summary["curves"]["PS30-D3"]["repaired"]["points"]
    moments = [
        points[key][1] for key in ("transfer", "deck cast", "laminate bonded", "cracking", "Service I", "ultimate")
    ]
    assert moments == sorted(moments) and points["Service I"][1] == pytest.approx(5814, rel=1e-3)


@pytest.mark.slow
def test_a_users_laminate_is_designed_for_phi_with_a_one_ply_minimum():
    file = EXAMPLES / "cases/struck_girder.csv"
    *_, designed = jaxcal.run("moment_curvature", cases=file, design_phi=0.85, units="si").rows
    *_, least = jaxcal.run("moment_curvature", cases=file, design_phi=1.5, units="si").rows
    assert 0.85 * designed["mn"] == pytest.approx(designed["mu"], rel=1e-3) and designed["mn_published"] is None
    assert least["thickness"] == pytest.approx(0.165)


def test_table_6s_own_statistics_give_its_betas_with_the_bias_that_was_fitted_to_them():
    """One number was fitted, so this checks how β varies among the twelve, and not its level."""
    betas = {name: beta_from_table_6(repair) for name, repair in REPAIRS.items()}
    assert betas == pytest.approx({name: printed["beta"] for name, printed in PUBLISHED.items()}, abs=0.05)


@pytest.mark.parametrize("name", [name for name in PUBLISHED if name[-2:] in ("D2", "D3")])
def test_table_6s_own_statistics_give_table_7(name):
    phi = brentq(lambda phi: beta_from_table_6(REPAIRS[name], mn=REPAIRS[name].mu / phi) - 3.75, 0.7, 1.0, xtol=1e-3)
    assert phi == pytest.approx(PUBLISHED[name]["phi"], abs=0.015)


@pytest.mark.slow
def test_the_whole_study():
    results = run_once("+experiment=laminate_repair units=si").results
    assert [row["case"] for row in results.rows] == list(PUBLISHED)
    intact, *_, repaired = results.rows
    assert intact["thickness_note"] is None and repaired["thickness"] != repaired["thickness_for_target"]
    assert f"β = 3.75 is thickness_for_target, {repaired['thickness_for_target']:.3g} mm" in repaired["thickness_note"]
    printed = run_once("+experiment=laminate_repair units=si").stdout
    assert "In the result files, this laminate is thickness_for_target" in printed
    for row in results.rows:
        assert row["bias"] == pytest.approx(row["bias_published"], abs=0.02)
        assert row["cov"] == pytest.approx(row["cov_published"], abs=0.007)
        assert row["beta"] == pytest.approx(row["beta_published"], abs=0.15)
        assert row["beta_form"] == pytest.approx(row["beta"], abs=0.04)
        if row["group"] in ("D2", "D3"):
            assert row["phi"] == pytest.approx(row["phi_published"], abs=0.015)
    for level in results.summary["least_squares"]:
        own = [row["phi"] for row in results.rows if row["phi"] and level["group"] in (row["group"], "all")]
        assert min(own) < level["phi"] < max(own)
    rule = [entry for entry in results.summary["rule"] if entry["case"] == "PS18-D3"]
    assert {entry["phi"] for entry in rule} == {0.85}
    assert [entry["beta"] for entry in rule] == sorted((entry["beta"] for entry in rule), reverse=True)


@pytest.mark.slow
def test_the_laminate_for_the_target_has_that_beta():
    case = {"span": 80, "girder": "AASHTO-III", "spacing": 8, "tendons": 34, "lost_strands": 10, "wrap_height": 20}
    results = jaxcal.run("laminate_repair", cases=[case])
    [row], (fitted, reading) = results.rows, results.summary["warnings"][-2:]
    assert "1.39 is FITTED" in fitted and "the dimensions a COV of 3 %" in reading
    [again] = jaxcal.run(
        "laminate_repair", cases=[case | {"laminate_thickness": row["thickness_for_target"]}], seed=2
    ).rows
    assert row["beta_damaged"] < row["beta"] < again["beta"] == pytest.approx(3.75, abs=0.01)
