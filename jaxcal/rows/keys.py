"""What is known of a row's key, and the keys that many kinds of row share."""

import dataclasses
import functools
import typing
from typing import Annotated, Any, Literal, TypedDict


@dataclasses.dataclass(frozen=True)
class Key:
    """Its title in a table, its format there, and its meaning. `quantity` selects its unit."""

    title: str
    style: str
    meaning: str
    quantity: str | None = None


@functools.cache
def keys_of(row_type: Any) -> dict[str, Key]:
    found = {}
    for name, hint in typing.get_type_hints(row_type, include_extras=True).items():
        inner = typing.get_args(hint)[0] if typing.get_origin(hint) is typing.NotRequired else hint
        found[name] = inner.__metadata__[-1]
    return found


Error = Annotated[float | None, Key("", "", "One standard error of sampling")]
Published = Annotated[float | None, Key("As published", "", "The source's value, beside the source's own cases only")]
CaseName = Annotated[str, Key("Case", "", "The case's name")]
Target = Annotated[float, Key("Target β", "g", "The reliability index to reach")]
Beta = Annotated[float | None, Key("β", ".3f", "The reliability index")]
Pf = Annotated[float | None, Key("Pf", ".2e", "The probability of failure")]
Phi = Annotated[float | None, Key("φ", ".4f", "The resistance factor that gives the target")]
HighestBeta = Annotated[float | None, Key("Highest β", ".3f", "Where the target is unreachable, the highest β")]
Note = Annotated[str | None, Key("Note", "", "Why there is no answer, or what to know of the one that there is")]
Weight = Annotated[float, Key("Weight", ".3g", "The case's weight in a fit or a mean")]
Group = Annotated[str | None, Key("Group", "", "The case's group")]
STATUS = Key("Status", "", "See [Results](results.md#statuses)")
Status = Annotated[Literal["ok", "unreachable", "not_converged"], STATUS]


class SamplingKeys(TypedDict):
    samples: Annotated[int | None, Key("Samples", ",d", "How many the estimate took")]
    invalid_samples: Annotated[int | None, Key("Invalid", ",d", "Samples that gave NaN. They count as failures")]
    invalid_probability: Annotated[float | None, Key("Invalid Pf", ".1e", "Their part of Pf")]


class EstimateKeys(SamplingKeys):
    status: Annotated[Literal["ok", "not_converged"], STATUS]
    beta: Beta
    beta_se: Error
    pf: Pf
    pf_se: Error
    note: Note


class MinimumKeys(TypedDict, total=False):
    minimum_governs: Annotated[
        bool, Key("Safe anyway", "", "Only where a row is `unreachable` because its least design exceeds the target")
    ]


def _predictive_phi(family: str) -> Key:
    meaning = f"φ that [allows for the number of tests](few-tests.md), with a {family} professional factor"
    return Key(f"φ for few tests, {family}", ".3f", meaning)


def _predictive_status(family: str) -> Key:
    return Key(f"Status, {family}", "", "That solve's status. Null where no number of tests is known")


def _predictive_reach(family: str) -> Key:
    return Key(f"Highest β, {family}", ".2f", "Where that solve cannot reach the target, the highest β")


class FittedPredictiveKeys(TypedDict):
    phi_predictive_normal: Annotated[float | None, _predictive_phi("normal")]
    phi_predictive_normal_se: Error
    status_predictive_normal: Annotated[str | None, _predictive_status("normal")]
    phi_predictive_lognormal: Annotated[float | None, _predictive_phi("lognormal")]
    phi_predictive_lognormal_se: Error
    status_predictive_lognormal: Annotated[str | None, _predictive_status("lognormal")]


class PredictiveKeys(FittedPredictiveKeys):
    beta_max_predictive_normal: Annotated[float | None, _predictive_reach("normal")]
    beta_max_predictive_normal_se: Error
    beta_max_predictive_lognormal: Annotated[float | None, _predictive_reach("lognormal")]
    beta_max_predictive_lognormal_se: Error


class VerificationKeys(TypedDict, total=False):
    beta_counted: Annotated[float | None, Key("β by counting", ".2f", "With `verify`: β by plain counting")]
    beta_counted_se: Error
    failures_counted: Annotated[int | None, Key("Failures", "d", "With `verify`: the failures that were counted")]
    verified: Annotated[
        bool | None, Key("Counting agrees", "", "With `verify`: whether it passed. Null if too few failed to tell")
    ]
