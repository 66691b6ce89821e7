"""A line of girders from the first bearing to the last: its stations, and the loads at them, in kip and inch."""

import dataclasses
import functools
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from jaxcal.bridges.model.loading import NominalLoads, actions_at
from jaxcal.bridges.model.parts import Continuity
from jaxcal.inputs.bridge_loads import BridgeSettings
from jaxcal.loads.effects import Actions
from jaxcal.loads.influence import Effect
from jaxcal.loads.spans import SimpleSpan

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

    def actions(self, effect: Effect, x: float, settings: BridgeSettings, with_live: bool = True) -> Actions:
        """At this distance from the nearer bearing."""
        return actions_at(self.span, x, self.moments, self.loads(effect), settings, with_live)


@dataclasses.dataclass(frozen=True)
class GirderLine:
    """One simple span. It is alike at both ends, so its near half stands for all. `ContinuousLine` has several."""

    settings: BridgeSettings
    spans: list[LoadedSpan]  # those whose girders are checked

    is_continuous = False

    @property
    def length(self) -> float:
        return self.spans[0].span.length

    @property
    def is_mirrored(self) -> bool:
        """Whether the stations of the near half stand for those of the far half too."""
        return True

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

    def stations(self, distances: Callable[[LoadedSpan], Iterable[float]]) -> np.ndarray:
        """Those at some distances from a span's bearings. A distance beyond the span's middle stands for that."""
        [one] = self.spans
        return np.unique(np.minimum(list(distances(one)), one.span.middle))

    def span_at(self, stations: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The start and the length of each station's span."""
        return np.zeros(len(stations)), np.full(len(stations), self.length)

    def from_nearer_bearing(self, stations: np.ndarray) -> np.ndarray:
        start, length = self.span_at(stations)
        return np.minimum(stations - start, length - (stations - start))

    def beside_the_bearing(self, station: float, distance: float) -> float:
        """The station at a distance from the bearing that is nearer to this one."""
        [start], [length] = self.span_at(np.array([station]))
        return float(start + distance if station - start <= length / 2 else start + length - distance)

    @functools.cached_property
    def _known(self) -> dict[float, list[float]]:
        return {}

    def _loads_at(self, x: float) -> list[float]:
        """The fields of the moments there, and then those of the shears."""
        if x not in self._known:
            [one] = self.spans
            moment, shear = one.actions("moment", x, self.settings), one.actions("shear", x, self.settings)
            self._known[x] = [*vars(moment).values(), *vars(shear).values()]
        return self._known[x]

    def loaded(self, stations: np.ndarray, in_hogging: bool = False) -> Loaded:
        distinct, inverse = np.unique(self.from_nearer_bearing(stations), return_inverse=True)
        table = np.array([self._loads_at(x) for x in distinct.tolist()])[inverse]
        moments, shears = np.split(table.T, 2)
        return Loaded(Actions(*moments), Actions(*shears))

    def lanes(self, effect: Effect, stations: np.ndarray, in_hogging: bool, of: LanesOf) -> np.ndarray:
        """The girder's share of the live load at each station."""
        return np.full(len(stations), of(self.governing(effect)))
