"""The report on Abejide and Abejide's beam."""

import itertools

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Findings, Plot, Series, Table
from jaxcal.rows.general import BeamRow
from jaxcal.studies.post_tensioned import Inputs
from jaxcal.workflow.outcome import Outcome


def _plot(number: int, spans: list[float], force: float, modulus: float, rows: list[BeamRow]) -> Plot:
    series = [Series("level", y=[0])]
    for k, span in enumerate(spans):
        line = [row for row in rows if row["L"] == span]
        series.append(Series.of("line", line, "e", "beta", f"L = {span:g} m", k))
    return Plot(f"sweep_{number}", f"P = {force:g} kN, Zb = {modulus:.3g} mm³", "Eccentricity (mm)", "β", series)


def findings(outcome: Outcome[BeamRow], settings: Inputs, display: Display) -> Findings:
    beam, swept, summary = outcome.rows[:3], outcome.rows[3:], outcome.summary
    panels, ranges = [], []
    for modulus, force in dict.fromkeys(itertools.product(settings.sweep.Zb, settings.sweep.P)):
        rows = [row for row in swept if (row["P"], row["Zb"]) == (force, modulus) and row["beta"] is not None]
        betas = [row["beta"] or 0.0 for row in rows]
        panels.append((force, modulus, rows))
        lowest, highest = min(betas, default=None), max(betas, default=None)
        ranges.append({"P": force, "Zb": modulus, "lowest": lowest, "highest": highest})
    range_columns = [
        *display.columns(BeamRow, "P Zb"),
        Column("lowest", "Lowest β", ".2f"),
        Column("highest", "Highest β", ".2f"),
    ]
    by_form, by_counting = Column("beta", "", ".3f").text(beam[0]), Column("pf", "", ".3f").text(beam[1])
    formula = (
        settings.problem.get("limit_state") if isinstance(settings.problem, dict) else f"that of {settings.problem}"
    )
    return Findings(
        [
            f"Against tension in its soffit, the beam has β = {by_form or 'no value'} by FORM, "
            f"and a probability of failure of {by_counting or 'no value'} by counting samples."
        ],
        [
            Table(
                "The beam",
                display.columns(BeamRow, "case Zb method status beta pf evaluations"),
                beam,
                f"The worked example's margin at the means is {summary['worked_example_margin']:.0f} kN·m.",
            ),
            Table(
                "The sweeps, by FORM",
                range_columns,
                ranges,
                f"{summary['negative_betas']} of the {len(swept)} values are negative: "
                "there, decompression is more likely than not.",
            ),
        ],
        lambda: [_plot(k, settings.sweep.L, *panel) for k, panel in enumerate(panels, 1)],
        [
            f"G = {formula}, in kN·m, from the worked example: the paper's Eq. 11–15 are garbled.",
            "The paper's Table 1 misprints the mean of Zb; its COV and deviation imply 1e8 mm³.",
            "The eccentricities and spans of the sweeps are assumed. Each swept variable keeps its COV.",
            "This study uses the paper's units, whatever the setting units says.",
        ],
    )
