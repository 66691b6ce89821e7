"""β in flexure at midspan, of girders whose tendons are given."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal

from jaxcal.bridges.midspan import GirderCase
from jaxcal.calibration.analysis import Analysis, first_order, importances, sampled
from jaxcal.calibration.check import Check
from jaxcal.calibration.designs import nominal_each
from jaxcal.calibration.rule import Nominal
from jaxcal.inputs.damage import DAMAGED_CASES
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.settings import BY_FORM, FOR_VERIFYING, Precision, SampleCount
from jaxcal.inputs.units import unit_name
from jaxcal.reliability.engine import Engine
from jaxcal.rows.girders import AssessmentRow
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import ANY_BETA, claim_of, estimate_keys, sampling_keys
from jaxcal.workflow.factors import FORM_WARNING, warn_about
from jaxcal.workflow.girders import begin, build_girders, read_girders, verify_at_midspan
from jaxcal.workflow.illustration import AsUnderstood, Illustration
from jaxcal.workflow.marks import Marker, state_keys
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.released import adopt_unchanged

_STAGE = "Assessing"


class Inputs(GirderSettings):
    method: Literal["direct", "form"]
    beta_precision: Annotated[Precision, BY_FORM]
    verify: bool
    counting_samples: Annotated[SampleCount, FOR_VERIFYING]

    @property
    def draws_samples(self) -> bool:
        return self.method != "form" or self.verify

    @property
    def may_use_fibres(self) -> bool:
        return self.resistance == "fiber" or self.verify


@dataclasses.dataclass(frozen=True)
class Assessed(Outcome[AssessmentRow]):
    worst: AssessmentRow | None
    understood: AsUnderstood
    illustration: Callable[[], Illustration | None]


def run(settings: Inputs, context: Context) -> Assessed:
    cases = read_girders(settings, context, counted=True, schema=DAMAGED_CASES)
    girders = build_girders(settings, context, counted=True, cases=cases)
    engine = begin(girders, settings, context)
    adopt_unchanged(_STAGE, girders, settings, context)
    records = context.each(_STAGE, girders, lambda batch: _assess(batch, settings, engine, context), batched=True)
    exterior = [girder for girder in girders if girder.with_lognormal_eta()]
    others = context.each(
        "With a lognormal η", exterior, lambda batch: _lognormal(batch, settings, engine), batched=True
    )
    lognormal = {girder.case.name: beta for girder, beta in zip(exterior, others, strict=True)}

    rows: list[AssessmentRow] = []
    marker = Marker(context)
    for girder, record in zip(girders, records, strict=True):
        saved, name = record["row"], girder.case.name
        warn_about(saved, name, saved["beta"], context)
        saved = saved | {"note": ". ".join(filter(None, [saved["note"], _of_damage(girder, context)])) or None}
        mn = saved["mu_over_mn"] and girder.mu / saved["mu_over_mn"]
        marks = marker.girder(saved, name, girder, settings, saved["tendons"], mn, saved["pf"])
        beta, error = lognormal.get(name, (None, None))
        rows.append(saved | {"beta_lognormal_eta": beta, "beta_lognormal_eta_se": error} | marks)
    marker.warn()
    if damaged := [girder.case.name for girder in girders if girder.damaged]:
        context.caveat(
            f"For {listed(damaged)}, only flexure at the damage and at the largest moment is assessed. Lost strands "
            "often matter more in service or at a bearing, which girder_checks and rating cover."
        )
    if settings.method == "form":
        context.warn(FORM_WARNING)

    worst = max((row for row in rows if row["status"] == "ok"), key=lambda row: row["pf"] or 0, default=None)
    shown = rows.index(worst) if worst else 0

    def illustration() -> Illustration | None:
        return (
            Illustration.of(girders[shown], worst["tendons"], records[shown]["importance"], engine) if worst else None
        )

    summary = {"lowest_beta": worst and worst["beta"], "governing_case": worst and worst["case"]}
    return Assessed(rows, summary, worst, AsUnderstood.of(girders, girders[shown], context), illustration)


def _of_damage(girder: GirderCase, context: Context) -> str | None:
    """Which section the row is for."""
    if girder.damaged is None:
        return None
    station = f"{context.convert(girder.damaged.station, 'span'):.1f} {unit_name('span', context.settings.units)}"
    if girder.damaged.governs:
        return f"this is the section at {station}, without its lost strands"
    return f"this is the sound section with the largest moment, as the damaged one at {station} has more to spare"


def _analyse(checks: Sequence[Check], batch: Sequence[GirderCase], settings: Inputs, engine: Engine) -> list[Analysis]:
    counts = [[girder.case.tendon_count or 0.0] for girder in batch]
    if settings.method == "form":
        return [one for [one] in first_order(checks, counts, engine)]
    return [one for [one] in sampled(checks, counts, engine, "assess", beta_precision=settings.beta_precision)]


def _lognormal(batch: Sequence[GirderCase], settings: Inputs, engine: Engine) -> list[Any]:
    analyses = _analyse([girder.with_lognormal_eta() or girder.check for girder in batch], batch, settings, engine)
    return [(one.beta, one.beta_se) if one.beta > ANY_BETA.certain else (None, None) for one in analyses]


def _assess(batch: Sequence[GirderCase], settings: Inputs, engine: Engine, context: Context) -> list[Entry]:
    checks = [girder.check for girder in batch]
    analyses = _analyse(checks, batch, settings, engine)
    states = nominal_each(checks, [analysis.design for analysis in analyses], engine.compute)
    rows = [_row(*parts, settings, context) for parts in zip(batch, analyses, states, strict=True)]
    if settings.verify:
        pairs = zip(rows, batch, strict=True)
        claims = [(row, girder, claim_of(row, girder.check, row["tendons"])) for row, girder in pairs]
        verify_at_midspan(claims, settings.counting_samples, settings, engine)
    return [{"row": row, "importance": importances(a.check, a.alpha)} for row, a in zip(rows, analyses, strict=True)]


def _row(girder: GirderCase, analysis: Analysis, state: Nominal, settings: Inputs, context: Context) -> Entry:
    """All but its marks, which are quick to make, and so are not saved."""
    has_equilibrium = not math.isnan(state.resistance)
    precision = settings.beta_precision if analysis.estimate else math.inf
    keys: Entry = {
        **estimate_keys(analysis.beta if has_equilibrium else math.nan, analysis.estimate, precision, ANY_BETA)
    }
    if not has_equilibrium:
        keys["note"] = "the section has no equilibrium: it is over-reinforced, or cannot carry its dead load"
    return {
        "case": girder.case.name,
        "status": keys["status"],
        "tendons": analysis.design,
        **{key: keys[key] for key in ("beta", "beta_se", "pf", "pf_se")},
        "mu": context.convert(girder.mu, "moment"),
        "mn": context.convert(state.resistance, "moment"),
        "mu_over_mn": state.factor,
        **state_keys(girder, state.details),
        **sampling_keys(analysis.estimate),
        "note": keys["note"],
    }
