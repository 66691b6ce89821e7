"""From settings and cases to damaged girders and their laminates."""

import dataclasses
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import model_validator

from jaxcal.calibration.repair import RepairedGirder
from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import NominalLoads, nominal_loads
from jaxcal.inputs.cases import CASE_ALIASES, CASES, Case, read_cases
from jaxcal.inputs.fields import FibreStrength, Modulus, NotNegative, Positive, Record, Size, as_written, measure
from jaxcal.inputs.files import Warn
from jaxcal.inputs.materials import SectionSettings, bare_section, prestrain, require_tendons, staging, tendon_law
from jaxcal.inputs.statistics import Statistic, describe, layered, make_variables
from jaxcal.sections.fibres import Laminate
from jaxcal.sections.materials import Brittle
from jaxcal.sections.section import Bars

_COMMON_ROWS = 8
Thickness = Annotated[float, measure("size", 0.001, 0.5)]


class LaminateDefaults(Record):
    laminate_strength: FibreStrength
    laminate_modulus: Modulus
    ply_thickness: Thickness
    wrap_height: Size


class RepairCase(Case, LaminateDefaults):
    lost_strands: NotNegative = 0.0
    laminate_thickness: Annotated[float, measure("size", high=0.5, zero=True)] | None = None
    strand_centroid: Size | None = None

    def strand_rows_after(self, lost: float) -> tuple[np.ndarray, np.ndarray]:
        """Heights and counts, with strands lost from the bottom up.

        A `strand_centroid` moves the whole pattern up or down.
        """
        heights, positions = np.array(sorted(self.rows or ()), float).T
        below = np.cumsum(positions) - positions
        counts = np.clip((self.tendon_count or 0) - below, 0, positions)
        if self.strand_centroid is not None:
            heights += self.strand_centroid - np.average(heights, weights=counts)
        counts -= np.clip(lost - below, 0, positions)
        return heights[counts > 0], counts[counts > 0]

    @model_validator(mode="after")
    def _repairable(self) -> Self:
        depth = self.points[-1][0]
        if self.wrap_height > depth * (1 + 1e-9):
            raise ValueError("wrap_height: is greater than the depth of the girder")
        if self.tendon_count and self.rows:
            if self.lost_strands >= self.tendon_count:
                raise ValueError(f"lost_strands: must be fewer than the girder's {self.tendon_count:g}")
            heights, _ = self.strand_rows_after(0)
            if not 0 < heights[0] <= heights[-1] < depth:
                raise ValueError("strand_centroid: would put a row outside the girder")
        return self


_ALIASES = {
    "lost_strands": "strands_lost strand_loss lost_tendons lost",
    "wrap_height": "wrap",
    "group": "damage_level",
}
_REPAIRS = dataclasses.replace(CASES, record=RepairCase, aliases=CASE_ALIASES | _ALIASES)


class RepairSettings(SectionSettings):
    cases: Any
    laminate: Annotated[dict[str, Any], as_written(LaminateDefaults)]
    debonding: bool
    design_phi: Annotated[float, measure(high=2)]
    thickest_laminate: Thickness
    live_load_multiplier: Positive
    statistics: dict[Literal["common", "cfrp", "steel"], dict[str, Statistic]]
    variables: dict[str, Statistic]


@dataclasses.dataclass(frozen=True)
class Repair:
    case: RepairCase
    loads: NominalLoads
    girder: RepairedGirder

    @property
    def is_designed(self) -> bool:
        """An intact girder gets no laminate, unless its case gives one."""
        return bool(self.case.lost_strands or self.case.laminate_thickness)

    def resolved(self) -> dict[str, Any]:
        return {**self.case.model_dump(exclude_none=True), "variables": describe(self.girder.variables)}


def build_repair(case: RepairCase, settings: RepairSettings) -> Repair:
    loads, law, strain = (
        nominal_loads(case, settings.loads),
        tendon_law(case, settings.strand),
        prestrain(case, settings),
    )
    size = -(-len(case.strand_rows_after(0)[0]) // _COMMON_ROWS) * _COMMON_ROWS

    def strands(lost: float) -> Bars:
        heights, counts = case.strand_rows_after(lost)
        spare = (0, size - len(counts))
        return Bars(
            law, np.pad(counts, spare) * case.tendon_properties.area, np.pad(heights, spare, mode="edge"), strain
        )

    groups = "common", case.tendon_properties.material
    layers = {f"statistics.{group}": layer for group, layer in settings.statistics.items() if group in groups}
    statistics = layered(dict.fromkeys(RepairedGirder.NAMES, Statistic()), layers | {"variables": settings.variables})
    if case.ply_thickness >= settings.thickest_laminate:
        raise InputError(f"thickest_laminate: must exceed the ply_thickness of {case.name}")
    girder = RepairedGirder(
        variables=make_variables(statistics, case.uncertain_sizes),
        mu=loads.effects.factored(settings.loads.factors.by_part),
        lowest_design=case.ply_thickness,
        highest_design=settings.thickest_laminate,
        section=dataclasses.replace(bare_section(case, settings), bars=(strands(0),)),
        remaining=strands(case.lost_strands),
        laminate=Laminate(Brittle(case.laminate_modulus, case.laminate_strength), 0.0, case.wrap_height),
        staging=staging(case, loads, settings),
        moments=dataclasses.replace(loads.random_part, live=loads.random_part.live * settings.live_load_multiplier),
        debonding=settings.debonding,
    )
    return Repair(case, loads, girder)


def read_repairs(settings: RepairSettings, warn: Warn) -> list[Repair]:
    cases = read_cases(settings.cases, settings.bridge | settings.laminate, settings, warn, _REPAIRS)
    require_tendons(cases, counted=True)
    return [build_repair(case, settings) for _, case in cases]
