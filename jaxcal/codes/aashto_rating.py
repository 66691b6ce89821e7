"""Load and resistance factor rating, after Section 6A of AASHTO's Manual for Bridge Evaluation."""

import numpy as np

from jaxcal.numerics.pytree import Real

LONGEST_SPAN_FOR_ONE_TRUCK = 200.0  # ft. Beyond it a lane load goes with the truck
LANE_LOAD = 0.2  # kip/ft
_LEAST_CONDITION, _LEAST_POSTED = 0.85, 0.3
_LIGHTEST_POSTING = 6.0  # kip
# Table 6A.4.5.4.2a-1. A routine permit's γ is by ADTT, and by its kip for each foot: below 2, below 3, and from 3.
_ROUTINE_PERMITS = {100: (1.30, 1.20, 1.15), 1000: (1.35, 1.25, 1.20), 5000: (1.40, 1.35, 1.30)}
SPECIAL_PERMITS = {"escorted": 1.10, "single_trip": 1.20, "multiple_trips": 1.40}


def rating_factor(capacity: Real, dead: Real, gamma: Real, live: Real) -> Real:
    """Eq. 6A.4.2.1-1, with the dead loads already factored."""
    return (capacity - dead) / (gamma * live)


def condition_and_system(phi_c: float, phi_s: float) -> float:
    """Eq. 6A.4.2.1-3."""
    return max(phi_c * phi_s, _LEAST_CONDITION)


def condition_of(nbi_rating: int) -> str:
    """Table C6A.4.2.3-1: the condition that goes with a superstructure's rating in the National Bridge Inventory."""
    if nbi_rating >= 6:
        return "good"
    return "fair" if nbi_rating == 5 else "poor"


def minimum_reinforcement_factor(Mr: Real, Mmin: Real) -> Real:
    """6A.5.6: K, which lowers the flexural capacity where Mr = φ·Mn is below the lesser of Mcr and 1.33 Mu."""
    return np.minimum(Mr / np.maximum(Mmin, 1e-9), 1)


def legal_load_factor(ADTT: float | None, light: float, heavy: float) -> float:
    """6A.4.4.2.3: linear from 1,000 to 5,000 trucks a day in one direction. Unknown traffic is heavy."""
    return heavy if ADTT is None else float(np.interp(ADTT, [1000, 5000], [light, heavy]))


def routine_permit_factor(ADTT: float | None, GVW: float, AL: float) -> float:
    """Table 6A.4.5.4.2a-1: for the GVW kip that are on the span, on axles AL ft from first to last.

    It is linear in the ADTT, and unknown traffic is heavy. A lone axle takes the highest factor.
    """
    kip_per_foot = GVW / AL if AL else 0.0
    column = int(np.searchsorted([2, 3], kip_per_foot + 1e-9))
    factors = [row[column] for row in _ROUTINE_PERMITS.values()]
    return float(np.interp(np.inf if ADTT is None else ADTT, list(_ROUTINE_PERMITS), factors))


def lane_load(level: str, L: float, is_continuous: bool, in_hogging: bool) -> float:
    """The kip/ft that go with a vehicle on a span of L ft, without impact.

    A permit has them over 200 ft and in hogging (6A.4.5.4.1). An emergency vehicle has them over 200 ft and on
    continuous spans (FHWA).
    """
    is_long = L > LONGEST_SPAN_FOR_ONE_TRUCK * (1 + 1e-9)
    has_it = {"permit": is_long or in_hogging, "emergency": is_long or is_continuous}
    return LANE_LOAD if has_it.get(level) else 0.0


def emergency_posting_load(W: float, RF: float) -> float | None:
    """FHWA's rule for an emergency vehicle, for its axle, its tandem and all of it. None if it needs no posting."""
    return None if RF >= 1 else W * RF


def posting_load(W: float, RF: float) -> float | None:
    """Eq. 6A.8.3-1. None if the vehicle needs no posting."""
    return None if RF >= 1 else W * max(RF - _LEAST_POSTED, 0) / (1 - _LEAST_POSTED)


def as_on_a_sign(load: float | None) -> float | None:
    """6A.8.1, from memory: a posting load under 3 tons is a closure, and so is 0."""
    return 0.0 if load is not None and load < _LIGHTEST_POSTING else load
