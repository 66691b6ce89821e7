"""The main job: for each girder and target, the factor of one check, and a recommendation over all the girders."""

import dataclasses
from collections.abc import Callable
from typing import Any

from jaxcal.inputs.calibration import CalibrationSettings
from jaxcal.rows.bridges import CollapseFactorRow
from jaxcal.rows.girders import CalibrationRow
from jaxcal.rows.whole_girders import GirderFactorRow
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.factors import FORM_WARNING, Recommendation, recommend, warn_about
from jaxcal.workflow.flexure_factor import FlexureFactor
from jaxcal.workflow.illustration import AsUnderstood, Illustration
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.predictive import Basis, lowest_predictive

Inputs = CalibrationSettings


@dataclasses.dataclass(frozen=True)
class Calibrated(Outcome[CalibrationRow]):
    """Of flexure."""

    recommended: list[Recommendation]
    basis: Basis
    understood: AsUnderstood
    illustration: Callable[[], Illustration | None]  # of the case that governs. It samples, so it is made on demand


@dataclasses.dataclass(frozen=True)
class CalibratedAtStations(Outcome[GirderFactorRow]):
    factor: str
    recommended: list[Recommendation]
    variables: Entry  # of the first case


@dataclasses.dataclass(frozen=True)
class CalibratedBridges(Outcome[CollapseFactorRow]):
    recommended: list[Recommendation]
    basis: Basis


def _factor_of(settings: Inputs, context: Context) -> Any:
    """The main job is for flexure, and does not wait for the others to be imported."""
    if settings.check == "flexure":
        return FlexureFactor(settings, context)
    from jaxcal.workflow.collapse_factor import CollapseFactor
    from jaxcal.workflow.station_factor import StationFactor

    return (CollapseFactor if settings.check == "collapse" else StationFactor)(settings, context)


def run(settings: Inputs, context: Context) -> Calibrated | CalibratedAtStations | CalibratedBridges:
    check = _factor_of(settings, context)
    records = context.each(check.stage, check.members, check.solve, check.batched)
    check.complete(records)

    rows: list[Any] = []
    marker = Marker(context)
    for member, record in zip(check.members, records, strict=True):
        for row in record["rows"]:
            label = f"{row['case']} at β = {row['target_beta']:g}"
            beta = row["beta_max"] or row["target_beta"]
            warn_about(row, label, beta, context)
            marks = check.marks(member, record, row, label, beta, marker)
            rows.append(row | marks)
    marker.warn()
    if settings.method == "form":
        context.warn(FORM_WARNING)

    deciding = [row for row in rows if row.get("phi_governs") is not False]
    targets, _ = settings.targets()
    recommended = [recommend(deciding, "phi", target, settings.phi_step, check.tightens, context) for target in targets]
    by_name = {member.case.name: record for member, record in zip(check.members, records, strict=True)}
    curves = {name: record["curve"] for name, record in by_name.items()}
    entries = [{"factor": check.factor, "phi": one.value, **vars(one)} for one in recommended]
    if settings.check == "collapse":
        others = check.under_other_assumptions(rows, recommended[0].governing_case)
        basis = Basis.of([girder for bridge in check.members for girder in bridge.girders], context)
        summary = _of_flexure(entries, rows, by_name, basis) | {"curves": curves, "other_assumptions": others}
        return CalibratedBridges(rows, summary, recommended, basis)
    if settings.check != "flexure":
        variables = context.resolved["cases"][0]["variables"]
        return CalibratedAtStations(
            rows, {"recommended": entries, "curves": curves}, check.factor, recommended, variables
        )

    entries = [_entry(one, deciding, by_name, context) for one in recommended]
    shown = next((g for g in check.members if g.case.name == recommended[0].governing_case), check.members[0])

    def illustration() -> Illustration | None:
        record = by_name[shown.case.name]
        tendons = record["rows"][0]["tendons_built"] or record["rows"][0]["tendons"]
        return Illustration.of(shown, tendons, record["importance"], check.engine) if tendons else None

    understood = AsUnderstood.of(check.members, shown, context)
    basis = Basis.of(check.members, context)
    summary = _of_flexure(entries, rows, by_name, basis) | {"curves": curves}
    return Calibrated(rows, summary, recommended, basis, understood, illustration)


def _of_flexure(recommended: list[Entry], rows: list[Any], records: dict[str, Entry], basis: Basis) -> Entry:
    """The summary of a φ that rests on the professional factor in flexure."""
    return {
        "recommended": [entry | {"predictive": lowest_predictive(rows, entry["target_beta"])} for entry in recommended],
        "basis": vars(basis),
        "predictive_curves": {name: own for name, record in records.items() if (own := record["predictive_curves"])},
    }


def _entry(one: Recommendation, rows: list[CalibrationRow], records: dict[str, Entry], context: Context) -> Entry:
    """A recommendation for flexure, as the summary has it."""
    sound = {row["case"]: row for row in rows if row["target_beta"] == one.target_beta and row["status"] == "ok"}
    if too_small := [name for name in sound if one.value and records[name]["lowest_phi"] > one.value]:
        context.warn(
            f"At the recommended φ = {one.value:g}, no number of tendons gives {listed(too_small)} the strength "
            "required. With that φ, such a bridge needs a deeper girder or a closer spacing."
        )
    with_lognormal_eta = None
    if any(row["phi_lognormal_eta"] for row in sound.values()):
        with_lognormal_eta = min(row["phi_lognormal_eta"] or row["phi"] or 0 for row in sound.values())
    return {
        "target_beta": one.target_beta,
        "phi": one.value,
        "lowest_phi": one.strictest,
        "lowest_phi_se": one.strictest_se,
        "lowest_phi_lognormal_eta": with_lognormal_eta,
        "governing_case": one.governing_case,
        "screens": sound[one.governing_case]["screens"] if one.governing_case else [],
        "unreachable": one.unreachable,
        "not_converged": one.not_converged,
        "failed_verification": one.failed_verification,
        "minimum_governs": one.minimum_governs,
    }
