"""The shape of a precast girder, and all the properties that follow from it. Sizes are in inches."""

import dataclasses
import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from jaxcal.numerics.widths import widths_at
from jaxcal.sections import torsion
from jaxcal.sections.outline import COMMON_SEGMENTS, Outline
from jaxcal.sections.torsion import Part, Points


class Properties(NamedTuple):
    area: float
    centroid: float  # above the soffit
    inertia: float


class Topping(NamedTuple):
    width: float
    thickness: float
    modular_ratio: float  # the girder's modulus over the topping's


@dataclasses.dataclass(frozen=True)
class Shape:
    """An outline that is symmetric about the vertical axis, less a void that is too."""

    outline: Points
    void: Points = ()

    @functools.cached_property
    def solid(self) -> Points:
        """The width of concrete at each height. Beside a void, that is both webs together."""
        if not self.void:
            return self.outline
        heights = sorted({height for height, _ in self.outline + self.void})
        points = []
        for bottom, top in itertools.pairwise(heights):
            # A width can jump at the ends of a stretch, so it is taken at the third points and carried out to them.
            thirds = np.linspace(bottom, top, 4)[1:3]
            lower, upper = widths_at(self.outline, thirds) - widths_at(self.void, thirds)
            points += [(bottom, 2 * lower - upper), (top, 2 * upper - lower)]
        return tuple(points)

    @property
    def height(self) -> float:
        return self.outline[-1][0]

    @property
    def top_width(self) -> float:
        """Of the concrete, so for a U-beam that of its two flanges."""
        return self.solid[-1][1]

    @property
    def width(self) -> float:
        return max(width for _, width in self.outline)

    @property
    def webs(self) -> int:
        return 2 if self.void else 1

    @property
    def web_width(self) -> float:
        """Of all the webs together, where they are narrowest."""
        return min(width for _, width in self.solid)

    @property
    def web_spacing(self) -> float:
        """Between the centres of the outer webs. It is 0 without a void."""
        return max(width for _, width in self.void) + self.web_width / 2 if self.void else 0.0

    @functools.cached_property
    def gross(self) -> Properties:
        return properties_of(self.solid)

    @property
    def has_bottom_flange(self) -> bool:
        """Whether concrete closes the void from below, as in a box or a U-beam."""
        return bool(self.void) and self.void[0][0] > 0

    @property
    def _is_open_at_the_top(self) -> bool:
        return bool(self.void) and self.void[-1][0] >= self.height

    def torsion_constant(self, deck: float = 0.0, haunch: float = 0.0, modular_ratio: float = 1.0) -> float:
        """Saint-Venant's J, with the part of a `deck` of this thickness that lies over the girder."""
        top, soffit = self.height, self.height + haunch
        width = self.outline[-1][1]
        opening = self.void[-1][1] if self._is_open_at_the_top else 0.0
        return torsion.torsion_constant(
            Part(self.outline, self.void),
            Part(((top, width), (soffit, width)), ((top, opening), (soffit, opening)), 1 / modular_ratio),
            Part(((soffit, width), (soffit + deck, width)), (), 1 / modular_ratio),
        )

    def approximate_torsion_constant(self, topping: Topping | None = None) -> float:
        """J by the two formulas of LRFD C4.6.2.2.1, which the code's distribution factors take."""
        top_flange = self.height - self.void[-1][0] if self.void else 0.0
        if topping:
            top_flange += topping.thickness  # not transformed, as in PGSuper
        if self.has_bottom_flange and top_flange:
            return self._as_a_thin_walled_cell(top_flange)
        return self._as_a_stocky_section(topping)

    def _as_a_stocky_section(self, topping: Topping | None) -> float:
        """A⁴/(40 Ip)."""
        area, _, inertia = self.gross
        sideways_inertia = _sideways_inertia(self.outline) - _sideways_inertia(self.void)
        if topping:
            width, thickness, modular_ratio = topping
            slab = (self.height, width / modular_ratio), (self.height + thickness, width / modular_ratio)
            area, _, inertia = properties_of(self.solid + slab)
            sideways_inertia += thickness * width**3 / 12 / modular_ratio
        return area**4 / (40 * (inertia + sideways_inertia))

    def _as_a_thin_walled_cell(self, top_flange: float) -> float:
        """Bredt's 4A₀²/Σ(s/t), on the centre lines of four straight walls.

        The webs follow the void's sides at half its height, so that chamfers and a dished floor count as fillets.
        """
        floor, ceiling = self.void[0][0], self.void[-1][0]
        middle, reach = (floor + ceiling) / 2, (ceiling - floor) / 10
        below, at_the_middle, above = widths_at(self.void, [middle - reach, middle, middle + reach])
        taper = (above - below) / (2 * reach)
        secant = math.hypot(1, taper / 2)
        web = self.web_width / 2  # measured level
        flanges = np.array([floor / 2, ceiling + top_flange / 2])
        bottom_width, top_width = np.maximum(at_the_middle + taper * (flanges - middle), 0) + web
        height = flanges[1] - flanges[0]
        enclosed = height * (top_width + bottom_width) / 2
        around = top_width / top_flange + bottom_width / floor + 2 * height * secant**2 / web
        return float(4 * enclosed**2 / around)

    @property
    def volume_to_surface(self) -> float:
        """A void above a bottom flange is poorly ventilated, so only half of its surface counts as drying."""
        outside, inside = _perimeter(self.outline), _perimeter(self.void)
        openings = sum(width for height, width in self.void[:1] + self.void[-1:] if height in (0, self.height))
        drying_share = 0.5 if self.has_bottom_flange else 1.0
        return self.gross.area / (outside - openings + drying_share * (inside - openings))

    @functools.cached_property
    def slices(self) -> Outline:
        """The concrete as a compiled program takes it. Any hollow section shares the program of the I-girders."""
        return Outline.from_points(_simplified(self.solid) if self.void else self.solid)

    @functools.cached_property
    def outer_slices(self) -> Outline:
        """As if the void were filled. A laminate follows these sides."""
        return Outline.from_points(_simplified(self.outline)) if self.void else self.slices

    def upside_down(self) -> "Shape":
        def turned(points: Points) -> Points:
            return tuple((self.height - y, width) for y, width in reversed(points))

        return shape_with(turned(self.outline), turned(self.void))

    def is_i_girder(self, spacing: float) -> bool:
        """One narrow web, on a girder that is not much wider than deep, and that stands apart from its neighbours."""
        heights, widths = np.array(self.outline).T
        lower_width = widths[heights <= self.height / 2].max()  # a top flange can be as wide as it likes
        has_narrow_web = self.webs == 1 and self.web_width <= 0.6 * widths.max()
        return bool(has_narrow_web and lower_width <= min(1.25 * self.height, 0.95 * spacing))


@functools.lru_cache(maxsize=256)
def shape_with(outline: Points, void: Points = ()) -> Shape:
    """Girders of one outline share one shape, so that its properties are computed once."""
    return Shape(outline, void)


def _as_one_trapezoid(points: Points) -> Points:
    """With the same heights, area and centroid."""
    (bottom, _), (top, _) = points[0], points[-1]
    area, centroid, _ = properties_of(points)
    mean_width, rise = area / (top - bottom), (centroid - bottom) / (top - bottom)
    return (bottom, mean_width * (4 - 6 * rise)), (top, mean_width * (6 * rise - 2))


def _simplified(points: Points) -> Points:
    """Joins trapezoids, those that are most alike first, until a program has room for all. The two faces stay."""
    trapezoids: list[Points] = [pair for pair in itertools.pairwise(points) if pair[1][0] > pair[0][0]]

    def misplaced_area(k: int) -> float:
        lower = trapezoids[k]
        joined = _as_one_trapezoid(lower + trapezoids[k + 1])
        heights = np.linspace(joined[0][0], joined[1][0], 41)[1::2]
        differences = widths_at(joined, heights) - widths_at(lower + trapezoids[k + 1], heights)
        return float(np.abs(differences).sum() * (heights[1] - heights[0]))

    while len(trapezoids) > COMMON_SEGMENTS:
        k = min(range(1, len(trapezoids) - 2), key=misplaced_area)
        trapezoids[k : k + 2] = [_as_one_trapezoid(trapezoids[k] + trapezoids[k + 1])]
    return tuple(itertools.chain(*trapezoids))


def _sideways_inertia(points: Points) -> float:
    """About the vertical axis."""
    if not points:
        return 0.0
    heights, widths = np.array(points, float).T
    lower, upper = widths[:-1], widths[1:]
    return float(np.sum(np.diff(heights) * (lower + upper) * (lower**2 + upper**2)) / 48)


def properties_of(points: Points) -> Properties:
    """By Simpson's rule, which is exact for each trapezoid."""
    ends = np.array(points, float)
    middles = (ends[:-1] + ends[1:]) / 2
    heights, widths = np.stack([ends[:-1], middles, ends[1:]]).transpose(2, 0, 1)
    areas = widths * np.array([[1], [4], [1]]) * np.diff(ends[:, 0]) / 6
    area = areas.sum()
    centroid = (areas * heights).sum() / area
    inertia = (areas * (heights - centroid) ** 2).sum()
    return Properties(float(area), float(centroid), float(inertia))


def _perimeter(points: Points) -> float:
    if not points:
        return 0.0
    heights, widths = np.array(points, float).T
    side = np.hypot(np.diff(heights), np.diff(widths) / 2).sum()
    return float(widths[0] + widths[-1] + 2 * side)
