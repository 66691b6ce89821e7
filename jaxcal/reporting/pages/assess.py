"""The report on the β of given girders."""

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Beta, CaseSheet, Findings, Overview, Plot, Series, Table
from jaxcal.reporting.pages import factors, girders, sheets
from jaxcal.rows.girders import AssessmentRow
from jaxcal.studies.assess import Assessed, Inputs
from jaxcal.support.text import listed


def _sentences(outcome: Assessed) -> list[str]:
    if (worst := outcome.worst) is None:
        sentences = ["No case has a β to rely on."]
    elif worst["beta"] is None:
        sentences = [f"{worst['case']} governs: it is all but certain to fail."]
    else:
        sentences = [f"The lowest β in flexure is {worst['beta']:.2f}, for {worst['case']}."]
        if (other := worst["beta_lognormal_eta"]) is not None:
            sentences.append(f"It would be {other:.2f} with {girders.LOGNORMAL_ETA}.")
    sentences += factors.cautions(worst)
    if missing := [row["case"] for row in outcome.rows if row["status"] != "ok"]:
        sentences.append(f"No β was found for {listed(missing)}, which may be lower; see the warnings.")
    return sentences


def _sheet(row: AssessmentRow, display: Display) -> CaseSheet:
    beta = Beta("Flexure", row["beta"], row["beta_se"], sheets.usual_target("flexure"))
    if row["status"] != "ok":
        verdict = "No β was found."
    elif row["beta"] is None:
        verdict = "All but certain to fail."
    else:
        verdict = f"{'Below' if beta.is_short else 'Meets'} the usual target of {beta.target:g}."
    fails = row["status"] != "ok" or row["beta"] is None or beta.is_short
    return CaseSheet(row["case"], verdict, fails, row, [beta], display.girder(row["case"], row["tendons"]))


def findings(outcome: Assessed, settings: Inputs, display: Display) -> Findings:
    rows = outcome.rows

    def plots() -> list[Plot]:
        answered = [row for row in rows if row["status"] == "ok" and row["beta"] is not None]
        lowest = sorted(answered, key=lambda row: (row["beta"], row["case"]))[:25]
        bars = Series.of("bars", lowest, "beta", "case")
        pictures = girders.illustration_plots(outcome.illustration(), display)
        return [Plot("beta", "The least reliable cases", "β", "", [bars])] * bool(lowest) + pictures

    status = "status" if any(row["status"] != "ok" for row in rows) else ""
    names = f"case {status} tendons beta beta_lognormal_eta pf mu mn mu_over_mn section_class net_tensile_strain"
    columns = display.columns(
        AssessmentRow, f"{names} {girders.VERIFIED} screens note", "mu_over_mn" + girders.quiet_strain(rows)
    )
    note = f"{factors.SAMPLING_NOTE}\n{girders.EXTERIOR_NOTE * outcome.understood.thesis_eta}".strip()
    tables = [Table("Reliability", columns, rows, note), *girders.input_tables(outcome.understood, display)]

    def overview() -> Overview:
        brief = display.columns(AssessmentRow, "tendons beta screens")
        return Overview(brief, [_sheet(row, display) for row in rows], target_note=sheets.USUAL_TARGETS)

    return Findings(_sentences(outcome), tables, plots, girders.assumptions(settings), overview)
