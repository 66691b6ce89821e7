"""The report on a fit of factors to bridges."""

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Findings, Table
from jaxcal.reporting.pages import factors, formats, girders, inventory
from jaxcal.studies.fit_factors import FittedBridges, GirderInputs, LumpedInputs

_ALL_NORMAL = "All variables are normal."


def _kinds(outcome: FittedBridges) -> list[Table]:
    columns = [Column("kind", "Kind of bridge"), Column("cases", "Cases", "d"), Column("weight", "Weight", ".4g")]
    columns += [Column("phi", "Fitted φ", ".4f", "phi_se"), Column("phi_rounded", "Rounded φ", "g")]
    columns += [Column(f"{key}_rounded", f"{key.capitalize()} β", ".2f") for key in ("mean", "lowest", "highest")]
    note = "Each β is with the rounded factors. Give group_by=kind to fit a φ for each kind."
    kinds = outcome.summary["kinds"]
    return [Table("Each kind of bridge", columns, kinds, note)] if len(kinds) > 1 else []


def findings(outcome: FittedBridges, settings: LumpedInputs | GirderInputs, display: Display) -> Findings:
    rows, headline = outcome.rows, formats.fit_sentence(outcome.fit)
    headline = " ".join([headline, *girders.governing_sentences(rows)])
    if marked := [row for row in rows if row["screens"] and row["weight"]]:
        names = ", ".join(dict.fromkeys(name for row in marked for name in row["screens"]))
        headline += f" The fit includes {len(marked)} of {len(rows)} cases outside the model's range ({names})."
    if isinstance(settings, LumpedInputs):
        model = [f"The resistance is the bias and COV of {settings.material} in {settings.effect}. {_ALL_NORMAL}"]
    else:
        model = girders.assumptions(settings)
    return Findings(
        headline + f" {girders.EXTERIOR_NOTE}" * outcome.thesis_eta,
        [*inventory.tables(outcome.summary), *formats.fit_tables(outcome.fit, rows, display), *_kinds(outcome)],
        lambda: [formats.fit_plot(outcome.fit, [row["span"] for row in rows], display.titled("Span", "span"))],
        [*factors.rule_sentences(settings), formats.OBJECTIVE, *inventory.assumptions(settings, display), *model],
    )
