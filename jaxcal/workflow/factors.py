"""What the studies of any check share: its verification, the recommended factor, and its pictures' samples."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from jaxcal.calibration.analysis import sample_effects
from jaxcal.calibration.check import Check
from jaxcal.calibration.designs import DesignTable
from jaxcal.calibration.solve import Calibration, SolvedFactor, rounded_to_safety, solve_factors
from jaxcal.calibration.stepped import step_factors
from jaxcal.calibration.verification import Claim
from jaxcal.inputs.calibration import CalibrationSettings
from jaxcal.probability.normal import pf_from_beta
from jaxcal.reliability.engine import Engine
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Entry

FORM_WARNING = (
    "FORM sees only the nearest failure region and has no error estimate, so it can overstate safety. Use it for "
    "comparison only, and take the answer from method=direct."
)


def solve_by(settings: CalibrationSettings, tables: Sequence[DesignTable], engine: Engine) -> list[Calibration]:
    """The factors for the settings' targets, by their method."""
    targets, _ = settings.targets()
    if settings.method == "stepped":
        return step_factors(tables, targets, engine, settings.phi_step, settings.counting_samples)
    return solve_factors(tables, targets, engine, settings.precision if settings.method == "direct" else None)


def solve_combinations(
    table: DesignTable, targets: list[float], engine: Engine, precision: float | None
) -> dict[str | None, Calibration]:
    """The factors of each combination of the check's loads, by its leading load."""
    combinations = table.check.combinations()
    tables = [dataclasses.replace(table, check=check) for check in combinations.values()]
    return dict(zip(combinations, solve_factors(tables, targets, engine, precision), strict=True))


def status_keys(factor: SolvedFactor) -> Entry:
    """Where the least design is already safer than the target, no factor gives the target either."""
    if factor.status == "minimum_governs":
        return {"status": "unreachable", "minimum_governs": True}
    return {"status": factor.status}


def factor_claim(check: Check, factor: SolvedFactor) -> Claim | None:
    """That the solved design has the target β. A factor without a design claims nothing."""
    error = factor.estimate.beta_se if factor.estimate else 0.0
    return Claim(check, factor.design, factor.target, error) if factor.design else None


def warn_about(row: Mapping[str, Any], label: str, beta: float | None, context: Context) -> None:
    if row.get("note"):
        context.warn(f"{label}: {row['note']}.")
    if beta is not None and (share := (row.get("invalid_probability") or 0) / max(pf_from_beta(beta), 1e-300)) > 0.01:
        context.warn(
            f"{label}: {row['invalid_samples']} samples had no equilibrium, or gave NaN. They count as failures and "
            f"make up {min(share, 1):.0%} of the probability of failure, so β may be too low. Check whether the "
            "variables' scatter allows impossible values, such as a negative strength."
        )
    if row.get("failures_counted") is not None and row["verified"] is None:
        context.warn(
            f"{label}: too few failures to verify β = {beta:.2f} by counting them, so it is not confirmed; raise "
            "counting_samples."
        )


@dataclasses.dataclass(frozen=True)
class Recommendation:
    """The strictest factor over the cases that are `ok`, rounded toward safety."""

    target_beta: float
    value: float | None
    strictest: float | None
    strictest_se: float | None
    governing_case: str | None
    unreachable: list[str]
    not_converged: list[str]
    failed_verification: list[str]
    minimum_governs: list[str]  # the cases that are safer than the target, whatever the factor


def recommend(
    rows: Sequence[Mapping[str, Any]], key: str, target: float, step: float, tightens: bool, context: Context
) -> Recommendation:
    """From the rows for this target, which hold the factor under `key`."""
    own = [row for row in rows if row["target_beta"] == target]
    sound = [row for row in own if row["status"] == "ok"]
    strictest = max if tightens else min
    worst = strictest(sound, key=lambda row: row[key]) if sound else {}
    value = rounded_to_safety(worst[key], step, tightens) if sound else None
    if value and abs(worst[key] - value) < 2 * (worst[f"{key}_se"] or 0):
        context.warn(
            f"For β = {target:g} the factor lies within two standard errors of {value:g}, so sampling noise could "
            "move the recommended value by one step. Give a smaller `precision` to settle it."
        )
    too_safe = [row["case"] for row in own if row.get("minimum_governs")]
    return Recommendation(
        target_beta=target,
        value=value,
        strictest=worst.get(key),
        strictest_se=worst.get(f"{key}_se"),
        governing_case=worst.get("case"),
        unreachable=[row["case"] for row in own if row["status"] == "unreachable" and row["case"] not in too_safe],
        not_converged=[row["case"] for row in own if row["status"] == "not_converged"],
        failed_verification=[row["case"] for row in own if row.get("verified") is False],
        minimum_governs=too_safe,
    )


@dataclasses.dataclass(frozen=True)
class Scatter:
    """One design's sampled resistance and load, and each variable's share of the variance."""

    case: str
    resistance: np.ndarray
    load: np.ndarray
    importance: Mapping[str, float] | None

    @classmethod
    def of(cls, case: str, check: Check, design: float, importance: Any, engine: Engine) -> "Scatter":
        resistance, _, load = sample_effects(check, design, engine, 2**14)
        return cls(case, resistance, load, importance)
