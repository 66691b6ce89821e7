"""What the report on any factor's sensitivities shows."""

from collections.abc import Sequence

from jaxcal.reporting.findings import Column, Plot, Row, Series, Table
from jaxcal.reporting.pages.factors import SAMPLING_NOTE, symbol

_TORNADO = {"bias": 0.05, "cov": 0.2}  # the relative changes that are drawn


def _labels(entries: Sequence[Row]) -> list[Column]:
    targets = [Column("target_beta", "Target β", "g")] * (len({entry["target_beta"] for entry in entries}) > 1)
    return [Column("case", "Case"), *targets, Column("variable", "Variable")]


def distribution_table(entries: Sequence[Row], factor: str) -> Table:
    columns = [
        *_labels(entries),
        Column("distribution", "Distribution"),
        Column("status", "Status"),
        Column("value", symbol(factor), ".4f", "value_se"),
        Column("beta_max", "Highest β", ".2f"),
    ]
    title = f"{symbol(factor)} under other distributions of the variables that matter most"
    return Table(title, columns, entries, "Each keeps its bias and COV.")


def derivative_table(entries: Sequence[Row], factor: str) -> Table:
    columns = [
        *_labels(entries),
        Column("bias", "Bias", ".3f"),
        Column("by_bias", f"d{symbol(factor)}/d(bias)", "+.4f", "by_bias_se"),
        Column("cov", "COV", ".3f"),
        Column("by_cov", f"d{symbol(factor)}/d(COV)", "+.4f", "by_cov_se"),
    ]
    return Table(f"Derivatives of {symbol(factor)}", columns, entries, SAMPLING_NOTE)


def tornadoes(entries: Sequence[Row], case: str | None, factor: str) -> list[Plot]:
    """Of one case, at its first target."""
    own = [entry for entry in entries if (entry["case"], entry["target_beta"]) == (case, entries[0]["target_beta"])]
    plots = []
    for statistic, share in _TORNADO.items():
        changes = {
            e["variable"]: e[f"by_{statistic}"] * e[statistic] * share
            for e in own
            if e[f"by_{statistic}"] and e[statistic]
        }
        names, name = sorted(changes, key=lambda v: -abs(changes[v]))[:20], "COV" if statistic == "cov" else statistic
        series = [
            Series("bars", [sign * changes[n] for n in names], names, f"{name} {'+' if sign > 0 else '−'}{share:.0%}")
            for sign in (1, -1)
        ]
        title, caption = (
            f"How each {name} moves {symbol(factor)} of {case}",
            f"Each {name} is changed by that share of itself, along the tangent.",
        )
        plots += [Plot(f"tornado_{statistic}", title, f"Change in {symbol(factor)}", "", series, caption)] * bool(names)
    return plots
