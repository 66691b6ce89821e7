"""The report on load ratings."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from jaxcal.inputs.units import unit_name
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Beta, CaseSheet, Column, Findings, Overview, Plot, Series, Table, grouped
from jaxcal.reporting.pages import conditions, factors, restrictions, sheets, whole_girders
from jaxcal.rows.names import capitalised, check_name, in_a_list
from jaxcal.rows.traffic import RatingRow
from jaxcal.studies.rating import Inputs, Ratings
from jaxcal.support.text import listed

_BETA_NOTE = (
    "β is that of the girder under the whole vehicle, at that station and with that check. Beyond the inventory level, "
    "its load statistics are ASSUMED."
)
_IN_SERVICE = (
    "No laminate can raise a rating in Service III tension, as it adds no prestress, and it is the owner's choice "
    "whether that check restricts a vehicle."
)
_OPERATING_TARGET = 2.5  # the usual β of a strength beyond the inventory level
_HIGHEST_DRAWN = 3  # times the lowest of a curve, or 1


def _lowest(entries: Sequence[Any]) -> Any:
    return min(entries, key=lambda entry: entry["rating_factor"])


def _without_restrictions(governing: Sequence[Any]) -> str | None:
    """What is known of the vehicles, if no girder has a restriction."""
    levels = {entry["level"] for entry in governing}
    parts = []
    if levels & {"legal", "emergency"}:
        parts.append("no vehicle needs posting")
    if "permit" in levels:
        parts.append("every permit vehicle may cross")
    return capitalised(in_a_list(parts)) if parts else None


def _lowest_of(level: str, entries: Sequence[Any], names_the_case: bool) -> str:
    entry = _lowest(entries)
    where = f" on {entry['case']}" if names_the_case else ""
    return (
        f"The lowest {level} rating factor is {restrictions.factor_in_words(entry['rating_factor'])}, for "
        f"{entry['vehicle']}{where}, in {check_name(entry['check'])}"
    )


def _sentences(outcome: Ratings, display: Display) -> list[str]:
    governing, relied_on = outcome.summary["governing"], outcome.summary["conditions"]
    rated = [entry for entry in governing if entry["rating_factor"] is not None]
    missing = list(dict.fromkeys(entry["case"] for entry in governing if entry["rating_factor"] is None))
    sentences = restrictions.sentences(outcome.summary["restrictions"], display)
    if missing:
        sentences.insert(min(len(sentences), 1), f"No rating was found for {listed(missing)}, which may be lower.")
    lowest = [_lowest_of(level, entries, len(relied_on) > 1) for level, entries in grouped(rated, "level").items()]
    has_its_conditions = False
    if not sentences:
        answer = _without_restrictions(governing) or lowest.pop(0)
        sentences = [f"{answer}{conditions.after_all(relied_on, [], display)}."]
        has_its_conditions = conditions.are_alike(relied_on)
    sentences += [f"{sentence}." for sentence in lowest]
    in_service = any(one["check"] == "service_tension" and one["rating_factor"] < 1 for one in rated)
    if in_service and not any(own["service_governs"] for own in outcome.summary["restrictions"].values()):
        sentences.append(_IN_SERVICE)
    if not has_its_conditions:
        sentences += conditions.sentences(relied_on, [], display, "The rating")
    return sentences + conditions.advice(relied_on) + factors.cautions(outcome.worst)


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
        verdict = f"Rates below 1 for {in_a_list(below)} loads" if below else "Rates 1 or more for every load"
        if restricted := restrictions.clauses(outcome.summary["restrictions"][name], display):
            verdict = capitalised(restrictions.joined(restricted))
        if len(rated) < len(entries):
            verdict = f"Some rating could not be found. {verdict}" if below else "Some rating could not be found"
        verdict += "."
        if provided := conditions.provided_that(outcome.summary["conditions"][name], [], display):
            verdict += f" This holds{provided.removeprefix(',')}."
        unit = unit_name("span", display.units)
        labels = [
            f"{e['vehicle']} ({e['level']}), in {check_name(e['check'])} at {e['station']:.1f} {unit}" for e in entries
        ]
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
    repair = [
        "A laminate runs along the whole girder, unless a case gives its ends; it then counts from its development "
        "length on (UNCONFIRMED, after ACI 440.2R). It acts in flexure, by the staged fibre section"
        f"{', up to the debonding strain of ACI 440.2R' * settings.debonding}. Its φ is the code's times "
        f"1 − M_CFRP/M_PS, which is at least {settings.lowest_repair_phi:g} (El-Tawil and Okeil). Its β takes the "
        "girder's professional factor. In the longitudinal reinforcement it counts as the force that would add as much "
        "to φ·Mn (assumed)."
    ] * bool(cases["repaired"])
    return [
        f"RF = (φc·φs·φ·Rn − {loads.factors.dead:g} DC − {loads.factors.wearing:g} DW)/(γ·(LL + IM)), with φc·φs at "
        "least 0.85, after the Manual for Bridge Evaluation. φs is for flexure alone, whose capacity is also lowered "
        "by K = φ·Mn/min(Mcr, 1.33 Mu) where that is below 1. Vn and the tension in the longitudinal reinforcement are "
        "taken under the rated load. It is no load rating of record.",
        f"Every vehicle has {loads.impact:.0%} of impact and the design load's distribution factor. A special permit "
        "takes that of one lane instead, and its β leaves out any truck beside it. A permit has 0.2 kip/ft of lane "
        "load over 200 ft and in hogging, and an emergency vehicle has it over 200 ft and on continuous spans. HS20 "
        "takes the factors of HL-93, so its rating is not one by load factors (LFR).",
        "The posting load is W(RF − 0.3)/0.7, by the lowest of the checks; for an emergency vehicle it is RF times "
        "the weight of the vehicle, of its axle and of its tandem. UNCONFIRMED: under 3 tons is a closure, and NRL "
        "only screens for SU4 to SU7. The Manual for Bridge Evaluation leaves Service III to the owner "
        "for legal loads: levels.legal.service_factor=null leaves it out, and likewise for the other levels.",
        f"{_BETA_NOTE} Each row has them. φc and φs do not enter β.",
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
