"""How a solved factor changes with each variable's bias and COV, by the implicit function theorem.

At the solved design d, Pf(d, θ) is the target, so dd/dθ = −(∂Pf/∂θ)/(∂Pf/∂d). One reverse pass through
each sample gives every ∂Pf/∂θ. The nominal values are held, and so are the correlations as they were given.
"""

import dataclasses
import math
from typing import Any

import jax
import numpy as np

from jaxcal.calibration.analysis import like_its_proposals
from jaxcal.calibration.check import Check
from jaxcal.calibration.rule import nominal_state
from jaxcal.calibration.solve import SolvedFactor
from jaxcal.numerics.pytree import Real
from jaxcal.probability.distributions import BY_MOMENTS
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.launched import MANY_POINTS, at_each_point
from jaxcal.reliability.sampling import Sampler, integrate, standard_error
from jaxcal.runtime.compute import HOST, Compute
from jaxcal.runtime.launching import map_rows, prepare


@dataclasses.dataclass(frozen=True)
class Sensitivity:
    """Each derivative holds the other statistic fixed. What has no meaning for a variable is NaN."""

    variable: str
    bias: float
    cov: float
    by_bias: float
    by_bias_se: float
    by_cov: float
    by_cov_se: float


def _check_of(model: Any) -> Check:
    return model if isinstance(model, Check) else model.model


def _with_variables(model: Any, variables: Any) -> Any:
    """`model` is a check, or one that the engine has smoothed."""
    check = _check_of(model).evolved(variables=variables).holding_pearson()
    return check if isinstance(model, Check) else dataclasses.replace(model, model=check)


def _gradients(model: Any, u: Real, design: Real) -> list[Real]:
    """Of one sample: its indicator, the slope by the design, and then those by each mean and deviation."""
    check = _check_of(model)

    def failure(design: Real, variables: Any) -> Real:
        return _with_variables(model, variables).failure(u, design)

    value, (by_design, by) = jax.value_and_grad(failure, (0, 1))(design, check.variables)
    return [value, by_design, *(getattr(by[name], key) for name in check.names for key in ("mean", "std"))]


def _factor_slope(row: tuple[Check, Real], unknown: str) -> Real:
    check, design = row
    return jax.jacfwd(lambda design: nominal_state(check, design, unknown).factor)(design)


def failure_gradients(row: tuple[Any, Real, Sampler], keys: jax.Array, compute: Compute, unknown: str) -> Real:
    """A program for `map_rows`. d(factor)/dd; and for each scramble Pf, ∂Pf/∂d, then ∂Pf/∂mean and ∂Pf/∂std."""
    model, design, sampler = row

    def integrand(u: Real, inputs: tuple[Any, Real]) -> list[Real]:
        return _gradients(inputs[0], u, inputs[1])

    means, _ = integrate(integrand, 2 + 2 * model.dimension, (model, design), sampler, keys, compute)
    return _factor_slope((_check_of(model), design), unknown), means


def _gradients_on_host(row: tuple[Any, Real, Sampler], unknown: str, engine: Engine) -> Real:
    """The same, with the sampling loop in NumPy."""
    model, design, sampler = row

    def integrand(u: Real, _: None) -> list[Real]:
        return at_each_point(_gradients, [model], u, design, MANY_POINTS, engine.compute)[0]

    [slope] = map_rows(_factor_slope, [(_check_of(model), design)], engine.compute, unknown)
    with np.errstate(all="ignore"):
        means, _ = integrate(
            integrand, 2 + 2 * model.dimension, None, sampler, engine.points_on_host("sensitivity", model), HOST
        )
    return slope, means


def _ratio(numerator: np.ndarray, denominator: np.ndarray) -> tuple[float, float]:
    value = float(numerator.mean() / denominator.mean())
    return value, standard_error((numerator - value * denominator) / denominator.mean())


def get_gradients_ready(check: Check, unknown: str, engine: Engine) -> None:
    row, keys = (check, 1.0, Sampler(like_its_proposals(check), 1)), engine.keys("sensitivity", check)
    prepare(failure_gradients, row, engine.compute.for_cases(1), unknown, keys=keys)


def sensitivities(solved: SolvedFactor, unknown: str, engine: Engine, samples: int) -> list[Sensitivity]:
    """There are none for a factor that was not solved by sampling."""
    if not (solved.reached and solved.reached.model and solved.reached.proposal):
        return []
    model, check = solved.reached.model, _check_of(solved.reached.model)
    row = model, solved.design, Sampler(solved.reached.proposal, samples)
    if engine.compute.loops_on_host:
        slope, means = _gradients_on_host(row, unknown, engine)
    else:
        keys = engine.keys("sensitivity", model)
        [(slope, means)] = map_rows(failure_gradients, [row], engine.compute.for_cases(1), unknown, keys=keys)
    _, by_design, *by_moment = means
    if not (slope and by_design.mean()):  # a limit state of steps has no slope to follow
        return []
    by_factor, entries = -by_design / slope, []
    for name, by_mean, by_std in zip(check.names, by_moment[::2], by_moment[1::2], strict=True):
        variable = check.variables[name]
        nominal = 1.0 if check.definition.as_biases else float(check.nominal.get(name, 1.0))
        mean = float(variable.mean) or math.nan
        bias, cov = mean / (nominal or math.nan), float(variable.std) / abs(mean)
        by_bias = _ratio(nominal * (by_mean + float(variable.std) / mean * by_std), by_factor)
        derivatives = (*by_bias, *_ratio(abs(mean) * by_std, by_factor))
        has_them = type(variable.taken_as_exact()) in BY_MOMENTS
        entries.append(Sensitivity(name, bias, cov, *(derivatives if has_them else [math.nan] * 4)))
    return entries
