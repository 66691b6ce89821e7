"""Load settings, and the nominal load effects that they give on a case."""

import dataclasses
import math
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from jaxcal.codes import aashto_distribution, aashto_standard
from jaxcal.inputs.cases import Bridge, Case
from jaxcal.inputs.fields import Force, LineLoad, NotNegative, Positive, Record, UnitWeight, as_written, measure
from jaxcal.inputs.settings import Settings
from jaxcal.loads import vehicles
from jaxcal.loads.distribution import ExteriorRule, Framing, Share
from jaxcal.loads.effects import LoadEffects
from jaxcal.loads.influence import Effect, InfluenceLine, governing_line
from jaxcal.sections.outline import gross_properties

LiveLoad = Literal["hl93", "hs20"]
Distribution = Literal["lrfd", "standard"]


class LoadFactors(Record):
    dead: Positive
    wearing: Positive
    live: Positive

    @property
    def by_part(self) -> LoadEffects:
        return LoadEffects(self.dead, self.dead, self.wearing, self.live)


class Axles(Record):
    weights: list[Force]
    spacings: list[Annotated[float, measure("span")]]

    @model_validator(mode="after")
    def _one_spacing_between_axles(self) -> Self:
        if len(self.spacings) != len(self.weights) - 1:
            raise ValueError("needs one spacing fewer than it has weights")
        return self


class Loads(Record):
    concrete_weight: UnitWeight
    overlay_weight: UnitWeight
    exterior_rule: ExteriorRule
    live_basis: Literal["static", "with_impact"]
    factors: LoadFactors
    truck: Axles
    tandem: Axles
    lane: LineLoad
    impact: NotNegative
    hs20_point_loads: dict[Effect, Force]

    def on_one_lane(self, live_load: str, line: InfluenceLine, effect: Effect, span: float) -> vehicles.LaneEffect:
        truck, tandem = ((axles.weights, axles.spacings) for axles in (self.truck, self.tandem))
        if live_load == "hl93":
            return vehicles.hl93(line, (truck, tandem), self.lane, self.impact)
        return vehicles.hs20(line, effect, truck, self.lane, self.hs20_point_loads, aashto_standard.impact(span / 12))


class BridgeSettings(Settings):
    bridge: Annotated[dict[str, Any], as_written(Bridge)]
    loads: Loads


@dataclasses.dataclass(frozen=True)
class NominalLoads:
    effects: LoadEffects  # with impact
    random_part: LoadEffects  # with the live effect that the live-load bias multiplies
    wet_deck: float  # what the girder carries alone: itself, the deck and the haunch
    effect: Effect
    share: Share
    share_is_given: bool
    framing: Framing


def deck_width(case: Case) -> float:
    """Both the tributary and the effective width."""
    return case.spacing / 2 + case.overhang if case.exterior else case.spacing


def nominal_loads(
    case: Case,
    loads: Loads,
    effect: Effect = "moment",
    live_load: LiveLoad = "hl93",
    distribution: Distribution = "lrfd",
) -> NominalLoads:
    area, centroid, inertia = gross_properties(case.points)
    height, top_width = case.points[-1]
    eccentricity = height - centroid + case.haunch + case.deck_thickness / 2
    modular_ratio = case.modular_ratio or math.sqrt(case.girder_strength / case.deck_strength)
    stiffness = aashto_distribution.longitudinal_stiffness(modular_ratio, inertia, area, eccentricity)
    curb_offset = case.overhang - case.barrier_width
    framing = Framing(case.span, case.spacing, case.deck_thickness, stiffness, case.overhang, curb_offset, case.girders)

    line = governing_line(effect, case.span)
    lane = loads.on_one_lane(live_load, line, effect, case.span)
    # A case's own live moment is that of HL-93, so it stands for a share of the lanes.
    given = getattr(case, f"{effect}_distribution")
    if effect == "moment" and case.live_moment is not None:
        given = case.live_moment / loads.on_one_lane("hl93", line, effect, case.span).with_impact
    share = Share(given) if given else framing.share(effect, case.exterior, loads.exterior_rule)
    if distribution == "standard":
        share = framing.standard_share()

    paved_width = max(case.spacing / 2 + curb_offset, 0) if case.exterior else case.spacing
    overlay = loads.overlay_weight * case.overlay_thickness * paved_width
    deck = loads.concrete_weight * (deck_width(case) * case.deck_thickness + top_width * case.haunch)
    effects = LoadEffects(
        precast=line.area * loads.concrete_weight * area,
        cast_in_place=line.area * (deck + case.barrier_load),
        wearing=line.area * (overlay if case.overlay_load is None else case.overlay_load),
        live=share.lanes * lane.with_impact,
    )
    if effect == "moment":
        dead = {part: getattr(case, f"{part}_moment") for part in ("precast", "cast_in_place", "wearing")}
        effects = dataclasses.replace(effects, **{part: m for part, m in dead.items() if m is not None})
    basis = lane.static / lane.with_impact if loads.live_basis == "static" else 1.0
    random_part = LoadEffects(effects.precast, effects.cast_in_place, effects.wearing, effects.live * basis)
    wet_deck = effects.precast + effects.cast_in_place * deck / (deck + case.barrier_load)
    return NominalLoads(effects, random_part, wet_deck, effect, share, bool(given), framing)
