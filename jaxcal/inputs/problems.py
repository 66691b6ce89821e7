"""A reliability problem, from a file or from Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from jaxcal.errors import InputError
from jaxcal.inputs.fields import Finite, NotNegative, Positive, Record, Text, measure, one_of, validate
from jaxcal.inputs.files import Warn, read_document
from jaxcal.inputs.frames import is_frame
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.statistics import SampleSize
from jaxcal.inputs.tables import Schema, read_table
from jaxcal.inputs.variable_frames import variables_of
from jaxcal.models.functions import as_function
from jaxcal.probability.correlation import Kind, as_coefficients
from jaxcal.probability.native import PARAMETERS, is_scipys
from jaxcal.probability.variable import FAMILIES, Variable, distribution_of

MAX_VARIABLES, MAX_MEMBERS, MAX_VALUES = 250, 50, 1_000

_OTHER_NAMES = {
    "truncated_normal": "truncnorm truncnormal",
    "constant": "deterministic",
    "frechet": "fréchet",
    "student_t": "student t students_t",
    "gev": "generalized_extreme_value generalised_extreme_value",
}
_FAMILY = one_of(**(dict.fromkeys(FAMILIES, "") | _OTHER_NAMES)).func
_OTHER_KEYS = {"loc": "location", "df": "dof"}
CorrelationKind = Annotated[Kind, one_of(pearson="", spearman="rank", kendall="")]
Numbers = Annotated[list[Finite], BeforeValidator(lambda v: _as_plain(v)), Field(min_length=1)]


def _as_plain(value: Any) -> Any:
    return list(value) if isinstance(value, range) else value.tolist() if hasattr(value, "tolist") else value


class PriorSpec(Record):
    mean: Finite
    std: Positive | None = None
    cov: Positive | None = None
    sample_size: NotNegative
    dof: NotNegative | None = None


class VariableSpec(Record):
    OF_A_CHECK: ClassVar[bool] = False

    distribution: Annotated[Any, BeforeValidator(lambda given: given if is_scipys(given) else _FAMILY(given))]
    mean: Finite | None = None
    value: Finite | None = None
    nominal: Finite | None = None
    bias: Positive | None = None
    std: NotNegative | None = None
    cov: NotNegative | None = None
    low: Finite | None = None
    high: Finite | None = None
    parameters: dict[str, Finite] | None = None  # they can stand beside the others too
    data: Numbers | None = None
    largest_of: Positive | None = None
    sample_size: SampleSize | None = None
    prior: PriorSpec | None = None
    values: Annotated[Numbers, Field(max_length=MAX_VALUES)] | None = None  # of a constant, for β along them

    @model_validator(mode="before")
    @classmethod
    def _from_any_form(cls, data: Any) -> Any:
        if isinstance(data, Variable):
            data = {key: value for key, value in vars(data).items() if value is not None}
        if is_scipys(data):
            return {"distribution": data}
        if not isinstance(data := _as_plain(data), Mapping):
            return {"distribution": "constant", "values" if isinstance(data, list | tuple) else "value": data}
        data = {_OTHER_KEYS.get(key, key): value for key, value in data.items()}
        own = {key: data.pop(key) for key in PARAMETERS if data.get(key) is not None}
        return ({"distribution": "constant"} if "values" in data else {}) | data | ({"parameters": own} if own else {})

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.mean is not None and self.value is not None:
            raise ValueError("give either mean or value")
        if self.nominal is not None and self.bias is None and not self.OF_A_CHECK:
            raise ValueError("give either mean, or nominal and bias")
        if self.values and (self.distribution != "constant" or self.mean is not None or self.value is not None):
            raise ValueError("`values` are for a constant, in place of its value. To fit a distribution, give `data`")
        if self.values and self.OF_A_CHECK:
            raise ValueError("a list of values is for +experiment=reliability; a check takes `cases`")
        distribution_of(self.variable())
        return self

    def variable(self) -> Variable:
        numbers = self.model_dump(
            include={"nominal", "bias", "std", "cov", "low", "high", "parameters", "data", "largest_of", "sample_size"}
        )
        prior = self.prior.model_dump(exclude_none=True) if self.prior else None
        mean = self.values[0] if self.values else self.value if self.mean is None else self.mean
        return Variable(self.distribution, mean=mean, prior=prior, **numbers)


def _limit_state(written: Any, depth: int = 0) -> Any:
    """A function; or for a system, its kind and its members."""
    if callable(written) or isinstance(written, str | int | float):
        return as_function(written)
    if isinstance(written, Mapping) and list(written) in (["series"], ["parallel"]) and depth < 5:
        [(kind, members)] = written.items()
        if isinstance(members, list | tuple) and 0 < len(members) <= MAX_MEMBERS:
            return kind, tuple(_limit_state(member, depth + 1) for member in members)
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


class ProblemSpec(Record):
    name: Text | None = None
    description: str | None = None
    variables: Annotated[dict[str, VariableSpec], Field(min_length=1, max_length=MAX_VARIABLES)]
    correlation: Any = None
    correlation_kind: CorrelationKind = "pearson"
    limit_state: Annotated[Any, BeforeValidator(lambda written: _limit_state(written))]
    solve: SolveSpec | None = None

    @model_validator(mode="before")
    @classmethod
    def _correlation_as_coefficients(cls, data: Any) -> Any:
        given_kind = data.get("correlation_kind", "pearson")
        correlation, kind = as_coefficients(data.get("correlation"), given_kind)
        return data | {"correlation": correlation} | ({} if kind == given_kind else {"correlation_kind": kind})


class _Measurement(Record):
    value: Finite | None = None


def with_data(written: Mapping[str, Any], settings: Settings, warn: Warn) -> dict[str, Any]:
    """With the values of each `data: FILE`, from its `column`, or from the one with the variable's name."""
    variables = written.get("variables")
    if is_frame(variables):
        variables = variables_of(variables, warn)
    if not isinstance(variables, Mapping):
        return dict(written)
    variables = dict(variables)
    for name, variable in variables.items():
        if isinstance(variable, Mapping) and (
            isinstance(variable.get("data"), str | os.PathLike) or is_frame(variable.get("data"))
        ):
            column = "_".join(str(variable.get("column", name)).split())
            schema = Schema(f"variables.{name}.data", _Measurement, ("value",), {"value": column}, one_of_many=True)
            try:
                rows = read_table(variable["data"], schema, settings, warn)
            except InputError as error:
                raise InputError(
                    f"variables.{name}.data: {str(error).replace('gives value', f'is headed {column}')}"
                ) from None
            values = [row.value for _, row in rows if row.value is not None]
            variables[name] = {key: value for key, value in variable.items() if key != "column"} | {"data": values}
    return {**written, "variables": variables}


def _with_definitions(limit_state: Any, definitions: str) -> Any:
    if isinstance(limit_state, Mapping) and all(isinstance(members, list | tuple) for members in limit_state.values()):
        return {kind: [_with_definitions(one, definitions) for one in members] for kind, members in limit_state.items()}
    return definitions + limit_state if isinstance(limit_state, str) else limit_state


def read_problem(source: Any, settings: Settings, warn: Warn) -> tuple[ProblemSpec, Any, str]:
    """The problem, the same as it was written, and where it came from."""
    is_file = isinstance(source, str | os.PathLike)
    written, where = (read_document(Path(source), settings, warn), str(source)) if is_file else (source, "problem")
    if not isinstance(written, Mapping):
        raise InputError(f"{where}: give problem=FILE, a YAML or JSON file with `variables` and `limit_state`")
    written = with_data(written, settings, warn)
    whole, defined = dict(written), written.get("define") or {}
    if not isinstance(defined, Mapping) or not all(isinstance(v, str | int | float) for v in defined.values()):
        raise InputError(f"{where}: define: must give a formula for each name")
    whole.pop("define", None)
    if defined and "limit_state" in whole:
        definitions = "".join(f"{name} = {formula}; " for name, formula in defined.items())
        whole["limit_state"] = _with_definitions(whole["limit_state"], definitions)
        if whole["limit_state"] == written["limit_state"]:
            raise InputError(f"{where}: define: is for formulas, and the limit state has none")
    return validate(ProblemSpec, whole, settings.units, where), written, where
