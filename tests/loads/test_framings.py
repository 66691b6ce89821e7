"""The share of the live load on boxes, slabs and decked tees."""

import math

import pytest
from helpers import cases, settings

from jaxcal import InputError
from jaxcal.bridges.model.case_loads import nominal_loads

SETTINGS = settings()
X_BEAMS = {"girder": "5XB28", "spacing": 8.667, "girders": 4, "span": 38}
BOXES = {"girder": "5B28", "spacing": "61.375 in", "girders": 7, "span": 28.417, "deck_thickness": 0}
SLABS = {"girder": "5SB15", "spacing": 5.2552, "girders": 5, "span": 48.583, "deck_thickness": 5}
TEES = {"girder": "W53DG", "spacing": 6, "girders": 5, "span": 100, "deck_thickness": 0}


def loads(case, effect="moment", **changes):
    return nominal_loads(cases([case])[0], settings(**changes) if changes else SETTINGS, effect)


def shares(case, **changes):
    return tuple(loads(case, effect, **changes).share.lanes for effect in ("moment", "shear"))


# From PGSuper's regression tests for TxDOT. The 5B20 is too flexible for the formula of shear.
@pytest.mark.parametrize(
    ("case", "printed"),
    [
        (X_BEAMS, (0.710, 0.858)),
        (X_BEAMS | {"span": 78}, (0.593, 0.799)),
        (X_BEAMS | {"girder": "5XB40"}, (0.743, 0.890)),
        ({"girder": "U54", "spacing": 10.25, "span": 118.417}, (0.655, 0.936)),
        (BOXES, (0.433, 0.691)),
        (BOXES | {"girder": "4B28", "spacing": "49.375 in"}, (0.367, 0.510)),
        (BOXES | {"girder": "5B20"}, (0.428, 0.428)),
        (BOXES | {"position": "exterior", "barrier_width": "14 in"}, (0.441, 0.692)),
        (SLABS, (0.440, 0.440)),
    ],
)
def test_pgsupers_factors(case, printed):
    assert shares(case) == pytest.approx(printed, abs=0.001)


def test_an_exterior_spread_box_measures_its_roadway_from_the_outer_web():
    edge = X_BEAMS | {"position": "exterior", "overhang": 4}
    assert shares(edge, loads={"exterior_rule": "txdot"}) == pytest.approx((0.7188, 0.8585), abs=2e-4)  # PGSuper's
    by_lever_rule = 1.2 * (9.667 + 3.667) / (2 * 8.667)
    assert shares(edge) == pytest.approx((by_lever_rule, by_lever_rule))


def test_hinged_tees_take_the_lever_rule_in_shear_and_at_the_edge():
    assert loads(TEES, "shear").share.lanes == pytest.approx(2 / 3)
    assert shares(TEES | {"position": "exterior", "barrier_width": 0}) == pytest.approx((0.8, 0.8))  # as WBFL has


def test_the_corrections_for_skew():
    tan = math.tan(math.radians(40))
    for case, in_shear in (
        (X_BEAMS, 1 + math.sqrt(38 * 28 / 12) * tan / (6 * 8.667)),
        (BOXES, 1 + 12 * 28.417 * math.sqrt(tan) / (90 * 28)),
        (TEES, 1),
    ):
        moment, shear = shares(case)
        assert shares(case | {"skew": 40}) == pytest.approx((moment * (1.05 - 0.25 * tan), shear * in_shear))
        assert loads(case | {"skew": 10}).share.lanes == moment


@pytest.mark.parametrize(
    ("case", "effect", "fault"),
    [
        (X_BEAMS | {"spacing": 5.5}, "moment", "spacing 5.5 ft is outside 6 to 18"),
        (X_BEAMS | {"spacing": 19}, "moment", "lever rule"),
        (X_BEAMS | {"spacing": 12, "skew": 20}, "shear", "for the skew, spacing"),
        (BOXES | {"girders": 4}, "moment", "number of beams 4"),
        (BOXES | {"span": 125}, "moment", "span 125"),
        (BOXES | {"girder": "5B20"}, "shear", "the factor for moment stands in"),
        (TEES | {"skew": 50}, "moment", "45 degrees"),
    ],
)
def test_a_range_is_named(case, effect, fault):
    assert fault in "; ".join(loads(case, effect).framing.outside_validity(False, effect))


@pytest.mark.parametrize("case", [X_BEAMS, BOXES, TEES])
def test_usual_bridges_are_within_the_ranges(case):
    assert not any(loads(case, effect).framing.outside_validity(False, effect) for effect in ("moment", "shear"))


OWN = {"girder": "own", "outline": "48@0; 48@27", "spacing": 4, "span": 60, "girders": 8, "framing": "adjacent"}


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (OWN | {"void": "50@5; 50@22"}, "void: is as wide as the outline"),
        (OWN | {"void": "36@5; 36@28"}, "void: reaches above"),
        (OWN | {"void": "36@22; 36@5"}, "void: needs two points"),
        (OWN | {"void": "36@0; 36@27"}, "cuts the girder in two"),
        (OWN | {"void": "36@5; 36@27"}, "does not suit a U-beam"),
        (OWN | {"void": "36@5; 36@22", "framing": None}, "i_girders does not suit a box"),
        (OWN | {"framing": "i_girders"}, "i_girders does not suit a slab"),
        (OWN | {"spacing": 8}, "lie side by side"),
        (OWN | {"spacing": 3.5}, "would overlap"),
        (OWN | {"girders": None}, "girders: is missing"),
        (X_BEAMS | {"girder": "Tx54", "framing": "spread_boxes"}, "is for boxes and slabs"),
        (X_BEAMS | {"girder": "Tx54", "framing": "hinged"}, "lie side by side"),
        (X_BEAMS | {"deck_thickness": 0}, "need a deck"),
        (X_BEAMS | {"girder": "U54", "position": "exterior"}, "overhang: is measured from"),
    ],
)
def test_a_section_that_cannot_be_built_is_refused_by_its_row(case, message):
    with pytest.raises(InputError, match=f"entry 1 \\(x\\): .*{message}"):
        cases([case | {"name": "x"}])
