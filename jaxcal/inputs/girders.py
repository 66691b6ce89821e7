"""The settings of the studies of prestressed girders."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from jaxcal.inputs.cases import (
    FOR_JACKING,
    FOR_WHOLE_GIRDER,
    BearingLength,
    Case,
    EndLength,
    HarpPoint,
    Humidity,
    Jacking,
    Material,
)
from jaxcal.inputs.fields import ConcreteStrength, Finite, Modulus, NotNegative, Positive, Record, measure
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.live_bias import TrafficSettings
from jaxcal.inputs.load_sharing import SharingSettings
from jaxcal.inputs.materials import SectionSettings
from jaxcal.inputs.statistics import UNUSED_STATISTIC, Statistic

_FOR_LIVE_BIAS = Idle("variables.live_load.bias is given, and replaces every part of the live load's bias")


class ConcreteBias(Record):
    cubic: Annotated[list[Finite], Idle("no concrete in this run takes its strength's bias from this formula")]
    up_to: ConcreteStrength
    beyond: Annotated[
        Positive,
        Idle(
            "it is the bias of concrete that is too strong for the cubic formula, and no concrete in this run needs it"
        ),
    ]

    def is_on_the_cubic(self, strength: float) -> bool:
        return strength <= self.up_to * 1.001  # 8 ksi may be given as 55.16 or 55.2 MPa


class Statistics(Record):
    common: dict[str, Statistic]
    cfrp: dict[str, Statistic]
    steel: dict[str, Statistic]
    interior: dict[str, Statistic]
    exterior: dict[str, Statistic]
    side_by_side: Annotated[
        Positive,
        Idle("variables.live_load.bias is given, or the live_bias table has its own factor for trucks side by side"),
    ]
    dynamic: Annotated[Positive, _FOR_LIVE_BIAS]
    concrete_bias: Annotated[ConcreteBias, Idle("`variables` gives the bias of both concretes")]


class MildSteel(Record):
    strength: Annotated[float, measure("stress", 30, 120)]
    modulus: Modulus


class AgeAtTransfer(Record):
    """In days, as are the other ages."""

    transfer: Annotated[float, measure(low=0.25)]


class FirstAndLastAges(AgeAtTransfer):
    end: Positive

    @model_validator(mode="after")
    def _ends_after_transfer(self) -> Self:
        if not self.transfer + 1 < self.end:
            raise ValueError("must rise from transfer to end, by more than a day")
        return self


class Ages(FirstAndLastAges):
    deck: Positive

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.transfer + 1 <= self.deck < self.end:
            raise ValueError("must rise from transfer to deck, by a day at least, and on to end")
        return self


class CfrpLosses(Record):
    relaxation_slope: NotNegative
    relaxation_offset: NotNegative
    temperature_drop: Annotated[float, measure(high=100, zero=True)]
    expansion_gap: Annotated[float, measure(high=1e-4, zero=True)]


class AssumedLosses(Record):
    """The stress after all losses is `prestress`. Only the checks at transfer ask what is lost before it."""

    method: Literal["assumed"]
    ages: Annotated[AgeAtTransfer, FOR_JACKING, Idle("no case has steel tendons")]


class ApproximateLosses(Record):
    method: Literal["approximate"]
    ages: Annotated[FirstAndLastAges, Idle("no loss that is computed here depends on that age")]
    cfrp: Annotated[CfrpLosses, Idle("no losses of CFRP are computed")]


class RefinedLosses(Record):
    method: Literal["refined"]
    ages: Annotated[Ages, Idle("every case gives its prestress")]
    cfrp: Annotated[CfrpLosses, Idle("no losses of CFRP are computed")]


LossSettings = Annotated[AssumedLosses | ApproximateLosses | RefinedLosses, Field(discriminator="method")]


class Assumed(Record):
    """What stands in where a case gives none."""

    humidity: Annotated[Humidity, Idle("losses.method is assumed", when=lambda settings: settings.assumes_prestress)]
    jacking: Annotated[dict[Material, Jacking], FOR_JACKING]
    end_length: Annotated[EndLength, FOR_JACKING]
    harp_point: Annotated[HarpPoint, FOR_WHOLE_GIRDER]
    bearing_length: Annotated[BearingLength, FOR_WHOLE_GIRDER]


class GirderSettings(SectionSettings, TrafficSettings, SharingSettings):
    cases: Any
    tests: Annotated[
        Any,
        Idle("the tests set only the model error in flexure, which this run does not use, or takes from `variables`"),
    ]
    resistance: Literal["block", "fiber"]
    statistics: Annotated[Statistics, UNUSED_STATISTIC]
    variables: Annotated[dict[str, Statistic], UNUSED_STATISTIC]
    elastic_modulus: Literal["root", "lrfd"]
    bars: Annotated[MildSteel, Idle("no case has mild steel")]
    losses: Annotated[LossSettings, Idle("every case gives its prestress")]
    assumed: Annotated[Assumed, Idle("no case needs this assumed value, or each gives its own")]

    @property
    def uses_block(self) -> bool:
        return self.resistance == "block" or self.checks_whole_girder

    @property
    def may_use_fibres(self) -> bool:
        return self.resistance == "fiber"

    @property
    def assumes_prestress(self) -> bool:
        return self.losses.method == "assumed"

    @property
    def needs_jacking(self) -> bool:
        return self.checks_whole_girder or not self.assumes_prestress

    def computes_losses(self, case: Case) -> bool:
        return case.prestress is None and not self.assumes_prestress

    def end_length(self, case: Case) -> float:
        return self.assumed.end_length if case.end_length is None else case.end_length

    def harp_share(self, case: Case) -> float:
        """Of a span, from the bearing to the harp point."""
        return case.harp_point or self.assumed.harp_point
