"""One method by name, or `auto`, which runs several and checks them against each other."""

import dataclasses
import math
from collections.abc import Mapping

import jax.numpy as jnp
import numpy as np

from jaxcal.probability.distributions import Normal
from jaxcal.pytree import Real
from jaxcal.reliability.adaptation import explore
from jaxcal.reliability.answer import Answer, Options
from jaxcal.reliability.approximations import find_design_points, form, sorm
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.form import DesignPoint
from jaxcal.reliability.model import limit_state_at
from jaxcal.reliability.problem import Problem, System
from jaxcal.reliability.simulation import FIRST_SAMPLES, importance, monte_carlo
from jaxcal.reliability.subset import subset

_DISAGREEMENT = 4.5  # combined standard errors
_ENOUGH_FAILURES = 200  # for plain counting to be a useful check by itself


@dataclasses.dataclass(frozen=True)
class Outcome:
    answer: Answer
    checks: list[Answer] = dataclasses.field(default_factory=list)
    points: list[DesignPoint] = dataclasses.field(default_factory=list)
    account: str = ""  # what was done, in words
    warnings: list[str] = dataclasses.field(default_factory=list)


def analyse(problem: Problem, design: float, method: str, engine: Engine, options: Options) -> Outcome:
    if method == "monte_carlo":
        return Outcome(monte_carlo(problem, design, engine, options))
    if method == "subset":
        return Outcome(subset(problem, design, engine, options)[0])
    points, evaluations = find_design_points(problem, design, engine, options.max_iterations)
    if method == "auto":
        return _auto(problem, design, points, evaluations, engine, options)
    if method == "importance":
        return Outcome(
            importance(problem, design, explore(problem, design, points, engine), engine, options), [], points
        )
    if method == "sorm":
        answer = sorm(problem, design, points, evaluations, engine)
    elif isinstance(problem.function, System):
        answer = _system_form(problem, design, engine, options)
    else:
        answer = form(points, evaluations)
    return checked(answer, problem, design, engine, options, points)


def checked(
    answer: Answer, problem: Problem, design: float, engine: Engine, options: Options, points: list[DesignPoint]
) -> Outcome:
    """An approximation has no error of its own, so a short simulation stands beside it."""
    if answer.pf is None:
        return Outcome(answer, [], points)
    short = dataclasses.replace(options, samples=2**16)
    check = importance(problem, design, explore(problem, design, points, engine, rounds=2), engine, short)
    sampled = check.pf or check.pf_upper or 0.0
    off = answer.pf > sampled if check.pf is None else abs(answer.pf - sampled) > 0.1 * sampled + 3 * (check.pf_se or 0)
    seen = f"Pf {'below' if check.pf is None else '='} {sampled:.3g}"
    warning = f"{answer.method} gives Pf = {answer.pf:.3g}, but sampling gives {seen}. Use method=auto."
    return Outcome(answer, [check], points, "A short simulation checked the approximation.", [warning] * off)


def member_points(problem: Problem, design: float, engine: Engine, options: Options) -> list[DesignPoint | None]:
    """The nearest design point of each member of a system."""
    members = problem.function.members if isinstance(problem.function, System) else ()
    found = [
        find_design_points(dataclasses.replace(problem, function=m), design, engine, options.max_iterations)
        for m in members
    ]
    return [points[0] if points else None for points, _ in found]


@dataclasses.dataclass(frozen=True)
class _Planes:
    """The members' tangent planes, as a limit state of standard normals."""

    kind: str
    planes: tuple[tuple[float, ...], ...]  # β, then α

    def __call__(self, values: Mapping[str, Real]) -> Real:
        planes = np.array(self.planes)
        margins = planes[:, 0] - planes[:, 1:] @ jnp.stack(list(values.values()))
        return margins.min() if self.kind == "series" else margins.max()


def _system_form(problem: Problem, design: float, engine: Engine, options: Options) -> Answer:
    """FORM on each member; then the probability of their planes, which carry the members' correlation."""
    assert isinstance(problem.function, System)
    found = member_points(problem, design, engine, options)
    points = [point for point in found if point]
    if len(points) < len(found) or any(isinstance(member, System) for member in problem.function.members):
        return Answer("form", "not_converged", note="it needs a design point for each member, and no nested system")
    planes = _Planes(problem.function.kind, tuple((float(p.beta), *map(float, p.alpha)) for p in points))
    linearised = Problem.of(planes, {f"u{k}": Normal(0.0, 1.0) for k in range(problem.dimension)})
    answer = analyse(linearised, 0.0, "auto", engine, Options(0.002, options.max_iterations)).answer
    return dataclasses.replace(answer, method="form", evaluations=int(sum(point.evaluations for point in points)))


def _is_plane(problem: Problem, design: float, point: DesignPoint, engine: Engine) -> bool:
    """Whether g is linear in standard normal space, on samples that reach far into the tails."""
    u = engine.normals("plane", 2**13, problem.dimension) * np.linspace(0.5, 4, 2**13)[:, None]
    g, distance = engine.evaluate(limit_state_at, (problem, design), u), point.beta - u @ point.alpha
    with np.errstate(all="ignore"):
        return bool(np.max(np.abs(g / (g @ distance / (distance @ distance)) - distance)) < 1e-9)


def _auto(
    problem: Problem, design: float, points: list[DesignPoint], evaluations: int, engine: Engine, options: Options
) -> Outcome:
    first_order = form(points, evaluations)
    pilot = min(max(FIRST_SAMPLES, 2**22 // problem.dimension), engine.max_samples)
    counted = monte_carlo(problem, design, engine, dataclasses.replace(options, samples=pilot))
    runs, failures = [counted], None
    steps = [f"FORM found {len(points) or 'no'} design point{'s' * (len(points) != 1)}."]
    if points and _is_plane(problem, design, points[0], engine):
        runs.append(dataclasses.replace(first_order, method="linear", beta_se=0.0, pf_se=0.0))
        steps.append("The limit state is linear in normal variables, so the closed form is exact.")
    elif (counted.pf or 0) * pilot < _ENOUGH_FAILURES:
        chained, failures = subset(problem, design, engine, dataclasses.replace(options, samples=1))
        runs.append(chained)
        steps.append("Plain counting saw few failures, so subset simulation searched for the failure domain.")
    runs.append(importance(problem, design, explore(problem, design, points, engine, failures), engine, options))

    best = min(reversed(runs), key=lambda run: run.cov if run.pf != 1 else math.inf)
    if best.pf is None or best.pf == 1:
        best = counted
    elif best.pf_se:  # judge its precision against the target, whichever method it came from
        judged = Answer.from_samples(best.method, best.pf, best.pf_se, best.evaluations, options)
        best = dataclasses.replace(best, status=judged.status, note=judged.note)
    checks = [run for run in runs if run.method != best.method]
    steps.append(f"The answer is the most precise estimate, by {best.method.replace('_', ' ')}.")

    warnings = []
    for check in checks:
        if (excess := _excess(check, best)) > _DISAGREEMENT or (check is counted and excess < -_DISAGREEMENT):
            note = f"{check.method} disagrees with {best.method}, which may have missed a failure region"
            best = dataclasses.replace(best, status="not_converged", note=note)
        elif excess < -_DISAGREEMENT:
            warnings.append(f"{check.method} gives a lower Pf, {check.pf:.3g}; it may have missed a failure region.")
    if best.status == "ok" and not warnings:
        steps.append("No other estimate contradicts it.")
    invalid = max(runs, key=lambda run: (run is counted and run.invalid_samples > 0, run.invalid_samples))
    best = dataclasses.replace(
        best,
        evaluations=evaluations + sum(run.evaluations for run in runs),
        invalid_samples=best.invalid_samples or invalid.invalid_samples,
        invalid_probability=best.invalid_probability or invalid.invalid_probability,
    )
    return Outcome(best, [first_order, *checks], points, " ".join(steps), warnings)


def _excess(check: Answer, best: Answer) -> float:
    """How many standard errors the check's Pf lies above the answer's."""
    if best.pf is None or best.pf == 1:
        return 0.0
    if check.method == "monte_carlo":  # the arcsine root of a count has one variance, even at no failures
        angles = [2 * math.asin(math.sqrt(pf)) for pf in (check.pf or 0.0, best.pf)]
        variance = 1 / check.evaluations + (best.pf_se or 0) ** 2 / (best.pf * (1 - best.pf))
        return (angles[0] - angles[1]) / math.sqrt(variance)
    if not check.pf or not math.isfinite(check.cov):
        return 0.0
    return math.log(check.pf / best.pf) / max(math.hypot(check.cov, best.cov), 1e-6)
