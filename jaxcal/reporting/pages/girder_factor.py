"""The report on the factor of shear, or of service tension."""

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Findings, Table
from jaxcal.reporting.pages import factors, sheets, whole_girders
from jaxcal.rows.names import check_name, factor_symbol
from jaxcal.rows.whole_girders import GirderFactorRow
from jaxcal.studies.calibrate import CalibratedAtStations, Inputs

_DESIGNS = {
    "shear": "The design at φ is the least Av/s with φ·Vn = Vu, at the station that the minimum stirrups leave worst "
    "off. The tendons are the case's, or else the fewest that pass the other checks.",
    "negative_flexure": "The design at φ is the least area of deck bars with φ·Mn = Mu, over the pier with the largest "
    "moment.",
    "service_tension": "The design at a live-load factor is the least number of tendons that keeps the soffit at "
    "midspan within its limit in Service III.",
}


def findings(outcome: CalibratedAtStations, settings: Inputs, display: Display) -> Findings:
    rows, factor = outcome.rows, outcome.factor
    status = "status" * any(row["status"] != "ok" for row in rows)
    columns = [
        *display.columns(GirderFactorRow, f"case target_beta reference_period {status}"),
        display.column(GirderFactorRow, "phi", title=factor_symbol(factor)),
        *display.columns(GirderFactorRow, "beta_max tendons deck_bar_area station"),
        display.column(GirderFactorRow, "stirrups", title=f"Av/s ({'in²/ft' if display.units == 'us' else 'mm²/m'})"),
        *display.columns(GirderFactorRow, "beta_counted verified screens note"),
    ]
    sentences, against = [], f" in {check_name(settings.check)} over {rows[0]['reference_period']}"
    for one in outcome.recommended:
        sentences += factors.recommendation_sentences(one, factor, against)
        for row in rows:
            if (row["case"], row["target_beta"]) == (one.governing_case, one.target_beta):
                sentences += factors.cautions(row)
    return Findings(
        sentences,
        [
            Table(f"The {factor_symbol(factor)} that gives the target", columns, rows, factors.SAMPLING_NOTE),
            factors.recommendation_table(outcome.recommended, factor),
            factors.variables_table(outcome.variables, rows[0]["case"]),
        ],
        lambda: [factors.curve_plot(outcome.summary["curves"], rows, "phi", factor)],
        [*factors.rule_sentences(settings), _DESIGNS[settings.check], *whole_girders.assumptions(settings)],
        lambda: sheets.of_a_factor(
            rows,
            factor,
            "phi",
            lambda own: [sheets.beta_of_the_solve(row, factor, "phi") for row in own],
            lambda own: display.girder(own[0]["case"], own[0]["tendons"]),
        ),
    )
