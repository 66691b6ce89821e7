"""The report on load ratings."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from jaxcal.inputs.units import unit_name
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import (
    MOST_NAMED,
    Beta,
    CaseSheet,
    Column,
    Findings,
    Overview,
    Plot,
    Series,
    Table,
    grouped,
)
from jaxcal.reporting.pages import factors, sheets, whole_girders
from jaxcal.rows.names import capitalised, check_name, in_a_list
from jaxcal.rows.traffic import RatingRow
from jaxcal.studies.rating import Inputs, Ratings
from jaxcal.support.text import listed

_BETA_NOTE = (
    "β is that of the girder under the whole vehicle, at that station and with that check. Beyond the inventory level, "
    "its load statistics are ASSUMED."
)
_OPERATING_TARGET = 2.5  # the usual β of a strength beyond the inventory level
_HIGHEST_DRAWN = 3  # times the lowest of a curve, or 1


def _lowest(entries: Sequence[Any]) -> Any:
    return min(entries, key=lambda entry: entry["rating_factor"])


def _posting(entries: Sequence[Any], display: Display) -> str | None:
    """The lightest load that a sign must allow, of the vehicles that need posting."""
    posted = [entry for entry in entries if entry["posting_load"] is not None]
    if not posted:
        return None
    entry = min(posted, key=lambda entry: entry["posting_load"])
    if not entry["posting_load"]:
        return f"must be closed to {entry['vehicle']}"
    return f"needs posting at {entry['posting_tons']:.1f} {unit_name('tons', display.units)} for {entry['vehicle']}"


def _sentences(outcome: Ratings, display: Display) -> list[str]:
    governing = outcome.summary["governing"]
    rated, by_case = [entry for entry in governing if entry["rating_factor"] is not None], grouped(governing, "case")
    missing = list(dict.fromkeys(entry["case"] for entry in governing if entry["rating_factor"] is None))
    postings = [f"{case} {posting}." for case, entries in by_case.items() if (posting := _posting(entries, display))]
    sentences = []
    if len(postings) > 1:
        sentences.append(f"{len(postings):,} of the {len(by_case):,} girders need posting.")
    sentences += postings[:MOST_NAMED]
    if not postings and not missing and any(entry["level"] in ("legal", "emergency") for entry in governing):
        sentences.append("No vehicle needs posting.")
    for level, entries in grouped(rated, "level").items():
        entry = _lowest(entries)
        where = f" on {entry['case']}" if len(by_case) > 1 else ""
        sentences.append(
            f"The lowest {level} rating factor is {entry['rating_factor']:.2f}, for {entry['vehicle']}{where}, in "
            f"{check_name(entry['check'])}."
        )
    if missing:
        sentences.append(f"No rating was found for {listed(missing)}, which may be lower.")
    return sentences + factors.cautions(outcome.worst)


def _target(entry: Any, settings: Inputs) -> float | None:
    usual = sheets.usual_target(entry["check"], entry["reference_period"], settings.service.failure)
    is_strength = usual is not None and entry["check"] != "service_tension"
    return _OPERATING_TARGET if is_strength and entry["level"] != "inventory" else usual


def _overview(outcome: Ratings, settings: Inputs, display: Display) -> Overview:
    cases, levels = [], list(grouped(outcome.summary["governing"], "level"))
    for name, entries in grouped(outcome.summary["governing"], "case").items():
        rated = [entry for entry in entries if entry["rating_factor"] is not None]
        facts = {level: _lowest(own)["rating_factor"] for level, own in grouped(rated, "level").items()}
        below = [level for level, factor in facts.items() if factor < 1]
        verdict = f"Rates below 1 for {in_a_list(below)} loads." if below else "Rates 1 or more for every load."
        if posting := _posting(entries, display):
            verdict = f"{capitalised(posting)}."
        if len(rated) < len(entries):
            verdict = "Some rating could not be found."
        labels = [f"{entry['vehicle']} ({entry['level']}), in {check_name(entry['check'])}" for entry in entries]
        betas = [
            Beta(label, e["beta"], e["beta_se"], _target(e, settings)) for label, e in zip(labels, entries, strict=True)
        ]
        fails, girder = bool(below) or len(rated) < len(entries), whole_girders.drawn(display.case(name), settings)
        cases.append(CaseSheet(name, verdict, fails, facts | {"screens": sheets.screens_of(entries)}, betas, girder))
    columns = [Column(level, f"Lowest {level} rating factor", ".2f") for level in levels]
    return Overview([*columns, sheets.CAUTIONS], cases, target_note=sheets.USUAL_TARGETS)


def _plots(outcome: Ratings, display: Display) -> list[Plot]:
    case, plots = outcome.worst["case"], []
    own = [e for e in outcome.summary["governing"] if e["case"] == case and e["rating_factor"] is not None]
    if own:
        bars = Series("bars", [e["rating_factor"] for e in own], [f"{e['vehicle']}, {e['level']}" for e in own])
        plots.append(
            Plot(
                "rating", f"The governing rating factors of {case}", "Rating factor", "", [bars, Series("upright", [1])]
            )
        )
    top = _HIGHEST_DRAWN * max(outcome.worst["rating_factor"] or 0, 1)
    curves = []
    for curve in outcome.curves:
        is_drawn = curve["factors"] < top
        is_tie = curve["check"] == "longitudinal_reinforcement"  # it is checked only here and there
        label = (
            f"tension tie {curve['criterion']}"
            if is_tie
            else f"{check_name(curve['check'])} {curve['criterion']}".removesuffix(" soffit").strip()
        )
        if is_drawn.any():
            curves.append(
                Series("points" if is_tie else "line", curve["x"], np.where(is_drawn, curve["factors"], np.nan), label)
            )
    title, along = f"{outcome.worst['vehicle']} along {case}", display.titled("From the first bearing", "span")
    plots.append(
        Plot(
            "along",
            title,
            along,
            "Rating factor",
            [*curves, Series("level", y=[1])],
            f"Factors above {top:.3g} are not drawn.",
        )
    )
    points = [
        Series("points", [x for x, _ in pairs], [y for _, y in pairs], check_name(check))
        for check in dict.fromkeys(row["check"] for row in outcome.rows)
        if (
            pairs := [
                (r["rating_factor"], r["beta"])
                for r in outcome.rows
                if r["check"] == check and None not in (r["rating_factor"], r["beta"])
            ]
        )
    ]
    return plots + [
        Plot("beta_rating", "β against the rating factor", "Rating factor", "β", points, _BETA_NOTE)
    ] * bool(points)


def _assumptions(outcome: Ratings, settings: Inputs) -> list[str]:
    loads, cases = settings.loads, outcome.summary["damage"]
    damage = [
        "Strands are lost from the bottom row up, along the whole girder unless a case gives the length. Beyond that "
        "length they take hold again as debonded ones do (assumed). The others keep the losses of the sound girder, "
        "and no concrete is lost."
    ] * bool(cases["damaged"])
    repair = [
        "A laminate runs along the whole girder, unless a case gives its ends; it then counts from its development "
        "length on (UNCONFIRMED, after ACI 440.2R). It acts only in flexure, by the staged fibre section"
        f"{', up to the debonding strain of ACI 440.2R' * settings.debonding}. Its φ is the code's times "
        f"1 − M_CFRP/M_PS, which is at least {settings.lowest_repair_phi:g} (El-Tawil and Okeil). Its β takes the "
        "girder's professional factor."
    ] * bool(cases["repaired"])
    return [
        f"RF = (φc·φs·φ·Rn − {loads.factors.dead:g} DC − {loads.factors.wearing:g} DW)/(γ·(LL + IM)), with φc·φs at "
        "least 0.85, after the Manual for Bridge Evaluation. φs is for flexure alone, whose capacity is also lowered "
        "by K = φ·Mn/min(Mcr, 1.33 Mu) where that is below 1. Vn and the tension in the longitudinal reinforcement are "
        "taken under the rated load. It is no load rating of record.",
        f"Every vehicle has {loads.impact:.0%} of impact and the design load's distribution factor. A special permit "
        "takes that of one lane instead, and its β leaves out any truck beside it. A permit on a span over 200 ft has "
        "0.2 kip/ft of lane load too. HS20 takes the factors of HL-93, so its rating is not one by load factors (LFR).",
        "The posting load is W(RF − 0.3)/0.7, by the lowest of the checks; for an emergency vehicle it is RF times "
        "the weight of the vehicle, of its axle and of its tandem. The Manual for Bridge Evaluation leaves "
        "Service III to the owner "
        "for legal loads: levels.legal.service_factor=null leaves it out.",
        f"{_BETA_NOTE} Each row has them. φc and φs do not enter β.",
        *damage,
        *repair,
        *whole_girders.assumptions(settings, rated=True),
    ]


def findings(outcome: Ratings, settings: Inputs, display: Display) -> Findings:
    status = "status" * any(row["status"] != "ok" for row in outcome.rows)
    posting = "rating_tons posting_load posting_tons posting_axle posting_tandem"
    brief = f"case vehicle level check station rating_factor {posting} beta reference_period screens"
    worked = (
        f"capacity dead live unit lanes live_factor phi reinforcement_factor rating_factor posting_load {status} beta"
    )
    statistics = "beta live_bias live_cov load_statistics reference_period beta_counted verified screens note"
    worked, statistics = (f"case vehicle level check station {names}" for names in (worked, statistics))
    vehicles = [
        *display.columns(RatingRow, "case vehicle"),
        Column("weight", display.titled("Weight", "force"), ".1f"),
        Column("largest_moment", display.titled("Largest moment", "moment"), ".1f"),
        Column("midspan_moment", display.titled("At midspan", "moment"), ".1f"),
    ]
    note = f"{factors.SAMPLING_NOTE}\n{_BETA_NOTE}"
    return Findings(
        _sentences(outcome, display),
        [
            Table(
                "The governing rating of each vehicle",
                display.columns(RatingRow, brief, "rating_tons posting_load reference_period"),
                outcome.summary["governing"],
                note,
            ),
            Table(
                "Every rating",
                display.columns(RatingRow, worked),
                outcome.rows,
                "The rating factor is (capacity − dead load)/(live-load factor × live load).",
                page_only=True,
                for_sheets=True,
            ),
            Table(
                "What each β assumes",
                display.columns(RatingRow, statistics),
                outcome.rows,
                whole_girders.BETA_NOTE,
                page_only=True,
                for_sheets=True,
            ),
            Table(
                "The vehicles on one lane, static",
                vehicles,
                outcome.summary["vehicles"],
                page_only=True,
                for_sheets=True,
            ),
            whole_girders.losses_table(outcome.summary["losses"], display),
        ],
        lambda: _plots(outcome, display),
        _assumptions(outcome, settings),
        lambda: _overview(outcome, settings, display),
    )
