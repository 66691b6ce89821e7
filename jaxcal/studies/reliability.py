"""β of any limit state."""

import dataclasses
from collections.abc import Callable
from typing import Literal

import numpy as np

from jaxcal.errors import InputError
from jaxcal.formula import Formula
from jaxcal.inputs.problems import SolveSpec
from jaxcal.reliability.answer import Options
from jaxcal.reliability.approximations import find_design_points, linear, logarithmic
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.methods import Outcome as Analysed
from jaxcal.reliability.methods import analyse, checked, member_points
from jaxcal.reliability.model import limit_state_at
from jaxcal.reliability.parameter import Goal, Solved, solve_parameter
from jaxcal.reliability.problem import System, values_at
from jaxcal.rows.general import ReliabilityRow
from jaxcal.studies.context import Context
from jaxcal.studies.outcome import Entry, Outcome
from jaxcal.studies.problems import BuiltProblem, MethodSettings, build_problem


class Inputs(MethodSettings):
    method: Literal["auto", "form", "sorm", "monte_carlo", "importance", "subset", "linear", "logarithmic"]


@dataclasses.dataclass(frozen=True)
class Answered(Outcome[ReliabilityRow]):
    parameter: str | None
    formula: str | None
    correlated: bool
    variables: list[Entry]
    doubts: list[str]  # where another method disagrees
    margins: Callable[[], np.ndarray | None]  # samples of the limit state, made on demand


def run(settings: Inputs, context: Context) -> Answered:
    built = build_problem(settings, context)
    problem, solve = built.problem, built.spec.solve
    searches = bool(solve) or isinstance(problem.function, System) or settings.method not in ("monte_carlo", "subset")
    context.warn_unused(settings.unused(settings.method, searches))
    engine = context.begin(sample_cost=max(problem.dimension // 8, 1), problem=built.written)
    [record] = context.each("Analysing", [built], lambda _: [_analyse(built, settings, engine)])
    row: ReliabilityRow = record["row"]
    for warning in record["doubts"]:
        context.warn(warning)
    if row["note"]:
        context.warn(f"{row['method']}: {row['note']}.")
    if row["invalid_samples"]:
        share = f", with a probability of {row['invalid_probability']:.3g}" if row["invalid_probability"] else ""
        context.warn(f"{row['invalid_samples']:,} samples are invalid (g is NaN){share}. They count as failures.")
    row["note"] = ". ".join(filter(None, [row["note"], *(doubt.rstrip(".") for doubt in record["doubts"])])) or None

    def margins() -> np.ndarray | None:
        if solve and row["parameter"] is None:
            return None
        u = engine.normals("picture", 2**14, problem.dimension)
        return engine.evaluate(limit_state_at, (problem, row["parameter"] or 0.0), u)

    variables = [
        {"name": name, "distribution": built.spec.variables[name].distribution, "mean": v.mean, "std": v.std}
        for name, v in built.variables.items()
    ]
    formula = problem.function.text if isinstance(problem.function, Formula) else None
    correlated = bool(built.spec.correlation)
    return Answered(
        [row], record["summary"], problem.parameter, formula, correlated, variables, record["doubts"], margins
    )


def _closed_form(built: BuiltProblem, method: str, engine: Engine, options: Options) -> Analysed:
    problem, function = built.problem, built.problem.function
    if method == "linear":
        answer = linear(problem, built.pearson, engine)
    else:
        parts = function.resistance_and_load() if isinstance(function, Formula) else None
        if parts is None:
            raise InputError("method=logarithmic needs a formula of the form R - Q")
        resistance, load = (dataclasses.replace(problem, function=part) for part in parts)
        answer = logarithmic(resistance, load, built.pearson, engine)
    points, _ = find_design_points(problem, 0.0, engine, options.max_iterations)
    return checked(answer, problem, 0.0, engine, options, points)


def _goal(solve: SolveSpec) -> Goal:
    return Goal(
        solve.target_beta, solve.start, None if solve.low is None or solve.high is None else (solve.low, solve.high)
    )


def _analyse(built: BuiltProblem, settings: Inputs, engine: Engine) -> Entry:
    problem, method, options = built.problem, settings.method, settings.options()
    if built.spec.solve:
        by_members = method == "form" and isinstance(problem.function, System)
        if by_members or method not in ("auto", "form", "importance", "monte_carlo"):
            raise InputError(
                "method: `solve` works with auto, importance and monte_carlo; or form, but not on a system"
            )
        solved = solve_parameter(problem, _goal(built.spec.solve), method, engine, options)
    elif method in ("linear", "logarithmic"):
        solved = Solved(_closed_form(built, method, engine, options))
    else:
        solved = Solved(analyse(problem, 0.0, method, engine, options))

    outcome, names = solved.outcome, problem.names
    row = vars(outcome.answer) | {key: value for key, value in vars(solved).items() if key != "outcome"}
    points = []
    for point in outcome.points if names else []:
        x = np.ravel(engine.evaluate(values_at, problem, point.u[None]))
        x[np.abs(x) < 1e-12 * problem.moments()[1]] = 0  # rounding, which would print as 8.9e-16
        named = {key: dict(zip(names, v, strict=True)) for key, v in (("x", x), ("u", point.u), ("alpha", point.alpha))}
        points.append({"beta": point.beta, **named})
    summary = {"account": outcome.account, "checks": list(map(vars, outcome.checks)), "design_points": points}
    members = member_points(problem, solved.parameter or 0.0, engine, options) if outcome.answer.pf else []
    if members:
        summary["members"] = [
            {"member": k, "beta": a and a.beta, "correlation": [a and b and a.alpha @ b.alpha for b in members]}
            for k, a in enumerate(members, 1)
        ]
    return {"row": row, "summary": summary, "doubts": outcome.warnings}
