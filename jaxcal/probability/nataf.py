"""Correlation by the Nataf model: Pearson coefficients become correlations in normal space."""

import functools
import math
from collections.abc import Callable, Mapping

import numpy as np

from jaxcal.errors import InputError
from jaxcal.numerics.bisection import bisect_on_host
from jaxcal.numerics.pytree import tree_map
from jaxcal.probability.correlation import Kind
from jaxcal.probability.distributions import Distribution, Normal

_ROUNDING = 1e-9


@functools.cache
def _quadrature() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points u and v of two independent normal variables, and their weights, by Gauss–Hermite's rule."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(80)
    u, v = (axis.ravel() for axis in np.meshgrid(nodes, nodes))
    return u, v, np.outer(weights, weights).ravel() / weights.sum() ** 2


def pearson_between(first: Distribution, second: Distribution) -> Callable[[float], float]:
    """The Nataf integral: their Pearson's coefficient, as a function of their correlation in normal space.

    A coefficient describes the values that were measured, so a sample size does not enter it.
    """
    u, v, weight = _quadrature()

    def standardised(variable: Distribution, points: np.ndarray) -> np.ndarray:
        x = tree_map(np.asarray, variable.taken_as_exact()).from_standard(points)
        x = x - weight @ x
        return x / np.sqrt(weight @ x**2)

    weighted_first = weight * standardised(first, u)

    def attained(rho: float) -> float:
        return float(weighted_first @ standardised(second, rho * u + np.sqrt(1 - rho**2) * v))

    return attained


def normal_space_correlation(first: Distribution, second: Distribution, given: float, kind: Kind = "pearson") -> float:
    """One of rank holds whatever the distributions. Pearson's inverts the Nataf integral."""
    if kind != "pearson":
        return 2 * math.sin(math.pi * given / 6) if kind == "spearman" else math.sin(math.pi * given / 2)
    if given == 0 or (isinstance(first, Normal) and isinstance(second, Normal)):
        return given
    if max(first.std, second.std) == np.inf:
        raise InputError("Pearson's coefficient needs finite variances; give one of rank, by correlation_kind")
    attained = pearson_between(first, second)
    lowest, highest = attained(-1.0), attained(1.0)
    if not lowest - _ROUNDING <= given <= highest + _ROUNDING:
        raise InputError(
            f"{given:g} is unattainable: with their distributions, these two can have a correlation of {lowest:.4f} "
            f"to {highest:.4f}"
        )
    wanted = min(max(given, lowest), highest)
    return float(bisect_on_host(lambda rho: attained(rho) - wanted, -1.0, 1.0, 8))


def mixing_matrix(
    variables: Mapping[str, Distribution], pairs: Mapping[tuple[str, str], float], kind: Kind = "pearson"
) -> np.ndarray:
    """The symmetric root of the normal-space correlation, which turns independent normals into correlated.

    Unlike a Cholesky factor it exists at a correlation of 1, and it treats all variables alike, so
    that their importances do not depend on their order.
    """
    names = list(variables)
    matrix = np.eye(len(names))
    for (first, second), coefficient in pairs.items():
        try:
            rho = normal_space_correlation(variables[first], variables[second], coefficient, kind)
        except InputError as error:
            raise InputError(f"correlation of {first} and {second}: {error}") from None
        row, column = names.index(first), names.index(second)
        matrix[row, column] = matrix[column, row] = rho
    eigenvalues, vectors = np.linalg.eigh(matrix)
    if eigenvalues[0] < -_ROUNDING:
        involved = [name for name, share in zip(names, vectors[:, 0], strict=True) if abs(share) > 1e-6]
        raise InputError(
            f"correlation: the coefficients among {', '.join(involved)} contradict each other "
            "(their matrix is indefinite, not positive semi-definite)"
        )
    return (vectors * np.sqrt(np.maximum(eigenvalues, 0))) @ vectors.T
