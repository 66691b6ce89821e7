"""The report on laminate repairs."""

from typing import Any

import numpy as np

from jaxcal.probability.normal import density
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import (
    Beta,
    CaseSheet,
    Column,
    Findings,
    Overview,
    Plot,
    Row,
    Series,
    Table,
    grouped,
    row_fails,
)
from jaxcal.reporting.pages import factors, repairs
from jaxcal.rows.repairs import RepairRow
from jaxcal.studies.laminate_repair import Inputs, Repaired
from jaxcal.support.text import listed

_D1_NOTE = " The paper's D1 factors conflict with its own Table 6: at such a φ one ply governs, and β stays near 3.35."
_WHICH_LAMINATE = (
    "In the result files, this laminate is thickness_for_target. Their thickness is another one, the laminate that is "
    "analysed: the case's own, or else the one designed at φ = {:g}."
)


def _sentences(outcome: Repaired) -> list[str]:
    target, overall = outcome.rows[0]["target_beta"], outcome.summary["least_squares"][-1:]
    sentences = [f"For β = {target:g}, no φ was found that fits the repairs."]
    if overall and overall[0]["phi"]:
        sentences = [f"For β = {target:g}, the φ that fits the repairs best is {overall[0]['phi']:.3f}."]
    if outcome.lowest and len(outcome.curves) > 1:
        sentences.append(f"The lowest φ that any one repair needs is {outcome.lowest['phi']:.3f}.")
    sentences += factors.cautions(outcome.lowest)
    if beyond := [row["case"] for row in outcome.rows if row["status"] == "unreachable" and not row["minimum_governs"]]:
        sentences.append(f"No laminate gives {listed(beyond)} that β.")
    if betas := [entry["beta"] for entry in outcome.summary["rule"] if entry["beta"] is not None]:
        sentences.append(f"El-Tawil and Okeil's rule for φ gives β from {min(betas):.2f} to {max(betas):.2f}.")
    return sentences


def _sheet(row: RepairRow, display: Display) -> CaseSheet:
    name, target = row["case"], row["target_beta"]
    betas = [Beta("Flexure, with its laminate" if row["thickness"] else "Flexure", row["beta"], row["beta_se"], target)]
    if row["beta_damaged"] is not None:
        betas.append(Beta("Flexure, if it is not repaired", row["beta_damaged"], row["beta_damaged_se"], target))
    is_short = betas[0].is_short or row["beta"] is None
    condition = "With the laminate that is analysed, " if row["thickness"] else ""
    verdict = f"{condition}β {'is below' if is_short else 'meets'} the target."
    if row_fails(row):
        verdict = "No laminate reaches the target." if row["status"] == "unreachable" else "No sound answer was found."
    girder = display.girder(name, display.case(name).tendon_count, laminate=bool(row["thickness"]))
    return CaseSheet(name, verdict, is_short or row_fails(row), row, betas, girder)


def _tables(outcome: Repaired, settings: Inputs, display: Display) -> list[Table]:
    def columns(names: str, page_only: str = "") -> list[Column]:
        return display.columns(RepairRow, names, page_only)

    rows, state = outcome.rows, "net_tensile_strain section_class"
    capacities = [
        *columns("case thickness"),
        display.column(RepairRow, "thickness_designed", title=f"Designed at φ = {settings.design_phi:g}"),
        *columns(f"mu mn_damaged mn_damaged_published mn mn_published {state} screens", state),
    ]
    reliability = columns(
        "case bias bias_published cov cov_published normal_p_value beta_form beta beta_published", "normal_p_value"
    )
    solved = columns("case status beta_damaged phi phi_published beta_max thickness_for_target plies_for_target note")
    rule = [*columns("case"), Column("live_to_dead", "Live over dead moment", "g"), *columns("phi")]
    rule += [display.column(RepairRow, "thickness", title=display.titled("Laminate by the rule", "size"))]
    rule += columns("beta")
    return [
        Table("Capacities", capacities, rows, page_only=True),
        Table(
            "Resistance and reliability",
            reliability,
            rows,
            "FORM takes the resistance as normal, as the paper does. Sampling uses the full mechanics.",
            page_only=True,
        ),
        Table(
            "The repair that reaches the target",
            solved,
            [row for row in rows if row["mn_damaged"] or row["status"] != "ok"],
            f"{_WHICH_LAMINATE.format(settings.design_phi)}\n{factors.SAMPLING_NOTE}{_D1_NOTE * outcome.is_the_papers}",
        ),
        Table(
            "φ by least squares",
            [Column("group", "Damage level"), *columns("phi phi_published")],
            outcome.summary["least_squares"],
        ),
        Table(
            "Repairs designed by El-Tawil and Okeil's rule for φ",
            rule,
            outcome.summary["rule"],
            "The rule is φ = 1 − the laminate's moment over the strands', with a lower limit. Mu is the same at "
            "every ratio.",
            True,
        ),
        factors.variables_table(outcome.variables, rows[0]["case"]),
    ]


def _histograms(number: int, rows: list[Any], densities: dict[str, Any], display: Display) -> Plot:
    series = []
    for k, row in enumerate(rows):
        x, y = densities[row["case"]]
        mean, smooth = row["bias"] * row["mn"], np.linspace(x[0], x[-1], 80)
        fitted = [density((value / mean - 1) / row["cov"]) / (mean * row["cov"]) for value in smooth]
        series += [Series("area", x, y, row["case"], k), Series("line", smooth, fitted, colour=k)]
    axes = display.titled("Resistance", "moment"), "Probability density"
    return Plot(f"resistance_{number}", "Sampled resistance", *axes, series, "Lines are the fitted normals.")


def _rule_plot(entries: list[Row], target: float) -> Plot:
    series = [Series("level", y=[target], label="target")]
    for k, (name, line) in enumerate(list(grouped(entries, "case").items())[:10]):
        series.append(Series.of("line", line, "live_to_dead", "beta", name, k))
    return Plot("rule", "β of repairs designed by the paper's rule", "Live moment over dead moment", "β", series)


def findings(outcome: Repaired, settings: Inputs, display: Display) -> Findings:
    def plots() -> list[Plot]:
        pictures = [factors.curve_plot(outcome.curves, outcome.rows, "phi")] if outcome.curves else []
        sampled = [row for row in outcome.rows if row["cov"]][:24]
        pictures += [
            _histograms(k // 4 + 1, sampled[k : k + 4], outcome.densities, display) for k in range(0, len(sampled), 4)
        ]
        tried = [entry for entry in outcome.summary["rule"] if entry["beta"] is not None]
        return pictures + ([_rule_plot(tried, outcome.rows[0]["target_beta"])] if tried else [])

    assumptions = [
        *factors.rule_sentences(settings),
        *repairs.assumptions(settings, outcome.is_the_papers),
        *outcome.inherited,
    ]

    def overview() -> Overview:
        brief = display.columns(RepairRow, "thickness beta thickness_for_target phi screens")
        return Overview(brief, [_sheet(row, display) for row in outcome.rows])

    return Findings(_sentences(outcome), _tables(outcome, settings, display), plots, assumptions, overview)
