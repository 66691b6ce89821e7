"""The section that stands for a damaged girder in flexure: the damaged one, or that with the largest moment."""

import dataclasses
from typing import NamedTuple

import numpy as np

from jaxcal.bridges.model import materials
from jaxcal.bridges.model.case_loads import line_of
from jaxcal.bridges.model.line import PAST_A_PIER, factored
from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.codes.design_code import code_of
from jaxcal.inputs.damage import DamagedCase
from jaxcal.inputs.materials import SectionSettings
from jaxcal.loads.effects import Actions
from jaxcal.sections.layout import StrandGrid

_STATIONS = 101  # along the damage


class DamagedSection(NamedTuple):
    station: float  # that of the damage's largest moment, from the first bearing
    loads: NominalLoads
    governs: bool  # whether it has lost a greater share of the strength than its moment is below the largest


def _share_of_strength_left(case: DamagedCase) -> float:
    """Near enough to choose a section by: that of the tendons' first moment about the top."""
    grid = StrandGrid.from_rows(case.rows or ())
    heights, as_made = grid.filled_rows(case.tendon_count or 0)
    _, lost = grid.filled_rows(case.lost_strands or 0)
    depths = case.girder_depth + case.haunch + case.deck_thickness - heights
    return float((as_made - lost) @ depths / (as_made @ depths))


def damaged_section(case: DamagedCase, settings: SectionSettings, largest: NominalLoads) -> DamagedSection:
    """`largest` are the loads where the girder's moment is largest."""
    line = line_of(case, settings, materials.modular_ratio(case, settings), with_shear=False)
    first, last = line.spans[0], line.spans[-1]
    start = max(case.damage_from or 0, first.start + PAST_A_PIER)
    end = min(np.inf if case.damage_to is None else case.damage_to, last.start + last.span.length)
    peak = float(line.peaks[0])
    if start <= peak <= end:
        return DamagedSection(peak, largest, governs=True)

    stations, factors = np.linspace(start, end, _STATIONS), code_of(settings).strength_factors(settings)
    moments = line.loaded(stations).moment
    worst = int(factored(moments, factors).argmax())
    [place] = line.span_indices(stations[[worst]])
    there = Actions(*(float(values[worst]) for values in vars(moments).values()))
    loads = dataclasses.replace(
        line.spans[place].moments.with_actions(there),
        span_number=case.checked_spans[place] + 1 if case.is_continuous else None,
        lifted_supports=largest.lifted_supports,
    )
    share_of_moment = loads.effects.factored(factors) / largest.effects.factored(factors)
    return DamagedSection(float(stations[worst]), loads, share_of_moment > _share_of_strength_left(case))
