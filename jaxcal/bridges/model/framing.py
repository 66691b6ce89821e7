"""From a case to the code's framing of its bridge, which gives the girder's share of the live load."""

import math

from jaxcal.bridges.model.materials import shape_of
from jaxcal.codes.design_code import code_of
from jaxcal.codes.distribution import Framing
from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import BridgeSettings, DistributionRule, Effect
from jaxcal.inputs.cases import Case


def curb_offset(case: Case) -> float:
    """The width of roadway outside an exterior girder's centre."""
    return case.edge_distance - case.barrier_width


def _multibeam_framing(case: Case, settings: BridgeSettings, effect: Effect, distribution: DistributionRule) -> Framing:
    kind = code_of(settings).multibeam_framing(case.framed_as, case.drawing.family == "tee")
    needs_width = case.framed_as == "hinged" or distribution == "standard"
    if case.girders is None and (needs_width or case.framed_as == "adjacent"):
        raise InputError(
            f"{case.name}: girders: is missing. This framing's share of the live load depends on the number of beams"
        )
    with case.watch.paused():
        takes_skew = kind.takes_skew(abs(case.skew or 0), effect, case.girders)
    takes_edge = case.exterior or needs_width
    return kind(
        span=case.span,
        spacing=case.spacing,
        deck_thickness=case.deck_thickness,
        stiffness=math.nan,  # Kg is for I-girders
        overhang=case.edge_distance if takes_edge else 0.0,
        curb_offset=curb_offset(case) if takes_edge else 0.0,
        girders=case.girders,
        skew=abs(case.skew or 0) if takes_skew else 0.0,
        shape=shape_of(case),
    )


def _i_girder_framing(case: Case, settings: BridgeSettings, effect: Effect, modular_ratio: float | None) -> Framing:
    code, shape = code_of(settings), shape_of(case)
    to_the_deck = shape.height - shape.gross.centroid + case.haunch + case.deck_thickness / 2
    modular_ratio = modular_ratio or case.modular_ratio or math.sqrt(case.girder_strength / case.deck_strength)
    with case.watch.paused():  # to look at a value, and find that the code does not take it, is no use of it
        takes_count = code.framing.takes_girder_count(case.girders, case.exterior)
        takes_skew = code.framing.takes_skew(abs(case.skew or 0), effect, case.girders)
    return code.framing(
        span=case.span,
        spacing=case.spacing,
        deck_thickness=case.deck_thickness,
        stiffness=code.longitudinal_stiffness(modular_ratio, shape.gross.inertia, shape.gross.area, to_the_deck),
        overhang=case.overhang if case.exterior else 0.0,
        curb_offset=curb_offset(case) if case.exterior else 0.0,
        girders=case.girders if takes_count else None,
        skew=abs(case.skew or 0) if takes_skew else 0.0,
    )


def framing_of(
    case: Case, settings: BridgeSettings, effect: Effect, distribution: DistributionRule, modular_ratio: float | None
) -> Framing:
    """Of a simple span. It takes from the case only what the code's formulas for this effect use."""
    if case.framed_as == "i_girders":
        return _i_girder_framing(case, settings, effect, modular_ratio)
    return _multibeam_framing(case, settings, effect, distribution)
