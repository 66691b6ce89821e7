"""The width of an outline at any height."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike


def widths_at(points: Sequence[tuple[float, float]], heights: ArrayLike) -> np.ndarray:
    """Each point is a height and the width there, from the bottom up. Above and below them, there is no width."""
    heights = np.asarray(heights, float)
    if not points:
        return np.zeros_like(heights)
    known_heights, widths = np.array(points).T
    return np.interp(heights, known_heights, widths, left=0, right=0)
