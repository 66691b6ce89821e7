"""What a girder's verdict or rating rests on, although its case does not say so. `rows/names.py` has their words."""

from collections.abc import Sequence
from typing import Any

from jaxcal.bridges.limits.stresses import ConcreteStress
from jaxcal.bridges.whole import WholeGirder
from jaxcal.workflow.context import Context
from jaxcal.workflow.girders import lacks_barriers

_SCREENS = ("uplift", "harped_cfrp", "distribution_range", "long_span")  # each of these is a condition too


def zones_end_early(whole: WholeGirder) -> bool:
    """Whether the case's stirrups stop short of midspan."""
    zones = whole.given.stirrups if whole.given else None
    return bool(zones and zones.ends[-1] < 0.999 * whole.case.span / 2)


def _counts_on_top_bars(whole: WholeGirder, rows: Sequence[Any]) -> bool:
    if not any(row.get("bars_needed") and row["passes"] for row in rows):
        return False
    limit = whole.criterion("transfer_tension", "top").limit
    return isinstance(limit, ConcreteStress) and bool(limit.bars.are_assumed)


def conditions_of(whole: WholeGirder, rows: Sequence[Any], context: Context) -> list[str]:
    """From the girder and its rows, which have their screens."""
    screens = {screen for row in rows for screen in row["screens"]}
    holds = {
        "top_bars": _counts_on_top_bars(whole, rows),
        "full_continuity": whole.line.is_continuous and whole.settings.loads.continuity == "full",
        **{screen: screen in screens for screen in _SCREENS},
        "least_stirrups": whole.given is not None and whole.given.stirrups is None,
        "last_zone": zones_end_early(whole),
        "no_barrier": lacks_barriers(whole.case, context),
    }
    return [name for name, is_relied_on in holds.items() if is_relied_on]
