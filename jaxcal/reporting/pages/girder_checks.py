"""The report on the checks of given girders."""

import dataclasses
import math
from collections.abc import Sequence

from jaxcal.inputs.units import unit_name
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import MOST_NAMED, CaseSheet, Column, Findings, Overview, Row, Table, grouped
from jaxcal.reporting.pages import conditions, sheets, whole_girders
from jaxcal.rows.names import check_name, in_a_list, stretch_in_words
from jaxcal.rows.whole_girders import GirderCheckRow
from jaxcal.studies.girder_checks import CheckedGirders, Inputs
from jaxcal.support.text import listed

_SYSTEM = [
    Column("case", "Case"),
    Column("beta", "β", ".3f", "beta_se"),
    Column("reference_period", "Period"),
    Column("beta_counted", "β by counting", ".2f", "beta_counted_se"),
    Column("note", "Note"),
]
_SUMMARY = [
    Column("check", "Governing check"),
    Column("ratio", "Demand over φ × capacity", ".2f"),
    Column("beta", "β of flexure or shear", ".2f", "beta_se"),
    sheets.CAUTIONS,
]


def _failures(stretches: Sequence[Row], display: Display) -> str:
    """Each check that fails, with every stretch where it does."""
    unit, each = unit_name("span", display.units), []
    for check, own in grouped(stretches, "check").items():
        places = "" if check == "debonding" else in_a_list([stretch_in_words(stretch, unit) for stretch in own])
        each.append(f"in {check_name(check)} {places}".strip())
    return "; ".join(each)


def _sentences(outcome: CheckedGirders, display: Display) -> list[str]:
    every, rows = outcome.summary["stretches"], outcome.governing
    failing = [name for name, stretches in every.items() if stretches]
    passing = {name: own for name, own in outcome.summary["conditions"].items() if not every[name]}
    each = [f"{name} fails {_failures(every[name], display)}." for name in failing]
    if not failing:
        subject = next(iter(every)) if len(every) == 1 else "Every girder"
        sentences = [f"{subject} passes every check{conditions.after_all(passing, rows, display)}."]
    elif len(every) == 1:
        sentences = each
    elif len(failing) == 1:
        sentences = [f"Of the {len(every):,} girders, only {each[0]}"]
    else:
        sentences = [f"{len(failing):,} of the {len(every):,} girders fail the code's checks.", *each[:MOST_NAMED]]
        if others := failing[MOST_NAMED:]:
            sentences.append(f"The others that fail are {listed(others)}.")
    if failing or not conditions.are_alike(passing):
        sentences += conditions.sentences(passing, rows, display, "The pass")
    sentences += conditions.advice(passing)
    return sentences + whole_girders.lowest_beta_sentences(outcome.summary["system"], rows)


def _stretches_table(outcome: CheckedGirders, display: Display) -> Table:
    rows = [{"case": name, **one} for name, stretches in outcome.summary["stretches"].items() for one in stretches]
    columns = [
        *display.columns(GirderCheckRow, "case check"),
        Column("place", "Where"),
        Column("start", display.titled("From", "span"), ".1f"),
        Column("end", display.titled("To", "span"), ".1f"),
        display.column(GirderCheckRow, "ratio"),
    ]
    note = "Each runs from the first station that fails to the last, measured from the first bearing."
    return Table("Every stretch that fails", columns, rows, note, page_only=len(outcome.summary["stretches"]) == 1)


def _concern(row: GirderCheckRow) -> tuple[bool, bool, float]:
    """A rule of detailing is often met exactly, so it governs only if it fails."""
    return not row["passes"], row["reference_period"] is not None, math.inf if row["ratio"] is None else row["ratio"]


def _overview(outcome: CheckedGirders, settings: Inputs, display: Display) -> Overview:
    cases = []
    for name, rows in grouped(outcome.governing, "case").items():
        failing = outcome.summary["failing"][name]
        system = outcome.summary["system"][name]
        worst = max(rows, key=_concern)
        verdict = f"Passes every check{conditions.provided_that(outcome.summary['conditions'][name], rows, display)}."
        if failing:
            verdict = f"Fails {_failures(outcome.summary['stretches'][name], display)}."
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
        _sentences(outcome, display),
        [
            *tables,
            _stretches_table(outcome, display),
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
