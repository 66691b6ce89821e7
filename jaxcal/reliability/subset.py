"""Subset simulation (Au and Beck), with Crank–Nicolson chains whose step adapts to the acceptance rate."""

import dataclasses

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from jaxcal.pytree import Real, pytree
from jaxcal.reliability.answer import Answer, Options
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.model import Model
from jaxcal.reliability.sampling import standard_error
from jaxcal.runtime.compute import map_rows

_CHAINS, _LENGTH = 512, 8  # each level keeps an eighth of its samples
_MOST_LEVELS = 20
_RUNS = 16  # independent runs at a time, whose scatter gives the error
_BEST_ACCEPTANCE = 0.44


@pytree
class _Level:
    u: Real
    g: Real
    probability: Real
    spread: Real
    count: Real
    invalid: Real


def subset_run(row: tuple[Model, Real, Real]) -> tuple[Real, Real, Real, Real]:
    """A program for `map_rows`: Pf (0 if no level reached failure), levels, invalid samples, failure samples."""
    model, design, seed = row
    key = jax.random.key(seed.astype(jnp.uint32))

    def evaluate(u: Real) -> Real:
        g = jax.vmap(model.limit_state, (0, None))(u, design)
        return jnp.where(jnp.isnan(g), -jnp.inf, g), jnp.isnan(g).sum()

    def seeds(kept: Real) -> Real:
        ranks = jnp.floor((jnp.arange(_CHAINS) + 0.5) * kept.sum() / _CHAINS) + 1
        return jnp.minimum(jnp.searchsorted(jnp.cumsum(kept), ranks), len(kept) - 1)

    def descend(level: _Level) -> _Level:
        threshold = jnp.sort(level.g)[_CHAINS - 1]
        lower = jnp.max(jnp.where(level.g < threshold, level.g, -jnp.inf))
        on_plateau = (jnp.mean(level.g <= threshold) > 0.5) & jnp.any(level.g < threshold)
        threshold = jnp.maximum(jnp.where(on_plateau, lower, threshold), 0)
        kept = level.g <= threshold

        def move(state: tuple[Real, Real, Real], key: Real) -> tuple[Real, Real]:
            u, g, spread = state
            trial = jnp.sqrt(1 - spread**2) * u + spread * jax.random.normal(key, u.shape, jnp.float32)
            trial_g, invalid = evaluate(trial)
            taken = trial_g <= threshold
            u, g = jnp.where(taken[:, None], trial, u), jnp.where(taken, trial_g, g)
            return (u, g, jnp.minimum(spread * jnp.exp(taken.mean() - _BEST_ACCEPTANCE), 1)), (u, g, invalid)

        start = level.u[seeds(kept)], level.g[seeds(kept)], level.spread
        keys = jax.random.split(jax.random.fold_in(key, level.count), _LENGTH)
        (_, _, spread), (u, g, invalid) = lax.scan(move, start, keys)
        probability = level.probability * kept.sum() / len(kept)
        return _Level(
            u.reshape(level.u.shape), g.ravel(), probability, spread, level.count + 1, level.invalid + invalid.sum()
        )

    u = jax.random.normal(jax.random.fold_in(key, 0), (_CHAINS * _LENGTH, model.dimension), jnp.float32).astype(float)
    g, invalid = evaluate(u)
    last = lax.while_loop(
        lambda level: (jnp.sum(level.g <= 0) < _CHAINS) & (level.count < _MOST_LEVELS),
        descend,
        _Level(u, g, jnp.ones(()), jnp.array(0.6, float), jnp.array(1), invalid),
    )
    failed = last.g <= 0
    return last.probability * failed.sum() / len(failed), last.count, last.invalid, last.u[seeds(failed)]


def subset(model: Model, design: float, engine: Engine, options: Options) -> tuple[Answer, np.ndarray]:
    """The answer, and samples of the failure domain."""
    generator = engine.generator("subset")
    runs: list[tuple[Real, Real, Real, Real]] = []
    while True:
        rows = [(model, design, seed) for seed in generator.integers(2**32, size=_RUNS)]
        runs += map_rows(subset_run, rows, engine.compute)
        pfs, levels, invalid = (np.array([run[k] for run in runs]) for k in range(3))
        evaluations = int(levels.sum()) * _CHAINS * _LENGTH
        precise = not options.samples and standard_error(pfs) <= options.target_cov * pfs.mean()
        if precise or not pfs.any() or evaluations >= (options.samples or engine.max_samples):
            break
    failures = np.vstack([np.empty((0, model.dimension)), *(run[3] for run in runs[:_RUNS] if run[0] > 0)])
    if pfs.all() and pfs.min() == 1:
        answer = Answer("subset", "bound", pf=1.0, evaluations=evaluations, pf_lower=0.05 ** (1 / evaluations))
    elif pfs.any():
        answer = Answer.from_samples("subset", float(pfs.mean()), standard_error(pfs), evaluations, options)
    else:
        answer = Answer("subset", "not_converged", evaluations=evaluations, note="no level reached the failure domain")
    return dataclasses.replace(answer, invalid_samples=int(invalid.sum())), failures
