"""Where a limit state is evaluated: on the host, in compiled programs, or sparingly as a costly model."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from jaxcal.errors import InputError
from jaxcal.models.crossing import Jitted
from jaxcal.models.formula import NOT_A_MARGIN, Formula
from jaxcal.models.functions import ByName, OnVector
from jaxcal.models.host import HostFunction, not_repeatable
from jaxcal.models.ledger import Ledger
from jaxcal.models.tracing import FORMULA, Trial, trial_normals, try_tracing
from jaxcal.probability import normal
from jaxcal.reliability.frugal import DEFAULT_BUDGET
from jaxcal.reliability.problem import Problem, member_by_member, members_of
from jaxcal.runtime.compute import HOST
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.costly import HOST_KEYS, HostSettings, ledger_of, untraced_because, workers_of
from jaxcal.workflow.outcome import Entry
from jaxcal.workflow.problems import BuiltProblem, MethodSettings

# NumPy takes about a nanosecond for an operation on a sample, and ten for a variable. Compiling takes some seconds.
_PER_VARIABLE, _PER_FUNCTION, _WORTH_COMPILING = 10, 100, 2**32
_SAMPLES_OF_AUTO = 2**22
_BUDGET_PER_TRIAL_CALL = 8  # so that holding a trace against plain calls leaves most of a budget for the answer
_FIRST_POINTS = np.array([0.0, 0.5, -0.5, 1.0, -1.0])  # in deviations, at which a costly model is first tried


class RouteSettings(MethodSettings, HostSettings):
    method: Any
    compile: bool | None


@dataclasses.dataclass(frozen=True)
class Route:
    built: BuiltProblem  # as it is evaluated
    ledger: Ledger | None  # if it is costly
    evaluation: list[Entry]  # for each function, how it is evaluated


def _named_values(built: BuiltProblem, u: np.ndarray) -> dict[str, Any]:
    """All that a function may take, at points that have a row of `u` for each variable."""
    problem = built.problem
    values = problem.constants | dict(zip(problem.names, problem.values(u), strict=True))
    return values | ({problem.parameter: built.start} if problem.parameter else {})


def _trial_points(built: BuiltProblem) -> dict[str, Any]:
    """They take in a constant's list of values, and the range of a parameter that is solved for."""
    *u, spread = trial_normals(built.problem.dimension + 1)
    points = _named_values(built, np.array(u))
    for name, variable in built.spec.variables.items():
        if variable.values:
            points[name] = np.resize(variable.values, len(spread))
    if solve := built.spec.solve:
        points[solve.parameter] = solve.start * np.exp(spread / 2)
        if solve.low is not None and solve.high is not None:
            points[solve.parameter] = solve.low + (solve.high - solve.low) * normal.cdf(spread / 2)
    return points


def _tried(function: Jitted, built: BuiltProblem, settings: RouteSettings) -> Trial:
    if untraced := untraced_because(settings):
        return untraced
    most_calls = (settings.max_evaluations or math.inf) / _BUDGET_PER_TRIAL_CALL
    trial = try_tracing(function, _trial_points(built), most_calls)
    if trial.way == "traced" and (shape := getattr(trial.returns, "shape", None)) != ():
        found = f"shape {shape}" if shape else f"a {type(trial.returns).__name__}"
        raise InputError(f"{built.where}: limit_state: must return one number for one sample, not {found}")
    if trial.way == "traced" and trial.returns.dtype == bool:
        raise InputError(f"{built.where}: limit_state: {NOT_A_MARGIN}")
    return trial


def _is_large(problem: Problem, answers: int, settings: RouteSettings, context: Context) -> bool:
    members = members_of(problem.function)
    operations = sum(len(member.steps) if isinstance(member, Formula) else _PER_FUNCTION for member in members)
    samples = settings.max_samples if settings.method in ("monte_carlo", "subset") else _SAMPLES_OF_AUTO
    work = (settings.samples or samples) * (_PER_VARIABLE * problem.dimension + operations) * math.sqrt(answers)
    asks_for_devices = (
        settings.device == "gpu" or settings.dtype != "float64" or settings.chunk_size or (settings.devices or 1) > 1
    )
    joins_hosts = settings.distributed.coordinator and context.store  # a call from Python starts none
    return bool(work > _WORTH_COMPILING or asks_for_devices or joins_hosts)


def _costly(
    built: BuiltProblem,
    functions: Mapping[ByName, tuple[Jitted, Trial]],
    ledger: Ledger,
    settings: RouteSettings,
    context: Context,
) -> Problem:
    """The problem with each of its functions counted in the ledger."""
    problem = built.problem
    first = _named_values(built, np.tile(_FIRST_POINTS, (problem.dimension, 1)))
    workers = workers_of(settings, context)

    def counted(member: Any) -> HostFunction:
        on_arrays, trial = functions.get(member, (member, FORMULA))
        if trial.way == "plain calls":
            names, arguments = member.bound(first)
            host = HostFunction(member.function, names, arguments, ledger, workers, problem.constants, settings.trace)
        else:
            names = sorted(member.wants(first))
            host = HostFunction(lambda **values: on_arrays(values), names, names, ledger, style="arrays")
        ledger.spend(host, trial.calls)
        if trial.way == "plain calls":
            given = f", given one vector of {listed(names)}" if isinstance(member.function, OnVector) else ""
            host.require_working(first, f"{built.where}: limit_state{given}")
            require_repeatable(host, built, settings, context)
        return host

    return dataclasses.replace(
        problem, function=member_by_member(problem.function, counted), step=settings.difference_step
    )


def require_repeatable(host: HostFunction, built: BuiltProblem, settings: RouteSettings, context: Context) -> None:
    """Plain counting alone is sound for a function that draws random numbers, if each sample has its own call."""
    values = host.two_values_at_one_point()
    if values is None:
        return
    if settings.method == "monte_carlo" and not built.spec.solve and not host.is_given_arrays:
        context.warn(
            "The function is not repeatable. The count of failures holds if each call draws its own independent "
            "random numbers, but the same seed will not give the same answer again."
        )
        return
    advice = " If each call draws its own random numbers, method=monte_carlo with trace=false can also count failures."
    raise InputError(not_repeatable(f"{built.where}: limit_state", values) + advice)


def routed(built: BuiltProblem, answers: int, settings: RouteSettings, context: Context) -> Route:
    """Decide how the problem is evaluated. This chooses the context's `compute`."""
    problem, ledger = built.problem, None
    members = members_of(problem.function)
    compiled = [Jitted(member) for member in members if isinstance(member, ByName)]
    functions = {function.function: (function, _tried(function, built, settings)) for function in compiled}
    plain = [trial for _, trial in functions.values() if trial.way == "plain calls"]
    if plain or settings.max_evaluations:
        if settings.compile:
            cause = (
                f"the function cannot be compiled and needs plain calls, because {plain[0].reason}. Leave `compile` out"
                if plain
                else "a compiled run takes no max_evaluations; leave one of the two out"
            )
            raise InputError(f"compile: {cause}")
        has_default_budget = settings.method == "auto" and not settings.samples
        ledger = ledger_of(settings, context, DEFAULT_BUDGET if has_default_budget else math.inf)
        context.compute = HOST
        problem = _costly(built, functions, ledger, settings, context)
    elif settings.compile or (settings.compile is None and _is_large(problem, answers, settings, context)):
        constants = dict(problem.constants)
        function = member_by_member(
            problem.function, lambda m: m.with_numbers_in(constants) if isinstance(m, Formula) else m
        )
        context.use_devices()
        problem = dataclasses.replace(problem, function=function, constants=constants)
    else:
        function = member_by_member(problem.function, lambda m: functions[m][0] if m in functions else m)
        context.compute = HOST
        problem = dataclasses.replace(problem, function=function)
    if not functions:
        context.warn_unused([("trace", "the limit state is a formula")])
    if not plain:
        idle = "workers timeout" if ledger else HOST_KEYS
        context.warn_unused(
            [
                (
                    idle,
                    "the limit state is a formula or a function that JAX can trace, so it is not called point by point",
                )
            ]
        )
    if context.compute.on_host:
        idle = "dtype chunk_size device" if settings.device == "gpu" else "dtype chunk_size"
        context.warn_unused([(idle, "the problem runs in NumPy, on the CPU and in double precision")])
    evaluation = []
    for number, member in enumerate(members, 1):
        _, trial = functions.get(member, (member, FORMULA))
        evaluation.append(trial.entry("limit_state" if len(members) == 1 else f"member {number}"))
    return Route(dataclasses.replace(built, problem=problem), ledger, evaluation)
