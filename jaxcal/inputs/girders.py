"""The settings of the studies of prestressed girders."""

from typing import Any, Literal

from jaxcal.inputs.fields import ConcreteStrength, Finite, Positive, Record
from jaxcal.inputs.live_bias import TrafficSettings
from jaxcal.inputs.materials import SectionSettings
from jaxcal.inputs.statistics import Statistic


class ConcreteBias(Record):
    cubic: list[Finite]
    up_to: ConcreteStrength
    beyond: Positive

    def is_on_the_cubic(self, strength: float) -> bool:
        return strength <= self.up_to * 1.001  # 8 ksi may be given as 55.16 or 55.2 MPa


class Statistics(Record):
    common: dict[str, Statistic]
    cfrp: dict[str, Statistic]
    steel: dict[str, Statistic]
    interior: dict[str, Statistic]
    exterior: dict[str, Statistic]
    side_by_side: Positive
    dynamic: Positive
    concrete_bias: ConcreteBias


class GirderSettings(SectionSettings, TrafficSettings):
    cases: Any
    tests: Any
    resistance: Literal["block", "fiber"]
    statistics: Statistics
    variables: dict[str, Statistic]
