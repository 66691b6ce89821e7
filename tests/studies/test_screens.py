"""A model that is used outside its range says so in the row, and in the headline if that row governs."""

import math

import numpy as np
import pytest
from helpers import EIGHTY, built, default_run, settings

import jaxcal
from jaxcal.bridges.screens import transfer_stresses
from jaxcal.inputs import catalogue

GIRDER_A = EIGHTY | {"tendons": 38}
SLAB = {"name": "slab", "span": 48.583, "spacing": 5, "deck_thickness": 5, "girder": "slab beam"}
SLAB |= {"outline": "59.75@0; 59.75@15", "tendon_layout": "22@2.5"}
STEEL_EDGE = EIGHTY | {"tendon": "steel_0.6"}


def test_an_ordinary_girder_trips_nothing():
    results = jaxcal.assess([GIRDER_A])
    assert (results.rows[0]["screens"], results.rows[0]["note"], results.summary["warnings"]) == ([], None, [])


@pytest.mark.parametrize(("prestress", "over_the_limit"), [(0.65, False), (0.75, True), (0.9, True)])
def test_a_high_prestress(prestress, over_the_limit):
    results = jaxcal.assess([GIRDER_A | {"prestress": prestress}])
    [row] = results.rows
    assert ("prestress" in row["screens"]) == over_the_limit == ("Take care" in results.summary["headline"])
    assert "broken" not in f"{row['screens']} {row['note']} {results.summary['warnings']}"


def test_only_the_row_that_governs_is_named_in_the_headline():
    results = jaxcal.assess([GIRDER_A | {"prestress": 0.75}, GIRDER_A | {"name": "weak", "tendons": 20}])
    assert "Take care" not in results.summary["headline"] and results.summary["warnings"][0].startswith("eighty")


@pytest.mark.parametrize(
    ("span", "girder", "spacing", "tendons"), [(120, "Tx34", 26 / 3, 29.53), (100, "Tx28", 8.5, 21.36)]
)
def test_the_stress_at_transfer_by_the_codes_elastic_shortening(span, girder, spacing, tendons):
    found = built({"span": span, "girder": girder, "spacing": spacing, "tendon": "cfcc_35.5"})
    heights, counts = found.girder.tendons.grid.filled_rows(tendons)
    area, centroid, inertia = catalogue.girders()[girder]["tabulated"]
    steel, e, moment = 0.916 * tendons, centroid - np.average(heights, weights=counts), found.loads.effects.precast
    initial, polar = 0.55 * 206.321, inertia + e**2 * area
    loss = (steel * initial * polar - e * moment * area) / (steel * polar + area * inertia * 1802.5 * 6**0.5 / 18419.79)
    by_hand = steel * (initial - loss) * (1 / area + e * centroid / inertia) - moment * centroid / inertia
    soffit, _ = transfer_stresses(found.case, (heights, counts), found.loads, settings())
    assert soffit == pytest.approx(by_hand, rel=0.005) and soffit > 0.65 * 8  # too high even if f'ci were f'c


def test_a_girder_that_would_crush_at_transfer_is_marked():
    results = default_run("compression_interior")
    assert [row["screens"] for row in results.rows] == [["transfer"], [], ["transfer"]]
    assert "100 Tx28, which governs at β = 3.5: the girder is overstressed at release" in results.summary["headline"]


def test_a_top_that_would_crack_at_transfer_is_marked():
    [row] = jaxcal.assess([{"span": 30, "girder": "AASHTO-IV", "spacing": 8, "tendons": 24}]).rows
    assert "transfer" in row["screens"] and "the top has" in row["note"]


@pytest.mark.snapshot
def test_exterior_girders_show_what_the_pole_of_eta_does():
    results = default_run("tension_exterior")
    assert all("eta_pole" in row["screens"] for row in results.rows)
    assert (results.rows[4]["phi"], results.rows[4]["phi_lognormal_eta"]) == pytest.approx((0.58, 0.70), abs=0.005)
    assert "0.69 with a lognormal η" in results.summary["headline"]
    assert "an extreme share of the traffic drives the result" in results.summary["headline"]
    [warning] = [warning for warning in results.summary["warnings"] if "several times its share" in warning]
    assert "This also applies to" in warning and warning.count("distribution_factor.distribution=lognormal") == 1
    assert not any("lognormal" in row["note"] for row in results.rows)
    assert not any("eta_pole" in row["screens"] for row in default_run("tension_interior").rows)


@pytest.mark.snapshot
@pytest.mark.exhaustive
def test_exterior_steel_under_three_readings_of_eta():
    def rows(cases, **settings):
        return jaxcal.run("tension_exterior", cases=cases, target_betas=[3.5], **settings).rows

    [steel] = rows([STEEL_EDGE], precision=0.0001)  # the lognormal φ is within 0.0005 of rounding the other way
    lever_rule = {"distribution_factor": {"bias": 1.0, "cov": 0.098}}
    calibrated = rows([STEEL_EDGE, EIGHTY | {"name": "cfrp"}], variables=lever_rule)
    assert (steel["phi"], steel["phi_lognormal_eta"]) == pytest.approx((0.63, 0.92), abs=0.005)
    assert [row["phi"] for row in calibrated] == pytest.approx([0.97, 0.68], abs=0.006)
    assert "eta_pole" in steel["screens"] and not any("eta_pole" in row["screens"] for row in calibrated)


def test_a_slab_beam_is_no_i_girder_until_it_gives_its_own_factor():
    assumed, given = jaxcal.assess([SLAB, SLAB | {"name": "own", "moment_distribution": 0.44}]).rows
    stiffness = 2**0.5 * 59.75 * 15 * (15**2 / 12 + 10**2) / (12 * 48.583 * 5**3)
    as_i_girder = 0.075 + (5 / 9.5) ** 0.6 * (5 / 48.583) ** 0.2 * stiffness**0.1  # PGSuper has 0.440 for the slab
    assert assumed["moment_distribution"] == pytest.approx(as_i_girder) and "outline" in assumed["screens"]
    assert given["moment_distribution"] == 0.44 and "outline" not in given["screens"]
    assert given["live_moment"] / assumed["live_moment"] == pytest.approx(0.44 / assumed["moment_distribution"])


def test_every_standard_outline_counts_as_an_i_girder():
    cases = [
        {"name": name, "girder": "own", "outline": girder["outline"], "span": 60, "spacing": 4, "tendon_layout": "8@3"}
        for name, girder in catalogue.girders().items()
        if "framing" not in girder
    ]
    assert not any("outline" in row["screens"] for row in jaxcal.assess(cases).rows)


@pytest.mark.parametrize(
    ("case", "screen"),
    [
        ({"span": 18}, "distribution_range"),
        ({"span": 170}, "live_bias_range"),
        ({"girder_strength": 18}, "concrete_strength"),
    ],
)
def test_other_ranges(case, screen):
    assert screen in jaxcal.assess([GIRDER_A | {"girder": "Tx70"} | case]).rows[0]["screens"]


@pytest.mark.parametrize(
    ("experiment", "changes"),
    [
        ("design_point_factors", {}),
        ("fit_factors", {"resistance": "bias_cov"}),
        ("fit_factors", {"target_betas": [2.0]}),
        pytest.param("moment_curvature", {}, marks=pytest.mark.slow),
        pytest.param(
            "sensitivity", {"target_betas": [2.0], "distributions": [], "bootstrap": 0}, marks=pytest.mark.slow
        ),
    ],
)
def test_every_study_of_girders_runs_the_screens(experiment, changes):
    results = jaxcal.run(experiment, cases=[SLAB | {"tendon_layout": "26@2.5; 26@4.5"}], **changes)
    assert all("outline" in row["screens"] for row in results.rows)
    assert any("not that of an I-girder" in warning for warning in results.summary["warnings"])


@pytest.mark.slow
def test_verify_reports_the_fibre_models_beta_and_rejects_what_it_contradicts():
    cases = [GIRDER_A | {"name": str(prestress), "prestress": prestress} for prestress in (0.55, 0.65, 0.75, 0.9)]
    rows = jaxcal.assess(cases, verify=True).rows
    assert [row["beta"] for row in rows] == pytest.approx([3.53, 3.55, 3.56, 3.58], abs=0.006)
    for row, expected in zip(rows[1:], (3.36, 2.76, 1.60), strict=True):
        assert row["beta_fiber"] == pytest.approx(expected, abs=0.005 + 3 * row["beta_fiber_se"])
    assert [rows[k]["status"] for k in (0, 2, 3)] == ["ok", "not_converged", "not_converged"]
    deep = jaxcal.run("compression_interior", verify=True).rows[2]
    # Plain counting of 1.5 million samples of the fibre model gives 2.891 ± 0.006.
    error = math.hypot(0.006, deep["beta_fiber_se"])
    assert deep["beta_fiber"] == pytest.approx(2.891, abs=3 * error) and deep["verified"] is False
