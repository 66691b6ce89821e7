"""A problem's `solve`: a bracket on a parameter that has no stated range, and a check of the value found."""

import dataclasses
import itertools
import math
from collections.abc import Callable

import numpy as np

from jaxcal.probability import normal
from jaxcal.reliability import frugal
from jaxcal.reliability.adaptation import explore
from jaxcal.reliability.answer import Answer, Options
from jaxcal.reliability.approximations import find_design_points, starting_points
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.methods import Outcome, analyse
from jaxcal.reliability.newton import Search, Solution
from jaxcal.reliability.problem import Problem
from jaxcal.reliability.proposal import Proposal
from jaxcal.reliability.target import Aim, reach

_CLOSE, _CLEAR = 0.1, 0.25  # in β: near enough to centre the sampling; far enough to end a bracket
_MOST_STEPS, _WALK = 6, 300  # for a costly model: of Newton, and evaluations of one FORM


@dataclasses.dataclass(frozen=True)
class Goal:
    target: float
    start: float
    bounds: tuple[float, float] | None

    def candidates(self) -> list[float]:
        """Outward from the start, keeping its sign for as long as possible."""
        if self.bounds:
            return np.linspace(*self.bounds, 9).tolist()
        powers = [0, *(sign * power for power in (1, 2, 3, 4, 6, 8, 11, 15, 20, 30, 40) for sign in (1, -1))]
        same_sign = [(self.start or 1.0) * 2.0**power for power in powers]
        return [*same_sign, *(-value for value in same_sign)]


@dataclasses.dataclass(frozen=True)
class Solved:
    outcome: Outcome  # at the solved parameter, on fresh samples
    parameter: float | None = None
    parameter_se: float | None = None
    smoothing: str | None = None
    beta_max: float | None = None


def _unsolved(outcome: Outcome, note: str | None) -> Solved:
    """No parameter is given, and the note says why."""
    answer = dataclasses.replace(outcome.answer, status="not_converged", note=note)
    return Solved(dataclasses.replace(outcome, answer=answer))


def _bracket(rough_beta: Callable[[float], float], goal: Goal) -> tuple[Search | None, dict[float, float]]:
    """A search that starts close to the target, and the rough β's that were seen."""
    seen: dict[float, float] = {}

    def crossing() -> tuple[float, float] | None:
        known = sorted(value for value, beta in seen.items() if not math.isnan(beta))
        pairs = [(a, b) for a, b in itertools.pairwise(known) if (seen[a] > goal.target) != (seen[b] > goal.target)]
        return min(pairs, key=lambda pair: pair[1] - pair[0], default=None)

    for value in goal.candidates():
        seen[value] = rough_beta(value)
        if crossing():
            break
    for _ in range(40):
        if (pair := crossing()) is None:
            return None, seen
        low, high = pair
        middle = math.copysign(math.sqrt(low * high), low) if low * high > 0 else (low + high) / 2
        seen[middle] = rough_beta(middle)
        if not abs(seen[middle] - goal.target) > _CLOSE:
            break
    # Rough β's near the target may lie on the wrong side of it, so the bracket reaches to clear ones.
    clear = [value for value, beta in seen.items() if abs(beta - goal.target) > _CLEAR]
    first, last = goal.bounds or (min(seen) - abs(min(seen)) / 2, max(seen) + abs(max(seen)) / 2)
    ends = (max((v for v in clear if v < middle), default=first), min((v for v in clear if v > middle), default=last))
    return Search(middle, goal.target, *(ends if seen[high] > seen[low] else ends[::-1])), seen


def _within_a_budget(problem: Problem, search: Search, method: str, engine: Engine, options: Options) -> Solved:
    """Newton's steps with FORM's slope: first on FORM's β, and then on the sampled one."""
    assert options.ledger
    value, start = search.design, np.zeros(problem.dimension)
    for _ in range(_MOST_STEPS):
        point = frugal.walk(problem, value, start, _WALK, engine, options)
        if not (point.converged and point.slope):
            break
        value, start = float(value - (point.beta - search.target) / point.slope), point.u
        if abs(point.beta - search.target) < 0.01:
            break
    outcome = Outcome(Answer(method, "not_converged"))
    for step in range(_MOST_STEPS if point.converged and point.slope else 0):
        whole = options.ledger.budget
        options.ledger.budget -= options.ledger.left / 2 if whole < math.inf else 0  # some stays for another step
        try:
            outcome = analyse(problem, value, method, dataclasses.replace(engine, seed=engine.seed + step), options)
        finally:
            options.ledger.budget = whole
        answer, slope = outcome.answer, (outcome.points or [point])[0].slope
        if answer.status != "ok" or answer.beta is None:
            break
        miss, error = answer.beta - search.target, answer.beta_se
        if abs(miss) < 3 * (error or 0) + 2e-3:
            return Solved(outcome, value - miss / slope, error and math.hypot(error, miss / 2) / abs(slope))
        value -= miss / slope
    note = outcome.answer.note or "the solve did not settle: for a costly model it needs FORM to converge"
    return _unsolved(outcome, note)


def solve_parameter(problem: Problem, goal: Goal, method: str, engine: Engine, options: Options) -> Solved:
    def rough_beta(value: float) -> float:
        if options.ledger:
            point = frugal.walk(problem, value, np.zeros(problem.dimension), _WALK, engine, options)
            return float(point.beta) if point.converged else math.nan
        points, _ = find_design_points(problem, value, engine, options.max_iterations)
        if method != "form":
            return normal.beta_from_pf(explore(problem, value, points, engine, rounds=2).pf)
        return float(points[0].beta) if points else math.nan

    def excess(solution: Solution) -> float:
        return 0.0 if options.samples else solution.state.pf_se / (solution.state.pf * options.target_cov)

    def failed(note: str) -> Solved:
        return Solved(Outcome(Answer(method, "not_converged", note=note)))

    search, seen = _bracket(rough_beta, goal)
    if search is None:
        betas = {value: beta for value, beta in seen.items() if not math.isnan(beta)}
        if not betas:
            return failed("FORM found no design point at any value tried")
        tried = f"at the {len(betas)} values tried from {min(betas):.3g} to {max(betas):.3g}"
        note = f"β stays {'below' if max(betas.values()) < goal.target else 'above'} the target {tried}"
        return Solved(Outcome(Answer(method, "unreachable", note=note)), beta_max=max(betas.values()))

    if options.ledger:
        return _within_a_budget(problem, search, method, engine, options)
    plain = Proposal.standard(problem.dimension) if method == "monte_carlo" else None
    aim = Aim(problem, search, starting_points(problem.dimension, engine), excess, plain)
    [reached] = reach([aim], engine, method == "form", options.samples)
    solution, error = reached.solution, reached.design_se
    if not reached.settled:
        return failed(
            "the solve did not settle: β may jump past the target as the parameter changes, or the limit state may "
            "be too abrupt to solve by sampling"
        )

    outcome = analyse(problem, float(solution.design), method, engine, options)
    check = outcome.answer
    if error is not None and check.beta is not None:
        allowed = 4.5 * math.hypot(check.beta_se or 0, solution.state.beta_se * math.sqrt(2)) + 1e-3
        if abs(check.beta - goal.target) > allowed:
            note = (
                f"at the solved value {solution.design:.6g}, fresh samples give β = {check.beta:.3f}, not the target, "
                "so do not rely on that value"
            )
            return _unsolved(outcome, note)
    if check.status != "ok":
        return _unsolved(outcome, check.note)
    return Solved(outcome, float(solution.design), error, reached.smoothing)
