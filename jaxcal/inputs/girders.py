"""From settings and cases to the girders that are calibrated."""

import dataclasses
from typing import Any, Literal

import numpy as np

from jaxcal.calibration.girder import Girder
from jaxcal.inputs.bridge_loads import NominalLoads, nominal_loads
from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import ConcreteStrength, Finite, Positive, Record
from jaxcal.inputs.files import Warn
from jaxcal.inputs.live_bias import LiveBias, TrafficSettings
from jaxcal.inputs.materials import (
    FIBRE_SAMPLE_COST,
    SectionSettings,
    bare_section,
    prestrain,
    require_tendons,
    staging,
    tendon_law,
)
from jaxcal.inputs.statistics import Statistic, describe, layered, make_variables
from jaxcal.inputs.strength_tests import read_tests
from jaxcal.probability.samples import mean_and_cov
from jaxcal.sections.layout import StrandGrid


class ConcreteBias(Record):
    cubic: list[Finite]
    up_to: ConcreteStrength
    beyond: Positive

    def is_on_the_cubic(self, strength: float) -> bool:
        return strength <= self.up_to * 1.001  # 8 ksi may be given as 55.16 or 55.2 MPa

    def at(self, strength: float) -> float:
        return float(np.polyval(self.cubic, strength)) if self.is_on_the_cubic(strength) else self.beyond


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

    @property
    def sample_cost(self) -> int:
        return FIBRE_SAMPLE_COST if self.resistance == "fiber" else 1


@dataclasses.dataclass(frozen=True)
class Built:
    case: Case
    loads: NominalLoads
    girder: Girder
    beyond_live_bias: str | None  # how the case lies outside the table of live-load bias, if it does

    def resolved(self) -> dict[str, Any]:
        return {**self.case.model_dump(exclude_none=True), "variables": describe(self.girder.variables)}


def _statistics(
    case: Case, settings: GirderSettings, live_bias: LiveBias, measured: dict[str, Statistic]
) -> dict[str, Statistic]:
    published = settings.statistics
    derived = {
        "deck_strength": published.concrete_bias.at(case.deck_strength),
        "girder_strength": published.concrete_bias.at(case.girder_strength),
        "live_load": published.side_by_side * published.dynamic * live_bias.at(case.span),
    }
    groups = "common", case.tendon_properties.material, case.position
    layers = {f"statistics.{group}": getattr(published, group) for group in groups}
    base = {name: Statistic.model_construct(bias=derived.get(name)) for name in Girder.NAMES}
    return layered(base, layers | {"tests": measured, "variables": settings.variables})


def build_girders(
    cases: list[tuple[str, Case]], settings: GirderSettings, warn: Warn, counted: bool = False
) -> list[Built]:
    require_tendons(cases, counted)
    live_bias = LiveBias.read(settings, warn)
    measured = {}
    if settings.tests is not None:
        bias, cov = mean_and_cov(read_tests(settings.tests, settings, warn).ratios)
        measured["professional"] = Statistic.model_construct(bias=float(bias), cov=float(cov))
    own_bias = any(
        layer.get("live_load", Statistic()).bias for layer in (settings.variables, settings.statistics.common)
    )
    built = []
    for _, case in cases:
        loads = nominal_loads(case, settings.loads)
        grid, tendon, strain = (
            StrandGrid.from_rows(case.rows or ()),
            case.tendon_properties,
            prestrain(case, settings),
        )
        block = settings.resistance == "block"
        girder = Girder(
            variables=make_variables(_statistics(case, settings, live_bias, measured), case.uncertain_sizes),
            mu=loads.effects.factored(settings.loads.factors.by_part),
            lowest_design=grid.positions.sum() / 512,
            highest_design=grid.positions.sum(),
            section=bare_section(case, settings),
            grid=grid,
            tendon=tendon_law(case, settings.strand),
            tendon_area=tendon.area,
            prestrain=strain,
            moments=loads.random_part,
            staging=None if block else staging(case, loads, settings),
            # No concrete shortens by more than the crushing strain, so a larger prestrain is never used up.
            taut=block and tendon.material == "cfrp" and strain >= settings.concrete["crushing_strain"],
        )
        built.append(Built(case, loads, girder, None if own_bias else live_bias.outside(case.span)))
    return built
