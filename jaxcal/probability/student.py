"""Student's t as a map to and from a standard normal variable, in a form that JAX can compile and differentiate.

With x = ln(1 + t²/ν), Wallace's (1959) variable w = ±√(ν·x) is nearly normal. A polynomial takes it the rest of the
way. SciPy's t cannot run in a compiled program, and takes longer to import than the main job takes to solve.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from jaxcal.numerics.arrays import in_jax, jax, xp
from jaxcal.numerics.bisection import writes_out_steps
from jaxcal.numerics.pytree import Real, pytree
from jaxcal.probability.distributions import Distribution
from jaxcal.probability.normal import beta_from_pf
from jaxcal.probability.tabulated import tabulated

FARTHEST = 1e15  # of t. Its square is finite in float32
_REACH = 36.0  # of w, and of the normal variable. Beyond it their ratio is held
_DEGREE, _NODES = 12, 40
_KNEE = 4.0  # of `_argument`
_SMALL, _LARGE = 1e-8, 60.0  # of x


def _argument(value: Real) -> Real:
    """That of the polynomials: 1 at 0, and falling toward −1."""
    return 2 / xp.sqrt(1 + xp.minimum(xp.abs(value), _REACH) ** 2 / _KNEE**2) - 1


def _corrected(value: Real, coefficients: Real) -> Real:
    argument, ratio = _argument(value), coefficients[0]
    for power in range(1, _DEGREE + 1):
        ratio = ratio * argument + coefficients[power]
    return value * ratio


def _over_x(function: Real, x: Real) -> Real:
    """For a function that starts as x does."""
    safe = xp.maximum(x, _SMALL)
    return xp.where(x < _SMALL, 1.0, function(safe) / safe)


def _beyond(w: np.ndarray, dof: float) -> np.ndarray:
    """The probability that Wallace's variable exceeds each value, but for a constant factor."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    length = np.sqrt(w**2 + 80) - w  # over which the density falls by a factor of e⁴⁰
    v = w[:, None] + length[:, None] * (nodes + 1) / 2
    x = v**2 / dof
    density = np.exp(-(v**2) / 2) * np.sqrt(x / -np.expm1(-x))
    return length * (density @ weights)


@pytree
class Student:
    """Any degrees of freedom ν share one compiled program, and so does the normal variable itself."""

    inverse_dof: Real
    toward_normal: Real  # the coefficients of u/w, from the highest power down
    toward_wallace: Real  # those of w/u

    def to_normal(self, t: Real) -> Real:
        return self._unless_normal(self._to_normal, t)

    def from_normal(self, u: Real) -> Real:
        return self._unless_normal(self._from_normal, u)

    def _unless_normal(self, function: Callable[[Real], Real], value: Real) -> Real:
        """A branch spares a normal variable the work. It also keeps the compiler from repeating what leads up to it."""
        if in_jax(value) and not writes_out_steps.get():
            return jax.lax.cond(self.inverse_dof > 0, lambda x: function(x).astype(x.dtype), lambda x: x, value)
        return function(value)

    def _to_normal(self, t: Real) -> Real:
        t = xp.clip(t, -FARTHEST, FARTHEST)
        w = t * xp.sqrt(_over_x(xp.log1p, t**2 * self.inverse_dof))
        return _corrected(w, self.toward_normal)

    def scatter(self) -> Distribution:
        """The estimated deviation over the true one. Student's variable is a standard normal one divided by this."""
        from scipy import stats

        return tabulated(stats.chi(1 / self.inverse_dof, scale=math.sqrt(self.inverse_dof)), "chi")

    def _from_normal(self, u: Real) -> Real:
        w = _corrected(u, self.toward_wallace)
        return w * xp.sqrt(_over_x(xp.expm1, xp.minimum(w**2 * self.inverse_dof, _LARGE)))


@functools.lru_cache(maxsize=256)
def student(dof: float) -> Student:
    """With infinite degrees of freedom, both maps change nothing."""
    if dof == math.inf:
        one = np.eye(_DEGREE + 1)[-1]
        return Student(0.0, one, one)
    lowest = _argument(_REACH)
    arguments = lowest + (1 - lowest) * (np.polynomial.chebyshev.chebpts1(_NODES) + 1) / 2
    w = _KNEE * np.sqrt((2 / (arguments + 1)) ** 2 - 1)
    tails = _beyond(w, dof) / (2 * _beyond(np.zeros(1), dof))
    u = np.array([beta_from_pf(tail) for tail in tails])
    return Student(1 / dof, np.polyfit(arguments, u / w, _DEGREE), np.polyfit(_argument(u), w / u, _DEGREE))
