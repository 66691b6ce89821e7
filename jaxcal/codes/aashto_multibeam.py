"""AASHTO LRFD 4.6.2.2: lanes of live load on spread boxes (types b and c), and on beams side by side (f to j).

S, L, W and de are in ft, b and d in inches, and I and J in in⁴. Where a clause gives two factors, they are those for
one loaded lane and for several. The clauses are as WBFL has them.
"""

import math

SPREAD_RANGES = {"S": (6, 18), "L": (20, 140), "d": (18, 65), "Nb": (3, 100), "de": (0, 4.5)}
ADJACENT_RANGES = {"b": (35, 60), "L": (20, 120), "Nb": (5, 20), "de": (-5, 2)}  # the code sets de no lower limit
ADJACENT_SHEAR_RANGES = {"I": (40_000, 610_000), "J": (25_000, 610_000)}
HINGED_RANGES = {"Nb": (4, 100), "NL": (1, 6)}
SPREAD_SKEW_RANGES = {"S": (6, 11.5)}  # for the correction of shear
ADJACENT_SKEW_RANGES = {"d": (17, 60)}
MOST_SKEW, MOST_SKEW_IF_HINGED = 60.0, 45.0
_POISSON = 0.2


def spread_moment(S: float, L: float, d: float) -> tuple[float, float]:
    """Table 4.6.2.2.2b-1."""
    stiffness = S * d / (12 * L**2)
    return (S / 3) ** 0.35 * stiffness**0.25, (S / 6.3) ** 0.6 * stiffness**0.125


def spread_shear(S: float, L: float, d: float) -> tuple[float, float]:
    """Table 4.6.2.2.3a-1."""
    depth = (d / (12 * L)) ** 0.1
    return (S / 10) ** 0.6 * depth, (S / 7.4) ** 0.8 * depth


def spread_exterior_moment(de: float) -> float:
    """Table 4.6.2.2.2d-1: e, which multiplies the interior factor for several lanes."""
    return 0.97 + de / 28.5


def spread_exterior_shear(de: float) -> float:
    """Table 4.6.2.2.3b-1: e, which multiplies the interior factor for several lanes."""
    return 0.8 + de / 10


def adjacent_moment(b: float, L: float, I: float, J: float, Nb: int) -> tuple[float, float]:
    """Table 4.6.2.2.2b-1, for beams that act as a unit."""
    k = max(2.5 * Nb**-0.2, 1.5)
    one_lane = k * (b / (33.3 * L)) ** 0.5 * (I / J) ** 0.25
    return one_lane, k * (b / 305) ** 0.6 * (b / (12 * L)) ** 0.2 * (I / J) ** 0.06


def adjacent_shear(b: float, L: float, I: float, J: float) -> tuple[float, float]:
    """Table 4.6.2.2.3a-1."""
    stiffness = (I / J) ** 0.05
    one_lane = (b / (130 * L)) ** 0.15 * stiffness
    return one_lane, (b / 156) ** 0.4 * (b / (12 * L)) ** 0.1 * stiffness * max(b / 48, 1)


def adjacent_exterior_moment(de: float) -> tuple[float, float]:
    """Table 4.6.2.2.2d-1: e, which multiplies each interior factor."""
    return max(1.125 + de / 30, 1), max(1.04 + de / 25, 1)


def adjacent_exterior_shear(de: float, b: float) -> tuple[float, float]:
    """Table 4.6.2.2.3b-1: e, which multiplies each interior factor."""
    several_lanes = 1 + math.sqrt(max(de + b / 12 - 2, 0) / 40)
    return max(1.25 + de / 20, 1), several_lanes * min(48 / b, 1)


def hinged_moment(S: float, L: float, W: float, I: float, J: float, NL: int) -> float:
    """Table 4.6.2.2.2b-1: S/D, for any number of loaded lanes, where the joints carry only shear."""
    K = math.sqrt((1 + _POISSON) * I / J)
    C = min(K * W / L, K)
    D = 11.5 - NL + 1.4 * NL * max(1 - 0.2 * C, 0) ** 2
    return S / D


def skew_moment_correction(theta: float) -> float:
    """Table 4.6.2.2.2e-1, held above 60°."""
    return min(1.05 - 0.25 * math.tan(math.radians(min(theta, MOST_SKEW))), 1)


def spread_skew_shear_correction(theta: float, S: float, L: float, d: float) -> float:
    """Table 4.6.2.2.3c-1: at the obtuse corner."""
    return 1 + math.sqrt(L * d / 12) * math.tan(math.radians(theta)) / (6 * S)


def adjacent_skew_shear_correction(theta: float, L: float, d: float) -> float:
    """Table 4.6.2.2.3c-1: at the obtuse corner."""
    return 1 + 12 * L * math.sqrt(math.tan(math.radians(theta))) / (90 * d)
