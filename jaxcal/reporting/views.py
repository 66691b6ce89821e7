"""A girder's cross-section and its elevation, as the shapes of an SVG. A plotting library would be too slow."""

import dataclasses
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from jaxcal.inputs.units import UnitSystem, in_system, unit_name
from jaxcal.reporting.drawing import DrawnGirder, Tendon
from jaxcal.rows.names import tendon_name

Point = tuple[float, float]
_WIDTH, _MARGIN = 480, 16  # in the drawing's own units, as are the next three
_SECTION_HEIGHT, _ELEVATION_HEIGHT, _ROOM_FOR_LABELS = 230, 110, 62
_EVERY_NTH_STIRRUP = 4
_DECK_BAR_REACH = 0.25  # of each span, as drawn


@dataclasses.dataclass
class View:
    """Takes points in inches, with y upward. Each shape has a class of the style sheet."""

    title: str
    caption: str
    height: float
    origin: Point  # where 0, 0 lies in the drawing
    scale: Point
    width: float = _WIDTH
    paths: list[tuple[str, str]] = dataclasses.field(default_factory=list)
    dots: list[tuple[str, float, float]] = dataclasses.field(default_factory=list)
    labels: list[tuple[str, float, float, str]] = dataclasses.field(default_factory=list)
    key: list[tuple[str, str]] = dataclasses.field(default_factory=list)

    def placed(self, point: Point) -> Point:
        (x, y), (left, bottom), (across, up) = point, self.origin, self.scale
        return round(left + across * x, 1), round(bottom - up * y, 1)

    def draw(self, kind: str, lines: Iterable[Sequence[Point]], closed: bool = False) -> None:
        ending = "Z" if closed else ""
        pieces = ["M" + "L".join("{:g} {:g}".format(*self.placed(p)) for p in line) + ending for line in lines if line]
        if pieces:
            self.paths.append((kind, "".join(pieces)))

    def label(self, text: str, point: Point, shift: Point, anchor: str = "middle") -> None:
        x, y = self.placed(point)
        self.labels.append((text, round(x + shift[0], 1), round(y + shift[1], 1), anchor))


def _written(inches: float, quantity: str, units: UnitSystem) -> str:
    return f"{in_system(inches, quantity, units):.4g} {unit_name(quantity, units)}"


def cross_section(girder: DrawnGirder, units: UnitSystem) -> View:
    case, tendons = girder.case, girder.at_midspan()
    across = [x for x, _ in girder.outline + girder.deck]
    left, right = min(across), max(across)
    scale = min((_WIDTH - 2 * _MARGIN - _ROOM_FOR_LABELS) / (right - left), _SECTION_HEIGHT / girder.top)
    bottom = _MARGIN + 8 + scale * girder.top
    caption = f"{case.girder}, with {tendon_name(case.tendon)}. Places within a row are schematic."
    if not tendons:
        caption = f"{case.girder}. No tendons are drawn, because this result gives no number of them."
    view = View(
        "Cross-section at midspan", caption, round(bottom + _MARGIN), (_MARGIN - scale * left, bottom), (scale, scale)
    )

    view.draw("deck", [girder.deck], closed=True)
    view.draw("concrete", [girder.outline, girder.void], closed=True)
    view.dots = [(tendon.kind, *view.placed((tendon.x, tendon.y))) for tendon in tendons]
    view.label(_written(right - left, "size", units), ((left + right) / 2, girder.top), (0, -6))
    view.label(
        _written(case.girder_depth, "size", units), (case.drawing.width / 2, case.girder_depth / 2), (8, 4), "start"
    )
    if case.deck_thickness:
        deck_middle = girder.top - case.deck_thickness / 2
        view.label(_written(case.deck_thickness, "size", units), (right, deck_middle), (6, 4), "start")
    counts = Counter(tendon.kind for tendon in tendons)
    view.key = [(kind, f"{count} {'at the top' if kind == 'top' else kind}") for kind, count in counts.items()]
    if girder.laminate:
        view.draw("laminate", [[girder.outline[-1], girder.outline[0]]])
        view.key.append(("laminate", "CFRP laminate"))
    return view


def _at_both_ends(half: Sequence[Point], start: float, length: float) -> list[list[Point]]:
    return [[(start + x, y) for x, y in half], [(start + length - x, y) for x, y in half]]


def _tendon_runs(girder: DrawnGirder, tendons: Sequence[Tendon], length: float) -> Iterator[tuple[str, list[Point]]]:
    """Each group at its centroid, from the end of a span to its middle."""
    case = girder.case

    def centroid(*kinds: str) -> float | None:
        heights = [tendon.y for tendon in tendons if tendon.kind in kinds]
        return statistics.fmean(heights) if heights else None

    for kind, height in (("straight", centroid("straight", "debonded")), ("top", centroid("top"))):
        if height is not None:
            yield kind, [(0, height), (length / 2, height)]
    if (low := centroid("harped")) is not None and girder.harp_share:
        yield "harped", [(0, case.harp_height or low), (girder.harp_share * length, low), (length / 2, low)]
    if (height := centroid("debonded")) is not None:
        longest, _ = case.debond_steps[0]
        yield "debonded", [(0, height), (longest, height)]


def _stirrups(girder: DrawnGirder, length: float) -> list[list[Point]]:
    zones = girder.case.zones if girder.harp_share is not None else ()
    lines, x = [], 0.0
    while zones and x < length / 2:
        lines.append([(x, 0.0), (x, girder.case.girder_depth)])
        x += _EVERY_NTH_STIRRUP * next((spacing for end, spacing in zones if x < end), zones[-1][1])
    return lines


def elevation(girder: DrawnGirder, units: UnitSystem) -> View:
    case, tendons = girder.case, girder.at_midspan()
    lengths, depth, top = case.span_lengths, case.girder_depth, girder.top
    supports = np.cumsum([0.0, *lengths]).tolist()
    scale = (_WIDTH - 2 * _MARGIN) / case.length, _ELEVATION_HEIGHT / max(top, 40)
    bottom = _MARGIN + 8 + scale[1] * top
    caption = "The height is exaggerated, and each group of tendons is at its centroid."
    if girder.harp_share is None:
        caption = "The height is exaggerated. Only one section is analysed, so the tendons are drawn straight."
    view = View("Elevation", caption, round(bottom + 36), (_MARGIN, bottom), scale)

    spans = list(zip(supports, lengths, strict=False))
    if case.deck_thickness:
        view.draw("deck", [[(0, depth), (case.length, depth), (case.length, top), (0, top)]], closed=True)
    view.draw("concrete", [[(x, 0), (x + L, 0), (x + L, depth), (x, depth)] for x, L in spans], closed=True)
    half_base, drop = 6 / scale[0], -10 / scale[1]
    view.draw("support", [[(x, 0), (x + half_base, drop), (x - half_base, drop)] for x in supports], closed=True)
    for start, length in spans:
        view.label(_written(length, "span", units), (start + length / 2, 0), (0, 22))

    key = {}
    for start, length in (spans[index] for index in case.checked_spans):
        if stirrups := _stirrups(girder, length):
            view.draw("stirrups", [line for one in stirrups for line in _at_both_ends(one, start, length)])
            key["stirrups"] = "every fourth stirrup"
        for kind, half in _tendon_runs(girder, tendons, length):
            view.draw(kind, _at_both_ends(half, start, length))
            key[kind] = {"top": "at the top", "debonded": "longest debonding"}.get(kind, kind)
    if case.is_continuous and case.deck_bars and girder.harp_share is not None:
        y = top - case.deck_bars[0][0]
        reaches = zip(supports[1:-1], lengths, lengths[1:], strict=False)
        view.draw(
            "bars",
            [[(x - _DECK_BAR_REACH * before, y), (x + _DECK_BAR_REACH * after, y)] for x, before, after in reaches],
        )
        key["bars"] = "deck bars, whose length is not designed"
    if girder.laminate:
        start, end = getattr(case, "laminate_from", None) or 0.0, getattr(case, "laminate_to", None) or case.length
        view.draw("laminate", [[(start, 0), (end, 0)]])
        key["laminate"] = "CFRP laminate"
    view.key = list(key.items())
    return view
