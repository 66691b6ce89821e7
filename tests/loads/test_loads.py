import numpy as np
import pytest
from helpers import EIGHTY, built, cases, settings

import jaxcal
from jaxcal.bridges.model import loading
from jaxcal.bridges.model.case_loads import nominal_loads
from jaxcal.codes.distribution import Framing
from jaxcal.loads.spans import SimpleSpan

SETTINGS = settings()


def on_one_lane(live_load, effect, span, station=None):
    return loading.on_one_lane(SETTINGS, live_load, SimpleSpan(12 * span), effect, station)


@pytest.mark.parametrize(
    ("span", "moment", "shear"), [(20, 298.0, 66.2), (40, 726.5, 86.2), (100, 2821.6, 118.8), (200, 7615.6, 155.3)]
)
def test_hl93_with_impact(span, moment, shear):
    assert on_one_lane("hl93", "moment", span).with_impact / 12 == pytest.approx(moment, abs=0.05)
    assert on_one_lane("hl93", "shear", span).with_impact == pytest.approx(shear, abs=0.05)


def test_hs20_takes_the_truck_on_a_short_span_and_the_lane_on_a_long_one():
    short, long = on_one_lane("hs20", "moment", 40), on_one_lane("hs20", "moment", 200)
    assert (short.static / 12, short.with_impact / short.static) == pytest.approx((32 * 10 + 40 * 3, 1.3))
    assert (long.static / 12, long.with_impact / long.static) == pytest.approx((3200 + 18 * 50, 1 + 50 / 325))
    assert on_one_lane("hs20", "shear", 200).static == pytest.approx(64 + 26)


def test_the_shear_envelope_at_midspan():
    found = on_one_lane("hl93", "shear", 100, station=600).static
    assert found == pytest.approx(32 * 0.5 + 32 * 0.36 + 8 * 0.22 + 0.64 * 50 / 4)


def test_wbfl_distribution_factors():
    framing = Framing(151 * 12, 96, 7.5, 1.54 * (960_951.2 + 977.359 * 46.587**2), 36, 24)
    assert framing.interior("moment") == pytest.approx((0.4575, 0.67665), abs=1e-4)
    assert framing.interior("shear") == pytest.approx((0.680, 0.8144), abs=1e-4)
    assert framing.exterior("moment") == pytest.approx((0.750, 0.6697), abs=1e-4)
    assert framing.exterior("shear") == pytest.approx((0.750, 0.6515), abs=1e-4)
    rules = [framing.share("moment", rule).lanes for rule in ("aashto", "multilane", "txdot")]
    assert rules == pytest.approx([0.750, 0.6697, 0.67665], abs=1e-4)


def test_txdot_takes_the_larger_of_the_lever_rule_and_e_times_interior_on_a_long_overhang():
    assert Framing(1200, 96, 8, 1e5, 60, 48).share("moment", "txdot").lanes == pytest.approx((10 + 4) / 16)
    case = {"span": 40, "girder": "Tx28", "spacing": 8, "overhang": 4.1, "position": "exterior"}
    assert built(case, loads={"exterior_rule": "txdot"}).loads.share.lanes == pytest.approx(0.841, abs=5e-4)


def test_the_rigid_section_check_needs_the_number_of_girders():
    case = {"span": 100, "girder": "Tx54", "spacing": 8, "position": "exterior", "overhang": 2.5, "barrier_width": 1.5}
    without, five = jaxcal.assess([case | {"tendons": 36}, case | {"tendons": 36, "girders": 5}]).rows
    assert (without["moment_distribution"], without["mu"]) == pytest.approx((0.60, 5691), rel=2e-4)
    assert (five["moment_distribution"], five["mu"]) == pytest.approx((0.70, 6185), rel=2e-4)
    assert "rigid-section check was not made" in without["note"] and five["rigid_section"] == "governs"
    parts = [five[f"{part}_moment"] for part in ("precast", "cast_in_place", "wearing", "live")]
    assert np.dot(parts, [1.25, 1.25, 1.5, 1.75]) == pytest.approx(five["mu"])


@pytest.mark.parametrize("effect", ["moment", "shear"])
def test_above_16_ft_the_lever_rule_applies(effect):
    # Two trucks, with wheels 0, 4, 6 and 10 ft from the girder.
    assert max(Framing(1440, 17 * 12, 8, 1e6, 36, 24).interior(effect)) == pytest.approx((17 + 13 + 11 + 7) / 34)


def test_three_girders_take_the_lever_rule_in_shear_and_the_lesser_in_moment():
    many, three = (Framing(480, 72, 8, 5e6, 36, 24, girders) for girders in (None, 3))
    lever = (6 + 2) / 12
    assert max(three.interior("shear")) == max(three.interior("moment")) == pytest.approx(lever)
    assert max(many.interior("moment")) > lever


@pytest.mark.parametrize(
    ("girder", "span", "factor", "interior", "exterior"),
    [("Tx28", 68, 0.665, 3039, 2949), ("Tx54", 123, 0.652, 8649, 8354), ("Tx70", 153, 0.650, 13139, 12682)],
)
def test_pgsuper_regression_bridges(girder, span, factor, interior, exterior):
    case = {"girder": girder, "span": span, "spacing": 8.5, "modular_ratio": 1, "overlay_thickness": 0}
    for position, mu in (("interior", interior), ("exterior", exterior)):
        found = built(case | {"position": position, "barrier_load": 2 * 0.326 / 5}, loads={"exterior_rule": "txdot"})
        assert found.loads.share.lanes == pytest.approx(factor, abs=5e-4)
        assert found.mu / 12 == pytest.approx(mu, rel=1e-3)
    assert max(found.loads.framing.interior("shear")) == pytest.approx(0.849, abs=5e-4)


def test_haunch_barrier_overlay_and_given_moments():
    plain, loaded, given = (
        nominal_loads(case, SETTINGS).effects
        for case in cases(
            [
                EIGHTY,
                EIGHTY | {"name": "b", "haunch": 2, "barrier_load": 0.2, "overlay_load": 0.1},
                EIGHTY
                | {"name": "c", "precast_moment": 1, "cast_in_place_moment": 2, "wearing_moment": 0, "live_moment": 4},
            ]
        )
    )
    assert (loaded.cast_in_place - plain.cast_in_place) / 12 == pytest.approx((0.2 + 0.15 * 3 * 2 / 12) * 800)
    assert loaded.wearing / 12 == pytest.approx(80) and loaded.live > plain.live
    assert list(vars(given).values()) == [12, 24, 0, 48]


def test_a_case_outside_the_range_of_validity_is_warned_of():
    wide = EIGHTY | {"name": "wide", "spacing": 17, "tendons": 40}
    [warning] = jaxcal.assess([EIGHTY | {"tendons": 30}, wide]).summary["warnings"]
    assert warning.startswith("wide") and "spacing 17 ft" in warning
