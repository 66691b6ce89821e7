"""The statistics of a member's variables: the published ones, and the user's changes to them."""

import math
from collections.abc import Collection, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from jaxcal.errors import InputError
from jaxcal.inputs.fields import Cov, NotNegative, Record, Size, as_list, measure, one_of
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.numbers import parse_quantity
from jaxcal.probability.predictive import FEWEST_VALUES
from jaxcal.support.text import suggestion

Family = Annotated[
    Literal["normal", "lognormal", "gumbel", "weibull"], one_of(normal="", lognormal="", gumbel="", weibull="")
]


def _sample_size(given: Any) -> float:
    """Infinity takes the statistics as exact."""
    count = math.inf if given in (math.inf, "inf", "exact") else parse_quantity(given, "number", "us")
    if not count >= FEWEST_VALUES:
        raise ValueError(f"must be at least {FEWEST_VALUES}, because fewer values cannot give a scatter")
    return count


SampleSize = Annotated[float, PlainValidator(_sample_size)]


class Prior(Record):
    """What related tests say of a variable."""

    bias: Annotated[float, measure(high=10)]
    cov: Annotated[float, measure(high=2)]
    sample_size: NotNegative
    dof: NotNegative | None = None


class Statistic(Record):
    bias: Annotated[float, measure(high=10)] | None = None
    cov: Cov | None = None
    std: Size | None = None  # of a dimension, in place of a COV
    distribution: Family | None = None
    sample_size: SampleSize | None = None
    prior: Prior | None = None


Layer = Mapping[str, Statistic]  # by the variable's name
UNUSED_STATISTIC = Idle(
    "no case uses this statistic: the variable belongs to another kind of girder or check, another setting replaces "
    "it, or its COV is 0"
)


NO_TESTS = Idle("no case has a professional factor in flexure that rests on a known number of tests")
TestCounts = Annotated[list[SampleSize], BeforeValidator(as_list), Field(max_length=20)]


class Scatter(Record):
    bias: Annotated[float, measure(high=10)]
    cov: Annotated[float, measure(high=2)]


def check_names(layers: Mapping[str, Layer], known: Collection[str]) -> None:
    """Each layer stands under the key that holds it."""
    for key, layer in layers.items():
        for name in layer:
            if name not in known:
                raise InputError(f"unknown key '{key}.{name}'{suggestion(name, known)}")


def gives(layer: Layer, name: str, key: str) -> bool:
    """Whether the layer gives this key, such as `bias`, of a variable."""
    return name in layer and getattr(layer[name], key) is not None


def last_given(layers: Collection[Layer], name: str, *keys: str) -> tuple[str | None, Any]:
    """The first of the `keys` in the last layer that gives any of them, and its value. What it replaces is not read."""
    for layer in reversed(list(layers)):
        for key in keys:
            if gives(layer, name, key):
                return key, getattr(layer[name], key)
    return None, None
