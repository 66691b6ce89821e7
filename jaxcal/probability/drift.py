"""How the Nataf model's mixing moves with a variable's mean and deviation, while Pearson's coefficients are held.

The correlation in normal space that gives a coefficient depends on the shapes of its two variables. So a derivative
that holds the user's coefficient has a term for it (Bourinet, 2017). A coefficient of rank has no such term.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from jaxcal.numerics.pytree import Real, pytree
from jaxcal.probability.correlation import Pairs
from jaxcal.probability.distributions import Distribution, Normal
from jaxcal.probability.nataf import pearson_between

STEP = 1e-4  # of the differences, in deviations

# The same family with another mean and deviation, or None if the variable was not given by those.
Restated = Callable[[float, float], Distribution | None]
Nudged = tuple[Distribution, Distribution] | None  # with a statistic one step up, and one step down


@pytree
class Pearson:
    """The coefficients that the user gave, in the order of the variables."""

    coefficients: Real  # (variables, variables)
    drifts: Real  # from `mixing_drifts`

    def pairs(self, names: Sequence[str]) -> Pairs:
        places = np.argwhere(np.triu(self.coefficients, 1))
        return {(names[i], names[j]): float(self.coefficients[i, j]) for i, j in places}


def nudged(variable: Distribution, restated: Restated) -> list[Nudged]:
    """For the mean, and for the deviation. None where the variable has no family to stay in."""
    statistics = np.array([float(variable.mean), float(variable.std)])
    found: list[Nudged] = []
    for move in STEP * statistics[1] * np.eye(2):
        up = restated(*(statistics + move).tolist())
        down = restated(*(statistics - move).tolist())
        found.append((up, down) if up and down else None)
    return found


def mixing_drifts(
    variables: Mapping[str, Distribution],
    restated: Mapping[str, Restated],
    coefficients: np.ndarray,
    mixing: np.ndarray,
) -> np.ndarray:
    """The slope of each variable's own row of `mixing`, by its mean and by its deviation: (2, variables, variables).

    Only the product of the mixing with its transpose matters, so one row can take the whole of a change.
    """
    distributions = list(variables.values())
    in_normal_space = np.clip(mixing @ mixing.T, -1, 1)
    slopes = np.zeros((2, *mixing.shape))
    for k, (name, variable) in enumerate(variables.items()):
        partners = [j for j in np.flatnonzero(coefficients[k]) if j != k]
        if not partners or isinstance(variable, Normal):  # a normal variable has one shape
            continue
        changes = nudged(variable, restated[name])
        for j in partners:
            slopes[:, k, j] = _normal_space_slopes(variable, changes, distributions[j], in_normal_space[k, j])
    return slopes @ np.linalg.pinv(mixing, 1e-6)


def _normal_space_slopes(variable: Distribution, changes: list[Nudged], partner: Distribution, rho: float) -> Real:
    """By the implicit function theorem. A variable that is only shifted and stretched keeps its coefficients."""
    rises = np.zeros(len(changes))
    if not any(changes):
        return rises
    for statistic, change in enumerate(changes):
        if change:
            up, down = (pearson_between(side, partner)(rho) for side in change)
            rises[statistic] = (up - down) / (2 * STEP * float(variable.std))
    attained = pearson_between(variable, partner)
    lower, higher = max(rho - STEP, -1.0), min(rho + STEP, 1.0)
    by_rho = (attained(higher) - attained(lower)) / (higher - lower)
    return -rises / by_rho
