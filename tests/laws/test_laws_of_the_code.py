"""Laws of mechanics that the code's verdicts and ratings obey, on random bridges that combine every feature.

A law has an exception only where this file gives the reason for it.
"""

import itertools

import numpy as np
import pytest
from random_bridges import checked, damaged, factors, random_bridge, rated, ratios, repaired, unrepaired

QUICK, ALL = 12, 300
SEARCH = 2e-3  # a governing station is searched for, and its result is this close to the worst
TIE = "longitudinal_reinforcement"
NOT_CHECKED_THERE = ("nearer to the bearing than the critical section", "does not apply here", "only hogs here")

pytestmark = pytest.mark.slow


def seeds_with(*awkward):
    """The `awkward` bridges have a feature that the first few lack, so they are in the quick set too."""
    quick = {*range(QUICK), *awkward}
    each = [pytest.param(seed, marks=[pytest.mark.exhaustive] * (seed not in quick)) for seed in range(ALL)]
    return pytest.mark.parametrize("seed", each)


seeds = seeds_with()


def approx(expected):
    return pytest.approx(expected, rel=SEARCH, abs=SEARCH / 10)


def assert_no_higher(after, before):
    """Of rating factors."""
    higher = {key: (before[key], value) for key, value in after.items() if value > before[key] * (1 + SEARCH) + 2e-4}
    assert not higher


def but_for_the_tie(found, bridge):
    """Of rating factors. The tie is left out where a short damage lies on an end bearing.

    The strands that are cut there take hold again before the critical section. As more load or damage strains that
    section, the code makes the crack steeper, and a steeper crack pulls less on the tie at the bearing.
    """
    start, end = bridge["damage_from"], bridge["damage_to"]
    is_on_a_bearing = start is not None and (end <= 1 or start >= bridge.length - 1)
    return {key: value for key, value in found.items() if not (is_on_a_bearing and key[2] == TIE)}


def some_stations(bridge, seed, count):
    """At random, and on every pier."""
    inside = np.random.default_rng(seed).uniform(0.002, 0.998, count) * bridge.length
    return np.sort([*inside, *bridge.supports[1:-1]])


def by_station(rows, key, origin=0.0):
    return {
        (row.get("vehicle"), row.get("level"), row["check"], round(abs(origin - row["station"]), 4)): row[key]
        for row in rows
    }


@seeds
def test_a_mirrored_bridge_gives_mirrored_results(seed):
    bridge = random_bridge(seed)
    mirror, stations = bridge.mirrored(), some_stations(bridge, seed, 12).round(2)
    assert ratios(mirror) == approx(ratios(bridge))
    assert factors(mirror) == approx(factors(bridge))
    for rows_of, key in ((checked, "ratio"), (rated, "rating_factor")):
        there = by_station(rows_of(mirror, bridge.length - stations), key, origin=bridge.length)
        assert there == approx(by_station(rows_of(bridge, stations), key))


@seeds
def test_the_units_change_nothing(seed):
    us, si = (random_bridge(seed).but(settings={"units": units}) for units in ("us", "si"))
    assert ratios(si) == approx(ratios(us)) and factors(si) == approx(factors(us))


@seeds
def test_more_damage_never_raises_a_rating(seed):
    bridge = damaged(random_bridge(seed), seed)
    before = factors(bridge)
    assert_no_higher(before, factors(bridge.but(lost_strands=None, damage_from=None, damage_to=None)))
    assert_no_higher(factors(bridge.but(lost_strands=bridge["lost_strands"] + 2)), before)


@seeds_with(163, 294)  # lost strands would raise dv
def test_a_longer_damaged_length_never_raises_a_rating(seed):
    bridge = damaged(random_bridge(seed), seed)
    if bridge["damage_from"] is None:
        bridge = bridge.but(damage_from=0.3 * bridge.length, damage_to=0.4 * bridge.length)
    longer = bridge.but(damage_from=0.8 * bridge["damage_from"], damage_to=min(bridge["damage_to"] + 6, bridge.length))
    assert_no_higher(but_for_the_tie(factors(longer), bridge), factors(bridge))
    assert_no_higher(factors(bridge.but(damage_from=None, damage_to=None)), factors(longer))


@seeds
def test_more_load_never_raises_a_rating(seed):
    """On continuous spans a dead load relieves some effects, so there only the traffic is made heavier."""
    bridge = random_bridge(seed)
    before = factors(bridge)
    loads = bridge.settings.get("loads", {}) | {"impact": 0.45, "lane": "0.8 kip/ft"}
    assert_no_higher(factors(bridge.but(settings={"loads": loads})), before)
    if len(bridge.spans) == 1:
        assert_no_higher(factors(bridge.but(barrier_load=0.4)), before)


@seeds
def test_a_repair_never_lowers_a_rating(seed):
    bridge = unrepaired(damaged(random_bridge(seed), seed))
    assert_no_higher(factors(bridge), factors(repaired(bridge, seed)))


@seeds_with(192)  # a hump on each side of midspan
def test_the_governing_result_is_no_better_than_any_stations(seed):
    """But for a station where the code makes no such check, which its row says."""
    bridge = random_bridge(seed)
    stations = some_stations(bridge, seed, 120)

    def is_checked(row):
        return not any(words in remark for words in NOT_CHECKED_THERE for remark in row["remarks"])

    worst = ratios(bridge)
    rows = filter(is_checked, checked(bridge, stations))
    assert not [row for row in rows if row["ratio"] > worst[row["check"]] + SEARCH * max(abs(row["ratio"]), 0.2)]
    lowest = {}
    for row in filter(is_checked, rated(bridge, stations)):
        key = row["vehicle"], row["level"], row["check"]
        lowest[key] = min(lowest.get(key, np.inf), row["rating_factor"])
    assert_no_higher({key: factor for key, factor in factors(bridge).items() if key in lowest}, lowest)


@seeds_with(274)  # shear is worst where sagging ends
def test_a_row_for_each_span_gives_what_one_row_for_all_does(seed):
    bridge = random_bridge(3 * seed + 1 + seed % 2).but(lost_strands=None, damage_from=None, damage_to=None)
    bridge = unrepaired(bridge).but(stirrup_zones=None, stirrup_spacing=6)
    each = [bridge.but(span_number=number + 1) for number in range(len(bridge.spans))]
    of_spans, whole = list(map(factors, each)), factors(bridge)
    assert {key: min(one.get(key, np.inf) for one in of_spans) for key in whole} == approx(whole)


def _sweeps(bridge):
    """Inputs that no clause has a step in. Each makes the bridge from a share of its range.

    The code's φ in shear steps down where a tendon is debonded, so that step is taken out of the debonded length.
    """
    one_phi = bridge.but(settings={"checks": {"phi": {"shear_where_debonded": 0.9}}})
    length, tendons = bridge.length, bridge["tendons"]
    with_laminate = repaired(bridge.but(damage_from=0.3 * length, damage_to=0.35 * length), 0)
    return [
        lambda t: bridge.but(damage_from=t * (length - 3), damage_to=t * (length - 3) + 3),
        lambda t: bridge.but(damage_from=0.02 * length, damage_to=(0.03 + 0.96 * t) * length),
        lambda t: bridge.but(lost_strands=t * tendons / 3),
        lambda t: one_phi.but(debonded_tendons=4, debond_length=(0.02 + 0.25 * t) * min(bridge.spans)),
        lambda t: with_laminate.but(laminate_thickness=0.05 * t),
        lambda t: bridge.but(barrier_load=0.6 * t),
        lambda t: bridge.but(girder_strength=6 + 3 * t),
    ]


@seeds
def test_a_small_change_of_an_input_makes_a_small_change_of_the_governing_rating(seed):
    """The range is halved toward the greater change, which corners any step in it."""
    bridge = unrepaired(damaged(random_bridge(seed), seed)).but(settings={"vehicles": "HL-93", "permit": []})
    sweeps = _sweeps(bridge)
    make = sweeps[seed % len(sweeps)]

    def governing(share):
        found = but_for_the_tie(factors(make(share)), bridge)
        return np.array([min(v for key, v in found.items() if key[1] == level) for level in ("inventory", "operating")])

    points = [(share, governing(share)) for share in (0, 1 / 3, 2 / 3, 1)]
    for _ in range(12):
        changes = [np.abs(after - before).max() for (_, before), (_, after) in itertools.pairwise(points)]
        low, high = points[np.argmax(changes) :][:2]
        if high[1] == pytest.approx(low[1], rel=0.01, abs=0.005):
            return
        middle = (low[0] + high[0]) / 2
        points = [low, (middle, governing(middle)), high]
    pytest.fail(f"a step from {low} to {high}")
