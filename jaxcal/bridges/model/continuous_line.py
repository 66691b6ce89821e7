"""Precast girders that are made continuous for live load, in kip and inch.

Each girder carries itself and the wet deck as a simple span. The barriers, the overlay and the traffic bear on the
continuous beam. The bearings of two girders on a pier are taken at its centre line.
"""

import dataclasses
import functools
from collections.abc import Iterator

import jax
import numpy as np

from jaxcal.bridges.model.envelopes import Envelope, Traffic, design_load
from jaxcal.bridges.model.line import AROUND_THE_PEAK, ROUNDING, GirderLine, LanesOf, Loaded, LoadedSpan, factored
from jaxcal.bridges.model.loading import NominalLoads, live_basis_of
from jaxcal.bridges.model.parts import Continuity
from jaxcal.codes.design_code import code_of
from jaxcal.inputs.bridge_loads import LiveLoad
from jaxcal.inputs.pairs import MOST_SPANS
from jaxcal.loads.continuous import AdverseLines, ContinuousBeam
from jaxcal.loads.effects import Actions, LoadFactors
from jaxcal.loads.influence import Effect
from jaxcal.loads.vehicles import LaneEffect


@functools.lru_cache(maxsize=3 * MOST_SPANS)
def _lines(
    beam: ContinuousBeam, effect: Effect, span: int, x: tuple[float, ...], signs: tuple[float, ...]
) -> AdverseLines:
    """The last few are kept, because a rating puts one vehicle after another on the same ones."""
    return beam.lines(effect, span, np.array(x), np.array(signs))


@dataclasses.dataclass(frozen=True)
class ContinuousLine(GirderLine):
    """With `loads.continuity=envelope`, no effect in sagging or in shear is less than it would be on a simple span."""

    beam: ContinuousBeam
    first: int  # the index in the beam of the first of `spans`
    over_piers: dict[int, NominalLoads]  # by the support's index: the moments with the mean of its two spans
    live_load: LiveLoad = "hl93"
    has_two_tandems: bool = True

    is_continuous = True

    @property
    def length(self) -> float:
        return float(self.beam.supports[-1])

    @functools.cached_property
    def is_mirrored(self) -> bool:
        lengths = self.beam.lengths
        has_diaphragms = any(one.moments.diaphragms for one in self.spans)
        is_symmetric = len(self.spans) == len(lengths) and lengths == lengths[::-1]
        return is_symmetric and not (has_diaphragms or self.ends_differ)

    @property
    def piers(self) -> np.ndarray:
        """Both sides of each."""
        supports = self.beam.supports[list(self.over_piers)].tolist()
        return self._standing_for_all(np.array([side for pier in supports for side in self.sides(pier)]).round(9))

    def _by_span(self, stations: np.ndarray) -> Iterator[tuple[np.ndarray, int, np.ndarray]]:
        """For each span with any: which stations it has, its index in the beam, and their distances from its start."""
        places, along = self.span_indices(stations), self.along_the_span(stations)
        for place in np.unique(places).tolist():
            chosen = places == place
            yield chosen, self.first + place, np.clip(along[chosen], 0, self.spans[place].span.length)

    def _nearer_supports(self, index: int, x: np.ndarray) -> np.ndarray:
        return index + (x > self.beam.lengths[index] / 2)

    def of_the_nearer_pier(self, stations: np.ndarray, values: dict[int, float]) -> np.ndarray:
        """At each station, the value of its span's nearer pier. Midway between two piers it is the greater."""
        found = np.empty(len(stations))
        for chosen, index, x in self._by_span(stations):
            found[chosen] = self._of_the_nearer_pier(index, x, values)
        return found

    def _of_the_nearer_pier(self, index: int, x: np.ndarray, values: dict[int, float]) -> np.ndarray:
        before = values[index if index in values else index + 1]
        after = values[index + 1 if index + 1 in values else index]
        past_the_middle = x - self.beam.lengths[index] / 2
        return np.select([past_the_middle < -ROUNDING, past_the_middle > ROUNDING], [before, after], max(before, after))

    # The live load.

    def _is_near_a_pier(self, index: int, x: np.ndarray) -> np.ndarray:
        """Whether a station lies between the points of contraflexure, or on one."""
        return self.beam.under_uniform_load("moment", index, x) < ROUNDING

    def _lanes(self, effect: Effect, index: int, x: np.ndarray, in_hogging: bool, of: LanesOf) -> np.ndarray:
        own = np.full(len(x), of(self.spans[index - self.first].loads(effect)))
        if effect == "shear" or not in_hogging:
            return own
        of_piers = {pier: of(loads) for pier, loads in self.over_piers.items()}
        return np.where(self._is_near_a_pier(index, x), self._of_the_nearer_pier(index, x, of_piers), own)

    def lanes(self, effect: Effect, stations: np.ndarray, in_hogging: bool, of: LanesOf) -> np.ndarray:
        found = np.empty(len(stations))
        for chosen, index, x in self._by_span(stations):
            found[chosen] = self._lanes(effect, index, x, in_hogging, of)
        return found

    def _takes_simple_spans_too(self, effect: Effect, signs: np.ndarray) -> bool:
        is_hogging = effect == "moment" and signs[0] < 0
        return not is_hogging and self.settings.loads.continuity == "envelope"

    def _envelopes(self, effect: Effect, index: int, x: np.ndarray, signs: np.ndarray) -> Iterator[Envelope]:
        """That of the continuous beam, and that of the span alone if it counts too."""
        span = self.spans[index - self.first].span
        in_hogging = effect == "moment" and bool(signs[0] < 0)
        near_a_pier = in_hogging & self._is_near_a_pier(index, x)
        lines = _lines(self.beam, effect, index, tuple(x.tolist()), tuple(signs.tolist()))
        yield Envelope(effect, lines, span.length, in_hogging, near_a_pier, self.has_two_tandems)
        if self._takes_simple_spans_too(effect, signs):
            yield Envelope.of_a_simple_span(effect, span, np.where(signs > 0, x, span.length - x))

    def _design_load(self, envelope: Envelope) -> LaneEffect:
        is_hs20 = self.live_load == "hs20"
        impact = code_of(self.settings).hs20_impact(envelope.span / 12) if is_hs20 else self.settings.loads.impact
        return design_load(envelope, self.settings, self.live_load, impact)

    def _usual_shear_signs(self, index: int, x: np.ndarray) -> np.ndarray:
        return np.where(self._nearer_supports(index, x) == index, 1.0, -1.0)

    def on_one_lane(self, effect: Effect, stations: np.ndarray, in_hogging: bool, traffic: Traffic) -> np.ndarray:
        """The shear has the sense that governs under the design load."""
        continuity = self.loaded(stations).continuity
        assert continuity
        found = np.empty(len(stations))
        for chosen, index, x in self._by_span(stations):
            signs = np.full(len(x), -1.0 if in_hogging else 1.0)
            if effect == "shear":
                signs = self._usual_shear_signs(index, x) * np.asarray(continuity.shear_sense)[chosen]
            found[chosen] = np.max([traffic(one) for one in self._envelopes(effect, index, x, signs)], axis=0)
        return found

    # All the loads.

    def _actions(self, effect: Effect, index: int, x: np.ndarray, signs: np.ndarray) -> Actions:
        """With the live load's effect of these signs. A moment keeps its sign, and such a shear is made positive."""
        one, settings = self.spans[index - self.first], self.settings
        is_shear = effect == "shear"
        alone = one.actions(effect, one.span.mirrored(x), settings, with_live=False)
        sign_if_alone = signs * self._usual_shear_signs(index, x) if is_shear else 1.0

        of_a_unit_load = self.beam.under_uniform_load(effect, index, x) * (signs if is_shear else 1.0)
        if self._takes_simple_spans_too(effect, signs):
            of_a_unit_load = np.maximum(of_a_unit_load, signs * one.span.under_uniform_load(effect, x))
        line_loads = self._line_loads(one)

        in_a_lane = [self._design_load(envelope) for envelope in self._envelopes(effect, index, x, signs)]
        in_hogging = not is_shear and bool(signs[0] < 0)
        lanes = self._lanes(effect, index, x, in_hogging, lambda loads: loads.share.lanes)
        signed_lanes = -lanes if in_hogging else lanes
        return Actions(
            at_release=sign_if_alone * alone.at_release,
            precast=sign_if_alone * alone.precast,
            deck=sign_if_alone * alone.deck,
            barrier=line_loads.barrier * of_a_unit_load,
            wearing=line_loads.wearing * of_a_unit_load,
            live=signed_lanes * np.max([lane.with_impact for lane in in_a_lane], axis=0),
            live_basis=signed_lanes * np.max([live_basis_of(lane, settings) for lane in in_a_lane], axis=0),
            service_basis=0 * x,
        )

    def _line_loads(self, one: LoadedSpan) -> Actions:
        """The dead loads on an inch of the span, without its diaphragms."""
        span = one.span
        moments = one.actions("moment", span.middle, self.settings, with_live=False)
        uniform_deck = moments.deck - span.under_point_loads("moment", span.middle, one.moments.diaphragms)
        per_moment = 1 / span.under_uniform_load("moment", span.middle)
        return jax.tree.map(lambda moment: moment * per_moment, dataclasses.replace(moments, deck=uniform_deck))

    def _strength_factors(self, actions: Actions, sign: float = 1.0) -> LoadFactors:
        """For an effect of this sign."""
        code = code_of(self.settings)
        most, least = code.strength_factors(self.settings), code.relieving_factors(self.settings)
        dead = np.where(sign * (actions.precast + actions.deck + actions.barrier) < 0, least.dead, most.dead)
        wearing = np.where(sign * actions.wearing < 0, least.wearing, most.wearing)
        return LoadFactors(dead, wearing, most.live + 0 * dead)  # type: ignore[arg-type]

    def _size(self, actions: Actions, sign: float = 1.0) -> np.ndarray:
        """Of the factored effect. It is negative where that has the other sign."""
        return sign * factored(actions, self._strength_factors(actions, sign))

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
                bends_that_way=size > ROUNDING if sign < 0 else size >= -ROUNDING,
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

    @functools.cached_property
    def _known(self) -> dict[float, np.ndarray]:
        return {}

    def loaded(self, stations: np.ndarray, in_hogging: bool = False) -> Loaded:
        distinct, inverse = np.unique(stations, return_inverse=True)
        new = np.array([station for station in distinct.tolist() if station not in self._known])
        for chosen, index, x in self._by_span(new):
            rows = np.array(jax.tree.leaves(self._in_both_senses(index, x)), float).T
            self._known.update(zip(new[chosen].tolist(), rows, strict=True))
        table = np.array([self._known[station] for station in distinct.tolist()])[inverse]
        sagging, hogging = jax.tree.unflatten(self._layout, table.T)
        return hogging if in_hogging else sagging

    @functools.cached_property
    def lifted_supports(self) -> tuple[int, ...]:
        """The index of each support whose least reaction in Strength I is a pull."""
        line_loads, lengths = self._line_loads(self.spans[0]), np.array(self.beam.lengths)
        if_simple = (np.append(lengths, 0) + np.append(0, lengths)) / 2
        if_continuous = self.beam.reactions()
        lanes = max(one.shears.share.lanes for one in self.spans)
        in_a_lane = self._design_load(Envelope("shear", self.beam.lifting_lines(), lengths.max()))
        pulls = Actions(
            at_release=0.0,
            precast=-line_loads.precast * if_simple,
            deck=-line_loads.deck * if_simple,
            barrier=-line_loads.barrier * if_continuous,
            wearing=-line_loads.wearing * if_continuous,
            live=lanes * in_a_lane.with_impact,
            live_basis=0.0,
        )
        return tuple(np.flatnonzero(self._size(pulls) > 0).tolist())

    # Where each effect governs.

    def _worst_in_each_span(self, effect: Effect) -> list[tuple[float, LoadedSpan, Actions]]:
        """Each span's station of the largest sagging moment, or of the largest shear. The worst comes first."""
        found = []
        for index, one in enumerate(self.spans, self.first):
            if self.is_mirrored and one.start >= self.length / 2 - ROUNDING:
                break
            x = one.span.length * (AROUND_THE_PEAK if effect == "moment" else np.array([0.0, 1.0]))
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
        (_, one, actions), *_ = self._in_sagging if effect == "moment" else self._worst_in_each_span(effect)
        framings = (other.loads(effect).framing for other in self.spans if other is not one)
        return dataclasses.replace(
            one.loads(effect).with_actions(actions),
            other_framings=tuple(framing for framing in framings if framing),
            span_number=self.first + self.spans.index(one) + 1,
            lifted_supports=self.lifted_supports,
        )
