"""Reading a table of cases: the headers that it may have, and which of its columns a run uses."""

import functools
from collections.abc import Mapping
from typing import Any

from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import refuse
from jaxcal.inputs.files import Warn
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.tables import Schema, Source, read_table
from jaxcal.inputs.watch import EVERY_FIELD

CASE_ALIASES = {
    "name": "case id bridge bridge_name case_name label",
    "span": "span_length",
    "spans": "span_lengths",
    "girder": "girder_type section beam beam_type",
    "spacing": "girder_spacing beam_spacing",
    "position": "girder_position",
    "void": "voids",
    "tendon": "tendon_type strand strand_type",
    "tendons": "tendon_count number_of_tendons no_of_tendons n_tendons strands number_of_strands",
    "deck_thickness": "slab_thickness",
    "deck_strength": "slab_strength deck_fc fc_deck",
    "girder_strength": "girder_fc fc_girder",
    "prestress": "prestress_level prestress_ratio",
    "tendon_layout": "layout",
    "strand_rows": "strand_grid",
    "wearing_moment": "dw_moment",
    "skew": "skew_angle",
    "transfer_strength": "fci",
    "humidity": "relative_humidity",
    "harped_tendons": "harped_strands draped_strands",
    "debonded_tendons": "debonded_strands",
    "debond_length": "debonded_length debonding_length",
    "girder_modulus": "girder_ec ec_girder",
    "concrete_weight": "concrete_density concrete_unit_weight",
    "girders": "number_of_girders no_of_girders girder_count n_girders",
}
CASE_TEXTS = ("name", "girder", "position", "tendon", "tendon_material", "group", "framing")
CASES = Schema("cases", Case, ("span", "girder", "spacing"), CASE_ALIASES, CASE_TEXTS, stand_ins={"spans": "span"})


def read_cases(
    source: Source, bridge: Mapping[str, Any], settings: Settings, warn: Warn, schema: Schema[Any] = CASES
) -> list[tuple[str, Any]]:
    """Each case with its place in the file. One without a name is named by its number."""
    with settings.watch.paused():  # a default is read when a case's field is
        parts = [bridge, *(getattr(settings, part) for part in schema.record.DEFAULTS if part != "bridge")]
        defaults = {key: value for part in parts for key, value in part.items() if value is not None}
    cases, problems = [], []
    first_place: dict[str, str] = {}
    for number, (place, case) in enumerate(read_table(source, schema, settings, warn, defaults), 1):
        name = case.name or f"case {number}"
        if name in first_place:
            problems.append(f"{place}: name: '{name}' is also the name at {first_place[name]}")
        first_place.setdefault(name, place)
        cases.append((f"{place} ({name})", case.model_copy(update={"name": name})))
    refuse(problems)
    _follow([case for _, case in cases], settings)
    return cases


def column_key(column: str) -> str:
    """The key under which a watch notes that a case's own value in this column was read."""
    return f"`{column}`"


def _follow(cases: list[Case], settings: Settings) -> None:
    """Reading a field of a case counts as reading its column, or else the setting that filled it in."""
    watch = settings.watch
    watch.cases += cases
    filled_in = {name: [f"{part}.{name}"] for part in cases[0].DEFAULTS for name in getattr(settings, part, ())}

    @functools.cache
    def keys_of(columns: frozenset[str]) -> dict[str, list[str]]:
        watch.watched.update(map(column_key, columns))
        keys = filled_in | {column: [column_key(column)] for column in columns}
        return keys | {EVERY_FIELD: [key for [key] in keys.values()]}

    for case in cases:
        watch.follow(case, keys_of(frozenset(case.model_fields_set)))
