"""The report on a user's own check."""

from collections.abc import Sequence
from typing import Any

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import TARGET, Beta, Column, Findings, Plot, Row, Table, text_columns
from jaxcal.reporting.pages import derivatives, factors, formats, sheets
from jaxcal.rows.general import CheckRow
from jaxcal.rows.names import factor_symbol
from jaxcal.studies.check import Checked, Inputs
from jaxcal.support.text import listed

_LABELS = [Column("case", "Case"), TARGET, Column("method", "Method")]


def _design_point_tables(entries: list[Row]) -> list[Table]:
    names = dict.fromkeys(name for entry in entries for name in entry["factors"])
    rows = [
        entry
        | {f"factor {n}": value for n, value in entry["factors"].items()}
        | {f"error {n}": e for n, e in entry["factors_se"].items()}
        for entry in entries
    ]
    status = [Column("status", "Status")] * any(entry["status"] != "ok" for entry in entries)
    columns = [*_LABELS, *status, *(Column(f"factor {n}", factor_symbol(n), ".3f", f"error {n}") for n in names)]
    note = (
        "Each is a value at the design point over its nominal one, for the design that has the target β by that method."
    )
    combinations = [entry | one for entry in entries for one in entry["combinations"] if one["leading_load"]]
    combination_columns = [
        *_LABELS,
        Column("leading_load", "Leading load"),
        Column("design", "Design for the target", ".5g", "design_se"),
        Column("beta", "β under those factors", ".3f", "beta_se"),
    ]
    return [
        Table("Factors from the design point", columns, rows, note, page_only=True),
        Table("Turkstra's combinations", combination_columns, combinations, page_only=True),
    ]


def _input_tables(shown: Row) -> list[Table]:
    at_a_time = {f"{name}, at a point in time": entry for name, entry in shown["point_in_time"].items()}
    statistics = [Column("nominal", "Nominal", ".5g"), Column("mean", "Mean", ".5g"), Column("std", "Deviation", ".5g")]
    given = [
        {"name": name, "kind": kind.removesuffix("s"), "value": value if isinstance(value, int | float) else str(value)}
        for kind in ("factors", "parameters")
        for name, value in shown[kind].items()
    ]
    given_columns = [*text_columns("name kind"), Column("value", "Value", "g")]
    return [
        factors.variables_table(shown["variables"] | at_a_time, shown["name"], statistics),
        Table(f"Factors and parameters of {shown['name']}, as given", given_columns, given, page_only=True),
    ]


def _assumptions(shown: Row) -> list[str]:
    name, low, high = shown["design"]
    partial = "".join(f" {variable} is divided by {factor}." for variable, factor in shown["partial_factors"].items())
    rule = f"{shown['rule']} ≥ 0" if shown["rule"] else "φ × resistance ≥ Σ γ × load"
    return [
        f"The resistance is {shown['resistance']}. The member fails when that is at or below the sum of its loads.",
        *(f"The load {load} is {term['effect']}." for load, term in shown["loads"].items()),
        f"The design is the least {name} from {low:g} to {high:g} with {rule}, at nominal values.{partial}",
        *["The variable loads are combined by Turkstra's rule. The combination with the lowest β governs."]
        * bool(shown["point_in_time"]),
        "The variables are independent." if shown["mixing"] is None else "Correlated variables follow the Nataf model.",
        "A sample that gives NaN counts as a failure. All numbers are in the check's own units.",
    ]


def findings(outcome: Checked, settings: Inputs, display: Display) -> Findings:
    rows, summary, fit = outcome.rows, outcome.summary, outcome.fit
    unknown, design = rows[0]["factor"], outcome.design_title
    status = "status" if any(row["status"] != "ok" for row in rows) else ""
    columns = [
        *display.columns(CheckRow, f"case target_beta {status}"),
        display.column(CheckRow, "value", title=factor_symbol(unknown)),
        display.column(CheckRow, "design", title=design),
        *display.columns(
            CheckRow, "resistance leading_load beta_max beta_counted verified smoothing note", "resistance smoothing"
        ),
    ]
    given = [
        display.column(CheckRow, "case"),
        display.column(CheckRow, "design_given", title=design),
        display.column(CheckRow, "beta_given"),
    ]

    def plots() -> list[Plot]:
        pictures = [factors.curve_plot(summary["curves"], rows, "value", unknown)]
        if scatter := outcome.scatter():
            pictures += factors.scatter_plots(scatter, "Load effect, in the check's unit")
        pictures += derivatives.tornadoes(summary["sensitivities"], outcome.shown["name"], unknown)
        return pictures + ([formats.fit_plot(fit, range(1, len(fit.cases) + 1), "Case number")] if fit else [])

    sentences = [sentence for one in outcome.recommended for sentence in factors.recommendation_sentences(one, unknown)]
    if outcome.unaffected:
        sentences.append(f"{factor_symbol(unknown)} does not decide the design of {listed(outcome.unaffected)}.")
    assumptions = _assumptions(outcome.shown) + factors.how_evaluated(summary["evaluation"])
    if len(summary["curves"]) > 1:
        assumptions.insert(
            0, f"These assumptions are those of {outcome.shown['name']}. The file results.json describes every case."
        )
    tables = [
        Table(f"The {factor_symbol(unknown)} that gives the target", columns, rows, factors.SAMPLING_NOTE),
        factors.recommendation_table(outcome.recommended, unknown),
        Table("Under the check's own factors", given, list({row["case"]: row for row in rows}.values())),
    ]
    if fit:
        sentences += formats.fit_sentences(fit, over=" over all the cases together")
        tables += formats.fit_tables(fit, fit.cases, display)
        assumptions.append(formats.OBJECTIVE)
    tables += [
        *_design_point_tables(summary["design_point_factors"]),
        derivatives.distribution_table(summary["distributions"], unknown, page_only=True),
        derivatives.derivative_table(summary["sensitivities"], unknown),
        *_input_tables(outcome.shown),
    ]

    def betas(own: Sequence[Any]) -> list[Beta]:
        as_given = Beta(
            "With the check's own factors", own[0]["beta_given"], own[0]["beta_given_se"], own[0]["target_beta"]
        )
        return [as_given, *(sheets.beta_of_the_solve(row, unknown, "value") for row in own)]

    assumptions = factors.rule_sentences(settings) + assumptions
    return Findings(sentences, tables, plots, assumptions, lambda: sheets.of_a_factor(rows, unknown, "value", betas))
