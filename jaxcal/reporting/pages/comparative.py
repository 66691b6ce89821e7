"""The report on comparative reliability."""

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Findings, Plot, Series, Table
from jaxcal.reporting.pages.factors import rule_sentences
from jaxcal.rows.general import ComparativeRow
from jaxcal.rows.names import capitalised
from jaxcal.studies.comparative import Compared, Inputs

_AS_EXACT = "This takes each bias and COV as exact. If the new member's come from few tests, its φ is too high."


def findings(outcome: Compared, settings: Inputs, display: Display) -> Findings:
    (first, second, *_), trusted, new = outcome.rows, settings.trusted, settings.new

    def plots() -> list[Plot]:
        series = [Series("line", outcome.covs, phis, f"Eq. {name}") for name, phis in outcome.curves.items()]
        series.append(Series("upright", [new.cov], label="the new member"))
        title = f"φ of the new member at β = {first['target_beta']:g}"
        return [Plot("comparative", title, "COV of its resistance", "φ", series)]

    columns = [
        *display.columns(ComparativeRow, "equation target_beta phi"),
        display.column(ComparativeRow, "phi_published", title="Thesis φ"),
    ]
    printed = any(row["phi_published"] for row in outcome.rows)
    note = "Closed forms, without sampling error." + " Neither gives the value that the thesis prints." * printed
    answer = (
        f"For β = {first['target_beta']:g}, the new member needs φ = {first['phi']:.3f} by the thesis's equation 4-15, "
        f"or {second['phi']:.3f} by its equation 4-16."
    )
    return Findings(
        [answer, _AS_EXACT, *([f"{capitalised(first['note'])}."] if first["note"] else [])],
        [Table("Comparative reliability", columns, outcome.rows, note)],
        plots,
        [
            *rule_sentences(settings),
            f"The trusted member has φ = {trusted.phi:g}, bias {trusted.bias:g} and COV {trusted.cov:g}; "
            f"the new one has bias {new.bias:g} and COV {new.cov:g}.",
            "Both carry the same loads and fail in the same way. No section mechanics enter.",
        ],
    )
