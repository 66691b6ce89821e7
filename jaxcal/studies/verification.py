"""Second opinions on a girder's β: plain counting, the fibre model, and a lognormal η."""

import dataclasses
import math
from collections.abc import Sequence

from jaxcal.calibration.analysis import sampled
from jaxcal.calibration.girder import Girder
from jaxcal.inputs.girders import Built, GirderSettings
from jaxcal.inputs.materials import FIBRE_SAMPLE_COST, staging
from jaxcal.probability.distributions import Lognormal, Normal
from jaxcal.probability.normal import density, pf_from_beta
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.sampling import Estimate, counting_beta_se
from jaxcal.reporting.findings import Row

VERIFIED_KEYS = ("beta_counted", "beta_counted_se", "failures_counted", "beta_fiber", "beta_fiber_se", "verified")
FIBRE_TOLERANCE = 0.2  # in β: about twice the Pf, or one step of 0.05 in φ
_FIBRE_PRECISION = 0.01


@dataclasses.dataclass(frozen=True)
class Claim:
    built: Built
    tendons: float
    beta: float
    beta_se: float


def _count_agrees(counted: Estimate, beta: float, beta_se: float) -> bool | None:
    """Within 3.5 deviations on the Poisson root scale. With under five failures to expect, that would say nothing."""
    expected = pf_from_beta(beta) * counted.samples
    if max(expected, counted.failures) < 5:
        return None
    claimed_error = density(beta) * beta_se * counted.samples / math.sqrt(expected + 0.375)
    gap = 2 * abs(math.sqrt(counted.failures + 0.375) - math.sqrt(expected + 0.375))
    return bool(gap < 3.5 * math.hypot(1, claimed_error))


def verify(claims: Sequence[Claim], samples: int, settings: GirderSettings, engine: Engine) -> list[Row]:
    """The keys that each claim's row gains. A claim that fails is no longer `ok`."""
    counts = engine.count([(claim.built.girder, claim.tendons) for claim in claims], samples, "verify")
    staged = [
        dataclasses.replace(c.built.girder, staging=staging(c.built.case, c.built.loads, settings), taut=False)
        for c in claims
    ]
    slower = dataclasses.replace(engine, max_samples=max(engine.max_samples // FIBRE_SAMPLE_COST, 1024))
    designs = [[claim.tendons] * (settings.resistance == "block") for claim in claims]
    by_fibres = sampled(staged, designs, slower, "fibres", beta_precision=_FIBRE_PRECISION)

    found = []
    for claim, counted, fibres in zip(claims, counts, by_fibres, strict=True):
        agrees = _count_agrees(counted, claim.beta, claim.beta_se)
        faults = [f"plain counting DISAGREES with β = {claim.beta:.2f}, and gives {counted.beta:.2f}"] * (
            agrees is False
        )
        beta, error = (fibres[0].beta, fibres[0].beta_se or 0.0) if fibres else (None, None)
        if beta is not None and not beta + 2 * min(error or 0, 1) >= claim.beta - FIBRE_TOLERANCE:
            faults.append(f"the fibre model DISAGREES with β = {claim.beta:.2f}, and gives {beta:.2f}")
        values = (
            counted.beta,
            counting_beta_se(counted),
            int(counted.failures),
            beta,
            error,
            False if faults else agrees,
        )
        keys: Row = dict(zip(VERIFIED_KEYS, values, strict=True))
        found.append(keys | ({"status": "not_converged", "note": "; ".join(faults)} if faults else {}))
    return found


def with_lognormal_eta(built: Built) -> Girder | None:
    """An exterior girder whose η keeps its bias and COV, but cannot come near 0. None if that changes nothing."""
    eta = built.girder.variables["distribution_factor"]
    if not (built.case.exterior and isinstance(eta, Normal)):
        return None
    variables = built.girder.variables | {"distribution_factor": Lognormal(eta.mean, eta.std)}
    return dataclasses.replace(built.girder, variables=variables)
