"""The report on whole bridges."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from jaxcal.reporting.display import Display
from jaxcal.reporting.drawing import DrawnGirder
from jaxcal.reporting.findings import Beta, CaseSheet, Column, Findings, Overview, Plot, Row, Series, Table, grouped
from jaxcal.reporting.pages import collapse, factors, sheets
from jaxcal.rows.bridges import BridgeGirderRow
from jaxcal.rows.names import capitalised
from jaxcal.studies.bridge import EVENTS, Bridges, Inputs
from jaxcal.support.text import listed

_WHEEL_WIDTH, _WHEEL_HEIGHT, _TRUCK_HEIGHT = 20.0, 20.0, 60.0  # in inches, as drawn


def _of_the_other_material(name: str, bridge: Row, count: int, display: Display) -> str:
    """On the least safe of the `count` bridges whose tendons differ from those of the least safe of all."""
    subject = display.with_material(name)
    if count > 1:
        subject = f"Of the bridges with {display.material(name)} tendons, {name} is the least safe, and"
    doubt = ", if its deck can hand over that much load" if "deck_transfer" in bridge["screens"] else ""
    return f"{subject} has β = {bridge['beta_collapse']:.2f} against collapse{doubt}."


def _sentences(outcome: Bridges, display: Display) -> list[str]:
    bridges = outcome.summary["bridges"]
    known = {name: one for name, one in bridges.items() if one["status"] == "ok" and one["beta_collapse"] is not None}
    sentences = []
    if known:
        name = min(known, key=lambda name: known[name]["beta_collapse"])
        own = known[name]
        first = "" if own["beta_first"] is None else f", and {own['beta_first']:.2f} against its first girder's failure"
        label = display.with_material(name)
        subject = f"{label} is the least safe bridge, with" if len(bridges) > 1 else f"{label} has"
        sentences.append(
            f"{subject} β = {own['beta_collapse']:.2f} against collapse in {own['reference_period']}{first}."
        )
        if "deck_transfer" in own["screens"]:
            sentences.append("Its deck may be too weak to hand over as much load as that assumes.")
        varied = outcome.summary["other_assumptions"]
        sentences += collapse.range_sentences(varied, name, display)
        if others := [other for other in known if display.material(other) != display.material(name)]:
            other = min(others, key=lambda other: known[other]["beta_collapse"])
            sentences.append(_of_the_other_material(other, known[other], len(others), display))
            sentences += collapse.range_sentences(varied, other, display)
    if missing := [display.with_material(name) for name in bridges if name not in known]:
        sentences.append(f"No β of collapse was found for {listed(missing)}; see the notes in the report.")
    return sentences


def _overview(outcome: Bridges, display: Display) -> Overview:
    cases, girders = [], grouped(outcome.rows, "case")
    for name, bridge in outcome.summary["bridges"].items():
        betas = [
            Beta(capitalised(words), bridge[f"beta_{key}"], bridge[f"beta_{key}_se"], None)
            for key, words in EVENTS.items()
        ]
        target = sheets.usual_target("flexure")
        of_girders = [
            Beta(f"Flexure of girder {row['girder_number']}", row["beta"], row["beta_se"], target)
            for row in girders[name]
        ]
        is_short = any(beta.is_short for beta in of_girders)
        is_unsolved = bridge["status"] != "ok" or bridge["beta_collapse"] is None
        verdict = f"{'Some girder is below' if is_short else 'Every girder meets'} the usual target of {target:g}."
        if is_unsolved:
            verdict = "No β of collapse was found."
        girder = display.girder(name, girders[name][0]["tendons"])
        cases.append(CaseSheet(name, verdict, is_short or is_unsolved, bridge, [*betas, *of_girders], girder))
    columns = [Column(f"beta_{key}", f"β of {EVENTS[key]}", ".2f", f"beta_{key}_se") for key in ("first", "collapse")]
    overview = Overview([*columns, sheets.CAUTIONS], cases, target_note=sheets.USUAL_TARGETS)
    return collapse.naming_materials(overview, display)


def _rectangle(left: float, right: float, bottom: float, top: float) -> np.ndarray:
    return np.array([[left, right, right, left], [bottom, bottom, top, top]])


def _cross_section(outcome: Bridges, display: Display) -> Plot:
    layout = outcome.shown.sharing.layout
    case, roadway = layout.case, layout.roadway
    outline = np.array(DrawnGirder(case, None).concrete).T
    soffit = case.girder_depth + case.haunch
    top, last = soffit + case.deck_thickness, (layout.girders - 1) * case.spacing
    shapes = [(outline + np.array([[index * case.spacing], [0]]), 0) for index in range(layout.girders)]
    shapes.append((_rectangle(-case.overhang, last + case.overhang, soffit, top), 6))
    for edge, curb in ((-case.overhang, roadway.start), (last + case.overhang, roadway.start + roadway.width)):
        shapes.append((_rectangle(edge, curb, top, top + _WHEEL_HEIGHT), 6))
    reach = (roadway.gauge + _WHEEL_WIDTH) / 2
    for centre in outcome.trucks:
        shapes.append((_rectangle(centre - reach, centre + reach, top + _WHEEL_HEIGHT, top + _TRUCK_HEIGHT), 1))
        for wheel in (centre - reach, centre + reach - _WHEEL_WIDTH):
            shapes.append((_rectangle(wheel, wheel + _WHEEL_WIDTH, top, top + _WHEEL_HEIGHT), 1))
    series = [
        Series("shape", display.convert(x, "span"), display.convert(y, "span"), "", colour) for (x, y), colour in shapes
    ]
    return Plot(
        "cross_section",
        f"{display.with_material(case.name)}, with the trucks of its likeliest collapse",
        display.titled("From girder 1", "span"),
        display.titled("Height", "span"),
        series,
        "The girders are numbered from the left.",
        to_scale=True,
    )


def _shares(rows: Sequence[Any], name: str) -> Plot:
    series = []
    for colour, effect in enumerate(("moment", "shear")):
        series += Series.of(
            "line", rows, "girder_number", f"{effect}_share", f"{effect}, grillage", colour
        ).with_points()
        series.append(Series.of("dashed", rows, "girder_number", f"{effect}_distribution", f"{effect}, code", colour))
    caption = "Each girder's share is for the placing of the trucks that is worst for it, with multiple presence."
    return Plot("shares", f"The share of the traffic in {name}", "Girder", "Lanes", series, caption)


def _order(events: Sequence[Row], name: str) -> Plot:
    numbered = [event | {"step": step} for step, event in enumerate(events, 1)]
    peak = next((event["step"] for event in numbered if event["share_of_collapse_load"] >= 1), 0)
    series = []
    for colour, kind in enumerate(dict.fromkeys(event["event"] for event in events)):
        own = [event for event in numbered if event["event"] == kind]
        steps, girders = ([event[key] for event in own] for key in ("step", "girder_number"))
        loads = [f"{event['share_of_collapse_load']:.0%}" * (event["step"] <= peak) for event in own]
        series.append(Series("points", steps, girders, kind, colour, loads))
    caption = "In the likeliest collapse, with the live load as a share of its largest. The later events need no more."
    return Plot(
        "order_of_failure", f"The order in which the girders of {name} fail", "Event", "Girder", series, caption
    )


def findings(outcome: Bridges, settings: Inputs, display: Display) -> Findings:
    name, bridges = outcome.shown.case.name, outcome.summary["bridges"]
    own_rows, events = [row for row in outcome.rows if row["case"] == name], bridges[name]["order_of_failure"]
    betas = [Column(f"beta_{key}", title.capitalize(), ".2f", f"beta_{key}_se") for key, title in EVENTS.items()]
    of_bridges = [
        Column("case", "Bridge"),
        *betas,
        Column("deck_ratio", "Deck moment over its strength", ".2f"),
        Column("note", "Note", page_only=True),
    ]
    damage = f"When damaged, girder {settings.damage.girder} has lost {settings.damage.lost_share:.0%} of its tendons."
    of_girders = [
        *display.columns(BridgeGirderRow, "case girder_number tendons moment_share", page_only="tendons"),
        Column("moment_distribution", "Moment share by the code", ".3f"),
        display.column(BridgeGirderRow, "shear_share"),
        Column("shear_distribution", "Shear share by the code", ".3f"),
        *display.columns(BridgeGirderRow, "mu mn beta beta_counted screens", page_only="mu mn screens"),
    ]
    bridge_rows = [{"case": case, **entry} for case, entry in bridges.items()]
    tables = [
        Table("β of each bridge", of_bridges, bridge_rows, f"{damage} {factors.SAMPLING_NOTE}"),
        Table(
            "Each girder's share of the traffic, in lanes, and its β in flexure",
            of_girders,
            outcome.rows,
            page_only=True,
        ),
    ]

    def plots() -> list[Plot]:
        label = display.with_material(name)
        order = [_order(events, label)] if events else []
        return [_cross_section(outcome, display), _shares(own_rows, label), *order]

    return Findings(
        _sentences(outcome, display),
        [
            *(collapse.with_materials(table, display) for table in tables),
            *collapse.other_assumptions(outcome.summary["other_assumptions"], display),
        ],
        plots,
        collapse.assumptions(settings),
        lambda: _overview(outcome, display),
    )
