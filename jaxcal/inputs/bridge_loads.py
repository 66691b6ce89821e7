"""The settings of a bridge's loads."""

import copy
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, model_validator

from jaxcal.inputs.cases import Bridge
from jaxcal.inputs.fields import AsWritten, Force, LineLoad, NotNegative, Positive, Record, UnitWeight, measure
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.settings import Settings

Effect = Literal["moment", "shear"]
LiveLoad = Literal["hl93", "hs20"]
DistributionRule = Literal["lrfd", "standard"]


class LoadFactors(Record):
    dead: Positive
    wearing: Positive
    live: Positive


class Axles(Record):
    weights: list[Force]
    spacings: list[Annotated[float, measure("span")]]

    @model_validator(mode="after")
    def _one_spacing_between_axles(self) -> Self:
        if len(self.spacings) != len(self.weights) - 1:
            raise ValueError("needs one spacing fewer than it has weights")
        return self


class DesignLoad(Record):
    truck: Axles
    tandem: Axles
    lane: LineLoad


_FOR_RANDOM_LOADS = Idle(
    "this experiment treats no load as random", when=lambda settings: not settings.HAS_RANDOM_LOADS
)
_IN_FORMATS = Idle("each code format in `formats` has its own value", when=lambda settings: settings.COMPARES_FORMATS)
_FOR_FORMATS = Idle("the live load is HL-93", when=lambda settings: not settings.takes_hs20)


class Loads(DesignLoad):
    concrete_weight: Annotated[UnitWeight, Idle("every case gives its dead moments")]
    overlay_weight: Annotated[UnitWeight, Idle("no overlay is given by its thickness")]
    exterior_rule: Annotated[
        Literal["aashto", "multilane", "txdot"],
        Idle("no exterior girder takes its share of the live load from the code"),
    ]
    live_basis: Annotated[Literal["static", "with_impact"], _FOR_RANDOM_LOADS]
    factors: Annotated[LoadFactors, _IN_FORMATS]
    impact: NotNegative
    continuity: Annotated[Literal["full", "envelope"], Idle("no girder is continuous")]
    hs20_point_loads: Annotated[
        dict[Effect, Force], _FOR_FORMATS, Idle("no code format in `formats` uses the HS20 load")
    ]


class BridgeSettings(Settings):
    """Its properties say what the run does, and so which settings are idle. A study replaces those that differ."""

    COMPARES_FORMATS: ClassVar[bool] = False
    HAS_RANDOM_LOADS: ClassVar[bool] = True

    # Its name; or in Python, a `DesignCode`. Each run has its own copy, so none takes programs that another compiled.
    code: Annotated[Any, AfterValidator(copy.copy)]
    bridge: Annotated[dict[str, Any], AsWritten(Bridge)]
    loads: Loads

    @property
    def checks_whole_girder(self) -> bool:
        """Whether the run checks the girder along its span, and not only its flexure at midspan."""
        return False

    @property
    def checks_piers(self) -> bool:
        """Whether the answer covers the section over a pier."""
        return False

    @property
    def takes_hs20(self) -> bool:
        """Whether the run can load the girder with HS20."""
        return self.COMPARES_FORMATS

    @property
    def needs_jacking(self) -> bool:
        """Whether the run can follow the tendons' stress from the jack on."""
        return False
