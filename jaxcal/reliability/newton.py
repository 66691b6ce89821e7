"""The design that reaches a target β, by safeguarded Newton steps inside one compiled loop."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from jaxcal.arrays import in_jax, jax, while_loop, xp
from jaxcal.pytree import Real, pytree

# Where β has a slope, a last Newton correction follows, and leaves an error of about this number squared.
BETA_TOLERANCE = 2e-4


@pytree
class Search:
    """β lies below the target at the design `unsafe` and above it at `safe`, in either order."""

    design: Real
    target: Real
    unsafe: Real
    safe: Real
    max_steps: Real = 40

    @classmethod
    def at(cls, design: float) -> "Search":
        """Evaluate one design. It shares the solve's program, and so its compilation."""
        return cls(design, math.nan, design, design, 1)


@pytree
class Solution:
    design: Real
    converged: Real
    steps: Real
    state: Any  # what `analyse` returned at the last step


def solve_for_beta(analyse: Callable[[Real], tuple[Real, Real, Any]], search: Search) -> Solution:
    """`analyse(design)` gives β, dβ/d(design) and its own state. A step that leaves the bracket bisects."""
    empty = None
    if compiled := in_jax(search.design, search.target):
        analyse = jax.jit(analyse, inline=True)  # so that its shape and its body cost one trace
        empty = jax.tree.map(lambda leaf: jax.numpy.zeros(leaf.shape, leaf.dtype), analyse.eval_shape(search.design)[2])

    def step(carry: tuple[Solution, Real, Real]) -> tuple[Solution, Real, Real]:
        last, unsafe, safe = carry
        beta, slope, state = analyse(last.design)
        miss = beta - search.target
        unsafe, safe = xp.where(miss > 0, unsafe, last.design), xp.where(miss > 0, last.design, safe)
        newton = last.design - miss / slope
        inside = (newton - unsafe) * (newton - safe) <= 0
        converged = xp.abs(miss) < BETA_TOLERANCE
        design = xp.where(inside, newton, xp.where(converged, last.design, (unsafe + safe) / 2))
        return Solution(design, converged, last.steps + 1, state), unsafe, safe

    module = jax.numpy if compiled else np
    start = Solution(search.design, module.array(False), module.zeros(()), empty), search.unsafe, search.safe
    return while_loop(lambda c: ~c[0].converged & (c[0].steps < search.max_steps), step, start, start[0].steps)[0]
