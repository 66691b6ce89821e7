"""The settings of a bridge as a whole. conf/model/load_sharing.yaml and collapse.yaml explain the keys."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from jaxcal.inputs.fields import Cov, Record, as_list, measure
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.statistics import Family

Correlation = Annotated[float, measure(high=1, zero=True)]
HingeLength = Annotated[float, measure(high=20, zero=True)]
Stiffness = Annotated[float, measure(low=0.01, high=2)]


class GrillageRules(Record):
    error_cov: Annotated[
        Cov, Idle("the share of the live load does not come from a grillage, or `variables` gives its scatter")
    ]
    girders: Annotated[int, Field(ge=3, le=32), Idle("no grillage is built, or every case gives its number of girders")]
    stiffness: Annotated[Stiffness, Idle("no grillage is built")]


class SharingSettings(Record):
    load_sharing: Annotated[
        Literal["statistics", "grillage"] | None,
        Idle("this run does not treat a girder's share of the live load as random"),
    ]
    grillage: GrillageRules

    @property
    def shares_by_grillage(self) -> bool:
        return self.load_sharing == "grillage"


class SideBySide(Record):
    share: Annotated[float, measure(high=0.5, zero=True)]
    partly_correlated: Correlation
    correlation: Correlation
    fully_correlated: Correlation

    @model_validator(mode="after")
    def _shares_of_the_pairs(self) -> Self:
        if self.partly_correlated + self.fully_correlated > 1:
            raise ValueError(
                "partly_correlated and fully_correlated are shares of the pairs, and cannot exceed 1 together"
            )
        return self


class CollapseRules(Record):
    correlation: Correlation
    hinge_length: HingeLength
    deck_bar_ratio: Annotated[float, measure(high=0.04)]
    other_live_loads: Annotated[list[Family], BeforeValidator(as_list), Field(max_length=10)]
    other_professionals: Annotated[list[Family], BeforeValidator(as_list), Field(max_length=10)]
    other_error_covs: Annotated[
        list[Cov],
        BeforeValidator(as_list),
        Field(max_length=10),
        Idle("the share of the live load does not come from a grillage, or `variables` gives its scatter"),
    ]
    other_stiffnesses: Annotated[list[Stiffness], BeforeValidator(as_list), Field(max_length=10)]
    other_correlations: Annotated[list[Correlation], BeforeValidator(as_list), Field(max_length=10)]
    other_hinge_lengths: Annotated[list[HingeLength], BeforeValidator(as_list), Field(max_length=10)]
