"""Boxes, slabs and tees as sections."""

import jax
import numpy as np
import pytest
from helpers import EIGHTY, built, capacities_at, cases, repairs

from jaxcal.bridges.model.materials import shape_of
from jaxcal.inputs import catalogue
from jaxcal.sections.fibres import Plane, laminate_part

OTHERS = [name for name, girder in catalogue.girders().items() if "framing" in girder]
BOX = {"name": "box", "girder": "B27-48", "spacing": 4, "girders": 8, "span": 60, "tendon": "steel_0.5"}
# Ohio DOT's PSBDD-1-25, by depth: the area and the inertia.
OHIO = {17: (580.8, 18_652), 21: (632.3, 33_551), 27: (689.3, 65_398), 33: (746.2, 109_652), 42: (831.8, 201_537)}


def case_of(girder):
    width = max(width for _, width in catalogue.girders()[girder]["outline"])
    return BOX | {"girder": girder, "spacing": f"{width} in"}


def shape(girder):
    return shape_of(cases([case_of(girder)])[0])


@pytest.mark.parametrize("depth", OHIO)
def test_ohios_boxes_have_their_tabulated_properties(depth):
    box = shape(f"B{depth}-48")
    assert (box.gross.area, box.gross.inertia) == pytest.approx(OHIO[depth], rel=0.01)


def test_torsion_constants():
    assert shape("5B28").torsion_constant() == pytest.approx(4 * (44.75 * 22.75) ** 2 / (44.75 / 5.5 + 44.75 / 5 + 9.1))
    assert shape("U54").torsion_constant(deck=8) > 10 * shape("U54").torsion_constant()


def test_a_decked_tee_is_as_wide_as_its_spacing():
    [narrow, wide] = [shape_of(cases([BOX | {"girder": "W53DG", "spacing": feet}])[0]) for feet in (5, 6)]
    assert wide.gross.area - narrow.gross.area == pytest.approx(12 * 6)


@pytest.mark.parametrize("girder", OTHERS)
def test_a_section_shares_the_program_of_the_i_girders_and_keeps_its_area(girder, x64):
    own, usual = built(case_of(girder)).check, built(EIGHTY | {"tendon": "steel_0.5"}).check
    assert jax.tree.structure(own) == jax.tree.structure(usual)
    assert [np.shape(leaf) for leaf in jax.tree.leaves(own)] == [np.shape(leaf) for leaf in jax.tree.leaves(usual)]

    exact = shape(girder)
    heights = np.linspace(exact.height, 0, 2001)
    widths = np.interp((heights[1:] + heights[:-1]) / 2, *np.array(exact.solid).T)
    found = exact.slices.area_above(exact.height - heights[1:], web_factor=1.0)
    assert np.abs(found - np.cumsum(widths) * exact.height / 2000).max() < 0.003 * exact.gross.area


def test_a_laminate_wraps_the_outside_of_a_box(x64):
    girder = repairs(cases=[BOX | {"tendons": 20, "lost_strands": 4, "wrap_height": 20}])["box"].girder
    section, laminate = jax.tree.map(np.float64, girder.section), girder.with_laminate_thickness(1.0).laminate
    side = 20 + 1.25 * (2**0.5 - 1)  # with the slope of the shear key
    assert laminate_part(section, laminate, Plane(0.0, 0.0)).area.sum() == pytest.approx(48 + 2 * side)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("deck", "tendon", "tendons"), [(0, "steel_0.5", 20), (0, "steel_0.6", 40), (5, "steel_0.6", 30)]
)
def test_a_boxs_strength_agrees_with_concreteproperties(deck, tendon, tendons, x64):
    """With 40 strands and no topping, the stress block reaches down into the webs."""
    pytest.importorskip("concreteproperties", reason="needs the 'peers' extra")
    from peer_sections import peer_section

    case = BOX | {"deck_thickness": deck, "tendon": tendon, "girder_strength": 5, "deck_strength": 5}
    block, fibres = built(case), built(case, resistance="fiber")
    by_block, by_fibres = (capacities_at([one.check], [[tendons]])[0].moment[0] for one in (block, fibres))
    peer = peer_section(block, tendons).ultimate_bending_capacity().m_x
    assert by_block == pytest.approx(peer, rel=0.01)
    assert by_fibres == pytest.approx(peer, rel=0.03)
