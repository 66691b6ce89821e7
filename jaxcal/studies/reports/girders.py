"""What the reports on girders share: their inputs, assumptions, checks and pictures."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from jaxcal.calibration.member import Member, sample_moments
from jaxcal.inputs.config import shipped
from jaxcal.inputs.girders import Built, GirderSettings
from jaxcal.inputs.statistics import describe
from jaxcal.probability.distributions import Normal
from jaxcal.probability.normal import pf_from_beta
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.sampling import Estimate
from jaxcal.reporting.findings import Column, Plot, Row, Series, Table
from jaxcal.studies.context import Context
from jaxcal.studies.reports.pictures import histogram, importance_plot

FORM_WARNING = (
    "FORM sees only the nearest failure region and has no error estimate. For these girders it overstates "
    "safety, most for exterior ones: use it for comparison only."
)
SAMPLING_NOTE = "± is one standard error of sampling. It leaves out the uncertainty of the model and its statistics."
COUNTED_COLUMNS = [
    Column("beta_counted", "β counted", ".2f", "beta_counted_se"),
    Column("beta_fiber", "β by fibres", ".2f", "beta_fiber_se"),
    Column("verified", "Agrees"),
]
SCREENS_COLUMN = Column("screens", "Screens")
_EXTERIOR_NOTE = (
    "The thesis's η for exterior girders is normal with a COV of 0.221, and divides the live load. It is severe: "
    "an 80 ft steel girder comes out at φ = 0.63 under it, where the code uses 1.0."
)


def state_columns(rows: Sequence[Row]) -> list[Column]:
    """The strain is shown in the terminal where it, and not the mode, decides the class."""
    by_mode = all(row["section_class"] in (None, f"{row['mode']}-controlled") for row in rows)
    return [
        Column("section_class", "Class"),
        Column("net_tensile_strain", "Net tensile strain", ".4f", page_only=by_mode),
    ]


def exterior_note(built: Sequence[Built]) -> str:
    """What the default statistics do, if some girder has them."""
    thesis = shipped("model/girder")["statistics"]["exterior"]["distribution_factor"]
    etas = [b.girder.variables["distribution_factor"] for b in built if b.case.exterior]
    same = (
        isinstance(e, Normal) and np.allclose([e.mean, e.std / e.mean], [thesis["bias"], thesis["cov"]]) for e in etas
    )
    return _EXTERIOR_NOTE if any(same) else ""


def sampling_record(estimate: Estimate | None) -> Row:
    if estimate is None:
        return dict.fromkeys(("samples", "invalid_samples", "invalid_probability"))
    return {
        "samples": int(estimate.samples),
        "invalid_samples": int(estimate.invalid_samples),
        "invalid_probability": float(estimate.invalid_probability),
    }


def warn_about(row: Mapping[str, Any], label: str, beta: float | None, context: Context) -> None:
    if row.get("note"):
        context.warn(f"{label}: {row['note']}.")
    if beta is not None and (share := (row.get("invalid_probability") or 0) / max(pf_from_beta(beta), 1e-300)) > 0.01:
        context.warn(
            f"{label}: {row['invalid_samples']} samples had no equilibrium. They count as failures, "
            f"and make up {min(share, 1):.0%} of Pf."
        )
    if row.get("failures_counted") is not None and row["verified"] is None:
        context.warn(f"{label}: too few failures to verify β = {beta:.2f}; raise counting_samples.")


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


def input_tables(built: Sequence[Built], shown: Built, context: Context) -> list[Table]:
    rows = [
        {
            "case": b.case.name,
            "span": context.convert(b.case.span, "span"),
            "spacing": context.convert(b.case.spacing, "span"),
            "girder": b.case.girder,
            "position": b.case.position,
            "tendon": b.case.tendon,
            "g": b.loads.share.lanes,
            "rigid_section": b.loads.share.rigid_section,
            **{part: context.convert(moment, "moment") for part, moment in vars(b.loads.effects).items()},
        }
        for b in built
    ]
    columns = [
        Column("case", "Case"),
        Column("span", context.titled("Span", "span"), ".4g"),
        Column("spacing", context.titled("Spacing", "span"), ".3g"),
        *(Column(key, key.capitalize()) for key in ("girder", "position", "tendon")),
        Column("g", "Lanes per girder", ".3f"),
        Column("rigid_section", "Rigid section"),
        Column("precast", "Precast", ".0f"),
        Column("cast_in_place", "Cast in place", ".0f"),
        Column("wearing", "Wearing", ".0f"),
        Column("live", "Live + impact", ".0f"),
    ]
    return [
        Table(context.titled("Girders and their nominal moments", "moment"), columns, rows, page_only=True),
        variables_table(shown.girder, shown.case.name),
    ]


def variables_table(member: Member, name: str) -> Table:
    rows = [{"name": variable, **statistic} for variable, statistic in describe(member.variables).items()]
    columns = [
        Column("name", "Variable"),
        Column("distribution", "Distribution"),
        Column("bias", "Bias", ".3f"),
        Column("cov", "COV", ".3f"),
    ]
    return Table(f"Random variables of {name}", columns, rows, "results.json lists them for every case.", True)


def section_plot(built: Built, tendons: float, context: Context) -> Plot:
    case, section, grid = built.case, built.girder.section, built.girder.grid
    heights, widths = np.array(case.points, float).T
    soffit, top = heights[-1] + case.haunch, heights[-1] + case.haunch + case.deck_thickness
    left = -case.overhang if case.exterior else -section.deck_width / 2
    right, flange = left + section.deck_width, widths[-1] / 2
    deck_x = [-flange, flange, flange, right, right, left, left, -flange]
    deck_y = [heights[-1], heights[-1], soffit, soffit, top, top, soffit, soffit]
    dots = []
    for height, positions, below in zip(
        grid.heights, grid.positions, np.cumsum(grid.positions) - grid.positions, strict=True
    ):
        count = math.ceil(min(tendons - below, positions) - 1e-9)
        pitch = min(2.0, np.interp(height, heights, widths) / (positions + 1))
        dots += [((k - (count - 1) / 2) * pitch, height) for k in range(count)]

    def drawn(kind: Any, x: Any, y: Any, label: str) -> Series:
        return Series(kind, context.convert(np.array(x), "size"), context.convert(np.array(y), "size"), label)

    series = [
        drawn("shape", np.append(widths, -widths[::-1]) / 2, np.append(heights, heights[::-1]), case.girder),
        drawn("shape", deck_x, deck_y, "deck"),
        drawn("points", [x for x, _ in dots], [y for _, y in dots], f"{tendons:.4g} × {case.tendon}"),
    ]
    size = context.unit("size")
    return Plot(
        "section", f"The section of {case.name}", size, size, series, "Positions within a row are schematic.", True
    )


def density_plot(built: Built, tendons: float, engine: Engine, context: Context) -> Plot:
    [(capacity, professional, load)] = sample_moments([(built.girder, tendons)], engine, 2**14)
    series = [
        histogram(context.convert(load, "moment"), "load"),
        histogram(context.convert(capacity * professional, "moment"), "resistance"),
        Series("upright", [context.convert(built.girder.mu, "moment")], label="Mu"),
    ]
    caption = "The resistance includes the professional factor. Failure is the thin overlap of the two tails."
    title = f"Load and resistance of {built.case.name}"
    return Plot("densities", title, context.titled("Moment", "moment"), "Probability density", series, caption)


def importances(member: Member, alpha: np.ndarray | None) -> dict[str, float] | None:
    if alpha is None or not np.isfinite(alpha).all():
        return None
    return dict(zip(member.NAMES, alpha**2, strict=True))


def design_plots(
    built: Built, tendons: float, shares: Mapping[str, float] | None, engine: Engine, context: Context
) -> list[Plot]:
    plots = [section_plot(built, tendons, context), density_plot(built, tendons, engine, context)]
    return plots + ([importance_plot(shares, built.case.name)] if shares else [])
