"""What the studies of a bare limit state share: building it from its record, and refusing one that is no margin."""

import dataclasses
from collections.abc import Iterator
from typing import Annotated, Any

import jax
import numpy as np
from pydantic import Field

from jaxcal.errors import InputError
from jaxcal.formula import NOT_A_MARGIN
from jaxcal.functions import ByName, is_plain_name
from jaxcal.inputs.fields import measure
from jaxcal.inputs.files import Warn
from jaxcal.inputs.problems import ProblemSpec, read_problem
from jaxcal.inputs.settings import Settings
from jaxcal.probability.distributions import Distribution
from jaxcal.probability.nataf import mixing_matrix
from jaxcal.probability.variable import distribution_of
from jaxcal.reliability.answer import Options
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.problem import LimitState, Problem, System, member_values
from jaxcal.studies.context import Context, Unused
from jaxcal.text import suggestion

_TRUTH_LEVELS = 4  # a sum of three events has that many values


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


@dataclasses.dataclass(frozen=True)
class BuiltProblem:
    written: Any
    spec: ProblemSpec
    problem: Problem
    variables: dict[str, Distribution]  # those that the limit state uses
    pearson: np.ndarray  # in the order of `problem.names`


def _function(written: Any) -> LimitState:
    if isinstance(written, tuple):
        return System(written[0], tuple(map(_function, written[1])))
    return dataclasses.replace(written, run=object()) if isinstance(written, ByName) else written


def _members(function: Any) -> list[Any]:
    return (
        [leaf for member in function.members for leaf in _members(member)]
        if isinstance(function, System)
        else [function]
    )


def _pairs(spec: ProblemSpec) -> dict[tuple[str, str], float]:
    pairs: dict[tuple[str, str], float] = {}
    for first, second, rho in spec.correlation or []:
        for name in (name for name in (first, second) if name not in spec.variables):
            raise InputError(f"correlation: unknown variable '{name}'{suggestion(name, spec.variables)}")
        if first == second or (first, second) in pairs or (second, first) in pairs:
            raise InputError(f"correlation: {first} and {second} must be two variables, listed once")
        pairs[first, second] = rho
    return pairs


def _used_names(function: LimitState, spec: ProblemSpec, warn: Warn) -> set[str]:
    parameter = spec.solve.parameter if spec.solve else None
    known = {*spec.variables, *filter(None, [parameter])}
    for name in (name for name in known if not is_plain_name(name)):
        raise InputError(f"variables: '{name}' cannot be a name in a formula; rename it")
    used = {name for member in _members(function) for name in member.wants(known)}
    for name in sorted(used - known):
        raise InputError(f"limit_state: unknown variable '{name}'{suggestion(name, known)}")
    if parameter and (parameter in spec.variables or parameter not in used):
        raise InputError(f"solve.parameter: '{parameter}' must be in the limit state, and not among the variables")
    if unused := [name for name in spec.variables if name not in used]:
        warn(f"The limit state does not use {', '.join(unused)}.")
    if spec.solve and spec.solve.low is not None and "start" in spec.solve.model_fields_set:
        warn("solve.start has no effect: the search runs from low to high.")
    return used


def _require_margins(problem: Problem, start: float, engine: Engine) -> None:
    """An event, such as (R < S)*1, is 0 where the member is safe, and so would be taken the wrong way round."""
    values = dict.fromkeys(filter(None, [*problem.names, *problem.constants, problem.parameter]), np.float32(0))
    for member in _members(problem.function):
        try:
            found = jax.eval_shape(lambda values, member=member: jax.numpy.asarray(member(values)), values)
        except TypeError as error:
            raise InputError(
                f"limit_state: must be a JAX function of its variables: {str(error).splitlines()[0]}"
            ) from error
        if found.shape:
            raise InputError(f"limit_state: must return one number for one sample, not shape {found.shape}")
        if found.dtype == bool:
            raise InputError(f"limit_state: {NOT_A_MARGIN}")
    u = engine.normals("truth", 2**11, problem.dimension) * np.linspace(0.5, 5, 2**11)[:, None]
    for g in engine.evaluate(member_values, (problem, start), u):
        levels = np.unique(g[~np.isnan(g)])
        if 0 < len(levels) <= _TRUTH_LEVELS and levels[0] == 0:
            raise InputError(f"limit_state: {NOT_A_MARGIN}")


def _build(spec: ProblemSpec, written: Any, context: Context) -> BuiltProblem:
    function = _function(spec.limit_state)
    used, pairs = _used_names(function, spec, context.warn), _pairs(spec)
    everything = {name: distribution_of(variable.variable()) for name, variable in spec.variables.items()}
    random = {name: variable for name, variable in everything.items() if variable.std > 0}
    for first, second in (pair for pair, rho in pairs.items() if rho and not set(pair) <= random.keys()):
        context.warn(f"The correlation of {first} and {second} has no effect: one of them is a constant.")
    among_random = {pair: rho for pair, rho in pairs.items() if set(pair) <= random.keys()}
    if among_random and everything.keys() - used:
        mixing_matrix(random, among_random)  # refuses a contradiction, even one that involves unused variables
    variables = {name: variable for name, variable in everything.items() if name in used}
    problem = Problem.of(function, variables, pairs, spec.solve.parameter if spec.solve else None)
    _require_margins(problem, spec.solve.start if spec.solve else 0.0, Engine(context.compute, context.settings.seed))
    names = problem.names
    pearson = [[float(a == b) or pairs.get((a, b), pairs.get((b, a), 0.0)) for b in names] for a in names]
    return BuiltProblem(written, spec, problem, variables, np.reshape(pearson, (len(names), len(names))))


def build_problem(settings: MethodSettings, context: Context) -> BuiltProblem:
    spec, written, where = read_problem(settings.problem, settings, context.warn)
    try:
        return _build(spec, written, context)
    except InputError as error:
        raise InputError(f"{where}: {error}") from error.__cause__
