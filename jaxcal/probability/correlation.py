"""Correlations as users give them: as pairs or as a matrix, and of the values or of their ranks."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any, Literal

import numpy as np

from jaxcal.errors import InputError
from jaxcal.probability.openturns import is_openturns, ranks_of
from jaxcal.support.text import suggestion

Kind = Literal["pearson", "spearman", "kendall"]
Pairs = dict[tuple[str, str], float]
_FORMS = "must list [name, name, coefficient]; or be a matrix in the variables' order, or `names` and `matrix`"


def _is_number(value: object) -> bool:
    try:
        return not isinstance(value, bool) and math.isfinite(float(value))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return False


def _from_matrix(rows: Any, *orders: Sequence[str]) -> list[tuple[str, str, float]]:
    """In the first of these orders that has its size."""
    rows = rows.tolist() if hasattr(rows, "tolist") else rows
    if not _is_table(rows) or not all(len(row) == len(rows) and all(map(_is_number, row)) for row in rows):
        raise InputError(f"correlation: {_FORMS}")
    matrix, names = np.array(rows, float), next((order for order in orders if len(order) == len(rows)), None)
    if names is None:
        raise InputError(
            f"correlation: the matrix has {len(rows)} rows, for the {len(orders[0])} of {', '.join(orders[0])}"
        )
    if not np.allclose(np.diag(matrix), 1, rtol=0, atol=1e-9):
        raise InputError("correlation: the matrix must have 1 on its diagonal. Is it one of covariances?")
    places = list(itertools.combinations(range(len(names)), 2))
    for i, j in ((i, j) for i, j in places if abs(matrix[i, j] - matrix[j, i]) > 1e-9):
        raise InputError(f"correlation: the matrix is not symmetric for {names[i]} and {names[j]}")
    return [(names[i], names[j], matrix[i, j]) for i, j in places if matrix[i, j]]


def _is_table(rows: object) -> bool:
    return isinstance(rows, list | tuple) and all(isinstance(row, list | tuple) for row in rows)


def as_coefficients(given: Any, kind: Kind) -> tuple[Any, Kind]:
    """What Python can give as a correlation, in a form that a file can give too; and the kind of its coefficients."""
    if is_openturns(given):
        return ranks_of(given), "spearman"
    if hasattr(given, "getNbRows"):  # a matrix of OpenTURNS
        return np.array(given).tolist(), kind
    if isinstance(given, Iterator | Set):  # such as `zip` gives
        return list(given), kind
    return given, kind


def pairs_of(written: Any, random: Sequence[str], every: Sequence[str]) -> Pairs:
    """A matrix is for the `random` variables, or for `every` one. A DataFrame names its own."""
    if hasattr(written, "columns") and hasattr(written, "index"):
        if list(written.index) not in (list(written.columns), list(range(len(written)))):
            raise InputError("correlation: a DataFrame's rows must be in the order of its columns")
        labelled = all(isinstance(name, str) for name in written.columns)
        written = {"names": list(written.columns), "matrix": written.to_numpy()} if labelled else written.to_numpy()
    written = written.tolist() if hasattr(written, "tolist") else written
    if written is None or (isinstance(written, str | Mapping | int | float) and not written):
        return {}
    if not isinstance(written, list | tuple | Mapping):
        raise InputError(f"correlation: {_FORMS}. It cannot be of the type {type(written).__name__}")
    if (
        isinstance(written, Mapping)
        and written.keys() == {"names", "matrix"}
        and isinstance(written["names"], list | tuple)
    ):
        written = _from_matrix(written["matrix"], [str(name) for name in written["names"]])
    elif _is_table(written) and written and written[0] and _is_number(written[0][0]):
        written = _from_matrix(written, random, every)
    if not _is_table(written) or not all(len(entry) == 3 and _is_number(entry[2]) for entry in written):
        raise InputError(f"correlation: {_FORMS}")
    pairs: Pairs = {}
    for first, second, rho in ((str(a), str(b), float(rho)) for a, b, rho in written):
        for name in (name for name in (first, second) if name not in every):
            raise InputError(f"correlation: unknown variable '{name}'{suggestion(name, every)}")
        if first == second or (first, second) in pairs or (second, first) in pairs:
            raise InputError(f"correlation: {first} and {second} must be two variables, listed once")
        if abs(rho) > 1 + 1e-9:
            raise InputError(f"correlation: of {first} and {second} must lie between -1 and 1, but is {rho:g}")
        pairs[first, second] = min(max(rho, -1.0), 1.0)
    return pairs


def matrix_of(pairs: Pairs, names: Sequence[str]) -> np.ndarray:
    """The coefficients among these variables, in their order."""
    places = {name: k for k, name in enumerate(names)}
    matrix = np.eye(len(names))
    for (first, second), coefficient in pairs.items():
        if first in places and second in places:
            matrix[places[first], places[second]] = coefficient
            matrix[places[second], places[first]] = coefficient
    return matrix
