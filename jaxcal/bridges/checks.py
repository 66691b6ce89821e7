"""Each limit state of a whole girder as a `Check`, which is the one way to a β or to a factor."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from jaxcal.bridges.limits.criteria import Criterion
from jaxcal.bridges.limits.limit_state import LimitState
from jaxcal.bridges.limits.shear import Shear, stirrup_range
from jaxcal.bridges.limits.stresses import ServiceTension
from jaxcal.bridges.live_bias import LiveBias
from jaxcal.bridges.live_ratios import with_live_ratios
from jaxcal.bridges.midspan import tendon_range
from jaxcal.bridges.model.arrangement import Arrangement
from jaxcal.bridges.model.girder import Girder
from jaxcal.bridges.model.parts import Place, Station, Stirrups
from jaxcal.bridges.statistics import (
    WHOLE_VARIABLES,
    Conservatism,
    as_shared_types,
    beyond_live_bias,
    describe,
    girder_variables,
)
from jaxcal.bridges.verdicts import Verdict
from jaxcal.bridges.whole import WholeGirder
from jaxcal.calibration.check import Check
from jaxcal.calibration.series import Series
from jaxcal.inputs.cases import Case
from jaxcal.inputs.whole_girder import WholeSettings
from jaxcal.numerics.records import joined, picked
from jaxcal.numerics.types import Number
from jaxcal.probability.distributions import Distribution
from jaxcal.rows.whole_girders import IN_THE_SYSTEM

_SMALL_ETA = (("distribution_factor", -3.0),)
_STRETCHES = 16  # as many for every girder, so that all share a program
_MOST_OF_THE_GIRDER = 0.5  # the most deck bars that are tried balance this share of the girder's area at f'c
_USUAL_PHI = 0.9  # where the search for φ over a pier starts
AS_IT_IS = 1.0  # the design of a check whose girder is given. Nothing depends on it, so no slope is compiled


def _resistance(limit: LimitState, girder: Girder, station: Station, **x: Number) -> Number:
    return limit.resistance(girder, station, x)


def _load(limit: LimitState, girder: Girder, station: Station, **x: Number) -> Number:
    return limit.load(girder, station, x)


def _with_stirrups(station: Station, per_length: Number) -> Station:
    return dataclasses.replace(station, place=dataclasses.replace(station.place, stirrups=Stirrups(per_length, 0.0)))


def _resistance_by_stirrups(
    limit: LimitState, girder: Girder, station: Station, stirrups: Number, **x: Number
) -> Number:
    return limit.resistance(girder, _with_stirrups(station, stirrups), x)


def _rule_in_phi(limit: LimitState, girder: Girder, station: Station, stirrups: Number, phi: Number) -> Number:
    result = limit.result(girder, _with_stirrups(station, stirrups))
    return phi * result.capacity - result.demand


def _with_deck_bars(girder: Girder, station: Station, area: Number) -> Station:
    assert station.place.deck_bars
    bars = dataclasses.replace(station.place.deck_bars, area=area)
    return girder.in_hogging(station, dataclasses.replace(station.place, deck_bars=bars))


def _resistance_by_deck_bars(
    limit: LimitState, girder: Girder, station: Station, deck_bars: Number, **x: Number
) -> Number:
    return limit.resistance(girder, _with_deck_bars(girder, station, deck_bars), x)


def _rule_for_deck_bars(limit: LimitState, girder: Girder, station: Station, deck_bars: Number, phi: Number) -> Number:
    result = limit.result(girder, _with_deck_bars(girder, station, deck_bars))
    return phi * result.capacity - result.demand


def _with_tendons(girder: Girder, place: Place, tendons: Number) -> Station:
    """The station anew, because the losses depend on the number of tendons."""
    assert girder.tendons.run
    return girder.with_profile(dataclasses.replace(girder.tendons.run.profile, count=tendons)).station(place)


def _resistance_by_tendons(limit: LimitState, girder: Girder, place: Place, tendons: Number, **x: Number) -> Number:
    return limit.resistance(girder, _with_tendons(girder, place, tendons), x)


def _load_by_tendons(limit: LimitState, girder: Girder, place: Place, tendons: Number, **x: Number) -> Number:
    return limit.load(girder, _with_tendons(girder, place, tendons), x)


def _rule_in_live_factor(limit: LimitState, girder: Girder, place: Place, tendons: Number, gamma_live: float) -> Number:
    result = limit.with_live_factor(gamma_live).result(girder, _with_tendons(girder, place, tendons))
    return result.capacity - result.demand


@dataclasses.dataclass(frozen=True)
class RandomGirder:
    """A whole girder with its random variables. All its checks have the same ones, so that one sample serves them."""

    whole: WholeGirder
    settings: WholeSettings
    variables: Mapping[str, Distribution]
    period: str  # of the live load
    service_period: str  # of that for tension in service
    beyond_live_bias: str | None  # what lies outside the table of live-load bias, if anything does
    label: str
    conservatism: Conservatism  # all 1, unless its samples take the grillage's share

    @classmethod
    def of(
        cls,
        whole: WholeGirder,
        settings: WholeSettings,
        bias: LiveBias,
        bias_in_service: LiveBias,
        test_ratios: Any,
        names: tuple[str, ...] = WHOLE_VARIABLES,
        conservatism: Conservatism | None = None,
    ) -> Self:
        case, by_code = whole.case, conservatism or Conservatism()
        whole = with_live_ratios(whole, settings, bias, bias_in_service, by_code)
        if "negative_flexure" in whole.checks:
            names = (*names, "pier_resistance")
        variables = girder_variables(case, settings, bias, test_ratios, names, conservatism)
        of_spans = (beyond_live_bias(case.in_span(index + 1), settings, bias) for index in case.checked_spans)
        beyond = next(filter(None, of_spans), None)
        return cls(whole, settings, variables, bias.period, bias_in_service.period, beyond, case.name, by_code)

    @property
    def case(self) -> Case:
        return self.whole.case

    def resolved(self) -> dict[str, Any]:
        line = self.whole.line
        ratios = self.whole.live_ratios[line.spans.index(line.longest)]
        loads = {"shear_bias": ratios.shear, "service_load": ratios.service}
        return {**self.case.model_dump(exclude_none=True), **loads, "variables": describe(self.variables)}

    def period_of(self, criterion: Criterion) -> str:
        if criterion.at_transfer:
            return "at transfer"
        return self.service_period if criterion.check == "service_tension" else self.period

    def _check(self, limit: LimitState, parameters: dict[str, Any], **definition: Any) -> Check:
        exact = limit.exact
        assert exact
        if isinstance(limit, ServiceTension) and self.settings.service.failure == "decompression":
            limit = dataclasses.replace(limit, fails_at_the_limit=0.0)
        variables = as_shared_types(self.variables)
        if not parameters["girder"].laminate:
            variables.pop("laminate_strength", None)
        check = Check(
            variables=variables,  # type: ignore[arg-type]
            parameters={"limit": limit, **parameters},
            exact=exact if variables[exact].std > 0 else None,
            **definition,
        )
        if limit.is_strength:
            return check.evolved(as_biases=True, linear=True, divisor="distribution_factor", starts=())
        return check.evolved(as_biases=True, linear=True, starts=_SMALL_ETA)

    def at(self, limit: LimitState, girder: Girder, station: Station) -> Check:
        """The limit state at one station of a girder that is given."""
        return self._check(
            limit,
            {"girder": girder, "station": station},
            design=("design", AS_IT_IS / 2, 2 * AS_IT_IS),
            resistance=_resistance,
            loads={"load": _load},
            factors={"gamma_load": 1.0},
        )

    def by_stirrups(self, limit: Shear, girder: Girder, station: Station) -> Check:
        """At one station, with Av/s as the design, and φ to solve for."""
        return self._check(
            limit,
            {"girder": girder, "station": station},
            design=("stirrups", *stirrup_range(girder)),
            resistance=_resistance_by_stirrups,
            loads={"load": _load},
            rule=_rule_in_phi,
            factors={"phi": limit.resistance_factor},
        )

    def by_deck_bars(self, limit: LimitState, girder: Girder, station: Station) -> Check:
        """Over a pier, with the area of the deck's bars as the design, and φ to solve for."""
        assert girder.pier
        most = _MOST_OF_THE_GIRDER * girder.elastic.area * girder.section.girder_strength / girder.pier.bar_law.strength
        return self._check(
            limit,
            {"girder": girder, "station": station},
            design=("deck_bars", most / 512, most),
            resistance=_resistance_by_deck_bars,
            loads={"load": _load},
            rule=_rule_for_deck_bars,
            factors={"phi": _USUAL_PHI},
        )

    def by_tendons(self, limit: LimitState) -> Check:
        """At the largest moment, with the number of straight tendons as the design, and γ of the live load to find."""
        arrangement = Arrangement(0, top_tendons=self.case.top_tendons or ())
        girder, middle = self.whole.detailed(arrangement), self.whole.line.peaks[:1]
        place = picked(self.whole.places(middle, self.whole.stirrups_at(arrangement, middle), middle), 0)
        return self._check(
            limit,
            {"girder": girder, "place": place},
            design=("tendons", *tendon_range(girder)),
            resistance=_resistance_by_tendons,
            loads={"load": _load_by_tendons},
            rule=_rule_in_live_factor,
            factors={"gamma_live": limit.factors.live},
        )

    def strength(self, verdict: Verdict) -> Series:
        """Flexure and shear along the girder, in each sense that the girder bends in."""
        checks, places = [], []
        for check in (check for check in IN_THE_SYSTEM if check in self.whole.checks):
            criteria = self.whole.criteria_of(check)
            checks.append(self.at(criteria[0].limit, verdict.girder, verdict.at_midspan))
            stations = [verdict.station(_worst_of_stretches(verdict, one), one.in_hogging) for one in criteria]
            places.append({"station": joined(stations)})
        return Series(tuple(checks), (AS_IT_IS,) * len(checks), tuple(places))


def _worst_of_stretches(verdict: Verdict, criterion: Criterion) -> list[int]:
    """The stations where the criterion applies are cut into stretches. φ does not enter β, so it is taken out."""
    result = verdict.result(criterion)
    used = np.asarray(result.ratio * result.phi)
    checked = np.flatnonzero(result.applies)
    if not len(checked):  # the girder never bends that way beyond a critical section, so the mildest stands in
        checked = np.array([used.argmin()])
    stretches = np.array_split(np.resize(checked, max(len(checked), _STRETCHES)), _STRETCHES)
    return [int(stretch[used[stretch].argmax()]) for stretch in stretches]
