"""What the reports on girders share: their inputs, assumptions and pictures."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from jaxcal.inputs.girders import GirderSettings
from jaxcal.reporting.display import Display
from jaxcal.reporting.drawing import DrawnGirder
from jaxcal.reporting.findings import Plot, Series, Table, text_columns
from jaxcal.reporting.pages.factors import scatter_plots, variables_table
from jaxcal.rows.formats import FitRow
from jaxcal.rows.names import tendon_name
from jaxcal.support.text import listed
from jaxcal.workflow.illustration import AsUnderstood, Illustration

VERIFIED = "beta_counted beta_fiber verified"
GOVERNING = "tendons_other_checks phi_governs governing_check"
EXTERIOR_NOTE = (
    "Exterior girders take the thesis's scatter of the distribution factor (η, normal with a COV of 0.221). That is "
    "severe: an 80 ft steel girder comes out at φ = 0.63 under it, where the code uses 1.0."
)
BROKEN_TENDONS = (
    "No CFRP tendon is taken to break under its own prestress. Jacking tests every tendon to a higher stress, so one "
    "that is so weak never enters service. Creep rupture is left out."
)
LOGNORMAL_ETA = "a lognormal η, which is the uncertainty in the girder's share of the traffic"


def quiet_strain(rows: Sequence[Any]) -> str:
    """The strain is shown in the terminal only where it, and not the mode, decides the class."""
    return " net_tensile_strain" * all(row["section_class"] in (None, f"{row['mode']}-controlled") for row in rows)


def governing_sentences(rows: Sequence[Any]) -> list[str]:
    """For which cases φ governs, if the designs pass every check."""
    if not any("phi_governs" in row for row in rows):
        return []
    governed, others = ([row["case"] for row in rows if row["phi_governs"] is answer] for answer in (True, False))
    sentences = [f"φ governs {listed(governed) if governed else 'no case'}."]
    if others:
        sentences.append(f"Other checks decide the number of tendons in {listed(others)}.")
    return sentences


def _prestress_sentence(settings: GirderSettings) -> str:
    if settings.losses.method == "assumed":
        cfrp, steel = settings.prestress["cfrp"], settings.prestress["steel"]
        return f"the prestress after losses is {cfrp:g} of the strength for CFRP and {steel:g} for steel (assumed)."
    assumed = settings.assumed
    return (
        f"the prestress is what the {settings.losses.method} losses leave, and those are random. By default f'ci is "
        f"{settings.release_strength:g} f'c, the humidity {assumed.humidity:g} %, and jacking "
        f"{assumed.jacking['steel']:g} of the strength for steel and {assumed.jacking['cfrp']:g} for CFRP (assumed). "
        "CFRP's relaxation and thermal loss are UNCONFIRMED."
    )


def assumptions(settings: GirderSettings) -> list[str]:
    loads, factors = settings.loads, settings.loads.factors
    capacity = "the rectangular stress block" if settings.resistance == "block" else "a staged fibre section"
    return [
        "β is that of flexure at midspan, or on a continuous girder at its largest sagging moment. It is for 75 years, "
        "unless the table of live-load bias is for another period.",
        "The other checks are those of +experiment=design, whose report lists what is assumed and UNCONFIRMED in them."
        if getattr(settings, "designs", None) == "all_checks"
        else "Shear, service stresses and fatigue are not checked.",
        f"Mu = {factors.dead:g} DC + {factors.wearing:g} DW + {factors.live:g} (LL + IM) under HL-93. "
        f"Exterior girders follow the {loads.exterior_rule} rule.",
        "Unless a case gives its own, the distribution factor is the code's for its framing.",
        f"Mn, and so φ, is for the tendon's listed strength, times {settings.environmental_factor:g} for CFRP.",
        f"The live-load bias multiplies the moment {'without' if loads.live_basis == 'static' else 'with'} impact.",
        f"Capacity is by strain compatibility and {capacity}. Each sample finds its own failure mode.",
        f"Tendons fill the grid from the bottom row up. Unless a case gives its own, {_prestress_sentence(settings)}",
        *([f"The professional factor's bias and COV come from tests={settings.tests}."] if settings.tests else []),
        BROKEN_TENDONS,
        "The variables are independent. A sample without equilibrium counts as a failure.",
    ]


def input_tables(understood: AsUnderstood, display: Display) -> list[Table]:
    loads = "moment_distribution rigid_section precast_moment cast_in_place_moment wearing_moment live_moment"
    columns = [
        *display.columns(FitRow, "case span spacing"),
        *text_columns("girder position tendon"),
        *display.columns(FitRow, loads),
    ]
    return [
        Table("Girders and their nominal moments", columns, understood.girders, page_only=True, for_sheets=True),
        variables_table(understood.variables, understood.shown),
    ]


def _section_plot(illustration: Illustration, display: Display) -> Plot:
    case = illustration.case
    girder = DrawnGirder(case, illustration.tendons)

    def drawn(kind: Any, points: Sequence[tuple[float, float]], label: str) -> list[Series]:
        x, y = display.convert(np.reshape(points, (-1, 2)).T, "size")
        return [Series(kind, x, y, label)] if points else []

    tendons = [(tendon.x, tendon.y) for tendon in girder.at_midspan()]
    series = [
        *drawn("shape", girder.concrete, case.girder),
        *drawn("shape", girder.deck, "deck"),
        *drawn("points", tendons, f"{illustration.tendons:.4g} × {tendon_name(case.tendon)}"),
    ]
    axes = display.titled("Across", "size"), display.titled("Height", "size")
    title, caption = f"The section of {case.name}", "Places within a row are schematic."
    return Plot("section", title, *axes, series, caption, to_scale=True, in_report=False)


def illustration_plots(illustration: Illustration | None, display: Display) -> list[Plot]:
    if illustration is None:
        return []
    scale = display.convert(1.0, "moment")
    mu = Series("upright", [scale * illustration.mu], label="Mu")
    return [
        _section_plot(illustration, display),
        *scatter_plots(illustration.scatter, display.titled("Moment", "moment"), scale, [mu]),
    ]
