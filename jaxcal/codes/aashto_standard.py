"""AASHTO Standard Specifications, which LRFD replaced."""


def impact(L: float) -> float:
    """3.8.2.1, Eq. 3-1: I = 50/(L + 125) ≤ 0.3, for a span of L ft."""
    return min(50 / (L + 125), 0.3)


def lanes_per_girder(S: float) -> float:
    """Table 3.23.1: S/5.5 wheel lines, of which a lane has two; for two lanes or more, and S up to 14 ft."""
    return S / 5.5 / 2
