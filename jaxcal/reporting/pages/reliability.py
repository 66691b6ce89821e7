"""The report on a limit state."""

from typing import Any

from jaxcal.probability.normal import beta_from_pf
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Findings, Plot, Series, Table
from jaxcal.reporting.pages.factors import histogram, how_evaluated, importance_plot
from jaxcal.rows.general import ReliabilityRow
from jaxcal.rows.names import symbol_of
from jaxcal.studies.reliability import Answered, Inputs

_VARIABLE_COLUMNS = [
    Column("name", "Variable"),
    Column("distribution", "Distribution"),
    Column("mean", "Mean", ".5g"),
    Column("std", "Standard deviation", ".4g"),
    Column("x", "Design point", ".5g"),
    Column("alpha", "α", "+.3f"),
    Column("sample_size", "Estimated from", "g"),
]
_SENSITIVITY_COLUMNS = [
    Column("variable", "Variable"),
    Column("by_mean", "By its mean", ".4g", "by_mean_se"),
    Column("by_std", "By its deviation", ".4g", "by_std_se"),
    Column("method", "Method"),
]
_SENSITIVITY_NOTE = (
    "Each is taken with the variable's other statistic held, and with any correlations held as they were given. "
    "Those by FORM are approximations, without an error."
)
_MEMBER_COLUMNS = [
    Column("member", "Member", "d"),
    Column("beta", "β", ".4f"),
    Column("correlation", "Correlation with each"),
]


def _answer(row: ReliabilityRow, parameter: str | None) -> str:
    if row["status"] == "bound":
        if row["pf_upper"]:
            bounds = f"is below {row['pf_upper']:.2g}, and β is above {beta_from_pf(row['pf_upper']):.2f}"
            return f"No sample failed, so the probability of failure {bounds}."
        return "Every sample failed, so failure is all but certain."
    if row["status"] != "ok":
        return f"There is no answer to rely on: {row['note']}."
    solved = f"{symbol_of(parameter)} = {row['parameter']:.6g} gives " if parameter else ""
    return f"{solved}β = {row['beta']:.3f}, which is a probability of failure of {row['pf']:.3g}."


def _along_plots(outcome: Answered, constant: str) -> list[Plot]:
    rows: Any = sorted((row for row in outcome.rows if row["status"] == "ok"), key=lambda row: row["value"])
    key, title = ("parameter", symbol_of(outcome.parameter)) if outcome.parameter else ("beta", "β")
    series = Series.of("line", rows, "value", key, colour=0).with_points()
    caption = f"Each is for that value of {constant} alone, and not for the whole way up to it."
    return [Plot("along", f"{title} against {constant}", constant, title, series, caption)] * bool(rows)


def _sentences(outcome: Answered) -> list[str]:
    row = outcome.shown
    sentences = [_answer(row, outcome.parameter)]
    if "constant" in row:
        constant = f"{symbol_of(row['constant'])} = {row['value']:g}"
        sentences.append(f"That is at {constant}, which is the least safe of the {len(outcome.rows)} values.")
        if missing := sum(other["status"] in ("not_converged", "unreachable") for other in outcome.rows):
            sentences.append(f"No answer was found for {missing} of the values.")
    return [*sentences, *outcome.doubts]


def findings(outcome: Answered, _: Inputs, display: Display) -> Findings:
    row, summary, along = outcome.shown, outcome.summary, outcome.shown.get("constant")
    nearest = summary["design_points"][0] if summary["design_points"] else {"x": {}, "alpha": {}}

    def plots() -> list[Plot]:
        pictures = _along_plots(outcome, symbol_of(along)) if along else []
        if (g := outcome.margins()) is not None:
            series = [histogram(g, "g"), Series("upright", [0], label="failure at or below")]
            pictures.append(Plot("margin", "The limit state's value", "g", "Probability density", series))
        shares = {name: alpha**2 for name, alpha in nearest["alpha"].items()}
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
    assumptions = [f"g = {outcome.formula}"] if outcome.formula else []
    assumptions += how_evaluated(summary["evaluation"])
    assumptions.append("Failure is at or below 0. A sample that gives NaN counts as a failure.")
    if kind := outcome.correlation:
        assumptions.append(f"Correlated variables follow the Nataf model, with {kind.capitalize()}'s coefficients.")
    return Findings(
        _sentences(outcome),
        [
            Table("Reliability", [Column("value", along or "", ".6g"), *columns], outcome.rows, account.strip()),
            Table("Cross-checks", columns, summary["checks"], "± is one standard error. FORM is an approximation."),
            Table("Members, by FORM", _MEMBER_COLUMNS, members),
            Table(
                "Variables", _VARIABLE_COLUMNS, variables, "α is positive for a load, and negative for a resistance."
            ),
            Table(
                "The derivatives of β",
                _SENSITIVITY_COLUMNS,
                summary["sensitivities"],
                _SENSITIVITY_NOTE,
                page_only=True,
            ),
        ],
        plots,
        assumptions,
    )
