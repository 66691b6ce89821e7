"""From a case to its line of girders, which is simple or continuous, and to the loads where they govern."""

import dataclasses
import itertools

from jaxcal.bridges.model.continuous_line import ContinuousLine
from jaxcal.bridges.model.line import GirderLine, LoadedSpan
from jaxcal.bridges.model.loading import NominalLoads, simple_span_loads
from jaxcal.inputs.bridge_loads import BridgeSettings, DistributionRule, Effect, LiveLoad
from jaxcal.inputs.cases import Case
from jaxcal.loads.continuous import ContinuousBeam
from jaxcal.loads.spans import SimpleSpan


def _as_a_simple_span(case: Case, start: float, length: float) -> Case:
    """With the diaphragms that lie within it."""
    own = tuple((x - start, weight) for x, weight in case.diaphragms or () if start < x < start + length)
    return case.model_copy(update={"spans": None, "span": length, "diaphragms": own})


def line_of(
    case: Case,
    settings: BridgeSettings,
    modular_ratio: float | None,
    end_length: float = 0.0,
    with_shear: bool = True,
    live_load: LiveLoad = "hl93",
    distribution: DistributionRule = "lrfd",
    has_two_tandems: bool = True,
) -> GirderLine:
    """Without shear, every station still has its shears, but they take the share of the moment."""

    def loads(simple: Case, effect: Effect) -> NominalLoads:
        return simple_span_loads(simple, settings, effect, live_load, distribution, modular_ratio)

    def loaded(simple: Case, start: float) -> LoadedSpan:
        moments = loads(simple, "moment")
        shears = loads(simple, "shear") if with_shear else dataclasses.replace(moments, effect="shear")
        return LoadedSpan(start, SimpleSpan(simple.span, end_length), moments, shears)

    if not case.is_continuous:
        return GirderLine(settings, [loaded(case, 0.0)])
    beam, checked = ContinuousBeam(case.span_lengths), case.checked_spans
    starts = beam.supports.tolist()
    spans = [loaded(_as_a_simple_span(case, starts[k], beam.lengths[k]), starts[k]) for k in checked]
    over_piers = {
        pier: loads(_as_a_simple_span(case, starts[-1], (before + after) / 2), "moment")
        for pier, (before, after) in enumerate(itertools.pairwise(beam.lengths), 1)
        if checked.start <= pier <= checked.stop
    }
    return ContinuousLine(settings, spans, beam, checked.start, over_piers, live_load, has_two_tandems)


def nominal_loads(
    case: Case,
    settings: BridgeSettings,
    effect: Effect = "moment",
    live_load: LiveLoad = "hl93",
    distribution: DistributionRule = "lrfd",
    modular_ratio: float | None = None,
) -> NominalLoads:
    """Where the effect governs. On a continuous girder, the moment is the largest in sagging."""
    if not case.is_continuous:
        return simple_span_loads(case, settings, effect, live_load, distribution, modular_ratio)
    return line_of(case, settings, modular_ratio, 0.0, effect == "shear", live_load, distribution).governing(effect)
