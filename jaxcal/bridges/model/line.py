"""A line of girders from the first bearing to the last: its stations, and the loads at them, in kip and inch."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from jaxcal.bridges.model.envelopes import Envelope, Traffic
from jaxcal.bridges.model.loading import NominalLoads, actions_at
from jaxcal.bridges.model.parts import Continuity
from jaxcal.codes.design_code import code_of
from jaxcal.inputs.bridge_loads import BridgeSettings
from jaxcal.loads.effects import Actions, LoadFactors
from jaxcal.loads.influence import Effect
from jaxcal.loads.spans import SimpleSpan
from jaxcal.numerics.pytree import Real

ROUNDING = 1e-6
PAST_A_PIER = 1e-5
AROUND_THE_PEAK = np.arange(30, 71) / 100  # of a span
LanesOf = Callable[[NominalLoads], float]  # picks a share: that of the worst number of lanes, or that of one


class Loaded(NamedTuple):
    """Each of its numbers is an array along some stations."""

    moment: Actions
    shear: Actions
    continuity: Continuity | None = None


@dataclasses.dataclass(frozen=True)
class LoadedSpan:
    """One span, with the loads that it would have if it stood alone."""

    start: float  # from the first bearing
    span: SimpleSpan
    moments: NominalLoads
    shears: NominalLoads

    def loads(self, effect: Effect) -> NominalLoads:
        return self.moments if effect == "moment" else self.shears

    def actions(self, effect: Effect, x: Real, settings: BridgeSettings, with_live: bool = True) -> Actions:
        """At this distance from the nearer bearing, or at each of an array."""
        return actions_at(self.span, x, self.moments, self.loads(effect), settings, with_live)


def factored(actions: Actions, factors: LoadFactors) -> np.ndarray:
    dead = actions.precast + actions.deck + actions.barrier
    return np.asarray(factors.dead * dead + factors.wearing * actions.wearing + factors.live * actions.live)


@dataclasses.dataclass(frozen=True)
class GirderLine:
    """One simple span. `ContinuousLine` has several.

    A station on a pier belongs to the span before it, and one that is `PAST_A_PIER` belongs to the span after it.
    """

    settings: BridgeSettings
    spans: list[LoadedSpan]  # those whose girders are checked
    ends_differ: bool = dataclasses.field(default=False, kw_only=True)  # as they do with damage in one place

    is_continuous = False

    @property
    def length(self) -> float:
        return self.spans[0].span.length

    @property
    def is_mirrored(self) -> bool:
        """Whether the stations of the near half stand for those of the far half too."""
        return not self.ends_differ

    @property
    def longest(self) -> LoadedSpan:
        return max(self.spans, key=lambda one: one.span.length)

    @property
    def middle(self) -> float:
        """The station at the middle of the longest span."""
        return self.longest.start + self.longest.span.middle

    @property
    def peaks(self) -> np.ndarray:
        """The station of each span's largest moment, that which governs first."""
        return np.array([self.middle])

    @property
    def piers(self) -> np.ndarray:
        return np.array([])

    def governing(self, effect: Effect) -> NominalLoads:
        return self.spans[0].loads(effect)

    # Stations.

    def _standing_for_all(self, stations: np.ndarray) -> np.ndarray:
        return stations[stations <= self.length / 2 + ROUNDING] if self.is_mirrored else stations

    def stations(self, distances: Callable[[LoadedSpan], Iterable[float]]) -> np.ndarray:
        """Those at some distances from both bearings of each span. A distance beyond its middle stands for that."""
        found = []
        for one in self.spans:
            own = np.minimum(list(distances(one)), one.span.middle)
            if self.is_continuous:  # each girder ends on the pier's centre line
                own = np.maximum(own, 0)
            from_its_start = own if one is self.spans[0] else np.maximum(own, PAST_A_PIER)
            found += [one.start + from_its_start, one.start + one.span.length - own]
        return self._standing_for_all(np.unique(np.concatenate(found).round(9)))

    def sides(self, station: float) -> list[float]:
        """The station itself; and on a pier between two girders that are checked, its far side too."""
        piers = [one.start for one in self.spans[1:] if abs(station - one.start) <= PAST_A_PIER * 1.5]
        return [piers[0], piers[0] + PAST_A_PIER] if piers else [station]

    def span_indices(self, stations: np.ndarray) -> np.ndarray:
        """The place in `spans` of each station's span."""
        return np.searchsorted([one.start for one in self.spans[1:]], stations - ROUNDING)

    def span_at(self, stations: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The start and the length of each station's span."""
        starts, lengths = np.array([(one.start, one.span.length) for one in self.spans]).T
        places = self.span_indices(stations)
        return starts[places], lengths[places]

    def along_the_span(self, stations: np.ndarray) -> np.ndarray:
        """The distance of each station from the start of its span."""
        start, _ = self.span_at(stations)
        return np.where(np.abs(stations - start) <= PAST_A_PIER * 1.5, 0, stations - start)

    def from_nearer_bearing(self, stations: np.ndarray) -> np.ndarray:
        _, length = self.span_at(stations)
        along = self.along_the_span(stations)
        return np.minimum(along, length - along)

    def beside_the_bearing(self, station: float, distance: float) -> float:
        """The station at a distance from the bearing that is nearer to this one."""
        [start], [length] = self.span_at(np.array([station]))
        return float(start + distance if station - start <= length / 2 else start + length - distance)

    # Loads.

    def loaded(self, stations: np.ndarray, in_hogging: bool = False) -> Loaded:
        [one], x = self.spans, self.from_nearer_bearing(stations)
        return Loaded(one.actions("moment", x, self.settings), one.actions("shear", x, self.settings))

    def lanes(self, effect: Effect, stations: np.ndarray, in_hogging: bool, of: LanesOf) -> np.ndarray:
        """The girder's share of the live load at each station."""
        return np.full(len(stations), of(self.governing(effect)))

    def on_one_lane(self, effect: Effect, stations: np.ndarray, in_hogging: bool, traffic: Traffic) -> np.ndarray:
        """The size of any live load's largest effect at each station."""
        [one] = self.spans
        return traffic(Envelope.of_a_simple_span(effect, one.span, self.from_nearer_bearing(stations)))

    def largest_moments(self, live: Callable[[np.ndarray], np.ndarray] | None = None) -> Actions:
        """Those where the factored moment is largest, with an entry for each span.

        `live` gives a vehicle's moments at some stations, in place of the design load's.
        """
        stations = np.array([one.start + AROUND_THE_PEAK * one.span.length for one in self.spans])
        moments = self.loaded(stations.ravel()).moment
        if live:
            moments = dataclasses.replace(moments, live=live(stations.ravel()))  # type: ignore[arg-type]
        sizes = factored(moments, code_of(self.settings).strength_factors(self.settings))
        peaks = sizes.reshape(stations.shape).argmax(axis=1) + len(AROUND_THE_PEAK) * np.arange(len(self.spans))
        return Actions(*(values[peaks] for values in vars(moments).values()))
