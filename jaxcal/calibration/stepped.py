"""The thesis's procedure, for comparison: step φ down from 1, count failures, and interpolate."""

import math
from collections.abc import Sequence

import numpy as np

from jaxcal.calibration.designs import DesignTable, nominal_each
from jaxcal.calibration.solve import Calibration, SolvedFactor, without_designs
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.sampling import Estimate, counting_beta_se


def step_factors(
    tables: Sequence[DesignTable], targets: Sequence[float], engine: Engine, step: float, samples: int
) -> list[Calibration]:
    counts: list[dict[float, Estimate]] = [{} for _ in tables]

    def next_phi(table: DesignTable, seen: dict[float, Estimate]) -> float | None:
        if len(table.designs) < 2:
            return None
        if not seen:
            return max(1.0, table.strictest_factor)
        if seen[max(seen)].beta >= min(targets) and max(seen) < 2 * max(1.0, table.strictest_factor):
            return max(seen) + step
        if seen[min(seen)].beta < max(targets) and min(seen) > table.strictest_factor:
            return max(min(seen) - step, table.strictest_factor)
        return None

    while wanted := {k: phi for k, table in enumerate(tables) if (phi := next_phi(table, counts[k]))}:
        round_number = max(map(len, counts))
        designs = [(tables[k].check, tables[k].design_for(phi)) for k, phi in wanted.items()]
        estimates = engine.count(designs, samples, f"step {round_number}")
        for (k, phi), estimate in zip(wanted.items(), estimates, strict=True):
            counts[k][phi] = estimate

    calibrations = []
    for table, seen in zip(tables, counts, strict=True):
        steps = sorted(seen.items(), key=lambda item: -item[0])
        curve = [(phi, estimate.beta) for phi, estimate in steps if math.isfinite(estimate.beta)]
        factors = [_interpolate(table, steps, target, engine) for target in targets] if steps else []
        calibrations.append(Calibration(factors, curve) if steps else without_designs(targets))
    return calibrations


def _interpolate(
    table: DesignTable, steps: list[tuple[float, Estimate]], target: float, engine: Engine
) -> SolvedFactor:
    crossing = next((k for k, (_, estimate) in enumerate(steps) if estimate.beta >= target), None)
    if crossing is None:
        best = max((estimate for _, estimate in steps), key=lambda estimate: estimate.beta)
        return SolvedFactor(
            target, "unreachable", beta_max=best.beta, beta_max_se=counting_beta_se(best), estimate=best
        )
    (high_phi, below), (low_phi, above) = steps[max(crossing - 1, 0)], steps[crossing]
    if crossing == 0 or not math.isfinite(above.beta - below.beta):
        note = (
            "the target does not lie between two steps of φ that both have enough failures to count; raise "
            "counting_samples, or use method=direct"
        )
        return SolvedFactor(target, "not_converged", note=note)

    rise = above.beta - below.beta
    share = (target - below.beta) / rise
    phi = high_phi + share * (low_phi - high_phi)
    beta_error = np.hypot((1 - share) * counting_beta_se(below), share * counting_beta_se(above))
    design = table.design_for(phi)
    [state] = nominal_each([table.check], [design], engine.compute)
    # Two noisy counts give a poor slope, so the error follows a line through the last few.
    recent = [(p, e.beta) for p, e in steps[max(crossing - 3, 0) : crossing + 1] if math.isfinite(e.beta)]
    phis, betas = np.transpose(recent)
    slope = min(abs(np.polyfit(phis, betas, 1)[0]), rise / (high_phi - low_phi))
    return SolvedFactor(target, "ok", phi, float(beta_error / slope), design, state, estimate=above)
