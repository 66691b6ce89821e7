"""β of checks at given designs: design points first, then importance sampling around them."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import Any

import jax.numpy as jnp
import numpy as np

from jaxcal.calibration.check import Check
from jaxcal.pytree import Real
from jaxcal.reliability.engine import Engine, Task
from jaxcal.reliability.form import MAX_ITERATIONS, design_points
from jaxcal.reliability.newton import Search
from jaxcal.reliability.proposal import Proposal
from jaxcal.reliability.sampling import FIRST_SAMPLES, Estimate, Sampler
from jaxcal.runtime.compute import map_rows

LANES = 16  # designs in one search for design points
ROUGH_ITERATIONS = 30  # a proposal needs only the neighbourhood of a design point
_MOST_CENTRES, _SAME_POINT = 4, 0.5

Designs = Sequence[Sequence[float]]  # some for each check


@dataclasses.dataclass(frozen=True)
class Analysis:
    """One check at one design. `estimate` is None where β is FORM's, which is NaN if it did not converge."""

    check: Check  # of several combinations of loads, the one with the lowest β
    design: float
    beta: float
    u: np.ndarray  # the nearest design point
    alpha: np.ndarray
    proposal: Proposal
    estimate: Estimate | None = None

    @property
    def beta_se(self) -> float | None:
        return self.estimate.beta_se if self.estimate else None


def _distinct(points: np.ndarray, betas: np.ndarray, converged: np.ndarray) -> list[int]:
    """Of many starts, a fixed number that led to different points, nearest first."""
    if len(points) <= _MOST_CENTRES:
        return list(range(len(points)))
    order = np.lexsort((np.linalg.norm(points, axis=1), ~converged))
    chosen = [order[0]]
    for k in order[1:]:
        usable = betas[k] > 0 and (converged[k] or not converged.any())
        if usable and np.linalg.norm(points[chosen] - points[k], axis=1).min() > _SAME_POINT:
            chosen.append(k)
    return list(np.resize(chosen, _MOST_CENTRES))


def _governing(
    analyse: Callable[[Sequence[Check], Designs], list[list[Analysis]]], checks: Sequence[Check], designs: Designs
) -> list[list[Analysis]]:
    """At each design, the analysis of the combination with the lowest β. One that has no β counts as the lowest."""
    combinations = [list(check.combinations().values()) for check in checks]
    repeated = [some for some, own in zip(designs, combinations, strict=True) for _ in own]
    found = iter(analyse([one for own in combinations for one in own], repeated))
    by_design = (zip(*[next(found) for _ in own], strict=True) for own in combinations)
    return [
        [min(rivals, key=lambda a: -math.inf if math.isnan(a.beta) else a.beta) for rivals in own] for own in by_design
    ]


def _located(
    checks: Sequence[Check], designs: Designs, engine: Engine, iterations: int, lanes: int = LANES
) -> list[list[Analysis]]:
    batches = [
        (index, some[first : first + lanes])
        for index, some in enumerate(designs)
        for first in range(0, len(some), lanes)
    ]
    rows = [(checks[k], np.resize(some, lanes), checks[k].starts(), iterations) for k, some in batches]
    analyses: list[list[Analysis]] = [[] for _ in checks]
    for (index, some), found in zip(batches, map_rows(design_points, rows, engine.compute), strict=True):
        check = checks[index]
        sampled_axes = 1 - check.exact_axis
        for lane, design in enumerate(some):
            points, betas, converged = found.u[lane], found.beta[lane], found.converged[lane]
            best, centres = np.lexsort((np.abs(betas), ~converged))[0], _distinct(points, betas, converged)
            proposal = Proposal.around(points[centres], betas[centres], sampled_axes)
            beta = float(betas[best]) if converged[best] else math.nan
            analyses[index].append(
                Analysis(check, float(design), beta, points[best], found.alpha[lane, best], proposal)
            )
    return analyses


def first_order(checks: Sequence[Check], designs: Designs, engine: Engine) -> list[list[Analysis]]:
    """FORM for each check at each of its designs."""
    return _governing(lambda some, at: _located(some, at, engine, MAX_ITERATIONS), checks, designs)


def shortfall(estimate: Estimate, beta_precision: float, within: tuple[float, float]) -> float:
    """Its error over the wanted one, if its β lies `within` the range that is worth refining."""
    return estimate.beta_se / beta_precision if within[0] < estimate.beta < within[1] else 0.0


def sampled(
    checks: Sequence[Check],
    designs: Designs,
    engine: Engine,
    stream: str,
    samples: int = FIRST_SAMPLES,
    beta_precision: float = math.inf,
    within: tuple[float, float] = (-math.inf, math.inf),
    lanes: int = LANES,
) -> list[list[Analysis]]:
    """β by sampling, for each check at each of its designs."""

    def excess(estimate: Estimate) -> float:
        return shortfall(estimate, beta_precision, within)

    def analyse(checks: Sequence[Check], designs: Designs) -> list[list[Analysis]]:
        located = _located(checks, designs, engine, ROUGH_ITERATIONS, lanes)
        first = min(samples, engine.max_samples)
        tasks = [Task(a.check, Search.at(a.design), Sampler(a.proposal, first)) for own in located for a in own]
        estimates = (s.state for s in engine.refine(tasks, stream, lambda _, solution: excess(solution.state)))
        return [
            [
                dataclasses.replace(a, beta=estimate.beta, estimate=estimate)
                for a, estimate in zip(own, estimates, strict=False)
            ]
            for own in located
        ]

    return _governing(analyse, checks, designs)


def importances(check: Check, alpha: np.ndarray | None) -> dict[str, float] | None:
    """Each variable's α² at the nearest design point."""
    if alpha is None or not np.isfinite(alpha).all():
        return None
    return dict(zip(check.names, alpha**2, strict=True))


def _effects(u: Real, inputs: tuple[Check, Real]) -> tuple[Real, Real, Real]:
    check, design = inputs
    x, divisor = check.sample(u), check.definition.divisor
    resistance, load = check.resistance_at(x, design), sum(check.loads_at(x, design).values())
    return resistance.value, resistance.details, jnp.where(x[divisor] > 0, load, jnp.inf) if divisor else load


def sample_effects(check: Check, design: float, engine: Engine, samples: int) -> tuple[np.ndarray, Any, np.ndarray]:
    """Independent samples of the resistance, its details, and the total load."""
    return engine.evaluate(_effects, (check, design), engine.normals("moments", samples, check.dimension))
