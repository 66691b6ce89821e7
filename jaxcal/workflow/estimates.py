"""From a β that was estimated to the keys of its row, so that one outcome has one status in every study."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

from jaxcal.calibration.verification import Claim, count
from jaxcal.probability.normal import pf_from_beta
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.model import Model
from jaxcal.reliability.sampling import Estimate
from jaxcal.rows.keys import EstimateKeys, SamplingKeys, VerificationKeys

_NO_SAMPLED_BETA = "sampling gave no β; check the variables' statistics, or raise max_samples"
_NO_FORM_BETA = "FORM did not converge, so there is no β; try method=direct"


@dataclasses.dataclass(frozen=True)
class BetaRange:
    refined: tuple[float, float]  # only a β within these is held to the precision
    certain: float  # too few samples survive to measure a β below this


ANY_BETA = BetaRange((-math.inf, math.inf), certain=-4.0)
# Below −1 a check is failed outright, and above 7 no statistics support a β. More samples would tell nothing.
USEFUL_BETAS = BetaRange((-1.0, 7.0), certain=-3.0)


def sampling_keys(estimate: Estimate | None) -> SamplingKeys:
    if estimate is None:
        return {"samples": None, "invalid_samples": None, "invalid_probability": None}
    return {
        "samples": int(estimate.samples),
        "invalid_samples": int(estimate.invalid_samples),
        "invalid_probability": float(estimate.invalid_probability),
    }


def estimate_keys(beta: float, estimate: Estimate | None, precision: float, betas: BetaRange) -> EstimateKeys:
    """Without an `estimate`, β is FORM's."""
    error = estimate.beta_se if estimate else None
    low, high = betas.refined
    is_sound, note = True, None
    if math.isnan(beta):
        is_sound, note = False, _NO_SAMPLED_BETA if estimate else _NO_FORM_BETA
    elif beta == -math.inf or (estimate and beta <= betas.certain):
        note = "failure is all but certain, so β has no meaningful value"
    elif low < beta < high and not (error or 0) <= precision:
        is_sound = False
        note = f"sampling gave β = {beta:.3f} ± {error:.2g}, short of `beta_precision`; raise max_samples"
    elif beta == math.inf or not (error or 0) < 1:
        note = f"failure is too {'remote' if beta > 0 else 'nearly certain'} for β to have a value"
    pf = estimate.pf if estimate else pf_from_beta(beta)
    return {
        "status": "ok" if is_sound else "not_converged",
        "beta": None if note else beta,
        "beta_se": None if note else error,
        "pf": pf if is_sound else None,
        "pf_se": estimate.pf_se if is_sound and estimate else None,
        **sampling_keys(estimate),
        "note": note,
    }


def claim_of(row: Any, model: Model, design: float) -> Claim | None:
    """What a row's β says of this model at this design. A row without one claims nothing."""
    return None if row["beta"] is None else Claim(model, design, row["beta"], row["beta_se"] or 0.0)


def verify(claims: Sequence[tuple[Any, Claim | None]], samples: int, engine: Engine) -> None:
    """Add to each row what plain counting says of its claim. A row that the count contradicts is no longer `ok`."""
    for row, _ in claims:
        row.update(dict.fromkeys(VerificationKeys.__annotations__))
    claimed = [(row, claim) for row, claim in claims if claim]
    counts = count([claim for _, claim in claimed], samples, engine)
    for (row, claim), counted in zip(claimed, counts, strict=True):
        row["beta_counted"] = counted.beta
        row["beta_counted_se"] = counted.beta_se
        row["failures_counted"] = counted.failures
        row["verified"] = counted.agrees
        if counted.agrees is False:
            row["note"] = None
            contradict(
                row,
                f"plain counting DISAGREES with β = {claim.beta:.2f}, and gives {counted.beta:.2f}, so do not rely on "
                "this row",
            )


def contradict(row: Any, evidence: str) -> None:
    earlier = row["note"] if row["verified"] is False else None
    row.update(status="not_converged", verified=False, note="; ".join(filter(None, [earlier, evidence])))
