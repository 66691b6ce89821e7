"""A girder's flexure at midspan, as a check whose design is its number of tendons. This is the main job's fast path."""

import dataclasses
from typing import Any, Self

import numpy as np

from jaxcal.bridges.damaged_section import DamagedSection, damaged_section
from jaxcal.bridges.evidence import Evidence, evidence_of
from jaxcal.bridges.live_bias import LiveBias
from jaxcal.bridges.model import build, materials
from jaxcal.bridges.model.case_loads import nominal_loads
from jaxcal.bridges.model.girder import Girder
from jaxcal.bridges.model.loading import NominalLoads, actions_at
from jaxcal.bridges.model.parts import Damage, Fibres, Row
from jaxcal.bridges.statistics import (
    FLEXURE_VARIABLES,
    LOSS_VARIABLES,
    Conservatism,
    beyond_live_bias,
    describe,
    exact_variable,
    girder_variables,
)
from jaxcal.calibration.check import Check, Resistance
from jaxcal.calibration.definition import Load
from jaxcal.inputs.cases import Case
from jaxcal.inputs.damage import DamagedCase
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.materials import SectionSettings
from jaxcal.numerics.types import Number
from jaxcal.probability.distributions import Distribution
from jaxcal.probability.predictive import as_predictive, in_family
from jaxcal.sections.layout import StrandGrid

LOADS = {
    "precast": Load("M_precast * precast_load", "dead"),
    "cast_in_place": Load("M_cast_in_place * cast_in_place_load", "dead"),
    "wearing": Load("M_wearing * wearing_load", "wearing"),
    "live": Load("M_live * live_load / distribution_factor", "live"),
}


def resistance(girder: Girder, tendons: Number, **x: Number) -> Resistance:
    capacity = girder.capacity(girder.at_midspan(tendons), x)
    return Resistance(x["professional"] * capacity.moment, capacity)


def tendon_range(girder: Girder) -> tuple[float, float]:
    """Of a design: from all but none to a full grid."""
    positions = girder.tendons.grid.positions.sum()
    return positions / 512, positions


@dataclasses.dataclass(frozen=True)
class GirderCase:
    """A case, its moments at midspan, and its check."""

    case: Case
    loads: NominalLoads
    mu: float
    check: Check
    beyond_live_bias: str | None  # what lies outside the table of live-load bias, if anything does
    conservatism: Conservatism | None  # where its samples take the grillage's share
    damaged: DamagedSection | None = dataclasses.field(default=None, kw_only=True)  # if it governs, it is analysed
    evidence: Evidence | None = dataclasses.field(default=None, kw_only=True)  # of its professional factor

    @property
    def girder(self) -> Girder:
        return self.check.parameters["girder"]

    @property
    def predictive(self) -> dict[str, Distribution]:
        """Its professional factor in each family, allowing for the number of tests. It is empty if none is known."""
        return self.evidence.predictive if self.evidence else {}

    def resolved(self) -> dict[str, Any]:
        return {**self.case.model_dump(exclude_none=True), "variables": describe(self.check.variables)}

    def tendon_rows(self, tendons: float) -> tuple[np.ndarray, np.ndarray]:
        """Heights and counts, with the top tendons."""
        heights, counts = self.girder.tendons.grid.filled_rows(tendons)
        top = self.girder.tendons.top or Row(0.0, 0.0)
        return np.append(heights, top.height), np.append(counts, top.count)

    def computed_prestress(self, tendons: float | None) -> tuple[float, float] | None:
        """As shares of the strength: after all losses, and just before transfer. None where it is assumed."""
        girder = self.girder
        if not (girder.losses and tendons):
            return None
        _, counts = girder.tendons.grid.filled_rows(tendons)
        losses = girder.losses_at_midspan(counts)
        strength = girder.tendons.law.strength
        return float(losses.effective / strength), float((losses.jacking - losses.before_transfer) / strength)

    def by_fibres(self, settings: GirderSettings) -> Check:
        girder = _with_damage(_girder(self.case, self.loads, settings, by_fibres=True), self.girder.damage)
        return self.check.replace(parameters={"girder": girder})

    def with_lognormal_eta(self) -> Check | None:
        """For an exterior girder: η keeps its bias and COV, but cannot come near 0. None if that changes nothing."""
        eta = self.check.variables["distribution_factor"]
        if not (self.case.exterior and eta.family == "normal"):
            return None
        return self.with_variable("distribution_factor", in_family(eta, "lognormal") or eta).check

    def with_variable(self, name: str, variable: Distribution) -> Self:
        return dataclasses.replace(self, check=self.check.evolved(variables=self.check.variables | {name: variable}))


def with_midspan_moment(girder: Girder, loads: NominalLoads, settings: SectionSettings) -> Girder:
    moment = loads.actions or actions_at(girder.span, girder.span.middle, loads, loads, settings)
    return dataclasses.replace(girder, midspan_moment=moment)


def _girder(case: Case, loads: NominalLoads, settings: GirderSettings, by_fibres: bool) -> Girder:
    grid = StrandGrid.from_rows(case.rows or ())
    girder = build.plain_girder(case, settings, grid, block=not by_fibres, fibres=by_fibres)
    if case.top_tendons:
        girder = build.with_tendons(girder, top=build.at_their_centroid(case.top_tendons, case.girder_depth))
    if case.mild_steel:
        girder = dataclasses.replace(girder, mild_steel=(build.mild_steel(case, settings),))
    if by_fibres:
        girder = dataclasses.replace(girder, fibres=Fibres(settings.fibres))
    if settings.computes_losses(case):
        return with_midspan_moment(build.with_losses(girder, case, settings), loads, settings)
    girder = build.with_assumed_prestress(girder, case, settings)
    if by_fibres:
        return with_midspan_moment(girder, loads, settings)
    # No concrete shortens by more than the crushing strain, so a larger prestrain is never used up.
    is_never_slack = (girder.tendons.prestrain or 0) >= girder.section.concrete.crushing_strain
    return build.with_tendons(girder, stay_taut=case.tendon_properties.material == "cfrp" and is_never_slack)


def _with_damage(girder: Girder, damage: Damage | None) -> Girder:
    return build.with_tendons(dataclasses.replace(girder, damage=damage), stay_taut=False) if damage else girder


def build_girder(
    case: Case,
    settings: GirderSettings,
    live_bias: LiveBias,
    test_ratios: Any = None,
    conservatism: Conservatism | None = None,
) -> GirderCase:
    loads = nominal_loads(case, settings, modular_ratio=materials.modular_ratio(case, settings))
    damaged = damage = None
    if isinstance(case, DamagedCase) and case.lost_strands:
        damaged = damaged_section(case, settings, loads)
        if damaged.governs:
            loads, damage = damaged.loads, Damage(case.lost_strands)
    girder = _with_damage(_girder(case, loads, settings, by_fibres=settings.resistance == "fiber"), damage)
    names = (*FLEXURE_VARIABLES, *(LOSS_VARIABLES if girder.losses else ()), "professional")
    of_the_span = loads.in_their_span(case)
    variables = girder_variables(of_the_span, settings, live_bias, test_ratios, names, conservatism)
    variables["professional"] = as_predictive(variables["professional"])
    factors = girder.code.strength_factors(settings)
    moments = vars(loads.effects) | {"live": loads.live_basis}
    check = Check(
        variables=variables,  # type: ignore[arg-type]
        parameters={"girder": girder, **{f"M_{part}": moment for part, moment in moments.items()}},
        design=("tendons", *tendon_range(girder)),
        resistance=resistance,
        loads=LOADS,
        factors=vars(factors),
        exact=exact_variable(variables),
    )
    # The code's live load includes impact, whatever the bias multiplies.
    nominal = {"live_load": loads.effects.live / loads.live_basis}
    check = check.evolved(nominal=nominal, as_biases=True, linear=True, divisor="distribution_factor", starts=())
    beyond = beyond_live_bias(of_the_span, settings, live_bias)
    evidence = evidence_of(variables["professional"], case.tendon_properties.material, test_ratios)
    mu = loads.effects.factored(factors)
    return GirderCase(case, loads, mu, check, beyond, conservatism, damaged=damaged, evidence=evidence)
