"""β of any limit state."""

import contextlib
import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal

import numpy as np

from jaxcal.errors import InputError
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.problems import VariableSpec
from jaxcal.models.formula import Formula
from jaxcal.models.host import HostFunction
from jaxcal.models.ledger import Ledger, ModelStoppedError
from jaxcal.probability.distributions import Distribution
from jaxcal.probability.predictive import sample_size_keys, sample_size_of
from jaxcal.probability.variable import distribution_of
from jaxcal.reliability.adaptation import explore
from jaxcal.reliability.answer import Answer, Options
from jaxcal.reliability.approximations import linear, logarithmic
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.methods import Outcome as Analysed
from jaxcal.reliability.methods import analyse, checked, member_points, points_of
from jaxcal.reliability.model import limit_state_at
from jaxcal.reliability.parameter import Goal, Solved, solve_parameter
from jaxcal.reliability.problem import System, members_of
from jaxcal.reliability.sensitivity import sensitivities
from jaxcal.rows.general import ReliabilityRow
from jaxcal.rows.names import method_name
from jaxcal.runtime.compute import HOST
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.costly import fault_of
from jaxcal.workflow.fitted import note_fits
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.problems import BuiltProblem, build_problem, require_margin, require_margins
from jaxcal.workflow.routes import RouteSettings, require_repeatable, routed


class Inputs(RouteSettings):
    method: Literal["auto", "form", "sorm", "monte_carlo", "importance", "subset", "linear", "logarithmic"]
    dtype: Annotated[
        Literal["float64", "float32"],
        Idle("subset simulation is always in float64", when=lambda settings: settings.method == "subset"),
    ]

    @property
    def estimates_by_sampling(self) -> bool:
        return self.method in ("auto", "monte_carlo", "importance", "subset")


@dataclasses.dataclass(frozen=True)
class Answered(Outcome[ReliabilityRow]):
    shown: ReliabilityRow  # the summary is of this row: the only one, or the least safe
    parameter: str | None
    formula: str | None
    correlation: str | None  # its kind
    variables: list[Entry]
    doubts: list[str]  # where another method disagrees
    margins: Callable[[], np.ndarray | None]  # samples of the limit state, made on demand


def _along(built: BuiltProblem) -> tuple[str | None, list[Any]]:
    """The constant that has a table of values, and those."""
    tables: Any = {name: variable.values for name, variable in built.spec.variables.items() if variable.values}
    if len(tables) > 1:
        raise InputError(f"{built.where}: variables: only one can have a list of values, but {' and '.join(tables)} do")
    return next(iter(tables.items()), (None, [None]))


def _at(built: BuiltProblem, name: str | None, value: float | None) -> BuiltProblem:
    constants = built.problem.constants | ({name: value} if name else {})
    return dataclasses.replace(built, problem=dataclasses.replace(built.problem, constants=constants))


def _remarked(record: Entry, label: str, context: Context) -> ReliabilityRow:
    row: ReliabilityRow = record["row"]
    for warning in record["doubts"]:
        context.warn(label + warning)
    for note in filter(None, [row["note"], record["fault"]]):
        context.warn(f"{label}{method_name(row['method'])}: {note}.")
    if row["invalid_samples"]:
        share = f", with a probability of {row['invalid_probability']:.3g}" if row["invalid_probability"] else ""
        context.warn(
            f"{label}{row['invalid_samples']:,} samples are invalid (the limit state is NaN){share}. They count as "
            "failures, so β may be too low. Check for a root or a logarithm of a value that can be negative."
        )
    notes = [row["note"], record["fault"], *(doubt.rstrip(".") for doubt in record["doubts"])]
    return row | {"note": ". ".join(filter(None, notes)) or None}


def run(settings: Inputs, context: Context) -> Answered:
    given = build_problem(settings, context)
    (along, values), solve = _along(given), given.spec.solve
    fits = note_fits(given.spec.variables, context)
    route = routed(given, len(values), settings, context)
    built, ledger = route.built, route.ledger
    if settings.method in ("monte_carlo", "subset") and not solve and not isinstance(given.problem.function, System):
        context.warn_unused([("max_iterations", f"method={settings.method} looks for no design point")])
    engine = context.begin(sample_cost=max(built.problem.dimension // 8, 1), problem=built.written)
    if ledger is None:
        require_margins(built, engine)

    def analysed(some: Sequence[float | None]) -> list[Entry]:
        return [_record(_at(built, along, value), settings, ledger, context) for value in some]

    records = context.each("Analysing", values, analysed)
    labels = [f"At {along} = {value:g}, " if along else "" for value in values]
    rows = [_remarked(record, label, context) for record, label in zip(records, labels, strict=True)]
    for row, value in zip(rows, values, strict=True):
        row.update({"constant": along, "value": value} if along and value is not None else {})
    worst = max(range(len(rows)), key=lambda k: rows[k]["pf"] or 0)

    def margins() -> np.ndarray | None:
        if ledger or (solve and rows[worst]["parameter"] is None):
            return None
        problem, u = _at(built, along, values[worst]).problem, engine.normals("picture", 2**14, built.problem.dimension)
        return engine.evaluate(limit_state_at, (problem, rows[worst]["parameter"] or 0.0), u)

    variables = [
        {"name": name, "distribution": v.family, "mean": values[worst] if name == along else v.mean, "std": v.std}
        | sample_size_keys(v)
        for name, v in built.variables.items()
    ]
    summary = records[worst]["summary"] | {"evaluation": route.evaluation} | ({"fits": fits} if fits else {})
    if along:
        summary["along"] = [
            {"value": value, **record["summary"]} for value, record in zip(values, records, strict=True)
        ]
    function, kind = given.problem.function, None if given.problem.mixing is None else given.spec.correlation_kind
    formula, doubts = function.text if isinstance(function, Formula) else None, records[worst]["doubts"]
    return Answered(rows, summary, rows[worst], built.problem.parameter, formula, kind, variables, doubts, margins)


def _closed_form(built: BuiltProblem, method: str, engine: Engine, options: Options) -> Analysed:
    problem, function = built.problem, built.spec.limit_state
    if built.spec.correlation_kind != "pearson" and problem.mixing is not None:
        raise InputError(f"method={method} needs Pearson's coefficients, and not those of rank")
    if estimated := [name for name, variable in built.variables.items() if sample_size_of(variable)]:
        raise InputError(
            f"method={method} takes only means and deviations, so it cannot allow for the sample size of "
            f"{listed(estimated)}. Choose another method, or give sample_size: exact"
        )
    if method == "linear":
        answer = linear(problem, built.coefficients, engine)
    else:
        parts = function.resistance_and_load() if isinstance(function, Formula) else None
        if parts is None:
            raise InputError("method=logarithmic needs a formula of the form R - Q")
        resistance, load = (dataclasses.replace(problem, function=part) for part in parts)
        answer = logarithmic(resistance, load, built.coefficients, dataclasses.replace(engine, compute=HOST))
    return checked(answer, problem, 0.0, engine, options, points_of(problem, 0.0, engine, options)[0])


def _solved(built: BuiltProblem, method: str, engine: Engine, options: Options) -> Solved:
    if solve := built.spec.solve:
        by_members = method == "form" and isinstance(built.problem.function, System)
        if by_members or method not in ("auto", "form", "importance", "monte_carlo"):
            raise InputError(
                "method: `solve` works with auto, importance and monte_carlo; or form, but not on a system"
            )
        bounds = None if solve.low is None or solve.high is None else (solve.low, solve.high)
        return solve_parameter(built.problem, Goal(solve.target_beta, solve.start, bounds), method, engine, options)
    if method in ("linear", "logarithmic"):
        return Solved(_closed_form(built, method, engine, options))
    return Solved(analyse(built.problem, 0.0, method, engine, options))


def _restated(spec: VariableSpec, mean: float, std: float) -> Distribution | None:
    variable = spec.variable()
    has_no_mean = variable.mean is None and variable.bias is None
    if has_no_mean or variable.largest_of or variable.prior or spec.distribution == "truncated_normal":
        return None
    with contextlib.suppress(InputError):
        return distribution_of(dataclasses.replace(variable, mean=mean, std=std, cov=None, nominal=None, bias=None))
    return None


def _summary(built: BuiltProblem, solved: Solved, method: str, engine: Engine, options: Options) -> Entry:
    problem, outcome, design, points = built.problem, solved.outcome, solved.parameter or 0.0, []
    for point in outcome.points if problem.names else []:
        x = np.array(problem.values(point.u))
        rounding = 1e-12 * np.nan_to_num(problem.moments()[1], posinf=0)
        x[np.abs(x) < rounding] = 0  # which would print as 8.9e-16
        named = (("x", x), ("u", point.u), ("alpha", point.alpha))
        points.append({"beta": point.beta, **{key: dict(zip(problem.names, v, strict=True)) for key, v in named}})
    summary: Entry = {"account": outcome.account, "checks": list(map(vars, outcome.checks)), "design_points": points}

    beta, seen, places = outcome.answer.beta if outcome.answer.status == "ok" else None, outcome.seen, outcome.points
    if beta is not None and method in ("monte_carlo", "subset") and not options.ledger:
        places = points_of(problem, design, engine, options)[0]
        seen = explore(problem, design, places, engine, rounds=2)
    restated: Any = {name: functools.partial(_restated, built.spec.variables[name]) for name in problem.names}
    pearson = built.coefficients if built.spec.correlation_kind == "pearson" else None
    found = [] if beta is None else sensitivities(problem, restated, pearson, beta, places, seen)
    summary["sensitivities"] = list(map(vars, found))
    if members := member_points(problem, design, engine, options) if outcome.answer.pf and not options.ledger else []:
        summary["members"] = [
            {"member": k, "beta": a and a.beta, "correlation": [a and b and a.alpha @ b.alpha for b in members]}
            for k, a in enumerate(members, 1)
        ]
    return summary


def _record(built: BuiltProblem, settings: Inputs, ledger: Ledger | None, context: Context) -> Entry:
    engine = context.engine
    options = dataclasses.replace(settings.options(), ledger=ledger)
    try:
        solved = _solved(built, settings.method, engine, options)
    except ModelStoppedError as error:
        solved = Solved(Analysed(Answer(settings.method, "not_converged", note=str(error))))
    row = vars(solved.outcome.answer) | {key: value for key, value in vars(solved).items() if key != "outcome"}
    summary = _summary(built, solved, settings.method, engine, options)
    record: Entry = {"row": row, "summary": summary, "doubts": solved.outcome.warnings, "fault": None}
    if ledger is None:
        return record
    for member in (member for member in members_of(built.problem.function) if isinstance(member, HostFunction)):
        require_margin(np.array(list(member.known.values())), built.where)
        with contextlib.suppress(ModelStoppedError):
            require_repeatable(member, built, settings, context)
    row |= {"evaluations": ledger.spent, "invalid_samples": ledger.invalid}
    record["fault"] = fault_of(ledger)
    ledger.restart()
    return record
