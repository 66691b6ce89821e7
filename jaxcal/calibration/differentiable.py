"""β and a solved factor as pure JAX functions, for `jax.grad`, `jax.vmap` and `jax.jit`.

They use the engine's design points, proposal, sampling loop and Newton steps. What the engine decides on the host,
such as how many samples to take, is fixed here. The search runs on a frozen check, and the derivatives come from one
last pass, by the implicit function theorem.
"""

import functools
import warnings
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.scipy.special import ndtri
from jax.scipy.stats import norm

from jaxcal.calibration.check import Check
from jaxcal.calibration.definition import PHI
from jaxcal.calibration.inspection import well_formed
from jaxcal.calibration.rule import design_by_rule, nominal_state
from jaxcal.errors import InputError, JaxcalWarning
from jaxcal.numerics.pytree import Real
from jaxcal.reliability.engine import Task, solve_by_sampling
from jaxcal.reliability.form import ROUGH_ITERATIONS, design_points
from jaxcal.reliability.newton import Search
from jaxcal.reliability.points import scramble_keys, stream_generator
from jaxcal.reliability.proposal import Proposal
from jaxcal.reliability.sampling import Sampler, integrate
from jaxcal.reliability.smoothing import Conditioned, crosses_once, trial_lines
from jaxcal.runtime.compute import SCRAMBLES, Compute

_RUNGS = 48


class Answer(NamedTuple):
    """A sampled number, with its error and its status.

    Attributes:
        value: The estimate, without unit. It is NaN unless `converged`, and so are its derivatives.
        error: Its standard error of sampling.
        converged: False if the design's range holds no answer, or if no variable can be integrated exactly.
    """

    value: jax.Array
    error: jax.Array
    converged: jax.Array


def _answer(value: Real, error: Real, converged: Real) -> Answer:
    converged &= jnp.isfinite(value) & jnp.isfinite(error)
    return Answer(value * jnp.where(converged, 1, jnp.nan), lax.stop_gradient(error), converged)


def _as_arrays(check: Check) -> Check:
    return jax.tree.map(lambda leaf: jnp.asarray(leaf, float), check).holding_pearson()


def _as_argument(check: Check) -> Check:
    """JAX may hold one of its tables in another precision, or with older values. It cannot hold a copy so."""
    return jax.tree.map(lambda leaf: leaf.copy() if isinstance(leaf, np.ndarray) else leaf, check)


def _warn_of(check: Check) -> None:
    for _, message in check.definition.warnings:
        warnings.warn(message, JaxcalWarning, stacklevel=3)


def _compute(samples: int) -> Compute:
    if samples < 1024:
        raise InputError("samples: must be at least 1024")
    return Compute((), jnp.zeros(()).dtype.name)


def _smoothing(check: Check, design: Real, seed: int) -> tuple[Real, Proposal, Real]:
    """For a frozen check: the axis to integrate along, a proposal, and whether that axis will do."""
    starts = jnp.asarray(check.starts(), float)
    found = jax.tree.map(lambda leaf: leaf[0], design_points((check, design[None], starts, ROUGH_ITERATIONS)))
    g, gradients = jax.vmap(jax.value_and_grad(check.limit_state), (0, None))(found.u, design)
    near_surface = jnp.abs(g) <= 0.05 * jnp.linalg.norm(gradients, axis=1)
    nearest = jnp.argmin(jnp.nan_to_num(jnp.linalg.norm(found.u, axis=1) + 1e3 * ~near_surface, nan=jnp.inf))
    axis = jnp.asarray(check.exact_axis, float)
    if not check.is_smooth:
        axis = jax.nn.one_hot(jnp.argmax(jnp.abs(found.alpha[nearest])), check.dimension)
    feet = stream_generator(seed, "exact").standard_normal((64, check.dimension)) + found.u[nearest]
    g = jax.vmap(jax.vmap(check.limit_state, (0, None)), (0, None))(trial_lines(feet, axis).astype(float), design)
    points = jnp.where(near_surface[:, None], found.u, found.u[nearest])
    return axis, Proposal.around(points, jnp.broadcast_to(found.beta[nearest], len(points)), 1 - axis), crosses_once(g)


def _beta(check: Check, design: Real, axis: Real, sampler: Sampler, seed: int) -> tuple[Real, Real]:
    keys = jnp.asarray(scramble_keys(seed, "solve", check.dimension + 1))
    inputs, compute = (Conditioned(check, axis), design), _compute(sampler.samples)
    [pf], _ = integrate(lambda u, inputs: [inputs[0].failure(u, inputs[1])], 1, inputs, sampler, keys, compute)
    beta = -ndtri(pf.mean())
    return beta, lax.stop_gradient(pf.std(ddof=1) / np.sqrt(SCRAMBLES) / norm.pdf(beta))


def _beta_at(check: Check, design: Real | None, samples: int, seed: int) -> Answer:
    check, exists = _as_arrays(check), jnp.array(True)
    design, exists = design_by_rule(check, check.factors) if design is None else (jnp.asarray(design, float), exists)
    found = []
    for combination in check.combinations().values():
        axis, proposal, usable = _smoothing(*lax.stop_gradient((combination, design)), seed)
        found.append((*_beta(combination, design, axis, Sampler(proposal, samples), seed), usable))
    betas, errors, usable = map(jnp.stack, zip(*found, strict=True))
    return _answer(betas.min(), errors[betas.argmin()], usable.all() & exists)


def _first_crossing(check: Check, target: Real) -> Search:
    """By FORM on a ladder of designs. Sampling can differ from it, so the bracket reaches well to each side."""
    designs = jnp.geomspace(*check.design_range, _RUNGS)
    betas = design_points((check, designs, jnp.zeros((1, check.dimension)), ROUGH_ITERATIONS)).beta[:, 0]
    highest = lax.cummax(jnp.nan_to_num(betas, nan=-40.0).clip(-40, 40))
    start = jnp.exp(jnp.interp(target, highest + 1e-5 * jnp.arange(_RUNGS), jnp.log(designs)))
    safe = jnp.where(highest[-1] > target + 2, jnp.argmax(highest > target + 2), jnp.argmax(highest))
    return Search(start, target, designs[0], designs[safe])


def _design_for(check: Check, target: Real, samples: int, seed: int) -> tuple[Real, Real, Real]:
    frozen, fixed_target = lax.stop_gradient((check, target))
    search = _first_crossing(frozen, fixed_target)
    axis, proposal, usable = _smoothing(frozen, search.design, seed)
    sampler, keys = Sampler(proposal, samples), jnp.asarray(scramble_keys(seed, "solve", check.dimension + 1))
    solution = solve_by_sampling(Task(Conditioned(frozen, axis), search, sampler), keys, _compute(samples))
    slope = -solution.state.slope / norm.pdf(fixed_target)
    beta, error = _beta(check, solution.design, axis, sampler, seed)
    return solution.design - (beta - target) / slope, error / slope, solution.converged & usable


def _factor_for(check: Check, target: Real, unknown: str, samples: int, seed: int) -> Answer:
    check, target = _as_arrays(check), jnp.asarray(target, float)
    found = [_design_for(combination, target, samples, seed) for combination in check.combinations().values()]
    designs, errors, converged = map(jnp.stack, zip(*found, strict=True))
    design = designs.max()
    value, slope = jax.jvp(lambda d: nominal_state(check, d, unknown).factor, (design,), (jnp.ones_like(design),))
    # In a dip of the resistance, the rule would stop at a smaller design than this one.
    least, _ = design_by_rule(*lax.stop_gradient((check, check.factors | {unknown: value})))
    return _answer(value, jnp.abs(slope * errors[designs.argmax()]), converged.all() & (least > 0.98 * design))


def beta_of(check: Check, design: Real | None = None, *, samples: int = 2**15, seed: int = 1) -> Answer:
    """The reliability index β of a check, as a function that JAX can differentiate, map and compile.

    It computes in JAX's current precision. Each call compiles anew, so wrap repeated ones in `jax.jit`.

    Args:
        check: Its statistics, parameters and factors can be values that JAX is tracing.
        design: In the design's unit. By default it is the least that passes the rule under the check's factors.
        samples: How many to take, for each combination of loads.
        seed: The same seed gives the same samples, so β is a smooth function of its inputs.

    Returns:
        β; with several variable loads, the lowest of Turkstra's combinations.

    Raises:
        InputError: A function of the check is no JAX function, or returns the wrong shape.
    """
    check = _as_argument(well_formed(check))
    _warn_of(check)
    # A new function for each call, because the check's own may read values that have changed.
    return jax.jit(functools.partial(_beta_at, samples=samples, seed=seed))(check, design)


def factor_of(
    check: Check, target_beta: Real = 3.5, unknown: str = PHI, *, samples: int = 2**15, seed: int = 1
) -> Answer:
    """The factor that gives a check a target β, as a function that JAX can differentiate, map and compile.

    It computes in JAX's current precision. Each call compiles anew, so wrap repeated ones in `jax.jit`.

    Args:
        check: Its statistics, parameters and other factors can be values that JAX is tracing.
        target_beta: The reliability index to reach.
        unknown: The name of the factor to solve for. The others keep the check's values.
        samples: How many to take, for each combination of loads.
        seed: The same seed gives the same samples, so the factor is a smooth function of its inputs.

    Returns:
        The factor, without unit.

    Raises:
        InputError: The check has no such factor, or one of its functions is no JAX function of one sample.
    """
    check = _as_argument(well_formed(check, unknown))
    _warn_of(check)
    return jax.jit(functools.partial(_factor_for, unknown=unknown, samples=samples, seed=seed))(check, target_beta)
