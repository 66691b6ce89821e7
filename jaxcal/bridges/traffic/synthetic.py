"""Invented traffic, for trying jaxcal without records."""

from collections.abc import Iterator

import numpy as np

from jaxcal.inputs.trucks.settings import Synthetic
from jaxcal.loads.trucks import Trucks
from jaxcal.reliability.points import stream_generator

_BATCH = 2**15
_LEAST_FACTOR = 0.05  # on a mean weight or spacing, so that none is negative


def synthetic_trucks(traffic: Synthetic, seed: int) -> Iterator[Trucks]:
    """A normal factor scales a truck's mean weights together, and one more each weight and each spacing."""
    random, kinds = stream_generator(seed, "traffic"), list(traffic.kinds.values())
    shares, most = np.array([kind.share for kind in kinds]), max(len(kind.weights) for kind in kinds)

    def scatter(cov: float, *shape: int) -> np.ndarray:
        return np.maximum(1 + cov * random.standard_normal(shape), _LEAST_FACTOR)

    for first in range(0, traffic.records, _BATCH):
        count = min(_BATCH, traffic.records - first)
        chosen = random.choice(len(kinds), count, p=shares / shares.sum())
        weights, spacings, axles = np.zeros((most, count)), np.zeros((most - 1, count)), np.zeros(count, int)
        for number, kind in enumerate(kinds):
            own, size = np.flatnonzero(chosen == number), len(kind.weights)
            factors = scatter(kind.gross_cov, len(own)) * scatter(kind.axle_cov, size, len(own))
            weights[:size, own] = np.c_[kind.weights] * factors
            spacings[: size - 1, own] = np.c_[kind.spacings] * scatter(kind.spacing_cov, size - 1, len(own))
            axles[own] = size
        yield Trucks(weights, spacings, axles, np.zeros(count), first + 1 + np.arange(count))
