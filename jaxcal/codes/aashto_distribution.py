"""AASHTO LRFD 4.6.2.2: lanes of live load on one girder, for a concrete deck on I-girders (type k).

They hold too for decked tees that act as a unit (types i and j).
S, L, de and W are in ft, ts in inches, and Kg in in⁴. The clauses are as open implementations have them.
"""

import math

# Table 4.6.2.2.2b-1, and Table 4.6.2.2.2d-1 for de: the range of each symbol.
RANGES = {"S": (3.5, 16), "L": (20, 240), "ts": (4.5, 12), "Kg": (10_000, 7_000_000), "de": (-1, 5.5)}
LANE_WIDTH, WHEEL_GAUGE, WHEEL_CLEARANCE = 12.0, 6.0, 2.0  # ft: 3.6.1.1.1, 3.6.1.2.2 and 3.6.1.3.1
NARROWEST_FOR_TWO_LANES = 20.0  # ft of roadway: 3.6.1.1.1
LEAST_SKEW_IN_MOMENT = 30.0  # degrees
FEWEST_GIRDERS = 4  # for the formulas, and for their corrections


def longitudinal_stiffness(n: float, I: float, A: float, eg: float) -> float:
    """Eq. 4.6.2.2.1-1: Kg in in⁴, from the girder's I (in⁴) and A (in²) and its distance eg (in) to the deck."""
    return n * (I + A * eg**2)


def design_lanes(W: float) -> int:
    """3.6.1.1.1: the lanes on a roadway W ft wide. From 20 to 24 ft there are two, each W/2 wide."""
    return 2 if NARROWEST_FOR_TWO_LANES - 1e-9 <= W < 24 else max(math.floor(W / LANE_WIDTH + 1e-9), 1)


def multiple_presence(NL: int) -> float:
    """Table 3.6.1.1.2-1: m for NL loaded lanes. The empirical formulas already hold it."""
    return (1.2, 1.0, 0.85, 0.65)[min(NL, 4) - 1]


def interior_moment_one_lane(S: float, L: float, ts: float, Kg: float) -> float:
    """Table 4.6.2.2.2b-1, one lane loaded; within RANGES, and for four girders or more."""
    return 0.06 + (S / 14) ** 0.4 * (S / L) ** 0.3 * (Kg / (12 * L * ts**3)) ** 0.1


def interior_moment_several_lanes(S: float, L: float, ts: float, Kg: float) -> float:
    """Table 4.6.2.2.2b-1, two lanes or more loaded; within RANGES, and for four girders or more."""
    return 0.075 + (S / 9.5) ** 0.6 * (S / L) ** 0.2 * (Kg / (12 * L * ts**3)) ** 0.1


def interior_shear_one_lane(S: float) -> float:
    """Table 4.6.2.2.3a-1, one lane loaded; within RANGES, and for four girders or more."""
    return 0.36 + S / 25


def interior_shear_several_lanes(S: float) -> float:
    """Table 4.6.2.2.3a-1, two lanes or more loaded; within RANGES, and for four girders or more."""
    return 0.2 + S / 12 - (S / 35) ** 2


def exterior_moment_correction(de: float) -> float:
    """Table 4.6.2.2.2d-1: e, which multiplies the interior factor for several lanes; −1 ≤ de ≤ 5.5."""
    return 0.77 + de / 9.1


def exterior_shear_correction(de: float) -> float:
    """Table 4.6.2.2.3b-1: e, which multiplies the interior factor for several lanes; −1 ≤ de ≤ 5.5."""
    return 0.6 + de / 10


def skew_moment_correction(theta: float, S: float, L: float, ts: float, Kg: float) -> float:
    """Table 4.6.2.2.2e-1, within RANGES: 1 below a skew of 30°, and held above 60°."""
    c1 = 0.25 * (Kg / (12 * L * ts**3)) ** 0.25 * (S / L) ** 0.5 if theta >= LEAST_SKEW_IN_MOMENT else 0.0
    return 1 - c1 * math.tan(math.radians(min(theta, 60))) ** 1.5


def skew_shear_correction(theta: float, L: float, ts: float, Kg: float) -> float:
    """Table 4.6.2.2.3c-1: at the obtuse corner, for a skew θ up to 60°, within RANGES."""
    return 1 + 0.20 * (12 * L * ts**3 / Kg) ** 0.3 * math.tan(math.radians(theta))


def interior_lever_rule(S: float, NL: int) -> float:
    """C4.6.2.2.1: the reaction from NL trucks, without m, with the deck hinged over both neighbours; any S.

    The largest has a wheel on the girder. Each truck keeps its clearance within its lane, as near as it can.
    """

    def truck(left_wheel: float) -> float:
        return sum(max(1 - abs(left_wheel + offset) / S, 0) for offset in (0, WHEEL_GAUGE)) / 2

    def lane(edge: float) -> float:
        first, last = edge + WHEEL_CLEARANCE, edge + LANE_WIDTH - WHEEL_CLEARANCE - WHEEL_GAUGE
        return max(truck(min(max(wheel, first), last)) for wheel in (-WHEEL_GAUGE, 0))

    edges = range(-round(NL * LANE_WIDTH), 1)  # every kink lies on a whole foot
    return max(sum(lane(edge + k * LANE_WIDTH) for k in range(NL)) for edge in edges)


def exterior_lever_rule(S: float, de: float, NL: int = 1) -> float:
    """C4.6.2.2.1: the reaction from NL trucks, without m, with the deck hinged over the next girder; any S."""
    outer_wheels = (S + de - WHEEL_CLEARANCE - k * LANE_WIDTH for k in range(NL))
    return sum(max(wheel, 0) + max(wheel - WHEEL_GAUGE, 0) for wheel in outer_wheels) / (2 * S)


def rigid_section(Nb: int, S: float, de: float, NL: int) -> float:
    """Eq. C4.6.2.2.2d-1: R = NL/Nb + Xext·Σe/Σx², without m, for Nb girders joined by diaphragms."""
    Xext = (Nb - 1) * S / 2
    lane = min(LANE_WIDTH, Xext + de)  # half of a roadway narrower than two lanes
    e = [Xext + de - WHEEL_CLEARANCE - WHEEL_GAUGE / 2 - k * lane for k in range(NL)]
    return NL / Nb + Xext * sum(e) / sum((k * S - Xext) ** 2 for k in range(Nb))
