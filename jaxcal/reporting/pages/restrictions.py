"""The answer of a load rating in words: every restriction of each girder, as its sign would have it."""

from collections.abc import Mapping, Sequence
from typing import Any

from jaxcal.inputs.units import unit_name
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import MOST_NAMED
from jaxcal.rows.names import in_a_list
from jaxcal.support.text import listed

Restrictions = Mapping[str, Any]  # of one girder, as the summary has them


def factor_in_words(factor: float) -> str:
    """One that is below 1 never reads as 1."""
    return "0.99" if 0.99 < factor < 1 else f"{factor:.2f}"


def _limit(limit: Mapping[str, Any], display: Display) -> str:
    """Without the unit of its tons."""
    force = unit_name("force", display.units)
    axles = [
        f"{limit[f'posting_{key}']:.1f} {force} on {words}"
        for key, words in (("axle", "an axle"), ("tandem", "a tandem"))
        if limit[f"posting_{key}"]
    ]
    return f"for {limit['vehicle']}" + (f" ({', '.join(axles)})" if axles else "")


def clauses(own: Restrictions, display: Display) -> list[str]:
    """Each follows the girder's name. There are none if it has no restriction."""
    found, tons = [], unit_name("tons", display.units)
    if own["closed_to_every_legal_truck"]:
        found.append(f"must be closed to every legal truck that was rated ({listed(own['closed_to'], 40)})")
    elif own["closed_to"]:
        found.append(f"must be closed to {in_a_list(own['closed_to'])}")
    if limits := [f"{one['posting_tons']:.1f} {tons} {_limit(one, display)}" for one in own["limits"]]:
        found.append(f"needs posting at {in_a_list(limits)}")
    if own["failed_screens"]:
        rest = f"so {in_a_list(own['still_to_rate'])} must be rated too" if own["still_to_rate"] else "not for the sign"
        found.append(f"rates below 1 for {in_a_list(own['failed_screens'])} (a screening load, {rest})")
    if permits := [f"{name} (rating factor {factor_in_words(x)})" for name, x in own["refused_permits"].items()]:
        found.append(f"cannot carry the permit vehicle{'s' * (len(permits) > 1)} {in_a_list(permits)}")
    return found


def joined(own: Sequence[str]) -> str:
    return "; ".join([*own[:-1], f"and {own[-1]}"]) if len(own) > 1 else own[0]


def _severity(own: Restrictions) -> tuple[int, int, int]:
    return len(own["closed_to"]), len(own["limits"]), len(own["refused_permits"])


def sentences(every: Mapping[str, Restrictions], display: Display) -> list[str]:
    """The most restricted girders come first. There are none if no girder has a restriction."""
    each = {name: own for name, restrictions in every.items() if (own := clauses(restrictions, display))}
    names = sorted(each, key=lambda name: _severity(every[name]), reverse=True)
    found = [f"{name} {joined(each[name])}." for name in names[:MOST_NAMED]]
    if len(names) > 1:
        counts = {
            "closed to some vehicle": sum(bool(every[name]["closed_to"]) for name in names),
            "posted": sum(bool(every[name]["limits"]) for name in names),
            "barred to a permit vehicle": sum(bool(every[name]["refused_permits"]) for name in names),
        }
        kinds = in_a_list([f"{count:,} must be {words}" for words, count in counts.items() if count])
        found.insert(0, f"{len(names):,} of the {len(every):,} girders are restricted{': ' if kinds else ''}{kinds}.")
    if others := names[MOST_NAMED:]:
        found.append(f"The summary of the cases gives the restrictions of {listed(others)}.")
    if in_service := [name for name, own in every.items() if own["service_governs"]]:
        found.append(
            f"Service III tension sets a restriction of {listed(in_service)}. No laminate can raise that rating, as a "
            "laminate adds no prestress. It is the owner's choice whether that check applies, and the report's "
            "assumptions say how to leave it out."
        )
    return found
