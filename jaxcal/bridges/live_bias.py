"""The largest live load of a period over the nominal one, by span and truck traffic."""

import dataclasses
import math
from typing import Self

import numpy as np

from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import Effect
from jaxcal.inputs.cases import Case
from jaxcal.inputs.live_bias import BiasEntry

_REACH = 0.2501  # the bias changes slowly, so an end of the table still stands for a quarter beyond it


@dataclasses.dataclass(frozen=True)
class LiveBias:
    entries: list[BiasEntry]
    adtt: float | None  # for a case that gives none
    years: float
    all_periods: list[BiasEntry]  # the whole table

    @classmethod
    def of(cls, entries: list[BiasEntry], adtt: float | None, years: float) -> Self | None:
        """That period's part of a table, if it has one. A table that names no period is taken to be for it."""
        own = [entry for entry in entries if entry.years in (None, years)]
        if years == 1 and entries[0].bias_one_year and not any(entry.years == 1 for entry in entries):
            own = [e.model_copy(update={"bias": e.bias_one_year}) for e in entries if e.years == entries[0].years]
        return cls(own, adtt, years, entries) if own else None

    @property
    def period(self) -> str:
        return period_of(self.years)

    @property
    def has_one_year(self) -> bool:
        return any(entry.years == 1 or entry.bias_one_year for entry in self.all_periods)

    @property
    def varies_with_traffic(self) -> bool:
        return len({entry.adtt for entry in self.entries}) > 1

    def _entries_for(self, effect: Effect) -> list[BiasEntry]:
        entries = [e for e in self.entries if e.effect == effect] or [e for e in self.entries if e.effect is None]
        if not entries:
            raise InputError(
                f"live_bias: the table has no row for {effect}, which this run needs. Add such rows, or leave out the "
                "column `effect` to use the same bias for both"
            )
        return entries

    def outside(self, case: Case, effect: Effect = "moment") -> str | None:
        """What lies well beyond the table's ends, if anything does. A table of one span is meant for all."""
        entries, adtt = self._entries_for(effect), case.adtt or self.adtt
        spans, volumes = {entry.span for entry in entries}, [entry.adtt for entry in entries if entry.adtt]
        if len(spans) > 1 and not min(spans) * (1 - _REACH) <= case.span <= max(spans) * (1 + _REACH):
            return "span"
        if adtt and volumes and not min(volumes) * (1 - _REACH) <= adtt <= max(volumes) * (1 + _REACH):
            return "adtt"
        return None

    def side_by_side(self, case: Case, effect: Effect) -> float | None:
        """The factor for trucks side by side on the case's girder, if the table has one."""
        if not (self.entries[0].side_by_side_interior or self.entries[0].side_by_side_exterior):
            return None
        column = f"side_by_side_{case.position}"
        return self.at(case, effect, column) if getattr(self.entries[0], column) else None

    def at(self, case: Case, effect: Effect = "moment", column: str = "bias") -> float:
        """Linear in the span and in the logarithm of the traffic, and held beyond the table's ends."""
        entries, adtt = self._entries_for(effect), case.adtt or self.adtt
        if self.varies_with_traffic and adtt is None:
            raise InputError("adtt: the live_bias table has several truck volumes; choose one with adtt=NUMBER")
        volumes = sorted({entry.adtt or 1.0 for entry in entries})
        by_volume = []
        for volume in volumes:
            points = sorted((e.span, getattr(e, column)) for e in entries if (e.adtt or 1.0) == volume)
            spans, biases = zip(*points, strict=True)
            by_volume.append(np.interp(case.span, spans, biases))
        return float(np.interp(math.log(adtt or 1.0), np.log(volumes), by_volume))


def period_of(years: float) -> str:
    return f"{years:g} year" + "s" * (years != 1)
