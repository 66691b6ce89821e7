"""The report on code formats and their design points."""

import itertools
from collections.abc import Sequence
from typing import get_args

import numpy as np

from jaxcal.inputs.cases import Case
from jaxcal.inputs.code_formats import FormatSettings
from jaxcal.inputs.config import shipped
from jaxcal.loads.influence import Effect, moment_line, shear_line
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table
from jaxcal.studies.context import Context
from jaxcal.studies.marks import caution

_FACTORS = {
    "phi": "φ",
    "gamma_precast": "γ precast",
    "gamma_cast_in_place": "γ cast",
    "gamma_wearing": "γ wearing",
    "gamma_live": "γ live",
}

_PAPERS_MATERIAL = "prestressed_concrete"


def findings(rows: list[Row], cases: list[Case], settings: FormatSettings, context: Context) -> Findings:
    def select(**wanted: str) -> list[Row]:
        return [row for row in rows if all(row[key] == value for key, value in wanted.items())]

    kinds = [(m, e) for m in settings.lumped.materials for e in get_args(Effect) if select(material=m)]
    by_format = [
        {"material": material, "effect": effect, "format": name}
        | _spread(select(material=material, effect=effect, format=name))
        for (material, effect), name in itertools.product(kinds, settings.formats)
    ]
    reference = [entry for entry in by_format if entry["format"] == settings.reference_format]
    shown = next(
        (entry for entry in reference if entry["material"] == _PAPERS_MATERIAL), reference[0] if reference else None
    )
    headline = "No case is short enough for these materials."
    if shown:
        headline = (
            f"Under the {settings.reference_format} format, {shown['material'].replace('_', ' ')} in moment has β from "
            f"{shown['beta_lowest']:.2f} to {shown['beta_highest']:.2f}. Its design point gives φ = {shown['phi']:.2f} "
            f"and a live-load factor of {shown['gamma_live']:.2f}."
        )
        worst = min(
            select(material=shown["material"], effect="moment", format=shown["format"]), key=lambda r: r["beta"]
        )
        headline += f" {caution(worst['case'], worst['screens'])}." * bool(worst["screens"])

    def plots() -> list[Plot]:
        pictures = [
            _beta_plot(m, e, [select(material=m, effect=e, format=name) for name in settings.formats], context)
            for m, e in kinds
        ]
        pictures += [
            _factor_plot(select(material=shown["material"], effect=e, format=shown["format"]), context)
            for e in get_args(Effect)
            if shown
        ]
        return [
            *pictures,
            *(_envelope(effect, cases[len(cases) // 2], settings, context) for effect in get_args(Effect)),
        ]

    return Findings(
        headline,
        rows,
        {"formats": by_format},
        _tables(rows, by_format, reference, settings),
        plots,
        [
            "Moment is at midspan, and shear at the support. All materials carry the concrete girders' dead loads "
            "(assumed).",
            "The live-load bias is `live_bias`: by default the CFRP-tendon thesis's Table 4-2, for both moment and "
            "shear. It and the generated bridges stand in for the paper's, which were lost with its figures.",
            "A format sets only the required resistance. The real live load is always HL-93 times the bias, "
            "distributed by the LRFD factors.",
            f"The closed form takes all as normal. FORM takes R as {settings.lumped.resistance_distribution}.",
            "A factor is the design point's value over the nominal one; the nominal live load includes impact.",
        ],
    )


def _spread(rows: Sequence[Row]) -> Row:
    """Weighted means, and the range of β."""
    weights = [row["weight"] for row in rows] if any(row["weight"] for row in rows) else None
    keys = ["beta", "rn_ratio", *_FACTORS, "beta_form", "phi_form", "gamma_live_form"]
    means = {key: np.average(np.array([row[key] for row in rows], float), weights=weights) for key in keys}
    betas = [row["beta"] for row in rows]
    return means | {"beta_lowest": min(betas), "beta_highest": max(betas), "capacity_change": means["rn_ratio"] - 1}


def _tables(rows: list[Row], by_format: list[Row], reference: list[Row], settings: FormatSettings) -> list[Table]:
    kind = [Column("material", "Material"), Column("effect", "Effect")]
    format_columns = [
        *kind,
        Column("format", "Format"),
        Column("beta", "Mean β", ".2f"),
        Column("beta_lowest", "Lowest", ".2f"),
        Column("beta_highest", "Highest", ".2f"),
        Column("capacity_change", "Capacity", "+.1%"),
    ]
    factor_columns = [
        *kind,
        *(Column(key, title, ".2f") for key, title in _FACTORS.items()),
        *(
            Column(f"{key}_form", f"{title}, FORM", ".2f", page_only=True)
            for key, title in (("beta", "β"), ("phi", "φ"), ("gamma_live", "γ live"))
        ),
    ]
    paper, beside = shipped("catalogue/published")["design_point"], []
    for effect in get_args(Effect):
        ours = {
            name: [r for r in rows if (r["material"], r["effect"], r["format"]) == (_PAPERS_MATERIAL, effect, name)]
            for name in ("current", "proposed")
        }
        for key, title in {"beta": "β", **_FACTORS}.items() if ours["current"] else ():
            values, printed = [row[key] for row in ours["current"]], paper[key]
            beside.append(
                {
                    "effect": effect,
                    "what": title,
                    "ours": f"{min(values):.2f}–{max(values):.2f}",
                    "paper": printed[effect] if key == "phi" else printed,
                }
            )
        if ours["proposed"] and settings.reference_format == "current":
            changes = [100 * (row["rn_ratio"] - 1) for row in ours["proposed"]]
            beside.append(
                {
                    "effect": effect,
                    "what": "proposed capacity",
                    "ours": f"{min(changes):+.1f} to {max(changes):+.1f} %",
                    "paper": paper["capacity"][effect],
                }
            )
    beside_columns = [
        Column("effect", "Effect"),
        Column("what", "Quantity"),
        Column("ours", "Range here"),
        Column("paper", "Paper"),
    ]
    return [
        Table(
            "The formats compared",
            format_columns,
            by_format,
            f"Capacity is the mean change in required resistance from the {settings.reference_format} format.",
        ),
        Table(
            f"Mean factors from the design point, {settings.reference_format} format",
            factor_columns,
            reference,
            "Closed forms, without sampling error.",
        ),
        Table("Prestressed concrete, beside the paper", beside_columns, beside),
    ]


def _mean_by_span(rows: Sequence[Row], key: str) -> tuple[list[float], list[float]]:
    spans = sorted({row["span"] for row in rows})
    return spans, [float(np.mean([row[key] for row in rows if row["span"] == span])) for span in spans]


def _beta_plot(material: str, effect: str, by_format: list[list[Row]], context: Context) -> Plot:
    series = []
    for k, rows in enumerate(by_format):
        series.append(Series("line", *_mean_by_span(rows, "beta"), rows[0]["format"], k))
        series.append(Series("points", [row["span"] for row in rows], [row["beta"] for row in rows], colour=k))
    title = f"β of {material.replace('_', ' ')} in {effect}"
    return Plot(
        f"beta_{material}_{effect}",
        title,
        context.titled("Span", "span"),
        "β",
        series,
        "A dot for each case; lines through their means.",
    )


def _factor_plot(rows: list[Row], context: Context) -> Plot:
    series = [Series("line", *_mean_by_span(rows, key), title) for key, title in _FACTORS.items()]
    title = f"Design-point factors of {rows[0]['material'].replace('_', ' ')} in {rows[0]['effect']}"
    return Plot(f"factors_{rows[0]['effect']}", title, context.titled("Span", "span"), "Factor", series)


def _envelope(effect: Effect, case: Case, settings: FormatSettings, context: Context) -> Plot:
    stations, quantity = (np.linspace(0.001, 0.999, 81) * case.span, "moment" if effect == "moment" else "force")
    lines = [(moment_line if effect == "moment" else shear_line)(case.span, station) for station in stations]
    series = []
    for live_load, label in (("hl93", "HL-93"), ("hs20", "HS20")):
        effects = np.array(
            [settings.loads.on_one_lane(live_load, line, effect, case.span).with_impact for line in lines]
        )
        series.append(Series("line", context.convert(stations, "span"), context.convert(effects, quantity), label))
    axes = context.titled("Distance from the support", "span"), context.titled(effect.capitalize(), quantity)
    return Plot(f"envelope_{effect}", f"The {effect} envelope of one lane, with impact", *axes, series)
