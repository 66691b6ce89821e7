"""One whole girder's numbers, station by station, so that an engineer can follow them by hand."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from jaxcal.bridges.checks import RandomGirder
from jaxcal.bridges.limits.criteria import bearing_edge
from jaxcal.bridges.model.materials import modular_ratio
from jaxcal.bridges.statistics import describe
from jaxcal.bridges.verdicts import Verdict
from jaxcal.errors import InputError
from jaxcal.inputs.units import unit_name
from jaxcal.loads.spans import SimpleSpan
from jaxcal.support.text import suggestion
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Entry

_DRAWN_STATIONS = 48
_LOADS = ("at_release", "precast", "deck", "barrier", "wearing", "live")


def require_shown(show: str | None, names: Sequence[str]) -> None:
    if show is not None and show not in names:
        raise InputError(f"show: there is no case '{show}'{suggestion(show, names)}")


def _in_hogging(verdict: Verdict, index: int) -> dict[str, Any]:
    """The moments, which are negative where they hog."""
    flexure = verdict.result(verdict.whole.criterion("negative_flexure"), index)
    return {
        "M live hogging": verdict.station(index, in_hogging=True).place.moment.live,
        "Mu hogging": -flexure.demand,
        "Mn hogging": -flexure.capacity,
        "φMn hogging": -flexure.phi * flexure.capacity,
    }


def _at(verdict: Verdict, index: int) -> dict[str, dict[str, Any]]:
    """The numbers at one station: by their quantity, and then by their name."""
    station, whole = verdict.station(index), verdict.whole
    place, prestress, strength = station.place, station.prestress, station.strength
    flexure = verdict.result(whole.criterion("flexure"), index)
    in_shear = verdict.governing_criterion("shear", index)
    shear = verdict.result(in_shear, index)
    minimum = verdict.result(whole.criterion("minimum_reinforcement"), index)
    tie = verdict.result(whole.criterion("longitudinal_reinforcement", "along the span"), index)
    stresses = {one: verdict.result(one, index) for one in whole.criteria if one.limit.quantity == "stress"}
    developed = whole.girder.tendons.area * sum(row.count for row in station.cross_section.rows)
    return {
        "span": {"x": verdict.x[index]},
        "size": {
            "e": prestress.eccentricity,
            "c": strength.flexure.neutral_axis,
            "dv": verdict.station(index, in_shear.in_hogging).strength.shear_depth,
            "s": place.stirrups.spacing or math.nan,
        },
        "area": {"Aps": prestress.area, "developed": developed, "pulling": prestress.tension_area},
        "moment": {
            **{f"M {load}": getattr(place.moment, load) for load in _LOADS},
            "Mu": flexure.demand,
            "Mn": flexure.capacity,
            "φMn": flexure.phi * flexure.capacity,
            "Mcr": minimum.workings["Mcr"],
            **(_in_hogging(verdict, index) if whole.line.is_continuous else {}),
        },
        "force": {
            "V dead": place.shear.precast + place.shear.deck + place.shear.barrier,
            "V wearing": place.shear.wearing,
            "V live": place.shear.live,
            "Vu": shear.demand,
            **{name: shear.workings[name] for name in ("Vc", "Vs", "Vp", "Vn")},
            "φVn": shear.phi * shear.capacity,
            "Aps fpo": shear.workings["Aps_fpo"],
            "tie force": tie.demand,
            "tie strength": tie.capacity,
        },
        "stress": {
            "fpt": prestress.losses.jacking - prestress.losses.immediate,
            "fpe": prestress.losses.effective,
            **{f"stress {one.check} {one.where}": result.demand for one, result in stresses.items()},
            **{f"limit {one.check} {one.where}": result.capacity for one, result in stresses.items()},
        },
        "number": {
            "φ": flexure.phi,
            "φv": shear.phi,
            "εt": strength.flexure.net_tensile_strain,
            "εs": shear.workings["strain"],
            "β": shear.workings["beta"],
            "θ": shear.workings["theta"],
        },
    }


def _given(verdict: Verdict, context: Context) -> list[Entry]:
    """What the stations' numbers come from. What the case left to a default says so."""
    whole, girder, arrangement = verdict.whole, verdict.girder, verdict.arrangement
    case, section, losses, run = whole.case, girder.elastic, girder.losses, girder.tendons.run
    assert losses and run
    # Each is a name, a value, its quantity, and the column that would give it if it can be assumed.
    entries: list[tuple[str, Any, str, str | None]] = [
        *((f"Span {k}" if case.is_continuous else "Span", x, "span", None) for k, x in enumerate(case.span_lengths, 1)),
        ("Length past each bearing", girder.span.end_length, "size", "end_length"),
        ("Girder: area", section.area, "area", None),
        ("Girder: depth", section.height, "size", None),
        ("Girder: centroid above the soffit", section.centroid, "size", None),
        ("Girder: inertia", section.inertia, "inertia", None),
        ("Girder: web width", section.web_width, "size", None),
        ("Deck: width", girder.section.deck_width, "size", None),
        ("Deck: thickness", case.deck_thickness, "size", "deck_thickness"),
        ("Composite: modular ratio", modular_ratio(case, whole.settings), "number", None),
        ("Composite: area", section.composite_area, "area", None),
        ("Composite: depth", section.depth, "size", None),
        ("Composite: centroid above the soffit", section.composite_centroid, "size", None),
        ("Composite: inertia", section.composite_inertia, "inertia", None),
        ("f'ci", losses.fci, "stress", "transfer_strength"),
        ("f'c", case.girder_strength, "stress", "girder_strength"),
        *([("f'c of the deck", case.deck_strength, "stress", "deck_strength")] if case.deck_thickness else []),
        ("Eci", losses.Eci, "stress", None),
        ("Ec", losses.Ec, "stress", None),
        ("λ, for the concrete's density", girder.density_factor, "number", None),
        ("Tendons", arrangement.tendons, "number", None),
        ("Tendon: area", girder.tendons.area, "area", None),
        ("Tendon: diameter", run.diameter, "size", None),
        ("Tendon: fpu", losses.fpu, "stress", None),
        ("Tendon: Ep", losses.Ep, "stress", None),
        ("Tendon: jacked to", losses.fpj, "stress", "jacking"),
    ]
    if arrangement.harped_tendons:
        entries.append(("Harp point, from the bearing", whole.harp_share * case.span, "span", "harp_point"))
    if girder.damage and girder.damage.lost_tendons:
        entries.append(("Tendons lost", girder.damage.lost_tendons, "number", None))
    if arrangement.deck_bars:
        entries.append(("Deck bars: area", arrangement.lumped_deck_bars.area, "area", None))
        entries.append(("Deck bars: depth below the top", arrangement.lumped_deck_bars.depth, "size", "deck_bars"))
    if losses.computed:
        entries.append(("Humidity", losses.humidity, "percentage", "humidity"))
    if losses.computed and not losses.is_approximate:
        entries += [
            ("Creep ψ(td, ti)", losses.creep_to_deck, "number", None),
            ("Creep ψ(tf, ti)", losses.creep_to_end, "number", None),
            ("Creep ψ(tf, td)", losses.creep_after_deck, "number", None),
            ("Shrinkage to the deck", losses.shrinkage_to_deck, "number", None),
            ("Shrinkage to the end", losses.shrinkage_to_end, "number", None),
        ]
    entries += [
        ("Stirrups: Av/s", verdict.station(0).place.stirrups.per_length, "size", "stirrup_area"),
        ("Stirrups: fy", girder.stirrup_strength, "stress", ""),
        ("Face of the support, from the bearing", bearing_edge(case, whole.settings), "size", "bearing_length"),
        ("Critical section, from the bearing", verdict.critical_section, "span", None),
        ("Lanes per girder, for moment", whole.moments.share.lanes, "number", None),
        ("Lanes per girder, for shear", whole.shears.share.lanes, "number", None),
    ]
    size, units = context.convert(1.0, "size"), context.settings.units
    return [
        {
            "name": name,
            "value": value * size**4 if quantity == "inertia" else context.convert(value, quantity),
            "unit": unit_name("size", units) + "⁴" if quantity == "inertia" else unit_name(quantity, units),
            "assumed": True if column is not None and column not in case.model_fields_set else None,
        }
        for name, value, quantity, column in entries
    ]


def _tendon_lines(verdict: Verdict, span: SimpleSpan) -> dict[str, tuple[list[float], list[Any]]]:
    """The centroid of each group, from the girder's end to the middle of this span, in inches."""
    tendons, arrangement = verdict.girder.tendons, verdict.arrangement
    end, harped = -span.end_length, arrangement.harped_tendons
    heights, every = tendons.grid.filled_rows(arrangement.tendons)
    _, straight = tendons.grid.filled_rows(arrangement.tendons - harped)
    lines: dict[str, tuple[list[float], list[Any]]] = {}
    if straight.any():
        lines[f"{straight.sum():g} straight"] = [end, span.middle], [np.average(heights, weights=straight)] * 2
    if harped:
        low = np.average(heights, weights=every - straight)
        lines[f"{harped:g} harped"] = (
            [end, verdict.whole.harp_share * span.length, span.middle],
            [arrangement.harp_height, low, low],
        )
    for step, (length, count) in enumerate(arrangement.debond_steps):
        name = f"{count:g} debonded" if len(arrangement.debond_steps) == 1 else f"{count:g} debonded, step {step + 1}"
        lines[name] = [end, end + length], [heights[0] + step] * 2  # an inch apart, so that each can be seen
    if arrangement.top_tendons and tendons.run:
        lines[f"{arrangement.top_count:g} at the top"] = [end, span.middle], [tendons.run.profile.top_height] * 2
    return lines


def _drawn_spans(verdict: Verdict) -> list[tuple[float, SimpleSpan]]:
    """Each with its start. Girders that meet on a pier are drawn without their ends, which would overlap."""
    line = verdict.whole.line
    return [(one.start, SimpleSpan(one.span.length) if line.is_continuous else one.span) for one in line.spans]


def _all_tendon_lines(verdict: Verdict, context: Context) -> dict[str, tuple[list[float], list[float]]]:
    """Along every span, in the run's units. A NaN breaks a line."""
    lines: dict[str, tuple[list[float], list[float]]] = {}
    for start, span in _drawn_spans(verdict):
        for name, (half, heights) in _tendon_lines(verdict, span).items():
            xs, ys = lines.setdefault(name, ([], []))
            for own in (np.array(half), span.length - np.array(half)):
                xs += [*context.convert(start + own, "span"), math.nan]
                ys += [*context.convert(np.array(heights), "size"), math.nan]
    return lines


@dataclasses.dataclass(frozen=True)
class Worksheet:
    """In the run's units. `stations` are those that were checked, and `drawn` adds more, for the plots."""

    name: str
    given: list[Entry]
    stations: list[Entry]
    drawn: list[Entry]
    quantities: dict[str, str]  # of the stations' keys
    tendons: dict[str, tuple[list[float], list[float]]]
    outline: Entry  # the heights of the girder and the deck, and each girder's two ends
    variables: Entry

    @property
    def entry(self) -> Entry:
        """As it stands in a summary."""
        return {"case": self.name, "given": self.given, "stations": self.stations}

    @classmethod
    def of(cls, member: RandomGirder, verdict: Verdict, context: Context) -> Self:
        line, section = verdict.whole.line, verdict.girder.elastic

        def row(own: Verdict, index: int) -> Entry:
            found: Entry = {}
            for quantity, values in _at(own, index).items():
                found |= {key: context.convert(float(value), quantity) for key, value in values.items()}
            return found | {"in_shear_zone": bool(own.ratios("shear")[index] > -np.inf)}

        usual = np.flatnonzero(verdict.is_usual)
        _, distinct = np.unique(verdict.x[usual].round(6), return_index=True)
        even = line.stations(lambda one: np.linspace(-one.span.end_length, one.span.middle, _DRAWN_STATIONS))
        dense = verdict.at(np.union1d(verdict.x[usual], even), context.compute)
        drawn = [row(dense, index) for index in range(len(dense.x))]
        if line.is_mirrored:
            drawn += [one | {"x": context.convert(line.length, "span") - one["x"]} for one in drawn[::-1]]
        ends = [
            (start - span.end_length, start + span.length + span.end_length) for start, span in _drawn_spans(verdict)
        ]
        outline = {"girder": context.convert(section.height, "size"), "deck": context.convert(section.depth, "size")}
        return cls(
            name=member.label,
            given=_given(verdict, context),
            stations=[row(verdict, index) for index in usual[distinct]],
            drawn=drawn,
            quantities={key: quantity for quantity, values in _at(verdict, 0).items() for key in values},
            tendons=_all_tendon_lines(verdict, context),
            outline=outline | {"ends": context.convert(np.array(ends), "span")},
            variables=describe(member.variables),
        )
