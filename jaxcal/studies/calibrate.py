"""The main job: φ for each case and target, its buildable design, and a recommendation."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from typing import Any, Literal

from jaxcal.calibration.analysis import first_order, sampled
from jaxcal.calibration.nominal import DesignTable, design_tables, nominal_at, nominal_each
from jaxcal.calibration.solve import Calibration, Factor, solve_factors
from jaxcal.calibration.stepped import step_factors
from jaxcal.inputs.cases import read_cases
from jaxcal.inputs.config import shipped
from jaxcal.inputs.girders import Built, GirderSettings, build_girders
from jaxcal.inputs.settings import PhiStep, Precision, SampleCount
from jaxcal.inputs.targets import Targets
from jaxcal.probability.normal import pf_from_beta
from jaxcal.reliability.engine import Engine
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Table, listed, two_places
from jaxcal.studies import unused
from jaxcal.studies.context import Context, Unused
from jaxcal.studies.marks import Marker, caution, state_keys
from jaxcal.studies.released import unchanged_records
from jaxcal.studies.reports import girders as report
from jaxcal.studies.reports.pictures import curve_plot
from jaxcal.studies.verification import VERIFIED_KEYS, Claim, verify, with_lognormal_eta

_THESIS_NOTE = "The thesis's φ is higher, and nothing is tuned to it: see docs/validation.md."
_BUILT_KEYS = ("tendons_built", "mn_built", "beta_built", "beta_built_se")
_STAGE = "Solving for φ"
_BETA_PER_PHI = 4  # β changes about four times as fast as φ


class Inputs(GirderSettings, Targets):
    method: Literal["direct", "stepped", "form"]
    precision: Precision
    phi_step: PhiStep
    verify: bool
    counting_samples: SampleCount


def run(settings: Inputs, context: Context) -> Findings:
    targets, rule = settings.targets()
    built = build_girders(read_cases(settings.cases, settings.bridge, settings, context.warn), settings, context.warn)
    context.warn_unused(_unused(built, settings, context))
    engine = context.begin(settings.sample_cost, cases=[b.resolved() for b in built])
    context.adopt(_STAGE, _released(built, settings, context))
    records = context.each(_STAGE, built, lambda batch: _calibrate(batch, targets, settings, engine, context))
    exterior = [k for k, b in enumerate(built) if with_lognormal_eta(b)]
    others = context.each(
        "With a lognormal η", [built[k] for k in exterior], lambda batch: _lognormal(batch, targets, settings, engine)
    )

    rows, marker, other_of = [], Marker(context), dict(zip(exterior, others, strict=True))
    for k, (b, record) in enumerate(zip(built, records, strict=True)):
        for row, other in zip(record["rows"], other_of.get(k, [(None, None)] * len(targets)), strict=True):
            row |= dict(zip(("phi_lognormal_eta", "phi_lognormal_eta_se"), other, strict=True))
            label, beta = f"{row['case']} at β = {row['target_beta']:g}", row["beta_max"] or row["target_beta"]
            report.warn_about(row, label, beta, context)
            mn = b.girder.mu / (row["phi"] or record["lowest_phi"] or math.inf)
            marker.girder(row, label, b, settings, row["tendons_built"] or row["tendons"], mn, pf_from_beta(beta))
            rows.append(row)
    marker.warn()
    if settings.method == "form":
        context.warn(report.FORM_WARNING)
    recommended = [_recommend(target, records, settings.phi_step, context) for target in targets]
    names = [b.case.name for b in built]
    shown = names.index(recommended[0]["governing_case"] or names[0])

    def plots() -> list[Plot]:
        row, shares = records[shown]["rows"][0], records[shown]["importance"]
        tendons = row["tendons_built"] or row["tendons"]
        pictures = report.design_plots(built[shown], tendons, shares, engine, context) if tendons else []
        return [curve_plot(names, records, targets), *pictures]

    return Findings(
        " ".join([*map(_sentence, recommended), *_cautions(recommended)]),
        rows,
        {"recommended": recommended, "curves": dict(zip(names, (r["curve"] for r in records), strict=True))},
        [
            *_tables(rows, recommended, report.exterior_note(built), context),
            *report.input_tables(built, built[shown], context),
        ],
        plots,
        [*rule, *report.assumptions(settings), "The design at φ is the least number of tendons with φ·Mn = Mu."],
    )


def _unused(built: Sequence[Built], settings: Inputs, context: Context) -> Iterator[Unused]:
    cases = [b.case for b in built]
    yield from unused.of_cases(
        cases, unused.Use(staged=settings.verify or settings.resistance == "fiber"), settings, context
    )
    yield from unused.of_girders(cases, [b.girder.variables for b in built], settings, settings.verify)
    if not settings.verify and settings.method != "stepped":
        yield "counting_samples", "only verify=true and method=stepped count samples"
    if settings.method == "form":
        yield "precision" + f" seed {unused.SAMPLING}" * (not settings.verify), "FORM draws no samples"


def _released(built: Sequence[Built], settings: Inputs, context: Context) -> dict[int, Any]:
    records = unchanged_records(_STAGE, built, settings, context)
    for place, record in records.items():
        for row in record["rows"]:
            found = nominal_each([built[place].girder], [row["tendons"]], context.compute) if row["tendons"] else [None]
            row |= state_keys(built[place].case, found[0])
    return records


def _solve(tables: list[DesignTable], targets: list[float], settings: Inputs, engine: Engine) -> list[Calibration]:
    if settings.method == "stepped":
        return step_factors(tables, targets, engine, settings.phi_step, settings.counting_samples)
    return solve_factors(tables, targets, engine, settings.precision if settings.method == "direct" else None)


def _lognormal(batch: Sequence[Built], targets: list[float], settings: Inputs, engine: Engine) -> list[Any]:
    tables = design_tables([b.girder for b in batch], engine.compute)
    tables = [
        dataclasses.replace(t, member=with_lognormal_eta(b) or t.member) for t, b in zip(tables, batch, strict=True)
    ]
    return [
        [(f.phi, f.phi_se) for f in calibration.factors] for calibration in _solve(tables, targets, settings, engine)
    ]


def _calibrate(
    batch: Sequence[Built], targets: list[float], settings: Inputs, engine: Engine, context: Context
) -> list[dict[str, Any]]:
    tables = design_tables([built.girder for built in batch], engine.compute)
    calibrations = _solve(tables, targets, settings, engine)
    buildable = _buildable(tables, calibrations, settings, engine, context)
    claims = [
        Claim(built, factor.design, factor.target, _BETA_PER_PHI * (factor.phi_se or 0))
        for built, calibration in zip(batch, calibrations, strict=True)
        for factor in calibration.factors
        if factor.design
    ]
    verdicts = iter(verify(claims, settings.counting_samples, settings, engine) if settings.verify else [])

    records = []
    for built, table, calibration, designs in zip(batch, tables, calibrations, buildable, strict=True):
        rows = []
        for factor in calibration.factors:
            row = _row(built, factor, designs.get(factor.target), settings, context)
            if settings.verify:
                row |= next(verdicts) if factor.design else dict.fromkeys(VERIFIED_KEYS)
            rows.append(row)
        records.append(
            {
                "rows": rows,
                "curve": [{"phi": phi, "beta": beta} for phi, beta in calibration.curve],
                "lowest_phi": table.lowest_phi if len(table.designs) else None,
                "importance": report.importances(built.girder, calibration.factors[0].alpha),
            }
        )
    return records


def _buildable(
    tables: list[DesignTable], calibrations: list[Calibration], settings: Inputs, engine: Engine, context: Context
) -> list[dict[float, Row]]:
    """By case and target: the next even number of tendons, if it fits the grid and is at least as strong."""
    members = [table.member for table in tables]
    counts = [[2.0 * math.ceil((f.design or 1) / 2) for f in calibration.factors] for calibration in calibrations]
    fitting = [
        [
            (factor.target, count, mn)
            for factor, count, mn in zip(calibration.factors, some, capacity.moment, strict=True)
            if factor.mn and count <= member.highest_design and mn >= factor.mn
        ]
        for member, calibration, some, capacity in zip(
            members, calibrations, counts, nominal_at(members, counts, engine.compute), strict=True
        )
    ]
    designs = [[count for _, count, _ in some] for some in fitting]
    if settings.method == "form":
        analyses = first_order(members, designs, engine)
    else:
        analyses = sampled(members, designs, engine, "built", beta_precision=_BETA_PER_PHI * settings.precision)
    return [
        {
            target: dict(zip(_BUILT_KEYS, (int(count), context.convert(mn, "moment"), a.beta, a.beta_se), strict=True))
            for (target, count, mn), a in zip(some, found, strict=True)
        }
        for some, found in zip(fitting, analyses, strict=True)
    ]


def _published(settings: Inputs, name: str, target: float) -> float | None:
    """Only for the thesis's own girders, not for a user's of the same name."""
    printed = shipped("catalogue/published")["thesis"].get(settings.experiment_name)
    if not printed:
        return None
    own = settings.cases == shipped(f"experiment/{settings.experiment_name}")["cases"]
    is_cfrp = "steel" not in str(settings.bridge["tendon"]).casefold()
    return printed.get(name, {}).get(target) if own and is_cfrp else None


def _row(built: Built, factor: Factor, buildable: Row | None, settings: Inputs, context: Context) -> Row:
    unbuildable = "no even number of tendons that fits the grid is as strong as the solved design"
    return {
        "case": built.case.name,
        "target_beta": factor.target,
        "status": "not_converged" if factor.status == "minimum_governs" else factor.status,
        "phi": factor.phi,
        "phi_se": factor.phi_se,
        "phi_published": _published(settings, built.case.name, factor.target),
        "tendons": factor.design,
        **state_keys(built.case, factor.capacity),
        "mu": context.convert(built.girder.mu, "moment"),
        "mn": context.convert(factor.mn, "moment"),
        "beta_max": factor.beta_max,
        "beta_max_se": factor.beta_max_se,
        **(buildable or dict.fromkeys(_BUILT_KEYS)),
        **report.sampling_record(factor.estimate),
        "note": factor.note or (unbuildable if factor.phi and not buildable else None),
    }


def _recommend(target: float, records: list[dict[str, Any]], step: float, context: Context) -> Row:
    pairs = [(row, record) for record in records for row in record["rows"] if row["target_beta"] == target]
    lowest = min((row for row, _ in pairs if row["status"] == "ok"), key=lambda row: row["phi"], default=None)
    phi = round(math.floor(lowest["phi"] / step + 1e-9) * step, 9) if lowest else None
    too_small = [row["case"] for row, record in pairs if phi and row["phi"] and record["lowest_phi"] > phi]
    if too_small:
        context.warn(f"At φ = {phi:g}, no number of tendons gives {listed(too_small)} the strength required.")
    if lowest and phi and lowest["phi"] - phi < 2 * (lowest["phi_se"] or 0):
        context.warn(
            f"For β = {target:g} the lowest φ lies within two standard errors of {phi:g}; tighten `precision`."
        )
    return {
        "target_beta": target,
        "phi": phi,
        "lowest_phi": lowest and lowest["phi"],
        "lowest_phi_se": lowest and lowest["phi_se"],
        "governing_case": lowest and lowest["case"],
        "screens": lowest["screens"] if lowest else [],
        "lowest_phi_lognormal_eta": _lowest_with_lognormal_eta([row for row, _ in pairs]) if lowest else None,
        **{s: [row["case"] for row, _ in pairs if row["status"] == s] for s in ("unreachable", "not_converged")},
        "failed_verification": [row["case"] for row, _ in pairs if row.get("verified") is False],
    }


def _lowest_with_lognormal_eta(rows: list[Row]) -> float | None:
    phis = [row["phi_lognormal_eta"] or row["phi"] for row in rows if row["status"] == "ok"]
    return min(phis) if any(row["phi_lognormal_eta"] for row in rows) else None


def _sentence(entry: Row) -> str:
    unsettled = [name for name in entry["not_converged"] if name not in entry["failed_verification"]]
    left_out = [
        f"{listed(names)} {verb}"
        for names, verb in (
            (entry["unreachable"], "cannot reach it"),
            (unsettled, "did not converge"),
            (entry["failed_verification"], "FAILED verification, and is left out"),
        )
        if names
    ]
    answer = "there is no φ" if entry["phi"] is None else f"use φ = {two_places(entry['phi'])}"
    if (other := entry["lowest_phi_lognormal_eta"]) and other != entry["lowest_phi"]:
        answer += f" (the lowest is {entry['lowest_phi']:.2f}, or {other:.2f} with a lognormal η)"
    return f"For β = {entry['target_beta']:g}, {answer}{''.join(f'; {part}' for part in left_out)}."


def _cautions(recommended: list[Row]) -> list[str]:
    targets: dict[str, list[str]] = {}
    for entry in recommended:
        if entry["screens"]:
            targets.setdefault(caution(entry["governing_case"], entry["screens"]), []).append(
                f"{entry['target_beta']:g}"
            )
    return [f"{sentence} at β = {' and '.join(some)}." for sentence, some in targets.items()]


def _tables(rows: list[Row], recommended: list[Row], exterior_note: str, context: Context) -> list[Table]:
    troubled = any(row["status"] != "ok" for row in rows)
    columns = [
        Column("case", "Case"),
        Column("target_beta", "Target β", "g"),
        *([Column("status", "Status")] if troubled else []),
        Column("phi", "φ", ".4f", "phi_se"),
        Column("phi_lognormal_eta", "φ, lognormal η", ".4f", "phi_lognormal_eta_se"),
        Column("phi_published", "Thesis φ", ".4f"),
        Column("beta_max", "Highest β", ".3f", "beta_max_se"),
        Column("tendons", "Tendons", ".2f"),
        *report.state_columns(rows),
        Column("mu", context.titled("Mu", "moment"), ".1f", page_only=True),
        Column("mn", context.titled("Mn", "moment"), ".1f", page_only=True),
        Column("tendons_built", "Build", "d"),
        Column("beta_built", "β as built", ".3f", "beta_built_se"),
        *report.COUNTED_COLUMNS,
        report.SCREENS_COLUMN,
    ]
    lower = [row["phi"] < row["phi_published"] for row in rows if row["phi"] and row["phi_published"]]
    note = "\n".join(filter(None, [report.SAMPLING_NOTE, exterior_note, _THESIS_NOTE * bool(lower and all(lower))]))
    summary_columns = [
        Column("target_beta", "Target β", "g"),
        Column(
            "phi",
            "Recommended φ",
            ".2f" if all(round(r["phi"] or 0, 2) == (r["phi"] or 0) for r in recommended) else "g",
        ),
        Column("lowest_phi", "Lowest φ", ".4f", "lowest_phi_se"),
        Column("governing_case", "Governing case"),
        Column("unreachable", "Cannot reach it"),
        Column("not_converged", "Left out"),
    ]
    return [
        Table("Resistance factors", columns, rows, note),
        Table("Recommendation", summary_columns, recommended, "The lowest φ over the cases, rounded down."),
    ]
