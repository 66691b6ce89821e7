"""The report on designed girders."""

from collections import Counter

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Findings, Table
from jaxcal.reporting.pages import whole_girders
from jaxcal.reporting.pages.factors import SAMPLING_NOTE
from jaxcal.rows.keys import keys_of
from jaxcal.rows.whole_girders import DesignRow
from jaxcal.studies.design import Designs, Inputs
from jaxcal.support.text import listed

_BUILT = "tendons harped_tendons harp_height debonded_tendons debond_length top_tendons stirrup_area stirrup_zones"
_BUILT += " deck_bars"
_SEARCH = (
    "Tendons come in pairs, and fill the grid from the bottom row up. The design has the fewest in all, with those on "
    "top. It is the first that passes of straight, harped and debonded tendons and both together, within the assumed "
    "limits of `detailing`. Debonded lengths are from the girder's end, and stirrup zones are spacing@distance from "
    "the bearing."
)


def _headline(rows: list[DesignRow], period: str) -> str:
    designed = [row for row in rows if row["tendons"]]
    counts = Counter(row["governing_check"] or "the least number of tendons" for row in designed)
    governing = ", ".join(f"{check} in {count}" for check, count in counts.most_common())
    sentences = [
        f"{len(designed)} of {len(rows)} designs pass every check." + f" What governs: {governing}." * bool(designed)
    ]
    if betas := [row["beta_system"] for row in designed if row["status"] == "ok" and row["beta_system"] is not None]:
        sentences.append(f"In flexure and shear together, the lowest β is {min(betas):.2f} in {period}.")
    if unmet := [f"{r['case']} with {r['tendon']} ({r['governing_check']})" for r in rows if not r["tendons"]]:
        sentences.append(f"There is no design for {listed(unmet)}.")
    if marked := list(dict.fromkeys(name for row in designed for name in row["screens"])):
        sentences.append(f"Some are outside the model's range ({', '.join(marked)}).")
    return " ".join(sentences)


def findings(outcome: Designs, settings: Inputs, display: Display) -> Findings:
    rows, sheet = outcome.rows, outcome.worksheet
    status = "status" * any(row["status"] != "ok" for row in rows)
    betas = " ".join(key for key in keys_of(DesignRow) if key.startswith("beta") and not key.endswith("_se"))
    periods = "The table of each design's checks, in the report, gives each β's reference period."
    return Findings(
        _headline(rows, next((e["reference_period"] for e in outcome.summary["system"].values()), "")),
        [
            Table(
                "Designs",
                display.columns(
                    DesignRow,
                    f"case span_number tendon {status} {_BUILT} transfer_bars governing_check screens note",
                    "note",
                ),
                rows,
            ),
            Table(
                "Their β",
                display.columns(DesignRow, f"case span_number tendon {betas}"),
                [row for row in rows if row["tendons"]],
                f"{SAMPLING_NOTE}\n{whole_girders.BETA_NOTE} {periods}",
            ),
            whole_girders.losses_table(outcome.summary["losses"], display),
            whole_girders.checks_table("Each design's checks", outcome.checks, display, page_only=True),
            *whole_girders.worksheet_tables(sheet, display),
        ],
        lambda: whole_girders.worksheet_plots(sheet, display) + whole_girders.beta_plot(outcome.checks, sheet.name),
        [*whole_girders.assumptions(settings), _SEARCH],
    )
