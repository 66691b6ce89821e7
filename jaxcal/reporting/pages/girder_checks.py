"""The report on the checks of given girders."""

import dataclasses
import math
from collections.abc import Sequence

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import MOST_NAMED, CaseSheet, Column, Findings, Overview, Table, grouped
from jaxcal.reporting.pages import sheets, whole_girders
from jaxcal.rows.names import check_name, in_a_list
from jaxcal.rows.whole_girders import GirderCheckRow
from jaxcal.studies.girder_checks import CheckedGirders, Inputs

_SYSTEM = [
    Column("case", "Case"),
    Column("beta", "β", ".3f", "beta_se"),
    Column("reference_period", "Period"),
    Column("beta_counted", "β by counting", ".2f", "beta_counted_se"),
    Column("note", "Note"),
]
_SUMMARY = [
    Column("check", "Governing check"),
    Column("ratio", "Demand over capacity", ".2f"),
    Column("beta", "β of flexure or shear", ".2f", "beta_se"),
    sheets.CAUTIONS,
]


def _checks(checks: Sequence[str]) -> str:
    return in_a_list([check_name(check) for check in checks])


def _sentences(outcome: CheckedGirders) -> list[str]:
    every = outcome.summary["failing"]
    failing = {name: checks for name, checks in every.items() if checks}
    each = [f"{name} fails in {_checks(checks)}." for name, checks in failing.items()]
    if not failing:
        sentences = [f"{next(iter(every)) if len(every) == 1 else 'Every girder'} passes every check."]
    elif len(every) == 1:
        sentences = each
    elif len(failing) == 1:
        sentences = [f"Of the {len(every):,} girders, only {each[0]}"]
    else:
        sentences = [f"{len(failing):,} of the {len(every):,} girders fail the code's checks.", *each[:MOST_NAMED]]
    return sentences + whole_girders.lowest_beta_sentences(outcome.summary["system"], outcome.governing)


def _concern(row: GirderCheckRow) -> tuple[bool, bool, float]:
    """A rule of detailing is often met exactly, so it governs only if it fails."""
    return not row["passes"], row["reference_period"] is not None, math.inf if row["ratio"] is None else row["ratio"]


def _overview(outcome: CheckedGirders, settings: Inputs, display: Display) -> Overview:
    cases = []
    for name, rows in grouped(outcome.governing, "case").items():
        failing = outcome.summary["failing"][name]
        system = outcome.summary["system"][name]
        worst = max(rows, key=_concern)
        verdict = f"Fails in {_checks(failing)}." if failing else "Passes every check."
        facts = {**system, "check": worst["check"], "ratio": worst["ratio"], "screens": sheets.screens_of(rows)}
        betas = whole_girders.betas_of(rows, system, settings)
        girder = whole_girders.drawn(display.case(name), settings)
        cases.append(CaseSheet(name, verdict, bool(failing), facts, betas, girder))
    return whole_girders.overview(_SUMMARY, cases, outcome.worksheet.name)


def findings(outcome: CheckedGirders, settings: Inputs, display: Display) -> Findings:
    sheet, systems = outcome.worksheet, [{"case": name, **entry} for name, entry in outcome.summary["system"].items()]
    overview, is_alone = _overview(outcome, settings, display), len(systems) == 1
    tables = [] if is_alone else [dataclasses.replace(overview.table(), note="", terminal_only=True)]
    if settings.stations:
        tables.append(whole_girders.checks_table("At the stations asked for", outcome.rows, display))
    elif not is_alone:
        failing = [row for row in outcome.governing if not row["passes"]]
        tables.append(whole_girders.checks_table("The checks that fail", failing, display, terminal_only=True))
    in_terminal = is_alone and not settings.stations
    return Findings(
        _sentences(outcome),
        [
            *tables,
            whole_girders.checks_table(
                "Each check where it governs", outcome.governing, display, page_only=not in_terminal
            ),
            Table("Flexure and shear together, at all stations", _SYSTEM, systems, page_only=True, for_sheets=True),
            whole_girders.losses_table(outcome.summary["losses"], display),
            *whole_girders.worksheet_tables(sheet, sheet.name, display),
        ],
        lambda: [
            *whole_girders.worksheet_plots(sheet, sheet.name, display),
            *whole_girders.beta_plot(outcome.governing, sheet.name),
        ],
        whole_girders.assumptions(settings),
        lambda: overview,
    )
