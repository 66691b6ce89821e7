"""The factors for trucks side by side on given bridges, which `live_load` adds to its rows."""

from collections.abc import Sequence
from typing import Any

from jaxcal.bridges.system.sharing import Sharing
from jaxcal.bridges.traffic.side_by_side import side_by_side_factor
from jaxcal.errors import InputError
from jaxcal.inputs.case_table import read_cases
from jaxcal.inputs.config import compose
from jaxcal.inputs.fields import validate
from jaxcal.inputs.girders import GirderSettings
from jaxcal.workflow.context import Context
from jaxcal.workflow.load_sharing import sharings_of
from jaxcal.workflow.outcome import Entry


def read_bridges(settings: Any, context: Context) -> list[Sharing]:
    """What a case leaves unsaid of its deck and its concrete is as in `+experiment=bridge`."""
    if settings.cases is None:
        return []
    config = compose("bridge", {"units": settings.units})
    usual = validate(GirderSettings, config, settings.units)
    usual = usual.model_copy(update={"loads": usual.loads.model_copy(update={"truck": settings.loads.truck})})
    cases = read_cases(settings.cases, usual.bridge, settings, context.warn)
    if len({case.span for _, case in cases}) > settings.MOST_SPANS:
        raise InputError(f"cases: may have at most {settings.MOST_SPANS} different spans; split them over several runs")
    return sharings_of(cases, usual, context)


def factors_on(bridges: Sequence[Sharing], tail: Any, trucks: float, settings: Any) -> list[Entry]:
    """For the worst interior and exterior girder of each bridge that has the tail's span."""
    entries = []
    for bridge in (bridge for bridge in bridges if bridge.layout.case.span == tail.span):
        for position in ("interior", "exterior"):
            placings = bridge.placings(tail.effect, bridge.governing(tail.effect, position == "exterior"))
            line = tail.lines[settings.tail]
            factor = side_by_side_factor(tail.paper, settings.tail, line, placings, trucks, settings.side_by_side)
            entries.append(
                {
                    "case": bridge.layout.case.name,
                    "position": position,
                    "share": max(placing.share for placing in placings),
                    "one_truck": placings[0].parts[0],
                    "two_trucks": list(placings[1].parts) if len(placings) > 1 else [],
                    "factor": factor.value,
                    "factor_se": factor.error,
                }
            )
    return entries


def row_keys(entries: Sequence[Entry]) -> Entry:
    """Of several bridges with one span, the largest factor stands in the row."""
    keys = Entry()
    for entry in sorted(entries, key=lambda entry: entry["factor"]):
        key = f"side_by_side_{entry['position']}"
        keys |= {key: entry["factor"], f"{key}_se": entry["factor_se"]}
    return keys
