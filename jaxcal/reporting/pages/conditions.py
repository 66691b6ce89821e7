"""The conditions that verdicts and ratings rest on, in words."""

from collections.abc import Mapping, Sequence
from typing import Any

from jaxcal.inputs.units import unit_name
from jaxcal.reporting.display import Display
from jaxcal.rows.names import CONDITIONS, in_a_list
from jaxcal.support.text import listed

Conditions = Mapping[str, Sequence[str]]  # of each girder
_IF_THE_JOINTS_MAY_OPEN = "If the joints over the piers may open, run again with `loads.continuity=envelope`."


def _in_words(condition: str, rows: Sequence[Any], display: Display) -> str:
    """`rows` are the checks of the girders that have the condition."""
    if condition != "top_bars":
        return CONDITIONS[condition]
    areas = [row["bars_needed"] for row in rows if row.get("bars_needed")]
    most = f"{'up to ' if len(areas) > 1 else ''}{max(areas):.4g} {unit_name('area', display.units)}"
    return f"{most} of {CONDITIONS[condition]}"


def provided_that(conditions: Sequence[str], rows: Sequence[Any], display: Display) -> str:
    """What ends a sentence on one girder, whose checks are the `rows`. It is empty if there is no condition."""
    return f", provided that {in_a_list([_in_words(one, rows, display) for one in conditions])}" if conditions else ""


def are_alike(conditions: Conditions) -> bool:
    """Whether every girder has the same ones, so that one clause can give them."""
    return len({tuple(own) for own in conditions.values()}) <= 1


def after_all(conditions: Conditions, rows: Sequence[Any], display: Display) -> str:
    """What ends a sentence on all these girders. Unless they `are_alike`, `sentences` must follow it."""
    if are_alike(conditions):
        own = [row for row in rows if row["case"] in conditions]
        return provided_that(next(iter(conditions.values()), ()), own, display)
    count = sum(map(bool, conditions.values()))
    return ", on the conditions that follow" if count == len(conditions) else f", but {count:,} only on conditions"


def sentences(conditions: Conditions, rows: Sequence[Any], display: Display, what: str) -> list[str]:
    """One for each condition, with the girders that have it. `what` rests on it, such as `The pass`."""
    found = []
    for condition in CONDITIONS:
        if names := [name for name, own in conditions.items() if condition in own]:
            own = [row for row in rows if condition in conditions.get(row["case"], ())]
            words = _in_words(condition, own, display)
            found.append(f"{what} of {listed(names, 4)} holds only if {words}.")
    return found


def advice(conditions: Conditions) -> list[str]:
    return [_IF_THE_JOINTS_MAY_OPEN] if any("full_continuity" in own for own in conditions.values()) else []
