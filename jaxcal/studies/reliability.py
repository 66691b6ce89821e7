"""β of any limit state."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from jaxcal.errors import InputError
from jaxcal.inputs.fields import measure
from jaxcal.inputs.formula import NOT_A_MARGIN, Formula
from jaxcal.inputs.problems import ReadProblem, read_problem
from jaxcal.inputs.settings import Settings
from jaxcal.probability.normal import beta_from_pf
from jaxcal.reliability.answer import Options
from jaxcal.reliability.approximations import find_design_points, limit_state_at, linear, logarithmic
from jaxcal.reliability.design import Solved, solve_parameter
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.methods import Outcome, analyse, checked, member_points
from jaxcal.reliability.problem import System, member_values, values_at
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table
from jaxcal.studies.context import Context, Unused
from jaxcal.studies.reports.pictures import histogram, importance_plot

_TRUTH_LEVELS = 4  # a sum of three events has that many values
ANSWER_COLUMNS = [
    Column("method", "Method"),
    Column("status", "Status"),
    Column("parameter", "Parameter", ".6g", "parameter_se"),
    Column("beta", "β", ".4f", "beta_se"),
    Column("pf", "Pf", ".4e", "pf_se"),
    Column("pf_upper", "Pf below", ".1e"),
    Column("evaluations", "Evaluations", ",d"),
]


class MethodSettings(Settings):
    problem: Any
    target_cov: Annotated[float, measure(high=0.5)]
    samples: Annotated[int, Field(ge=32, le=2**36)] | None
    max_iterations: Annotated[int, Field(ge=1, le=100_000)]

    def options(self) -> Options:
        return Options(self.target_cov, self.max_iterations, self.samples)

    def unused(self, method: str, searches: bool) -> Iterator[Unused]:
        yield "units", "a problem's numbers have no units"
        if method in ("form", "sorm", "linear", "logarithmic"):
            yield "samples target_cov max_samples", f"method={method} is no sampling method"
        if self.samples:
            yield "target_cov", "`samples` fixes the number of samples"
        if method == "subset":
            yield "dtype", "subset simulation is always in float64"
        if not searches:
            yield "max_iterations", f"method={method} looks for no design point"


class Inputs(MethodSettings):
    method: Literal["auto", "form", "sorm", "monte_carlo", "importance", "subset", "linear", "logarithmic"]


def refuse_truth_values(read: ReadProblem, engine: Engine) -> None:
    """An event, such as (R < S)*1, is 0 where the member is safe, and so would be taken the wrong way round."""
    u = engine.normals("truth", 2**11, read.problem.dimension) * np.linspace(0.5, 5, 2**11)[:, None]
    start = read.spec.solve.start if read.spec.solve else 0.0
    for g in engine.evaluate(member_values, (read.problem, start), u):
        levels = np.unique(g[~np.isnan(g)])
        if 0 < len(levels) <= _TRUTH_LEVELS and levels[0] == 0:
            raise InputError(f"limit_state: {NOT_A_MARGIN}")


def run(settings: Inputs, context: Context) -> Findings:
    read = read_problem(settings.problem, settings, context.warn)
    searches = bool(read.spec.solve) or isinstance(read.problem.function, System)
    context.warn_unused(settings.unused(settings.method, searches or settings.method not in ("monte_carlo", "subset")))
    refuse_truth_values(read, Engine(context.compute, settings.seed))
    engine = context.begin(sample_cost=max(read.problem.dimension // 8, 1), problem=read.written)
    [record] = context.each("Analysing", [read], lambda _: [_analyse(read, settings, engine)])
    row, summary = record["row"], record["summary"]
    for warning in record["warnings"]:
        context.warn(warning)
    if row["note"]:
        context.warn(f"{row['method']}: {row['note']}.")
    row["note"] = ". ".join(filter(None, [row["note"], *(w.rstrip(".") for w in record["warnings"])])) or None
    if row["invalid_samples"]:
        share = f", with a probability of {row['invalid_probability']:.3g}" if row["invalid_probability"] else ""
        context.warn(f"{row['invalid_samples']:,} samples are invalid (g is NaN){share}. They count as failures.")

    def plots() -> list[Plot]:
        if read.spec.solve and row["parameter"] is None:
            return []
        u = engine.normals("picture", 2**14, read.problem.dimension)
        g = engine.evaluate(limit_state_at, (read.problem, row["parameter"] or 0.0), u)
        series = [histogram(g, "g"), Series("upright", [0], label="failure at or below")]
        pictures = [Plot("margin", "The limit state's value", "g", "Probability density", series)]
        for point in summary["design_points"][:1]:
            pictures.append(importance_plot({name: a**2 for name, a in point["alpha"].items()}, "this limit state"))
        return pictures

    assumptions = ["Failure is at or below 0. A sample that gives NaN counts as a failure."]
    if read.spec.correlation:
        assumptions.append("Correlated variables follow the Nataf model.")
    if isinstance(read.problem.function, Formula):
        assumptions.insert(0, f"g = {read.problem.function.text}")
    return Findings(
        " ".join([_headline(read, row), *record["warnings"]]),
        [row],
        summary,
        _tables(read, row, summary),
        plots,
        assumptions,
    )


def _closed_form(read: ReadProblem, method: str, engine: Engine, options: Options) -> Outcome:
    problem, function = read.problem, read.problem.function
    if method == "linear":
        answer = linear(problem, read.pearson, engine)
    else:
        parts = function.resistance_and_load() if isinstance(function, Formula) else None
        if parts is None:
            raise InputError("method=logarithmic needs a formula of the form R - Q")
        resistance, load = (dataclasses.replace(problem, function=part) for part in parts)
        answer = logarithmic(resistance, load, read.pearson, engine)
    return checked(answer, problem, 0.0, engine, options, find_design_points(problem, 0.0, engine, options)[0])


def _analyse(read: ReadProblem, settings: Inputs, engine: Engine) -> dict[str, Any]:
    problem, method, options = read.problem, settings.method, settings.options()
    if read.spec.solve:
        by_members = method == "form" and isinstance(problem.function, System)
        if by_members or method not in ("auto", "form", "importance", "monte_carlo"):
            raise InputError(
                "method: `solve` works with auto, importance and monte_carlo; or form, but not on a system"
            )
        solved = solve_parameter(problem, read.spec.solve.goal(), method, engine, options)
    elif method in ("linear", "logarithmic"):
        solved = Solved(_closed_form(read, method, engine, options))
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
    return {"row": row, "summary": summary, "warnings": outcome.warnings}


def _headline(read: ReadProblem, row: Row) -> str:
    if row["status"] == "bound":
        if row["pf_upper"]:
            return f"No sample failed: Pf < {row['pf_upper']:.2g} and β > {beta_from_pf(row['pf_upper']):.2f}."
        return "Every sample failed: Pf = 1."
    if row["status"] != "ok":
        return f"There is no answer to rely on: {row['note']}."
    solved = f"{read.problem.parameter} = {row['parameter']:.6g} gives " if read.problem.parameter else ""
    return f"{solved}β = {row['beta']:.3f} and Pf = {row['pf']:.3g}."


def _tables(read: ReadProblem, row: Row, summary: dict[str, Any]) -> list[Table]:
    nearest = summary["design_points"][0] if summary["design_points"] else {"x": {}, "alpha": {}}
    variables = [
        {"name": name, "distribution": read.spec.variables[name].distribution, "mean": v.mean, "std": v.std}
        | {key: nearest[key].get(name) for key in ("x", "alpha")}
        for name, v in read.variables.items()
    ]
    variable_columns = [
        Column("name", "Variable"),
        Column("distribution", "Distribution"),
        Column("mean", "Mean", ".5g"),
        Column("std", "Deviation", ".4g"),
        Column("x", "Design point", ".5g"),
        Column("alpha", "α", "+.3f"),
    ]

    def shown(values: Sequence[float | None]) -> list[str]:
        return ["?" if value is None else f"{value:.2f}" for value in values]

    members = [member | {"correlation": shown(member["correlation"])} for member in summary.get("members", [])]
    member_columns = [
        Column("member", "Member", "d"),
        Column("beta", "β", ".4f"),
        Column("correlation", "Correlation with each"),
    ]
    account = summary["account"] + (f" The indicator was {row['smoothing']}." if row["smoothing"] else "")
    return [
        Table("Reliability", ANSWER_COLUMNS, [row], account.strip()),
        Table("Cross-checks", ANSWER_COLUMNS, summary["checks"], "± is one standard error. FORM is an approximation."),
        Table("Members, by FORM", member_columns, members),
        Table("Variables", variable_columns, variables, "α is positive for a load, and negative for a resistance."),
    ]
