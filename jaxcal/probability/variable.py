"""A random variable as an engineer states it: a family, its statistics, and the value that a code uses."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np

from jaxcal.errors import InputError
from jaxcal.numerics.arrays import jax
from jaxcal.numerics.pytree import Real, is_traced, tree_map
from jaxcal.probability import distributions as families
from jaxcal.probability import native, predictive
from jaxcal.probability.distributions import Constant, Distribution
from jaxcal.probability.extremes import ExtremeValue, Largest, Shifted
from jaxcal.probability.tabulated import gamma

# These take numbers that JAX is tracing.
_DIFFERENTIABLE: dict[str, Any] = {**families.CALIBRATION_FAMILIES, "exponential": families.Exponential}
_FROM_ZERO = ("lognormal", "weibull", "gamma", "frechet", "exponential")  # unless `low` moves them
FAMILIES = (*families.CALIBRATION_FAMILIES, "gamma", "exponential", "uniform", "truncated_normal", "constant")
FAMILIES += ("frechet", "gev", "beta", "student_t")


def _require(holds: Any, message: str) -> None:
    """A value that JAX is tracing is not known yet, and cannot be checked."""
    if not is_traced(holds) and not holds:
        raise InputError(message)


@dataclasses.dataclass(frozen=True)
class Variable:
    """A random variable of a [`Check`][jaxcal.Check], in any unit that the check's formulas agree on.

    Give `mean`, or `nominal` and `bias`; and give `std` or `cov`. Or give the family's
    [own parameters](inputs.md#distributions), or `data` to fit. A mean and its scatter can be values that JAX is
    tracing, for a `normal`, `lognormal`, `gumbel`, `weibull`, `exponential` or `uniform`.

    Attributes:
        distribution: `normal`, `lognormal`, `gumbel` (of maxima), `weibull` (of minima), `gamma`, `exponential`,
            `uniform`, `truncated_normal`, `constant`, `frechet`, `gev`, `beta` or `student_t`; or a frozen SciPy
            distribution, which needs no statistics.
        mean: In the variable's unit. For a variable load, this is of its maximum over the reference period.
        std: The standard deviation, in the variable's unit.
        cov: The standard deviation over the mean.
        nominal: The value that the design rule uses, in the variable's unit. By default it is the mean.
        bias: The mean over the nominal value.
        fractile: In place of `nominal`: the probability of a value below it, such as 0.05 for a strength.
        low: The lower end, in the variable's unit, of a family that has one. A family that starts at 0, such as
            the `lognormal`, is shifted to start there, with a warning. It is not truncated.
        high: The upper end of a `uniform`, a `truncated_normal` or a `beta`.
        point_in_time: For a variable load, its value at an arbitrary time. Turkstra's rule takes this while
            another load is at its maximum.
        parameters: The family's own, such as `{"shape": 12, "scale": 40}`.
        data: Measured values, to which the family is fitted. A `normal` or a `lognormal` takes their number as its
            `sample_size`. The others are fitted by maximum likelihood, and the fit is then taken as exact.
        largest_of: The variable is the largest of this many independent draws of what the rest describes.
        sample_size: For a `normal` or a `lognormal`: its mean and scatter are estimates from this many values, and
            the variable [allows for that](few-tests.md). Infinity takes them as exact.
        prior: What related tests say, to be combined with those estimates: their `mean`, their `std` or `cov`, their
            `sample_size`, and the `dof` of their scatter if that is not one less.
    """

    distribution: Any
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
    parameters: Mapping[str, float] | None = None
    data: Sequence[float] | None = None
    largest_of: float | None = None
    sample_size: float | None = None
    prior: Mapping[str, float] | None = None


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
        std = mean - (variable.low or 0) if name == "exponential" else 0.0
        _require(name == "constant" or std > 0, "the exponential distribution needs a positive mean, above any low")
    elif name == "exponential":
        _require(variable.low is None, "an exponential starts at low, or at mean - std; give one of them")
    _require((abs(mean) < math.inf) & (std < math.inf), "its mean and scatter must be finite numbers")
    _require(std >= 0, "its scatter must not be negative")
    _require(name != "constant" or std == 0, "a constant has no std or cov")
    if name in _FROM_ZERO and name != "exponential":
        low, needed = (0, "a positive mean") if variable.low is None else (variable.low, "a mean above its low")
        _require((mean > low) | (std == 0), f"the {name} distribution needs {needed}")
    return mean, std


def _ends(variable: Variable) -> tuple[Real, Real]:
    name, low, high = variable.distribution, variable.low, variable.high
    has_both = name in ("uniform", "truncated_normal", "beta")
    _require(
        (high is None or has_both) and (low is None or has_both or name in _FROM_ZERO),
        f"a {name} takes no {'low' if high is None else 'high'}; low and high are for a uniform, a beta or a "
        "truncated_normal",
    )
    _require(
        name != "truncated_normal" or low is not None or high is not None, "a truncated_normal needs low, high or both"
    )
    open_low, open_high = (0.0, 1.0) if name == "beta" else (-math.inf, math.inf)
    low, high = open_low if low is None else low, open_high if high is None else high
    _require(low < high, "low must be below high")
    return low, high


def _with_shape(name: str, mean: float, std: float, parameters: Mapping[str, float]) -> Distribution:
    """A family whose mean and scatter leave its shape open."""
    key = "shape" if name == "gev" else "dof"
    _require(parameters.keys() == {key}, f"a {name} takes its {key} beside a mean and its scatter")
    if name == "student_t":
        _require(parameters[key] > 2, "a student_t has a std only with a dof above 2; give location and scale")
        return native.student_t(parameters[key], mean, std * math.sqrt(1 - 2 / parameters[key]))
    _require(-5 < parameters[key] < 0.5, "a gev has a std only with a shape below 0.5; give location and scale")
    return ExtremeValue.with_moments(mean, std, parameters[key]) if parameters[key] else families.Gumbel(mean, std)


def _by_moments(variable: Variable, low: Real, high: Real) -> Distribution:
    name, (mean, std) = variable.distribution, _moments(variable)
    if name == "truncated_normal":
        _require(low - 30 * std <= mean <= high + 30 * std, "no probability lies between low and high")
    if name == "constant" or (not is_traced(std) and std == 0):
        return Constant(mean, 0.0)
    if name in ("gev", "student_t"):
        return _with_shape(name, mean, std, variable.parameters or {})
    if name == "uniform":
        return families.Uniform.between(mean - math.sqrt(3) * std, mean + math.sqrt(3) * std)
    if name == "truncated_normal":  # finite stand-ins for open ends keep the arithmetic free of NaN
        low, high = max(low, min(mean, high) - 40 * std), min(high, max(mean, low) + 40 * std)
        return families.TruncatedNormal.between(families.Normal(mean, std), low, high)
    if name == "beta":
        total = (mean - low) * (high - mean) / std**2 - 1
        _require(low < mean < high and total > 0, f"no beta between {low:g} and {high:g} has this mean and scatter")
        return native.beta(total * (mean - low) / (high - low), total * (high - mean) / (high - low), low, high)
    build = {"gamma": gamma, "frechet": ExtremeValue.frechet_with_moments}.get(name) or _DIFFERENTIABLE[name].of
    return build(mean, std) if variable.low is None else Shifted.by(build(mean - low, std), low)


def fit_of(variable: Variable) -> native.Fitted:
    try:
        data = tuple(map(float, np.ravel(variable.data if variable.data is not None else ())))
    except (TypeError, ValueError):
        raise InputError("data: must be a list of numbers") from None
    return native.fitted(variable.distribution, data, variable.low, variable.high)


def _one_draw(variable: Variable) -> Distribution:
    name, parameters = variable.distribution, variable.parameters
    has_moments = any(value is not None for value in (variable.mean, variable.bias, variable.std, variable.cov))
    if native.is_scipys(name):
        others = variable.low, variable.high, parameters, variable.data
        _require(not has_moments and all(v is None for v in others), "a SciPy distribution takes no further statistics")
        return native.from_scipy(name)
    _require(isinstance(name, str) and name in FAMILIES, f"'{name}' is not one of {', '.join(FAMILIES)}")
    is_plain = name in ("uniform", "constant") or (name in _DIFFERENTIABLE and variable.low is None)
    if (not is_plain or variable.largest_of) and any(map(is_traced, vars(variable).values())):
        raise InputError(
            f"a {name} cannot be differentiated or mapped over" + " in this form" * (name in _DIFFERENTIABLE)
        )
    low, high = _ends(variable)
    if variable.data is not None:
        _require(not (has_moments or parameters), "give either data or statistics, not both")
        return native.from_scipy(fit_of(variable).frozen)
    if parameters and not (has_moments and name in ("gev", "student_t")):
        _require(not has_moments, f"give either a mean and its scatter, or {' and '.join(parameters)}, not both")
        if name == "beta":
            return native.from_parameters(name, parameters, low=low, high=high)
        return Shifted.by(native.from_parameters(name, parameters), variable.low)
    if name == "uniform" and (variable.low is not None or variable.high is not None):
        whole = variable.low is not None and variable.high is not None and not has_moments
        _require(whole, "give either low and high, or a mean and its scatter")
        return families.Uniform.between(low, high)
    return _by_moments(variable, low, high)


def _sample_size(variable: Variable) -> float | None:
    """None where its statistics are taken as exact."""
    count = variable.sample_size
    if count is not None:
        predictive.require_sample_size(variable.distribution, count)
    elif variable.data is not None and variable.distribution in predictive.FAMILIES and not variable.largest_of:
        count = np.size(variable.data)
    count = None if count == math.inf else count
    _require(count or variable.prior is None, "a prior needs a sample_size, or data, of a normal or a lognormal")
    _require(
        not (count and variable.largest_of),
        "sample_size cannot be combined with largest_of, because all the draws would share one error of the estimates",
    )
    return count


def _prior(variable: Variable) -> predictive.Estimates:
    given = dict(variable.prior or {})
    _require(
        given.keys() - {"dof"} in ({"mean", "std", "sample_size"}, {"mean", "cov", "sample_size"}),
        "prior: give its mean, its std or its cov, and its sample_size",
    )
    std = given["std"] if "std" in given else abs(given["mean"]) * given["cov"]
    mean = given["mean"] - (variable.low or 0)
    return predictive.prior_of(variable.distribution, mean, std, given["sample_size"], given.get("dof"))


def _from_few_values(variable: Variable, count: float) -> Distribution:
    family, low = variable.distribution, variable.low
    fitted = _one_draw(variable)  # it refuses what is wrong with the rest
    _require(not isinstance(fitted, Constant), "sample_size needs a scatter, and this variable has none")
    if variable.data is None and variable.prior is None:
        return Shifted.by(predictive.Predictive.of_family(family, fitted.mean - (low or 0), fitted.std, count), low)
    if variable.data is None:
        estimates = predictive.Estimates.of_moments(family, fitted.mean - (low or 0), fitted.std, count)
    else:
        values = np.ravel(variable.data).astype(float) - (low or 0)
        estimates = dataclasses.replace(predictive.Estimates.of_values(family, values), count=count, dof=count - 1)
    if variable.prior is not None:
        estimates = estimates.after(_prior(variable))
    return Shifted.by(estimates.predictive(family), low)


def distribution_of(variable: Variable) -> Distribution:
    if count := _sample_size(variable):
        return _from_few_values(variable, count)
    one, draws = _one_draw(variable), variable.largest_of
    _require(draws is None or 1 <= draws <= 1e15, "largest_of must be at least 1")
    return one if draws in (None, 1) or isinstance(one, Constant) else Largest.among(one, draws or 1)


def nominal_of(variable: Variable, distribution: Distribution) -> Real:
    if variable.fractile is None:
        return distribution.mean if variable.nominal is None else variable.nominal
    _require(variable.nominal is None, "give either nominal or fractile, not both")
    _require(0 < variable.fractile < 1, "fractile must lie between 0 and 1")
    u = np.float64(NormalDist().inv_cdf(variable.fractile))
    if any(map(is_traced, vars(distribution).values())):
        return distribution.from_standard(jax.numpy.asarray(u))
    return float(tree_map(lambda leaf: np.asarray(leaf, float), distribution).from_standard(u))


def shift_warnings(name: str, variable: Variable) -> list[str]:
    """Users give `low` to cut off a tail, and a shift in its place can make Pf too small by many powers of ten."""
    warnings = [_shift_warning(name, variable)] if variable.low and variable.distribution in _FROM_ZERO else []
    if variable.point_in_time is not None:
        warnings += shift_warnings(f"{name}.point_in_time", variable.point_in_time)
    return warnings


def _shift_warning(name: str, variable: Variable) -> str:
    family, low = variable.distribution, variable.low
    mean = float(distribution_of(variable).mean)
    sentence = f"{name}: low shifts the {family} distribution to start at {low:g}"
    if family != "exponential":  # which is the same, whether it is shifted or truncated
        sentence += ", and does not truncate it"
    sentence += f". The mean of {name} is {mean:.5g}"
    if variable.parameters:
        unshifted = float(distribution_of(dataclasses.replace(variable, low=None)).mean)
        return f"{sentence}, where without low it would be {unshifted:.5g}."
    return f"{sentence}, and no value lies below {low:g}."
