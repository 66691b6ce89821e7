"""The thesis's φ without jaxcal: the NumPy girder of the benchmarks, SciPy's Sobol points and Brent's method.

The tests hold jaxcal to a table of such values, and hold that table to this script.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import optimize, stats

sys.path.insert(0, str(Path(__file__).with_name("benchmarks")))
from numpy_girder import CHUNK, NAMES, THESIS_BRIDGES, Bridge

PROFESSIONAL, LIVE, ETA = (NAMES.index(name) for name in ("professional", "live_load", "distribution_factor"))
DEAD = slice(NAMES.index("precast_load"), LIVE)
# The girders of each experiment, and its targets.
FAMILIES = {
    "tension_interior": ({f"{b[0]} interior": Bridge(*b) for b in THESIS_BRIDGES}, [3.5, 3.8, 4.0]),
    "tension_exterior": ({f"{b[0]} exterior": Bridge(*b, exterior=True) for b in THESIS_BRIDGES}, [3.5, 3.8]),
    "compression_interior": (
        {
            f"{span} {girder}": Bridge(span, girder, spacing, "cfcc_35.5")
            for span, girder, spacing in ((100, "Tx28", 8.5), (120, "Tx28", 26 / 3), (120, "Tx34", 26 / 3))
        },
        [3.5],
    ),
}


def weighted_points(bridge: Bridge, count: int = 2**17) -> tuple[np.ndarray, np.ndarray]:
    """Factors (variables, samples) and their weights. η and the live load are drawn toward failure."""
    normals = stats.norm.ppf(stats.qmc.Sobol(len(NAMES), seed=1).random(count))[:, ::-1]  # η gets the best dimension
    centres, scales = np.zeros(len(NAMES)), np.ones(len(NAMES))
    centres[[LIVE, ETA]], scales[ETA] = (0.5, -2.0 if bridge.exterior else -0.5), 1.8 if bridge.exterior else 1.2
    u = centres + scales * normals
    weights = np.exp(np.sum(normals**2 - u**2, axis=1) / 2) * scales.prod()
    return (bridge.bias * (1 + bridge.cov * u)).T, weights


def beta(bridge: Bridge, tendons: float, x: np.ndarray, weights: np.ndarray) -> float:
    """Pf is the mean of the professional factor's distribution function at load over resistance."""
    capacity = np.concatenate([bridge.capacity(x[:, k : k + CHUNK], tendons) for k in range(0, len(weights), CHUNK)])
    load = bridge.dead @ x[DEAD] + bridge.live * x[LIVE] / x[ETA]
    bias, cov = bridge.bias[PROFESSIONAL], bridge.cov[PROFESSIONAL]
    failure = np.where((x[ETA] > 0) & (capacity > 0), stats.norm.cdf(load / capacity, bias, bias * cov), 1.0)
    return float(stats.norm.isf(np.mean(weights * failure)))


def reference_phis(bridge: Bridge, targets: list[float]) -> list[float | None]:
    """None where no number of tendons, up to that of the greatest Mn, reaches the target."""
    points = weighted_points(bridge)
    counts = np.arange(2, bridge.positions.sum() + 1, 0.25)
    strongest = counts[np.nanargmax([bridge.nominal(count) for count in counts])]
    highest, weakest = beta(bridge, strongest, *points), bridge.design(1.0)

    def phi(target: float) -> float:
        tendons = optimize.brentq(lambda n: beta(bridge, n, *points) - target, weakest, strongest, xtol=2e-3)
        return bridge.mu / bridge.nominal(tendons)

    return [phi(target) if highest > target else None for target in targets]


if __name__ == "__main__":
    for bridges, targets in FAMILIES.values():
        for name, bridge in bridges.items():
            print(name, *(f"{phi:.4f}" if phi else "unreachable" for phi in reference_phis(bridge, targets)))
