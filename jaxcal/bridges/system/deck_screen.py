"""Whether the deck could hand across the load that a collapse redistributes, and whether the grillage suits it."""

import math
from collections.abc import Iterator

import numpy as np

from jaxcal.bridges.screens import Screen
from jaxcal.bridges.system.sharing import Layout, Sharing

_LEVER_ARM = 0.7  # of the deck's bars, over its thickness (assumed)
_MOST_SKEW = 30.0  # in degrees. Beyond it the deck spans square to the girders, and not along the supports
_CONFIRM = "Confirm them with a refined analysis before you rely on this result"


def deck_moment(sharing: Sharing, rotations: np.ndarray, modulus: float) -> float:
    """The largest in a unit width of the uncracked deck, when the hinges have turned so far. `modulus` is the girders'.

    The deck's shape under one hinge's unit rotation is that girder's influence surface.
    """
    layout, surfaces = sharing.layout, sharing.responses.moment
    case, girders = layout.case, layout.girders
    deflections = np.tensordot(rotations, surfaces.ordinates, 1)[:, :girders]
    slopes = np.tensordot(rotations, surfaces.slopes, 1)[:, :girders]
    chord = np.diff(deflections) / case.spacing
    start, end = slopes[:, :-1] - chord, slopes[:, 1:] - chord
    across = np.abs([4 * start + 2 * end, 2 * start + 4 * end]).max() / case.spacing
    curvature = across * math.cos(math.radians(case.skew or 0)) ** 2
    return modulus / layout.modular_ratio * case.deck_thickness**3 / 12 * curvature


def deck_strength(thickness: float, bar_ratio: float, yield_strength: float) -> float:
    """In a unit width, with this ratio of bars at each face."""
    return bar_ratio * thickness * yield_strength * _LEVER_ARM * thickness


def of_deck(ratio: float | None) -> Iterator[Screen]:
    """`ratio` is the deck's moment over its strength."""
    if ratio and ratio > 1:
        yield Screen(
            "deck_transfer",
            f"at collapse the uncracked deck would carry {ratio:.1f} times its strength across the girders, so it may "
            "hand over less load than is assumed, and the true beta lies between those of first failure and collapse",
            ratio,
            "Give the deck's real reinforcement as collapse.deck_bar_ratio, or rely on the beta of first failure",
        )


def of_grillage(layout: Layout) -> Iterator[Screen]:
    if (skew := abs(layout.case.skew or 0)) > _MOST_SKEW:
        sentence = (
            f"the grillage lays its deck strips along the skew, so beyond {_MOST_SKEW:g} degrees its shares of the "
            "live load are only rough"
        )
        yield Screen("grillage_skew", sentence, skew, _CONFIRM)
    if layout.case.drawing.void or layout.case.framed_as == "spread_boxes":
        sentence = (
            "the grillage takes each wide beam as a line that keeps its shape, with the deck spanning from centre to "
            "centre, so its shares are rougher than for I-girders"
        )
        yield Screen("grillage_wide_beams", sentence, advice=_CONFIRM)
