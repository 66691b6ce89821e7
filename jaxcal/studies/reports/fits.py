"""The report on a fit of factors."""

import dataclasses
import math

import numpy as np

from jaxcal.calibration.fit import LOAD_FACTORS
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table, two_places
from jaxcal.studies.context import Context
from jaxcal.studies.fitting import Fitted, Fitting
from jaxcal.studies.reports.girders import SAMPLING_NOTE

STAGES = ("before", "fitted", "rounded")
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
_CASE_COLUMNS = [
    Column("case", "Case"),
    Column("group", "Group"),
    Column("weight", "Weight", ".3g"),
    *(Column(f"beta_{stage}", f"β {stage}", ".3f", f"beta_{stage}_se") for stage in STAGES),
    Column("screens", "Screens"),
]


@dataclasses.dataclass(frozen=True)
class FactorSet:
    """One set of factors, and the β that it gives each case. Only sampled β's have errors."""

    factors: np.ndarray
    betas: np.ndarray
    errors: np.ndarray | None = None


def findings(
    rows: list[Row], groups: list[str], fitting: Fitting, fitted: Fitted, sets: dict[str, FactorSet], context: Context
) -> Findings:
    code, sampled = fitting.code, sets["before"].errors is not None
    factors: list[Row] = [
        {"factor": name, "free": bool(fitting.free[k])}
        | {stage: sets[stage].factors[k] if stage in sets else None for stage in STAGES}
        | {"fitted_se": fitted.errors[k] if fitting.free[k] and sampled and "fitted" in sets else None}
        for k, name in enumerate([*LOAD_FACTORS, *(f"phi {group}".strip() for group in groups)])
    ]
    spread: list[Row] = [
        {"factors": stage, "mean": code.weights @ s.betas, "lowest": s.betas.min(), "highest": s.betas.max()}
        | {"rms_miss": math.sqrt(code.misfit(s.betas))}
        for stage, s in sets.items()
    ]
    headline = f"There is no round set of factors for β = {code.target:g}; see the warnings."
    if "rounded" in sets and fitted.status != "ok":
        headline = f"The round set of factors for β = {code.target:g} FAILED verification; see the warnings."
    elif "rounded" in sets:
        chosen = [f"{f['factor'].replace('phi', 'φ', 1)} = {two_places(f['rounded'])}" for f in factors if f["free"]]
        before, after = (f"{entry['lowest']:.2f} to {entry['highest']:.2f}" for entry in (spread[0], spread[-1]))
        headline = f"For β = {code.target:g}, use {', '.join(chosen)}. β then runs from {after}; before, {before}."
        if marked := [row for row in rows if row["screens"] and row["weight"]]:
            names = ", ".join(dict.fromkeys(name for row in marked for name in row["screens"]))
            headline += f" The fit includes {len(marked)} of {len(rows)} cases outside the model's range ({names})."

    def plots() -> list[Plot]:
        spans, levels = [row["span"] for row in rows], [b for b in (code.target, code.floor) if math.isfinite(b)]
        series = [Series("points", spans, sets[stage].betas, stage) for stage in ("before", "rounded") if stage in sets]
        series.append(Series("level", y=levels, label="target and floor" if levels[1:] else "target"))
        return [Plot("beta_span", "β before and after", context.titled("Span", "span"), "β", series)]

    method = "β before and rounded come from fresh samples; β fitted is read from the sampled curves."
    tables = [
        Table("Factors", _FACTOR_COLUMNS, factors, SAMPLING_NOTE * sampled),
        Table(f"β over the {len(rows)} cases", _SPREAD_COLUMNS, spread, method if sampled else "In closed form."),
        Table("Cases", _CASE_COLUMNS, rows, page_only=True),
    ]
    objective = (
        "The fit minimises the weighted mean of (β − target)², so about half the cases fall below the target, "
        "unless beta_floor is set."
    )
    return Findings(
        headline, rows, {"status": fitted.status, "factors": factors, "betas": spread}, tables, plots, [objective]
    )
