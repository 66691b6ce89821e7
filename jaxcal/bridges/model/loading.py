"""The nominal load effects on a girder that is simply supported, in kip and inch."""

import dataclasses

import numpy as np

from jaxcal.bridges.model.framing import curb_offset, framing_of
from jaxcal.bridges.model.materials import deck_width, girder_weight, shape_of
from jaxcal.codes.design_code import code_of
from jaxcal.codes.distribution import Framing, Share
from jaxcal.inputs.bridge_loads import BridgeSettings, DistributionRule, Effect, LiveLoad
from jaxcal.inputs.cases import Case
from jaxcal.inputs.pairs import Pairs
from jaxcal.loads import vehicles
from jaxcal.loads.effects import Actions, LoadEffects
from jaxcal.loads.spans import SimpleSpan
from jaxcal.numerics.pytree import Real


@dataclasses.dataclass(frozen=True)
class NominalLoads:
    """The moments at midspan, or the shears at the support. On a continuous girder, those where they govern."""

    effect: Effect
    effects: LoadEffects  # with impact
    live_basis: float  # the live effect that the live-load bias multiplies
    wet_deck: float  # what the girder carries alone: itself, the deck and the haunch
    share: Share
    framing: Framing | None  # None where the case gives its own share
    diaphragms: Pairs = ()  # each position and weight. They are part of the cast-in-place load, and of the wet deck
    # Of a continuous girder: the effects by the section that carries them, and the framings of its other spans.
    actions: Actions | None = None
    other_framings: tuple[Framing, ...] = ()
    span_number: int | None = None  # of a continuous girder: the span that they are in
    lifted_supports: tuple[int, ...] = ()  # the index of each one whose reaction can be a pull

    def with_actions(self, actions: Actions) -> "NominalLoads":
        """At another section. An overlay that relieves is left out, as these loads take only their greatest factors."""
        effects = LoadEffects(actions.precast, actions.deck + actions.barrier, max(actions.wearing, 0), actions.live)
        wet_deck = actions.precast + actions.deck
        return dataclasses.replace(
            self, effects=effects, live_basis=actions.live_basis, wet_deck=wet_deck, actions=actions
        )

    def in_their_span(self, case: Case) -> Case:
        """The case of the span that they are in, whose length sets the bias of the live load."""
        return case.in_span(self.span_number) if self.span_number else case

    def one_lane(self, case: Case) -> float:
        """The share of a lone loaded lane, without multiple presence. A case's own share is all that is known of it."""
        return self.framing.one_lane(self.effect, case.exterior) if self.framing else self.share.lanes


def on_one_lane(
    settings: BridgeSettings, live_load: LiveLoad, span: SimpleSpan, effect: Effect, station: Real = None
) -> vehicles.LaneEffect:
    """The design load's largest effect at a station; by default where that effect governs."""
    loads = settings.loads
    line = span.governing_line(effect) if station is None else span.line(effect, station)
    truck = loads.truck.weights, loads.truck.spacings
    if live_load == "hs20":
        impact = code_of(settings).hs20_impact(span.length / 12)
        return vehicles.hs20(line, truck, loads.lane, loads.hs20_point_loads[effect], impact)
    tandem = loads.tandem.weights, loads.tandem.spacings
    return vehicles.hl93(line, (truck, tandem), loads.lane, loads.impact)


def _given_share(case: Case, settings: BridgeSettings, effect: Effect) -> float | None:
    """In lanes. A case's own live moment is that of HL-93, so it stands for a share too."""
    if effect == "shear":
        return case.shear_distribution
    if case.live_moment is None:
        return case.moment_distribution
    return case.live_moment / on_one_lane(settings, "hl93", SimpleSpan(case.span), effect).with_impact


def _overlay_load(case: Case, settings: BridgeSettings) -> float:
    if case.overlay_load is not None:
        return case.overlay_load
    if not case.overlay_thickness:
        return 0.0
    paved_width = max(case.spacing / 2 + curb_offset(case), 0) if case.exterior else case.spacing
    return settings.loads.overlay_weight * case.overlay_thickness * paved_width


def live_basis_of(lane: vehicles.LaneEffect, settings: BridgeSettings) -> Real:
    """The effect that the live-load bias multiplies."""
    return lane.static if settings.loads.live_basis == "static" else lane.with_impact


def simple_span_loads(
    case: Case,
    settings: BridgeSettings,
    effect: Effect = "moment",
    live_load: LiveLoad = "hl93",
    distribution: DistributionRule = "lrfd",
    modular_ratio: float | None = None,
) -> NominalLoads:
    """Where the effect governs. A moment that the case gives replaces the computed one."""
    span, shape = SimpleSpan(case.span), shape_of(case)
    if distribution == "lrfd" and (lanes := _given_share(case, settings, effect)):
        framing, share = None, Share(lanes)
    else:
        framing = framing_of(case, settings, effect, distribution, modular_ratio)
        if distribution == "standard":
            share = framing.standard_share()
        else:
            share = framing.share(effect, settings.loads.exterior_rule if case.exterior else None)

    def given(part: str) -> float | None:
        return getattr(case, f"{part}_moment") if effect == "moment" else None

    per_load = span.governing_line(effect).area
    slab_area = deck_width(case) * case.deck_thickness + shape.top_width * case.haunch
    deck = settings.loads.concrete_weight * slab_area + (case.noncomposite_load or 0)
    if (precast := given("precast")) is None:
        precast = per_load * girder_weight(case, settings) * shape.gross.area
    diaphragms: Pairs = ()
    if (cast_in_place := given("cast_in_place")) is None:
        cast_in_place = per_load * (deck + case.barrier_load)
        diaphragms = case.diaphragms or ()
    of_diaphragms = span.under_point_loads(effect, span.middle if effect == "moment" else 0.0, diaphragms)
    if (wearing := given("wearing")) is None:
        wearing = per_load * _overlay_load(case, settings)

    lane = on_one_lane(settings, live_load, span, effect)
    effects = LoadEffects(precast, cast_in_place + of_diaphragms, wearing, share.lanes * lane.with_impact)
    wet_deck = precast + cast_in_place * deck / (deck + case.barrier_load or 1) + of_diaphragms
    live_basis = share.lanes * live_basis_of(lane, settings)
    return NominalLoads(effect, effects, live_basis, wet_deck, share, framing, diaphragms)


def actions_at(
    span: SimpleSpan,
    station: Real,
    moments: NominalLoads,
    own: NominalLoads,
    settings: BridgeSettings,
    with_live: bool = True,
) -> Actions:
    """The effect of `own` at a station, or at each of an array.

    But for the diaphragms, the dead loads are uniform, and give `moments`.
    """
    effect, at_midspan = own.effect, moments.effects
    per_moment = 1 / span.under_uniform_load("moment", span.middle)
    on_the_span = np.maximum(station, 0)
    scale = per_moment * span.under_uniform_load(effect, on_the_span)
    deck = moments.wet_deck - at_midspan.precast
    uniform_deck = deck - span.under_point_loads("moment", span.middle, moments.diaphragms)
    lane = on_one_lane(settings, "hl93", span, effect, station) if with_live else vehicles.LaneEffect(0.0, 0.0)
    return Actions(
        at_release=at_midspan.precast * per_moment * span.at_release(effect, station),
        precast=at_midspan.precast * scale,
        deck=uniform_deck * scale + span.under_point_loads(effect, on_the_span, moments.diaphragms),
        barrier=(at_midspan.cast_in_place - deck) * scale,
        wearing=at_midspan.wearing * scale,
        live=own.share.lanes * lane.with_impact,
        live_basis=own.share.lanes * live_basis_of(lane, settings),
        service_basis=0 * scale,
    )
