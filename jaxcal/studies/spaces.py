"""The many bridges of a fit: a user's cases, a generated space, or an inventory."""

from collections.abc import Iterator
from typing import Any

from jaxcal.bridges.inventory import Census
from jaxcal.bridges.space import rows_of
from jaxcal.errors import InputError
from jaxcal.inputs.cases import Bridge, Case, read_cases
from jaxcal.inputs.design_space import SpaceSettings
from jaxcal.inputs.fields import validate
from jaxcal.inputs.inventory import read_inventory
from jaxcal.inputs.streams import Stream
from jaxcal.inputs.tables import MAX_ROWS
from jaxcal.studies.context import Context, Unused
from jaxcal.studies.outcome import Entry
from jaxcal.text import listed

NO_REAL_BRIDGE = "a class of the inventory's bridges on an assumed girder, and no assessment of a real one"
_NAMED_LINES = 100


def design_space(settings: SpaceSettings, context: Context) -> tuple[list[tuple[str, Case]], Entry]:
    """The cases, and what they add to the summary."""
    source, summary = settings.cases, Entry()
    if settings.inventory is not None:
        source, summary["inventory"] = _from_inventory(settings, context)
    elif source is None:
        source = rows_of(settings.space, settings.seed, settings.units)
    context.warn_unused(_unused(settings))
    return read_cases(source, settings.bridge, settings, context.warn), summary


def first_note(settings: SpaceSettings) -> dict[str, Any]:
    """What every row of this space must say."""
    return {} if settings.inventory is None else {"note": NO_REAL_BRIDGE}


def is_random(settings: SpaceSettings) -> bool:
    return settings.cases is None and settings.inventory is None and settings.space.kind == "latin_hypercube"


def _from_inventory(settings: SpaceSettings, context: Context) -> tuple[list[dict[str, Any]], Entry]:
    if settings.cases is not None:
        raise InputError("inventory: replaces `cases`; give one of them")
    if settings.space.span_to_depth is None:
        raise InputError("space.span_to_depth: an inventory names no girder, and needs this to assume one")
    bridge, stream = (
        validate(Bridge, settings.bridge, settings.units),
        Stream.of(settings.inventory, "inventory", settings.sheet),
    )
    census, read, malformed = (
        Census(settings.space, settings.inventory_rules, bridge.overhang, bridge.barrier_width),
        0,
        [],
    )
    for line, structure in read_inventory(stream):
        read += 1
        if structure:
            census.add(structure)
        else:
            malformed.append(line)
    lines = f"line{'s' * (len(malformed) > 1)} {listed([str(line) for line in malformed], 8)}"
    fault = "cells do not match the header, or an item is no number"
    if len(malformed) > read / 2:
        raise InputError(
            f"{stream.path}: {len(malformed):,} of {read:,} records are malformed, in {lines}: their {fault}"
        )
    if malformed:
        context.warn(f"{stream.path}: left out {len(malformed):,} of its records, in {lines}, whose {fault}.")
    left_out = dict(census.left_out.most_common()) | ({"its record is malformed": len(malformed)} if malformed else {})
    rows, used = census.rows(settings.units), read - sum(left_out.values())
    if not rows:
        reasons = "; ".join(f"{count:,} because {reason}" for reason, count in left_out.items()) or "it has none"
        raise InputError(f"{stream.path}: none of its structures can be used: {reasons}")
    if len(rows) > MAX_ROWS:
        raise InputError(
            f"inventory_rules.classes: gives {len(rows):,} cases, over the limit of {MAX_ROWS:,}; widen them"
        )
    context.caveat(
        f"The cases stand for {used:,} of the inventory's {census.matching:,} simple prestressed multi-girder spans, "
        "on "
        "assumed girders: no row assesses a real bridge."
    )
    if not census.assumed_traffic:
        context.warn_unused([("inventory_rules.truck_percentage", "every bridge that is used gives its own")])
    counts = {"read": read, "matching": census.matching, "used": used, "classes": len(census.classes)}
    return rows, counts | {
        "left_out": left_out,
        "assumed_truck_percentage": census.assumed_traffic,
        "malformed_lines": malformed[:_NAMED_LINES],
        "sha256": stream.digest.hexdigest(),
    }


def _unused(settings: SpaceSettings) -> Iterator[Unused]:
    if settings.inventory is None:
        yield "inventory_rules", "there is no `inventory`"
    else:
        yield "space.kind space.size space.spans space.spacings space.weights", "the inventory replaces it"
    for axis in (axis for axis in settings.space.weights if len(getattr(settings.space, axis)) == 1):
        yield f"space.weights.{axis}", f"space.{axis} has only one entry"
    if settings.cases is not None:
        yield "space", "`cases` replaces the space"
    if settings.space.kind == "grid":
        yield "space.size", "only a Latin hypercube has a size"
