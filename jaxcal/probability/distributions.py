"""Distributions by mean and deviation, each a rising map from one standard normal coordinate."""

import dataclasses
import functools
import math
from typing import Self

import numpy as np

from jaxcal.numerics.arrays import in_jax, xp
from jaxcal.numerics.bisection import bisect, bisect_on_host
from jaxcal.numerics.pytree import Real, is_traced, pytree
from jaxcal.probability import normal


@pytree
class Distribution:
    mean: Real
    std: Real

    @classmethod
    def of(cls, mean: float, std: float) -> "Self | Constant":
        return cls(mean, std) if is_traced(std) or std > 0 else Constant(mean, 0.0)

    @property
    def family(self) -> str:
        return type(self).__name__.lower()

    def restated(self, mean: Real, std: Real) -> Self:
        """With another mean and deviation. It is for the families whose maps read no other statistic."""
        return dataclasses.replace(self, mean=mean, std=std)

    def taken_as_exact(self) -> "Distribution":
        """Without any allowance for the number of values behind its statistics."""
        return self

    def from_standard(self, u: Real) -> Real:
        raise NotImplementedError

    def tail(self, x: Real, lower: Real) -> Real:
        """The probability below x where `lower` holds, and above it elsewhere.

        It is given by the families that a calibration can condition on.
        """
        raise NotImplementedError

    def cdf(self, x: Real) -> Real:
        return self.tail(x, True)

    def survival(self, x: Real) -> Real:
        return self.tail(x, False)


@pytree
class Constant(Distribution):
    def from_standard(self, u: Real) -> Real:
        return self.mean


@pytree
class Normal(Distribution):
    def from_standard(self, u: Real) -> Real:
        return self.mean + self.std * u

    def tail(self, x: Real, lower: Real) -> Real:
        return normal.cdf(xp.where(lower, x - self.mean, self.mean - x) / self.std)


@pytree
class Lognormal(Distribution):
    def logarithm(self) -> Normal:
        variance = xp.log1p((self.std / self.mean) ** 2)
        return Normal(xp.log(self.mean) - variance / 2, xp.sqrt(variance))

    def from_standard(self, u: Real) -> Real:
        return xp.exp(self.logarithm().from_standard(u))

    def tail(self, x: Real, lower: Real) -> Real:
        return self.logarithm().tail(_log_of_positive(x), lower)


@pytree
class Gumbel(Distribution):
    """Of maxima."""

    @property
    def scale(self) -> Real:
        return self.std * (math.sqrt(6) / math.pi)

    def from_standard(self, u: Real) -> Real:
        return self.mean - self.scale * (np.euler_gamma + xp.log(-normal.log_cdf(u)))

    def tail(self, x: Real, lower: Real) -> Real:
        return _extreme_tail((self.mean - x) / self.scale - np.euler_gamma, lower)


def _inverse_weibull_shape(cov: Real) -> Real:
    def excess(inverse_shape: Real) -> Real:
        return xp.gammaln(1 + 2 * inverse_shape) - 2 * xp.gammaln(1 + inverse_shape) - spread

    spread = xp.log1p(cov**2)
    # 1/shape lies between 0 and 1.2 COV, whatever the COV.
    return bisect(excess, 0.0, 1.2 * cov) if in_jax(cov) else bisect_on_host(excess, 0.0, 1.2 * cov, 50)


_known_weibull_shape = functools.lru_cache(maxsize=1024)(_inverse_weibull_shape)


@pytree
class Weibull(Distribution):
    """Of minima, with two parameters."""

    def shape_and_scale(self) -> tuple[Real, Real]:
        cov = self.std / self.mean
        inverse_shape = _inverse_weibull_shape(cov) if in_jax(cov) else _known_weibull_shape(float(cov))
        return 1 / inverse_shape, self.mean * xp.exp(-xp.gammaln(1 + inverse_shape))

    def from_standard(self, u: Real) -> Real:
        shape, scale = self.shape_and_scale()
        return scale * xp.exp(xp.log(-normal.log_cdf(-u)) / shape)

    def tail(self, x: Real, lower: Real) -> Real:
        shape, scale = self.shape_and_scale()
        return _extreme_tail(shape * _log_of_positive(x / scale), xp.logical_not(lower))


@pytree
class Exponential(Distribution):
    """It starts at mean − std."""

    def from_standard(self, u: Real) -> Real:
        return (self.mean - self.std) - self.std * normal.log_cdf(-u)


@pytree
class Uniform(Distribution):
    low: Real
    high: Real

    @classmethod
    def between(cls, low: float, high: float) -> "Uniform":
        return cls((low + high) / 2, (high - low) / math.sqrt(12), low, high)

    def from_standard(self, u: Real) -> Real:
        width = self.high - self.low
        return xp.where(u < 0, self.low + width * normal.cdf(u), self.high - width * normal.cdf(-u))


@pytree
class TruncatedNormal(Distribution):
    parent: Normal
    low: Real
    high: Real

    @classmethod
    def between(cls, parent: Normal, low: float, high: float) -> "TruncatedNormal":
        from scipy.stats import truncnorm

        bounds = ((bound - parent.mean) / parent.std for bound in (low, high))
        reference = truncnorm(*bounds, parent.mean, parent.std)
        return cls(float(reference.mean()), float(reference.std()), parent, low, high)

    def from_standard(self, u: Real) -> Real:
        parent, near, far = self.parent, normal.cdf(u), normal.cdf(-u)
        # Both tails are sums of positive terms, and the smaller one is inverted, so nothing cancels.
        below = far * parent.cdf(self.low) + near * parent.cdf(self.high)
        above = far * parent.survival(self.low) + near * parent.survival(self.high)
        standard = xp.where(below < above, 1, -1) * xp.ndtri(xp.where(below < above, below, above))
        return xp.clip(parent.from_standard(standard), self.low, self.high)


# These have a distribution function, and are differentiable in mean and deviation. A girder's variables take them.
CALIBRATION_FAMILIES: dict[str, type[Distribution]] = {
    "normal": Normal,
    "lognormal": Lognormal,
    "gumbel": Gumbel,
    "weibull": Weibull,
}


@pytree
class AnyFamily(Distribution):
    """One of `CALIBRATION_FAMILIES`, chosen by numbers, so that trying another compiles nothing.

    Each is location + scale × t, or the exponential of that. t is normal, or Gumbel's variable of maxima or of minima.
    """

    location: Real
    scale: Real
    is_logarithm: Real
    side: Real  # 1 for maxima, −1 for minima, and 0 for a normal t

    @classmethod
    def like(cls, variable: Distribution) -> "AnyFamily":
        mean, std = variable.mean, variable.std
        if isinstance(variable, Weibull):
            shape, scale = variable.shape_and_scale()
            return cls(mean, std, math.log(scale), 1 / shape, 1, -1)
        if isinstance(variable, Gumbel):
            return cls(mean, std, mean - np.euler_gamma * variable.scale, variable.scale, 0, 1)
        line = variable.logarithm() if isinstance(variable, Lognormal) else variable
        return cls(mean, std, line.mean, line.std, float(line is not variable), 0)

    def from_standard(self, u: Real) -> Real:
        t = xp.where(self.side == 0, u, -self.side * xp.log(-normal.log_cdf(self.side * u)))
        y = self.location + self.scale * t
        return xp.where(self.is_logarithm > 0, xp.exp(self.is_logarithm * y), y)

    def tail(self, x: Real, lower: Real) -> Real:
        t = (xp.where(self.is_logarithm > 0, _log_of_positive(x), x) - self.location) / self.scale
        extreme = _extreme_tail(-self.side * t, lower == (self.side > 0))
        return xp.where(self.side == 0, normal.cdf(xp.where(lower, t, -t)), extreme)


# The maps of the others read more than their mean and deviation.
BY_MOMENTS = (*CALIBRATION_FAMILIES.values(), Exponential, Constant)


def _log_of_positive(x: Real) -> Real:
    return xp.log(xp.maximum(x, 1e-30))


def _extreme_tail(t: Real, short: Real) -> Real:
    """The short tail of Gumbel's variable, exp(−exp(t)), where `short` holds; and the long one elsewhere."""
    logarithm = -xp.exp(xp.minimum(t, 80.0))  # an overflow would make the gradient NaN
    return xp.where(short, xp.exp(logarithm), -xp.expm1(logarithm))
