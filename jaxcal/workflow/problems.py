"""What the studies of a bare limit state share: building it from its record, and refusing one that is no margin."""

import dataclasses
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from jaxcal.errors import InputError
from jaxcal.inputs.fields import measure
from jaxcal.inputs.files import Warn
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.problems import ProblemSpec, read_problem
from jaxcal.inputs.settings import SampleCount, Settings
from jaxcal.models.formula import NOT_A_MARGIN, Formula
from jaxcal.models.functions import ByName, OnVector, is_plain_name, on_a_vector
from jaxcal.probability.correlation import matrix_of, pairs_of
from jaxcal.probability.distributions import Distribution
from jaxcal.probability.nataf import mixing_matrix
from jaxcal.probability.variable import distribution_of, shift_warnings
from jaxcal.reliability.answer import Options
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.problem import LimitState, Problem, System, member_values, members_of
from jaxcal.support.text import listed, suggestion
from jaxcal.workflow.context import Context

_TRUTH_LEVELS = 4  # a sum of three events has that many values
_NO_SAMPLING = Idle("the chosen method draws no samples", when=lambda settings: not settings.estimates_by_sampling)
_FIXED_COUNT = Idle("`samples` fixes the number of samples", when=lambda settings: settings.samples)


class MethodSettings(Settings):
    NO_UNITS = True

    problem: Any
    max_samples: Annotated[SampleCount, _NO_SAMPLING]
    target_cov: Annotated[float, measure(high=0.5), _NO_SAMPLING, _FIXED_COUNT]
    samples: Annotated[Annotated[int, Field(ge=32, le=2**36)] | None, _NO_SAMPLING]
    max_iterations: Annotated[int, Field(ge=1, le=100_000)]

    @property
    def estimates_by_sampling(self) -> bool:
        """The other methods draw samples too, but only a few, to check their answers."""
        return True

    def options(self) -> Options:
        return Options(self.target_cov, self.max_iterations, self.samples)


@dataclasses.dataclass(frozen=True)
class BuiltProblem:
    written: Any
    where: str
    spec: ProblemSpec
    problem: Problem
    variables: dict[str, Distribution]  # those that the limit state uses
    coefficients: np.ndarray  # of correlation, as they were given, in the order of `problem.names`

    @property
    def start(self) -> float:
        return self.spec.solve.start if self.spec.solve else 0.0


def _function(written: Any, spec: ProblemSpec, known: list[str], warn: Warn) -> LimitState:
    if isinstance(written, tuple):
        kind, members = written
        return System(kind, tuple(_function(member, spec, known, warn) for member in members))
    if not isinstance(written, ByName):
        return written
    random = [name for name, variable in spec.variables.items() if variable.distribution != "constant"]
    try:
        function = on_a_vector(written, list(spec.variables), random, known)
    except (ValueError, TypeError) as error:
        raise InputError(f"limit_state: {error}") from None
    if function is not written and isinstance(function.function, OnVector):
        order = listed(function.function.items, 12)
        warn(f"The function names no variable, so it is given one vector that holds them in this order: {order}.")
    if not function.wants(known):
        raise InputError("limit_state: the function takes none of the variables. Name its arguments after them")
    return dataclasses.replace(function, run=object())


def _used_names(members: list[Any], spec: ProblemSpec, known: list[str], warn: Warn) -> set[str]:
    try:
        used = {name for member in members for name in member.wants(known)}
    except (ValueError, TypeError) as error:
        raise InputError(f"limit_state: {error}") from None
    for name in sorted(used.difference(known)):
        by_name = ""
        if any(isinstance(member, ByName) for member in members):
            by_name = ". A function takes each variable by its name"
        raise InputError(f"limit_state: unknown variable '{name}'{suggestion(name, known)}{by_name}")
    parameter = spec.solve.parameter if spec.solve else None
    if parameter and (parameter in spec.variables or parameter not in used):
        raise InputError(f"solve.parameter: '{parameter}' must be in the limit state, and not among the variables")
    if unused := [name for name in spec.variables if name not in used]:
        warn(
            f"The limit state does not use {', '.join(unused)}. A variable that is not used cannot change β, so check "
            "for a missing term."
        )
    formulas = [member for member in members if isinstance(member, Formula)]
    needed = {step for formula in formulas for step in formula.steps}
    if idle := dict.fromkeys(name for formula in formulas for name in formula.defined if name not in needed):
        warn(
            f"The limit state does not use the definition of {', '.join(idle)}. Check for a missing term, or remove "
            "the definition."
        )
    if spec.solve and spec.solve.low is not None and "start" in spec.solve.model_fields_set:
        warn("solve.start has no effect: the search runs from low to high.")
    return used


def require_margin(g: np.ndarray, where: str) -> None:
    """An event, such as (R < S)*1, is 0 where the member is safe, and so would be taken the wrong way round."""
    levels = np.unique(g[~np.isnan(g)])
    if 0 < len(levels) <= _TRUTH_LEVELS and levels[0] == 0:
        raise InputError(f"{where}: limit_state: {NOT_A_MARGIN}")


def require_margins(built: BuiltProblem, engine: Engine) -> None:
    u = engine.normals("truth", 2**11, built.problem.dimension) * np.linspace(0.5, 5, 2**11)[:, None]
    for g in engine.evaluate(member_values, (built.problem, built.start), u):
        require_margin(g, built.where)


def _build(spec: ProblemSpec, written: Any, where: str, context: Context) -> BuiltProblem:
    known = [*spec.variables, spec.solve.parameter] if spec.solve else list(spec.variables)
    for name in known:
        if not is_plain_name(name):
            raise InputError(f"variables: '{name}' cannot be a name in a formula; rename it")
    function = _function(spec.limit_state, spec, known, context.warn)
    used = _used_names(members_of(function), spec, known, context.warn)
    everything = {name: distribution_of(variable.variable()) for name, variable in spec.variables.items()}
    for name, variable in spec.variables.items():
        for message in shift_warnings(name, variable.variable()):
            context.warn(message)
    random = {name: variable for name, variable in everything.items() if variable.std > 0}
    pairs, kind = pairs_of(spec.correlation, list(random), list(everything)), spec.correlation_kind
    if "correlation_kind" in spec.model_fields_set and kind != "pearson" and not pairs:
        context.warn("correlation_kind has no effect: nothing is correlated.")
    for first, second in (pair for pair, rho in pairs.items() if rho and not set(pair) <= random.keys()):
        context.warn(f"The correlation of {first} and {second} has no effect: one of them is a constant.")
    among_random = {pair: rho for pair, rho in pairs.items() if set(pair) <= random.keys()}
    if among_random and everything.keys() - used:
        mixing_matrix(random, among_random, kind)  # refuses a contradiction, even one that involves unused variables
    variables = {name: variable for name, variable in everything.items() if name in used}
    problem = Problem.of(function, variables, pairs, spec.solve.parameter if spec.solve else None, kind)
    return BuiltProblem(written, where, spec, problem, variables, matrix_of(pairs, problem.names))


def build_problem(settings: MethodSettings, context: Context) -> BuiltProblem:
    spec, written, where = read_problem(settings.problem, settings, context.warn)
    try:
        return _build(spec, written, where, context)
    except InputError as error:
        raise InputError(f"{where}: {error}") from error.__cause__
