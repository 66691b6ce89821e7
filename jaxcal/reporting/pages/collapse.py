"""The report on φ against collapse, and what every report on a collapse must say."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Beta, Column, Findings, Overview, Plot, Row, Table
from jaxcal.reporting.pages import factors, girders, predictive, sheets
from jaxcal.rows.bridges import CollapseFactorRow
from jaxcal.rows.names import capitalised, distribution_name
from jaxcal.studies.calibrate import CalibratedBridges, Inputs
from jaxcal.workflow.factors import Recommendation

MATERIAL = Column("tendon_material", "Tendon material")
_CHANGES = {
    "live_load": "a {} live load",
    "professional": "a {} professional factor",
    "error_cov": "a COV of {} in the load model's error",
    "stiffness": "{} times the deck's stiffness and the torsion",
    "correlation": "a correlation of {} between girders",
    "hinge_length": "a hinge length of {} depths",
}


def with_materials(table: Table, display: Display, key: str = "case") -> Table:
    """With a column that says whether the bridge under `key` has steel or CFRP tendons."""
    after = [column.key for column in table.columns].index(key) + 1
    columns = [*table.columns[:after], MATERIAL, *table.columns[after:]]
    rows = [{**row, MATERIAL.key: row[key] and display.material(row[key])} for row in table.rows]
    return dataclasses.replace(table, columns=columns, rows=rows)


def naming_materials(overview: Overview, display: Display) -> Overview:
    """Each verdict, which heads a bridge's sheet and its line of the summary, starts with the tendons' material."""
    cases = [
        dataclasses.replace(case, verdict=f"{capitalised(display.material(case.name))} tendons. {case.verdict}")
        for case in overview.cases
    ]
    return dataclasses.replace(overview, cases=cases)


def _in_words(entry: Row) -> str:
    value = entry["value"]
    return _CHANGES[entry["assumption"]].format(distribution_name(value) if isinstance(value, str) else f"{value:g}")


def other_assumptions(entries: Sequence[Row], display: Display) -> list[Table]:
    if not entries:
        return []
    columns = [
        Column("case", "Bridge"),
        Column("change", "With"),
        Column("beta_collapse", "β of collapse", ".2f", "beta_collapse_se"),
        Column("note", "Note", page_only=True),
    ]
    note = (
        "Each row changes one assumption, and keeps the tendons. A family keeps the bias and the COV. A correlation of "
        "0 makes the girders independent, and a hinge without length is perfectly brittle."
    )
    rows = [entry | {"change": _in_words(entry)} for entry in entries]
    return [with_materials(Table("β of collapse under other assumptions", columns, rows, note), display)]


def range_sentences(entries: Sequence[Row], name: str | None, display: Display) -> list[str]:
    """How far the other assumptions move one bridge's β of collapse."""
    own = [entry for entry in entries if entry["case"] == name and entry["beta_collapse"] is not None]
    if not (name and own):
        return []
    ends = (extreme(own, key=lambda entry: entry["beta_collapse"]) for extreme in (min, max))
    words = dict.fromkeys(f"{entry['beta_collapse']:.2f} with {_in_words(entry)}" for entry in ends)
    return [f"Under other assumptions, the β of collapse of {display.with_material(name)} is {', or '.join(words)}."]


def assumptions(settings: Any) -> list[str]:
    rules = settings.collapse
    shares = "A sample's share of the live load is the code's over the thesis's η, spread as the grillage spreads it."
    if settings.shares_by_grillage:
        shares = (
            "A sample's share of the live load is the grillage's, times a lognormal error with a mean of 1 and a COV "
            f"of {settings.grillage.error_cov:g} (assumed). That is an error of the load model: it multiplies the load "
            "on all the girders together, and moves none between them. The design follows the code's shares."
        )
    return [
        "Every β is for flexure at midspan. Shear, fatigue and the failure of the deck itself are not in it.",
        "The grillage is elastic, with 20 bays. The deck's stiffness and all torsion are "
        f"{settings.grillage.stiffness:g} times those of uncracked concrete. Its rules of stiffness are UNCONFIRMED, "
        "and the barriers add none. "
        "Shares are of the design truck, in the code's lanes, and the lane load is taken to spread alike.",
        shares,
        "All girders have the same tendons. Each has its own professional factor, and its own strength, area, modulus "
        f"and depth of the tendons, with a correlation of {rules.correlation:g} between any two girders (assumed). The "
        "other variables are the same for all. Where a variable has a sample size, all girders share the errors of its "
        "estimates.",
        girders.BROKEN_TENDONS,
        f"A girder turns at its strength by its curvature at failure times {rules.hinge_length:g} times its depth "
        "(assumed), and then carries nothing. The release is static, and dead load is handed on too.",
        "The deck is taken to stay elastic. A screen holds its moment in the likeliest collapse against that of "
        f"{rules.deck_bar_ratio:.2%} of bars at each face (assumed).",
    ]


def _betas(rows: Sequence[Any]) -> list[Beta]:
    betas = []
    for row in rows:
        betas.append(sheets.beta_of_the_solve(row, "phi", "phi"))
        if row["beta_girder"] is not None:
            betas.append(
                Beta("The first girder's failure, in that design", row["beta_first"], row["beta_first_se"], None)
            )
            betas.append(Beta("One girder's failure, in that design", row["beta_girder"], row["beta_girder_se"], None))
    return betas


def _labelled(one: Recommendation, display: Display) -> Recommendation:
    """With the material beside the name of each bridge that it leaves out."""
    left_out = ("unreachable", "not_converged", "failed_verification", "minimum_governs")
    labels: Any = {key: list(map(display.with_material, getattr(one, key))) for key in left_out}
    return dataclasses.replace(one, **labels)


def _curves(outcome: CalibratedBridges, display: Display) -> Plot:
    curves = {display.with_material(name): curve for name, curve in outcome.summary["curves"].items()}
    rows = [{**row, "case": display.with_material(row["case"])} for row in outcome.rows]
    return factors.curve_plot(curves, rows, "phi")


def _overview(rows: Sequence[CollapseFactorRow], display: Display) -> Overview:
    overview = sheets.of_a_factor(
        rows, "phi", "phi", _betas, lambda own: display.girder(own[0]["case"], own[0]["tendons"])
    )
    return naming_materials(overview, display)


def findings(outcome: CalibratedBridges, settings: Inputs, display: Display) -> Findings:
    rows = outcome.rows
    status = "status" * any(row["status"] != "ok" for row in rows)
    names = f"case target_beta {status} phi {predictive.PHIS} beta_max tendons beta_girder beta_first deck_ratio"
    names += " beta_counted verified"
    sentences, against = [], f" against the collapse of the bridge in {rows[0]['reference_period']}"
    recommended = [_labelled(one, display) for one in outcome.recommended]
    for one in recommended:
        sentences += factors.recommendation_sentences(one, "phi", against)
        for row in (row for row in rows if (row["case"], row["target_beta"]) == (one.governing_case, one.target_beta)):
            bridge = display.with_material(row["case"])
            sentences.append(f"In {bridge}, which governs, one girder then has β = {row['beta_girder']:.2f}.")
            sentences += factors.cautions({**row, "case": bridge})
    others = outcome.summary["other_assumptions"]
    sentences += predictive.sentences(outcome.summary["recommended"], outcome.basis, "the flexural collapse of bridges")
    sentences += range_sentences(others, recommended[0].governing_case, display)
    columns = display.columns(CollapseFactorRow, f"{names} screens note")
    solved = Table("The φ that gives the bridge its target", columns, rows, factors.SAMPLING_NOTE)
    return Findings(
        sentences,
        [
            with_materials(solved, display),
            with_materials(factors.recommendation_table(recommended, "phi"), display, "governing_case"),
            *(with_materials(table, display) for table in predictive.tables(rows, display)),
            *other_assumptions(others, display),
        ],
        lambda: [*predictive.plots(outcome.summary, outcome.basis, display.with_material), _curves(outcome, display)],
        [
            *factors.rule_sentences(settings),
            "The design at φ is the least number of tendons with φ·Mn ≥ Mu in the worst girder.",
            *assumptions(settings),
        ],
        lambda: _overview(rows, display),
    )
