"""What makes a case impossible, although each of its columns could be read."""

from typing import TYPE_CHECKING

from jaxcal.inputs import catalogue
from jaxcal.inputs.cross_sections import SIDE_BY_SIDE

if TYPE_CHECKING:
    from jaxcal.inputs.cases import Case

MOST_PRESTRESS = 0.9  # of the tendon's strength


def require_sound(case: "Case") -> None:
    """Raises a ValueError for the first fault, which names its column."""
    _require_a_section(case)
    _require_possible_sizes(case)
    _require_sound_spans(case)
    _require_a_suitable_framing(case)


def _require_a_section(case: "Case") -> None:
    if not case.outline and not catalogue.girder_name(case.girder):
        raise ValueError(
            f"girder: unknown girder '{case.girder}'{catalogue.girder_suggestion(case.girder)}. "
            f"Choose from {', '.join(catalogue.girders())}; or give its outline"
        )
    _ = case.tendon_properties
    if case.girders == 2 and not case.exterior:
        raise ValueError("girders: a bridge of two girders has no interior one; give the position as exterior")
    for fault in case.drawing.faults():
        raise ValueError(fault)
    depth = case.girder_depth
    if any(not 0 < height < depth for height, _ in case.rows or ()):
        key = "tendon_layout" if case.tendon_layout else "strand_rows"
        raise ValueError(f"{key}: every row must lie inside the girder, between its soffit and its top")
    if case.tendons and case.tendon_layout and abs(case.tendons - (case.tendon_count or 0)) > 1e-9:
        raise ValueError(f"tendons: is {case.tendons:g}, but tendon_layout holds {case.tendon_count:g}")
    if case.tendons and case.rows and case.tendons > (positions := sum(count for _, count in case.rows)):
        raise ValueError(
            f"tendons: {case.tendons:g} do not fit the grid's {positions:g} positions; give fewer, or your own "
            "strand_rows"
        )
    for key in ("top_tendons", "mild_steel"):
        if any(not 0 < height < depth for height, _ in getattr(case, key) or ()):
            raise ValueError(f"{key}: every row must lie inside the girder, between its soffit and its top")
    if any(height < depth / 2 for height, _ in case.top_tendons or ()):
        raise ValueError("top_tendons: must lie in the girder's upper half")


def _require_possible_sizes(case: "Case") -> None:
    if 0 < case.deck_thickness < 2 * (1 - 1e-9):
        raise ValueError("deck_thickness: must be 0, for no deck, or at least 2 in (50.8 mm); check its unit")
    if not case.deck_thickness and case.haunch:
        raise ValueError("haunch: a beam without a deck has none; give 0, or a deck_thickness")
    if (case.transfer_strength or 0) > case.girder_strength * (1 + 1e-9):
        raise ValueError("transfer_strength: f'ci cannot be above girder_strength")
    if any(position >= case.length for position, _ in case.diaphragms or ()):
        raise ValueError("diaphragms: each must lie within the span. Write it as weight@distance from the bearing")
    if (case.prestress_share or 0) > MOST_PRESTRESS * (1 + 1e-9):
        raise ValueError(f"prestress: is more than {MOST_PRESTRESS:g} of the tendon's strength; check its unit")
    if case.jacking and (case.prestress_share or 0) > case.jacking:
        raise ValueError("prestress: is the stress after losses, and cannot be above jacking")


def _require_sound_spans(case: "Case") -> None:
    if (case.span_number or 1) > len(case.span_lengths):
        raise ValueError(f"span_number: is {case.span_number}, but there are {len(case.span_lengths)} spans")
    if not case.is_continuous:
        return
    deepest_bars = max((depth for depth, _ in case.deck_bars or ()), default=0.0)
    if case.deck_thickness and deepest_bars >= case.deck_thickness + case.haunch:
        raise ValueError("deck_bars: every row must lie in the deck. Write each as area@depth below its top")
    if not case.deck_thickness and deepest_bars >= case.girder_depth / 2:
        raise ValueError(
            "deck_bars: without a deck, every row must lie in the girder's upper half. Write each as area@depth below "
            "the top of the girder"
        )
    for key in ("precast_moment", "cast_in_place_moment", "wearing_moment", "live_moment"):
        if getattr(case, key) is not None:
            raise ValueError(f"{key}: is for a simple span. With several spans, give the loads and not the moments")


def _require_a_suitable_framing(case: "Case") -> None:
    framing, gives_its_share = case.framed_as, case.moment_distribution or case.live_moment
    is_stated = case.framing or "framing" in case.standard_section
    if is_stated or (case.void and not gives_its_share):  # any solid outline may stand for an I-girder
        for fault in case.drawing.faults_in(framing, case.spacing, has_deck=bool(case.deck_thickness)):
            raise ValueError(fault)
    if framing == "i_girders" and not case.deck_thickness and not gives_its_share:
        raise ValueError(
            "moment_distribution: is missing; the code's formula for I-girders needs a deck. For beams that lie "
            "side by side, give the framing as adjacent or hinged"
        )
    if framing in SIDE_BY_SIDE and case.girders is None and not gives_its_share:
        raise ValueError(f"girders: is missing. The share of the live load on {framing} beams depends on it")
    if framing == "spread_boxes" and case.exterior and case.overhang < case.points[-1][1] / 2 - 1e-6:
        raise ValueError("overhang: is measured from the girder's centre, and must reach the edge of its top")
