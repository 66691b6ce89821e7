"""AASHTO Standard Specifications, which LRFD replaced."""


def impact(L: float) -> float:
    """3.8.2.1, Eq. 3-1: I = 50/(L + 125) ≤ 0.3, for a span of L ft."""
    return min(50 / (L + 125), 0.3)


def lanes_per_girder(S: float, has_one_lane: bool = False) -> float:
    """Table 3.23.1: S/5.5 wheel lines, of which a lane has two, for S up to 14 ft.

    On a bridge of one lane it is S/7, for S up to 10 ft (from memory).
    """
    return S / (7.0 if has_one_lane and S <= 10 else 5.5) / 2


def lanes_per_spread_box(S: float, L: float, W: float, NL: int, NB: int) -> float:
    """3.28.1, from memory: for NB boxes under NL lanes, on a roadway W ft wide. A lane has two wheel lines."""
    k = 0.07 * W - NL * (0.10 * NL - 0.26) - 0.20 * NB - 0.12
    return (2 * NL / NB + k * S / L) / 2
