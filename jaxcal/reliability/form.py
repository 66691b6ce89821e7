"""The first-order reliability method, with exact gradients and a line search."""

from collections.abc import Sequence

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from jaxcal.pytree import Real, pytree
from jaxcal.reliability.model import Model
from jaxcal.reliability.newton import Search, Solution, solve_for_beta
from jaxcal.runtime.compute import Compute, map_rows

MAX_ITERATIONS = 400
# In standard deviations. A sideways miss changes β only by its square.
_SURFACE_TOLERANCE, _SIDEWAYS_TOLERANCE = 1e-7, 2e-4
_LONGEST_STEP = 8.0


@pytree
class DesignPoint:
    u: Real
    alpha: Real  # the unit normal of the surface, pointing into failure
    beta: Real
    slope: Real  # dβ/d(design)
    converged: Real
    evaluations: Real


@pytree
class _Iterate:
    u: Real
    g: Real
    gradient: Real
    design_slope: Real


def _value_and_slopes(model: Model, u: Real, design: Real) -> tuple[Real, Real, Real]:
    """In forward mode, which compiles in half the time of reverse mode and also passes through loops."""

    def along(direction: Real) -> tuple[Real, Real]:
        return jax.jvp(model.limit_state, (u, design), (direction[:-1], direction[-1]))

    g, slopes = jax.vmap(along, out_axes=(None, 0))(jnp.eye(len(u) + 1))
    return g, slopes[:-1], slopes[-1]


def find_design_point(model: Model, design: Real, start: Real, max_iterations: Real) -> DesignPoint:
    """The Hasofer–Lind–Rackwitz–Fiessler iteration, backtracking on the merit |u|²/2 + c|g|.

    Each pass tries one point and takes it or halves the step, so the limit state is compiled once.
    """

    def converged(at: _Iterate) -> Real:
        length = jnp.linalg.norm(at.gradient)
        sideways = at.u - at.gradient * (at.gradient @ at.u) / length**2
        on_surface = jnp.abs(at.g) < _SURFACE_TOLERANCE * length
        return on_surface & (jnp.linalg.norm(sideways) < _SIDEWAYS_TOLERANCE)

    def attempt(carry: tuple[_Iterate, Real, Real]) -> tuple[_Iterate, Real, Real]:
        at, step, count = carry
        length = jnp.linalg.norm(at.gradient)
        aim = at.gradient * (at.gradient @ at.u - at.g) / length**2
        direction = aim - at.u
        direction *= jnp.minimum(1, _LONGEST_STEP / jnp.linalg.norm(direction))
        u = jnp.where(count == 0, start, at.u + step * direction)
        g, gradient, design_slope = _value_and_slopes(model, u, design)

        penalty = 2 * jnp.maximum(jnp.linalg.norm(at.u), jnp.linalg.norm(aim)) / length
        gain = (at.u @ at.u - u @ u) / 2 + penalty * (jnp.abs(at.g) - jnp.abs(g))
        promised = step * (penalty * jnp.abs(at.gradient @ direction) - at.u @ direction)
        taken = (count == 0) | ((gain >= 0.1 * promised) & jnp.isfinite(gradient @ gradient))
        trial = _Iterate(u, g, gradient, design_slope)
        at = jax.tree.map(lambda new, old: jnp.where(taken, new, old), trial, at)
        return at, jnp.where(taken, jnp.minimum(2 * step, 1), step / 2), count + 1

    def unfinished(carry: tuple[_Iterate, Real, Real]) -> Real:
        at, step, count = carry
        return ~converged(at) & (count < max_iterations) & (step > 1e-8)

    zero = jnp.zeros(())
    unevaluated = _Iterate(start, zero + 1, jnp.ones_like(start), zero)
    at, _, count = lax.while_loop(unfinished, attempt, (unevaluated, zero + 1, zero))
    length = jnp.linalg.norm(at.gradient)
    alpha = -at.gradient / length
    return DesignPoint(at.u, alpha, alpha @ at.u, at.design_slope / length, converged(at), count)


def design_points(row: tuple[Model, Real, Real, Real]) -> DesignPoint:
    """A program for `map_rows`: one design point for each design and each start, in that order."""
    model, designs, starts, max_iterations = row
    pairs = jnp.repeat(designs, len(starts)), jnp.tile(starts, (len(designs), 1))
    found = jax.vmap(find_design_point, (None, 0, 0, None))(model, *pairs, max_iterations)
    return jax.tree.map(lambda leaf: leaf.reshape(len(designs), len(starts), *leaf.shape[1:]), found)


def from_the_origin(
    models: Sequence[Model], compute: Compute, max_iterations: int = MAX_ITERATIONS
) -> list[DesignPoint]:
    """One start each, for many smooth limit states that have a single design point."""
    rows = [(model, np.zeros(1), np.zeros((1, model.dimension)), max_iterations) for model in models]
    return [jax.tree.map(lambda leaf: leaf[0, 0], found) for found in map_rows(design_points, rows, compute)]


def solve_by_form(row: tuple[Model, Search, Real]) -> Solution:
    """A program for `map_rows`: the design whose nearest design point lies at the target β."""
    model, search, starts = row

    def analyse(design: Real) -> tuple[Real, Real, DesignPoint]:
        found = jax.vmap(find_design_point, (None, None, 0, None))(model, design, starts, MAX_ITERATIONS)
        best = jnp.argmin(jnp.where(found.converged, jnp.abs(found.beta), jnp.inf))
        point = jax.tree.map(lambda leaf: leaf[best], found)
        return jnp.where(point.converged, point.beta, jnp.nan), point.slope, point

    return solve_for_beta(analyse, search)
