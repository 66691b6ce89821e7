"""What is drawn of a girder, from its case: its concrete, and where its tendons lie. All is in inches."""

from __future__ import annotations

import dataclasses
import math
from typing import TYPE_CHECKING, Literal, NamedTuple

from jaxcal.numerics.widths import widths_at

if TYPE_CHECKING:
    from jaxcal.inputs.cases import Case
    from jaxcal.inputs.pairs import Pairs

Polygon = list[tuple[float, float]]  # across from the girder's centre, and up from its soffit
TendonKind = Literal["straight", "harped", "debonded", "top", "lost"]
_PITCH = 2.0  # of the tendons in a row, where there is room


class Tendon(NamedTuple):
    kind: TendonKind
    x: float
    y: float


def _mirrored(points: Pairs) -> Polygon:
    right = [(width / 2, height) for height, width in points]
    return right + [(-x, y) for x, y in reversed(right)]


@dataclasses.dataclass(frozen=True)
class DrawnGirder:
    case: Case
    tendons: float | None  # a count that is not whole is drawn as the next one
    harp_share: float | None = None  # of the span. Without it, the tendons' run along the span is not known
    laminate: bool = False

    @property
    def outline(self) -> Polygon:
        return _mirrored(self.case.drawing.outline)

    @property
    def void(self) -> Polygon:
        return _mirrored(self.case.drawing.void)

    @property
    def concrete(self) -> Polygon:
        """The outline less its void, as one polygon."""
        return [*self.outline, self.outline[0], *self.void[:1], *reversed(self.void)]

    @property
    def top(self) -> float:
        return self.case.girder_depth + self.case.haunch + self.case.deck_thickness

    @property
    def deck(self) -> Polygon:
        """Its own width of the deck, with the haunch. An exterior girder's edge is on the left."""
        case = self.case
        if not case.deck_thickness:
            return []
        left, right = -(case.edge_distance if case.exterior else case.spacing / 2), case.spacing / 2
        (depth, width), soffit = case.points[-1], case.girder_depth + case.haunch
        haunch = [(-width / 2, soffit), (-width / 2, depth), (width / 2, depth), (width / 2, soffit)]
        return [*haunch, (right, soffit), (right, self.top), (left, self.top), (left, soffit)]

    def _places_in_a_row(self, height: float, positions: int, count: int) -> list[tuple[float, float]]:
        """About the centre line, or beside a void about the middle of each web."""
        outer = float(widths_at(self.case.drawing.outline, height))
        hollow = float(widths_at(self.case.drawing.void, height))
        groups = [(0.0, count)]
        if hollow:
            groups = [(-(outer + hollow) / 4, count // 2), ((outer + hollow) / 4, count - count // 2)]
        pitch = min(_PITCH, (outer - hollow) / (positions + 1))
        return [(centre + (k - (own - 1) / 2) * pitch, height) for centre, own in groups for k in range(own)]

    def _filled_rows(self) -> list[list[tuple[float, float]]]:
        rows, left = [], math.ceil((self.tendons or 0) - 1e-9)
        for height, positions in sorted(self.case.rows or ()):
            count = min(math.ceil(positions), left)
            rows.append(self._places_in_a_row(height, math.ceil(positions), count))
            left -= count
        return rows

    def at_midspan(self) -> list[Tendon]:
        """Harped tendons are the uppermost and innermost, and lost ones the lowest. Debonded and bonded alternate."""
        case, is_detailed = self.case, self.harp_share is not None
        rows = self._filled_rows()
        places = [place for row in rows for place in sorted(row, key=lambda place: -abs(place[0]))]
        harped = places[len(places) - round(case.harped_tendons or 0) :] if is_detailed else []
        debonded_count = round(sum(count for _, count in case.debond_steps)) if is_detailed else 0
        alternate = [place for row in rows for k, place in enumerate(row) if min(k, len(row) - 1 - k) % 2]
        kinds: dict[tuple[float, float], TendonKind] = dict.fromkeys(places, "straight")
        kinds |= dict.fromkeys(
            sorted(alternate, key=lambda place: (place[1], abs(place[0])))[:debonded_count], "debonded"
        )
        kinds |= dict.fromkeys(harped, "harped")
        kinds |= dict.fromkeys(places[: round(getattr(case, "lost_strands", None) or 0)], "lost")
        for height, count in case.top_tendons or ():
            kinds |= dict.fromkeys(self._places_in_a_row(height, math.ceil(count), math.ceil(count)), "top")
        return [Tendon(kind, x, y) for (x, y), kind in kinds.items()]
