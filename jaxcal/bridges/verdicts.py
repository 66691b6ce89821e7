"""The code's verdict: every criterion at every station, for many arrangements of the tendons in one launch."""

import dataclasses
import functools
import itertools
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import jax
import numpy as np

from jaxcal.bridges.limits.criteria import Criterion, bearing_edge
from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT, LimitState, Result
from jaxcal.bridges.model.arrangement import Arrangement
from jaxcal.bridges.model.girder import Girder
from jaxcal.bridges.model.parts import Place, Station
from jaxcal.bridges.whole import WholeGirder
from jaxcal.runtime.compute import Compute
from jaxcal.runtime.launching import map_rows
from jaxcal.sections.profile import Profile

STATIONS_IN_A_LAUNCH = 128
_TRIED_TOGETHER = 12  # arrangements
_NEAR_THE_CRITICAL_SECTION = 0.9  # depths from the face of the support. dv is taken there

Tree = TypeVar("Tree")


def picked(tree: Tree, index: Any) -> Tree:
    """The same record, with this index taken of each of its arrays."""
    return jax.tree.map(operator.itemgetter(index), tree)


def either(takes_the_first: np.ndarray, first: Tree, second: Tree) -> Tree:
    """Of two records of arrays along the same stations, the one or the other at each station."""
    return jax.tree.map(lambda one, other: np.where(takes_the_first, one.T, other.T).T, first, second)


def _joined(records: Sequence[Tree]) -> Tree:
    """One record, whose arrays are those of these records end to end."""
    return jax.tree.map(lambda *arrays: np.concatenate(arrays), *records)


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
            own = np.where(result.applies, result.ratio, -np.inf)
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

    def as_they_govern(self, check: str, indices: Sequence[int]) -> Station:
        """These stations as one record, each in sagging or in hogging as the check's worst criterion there has it."""
        if len(self.solved.stations) == 1:
            return self.station(indices)
        in_hogging = np.array([self.governing_criterion(check, index).in_hogging for index in indices])
        return either(in_hogging, self.station(indices, in_hogging=True), self.station(indices))

    def result(self, criterion: Criterion, index: Any = slice(None)) -> Result:
        return picked(self.solved.results[criterion], self.indices[index])

    def ratios(self, check: str) -> np.ndarray:
        """Along the stations. It is −∞ where the code does not make the check."""
        return self.solved.checked_ratios[check][self.indices]

    def worst_ratios(self) -> dict[str, float]:
        return {check: self.ratios(check).max() for check in self.whole.checks}

    def _concern(self, criterion: Criterion, index: int) -> tuple[bool, bool, bool, bool, float]:
        """Orders the candidates for a row. Between the usual stations, only a failure is named."""
        result, place = self.solved.results[criterion], self.indices[index]
        applies, ratio = np.asarray(result.applies)[place], np.asarray(result.ratio)[place]
        fails = ratio > AT_THE_LIMIT
        continuity = self.solved.stations[criterion.in_hogging].place.continuity
        is_in_its_sense = applies or not continuity or continuity.bends_that_way[place]
        return (
            applies,
            is_in_its_sense,
            fails,
            self.is_usual[index] and (fails or not criterion.at_its_limit_by_choice),
            ratio,
        )

    def governing_criterion(self, check: str, index: int) -> Criterion:
        own = [criterion for criterion in self.solved.results if criterion.check == check]
        return max(own, key=lambda criterion: self._concern(criterion, index))

    def governing(self, check: str) -> tuple[Criterion, int]:
        """The criterion, and the index of its station. Of equals, that nearest to midspan is taken."""
        candidates = [(self.governing_criterion(check, index), index) for index in reversed(range(len(self.x)))]
        return max(candidates, key=lambda candidate: self._concern(*candidate))

    def at(self, stations: Sequence[float] | np.ndarray, compute: Compute) -> "Verdict":
        """On the same arrangement, at other stations."""
        request = _Request(self.arrangement, np.array(stations, float), self.critical_section)
        return _solve(self.whole, [request], compute)[0]


def _solve(whole: WholeGirder, requests: Sequence[_Request], compute: Compute) -> list[Verdict]:
    counts = [len(request.x) for request in requests]

    def for_each_station(*values: Any) -> np.ndarray:
        return np.repeat(np.array(values, float), counts, axis=0)

    arrangements, own_stations = [one.arrangement for one in requests], [one.x for one in requests]
    stirrups = _joined([whole.stirrups_at(request.arrangement, request.x) for request in requests])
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
    """For shear, from the bearing. Where it follows dv, it is rounded down to an inch, so that designs share loads."""
    depth, middle = whole.girder.elastic.depth, whole.case.shortest_span / 2
    if "shear" not in whole.checks:
        return np.full(len(arrangements), middle)
    if (depths := whole.settings.checks.critical_section) != "dv":
        return np.full(len(arrangements), min(depths * depth, middle))
    face = bearing_edge(whole.case, whole.settings)
    near_it = whole.line.spans[0].start + min(face + _NEAR_THE_CRITICAL_SECTION * depth, middle)
    first, *_ = at_stations(whole, arrangements, near_it, compute)
    shear_depths = np.array([station.strength.shear_depth for station in first.solved.stations]).min(axis=0)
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
            stations = np.union1d(usual, whole.hundredths) if in_full else usual
            requests.append(_Request(arrangement, stations, critical_section, usual))
        yield from _solve(whole, requests, compute)


def verdict_as_given(whole: WholeGirder, compute: Compute) -> Verdict:
    assert whole.given
    return next(verdicts(whole, [whole.given], compute))
