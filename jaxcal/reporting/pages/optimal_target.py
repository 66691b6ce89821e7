"""The report on the target of least expected cost."""

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import (
    Beta,
    CaseSheet,
    Column,
    Findings,
    Overview,
    Plot,
    Series,
    Table,
    grouped,
    row_fails,
)
from jaxcal.reporting.pages import factors, sheets
from jaxcal.rows.bridges import OptimumRow
from jaxcal.studies.optimal_target import Inputs, OfChecks, OfGirders
from jaxcal.workflow.outcome import Outcome

_MOST_CURVES = 10


def _sentences(rows: list[OptimumRow]) -> list[str]:
    def span(betas: list[float]) -> str:
        return f"{min(betas):.2f}" + f" to {max(betas):.2f}" * (len(betas) > 1)

    yearly = [row["beta"] for row in rows if row["beta"] is not None]
    lifetime = [row["beta_lifetime"] for row in rows if row["beta_lifetime"] is not None]
    if not yearly:
        return ["The expected cost has no minimum within the range of designs; see the notes in the report."]
    over_its_life = f", which is {span(lifetime)} over {rows[0]['years']:g} years" if lifetime else ""
    sentences = [f"The expected cost is least at a yearly β of {span(yearly)}{over_its_life}."]
    if len(yearly) < len(rows):
        sentences.append(f"{len(rows) - len(yearly)} of the {len(rows)} rows have no optimum.")
    return sentences


def _overview(rows: list[OptimumRow], settings: Inputs, display: Display) -> Overview:
    cases, costs = [], list(grouped(rows, "safety_cost"))
    for name, own in grouped(rows, "case").items():
        fails = any(map(row_fails, own))
        facts = {f"at {row['safety_cost']}": row["beta"] for row in own} | {"screens": sheets.screens_of(own)}
        facts |= {f"error {row['safety_cost']}": row["beta_se"] for row in own}
        betas = [
            Beta(f"One year, if safety costs {row['safety_cost']:g}", row["beta"], row["beta_se"], None) for row in own
        ]
        girder = display.girder(name, own[0]["design"]) if isinstance(settings, OfGirders) else None
        cases.append(
            CaseSheet(name, "Some cost has no optimum." if fails else "Has an optimum.", fails, facts, betas, girder)
        )
    columns = [Column(f"at {cost}", f"Yearly β if safety costs {cost:g}", ".2f", f"error {cost}") for cost in costs]
    return Overview([*columns, sheets.CAUTIONS], cases)


def _plot(outcome: Outcome[OptimumRow]) -> Plot:
    series = []
    for colour, (row, curve) in enumerate(
        list(zip(outcome.rows, outcome.summary["curves"], strict=True))[:_MOST_CURVES]
    ):
        least = min(point["cost"] for point in curve["points"])
        near = [point for point in curve["points"] if point["cost"] < 1.5 * least and point["beta"] < 8]
        series.append(Series.of("line", near, "beta", "cost", f"{row['case']}, cost {row['safety_cost']:g}", colour))
        series.append(Series.of("points", [row] * (row["status"] == "ok"), "beta", "expected_cost", colour=colour))
    caption = "Dots are the optima. A cost rises slowly on the safe side of its optimum, and steeply on the other."
    return Plot("cost", "Expected cost against reliability", "Yearly β", "Expected cost", series, caption)


def _periods(settings: Inputs) -> str:
    if isinstance(settings, OfGirders):
        return (
            "β is that of flexure at midspan. The largest live load of one year has the COV of the lifetime's. Its "
            f"mean is that of the table of live-load bias, or else {settings.one_year_ratio:g} of the lifetime's "
            "(assumed)."
        )
    assert isinstance(settings, OfChecks)
    if not settings.yearly:
        return "The check's own β is taken as that of one year."
    return f"Only {', '.join(settings.yearly)} is drawn anew in each year. All else keeps its value for the whole life."


def findings(outcome: Outcome[OptimumRow], settings: Inputs, display: Display) -> Findings:
    rows, costs = outcome.rows, settings.costs
    status = "status" * any(row["status"] != "ok" for row in rows)
    names = f"case safety_cost {status} beta beta_lifetime central_factor design phi expected_cost screens note"
    columns = display.columns(OptimumRow, names)
    if isinstance(settings, OfGirders):
        columns = [display.column(OptimumRow, "design", title="Tendons") if c.key == "design" else c for c in columns]
    return Findings(
        _sentences(rows),
        [Table("The target of least expected cost", columns, rows, factors.SAMPLING_NOTE)],
        lambda: [_plot(outcome)],
        [
            "After Rackwitz (2000): building costs 1 + c1·p, where p is the resistance over the yearly load at the "
            "means, and the member is rebuilt after each failure. No limit is set on the risk to life.",
            f"As shares of the cost that no design changes, a failure costs {costs.failure:g} beyond rebuilding, "
            f"demolition {costs.demolition:g}, and a loss of service {costs.serviceability:g}. Service is lost as the "
            f"design with p/{costs.service_reserve:g} would fail. All of that is assumed.",
            f"Interest is {costs.interest:.1%} a year, and obsolescence {costs.obsolescence:.1%}. The rate of failure "
            "is that of the first year, which is the highest, because the weakest members fail first.",
            _periods(settings),
        ],
        lambda: _overview(rows, settings, display),
    )
