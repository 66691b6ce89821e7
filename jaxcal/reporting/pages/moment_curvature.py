"""The report on sections bent to failure."""

import numpy as np

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Findings, Plot, Row, Series, Table
from jaxcal.reporting.pages.repairs import assumptions
from jaxcal.rows.repairs import SectionRow
from jaxcal.studies.moment_curvature import Bent, Inputs

_MOST_PLOTS = 12
_COLUMNS = (
    "case section thickness cracking_moment mn mn_published mu failure curvature "
    "strand_stress strand_stress_published screens"
)


def _plot(number: int, name: str, curves: dict[str, Row], mu: float, display: Display) -> Plot:
    series = [Series("level", y=[mu], label="Mu")]
    for k, (section, curve) in enumerate(curves.items()):
        series.append(Series("line", np.array(curve["curvature"], float), np.array(curve["moment"], float), section, k))
        marks, last = curve["points"], k == len(curves) - 1
        x, y = ([point[axis] for point in marks.values()] for axis in (0, 1))
        series.append(Series("points", x, y, colour=k, notes=list(marks) if last else ()))
    axes = display.titled("Curvature", "curvature"), display.titled("Moment", "moment")
    return Plot(f"moment_curvature_{number}", name, *axes, series)


def findings(outcome: Bent, settings: Inputs, display: Display) -> Findings:
    rows, gains, cases = outcome.rows, outcome.gains, list(enumerate(outcome.summary["curves"].items(), 1))
    # An intact case is drawn with its damaged ones, if there are any.
    drawn = ([case for case in cases if len(case[1][1]) > 1] or cases)[:_MOST_PLOTS]
    mu = {row["case"]: row["mu"] for row in rows}
    columns = display.columns(SectionRow, _COLUMNS, page_only="cracking_moment mu curvature")
    return Findings(
        f"The repaired sections reach {min(gains):.0%} to {max(gains):.0%} of their original Mn."
        if gains
        else f"{len(rows)} sections were bent to failure.",
        [Table("Sections and their moments", columns, rows, "The strand stress is that of the deepest row.")],
        lambda: [_plot(number, name, curves, mu[name], display) for number, (name, curves) in drawn],
        assumptions(settings, outcome.is_the_papers),
    )
