"""The report on designed girders."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from jaxcal.inputs.units import unit_name
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import MOST_NAMED, CaseSheet, Column, Findings, Overview, Row, Table, grouped
from jaxcal.reporting.pages import conditions, sheets, whole_girders
from jaxcal.reporting.pages.factors import SAMPLING_NOTE
from jaxcal.rows.names import FAILURES, case_title, check_name, in_a_list, tendon_name
from jaxcal.rows.whole_girders import DesignRow
from jaxcal.studies.design import Designs, Inputs

_TENDONS = "harped_tendons harp_height debonded_tendons"
_BARS = "stirrup_area stirrup_zones deck_bars transfer_bars"
_SEARCH = (
    "Tendons come in pairs, and fill the grid from the bottom row up. The design has the fewest in all, counting those "
    "on top. Straight tendons are tried first, then harped, then debonded, and then both, within the assumed limits "
    "of the setting detailing."
)
_STRENGTHS = "flexure shear negative_flexure system longitudinal_reinforcement minimum_reinforcement"
_STRESSES = "transfer_compression transfer_tension service_compression service_tension tendon_stress"
# Each key that lists amount@place: the quantity of each of the two, and the words between them.
_LISTS = {
    "debond_length": ("number", "for", "span"),
    "stirrup_zones": ("size", "apart up to", "span"),
    "top_tendons": ("number", "at", "size"),
    "deck_bars": ("area", "at a depth of", "size"),
}
_SUMMARY = [
    Column("all_tendons", "Tendons", "g"),
    Column("governing_check", "Governing check"),
    Column("beta_system", "β of flexure or shear", ".2f", "beta_system_se"),
    sheets.CAUTIONS,
]


def _why_none(row: Mapping[str, Any]) -> str:
    return FAILURES.get(row["governing_check"], "some check would fail")


def _no_design(row: DesignRow) -> str:
    where = f"span {row['span_number']} of {row['case']}" if row["span_number"] else row["case"]
    return f"No design with {tendon_name(row['tendon'])} works for {where}: {_why_none(row)}."


def _count(row: Mapping[str, Any]) -> str:
    on_top = row["all_tendons"] - row["tendons"]
    return f"{row['all_tendons']:g} tendons" + (f" ({on_top:g} of them at the top)" if on_top else "")


def _conditions(outcome: Designs) -> dict[str, list[str]]:
    """Of the designs that pass, under their titles."""
    pairs = zip(outcome.rows, outcome.summary["conditions"].items(), strict=True)
    return {case_title(label): own for row, (label, own) in pairs if row["tendons"]}


def _sentences(outcome: Designs, checks: Sequence[Row], display: Display) -> list[str]:
    rows, relied_on = outcome.rows, _conditions(outcome)
    designed, unmet = [row for row in rows if row["tendons"]], [_no_design(row) for row in rows if not row["tendons"]]
    if not designed:
        return (
            unmet
            if len(rows) == 1
            else [f"None of the {len(rows):,} designs can pass every check.", *unmet[:MOST_NAMED]]
        )
    counts = [row["all_tendons"] or 0 for row in designed]
    tendons = f"{min(counts):g} to {max(counts):g}" if min(counts) < max(counts) else f"{counts[0]:g}"
    if len(rows) == 1:
        answer = f"{rows[0]['case']} passes every check with {_count(rows[0])} of {tendon_name(rows[0]['tendon'])}"
    elif unmet:
        answer = f"{len(designed):,} of the {len(rows):,} designs pass every check, with {tendons} tendons"
    else:
        every = "Both" if len(rows) == 2 else f"All {len(rows):,}"
        answer = f"{every} designs pass every check, with {tendons} tendons"
    sentences = [f"{answer}{conditions.after_all(relied_on, checks, display)}.", *unmet[:MOST_NAMED]]
    if not conditions.are_alike(relied_on):
        sentences += conditions.sentences(relied_on, checks, display, "The design")
    sentences += conditions.advice(relied_on)
    if governing := Counter(check_name(row["governing_check"]) for row in designed if row["governing_check"]):
        each = [f"{check} in {count}" if len(rows) > 1 else check for check, count in governing.most_common()]
        if len(rows) > 1:
            each[0] += " of them"
        sentences.append(f"The number of tendons is decided by {in_a_list(each)}.")
    return sentences


def _in_words(row: Mapping[str, Any], label: str, display: Display) -> Row:
    """The row under its case's full name, with `4@3` as `4 for 3 ft`."""

    def written(number: object, quantity: str) -> str:
        return f"{float(str(number)):.4g} {unit_name(quantity, display.units)}".strip()

    shown = {**row, "case": case_title(label)}
    for key, (amount, between, place) in _LISTS.items():
        if isinstance(row[key], str):
            pairs = (entry.split("@") for entry in row[key].split("; "))
            shown[key] = "; ".join(f"{written(a, amount)} {between} {written(p, place)}" for a, p in pairs)
        elif row[key] is not None:
            shown[key] = written(row[key], place)
    return shown


def _overview(
    outcome: Designs, rows: Sequence[Row], checks: Sequence[Row], settings: Inputs, display: Display
) -> Overview:
    cases, checks_of = [], grouped(checks, "case")
    for row, (label, case) in zip(rows, outcome.built.items(), strict=True):
        own = checks_of.get(row["case"], [])
        verdict = f"Passes every check{conditions.provided_that(outcome.summary['conditions'][label], own, display)}."
        if not row["tendons"]:
            verdict = f"No design works: {_why_none(row)}."
        if row["status"] == "not_converged":
            verdict += " Some β did not converge."
        betas = whole_girders.betas_of(own, outcome.summary["system"].get(label), settings)
        cases.append(
            CaseSheet(row["case"], verdict, row["status"] != "ok", row, betas, whole_girders.drawn(case, settings))
        )
    return whole_girders.overview(_SUMMARY, cases, case_title(outcome.worksheet.name))


def findings(outcome: Designs, settings: Inputs, display: Display) -> Findings:
    sheet, worked = outcome.worksheet, case_title(outcome.worksheet.name)
    rows = [_in_words(row, label, display) for row, label in zip(outcome.rows, outcome.built, strict=True)]
    checks: list[Row] = [{**row, "case": case_title(row["case"])} for row in outcome.checks]
    systems, losses = ({case_title(k): v for k, v in outcome.summary[key].items()} for key in ("system", "losses"))
    brief = [*display.columns(DesignRow, "case"), _SUMMARY[0]]
    brief += display.columns(DesignRow, "harped_tendons debonded_tendons deck_bars") + _SUMMARY[1:]
    of_tendons = [*display.columns(DesignRow, "case all_tendons"), Column("tendons", "In the bottom rows", "d")]
    of_tendons += display.columns(DesignRow, _TENDONS)
    of_tendons += [Column("debond_length", "Debonded length"), Column("top_tendons", "Top tendons")]
    of_bars = display.columns(DesignRow, f"case {_BARS} note")

    def betas(title: str, checks: str, note: str) -> Table:
        columns = display.columns(DesignRow, " ".join(["case", *(f"beta_{check}" for check in checks.split())]))
        designed = [row for row in rows if row["tendons"]]
        note += f" {whole_girders.WHERE_BETA_IS} Each case's sheet gives the station and the period of each β."
        return Table(title, columns, designed, note, page_only=True, on_sheets=False)

    return Findings(
        _sentences(outcome, checks, display) + whole_girders.lowest_beta_sentences(systems, checks),
        [
            Table("Designs", brief, rows, SAMPLING_NOTE, terminal_only=True),
            Table("Tendons", of_tendons, rows, "Debonded lengths are from the girder's end.", page_only=True),
            Table("Stirrups and bars", of_bars, rows, "A zone's end is measured from the bearing.", True),
            betas("β against strength", _STRENGTHS, SAMPLING_NOTE),
            betas("β against the limits of stress", _STRESSES, whole_girders.BETA_NOTE),
            whole_girders.checks_table("Each check where it governs", checks, display, page_only=True, for_sheets=True),
            whole_girders.losses_table(losses, display),
            *whole_girders.worksheet_tables(sheet, worked, display),
        ],
        lambda: whole_girders.worksheet_plots(sheet, worked, display) + whole_girders.beta_plot(checks, worked),
        [*whole_girders.assumptions(settings, cases=list(outcome.built.values())), _SEARCH],
        lambda: _overview(outcome, rows, checks, settings, display),
    )
