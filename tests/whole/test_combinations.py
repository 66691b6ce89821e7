"""Features that go wrong only together, each with its value from PGSuper, pycba or hand arithmetic."""

import numpy as np
import pytest
from helpers import built
from whole_girders import AtStation, governing, rating_factor, ratings, whole

import jaxcal
from jaxcal import InputError
from jaxcal.codes.design_code import AASHTO
from jaxcal.loads.continuous import ContinuousBeam
from jaxcal.loads.spans import SimpleSpan

slow = pytest.mark.slow
TIE = "longitudinal_reinforcement"
USUAL = {"name": "a", "tendon": "steel_0.6", "spacing": 8, "barrier_load": 0.2, "stirrup_area": 0.4}
D = USUAL | {"girder": "Tx54", "span": 100, "tendons": 36, "stirrup_spacing": 12}
P = USUAL | {"girder": "Tx54", "spans": "80; 120", "tendons": 36, "deck_bars": "16@4", "stirrup_spacing": 6}
MIRRORED = P | {"spans": "120; 80"}
BOX = USUAL | {"girder": "B27-48", "span": 45, "spacing": 4, "girders": 8, "deck_thickness": 0, "tendon": "steel_0.5"}
BOX |= {"tendon_layout": "12@2", "stirrup_spacing": 12}
ROUGH = {"beta_precision": 0.05}


def lowest(case):
    """Of the strengths."""
    return min(one.where_it_applies.min() for one in ratings(case)[0].values() if one.criterion.limit.is_strength)


# Where a check is made.


def test_less_damage_rates_no_lower():
    more, less = (lowest(D | {"lost_strands": 10, "damage_from": start, "damage_to": 53}) for start in (49, 51))
    assert more == pytest.approx(1.039, rel=0.01) and less >= more


def test_the_tie_at_damage_asks_what_flexure_does_at_the_largest_moment():
    damaged = whole(D | {"lost_strands": 10, "damage_from": 51, "damage_to": 53})
    at, largest = AtStation(damaged, 53), AtStation(damaged, 50).result("flexure").demand
    tie = at.result(TIE, "along the span")
    assert tie.applies and tie.uncapped_ratio > tie.ratio == pytest.approx(
        largest / at.result("flexure").capacity, rel=2e-3
    )


@slow
def test_a_laminate_helps_the_tie():
    damaged = D | {"lost_strands": 10, "damage_from": 51, "damage_to": 53}
    repaired = damaged | {"laminate_thickness": "0.66 mm", "wrap_height": 18}
    before, after = (rating_factor(case, f"{TIE} along the span") for case in (damaged, repaired))
    assert after > before and lowest(repaired) >= lowest(damaged)
    assert after == pytest.approx(rating_factor(repaired, "flexure"), rel=0.01)


def test_damage_at_one_bearing_leaves_the_other_its_rating():
    sound = rating_factor(BOX, f"{TIE} at the bearing")
    found, x = ratings(BOX | {"lost_strands": 3, "damage_from": 0, "damage_to": 8})
    tie = found[f"{TIE} at the bearing"]
    near, far = tie.factors[tie.applies]
    assert far == pytest.approx(sound) and near < 0.95 * sound and x[tie.governing] < 8


@slow
def test_damage_does_not_cross_a_pier_or_act_at_release():
    damaged = P | {"lost_strands": 12, "damage_from": 70, "damage_to": 80}
    assert AtStation(whole(damaged), 82).prestress.area == AtStation(whole(P), 82).prestress.area
    sound, struck = (AtStation(whole(case), 75).result("transfer_compression", "soffit") for case in (P, damaged))
    assert struck.demand == sound.demand


@slow
def test_both_sides_of_a_pier_are_checked():
    """The value is without the two tandems, whose moment lowers Vn by another 1 %."""
    for case, pier in ((P, 80), (MIRRORED, 120)):
        rows = jaxcal.run("girder_checks", cases=[case], stations=pier, checks={"dual_tandem": False}, **ROUGH).rows
        [shear] = (row for row in rows if row["check"] == "shear")
        assert shear["ratio"] == pytest.approx(1.220, rel=1e-3) and shear["station"] == pier and not shear["passes"]


@slow
def test_a_rating_on_a_pier_is_in_hogging_alone():
    case = USUAL | {"girder": "AASHTO-IV", "spans": "90; 90", "girder_strength": 7, "tendons": 26}
    case |= {"deck_bars": "12@4", "stirrup_spacing": 5}
    rows = jaxcal.run("rating", cases=[case], stations=90, vehicles="HL-93", **ROUGH).rows
    found = {row["check"]: row["rating_factor"] for row in rows if row["level"] == "inventory"}
    assert found.keys() == {"shear", "negative_flexure"} and found["shear"] == pytest.approx(1.136, rel=0.01)


@slow
def test_of_equal_ratios_the_station_with_the_lower_beta_is_named():
    for case in (P | {"span_number": 1}, MIRRORED | {"span_number": 2}):
        case |= {"deck_bars": "10@4"}
        [row] = (r for r in jaxcal.run("girder_checks", cases=[case]).rows if r["check"] == "minimum_reinforcement")
        assert row["beta"] == pytest.approx(3.32, rel=0.01)


@slow
def test_phi_over_a_pier_meets_its_target_on_both_sides():
    bare = {
        key: value for key, value in P.items() if key not in ("deck_bars", "tendons", "stirrup_area", "stirrup_spacing")
    }
    [row] = jaxcal.run("calibrate", check="negative_flexure", cases=[bare]).rows
    cases = [P | {"name": str(k), "span_number": k, "deck_bars": f"{row['deck_bar_area']}@4"} for k in (1, 2)]
    sides = [r["beta"] for r in jaxcal.run("girder_checks", cases=cases).rows if r["check"] == "negative_flexure"]
    assert sides == pytest.approx([3.5, 3.5], abs=0.02)


# Inputs that must reach the answer.


def test_beta_follows_a_given_live_moment_with_the_grillage():
    case = {"name": "a", "span": 80, "girder": "Tx34", "spacing": 9, "girders": 5, "tendon": "steel_0.6", "tendons": 28}
    plain, heavy = (built(case | own, load_sharing="grillage") for own in ({}, {"live_moment": 4000}))
    assert heavy.conservatism.moment == plain.conservatism.moment
    assert heavy.loads.live_basis / plain.loads.live_basis == pytest.approx(12 * 4000 / plain.loads.effects.live)


@slow
def test_assess_takes_lost_strands_where_they_govern():
    case = {"girder": "Tx54", "span": 100, "spacing": 8, "tendon": "steel_0.6", "barrier_load": 0.2, "tendons": 36}
    damage = {"lost_strands": 14}
    columns = [{}, damage, damage | {"damage_from": 30, "damage_to": 40}, damage | {"damage_from": 0, "damage_to": 9}]
    columns.append({"tendons": 22, "tendon_layout": "14@4.5; 8@6.5"})
    results = jaxcal.assess([case | own for own in columns])
    sound, everywhere, near, far, fewer = results.rows
    assert everywhere["mn"] == pytest.approx(fewer["mn"], rel=1e-4) and everywhere["beta"] == pytest.approx(
        fewer["beta"], abs=0.02
    )
    assert near["mu"] / sound["mu"] == pytest.approx(4 * 0.4 * 0.6, rel=0.01) and "section at 40.0 ft" in near["note"]
    assert everywhere["beta"] < near["beta"] < far["beta"] == pytest.approx(sound["beta"], abs=0.01)
    assert "only flexure at the damage" in results.summary["headline"]


@pytest.mark.parametrize("experiment", ["rating", "girder_checks", "assess"])
def test_damage_off_the_rows_span_is_refused(experiment):
    case = P | {"span_number": 2, "lost_strands": 10, "damage_from": 55, "damage_to": 65}
    with pytest.raises(InputError, match=r"entry 1 \(a\): .*outside span 2.*from the first bearing of the bridge"):
        jaxcal.run(experiment, cases=[case])


@pytest.mark.parametrize("experiment", ["assess", pytest.param("optimal_target", marks=slow)])
def test_a_study_of_one_section_says_that_it_leaves_out_the_pier(experiment):
    assert "leaves out the section over each pier of a" in jaxcal.run(experiment, cases=[P]).summary["headline"]


def test_a_beam_without_a_deck_takes_no_deck_strength():
    beam = {key: value for key, value in BOX.items() if "stirrup" not in key}
    results = jaxcal.assess(
        [beam | {"name": str(fc), "deck_strength": fc} for fc in (3, 18)] + [D | {"deck_strength": 5}]
    )
    weak, strong, _ = results.rows
    assert weak | {"case": "18"} == strong and "concrete_strength" not in strong["screens"]
    assert "`deck_strength` has no effect for 3, 18: the beam has no deck." in results.summary["warnings"]


@pytest.mark.parametrize(
    ("spans", "lifted"), [("30; 150", (0,)), ("150; 30", (2,)), ("110; 110", ()), ("150; 20; 40", (2,))]
)
def test_a_bearing_that_lifts_trips_a_screen(spans, lifted):
    case = {"name": "a", "girder": "Tx70", "spacing": 8, "spans": spans, "tendon": "steel_0.6", "tendons": 50}
    assert built(case).loads.lifted_supports == lifted
    assert ("uplift" in jaxcal.assess([case]).rows[0]["screens"]) == bool(lifted)


def test_the_reactions_of_two_equal_spans():
    """A load on the other span lifts an abutment by at most 1/(6√3) of itself, and a uniform one by wL/16."""
    beam = ContinuousBeam((1200.0, 1200.0))
    lines = beam.lifting_lines()
    assert beam.reactions() == pytest.approx(np.array([3, 10, 3]) / 8 * 1200)
    assert lines.area == pytest.approx([75, 0, 75], abs=0.01)
    assert lines.worst_axle_effect([1], []) == pytest.approx([0.09623, 0, 0.09623], abs=1e-5)


# Clauses.


@slow
def test_an_emergency_vehicle_has_a_lane_load_on_continuous_spans():
    case = P | {"spans": "110; 110", "tendons": 32, "deck_bars": "8@4"}
    assert rating_factor(case, "negative_flexure", vehicles="EV3") == pytest.approx(0.731, rel=0.01)
    assert [12 * AASHTO.rating_lane_load("emergency", 12 * L, False, False) for L in (200, 201)] == [
        0,
        pytest.approx(0.2),
    ]


def test_a_users_vehicle_takes_its_lane_load():
    truck = {"weights": [20, 20], "spacings": [10]}
    lives = [
        ratings(D | {"moment_distribution": 1}, [50], vehicles=[], permit=truck | own)[0]["flexure"].terms.live[0] / 12
        for own in ({}, {"lane_load": 0.3})
    ]
    assert lives == pytest.approx([1.33 * 900, 1.33 * 900 + 0.3 * 100**2 / 8])


@slow
@pytest.mark.parametrize(("dual_tandem", "expected"), [(True, 1262), (False, 1004)])
def test_two_tandems_over_a_pier(dual_tandem, expected):
    case = P | {"girder": "Tx28", "spans": "50; 50", "tendons": 14}
    _, pier = governing(case, "negative_flexure", checks={"dual_tandem": dual_tandem})
    assert pier.demand / 12 == pytest.approx(expected, rel=0.01)


@slow
def test_a_design_states_its_continuity_and_can_take_the_envelope():
    case = {
        "name": "a",
        "girder": "Tx54",
        "spans": "110; 110",
        "spacing": 8,
        "barrier_load": 0.2,
        "tendon": "steel_0.6",
    }
    full, envelope, simple = (
        jaxcal.run("design", cases=[one], loads={"continuity": continuity}, **ROUGH)
        for one, continuity in ((case, "full"), (case, "envelope"), (case | {"spans": 110}, "full"))
    )
    assert [one.rows[0]["tendons"] for one in (full, envelope, simple)] == [30, 36, 36]
    assert "fully effective" in full.summary["headline"] and "fully effective" not in envelope.summary["headline"]


def test_in_the_tie_the_tendons_must_hold_more_than_the_bars():
    case = USUAL | {"girder": "AASHTO-IV", "span": 60, "tendon": "steel_0.5", "tendons": 16, "stirrup_spacing": 12}
    case |= {"end_length": 6, "bearing_length": 6, "mild_steel": "4.74@3"}
    where, result = governing(case, TIE)
    assert (
        where == "bars against tendons, at the bearing"
        and result.ratio > 1
        and result.demand == pytest.approx(4.74 * 60)
    )
    assert AtStation(whole(case), 0.72 * 62 / 12).result(TIE, "at the bearing").ratio < 1
    assert not governing(case | {"mild_steel": "1.2@3"}, TIE)[0].startswith("bars")


@slow
def test_the_strain_limits_of_phi_rise_with_the_grade():
    case = P | {"girder": "AASHTO-III", "spans": "80; 80", "girder_strength": 6, "deck_bars": "12@4", "tendons": 24}
    assert governing(case, "negative_flexure", bars={"strength": 100})[1].phi == pytest.approx(0.84, abs=0.005)


def test_the_strain_limits_are_wbfls():
    found = [AASHTO.strain_limits_of_bars(fy) for fy in (40, 60, 75, 80, 100, 120)]
    expected = [(2, 5), (2, 5), (2.75, 5), (3, 5.6), (4, 8), (4, 8)]
    np.testing.assert_allclose(1000 * np.array(found), expected)


def test_a_known_vehicle_keeps_the_axles_that_relieve():
    weights, spacings = [14, *[20] * 16], 12 * np.array([12, 4.5, 4.5, 9, *[5] * 12])
    lines = ContinuousBeam((480.0, 600.0, 480.0)).lines("moment", 1, np.array([300.0]), np.ones(1))
    found = [lines.worst_axle_effect(weights, spacings, is_whole)[0] / 12 for is_whole in (True, False)]
    assert found == pytest.approx([605.6, 712.0], rel=1e-3)
    # On a simple span, the heavy axle is on the station and a light one is on each side of it.
    shear = SimpleSpan(100).line("shear", 50)
    assert [shear.worst_axle_effect([1, 10, 1], [30, 30], is_whole) for is_whole in (True, False)] == pytest.approx(
        [5, 5.2]
    )


@slow
def test_a_permit_is_rated_with_all_its_axles():
    permit = {"weights": [14, *[20] * 16], "spacings": [12, 4.5, 4.5, 9, *[5] * 12]}
    case = P | {"spans": "40; 50; 40", "moment_distribution": 1}
    assert ratings(case, [65], vehicles=[], permit=permit)[0]["flexure"].terms.live / 12 == pytest.approx(
        [1.33 * 605.6], rel=1e-3
    )


@slow
def test_decked_girders_are_made_continuous_by_bars_in_their_flange():
    case = USUAL | {"girder": "W41DG", "spans": "80; 80", "spacing": 5, "girders": 7, "deck_thickness": 0}
    pier = AtStation(whole(case | {"tendons": 20, "deck_bars": "6@3", "stirrup_spacing": 6}), 80)
    flexure, width = pier.result("negative_flexure"), pier.whole.case.points[0][1]
    assert flexure.capacity == pytest.approx(360 * (41 - 3 - 360 / (0.85 * 8 * width) / 2), rel=3e-3)
    [row] = jaxcal.run("design", cases=[case], **ROUGH).rows
    assert row["status"] == "ok" and row["deck_bars"].endswith("@3")
