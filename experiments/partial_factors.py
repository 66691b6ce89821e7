"""A format in the manner of the Eurocodes, in N and mm: the concrete's partial factor for a short column.

It has no φ. Each strength is divided by a factor of its own, and the load is the worse of two combinations. The
statistics are invented, to show the method.
"""

import jax.numpy as jnp

import jaxcal
from jaxcal import Variable


def resistance(area, fc, fy, model, steel_ratio):
    return model * area * ((1 - steel_ratio) * 0.85 * fc + steel_ratio * fy)


def rule(resistance, permanent, imposed, gamma_G, gamma_Q, xi, psi_0):
    heavy = gamma_G * permanent + gamma_Q * psi_0 * imposed
    busy = xi * gamma_G * permanent + gamma_Q * imposed
    return resistance - jnp.maximum(heavy, busy)


COLUMN = jaxcal.Check(
    variables={
        "fc": Variable("lognormal", mean=38.0, cov=0.18, fractile=0.05),
        "Q": Variable("gumbel", nominal=600e3, bias=0.75, cov=0.35),
        "model": Variable("lognormal", mean=1.0, cov=0.08),
        "G": Variable("normal", mean=900e3, cov=0.10),
        "fy": Variable("lognormal", mean=550.0, cov=0.05, fractile=0.05),
    },
    parameters={"steel_ratio": 0.01},
    design=("area", 20e3, 400e3),  # mm²
    resistance=resistance,
    loads={"permanent": "G", "imposed": "Q"},
    partial_factors={"fc": "gamma_c", "fy": "gamma_s"},
    rule=rule,
    factors={"gamma_c": 1.5, "gamma_s": 1.15, "gamma_G": 1.35, "gamma_Q": 1.5, "xi": 0.85, "psi_0": 0.7},
)

if __name__ == "__main__":
    results = jaxcal.calibrate_check(COLUMN, target_betas=[3.8], unknown="gamma_c")
    print(results.summary["headline"], results.save("outputs/partial_factors"))
