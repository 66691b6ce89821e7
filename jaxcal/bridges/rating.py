"""Load rating: how many times each limit state can take a vehicle, all along the girder."""

import dataclasses
from collections.abc import Iterator, Sequence

import jax
import jax.numpy as jnp
import numpy as np

from jaxcal.bridges.limits.criteria import Criterion
from jaxcal.bridges.limits.limit_state import Combination, LimitState
from jaxcal.bridges.model import build, materials
from jaxcal.bridges.model.girder import MM_PER_INCH, MPA_PER_KSI, NOMINAL, Girder
from jaxcal.bridges.model.parts import Damage, Fibres, Station
from jaxcal.bridges.rating_loads import LEAST_LIVE, Loading
from jaxcal.bridges.verdicts import Verdict, along_stations, either, picked
from jaxcal.bridges.whole import JUST_PAST, WholeGirder, build_whole
from jaxcal.inputs.rating import CHECKS_OF_A_RATING, RATED_CHECKS, RatedCase, RatingSettings
from jaxcal.numerics.pytree import pytree
from jaxcal.numerics.types import Array, Number
from jaxcal.runtime.compute import Compute
from jaxcal.sections.layout import StrandGrid
from jaxcal.sections.profile import Profile
from jaxcal.sections.stages import capacity_and_share


@pytree
class Terms:
    """Those of the rating equation, along the stations."""

    nominal: Array  # the capacity without φ
    phi: Array  # with the factors for condition and system, and in flexure with K
    dead: Array  # factored. For a stress, the prestress is in it too
    live: Array  # without its factor
    applies: Array  # the stations that can govern


def rating_terms(row: tuple[Girder, list[LimitState], list[float], tuple[Station, Combination]]) -> list[Terms]:
    """A program for `along_stations`: the terms of each limit state under one vehicle."""
    girder, limits, conditions, (stations, vehicles) = row

    def of(limit: LimitState, condition: float, station: Station, vehicle: Combination) -> tuple[Number, ...]:
        dead = limit.with_live_factor(0.0).design_loads(station)
        phi = limit.phi(girder, station) * condition
        nominal, of_dead, of_vehicle = limit.rating_terms(girder, station, dead, vehicle, phi)
        return nominal, phi, of_dead, of_vehicle, limit.applies(station)

    along = jax.vmap(of, (None, None, 0, 0))
    pairs = zip(limits, conditions, strict=True)
    return [Terms(*map(jnp.asarray, along(limit, condition, stations, vehicles))) for limit, condition in pairs]


def repaired_stations(row: tuple[Girder, LimitState, float, tuple[Profile, Station]]) -> tuple[Station, Array]:
    """A program for `along_stations`: each station with its laminate, and whether φ·Mn is greater with it than without.

    El-Tawil and Okeil's Eq. 6, φ = 1 − M_CFRP/M_PS, multiplies the code's φ.
    """
    girder, flexure, lowest_phi, (profiles, stations) = row

    def repaired(profile: Profile, bare: Station) -> tuple[Station, Array]:
        station = girder.with_profile(profile).station(bare.place)
        capacity, share = capacity_and_share(*girder.when_repaired(station.cross_section, NOMINAL))
        strength = dataclasses.replace(bare.strength, flexure=capacity, laminate_phi=jnp.clip(1 - share, lowest_phi, 1))
        station = dataclasses.replace(station, solved=strength)
        with_it, without = flexure.result(girder, station), flexure.result(girder, bare)
        return station, jnp.asarray(with_it.phi * with_it.capacity > without.phi * without.capacity)

    return jax.vmap(repaired)(profiles, stations)


@dataclasses.dataclass(frozen=True)
class Rating:
    """One criterion under one loading. Its arrays run along the stations."""

    loading: Loading
    criterion: Criterion
    vehicle: Combination
    terms: Terms
    gamma: float
    unclipped: np.ndarray  # the rating factors
    reinforcement_factor: np.ndarray | None  # K, in flexure

    @property
    def factors(self) -> np.ndarray:
        """Never below 0, which says that the dead load alone is too much."""
        return np.maximum(self.unclipped, 0)

    @property
    def where_it_applies(self) -> np.ndarray:
        """The rating factors, unclipped. They are ∞ where the code makes no check, and −∞ in place of a NaN."""
        return np.where(self.terms.applies, np.where(np.isnan(self.unclipped), -np.inf, self.unclipped), np.inf)

    @property
    def governing(self) -> int:
        """A station that could not be computed governs; of several at 0, the most overloaded does."""
        return int(np.argmin(self.where_it_applies))


@dataclasses.dataclass(frozen=True)
class Repaired:
    girder: Girder
    stations: Station
    counts: np.ndarray  # where the laminate holds, and the girder is stronger with it, φ included


@dataclasses.dataclass(frozen=True)
class RatedGirder:
    verdict: Verdict  # on the girder as it stands, but without any laminate
    repaired: Repaired | None
    ratings: list[Rating]

    def at(self, criterion: Criterion, index: int) -> tuple[Girder, Station]:
        """What is rated there. A laminate counts in flexure alone, and only where it helps."""
        if criterion.check == "flexure" and self.repaired and self.repaired.counts[index]:
            return self.repaired.girder, picked(self.repaired.stations, index)
        return self.verdict.girder, self.verdict.station(index, criterion.in_hogging)


def build_rated(case: RatedCase, settings: RatingSettings) -> WholeGirder:
    """The girder as it stands, with its damage."""
    grid = None if case.strand_centroid is None else StrandGrid.from_rows(build.tendons_as_made(case))
    whole = build_whole(case, settings, CHECKS_OF_A_RATING, grid).as_given()
    run, damage = whole.girder.tendons.run, Damage(case.lost_strands)
    assert run
    if case.lost_strands and (case.damage_from is not None or case.damage_to is not None):
        start, end = case.damage_from or 0.0, case.length if case.damage_to is None else case.damage_to
        covers_midspan = all(start <= one.start + one.span.middle <= end for one in whole.line.spans)
        reaches_a_bearing = min(start, case.length - end) < whole.girder.code.transfer_length(run.diameter)
        damage = Damage(case.lost_strands, float(covers_midspan), float(reaches_a_bearing))
        whole = dataclasses.replace(whole, damaged=(start or -np.inf, end if end < case.length else np.inf))
    return dataclasses.replace(whole, girder=dataclasses.replace(whole.girder, damage=damage))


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


def stations_of(verdict: Verdict, loadings: Sequence[Loading]) -> np.ndarray:
    """The verdict's own, and on a simple span those where each vehicle's moment is largest.

    Where damage or a laminate covers only some length, they are taken in both halves, and at the ends of that length.
    """
    whole, span, line = verdict.whole, verdict.girder.span, verdict.whole.line
    vehicles = [loading.vehicle for loading in loadings if loading.vehicle and not line.is_continuous]
    peaks = [span.station_of_largest_moment(vehicle.weights, vehicle.spacings) for vehicle in vehicles]
    stations = np.union1d(verdict.x, peaks)
    start, end = _where_the_laminate_holds(whole)
    edges = [edge for edge in (*whole.damaged, start - JUST_PAST, end + JUST_PAST) if np.isfinite(edge)]
    if edges:
        mirrored = line.length - stations if line.is_mirrored else stations
        stations = np.unique([*stations, *mirrored, *edges])
    first, last = line.spans[0].start, line.spans[-1].start + line.spans[-1].span.length
    is_on_the_girder = (stations >= first - 1e-6) & (stations <= last + 1e-6)
    return stations[is_on_the_girder & (stations > 0) & (stations < line.length)]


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
    repaired, helps = along_stations(repaired_stations, shared, along, compute)
    start, end = _where_the_laminate_holds(verdict.whole)
    return Repaired(girder, repaired, np.asarray(helps) & (start <= verdict.x) & (verdict.x <= end))


def _strongest(stations: Station, repaired: Repaired | None) -> Station:
    """With the repaired strength where the laminate counts."""
    if repaired is None:
        return stations
    return dataclasses.replace(stations, solved=either(repaired.counts, repaired.stations.solved, stations.solved))


def _condition_factor(whole: WholeGirder, criterion: Criterion) -> float:
    """φc·φs, which lowers a strength and no limit of stress."""
    case, settings, code = whole.case, whole.settings, whole.girder.code
    assert isinstance(case, RatedCase) and isinstance(settings, RatingSettings)
    if not criterion.limit.is_strength:
        return 1.0
    condition = code.condition_of(case.condition) if isinstance(case.condition, int) else case.condition
    return code.condition_and_system(criterion.check, settings.condition_factors[condition], case.system_factor)  # type: ignore[index]


def _ratings(
    verdict: Verdict, stations: Station, loading: Loading, in_hogging: bool, compute: Compute
) -> Iterator[Rating]:
    """Under one loading, of the criteria in sagging or of those in hogging."""
    whole, code, x = verdict.whole, verdict.girder.code, verdict.x
    own = [criterion for criterion in whole.criteria if criterion.in_hogging == in_hogging]
    criteria = [criterion for criterion in own if criterion.check in RATED_CHECKS]
    conditions = [_condition_factor(whole, criterion) for criterion in criteria]
    shared = verdict.girder, [criterion.limit for criterion in criteria], conditions
    [least_resistance] = [verdict.result(one).demand for one in own if one.check == "minimum_reinforcement"]

    moment, shear = loading.envelope(whole, "moment", x, in_hogging), loading.envelope(whole, "shear", x, in_hogging)
    vehicle = Combination(0 * x, 0 * x, -moment if in_hogging else moment, shear)  # type: ignore[arg-type]
    all_terms = along_stations(rating_terms, shared, (stations, vehicle), compute)
    for criterion, condition, terms in zip(criteria, conditions, all_terms, strict=True):
        gamma, K = loading.live_factor(whole, criterion.check), None
        if not gamma:
            continue
        if criterion.limit.quantity == "moment":
            K = code.minimum_reinforcement_factor(terms.phi / condition * terms.nominal, least_resistance)
            terms = dataclasses.replace(terms, phi=terms.phi * K)
        live = np.maximum(terms.live, LEAST_LIVE**2)
        factors = code.rating_factor(terms.phi * terms.nominal, terms.dead, gamma, live)
        yield Rating(loading, criterion, vehicle, terms, gamma, factors, K)


def rate(verdict: Verdict, loadings: Sequence[Loading], compute: Compute) -> RatedGirder:
    """At the stations of the verdict. The ratings are in the order of the loadings, and then of the criteria."""
    whole, repaired = verdict.whole, _repaired(verdict, compute)
    by_sense = {False: _strongest(verdict.station(), repaired)}
    if whole.line.is_continuous:
        by_sense[True] = verdict.station(in_hogging=True)
    ratings = []
    for loading in loadings:
        own = [
            one for sense, stations in by_sense.items() for one in _ratings(verdict, stations, loading, sense, compute)
        ]
        ratings += sorted(own, key=lambda rating: whole.criteria.index(rating.criterion))
    return RatedGirder(verdict, repaired, ratings)
