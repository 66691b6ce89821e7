"""Design-code formats, and resistances that are a bias and a COV for each material."""

import dataclasses
from typing import Self

from pydantic import model_validator

from jaxcal.inputs.bridge_loads import (
    BridgeSettings,
    Distribution,
    LiveLoad,
    LoadFactors,
    Loads,
    NominalLoads,
    nominal_loads,
)
from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import Positive, Record, Span
from jaxcal.inputs.live_bias import LiveBias
from jaxcal.inputs.statistics import Family, Scatter
from jaxcal.loads.influence import Effect
from jaxcal.probability.distributions import CALIBRATION_FAMILIES, Variable


class Material(Record):
    moment: Scatter
    shear: Scatter
    longest_span: Span | None = None

    def spans(self, case: Case) -> bool:
        return self.longest_span is None or case.span <= self.longest_span * (1 + 1e-9)


class CodeFormat(Record):
    factors: LoadFactors
    live_load: LiveLoad
    distribution: Distribution
    phi: dict[str, dict[Effect, Positive]]  # by material


@dataclasses.dataclass(frozen=True)
class LumpedMember:
    """Each variable is a factor on its nominal value."""

    factors: dict[str, Variable]
    loads: NominalLoads
    beyond_live_bias: str | None

    @property
    def nominal_loads(self) -> dict[str, float]:
        return {f"{part}_load": value for part, value in vars(self.loads.random_part).items()}


class Lumped(Record):
    """conf/model/lumped.yaml explains the keys."""

    materials: dict[str, Material]
    precast_load: Scatter
    cast_in_place_load: Scatter
    wearing_load: Scatter
    live_load: Scatter
    resistance_distribution: Family

    def member(self, case: Case, material: str, effect: Effect, loads: Loads, live_bias: LiveBias) -> LumpedMember:
        resistance = getattr(self.materials[material], effect).normal()
        factors = {
            "resistance": CALIBRATION_FAMILIES[self.resistance_distribution](resistance.mean, resistance.std),
            **{name: getattr(self, name).normal() for name in ("precast_load", "cast_in_place_load", "wearing_load")},
            "live_load": self.live_load.normal(live_bias.at(case.span, effect)),
        }
        return LumpedMember(factors, nominal_loads(case, loads, effect), live_bias.outside(case.span, effect))


class FormatSettings(BridgeSettings):
    lumped: Lumped
    formats: dict[str, CodeFormat]
    reference_format: str

    @model_validator(mode="after")
    def _every_phi_is_there(self) -> Self:
        if self.reference_format not in self.formats:
            raise ValueError(f"reference_format: must be one of {', '.join(self.formats)}")
        for name, code in self.formats.items():
            for material in self.lumped.materials:
                if len(code.phi.get(material, {})) < 2:
                    raise ValueError(f"formats.{name}.phi.{material}: needs moment and shear")
        return self
