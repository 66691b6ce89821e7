"""What the reports on girders share: their inputs, assumptions and pictures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from jaxcal.inputs.girders import GirderSettings
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Plot, Series, Table
from jaxcal.reporting.pages.factors import scatter_plots
from jaxcal.rows.formats import FitRow
from jaxcal.studies.girders import Inventory, Portrait

VERIFIED = "beta_counted beta_fiber verified"
EXTERIOR_NOTE = (
    "The thesis's η for exterior girders is normal with a COV of 0.221, and divides the live load. It is severe: "
    "an 80 ft steel girder comes out at φ = 0.63 under it, where the code uses 1.0."
)


def quiet_strain(rows: Sequence[Any]) -> str:
    """The strain is shown in the terminal only where it, and not the mode, decides the class."""
    return " net_tensile_strain" * all(row["section_class"] in (None, f"{row['mode']}-controlled") for row in rows)


def assumptions(settings: GirderSettings) -> list[str]:
    loads, factors = settings.loads, settings.loads.factors
    capacity = "the rectangular stress block" if settings.resistance == "block" else "a staged fibre section"
    return [
        "Flexure at the midspan of a simple span. Shear, service stresses and fatigue are not checked.",
        f"Mu = {factors.dead:g} DC + {factors.wearing:g} DW + {factors.live:g} (LL + IM) under HL-93. "
        f"Exterior girders follow the {loads.exterior_rule} rule.",
        "Unless a case gives its own, the distribution factor is that of a concrete deck on I-girders, without skew.",
        "Mn, and so φ, is for the tendon's listed strength. No environmental reduction factor is taken on CFRP.",
        f"The live-load bias multiplies the moment {'without' if loads.live_basis == 'static' else 'with'} impact.",
        f"Capacity is by strain compatibility and {capacity}. Each sample finds its own failure mode.",
        "Tendons fill the strand grid from the bottom row up. Unless a case gives its own, the prestress after "
        f"losses is {settings.prestress['cfrp']:g} of the strength for CFRP and {settings.prestress['steel']:g} "
        "for steel (assumed).",
        *([f"The professional factor's bias and COV come from tests={settings.tests}."] if settings.tests else []),
        "The variables are independent. A sample without equilibrium counts as a failure.",
    ]


def variables_table(variables: Mapping[str, Any], name: str) -> Table:
    rows = [{"name": variable, **statistic} for variable, statistic in variables.items()]
    columns = [
        Column("name", "Variable"),
        Column("distribution", "Distribution"),
        Column("bias", "Bias", ".3f"),
        Column("cov", "COV", ".3f"),
    ]
    return Table(f"Random variables of {name}", columns, rows, "results.json lists them for every case.", True)


def input_tables(inventory: Inventory, display: Display) -> list[Table]:
    loads = "moment_distribution rigid_section precast_moment cast_in_place_moment wearing_moment live_moment"
    columns = [
        *display.columns(FitRow, "case span spacing"),
        *(Column(key, key.capitalize()) for key in ("girder", "position", "tendon")),
        *display.columns(FitRow, loads),
    ]
    return [
        Table("Girders and their nominal moments", columns, inventory.girders, page_only=True),
        variables_table(inventory.variables, inventory.shown),
    ]


def _section_plot(portrait: Portrait, display: Display) -> Plot:
    case = portrait.case
    heights, widths = np.array(case.points, float).T
    soffit, top = heights[-1] + case.haunch, heights[-1] + case.haunch + case.deck_thickness
    left = -case.overhang if case.exterior else -portrait.deck_width / 2
    right, flange = left + portrait.deck_width, widths[-1] / 2
    deck_x = [-flange, flange, flange, right, right, left, left, -flange]
    deck_y = [heights[-1], heights[-1], soffit, soffit, top, top, soffit, soffit]
    dots = []
    for height, positions, count in portrait.rows:
        pitch = min(2.0, np.interp(height, heights, widths) / (positions + 1))
        dots += [((k - (count - 1) / 2) * pitch, height) for k in range(count)]

    def drawn(kind: Any, x: Any, y: Any, label: str) -> Series:
        return Series(kind, display.convert(np.array(x), "size"), display.convert(np.array(y), "size"), label)

    series = [
        drawn("shape", np.append(widths, -widths[::-1]) / 2, np.append(heights, heights[::-1]), case.girder),
        drawn("shape", deck_x, deck_y, "deck"),
        drawn("points", [x for x, _ in dots], [y for _, y in dots], f"{portrait.tendons:.4g} × {case.tendon}"),
    ]
    axes = display.titled("Across", "size"), display.titled("Height", "size")
    return Plot("section", f"The section of {case.name}", *axes, series, "Positions within a row are schematic.", True)


def portrait_plots(portrait: Portrait | None, display: Display) -> list[Plot]:
    if portrait is None:
        return []
    scale = display.convert(1.0, "moment")
    mu = Series("upright", [scale * portrait.mu], label="Mu")
    return [
        _section_plot(portrait, display),
        *scatter_plots(portrait.scatter, display.titled("Moment", "moment"), scale, [mu]),
    ]
