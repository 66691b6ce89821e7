"""The one sampling loop, and the estimates of Pf that it gives."""

import functools
import math
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from jaxcal.probability import normal
from jaxcal.pytree import Real, array_module, pytree, static
from jaxcal.reliability.model import Model
from jaxcal.reliability.points import normal_from_bits, random_bits, sobol_bits
from jaxcal.reliability.proposal import Proposal
from jaxcal.runtime.compute import SCRAMBLES, Compute

FIRST_SAMPLES = 2**13  # of an estimate with a smooth indicator


@pytree
class Sampler:
    """Its keys need one dimension more than the model has: the first picks the proposal's component."""

    proposal: Proposal
    samples: Real  # over all scrambles
    sobol: bool = static(default=True)


def integrate(
    integrand: Callable[[Real, Any], Real],
    outputs: int,
    inputs: Any,
    sampler: Sampler,
    keys: jax.Array,
    compute: Compute,
) -> tuple[Real, Real]:
    """Each scramble's mean of `integrand(u, inputs)`, whose `outputs` values start with the indicator.

    A sample whose indicator is NaN counts as failed. Also returned, for each scramble: the count of
    samples that failed or were invalid, the count of invalid ones, and the probability of those.
    Chunks keep the memory bounded, and sums are float64 whatever the dtype of the samples.
    """
    scrambles = keys.shape[0]
    count = 2 ** max((compute.chunk_size // scrambles).bit_length() - 1, 0)
    xp = array_module(sampler.samples)  # a count that is known in advance lets reverse mode pass through the loop
    points = xp.ceil(sampler.samples / SCRAMBLES)
    inputs, proposal = jax.tree.map(lambda leaf: leaf.astype(compute.dtype), (inputs, sampler.proposal))
    bits_from = (sobol_bits if sampler.sobol else random_bits)(keys, count)
    place = jnp.tile(jnp.arange(count, dtype=float), scrambles)

    def add_chunk(chunk: Real, totals: list[Real]) -> list[Real]:
        bits = bits_from(chunk * count)
        choice = ((bits[0] >> 1).astype(jnp.int32).astype(compute.dtype) + 0.5) * 2.0**-31
        u, weight = proposal.draw(choice, normal_from_bits(bits[1:]).astype(compute.dtype))
        indicator, *rest = jax.vmap(integrand, (1, None))(u, inputs)
        invalid = jnp.isnan(indicator)
        indicator = jnp.where(invalid, 1, indicator)
        terms = [indicator > 0, invalid, invalid * weight, indicator * weight]
        terms += [jnp.where(invalid | ~jnp.isfinite(term), 0, term * weight) for term in rest]
        wanted = chunk * count + place < points
        return [total + jnp.where(wanted, term, 0) for total, term in zip(totals, terms, strict=True)]

    chunks = xp.ceil(points / count).astype(np.uint32)
    totals = lax.fori_loop(np.uint32(0), chunks, add_chunk, [jnp.zeros(place.shape)] * (3 + outputs))
    sums = jnp.stack(totals).reshape(-1, scrambles, count).sum(axis=-1)
    if compute.sample_shards > 1:
        sums = lax.all_gather(sums, "samples", axis=1, tiled=True)
    return sums[3:] / points, sums[:3].at[2].divide(points)


@pytree
class Estimate:
    """Pf at one design. The properties are for use on the host."""

    replicates: Real  # Pf by each scramble
    slope: Real  # dPf/d(design)
    samples: Real
    failures: Real  # samples with a positive indicator
    invalid_samples: Real
    invalid_probability: Real

    @functools.cached_property
    def pf(self) -> float:
        return min(float(np.mean(self.replicates)), 1.0)

    @functools.cached_property
    def pf_se(self) -> float:
        return standard_error(self.replicates)

    @functools.cached_property
    def beta(self) -> float:
        return normal.beta_from_pf(self.pf)

    @functools.cached_property
    def beta_se(self) -> float:
        return self.pf_se / normal.density(self.beta) if math.isfinite(self.beta) else math.inf

    @functools.cached_property
    def beta_variants(self) -> np.ndarray:
        """β, then one value for each scramble, which scatter about it by its standard error.

        Carried through any later calculation, their scatter is that result's standard error.
        """
        deviations = (np.mean(self.replicates) - self.replicates) / math.sqrt(SCRAMBLES)
        return self.beta + np.append(0, deviations) / normal.density(self.beta)

    @functools.cached_property
    def beta_slope(self) -> float:
        return -float(self.slope) / normal.density(self.beta) if math.isfinite(self.beta) else math.nan


def estimate_failure(model: Model, design: Real, sampler: Sampler, keys: jax.Array, compute: Compute) -> Estimate:
    def indicator_and_slope(u: Real, inputs: tuple[Model, Real]) -> Real:
        model, design = inputs
        return jax.jvp(lambda design: model.failure(u, design), (design,), (jnp.ones_like(design),))

    (pf, slope), (failures, invalid, invalid_pf) = integrate(
        indicator_and_slope, 2, (model, design), sampler, keys, compute
    )
    samples = jnp.ceil(sampler.samples / SCRAMBLES) * SCRAMBLES
    return Estimate(pf, slope.mean(), samples, failures.sum(), invalid.sum(), invalid_pf.mean())


def standard_error(replicates: np.ndarray) -> float:
    return float(np.std(replicates, ddof=1) / math.sqrt(len(replicates)))


def counting_pf_se(counted: Estimate) -> float:
    return math.sqrt(counted.pf * (1 - counted.pf) / counted.samples)


def counting_beta_se(counted: Estimate) -> float:
    """The binomial error of β from plain counting, which is steadier than the scatter of a few failures."""
    if not math.isfinite(counted.beta):
        return math.inf
    return counting_pf_se(counted) / normal.density(counted.beta)


def samples_for(error: float, wanted: float, samples: float, limit: int) -> int:
    """The next sample count: the power-of-two multiple that would reach `wanted` at the rate n^(-2/3).

    Scrambled Sobol points converge at a rate between n^(-1/2) and n^(-1).
    """
    growth = min((error / wanted) ** 1.5, 64.0) if math.isfinite(error) else 64.0
    return min(int(samples) * 2 ** max(math.ceil(math.log2(max(growth, 1.0))), 1), limit)
