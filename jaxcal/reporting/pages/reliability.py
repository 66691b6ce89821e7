"""The report on a limit state."""

from jaxcal.probability.normal import beta_from_pf
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Findings, Plot, Series, Table
from jaxcal.reporting.pages.factors import histogram, importance_plot
from jaxcal.rows.general import ReliabilityRow
from jaxcal.studies.reliability import Answered, Inputs

_VARIABLE_COLUMNS = [
    Column("name", "Variable"),
    Column("distribution", "Distribution"),
    Column("mean", "Mean", ".5g"),
    Column("std", "Deviation", ".4g"),
    Column("x", "Design point", ".5g"),
    Column("alpha", "α", "+.3f"),
]
_MEMBER_COLUMNS = [
    Column("member", "Member", "d"),
    Column("beta", "β", ".4f"),
    Column("correlation", "Correlation with each"),
]


def _headline(row: ReliabilityRow, parameter: str | None) -> str:
    if row["status"] == "bound":
        if row["pf_upper"]:
            return f"No sample failed: Pf < {row['pf_upper']:.2g} and β > {beta_from_pf(row['pf_upper']):.2f}."
        return "Every sample failed: Pf = 1."
    if row["status"] != "ok":
        return f"There is no answer to rely on: {row['note']}."
    solved = f"{parameter} = {row['parameter']:.6g} gives " if parameter else ""
    return f"{solved}β = {row['beta']:.3f} and Pf = {row['pf']:.3g}."


def findings(outcome: Answered, _: Inputs, display: Display) -> Findings:
    [row], summary = outcome.rows, outcome.summary
    nearest = summary["design_points"][0] if summary["design_points"] else {"x": {}, "alpha": {}}

    def plots() -> list[Plot]:
        if (g := outcome.margins()) is None:
            return []
        series = [histogram(g, "g"), Series("upright", [0], label="failure at or below")]
        shares = {name: alpha**2 for name, alpha in nearest["alpha"].items()}
        pictures = [Plot("margin", "The limit state's value", "g", "Probability density", series)]
        return pictures + ([importance_plot(shares, "this limit state")] if shares else [])

    variables = [
        entry | {key: nearest[key].get(entry["name"]) for key in ("x", "alpha")} for entry in outcome.variables
    ]
    members = [
        member | {"correlation": ["?" if rho is None else f"{rho:.2f}" for rho in member["correlation"]]}
        for member in summary.get("members", [])
    ]
    columns = display.columns(ReliabilityRow, "method status parameter beta pf pf_upper evaluations")
    account = summary["account"] + (f" The indicator was {row['smoothing']}." if row["smoothing"] else "")
    return Findings(
        " ".join([_headline(row, outcome.parameter), *outcome.doubts]),
        [
            Table("Reliability", columns, [row], account.strip()),
            Table("Cross-checks", columns, summary["checks"], "± is one standard error. FORM is an approximation."),
            Table("Members, by FORM", _MEMBER_COLUMNS, members),
            Table(
                "Variables", _VARIABLE_COLUMNS, variables, "α is positive for a load, and negative for a resistance."
            ),
        ],
        plots,
        [
            *[f"g = {outcome.formula}"] * bool(outcome.formula),
            "Failure is at or below 0. A sample that gives NaN counts as a failure.",
            *["Correlated variables follow the Nataf model."] * outcome.correlated,
        ],
    )
