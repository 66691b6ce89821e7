"""What is particular to a factor that holds at one station: φ for shear or over a pier, or γ of Service III."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jaxcal.bridges.candidates import deck_bar_depth
from jaxcal.bridges.checks import RandomGirder
from jaxcal.bridges.design import Designer
from jaxcal.bridges.limits.criteria import CHECKS, OF_STIRRUPS
from jaxcal.bridges.limits.flexure import NegativeFlexure
from jaxcal.bridges.limits.limit_state import Combination, LimitState
from jaxcal.bridges.limits.shear import Shear
from jaxcal.bridges.limits.stresses import ServiceTension
from jaxcal.bridges.live_bias import period_of
from jaxcal.bridges.model.arrangement import Arrangement
from jaxcal.bridges.model.girder import NOMINAL
from jaxcal.bridges.model.parts import Station
from jaxcal.bridges.statistics import WHOLE_VARIABLES
from jaxcal.bridges.verdicts import Verdict, at_stations, verdict_as_given
from jaxcal.bridges.whole import WholeGirder, build_whole
from jaxcal.calibration.check import Check
from jaxcal.calibration.designs import design_tables
from jaxcal.calibration.solve import SolvedFactor
from jaxcal.errors import InputError
from jaxcal.inputs.calibration import CalibrationSettings
from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import refuse
from jaxcal.inputs.whole_girder import require_deck_bars, require_profiles
from jaxcal.probability.normal import pf_from_beta
from jaxcal.rows.names import FAILURES
from jaxcal.workflow.checked_rows import screens_of
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import sampling_keys, verify
from jaxcal.workflow.factors import factor_claim, solve_by, status_keys
from jaxcal.workflow.girders import build_members, read_girders
from jaxcal.workflow.marks import Marker, state_keys
from jaxcal.workflow.outcome import Entry
from jaxcal.workflow.verdict_rows import in_units, station_of

_LIMIT_STATES: dict[str, type[LimitState]] = {
    "shear": Shear,
    "service_tension": ServiceTension,
    "negative_flexure": NegativeFlexure,
}
_WHERE_DEBONDED = (
    "tendons are debonded at this station, so the factor found here is the one for debonded regions "
    "(checks.phi.shear_where_debonded)"
)


class _Where(NamedTuple):
    """The station that a factor is for."""

    x: float  # from the first bearing
    station: Station
    tendons: float | None


class StationFactor:
    stage = "Solving"
    batched = False

    def __init__(self, settings: CalibrationSettings, context: Context) -> None:
        if settings.method == "stepped":
            raise InputError("method: stepped is the thesis's procedure, for check=flexure alone; use method=direct")
        self.settings, self.context = settings, context
        self.is_shear = settings.check == "shear"
        self.is_over_a_pier = settings.check == "negative_flexure"
        self.tightens = settings.check == "service_tension"
        self.factor = "gamma_live" if self.tightens else "phi"
        cases = read_girders(settings, context, counted=False)
        if self.is_shear:
            require_profiles(cases)
            require_deck_bars(cases)
        if self.is_over_a_pier:
            simple = [place for place, case in cases if not case.is_continuous]
            refuse([f"{place}: spans: negative flexure needs a girder over two spans or more" for place in simple])
        felt = _LIMIT_STATES[settings.check].variables or ()
        names = tuple(name for name in WHOLE_VARIABLES if name in felt)
        self.members = build_members(cases, self._whole, settings, context, names)
        self.engine = context.begin(2, haste="all", cases=[member.resolved() for member in self.members])

    def _whole(self, case: Case) -> WholeGirder:
        whole = build_whole(case, self.settings, [self.settings.check])
        return dataclasses.replace(whole, given=Arrangement.of(case)) if self.is_shear and case.tendon_count else whole

    def _with_least_stirrups(self, member: RandomGirder) -> Verdict:
        """On the case's own tendons, or else on the fewest that pass the other checks."""
        whole, compute = member.whole, self.context.compute
        if not all(other.case.tendon_count for other in self.members):  # one program then serves every case
            whole = whole.with_checks(CHECKS)
        if whole.given:
            return verdict_as_given(whole, compute)
        design = Designer(whole, compute, left_out=OF_STIRRUPS).least()
        if not design.passes:
            failure = FAILURES[design.governing or "flexure"]
            self.context.warn(
                f"No design of the tendons works for {member.label}: {failure}. The factor for shear is found for the "
                "closest design, which could not be built. Give the case's own tendons, or see what would help with "
                "+experiment=design."
            )
        return design.verdict

    def _in_shear(self, member: RandomGirder) -> tuple[Check, _Where]:
        """At the station that the least stirrups leave worst off."""
        verdict = self._with_least_stirrups(member)
        criterion, index = verdict.governing("shear")
        station = verdict.station(index, criterion.in_hogging)
        assert isinstance(criterion.limit, Shear)
        check = member.by_stirrups(criterion.limit, verdict.girder, station)
        return check, _Where(verdict.x[index], station, verdict.arrangement.tendons)

    def _over_a_pier(self, whole: WholeGirder, area: float | None) -> _Where:
        """That with the largest moment, with this area of bars. They lie where the case has them, or as designed."""
        depth = Arrangement.of(whole.case).lumped_deck_bars.depth or deck_bar_depth(whole.case)
        arrangement = Arrangement(2, deck_bars=((depth, area or 1.0),))
        [verdict] = at_stations(whole, [arrangement], whole.line.piers, self.context.compute)
        criterion, index = verdict.governing("negative_flexure")
        return _Where(station_of(criterion, verdict, index), verdict.station(index, in_hogging=True), None)

    def _at_the_peak(self, whole: WholeGirder, tendons: float | None) -> _Where:
        arrangement = Arrangement(tendons or math.nan, top_tendons=whole.case.top_tendons or ())
        [verdict] = at_stations(whole, [arrangement], whole.line.peaks[:1], self.context.compute)
        return _Where(verdict.x[0], verdict.station(0), tendons)

    def _check_of(self, member: RandomGirder) -> tuple[Check, _Where | None]:
        """With its station, unless that changes with the design."""
        if self.is_shear:
            return self._in_shear(member)
        whole, limit = member.whole, member.whole.criterion(self.settings.check).limit
        if self.is_over_a_pier:
            return member.by_deck_bars(limit, whole.girder, self._over_a_pier(whole, None).station), None
        return member.by_tendons(limit), None

    def solve(self, batch: Sequence[RandomGirder]) -> list[Entry]:
        """For each girder: its rows without their marks, which are quick to make and so are not saved."""
        settings, engine = self.settings, self.engine
        checks, places = zip(*map(self._check_of, batch), strict=True)
        at_a_design = self._over_a_pier if self.is_over_a_pier else self._at_the_peak
        tables = design_tables(checks, engine.compute, self.factor, geometric=not self.tightens)
        tables = [dataclasses.replace(t, window=(t.designs[0], t.designs[-1])) if len(t.designs) else t for t in tables]
        records, claims = [], []
        for member, check, place, calibration in zip(
            batch, checks, places, solve_by(settings, tables, engine), strict=True
        ):
            rows = []
            for factor in calibration.factors:
                rows.append(self._row(member, factor, place or at_a_design(member.whole, factor.design)))
                claims.append((rows[-1], factor_claim(check, factor)))
            records.append({"rows": rows, "curve": [{"phi": value, "beta": beta} for value, beta in calibration.curve]})
        if settings.verify:
            verify(claims, settings.counting_samples, engine)
        return records

    def _row(self, member: RandomGirder, factor: SolvedFactor, where: _Where) -> Entry:
        """With `strength` and `in_hogging`, which only the screens need."""
        whole, context, station = member.whole, self.context, where.station
        continuity = station.place.continuity
        factors = continuity.moment_factors if continuity else whole.girder.code.strength_factors(self.settings)
        strength_loads = Combination(factors.dead, factors.wearing, factors.live * station.place.moment.live)
        row = {
            "case": member.case.name,
            "target_beta": factor.target,
            **status_keys(factor),
            "check": self.settings.check,
            "phi": factor.value,
            "phi_se": factor.error,
            "tendons": where.tendons,
            "stirrups": in_units(factor.design, "stirrups", context)[0] if factor.design and self.is_shear else None,
            "station": context.convert(where.x, "span"),
            "mode": state_keys(whole, station.strength.flexure)["mode"],
            "mu": context.convert(abs(strength_loads.moment(station, NOMINAL)), "moment"),
            "mn": context.convert(station.strength.flexure.moment, "moment"),
            "beta_max": factor.beta_max,
            "beta_max_se": factor.beta_max_se,
            "reference_period": member.period_of(whole.criterion(self.settings.check)),
            **sampling_keys(factor.estimate),
            "note": factor.note or None,
            "deck_bar_area": context.convert(factor.design, "area") if self.is_over_a_pier else None,
            "in_hogging": bool(continuity and continuity.hogs),
            "strength": factor.nominal and np.nan_to_num(factor.nominal.resistance),
        }
        if factor.status == "minimum_governs":
            reinforcement = "deck bars" if self.is_over_a_pier else "tendons"
            least = "the code's minimum of stirrups" if self.is_shear else f"a girder with almost no {reinforcement}"
            row["note"] = f"no factor governs: {factor.note} (that design is {least})"
        elif self.is_shear and station.bond.is_debonded:
            row["note"] = ". ".join(filter(None, [row["note"], _WHERE_DEBONDED]))
        return row

    def complete(self, records: list[Entry]) -> None:
        first = self.members[0]
        if self.tightens and first.service_period != period_of(self.settings.service.years):
            self.context.warn(
                f"The live load is the largest of {first.period}, but a target for service is usually for one year, "
                "which would give a lower factor. Give the results of +experiment=live_load as live_bias, or a "
                "one-year table as service.live_bias."
            )

    def marks(self, member: RandomGirder, record: Entry, row: Entry, label: str, beta: float, marker: Marker) -> Entry:
        strength, in_hogging = row.pop("strength"), row.pop("in_hogging")
        found = screens_of(member, self.settings.check, pf_from_beta(beta), strength, in_hogging=in_hogging)
        return marker.remarks(row, label, member.whole.moments, found)
