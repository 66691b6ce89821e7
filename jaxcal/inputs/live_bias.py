"""The bias of the live load, as a table that users can replace. The results of `live_load` are such a table."""

import dataclasses
import json
from typing import Annotated, Any

from pydantic import model_validator

from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import Effect
from jaxcal.inputs.fields import Positive, Record, Span, Text, measure, one_of, refuse, text
from jaxcal.inputs.files import Warn
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.numbers import Written
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.tables import Schema, read_table
from jaxcal.rows.traffic import LiveLoadRow

DESIGN_LIFE = 75.0  # in years
_Bias = Annotated[float, measure(high=5)]


class TrafficSettings(Settings):
    live_bias: Any
    adtt: Annotated[Positive | None, Idle("no live_bias table is in use")]


class BiasEntry(Record):
    span: Span
    bias: _Bias
    adtt: Positive | None = None
    effect: Annotated[Effect, one_of(moment="flexure", shear="")] | None = None
    years: Positive | None = None
    bias_one_year: _Bias | None = None
    side_by_side_interior: _Bias | None = None
    side_by_side_exterior: _Bias | None = None
    span_unit: Text | None = None
    traffic: Text | None = None
    screens: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_a_row_of_results(cls, cells: dict[str, Written]) -> dict[str, Written]:
        """The results of `live_load` give the span's unit in a column of its own, and in Python a list of screens."""
        if "span" in cells and "span_unit" in cells:
            cells = cells | {"span": dataclasses.replace(cells["span"], unit=text(cells["span_unit"]))}
        if "screens" in cells and isinstance(cells["screens"].value, list):
            cells = cells | {"screens": Written(json.dumps(cells["screens"].value))}
        return cells


_LIVE_BIAS = Schema(
    "live_bias",
    BiasEntry,
    ("span", "bias"),
    {"bias": "bias_factor"},
    ("effect", "span_unit", "traffic", "screens"),
    passed_over=tuple(key for key in LiveLoadRow.__annotations__ if key not in BiasEntry.model_fields),
)


def read_live_bias(source: Any, settings: TrafficSettings, warn: Warn) -> list[BiasEntry]:
    rows = read_table(source, _LIVE_BIAS, settings, warn)
    first_place = {(entry.span, entry.adtt, entry.effect, entry.years): place for place, entry in reversed(rows)}
    firsts = set(first_place.values())
    refuse(
        [
            f"{place}: repeats an earlier row's span, so the bias there is ambiguous; remove one of the two"
            for place, _ in rows
            if place not in firsts
        ]
    )
    for key in ("adtt", "years", "bias_one_year", "side_by_side_interior", "side_by_side_exterior"):
        if len({getattr(entry, key) is None for _, entry in rows}) > 1:
            raise InputError(f"live_bias: give {key} in every row or in none")
    return [entry for _, entry in rows]
