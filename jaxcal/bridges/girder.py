"""A prestressed girder in flexure, as a check whose design is its number of tendons."""

import dataclasses
from typing import Any

from jaxcal.bridges.loads import NominalLoads, nominal_loads
from jaxcal.bridges.materials import bare_section, prestrain, staging, tendon_law
from jaxcal.bridges.statistics import LiveBias, concrete_bias, describe, exact_variable, make_variables
from jaxcal.calibration.check import Check, Resistance, Sample
from jaxcal.calibration.definition import Load
from jaxcal.inputs.cases import Case
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.statistics import Statistic, layered
from jaxcal.probability.distributions import Distribution, Lognormal, Normal
from jaxcal.probability.samples import mean_and_cov
from jaxcal.pytree import Real, pytree, static
from jaxcal.sections.layout import StrandGrid
from jaxcal.sections.materials import Law
from jaxcal.sections.section import Bars, Capacity, Section
from jaxcal.sections.stages import Staging, composite
from jaxcal.sections.stress_block import stress_block_capacity

# Each is a factor on its nominal value. They are in order of influence, which suits the Sobol points.
VARIABLES = (
    "distribution_factor",
    "live_load",
    "tendon_strength",
    "tendon_arm",
    "tendon_area",
    "deck_strength",
    "tendon_modulus",
    "cast_in_place_load",
    "wearing_load",
    "precast_load",
    "deck_thickness",
    "girder_height",
    "girder_strength",
    "web_thickness",
    "professional",
)
LOADS = {
    "precast": Load("M_precast * precast_load", "dead"),
    "cast_in_place": Load("M_cast_in_place * cast_in_place_load", "dead"),
    "wearing": Load("M_wearing * wearing_load", "wearing"),
    "live": Load("M_live * live_load / distribution_factor", "live"),
}


@pytree
class Girder:
    """The mechanics, in kip and inch."""

    section: Section  # without its tendons
    grid: StrandGrid
    tendon: Law
    tendon_area: Real
    prestrain: Real
    staging: Staging | None  # for the fibre model; None selects the stress block
    taut: bool = static()  # the tendons are linear and none can go slack, so three rows stand for all

    def as_built(self, x: Sample, tendons: Real) -> Section:
        law = self.tendon.scaled(x["tendon_strength"], x["tendon_modulus"])
        rows = self.grid.lumped(tendons) if self.taut else [(self.grid.heights, self.grid.fill(tendons))]
        area = self.tendon_area * x["tendon_area"]
        return dataclasses.replace(
            self.section,
            bars=tuple(Bars(law, count * area, height, self.prestrain) for height, count in rows),
            deck_thickness=self.section.deck_thickness * x["deck_thickness"],
            deck_strength=self.section.deck_strength * x["deck_strength"],
            girder_strength=self.section.girder_strength * x["girder_strength"],
            height_factor=x["girder_height"],
            web_factor=x["web_thickness"],
            arm_factor=x["tendon_arm"],
        )

    def capacity(self, x: Sample, tendons: Real) -> Capacity:
        section = self.as_built(x, tendons)
        if self.staging is None:
            return stress_block_capacity(section)
        return composite(section, self.staging).ultimate()


def resistance(girder: Girder, tendons: Real, **x: Real) -> Resistance:
    capacity = girder.capacity(x, tendons)
    return Resistance(x["professional"] * capacity.moment, capacity)


@dataclasses.dataclass(frozen=True)
class GirderCase:
    """A case, its loads, and its check."""

    case: Case
    loads: NominalLoads
    mu: float
    check: Check
    beyond_live_bias: str | None  # what lies outside the table of live-load bias, if anything does

    @property
    def girder(self) -> Girder:
        return self.check.parameters["girder"]

    def resolved(self) -> dict[str, Any]:
        return {**self.case.model_dump(exclude_none=True), "variables": describe(self.check.variables)}

    def by_fibres(self, settings: GirderSettings) -> Check:
        girder = dataclasses.replace(self.girder, staging=staging(self.case, self.loads, settings), taut=False)
        return self.check.replace(parameters={"girder": girder})

    def with_lognormal_eta(self) -> Check | None:
        """For an exterior girder: η keeps its bias and COV, but cannot come near 0. None if that changes nothing."""
        eta = self.check.variables["distribution_factor"]
        if not (self.case.exterior and isinstance(eta, Normal)):
            return None
        return self.check.evolved(
            variables=self.check.variables | {"distribution_factor": Lognormal(eta.mean, eta.std)}
        )


def _variables(case: Case, settings: GirderSettings, live_bias: LiveBias, ratios: Any) -> dict[str, Distribution]:
    published = settings.statistics
    derived = {
        "deck_strength": concrete_bias(published.concrete_bias, case.deck_strength),
        "girder_strength": concrete_bias(published.concrete_bias, case.girder_strength),
        "live_load": published.side_by_side * published.dynamic * live_bias.at(case.span),
    }
    groups = "common", case.tendon_properties.material, case.position
    layers = {f"statistics.{group}": getattr(published, group) for group in groups}
    if ratios is not None:
        bias, cov = map(float, mean_and_cov(ratios))
        layers["tests"] = {"professional": Statistic.model_construct(bias=bias, cov=cov)}
    base = {name: Statistic.model_construct(bias=derived.get(name)) for name in VARIABLES}
    return make_variables(layered(base, layers | {"variables": settings.variables}), case.uncertain_sizes)


def build_girder(case: Case, settings: GirderSettings, live_bias: LiveBias, test_ratios: Any = None) -> GirderCase:
    """`test_ratios` of measured over predicted strength set the professional factor."""
    loads, variables = nominal_loads(case, settings.loads), _variables(case, settings, live_bias, test_ratios)
    tendon, strain, block = case.tendon_properties, prestrain(case, settings), settings.resistance == "block"
    girder = Girder(
        section=bare_section(case, settings),
        grid=StrandGrid.from_rows(case.rows or ()),
        tendon=tendon_law(case, settings.strand),
        tendon_area=tendon.area,
        prestrain=strain,
        staging=None if block else staging(case, loads, settings),
        # No concrete shortens by more than the crushing strain, so a larger prestrain is never used up.
        taut=block and tendon.material == "cfrp" and strain >= settings.concrete.crushing_strain,
    )
    moments, positions = vars(loads.effects) | {"live": loads.live_basis}, girder.grid.positions.sum()
    check = Check(
        variables=variables,  # type: ignore[arg-type]
        parameters={"girder": girder, **{f"M_{part}": moment for part, moment in moments.items()}},
        design=("tendons", positions / 512, positions),
        resistance=resistance,
        loads=LOADS,
        factors=settings.loads.factors.model_dump(),
        exact=exact_variable(variables),
    )
    # The code's live load includes impact, whatever the bias multiplies.
    nominal = {"live_load": loads.effects.live / loads.live_basis}
    check = check.evolved(nominal=nominal, as_biases=True, linear=True, divisor="distribution_factor", starts=())
    own_bias = any(
        layer.get("live_load", Statistic()).bias for layer in (settings.variables, settings.statistics.common)
    )
    mu = loads.factored(settings.loads.factors)
    return GirderCase(case, loads, mu, check, None if own_bias else live_bias.outside(case.span))
