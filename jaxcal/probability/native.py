"""Distributions by their own parameters, from SciPy, or fitted to data."""

import dataclasses
import functools
import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from jaxcal.errors import InputError
from jaxcal.probability import predictive
from jaxcal.probability.distributions import Distribution, Exponential, Gumbel, Lognormal, Normal, Uniform, Weibull
from jaxcal.probability.extremes import ExtremeValue, Shifted
from jaxcal.probability.openturns import NOT_CONTINUOUS, AsScipy, is_openturns
from jaxcal.probability.tabulated import gamma, tabulated

_LEAST_DATA = 5
_POSITIVE = ("scale", "rate", "log_std", "alpha", "beta", "dof")


def _lognormal(log_mean: float, log_std: float) -> Distribution:
    mean = math.exp(log_mean + log_std**2 / 2)
    return Lognormal(mean, mean * math.sqrt(math.expm1(log_std**2)))


def _weibull(shape: float, scale: float) -> Distribution:
    mean = scale * math.gamma(1 + 1 / shape)
    return Weibull(mean, mean * math.sqrt(math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape))))


def _gumbel(location: float, scale: float) -> Distribution:
    return Gumbel(location + np.euler_gamma * scale, scale * math.pi / math.sqrt(6))


def _gev(shape: float, location: float, scale: float) -> Distribution:
    return ExtremeValue.native(location, scale, shape) if shape else _gumbel(location, scale)


def beta(alpha: float, beta: float, low: float = 0.0, high: float = 1.0) -> Distribution:
    from scipy import stats

    return tabulated(stats.beta(alpha, beta, low, high - low), "beta")


def student_t(dof: float, location: float = 0.0, scale: float = 1.0) -> Distribution:
    from scipy import stats

    return tabulated(stats.t(dof, location, scale), "student_t")


# Each family's sets of parameters, and what builds it from them.
NATIVE: dict[str, dict[tuple[str, ...], Callable[..., Distribution]]] = {
    "normal": {("location", "scale"): lambda location, scale: Normal(location, scale)},
    "lognormal": {("log_mean", "log_std"): _lognormal},
    "gumbel": {("location", "scale"): _gumbel},
    "weibull": {("shape", "scale"): _weibull},
    "gamma": {
        ("shape", "scale"): lambda shape, scale: gamma(shape * scale, math.sqrt(shape) * scale),
        ("shape", "rate"): lambda shape, rate: gamma(shape / rate, math.sqrt(shape) / rate),
    },
    "exponential": {
        ("rate",): lambda rate: Exponential(1 / rate, 1 / rate),
        ("scale",): lambda scale: Exponential(scale, scale),
    },
    "frechet": {("shape", "scale"): ExtremeValue.frechet},
    "gev": {("shape", "location", "scale"): _gev},
    "beta": {("alpha", "beta"): beta},
    "student_t": {("dof", "location", "scale"): student_t, ("dof",): student_t},
}
PARAMETERS = tuple(dict.fromkeys(name for sets in NATIVE.values() for names in sets for name in names))


def from_parameters(family: str, given: Mapping[str, float], **ends: float) -> Distribution:
    sets = NATIVE.get(family, {})
    build = next((build for names, build in sets.items() if set(names) == given.keys()), None)
    if build is None:
        wanted = "; or ".join(" and ".join(names) for names in sets) or "none but low and high"
        raise InputError(f"the parameters of the {family} distribution are {wanted}, and not {' and '.join(given)}")
    for name, value in given.items():
        if not math.isfinite(value) or (value <= 0 and (name in _POSITIVE or (name == "shape" and family != "gev"))):
            raise InputError(f"{name} must be a positive number")
    try:
        return build(**given, **ends)
    except OverflowError:
        raise InputError(f"these parameters put the mean of the {family} distribution out of range") from None


def is_scipys(value: object) -> bool:
    """Whether it is a distribution of SciPy's, or one that can be read as such."""
    return not isinstance(value, Mapping) and (hasattr(value, "ppf") or hasattr(value, "icdf") or is_openturns(value))


def from_scipy(frozen: Any) -> Distribution:
    """One that jaxcal has in closed form becomes that."""
    if is_openturns(frozen):
        frozen = AsScipy(frozen)
        return _closed_or_tabulated(frozen, frozen.name)
    if hasattr(frozen, "freeze"):
        if getattr(frozen, "shapes", None):
            raise InputError(f"give this SciPy distribution its parameters, as in {frozen.name}({frozen.shapes})")
        frozen = frozen.freeze()
    kind = getattr(frozen, "dist", frozen)
    if hasattr(kind, "pmf") and (hasattr(frozen, "dist") or "Discrete" in str(type(frozen).__mro__)):
        raise InputError(NOT_CONTINUOUS)
    if np.ndim(frozen.support()[0]):
        raise InputError("a SciPy distribution must have one value of each parameter")
    name = (
        "histogram" if type(kind).__name__ == "rv_histogram" else getattr(kind, "name", type(frozen).__name__).lower()
    )
    if not type(kind).__module__.startswith("scipy.") or kind is frozen or np.isnan(frozen.support()[0]):
        return tabulated(frozen, name)
    return _closed_or_tabulated(frozen, name)


def _closed_or_tabulated(frozen: Any, name: str) -> Distribution:
    """`name` is SciPy's."""
    mean, std, (low, high) = float(frozen.mean()), float(frozen.std()), map(float, frozen.support())
    if name in ("lognorm", "weibull_min"):
        return Shifted.by((Lognormal if name == "lognorm" else Weibull)(mean - low, std), low or None)
    if name == "uniform":
        return Uniform.between(low, high)
    by_moments = {"norm": Normal, "gumbel_r": Gumbel, "expon": Exponential}.get(name)
    return by_moments(mean, std) if by_moments else tabulated(frozen, name)


@dataclasses.dataclass(frozen=True)
class Fitted:
    frozen: Any
    values: int
    agreement: float  # Kolmogorov and Smirnov's p. It flatters a fit, because the same data gave the parameters


_SCIPY_NAMES = {
    "normal": "norm",
    "lognormal": "lognorm",
    "gumbel": "gumbel_r",
    "weibull": "weibull_min",
    "gamma": "gamma",
    "exponential": "expon",
    "frechet": "invweibull",
    "gev": "genextreme",
    "beta": "beta",
    "student_t": "t",
}


@functools.lru_cache(maxsize=32)
def fitted(family: str, data: tuple[float, ...], low: float | None, high: float | None) -> Fitted:
    """By maximum likelihood, with the ends held."""
    from scipy import stats

    if family not in _SCIPY_NAMES:
        raise InputError(f"data can be fitted by {', '.join(_SCIPY_NAMES)}")
    least = predictive.FEWEST_VALUES if family in predictive.FAMILIES else _LEAST_DATA
    if len(data) < least or not np.isfinite(data).all() or not np.ptp(data):
        raise InputError(f"data: needs at least {least} finite values, not all alike")
    kind, held, start = getattr(stats, _SCIPY_NAMES[family]), dict[str, float](), tuple[float, ...]()
    if family not in ("normal", "gumbel", "gev", "student_t"):
        low, high = low or 0.0, (1.0 if high is None else high) if family == "beta" else math.inf
        if not (low < min(data) and max(data) < high):
            raise InputError(f"data: every value must lie above {low:g}" + f" and below {high:g}" * (high < math.inf))
        held = {"floc": low} | ({"fscale": high - low} if family == "beta" else {})
    elif family in ("gev", "student_t"):  # SciPy's own start is for data near 0 and 1
        start, held = (0.01 if family == "gev" else 5.0,), {"loc": float(np.median(data)), "scale": float(np.std(data))}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            frozen = kind(*kind.fit(data, *start, **held))
        except (RuntimeError, ValueError) as error:
            raise InputError(f"data: the {family} distribution cannot be fitted: {error}") from None
        return Fitted(frozen, len(data), float(stats.kstest(data, frozen.cdf).pvalue))
