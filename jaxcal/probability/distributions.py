"""Distributions by mean and deviation, each a rising map from one standard normal coordinate."""

import math
from typing import Self

import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.scipy.special import ndtri

from jaxcal.bisection import bisect
from jaxcal.probability import normal
from jaxcal.pytree import Real, is_traced, pytree


@pytree
class Distribution:
    mean: Real
    std: Real

    @classmethod
    def of(cls, mean: float, std: float) -> "Self | Constant":
        return cls(mean, std) if is_traced(std) or std > 0 else Constant(mean, 0.0)

    def from_standard(self, u: Real) -> Real:
        raise NotImplementedError

    def cdf(self, x: Real) -> Real:
        """Given by the families that a calibration can condition on."""
        raise NotImplementedError

    def survival(self, x: Real) -> Real:
        raise NotImplementedError

    def tail(self, x: Real, lower: Real) -> Real:
        """The probability below x where `lower` holds, and above it elsewhere."""
        return jnp.where(lower, self.cdf(x), self.survival(x))


@pytree
class Constant(Distribution):
    def from_standard(self, u: Real) -> Real:
        return self.mean


@pytree
class Normal(Distribution):
    def from_standard(self, u: Real) -> Real:
        return self.mean + self.std * u

    def cdf(self, x: Real) -> Real:
        return normal.cdf((x - self.mean) / self.std)

    def survival(self, x: Real) -> Real:
        return normal.cdf((self.mean - x) / self.std)

    def tail(self, x: Real, lower: Real) -> Real:
        return normal.cdf(jnp.where(lower, x - self.mean, self.mean - x) / self.std)


@pytree
class Lognormal(Distribution):
    def logarithm(self) -> Normal:
        variance = jnp.log1p((self.std / self.mean) ** 2)
        return Normal(jnp.log(self.mean) - variance / 2, jnp.sqrt(variance))

    def from_standard(self, u: Real) -> Real:
        return jnp.exp(self.logarithm().from_standard(u))

    def cdf(self, x: Real) -> Real:
        return self.logarithm().cdf(_log_of_positive(x))

    def survival(self, x: Real) -> Real:
        return self.logarithm().survival(_log_of_positive(x))


@pytree
class Gumbel(Distribution):
    """Of maxima."""

    @property
    def scale(self) -> Real:
        return self.std * (math.sqrt(6) / math.pi)

    def from_standard(self, u: Real) -> Real:
        return self.mean - self.scale * (np.euler_gamma + jnp.log(-normal.log_cdf(u)))

    def _log_cdf(self, x: Real) -> Real:
        return -_bounded_exp((self.mean - x) / self.scale - np.euler_gamma)

    def cdf(self, x: Real) -> Real:
        return jnp.exp(self._log_cdf(x))

    def survival(self, x: Real) -> Real:
        return -jnp.expm1(self._log_cdf(x))


@pytree
class Weibull(Distribution):
    """Of minima, with two parameters."""

    def shape_and_scale(self) -> tuple[Real, Real]:
        spread = jnp.log1p((self.std / self.mean) ** 2)

        def excess(inverse_shape: Real) -> Real:
            return lax.lgamma(1 + 2 * inverse_shape) - 2 * lax.lgamma(1 + inverse_shape) - spread

        # 1/shape lies between 0 and 1.2 COV, whatever the COV.
        inverse_shape = bisect(excess, 0.0, 1.2 * self.std / self.mean)
        return 1 / inverse_shape, self.mean * jnp.exp(-lax.lgamma(1 + inverse_shape))

    def from_standard(self, u: Real) -> Real:
        shape, scale = self.shape_and_scale()
        return scale * jnp.exp(jnp.log(-normal.log_cdf(-u)) / shape)

    def _log_survival(self, x: Real) -> Real:
        shape, scale = self.shape_and_scale()
        return -_bounded_exp(shape * _log_of_positive(x / scale))

    def cdf(self, x: Real) -> Real:
        return -jnp.expm1(self._log_survival(x))

    def survival(self, x: Real) -> Real:
        return jnp.exp(self._log_survival(x))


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
        return jnp.where(u < 0, self.low + width * normal.cdf(u), self.high - width * normal.cdf(-u))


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
        standard = jnp.where(below < above, 1, -1) * ndtri(jnp.where(below < above, below, above))
        return jnp.clip(parent.from_standard(standard), self.low, self.high)


_GAMMA_REACH, _GAMMA_STEP = 24.0, 1 / 64


@pytree
class Gamma(Distribution):
    """JAX has no gamma quantile, so ln x(u) is a cubic spline through SciPy's."""

    spline: Real  # (4, intervals)

    @classmethod
    def of(cls, mean: float, std: float) -> "Gamma | Constant":
        from scipy import interpolate, special

        if std == 0:
            return Constant(mean, 0.0)
        shape, scale = (mean / std) ** 2, std**2 / mean
        u = np.arange(-_GAMMA_REACH, _GAMMA_REACH + _GAMMA_STEP, _GAMMA_STEP)
        tail = special.ndtr(-np.abs(u))
        x = np.where(u < 0, special.gammaincinv(shape, tail), special.gammainccinv(shape, tail))
        near_zero = (special.log_ndtr(u) + special.gammaln(shape + 1)) / shape  # where x underflows
        log_x = np.where(x > 1e-100, np.log(np.maximum(x, 1e-100)), near_zero)
        return cls(mean, std, interpolate.CubicSpline(u, log_x + math.log(scale)).c)

    def from_standard(self, u: Real) -> Real:
        position = jnp.clip(u, -_GAMMA_REACH, _GAMMA_REACH - _GAMMA_STEP) + _GAMMA_REACH
        interval = jnp.floor(position / _GAMMA_STEP)
        cubic = jnp.asarray(self.spline)[:, interval.astype(jnp.int32)]
        return jnp.exp(jnp.polyval(cubic, position - interval * _GAMMA_STEP))


# These have a distribution function, and are differentiable in mean and deviation. A girder's variables take them.
CALIBRATION_FAMILIES: dict[str, type[Distribution]] = {
    "normal": Normal,
    "lognormal": Lognormal,
    "gumbel": Gumbel,
    "weibull": Weibull,
}


def _log_of_positive(x: Real) -> Real:
    return jnp.log(jnp.maximum(x, 1e-30))


def _bounded_exp(x: Real) -> Real:
    return jnp.exp(jnp.minimum(x, 80.0))  # an overflow would make the gradient NaN
