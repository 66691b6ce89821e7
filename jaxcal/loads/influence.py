"""An influence line, and the largest effect that loads have on it."""

import dataclasses
from collections.abc import Sequence
from typing import Literal

import numpy as np

from jaxcal.numerics.pytree import Real

Effect = Literal["moment", "shear"]
Vehicle = tuple[Sequence[float], Sequence[float]]  # axle weights, and the spacings between them


@dataclasses.dataclass(frozen=True)
class InfluenceLine:
    """Of one effect on a simple span: at one station, or with an array of them, at each.

    For shear, the part before the station relieves the effect. A design load leaves that part unloaded.
    """

    effect: Effect
    length: float
    station: Real

    @property
    def peak(self) -> Real:
        """The ordinate at the station."""
        beyond = 1 - self.station / self.length
        return beyond if self.effect == "shear" else self.station * beyond

    @property
    def area(self) -> Real:
        """The effect of a unit load spread over all that does not relieve it."""
        loaded = self.length - self.station if self.effect == "shear" else self.length
        return self.peak * loaded / 2

    def worst_axle_effect(self, weights: Sequence[float], spacings: Sequence[float], is_whole: bool = False) -> Real:
        """The largest effect has an axle on the station, with the vehicle facing one way or the other.

        A vehicle that `is_whole` keeps the axles that relieve the effect.
        """
        offsets = np.concatenate([[0.0], np.cumsum(spacings)])
        relative = offsets[None, :] - offsets[:, None]
        from_station = np.concatenate([relative, -relative])
        station = np.asarray(self.station)[..., None, None]
        axles = np.clip(station + from_station, 0, self.length)
        if self.effect == "moment":
            ordinates = np.minimum(axles, station) * (1 - np.maximum(axles, station) / self.length)
        else:
            ordinates = (from_station >= 0) - axles / self.length
        counted = ordinates if is_whole else np.maximum(ordinates, 0)
        return np.max(counted @ np.asarray(weights), axis=-1)
