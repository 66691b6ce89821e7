"""A factor for a target β, solved directly: the design that has that β, then the factor that asks for that design."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from jaxcal.calibration.curve import Curve, scan, sharpen_peaks
from jaxcal.calibration.definition import PHI
from jaxcal.calibration.designs import DesignTable, nominal_each
from jaxcal.calibration.rule import Nominal
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.newton import Solution
from jaxcal.reliability.sampling import Estimate
from jaxcal.reliability.target import Aim, Reached, design_error, reach
from jaxcal.rows.names import factor_name, factor_symbol

Status = Literal["ok", "unreachable", "minimum_governs", "not_converged"]


@dataclasses.dataclass(frozen=True)
class SolvedFactor:
    """The answer for one check and one target. Only an `ok` one has a value."""

    target: float
    status: Status
    value: float | None = None
    error: float | None = None
    design: float | None = None
    nominal: Nominal | None = None
    beta_max: float | None = None
    beta_max_se: float | None = None
    estimate: Estimate | None = None
    alpha: np.ndarray | None = None
    reached: Reached | None = None
    note: str = ""


@dataclasses.dataclass(frozen=True)
class Calibration:
    """Of one check: a factor for each target, and β against the factor."""

    factors: list[SolvedFactor]
    curve: list[tuple[float, float]]
    scanned: Curve | None = None


def _already_enough(curve: Curve) -> str:
    """The note for a curve that starts above the target."""
    table, least = curve.table, curve.nodes[0]
    if table.unknown == PHI or least.design <= table.check.design_range[0]:
        return f"the least design already gives β = {least.beta:.2f}"
    return (
        f"even with {factor_name(table.unknown)} at {table.factor_at(least.design):.2g}, β is {least.beta:.2f}, so "
        "the other factors alone pass the target"
    )


def without_designs(targets: Sequence[float]) -> Calibration:
    note = "no design can be analysed: the member may be too weak for its dead load, or over-reinforced"
    return Calibration([SolvedFactor(target, "not_converged", note=note) for target in targets], [])


def governing(rivals: Sequence[SolvedFactor]) -> int:
    """Of the answers for each combination of loads, the one that asks for most. One without an answer may be it."""
    rank = {"minimum_governs": 0, "ok": 1, "not_converged": 2, "unreachable": 3}
    return max(
        range(len(rivals)), key=lambda k: (rank[rivals[k].status], rivals[k].design or -(rivals[k].beta_max or 0))
    )


def solve_factors(
    tables: Sequence[DesignTable], targets: Sequence[float], engine: Engine, precision: float | None
) -> list[Calibration]:
    """Each table's unknown for each target, to a standard error of `precision`; or by FORM, if that is None.

    A check with several variable loads is solved for each of its `combinations`, and `governing` chooses.
    """
    usable = [k for k, table in enumerate(tables) if len(table.designs) > 1]
    scanned = scan([tables[k] for k in usable], engine, engine.effort.scan_samples if precision else None)
    curves = {k: curve for k, curve in zip(usable, scanned, strict=True) if curve.nodes}
    doubtful = [k for k, curve in curves.items() if not curve.surely_reaches(max(targets))]
    closer = sharpen_peaks([curves[k] for k in doubtful], engine, precision and 2 * precision)
    sharpened = curves | dict(zip(doubtful, closer, strict=True))

    factors: dict[tuple[int, float], SolvedFactor] = {}
    goals: dict[tuple[int, float], Curve] = {}
    for k, coarse in curves.items():
        for target in targets:
            # A target's answer must not depend on which other targets were asked for.
            curve = coarse if coarse.surely_reaches(target) else sharpened[k]
            if (peak := curve.peak).beta < target:
                factors[k, target] = SolvedFactor(
                    target, "unreachable", beta_max=peak.beta, beta_max_se=peak.beta_se, estimate=peak.estimate
                )
            elif curve.nodes[0].beta > target and curve.nodes[0].design == curve.table.designs[0]:
                factors[k, target] = SolvedFactor(target, "minimum_governs", note=_already_enough(curve))
            else:
                goals[k, target] = curve
    pairs = [(curve, target) for (_, target), curve in goals.items()]
    factors.update(zip(goals, _solve(pairs, engine, precision) if pairs else [], strict=True))

    calibrations = [without_designs(targets) for _ in tables]
    for k, curve in sharpened.items():
        shown = (node for node in curve.nodes if not precision or node.estimate or node.between)
        points = [(curve.table.factor_at(node.design), node.beta) for node in shown if math.isfinite(node.beta)]
        calibrations[k] = Calibration([factors[k, target] for target in targets], points, curves[k])
    return calibrations


def _aim(curve: Curve, target: float, precision: float | None) -> Aim:
    """The precision of the factor, carried over to the design."""
    table, check, search = curve.table, curve.table.check, curve.search(target)

    def excess(solution: Solution) -> float:
        return abs(table.factor_slope(float(solution.design))) * design_error(solution) / (precision or 1)

    proposal = curve.nearest(search.design).proposal if check.is_smooth else None
    wanted = (precision or 0) / max(abs(table.factor_slope(search.design)), 1e-300)
    return Aim(check, search, check.starts(), excess, proposal, wanted, check.first_samples)


def _solve(goals: Sequence[tuple[Curve, float]], engine: Engine, precision: float | None) -> list[SolvedFactor]:
    curves = [curve for curve, _ in goals]
    aims = [_aim(curve, target, precision) for curve, target in goals]
    outcomes = reach(aims, engine, by_form=not precision)
    designs = [float(reached.solution.design) for reached in outcomes]
    states = nominal_each([curve.table.check for curve in curves], designs, engine.compute, curves[0].table.unknown)
    return [_judged(*parts, precision) for parts in zip(curves, aims, outcomes, states, strict=True)]


def _judged(curve: Curve, aim: Aim, reached: Reached, state: Nominal, precision: float | None) -> SolvedFactor:
    table, node = curve.table, curve.nearest(aim.search.design)
    design, value, found = float(reached.solution.design), float(state.factor), reached.solution.state
    error = None if reached.design_se is None else abs(table.factor_slope(design)) * reached.design_se
    # A secant's error can lie a little above the tangent's, which decided when to stop.
    allowed = (precision or 0) * (1.1 if reached.smoothing else 1)
    if not reached.settled:
        note = (
            "the solve did not settle: the target may be too close to the highest β that any design reaches; try a "
            "lower target"
        )
    elif not table.admits(design, value):
        note = (
            "no factor gives the target: β passes it in a dip of the resistance, where a smaller design is as strong "
            "and would be chosen instead"
        )
    elif error is not None and not error <= allowed:
        note = (
            f"sampling gave {factor_symbol(table.unknown)} = {value:.4f} ± {error:.2g}, short of `precision`; raise "
            "max_samples"
        )
    else:
        estimate, alpha = (found, node.alpha) if precision else (None, found.alpha)
        return SolvedFactor(aim.search.target, "ok", value, error, design, state, None, None, estimate, alpha, reached)
    return SolvedFactor(aim.search.target, "not_converged", note=note)


def rounded_to_safety(value: float, step: float, tightens: bool) -> float:
    """The next multiple of the step that is at least as strict."""
    return round((math.ceil(value / step - 1e-9) if tightens else math.floor(value / step + 1e-9)) * step, 9)
