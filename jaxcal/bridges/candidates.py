"""The arrangements that a design tries, and the zones of stirrups that it draws. Lengths are in inches."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from jaxcal.bridges.model.arrangement import Arrangement, Zones
from jaxcal.bridges.model.line import GirderLine
from jaxcal.bridges.whole import JUST_PAST, WholeGirder
from jaxcal.inputs.cases import Case
from jaxcal.inputs.pairs import MOST_STEPS, Pairs
from jaxcal.inputs.whole_girder import Detailing

# All of these are assumed.
_TOP_COVER, _PITCH = 3.0, 2.0  # top and harped tendons start this far below the top; harped pairs are this far apart
_DEBOND_UNIT, _ZONE_UNIT = 3.0, 12.0  # debonded lengths and zones are multiples of these
_MOST_DECK_BARS = 0.06  # of the deck's area


def deck_bar_depth(case: Case) -> float:
    """Of the bars that are designed over a pier: in the middle of the deck, or near the top of a beam that has none."""
    return case.deck_thickness / 2 or _TOP_COVER


def even_counts(up_to: float) -> range:
    return range(2, int(up_to + 1e-9) + 1, 2)


@dataclasses.dataclass(frozen=True)
class Candidates:
    whole: WholeGirder
    rules: Detailing

    def deck_bars(self) -> list[Pairs]:
        """The case's own; or else each multiple of the step, in one row. The least comes first."""
        case, section = self.whole.case, self.whole.girder.section
        if case.deck_bars:
            return [case.deck_bars]
        step, depth = self.rules.deck_bar_step, deck_bar_depth(case)
        steps = max(math.floor(_MOST_DECK_BARS * section.deck_width * 2 * depth / step), 1)
        return [((depth, round(count * step, 9)),) for count in range(1, steps + 1)]

    def where_harping_is_no_help(self) -> np.ndarray:
        """In each span, the station of the largest moment; or its middle, if harping reaches that station."""
        line = self.whole.line
        if not line.is_continuous:
            return line.peaks
        starts, lengths = line.span_at(line.peaks)
        is_between = line.from_nearer_bearing(line.peaks) >= self.whole.harp_share * lengths
        return np.where(is_between, line.peaks, starts + lengths / 2)

    def straight(self, stirrups: Zones | None, deck_bars: Pairs = ()) -> list[Arrangement]:
        """Each even count with each choice of top tendons. The fewest in all come first, and then the fewest on top."""
        counts = even_counts(max(self.whole.girder.tendons.grid.positions.sum(), 2))
        pairs = itertools.product(counts, self._top_tendons())
        found = [Arrangement(count, top_tendons=top, stirrups=stirrups, deck_bars=deck_bars) for count, top in pairs]
        return sorted(found, key=lambda one: (one.all_tendons, one.top_count))

    def _top_tendons(self) -> list[Pairs]:
        if self.whole.case.top_tendons:
            return [self.whole.case.top_tendons]
        height = self.whole.girder.elastic.height - _TOP_COVER
        return [(), *(((height, count),) for count in even_counts(self.rules.most_top_tendons))]

    def variations(self, straight: Arrangement) -> list[Arrangement]:
        """The simplest first: straight, then harped, then debonded, then both."""
        harped = list(self._harped(straight))
        some_harped = dict.fromkeys([harped[len(harped) // 2], harped[-1]] if harped else [])  # half, and the most
        both = [debonded for one in some_harped for debonded in self._debonded(one)]
        return [straight, *harped, *self._debonded(straight), *both]

    def most_relieved(self, straight: Arrangement) -> Arrangement:
        """No variation has less stress at the ends than this one. It need not be one that could be built."""
        *_, harped = straight, *self._harped(straight)
        debonded = min(self.rules.most_debonded * harped.tendons, harped.tendons - harped.harped_tendons)
        longest = max(self.rules.debond_lengths) * self.whole.case.shortest_span
        return dataclasses.replace(harped, debond_steps=((longest, debonded),))

    def _harped(self, straight: Arrangement) -> Iterator[Arrangement]:
        if self.whole.case.tendon_properties.material == "cfrp" and not self.rules.harp_cfrp:
            return
        height = self.whole.girder.elastic.height
        for harped in even_counts(self.rules.most_harped * straight.tendons):
            centroid = height - _TOP_COVER - (harped / 2 - 1) * _PITCH / 2
            if centroid > height / 2:
                yield dataclasses.replace(straight, harped_tendons=harped, harp_height=centroid)

    def _debonded(self, bonded: Arrangement) -> Iterator[Arrangement]:
        for count in even_counts(self.rules.most_debonded * (bonded.tendons - bonded.harped_tendons)):
            for share in sorted(self.rules.debond_lengths):
                if steps := self._steps(count, share * self.whole.case.shortest_span):
                    yield dataclasses.replace(bonded, debond_steps=steps)

    def _steps(self, tendons: int, longest: float) -> Pairs:
        """As few as the code allows, evenly spaced. There are none if they do not fit in that length."""
        code, run = self.whole.girder.code, self.whole.girder.tendons.run
        assert run
        count = math.ceil(tendons / code.most_ending_together(tendons))
        longest = _DEBOND_UNIT * math.floor(longest / _DEBOND_UNIT + 1e-9)
        evenly = math.floor(longest / count / _DEBOND_UNIT)
        least = math.ceil(code.least_debond_stagger(run.diameter) / _DEBOND_UNIT - 1e-9)
        lengths = [longest - step * _DEBOND_UNIT * max(evenly, least) for step in range(count)]
        if count > MOST_STEPS or lengths[-1] <= 0:
            return ()
        pairs_in_each = [(tendons // 2 + step) // count for step in range(count)]
        return tuple((length, 2 * pairs) for length, pairs in zip(lengths, pairs_in_each, strict=True))


def widest_from_any_bearing(line: GirderLine, x: np.ndarray, widest: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Distances from a bearing, and the widest spacing that passes at each, at both ends of every span."""
    distances = line.from_nearer_bearing(x)
    if not line.is_continuous:
        return distances, widest
    bearings = np.array([line.beside_the_bearing(station, JUST_PAST) for station in x.tolist()])
    every_distance = np.unique(distances.round(6))
    found = np.full(len(every_distance), widest.max())
    for bearing in np.unique(bearings):
        own = np.flatnonzero(bearings == bearing)
        own = own[np.argsort(distances[own])]
        last_before = np.maximum(np.searchsorted(distances[own], every_distance + 1e-5) - 1, 0)
        reaches = every_distance <= line.span_at(np.array([bearing]))[1] / 2 + 1e-5
        found = np.where(reaches, np.minimum(found, widest[own][last_before]), found)
    return every_distance, found


def leanest_zones(area: float, x: np.ndarray, widest: np.ndarray, most_zones: int) -> Zones:
    """The zones with the fewest stirrups, given the `widest` spacing that passes at each station up to midspan."""
    widening = np.minimum.accumulate(widest[::-1])[::-1]  # a spacing never closes again toward midspan
    middle = x[-1]
    widens_at = np.flatnonzero(np.diff(widening)) + 1
    starts = {_ZONE_UNIT * math.ceil(x[k] / _ZONE_UNIT - 1e-9): widening[k] for k in widens_at}
    changes = [start for start in starts if start < middle]

    def zones(chosen: Sequence[float]) -> Zones:
        return Zones(area, (widening[0], *(starts[start] for start in chosen)), (*chosen, middle))

    def stirrups_in(one: Zones) -> float:
        return float(np.sum(np.diff(one.ends, prepend=0) / one.spacings))

    return min(map(zones, itertools.combinations(changes, min(most_zones - 1, len(changes)))), key=stirrups_in)
