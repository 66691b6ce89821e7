"""What holds for the share of the live load in every framing, for an interior girder and an exterior one."""

import functools
import itertools

import numpy as np
import pytest
from helpers import settings

from jaxcal.bridges.model.framing import curb_offset, framing_of
from jaxcal.inputs.case_table import column_key, read_cases

SETTINGS = settings()
EFFECTS = "moment", "shear"

# Each framing with a bridge, in feet and inches as a case has them, and the spacings that its beams can have.
FRAMINGS = {
    "I-girders": ({"girder": "Tx54", "girders": 5, "deck_thickness": 8}, (3.2, 18)),
    "spread boxes": ({"girder": "BI-36", "girders": 4, "deck_thickness": 8, "framing": "spread_boxes"}, (5.2, 20)),
    "boxes": ({"girder": "BIII-48", "girders": 7, "deck_thickness": 0}, (4, 4.9)),
    "topped boxes": ({"girder": "4B20", "girders": 5, "deck_thickness": 4}, (4, 4.9)),
    "hinged slabs": ({"girder": "5SB15", "girders": 5, "deck_thickness": 5}, (5, 5.9)),
    "hinged tees": ({"girder": "W53DG", "girders": 4, "deck_thickness": 0}, (4.2, 6.9)),
    "joined tees": ({"girder": "W53DG", "girders": 4, "deck_thickness": 0, "framing": "adjacent"}, (4.2, 6.9)),
    "topped tees": ({"girder": "6T36", "girders": 4, "deck_thickness": 3, "framing": "adjacent"}, (6, 6.5)),
}
GIRDERS = list(itertools.product(FRAMINGS, ["interior", "exterior"]))
every_girder = pytest.mark.parametrize(("name", "position"), GIRDERS)


def read(row):
    chosen = SETTINGS.model_copy()
    [(_, case)] = read_cases([row], chosen.bridge, chosen, print)
    return case


def framings(case):
    return [framing_of(case, SETTINGS, effect, "lrfd", None) for effect in EFFECTS]


def shares(case):
    """In moment and in shear: under the design load, and under a lone lane."""
    rules = ["aashto", "multilane"] if case.exterior else [None]
    pairs = list(zip(framings(case), EFFECTS, strict=True))
    designed = [framing.share(effect, rule).lanes for framing, effect in pairs for rule in rules]
    return np.array(designed + [framing.one_lane(effect, case.exterior) for framing, effect in pairs])


def usual_row(name, position):
    row, spacings = FRAMINGS[name]
    return row | {"position": position, "span": 70, "spacing": np.mean(spacings)}


def steps_of(case):
    """The side that the case is on, of each step that the clauses have."""
    in_moment, in_shear = framings(case)
    roadway = ((case.girders - 1) * case.spacing + 2 * curb_offset(case)) / 12
    by_kg = np.isfinite(in_moment.stiffness)
    stand_in = [phrase for phrase in in_shear.outside_validity(case.exterior, "shear") if "stands in" in phrase]
    return {
        "the number of lanes (3.6.1.1.1)": 2 if 20 <= roadway < 24 else max(roadway // 12, 1),
        "the lever rule at a wide spacing (Table 4.6.2.2.2b-1)": case.spacing > 12 * (16 if by_kg else 18),
        "the reduction of moment from a skew of 30° (Table 4.6.2.2.2e-1)": by_kg and case.skew >= 30,
        "what stands in for the formula for shear (4.6.2.2.3a, and WBFL)": stand_in,
    }


def assert_no_jump(case_at, low, high):
    """Halves the interval towards where the shares are least straight, until they are straight or plainly jump."""
    shares_at = functools.cache(lambda value: shares(case_at(value)))

    def bend(a, b):
        return np.abs(shares_at(a) + shares_at(b) - 2 * shares_at((a + b) / 2)).max()

    for _ in range(20):
        if bend(low, high) < 0.002:
            return
        middle = (low + high) / 2
        low, high = max((low, middle), (middle, high), key=lambda ends: bend(*ends))
    assert steps_of(case_at(low)) != steps_of(case_at(high)), f"a jump at {low:g}, where no clause has a step"


@every_girder
def test_a_share_jumps_only_where_a_clause_has_a_step(name, position):
    rng = np.random.default_rng(GIRDERS.index((name, position)))
    row, spacings = FRAMINGS[name]
    ranges = {  # in inches, ksi and degrees
        "span": (15 * 12, 150 * 12),
        "spacing": tuple(12 * feet for feet in spacings),
        "skew": (0, 65),
        "overhang": (36, 72),
        "barrier_width": (0, 36),
        "girder_strength": (4, 12),
    }
    if row["deck_thickness"]:
        ranges |= {"deck_thickness": (2, 13), "haunch": (0, 4), "deck_strength": (3, 8)}
    usual = read(usual_row(name, position))
    for key, ends in 2 * list(ranges.items()):
        bridge = {key: rng.uniform(*ends) for key, ends in ranges.items()} | {"girders": int(rng.integers(3, 8))}

        def case_at(value, bridge=bridge, key=key):
            return usual.model_copy(update=bridge | {key: value})

        for low, high in itertools.pairwise(sorted([*ends, rng.uniform(*ends)])):
            assert_no_jump(case_at, low, high)


OTHER_VALUES = {
    "girders": (3, 4, 9),
    "skew": (10, 45),
    "overhang": (1.5, 5.5),
    "barrier_width": (0, 4.5),
    "girder_strength": (5, 10),
    "deck_strength": (4, 6),
    "modular_ratio": (1, 1.5),
}


@every_girder
def test_a_column_is_read_only_if_it_can_move_the_share(name, position):
    """A column that nothing reads gets the warning that it has no effect."""
    row = usual_row(name, position)
    for key, values in OTHER_VALUES.items():
        found, is_read = [], False
        for value in values:
            case = read(row | {key: value})
            case.watch.read.clear()
            found.append(shares(case))
            is_read |= column_key(key) in case.watch.read
        assert is_read == bool(np.ptp(found, axis=0).max() > 1e-9), key


@every_girder
def test_a_share_outside_its_range_says_what_stands_in(name, position):
    rng = np.random.default_rng(1)
    usual = read(usual_row(name, position))
    for _ in range(10):
        case = usual.model_copy(
            update={"span": rng.uniform(120, 3600), "girders": int(rng.integers(3, 24)), "skew": 61}
        )
        for framing, effect in zip(framings(case), EFFECTS, strict=True):
            *faults, stand_in = framing.outside_validity(case.exterior, effect)
            assert faults and ("stands in" in stand_in or "all the same" in stand_in)
            if "lever rule" in stand_in and not case.exterior and case.spacing <= 48:
                assert framing.interior(effect)[0] == pytest.approx(1.2 / 2)  # one wheel, on the beam
