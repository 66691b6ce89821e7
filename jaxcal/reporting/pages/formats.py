"""What the report on any fit of factors shows."""

from collections.abc import Sequence
from typing import Any

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Plot, Series, Table, two_places
from jaxcal.reporting.pages.factors import SAMPLING_NOTE, symbol
from jaxcal.rows.formats import FitRow
from jaxcal.studies.formats import FormatFit

OBJECTIVE = (
    "The fit minimises the weighted mean of (β − target)², so about half the cases fall below the target, "
    "unless beta_floor is set."
)
_FACTOR_COLUMNS = [
    Column("factor", "Factor"),
    Column("free", "Free"),
    Column("before", "Before", ".3f"),
    Column("fitted", "Fitted", ".4f", "fitted_se"),
    Column("rounded", "Rounded", ".3f"),
]
_SPREAD_COLUMNS = [
    Column("factors", "Factors"),
    Column("mean", "Mean β", ".3f"),
    Column("lowest", "Lowest", ".3f"),
    Column("highest", "Highest", ".3f"),
    Column("rms_miss", "RMS miss", ".3f"),
]


def fit_sentence(fit: FormatFit) -> str:
    target, spread = fit.cases[0]["target_beta"], fit.summary["betas"]
    if spread[-1]["factors"] != "rounded":
        return f"There is no round set of factors for β = {target:g}; see the warnings."
    if fit.summary["status"] == "unreachable":
        lowest, highest = spread[-1]["lowest"], spread[-1]["highest"]
        advice = " Set beta_floor to hold every case at the target." * bool(lowest < target)
        return f"For β = {target:g} the fit decides no factor. β runs from {lowest:.2f} to {highest:.2f}.{advice}"
    if fit.summary["status"] != "ok":
        return f"The round set of factors for β = {target:g} FAILED verification; see the warnings."
    chosen = [f"{symbol(f['factor'])} = {two_places(f['rounded'])}" for f in fit.summary["factors"] if f["free"]]
    before, after = (f"{entry['lowest']:.2f} to {entry['highest']:.2f}" for entry in (spread[0], spread[-1]))
    return f"For β = {target:g}, use {', '.join(chosen)}. β then runs from {after}; before, {before}."


def fit_tables(fit: FormatFit, rows: Sequence[Any], display: Display) -> list[Table]:
    method = "β before and rounded come from fresh samples; β fitted is read from the sampled curves."
    columns = display.columns(
        FitRow, "case group weight beta_before beta_fitted beta_rounded phi_governs governing_check screens"
    )
    return [
        Table("Factors of the fit", _FACTOR_COLUMNS, fit.summary["factors"], SAMPLING_NOTE * fit.sampled),
        Table(
            f"β over the {len(rows)} cases",
            _SPREAD_COLUMNS,
            fit.summary["betas"],
            method if fit.sampled else "In closed form.",
        ),
        Table("Cases of the fit", columns, rows, page_only=True),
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
