"""A reliability problem, from a file or from Python."""

import dataclasses
import inspect
import keyword
import math
import os
import unicodedata
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Self

import jax
import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from jaxcal.errors import InputError
from jaxcal.inputs.fields import Finite, NotNegative, Positive, Record, Text, measure, one_of, suggestion, validate
from jaxcal.inputs.files import Warn, read_document
from jaxcal.inputs.formula import NOT_A_MARGIN, Formula
from jaxcal.inputs.settings import Settings
from jaxcal.probability import distributions as families
from jaxcal.probability.nataf import mixing_matrix
from jaxcal.pytree import Real
from jaxcal.reliability.design import Goal
from jaxcal.reliability.problem import LimitState, Problem, System

MAX_VARIABLES, MAX_MEMBERS = 250, 50

_BY_MOMENTS: dict[str, Any] = {
    **families.CALIBRATION_FAMILIES,
    "gamma": families.Gamma,
    "exponential": families.Exponential,
}
_DISTRIBUTION = one_of(
    **dict.fromkeys([*_BY_MOMENTS, "uniform"], ""), truncated_normal="truncnorm truncnormal", constant="deterministic"
)


class VariableSpec(Record):
    distribution: Annotated[str, _DISTRIBUTION]
    mean: Finite | None = None
    value: Finite | None = None
    nominal: Finite | None = None
    bias: Positive | None = None
    std: NotNegative | None = None
    cov: NotNegative | None = None
    low: Finite | None = None
    high: Finite | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_number_is_constant(cls, data: Any) -> Any:
        return data if isinstance(data, Mapping) else {"distribution": "constant", "value": data}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.variable()
        return self

    def _moments(self) -> tuple[float, float]:
        means = [m for m in (self.mean, self.value, self.nominal) if m is not None]
        if len(means) != 1 or (self.nominal is None) != (self.bias is None):
            raise ValueError("give either mean, or nominal and bias")
        mean = means[0] * (self.bias or 1)
        if self.std is not None and self.cov is not None:
            raise ValueError("give either std or cov, not both")
        if self.cov and mean == 0:
            raise ValueError("a cov means nothing with a mean of 0; give std")
        std = self.std if self.cov is None else abs(mean) * self.cov
        if self.distribution == "constant" and std:
            raise ValueError("a constant has no std or cov")
        if std is None and self.distribution not in ("constant", "exponential"):
            raise ValueError("give std or cov")
        positive = self.distribution in ("lognormal", "weibull", "gamma") and std
        if mean <= 0 and (positive or (self.distribution == "exponential" and std is None)):
            raise ValueError(f"the {self.distribution} distribution needs a positive mean")
        return mean, (mean if self.distribution == "exponential" else 0.0) if std is None else std

    def variable(self) -> families.Variable:
        bounded = self.low is not None or self.high is not None
        low, high = -math.inf if self.low is None else self.low, math.inf if self.high is None else self.high
        if low >= high:
            raise ValueError("low must be below high")
        if self.distribution == "uniform" and bounded:
            if self.model_dump(exclude_none=True).keys() != {"distribution", "low", "high"}:
                raise ValueError("give either low and high, or a mean and its scatter")
            return families.Uniform.between(low, high)
        if bounded != (self.distribution == "truncated_normal"):
            raise ValueError("low and high are for a uniform; and a truncated_normal needs at least one of them")
        mean, std = self._moments()
        if bounded and not low - 30 * std <= mean <= high + 30 * std:
            raise ValueError("no probability lies between low and high")
        if std == 0:
            return families.Constant(mean, 0.0)
        if self.distribution == "uniform":
            return families.Uniform.between(mean - math.sqrt(3) * std, mean + math.sqrt(3) * std)
        if bounded:  # finite stand-ins for open ends keep the arithmetic free of NaN
            low, high = max(low, min(mean, high) - 40 * std), min(high, max(mean, low) + 40 * std)
            return families.TruncatedNormal.between(families.Normal(mean, std), low, high)
        return _BY_MOMENTS[self.distribution].of(mean, std)


@dataclasses.dataclass(frozen=True, eq=False)
class PythonFunction:
    """Each use is compiled anew, because the function may read values that have changed."""

    function: Callable[..., Real]

    def wants(self, available: set[str]) -> set[str]:
        parameters = inspect.signature(self.function).parameters.values()
        if any(parameter.kind == parameter.VAR_KEYWORD for parameter in parameters):
            return available
        return {p.name for p in parameters if p.default is p.empty or p.name in available}

    def __call__(self, values: Mapping[str, Real]) -> Real:
        value = self.function(**{name: values[name] for name in self.wants(set(values))})
        if isinstance(value, bool) or getattr(value, "dtype", None) == np.bool_:
            raise InputError(f"limit_state: {NOT_A_MARGIN}")
        return value


def _limit_state(written: Any, depth: int = 0) -> LimitState:
    if callable(written):
        return PythonFunction(written)
    if isinstance(written, str | int | float):
        return Formula.parse(str(written))
    if isinstance(written, Mapping) and list(written) in (["series"], ["parallel"]) and depth < 5:
        [(kind, members)] = written.items()
        if isinstance(members, list | tuple) and 0 < len(members) <= MAX_MEMBERS:
            return System(kind, tuple(_limit_state(member, depth + 1) for member in members))
    raise ValueError(f"must be a formula; or `series` or `parallel` with a list of up to {MAX_MEMBERS}, 5 deep at most")


class SolveSpec(Record):
    parameter: Text
    target_beta: Annotated[float, measure(low=-5, high=10)]
    start: Finite = 1.0
    low: Finite | None = None
    high: Finite | None = None

    @model_validator(mode="after")
    def _whole_range(self) -> Self:
        if (self.low is None) != (self.high is None) or (self.low or 0) > (self.high or 0):
            raise ValueError("give both low and high, in that order, or neither")
        return self

    def goal(self) -> Goal:
        return Goal(
            self.target_beta, self.start, None if self.low is None or self.high is None else (self.low, self.high)
        )


class ProblemSpec(Record):
    name: Text | None = None
    description: str | None = None
    variables: Annotated[dict[str, VariableSpec], Field(min_length=1, max_length=MAX_VARIABLES)]
    correlation: list[tuple[Text, Text, Annotated[float, measure(low=-1, high=1)]]] | None = None
    limit_state: Annotated[Any, BeforeValidator(lambda written: _limit_state(written))]
    solve: SolveSpec | None = None


@dataclasses.dataclass(frozen=True)
class ReadProblem:
    written: Any
    spec: ProblemSpec
    problem: Problem
    variables: dict[str, families.Variable]  # those that the limit state uses
    pearson: np.ndarray  # in the order of `problem.names`


def _names(function: Any, everything: set[str]) -> set[str]:
    if isinstance(function, System):
        return set().union(*(_names(member, everything) for member in function.members))
    return function.wants(everything) if isinstance(function, PythonFunction) else function.names


def _pairs(spec: ProblemSpec) -> dict[tuple[str, str], float]:
    pairs: dict[tuple[str, str], float] = {}
    for first, second, rho in spec.correlation or []:
        for name in (name for name in (first, second) if name not in spec.variables):
            raise InputError(f"correlation: unknown variable '{name}'{suggestion(name, spec.variables)}")
        if first == second or (first, second) in pairs or (second, first) in pairs:
            raise InputError(f"correlation: {first} and {second} must be two variables, listed once")
        pairs[first, second] = rho
    return pairs


def _build(written: Any, spec: ProblemSpec, warn: Warn) -> ReadProblem:
    parameter = spec.solve.parameter if spec.solve else None
    known = {*spec.variables, *filter(None, [parameter])}
    for name in known:
        plain_name = name.isidentifier() and name == unicodedata.normalize("NFKC", name)
        if not plain_name or keyword.iskeyword(name) or name == "pi":
            raise InputError(f"variables: '{name}' cannot be a name in a formula; rename it")
    used = _names(spec.limit_state, known)
    for name in sorted(used - known):
        raise InputError(f"limit_state: unknown variable '{name}'{suggestion(name, known)}")
    if parameter and (parameter in spec.variables or parameter not in used):
        raise InputError(f"solve.parameter: '{parameter}' must be in the limit state, and not among the variables")
    if unused := [name for name in spec.variables if name not in used]:
        warn(f"The limit state does not use {', '.join(unused)}.")

    everything, pairs = {name: variable.variable() for name, variable in spec.variables.items()}, _pairs(spec)
    random = {name: variable for name, variable in everything.items() if variable.std > 0}
    for first, second in (pair for pair, rho in pairs.items() if rho and not set(pair) <= random.keys()):
        warn(f"The correlation of {first} and {second} has no effect: one of them is a constant.")
    if spec.solve and spec.solve.low is not None and "start" in spec.solve.model_fields_set:
        warn("solve.start has no effect: the search runs from low to high.")
    if unused and (among_random := {pair: rho for pair, rho in pairs.items() if set(pair) <= random.keys()}):
        mixing_matrix(random, among_random)  # refuses a contradiction, even one that involves unused variables
    variables = {name: variable for name, variable in everything.items() if name in used}
    problem = Problem.of(spec.limit_state, variables, pairs, parameter)
    pearson = [
        [float(a == b) or pairs.get((a, b), pairs.get((b, a), 0.0)) for b in problem.names] for a in problem.names
    ]
    try:
        shape = jax.eval_shape(problem.at_values, np.zeros(len(problem.names), "f"), np.float32(0)).shape
    except TypeError as error:
        raise InputError(
            f"limit_state: must be a JAX function of its variables: {str(error).splitlines()[0]}"
        ) from error
    if shape:
        raise InputError(f"limit_state: must return one number for one sample, not shape {shape}")
    return ReadProblem(written, spec, problem, variables, np.reshape(pearson, (len(problem.names),) * 2))


def read_problem(source: Any, settings: Settings, warn: Warn) -> ReadProblem:
    is_file = isinstance(source, str | os.PathLike)
    written, where = (
        (read_document(Path(source), settings.encoding, warn), str(source)) if is_file else (source, "problem")
    )
    if not isinstance(written, Mapping):
        raise InputError(f"{where}: give problem=FILE, a YAML or JSON file with `variables` and `limit_state`")
    spec = validate(ProblemSpec, written, settings.units, where)
    try:
        return _build(written, spec, warn)
    except InputError as error:
        raise InputError(f"{where}: {error}") from error.__cause__
