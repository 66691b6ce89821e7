"""Girders that are made continuous: their checks by hand, their β, their design, their rating and their factor."""

import math

import numpy as np
import pytest
from helpers import built
from scipy import stats
from whole_girders import AtStation, ratings, whole

import jaxcal
from jaxcal import InputError

ONE = {"name": "a", "girder": "Tx54", "spacing": 8, "tendon": "steel_0.6", "barrier_load": 0.2, "overlay_load": 0.3}
BARE = ONE | {"spans": "110; 110"}
TENDONS = {"tendons": 32, "harped_tendons": 6, "harp_height": 48, "stirrup_area": 0.4, "stirrup_spacing": 12}
TWO = BARE | TENDONS | {"deck_bars": "8@3; 4@6"}
IN_LANES = {"moment_distribution": 1, "shear_distribution": 1}
DESIGNED = "tendon tendons harped_tendons harp_height debonded_tendons debond_length stirrup_area stirrup_zones"
DESIGNED += " top_tendons deck_bars span_number"


def test_one_continuous_span_is_the_simple_span():
    one, simple = (jaxcal.assess([ONE | {"tendons": 30, key: 110}]).rows for key in ("spans", "span"))
    assert one == simple


def test_a_study_of_midspan_takes_the_largest_sagging_moment():
    loads = built(BARE | IN_LANES).loads
    x = np.arange(1, 100) * 1.1
    precast, continuous = 0.15 * 817.313 / 144 * x * (110 - x) / 2, x * (3 / 8 * 110 - x / 2)
    live = whole(TWO | IN_LANES).line.loaded(12 * x).moment.live / 12
    peak = np.argmax(
        1.25 * (precast + 0.8 * x * (110 - x) / 2 + 0.2 * continuous) + 1.5 * 0.3 * continuous + 1.75 * live
    )
    found = np.array([loads.effects.precast, loads.effects.wearing, loads.effects.live]) / 12
    assert found == pytest.approx([precast[peak], 0.3 * continuous[peak], live[peak]], rel=1e-5) and 44 < x[peak] < 55


@pytest.mark.parametrize(
    ("experiment", "case", "changes", "message"),
    [
        ("girder_checks", BARE | TENDONS, {}, "deck_bars: is missing"),
        ("girder_checks", TWO | {"span_number": 2}, {"stations": [50]}, "is off its span"),
        ("bridge", BARE | {"girders": 5}, {}, "collapse, is for one simple span"),
        ("bridge", ONE | {"girder": "B27-48", "span": 60, "spacing": 4, "girders": 8}, {}, "no shear keys"),
        ("calibrate", ONE | {"span": 110}, {"check": "negative_flexure"}, "two spans or more"),
    ],
)
def test_what_cannot_be_done_is_refused_by_its_row(experiment, case, changes, message):
    with pytest.raises(InputError, match=rf"entry 1 \(a\): .*{message}"):
        jaxcal.run(experiment, cases=[case], **changes)


@pytest.mark.slow
def test_the_pier_by_hand():
    pier = AtStation(whole(TWO | IN_LANES), 110)
    flexure, force = pier.result("negative_flexure"), 12 * 60
    block = force / (0.85 * 8 * 32) + 0.75 * 0.75 / 32  # the soffit's chamfers lack a little of its 32 in
    assert flexure.capacity == pytest.approx(force * (62 - 4 - block / 2), rel=3e-4) and flexure.phi == 0.9
    assert flexure.demand / 12 == pytest.approx((1.25 * 0.2 + 1.5 * 0.3) * 110**2 / 8 + 1.75 * 2636.88, rel=1e-4)

    near = AtStation(whole(TWO | IN_LANES), 104)
    shear, station = near.result("shear", "in hogging"), near.verdict.station(0, in_hogging=True)
    moment, Vu, dv = station.place.moment, shear.demand, 58 - block / 2
    Mu = -(1.25 * (moment.precast + moment.deck + moment.barrier) + 1.5 * moment.wearing + 1.75 * moment.live)
    strain = (Mu / dv + Vu - shear.workings["Vp"]) / (29_000 * 12)  # no strand is on the side in tension
    Vc = 0.0316 * 4.8 / (1 + 750 * strain) * 8**0.5 * 7 * dv
    Vs = 0.4 / 12 * 60 * dv / math.tan(math.radians(29 + 3500 * strain))
    assert shear.capacity == pytest.approx(Vc + Vs + shear.workings["Vp"], rel=1e-3)
    assert near.verdict.governing_criterion("shear", 0).in_hogging

    section, prestress = near.girder.elastic, near.prestress
    P, Sb = prestress.area * near.losses.effective, section.inertia / section.centroid
    on_the_composite = (moment.barrier + moment.wearing + moment.live) * section.composite_centroid
    soffit = P / section.area + (P * prestress.eccentricity - moment.precast - moment.deck) / Sb
    by_hand = soffit - on_the_composite / section.composite_inertia
    assert near.result("service_compression", "soffit, all loads").demand == pytest.approx(by_hand)


@pytest.mark.slow
def test_a_rating_over_the_pier_by_hand():
    found, _ = ratings(TWO | IN_LANES, stations=[110])
    rating = found["negative_flexure"]
    dead = (1.25 * 0.2 + 1.5 * 0.3) * 110**2 / 8
    assert rating.factors == pytest.approx((0.9 * rating.terms.nominal / 12 - dead) / (1.75 * 2636.88), rel=1e-4)

    def on_the_pier(x):
        a = np.clip(110 - np.abs(x), 0, None)
        return a * (110**2 - a**2) / (4 * 110**2)

    weights, offsets = np.array([12, 12, 12, 16, 14, 14]), np.cumsum([0, 15, 4, 15, 16, 4])
    axles = np.arange(-250, 110, 0.1)[:, None] + np.append(offsets, offsets + 54 + 30)
    lane_type = 1.33 * 0.75 * (on_the_pier(axles) @ np.tile(weights, 2)).max() + 0.2 * 110**2 / 8
    legal, _ = ratings(TWO | IN_LANES, stations=[110], vehicles="3-3")
    assert legal["negative_flexure"].terms.live / 12 == pytest.approx([lane_type], rel=1e-4)


@pytest.mark.slow
def test_shear_that_is_rated_beside_a_pier_is_the_lower_of_its_two_senses():
    """The critical section is at 106 ft, and shear only grows from there to the pier."""
    rows = jaxcal.run("rating", cases=[TWO], stations=[105, 109], vehicles="HL-93", beta_precision=0.1).rows
    outside, inside = (row for row in rows if (row["check"], row["level"]) == ("shear", "inventory"))
    assert inside["rating_factor"] < outside["rating_factor"] and inside["live"] > outside["live"]


@pytest.mark.slow
def test_each_beta_in_hogging_agrees_with_plain_counting():
    weak = TWO | {"spans": "80; 110; 95", "deck_bars": "5@4", "girder_strength": 6, "stirrup_spacing": 15}
    results = jaxcal.run("girder_checks", cases=[weak], beta_precision=0.002, verify=True, counting_samples=100_000)
    rows = [row for row in results.rows if "hogging_bias" in row["screens"]]
    assert {row["check"] for row in rows} == {
        "negative_flexure",
        "shear",
        "service_compression",
        "minimum_reinforcement",
    }
    for row in (*rows, results.summary["system"]["a"]):
        error = math.hypot(row["beta_se"], row["beta_counted_se"])
        assert row["failures_counted"] > 50 and row["beta"] == pytest.approx(row["beta_counted"], abs=3 * error), row


@pytest.mark.slow
def test_a_design_passes_and_its_deck_bars_are_the_least():
    cases = [BARE, BARE | {"name": "unlike", "spans": "50; 135", "girder_strength": 8.5}]
    designs = jaxcal.run("design", cases=cases, beta_precision=0.05).rows
    assert [(row["status"], row["span_number"]) for row in designs] == [("ok", None), ("ok", 1), ("ok", 2)]

    built = [
        case | {key: row[key] for key in DESIGNED.split()} | {"name": str(number)}
        for number, (case, row) in enumerate(zip([*cases, cases[1]], designs, strict=True))
    ]
    area, depth = designs[0]["deck_bars"].split("@")
    lighter = built[0] | {"name": "lighter", "deck_bars": f"{float(area) - 0.2}@{depth}"}
    failing = jaxcal.run("girder_checks", cases=[*built, lighter], beta_precision=0.05).summary["failing"]
    assert "negative_flexure" in failing.pop("lighter") and not any(failing.values())
    assert min(one.factors[one.governing] for one in ratings(built[0])[0].values()) >= 1


@pytest.mark.slow
def test_phi_over_a_pier_gives_its_target_by_numpy():
    [row] = jaxcal.run("calibrate", check="negative_flexure", cases=[BARE | IN_LANES], target_betas=[2.5]).rows
    random = np.random.default_rng(3)

    def normal(bias, cov):
        return bias * (1 + cov * random.standard_normal(10**6))

    dead = (0.2 * normal(1.05, 0.1) + 0.3 * normal(1, 0.25)) * 110**2 / 8
    bias = built(BARE).check.variables["live_load"].mean
    live = 0.9 * (1475.09 + 968) * normal(bias, 0.18) / normal(1.109, 0.104)
    chances = stats.norm.cdf((dead + live) * row["phi"] / row["mu"], 1.14, 1.14 * 0.13)
    assert chances.mean() == pytest.approx(stats.norm.sf(2.5), abs=3 * chances.std() / 10**3)
    assert row["mn"] == pytest.approx(row["mu"] / row["phi"], rel=1e-3)
