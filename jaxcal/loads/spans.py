"""A span, which owns its influence lines. Nothing else needs to know how the girder is supported."""

import itertools
from collections.abc import Sequence

import numpy as np

from jaxcal.loads.influence import Effect, InfluenceLine
from jaxcal.numerics.pytree import Real, pytree


@pytree
class SimpleSpan:
    """Simply supported, and alike at both ends. A station is measured from the first bearing, in inches."""

    length: float  # between the bearings
    end_length: float = 0.0  # of the girder, past each bearing

    @property
    def middle(self) -> float:
        return self.length / 2

    def mirrored(self, station: Real) -> Real:
        """The station of the near half that has the same effects."""
        return np.maximum(np.minimum(station, self.length - station), 0)

    def line(self, effect: Effect, station: Real) -> InfluenceLine:
        """A station past the bearing has the bearing's."""
        return InfluenceLine(effect, self.length, np.maximum(station, 0))

    def governing_line(self, effect: Effect) -> InfluenceLine:
        """That of the moment at midspan, or of the shear at the support."""
        return self.line(effect, self.middle if effect == "moment" else 0.0)

    def under_uniform_load(self, effect: Effect, station: Real) -> Real:
        """The effect of a unit load along the whole span."""
        return station * (self.length - station) / 2 if effect == "moment" else self.middle - station

    def under_point_loads(self, effect: Effect, station: Real, loads: Sequence[tuple[float, float]]) -> Real:
        """The effect of loads that stay in place, each a position and a weight.

        The near half stands for both, so it takes the greater of the effects here and at the mirrored station.
        """

        def of_one(position: float, weight: float) -> Real:
            reaction = weight * (self.length - position) / self.length
            if effect == "shear":
                return reaction - weight * (position < station)
            return reaction * station - weight * np.maximum(station - position, 0)

        as_given = sum(of_one(position, weight) for position, weight in loads)
        mirrored = sum(of_one(self.length - position, weight) for position, weight in loads)
        return np.maximum(as_given, mirrored)

    def heaviest_axles(self, weights: Sequence[float], spacings: Sequence[float]) -> tuple[float, float]:
        """The most weight that a vehicle can have on the span, and the distance from its first axle to its last."""
        groups = self._axle_groups(spacings)
        return max((sum(weights[group]), sum(spacings[group.start : group.stop - 1])) for group in groups)

    def _axle_groups(self, spacings: Sequence[float]) -> list[slice]:
        """Each run of a vehicle's axles that fits on the span."""
        runs = itertools.combinations_with_replacement(range(len(spacings) + 1), 2)
        return [slice(first, last + 1) for first, last in runs if sum(spacings[first:last]) <= self.length]

    def at_release(self, effect: Effect, station: Real) -> Real:
        """The same while the girder rests on its ends, as it does when the prestress is transferred."""
        return SimpleSpan(self.length + 2 * self.end_length).under_uniform_load(effect, station + self.end_length)

    def station_of_largest_moment(self, weights: Sequence[float], spacings: Sequence[float]) -> float:
        """Under a vehicle, in the near half. Midspan then lies halfway between an axle and the resultant."""
        offsets = np.concatenate([[0.0], np.cumsum(spacings)])
        shifts = []
        for on_span in self._axle_groups(spacings):
            resultant = np.average(offsets[on_span], weights=weights[on_span])
            shifts.append(np.abs(offsets[on_span] - resultant) / 2)
        stations = self.middle - np.unique(np.concatenate(shifts))
        moments = self.line("moment", stations).worst_axle_effect(weights, spacings)
        return float(stations[np.argmax(moments)])
