"""Damaged girders and their laminates, as cases and settings."""

import dataclasses
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import field_validator, model_validator

from jaxcal.inputs.case_table import CASE_ALIASES, CASES, read_cases
from jaxcal.inputs.cases import Case
from jaxcal.inputs.damage import LOST_STRANDS, require_fewer_lost
from jaxcal.inputs.fields import AsWritten, FibreStrength, Modulus, NotNegative, Positive, Record, Size, measure
from jaxcal.inputs.files import Warn
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.live_bias import TrafficSettings
from jaxcal.inputs.load_sharing import SharingSettings
from jaxcal.inputs.materials import SectionSettings, require_tendons
from jaxcal.inputs.statistics import UNUSED_STATISTIC, Statistic

Thickness = Annotated[float, measure("size", 0.001, 0.5)]
FOR_LAMINATE = Idle("no case has a laminate")


class LaminateSheet(Record):
    laminate_strength: Annotated[FibreStrength, FOR_LAMINATE]
    laminate_modulus: Annotated[Modulus, FOR_LAMINATE]
    wrap_height: Annotated[Size, FOR_LAMINATE]


class LaminateDefaults(LaminateSheet):
    ply_thickness: Thickness


class RepairCase(Case, LaminateDefaults):
    DEFAULTS: ClassVar[tuple[str, ...]] = ("bridge", "laminate")

    lost_strands: NotNegative = 0.0
    laminate_thickness: Annotated[float, measure("size", high=0.5, zero=True)] | None = None
    strand_centroid: Size | None = None

    @model_validator(mode="after")
    def _repairable(self) -> Self:
        if self.wrap_height > self.girder_depth * (1 + 1e-9):
            raise ValueError("wrap_height: is greater than the depth of the girder")
        require_fewer_lost(self, self.lost_strands)
        return self


_ALIASES = LOST_STRANDS | {"wrap_height": "wrap", "group": "damage_level"}
REPAIRS = dataclasses.replace(CASES, record=RepairCase, aliases=CASE_ALIASES | _ALIASES)


class RepairSettings(SectionSettings):
    """Enough for the nominal sections."""

    cases: Any
    laminate: Annotated[dict[str, Any], AsWritten(LaminateDefaults)]
    debonding: bool
    design_phi: Annotated[float, measure(high=2), Idle("no laminate is designed")]
    thickest_laminate: Thickness


class RandomRepairSettings(RepairSettings, TrafficSettings, SharingSettings):
    """Enough for β too."""

    live_bias: Annotated[Any, Idle("variables.live_load.bias replaces it")]
    live_load_multiplier: Positive
    statistics: Annotated[dict[Literal["common", "cfrp", "steel"], dict[str, Statistic]], UNUSED_STATISTIC]
    variables: Annotated[dict[str, Statistic], UNUSED_STATISTIC]

    @field_validator("variables")
    @classmethod
    def _other_name(cls, variables: dict[str, Statistic]) -> dict[str, Statistic]:
        """A girder's `distribution_factor` divides the live load. A repair's multiplies it, and has its own name."""
        others = {name: value for name, value in variables.items() if name != "distribution_factor"}
        own, other = (
            {key: value for key, value in variables.get(name, Statistic()) if value is not None}
            for name in ("distribution_multiplier", "distribution_factor")
        )
        if both := own.keys() & other.keys():
            raise ValueError(f"distribution_factor is another name of distribution_multiplier; give {both.pop()} once")
        return others | {"distribution_multiplier": Statistic.model_construct(**own, **other)}


def read_repairs(settings: RepairSettings, warn: Warn) -> list[RepairCase]:
    cases = read_cases(settings.cases, settings.bridge, settings, warn, REPAIRS)
    require_tendons(cases, counted=True)
    return [case for _, case in cases]
