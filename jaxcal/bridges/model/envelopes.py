"""The influence lines that a live load is placed on, and the design load's largest effect on them."""

import dataclasses
from collections.abc import Callable

import numpy as np

from jaxcal.bridges.model.loading import on_one_lane
from jaxcal.codes.design_code import code_of
from jaxcal.inputs.bridge_loads import BridgeSettings, LiveLoad
from jaxcal.loads import vehicles
from jaxcal.loads.continuous import AdverseLines
from jaxcal.loads.influence import Effect, InfluenceLine
from jaxcal.loads.spans import SimpleSpan
from jaxcal.loads.vehicles import LaneEffect


@dataclasses.dataclass(frozen=True)
class Envelope:
    """What a live load is placed on, for one effect at the stations of one span."""

    effect: Effect
    lines: InfluenceLine | AdverseLines  # of a simple span, or of continuous ones
    span: float
    in_hogging: bool = False
    near_a_pier: np.ndarray | bool = False  # where a hogging moment is wanted, between the points of contraflexure
    has_two_tandems: bool = False  # whether HL-93 has them there

    @classmethod
    def of_a_simple_span(cls, effect: Effect, span: SimpleSpan, x: np.ndarray) -> "Envelope":
        return cls(effect, span.line(effect, x), span.length)

    @property
    def is_continuous(self) -> bool:
        return isinstance(self.lines, AdverseLines)


Traffic = Callable[[Envelope], np.ndarray]  # gives the size of a live load's largest effect on one lane


def _hs20(envelope: Envelope, lines: AdverseLines, settings: BridgeSettings, trucks: np.ndarray) -> np.ndarray:
    """Static. In hogging its lane has a point load in a second span."""
    loads = settings.loads
    highest, in_another_span = lines.peaks()
    points = loads.hs20_point_loads[envelope.effect] * (highest + envelope.in_hogging * in_another_span)
    return np.maximum(trucks, loads.lane * lines.area + points)


def design_load(envelope: Envelope, settings: BridgeSettings, live_load: LiveLoad, impact: float) -> LaneEffect:
    """On one lane. Near a pier, HL-93 in hogging is also a pair of trucks, or a pair of tandems."""
    code, loads, lines = code_of(settings), settings.loads, envelope.lines
    if isinstance(lines, InfluenceLine):
        alone = on_one_lane(settings, live_load, SimpleSpan(envelope.span), envelope.effect, lines.station)
        return alone if live_load == "hl93" else _with_impact(alone.static, impact)
    truck = loads.truck.weights, loads.truck.spacings
    trucks = vehicles.stretched_truck(lines, truck, code.longest_truck_spacing)
    if live_load == "hs20":
        return _with_impact(_hs20(envelope, lines, settings, trucks), impact)

    tandem = loads.tandem.weights, loads.tandem.spacings
    lane = loads.lane * lines.area
    # Each choice is the effect of its axles, and that of its lane load.
    choices = [(trucks, lane), (lines.worst_axle_effect(*tandem), lane)]
    if np.any(envelope.near_a_pier):
        pairs = [(truck, code.pair_of_design_trucks)]
        if envelope.has_two_tandems:
            pairs.append((tandem, code.pair_of_design_tandems))
        for vehicle, pair in pairs:
            both = vehicles.pair_of(lines, vehicle, pair)
            choices.append((envelope.near_a_pier * both, pair.share * lane))
    static = np.max([axles + own_lane for axles, own_lane in choices], axis=0)
    with_impact = np.max([(1 + impact) * axles + own_lane for axles, own_lane in choices], axis=0)
    return LaneEffect(static, with_impact)


def _with_impact(static: np.ndarray, impact: float) -> LaneEffect:
    return LaneEffect(static, (1 + impact) * static)
