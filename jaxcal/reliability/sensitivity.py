"""How β changes with each variable's mean and deviation. It takes no further evaluation of the limit state.

A change of a statistic moves each value's place z in normal space at some speed v. At a design point, that moves the
surface. Over the failed samples, it changes their density by the share ∂v/∂z − v·z, which is the score.
Under Pearson's coefficients the mixing drifts too, which adds to v a part that is linear in u.
"""

import dataclasses
import math
from collections.abc import Mapping

import numpy as np

from jaxcal.probability import normal
from jaxcal.probability.distributions import Distribution
from jaxcal.probability.drift import STEP, Restated, mixing_drifts, nudged
from jaxcal.reliability.adaptation import Exploration
from jaxcal.reliability.form import DesignPoint
from jaxcal.reliability.problem import Problem

_GRID = np.linspace(-7, 7, 281)
_MOVING_END = 300.0  # a speed beyond which the distribution's end moves, which the score does not see
_FEWEST_FAILURES = 10


@dataclasses.dataclass(frozen=True)
class Sensitivity:
    """Each derivative holds the other statistic, and the correlations as they were given."""

    variable: str
    method: str  # sampling, or form
    by_mean: float
    by_mean_se: float | None
    by_std: float
    by_std_se: float | None


def _speeds(variable: Distribution, restated: Restated) -> np.ndarray:
    """On `_GRID`, for the mean and for the deviation. Without a family to stay in, it is shifted and stretched."""
    mean, std, x = float(variable.mean), float(variable.std), variable.from_standard(_GRID)
    changes = [np.ones_like(x), (x - mean) / std]
    for k, change in enumerate(nudged(variable, restated)):
        if change:
            up, down = change
            changes[k] = (up.from_standard(_GRID) - down.from_standard(_GRID)) / (2 * STEP * std)
    rises = variable.from_standard(_GRID + STEP) - variable.from_standard(_GRID - STEP)
    return -np.array(changes) * 2 * STEP / rises


def _drifts(problem: Problem, restated: Mapping[str, Restated], pearson: np.ndarray | None) -> np.ndarray:
    if problem.mixing is None or pearson is None:
        return np.zeros((2, problem.dimension, problem.dimension))
    variables = dict(zip(problem.names, problem.variables, strict=True))
    return mixing_drifts(variables, restated, pearson, problem.mixing)


def sensitivities(
    problem: Problem,
    restated: Mapping[str, Restated],
    pearson: np.ndarray | None,
    beta: float,
    points: list[DesignPoint],
    seen: Exploration | None,
) -> list[Sensitivity]:
    """From the samples that were `seen`, where there are some and they can tell; or else from the design points.

    `pearson` is the matrix of the coefficients to hold. It is None if those that were given are of rank.
    """
    drifts = _drifts(problem, restated, pearson)
    mixing = np.eye(problem.dimension) if problem.mixing is None else problem.mixing
    inverse, entries = np.linalg.pinv(mixing, 1e-6), []
    failed = ~(seen.g > 0) if seen else np.zeros(0, bool)
    can_sample = failed.sum() >= _FEWEST_FAILURES and np.allclose(inverse @ mixing, np.eye(len(mixing)))
    if seen and can_sample:
        u, weights = seen.u[failed].T, seen.weights[failed] / seen.weights[failed].sum()
        z, pulls, per_share = mixing @ u, inverse @ u, -normal.pf_from_beta(beta) / normal.density(beta)
    odds = np.array([normal.pf_from_beta(abs(point.beta)) + 1e-300 for point in points])
    for k, (name, variable) in enumerate(zip(problem.names, problem.variables, strict=True)):
        if not variable.std < math.inf:
            continue
        with np.errstate(all="ignore"):
            speeds = _speeds(variable, restated[name])
        if can_sample and np.abs(speeds).max() * variable.std < _MOVING_END:
            found = []
            for speed, drift in zip(speeds, drifts[:, k], strict=True):
                v = np.interp(z[k], _GRID, speed) - drift @ u
                v_by_z = np.interp(z[k], _GRID, np.gradient(speed, _GRID)) - drift @ inverse[:, k]
                score = v_by_z - v * pulls[k]
                mean = weights @ score
                found += [per_share * mean, abs(per_share) * np.linalg.norm(weights * (score - mean))]
            entries.append(Sensitivity(name, "sampling", *found))
        elif points:
            places = [(mixing @ point.u)[k] for point in points]
            shares = np.array([(inverse @ point.alpha)[k] for point in points])
            drifted = drifts[:, k] @ np.array([point.u for point in points]).T
            moves = np.array([np.interp(places, _GRID, speed) for speed in speeds]) - drifted
            by_mean, by_std = np.average(shares * moves, axis=1, weights=odds)
            entries.append(Sensitivity(name, "form", by_mean, None, by_std, None))
    return entries
