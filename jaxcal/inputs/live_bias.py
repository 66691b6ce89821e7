"""The bias of the live load, as a table that users can replace."""

import dataclasses
import math
from typing import Annotated, Any

import numpy as np

from jaxcal.errors import InputError
from jaxcal.inputs.fields import Positive, Record, Span, measure, one_of, refuse
from jaxcal.inputs.files import Warn
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.tables import Schema, read_table
from jaxcal.loads.influence import Effect


class TrafficSettings(Settings):
    live_bias: Any
    adtt: Positive | None


class BiasEntry(Record):
    span: Span
    bias: Annotated[float, measure(high=5)]
    adtt: Positive | None = None
    effect: Annotated[Effect, one_of(moment="flexure", shear="")] | None = None


_REACH = 0.2501  # the bias changes slowly, so an end of the table still stands for a quarter beyond it
_LIVE_BIAS = Schema("live_bias", BiasEntry, ("span", "bias"), {"bias": "bias_factor"}, ("effect",))


@dataclasses.dataclass(frozen=True)
class LiveBias:
    """The largest live load of 75 years over the nominal one, by span and truck traffic."""

    entries: list[BiasEntry]
    adtt: float | None

    @classmethod
    def read(cls, settings: TrafficSettings, warn: Warn) -> "LiveBias":
        rows = read_table(settings.live_bias, _LIVE_BIAS, settings, warn)
        entries = [entry for _, entry in rows]
        first_place = {(entry.span, entry.adtt, entry.effect): place for place, entry in reversed(rows)}
        firsts = set(first_place.values())
        refuse([f"{place}: repeats an earlier row's span" for place, _ in rows if place not in firsts])
        traffic = {entry.adtt for entry in entries}
        if len(traffic) > 1 and None in traffic:
            raise InputError("live_bias: give adtt in every row or in none")
        if len(traffic) > 1 and settings.adtt is None:
            raise InputError("adtt: the live_bias table has several truck volumes; choose one with adtt=NUMBER")
        if traffic == {None} and settings.adtt is not None:
            raise InputError("adtt: the live_bias table has no adtt column, so this would change nothing")
        return cls(entries, settings.adtt)

    def _entries_for(self, effect: Effect) -> list[BiasEntry]:
        entries = [e for e in self.entries if e.effect == effect] or [e for e in self.entries if e.effect is None]
        if not entries:
            raise InputError(f"live_bias: the table has no row for {effect}")
        return entries

    def outside(self, span: float, effect: Effect = "moment") -> str | None:
        """What lies well beyond the table's ends, if anything does. A table of one span is meant for all."""
        entries = self._entries_for(effect)
        spans, volumes = {entry.span for entry in entries}, [entry.adtt for entry in entries if entry.adtt]
        if len(spans) > 1 and not min(spans) * (1 - _REACH) <= span <= max(spans) * (1 + _REACH):
            return "span"
        if self.adtt and not min(volumes) * (1 - _REACH) <= self.adtt <= max(volumes) * (1 + _REACH):
            return "adtt"
        return None

    def at(self, span: float, effect: Effect = "moment") -> float:
        """Linear in the span and in the logarithm of the traffic, and held beyond the table's ends."""
        entries = self._entries_for(effect)
        volumes = sorted({entry.adtt or 1.0 for entry in entries})
        by_volume = []
        for volume in volumes:
            spans, biases = zip(*sorted((e.span, e.bias) for e in entries if (e.adtt or 1.0) == volume), strict=True)
            by_volume.append(np.interp(span, spans, biases))
        return float(np.interp(math.log(self.adtt or 1.0), np.log(volumes), by_volume))
