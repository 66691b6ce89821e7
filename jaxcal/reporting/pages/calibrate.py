"""The report on the φ of girders."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from jaxcal.reporting.display import Display
from jaxcal.reporting.drawing import DrawnGirder
from jaxcal.reporting.findings import Beta, Findings, Overview, Table
from jaxcal.reporting.pages import collapse, factors, girder_factor, girders, predictive, sheets
from jaxcal.rows.girders import CalibrationRow
from jaxcal.rows.names import in_a_list
from jaxcal.studies.calibrate import Calibrated, CalibratedAtStations, CalibratedBridges, Inputs

_THESIS_NOTE = "The thesis's φ is higher, and nothing is tuned to it: see docs/validation.md."


def _sentences(outcome: Calibrated) -> list[str]:
    sentences, cautions = [], dict[tuple[str, tuple[str, ...]], list[str]]()
    for one, entry in zip(outcome.recommended, outcome.summary["recommended"], strict=True):
        sentences += factors.recommendation_sentences(one, "phi")
        other = entry["lowest_phi_lognormal_eta"]
        if other and other != one.strictest:
            meaning = (
                "a lognormal η" if any("lognormal" in sentence for sentence in sentences) else girders.LOGNORMAL_ETA
            )
            sentences.append(
                f"At β = {one.target_beta:g}, the lowest φ is {one.strictest:.2f}, and would be {other:.2f} with "
                f"{meaning}."
            )
        sentences += girders.governing_sentences([row for row in outcome.rows if row["target_beta"] == one.target_beta])
        if entry["screens"]:
            cautions.setdefault((entry["governing_case"], tuple(entry["screens"])), []).append(f"{one.target_beta:g}")
    sentences += predictive.sentences(outcome.summary["recommended"], outcome.basis)
    for (name, screens), targets in cautions.items():
        sentences.append(factors.caution(name, screens, f" at β = {in_a_list(targets)}"))
    return sentences


def _overview(outcome: Calibrated, display: Display) -> Overview:
    def betas(rows: Sequence[Any]) -> list[Beta]:
        return [
            Beta(
                f"Flexure, with {row['tendons_built']} tendons",
                row["beta_built"],
                row["beta_built_se"],
                row["target_beta"],
            )
            if row["tendons_built"]
            else sheets.beta_of_the_solve(row, "phi", "phi")
            for row in rows
        ]

    def girder(rows: Sequence[Any]) -> DrawnGirder:
        return display.girder(rows[0]["case"], rows[0]["tendons_built"] or rows[0]["tendons"])

    overview = sheets.of_a_factor(outcome.rows, "phi", "phi", betas, girder)
    return dataclasses.replace(overview, target_note="The drawings are of the design for the first target.")


def findings(
    outcome: Calibrated | CalibratedAtStations | CalibratedBridges, settings: Inputs, display: Display
) -> Findings:
    if isinstance(outcome, CalibratedBridges):
        return collapse.findings(outcome, settings, display)
    if isinstance(outcome, CalibratedAtStations):
        return girder_factor.findings(outcome, settings, display)
    rows = outcome.rows
    status = "status" * any(row["status"] != "ok" for row in rows)
    design = f"beta_max tendons section_class net_tensile_strain mu mn {girders.GOVERNING} "
    design += f"tendons_built beta_built {girders.VERIFIED} screens note"
    columns = [
        *display.columns(CalibrationRow, f"case target_beta {status} phi {predictive.PHIS} phi_lognormal_eta"),
        display.column(CalibrationRow, "phi_published", title="Thesis φ"),
        *display.columns(CalibrationRow, design, page_only="mu mn" + girders.quiet_strain(rows)),
    ]
    lower = [row["phi"] < row["phi_published"] for row in rows if row["phi"] and row["phi_published"]]
    notes = [
        factors.SAMPLING_NOTE,
        predictive.empty_note(rows),
        girders.EXTERIOR_NOTE * outcome.understood.thesis_eta,
        _THESIS_NOTE * bool(lower and all(lower)),
    ]
    return Findings(
        _sentences(outcome),
        [
            factors.recommendation_table(outcome.recommended, "phi"),
            Table("Resistance factors", columns, rows, "\n".join(filter(None, notes))),
            *predictive.tables(rows, display),
            *girders.input_tables(outcome.understood, display),
        ],
        lambda: [
            *predictive.plots(outcome.summary, outcome.basis),
            factors.curve_plot(outcome.summary["curves"], rows, "phi"),
            *girders.illustration_plots(outcome.illustration(), display),
        ],
        [
            *factors.rule_sentences(settings),
            *girders.assumptions(settings),
            "The design at φ is the least number of tendons with φ·Mn = Mu.",
        ],
        lambda: _overview(outcome, display),
    )
