"""Load rating: how many times each limit state can take a vehicle, all along the girder."""

import dataclasses
import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from jaxcal.bridges.limits.criteria import Criterion
from jaxcal.bridges.limits.flexure import Flexure
from jaxcal.bridges.limits.limit_state import Combination, LimitState
from jaxcal.bridges.model import build, materials
from jaxcal.bridges.model.girder import MM_PER_INCH, MPA_PER_KSI, NOMINAL, Girder
from jaxcal.bridges.model.line import ROUNDING
from jaxcal.bridges.model.parts import Fibres, NominalStrength, Station
from jaxcal.bridges.rating_loads import Loading
from jaxcal.bridges.station_search import worse_stations
from jaxcal.bridges.verdicts import Verdict, along_stations
from jaxcal.bridges.whole import JUST_PAST, WholeGirder, build_whole
from jaxcal.inputs.rating import CHECKS_OF_A_RATING, RATED_CHECKS, RatedCase, RatingSettings
from jaxcal.loads.effects import Actions
from jaxcal.loads.influence import Effect
from jaxcal.numerics.pytree import pytree
from jaxcal.numerics.records import either, picked
from jaxcal.numerics.types import Array, Number
from jaxcal.runtime.compute import Compute
from jaxcal.sections.layout import StrandGrid
from jaxcal.sections.profile import Profile
from jaxcal.sections.stages import capacity_and_share

_LEAST_LIVE = 1e-9  # keeps a rating factor finite where the vehicle has no effect


@pytree
class Terms:
    """Those of the rating equation, along the stations."""

    nominal: Array  # the capacity without φ
    phi: Array  # with the factors for condition and system, and in flexure with K
    dead: Array  # factored. For a stress, the prestress is in it too
    live: Array  # without its factor
    applies: Array  # the stations that can govern


def rating_terms(
    row: tuple[Girder, list[LimitState], list[float], tuple[Station, NominalStrength, Combination]],
) -> list[Terms]:
    """A program for `along_stations`: the terms of each limit state under one vehicle.

    Each station comes with its strength in flexure, which is with any laminate that counts there.
    """
    girder, limits, conditions, along_them = row

    def of(
        limit: LimitState, condition: float, station: Station, in_flexure: NominalStrength, vehicle: Combination
    ) -> tuple[Number, ...]:
        if isinstance(limit, Flexure):
            station = dataclasses.replace(station, solved=in_flexure)
        dead = limit.with_live_factor(0.0).design_loads(station)
        phi = limit.phi(girder, station) * condition
        nominal, of_dead, of_vehicle = limit.rating_terms(girder, station, dead, vehicle, phi)
        return nominal, phi, of_dead, of_vehicle, limit.applies(station)

    along = jax.vmap(of, (None, None, 0, 0, 0))
    pairs = zip(limits, conditions, strict=True)
    return [Terms(*map(jnp.asarray, along(limit, condition, *along_them))) for limit, condition in pairs]


def repaired_stations(row: tuple[Girder, LimitState, float, tuple[Profile, Station]]) -> tuple[Station, Array]:
    """A program for `along_stations`: each station with its laminate, and how much greater φ·Mn is with it.

    El-Tawil and Okeil's Eq. 6, φ = 1 − M_CFRP/M_PS, multiplies the code's φ.
    """
    girder, flexure, lowest_phi, (profiles, stations) = row

    def repaired(profile: Profile, bare: Station) -> tuple[Station, Array]:
        station = girder.with_profile(profile).station(bare.place)
        capacity, share = capacity_and_share(*girder.when_repaired(station.cross_section, NOMINAL))
        strength = dataclasses.replace(bare.strength, flexure=capacity, laminate_phi=jnp.clip(1 - share, lowest_phi, 1))
        station = dataclasses.replace(station, solved=strength)
        with_it, without = flexure.result(girder, station), flexure.result(girder, bare)
        return station, jnp.asarray(with_it.phi * with_it.capacity - without.phi * without.capacity)

    return jax.vmap(repaired)(profiles, stations)


@dataclasses.dataclass(frozen=True)
class Rating:
    """One criterion under one loading. Its arrays run along the stations."""

    loading: Loading
    criterion: Criterion
    stations: Station  # without any laminate, but for what it adds to the tension tie
    vehicle: Combination
    has_demand: np.ndarray  # where the vehicle has an effect of the criterion's kind and sense
    terms: Terms
    gamma: float
    unclipped: np.ndarray  # the rating factors
    reinforcement_factor: np.ndarray | None  # K, in flexure

    @property
    def factors(self) -> np.ndarray:
        """Never below 0, which says that the dead load alone is too much."""
        return np.maximum(self.unclipped, 0)

    @property
    def applies(self) -> np.ndarray:
        return np.logical_and(self.terms.applies, self.has_demand)

    @property
    def where_it_applies(self) -> np.ndarray:
        """The rating factors, unclipped. They are ∞ where the code makes no check, and −∞ in place of a NaN."""
        return np.where(self.applies, np.where(np.isnan(self.unclipped), -np.inf, self.unclipped), np.inf)

    @property
    def governing(self) -> int:
        """A station that could not be computed governs; of several at 0, the most overloaded does."""
        return int(np.argmin(self.where_it_applies))


@dataclasses.dataclass(frozen=True)
class Repaired:
    girder: Girder
    stations: Station
    gain: np.ndarray  # in φ·Mn. It is 0 where the laminate does not hold, or where the girder is no stronger with it

    @property
    def counts(self) -> np.ndarray:
        return self.gain > 0


@dataclasses.dataclass(frozen=True)
class RatedGirder:
    verdict: Verdict  # on the girder as it stands, but without any laminate
    repaired: Repaired | None
    ratings: list[Rating]

    def at(self, rating: Rating, index: int) -> tuple[Girder, Station]:
        """What is rated there. Flexure takes the section with its laminate, where that helps."""
        if rating.criterion.check == "flexure" and self.repaired and self.repaired.counts[index]:
            return self.repaired.girder, picked(self.repaired.stations, index)
        return self.verdict.girder, picked(rating.stations, index)

    def by_check(self) -> list[list[Rating]]:
        """The ratings of each loading and check. A check can have several criteria."""
        groups = itertools.groupby(self.ratings, lambda rating: (id(rating.loading), rating.criterion.check))
        return [list(group) for _, group in groups]


def lowest_factors(ratings: Sequence[Rating]) -> np.ndarray:
    """At each station, of several criteria. It is ∞ where the code checks none of them."""
    return np.min([rating.where_it_applies for rating in ratings], axis=0)


def build_rated(case: RatedCase, settings: RatingSettings) -> WholeGirder:
    """The girder as it stands, with its damage."""
    grid = None if case.strand_centroid is None else StrandGrid.from_rows(build.tendons_as_made(case))
    whole = build_whole(case, settings, CHECKS_OF_A_RATING, grid).as_given()
    return whole.with_unlike_ends() if np.isfinite(_where_the_laminate_holds(whole)).any() else whole


def _where_the_laminate_holds(whole: WholeGirder) -> tuple[float, float]:
    """From the first bearing. It takes some length to develop from each end that the case gives."""
    case = whole.case
    assert isinstance(case, RatedCase)
    if not case.laminate_thickness:
        return -np.inf, np.inf
    fc, Ef = MPA_PER_KSI * case.girder_strength, MPA_PER_KSI * case.laminate_modulus
    ldf = whole.girder.code.laminate_development_length(fc, Ef, MM_PER_INCH * case.laminate_thickness) / MM_PER_INCH
    start = -np.inf if case.laminate_from is None else case.laminate_from + ldf
    return start, np.inf if case.laminate_to is None else case.laminate_to - ldf


def _repaired(verdict: Verdict, compute: Compute) -> Repaired | None:
    case, settings = verdict.whole.case, verdict.whole.settings
    assert isinstance(case, RatedCase) and isinstance(settings, RatingSettings)
    if not case.laminate_thickness:
        return None
    girder = dataclasses.replace(
        verdict.girder,
        section=materials.bare_section(case, settings, block=False, fibres=True),
        laminate=build.laminate_of(case, case.laminate_thickness, settings.debonding),
        fibres=Fibres(settings.fibres),
    )
    shared = girder, verdict.whole.criterion("flexure").limit, settings.lowest_repair_phi
    along = verdict.whole.profiles([verdict.arrangement], [verdict.x]), verdict.station()
    repaired, gain = along_stations(repaired_stations, shared, along, compute)
    start, end = _where_the_laminate_holds(verdict.whole)
    counts = (np.asarray(gain) > 0) & (start <= verdict.x) & (verdict.x <= end)
    return Repaired(girder, repaired, np.where(counts, gain, 0))


def _condition_factor(whole: WholeGirder, criterion: Criterion) -> float:
    """φc·φs, which lowers a strength and no limit of stress."""
    case, settings, code = whole.case, whole.settings, whole.girder.code
    assert isinstance(case, RatedCase) and isinstance(settings, RatingSettings)
    if not criterion.limit.is_strength:
        return 1.0
    condition = code.condition_of(case.condition) if isinstance(case.condition, int) else case.condition
    return code.condition_and_system(criterion.check, settings.condition_factors[condition], case.system_factor)  # type: ignore[index]


class _Sense(NamedTuple):
    """What is rated in sagging, or what is in hogging."""

    in_hogging: bool
    criteria: list[Criterion]
    stations: Station
    in_flexure: NominalStrength
    least_resistance: Number  # the minimum that φ·Mn should reach

    @classmethod
    def of(cls, verdict: Verdict, stations: Station, in_flexure: NominalStrength, in_hogging: bool) -> "_Sense":
        own = [criterion for criterion in verdict.whole.criteria if criterion.in_hogging == in_hogging]
        rated = [criterion for criterion in own if criterion.check in RATED_CHECKS and criterion.limit.exact]
        [least_resistance] = [verdict.result(one).demand for one in own if one.check == "minimum_reinforcement"]
        return cls(in_hogging, rated, stations, in_flexure, least_resistance)


@dataclasses.dataclass(frozen=True)
class Rater:
    """Rates one girder for some loadings."""

    whole: WholeGirder
    loadings: Sequence[Loading]
    compute: Compute

    @functools.cached_property
    def _largest_moments(self) -> list[Actions]:
        """Under each loading, in each span."""
        lives = (functools.partial(self._effects, loading, "moment", False) for loading in self.loadings)
        return [self.whole.line.largest_moments(live) for live in lives]

    @functools.cached_property
    def _known_effects(self) -> dict[tuple[str, Effect, bool], dict[float, float]]:
        return defaultdict(dict)

    def _effects(self, loading: Loading, effect: Effect, in_hogging: bool, stations: np.ndarray) -> np.ndarray:
        """The loading's envelope. The search for the lowest rating comes back to the same stations."""
        known = self._known_effects[loading.name, effect, in_hogging]
        if new := [x for x in stations.tolist() if x not in known]:
            known.update(
                zip(new, loading.envelope(self.whole, effect, np.array(new), in_hogging).tolist(), strict=True)
            )
        return np.array([known[x] for x in stations.tolist()])

    def at(self, verdict: Verdict) -> RatedGirder:
        """At the stations of the verdict. The ratings are in the order of the loadings, and then of the criteria."""
        repaired, sagging = _repaired(verdict, self.compute), verdict.station()
        in_flexure = sagging.strength
        if repaired:
            in_flexure = either(repaired.counts, repaired.stations.strength, sagging.strength)
            gain: Any = repaired.gain
            sagging = dataclasses.replace(sagging, solved=dataclasses.replace(sagging.strength, laminate_gain=gain))
        senses = [_Sense.of(verdict, sagging, in_flexure, in_hogging=False)]
        if self.whole.line.is_continuous:
            hogging = verdict.station(in_hogging=True)
            senses.append(_Sense.of(verdict, hogging, hogging.strength, in_hogging=True))

        ratings, spans = [], self.whole.line.span_indices(verdict.x)
        for loading, largest in zip(self.loadings, self._largest_moments, strict=True):
            shear = self._effects(loading, "shear", False, verdict.x)
            own = [
                one for sense in senses for one in self._ratings(verdict, sense, loading, shear, picked(largest, spans))
            ]
            ratings += sorted(own, key=lambda rating: self.whole.criteria.index(rating.criterion))
        return RatedGirder(verdict, repaired, ratings)

    def everywhere(self, verdict: Verdict) -> RatedGirder:
        """At the stations of the verdict but the end bearings, and wherever a rating is lower between them."""
        start, end = _where_the_laminate_holds(self.whole)
        stations = np.union1d(verdict.x, self.whole.on_the_girder([start - JUST_PAST, end + JUST_PAST]))
        inside = stations[(stations > ROUNDING) & (stations < self.whole.line.length - ROUNDING)]

        def rated_at(x: np.ndarray) -> RatedGirder:
            return self.at(verdict.at(x, self.compute))

        def curves_of(rated: RatedGirder) -> list[np.ndarray]:
            return [-np.maximum(lowest_factors(ratings), 0) for ratings in rated.by_check()]

        first = rated_at(inside)
        lower = worse_stations(inside, curves_of(first), lambda x: curves_of(rated_at(x)))
        return rated_at(np.union1d(inside, lower)) if len(lower) else first

    def _ratings(
        self, verdict: Verdict, sense: _Sense, loading: Loading, shear: np.ndarray, largest: Actions
    ) -> Iterator[Rating]:
        """Under one loading, which has this `shear`, and with which the spans have these `largest` moments."""
        whole, code = self.whole, verdict.girder.code
        moment = self._effects(loading, "moment", sense.in_hogging, verdict.x)
        moments, shears = np.maximum(moment, _LEAST_LIVE), np.maximum(shear, _LEAST_LIVE)
        signed: Any = -moments if sense.in_hogging else moments
        none: Any = 0 * moments
        vehicle = Combination(none, none, signed, shears, np.maximum(largest.live, _LEAST_LIVE))
        place = sense.stations.place
        if not loading.is_the_design_load:
            place = dataclasses.replace(
                place, largest_moment=dataclasses.replace(largest, live_basis=place.largest_moment.live_basis)
            )
        stations = dataclasses.replace(sense.stations, place=place)

        conditions = [_condition_factor(whole, criterion) for criterion in sense.criteria]
        shared = verdict.girder, [criterion.limit for criterion in sense.criteria], conditions
        all_terms = along_stations(rating_terms, shared, (stations, sense.in_flexure, vehicle), self.compute)
        for criterion, condition, terms in zip(sense.criteria, conditions, all_terms, strict=True):
            gamma, K = loading.live_factor(whole, criterion.check), None
            if not gamma:
                continue
            if isinstance(criterion.limit, Flexure):
                K = code.minimum_reinforcement_factor(terms.phi / condition * terms.nominal, sense.least_resistance)
                terms = dataclasses.replace(terms, phi=terms.phi * K)
            factors = code.rating_factor(
                terms.phi * terms.nominal, terms.dead, gamma, np.maximum(terms.live, _LEAST_LIVE**2)
            )
            has_demand = (shear if criterion.limit.uses_stirrups else moment) > ROUNDING
            yield Rating(loading, criterion, stations, vehicle, has_demand, terms, gamma, factors, K)
