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
# PCI's Bridge Design Manual of 2011, Appendix B, as bridgebeams quotes it: the area, the centroid and the inertia.
PCI = {
    "BI-36": (560.5, 13.35, 50_334),
    "BI-48": (692.5, 13.37, 65_941),
    "BII-36": (620.5, 16.29, 85_153),
    "BII-48": (752.5, 16.33, 110_499),
    "BIII-36": (680.5, 19.25, 131_145),
    "BIII-48": (812.5, 19.29, 168_367),
    "BIV-36": (710.5, 20.73, 158_644),
    "BIV-48": (842.5, 20.78, 203_088),
    "SI-36": (432, 6, 5_184),
    "SI-48": (576, 6, 6_912),
    "SII-36": (439, 7.5, 9_725),
    "SII-48": (569, 7.5, 12_897),
    "SIII-36": (491, 9, 16_514),
    "SIII-48": (628, 9, 21_855),
    "SIV-36": (530, 10.5, 25_747),
    "SIV-48": (703, 10.5, 34_517),
}


def case_of(girder):
    width = max(width for _, width in catalogue.girders()[girder]["outline"])
    return BOX | {"girder": girder, "spacing": f"{width} in"}


def shape(girder):
    return shape_of(cases([case_of(girder)])[0])


@pytest.mark.parametrize("depth", OHIO)
def test_ohios_boxes_have_their_tabulated_properties(depth):
    box = shape(f"B{depth}-48")
    assert (box.gross.area, box.gross.inertia) == pytest.approx(OHIO[depth], rel=0.01)


@pytest.mark.parametrize("girder", PCI)
def test_pcis_boxes_and_slabs_have_their_tabulated_properties(girder):
    assert shape(girder).gross == pytest.approx(PCI[girder], rel=0.002)


def test_torsion_constants():
    by_bredt = 4 * (44.75 * 22.75) ** 2 / (44.75 / 5.5 + 44.75 / 5 + 9.1)
    assert shape("5B28").approximate_torsion_constant() == pytest.approx(by_bredt)
    assert shape("U54").torsion_constant(deck=8) > 10 * shape("U54").torsion_constant()


def test_a_stretch_of_the_void_without_width_is_concrete():
    own = BOX | {"outline": "48@0; 48@27", "framing": "adjacent"}
    plain, padded = cases(
        [own | {"name": void, "void": void} for void in ("36@6; 36@22", "0@0; 0@6; 36@6; 36@22; 0@22; 0@27")]
    )
    assert padded.kind == plain.kind == "adjacent boxes"
    found, expected = (shape_of(case) for case in (padded, plain))
    assert found.approximate_torsion_constant() == pytest.approx(expected.approximate_torsion_constant())
    assert found.volume_to_surface == pytest.approx(expected.volume_to_surface)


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
