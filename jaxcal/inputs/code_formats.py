"""Design-code formats, and resistances that are a bias and a COV for each material."""

from typing import Annotated, Self

from pydantic import model_validator

from jaxcal.inputs.bridge_loads import BridgeSettings, DistributionRule, Effect, LiveLoad, LoadFactors
from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import Positive, Record, Span
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.statistics import Family, Scatter


class Material(Record):
    moment: Scatter
    shear: Scatter
    longest_span: Span | None = None

    def spans(self, case: Case) -> bool:
        return self.longest_span is None or case.span <= self.longest_span * (1 + 1e-9)


class CodeFormat(Record):
    factors: LoadFactors
    live_load: LiveLoad
    distribution: DistributionRule
    phi: dict[str, dict[Effect, Positive]]  # by material


class Lumped(Record):
    """conf/model/lumped.yaml explains the keys."""

    materials: Annotated[dict[str, Material], Idle("this run analyses another material, or another load effect")]
    precast_load: Scatter
    cast_in_place_load: Scatter
    wearing_load: Scatter
    live_load: Scatter
    resistance_distribution: Family


class FormatSettings(BridgeSettings):
    COMPARES_FORMATS = True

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
