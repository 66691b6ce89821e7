"""From a case and the settings to its girder. Each study adds the parts that it needs to `plain_girder`."""

import dataclasses

import numpy as np

from jaxcal.bridges.model import materials
from jaxcal.bridges.model.girder import Girder
from jaxcal.bridges.model.parts import PierSection, Row, Tendons
from jaxcal.codes.design_code import code_of
from jaxcal.codes.losses import LossModel
from jaxcal.errors import InputError
from jaxcal.inputs.cases import Case
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.materials import SectionSettings
from jaxcal.inputs.pairs import Pairs
from jaxcal.inputs.repairs import RepairCase
from jaxcal.loads.spans import SimpleSpan
from jaxcal.sections.elastic import Elastic
from jaxcal.sections.fibres import Laminate
from jaxcal.sections.layout import StrandGrid
from jaxcal.sections.materials import Bilinear, Brittle
from jaxcal.sections.section import Bars

_BAR_ELONGATION = 0.09
# The law of bars without area. They stand where there is no mild steel, so that all girders have one shape.
_NO_BARS = Bilinear(29_000.0, 60.0, _BAR_ELONGATION)


def plain_girder(case: Case, settings: SectionSettings, grid: StrandGrid, block: bool, fibres: bool) -> Girder:
    """The concrete and the tendons, with no prestress yet. `block` and `fibres` say which models it will meet."""
    ratio = materials.modular_ratio(case, settings)
    width = materials.deck_width(case)
    return Girder(
        code=code_of(settings),
        span=SimpleSpan(case.span),
        section=materials.bare_section(case, settings, block, fibres),
        elastic=Elastic.of(materials.shape_of(case), width, case.deck_thickness, case.haunch, ratio),
        transfer_strength=materials.transfer_strength(case, settings),
        tendons=Tendons(materials.tendon_law(case, settings), case.tendon_properties.area, grid, prestrain=None),
    )


def with_tendons(girder: Girder, **changes: object) -> Girder:
    return dataclasses.replace(girder, tendons=dataclasses.replace(girder.tendons, **changes))  # type: ignore[arg-type]


def with_assumed_prestress(girder: Girder, case: Case, settings: SectionSettings) -> Girder:
    tendon = materials.tendon_of(case, settings)
    return with_tendons(girder, prestrain=materials.prestress_ratio(case, settings) * tendon.strength / tendon.modulus)


def with_losses(girder: Girder, case: Case, settings: GirderSettings) -> Girder:
    """The losses depend on the girder's weight at release, and so on its length past the bearings."""
    span = SimpleSpan(case.span, settings.end_length(case))
    return dataclasses.replace(girder, span=span, losses=_loss_model(case, settings))


def _loss_model(case: Case, settings: GirderSettings) -> LossModel:
    tendon = materials.tendon_of(case, settings)
    fci = materials.transfer_strength(case, settings)
    model = code_of(settings).loss_model(
        Ep=tendon.modulus,
        fpu=tendon.strength,
        fpj=materials.jacking_ratio(case, settings) * tendon.strength,
        is_cfrp=float(tendon.material == "cfrp"),
        Eci=materials.girder_modulus(case, fci, settings),
        Ec=materials.girder_modulus(case, case.girder_strength, settings),
        fci=fci,
    )
    model = model.with_relaxation_before_transfer(settings.losses)
    if not settings.computes_losses(case):
        return dataclasses.replace(model, given=materials.prestress_ratio(case, settings) * tendon.strength)
    humidity = case.humidity or settings.assumed.humidity
    return model.over_time(settings.losses, humidity, materials.shape_of(case).volume_to_surface)


def at_their_centroid(rows: Pairs, girder_height: float) -> Row:
    """Rows of top tendons, each a height and a count, as one. Without any, it is an empty row at the top."""
    count = sum(tendons for _, tendons in rows)
    return Row(count, sum(height * tendons for height, tendons in rows) / count if rows else girder_height)


def _bar_law(settings: GirderSettings) -> Bilinear:
    return Bilinear(settings.bars.modulus, settings.bars.strength, _BAR_ELONGATION)


def mild_steel(case: Case, settings: GirderSettings) -> Bars:
    """Its rows from the bottom up. Without any, one row that has no area."""
    if not case.mild_steel:
        return Bars(_NO_BARS, np.zeros(1), np.zeros(1))
    heights, areas = np.array(sorted(case.mild_steel), float).T
    return Bars(_bar_law(settings), areas, heights)


def pier_section(girder: Girder, case: Case, settings: GirderSettings) -> PierSection:
    section, elastic = girder.section, girder.elastic
    upside_down = dataclasses.replace(
        section,
        outline=materials.shape_of(case).upside_down().slices,
        deck_thickness=0.0,
        haunch=0.0,
        deck_strength=section.girder_strength,  # the concrete in compression sets β₁
    )
    to_the_top = elastic.depth - elastic.composite_centroid
    deck_modulus = materials.modular_ratio(case, settings) * elastic.composite_inertia / to_the_top
    return PierSection(upside_down, _bar_law(settings), deck_modulus)


def laminate_of(case: RepairCase, thickness: float, may_debond: bool) -> Laminate:
    law = Brittle(case.laminate_modulus, case.laminate_strength)
    return Laminate(law, thickness, case.wrap_height, materials.shape_of(case).outer_slices, may_debond=may_debond)


def tendons_as_made(case: RepairCase) -> list[tuple[float, float]]:
    """The height and the count of each row that has any. A `strand_centroid` moves the whole pattern."""
    heights, counts = StrandGrid.from_rows(case.rows or ()).filled_rows(case.tendon_count or 0)
    heights, counts = heights[counts > 0], counts[counts > 0]
    if case.strand_centroid is not None:
        heights = heights + case.strand_centroid - np.average(heights, weights=counts)
    if not 0 < heights[0] <= heights[-1] < case.girder_depth:
        raise InputError(
            f"{case.name}: strand_centroid: would put a row of tendons outside the girder; check it and its unit"
        )
    return list(zip(heights.tolist(), counts.tolist(), strict=True))
