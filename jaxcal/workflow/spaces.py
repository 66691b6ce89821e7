"""The many bridges of a fit: a user's cases, a generated space, or an inventory."""

from typing import Any

from jaxcal.bridges.inventory import LEAST_ADTT, Census
from jaxcal.bridges.space import rows_of
from jaxcal.errors import InputError
from jaxcal.inputs.case_table import read_cases
from jaxcal.inputs.cases import Bridge, Case
from jaxcal.inputs.design_space import SpaceSettings
from jaxcal.inputs.fields import validate
from jaxcal.inputs.inventory import read_inventory
from jaxcal.inputs.streams import Stream
from jaxcal.inputs.tables import MAX_ROWS
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.girders import warn_of_no_barrier
from jaxcal.workflow.outcome import Entry

NO_REAL_BRIDGE = (
    "this row stands for a class of the inventory's bridges on an assumed girder, and is no assessment of a real one"
)
_NAMED_LINES = 100


def design_space(settings: SpaceSettings, context: Context) -> tuple[list[tuple[str, Case]], Entry]:
    """The cases, and what they add to the summary."""
    source, summary = settings.cases, Entry()
    if settings.inventory is not None:
        source, summary["inventory"] = _from_inventory(settings, context)
    elif source is None:
        source = rows_of(settings.space, settings.seed, settings.units)
    # Generated rows are in jaxcal's own form, whatever these settings say of an inventory's.
    as_generated = {"columns": None, "decimal": None}
    reading = settings if settings.cases is not None else settings.model_copy(update=as_generated)
    placed = read_cases(source, settings.bridge, reading, context.warn)
    warn_of_no_barrier([case for _, case in placed], context)
    return placed, summary


def first_note(settings: SpaceSettings) -> str | None:
    """What every row of this space must say."""
    return None if settings.inventory is None else NO_REAL_BRIDGE


def _from_inventory(settings: SpaceSettings, context: Context) -> tuple[list[dict[str, Any]], Entry]:
    if settings.cases is not None:
        raise InputError("inventory: replaces `cases`; give one of them")
    if settings.space.span_to_depth is None:
        raise InputError(
            "space.span_to_depth: an inventory names no girder, so one is chosen by this ratio of span to depth. "
            "Give it a value, such as 24"
        )
    with settings.watch.paused():
        bridge = validate(Bridge, dict(settings.bridge), settings.units)
    settings.watch.follow(bridge, {name: [f"bridge.{name}"] for name in settings.bridge})
    stream = Stream.of(settings.inventory, "inventory", settings)
    inventory = read_inventory(stream, settings, context.warn)
    census = Census(
        settings.space,
        settings.inventory_rules,
        bridge.overhang,
        bridge.barrier_width,
        gives_girders=bridge.girders is None,
    )
    for structure in inventory.structures:
        census.add(structure)

    left_out = dict(census.left_out.most_common())
    if inventory.malformed:
        left_out["its record is malformed"] = len(inventory.malformed)
    if inventory.repeated:
        left_out["its record is a duplicate"] = len(inventory.repeated)
    used = inventory.read - sum(left_out.values())
    rows = census.rows(settings.units)
    if not rows:
        reasons = "; ".join(f"{count:,} because {reason}" for reason, count in left_out.items()) or "it has none"
        raise InputError(f"{stream.path}: none of its structures can be used: {reasons}")
    if len(rows) > MAX_ROWS:
        raise InputError(
            f"inventory_rules.classes: gives {len(rows):,} cases, over the limit of {MAX_ROWS:,}; widen the classes"
        )
    among = f"{census.prestressed:,} prestressed bridges"
    if settings.inventory_rules.kinds == ["girders"]:
        among = f"{census.matching:,} simple prestressed multi-girder spans"
    context.caveat(
        f"The cases stand for {used:,} of the inventory's {among}, on assumed girders: no row assesses a real bridge."
    )
    _warn_of_traffic(census, used, context)
    return rows, {
        "read": inventory.read,
        "prestressed": census.prestressed,
        "matching": census.matching,
        "used": used,
        "classes": len(census.classes),
        "left_out": left_out,
        "assumed_truck_percentage": census.assumed_traffic,
        "zero_truck_percentage": len(census.without_trucks),
        "duplicates": len(inventory.repeated),
        "malformed_lines": list(inventory.malformed)[:_NAMED_LINES],
        "sha256": stream.digest.hexdigest(),
    }


def _warn_of_traffic(census: Census, used: int, context: Context) -> None:
    def counted(names: list[str]) -> str:
        examples = f" ({listed(names, 3)})" if all(names) else ""
        return f"{len(names):,} of the {used:,} bridges used{examples}"

    if census.without_trucks:
        context.warn(
            f"The inventory gives a truck share of 0 % for {counted(census.without_trucks)}. An ADTT of nothing would "
            f"understate the live load, so the share is taken as not counted, and {census.rules.truck_percentage:g} % "
            "is assumed. Set inventory_rules.truck_percentage to assume another."
        )
    if census.hardly_used:
        context.warn(
            f"The inventory's traffic gives less than one truck a day for {counted(census.hardly_used)}. "
            f"An ADTT of {LEAST_ADTT:g} is taken. Check item 29, the average daily traffic, if that seems too few."
        )
