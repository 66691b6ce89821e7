"""A random variable as an engineer states it: a family, its statistics, and the value that a code uses."""

import dataclasses
import math
from statistics import NormalDist
from typing import Any

import jax
import jax.numpy as jnp

from jaxcal.errors import InputError
from jaxcal.probability import distributions as families
from jaxcal.probability.distributions import Constant, Distribution
from jaxcal.pytree import Real, is_traced

_BY_MOMENTS: dict[str, Any] = {
    **families.CALIBRATION_FAMILIES,
    "gamma": families.Gamma,
    "exponential": families.Exponential,
}
FAMILIES = (*_BY_MOMENTS, "uniform", "truncated_normal", "constant")


def _require(holds: Any, message: str) -> None:
    """A value that JAX is tracing is not known yet, and cannot be checked."""
    if not is_traced(holds) and not holds:
        raise InputError(message)


@dataclasses.dataclass(frozen=True)
class Variable:
    """A random variable of a [`Check`][jaxcal.Check], in any unit that the check's formulas agree on.

    Give `mean`, or `nominal` and `bias`; and give `std` or `cov`. The numbers can be values that JAX is
    tracing, except for a `gamma` or a `truncated_normal`.

    Attributes:
        distribution: `normal`, `lognormal`, `gumbel` (of maxima), `weibull` (of minima), `gamma`, `exponential`,
            `uniform`, `truncated_normal` or `constant`.
        mean: In the variable's unit. For a variable load, this is of its maximum over the reference period.
        std: The standard deviation, in the variable's unit.
        cov: The standard deviation over the mean.
        nominal: The value that the design rule uses, in the variable's unit. By default it is the mean.
        bias: The mean over the nominal value.
        fractile: In place of `nominal`: the probability of a value below it, such as 0.05 for a strength.
        low: The lower end of a `uniform` or a `truncated_normal`, in the variable's unit.
        high: The upper end.
        point_in_time: For a variable load, its value at an arbitrary time. Turkstra's rule takes this while
            another load is at its maximum.
    """

    distribution: str
    _: dataclasses.KW_ONLY
    mean: Real | None = None
    std: Real | None = None
    cov: Real | None = None
    nominal: Real | None = None
    bias: Real | None = None
    fractile: float | None = None
    low: Real | None = None
    high: Real | None = None
    point_in_time: "Variable | None" = None


def _moments(variable: Variable) -> tuple[Real, Real]:
    name, std, cov = variable.distribution, variable.std, variable.cov
    by_bias = variable.nominal is not None and variable.bias is not None
    if (variable.mean is not None) == by_bias or (variable.bias is not None and not by_bias):
        raise InputError("give either mean, or nominal and bias")
    mean: Real = variable.nominal * variable.bias if variable.nominal is not None and by_bias else variable.mean
    if std is not None and cov is not None:
        raise InputError("give either std or cov, not both")
    if cov is not None:
        _require((cov == 0) | (mean != 0), "a cov means nothing with a mean of 0; give std")
        std = abs(mean) * cov
    if std is None:
        _require(name in ("constant", "exponential"), "give std or cov")
        _require(name == "constant" or mean > 0, "the exponential distribution needs a positive mean")
        std = mean if name == "exponential" else 0.0
    _require((abs(mean) < math.inf) & (std < math.inf), "its mean and scatter must be finite numbers")
    _require(std >= 0, "its scatter must not be negative")
    _require(name != "constant" or std == 0, "a constant has no std or cov")
    if name in ("lognormal", "weibull", "gamma"):
        _require((mean > 0) | (std == 0), f"the {name} distribution needs a positive mean")
    return mean, std


def distribution_of(variable: Variable) -> Distribution:
    name = variable.distribution
    _require(name in FAMILIES, f"'{name}' is not one of {', '.join(FAMILIES)}")
    if name in ("gamma", "truncated_normal") and any(map(is_traced, vars(variable).values())):
        raise InputError(f"a {name} cannot be differentiated or mapped over")
    bounded = variable.low is not None or variable.high is not None
    low, high = (
        -math.inf if variable.low is None else variable.low,
        math.inf if variable.high is None else variable.high,
    )
    _require(low < high, "low must be below high")
    if name == "uniform" and bounded:
        moments = variable.mean, variable.bias, variable.std, variable.cov
        whole = variable.low is not None and variable.high is not None and all(value is None for value in moments)
        _require(whole, "give either low and high, or a mean and its scatter")
        return families.Uniform.between(low, high)
    _require(
        bounded == (name == "truncated_normal"),
        "low and high are for a uniform; and a truncated_normal needs at least one of them",
    )
    mean, std = _moments(variable)
    _require(not bounded or low - 30 * std <= mean <= high + 30 * std, "no probability lies between low and high")
    if name == "constant" or (not is_traced(std) and std == 0):
        return Constant(mean, 0.0)
    if name == "uniform":
        return families.Uniform.between(mean - math.sqrt(3) * std, mean + math.sqrt(3) * std)
    if bounded:  # finite stand-ins for open ends keep the arithmetic free of NaN
        low, high = max(low, min(mean, high) - 40 * std), min(high, max(mean, low) + 40 * std)
        return families.TruncatedNormal.between(families.Normal(mean, std), low, high)
    return _BY_MOMENTS[name].of(mean, std)


def nominal_of(variable: Variable, distribution: Distribution) -> Real:
    if variable.fractile is None:
        return distribution.mean if variable.nominal is None else variable.nominal
    _require(variable.nominal is None, "give either nominal or fractile, not both")
    _require(0 < variable.fractile < 1, "fractile must lie between 0 and 1")
    u = NormalDist().inv_cdf(variable.fractile)
    if any(map(is_traced, jax.tree.leaves(distribution))):
        return distribution.from_standard(jnp.asarray(u))
    with jax.ensure_compile_time_eval(), jax.enable_x64(True):
        return float(jax.tree.map(lambda leaf: jnp.asarray(leaf, float), distribution).from_standard(jnp.asarray(u)))
