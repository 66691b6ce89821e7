"""Finding the worst station of a check, where that lies between the stations that were tried.

A ratio can peak at a corner or at a step, such as where a girder starts to hog. No fixed stations meet all of those.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

_MOST_PEAKS = 4  # of one curve
_NEAR_THE_WORST = 0.08  # a peak that is lower than the worst by a greater share is left alone
_FLAT = 1e-3  # a peak is flat if its neighbours are both within this share of it
_SMALLEST_SCALE = 0.2  # those shares are of no less than this
_PARTS = 8  # of the gap on each side of a peak
_ROUNDS = 3
_BESIDE = 1e-3  # in inches. It shows at once whether a peak lies on the very station

Curves = Sequence[np.ndarray]  # each along some stations. Higher is worse, and −∞ is where no check is made


class _Peak(NamedTuple):
    curve: int
    x: np.ndarray  # the station before it, its own, and the one after it
    values: np.ndarray

    @classmethod
    def at(cls, curve: int, x: np.ndarray, values: np.ndarray, index: int) -> "_Peak":
        around = np.clip([index - 1, index, index + 1], 0, len(x) - 1)
        return cls(curve, x[around], values[around])

    @property
    def is_flat(self) -> bool:
        return bool(self.values[1] - self.values.min() <= _FLAT * _scale(self.values[1]))

    @property
    def trials(self) -> np.ndarray:
        before, own, after = self.x
        evenly = [*np.linspace(before, own, _PARTS + 1), *np.linspace(own, after, _PARTS + 1)]
        beside = np.clip([own - _BESIDE, own + _BESIDE], before, after)
        return np.unique(np.round([*evenly, *beside], 9))


def _scale(value: float) -> float:
    return max(abs(value), _SMALLEST_SCALE)


def _peaks(curve: int, x: np.ndarray, values: np.ndarray) -> list[_Peak]:
    """Those that could turn out to be the worst. Even a flat top can hide a hump on each side, as at midspan."""
    worst = values.max()
    if not np.isfinite(worst):
        return []
    padded = np.pad(values, 1, constant_values=-np.inf)
    is_a_peak = (values >= padded[:-2]) & (values >= padded[2:])
    is_near = values >= worst - _NEAR_THE_WORST * _scale(worst)
    peaks = [_Peak.at(curve, x, values, index) for index in np.flatnonzero(is_a_peak & is_near).tolist()]
    pointed = [peak for peak in peaks if not peak.is_flat or peak.x[1] == x[values.argmax()]]
    return sorted(pointed, key=lambda peak: -peak.values[1])[:_MOST_PEAKS]


def worse_stations(x: np.ndarray, curves: Curves, curves_at: Callable[[np.ndarray], Curves]) -> np.ndarray:
    """The stations between those of `x`, which rise, where some curve is worse than it is at both neighbours."""
    open_peaks = [peak for curve, values in enumerate(curves) for peak in _peaks(curve, x, values)]
    settled: list[_Peak] = []
    for _ in range(_ROUNDS):
        if not open_peaks:
            break
        stations = np.unique(np.concatenate([peak.trials for peak in open_peaks]))
        found, earlier, open_peaks = curves_at(stations), open_peaks, []
        for peak in earlier:
            trials = peak.trials
            values = found[peak.curve][np.searchsorted(stations, trials)]
            moved = _Peak.at(peak.curve, trials, values, int(values.argmax()))
            least_gain = _FLAT * _scale(peak.values[1]) if peak.is_flat else 1e-9
            if not moved.values[1] > peak.values[1] + least_gain:
                settled.append(peak)
            elif np.isfinite(moved.values[1]) and not moved.is_flat:
                open_peaks.append(moved)
            else:
                settled.append(moved)
    return np.setdiff1d([peak.x[1] for peak in (*settled, *open_peaks)], x)
