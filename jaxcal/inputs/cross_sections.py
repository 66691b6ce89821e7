"""A girder's cross-section as it is drawn, and whether it suits the framing of its bridge. Sizes are in inches."""

import dataclasses
import itertools
from collections.abc import Iterator
from typing import Literal

import numpy as np

from jaxcal.inputs.pairs import Pairs
from jaxcal.numerics.widths import widths_at

FramingName = Literal["i_girders", "spread_boxes", "adjacent", "hinged"]
SIDE_BY_SIDE = ("adjacent", "hinged")
_THINNEST_WALLS = 1.0  # both together
_WIDEST_JOINT = 12.0  # between beams that lie side by side (assumed)
_NARROW_WEB = 0.6  # of the full width. A solid section with more is a slab
_FLANGE_EDGE = 0.9  # of the full width. What is wider belongs to the edge of a flange, with its shear key
_ROUNDING = 0.05  # of a spacing that is given in feet or metres


def _rises(points: Pairs) -> bool:
    return all(lower <= upper for (lower, _), (upper, _) in itertools.pairwise(points))


def _without_empty_ends(void: Pairs) -> Pairs:
    """A stretch without width is concrete, so the void's floor and ceiling are where it opens and closes."""
    hollow = [k for k, (_, width) in enumerate(void) if width]
    if not hollow or not _rises(void):
        return void  # which is refused
    return void[max(hollow[0] - 1, 0) : hollow[-1] + 2]


@dataclasses.dataclass(frozen=True)
class Drawing:
    """Each point is a height above the soffit and the full width there."""

    outline: Pairs
    void: Pairs = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "void", _without_empty_ends(self.void))

    @property
    def depth(self) -> float:
        return self.outline[-1][0]

    @property
    def width(self) -> float:
        return max(width for _, width in self.outline)

    @property
    def family(self) -> Literal["box", "slab", "tee"]:
        """A U-beam counts as a box, and an I-girder or a double tee as a tee."""
        if self.void:
            has_bottom_flange = self.void[0][0] > 0
            return "box" if has_bottom_flange else "tee"
        return "tee" if min(width for _, width in self.outline) <= _NARROW_WEB * self.width else "slab"

    @property
    def flange_thickness(self) -> float:
        """Of a tee's top flange, at its edge or between its stems. It is 0 if the top is not the widest part."""
        edge = itertools.takewhile(lambda point: point[1] >= _FLANGE_EDGE * self.width, reversed(self.outline))
        soffit = min((height for height, _ in edge), default=self.depth)
        return self.depth - max(soffit, self.void[-1][0] if self.void else 0.0)

    @property
    def is_open_at_the_top(self) -> bool:
        return bool(self.void) and self.void[-1][0] >= self.depth

    def faults(self) -> Iterator[str]:
        if self.outline[0][0] != 0 or self.depth < 4 or not _rises(self.outline):
            yield "outline: its heights must rise from 0 at the soffit to the girder's full depth"
        elif self.void:
            yield from self._faults_of_the_void()

    def _faults_of_the_void(self) -> Iterator[str]:
        bottom, top = self.void[0][0], self.void[-1][0]
        if not _rises(self.void) or top <= bottom or not any(width for _, width in self.void):
            yield "void: needs two points or more, as width@height, whose heights rise from its bottom to its top"
            return
        corners = np.array([height for height, _ in self.outline + self.void])
        heights = np.concatenate([corners - 1e-6, corners + 1e-6])  # a width can jump at a corner
        heights = heights[(heights > bottom) & (heights < top)]
        walls = widths_at(self.outline, heights) - widths_at(self.void, heights)
        if top > self.depth * (1 + 1e-9):
            yield "void: reaches above the top of the outline. It must lie inside the girder"
        elif walls.min() < _THINNEST_WALLS:
            yield "void: is as wide as the outline, or wider, and leaves no webs. It must lie inside the girder"
        elif bottom == 0 and self.is_open_at_the_top:
            yield "void: runs from the soffit to the top, and cuts the girder in two"

    def faults_in(self, framing: FramingName, spacing: float, has_deck: bool) -> Iterator[str]:
        """Why such beams cannot make a bridge with this framing."""
        if framing == "i_girders":
            if self.family != "tee":
                yield f"framing: i_girders does not suit a {self.family}. Give spread_boxes, adjacent or hinged"
            return
        if self.family == "tee" and framing == "spread_boxes":
            yield (
                "framing: spread_boxes is for boxes and slabs. Give adjacent or hinged for decked tees, or i_girders "
                "under a deck"
            )
        if framing == "spread_boxes" and not has_deck:
            yield "framing: spread_boxes need a deck to span between them, but deck_thickness is 0"
        if spacing < self.width - _ROUNDING:
            yield "spacing: is less than the width of the section, so the beams would overlap"
        if framing not in SIDE_BY_SIDE:
            return
        if self.is_open_at_the_top:
            yield f"framing: {framing} does not suit a U-beam, which has no top flange. Give spread_boxes"
        elif spacing > self.width + _WIDEST_JOINT + _ROUNDING:
            yield (
                f"framing: {framing} beams lie side by side, but the spacing leaves a gap of more than 12 in (305 mm) "
                "between them. Correct the spacing, or give another framing"
            )
        elif self.family == "tee" and framing == "adjacent" and not self.flange_thickness:
            yield (
                "framing: adjacent tees act as a unit through their top flanges, but this outline has no flange with "
                "an edge at its top. Correct the outline, or give hinged"
            )
