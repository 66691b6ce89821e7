"""Envelopes on continuous spans, against a stiffness solution and a sweep of every position."""

import itertools

import numpy as np
import pytest
from helpers import cases, settings

from jaxcal import InputError
from jaxcal.bridges.model.case_loads import line_of, nominal_loads
from jaxcal.loads.continuous import ContinuousBeam

SETTINGS = settings()
TWO_SPANS = {"spans": "110; 110", "girder": "Tx54", "spacing": 8, "moment_distribution": 1, "shear_distribution": 1}
TRUCK = np.array([8.0, 32.0, 32.0])


def line(**columns):
    return line_of(cases([TWO_SPANS | columns])[0], SETTINGS, None)


def reactions(supports, positions):
    """For a unit load at each position, by consistent deflections of the beam without its piers. In feet."""
    total, piers = supports[-1], supports[1:-1]

    def deflection(x, a):
        near, far = np.minimum(x, a), total - np.maximum(x, a)
        return near * far * (total**2 - near**2 - far**2)

    on_piers = np.linalg.solve(deflection(piers[:, None], piers), deflection(piers[:, None], positions))
    last = (positions - piers @ on_piers) / total
    return np.vstack([1 - last - on_piers.sum(axis=0), on_piers, last])


def swept(spans, station, effect, sign, step=0.05):
    """HL-93 with impact, in kip and feet. The station is a whole number of steps from the first bearing."""
    supports = np.cumsum([0.0, *spans])
    positions = step * np.arange(round(supports[-1] / step) + 1)
    to_the_left = supports < station - 1e-9
    arms = (station - supports if effect == "moment" else 1.0) * to_the_left
    is_left = positions < station - 1e-9 * sign
    signed = arms @ reactions(supports, positions) - is_left * (station - positions if effect == "moment" else 1)
    ordinates, margin = np.maximum(sign * signed, 0), round(200 / step)
    lane = 0.64 * step * (ordinates.sum() - (effect == "shear") * min(ordinates[round(station / step)], 1) / 2)

    def moving(line, weights, feet):
        return sum(weight * np.roll(line, -round(foot / step)) for weight, foot in zip(weights, feet, strict=True))

    worst = 0.0
    for facing in (np.pad(ordinates, margin), np.pad(ordinates[::-1], margin)):
        trucks = [moving(facing, TRUCK, [0, 14, 14 + rear]).max() for rear in np.arange(14, 30.1, 0.25)]
        worst = max(worst, 1.33 * max(*trucks, moving(facing, [25, 25], [0, 4]).max()) + lane)
        if effect == "moment" and sign < 0 and signed.sum() < 0:
            truck, apart = moving(facing, TRUCK, [0, 14, 28]), round(78 / step)
            pair = (truck[:-apart] + np.maximum.accumulate(truck[::-1])[::-1][apart:]).max()
            tandems = max(moving(facing, [25] * 4, [0, 4, 4 + gap, 8 + gap]).max() for gap in np.arange(26, 40.1, 0.25))
            worst = max(worst, 0.9 * (1.33 * pair + lane), 1.33 * tandems + lane)
    return worst


def test_two_equal_spans():
    """By independent arithmetic. One direction of travel, or a gap of just 50 ft, would give 2 % less."""
    sagging, hogging = (line().loaded(12.0 * np.array([44, 110]), sense).moment for sense in (False, True))
    assert sagging.live[0] / 12 == pytest.approx(2570.96, rel=1e-4)
    assert sagging.live_basis[0] / 12 == pytest.approx(1379.91 + 735.68, rel=1e-4)
    assert hogging.live[1] / 12 == pytest.approx(-2636.88, rel=1e-4)
    assert hogging.live_basis[1] / 12 == pytest.approx(-0.9 * (1475.09 + 968.0), rel=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_random_unequal_spans_against_a_sweep(seed):
    random = np.random.default_rng(seed)
    spans = random.uniform(20, 160 if seed % 2 else 45, 2 + seed % 5).round(1)
    stations = np.array([*random.uniform(1, spans.sum() - 1, 4).round(1) + 0.05, spans[0]])
    found = line(spans=list(spans))
    sagging, hogging = found.loaded(12 * stations), found.loaded(12 * stations, in_hogging=True)
    starts, lengths = found.span_at(12 * stations)
    shear_signs = sagging.continuity.shear_sense * np.where(12 * stations - starts <= lengths / 2, 1, -1)
    for k, station in enumerate(stations):
        assert sagging.moment.live[k] / 12 == pytest.approx(swept(spans, station, "moment", 1), rel=1e-3, abs=0.01)
        assert -hogging.moment.live[k] / 12 == pytest.approx(swept(spans, station, "moment", -1), rel=1e-3)
        assert sagging.shear.live[k] == pytest.approx(swept(spans, station, "shear", shear_signs[k]), rel=1e-3)


def test_a_truck_whose_axles_fall_between_the_nodes():
    weights, spacings, spans = [12.0, 25.0, 27.0, 19.0], [3.7 * 39.37, 1.3 * 39.37, 7.1 * 39.37], (300.0, 455.0)
    offsets, supports = np.cumsum([0, *spacings]), np.array([0, 300, 755.0])
    fronts = np.union1d(np.arange(-500, 1300, 0.1), [130 + way * offset for offset in offsets for way in (1, -1)])
    worst = 0
    for way in (1, -1):
        axles = np.clip(fronts[:, None] + way * offsets, 0, 755)
        moments = 130 * reactions(supports, axles.ravel())[0].reshape(axles.shape) - np.maximum(130 - axles, 0)
        worst = max(worst, (np.maximum(moments, 0) @ weights).max())
    lines = ContinuousBeam(spans).lines("moment", 0, np.array([130.0]), np.ones(1))
    assert lines.worst_axle_effect(weights, spacings) == pytest.approx([worst], rel=1e-4)


def test_the_girder_and_the_deck_bear_on_simple_spans_and_the_rest_on_the_beam():
    found = line(barrier_load=0.2, overlay_load=0.3, diaphragms="3@165").loaded(12.0 * np.array([55, 110, 165, 106]))
    moment, deck = found.moment, 0.15 * 8 * 8 / 12 * 110**2 / 8
    assert moment.deck[:3] / 12 == pytest.approx([deck, 0, deck + 3 * 110 / 4], abs=1e-6)
    assert moment.barrier[:3] / 12 == pytest.approx(0.2 * 110**2 * np.array([1 / 16, -1 / 8, 1 / 16]))
    assert found.shear.wearing[3] == pytest.approx(0.3 * (5 / 8 * 110 - 4))
    factors = found.continuity.moment_factors
    assert (factors.wearing[0], factors.wearing[3]) == (1.5, 0.65)  # beside the pier, the overlay relieves sagging


def test_the_share_over_a_pier_takes_the_mean_of_its_spans():
    plain = {"girder": "Tx54", "spacing": 8}
    simple = [
        nominal_loads(case, SETTINGS).share.lanes for case in cases([plain | {"span": L} for L in (80, 100, 120)])
    ]
    found = line_of(cases([plain | {"spans": "80; 120"}])[0], SETTINGS, None)
    stations = 12.0 * np.array([30, 80, 150])
    assert found.lanes("moment", stations, True, lambda loads: loads.share.lanes) == pytest.approx(simple)
    assert found.lanes("moment", stations, False, lambda loads: loads.share.lanes)[1] == simple[0]


@pytest.mark.parametrize("written", ["80; 120", "80, 120", "80 120", "24.384 m; 120 ft", [80, "120 ft"]])
def test_spans_can_be_written_in_several_ways(written):
    [case] = cases([TWO_SPANS | {"spans": written}])
    assert (*case.spans, case.span) == pytest.approx((960, 1440, 1440))


def test_a_column_that_counts_the_spans_is_ignored_as_it_always_was():
    [case] = cases([TWO_SPANS | {"span": 90, "spans": 3}], warnings := [])
    assert case.span_lengths == (1080,) and "ignored spans" in warnings[0]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"spans": "110; 0"}, "spans: must be positive"),
        ({"spans": "; ".join(itertools.repeat("50", 7))}, "1 to 6 lengths"),
        ({"spans": "80,95"}, "one length or several"),
        ({"spans": 3}, "spans: must lie between"),
        ({"span": 90}, "does not agree with spans"),
        ({"spans": None, "span": "110; 110"}, "a column named spans"),
        ({"spans": None}, "span: is missing"),
        ({"span_number": 3}, "there are 2 spans"),
        ({"deck_bars": "8@9"}, "must lie in the deck"),
        ({"deck_thickness": 0, "deck_bars": "8@40"}, "upper half"),
        ({"precast_moment": 900}, "is for a simple span"),
    ],
)
def test_bad_spans_are_refused_by_their_row(columns, message):
    with pytest.raises(InputError, match=f"entry 1 \\(x\\): .*{message}"):
        cases([TWO_SPANS | {"name": "x"} | columns])
