"""The statistics of a member's variables: the published ones, and the user's changes to them."""

from collections.abc import Collection, Mapping
from typing import Annotated, Literal

from jaxcal.errors import InputError
from jaxcal.inputs.fields import Cov, Record, Size, measure, one_of, suggestion
from jaxcal.probability.distributions import CALIBRATION_FAMILIES, Normal, Variable

Family = Annotated[
    Literal["normal", "lognormal", "gumbel", "weibull"], one_of(normal="", lognormal="", gumbel="", weibull="")
]


class Statistic(Record):
    bias: Annotated[float, measure(high=10)] | None = None
    cov: Cov | None = None
    std: Size | None = None  # of a dimension, in place of a COV
    distribution: Family | None = None

    def changed(self, other: "Statistic | None") -> "Statistic":
        changes = other.model_dump(exclude_none=True) if other else {}
        if "std" in changes:
            changes.setdefault("cov", None)
        return self.model_copy(update=changes)


class Scatter(Record):
    bias: Annotated[float, measure(high=10)]
    cov: Annotated[float, measure(high=2)]

    def normal(self, times: float = 1.0) -> Normal:
        return Normal(self.bias * times, self.bias * self.cov * times)


def check_names(statistics: Collection[str], known: Collection[str], key: str) -> None:
    for name in statistics:
        if name not in known:
            raise InputError(f"unknown key '{key}.{name}'{suggestion(name, known)}")


def layered(base: Mapping[str, Statistic], layers: Mapping[str, Mapping[str, Statistic]]) -> dict[str, Statistic]:
    """Each layer, under the key that holds it, replaces what it gives of those before it."""
    statistics = dict(base)
    for key, layer in layers.items():
        check_names(layer, base, key)
        statistics |= {name: statistics[name].changed(change) for name, change in layer.items()}
    return statistics


def make_variables(statistics: Mapping[str, Statistic], sizes: Mapping[str, float]) -> dict[str, Variable]:
    """Each variable is a factor on its nominal value. `sizes` are the nominal values that a std refers to."""
    variables = {}
    for name, statistic in statistics.items():
        if statistic.bias is not None and statistic.cov is not None:
            std = statistic.bias * statistic.cov
        elif statistic.bias is not None and statistic.std is not None and name in sizes:
            std = statistic.std / sizes[name]
        else:
            raise InputError(f"variables.{name}: needs a bias and a cov")
        if statistic.std is not None and name not in sizes:
            raise InputError(f"variables.{name}.std: only a dimension takes a std; give its cov")
        variables[name] = CALIBRATION_FAMILIES[statistic.distribution or "normal"].of(statistic.bias, std)
    if variables["professional"].std == variables["live_load"].std == 0:
        raise InputError(
            "variables: professional.cov and live_load.cov cannot both be 0, because one of them smooths "
            "the failure indicator"
        )
    return variables


def describe(variables: Mapping[str, Variable]) -> dict[str, dict[str, float | str]]:
    return {
        name: {
            "distribution": type(variable).__name__.lower(),
            "bias": variable.mean,
            "cov": variable.std / variable.mean,
        }
        for name, variable in variables.items()
    }
