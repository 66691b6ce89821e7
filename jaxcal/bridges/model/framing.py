"""From a case to the code's framing of its bridge, which gives the girder's share of the live load."""

import math
from typing import Any

from jaxcal.bridges.model.materials import deck_width, shape_of
from jaxcal.codes.design_code import DesignCode, code_of
from jaxcal.codes.distribution import Framing
from jaxcal.codes.multibeam import AdjacentBeams, Multibeam
from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import BridgeSettings, DistributionRule, Effect
from jaxcal.inputs.cases import Case
from jaxcal.inputs.cross_sections import SIDE_BY_SIDE
from jaxcal.sections.elastic import Elastic
from jaxcal.sections.shape import Topping


def curb_offset(case: Case) -> float:
    """The width of roadway outside an exterior girder's centre."""
    return case.edge_distance - case.barrier_width


def _has_one_lane(case: Case, code: DesignCode) -> bool:
    """Whether the roadway is known to be too narrow for two. An overhang that is only assumed does not tell."""
    with case.watch.paused():  # a bridge that is far too wide for one lane makes no use of its edges
        knows_its_edges = case.framed_as in SIDE_BY_SIDE or "overhang" in case.model_fields_set
        if case.girders is None or not knows_its_edges:
            return False
        between_the_girders = (case.girders - 1) * case.spacing
        if code.design_lanes(between_the_girders + 2 * min(curb_offset(case), 0)) > 1:
            return False
    return code.design_lanes((case.girders - 1) * case.spacing + 2 * curb_offset(case)) == 1


def _modular_ratio(case: Case, given: float | None) -> float:
    """The girder's modulus over the deck's."""
    if not case.deck_thickness:
        return 1.0
    return given or case.modular_ratio or math.sqrt(case.girder_strength / case.deck_strength)


def _slab_and_stiffness(case: Case, code: DesignCode, modular_ratio: float) -> tuple[float, float]:
    """ts and Kg. As in PGSuper, the slab of a decked tee is its top flange and any topping."""
    shape, deck = shape_of(case), case.deck_thickness
    flange = case.drawing.flange_thickness if case.framed_as == "adjacent" else 0.0
    slab = deck + flange
    above_the_girder = (deck * (case.haunch + deck / 2) - flange**2 / 2) / slab  # the slab's centroid
    eg = shape.height - shape.gross.centroid + above_the_girder
    return slab, code.longitudinal_stiffness(modular_ratio, shape.gross.inertia, shape.gross.area, eg)


def _inertia_and_torsion(case: Case, modular_ratio: float) -> tuple[float, float]:
    """I and J of a beam that lies beside others, with its topping."""
    shape = shape_of(case)
    if not case.deck_thickness:
        return shape.gross.inertia, shape.approximate_torsion_constant()
    topping = Topping(deck_width(case), case.deck_thickness, modular_ratio)
    composite = Elastic.of(shape, topping.width, topping.thickness, case.haunch, modular_ratio)
    return composite.composite_inertia, shape.approximate_torsion_constant(topping)


def _kind_of(case: Case, code: DesignCode, distribution: DistributionRule) -> type[Framing]:
    if case.framed_as == "i_girders":
        return code.framing
    is_tee = case.drawing.family == "tee"
    if is_tee and distribution == "standard":  # which has one rule for decked tees, however they are joined
        return code.multibeam_framing("hinged", is_tee)
    return code.multibeam_framing(case.framed_as, is_tee)


def framing_of(
    case: Case, settings: BridgeSettings, effect: Effect, distribution: DistributionRule, modular_ratio: float | None
) -> Framing:
    """Of a simple span. It takes from the case only what the code's formulas for this effect use."""
    code, shape = code_of(settings), shape_of(case)
    kind = _kind_of(case, code, distribution)
    needs_width = case.framed_as == "hinged" or (distribution == "standard" and issubclass(kind, Multibeam))
    needs_count = needs_width or case.framed_as == "adjacent"
    if needs_count and case.girders is None:
        raise InputError(
            f"{case.name}: girders: is missing. This framing's share of the live load depends on the number of beams"
        )
    with case.watch.paused():  # to look at a value, and find that the code does not take it, is no use of it
        takes_count = needs_count or kind.takes_girder_count(case.girders, case.exterior)
        takes_skew = kind.takes_skew(abs(case.skew or 0), effect, case.girders)
    takes_edge = case.exterior or needs_width
    layout: dict[str, Any] = {
        "span": case.span,
        "spacing": case.spacing,
        "overhang": case.edge_distance if takes_edge else 0.0,
        "curb_offset": curb_offset(case) if takes_edge else 0.0,
        "girders": case.girders if takes_count else None,
        "skew": abs(case.skew or 0) if takes_skew else 0.0,
        "has_one_lane": _has_one_lane(case, code),
        "web_spacing": 0.0 if case.framed_as == "i_girders" else shape.web_spacing,
    }
    if not issubclass(kind, Multibeam):
        slab, stiffness = _slab_and_stiffness(case, code, _modular_ratio(case, modular_ratio))
        return kind(**layout, deck_thickness=slab, stiffness=stiffness)
    layout |= {"deck_thickness": math.nan, "stiffness": math.nan}  # their formulas have neither ts nor Kg
    layout |= {"width": shape.width, "depth": shape.height}
    if not issubclass(kind, AdjacentBeams):
        return kind(**layout)
    inertia, torsion_constant = _inertia_and_torsion(case, _modular_ratio(case, modular_ratio))
    return kind(**layout, inertia=inertia, torsion_constant=torsion_constant)
