"""φ for a target β, solved directly: Newton steps on the design, then φ = Mu/Mn."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from jaxcal.calibration.analysis import FIRST_SAMPLES, Analysis
from jaxcal.calibration.curve import SCAN_SAMPLES, Curve, scan, sharpen_peaks
from jaxcal.calibration.nominal import DesignTable, nominal_each
from jaxcal.compute import map_rows
from jaxcal.reliability.engine import Engine, Task
from jaxcal.reliability.form import solve_by_form
from jaxcal.reliability.newton import Solution
from jaxcal.reliability.sampling import Estimate, Sampler
from jaxcal.sections.section import Capacity

Status = Literal["ok", "unreachable", "minimum_governs", "not_converged"]


@dataclasses.dataclass(frozen=True)
class Factor:
    """The answer for one member and one target. Only an `ok` one has a φ."""

    target: float
    status: Status
    phi: float | None = None
    phi_se: float | None = None
    design: float | None = None
    mn: float | None = None
    capacity: Capacity | None = None
    beta_max: float | None = None
    beta_max_se: float | None = None
    estimate: Estimate | None = None
    alpha: np.ndarray | None = None
    note: str = ""


@dataclasses.dataclass(frozen=True)
class Calibration:
    factors: list[Factor]
    curve: list[tuple[float, float]]  # (φ, β)


def unreachable(target: float, peak: Analysis) -> Factor:
    return Factor(target, "unreachable", beta_max=peak.beta, beta_max_se=peak.beta_se, estimate=peak.estimate)


def without_designs(targets: Sequence[float]) -> Calibration:
    note = "no design has an equilibrium and a β: the girder may be too weak for its dead load, or over-reinforced"
    return Calibration([Factor(target, "not_converged", note=note) for target in targets], [])


def solve_factors(
    tables: Sequence[DesignTable], targets: Sequence[float], engine: Engine, precision: float | None
) -> list[Calibration]:
    """Each member's φ for each target, to a standard error of `precision`; or by FORM, if that is None."""
    usable = [k for k, table in enumerate(tables) if len(table.designs) > 1]
    scanned = scan([tables[k] for k in usable], engine, SCAN_SAMPLES if precision else None)
    curves = {k: curve for k, curve in zip(usable, scanned, strict=True) if curve.nodes}
    doubtful = [k for k, curve in curves.items() if not curve.surely_reaches(max(targets))]
    sharpened = dict(zip(doubtful, sharpen_peaks([curves[k] for k in doubtful], engine), strict=True))

    factors: dict[tuple[int, float], Factor] = {}
    goals: dict[tuple[int, float], Curve] = {}
    for k, coarse in curves.items():
        for target in targets:
            # A target's answer must not depend on which other targets were asked for.
            curve = coarse if coarse.surely_reaches(target) else sharpened[k]
            if curve.peak.beta < target:
                factors[k, target] = unreachable(target, curve.peak)
            elif curve.nodes[0].beta > target and curve.nodes[0].design == curve.table.designs[0]:
                note = f"the least reinforcement already gives β = {curve.nodes[0].beta:.2f}"
                factors[k, target] = Factor(target, "minimum_governs", note=note)
            else:
                goals[k, target] = curve
    pairs = [(curve, target) for (_, target), curve in goals.items()]
    factors.update(zip(goals, _solve(pairs, engine, precision), strict=True))

    curves.update(sharpened)
    return [
        Calibration(
            [factors[k, target] for target in targets],
            [(table.phi_at(node.design), node.beta) for node in curves[k].nodes if math.isfinite(node.beta)],
        )
        if k in curves
        else without_designs(targets)
        for k, table in enumerate(tables)
    ]


def _phi_error(table: DesignTable, solution: Solution) -> float:
    """The error in β, carried along the slopes of β and of φ."""
    estimate = solution.state
    if not estimate.beta_slope:
        return math.inf
    return abs(table.phi_slope(float(solution.design)) * estimate.beta_se / estimate.beta_slope)


def _solve(goals: Sequence[tuple[Curve, float]], engine: Engine, precision: float | None) -> list[Factor]:
    tables = [curve.table for curve, _ in goals]
    members = [table.member for table in tables]
    searches = [curve.search(target) for curve, target in goals]
    nodes = [curve.nearest(search.design) for (curve, _), search in zip(goals, searches, strict=True)]
    if precision:
        samplers = [Sampler(node.proposal, min(FIRST_SAMPLES, engine.max_samples)) for node in nodes]
        solutions = engine.refine(
            [Task(*parts) for parts in zip(members, searches, samplers, strict=True)],
            "solve",
            lambda k, solution: _phi_error(tables[k], solution) / precision if solution.converged else 0.0,
        )
    else:
        rows = [(member, search, member.starts()) for member, search in zip(members, searches, strict=True)]
        solutions = map_rows(solve_by_form, rows, engine.compute)

    factors = []
    capacities = nominal_each(members, [solution.design for solution in solutions], engine.compute)
    for table, search, node, solution, capacity in zip(tables, searches, nodes, solutions, capacities, strict=True):
        design, mn = float(solution.design), float(capacity.moment)
        error = _phi_error(table, solution) if precision and solution.converged else None
        if not solution.converged:
            note = "the solve did not settle; the target may lie within the error of the highest β"
        elif not table.admits(design, mn):
            note = "β passes the target in a dip of Mn, at a design that no φ leads to"
        elif precision and error is not None and not error <= precision:
            note = f"max_samples gave φ = {table.member.mu / mn:.4f} ± {error:.2g}, short of `precision`"
        else:
            estimate, alpha = (solution.state, node.alpha) if precision else (None, solution.state.alpha)
            phi = table.member.mu / mn
            factors.append(
                Factor(search.target, "ok", phi, error, design, mn, capacity, estimate=estimate, alpha=alpha)
            )
            continue
        factors.append(Factor(search.target, "not_converged", note=note))
    return factors
