"""A case's bridge as a grillage, and each girder's share of the design truck. All is in kip and inch."""

import dataclasses
import functools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from jaxcal.bridges.model.materials import deck_width, shape_of
from jaxcal.codes.design_code import DesignCode
from jaxcal.inputs.cases import Case
from jaxcal.inputs.cross_sections import SIDE_BY_SIDE
from jaxcal.loads.grillage import BAYS, Grillage, Responses, Surfaces, responses
from jaxcal.loads.influence import Effect, Vehicle
from jaxcal.loads.lanes import Placing, Roadway, truck_effects, worst_placings
from jaxcal.runtime.compute import Compute
from jaxcal.runtime.launching import map_rows
from jaxcal.sections.elastic import Elastic

FEWEST_GIRDERS, MOST_GIRDERS = 3, 32
_SIZES = (8, 12, MOST_GIRDERS)  # a bridge's arrays are padded to the least of these that holds its girders


@dataclasses.dataclass(frozen=True)
class Layout:
    """The cross-section of a case's bridge. Its girders are all alike, and both edges are."""

    case: Case
    girders: int
    modular_ratio: float  # the girders' modulus over the deck's
    code: DesignCode
    stiffness: float = 1.0  # multiplies the deck's, and all torsion

    @property
    def size(self) -> int:
        return next(size for size in _SIZES if size >= self.girders)

    def is_exterior(self, index: int) -> bool:
        return index in (0, self.girders - 1)

    def at(self, index: int) -> Case:
        """The case as that of the girder with this index."""
        position = "exterior" if self.is_exterior(index) else "interior"
        return self.case.model_copy(update={"position": position, "girders": self.girders})

    @property
    def _curb_offset(self) -> float:
        return self.case.overhang - self.case.barrier_width

    @property
    def _roadway_width(self) -> float:
        return (self.girders - 1) * self.case.spacing + 2 * self._curb_offset

    def faults(self) -> Iterator[str]:
        """Why a grillage does not fit the bridge."""
        if not FEWEST_GIRDERS <= self.girders <= MOST_GIRDERS:
            yield f"girders: a grillage takes {FEWEST_GIRDERS} to {MOST_GIRDERS} girders, and this has {self.girders}"
        elif self._roadway_width < self.code.lane_width * (1 - 1e-9):
            yield "the roadway is narrower than one lane; check spacing, overhang and barrier_width"
        if self.case.is_continuous:
            yield (
                "spans: the grillage, and so collapse, is for one simple span. The other experiments take a continuous "
                "girder, with load_sharing=statistics"
            )
        if self.case.framed_as in SIDE_BY_SIDE:
            yield (
                f"framing: the grillage is not valid for {self.case.framed_as} beams, because it has no shear keys "
                "between them. The other experiments take such beams, with load_sharing=statistics"
            )
        elif not self.case.deck_thickness:
            yield "deck_thickness: a grillage needs a deck, to hand the load from girder to girder"
        if self.case.diaphragm_depth and not self.case.diaphragms:
            yield "diaphragm_depth: give the diaphragms' places too, in `diaphragms`, as weight@distance"

    @functools.cached_property
    def roadway(self) -> Roadway:
        code, width = self.code, self._roadway_width
        lanes = code.design_lanes(width)
        presence = tuple(code.multiple_presence(loaded) for loaded in range(1, lanes + 1))
        lane_width = min(code.lane_width, width / lanes)
        return Roadway(-self._curb_offset, width, lane_width, code.wheel_gauge, code.wheel_clearance, presence)

    def _girder_stiffness(self, index: int) -> tuple[float, float]:
        """I and J, with the deck. A slab twists both ways, so it gives each direction half of its b·t³/3."""
        case, shape = self.case, shape_of(self.case)
        width = deck_width(self.at(index))
        composite = Elastic.of(shape, width, case.deck_thickness, case.haunch, self.modular_ratio)
        if case.drawing.family == "tee":
            girder_torsion, free_width = shape.approximate_torsion_constant(), width
        else:  # the deck twists as one with a box, a U-beam or a slab
            girder_torsion = shape.torsion_constant(case.deck_thickness, case.haunch, self.modular_ratio)
            free_width = max(width - shape.outline[-1][1], 0)
        deck_torsion = free_width / self.modular_ratio * case.deck_thickness**3 / 6
        return composite.composite_inertia, girder_torsion + deck_torsion

    def _diaphragm_stiffness(self) -> tuple[np.ndarray, np.ndarray]:
        """I and J on each line of nodes. One between two lines is shared between them."""
        case, lines = self.case, np.arange(BAYS + 1)
        if not case.diaphragm_depth:
            return 0.0 * lines, 0.0 * lines
        counts = sum(np.maximum(1 - np.abs(lines - BAYS * x / case.span), 0) for x, _ in case.diaphragms or ())
        depth, thickness = case.diaphragm_depth, case.diaphragm_thickness or case.deck_thickness
        short, long = sorted((depth, thickness))
        torsion = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))  # Roark's rectangle
        return np.multiply(counts, thickness * depth**3 / 12), np.multiply(counts, torsion)

    @functools.cached_property
    def grillage(self) -> Grillage:
        case, skew = self.case, math.radians(self.case.skew or 0)
        edge, inside = self._girder_stiffness(0), self._girder_stiffness(1)
        girders = [edge, *[inside] * (self.girders - 2), edge, *[(0.0, 0.0)] * (self.size - self.girders)]
        strip_widths = np.array([0.5, *[1.0] * (BAYS - 1), 0.5]) * case.span / BAYS * math.cos(skew)
        diaphragm_inertia, diaphragm_torsion = self._diaphragm_stiffness()
        strip_inertia = (strip_widths * case.deck_thickness**3 / 12 + diaphragm_inertia) / self.modular_ratio
        strip_torsion = (strip_widths * case.deck_thickness**3 / 6 + diaphragm_torsion) / self.modular_ratio
        inertia, torsion = np.array(girders).T
        cracked = (self.stiffness * stiffness for stiffness in (torsion, strip_inertia, strip_torsion))
        return Grillage(case.span, case.spacing, math.tan(skew), inertia, *cracked)


@dataclasses.dataclass(frozen=True)
class Sharing:
    """A layout with its grillage solved."""

    layout: Layout
    responses: Responses
    truck: Vehicle

    def _effects(self, surfaces: Surfaces, effect: Effect) -> np.ndarray:
        return truck_effects(surfaces, effect, self.layout.grillage, self.layout.roadway, self.truck)

    def _placings(self, shares: np.ndarray) -> list[list[Placing]]:
        return [worst_placings(own, self.layout.roadway) for own in shares]

    @functools.cached_property
    def _in_moment(self) -> tuple[list[list[Placing]], np.ndarray]:
        effects = self._effects(self.responses.moment, "moment")
        worst_for_the_bridge = effects.sum(axis=0).argmax(axis=0)
        return self._placings(effects.max(axis=1)), effects[:, worst_for_the_bridge, np.arange(effects.shape[2])]

    @functools.cached_property
    def _in_shear(self) -> list[list[Placing]]:
        """At the worse of a girder's two ends."""
        ends = self.responses.near_reaction, self.responses.far_reaction
        near, far = (self._placings(self._effects(end, "shear").max(axis=1)) for end in ends)
        return [near[k] if _worst(near[k]).share >= _worst(far[k]).share else far[k] for k in range(len(near))]

    def placings(self, effect: Effect, index: int) -> list[Placing]:
        """For the girder with this index: the worst places of one truck, of two, and so on."""
        return (self._in_moment[0] if effect == "moment" else self._in_shear)[index]

    def worst(self, effect: Effect, index: int) -> Placing:
        return _worst(self.placings(effect, index))

    def governing(self, effect: Effect, exterior: bool) -> int:
        """Of the exterior girders or of the interior ones, the index of the one that takes most."""
        own = [index for index in range(self.layout.girders) if self.layout.is_exterior(index) == exterior]
        return max(own, key=lambda index: round(self.worst(effect, index).share, 9))

    def moments_under(self, placing: Placing) -> np.ndarray:
        """Every girder's share, in lanes, with these trucks all at midspan."""
        return placing.presence * self._in_moment[1][:, placing.places].sum(axis=1)


def _worst(placings: Sequence[Placing]) -> Placing:
    return max(placings, key=lambda placing: placing.share)


def solved(layouts: Sequence[Layout], truck: Vehicle, compute: Compute) -> list[Sharing]:
    found = map_rows(responses, [layout.grillage for layout in layouts], compute, batched=True)
    return [Sharing(layout, own, truck) for layout, own in zip(layouts, found, strict=True)]
