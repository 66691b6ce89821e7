"""A reliability problem, from a file or from Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from jaxcal.errors import InputError
from jaxcal.functions import as_function
from jaxcal.inputs.fields import Finite, NotNegative, Positive, Record, Text, measure, one_of, validate
from jaxcal.inputs.files import Warn, read_document
from jaxcal.inputs.settings import Settings
from jaxcal.probability.variable import FAMILIES, Variable, distribution_of

MAX_VARIABLES, MAX_MEMBERS = 250, 50

_OTHER_NAMES = {"truncated_normal": "truncnorm truncnormal", "constant": "deterministic"}
_DISTRIBUTION = one_of(**(dict.fromkeys(FAMILIES, "") | _OTHER_NAMES))
Correlation = list[tuple[Text, Text, Annotated[float, measure(low=-1, high=1)]]]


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
        if self.mean is not None and self.value is not None:
            raise ValueError("give either mean or value")
        if self.nominal is not None and self.bias is None and not self._takes_nominal_beside_mean():
            raise ValueError("give either mean, or nominal and bias")
        distribution_of(self.variable())
        return self

    def _takes_nominal_beside_mean(self) -> bool:
        return False

    def _variable(self, **more: Any) -> Variable:
        numbers = self.model_dump(include={"nominal", "bias", "std", "cov", "low", "high"})
        return Variable(self.distribution, mean=self.value if self.mean is None else self.mean, **numbers, **more)

    def variable(self) -> Variable:
        return self._variable()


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
    correlation: Correlation | None = None
    limit_state: Annotated[Any, BeforeValidator(lambda written: _limit_state(written))]
    solve: SolveSpec | None = None


def read_problem(source: Any, settings: Settings, warn: Warn) -> tuple[ProblemSpec, Any, str]:
    """The problem, the same as it was written, and where it came from."""
    is_file = isinstance(source, str | os.PathLike)
    written, where = (
        (read_document(Path(source), settings.encoding, warn), str(source)) if is_file else (source, "problem")
    )
    if not isinstance(written, Mapping):
        raise InputError(f"{where}: give problem=FILE, a YAML or JSON file with `variables` and `limit_state`")
    return validate(ProblemSpec, written, settings.units, where), written, where
