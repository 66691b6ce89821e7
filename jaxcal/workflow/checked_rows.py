"""The checks of whole girders as rows: each with the code's verdict, its β, and the screens that it trips."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, NamedTuple

import numpy as np

from jaxcal.bridges import screens
from jaxcal.bridges.checks import AS_IT_IS, RandomGirder
from jaxcal.bridges.limits.criteria import OF_STIRRUPS, Criterion
from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT
from jaxcal.bridges.limits.stresses import ConcreteStress
from jaxcal.bridges.model.materials import jacking_ratio
from jaxcal.bridges.verdicts import Verdict
from jaxcal.calibration.analysis import Analysis, sampled
from jaxcal.calibration.check import Check
from jaxcal.calibration.series import sampled_series
from jaxcal.inputs.fields import Record, Text
from jaxcal.inputs.settings import FOR_VERIFYING, Precision, SampleCount
from jaxcal.inputs.units import unit_name
from jaxcal.inputs.whole_girder import WholeSettings
from jaxcal.reliability.engine import Effort, Engine
from jaxcal.rows.names import case_title, check_name
from jaxcal.rows.whole_girders import IN_THE_SYSTEM, GirderCheckRow, VerdictKeys
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import USEFUL_BETAS, claim_of, estimate_keys, sampling_keys, verify
from jaxcal.workflow.factors import warn_about
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.outcome import Entry

_NEGLIGIBLE = 1e-7  # some tail decides every Pf below this, and it does not matter which
_FIRST_SAMPLES = 2**12
_ONE_DESIGN_EACH = Effort(designs_at_once=1, coarse=0.01)  # its design point serves only to centre the samples
_WITHOUT_LIVE_LOAD = ("transfer_compression", "transfer_tension", "tendon_stress", "debonding")
_NO_BETA = {"status": "ok", **dict.fromkeys(("beta", "beta_se", "pf", "pf_se")), **sampling_keys(None), "note": None}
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


class EstimateSettings(Record):
    beta_precision: Precision
    verify: bool
    counting_samples: Annotated[SampleCount, FOR_VERIFYING]


class AnalysisSettings(EstimateSettings):
    show: Text | None


class Spot(NamedTuple):
    """What one row is about: a criterion at a station, which a verdict holds under an index."""

    x: float
    verdict: Verdict
    index: int  # type: ignore[assignment]
    criterion: Criterion


@dataclasses.dataclass(frozen=True)
class CheckedGirder:
    """A girder with the verdict on it. `asked` is the verdict at any other stations to report."""

    member: RandomGirder
    verdict: Verdict
    asked: Verdict | None = None

    def spots(self) -> Iterator[Spot]:
        """First where each check governs, and then each check at the stations that were asked for."""
        checks = self.member.whole.checks
        for criterion, index in map(self.verdict.governing, checks):
            yield Spot(station_of(criterion, self.verdict, index), self.verdict, index, criterion)
        if self.asked:
            yield from (self._asked(check, self.asked, k) for check in checks for k in range(len(self.asked.x)))

    def _asked(self, check: str, asked: Verdict, index: int) -> Spot:
        x, own = float(asked.x[index]), self.verdict
        place, line = asked.station(index).place, own.whole.line
        is_beside_a_pier = bool(place.continuity and place.continuity.beside_a_pier)
        if check == "longitudinal_reinforcement" and place.x < own.critical_section and not is_beside_a_pier:
            checked_here = min(x, line.length - x) if line.is_mirrored else x
            critical = int(np.abs(own.x - line.beside_the_bearing(checked_here, own.critical_section)).argmin())
            return Spot(x, own, critical, own.whole.criterion(check, "at the bearing"))
        if check == "longitudinal_reinforcement":
            return Spot(x, asked, index, own.whole.criterion(check, "along the span"))
        return Spot(x, asked, index, asked.governing_criterion(check, index))


def station_of(criterion: Criterion, verdict: Verdict, index: int) -> float:
    """The one that a row names, from the first bearing."""
    x = float(verdict.x[index])
    return x if criterion.station is None else verdict.whole.line.beside_the_bearing(x, criterion.station)


def in_units(value: Any, quantity: str, context: Context) -> tuple[Any, str]:
    """The value in the run's units, and their name. Av/s is an area for each foot or metre of the span."""
    units = context.settings.units
    if quantity != "stirrups":
        return context.convert(value, quantity), unit_name(quantity, units)
    per_length = context.convert(value, "area") / context.convert(1, "span")
    return per_length, f"{unit_name('area', units)}/{unit_name('span', units)}"


def estimated(checks: Sequence[Check], settings: EstimateSettings, engine: Engine) -> list[Analysis]:
    precision, refined = settings.beta_precision, USEFUL_BETAS.refined
    engine = dataclasses.replace(engine, effort=_ONE_DESIGN_EACH)
    found = sampled(checks, [[AS_IT_IS]] * len(checks), engine, "checks", _FIRST_SAMPLES, precision, refined)
    return [analysis for [analysis] in found]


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
    criteria = [criterion for criterion in verdict.whole.criteria if criterion.check == "transfer_tension"]
    return max(float(np.max(verdict.result(criterion).workings["bars_needed"])) for criterion in criteria)


def faults_of_stirrups(verdict: Verdict) -> Iterator[str]:
    """What a row of shear must say, because its strength counts on stirrups that the code does not allow."""
    sentences = {
        "minimum area": "the girder has less than the code's minimum of stirrups",
        "spacing": "the stirrups are further apart than the code allows",
    }
    criteria = [one for one in verdict.whole.criteria if one.check == "stirrup_detailing"]
    for where, sentence in sentences.items():
        results = [verdict.result(one) for one in criteria if one.where.startswith(where)]
        if any(np.logical_and(result.ratio > AT_THE_LIMIT, result.applies).any() for result in results):
            yield sentence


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
    continuity = spot.verdict.station(spot.index).place.continuity
    return bool(continuity and not continuity.bends_that_way)


def _remarks(checked: CheckedGirder, spot: Spot, context: Context) -> Iterator[str]:
    check, result = spot.criterion.check, spot.verdict.result(spot.criterion, spot.index)
    if math.isnan(result.capacity):
        yield "the section has no equilibrium: it is over-reinforced"
    elif not result.applies and check == "longitudinal_reinforcement" and _only_hogs(spot):
        yield _TIE_IN_THE_DECK
    elif not result.applies and check in OF_STIRRUPS:
        yield _FULLY_DEVELOPED if check == "longitudinal_reinforcement" else BEFORE_CRITICAL_SECTION
    elif check == "shear":
        yield from faults_of_stirrups(checked.verdict)
    elif check == "transfer_tension":
        yield from _of_bars_at_transfer(checked.verdict, spot.criterion, context)


def losses_entry(verdict: Verdict, settings: WholeSettings, context: Context) -> Entry:
    """At midspan."""
    losses = verdict.at_midspan.prestress.losses
    method = settings.losses.method if losses.computed else "given"
    stresses = {name: value for name, value in vars(losses).items() if name != "computed"}
    stresses |= {"total": losses.jacking - losses.effective, "effective_stress": losses.effective}
    if method != "refined":
        stresses = {name: value for name, value in stresses.items() if "deck" not in name}
    if method == "given":
        del stresses["thermal"]
    return {"method": method, **{name: context.convert(value, "stress") for name, value in stresses.items()}}


def _check_at(member: RandomGirder, spot: Spot) -> Check:
    station = spot.verdict.station(spot.index, spot.criterion.in_hogging)
    return member.at(spot.criterion.limit, spot.verdict.girder, station)


def analyse(girders: Sequence[CheckedGirder], settings: Any, engine: Engine, context: Context) -> list[Entry]:
    """For each girder: its rows where the checks govern and where they were asked for, its system, and its losses."""
    spots = [list(checked.spots()) for checked in girders]
    wanted = [(checked, spot) for checked, own in zip(girders, spots, strict=True) for spot in own]
    checks = [_check_at(checked.member, spot) for checked, spot in wanted if spot.criterion.limit.exact]
    analyses = iter(estimated(checks, settings, engine))

    records, systems, claims = [], [], []
    for checked, own in zip(girders, spots, strict=True):
        rows: list[Entry] = []
        strengths = []
        governing = len(checked.member.whole.checks)
        for spot in own:
            analysis = next(analyses) if spot.criterion.limit.exact else None
            row: Entry = {**_verdict_keys(checked, spot, context), **_NO_BETA}
            if analysis:
                row |= estimate_keys(analysis.beta, analysis.estimate, settings.beta_precision, USEFUL_BETAS)
                if spot.criterion.check in IN_THE_SYSTEM and len(rows) < governing:
                    strengths.append(analysis)
            row["note"] = ". ".join(filter(None, [*_remarks(checked, spot, context), row["note"]])) or None
            claims.append((row, claim_of(row, analysis.check, analysis.design) if analysis else None))
            rows.append(row)
        systems.append((checked.member.strength(checked.verdict), strengths))
        losses = losses_entry(checked.verdict, settings, context)
        records.append({"rows": rows[:governing], "asked": rows[governing:], "losses": losses})

    together = sampled_series(systems, engine, settings.beta_precision, USEFUL_BETAS.refined)
    for checked, record, (series, _), estimate in zip(girders, records, systems, together, strict=True):
        keys = estimate_keys(estimate.beta, estimate, settings.beta_precision, USEFUL_BETAS)
        record["system"] = system = {**keys, "reference_period": checked.member.period}
        claims.append((system, claim_of(system, series, AS_IT_IS)))
    if settings.verify:
        verify(claims, settings.counting_samples, engine)
    return records


def screens_of(
    member: RandomGirder,
    check: str,
    pf: float | None,
    strength: float | None,
    losses: Entry | None = None,
    live_multiple: float = 1.0,
    in_hogging: bool = False,
) -> list[screens.Screen]:
    """With the check's Pf, and for a strength its capacity in kip and inch, as far as those are known."""
    whole, case, settings = member.whole, member.case, member.settings
    found = list(screens.of_concrete(case, settings))
    if check in _WITHOUT_LIVE_LOAD:
        return found
    loads = whole.shears if check in OF_STIRRUPS else whole.moments
    found += [*screens.of_loads(case, loads), *screens.of_live_bias(member.beyond_live_bias)]
    found += screens.of_borrowed_statistics(case, settings, settings.shares_by_grillage)
    found += member.conservatism.screens
    if check in ("flexure", "shear") and pf and pf > _NEGLIGIBLE and strength:
        found += screens.of_pole(member.variables, loads, strength, pf, live_multiple)
    if check == "flexure" and pf and losses:
        ratio = losses["effective_stress"] / losses["jacking"] * jacking_ratio(case, settings)
        found += screens.of_broken_tendons(case, member.variables, pf, settings, False, ratio)
    if in_hogging:
        found.append(screens.of_hogging(whole.hogging_bias))
    return found


def marked(member: RandomGirder, row: Entry, losses: Entry, is_harped: bool, marker: Marker) -> GirderCheckRow:
    context, check = marker.context, row["check"]
    if row["status"] != "ok" or row["invalid_samples"]:
        label = f"{case_title(member.label)}, {check_name(check)}"
        warn_about(row | {"failures_counted": None}, label, row["beta"], context)
    unit_size, _ = in_units(1.0, member.whole.criterion(check).limit.quantity, context)
    strength = (row["capacity"] or 0) / unit_size
    in_hogging = member.whole.criterion(check, row["criterion"] or "").in_hogging
    found = screens_of(member, check, row["pf"], strength, losses, in_hogging=in_hogging)
    found += screens.of_harping(member.case, is_harped and check in ("flexure", "tendon_stress"))
    loads = None if check in _WITHOUT_LIVE_LOAD else member.whole.moments
    return {**row, **marker.remarks(row, member.label, loads, found)}  # type: ignore[typeddict-item]


def warn_of_stirrups(members: Sequence[RandomGirder], context: Context) -> None:
    if bare := [member.label for member in members if member.case.stirrup_area is None]:
        context.warn(
            f"{listed(bare)}: {LEAST_STIRRUPS}, and the results in shear may not be those of the real girder. Give "
            "stirrup_area and stirrup_spacing."
        )
    short = []
    for member in members:
        zones = member.whole.given.stirrups if member.whole.given else None
        if zones and zones.ends[-1] < 0.999 * member.case.span / 2:
            short.append(member.label)
    if short:
        context.warn(
            f"{listed(short)}: the stirrup zones end before midspan, so the last spacing is assumed to continue to "
            "midspan. If the real spacing there is wider, the shear strength is overstated: add that zone."
        )
