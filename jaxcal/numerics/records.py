"""Records whose numbers are arrays along one axis, such as a girder's stations."""

import operator
from collections.abc import Sequence
from typing import Any, TypeVar

import jax
import numpy as np

Tree = TypeVar("Tree")


def picked(tree: Tree, index: Any) -> Tree:
    """The same record, with this index taken of each of its arrays."""
    return jax.tree.map(operator.itemgetter(index), tree)


def either(takes_the_first: np.ndarray, first: Tree, second: Tree) -> Tree:
    """Of two records of arrays along the same axis, the one or the other at each place."""
    return jax.tree.map(lambda one, other: np.where(takes_the_first, one.T, other.T).T, first, second)


def joined(records: Sequence[Tree]) -> Tree:
    """One record, whose arrays are those of these records end to end."""
    return jax.tree.map(lambda *arrays: np.concatenate(arrays), *records)
