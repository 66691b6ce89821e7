"""The bias of the live load, as a table that users can replace."""

from typing import Annotated, Any

from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import Effect
from jaxcal.inputs.fields import Positive, Record, Span, measure, one_of, refuse
from jaxcal.inputs.files import Warn
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.tables import Schema, read_table


class TrafficSettings(Settings):
    live_bias: Any
    adtt: Positive | None


class BiasEntry(Record):
    span: Span
    bias: Annotated[float, measure(high=5)]
    adtt: Positive | None = None
    effect: Annotated[Effect, one_of(moment="flexure", shear="")] | None = None


_LIVE_BIAS = Schema("live_bias", BiasEntry, ("span", "bias"), {"bias": "bias_factor"}, ("effect",))


def read_live_bias(settings: TrafficSettings, warn: Warn) -> list[BiasEntry]:
    rows = read_table(settings.live_bias, _LIVE_BIAS, settings, warn)
    first_place = {(entry.span, entry.adtt, entry.effect): place for place, entry in reversed(rows)}
    firsts = set(first_place.values())
    refuse([f"{place}: repeats an earlier row's span" for place, _ in rows if place not in firsts])
    traffic = {entry.adtt for _, entry in rows}
    if len(traffic) > 1 and None in traffic:
        raise InputError("live_bias: give adtt in every row or in none")
    if len(traffic) > 1 and settings.adtt is None:
        raise InputError("adtt: the live_bias table has several truck volumes; choose one with adtt=NUMBER")
    if traffic == {None} and settings.adtt is not None:
        raise InputError("adtt: the live_bias table has no adtt column, so this would change nothing")
    return [entry for _, entry in rows]
