"""An influence line, and the largest effect that loads have on it."""

import dataclasses
from collections.abc import Sequence
from typing import Literal

import numpy as np

Effect = Literal["moment", "shear"]
Vehicle = tuple[Sequence[float], Sequence[float]]  # axle weights, and the spacings between them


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
