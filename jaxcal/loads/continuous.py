"""A beam of one stiffness that is continuous over its piers, and the largest effects that traffic has on it.

A station is given by the index of its span and by its distance from that span's start. Lengths are in inches.
"""

import dataclasses
import functools
import math
from collections.abc import Sequence

import numpy as np

from jaxcal.loads.influence import Effect, Vehicle

_NODES_IN_A_SPAN = 200  # at least. An effect is then within about 0.01 % of the exact one
_ROUNDING = 1e-7


@dataclasses.dataclass(frozen=True)
class AdverseLines:
    """Influence lines that are positive where a load makes the effect worse, with a row for each station.

    A row's station is one of its nodes, so the line's corner or jump is met exactly. A design load leaves off whatever
    would relieve the effect, but a vehicle that `is_whole` keeps all its axles.
    """

    signed: np.ndarray
    step: float  # between the nodes
    area: np.ndarray  # the effect of a unit load that is spread over all that is positive
    span_of_node: np.ndarray

    @functools.cached_property
    def ordinates(self) -> np.ndarray:
        """Without the parts that relieve."""
        return np.maximum(self.signed, 0)

    def peaks(self) -> tuple[np.ndarray, np.ndarray]:
        """The greatest ordinate, and the greatest in any other span."""
        highest = self.ordinates.argmax(axis=1)[:, None]
        elsewhere = self.span_of_node != np.take_along_axis(self.span_of_node, highest, axis=1)
        return self.ordinates.max(axis=1), (self.ordinates * elsewhere).max(axis=1)

    def _both_ways(self, is_whole: bool) -> tuple[np.ndarray, np.ndarray]:
        ordinates = self.signed if is_whole else self.ordinates
        return ordinates, ordinates[:, ::-1]

    def _offsets(self, spacings: Sequence[float]) -> np.ndarray:
        """Of the axles from the first, in steps."""
        return np.round(np.cumsum([0.0, *spacings]) / self.step, 9)

    def worst_axle_effect(
        self, weights: Sequence[float], spacings: Sequence[float], is_whole: bool = False
    ) -> np.ndarray:
        """In either direction. Each axle is put on the nodes in turn."""
        offsets = self._offsets(spacings)
        reach = math.ceil(offsets[-1]) + 1
        shifts = np.unique(np.round(-offsets % 1, 6) % 1)
        lines = self._both_ways(is_whole)
        placed = (_moving(line, weights, offsets + shift, reach) for line in lines for shift in shifts)
        return np.max([effects.max(axis=1) for effects in placed], axis=0)

    def worst_of_two(
        self, front: Vehicle, rear: Vehicle, least_gap: float, most_gap: float = math.inf, is_whole: bool = False
    ) -> np.ndarray:
        """Two groups of axles that face one way, with the worst gap between them."""
        from scipy.ndimage import maximum_filter1d

        front_offsets, rear_offsets = self._offsets(front[1]), self._offsets(rear[1])
        reach = math.ceil(max(front_offsets[-1], rear_offsets[-1])) + 1
        nearest = math.ceil(front_offsets[-1] + least_gap / self.step - _ROUNDING)
        furthest = min(front_offsets[-1] + most_gap / self.step, nearest + self.ordinates.shape[1] + reach)
        choices = max(math.floor(furthest + _ROUNDING) - nearest + 1, 1)
        found = []
        for line in self._both_ways(is_whole):
            of_front = _moving(line, front[0], front_offsets, reach)
            of_rear = np.pad(_moving(line, rear[0], rear_offsets, reach), ((0, 0), (0, nearest)))
            best_rear = maximum_filter1d(of_rear, choices, axis=1, mode="constant", origin=-(choices // 2))
            found.append((of_front + best_rear[:, nearest:]).max(axis=1))
        return np.max(found, axis=0)


def _moving(ordinates: np.ndarray, weights: Sequence[float], offsets: np.ndarray, reach: int) -> np.ndarray:
    """The effect of axles as they cross, from `reach` nodes before the beam. Between nodes a line is straight."""
    places = ordinates.shape[1] + reach
    padded = np.pad(ordinates, ((0, 0), (reach, reach + 2)))
    effects = np.zeros((len(ordinates), places))
    for weight, offset in zip(weights, offsets.tolist(), strict=True):
        node = math.floor(offset + _ROUNDING)
        beyond = offset - node
        effects += weight * (1 - beyond) * padded[:, node : node + places]
        if beyond > _ROUNDING:
            effects += weight * beyond * padded[:, node + 1 : node + 1 + places]
    return effects


@dataclasses.dataclass(frozen=True)
class ContinuousBeam:
    """Sagging is positive, and so is the shear at a span's start under a load on that span."""

    lengths: tuple[float, ...]

    @functools.cached_property
    def supports(self) -> np.ndarray:
        """From the first bearing."""
        return np.cumsum([0.0, *self.lengths])

    @functools.cached_property
    def _support_moments(self) -> np.ndarray:
        """From Clapeyron's three-moment equation: the moment at each support, for a unit load term at each."""
        lengths = np.array(self.lengths)
        inner = lengths[1:-1]
        equations = np.diag(2 * (lengths[:-1] + lengths[1:])) + np.diag(inner, 1) + np.diag(inner, -1)
        return np.pad(-np.linalg.inv(equations), 1)

    def _from_load_terms(self, effect: Effect, span: int, x: np.ndarray) -> np.ndarray:
        """What continuity adds to the effect at each station, for a unit load term at each support."""
        at_start, at_end = self._support_moments[span : span + 2]
        share = x[:, None] / self.lengths[span]
        if effect == "moment":
            return (1 - share) * at_start + share * at_end
        return np.ones_like(share) * (at_end - at_start) / self.lengths[span]

    def under_uniform_load(self, effect: Effect, span: int, x: np.ndarray) -> np.ndarray:
        """The effect of a unit load along all the spans."""
        length, cubes = self.lengths[span], np.array(self.lengths) ** 3 / 4
        load_terms = np.append(cubes, 0) + np.append(0, cubes)
        if_simple = x * (length - x) / 2 if effect == "moment" else length / 2 - x
        return if_simple + self._from_load_terms(effect, span, x) @ load_terms

    @property
    def _step(self) -> float:
        """Between the nodes of a line. Whole feet are whole steps."""
        return 12 / math.ceil(12 * _NODES_IN_A_SPAN / min(self.lengths))

    def _nodes_from(self, stations: np.ndarray) -> np.ndarray:
        """For each station, the distances from it of nodes that cover the whole beam."""
        before = np.ceil(stations[:, None] / self._step)
        return self._step * (np.arange(math.ceil(self.supports[-1] / self._step) + 2) - before)

    def _of_continuity(self, weights: np.ndarray, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What continuity adds for a unit load at each position, given `_from_load_terms`; and each one's span."""
        positions = np.clip(positions, 0, self.supports[-1])
        loaded = np.minimum(np.searchsorted(self.supports, positions, side="right"), len(self.lengths)) - 1
        L = np.array(self.lengths)[loaded]
        a = positions - self.supports[loaded]
        at_start = np.take_along_axis(weights, loaded, 1)
        at_end = np.take_along_axis(weights, loaded + 1, 1)
        return a * (L - a) / L * (at_start * (2 * L - a) + at_end * (L + a)), loaded

    def lines(self, effect: Effect, span: int, x: np.ndarray, signs: np.ndarray) -> AdverseLines:
        """For the effect of this sign at each station."""
        length, start = self.lengths[span], self.supports[span]
        own, sign = x[:, None], signs[:, None]
        from_station = self._nodes_from(start + x)
        weights = self._from_load_terms(effect, span, x)
        of_continuity, loaded = self._of_continuity(weights, start + own + from_station)

        in_own_span = np.clip(own + from_station, 0, length)
        if effect == "moment":
            if_simple = np.minimum(in_own_span, own) * (length - np.maximum(in_own_span, own)) / length
        else:  # a load on the station counts on the side where it is worse
            is_beyond = np.where(sign > 0, from_station >= 0, from_station > 0)
            if_simple = is_beyond - in_own_span / length
        ordinates = sign * (if_simple + of_continuity)

        area = self._step * np.maximum(ordinates, 0).sum(axis=1)
        if effect == "shear":  # the line jumps by 1 at the station, so half of that node's strip is lower
            area -= self._step / 2 * np.clip(ordinates[from_station == 0], 0, 1)
        return AdverseLines(ordinates, self._step, area, loaded)

    def lifting_lines(self) -> AdverseLines:
        """For the pull on each support, which is its reaction with the sign turned."""
        shears = [self._from_load_terms("shear", span, np.zeros(1))[0] for span in range(len(self.lengths))]
        weights = np.diff(shears, axis=0, prepend=0, append=0)
        positions = self.supports[:, None] + self._nodes_from(self.supports)
        of_continuity, loaded = self._of_continuity(weights, positions)
        shares = zip(positions, np.eye(len(self.supports)), strict=True)
        if_simple = np.array([np.interp(own, self.supports, share, left=0, right=0) for own, share in shares])
        ordinates = -(if_simple + of_continuity)
        return AdverseLines(ordinates, self._step, self._step * np.maximum(ordinates, 0).sum(axis=1), loaded)

    def reactions(self) -> np.ndarray:
        """At each support, under a unit load along all the spans."""
        ends = [self.under_uniform_load("shear", k, np.array([0, length])) for k, length in enumerate(self.lengths)]
        at_start, at_end = np.transpose(ends)
        return np.append(at_start, 0) - np.append(0, at_end)
