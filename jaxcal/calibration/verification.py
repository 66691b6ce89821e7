"""Whether plain counting bears out a β. It shares no smoothing, weights or samples with the estimate."""

import dataclasses
import math
from collections.abc import Sequence

from jaxcal.probability.normal import density, pf_from_beta
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.model import Model
from jaxcal.reliability.sampling import Estimate, counting_beta_se


@dataclasses.dataclass(frozen=True)
class Claim:
    check: Model
    design: float
    beta: float
    beta_se: float


@dataclasses.dataclass(frozen=True)
class Count:
    """`agrees` is None where so few failures were to be expected that agreement would say nothing."""

    beta: float
    beta_se: float
    failures: int
    agrees: bool | None


def _agrees(counted: Estimate, claim: Claim) -> bool | None:
    """Within 3.5 deviations, on the root scale where a Poisson count has one variance."""
    expected = pf_from_beta(claim.beta) * counted.samples
    if max(expected, counted.failures) < 5:
        return None
    claimed_error = density(claim.beta) * claim.beta_se * counted.samples / math.sqrt(expected + 0.375)
    gap = 2 * abs(math.sqrt(counted.failures + 0.375) - math.sqrt(expected + 0.375))
    return bool(gap < 3.5 * math.hypot(1, claimed_error))


def count(claims: Sequence[Claim], samples: int, engine: Engine) -> list[Count]:
    counts = engine.count([(claim.check, claim.design) for claim in claims], samples, "verify")
    return [
        Count(counted.beta, counting_beta_se(counted), int(counted.failures), _agrees(counted, claim))
        for claim, counted in zip(claims, counts, strict=True)
    ]
