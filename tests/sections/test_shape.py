import numpy as np
import pytest

from jaxcal.sections.shape import Shape, Topping

# 48 by 33 in, with a void 38 in wide between the heights 5 and 27.
BOX = Shape(outline=((0, 48), (33, 48)), void=((5, 38), (27, 38)))


def test_a_box_has_the_properties_of_its_outline_less_its_void():
    solid, void = 48 * 33, 38 * 22
    centroid = (solid * 16.5 - void * 16) / (solid - void)
    inertia = solid * (33**2 / 12 + (16.5 - centroid) ** 2) - void * (22**2 / 12 + (16 - centroid) ** 2)
    assert BOX.gross == pytest.approx((solid - void, centroid, inertia))
    assert (BOX.webs, BOX.web_width, BOX.top_width) == pytest.approx((2, 10, 48))
    assert BOX.volume_to_surface == pytest.approx((solid - void) / (2 * (48 + 33) + (38 + 22)))
    assert not BOX.is_i_girder(spacing=96)


def test_a_stress_block_that_reaches_past_the_flange_of_a_box_takes_its_webs(x64):
    assert BOX.slices.area_above(np.float64(10), web_factor=1.0) == pytest.approx(48 * 6 + 10 * 4)


TROUGH = Shape(((0, 30), (44, 42), (44, 72), (48, 72)), void=((9, 0), (12, 23), (48, 34)))
SLOPING = Shape(((0, 36), (40, 60)), void=((6, 29.6), (34, 46.4)))


def test_the_torsion_of_a_trough_under_its_deck():
    assert TROUGH.torsion_constant(deck=8) == pytest.approx(430_700, rel=0.01)  # by other finite elements


def test_the_torsion_of_a_rectangle_and_of_a_tube():
    series = sum(np.tanh(n * np.pi * 3 / 2) / n**5 for n in range(1, 40, 2))
    exact = 30 * 10**3 / 3 * (1 - 192 / np.pi**5 / 3 * series)
    assert Shape(((0, 30), (6, 30))).torsion_constant(deck=3, haunch=1) == pytest.approx(exact, rel=0.002)
    angles = np.linspace(0, np.pi, 121)
    outer, inner = (tuple(zip(20 - r * np.cos(angles), 2 * r * np.sin(angles), strict=True)) for r in (20, 15))
    assert Shape(outer, inner).torsion_constant() == pytest.approx(np.pi / 2 * (20**4 - 15**4), rel=0.002)


def test_a_softer_deck_closes_a_thin_trough_as_a_thinner_wall_would():
    trough = Shape(((0, 61), (40, 61)), void=((1, 59), (40, 59)))
    by_bredt = 4 * (60 * 42) ** 2 / (60 + 2 * 39.5 + 2 * (60 + 2 * 2.5))
    assert trough.torsion_constant(deck=1, haunch=2, modular_ratio=2) == pytest.approx(by_bredt, rel=0.02)


def test_the_codes_torsion_constant_follows_sloping_webs_and_takes_a_dished_floor_as_fillets():
    bottom, top, web = 36 + 0.6 * 3 - 5, 36 + 0.6 * 37 - 5, 5 / np.hypot(1, 0.3)
    around = (bottom + top) / 6 + 2 * np.hypot(34, 0.3 * 34) / web
    assert SLOPING.approximate_torsion_constant() == pytest.approx(4 * (34 * (bottom + top) / 2) ** 2 / around)
    dished = Shape(BOX.outline, void=((5, 0), (8, 38), (24, 38), (27, 32)))
    assert dished.approximate_torsion_constant() == pytest.approx(BOX.approximate_torsion_constant())


def test_a_topping_makes_a_slab_a_deeper_one():
    topped = Shape(((0, 48), (12, 48))).approximate_torsion_constant(Topping(48, 5, 1.0))
    assert topped == pytest.approx((48 * 17) ** 3 / (40 * (48**2 + 17**2) / 12))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "deck"),
    [
        (TROUGH, 8),
        (TROUGH, 0),
        (SLOPING, 0),
        (Shape(((0, 30), (48, 70)), void=((8, 0), (24, 36), (48, 56))), 6),
        (Shape(((0, 48), (42, 48)), void=((5.5, 14), (17.5, 38), (24.5, 38), (36.5, 14))), 5),
    ],
)
def test_torsion_agrees_with_sectionproperties(shape, deck):
    pytest.importorskip("sectionproperties", reason="needs the 'peers' extra")
    from sectionproperties.analysis import Section
    from sectionproperties.pre import Geometry
    from shapely import Polygon

    def polygon(points):
        right = [(width / 2, y) for y, width in points]
        return Polygon(right + [(-x, y) for x, y in reversed(right)]).buffer(0)

    decked = (*shape.outline, (shape.height + deck, shape.outline[-1][1]))
    geometry = Geometry((polygon(decked) - polygon(shape.void)).simplify(1e-9))
    peer = Section(geometry.create_mesh(geometry.calculate_area() / 150))
    peer.calculate_geometric_properties()
    peer.calculate_warping_properties()
    assert shape.torsion_constant(deck) == pytest.approx(peer.get_j(), rel=0.01)


def test_a_void_with_chamfers():
    chamfered = Shape(BOX.outline, void=((5, 32), (8, 38), (24, 38), (27, 32)))
    assert chamfered.gross.area == pytest.approx(BOX.gross.area + 4 * 3 * 3 / 2)
