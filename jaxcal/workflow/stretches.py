"""The stretches of a girder along which a check fails, or a rating is below 1."""

from collections.abc import Sequence

import numpy as np

from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT
from jaxcal.bridges.model.line import ROUNDING, GirderLine
from jaxcal.bridges.verdicts import Verdict
from jaxcal.rows.names import in_a_list
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Entry
from jaxcal.workflow.verdict_rows import station_of


def _place(supports: np.ndarray, start: float, end: float) -> str | None:
    """In words, on continuous spans. The first pier is that after span 1."""
    if len(supports) == 2:
        return None
    numbers = range(1, len(supports) - 1)
    if piers := [str(k) for k in numbers if start - ROUNDING <= supports[k] <= end + ROUNDING]:
        return f"over pier{'s' * (len(piers) > 1)} {in_a_list(piers)}"
    return f"in span {np.searchsorted(supports[1:-1], (start + end) / 2) + 1}"


def stretches(
    line: GirderLine, spans: Sequence[float], x: np.ndarray, fails: np.ndarray, values: np.ndarray, context: Context
) -> list[Entry]:
    """Each run of the stations `x` that fails: its `start`, its `end`, its `place`, and the `values` along it."""
    if line.is_mirrored:
        x = np.append(x, line.length - x[::-1])
        fails, values = (np.append(half, half[::-1]) for half in (fails, values))
    edges = np.flatnonzero(np.diff(fails, prepend=False, append=False))
    found = []
    for first, after in edges.reshape(-1, 2).tolist():
        start, end = float(x[first:after].min()), float(x[first:after].max())
        ends = {"start": context.convert(start, "span"), "end": context.convert(end, "span")}
        found.append({**ends, "place": _place(np.cumsum([0, *spans]), start, end), "values": values[first:after]})
    return found


def failing_stretches(verdict: Verdict, context: Context) -> list[Entry]:
    """Of every check, each with its worst ratio. They reach from the first station that fails to the last."""
    whole, found = verdict.whole, []
    for check in whole.checks:
        ratios, named = verdict.ratios(check), verdict.x.copy()
        fails = ratios > AT_THE_LIMIT
        if any(criterion.station is not None for criterion in whole.criteria_of(check)):
            for index in np.flatnonzero(fails).tolist():
                named[index] = station_of(verdict.governing_criterion(check, index), verdict, index)
        for stretch in stretches(whole.line, whole.case.span_lengths, named, fails, ratios, context):
            found.append({"check": check, "ratio": stretch.pop("values").max(), **stretch})
    return found
