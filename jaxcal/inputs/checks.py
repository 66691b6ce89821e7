"""A check from a YAML or JSON file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from jaxcal.errors import InputError
from jaxcal.inputs.fields import Finite, NotNegative, Positive, Record, Text, measure, validate
from jaxcal.inputs.files import Warn, read_document
from jaxcal.inputs.problems import MAX_VARIABLES, CorrelationKind, VariableSpec, with_data
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.tables import MAX_ROWS
from jaxcal.probability.variable import Variable


class CheckVariable(VariableSpec):
    fractile: Annotated[float, measure(high=1)] | None = None
    point_in_time: VariableSpec | None = None

    def variable(self) -> Variable:
        return self._variable(
            fractile=self.fractile, point_in_time=self.point_in_time and self.point_in_time.variable()
        )

    def _is_of_a_check(self) -> bool:
        return True


class DesignSpec(Record):
    name: Text
    low: Positive
    high: Positive


class LoadSpec(Record):
    effect: str | float
    factor: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_formula_is_the_effect(cls, data: Any) -> Any:
        return data if isinstance(data, Mapping) else {"effect": data}


class CaseSpec(Record):
    name: Text = ""
    weight: NotNegative = 1.0
    group: Text | None = None
    parameters: dict[str, Finite] = Field(default_factory=dict)
    variables: dict[str, CheckVariable] = Field(default_factory=dict)


class CheckSpec(Record):
    name: Text = "check"
    description: str | None = None
    variables: Annotated[dict[str, CheckVariable], Field(min_length=1, max_length=MAX_VARIABLES)]
    parameters: dict[str, Finite] = Field(default_factory=dict)
    design: DesignSpec
    resistance: str
    loads: dict[str, LoadSpec]
    factors: dict[str, Positive]
    partial_factors: dict[str, Text] = Field(default_factory=dict)
    rule: str | None = None
    exact: Text | None = None
    correlation: Any = None
    correlation_kind: CorrelationKind = "pearson"
    cases: Annotated[list[CaseSpec], Field(min_length=1, max_length=MAX_ROWS)] | None = None

    @model_validator(mode="after")
    def _cases_change_what_is_there(self) -> Self:
        for number, case in enumerate(self.cases or []):
            for key in ("parameters", "variables"):
                for name in getattr(case, key).keys() - getattr(self, key).keys():
                    raise ValueError(f"cases[{number}].{key}: the check has no '{name}'")
        names = [name for name, _ in self.named_cases()]
        for name in {name for name in names if names.count(name) > 1} if len(set(names)) < len(names) else ():
            raise ValueError(f"cases: two are named '{name}'")
        return self

    def named_cases(self) -> list[tuple[str, CaseSpec]]:
        return [(case.name or f"case {k}", case) for k, case in enumerate(self.cases or [CaseSpec(name=self.name)], 1)]


def read_check(path: Path, settings: Settings, warn: Warn) -> CheckSpec:
    written = read_document(path, settings.encoding, warn)
    if not isinstance(written, Mapping):
        raise InputError(f"{path}: must be a mapping with variables, design, resistance, loads and factors")
    return validate(CheckSpec, with_data(written, settings, warn), settings.units, str(path))
