"""Influence lines of a simple span, and the largest effect that loads have on them."""

import dataclasses
import itertools
from collections.abc import Sequence
from typing import Literal

import numpy as np

Effect = Literal["moment", "shear"]


@dataclasses.dataclass(frozen=True)
class InfluenceLine:
    """Straight between its points, and zero off the span."""

    positions: tuple[float, ...]
    ordinates: tuple[float, ...]

    @property
    def peak(self) -> float:
        return max(self.ordinates)

    @property
    def area(self) -> float:
        """The effect of a unit load spread over the line."""
        return float(np.trapezoid(self.ordinates, self.positions))

    def worst_axle_effect(self, weights: Sequence[float], spacings: Sequence[float]) -> float:
        """The largest effect has an axle on the peak, with the vehicle facing one way or the other."""
        offsets = np.concatenate([[0.0], np.cumsum(spacings)])
        relative = offsets[None, :] - offsets[:, None]
        axles = self.positions[self.ordinates.index(self.peak)] + np.concatenate([relative, -relative])
        return float(np.max(np.interp(axles, self.positions, self.ordinates, left=0, right=0) @ weights))


def moment_line(span: float, station: float) -> InfluenceLine:
    return InfluenceLine((0.0, station, span), (0.0, station * (span - station) / span, 0.0))


def shear_line(span: float, station: float) -> InfluenceLine:
    """The positive part, beyond the station: loading it alone gives the shear envelope."""
    return InfluenceLine((station, span), (1 - station / span, 0.0))


def governing_line(effect: Effect, span: float) -> InfluenceLine:
    """Moment at midspan; shear at the support."""
    return moment_line(span, span / 2) if effect == "moment" else shear_line(span, 0.0)


def station_of_largest_moment(span: float, weights: Sequence[float], spacings: Sequence[float]) -> float:
    """In the near half. Midspan then lies halfway between an axle and the resultant of those on the span."""
    offsets = np.concatenate([[0.0], np.cumsum(spacings)])
    groups = (slice(first, last + 1) for first, last in itertools.combinations_with_replacement(range(len(weights)), 2))
    fitting = (group for group in groups if np.ptp(offsets[group]) <= span)
    shifts = [np.abs(offsets[group] - np.average(offsets[group], weights=weights[group])) / 2 for group in fitting]
    stations = span / 2 - np.unique(np.concatenate(shifts))
    moments = [moment_line(span, x).worst_axle_effect(weights, spacings) if x > 0 else 0 for x in stations]
    return float(stations[np.argmax(moments)])
