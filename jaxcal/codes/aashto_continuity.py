"""AASHTO on precast girders that are made continuous, in kip and inch.

The design load is as WBFL has it. All else here is from memory, and UNCONFIRMED.
"""

import math

from jaxcal.loads.vehicles import PairOfTrucks
from jaxcal.numerics.pytree import Real

LONGEST_TRUCK_SPACING = 30 * 12.0  # 3.6.1.2.2: between the design truck's two heavy axles
PAIR_OF_DESIGN_TRUCKS = PairOfTrucks(0.9, 50 * 12.0, math.inf)  # 3.6.1.3.1: between the points of contraflexure
LEAST_DEAD_FACTOR, LEAST_WEARING_FACTOR = 0.9, 0.65  # Table 3.4.1-2: where those loads relieve
# The Manual for Bridge Evaluation, 6A.4.4.2.1a and 6A.4.5.4.1. Over a pier, a lane load goes with a permit vehicle,
# and with a pair of one legal truck.
PAIRED_LEGAL_TRUCK, PAIR_OF_LEGAL_TRUCKS = "3-3", PairOfTrucks(0.75, 30 * 12.0, 30 * 12.0)
RATING_LANE_LOAD = 0.2 / 12


def cracking_moment_over_a_pier(fr: Real, Sc: Real) -> Real:
    """Eq. 5.6.3.3-1 without prestress, and with γ₃ = 0.67 for grade 60 bars."""
    return 0.67 * 1.6 * fr * Sc
