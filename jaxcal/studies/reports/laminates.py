"""The tables and plots of the laminate study."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from jaxcal.inputs.config import shipped
from jaxcal.inputs.repairs import Repair, RepairSettings
from jaxcal.probability.normal import density
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table, listed
from jaxcal.studies.context import Context
from jaxcal.studies.marks import caution
from jaxcal.studies.reports import girders as girder_report
from jaxcal.studies.reports import repairs as repair_report
from jaxcal.studies.reports.pictures import curve_plot

_D1_NOTE = " The paper's D1 factors conflict with its own Table 6: at such a φ one ply governs, and β stays near 3.35."
_FITTED_BIAS = (
    "The live-load bias of 1.39 is FITTED to the β of El-Tawil and Okeil's Table 6, because their Table 5's is cut off."
)
_DIMENSIONS = (
    'Their 3 % on "h, d, b" is read, with Table 6 in view, as acting on the deck\'s thickness and width and on the '
    "strands' height. variables.girder_height.cov=0.03 gives the literal reading, which is the safer."
)


def _inherited(repairs: Sequence[Repair]) -> list[str]:
    """The defaults that were chosen with the paper's results in view, as far as they are in force."""
    variables, defaults = repairs[0].girder.variables, shipped("model/repair")["statistics"]["common"]
    fitted = variables["live_load"].mean == defaults["live_load"]["bias"]
    return [_FITTED_BIAS] * fitted + [_DIMENSIONS] * (variables["girder_height"].std == 0)


def findings(
    repairs: Sequence[Repair],
    records: list[dict[str, Any]],
    summary: dict[str, Any],
    target: float,
    rule: list[str],
    settings: RepairSettings,
    context: Context,
) -> Findings:
    rows, overall = [record["row"] for record in records], summary["least_squares"][-1:]
    headline = f"For β = {target:g}, no least-squares φ was found."
    if overall and overall[0]["phi"]:
        headline = f"For β = {target:g}, the repairs together need φ = {overall[0]['phi']:.3f} by least squares."
    if solved := [row for row in rows if row["phi"] and row["status"] == "ok"]:
        lowest = min(solved, key=lambda row: row["phi"])
        headline += f" The lowest for one case is {lowest['phi']:.3f}." * (len(solved) > 1)
        headline += f" {caution(lowest['case'], lowest['screens'])}." * bool(lowest["screens"])
    if not repair_report.is_the_papers(settings):
        for sentence in _inherited(repairs):
            context.warn(sentence)
    if beyond := [row["case"] for row in rows if row["status"] == "unreachable"]:
        headline += f" No laminate gives {listed(beyond)} that β."
    if betas := [entry["beta"] for entry in summary["rule"] if entry["beta"] is not None]:
        headline += f" The paper's rule for φ gives β from {min(betas):.2f} to {max(betas):.2f}."

    def plots() -> list[Plot]:
        curved = [{"rows": [record["row"]], "curve": record["curve"]} for record in records if record["curve"]]
        pictures = [curve_plot([r["rows"][0]["case"] for r in curved], curved, [target])] if curved else []
        sampled = [record for record in records if record["row"]["cov"]]
        pictures += [_histograms(k // 4 + 1, sampled[k : k + 4], context) for k in range(0, min(len(sampled), 24), 4)]
        return pictures + ([_rule_plot(summary["rule"], target)] if betas else [])

    tables = [*_tables(rows, summary, settings, context), girder_report.variables_table(repairs[0].girder, "the study")]
    return Findings(
        headline, rows, summary, tables, plots, [*rule, *repair_report.assumptions(settings), *_inherited(repairs)]
    )


def _tables(rows: list[Row], summary: dict[str, Any], settings: RepairSettings, context: Context) -> list[Table]:
    def with_paper(key: str, title: str, style: str, error: str | None = None) -> list[Column]:
        return [Column(key, title, style, error), Column(f"{key}_published", "Paper", style)]

    case, size = Column("case", "Case"), context.unit("size")
    capacities = [
        case,
        Column("thickness", f"Laminate ({size})", ".3g"),
        Column("thickness_designed", f"Designed at φ = {settings.design_phi:g}", ".3g"),
        Column("mu", "Mu", ".0f"),
        *with_paper("mn_damaged", "Mn damaged", ".0f"),
        *with_paper("mn", "Mn", ".0f"),
        Column("net_tensile_strain", "Net tensile strain", ".4f", page_only=True),
        Column("section_class", "Class", page_only=True),
        girder_report.SCREENS_COLUMN,
    ]
    reliability = [
        case,
        *with_paper("bias", "Bias", ".3f", "bias_se"),
        *with_paper("cov", "COV", ".2%", "cov_se"),
        Column("normal_p_value", "χ² p, normal", ".2f", page_only=True),
        Column("beta_form", "β FORM", ".2f"),
        *with_paper("beta", "β sampled", ".2f", "beta_se"),
    ]
    factors = [
        case,
        Column("status", "Status"),
        Column("beta_damaged", "β unrepaired", ".2f", "beta_damaged_se"),
        *with_paper("phi", "φ", ".4f", "phi_se"),
        Column("beta_max", "Highest β", ".2f"),
        Column("thickness_for_target", f"Laminate ({size})", ".3g"),
        Column("plies_for_target", "Plies", "d"),
    ]
    rule = [
        case,
        Column("live_to_dead", "Live/dead", "g"),
        Column("phi", "φ", ".3f"),
        Column("thickness", f"Laminate ({size})", ".3g"),
        Column("beta", "β", ".2f", "beta_se"),
    ]
    note = girder_report.SAMPLING_NOTE + _D1_NOTE * repair_report.is_the_papers(settings)
    return [
        Table(context.titled("Capacities", "moment"), capacities, rows),
        Table(
            "Resistance and reliability",
            reliability,
            rows,
            "FORM takes M_R as normal, as the paper does. Sampling uses the full mechanics.",
        ),
        Table(
            "The repair that reaches the target",
            factors,
            [row for row in rows if row["mn_damaged"] or row["status"] != "ok"],
            note,
        ),
        Table(
            "φ by least squares",
            [Column("group", "Damage level"), *with_paper("phi", "φ", ".4f", "phi_se")],
            summary["least_squares"],
        ),
        Table(
            "The rule φ = 1 − M_CFRP/M_PS, with its lower limit",
            rule,
            summary["rule"],
            "Mu is held as the ratio changes.",
            True,
        ),
    ]


def _histograms(number: int, records: list[dict[str, Any]], context: Context) -> Plot:
    series = []
    for k, record in enumerate(records):
        row, (x, y) = record["row"], record["histogram"]
        mean, smooth = row["bias"] * row["mn"], np.linspace(x[0], x[-1], 80)
        fitted = [density((value / mean - 1) / row["cov"]) / (mean * row["cov"]) for value in smooth]
        series += [Series("area", x, y, row["case"], k), Series("line", smooth, fitted, colour=k)]
    axis = context.titled("M_R", "moment")
    return Plot(
        f"resistance_{number}",
        "Sampled resistance",
        axis,
        "Probability density",
        series,
        "Lines are the fitted normals.",
    )


def _rule_plot(entries: list[Row], target: float) -> Plot:
    series = [Series("level", y=[target], label="target")]
    for k, name in enumerate(list(dict.fromkeys(entry["case"] for entry in entries))[:10]):
        line = [entry for entry in entries if entry["case"] == name and entry["beta"] is not None]
        series.append(Series("line", [e["live_to_dead"] for e in line], [e["beta"] for e in line], name, k))
    return Plot("rule", "β of repairs designed by the paper's rule", "Live moment over dead moment", "β", series)
