"""What the report on any fit of factors shows."""

from collections.abc import Sequence
from typing import Any

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Beta, Column, Plot, Row, Series, Table, two_places
from jaxcal.reporting.pages.factors import SAMPLING_NOTE
from jaxcal.rows.formats import FitRow
from jaxcal.rows.names import factor_name, factor_symbol, in_a_list
from jaxcal.workflow.formats import FormatFit

OBJECTIVE = (
    "The fit minimises the weighted mean of (β − target)², so about half the cases fall below the target, "
    "unless you set beta_floor."
)
_FACTOR_COLUMNS = [
    Column("factor", "Factor"),
    Column("free", "Fitted here"),
    Column("before", "Before the fit", ".3f"),
    Column("fitted", "Fitted", ".4f", "fitted_se"),
    Column("rounded", "Rounded", ".3f"),
]
_SOURCES = {
    "sampling": "β before the fit and after rounding come from fresh samples. The fitted β is read from the "
    "sampled curves.",
    "form": "Every β is FORM's, which is an approximation and has no estimate of its error.",
    "closed_form": "Every β is in closed form, and so has no sampling error.",
}
_SPREAD_COLUMNS = [
    Column("factors", "Factors"),
    Column("mean", "Mean β", ".3f"),
    Column("lowest", "Lowest β", ".3f"),
    Column("highest", "Highest β", ".3f"),
    Column("rms_miss", "RMS miss of the target", ".3f"),
]


def chosen(factor: str, value: str) -> str:
    name = factor_name(factor)
    if name.startswith("the "):
        return f"{value} as {name}"
    symbol, _, group = name.partition(" for ")
    return f"{symbol} = {value} for {group}" if group else f"{symbol} = {value}"


def fit_sentences(fit: FormatFit, over: str = "") -> list[str]:
    target, spread = fit.cases[0]["target_beta"], fit.summary["betas"]
    goal = f"β = {target:g} by FORM{over}" if fit.method == "form" else f"β = {target:g}{over}"
    if spread[-1]["factors"] != "rounded":
        return [f"No round set of factors was found for {goal}; see the warnings."]
    before, after = (f"{entry['lowest']:.2f} to {entry['highest']:.2f}" for entry in (spread[0], spread[-1]))
    if fit.summary["status"] == "unreachable":
        sentences = [f"For {goal} the fit decides no factor.", f"β runs from {after}."]
        if spread[-1]["lowest"] < target:
            sentences.append("Set a floor on β to hold every case at the target.")
        return sentences
    if fit.summary["status"] != "ok":
        return [f"The round set of factors for {goal} FAILED verification; see the warnings."]
    free = [entry for entry in fit.summary["factors"] if entry["free"]]
    values = in_a_list([chosen(entry["factor"], two_places(entry["rounded"])) for entry in free])
    return [
        f"For {goal}, use {values}.",
        f"β then runs from {after}. With the factors before the fit, it ran from {before}.",
    ]


def fit_betas(row: Any) -> list[Beta]:
    stages = {
        "before": "With the factors before the fit",
        "fitted": "With the fitted factors",
        "rounded": "With the rounded factors",
    }
    return [
        Beta(label, row[f"beta_{stage}"], row[f"beta_{stage}_se"], row["target_beta"])
        for stage, label in stages.items()
    ]


def _own_factors_table(fit: FormatFit) -> Table:
    """The factors in which the cases differ, as each case gave them."""
    differing = [entry for entry in fit.summary["factors"] if "by_case" in entry]
    columns = [Column("case", "Case")]
    rows: dict[str, Row] = {}
    for entry in differing:
        key, role = f"factor {entry['factor']}", "before the fit" if entry["free"] else "held"
        columns.append(Column(key, f"{factor_symbol(entry['factor'])}, {role}", ".3f"))
        for case, value in entry["by_case"].items():
            rows.setdefault(case, {"case": case})[key] = value
    return Table("Factors in which the cases differ", columns, list(rows.values()))


def fit_tables(fit: FormatFit, rows: Sequence[Any], display: Display) -> list[Table]:
    columns = display.columns(
        FitRow, "case group weight beta_before beta_fitted beta_rounded phi_governs governing_check screens note"
    )
    note = SAMPLING_NOTE if fit.method == "sampling" else ""
    return [
        Table("Factors of the fit", _FACTOR_COLUMNS, fit.summary["factors"], note),
        _own_factors_table(fit),
        Table(f"β over the {len(rows)} cases", _SPREAD_COLUMNS, fit.summary["betas"], _SOURCES[fit.method]),
        Table("Cases of the fit", columns, rows, page_only=True, for_sheets=True),
    ]


def fit_plot(fit: FormatFit, positions: Sequence[float], axis: str) -> Plot:
    levels = [fit.cases[0]["target_beta"], *([] if fit.floor is None else [fit.floor])]
    stages = {
        "before": [row["beta_before"] for row in fit.cases],
        "rounded": [row["beta_rounded"] for row in fit.cases],
    }
    series = [Series("points", positions, betas, stage) for stage, betas in stages.items() if None not in betas]
    series.append(Series("level", y=levels, label="target and floor" if levels[1:] else "target"))
    return Plot("beta_span", "β before and after", axis, "β", series)
