"""What every reliability method returns."""

import dataclasses
import math
from typing import Literal

from jaxcal.models.ledger import Ledger
from jaxcal.probability import normal

# Beyond this COV a sampled Pf is too rough for its own error estimate to be trusted.
_ROUGHEST_COV = 0.1


@dataclasses.dataclass(frozen=True)
class Options:
    target_cov: float
    max_iterations: int
    samples: int | None = None  # in place of the target COV
    ledger: Ledger | None = None  # of a costly model


@dataclasses.dataclass(frozen=True)
class Answer:
    """`bound` means that no sample failed, or that all did. Approximations have no standard errors."""

    method: str
    status: Literal["ok", "bound", "unreachable", "not_converged"]
    beta: float | None = None
    beta_se: float | None = None
    pf: float | None = None
    pf_se: float | None = None
    evaluations: int = 0
    pf_lower: float | None = None  # the bounds have 95 % confidence
    pf_upper: float | None = None
    invalid_samples: int = 0
    invalid_probability: float = 0.0
    note: str | None = None

    @classmethod
    def from_beta(cls, method: str, beta: float, evaluations: float) -> "Answer":
        if not math.isfinite(beta):
            return cls(
                method,
                "not_converged",
                evaluations=int(evaluations),
                note="this method gives no finite β here; try method=auto",
            )
        return cls(method, "ok", beta, pf=normal.pf_from_beta(beta), evaluations=int(evaluations))

    @classmethod
    def from_samples(cls, method: str, pf: float, pf_se: float, evaluations: float, options: Options) -> "Answer":
        beta, cov = normal.beta_from_pf(pf), pf_se / pf
        answer = cls(method, "ok", beta, pf_se / max(normal.density(beta), 1e-300), pf, pf_se, int(evaluations))
        if options.samples or cov <= options.target_cov:
            return answer
        limit = "max_evaluations" if options.ledger and options.ledger.budget < math.inf else "max_samples"
        note = f"{limit} stopped the sampling when Pf had a COV of {cov:.1%}, short of target_cov; raise that limit"
        return dataclasses.replace(answer, status="ok" if cov <= _ROUGHEST_COV else "not_converged", note=note)

    @property
    def cov(self) -> float:
        return self.pf_se / self.pf if self.pf and self.pf_se is not None else math.inf
