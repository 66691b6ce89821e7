"""The code's verdict: every criterion at every station, for many arrangements of the tendons in one launch."""

import dataclasses
import functools
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import jax
import numpy as np

from jaxcal.bridges.limits.criteria import Criterion, bearing_edge
from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT, LimitState, Result
from jaxcal.bridges.model.arrangement import Arrangement
from jaxcal.bridges.model.girder import Girder
from jaxcal.bridges.model.parts import Place, Station
from jaxcal.bridges.station_search import worse_stations
from jaxcal.bridges.whole import WholeGirder
from jaxcal.numerics.records import Tree, joined, picked
from jaxcal.runtime.compute import Compute
from jaxcal.runtime.launching import map_rows
from jaxcal.sections.profile import Profile

STATIONS_IN_A_LAUNCH = 128
_TRIED_TOGETHER = 12  # arrangements
_NEAR_THE_CRITICAL_SECTION = 0.9  # depths from the face of the support. dv is taken there
_SAME_RATIO = 5e-4  # a usual station is named in place of one that is worse by less than this share


def along_stations(program: Callable[[Any], Tree], shared: tuple[Any, ...], along: Any, compute: Compute) -> Tree:
    """Run a program on what is `shared`, and on any number of stations. They are launched in blocks of one size."""
    count = len(jax.tree.leaves(along)[0])
    blocks = np.minimum(np.arange(count + -count % STATIONS_IN_A_LAUNCH), count - 1).reshape(-1, STATIONS_IN_A_LAUNCH)
    one_device = dataclasses.replace(compute, devices=compute.devices[:1]) if jax.process_count() == 1 else compute
    found = [map_rows(program, [(*shared, picked(along, block))], one_device)[0] for block in blocks]
    return jax.tree.map(lambda *arrays: np.concatenate(arrays)[:count], *found)


def results_everywhere(
    row: tuple[Girder, list[list[LimitState]], tuple[Profile, list[Place]]],
) -> tuple[list[Station], list[Result]]:
    """A program for `along_stations`. Each station has its own profile of the tendons.

    The limit states and the places are those in sagging and then, on a continuous girder, those in hogging.
    """
    bare, limits, (profiles, places) = row

    def at(profile: Profile, own_places: list[Place]) -> tuple[list[Station], list[Result]]:
        girder = bare.with_profile(profile)
        sagging = girder.solved(girder.station(own_places[0]))
        stations = [sagging, *(girder.in_hogging(sagging, place) for place in own_places[1:])]
        pairs = zip(stations, limits, strict=True)
        return stations, [limit.result(girder, station) for station, own in pairs for limit in own]

    return jax.vmap(at)(profiles, places)


class _Request(NamedTuple):
    arrangement: Arrangement
    x: np.ndarray
    critical_section: float
    usual: np.ndarray | None = None  # those of the stations that a row names by preference. By default, all


@dataclasses.dataclass(frozen=True)
class _Solved:
    """The stations of several requests, end to end."""

    stations: list[Station]  # in sagging, and then in hogging if any criterion takes that
    results: dict[Criterion, Result]

    @functools.cached_property
    def checked_ratios(self) -> dict[str, np.ndarray]:
        """The worst of each check's criteria, at each station. It is −∞ where the code does not make the check."""
        worst: dict[str, np.ndarray] = {}
        for criterion, result in self.results.items():
            counts = np.logical_and(result.applies, not criterion.only_if_it_fails or result.ratio > AT_THE_LIMIT)
            own = np.where(counts, result.ratio, -np.inf)
            worst[criterion.check] = np.maximum(worst.get(criterion.check, -np.inf), own)
        return worst


@dataclasses.dataclass(frozen=True)
class Verdict:
    """One arrangement at the stations `x`, which are measured from the first bearing."""

    whole: WholeGirder
    arrangement: Arrangement
    x: np.ndarray
    critical_section: float
    is_usual: np.ndarray  # whether a row names that station by preference
    solved: _Solved
    indices: np.ndarray  # of the stations, in what was solved

    @functools.cached_property
    def girder(self) -> Girder:
        return self.whole.detailed(self.arrangement)

    def station(self, index: Any = slice(None), in_hogging: bool = False) -> Station:
        """One of them, or by default all as one record of arrays."""
        return picked(self.solved.stations[in_hogging], self.indices[index])

    @property
    def at_midspan(self) -> Station:
        """Of the longest span."""
        return self.station(np.abs(self.x - self.whole.line.middle).argmin())

    def result(self, criterion: Criterion, index: Any = slice(None)) -> Result:
        return picked(self.solved.results[criterion], self.indices[index])

    def ratios(self, check: str) -> np.ndarray:
        """Along the stations. It is −∞ where the code does not make the check."""
        return self.solved.checked_ratios[check][self.indices]

    def worst_ratios(self) -> dict[str, float]:
        return {check: self.ratios(check).max() for check in self.whole.checks}

    def worst(self, criteria: Sequence[Criterion], indices: Sequence[int] | np.ndarray) -> tuple[Criterion, int]:
        """The one of these criteria that a row names, and at which of these stations."""
        indices = np.asarray(indices)
        places = self.indices[indices]
        results = [self.solved.results[criterion] for criterion in criteria]
        ratios = np.array([np.asarray(result.ratio)[places] for result in results])
        uncapped = np.array([np.asarray(result.uncapped_ratio)[places] for result in results])
        applies = np.array([np.asarray(result.applies)[places] for result in results], bool)
        bends_that_way = np.array([self.bends_that_way(criterion.in_hogging)[indices] for criterion in criteria])
        left = np.ones(ratios.shape, bool)

        def prefer(chosen: np.ndarray) -> None:
            if (left & chosen).any():
                left[...] &= chosen

        def prefer_the_greatest(values: np.ndarray, share: float = 1e-9) -> None:
            values = np.broadcast_to(values, left.shape)
            prefer(np.isclose(values, values[left].max(), rtol=share, atol=0))

        prefer(applies)
        prefer(applies | bends_that_way)
        prefer(ratios > AT_THE_LIMIT)
        prefer((ratios > AT_THE_LIMIT) | np.array([[not criterion.only_if_it_fails] for criterion in criteria]))
        prefer_the_greatest(ratios, _SAME_RATIO)
        prefer(self.is_usual[indices])
        prefer_the_greatest(ratios)
        prefer_the_greatest(uncapped)
        prefer_the_greatest(self.whole.line.from_nearer_bearing(self.x[indices]))
        criterion, station = np.argwhere(left)[0]
        return criteria[criterion], int(indices[station])

    def bends_that_way(self, in_hogging: bool) -> np.ndarray:
        """At each station, whether the factored moment can have this sense."""
        continuity = self.solved.stations[in_hogging].place.continuity
        return np.asarray(continuity.bends_that_way, bool)[self.indices] if continuity else np.ones(len(self.x), bool)

    def governing_criterion(self, check: str, index: int) -> Criterion:
        criterion, _ = self.worst(self.whole.criteria_of(check), [index])
        return criterion

    def governing(self, check: str) -> tuple[Criterion, int]:
        """The criterion, and the index of its station."""
        return self.worst(self.whole.criteria_of(check), np.arange(len(self.x)))

    def at(
        self, stations: Sequence[float] | np.ndarray, compute: Compute, usual: np.ndarray | None = None
    ) -> "Verdict":
        """On the same arrangement, at other stations."""
        request = _Request(self.arrangement, np.array(stations, float), self.critical_section, usual)
        return _solve(self.whole, [request], compute)[0]

    def with_stations(self, more: np.ndarray, compute: Compute) -> "Verdict":
        """At those too."""
        return self.at(np.union1d(self.x, more), compute, self.x[self.is_usual]) if len(more) else self

    def searched(self, compute: Compute) -> "Verdict":
        """With each check's worst station too, where that lies between these."""

        def curves_of(verdict: Verdict) -> list[np.ndarray]:
            return [verdict.ratios(check) for check in self.whole.checks]

        worse = worse_stations(self.x, curves_of(self), lambda stations: curves_of(self.at(stations, compute)))
        return self.with_stations(worse, compute)


def _solve(whole: WholeGirder, requests: Sequence[_Request], compute: Compute) -> list[Verdict]:
    counts = [len(request.x) for request in requests]

    def for_each_station(*values: Any) -> np.ndarray:
        return np.repeat(np.array(values, float), counts, axis=0)

    arrangements, own_stations = [one.arrangement for one in requests], [one.x for one in requests]
    stirrups = joined([whole.stirrups_at(request.arrangement, request.x) for request in requests])
    critical_sections = for_each_station(*(request.critical_section for request in requests))
    senses = [False, True] if any(criterion.in_hogging for criterion in whole.criteria) else [False]
    deck_bars = (
        jax.tree.map(for_each_station, *(one.lumped_deck_bars for one in arrangements)) if True in senses else None
    )
    x = np.concatenate(own_stations)
    places = [whole.places(x, stirrups, critical_sections, deck_bars, in_hogging) for in_hogging in senses]
    criteria = [[one for one in whole.criteria if one.in_hogging == in_hogging] for in_hogging in senses]
    limits = [[criterion.limit for criterion in own] for own in criteria]

    optimised = compute.without_haste()  # a design launches it some dozens of times
    along = whole.profiles(arrangements, own_stations), places
    stations, results = along_stations(results_everywhere, (whole.girder, limits), along, optimised)
    solved = _Solved(stations, dict(zip(itertools.chain(*criteria), results, strict=True)))
    indices = np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1])
    return [
        Verdict(whole, arrangement, x, critical, np.isin(x, x if usual is None else usual), solved, own)
        for (arrangement, x, critical, usual), own in zip(requests, indices, strict=True)
    ]


def at_stations(
    whole: WholeGirder, arrangements: Sequence[Arrangement], x: float | np.ndarray, compute: Compute
) -> list[Verdict]:
    """For what does not depend on where the critical section is."""
    return _solve(whole, [_Request(arrangement, np.atleast_1d(x), 0.0) for arrangement in arrangements], compute)


def _critical_sections(whole: WholeGirder, arrangements: Sequence[Arrangement], compute: Compute) -> np.ndarray:
    """For shear, from the bearing. Where it follows dv, that is the least beside any bearing, before any damage.

    It is then rounded down to an inch, so that designs share their loads.
    """
    depth, middle = whole.girder.elastic.depth, whole.case.shortest_span / 2
    if "shear" not in whole.checks:
        return np.full(len(arrangements), middle)
    if (depths := whole.settings.checks.critical_section) != "dv":
        return np.full(len(arrangements), min(depths * depth, middle))
    face = bearing_edge(whole.case, whole.settings)
    near_them = whole.line.stations(lambda _: [min(face + _NEAR_THE_CRITICAL_SECTION * depth, middle)])
    first, *_ = at_stations(whole.as_made(), arrangements, near_them, compute)
    in_each_sense = np.array([station.strength.shear_depth for station in first.solved.stations])
    shear_depths = in_each_sense.reshape(-1, len(arrangements), len(near_them)).min(axis=(0, 2))
    return np.minimum(np.floor(face + shear_depths + 1e-6), middle)


def verdicts(
    whole: WholeGirder, arrangements: Sequence[Arrangement], compute: Compute, in_full: bool = True
) -> Iterator[Verdict]:
    """At each arrangement's usual stations and, `in_full`, at the hundredths of the span too.

    A launch is made only when it is reached.
    """
    critical_sections = _critical_sections(whole, arrangements, compute)
    for first in range(0, len(arrangements), _TRIED_TOGETHER):
        batch, requests = slice(first, first + _TRIED_TOGETHER), []
        for arrangement, critical_section in zip(arrangements[batch], critical_sections[batch].tolist(), strict=True):
            usual = whole.usual_stations(arrangement, critical_section)
            stations = np.union1d(usual, [*whole.hundredths, *whole.ends_of_each_sense]) if in_full else usual
            requests.append(_Request(arrangement, stations, critical_section, usual))
        yield from _solve(whole, requests, compute)


def verdict_on(whole: WholeGirder, arrangement: Arrangement, compute: Compute) -> Verdict:
    """All along the girder, with each check's worst station."""
    return next(verdicts(whole, [arrangement], compute)).searched(compute)


def verdict_as_given(whole: WholeGirder, compute: Compute) -> Verdict:
    assert whole.given
    return verdict_on(whole, whole.given, compute)
