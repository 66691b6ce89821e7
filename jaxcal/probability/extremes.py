"""Distributions of largest values, and one moved along its axis."""

import math

import numpy as np

from jaxcal.numerics.arrays import xp
from jaxcal.numerics.bisection import bisect_on_host
from jaxcal.numerics.pytree import Real, pytree, static
from jaxcal.probability import normal
from jaxcal.probability.distributions import Distribution

_GRID = np.linspace(-12, 12, 1537)


@pytree
class ExtremeValue(Distribution):
    """The generalised one, of maxima. Its upper tail is heavy for a shape ξ above 0, and ends for one below."""

    location: Real
    scale: Real
    shape: Real
    name: str = static(default="gev")

    @property
    def family(self) -> str:
        return self.name

    @classmethod
    def native(cls, location: float, scale: float, shape: float, name: str = "gev") -> "ExtremeValue":
        mean, std = _standard_moments(shape)
        return cls(location + scale * mean, scale * std, location, scale, shape, name)

    @classmethod
    def with_moments(cls, mean: float, std: float, shape: float) -> "ExtremeValue":
        unit_mean, unit_std = _standard_moments(shape)
        return cls.native(mean - std * unit_mean / unit_std, std / unit_std, shape)

    @classmethod
    def frechet(cls, shape: float, scale: float) -> "ExtremeValue":
        """F(x) = exp(−(x/scale)^−shape)."""
        return cls.native(scale, scale / shape, 1 / shape, "frechet")

    @classmethod
    def frechet_with_moments(cls, mean: float, std: float) -> "ExtremeValue":
        def excess(xi: Real) -> Real:
            return xp.gammaln(1 - 2 * xi) - 2 * xp.gammaln(1 - xi) - math.log1p((std / mean) ** 2)

        xi = float(bisect_on_host(excess, 0.0, 0.5 - 1e-12, 50))
        return cls.frechet(1 / xi, mean / math.gamma(1 - xi))

    def from_standard(self, u: Real) -> Real:
        return self.location + self.scale * xp.expm1(-self.shape * xp.log(-normal.log_cdf(u))) / self.shape


def _standard_moments(xi: float) -> tuple[float, float]:
    if abs(xi) < 0.02:  # the closed form cancels
        return _moments(ExtremeValue(0, 0, 0.0, 1.0, xi).from_standard(_GRID))
    mean = (math.gamma(1 - xi) - 1) / xi if xi < 1 else math.inf
    return mean, math.sqrt(math.gamma(1 - 2 * xi) - math.gamma(1 - xi) ** 2) / abs(xi) if xi < 0.5 else math.inf


def _moments(x: np.ndarray) -> tuple[float, float]:
    """From the values on `_GRID`."""
    weights = np.exp(-(_GRID**2) / 2)
    mean = np.average(x, weights=weights)
    return float(mean), math.sqrt(np.average((x - mean) ** 2, weights=weights))


@pytree
class Largest(Distribution):
    """Of independent draws: F(x)^draws."""

    base: Distribution
    draws: Real

    @property
    def family(self) -> str:
        return f"largest of a {self.base.family}"

    @classmethod
    def among(cls, base: Distribution, draws: float) -> "Largest":
        mean, std = _moments(cls(0, 0, base, draws).from_standard(_GRID))
        return cls(
            mean if math.isfinite(base.mean) else math.inf, std if base.std < math.inf else math.inf, base, draws
        )

    def from_standard(self, u: Real) -> Real:
        return self.base.from_standard(normal.from_log_cdf(normal.log_cdf(u) / self.draws))


@pytree
class Shifted(Distribution):
    base: Distribution
    low: Real

    @property
    def family(self) -> str:
        return f"shifted {self.base.family}"

    @classmethod
    def by(cls, base: Distribution, low: float | None) -> Distribution:
        return base if low is None else cls(base.mean + low, base.std, base, low)

    def taken_as_exact(self) -> Distribution:
        return Shifted.by(self.base.taken_as_exact(), self.low)

    def from_standard(self, u: Real) -> Real:
        return self.low + self.base.from_standard(u)
