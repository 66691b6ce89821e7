"""The report on sections bent to failure."""

import numpy as np

from jaxcal.inputs.units import unit_name
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import (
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
from jaxcal.reporting.pages import sheets
from jaxcal.reporting.pages.repairs import assumptions
from jaxcal.rows.repairs import SectionRow
from jaxcal.studies.moment_curvature import Bent, Inputs

_MOST_PLOTS = 12
_COLUMNS = (
    "case section thickness cracking_moment mn mn_published mu failure curvature "
    "strand_stress strand_stress_published screens note"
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


def _range(values: list[float], style: str) -> str:
    lowest, highest = format(min(values), style), format(max(values), style)
    return lowest if lowest == highest else f"{lowest} to {highest}"


def _answer(outcome: Bent, display: Display) -> str:
    if outcome.gains:
        return f"With their laminates, the girders reach {_range(outcome.gains, '.0%')} of their original strength."
    if strengths := [row["mn"] for row in outcome.rows if row["mn"]]:
        return f"The sections fail at a moment of {_range(strengths, ',.0f')} {unit_name('moment', display.units)}."
    return "No section could be bent to failure; see the warnings."


def _overview(outcome: Bent, display: Display) -> Overview:
    cases = []
    for name, rows in grouped(outcome.rows, "case").items():
        last, is_unsolved = rows[-1], any(map(row_fails, rows))
        is_weak = not is_unsolved and last["mn"] < last["mu"]
        verdict = f"Mn of the {last['section']} section {'is below' if is_weak else 'reaches'} Mu."
        if is_unsolved:
            verdict = "Some section has no equilibrium."
        facts = {row["section"]: row["mn"] for row in rows} | {"mu": last["mu"], "screens": sheets.screens_of(rows)}
        girder = display.girder(name, display.case(name).tendon_count, laminate=last["section"] == "repaired")
        cases.append(CaseSheet(name, verdict, is_weak or is_unsolved, facts, girder=girder))
    columns = [
        Column(kind, display.titled(f"Mn, {kind}", "moment"), ".0f") for kind in ("original", "damaged", "repaired")
    ]
    return Overview([*columns, display.column(SectionRow, "mu"), sheets.CAUTIONS], cases)


def findings(outcome: Bent, settings: Inputs, display: Display) -> Findings:
    rows, cases = outcome.rows, list(enumerate(outcome.summary["curves"].items(), 1))
    # An intact case is drawn with its damaged ones, if there are any.
    drawn = ([case for case in cases if len(case[1][1]) > 1] or cases)[:_MOST_PLOTS]
    mu = {row["case"]: row["mu"] for row in rows}
    columns = display.columns(SectionRow, _COLUMNS, page_only="cracking_moment mu curvature")
    return Findings(
        [_answer(outcome, display)],
        [Table("Sections and their moments", columns, rows, "The strand stress is that of the deepest row.")],
        lambda: [_plot(number, name, curves, mu[name], display) for number, (name, curves) in drawn],
        assumptions(settings, outcome.is_the_papers),
        lambda: _overview(outcome, display),
    )
