"""AASHTO on precast girders that are made continuous, in kip and inch.

The loads are as WBFL and PGSuper have them.
"""

import math

from jaxcal.loads.vehicles import PairOfTrucks
from jaxcal.numerics.pytree import Real

LONGEST_TRUCK_SPACING = 30 * 12.0  # 3.6.1.2.2: between the design truck's two heavy axles
PAIR_OF_DESIGN_TRUCKS = PairOfTrucks(0.9, 50 * 12.0, math.inf)  # 3.6.1.3.1: between the points of contraflexure
PAIR_OF_DESIGN_TANDEMS = PairOfTrucks(1.0, 26 * 12.0, 40 * 12.0)  # C3.6.1.3.1: there too
LEAST_DEAD_FACTOR, LEAST_WEARING_FACTOR = 0.9, 0.65  # Table 3.4.1-2: where those loads relieve
# The Manual for Bridge Evaluation, 6A.4.4.2.1a. Over a pier, a lane load goes with a pair of one legal truck.
PAIRED_LEGAL_TRUCK, PAIR_OF_LEGAL_TRUCKS = "3-3", PairOfTrucks(0.75, 30 * 12.0, 30 * 12.0)


def cracking_moment_over_a_pier(fr: Real, Sc: Real) -> Real:
    """Eq. 5.6.3.3-1 without prestress, and with γ₃ = 0.67 for grade 60 bars."""
    return 0.67 * 1.6 * fr * Sc
