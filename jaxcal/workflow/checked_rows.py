"""The checks of whole girders as rows: each with the code's verdict, its β, and the screens that it trips."""

import dataclasses
from collections.abc import Sequence
from typing import Annotated, Any

from jaxcal.bridges import screens
from jaxcal.bridges.checks import AS_IT_IS, RandomGirder
from jaxcal.bridges.limits.criteria import OF_STIRRUPS
from jaxcal.bridges.verdicts import Verdict
from jaxcal.calibration.analysis import Analysis, sampled
from jaxcal.calibration.check import Check
from jaxcal.calibration.series import sampled_series
from jaxcal.inputs.fields import Record, Text
from jaxcal.inputs.settings import FOR_VERIFYING, Precision, SampleCount
from jaxcal.inputs.whole_girder import WholeSettings
from jaxcal.reliability.engine import Effort, Engine
from jaxcal.rows.names import case_title, check_name
from jaxcal.rows.whole_girders import IN_THE_SYSTEM, GirderCheckRow
from jaxcal.support.text import listed
from jaxcal.workflow.conditions import zones_end_early
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import USEFUL_BETAS, claim_of, estimate_keys, sampling_keys, verify
from jaxcal.workflow.factors import warn_about
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.outcome import Entry
from jaxcal.workflow.verdict_rows import LEAST_STIRRUPS, CheckedGirder, Spot, in_units, verdict_rows

_NEGLIGIBLE = 1e-7  # some tail decides every Pf below this, and it does not matter which
_FIRST_SAMPLES = 2**12
_ONE_DESIGN_EACH = Effort(designs_at_once=1, coarse=0.01)  # its design point serves only to centre the samples
_WITHOUT_LIVE_LOAD = ("transfer_compression", "transfer_tension", "tendon_stress", "debonding")
_NO_BETA = {"status": "ok", **dict.fromkeys(("beta", "beta_se", "pf", "pf_se")), **sampling_keys(None), "note": None}


class EstimateSettings(Record):
    beta_precision: Precision
    verify: bool
    counting_samples: Annotated[SampleCount, FOR_VERIFYING]


class AnalysisSettings(EstimateSettings):
    show: Text | None


def estimated(checks: Sequence[Check], settings: EstimateSettings, engine: Engine) -> list[Analysis]:
    precision, refined = settings.beta_precision, USEFUL_BETAS.refined
    engine = dataclasses.replace(engine, effort=_ONE_DESIGN_EACH)
    found = sampled(checks, [[AS_IT_IS]] * len(checks), engine, "checks", _FIRST_SAMPLES, precision, refined)
    return [analysis for [analysis] in found]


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
    wanted = [(checked, spot) for checked in girders for spot in checked.spots]
    checks = [_check_at(checked.member, spot) for checked, spot in wanted if spot.criterion.limit.exact]
    analyses = iter(estimated(checks, settings, engine))

    records, systems, claims = [], [], []
    for checked in girders:
        rows: list[Entry] = []
        strengths = []
        governing = len(checked.member.whole.checks)
        for spot, verdict_row in zip(checked.spots, verdict_rows(checked, context), strict=True):
            analysis = next(analyses) if spot.criterion.limit.exact else None
            row: Entry = verdict_row | _NO_BETA
            if analysis:
                row |= estimate_keys(analysis.beta, analysis.estimate, settings.beta_precision, USEFUL_BETAS)
                if spot.criterion.check in IN_THE_SYSTEM and len(rows) < governing:
                    strengths.append(analysis)
            row["note"] = ". ".join(filter(None, [*row.pop("remarks"), row["note"]])) or None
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
    if in_hogging:
        found.append(screens.of_hogging(settings.hogging_bias))
    return found


def marked(member: RandomGirder, row: Entry, is_harped: bool, marker: Marker) -> GirderCheckRow:
    context, check = marker.context, row["check"]
    if row["status"] != "ok" or row["invalid_samples"]:
        label = f"{case_title(member.label)}, {check_name(check)}"
        warn_about(row | {"failures_counted": None}, label, row["beta"], context)
    unit_size, _ = in_units(1.0, member.whole.criterion(check).limit.quantity, context)
    strength = (row["capacity"] or 0) / unit_size
    in_hogging = member.whole.criterion(check, row["criterion"] or "").in_hogging
    found = screens_of(member, check, row["pf"], strength, in_hogging=in_hogging)
    found += screens.of_harping(member.case, is_harped and check in ("flexure", "tendon_stress"))
    loads = None if check in _WITHOUT_LIVE_LOAD else member.whole.moments
    return {**row, **marker.remarks(row, member.label, loads, found)}  # type: ignore[typeddict-item]


def warn_of_stirrups(members: Sequence[RandomGirder], context: Context) -> None:
    if bare := [member.label for member in members if member.case.stirrup_area is None]:
        context.warn(
            f"{listed(bare)}: {LEAST_STIRRUPS}, and the results in shear may not be those of the real girder. Give "
            "stirrup_area and stirrup_spacing."
        )
    if short := [member.label for member in members if zones_end_early(member.whole)]:
        context.warn(
            f"{listed(short)}: the stirrup zones end before midspan, so the last spacing is assumed to continue to "
            "midspan. If the real spacing there is wider, the shear strength is overstated: add that zone."
        )
