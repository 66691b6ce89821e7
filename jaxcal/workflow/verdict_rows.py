"""The code's verdict on a whole girder as rows: which station each is for, its numbers, and what to know of it."""

import dataclasses
import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from jaxcal.bridges.checks import RandomGirder
from jaxcal.bridges.limits.criteria import OF_STIRRUPS, Criterion
from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT
from jaxcal.bridges.limits.stresses import ConcreteStress
from jaxcal.bridges.limits.tie import TendonsBeforeBars
from jaxcal.bridges.model.line import ROUNDING
from jaxcal.bridges.verdicts import Verdict
from jaxcal.inputs.units import unit_name
from jaxcal.rows.whole_girders import VerdictKeys
from jaxcal.runtime.compute import Compute
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Entry

LEAST_STIRRUPS = "no stirrups are given, so the code's minimum is assumed"
_FULLY_DEVELOPED = (
    "this check does not apply here: the tendons are fully developed, and the code asks for no more of them than "
    "flexure needs at the largest moment"
)
_TIE_IN_THE_DECK = (
    "the girder only hogs here, so the longitudinal tension is carried by the deck bars, which are checked in "
    "negative flexure"
)
BEFORE_CRITICAL_SECTION = (
    "this station is nearer to the bearing than the critical section for shear, so the code checks that section instead"
)
TIE_AT_ITS_CAP = "the tension is taken as no more than the span's largest moment needs by itself, as the code allows"
BARS_BEFORE_TENDONS = "the mild steel holds more of the tension than the tendons do, which the code does not allow"
_TIE = "longitudinal_reinforcement"


class Spot(NamedTuple):
    """What one row is about: a criterion at a station, which a verdict holds under an index."""

    x: float
    verdict: Verdict
    index: int  # type: ignore[assignment]
    criterion: Criterion


@dataclasses.dataclass(frozen=True)
class CheckedGirder:
    """A girder with the verdict on it, and any other stations to report."""

    member: RandomGirder
    verdict: Verdict
    compute: Compute
    asked: Sequence[float] = ()

    @functools.cached_property
    def spots(self) -> list[Spot]:
        """First where each check governs, and then each check at the stations that were asked for."""
        checks, verdict = self.member.whole.checks, self.verdict
        governing = map(verdict.governing, checks)
        spots = [
            Spot(station_of(criterion, verdict, index), verdict, index, criterion) for criterion, index in governing
        ]
        return spots + [self._asked(check, x) for check in checks for x in self.asked]

    def _critical_section_beside(self, x: float) -> float:
        return self.member.whole.line.beside_the_bearing(x, self.verdict.critical_section)

    @functools.cached_property
    def _where_asked(self) -> Verdict:
        """On both sides of a pier, and at the critical sections, which stand for the bearings."""
        sides = [side for x in self.asked for side in self.member.whole.line.sides(x)]
        return self.verdict.at(np.unique([*sides, *map(self._critical_section_beside, sides)]), self.compute)

    def _asked(self, check: str, x: float) -> Spot:
        whole, verdict = self.member.whole, self._where_asked
        criteria, stations = whole.criteria_of(check), whole.line.sides(x)
        if check == _TIE:
            place = verdict.station(np.searchsorted(verdict.x, stations[0])).place
            is_beside_a_pier = bool(place.continuity and place.continuity.beside_a_pier)
            is_at_the_bearing = place.x < verdict.critical_section - ROUNDING and not is_beside_a_pier
            criteria = [one for one in criteria if (one.station is not None) == is_at_the_bearing]
            stations = [self._critical_section_beside(x)] if is_at_the_bearing else stations
        criterion, index = verdict.worst(criteria, np.searchsorted(verdict.x, stations))
        return Spot(x, verdict, index, criterion)


def station_of(criterion: Criterion, verdict: Verdict, index: int) -> float:
    """The one that a row names, from the first bearing. Both sides of a pier have the pier's."""
    x, line = float(verdict.x[index]), verdict.whole.line
    return line.sides(x)[0] if criterion.station is None else line.beside_the_bearing(x, criterion.station)


def in_units(value: Any, quantity: str, context: Context) -> tuple[Any, str]:
    """The value in the run's units, and their name. Av/s is an area for each foot or metre of the span."""
    units = context.settings.units
    if quantity != "stirrups":
        return context.convert(value, quantity), unit_name(quantity, units)
    per_length = context.convert(value, "area") / context.convert(1, "span")
    return per_length, f"{unit_name('area', units)}/{unit_name('span', units)}"


def _verdict_keys(checked: CheckedGirder, spot: Spot, context: Context) -> VerdictKeys:
    member, criterion, result = checked.member, spot.criterion, spot.verdict.result(spot.criterion, spot.index)
    bars = bars_needed(checked.verdict) if criterion.check == "transfer_tension" else None
    demand, unit = in_units(result.demand, criterion.limit.quantity, context)
    capacity, _ = in_units(result.capacity, criterion.limit.quantity, context)
    return {
        "case": member.case.name,
        "check": criterion.check,
        "criterion": criterion.where or None,
        "station": context.convert(spot.x, "span"),
        "demand": demand,
        "capacity": capacity,
        "unit": unit,
        "phi": float(result.phi),
        "ratio": float(result.ratio),
        "passes": bool(result.ratio <= AT_THE_LIMIT),
        "reference_period": member.period_of(criterion) if criterion.limit.exact else None,
        "bars_needed": context.convert(bars, "area"),
    }


def bars_needed(verdict: Verdict) -> float:
    """The area of bonded bars that the tension at transfer needs, where it needs most."""
    criteria = verdict.whole.criteria_of("transfer_tension")
    return max(float(np.max(verdict.result(criterion).workings["bars_needed"])) for criterion in criteria)


def faults_of_stirrups(verdict: Verdict) -> Iterator[str]:
    """What a row of shear must say, because its strength counts on stirrups that the code does not allow."""
    sentences = {
        "minimum area": "the girder has less than the code's minimum of stirrups",
        "spacing": "the stirrups are further apart than the code allows",
    }
    criteria = verdict.whole.criteria_of("stirrup_detailing")
    for where, sentence in sentences.items():
        results = [verdict.result(one) for one in criteria if one.where.startswith(where)]
        if any(np.logical_and(result.ratio > AT_THE_LIMIT, result.applies).any() for result in results):
            yield sentence


def has_too_many_bars(verdict: Verdict) -> bool:
    """Whether the mild steel holds more of the tension tie than the tendons do, anywhere."""
    results = [verdict.result(one) for one in verdict.whole.criteria if isinstance(one.limit, TendonsBeforeBars)]
    return any(np.logical_and(result.ratio > AT_THE_LIMIT, result.applies).any() for result in results)


def _of_bars_at_transfer(verdict: Verdict, criterion: Criterion, context: Context) -> Iterator[str]:
    needed, unit = in_units(bars_needed(verdict), "area", context)
    if not needed:
        return
    assert isinstance(criterion.limit, ConcreteStress)
    bars = f"{needed:.4g} {unit.replace('²', '^2')} of bonded bars"
    if not criterion.limit.bars.are_assumed:
        yield (
            f"the code's higher limit on tension at release applies only with {bars} within the depth that is in "
            "tension"
        )
    elif verdict.ratios("transfer_tension").max() <= AT_THE_LIMIT:
        yield f"it passes only with {bars} that carry the tension at release. None are given in mild_steel"


def _only_hogs(spot: Spot) -> bool:
    return not spot.verdict.bends_that_way(in_hogging=False)[spot.index]


def _is_before_the_critical_section(spot: Spot) -> bool:
    return bool(spot.verdict.station(spot.index).place.x < spot.verdict.critical_section - ROUNDING)


def _remarks(checked: CheckedGirder, spot: Spot, context: Context) -> Iterator[str]:
    check, result = spot.criterion.check, spot.verdict.result(spot.criterion, spot.index)
    if math.isnan(result.capacity):
        yield "the section has no equilibrium: it is over-reinforced"
    elif not result.applies and check == _TIE and _only_hogs(spot):
        yield _TIE_IN_THE_DECK
    elif not result.applies and check in OF_STIRRUPS:
        yield (
            _FULLY_DEVELOPED if check == _TIE and not _is_before_the_critical_section(spot) else BEFORE_CRITICAL_SECTION
        )
    elif isinstance(spot.criterion.limit, TendonsBeforeBars):
        yield BARS_BEFORE_TENDONS
    elif check == _TIE and result.ratio < result.uncapped_ratio / AT_THE_LIMIT:
        yield TIE_AT_ITS_CAP
    elif check == "shear":
        yield from faults_of_stirrups(checked.verdict)
    elif check == "transfer_tension":
        yield from _of_bars_at_transfer(checked.verdict, spot.criterion, context)


def verdict_rows(checked: CheckedGirder, context: Context) -> list[Entry]:
    """One for each of its spots, with a list of `remarks`."""
    return [
        {**_verdict_keys(checked, spot, context), "remarks": list(_remarks(checked, spot, context))}
        for spot in checked.spots
    ]
