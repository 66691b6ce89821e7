"""One method by name, or `auto`, which runs several and checks them against each other."""

import dataclasses
import math
from collections.abc import Mapping

import numpy as np

from jaxcal.models.ledger import Ledger
from jaxcal.numerics.arrays import xp
from jaxcal.numerics.pytree import Real
from jaxcal.probability.distributions import Normal
from jaxcal.reliability import frugal
from jaxcal.reliability.adaptation import Exploration, explore
from jaxcal.reliability.answer import Answer, Options
from jaxcal.reliability.approximations import find_design_points, form, sorm
from jaxcal.reliability.engine import Effort, Engine
from jaxcal.reliability.form import DesignPoint
from jaxcal.reliability.model import limit_state_at
from jaxcal.reliability.problem import Problem, System
from jaxcal.reliability.simulation import importance, monte_carlo
from jaxcal.reliability.subset import subset
from jaxcal.rows.names import capitalised, method_name

_MISSED = "which may have missed a failure region, so do not rely on this β; more samples may settle it"
_DISAGREEMENT = 4.5  # combined standard errors
_APPROXIMATION_PLAN = 2_000  # evaluations of a costly model, of which FORM and its check take about half
_ENOUGH_FAILURES = 200  # for plain counting to be a useful check by itself


@dataclasses.dataclass(frozen=True)
class Outcome:
    answer: Answer
    checks: list[Answer] = dataclasses.field(default_factory=list)
    points: list[DesignPoint] = dataclasses.field(default_factory=list)
    account: str = ""  # what was done, in words
    warnings: list[str] = dataclasses.field(default_factory=list)
    seen: Exploration | None = None  # weighted samples of the failure domain


def analyse(problem: Problem, design: float, method: str, engine: Engine, options: Options) -> Outcome:
    ledger = options.ledger
    if method in ("monte_carlo", "subset"):
        engine = frugal.sparing(engine, 0, ledger) if ledger else engine
        if method == "subset":
            return Outcome(subset(problem, design, engine, options)[0])
        return Outcome(monte_carlo(problem, design, engine, options))
    if ledger and method in ("auto", "importance"):
        return _frugal(problem, design, ledger, engine, options)
    points, evaluations = points_of(problem, design, engine, options)
    if method == "auto":
        return _auto(problem, design, points, evaluations, engine, options)
    if method == "importance":
        seen = explore(problem, design, points, engine)
        return Outcome(importance(problem, design, seen, engine, options), [], points, seen=seen)
    if method == "sorm":
        answer = sorm(problem, design, points, evaluations, engine)
    elif isinstance(problem.function, System):
        answer = _system_form(problem, design, engine, options)
    else:
        answer = form(points, evaluations)
    return checked(answer, problem, design, engine, options, points)


def points_of(problem: Problem, design: float, engine: Engine, options: Options) -> tuple[list[DesignPoint], int]:
    """The design points that matter, nearest first; and the evaluations spent."""
    if (ledger := options.ledger) is None:
        return find_design_points(problem, design, engine, options.max_iterations)
    before, plan = ledger.spent, min(_APPROXIMATION_PLAN, ledger.left)
    return frugal.search(problem, design, plan, ledger, engine, options).points, ledger.spent - before


def checked(
    answer: Answer, problem: Problem, design: float, engine: Engine, options: Options, points: list[DesignPoint]
) -> Outcome:
    """An approximation has no error of its own, so a short simulation stands beside it."""
    if answer.pf is None:
        return Outcome(answer, [], points)
    if (ledger := options.ledger) is None:
        short = dataclasses.replace(options, samples=2**16)
        check = importance(problem, design, explore(problem, design, points, engine, rounds=2), engine, short)
    elif ledger.left < _APPROXIMATION_PLAN / 2:
        warning = (
            f"max_evaluations left too few to check {method_name(answer.method)} by sampling, so its error is "
            "unknown. Raise max_evaluations."
        )
        return Outcome(answer, [], points, warnings=[warning])
    else:
        found, short = frugal.Found(points, points), dataclasses.replace(options, samples=512)
        check = frugal.sample(problem, design, found, _APPROXIMATION_PLAN, ledger, engine, short)[0]
    sampled = check.pf or check.pf_upper or 0.0
    off = answer.pf > sampled if check.pf is None else abs(answer.pf - sampled) > 0.1 * sampled + 3 * (check.pf_se or 0)
    seen = f"Pf {'below' if check.pf is None else '='} {sampled:.3g}"
    warnings = []
    if off:
        warnings.append(
            f"{capitalised(method_name(answer.method))} gives Pf = {answer.pf:.3g}, but sampling gives {seen}, so the "
            "approximation does not suit this problem. Use method=auto."
        )
    return Outcome(answer, [check], points, "A short simulation checked the approximation.", warnings)


def member_points(problem: Problem, design: float, engine: Engine, options: Options) -> list[DesignPoint | None]:
    """The nearest design point of each member of a system."""
    members = problem.function.members if isinstance(problem.function, System) else ()
    found = [points_of(dataclasses.replace(problem, function=m), design, engine, options) for m in members]
    return [points[0] if points else None for points, _ in found]


@dataclasses.dataclass(frozen=True)
class _Planes:
    """The members' tangent planes, as a limit state of standard normals."""

    kind: str
    planes: tuple[tuple[float, ...], ...]  # β, then α

    def __call__(self, values: Mapping[str, Real]) -> Real:
        planes = np.array(self.planes)
        margins = planes[:, 0] - xp.stack([values[f"u{k}"] for k in range(len(values))], axis=-1) @ planes[:, 1:].T
        return margins.min(axis=-1) if self.kind == "series" else margins.max(axis=-1)


def _system_form(problem: Problem, design: float, engine: Engine, options: Options) -> Answer:
    """FORM on each member; then the probability of their planes, which carry the members' correlation."""
    assert isinstance(problem.function, System)
    found = member_points(problem, design, engine, options)
    points = [point for point in found if point]
    if len(points) < len(found) or any(isinstance(member, System) for member in problem.function.members):
        return Answer(
            "form",
            "not_converged",
            note="this method needs a design point for each member, and no nested system; use method=auto",
        )
    planes = _Planes(problem.function.kind, tuple((float(p.beta), *map(float, p.alpha)) for p in points))
    linearised = Problem.of(planes, {f"u{k}": Normal(0.0, 1.0) for k in range(problem.dimension)})
    cheap = dataclasses.replace(engine, effort=Effort())
    answer = analyse(linearised, 0.0, "auto", cheap, Options(0.002, options.max_iterations)).answer
    return dataclasses.replace(answer, method="form", evaluations=int(sum(point.evaluations for point in points)))


def _beta_of_plane(problem: Problem, design: float, point: DesignPoint, engine: Engine) -> float | None:
    """If g is linear in standard normal space, on samples that reach far into the tails."""
    u = engine.normals("plane", 2**13, problem.dimension) * np.linspace(0.5, 4, 2**13)[:, None]
    g, distance = engine.evaluate(limit_state_at, (problem, design), u), point.beta - u @ point.alpha
    with np.errstate(all="ignore"):
        g = g / (g @ distance / (distance @ distance))
        if not np.max(np.abs(g - distance)) < 1e-4:  # a slope by differences is no better than that
            return None
    terms = np.column_stack([np.ones(len(u)), u])
    plane = np.linalg.solve(terms.T @ terms, terms.T @ g)
    return float(plane[0] / np.linalg.norm(plane[1:])) if np.max(np.abs(terms @ plane - g)) < 1e-9 else None


def _auto(
    problem: Problem, design: float, points: list[DesignPoint], evaluations: int, engine: Engine, options: Options
) -> Outcome:
    first_order = form(points, evaluations)
    pilot = min(max(engine.effort.first_samples, 2**22 // problem.dimension), engine.max_samples)
    counted = monte_carlo(problem, design, engine, dataclasses.replace(options, samples=pilot))
    runs, failures = [counted], None
    steps = [f"FORM found {len(points) or 'no'} design point{'s' * (len(points) != 1)}."]
    if points and (exact := _beta_of_plane(problem, design, points[0], engine)) is not None:
        runs.append(dataclasses.replace(Answer.from_beta("linear", exact, 2**13), beta_se=0.0, pf_se=0.0))
        steps.append("The limit state is linear in normal variables, so the closed form is exact.")
    elif (counted.pf or 0) * pilot < _ENOUGH_FAILURES:
        chained, failures = subset(problem, design, engine, dataclasses.replace(options, samples=1))
        runs.append(chained)
        steps.append("Plain counting saw few failures, so subset simulation searched for the failure domain.")
    seen = explore(problem, design, points, engine, failures)
    runs.append(importance(problem, design, seen, engine, options))

    best = min(reversed(runs), key=lambda run: run.cov if run.pf != 1 else math.inf)
    if best.pf is None or best.pf == 1:
        best = counted
    elif best.pf_se:  # judge its precision against the target, whichever method it came from
        judged = Answer.from_samples(best.method, best.pf, best.pf_se, best.evaluations, options)
        best = dataclasses.replace(best, status=judged.status, note=judged.note)
    checks = [run for run in runs if run.method != best.method]
    steps.append(f"The answer is the most precise estimate, by {method_name(best.method)}.")

    warnings = []
    for check in checks:
        if (excess := _excess(check, best)) > _DISAGREEMENT or (check is counted and excess < -_DISAGREEMENT):
            note = f"{method_name(check.method)} disagrees with {method_name(best.method)}, {_MISSED}"
            best = dataclasses.replace(best, status="not_converged", note=note)
        elif excess < -_DISAGREEMENT:
            warnings.append(
                f"A cross-check by {method_name(check.method)} gives a lower Pf, {check.pf:.3g}; it may have missed a "
                "failure region. The higher Pf is the one reported."
            )
    if best.status == "ok" and not warnings:
        steps.append("No other estimate contradicts it.")
    invalid = max(runs, key=lambda run: (run is counted and run.invalid_samples > 0, run.invalid_samples))
    best = dataclasses.replace(
        best,
        evaluations=evaluations + sum(run.evaluations for run in runs),
        invalid_samples=best.invalid_samples or invalid.invalid_samples,
        invalid_probability=best.invalid_probability or invalid.invalid_probability,
    )
    return Outcome(
        best, [first_order, *checks], points, " ".join(steps), warnings, None if best.method == "linear" else seen
    )


def _frugal(problem: Problem, design: float, ledger: Ledger, engine: Engine, options: Options) -> Outcome:
    """The samples that fitted the proposal give an estimate too, which is the cross-check."""
    before, plan = ledger.spent, frugal.plan_for(options, ledger)
    found = frugal.search(problem, design, plan, ledger, engine, options)
    first_order = form(found.points, ledger.spent - before)
    best, seen = frugal.sample(problem, design, found, plan, ledger, engine, options)
    checks, regions = [first_order], len(found.centres)
    if 0 < seen.pf < 1:
        error = float(np.std(seen.weights * ~(seen.g > 0))) / math.sqrt(len(seen.g))
        checks.append(Answer.from_samples("exploration", seen.pf, error, seen.evaluations, Options(math.inf, 0)))
        if _excess(checks[-1], best) > _DISAGREEMENT:
            note = f"the first, wide search disagrees with {method_name(best.method)}, {_MISSED}"
            best = dataclasses.replace(best, status="not_converged", note=note)
    account = (
        f"The model is taken as costly. FORM and wide samples found {regions or 'no'} failure "
        f"region{'s' * (regions != 1)}, "
        "and importance sampling went on from there. So few evaluations can miss a small region."
    )
    is_simple = len(found.points) == regions == 1
    return Outcome(best, checks, found.points, account, seen=None if is_simple else seen)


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
