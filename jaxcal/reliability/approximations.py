"""Methods without sampling: the closed forms, FORM from several starts, and SORM."""

import dataclasses
import math

import numpy as np

from jaxcal.numerics.arrays import in_jax, jax
from jaxcal.numerics.pytree import Real, tree_map
from jaxcal.probability import normal
from jaxcal.probability.margin import normal_margin
from jaxcal.reliability.answer import Answer
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.form import DesignPoint, design_points
from jaxcal.reliability.launched import search_rows
from jaxcal.reliability.model import Model, limit_state_at
from jaxcal.reliability.problem import Problem
from jaxcal.runtime.launching import map_rows

_STARTS, MOST_DESIGN_POINTS = 48, 12
_SAME_POINT = 0.3  # standard deviations
_NEGLIGIBLE = 1e-3  # of the nearest point's probability


def _at_the_means(row: tuple[Problem, Real, Real, Real]) -> tuple[Real, Real]:
    problem, means, stds, design = row
    if in_jax(means):
        return problem.at_values(means, design), jax.jacfwd(problem.at_values)(means, design) * stds
    step, count = problem.step or 1e-5, len(means)
    moves = step * stds[:, None] * np.hstack([np.zeros((count, 1)), np.eye(count), -np.eye(count)])
    g = np.broadcast_to(problem.at_values(means[:, None] + moves, design), moves.shape[1:])
    return g[0], (g[1 : count + 1] - g[count + 1 :]) / (2 * step)


def tangent_at_the_means(problem: Problem, engine: Engine) -> tuple[float, np.ndarray]:
    """The function's value there, and its change for one deviation of each variable."""
    [(value, swings)] = map_rows(_at_the_means, [(problem, *problem.moments(), 0.0)], engine.compute)
    return float(value), swings


def _mean_and_beta(problem: Problem, pearson: np.ndarray, engine: Engine) -> tuple[float, float]:
    mean, swings = tangent_at_the_means(problem, engine)
    with np.errstate(all="ignore"):  # without scatter, β is infinite
        return mean, float(normal_margin(mean, swings, pearson)[0])


def linear(problem: Problem, pearson: np.ndarray, engine: Engine) -> Answer:
    """β = mean/deviation of g, which is exact for a linear function of normal variables."""
    return Answer.from_beta("linear", _mean_and_beta(problem, pearson, engine)[1], 1)


def logarithmic(resistance: Problem, load: Problem, pearson: np.ndarray, engine: Engine) -> Answer:
    """β = ln(mR/mQ)/√(VR² + VQ²) (Nowak and Szerszen, Eq. 2)."""
    (mean_r, beta_r), (mean_q, beta_q) = (_mean_and_beta(part, pearson, engine) for part in (resistance, load))
    spread = math.hypot(1 / beta_r, 1 / beta_q) if mean_r > 0 and mean_q > 0 else 0.0  # each COV is 1/β
    beta = math.log(mean_r / mean_q) / spread if spread else math.nan
    return Answer.from_beta("logarithmic", beta, 2)


def starting_points(dimension: int, engine: Engine) -> np.ndarray:
    """The origin, both ends of the first axes, then random directions at radii from 1 to 6."""
    axes = 4 * np.eye(dimension)[:8]
    directions = engine.normals("starts", _STARTS, dimension)
    scattered = directions / np.linalg.norm(directions, axis=1, keepdims=True) * np.linspace(1, 6, _STARTS)[:, None]
    return np.vstack([np.zeros(dimension), axes, -axes, scattered[::-1]])[:_STARTS]


def find_design_points(
    problem: Model, design: float, engine: Engine, max_iterations: int
) -> tuple[list[DesignPoint], int]:
    """The distinct design points that matter, nearest first; and the evaluations spent."""
    row = problem, np.array([design]), starting_points(problem.dimension, engine), max_iterations
    [found] = search_rows(design_points, [row], engine.compute)
    [at_origin] = engine.evaluate(limit_state_at, (problem, design), np.zeros((1, problem.dimension)))
    points = [tree_map(lambda leaf, k=k: leaf[0, k], found) for k in range(_STARTS)]
    return distinct(points, at_origin), int(found.evaluations.sum())


def distinct(found: list[DesignPoint], at_origin: float) -> list[DesignPoint]:
    """Those that converged and matter, nearest first."""
    points: list[DesignPoint] = []
    for point in sorted((point for point in found if point.converged), key=lambda point: abs(point.beta)):
        far_side = point.beta < -1e-6 if at_origin > 0 else point.beta > 1e-6
        known = any(np.linalg.norm(point.u - other.u) < _SAME_POINT for other in points)
        remote = points and (point.beta**2 - points[0].beta ** 2) / 2 > -math.log(_NEGLIGIBLE)
        if not (far_side or known or remote):
            points.append(point)
    return points[:MOST_DESIGN_POINTS]


def form(points: list[DesignPoint], evaluations: int) -> Answer:
    note: str | None
    if not points:
        note = (
            "no start reached a design point (the most likely way to fail): failure may be impossible, the limit "
            "state may have a kink, or max_iterations may be too low; try method=auto"
        )
        return Answer("form", "not_converged", evaluations=evaluations, note=note)
    note = (
        (
            f"there are {len(points)} design points (distinct ways to fail), and this β counts only the nearest, so it "
            "may be too high; method=auto counts them all"
        )
        if points[1:]
        else None
    )
    return dataclasses.replace(Answer.from_beta("form", float(points[0].beta), evaluations), note=note)


def _derivatives(row: tuple[Problem, Real, Real]) -> tuple[Real, Real]:
    problem, u, design = row
    if in_jax(u):
        gradient = jax.jacfwd(problem.limit_state)
        return jax.numpy.linalg.norm(gradient(u, design)), jax.jacfwd(gradient)(u, design)
    step = max(30 * problem.step, 1e-3)
    axes, sides = step * np.eye(len(u)), np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
    points = np.array([u + (a * axes[:, None] + b * axes) for a, b in sides])
    g = problem.limit_state(points.reshape(-1, len(u)).T, design).reshape(points.shape[:3])
    return np.linalg.norm(np.diag(g[0] - g[3])) / (4 * step), (g[0] - g[1] - g[2] + g[3]) / (2 * step) ** 2


def sorm(problem: Problem, design: float, points: list[DesignPoint], evaluations: int, engine: Engine) -> Answer:
    """Breitung's formula with Hohenbichler's correction, summed over the design points."""
    if not points:
        return dataclasses.replace(form(points, evaluations), method="sorm")
    side = 1 if points[0].beta >= 0 else -1  # where the origin fails, the formula gives the safe probability
    tails: list[float] = []
    derivatives = map_rows(_derivatives, [(problem, point.u, design) for point in points], engine.compute)
    for point, (length, hessian) in zip(points, derivatives, strict=True):
        tangent = np.eye(problem.dimension) - np.outer(point.alpha, point.alpha)
        curvatures = side * np.linalg.eigvalsh(np.nan_to_num(tangent @ hessian @ tangent / length))
        distance = abs(float(point.beta))
        tail = normal.pf_from_beta(distance)
        if tails and np.any(1 + distance * curvatures < 0):
            continue  # a saddle between two design points
        factors = 1 + normal.density(distance) / max(tail, 1e-300) * curvatures
        usable = np.all(factors > 0) and np.isfinite(hessian).all()
        tails.append(tail * math.exp(-np.sum(np.log(factors)) / 2) if usable else math.nan)
    if not 0 < sum(tails) < 1:
        note = "the failure surface bends too sharply toward the origin for a second-order formula; use method=auto"
        return Answer("sorm", "not_converged", evaluations=evaluations, note=note)
    return Answer.from_beta("sorm", side * normal.beta_from_pf(sum(tails)), evaluations + len(points))
