"""Which part of a table of live-load bias a study takes, and what it must say of that."""

import re
from collections.abc import Sequence
from typing import Any

from jaxcal.bridges.live_bias import LiveBias, period_of
from jaxcal.errors import InputError
from jaxcal.inputs.cases import Case
from jaxcal.inputs.live_bias import DESIGN_LIFE, BiasEntry, TrafficSettings, read_live_bias
from jaxcal.inputs.whole_girder import WholeSettings
from jaxcal.rows.names import screen_name
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context

_TABLE_BY_TRAFFIC = "To allow for the traffic, give a table by ADTT as live_bias; +experiment=live_load makes one"


def _read(source: Any, settings: TrafficSettings, context: Context) -> list[BiasEntry]:
    entries = read_live_bias(source, settings, context.warn)
    if any((entry.traffic or "").casefold() == "synthetic" for entry in entries):
        context.caveat("The live load is from SYNTHETIC traffic, so this holds for no real road.")
        context.warn(
            "The live-load bias is from synthetic traffic, which is invented. For a real road, make the table from "
            "its truck records with +experiment=live_load trucks=FILE."
        )
    if doubts := dict.fromkeys(name for entry in entries for name in re.findall(r"\w+", entry.screens or "")):
        reasons = "; ".join(map(screen_name, doubts))
        context.warn(
            f"The fit behind the live-load bias was in doubt ({reasons}), and so these results are too. See the "
            "report of the run that made the table."
        )
    return entries


def live_bias_of(
    cases: Sequence[Case], settings: TrafficSettings, context: Context, needs_adtt: bool = False
) -> LiveBias:
    """For the design life, or else for the table's longest period. `needs_adtt` says that something else takes it."""
    entries = _read(settings.live_bias, settings, context)
    longest = max(entry.years or DESIGN_LIFE for entry in entries)
    bias = LiveBias.of(entries, settings.adtt, DESIGN_LIFE) or LiveBias.of(entries, settings.adtt, longest)
    assert bias
    if bias.years != DESIGN_LIFE:
        context.caveat(f"The live load, and so β, is for {bias.period}, and not for the usual {DESIGN_LIFE:g} years.")
    own = [case.name for case in cases if case.adtt]
    if entries[0].adtt is None and not needs_adtt:
        if settings.adtt is not None:
            raise InputError(
                f"adtt: the live_bias table has no adtt column, so this would change nothing. {_TABLE_BY_TRAFFIC}"
            )
        if own and getattr(settings, "inventory", None) is not None:
            context.warn(
                "The inventory's truck traffic (ADTT) has no effect: the table of live-load bias is for one traffic "
                f"volume, so a quiet road gets the same live load as a busy one. {_TABLE_BY_TRAFFIC}."
            )
        elif own:
            context.warn(
                f"`adtt` has no effect for {listed(own, 2)}: the live_bias table has no adtt column, so a quiet road "
                f"gets the same live load as a busy one. {_TABLE_BY_TRAFFIC}."
            )
    if len(own) == len(cases):
        context.warn_unused([("adtt", "every case gives its own ADTT")])
    return bias


def in_service(bias: LiveBias, settings: WholeSettings, context: Context, needs_adtt: bool) -> LiveBias:
    """For `service.years`: from its own table, or from `live_bias`. Failing both, `bias` stands in."""
    source, years = settings.service.live_bias, settings.service.years
    entries = _read(settings.live_bias if source is None else source, settings, context)
    if source is None and entries[0].years is None and not (years == 1 and entries[0].bias_one_year):
        context.warn_unused([("service.years", "no table of live-load bias has a value for that period")])
        return bias
    if source is not None and entries[0].adtt is None and bias.entries[0].adtt is None and not needs_adtt:
        context.warn_unused([("adtt", "no table of live-load bias has an adtt column")])
    found = LiveBias.of(entries, settings.adtt, years)
    if found is None and (source is not None or years != 1):
        periods = ", ".join(map(period_of, sorted({entry.years or DESIGN_LIFE for entry in entries})))
        raise InputError(
            f"service.years: is {years:g}, but the table of live-load bias is for {periods}. Choose a period that it "
            "has, or give another table as service.live_bias"
        )
    return found or bias
