"""What the report on any factor's sensitivities shows."""

from collections.abc import Sequence

from jaxcal.reporting.findings import TARGET, Column, Plot, Row, Series, Table, text_columns
from jaxcal.reporting.pages.factors import SAMPLING_NOTE
from jaxcal.rows.names import factor_symbol, variable_name

_TORNADO = {"bias": 0.05, "cov": 0.2}  # the relative changes that are drawn


def _labels(entries: Sequence[Row]) -> list[Column]:
    targets = [TARGET] * (len({entry["target_beta"] for entry in entries}) > 1)
    return [Column("case", "Case"), *targets, Column("variable", "Variable")]


def distribution_table(entries: Sequence[Row], factor: str, page_only: bool = False) -> Table:
    columns = [
        *_labels(entries),
        *text_columns("distribution status"),
        Column("value", factor_symbol(factor), ".4f", "value_se"),
        Column("beta_max", "Highest β", ".2f"),
    ]
    title = f"{factor_symbol(factor)} under other distributions of the variables that matter most"
    return Table(title, columns, entries, "Each variable keeps its bias, its COV and any correlations.", page_only)


def derivative_table(entries: Sequence[Row], factor: str) -> Table:
    columns = [
        *_labels(entries),
        Column("bias", "Bias", ".3f"),
        Column("by_bias", f"d{factor_symbol(factor)}/d(bias)", "+.4f", "by_bias_se"),
        Column("cov", "COV", ".3f"),
        Column("by_cov", f"d{factor_symbol(factor)}/d(COV)", "+.4f", "by_cov_se"),
    ]
    return Table(f"Derivatives of {factor_symbol(factor)}", columns, entries, SAMPLING_NOTE, page_only=True)


def tornadoes(entries: Sequence[Row], case: str | None, factor: str) -> list[Plot]:
    """Of one case, at its first target."""
    own = [entry for entry in entries if (entry["case"], entry["target_beta"]) == (case, entries[0]["target_beta"])]
    plots = []
    for statistic, share in _TORNADO.items():
        name, slope = "COV" if statistic == "cov" else statistic, f"by_{statistic}"
        changes = {e["variable"]: e[slope] * e[statistic] * share for e in own if e[slope] and e[statistic]}
        if not changes:
            continue
        largest = sorted(changes, key=lambda variable: -abs(changes[variable]))[:20]
        labels = [variable_name(variable) for variable in largest]
        raised = Series("bars", [changes[variable] for variable in largest], labels, f"{name} +{share:.0%}")
        lowered = Series("bars", [-change for change in raised.x], labels, f"{name} −{share:.0%}")
        title = f"How each {name} moves {factor_symbol(factor)} of {case}"
        caption = f"Each {name} is changed by that share of itself, and the effect is taken as linear."
        axis = f"Change in {factor_symbol(factor)}"
        plots.append(Plot(f"tornado_{statistic}", title, axis, "", [raised, lowered], caption))
    return plots
