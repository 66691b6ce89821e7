"""The share of the live load on boxes, slabs and decked tees."""

import math

import pytest
from helpers import cases, settings

import jaxcal
from jaxcal import InputError
from jaxcal.bridges.model.case_loads import nominal_loads
from jaxcal.inputs import catalogue

SETTINGS = settings()
X_BEAMS = {"girder": "5XB28", "spacing": 8.667, "girders": 4, "span": 38}
BOXES = {"girder": "5B28", "spacing": "61.375 in", "girders": 7, "span": 28.417, "deck_thickness": 0}
SLABS = {"girder": "5SB15", "spacing": 5.2552, "girders": 5, "span": 48.583, "deck_thickness": 5}
TEES = {"girder": "W53DG", "spacing": 6, "girders": 5, "span": 100, "deck_thickness": 0}
TOPPED = BOXES | {"girder": "5B20", "span": 63.417, "deck_thickness": 5, "girder_strength": 5, "modular_ratio": 1}
FOUR_BOXES = {"girder": "B42-48", "spacing": 4, "girders": 4, "span": 90, "deck_thickness": 5}
# PGSuper's WF69DG. Its top follows a crossfall of 2 %, so its flange of 6 in has a mean thickness of 6.72 in.
JOINED_TEES = {
    "girder": "WF69DG",
    "outline": (
        "36.375@0; 38.375@1; 38.375@5.125; 12.125@9.625; 6.125@12.625; 6.125@57; 12.125@60; 49@63; 72@63; 72@69.72"
    ),
    "framing": "adjacent",
    "spacing": 6.75,
    "girders": 7,
    "span": 145.333,
    "deck_thickness": 0,
    "barrier_width": "13 in",
}
EDGE = {"position": "exterior"}


def loads(case, effect="moment", **changes):
    return nominal_loads(cases([case])[0], settings(**changes) if changes else SETTINGS, effect)


def shares(case, **changes):
    return tuple(loads(case, effect, **changes).share.lanes for effect in ("moment", "shear"))


# From PGSuper's regression tests. Without a topping, the 5B20 is too flexible for the formula of shear.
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
        (TOPPED, (0.370, 0.639)),
        (TOPPED | {"span": 28.417}, (0.434, 0.692)),
        (TOPPED | {"girder": "4B20", "spacing": "49.375 in"}, (0.313, 0.463)),
        (TOPPED | EDGE | {"barrier_width": "14 in"}, (0.375, 0.638)),
        ({"girder": "BIII-48", "spacing": 4, "girders": 7, "span": 95, "deck_thickness": 0}, (0.289, 0.445)),
        (JOINED_TEES | EDGE, (0.652, 0.652)),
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


@pytest.mark.slow
def test_a_box_with_a_topping_rates_as_in_pgsuper():
    """The second girder of the long span in its B20_Slab, which shares a barrier of 0.376 kip/ft with two others."""
    girder = TOPPED | {
        "tendon": "steel_0.5",
        "tendons": 30,
        "debond_length": "2@3; 2@6; 2@9",
        "stirrup_area": 0.4,
        "stirrup_spacing": "3@2.17; 4@7.17; 6@12.17; 8@22.17; 12@31.7",
        "transfer_strength": 4,
        "girder_modulus": 5000,
        "end_length": 6.5,
        "humidity": 60,
        "barrier_load": 0.125,
        "overlay_thickness": 0,
    }
    rows = jaxcal.run("rating", cases=[girder], vehicles=["HL-93"]).rows
    factors = {row["check"]: row["rating_factor"] for row in rows if row["level"] == "inventory"}
    assert factors["shear"] == pytest.approx(1.09, rel=0.01)
    assert (factors["flexure"], factors["service_tension"]) == pytest.approx((1.24, 1.00), rel=0.02)


def test_decked_tees_that_act_as_a_unit_have_pgsupers_factors():
    moment, shear = shares(JOINED_TEES)
    assert moment == pytest.approx(0.564, rel=0.01) and shear == pytest.approx(0.725, abs=0.001)


def test_a_topping_joins_the_flange_of_a_double_tee_and_the_roadway_is_measured_from_its_stem():
    tee = {"girder": "own", "outline": "54@0; 54@24; 72@24; 72@30", "void": "42@0; 42@24", "framing": "adjacent"}
    tee |= {"spacing": 6, "girders": 6, "span": 60, "deck_thickness": 4, "modular_ratio": 1.2}
    centroid = (288 * 12 + 432 * 27) / 720
    inertia = 288 * (24**2 / 12 + (12 - centroid) ** 2) + 432 * (6**2 / 12 + (27 - centroid) ** 2)
    stiffness = 1.2 * (inertia + 720 * (29 - centroid) ** 2)
    interior = 0.075 + (6 / 9.5) ** 0.6 * (6 / 60) ** 0.2 * (stiffness / (12 * 60 * 10**3)) ** 0.1
    assert loads(tee).share.lanes == pytest.approx(interior)
    assert loads(tee | EDGE, loads={"exterior_rule": "multilane"}).share.lanes == pytest.approx(0.77 * interior)


def test_the_standard_specifications_have_one_rule_for_decked_tees():
    joined, hinged = cases([TEES | {"framing": "adjacent"}, TEES])
    found = [nominal_loads(case, SETTINGS, distribution="standard").share for case in (joined, hinged)]
    assert found[0] == found[1] == loads(TEES).share


# A wheel stands on the beam. The others are 6 ft to one side, and in the next lane 4 ft to the other.
@pytest.mark.parametrize(
    ("case", "lanes"),
    [
        (FOUR_BOXES, 0.6),
        (FOUR_BOXES | {"girders": 26}, 0.6),  # as PGSuper prints for 26 slabs
        (FOUR_BOXES | {"girders": 8, "span": 121}, 0.6),
        (FOUR_BOXES | {"girders": 8, "span": 19}, 0.6),
        (FOUR_BOXES | {"framing": "hinged"}, 0.6),
        (FOUR_BOXES | {"girders": 8, "outline": "72@0; 72@24", "spacing": 6, "framing": "adjacent"}, (6 + 2) / 12),
        (FOUR_BOXES | EDGE, 1.2 * 3 / 8),
        (FOUR_BOXES | EDGE | {"girders": 8, "overhang": 5}, 1.2 * 6 / 8),  # de is over 2 ft
        (FOUR_BOXES | EDGE | {"barrier_width": 4}, 1.2 / 4),  # no wheel reaches it
        (X_BEAMS | {"spacing": 8, "span": 145}, (8 + 2 + 4) / 16),
        (X_BEAMS | {"spacing": 8, "girder": "5SB15", "framing": "spread_boxes"}, (8 + 2 + 4) / 16),
        (X_BEAMS | {"spacing": 5.5}, (5.5 + 1.5) / 11),
        (X_BEAMS | EDGE | {"spacing": 8, "barrier_width": 2}, 1.2 * (7 + 1) / 16),  # de is below 0
    ],
)
def test_outside_its_range_the_formula_for_shear_gives_way_to_the_lever_rule(case, lanes):
    found = loads(case, "shear")
    assert found.share.lanes == pytest.approx(lanes)
    assert "the lever rule stands in" in found.framing.outside_validity("position" in case, "shear")[-1]


def test_outside_its_range_the_formula_for_moment_is_kept_and_says_so():
    within, beyond = (loads(BOXES | {"span": span}) for span in (120, 130))
    assert beyond.share.lanes == pytest.approx(within.share.lanes * (120 / 130) ** 0.2)
    assert "used all the same" in beyond.framing.outside_validity(False)[-1]


def test_adjacent_boxes_under_one_lane_take_the_factors_for_one():
    narrow = {"girder": "BI-36", "spacing": 3, "girders": 5, "span": 77.33, "deck_thickness": 0, "barrier_width": 1.4}
    ratio = 50_334 / (4 * (30.25 * 21.5) ** 2 / (2 * 30.25 / 5.5 + 2 * 21.5 / 4.25))  # PCI's I over Bredt's J
    moment = 2.5 * 5**-0.2 * (36 / (33.3 * 77.33)) ** 0.5 * ratio**0.25
    shear = (36 / (130 * 77.33)) ** 0.15 * ratio**0.05
    assert shares(narrow) == pytest.approx((moment, shear), rel=1e-4)
    de = (1.2 - 30.25 / 2) / 12
    assert shares(narrow | EDGE) == pytest.approx((moment * (1.125 + de / 30), shear * (1.25 + de / 20)), rel=1e-4)


@pytest.mark.parametrize(
    ("case", "one_lane"),
    [
        ({"girder": "Tx28", "spacing": 5.5, "girders": 4, "span": 50}, 0.36 + 5.5 / 25),
        (X_BEAMS | {"spacing": 8, "girders": 3}, 0.8**0.6 * (28 / (12 * 38)) ** 0.1),
        (TEES | {"spacing": 5.5, "girders": 4, "framing": "adjacent"}, 0.36 + 5.5 / 25),
        (TEES | {"spacing": 5.5, "girders": 4}, 0.6),
    ],
)
def test_a_second_lane_needs_20_ft_of_roadway(case, one_lane):
    barrier = 3 - (20 - (case["girders"] - 1) * case["spacing"]) / 2
    narrow, wide = (shares(case | {"overhang": 3, "barrier_width": width})[1] for width in (barrier + 0.01, barrier))
    assert narrow == pytest.approx(one_lane) and wide > 1.05 * narrow


def test_an_assumed_overhang_does_not_make_a_roadway_of_one_lane():
    narrow = {"girder": "Tx28", "spacing": 5, "girders": 4, "span": 50}
    assert loads(narrow, "shear").share.lanes == pytest.approx(0.2 + 5 / 12 - (5 / 35) ** 2)
    unknown, known = cases([narrow, narrow | {"overhang": 3}])
    standard = [nominal_loads(case, SETTINGS, distribution="standard").share.lanes for case in (unknown, known)]
    assert standard == pytest.approx([5 / 11, 5 / 14])


@pytest.mark.parametrize("name", ["AASHTO BIII-48", "AASHTO Type BIII-48", "PCI box beam BIII 48", "biii-48 box"])
def test_pcis_names(name):
    assert catalogue.girder_name(name) == "BIII-48"


@pytest.mark.parametrize("name", ["AASHTO BIII-60", "AASHTO BIII", "AASHTO BV", "AASHTO SV-48", "AASHTO III box"])
def test_an_unknown_box_or_slab_is_not_taken_for_an_i_girder(name):
    with pytest.raises(InputError, match="unknown girder") as refusal:
        cases([BOXES | {"girder": name}])
    assert "did you mean 'AASHTO" not in str(refusal.value)


def test_without_a_deck_the_bars_over_a_pier_lie_in_the_upper_half_of_the_girder():
    continuous = TEES | {"span": None, "spans": "100; 100"}
    assert cases([continuous | {"deck_bars": "6@3; 2@26"}])[0].is_continuous
    with pytest.raises(InputError, match=r"deck_bars: .*upper half"):
        cases([continuous | {"deck_bars": "6@3; 2@27"}])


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
        (OWN | {"outline": "48@0; 48@6; 12@6; 12@27"}, "has no flange"),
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
