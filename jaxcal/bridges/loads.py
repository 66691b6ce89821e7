"""The nominal load effects on a case's girder."""

import dataclasses
import math

from jaxcal.codes import aashto_distribution, aashto_standard
from jaxcal.inputs.bridge_loads import DistributionRule, Effect, LiveLoad, LoadFactors, Loads
from jaxcal.inputs.cases import Case
from jaxcal.loads import vehicles
from jaxcal.loads.distribution import Framing, Share
from jaxcal.loads.effects import Actions, LoadEffects
from jaxcal.loads.influence import InfluenceLine, governing_line, moment_line, shear_line
from jaxcal.sections.outline import gross_properties


@dataclasses.dataclass(frozen=True)
class NominalLoads:
    """In kip and inch."""

    effect: Effect
    effects: LoadEffects  # with impact
    live_basis: float  # the live effect that the live-load bias multiplies
    wet_deck: float  # what the girder carries alone: itself, the deck and the haunch
    share: Share
    share_is_given: bool
    framing: Framing

    def factored(self, factors: LoadFactors) -> float:
        return self.effects.factored(factors.dead, factors.wearing, factors.live)


def deck_width(case: Case) -> float:
    """Both the tributary and the effective width."""
    return case.spacing / 2 + case.overhang if case.exterior else case.spacing


def on_one_lane(
    loads: Loads, live_load: LiveLoad, line: InfluenceLine, effect: Effect, span: float
) -> vehicles.LaneEffect:
    truck, tandem = ((axles.weights, axles.spacings) for axles in (loads.truck, loads.tandem))
    if live_load == "hl93":
        return vehicles.hl93(line, (truck, tandem), loads.lane, loads.impact)
    return vehicles.hs20(line, truck, loads.lane, loads.hs20_point_loads[effect], aashto_standard.impact(span / 12))


def envelope(loads: Loads, live_load: LiveLoad, effect: Effect, span: float, stations: list[float]) -> list[float]:
    """Of one lane, with impact."""
    lines = ((moment_line if effect == "moment" else shear_line)(span, station) for station in stations)
    return [on_one_lane(loads, live_load, line, effect, span).with_impact for line in lines]


def _framing(case: Case, modular_ratio: float | None) -> Framing:
    area, centroid, inertia = gross_properties(case.points)
    eccentricity = case.points[-1][0] - centroid + case.haunch + case.deck_thickness / 2
    modular_ratio = modular_ratio or case.modular_ratio or math.sqrt(case.girder_strength / case.deck_strength)
    stiffness = aashto_distribution.longitudinal_stiffness(modular_ratio, inertia, area, eccentricity)
    curb_offset = case.overhang - case.barrier_width
    sizes = case.span, case.spacing, case.deck_thickness, stiffness, case.overhang, curb_offset
    return Framing(*sizes, case.girders, abs(case.skew or 0))


def nominal_loads(
    case: Case,
    loads: Loads,
    effect: Effect = "moment",
    live_load: LiveLoad = "hl93",
    distribution: DistributionRule = "lrfd",
    modular_ratio: float | None = None,
) -> NominalLoads:
    framing, line = _framing(case, modular_ratio), governing_line(effect, case.span)
    lane = on_one_lane(loads, live_load, line, effect, case.span)
    # A case's own live moment is that of HL-93, so it stands for a share of the lanes.
    given = getattr(case, f"{effect}_distribution")
    if effect == "moment" and case.live_moment is not None:
        given = case.live_moment / on_one_lane(loads, "hl93", line, effect, case.span).with_impact
    share = Share(given) if given else framing.share(effect, case.exterior, loads.exterior_rule)
    if distribution == "standard":
        share = framing.standard_share()

    paved_width = max(case.spacing / 2 + framing.curb_offset, 0) if case.exterior else case.spacing
    overlay = loads.overlay_weight * case.overlay_thickness * paved_width
    deck = loads.concrete_weight * (deck_width(case) * case.deck_thickness + case.points[-1][1] * case.haunch)
    deck += case.noncomposite_load or 0
    effects = LoadEffects(
        precast=line.area * loads.concrete_weight * gross_properties(case.points)[0],
        cast_in_place=line.area * (deck + case.barrier_load),
        wearing=line.area * (overlay if case.overlay_load is None else case.overlay_load),
        live=share.lanes * lane.with_impact,
    )
    if effect == "moment":
        dead = {part: getattr(case, f"{part}_moment") for part in ("precast", "cast_in_place", "wearing")}
        effects = dataclasses.replace(effects, **{part: m for part, m in dead.items() if m is not None})
    basis = share.lanes * (lane.static if loads.live_basis == "static" else lane.with_impact)
    wet_deck = effects.precast + effects.cast_in_place * deck / (deck + case.barrier_load or 1)
    return NominalLoads(effect, effects, basis, wet_deck, share, bool(given), framing)


def actions_at(
    case: Case, loads: Loads, midspan: NominalLoads, lanes: float, effect: Effect, x: float, end_length: float
) -> Actions:
    """At x from the nearer bearing. The dead loads are uniform ones that give the moments of `midspan`."""
    span, effects, deck = case.span, midspan.effects, midspan.wet_deck - midspan.effects.precast
    moments = effects.precast, deck, effects.cast_in_place - deck, effects.wearing
    precast, *others = (8 * moment / span**2 for moment in moments)
    on_span = max(x, 1e-9)
    lane = on_one_lane(loads, "hl93", (moment_line if effect == "moment" else shear_line)(span, on_span), effect, span)
    unit, released = (
        at * (length - at) / 2 if effect == "moment" else length / 2 - at
        for at, length in ((on_span, span), (x + end_length, span + 2 * end_length))
    )
    basis = lane.static if loads.live_basis == "static" else lane.with_impact
    dead = precast * unit, others[0] * unit, others[1] * unit, others[2] * unit
    return Actions(precast * released, *dead, lanes * lane.with_impact, lanes * basis)
