"""The design of least expected cost for a member that is rebuilt after each failure (Rackwitz, 2000)."""

import dataclasses
from collections.abc import Sequence

import jax
import numpy as np
from scipy import interpolate, special

from jaxcal.calibration.analysis import Analysis, sampled
from jaxcal.calibration.check import Check
from jaxcal.numerics.pytree import Real
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.sampling import standard_error
from jaxcal.runtime.compute import SCRAMBLES
from jaxcal.runtime.launching import map_rows

_SCANNED, _FINE = 24, 4001  # designs
_NEAR, _CLOSELY = 1.17, 5  # within this ratio of a rough answer, so many central factors are sampled closely
_MEASURABLE = (-3.0, 9.0)  # the β's between which more samples tell more
_MOST_ROUNDS = 4


@dataclasses.dataclass(frozen=True)
class Costs:
    """Each is a share of the part of the building cost that no design changes. The rates are for one year."""

    safety: float  # c1, of one more unit of the central factor
    failure: float  # H, beyond rebuilding
    serviceability: float  # U
    demolition: float  # A
    interest: float  # γ
    obsolescence: float  # ω
    service_reserve: float  # the resistance at failure, over that at which it stops being serviceable

    def expected(self, p: np.ndarray, pf: np.ndarray, pf_in_service: np.ndarray) -> np.ndarray:
        """Z, at the central factors p, with their yearly probabilities."""
        building = 1 + self.safety * p
        replacing = (building + self.demolition) * self.obsolescence
        failing = (building + self.failure) * pf + self.serviceability * pf_in_service
        return building + (replacing + failing) / self.interest


@dataclasses.dataclass(frozen=True)
class Optimum:
    """Without a `design`, the `note` says why there is none."""

    status: str
    curve: list[tuple[float, float]]  # the yearly β, and the expected cost
    note: str | None = None
    design: float | None = None
    central_factor: float | None = None
    central_factor_se: float | None = None
    beta: float | None = None
    beta_se: float | None = None
    cost: float | None = None


def central_factors(row: tuple[Check, Real]) -> Real:
    """A program for `map_rows`: the resistance over the load at each design, with every variable at its mean."""
    check, designs = row
    means = {name: variable.mean for name, variable in check.variables.items()}

    def at(design: Real) -> Real:
        return check.resistance_at(means, design).value / sum(check.loads_at(means, design).values())

    return jax.vmap(at)(designs)


@dataclasses.dataclass(frozen=True)
class CostCurve:
    """A check whose β is for one year, with those of its designs that set a new high of the central factor."""

    check: Check
    designs: np.ndarray
    factors: np.ndarray
    engine: Engine

    @classmethod
    def of(cls, check: Check, engine: Engine) -> "CostCurve":
        designs = np.geomspace(*check.design_range, 512)
        [factors] = map_rows(central_factors, [(check, designs)], engine.compute)
        known = np.where(np.isfinite(factors), factors, 0.0)
        rises = known > np.maximum.accumulate(np.append(0.0, known[:-1]))
        return cls(check, designs[rises], factors[rises], engine)

    def design_at(self, p: np.ndarray | float) -> np.ndarray:
        return np.exp(np.interp(np.log(p), np.log(self.factors), np.log(self.designs)))

    def analysed(self, factors: np.ndarray, precision: float = np.inf) -> list[Analysis]:
        designs = [self.design_at(factors).tolist()]
        return sampled([self.check], designs, self.engine, "cost", None, precision, _MEASURABLE)[0]

    def scan(self) -> tuple[np.ndarray, np.ndarray]:
        """Rough β's at central factors from where failure is likely to the strongest design."""
        lowest = np.clip(0.5, self.factors[0], self.factors[-1] / 2)
        factors = np.geomspace(max(lowest, self.factors[0]), self.factors[-1], _SCANNED)
        betas = [analysis.beta for analysis in self.analysed(factors)]
        return factors, np.clip(np.nan_to_num(betas, nan=-np.inf), -8, 12)

    def _closely(self, p: float, precision: float) -> tuple[np.ndarray, list[Analysis]]:
        """Around p, as far as the designs reach."""
        low, high = np.clip([p / _NEAR, p * _NEAR], self.factors[0], self.factors[-1])
        factors = np.geomspace(low, high, _CLOSELY)
        return factors, self.analysed(factors, precision)

    def optimum(self, costs: Costs, scan: tuple[np.ndarray, np.ndarray], precision: float) -> Optimum:
        rough = interpolate.PchipInterpolator(np.log(scan[0]), scan[1])

        def rough_pf(p: np.ndarray) -> np.ndarray:
            """Below the scan, failure is taken as certain."""
            return np.where(p < scan[0][0], 1.0, special.ndtr(-rough(np.log(p))))

        p = np.geomspace(scan[0][0], scan[0][-1], _FINE)
        total = costs.expected(p, rough_pf(p), rough_pf(p / costs.service_reserve))
        curve = list(zip(rough(np.log(p[::40])).tolist(), total[::40].tolist(), strict=True))
        best = float(p[total.argmin()])
        for _ in range(_MOST_ROUNDS):
            if not self.factors[0] * costs.service_reserve < best * _NEAR:
                break
            ultimate = self._closely(best, precision)
            in_service = self._closely(best / costs.service_reserve, precision)
            if not all(np.isfinite(one.beta) for _, analyses in (ultimate, in_service) for one in analyses):
                return Optimum(
                    "not_converged",
                    curve,
                    "sampling gave no β near the least cost, so the optimum is not known; raise max_samples",
                )
            found, is_inside = self._least(costs, ultimate, in_service, curve)
            if is_inside and max(one.beta_se or 0 for one in ultimate[1]) > precision:
                return Optimum(
                    "not_converged",
                    curve,
                    "the β's are short of `beta_precision`, so the optimum is uncertain; raise max_samples",
                )
            if is_inside:
                return found
            if (best := found.central_factor or 0) >= self.factors[-1] * (1 - 1e-9):
                return Optimum(
                    "unreachable",
                    curve,
                    f"the cost still falls at the strongest design, with β = {found.beta:.2f}, so the optimum "
                    "needs a stronger member than can be designed here",
                )
        return Optimum(
            "unreachable",
            curve,
            "the least cost lies at or near the weakest design, so at these costs more safety does not pay; check "
            "the costs",
        )

    def _least(
        self,
        costs: Costs,
        ultimate: tuple[np.ndarray, Sequence[Analysis]],
        in_service: tuple[np.ndarray, Sequence[Analysis]],
        curve: list[tuple[float, float]],
    ) -> tuple[Optimum, bool]:
        """Between closely sampled designs; and whether it lies inside them. Each scramble's β's give its error."""

        def betas_at(p: np.ndarray, factors: np.ndarray, analyses: Sequence[Analysis]) -> np.ndarray:
            variants = [one.estimate.beta_variants for one in analyses if one.estimate]
            cubic = np.polynomial.polynomial.polyfit(np.log(factors), variants, 3)
            return np.polynomial.polynomial.polyval(np.log(p), cubic)

        p = np.geomspace(ultimate[0][0], ultimate[0][-1], _FINE)
        betas = betas_at(p, *ultimate)
        totals = costs.expected(
            p, special.ndtr(-betas), special.ndtr(-betas_at(p / costs.service_reserve, *in_service))
        )
        places = totals.argmin(axis=1)
        (factor, *factors), (beta, *others) = p[places], betas[np.arange(len(places)), places]
        factor_se, beta_se = (standard_error(np.array(values)) * SCRAMBLES**0.5 for values in (factors, others))
        design, cost = float(self.design_at(factor)), totals[0].min()
        found = Optimum("ok", curve, None, design, factor, factor_se, beta, beta_se, cost)
        return found, 0 < places[0] < _FINE - 1
