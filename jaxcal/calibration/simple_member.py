"""φ of an assumed member without mechanics, by quadrature. It shows what a professional factor does to any φ.

The margin is P·Rn·M − Q, and φ = 1/Rn. The factored load is 1.
"""

import math

import numpy as np

from jaxcal.probability.distributions import Distribution, Lognormal, Normal
from jaxcal.probability.normal import beta_from_pf

STRENGTH = Lognormal(1.10, 0.11)  # M: the materials and the sizes
LOAD = Normal(0.70, 0.07)  # Q
LOWEST_PHI, _HIGHEST_PHI = 0.2, 20.0
_NODES = 24


def beta_at(phi: float, professional: Distribution) -> float:
    u, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    needed = phi * LOAD.from_standard(u)[:, None] / STRENGTH.from_standard(u)
    return beta_from_pf(float(weights @ professional.cdf(needed) @ weights / weights.sum() ** 2))


def phi_for(target: float, professional: Distribution) -> float | None:
    """None if even `LOWEST_PHI` falls short of the target."""
    from scipy.optimize import brentq

    def excess(log_phi: float) -> float:
        return float(np.clip(beta_at(math.exp(log_phi), professional) - target, -50, 50))

    ends = math.log(LOWEST_PHI), math.log(_HIGHEST_PHI)
    return math.exp(brentq(excess, *ends, xtol=1e-7)) if excess(ends[0]) > 0 > excess(ends[1]) else None
