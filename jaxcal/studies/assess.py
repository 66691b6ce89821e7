"""β of girders whose tendons are given."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Literal

from jaxcal.calibration.analysis import Analysis, first_order, sampled
from jaxcal.calibration.member import Member
from jaxcal.calibration.nominal import nominal_each
from jaxcal.inputs.cases import read_cases
from jaxcal.inputs.girders import Built, GirderSettings, build_girders
from jaxcal.inputs.settings import Precision, SampleCount
from jaxcal.probability.normal import pf_from_beta
from jaxcal.reliability.engine import Engine
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table, listed
from jaxcal.studies import unused
from jaxcal.studies.context import Context, Unused
from jaxcal.studies.marks import Marker, caution, state_keys
from jaxcal.studies.released import unchanged_records
from jaxcal.studies.reports import girders as report
from jaxcal.studies.verification import VERIFIED_KEYS, Claim, verify, with_lognormal_eta

_STAGE = "Assessing"


class Inputs(GirderSettings):
    method: Literal["direct", "form"]
    beta_precision: Precision
    verify: bool
    counting_samples: SampleCount


def run(settings: Inputs, context: Context) -> Findings:
    cases = read_cases(settings.cases, settings.bridge, settings, context.warn)
    built = build_girders(cases, settings, context.warn, counted=True)
    context.warn_unused(_unused(built, settings, context))
    engine = context.begin(settings.sample_cost, cases=[b.resolved() for b in built])
    context.adopt(_STAGE, _released(built, settings, context))
    records = context.each(_STAGE, built, lambda batch: _assess(batch, settings, engine, context))
    exterior = [k for k, b in enumerate(built) if with_lognormal_eta(b)]
    others = context.each("With a lognormal η", [built[k] for k in exterior], lambda b: _lognormal(b, settings, engine))

    rows, marker, other_of = (
        [record["row"] for record in records],
        Marker(context),
        dict(zip(exterior, others, strict=True)),
    )
    for k, (b, row) in enumerate(zip(built, rows, strict=True)):
        row |= dict(zip(("beta_lognormal_eta", "beta_lognormal_eta_se"), other_of.get(k, (None, None)), strict=True))
        report.warn_about(row, row["case"], row["beta"], context)
        mn = row["mu_over_mn"] and b.girder.mu / row["mu_over_mn"]
        marker.girder(row, row["case"], b, settings, row["tendons"], mn, row["pf"])
    marker.warn()
    if settings.method == "form":
        context.warn(report.FORM_WARNING)
    sound = [row for row in rows if row["status"] == "ok"]
    answered = [row for row in sound if row["beta"] is not None]
    # A row that is `ok` without a β is all but certain to fail.
    worst = min(sound, key=lambda row: -math.inf if row["beta"] is None else row["beta"], default=None)
    shown = rows.index(worst) if worst else 0

    def plots() -> list[Plot]:
        if not worst:
            return []
        lowest = sorted(answered, key=lambda row: row["beta"])[:25]
        bars = Series("bars", [row["beta"] for row in lowest], [row["case"] for row in lowest])
        pictures = report.design_plots(built[shown], worst["tendons"], records[shown]["importance"], engine, context)
        return [Plot("beta", "The least reliable cases", "β", "", [bars])] * bool(lowest) + pictures

    columns = [
        Column("case", "Case"),
        Column("status", "Status"),
        Column("tendons", "Tendons", "g"),
        Column("beta", "β", ".3f", "beta_se"),
        Column("beta_lognormal_eta", "β, lognormal η", ".3f", "beta_lognormal_eta_se"),
        Column("pf", "Pf", ".2e"),
        Column("mu", context.titled("Mu", "moment"), ".1f"),
        Column("mn", context.titled("Mn", "moment"), ".1f"),
        Column("mu_over_mn", "Mu/Mn", ".3f", page_only=True),
        *report.state_columns(rows),
        *report.COUNTED_COLUMNS,
        report.SCREENS_COLUMN,
    ]
    note = f"{report.SAMPLING_NOTE}\n{report.exterior_note(built)}".strip()
    return Findings(
        _headline(rows, worst),
        rows,
        {"lowest_beta": worst and worst["beta"], "governing_case": worst and worst["case"]},
        [Table("Reliability", columns, rows, note), *report.input_tables(built, built[shown], context)],
        plots,
        report.assumptions(settings),
    )


def _headline(rows: list[Row], worst: Row | None) -> str:
    if worst is None:
        sentences = ["No case has a β to rely on."]
    elif worst["beta"] is None:
        sentences = [f"{worst['case']} governs: it is all but certain to fail."]
    else:
        other = worst["beta_lognormal_eta"]
        beside = "" if other is None else f" ({other:.2f} with a lognormal η)"
        sentences = [f"The lowest β is {worst['beta']:.2f}, for {worst['case']}{beside}."]
    if worst and worst["screens"]:
        sentences.append(f"{caution(worst['case'], worst['screens'])}.")
    if missing := [row["case"] for row in rows if row["status"] != "ok"]:
        sentences.append(f"There is none for {listed(missing)}, which may be lower; see the warnings.")
    return " ".join(sentences)


def _unused(built: Sequence[Built], settings: Inputs, context: Context) -> Iterator[Unused]:
    cases, staged = [b.case for b in built], settings.verify or settings.resistance == "fiber"
    yield from unused.of_cases(cases, unused.Use(staged=staged, counted=True), settings, context)
    yield from unused.of_girders(cases, [b.girder.variables for b in built], settings, settings.verify)
    if not settings.verify:
        yield "counting_samples", "only verify=true counts samples"
    if settings.method == "form":
        yield "beta_precision" + f" seed {unused.SAMPLING}" * (not settings.verify), "FORM draws no samples"


def _released(built: Sequence[Built], settings: Inputs, context: Context) -> dict[int, Any]:
    records = unchanged_records(_STAGE, built, settings, context)
    for place, record in records.items():
        [capacity] = nominal_each([built[place].girder], [record["row"]["tendons"]], context.compute)
        record["row"] |= state_keys(built[place].case, capacity)
    return records


def _analyse(girders: Sequence[Member], batch: Sequence[Built], settings: Inputs, engine: Engine) -> list[Analysis]:
    counts = [[b.case.tendon_count or 0.0] for b in batch]
    if settings.method == "form":
        return [one for [one] in first_order(girders, counts, engine)]
    return [one for [one] in sampled(girders, counts, engine, "assess", beta_precision=settings.beta_precision)]


def _lognormal(batch: Sequence[Built], settings: Inputs, engine: Engine) -> list[Any]:
    analyses = _analyse([with_lognormal_eta(b) or b.girder for b in batch], batch, settings, engine)
    return [(a.beta, a.beta_se) if a.beta > -4 else (None, None) for a in analyses]


def _assess(batch: Sequence[Built], settings: Inputs, engine: Engine, context: Context) -> list[dict[str, Any]]:
    girders = [b.girder for b in batch]
    analyses = _analyse(girders, batch, settings, engine)
    records: list[dict[str, Any]] = []
    for k, capacity in enumerate(nominal_each(girders, [a.design for a in analyses], engine.compute)):
        analysis, mn, note, status = analyses[k], float(capacity.moment), None, "not_converged"
        if math.isnan(mn):
            note = "the section has no equilibrium: it is over-reinforced, or cannot carry its dead load"
        elif math.isnan(analysis.beta):
            note = "FORM did not converge"
        elif analysis.beta == -math.inf or (analysis.beta < -4 and analysis.estimate):
            note, status = "failure is all but certain, so β has no meaningful value", "ok"
        elif not (analysis.beta_se or 0) <= settings.beta_precision:
            note = f"sampling gave β = {analysis.beta:.3f} ± {analysis.beta_se:.2g}, short of `beta_precision`"
        else:
            status = "ok"
        beta = None if note else analysis.beta
        row = {
            "case": batch[k].case.name,
            "status": status,
            "tendons": analysis.design,
            "beta": beta,
            "beta_se": None if note else analysis.beta_se,
            "pf": pf_from_beta(analysis.beta) if status == "ok" else None,
            "pf_se": analysis.estimate.pf_se if status == "ok" and analysis.estimate else None,
            "mu": context.convert(girders[k].mu, "moment"),
            "mn": context.convert(mn, "moment"),
            "mu_over_mn": girders[k].mu / mn,
            **state_keys(batch[k].case, capacity),
            **report.sampling_record(analysis.estimate),
            "note": note,
            **dict.fromkeys(VERIFIED_KEYS if settings.verify else ()),
        }
        records.append({"row": row, "importance": report.importances(girders[k], analysis.alpha)})
    claimed = [
        (b, r["row"]) for b, r in zip(batch, records, strict=True) if settings.verify and r["row"]["beta"] is not None
    ]
    claims = [Claim(b, row["tendons"], row["beta"], row["beta_se"] or 0.0) for b, row in claimed]
    for (_, row), verdict in zip(claimed, verify(claims, settings.counting_samples, settings, engine), strict=True):
        row |= verdict
    return records
