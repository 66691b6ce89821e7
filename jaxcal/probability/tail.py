"""The upper tail of a long stream of values, as a line on normal probability paper, and the largest of many draws."""

import dataclasses
import functools
import math

import numpy as np
from scipy import special

# Values are counted in bins that are each 0.017 % wide, so that memory does not grow with their number.
_LOWEST, _HIGHEST, _BINS = 1e-3, 1e2, 2**16
_BINS_PER_LOG = _BINS / math.log(_HIGHEST / _LOWEST)


@dataclasses.dataclass
class Histogram:
    """Of ratios near 1."""

    counts: np.ndarray = dataclasses.field(default_factory=lambda: np.zeros(_BINS, np.int64))
    largest: float = 0.0

    def add(self, values: np.ndarray) -> None:
        bins = np.log(np.maximum(values, _LOWEST) / _LOWEST) * _BINS_PER_LOG
        np.add.at(self.counts, np.minimum(bins, _BINS - 1).astype(np.intp), 1)
        self.largest = max(self.largest, float(values.max(initial=0)))

    @property
    def overflowed(self) -> bool:
        return self.largest > _HIGHEST

    def paper(self) -> "Paper":
        filled = np.flatnonzero(self.counts)
        return Paper(_LOWEST * np.exp((filled + 0.5) / _BINS_PER_LOG), self.counts[filled])


@dataclasses.dataclass(frozen=True)
class Linear:
    """A weighted sum of the sorted values. `influence` is what one more value in each bin would do to it, times n."""

    value: float
    influence: np.ndarray
    counts: np.ndarray

    def plus(self, times: float, other: "Linear") -> "Linear":
        return Linear(self.value + times * other.value, self.influence + times * other.influence, self.counts)

    @property
    def error(self) -> float:
        """Its standard error for independent values, as that of any L-statistic (Serfling 1980, 8.2)."""
        deviations = self.influence - np.average(self.influence, weights=self.counts)
        return math.sqrt(self.counts @ deviations**2) / self.counts.sum()


@dataclasses.dataclass(frozen=True)
class Line:
    """x = μ + σ·z."""

    mu: Linear
    sigma: Linear

    def mean_of_largest(self, draws: float) -> Linear:
        return self.mu.plus(largest_normal(draws)[0], self.sigma)

    def chance_of_reaching(self, value: float, draws: float) -> float:
        z = (value - self.mu.value) / max(self.sigma.value, 1e-300)
        return -math.expm1(draws * special.log_ndtr(z))


@dataclasses.dataclass(frozen=True)
class Paper:
    """Rising values, and how often each occurred."""

    values: np.ndarray
    counts: np.ndarray

    @property
    def _above(self) -> np.ndarray:
        """The share of the values that lie above each edge of the bins."""
        return np.append(np.cumsum(self.counts[::-1])[::-1], 0) / self.counts.sum()

    @property
    def scores(self) -> np.ndarray:
        """Each value's place on the paper."""
        return _mean_scores(self._above)

    def line(self, share: float) -> Line:
        """By least squares of x on z, through that upper share of the values."""
        edges = np.minimum(self._above, share)
        mass, z = -np.diff(edges), _mean_scores(edges)
        middle = mass @ z / share
        spread = mass @ (z - middle) ** 2
        z_between = -special.ndtri(np.maximum(self._above[1:-1], 1e-300))

        def linear(level: float, slope: float) -> Linear:
            """With the weight level + slope·(z − middle) on each value of the tail."""
            steps = (self._above[1:-1] < share) * (level + slope * (z_between - middle)) * np.diff(self.values)
            return Linear(
                mass * (level + slope * (z - middle)) @ self.values, np.append(0, np.cumsum(steps)), self.counts
            )

        sigma = linear(0, 1 / spread if spread > 1e-12 * share else 0)  # equal values have no slope
        return Line(linear(1 / share, 0).plus(-middle, sigma), sigma)


def _mean_scores(above: np.ndarray) -> np.ndarray:
    """The mean of a standard normal variable between each pair of its upper tail's probabilities."""
    densities = np.exp(-(special.ndtri(above) ** 2) / 2) / math.sqrt(2 * math.pi)
    return np.diff(densities) / np.minimum(np.diff(above), -1e-300)


@functools.cache
def largest_normal(draws: float) -> tuple[float, float]:
    """The mean and the deviation of the largest of that many standard normal values, from Φ(z)^N itself."""
    z = np.linspace(-10, 12, 8801)
    weights = np.exp((draws - 1) * special.log_ndtr(z) - z**2 / 2)
    mean = np.average(z, weights=weights)
    return float(mean), math.sqrt(np.average((z - mean) ** 2, weights=weights))
