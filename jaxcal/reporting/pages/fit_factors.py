"""The report on a fit of factors to bridges."""

import dataclasses
from collections.abc import Mapping

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import CaseSheet, Column, Findings, Overview, Row, Table
from jaxcal.reporting.pages import factors, formats, girders, inventory, predictive, sheets
from jaxcal.rows.formats import FitRow
from jaxcal.rows.names import in_a_list
from jaxcal.studies.fit_factors import FittedBridges, GirderInputs, LumpedInputs

_ALL_NORMAL = "All variables are normal."


def _kinds(outcome: FittedBridges) -> list[Table]:
    columns = [Column("kind", "Kind of bridge"), Column("cases", "Cases", "d"), Column("weight", "Weight", ".4g")]
    columns += [Column("phi", "Fitted φ", ".4f", "phi_se"), Column("phi_rounded", "Rounded φ", "g")]
    columns += [Column(f"{key}_rounded", f"{key.capitalize()} β", ".2f") for key in ("mean", "lowest", "highest")]
    note = "Each β is with the rounded factors. Give group_by=kind to fit a φ for each kind."
    kinds = outcome.summary["kinds"]
    return [Table("Each kind of bridge", columns, kinds, note)] if len(kinds) > 1 else []


def _with_few_tests(fits: Mapping[str, Row]) -> list[str]:
    sentences = []
    for family, fit in fits.items():
        chosen = in_a_list([formats.chosen(entry["factor"], f"{entry['fitted']:.2f}") for entry in fit["factors"]])
        caution = "; see the warnings" * fit["has_warnings"]
        answer = f"the fit gives {chosen or 'no factors'} if that factor is {family}{caution}"
        sentences.append(f"Allowing for the number of tests, {answer}.")
    return sentences


def _predictive_tables(fits: Mapping[str, Row]) -> list[Table]:
    rows = [{"distribution": family, **entry} for family, fit in fits.items() for entry in fit["factors"]]
    columns = [Column("distribution", "Professional factor"), Column("factor", "Factor")]
    columns.append(Column("fitted", "Fitted", ".3f", "fitted_se"))
    return [Table("The factors that allow for the number of tests", columns, rows, page_only=True)] if rows else []


def _overview(outcome: FittedBridges, display: Display) -> Overview:
    cases = []
    for row in outcome.rows:
        betas, floor = formats.fit_betas(row), outcome.fit.floor
        last = betas[-1]
        is_below_the_floor = dataclasses.replace(last, target=floor).is_short
        verdict = "Below the target." if last.is_short else "At or above the target."
        if last.value is None or is_below_the_floor:
            verdict = "Below the floor on β." if is_below_the_floor else "No β with rounded factors."
        girder = display.girder(row["case"], outcome.tendons.get(row["case"]))
        cases.append(CaseSheet(row["case"], verdict, last.value is None or is_below_the_floor, row, betas, girder))
    columns = display.columns(FitRow, "weight beta_before beta_rounded screens")
    return Overview(
        columns, cases, "A fit leaves about half of the cases below the target, so that is not marked as failing."
    )


def findings(outcome: FittedBridges, settings: LumpedInputs | GirderInputs, display: Display) -> Findings:
    rows = outcome.rows
    sentences = [*formats.fit_sentences(outcome.fit), *girders.governing_sentences(rows)]
    if outcome.basis:
        sentences += [*predictive.basis_sentences(outcome.basis), *_with_few_tests(outcome.summary["predictive"])]
    if marked := [row for row in rows if row["screens"] and row["weight"]]:
        reasons = factors.reasons(sheets.screens_of(marked))
        sentences.append(f"Take care with {len(marked):,} of the {len(rows):,} cases: {reasons}.")
    if outcome.thesis_eta:
        sentences.append(girders.EXTERIOR_NOTE)
    if isinstance(settings, LumpedInputs):
        model = [
            f"The resistance is the bias and COV of {settings.material.replace('_', ' ')} in {settings.effect}. "
            f"{_ALL_NORMAL}"
        ]
    else:
        model = girders.assumptions(settings)
    return Findings(
        sentences,
        [
            *formats.fit_tables(outcome.fit, rows, display),
            *_predictive_tables(outcome.summary.get("predictive", {})),
            *_kinds(outcome),
            *inventory.tables(outcome.summary),
        ],
        lambda: [formats.fit_plot(outcome.fit, [row["span"] for row in rows], display.titled("Span", "span"))],
        [*factors.rule_sentences(settings), formats.OBJECTIVE, *inventory.assumptions(settings, display), *model],
        lambda: _overview(outcome, display),
    )
