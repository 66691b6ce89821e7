"""What the report on any solved factor shows: the recommendation, β against the factor, and one design's scatter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from jaxcal.probability.samples import density_of
from jaxcal.reporting.findings import TARGET, Column, Plot, Series, Table, text_columns, two_places
from jaxcal.rows import names
from jaxcal.support.text import listed

if TYPE_CHECKING:  # it would import JAX
    from jaxcal.workflow.factors import Recommendation, Scatter

SAMPLING_NOTE = "± is one standard error of sampling. It leaves out the uncertainty of the model and its statistics."
_BIAS_AND_COV = (Column("bias", "Bias", ".3f"), Column("cov", "COV", ".3f"))
_MOST_CURVES = 60


def reasons(screens: Sequence[str]) -> str:
    return "; ".join(map(names.screen_name, screens))


def caution(name: str, screens: Sequence[str], when: str = "") -> str:
    """For a headline, where the row that governs trips a screen."""
    return f"Take care with {name}, which governs{when}: {reasons(screens)}."


def cautions(row: Mapping[str, Any] | None) -> list[str]:
    """That sentence, if there is such a row and it trips one."""
    return [caution(row["case"], row["screens"])] if row and row["screens"] else []


def rule_sentences(settings: Any) -> list[str]:
    """On the rule that chose the target, if one did."""
    return settings.targets()[1]


def recommendation_sentences(one: Recommendation, factor: str, against: str = "") -> list[str]:
    """The factor to use, and then the cases that it does not speak for."""
    target = f"β = {one.target_beta:g}"
    if one.value is None:
        advice = f"no value of {names.factor_name(factor)} was found"
    elif factor == "gamma_live":
        advice = f"use a live-load factor of {two_places(one.value)}"
    else:
        advice = f"use {names.factor_symbol(factor)} = {two_places(one.value)}"
    unsettled = [name for name in one.not_converged if name not in one.failed_verification]
    left_out = (
        (one.unreachable, f"cannot reach {target} with any design"),
        (one.minimum_governs, f"would exceed {target} whatever the factor"),
        (unsettled, f"did not converge at {target}, and the recommendation leaves that out"),
        (one.failed_verification, f"FAILED verification at {target}, and the recommendation leaves that out"),
    )
    return [f"For {target}{against}, {advice}.", *(f"{listed(cases)} {words}." for cases, words in left_out if cases)]


def recommendation_table(recommended: Sequence[Recommendation], factor: str) -> Table:
    in_hundredths = all(round(one.value or 0, 2) == (one.value or 0) for one in recommended)
    columns = [
        TARGET,
        Column("value", f"Recommended {names.factor_symbol(factor)}", ".2f" if in_hundredths else "g"),
        Column("strictest", "Before rounding", ".4f", "strictest_se"),
        Column("governing_case", "Governing case"),
        Column("unreachable", "Cannot reach the target"),
        Column("not_converged", "Left out"),
    ]
    note = "The recommendation is the strictest value over the cases, rounded toward safety."
    return Table("Recommendation", columns, list(map(vars, recommended)), note)


def variables_table(variables: Mapping[str, Any], name: str, statistics: Sequence[Column] = _BIAS_AND_COV) -> Table:
    rows = [{"variable": variable, **entry} for variable, entry in variables.items()]
    columns = [*text_columns("variable distribution"), *statistics, Column("sample_size", "Estimated from", "g")]
    return Table(f"Random variables of {name}", columns, rows, "The file results.json lists them for every case.", True)


def curve_plot(curves: Mapping[str, Sequence[Any]], rows: Sequence[Any], key: str, factor: str = "phi") -> Plot:
    """The curves' points and the rows both hold the factor under `key`."""
    series = [Series("level", y=list(dict.fromkeys(row["target_beta"] for row in rows)), label="target")]
    for k, (name, curve) in enumerate(list(curves.items())[:_MOST_CURVES]):
        solved = [row for row in rows if row["case"] == name and row[key]]
        points = [point for point in curve if point["beta"] > 0] or curve
        label = name if len(curves) <= 10 else ""
        series.append(Series.of("line", points, key, "beta", label, k))
        series.append(Series.of("points", solved, key, "target_beta", colour=k))
    caption = "Dots are the solved factors. A curve ends where the search did, or where more material adds no strength."
    if len(curves) > _MOST_CURVES:
        caption += f" The first {_MOST_CURVES} cases are shown."
    symbol = names.factor_symbol(factor)
    return Plot(f"beta_{factor}", f"Reliability against {symbol}", symbol, "β", series, caption)


def histogram(values: np.ndarray, label: str, bins: int = 50) -> Series:
    return Series("area", *density_of(values, bins), label)


def importance_plot(shares: Mapping[str, float], name: str) -> Plot:
    ranked = sorted(shares.items(), key=lambda item: -item[1])[:15]
    series = [
        Series("bars", [100 * share for _, share in ranked], [names.variable_name(variable) for variable, _ in ranked])
    ]
    caption = "Each variable's share of the uncertainty (α²) at the design point, which is the likeliest way to fail."
    return Plot("importance", f"What drives the failure of {name}", "Share of the variance (%)", "", series, caption)


def scatter_plots(scatter: Scatter, axis: str, scale: float = 1.0, marks: Sequence[Series] = ()) -> list[Plot]:
    series = [histogram(scale * scatter.load, "load"), histogram(scale * scatter.resistance, "resistance"), *marks]
    caption = "The resistance includes every variable. Failure is the thin overlap of the two tails."
    densities = Plot(
        "densities", f"Load and resistance of {scatter.case}", axis, "Probability density", series, caption
    )
    return [densities, *([importance_plot(scatter.importance, scatter.case)] if scatter.importance else [])]


def how_evaluated(evaluation: Sequence[Mapping[str, Any]]) -> list[str]:
    """A sentence for each of a user's Python functions."""
    ways = {"traced": "was compiled by JAX", "plain calls": "was called on plain numbers"}
    return [
        f"The function for {entry['function']} {ways[entry['evaluated_by']]}, because {entry['reason']}."
        for entry in evaluation
        if entry["evaluated_by"] in ways
    ]
