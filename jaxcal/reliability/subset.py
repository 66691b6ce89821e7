"""Subset simulation (Au and Beck), with Crank–Nicolson chains whose step adapts to the acceptance rate."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from jaxcal.models.ledger import ModelStoppedError
from jaxcal.numerics.arrays import array_module, in_jax, jax, while_loop
from jaxcal.numerics.pytree import Real, pytree
from jaxcal.reliability.answer import Answer, Options
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.model import Model
from jaxcal.reliability.points import normals_on_host
from jaxcal.reliability.sampling import standard_error
from jaxcal.runtime.launching import map_rows

_LENGTH = 8  # of a chain, so each level keeps an eighth of its samples
_MOST_LEVELS = 20
_RUNS = 16  # independent runs at a time, whose scatter gives the error
_FEWEST_RUNS = 8  # if a budget ends them
_BEST_ACCEPTANCE = 0.44


@pytree
class _Level:
    u: Real
    g: Real
    probability: Real
    spread: Real
    count: Real
    invalid: Real


def _noise(seed: Real, level: Real, shape: tuple[int, ...]) -> Real:
    if in_jax(seed):
        return jax.random.normal(jax.random.fold_in(jax.random.key(seed.astype(np.uint32)), level), shape, np.float32)
    return normals_on_host([int(seed), int(level)], shape)


def _scan(move: Callable[[Any, Real], tuple[Any, Any]], state: Any, steps: Real) -> tuple[Any, Any]:
    if in_jax(steps):
        return jax.lax.scan(move, state, steps)
    outputs = []
    for step in steps:
        state, output = move(state, step)
        outputs.append(output)
    return state, [np.array(part) for part in zip(*outputs, strict=True)]


def subset_run(row: tuple[Model, Real, Real], chains: int = 512) -> tuple[Real, Real, Real, Real]:
    """A program for `map_rows`: Pf (0 if no level reached failure), levels, invalid samples, failure samples."""
    model, design, seed = row
    xp = array_module(seed)

    def evaluate(u: Real) -> Real:
        g = jax.vmap(model.limit_state, (0, None))(u, design) if in_jax(u) else model.limit_state(u.T, design)
        invalid = xp.isnan(g)
        return xp.where(invalid, -np.inf, g), invalid.sum()

    def seeds(kept: Real) -> Real:
        ranks = xp.floor((np.arange(chains) + 0.5) * kept.sum() / chains) + 1
        return xp.minimum(xp.searchsorted(xp.cumsum(kept), ranks), len(kept) - 1)

    def descend(level: _Level) -> _Level:
        threshold = xp.sort(level.g)[chains - 1]
        lower = xp.max(xp.where(level.g < threshold, level.g, -np.inf))
        on_plateau = (xp.mean(level.g <= threshold) > 0.5) & xp.any(level.g < threshold)
        threshold = xp.maximum(xp.where(on_plateau, lower, threshold), 0)
        kept = level.g <= threshold

        def move(state: tuple[Real, Real, Real], noise: Real) -> tuple[Real, Real]:
            u, g, spread = state
            trial = xp.sqrt(1 - spread**2) * u + spread * noise
            trial_g, invalid = evaluate(trial)
            taken = trial_g <= threshold
            u, g = xp.where(taken[:, None], trial, u), xp.where(taken, trial_g, g)
            return (u, g, xp.minimum(spread * xp.exp(taken.mean() - _BEST_ACCEPTANCE), 1)), (u, g, invalid)

        chosen, noises = seeds(kept), _noise(seed, level.count, (_LENGTH, chains, model.dimension))
        (_, _, spread), (u, g, invalid) = _scan(move, (level.u[chosen], level.g[chosen], level.spread), noises)
        probability = level.probability * kept.sum() / len(kept)
        return _Level(
            u.reshape(level.u.shape), g.ravel(), probability, spread, level.count + 1, level.invalid + invalid.sum()
        )

    u = _noise(seed, 0, (chains * _LENGTH, model.dimension)).astype(float)
    g, invalid = evaluate(u)
    last = while_loop(
        lambda level: (xp.sum(level.g <= 0) < chains) & (level.count < _MOST_LEVELS),
        descend,
        _Level(u, g, xp.ones(()), xp.array(0.6, float), xp.array(1), invalid),
        seed,
    )
    failed = last.g <= 0
    return last.probability * failed.sum() / len(failed), last.count, last.invalid, last.u[seeds(failed)]


def subset(model: Model, design: float, engine: Engine, options: Options) -> tuple[Answer, np.ndarray]:
    """The answer, and samples of the failure domain."""
    generator = engine.generator("subset")
    runs: list[tuple[Real, Real, Real, Real]] = []
    while True:
        rows, is_spent = [(model, design, seed) for seed in generator.integers(2**32, size=_RUNS)], False
        try:
            for some in [[row] for row in rows] if engine.compute.on_host else [rows]:
                runs += map_rows(subset_run, some, engine.compute, engine.effort.chains)
        except ModelStoppedError:
            if not (is_spent := len(runs) >= _FEWEST_RUNS):
                raise
        pfs, levels, invalid = (np.array([run[k] for run in runs]) for k in range(3))
        evaluations = int(levels.sum()) * engine.effort.chains * _LENGTH
        precise = not options.samples and standard_error(pfs) <= options.target_cov * pfs.mean()
        if is_spent or precise or not pfs.any() or evaluations >= (options.samples or engine.max_samples):
            break
    failures = np.vstack([np.empty((0, model.dimension)), *(run[3] for run in runs[:_RUNS] if run[0] > 0)])
    if pfs.all() and pfs.min() == 1:
        answer = Answer("subset", "bound", pf=1.0, evaluations=evaluations, pf_lower=0.05 ** (1 / evaluations))
    elif pfs.any():
        answer = Answer.from_samples("subset", float(pfs.mean()), standard_error(pfs), evaluations, options)
    else:
        answer = Answer(
            "subset",
            "not_converged",
            evaluations=evaluations,
            note="no level of the simulation reached a failure, so failure is impossible or extremely remote",
        )
    return dataclasses.replace(answer, invalid_samples=int(invalid.sum())), failures
