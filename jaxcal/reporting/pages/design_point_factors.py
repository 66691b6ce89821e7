"""The report on code formats and their design points."""

import dataclasses
from collections.abc import Sequence
from typing import Any, get_args

import numpy as np

from jaxcal.inputs.bridge_loads import Effect
from jaxcal.inputs.config import shipped
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import (
    Beta,
    CaseSheet,
    Column,
    Findings,
    Overview,
    Plot,
    Series,
    Table,
    grouped,
    text_columns,
)
from jaxcal.reporting.pages import inventory, sheets
from jaxcal.reporting.pages.factors import cautions
from jaxcal.rows.formats import DesignPointRow
from jaxcal.rows.keys import keys_of
from jaxcal.rows.names import capitalised, symbol_of
from jaxcal.studies.design_point_factors import FACTORS, PAPERS_MATERIAL, Formats, Inputs, select

_TITLES = {key: keys_of(DesignPointRow)[key].title for key in ("beta", *FACTORS)}
_FORMAT_COLUMNS = [
    Column("beta", "Mean β", ".2f"),
    Column("beta_lowest", "Lowest β", ".2f"),
    Column("beta_highest", "Highest β", ".2f"),
    Column("capacity_change", "Change in capacity", "+.1%"),
]


def _sentences(outcome: Formats) -> list[str]:
    if not (outcome.shown and outcome.worst):
        return ["No case is short enough for these materials."]
    shown = outcome.shown
    material, code_format = symbol_of(shown["material"]), symbol_of(shown["format"])
    return [
        f"Under the {code_format} format, {material} in moment has β from {shown['beta_lowest']:.2f} to "
        f"{shown['beta_highest']:.2f}.",
        f"Its likeliest failure (the design point) gives φ = {shown['phi']:.2f} and a live-load factor of "
        f"{shown['gamma_live']:.2f}.",
        *cautions(outcome.worst),
    ]


def _overview(outcome: Formats, settings: Inputs, display: Display) -> Overview:
    """A case's β in each material and effect, under the reference format."""
    cases, target = [], sheets.usual_target("flexure")
    for name, rows in grouped(outcome.rows, "case").items():
        own = [row for row in rows if row["format"] == settings.reference_format]
        betas = [
            Beta(f"{capitalised(symbol_of(row['material']))} in {row['effect']}", row["beta"], None, target)
            for row in own
        ]
        is_short = any(beta.is_short for beta in betas)
        verdict = f"{'Some β is below' if is_short else 'Every β meets'} the usual target of {target:g}."
        facts = {"lowest": min(row["beta"] for row in own), "highest": max(row["beta"] for row in own)}
        cases.append(
            CaseSheet(
                name, verdict, False, facts | {"screens": sheets.screens_of(own)}, betas, display.girder(name, None)
            )
        )
    columns = [Column("lowest", "Lowest β", ".2f"), Column("highest", "Highest β", ".2f"), sheets.CAUTIONS]
    note = (
        f"Each β is under the {symbol_of(settings.reference_format)} format, over all the materials and both effects."
    )
    return Overview(columns, cases, note, sheets.USUAL_TARGETS)


def _beside_the_paper(rows: list[DesignPointRow], reference: str) -> Table:
    paper, beside = shipped("catalogue/published")["design_point"], []
    for effect in get_args(Effect):
        current: Any = select(rows, PAPERS_MATERIAL, effect, "current")
        for key, title in _TITLES.items() if current else ():
            values, printed = [row[key] for row in current], paper[key][effect] if key == "phi" else paper[key]
            ours = f"{min(values):.2f}–{max(values):.2f}"
            beside.append({"effect": effect, "quantity": title, "range_here": ours, "paper": printed})
        changes = [100 * (row["rn_ratio"] - 1) for row in select(rows, PAPERS_MATERIAL, effect, "proposed")]
        if changes and reference == "current":
            ours, printed = f"{min(changes):+.1f} to {max(changes):+.1f} %", paper["capacity"][effect]
            beside.append({"effect": effect, "quantity": "proposed capacity", "range_here": ours, "paper": printed})
    return Table(
        "Prestressed concrete, beside the paper",
        text_columns("effect quantity range_here paper"),
        beside,
        page_only=True,
    )


def _mean_by_span(rows: Sequence[Any], key: str) -> tuple[np.ndarray, np.ndarray]:
    """Of each span; or, where they are many, of each twelfth of the rows."""
    spans, values = np.array(sorted((row["span"], row[key]) for row in rows)).T
    distinct = np.unique(spans)
    groups = np.searchsorted(distinct, spans) if len(distinct) <= 12 else np.arange(len(spans)) * 12 // len(spans)
    counts = np.bincount(groups)
    return np.bincount(groups, spans) / counts, np.bincount(groups, values) / counts


def _plots(outcome: Formats, settings: Inputs, display: Display) -> list[Plot]:
    plots, span = [], display.titled("Span", "span")
    for material, effect in dict.fromkeys((entry["material"], entry["effect"]) for entry in outcome.summary["formats"]):
        series = []
        for k, name in enumerate(settings.formats):
            rows = select(outcome.rows, material, effect, name)
            series.append(Series("line", *_mean_by_span(rows, "beta"), symbol_of(name), k))
            series.append(Series.of("points", rows, "span", "beta", colour=k))
        title = f"β of {material.replace('_', ' ')} in {effect}"
        caption = "A dot for each case; lines through their means."
        plots.append(Plot(f"beta_{material}_{effect}", title, span, "β", series, caption))
    for effect, (stations, envelopes) in outcome.envelopes().items():
        if shown := outcome.shown:
            rows = select(outcome.rows, shown["material"], effect, shown["format"])
            series = [Series("line", *_mean_by_span(rows, key), _TITLES[key]) for key in FACTORS]
            title = f"Design-point factors of {shown['material'].replace('_', ' ')} in {effect}"
            plots.append(Plot(f"factors_{effect}", title, span, "Factor", series))
        quantity, along = "moment" if effect == "moment" else "force", display.convert(stations, "span")
        series = [
            Series("line", along, display.convert(np.array(values), quantity), {"hl93": "HL-93", "hs20": "HS20"}[load])
            for load, values in envelopes.items()
        ]
        axes = display.titled("Distance from the support", "span"), display.titled(effect.capitalize(), quantity)
        plots.append(Plot(f"envelope_{effect}", f"The {effect} envelope of one lane, with impact", *axes, series))
    return plots


def findings(outcome: Formats, settings: Inputs, display: Display) -> Findings:
    entries, reference = outcome.summary["formats"], settings.reference_format
    factor_columns = [
        *display.columns(DesignPointRow, f"material effect {' '.join(FACTORS)}"),
        *(
            Column(f"{key}_form", f"{_TITLES[key]}, FORM", ".2f", page_only=True)
            for key in ("beta", "phi", "gamma_live")
        ),
    ]
    compared = Table(
        "The formats compared",
        [*display.columns(DesignPointRow, "material effect format"), *_FORMAT_COLUMNS],
        entries,
        f"The change is the mean one in the required resistance, from the {symbol_of(reference)} format.",
    )
    of_the_answer = [entry for entry in entries if outcome.shown and entry["material"] == outcome.shown["material"]]
    return Findings(
        _sentences(outcome),
        [
            dataclasses.replace(compared, rows=of_the_answer, terminal_only=True),
            dataclasses.replace(compared, page_only=True),
            Table(
                f"Mean factors from the design point, {reference} format",
                factor_columns,
                [entry for entry in entries if entry["format"] == reference],
                "These are closed forms, and so have no sampling error.",
                page_only=True,
            ),
            _beside_the_paper(outcome.rows, reference),
            *inventory.tables(outcome.summary),
        ],
        lambda: _plots(outcome, settings, display),
        [
            *inventory.assumptions(settings, display),
            "Moment is at midspan, and shear at the support. All materials carry the concrete girders' dead loads "
            "(assumed).",
            "The live-load bias is by default the CFRP-tendon thesis's Table 4-2, for both moment and "
            "shear. It and the generated bridges stand in for the paper's, which were lost with its figures.",
            "A format sets only the required resistance. The real live load is always HL-93 times the bias, "
            "distributed by the LRFD factors.",
            f"The closed form takes all as normal. FORM takes R as {settings.lumped.resistance_distribution}.",
            "A factor is the design point's value over the nominal one; the nominal live load includes impact.",
        ],
        lambda: _overview(outcome, settings, display) if outcome.rows else None,
    )
