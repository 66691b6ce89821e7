"""Precast girders that are made continuous for live load, in kip and inch.

Each girder carries itself and the wet deck as a simple span. The barriers, the overlay and the traffic bear on the
continuous beam. The bearings of two girders on a pier are taken at its centre line.
"""

import dataclasses
import functools
from collections.abc import Callable, Iterable, Iterator

import jax
import numpy as np

from jaxcal.bridges.model.line import GirderLine, LanesOf, Loaded, LoadedSpan
from jaxcal.bridges.model.loading import NominalLoads, live_basis_of
from jaxcal.bridges.model.parts import Continuity
from jaxcal.codes.design_code import code_of
from jaxcal.inputs.bridge_loads import BridgeSettings, LiveLoad
from jaxcal.loads import vehicles
from jaxcal.loads.continuous import AdverseLines, ContinuousBeam
from jaxcal.loads.effects import Actions, LoadEffects, LoadFactors
from jaxcal.loads.influence import Effect
from jaxcal.loads.vehicles import LaneEffect

_AROUND_THE_PEAK = np.arange(30, 71) / 100  # of a span
_ROUNDING = 1e-6


@dataclasses.dataclass(frozen=True)
class Envelope:
    """What a live load is placed on, for one effect at the stations of one span."""

    effect: Effect
    lines: AdverseLines
    span: float
    in_hogging: bool
    near_a_pier: np.ndarray  # where a hogging moment is wanted, between the points of contraflexure


def design_load(envelope: Envelope, settings: BridgeSettings, live_load: LiveLoad, impact: float) -> LaneEffect:
    """On one lane. In hogging HL-93 has a pair of trucks too, and HS20's lane has a point load in a second span."""
    code, loads, lines = code_of(settings), settings.loads, envelope.lines
    truck = loads.truck.weights, loads.truck.spacings
    axles, lane = vehicles.stretched_truck(lines, truck, code.longest_truck_spacing), loads.lane * lines.area
    if live_load == "hs20":
        highest, in_another_span = lines.peaks()
        points = loads.hs20_point_loads[envelope.effect] * (highest + envelope.in_hogging * in_another_span)
        static = np.maximum(axles, lane + points)
        return LaneEffect(static, (1 + impact) * static)
    axles = np.maximum(axles, lines.worst_axle_effect(loads.tandem.weights, loads.tandem.spacings))
    static, with_impact = axles + lane, (1 + impact) * axles + lane
    if envelope.near_a_pier.any():
        pair = code.pair_of_design_trucks
        both, their_lane = vehicles.pair_of(lines, truck, pair), pair.share * lane
        static = np.maximum(static, envelope.near_a_pier * (both + their_lane))
        with_impact = np.maximum(with_impact, envelope.near_a_pier * ((1 + impact) * both + their_lane))
    return LaneEffect(static, with_impact)


def _factored(actions: Actions, factors: LoadFactors) -> np.ndarray:
    dead = actions.precast + actions.deck + actions.barrier
    return np.asarray(factors.dead * dead + factors.wearing * actions.wearing + factors.live * actions.live)


@dataclasses.dataclass(frozen=True)
class ContinuousLine(GirderLine):
    """A station on a pier belongs to the span before it, if that is checked."""

    beam: ContinuousBeam
    first: int  # the index in the beam of the first of `spans`
    over_piers: dict[int, NominalLoads]  # by the support's index: the moments with the mean of its two spans
    live_load: LiveLoad = "hl93"

    is_continuous = True

    @property
    def length(self) -> float:
        return float(self.beam.supports[-1])

    @functools.cached_property
    def is_mirrored(self) -> bool:
        lengths = self.beam.lengths
        has_diaphragms = any(one.moments.diaphragms for one in self.spans)
        return len(self.spans) == len(lengths) and lengths == lengths[::-1] and not has_diaphragms

    def _standing_for_all(self, stations: np.ndarray) -> np.ndarray:
        return stations[stations <= self.length / 2 + _ROUNDING] if self.is_mirrored else stations

    @property
    def piers(self) -> np.ndarray:
        return self._standing_for_all(self.beam.supports[list(self.over_piers)])

    def stations(self, distances: Callable[[LoadedSpan], Iterable[float]]) -> np.ndarray:
        found = [self.piers]
        for one in self.spans:
            own = np.clip(list(distances(one)), 0, one.span.middle)
            found += [one.start + own, one.start + one.span.length - own]
        return self._standing_for_all(np.unique(np.concatenate(found).round(9)))

    def _places_in_spans(self, stations: np.ndarray) -> np.ndarray:
        """The place in `spans` of each station's span."""
        return np.searchsorted([one.start for one in self.spans[1:]], stations - _ROUNDING)

    def span_at(self, stations: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        starts, lengths = np.array([(one.start, one.span.length) for one in self.spans]).T
        places = self._places_in_spans(stations)
        return starts[places], lengths[places]

    def _by_span(self, stations: np.ndarray) -> Iterator[tuple[np.ndarray, int, np.ndarray]]:
        """For each span with any: which stations it has, its index in the beam, and their distances from its start."""
        places = self._places_in_spans(stations)
        for place in np.unique(places).tolist():
            one, chosen = self.spans[place], places == place
            yield chosen, self.first + place, np.clip(stations[chosen] - one.start, 0, one.span.length)

    def _nearer_supports(self, index: int, x: np.ndarray) -> np.ndarray:
        return index + (x > self.beam.lengths[index] / 2)

    # The live load.

    def _lanes(self, effect: Effect, index: int, x: np.ndarray, in_hogging: bool, of: LanesOf) -> np.ndarray:
        own = np.full(len(x), of(self.spans[index - self.first].loads(effect)))
        if effect == "shear" or not in_hogging:
            return own
        piers = np.clip(self._nearer_supports(index, x), 1, len(self.beam.lengths) - 1)
        of_piers = {pier: of(loads) for pier, loads in self.over_piers.items()}
        is_near_a_pier = self.beam.under_uniform_load("moment", index, x) < 0
        return np.where(is_near_a_pier, [of_piers[pier] for pier in piers.tolist()], own)

    def lanes(self, effect: Effect, stations: np.ndarray, in_hogging: bool, of: LanesOf) -> np.ndarray:
        found = np.empty(len(stations))
        for chosen, index, x in self._by_span(stations):
            found[chosen] = self._lanes(effect, index, x, in_hogging, of)
        return found

    def _envelope(self, effect: Effect, index: int, x: np.ndarray, signs: np.ndarray) -> Envelope:
        in_hogging = effect == "moment" and bool(signs[0] < 0)
        near_a_pier = in_hogging & (self.beam.under_uniform_load("moment", index, x) < 0)
        lines = self.beam.lines(effect, index, x, signs)
        return Envelope(effect, lines, self.beam.lengths[index], in_hogging, near_a_pier)

    def _usual_shear_signs(self, index: int, x: np.ndarray) -> np.ndarray:
        return np.where(self._nearer_supports(index, x) == index, 1.0, -1.0)

    def on_one_lane(
        self, effect: Effect, stations: np.ndarray, in_hogging: bool, load: Callable[[Envelope], np.ndarray]
    ) -> np.ndarray:
        """The size of any load's effect. The shear has the sense that governs under the design load."""
        continuity = self.loaded(stations).continuity
        assert continuity
        found = np.empty(len(stations))
        for chosen, index, x in self._by_span(stations):
            signs = np.full(len(x), -1.0 if in_hogging else 1.0)
            if effect == "shear":
                signs = self._usual_shear_signs(index, x) * np.asarray(continuity.shear_sense)[chosen]
            found[chosen] = load(self._envelope(effect, index, x, signs))
        return found

    # All the loads.

    def _actions(self, effect: Effect, index: int, x: np.ndarray, signs: np.ndarray) -> Actions:
        """With the live load's effect of these signs. A moment keeps its sign, and such a shear is made positive."""
        one, settings = self.spans[index - self.first], self.settings
        at_midspan = one.actions("moment", one.span.middle, settings, with_live=False)
        per_moment = self.beam.under_uniform_load(effect, index, x) / one.span.under_uniform_load(
            "moment", one.span.middle
        )
        alone = [one.actions(effect, one.span.mirrored(distance), settings, with_live=False) for distance in x.tolist()]
        at_release, precast, deck = np.array([(own.at_release, own.precast, own.deck) for own in alone]).T

        envelope = self._envelope(effect, index, x, signs)
        is_hs20 = self.live_load == "hs20"
        impact = code_of(settings).hs20_impact(one.span.length / 12) if is_hs20 else settings.loads.impact
        lane = design_load(envelope, settings, self.live_load, impact)
        lanes = self._lanes(effect, index, x, envelope.in_hogging, lambda loads: loads.share.lanes)
        simple_sign, continuous_sign, live_sign = 1.0 + 0 * x, 1.0 + 0 * x, signs
        if effect == "shear":
            simple_sign, continuous_sign, live_sign = signs * self._usual_shear_signs(index, x), signs, 1.0 + 0 * x
        return Actions(
            at_release=simple_sign * at_release,
            precast=simple_sign * precast,
            deck=simple_sign * deck,
            barrier=continuous_sign * at_midspan.barrier * per_moment,
            wearing=continuous_sign * at_midspan.wearing * per_moment,
            live=live_sign * lanes * lane.with_impact,
            live_basis=live_sign * lanes * live_basis_of(lane, settings),
            service_basis=0 * x,
        )

    def _strength_factors(self, actions: Actions, sign: float = 1.0) -> LoadFactors:
        """For an effect of this sign."""
        code = code_of(self.settings)
        most, least = code.strength_factors(self.settings), code.relieving_factors(self.settings)
        dead = np.where(sign * (actions.precast + actions.deck + actions.barrier) < 0, least.dead, most.dead)
        wearing = np.where(sign * actions.wearing < 0, least.wearing, most.wearing)
        return LoadFactors(dead, wearing, most.live + 0 * dead)  # type: ignore[arg-type]

    def _size(self, actions: Actions, sign: float = 1.0) -> np.ndarray:
        """Of the factored effect. It is negative where that has the other sign."""
        return sign * _factored(actions, self._strength_factors(actions, sign))

    def _in_both_senses(self, index: int, x: np.ndarray) -> tuple[Loaded, Loaded]:
        """In sagging and in hogging. Both have the greater of the two shears."""
        usual_signs = self._usual_shear_signs(index, x)
        usual, reverse = self._actions("shear", index, x, usual_signs), self._actions("shear", index, x, -usual_signs)
        is_usual = self._size(usual) >= self._size(reverse)
        shear = jax.tree.map(lambda one, other: np.where(is_usual, one, other), usual, reverse)
        supports = self._nearer_supports(index, x)

        def loaded(sign: float) -> Loaded:
            moment = self._actions("moment", index, x, np.full(len(x), sign))
            size = self._size(moment, sign)
            continuity = Continuity(
                hogs=np.full(len(x), sign < 0),
                bends_that_way=size > _ROUNDING if sign < 0 else size >= -_ROUNDING,
                beside_a_pier=(supports > 0) & (supports < len(self.beam.lengths)),
                shear_sense=np.where(is_usual, 1.0, -1.0),
                moment_factors=self._strength_factors(moment, sign),
                shear_factors=self._strength_factors(shear),
            )
            return Loaded(moment, shear, continuity)

        return loaded(1.0), loaded(-1.0)

    @functools.cached_property
    def _layout(self) -> jax.tree_util.PyTreeDef:
        """Of the numbers that are kept for each station."""
        return jax.tree.structure(self._in_both_senses(self.first, np.zeros(1)))

    def loaded(self, stations: np.ndarray, in_hogging: bool = False) -> Loaded:
        distinct, inverse = np.unique(stations, return_inverse=True)
        new = np.array([station for station in distinct.tolist() if station not in self._known])
        for chosen, index, x in self._by_span(new):
            rows = np.array(jax.tree.leaves(self._in_both_senses(index, x)), float).T
            self._known.update(zip(new[chosen].tolist(), rows, strict=True))
        table = np.array([self._known[station] for station in distinct.tolist()])[inverse]
        sagging, hogging = jax.tree.unflatten(self._layout, table.T)
        return hogging if in_hogging else sagging

    # Where each effect governs.

    def _worst_in_each_span(self, effect: Effect) -> list[tuple[float, LoadedSpan, Actions]]:
        """Each span's station of the largest sagging moment, or of the largest shear. The worst comes first."""
        found = []
        for index, one in enumerate(self.spans, self.first):
            if self.is_mirrored and one.start >= self.length / 2 - _ROUNDING:
                break
            x = one.span.length * (_AROUND_THE_PEAK if effect == "moment" else np.array([0.0, 1.0]))
            signs = np.ones(len(x)) if effect == "moment" else self._usual_shear_signs(index, x)
            actions = self._actions(effect, index, x, signs)
            worst = int(self._size(actions).round(6).argmax())
            there = Actions(*(float(values[worst]) for values in vars(actions).values()))
            found.append((one.start + float(x[worst]), one, there))
        return sorted(found, key=lambda entry: -float(self._size(entry[2])))

    @functools.cached_property
    def _in_sagging(self) -> list[tuple[float, LoadedSpan, Actions]]:
        return self._worst_in_each_span("moment")

    @property
    def peaks(self) -> np.ndarray:
        return np.array([station for station, _, _ in self._in_sagging])

    def governing(self, effect: Effect) -> NominalLoads:
        """An overlay that relieves the effect is left out, because these loads take only their greatest factors."""
        (_, one, actions), *_ = self._in_sagging if effect == "moment" else self._worst_in_each_span(effect)
        effects = LoadEffects(actions.precast, actions.deck + actions.barrier, max(actions.wearing, 0), actions.live)
        framings = (other.loads(effect).framing for other in self.spans if other is not one)
        return dataclasses.replace(
            one.loads(effect),
            effects=effects,
            live_basis=actions.live_basis,
            wet_deck=actions.precast + actions.deck,
            actions=actions,
            other_framings=tuple(framing for framing in framings if framing),
        )
