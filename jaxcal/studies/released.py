"""Girders' records in the progress of jaxcal 0.1 (format 1), where nothing since would change them."""

import math
from collections.abc import Sequence
from typing import Any

from jaxcal.inputs.girders import Built, GirderSettings
from jaxcal.results import plain
from jaxcal.studies.context import Context


def unchanged_records(stage: str, built: Sequence[Built], settings: GirderSettings, context: Context) -> dict[int, Any]:
    """By the case's place. They are matched by name, because that format could hold one twice, or miss one."""
    header, *lines = (context.store.earlier if context.store else None) or [{}]
    if header.get("format_version") != 1 or getattr(settings, "verify", False):  # verification has grown since
        return {}
    inputs = header["inputs"]
    rules = (key for key in ("target_rule", "load_modifier") if key in inputs)  # null hides a change in these
    if any(inputs[key] != getattr(settings, key).model_dump() for key in rules):
        return {}
    cases = {case["name"]: case for case in inputs["resolved"].get("cases", [])}
    records = [record for line in lines if line["stage"] == stage for record in line["records"]]
    by_name = {_first_row(record)["case"]: record for record in records}
    return {
        place: record
        for place, one in enumerate(built)
        if (record := by_name.get(one.case.name))
        and cases.get(one.case.name) == plain(one.resolved())
        and math.isclose(_first_row(record)["mu"], context.convert(one.girder.mu, "moment"), rel_tol=1e-9)
        and _has_the_same_resistance(one)
    }


def _first_row(record: dict[str, Any]) -> dict[str, Any]:
    return record["row"] if "row" in record else record["rows"][0]


def _has_the_same_resistance(built: Built) -> bool:
    """The law of steel strand and the α₁ of strong concrete have been corrected."""
    section = built.girder.section
    usual = section.deck_block_stress == section.girder_block_stress == section.concrete.block_stress
    return usual and built.case.tendon_properties.material == "cfrp"
