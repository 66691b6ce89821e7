"""Fourteen public reliability problems as NumPy functions, which jaxcal must treat as costly.

The problems named RP are those of TNO's Black-box Reliability Challenge (2019). All are in otbenchmark (Baudin
and others). Their probabilities are recomputed by closed form, quadrature or a long simulation.
"""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import stats

import jaxcal

ROOT_2, STANDARD = np.sqrt(2), stats.norm()


def lognormal(mean: float, std: float) -> Any:
    spread = np.log1p((std / mean) ** 2)
    return stats.lognorm(np.sqrt(spread), scale=mean * np.exp(-spread / 2))


@dataclasses.dataclass(frozen=True)
class Benchmark:
    variables: list[Any]
    margin: Callable[[np.ndarray], Any]
    pf: float
    is_simple: bool = False  # it has one design point, and at most ten variables

    def solved(self, **settings: Any) -> Any:
        def limit_state(**x: float) -> Any:
            return self.margin(np.array([x[f"x{k}"] for k in range(len(x))], float))

        variables = {f"x{k}": variable for k, variable in enumerate(self.variables)}
        return jaxcal.reliability_of(limit_state, variables, **{"target_cov": 0.05} | settings).rows[0]


def _rp55(x: np.ndarray) -> Any:
    gap = np.abs(x[0] - x[1])
    return np.minimum(0.2 + 0.6 * gap**4 - gap / ROOT_2, 5 / ROOT_2 - 2.2 - gap)


def _rp110(x: np.ndarray) -> Any:
    first, second = (
        np.where(x[0] <= 3.5, 0.85 - 0.1 * x[0], 4 - x[0]),
        np.where(x[1] <= 2, 2.3 - x[1], 0.5 - 0.1 * x[1]),
    )
    return np.minimum(first, second)


def _four_branches(x: np.ndarray) -> Any:
    gap = x[0] - x[1]
    return np.minimum(3 + 0.1 * gap**2 - np.abs(x[0] + x[1]) / ROOT_2, 7 / ROOT_2 - np.abs(gap))


PAIR = [STANDARD] * 2
RP8 = [*[lognormal(120, 12)] * 4, lognormal(50, 10), lognormal(40, 8)]
BENCHMARKS = {
    "R − S": Benchmark([stats.norm(4), stats.norm(2)], lambda x: x[0] - x[1], 0.07865, True),
    "Axial beam": Benchmark(
        [lognormal(300, 30), stats.norm(75e3, 5e3)], lambda x: x[0] - x[1] / (100 * np.pi), 0.029198, True
    ),
    "RP8": Benchmark(RP8, lambda x: np.array([1, 2, 2, 1, -5, -5]) @ x, 7.922e-4, True),
    "RP22": Benchmark(PAIR, lambda x: 2.5 - (x[0] + x[1]) / ROOT_2 + 0.1 * (x[0] - x[1]) ** 2, 4.2073e-3, True),
    "RP25": Benchmark(PAIR, lambda x: np.maximum(x[0] ** 2 - 8 * x[1] + 16, x[1] - 16 * x[0] + 32), 4.1486e-5, True),
    "RP31": Benchmark(PAIR, lambda x: 2 - x[1] + 256 * x[0] ** 4, 3.2267e-3, True),
    "RP33": Benchmark([STANDARD] * 3, lambda x: np.minimum(3 * np.sqrt(3) - x.sum(axis=0), 3 - x[2]), 2.5756e-3),
    "RP54": Benchmark([stats.expon()] * 20, lambda x: x.sum(axis=0) - 8.951, 9.906e-4),
    "RP55": Benchmark([stats.uniform(-1, 2)] * 2, _rp55, 0.56003),
    "RP63": Benchmark([STANDARD] * 100, lambda x: 0.1 * (x[1:] ** 2).sum(axis=0) - x[0] - 4.5, 3.77e-4),
    "RP75": Benchmark(PAIR, lambda x: 3 - x[0] * x[1], 9.8193e-3),
    "RP107": Benchmark([STANDARD] * 10, lambda x: 5 * np.sqrt(10) - x.sum(axis=0), 2.8665e-7, True),
    "RP110": Benchmark(PAIR, _rp110, 3.1958e-5),
    "Four branches": Benchmark(PAIR, _four_branches, 2.2271e-3),
}


def by_openturns(benchmark: Benchmark) -> str:
    """FORM by Abdo and Rackwitz from the means, then importance sampling at its design point, to the same COV."""
    import openturns as ot

    ot.Log.Show(ot.Log.NONE)
    ot.RandomGenerator.SetSeed(1)
    calls = []
    function = ot.PythonFunction(
        len(benchmark.variables), 1, lambda x: calls.append(1) or [float(benchmark.margin(np.array(x)))]
    )
    families = {
        "norm": lambda v: ot.Normal(v.mean(), v.std()),
        "lognorm": lambda v: ot.LogNormalMuSigma(v.mean(), v.std()).getDistribution(),
        "expon": lambda v: ot.Exponential(1 / v.mean()),
        "uniform": lambda v: ot.Uniform(*v.support()),
    }
    joint = ot.JointDistribution([families[variable.dist.name](variable) for variable in benchmark.variables])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.LessOrEqual(), 0.0)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    try:
        (form := ot.FORM(solver, event)).run()
        (sampling := ot.PostAnalyticalImportanceSampling(form.getResult())).setMaximumCoefficientOfVariation(0.05)
        sampling.setBlockSize(10)
        sampling.setMaximumOuterSampling(2000)
        sampling.run()
    except (RuntimeError, TypeError):
        return f"FORM fails | {len(calls):,}"
    return f"{sampling.getResult().getProbabilityEstimate() / benchmark.pf - 1:+.0%} | {len(calls):,}"


def run(seeds: int = 20) -> Iterator[str]:
    yield f"| Problem | Right, of {seeds} | Flagged | Error | Evaluations | Most | OpenTURNS' error | Its evaluations |"
    yield "|---|---|---|---|---|---|---|---|"
    for name, benchmark in BENCHMARKS.items():
        rows = [benchmark.solved(seed=seed) for seed in range(1, seeds + 1)]
        sound, counts = [row for row in rows if row["status"] == "ok"], [row["evaluations"] for row in rows]
        right = sum(abs(row["pf"] - benchmark.pf) <= max(0.1 * benchmark.pf, 3 * row["pf_se"]) for row in sound)
        error = f"{np.sqrt(np.mean([(row['pf'] / benchmark.pf - 1) ** 2 for row in sound])):.1%}" if sound else ""
        ours = f"{right} | {seeds - len(sound)} | {error} | {np.median(counts):,.0f} | {max(counts):,}"
        yield f"| {name} | {ours} | {by_openturns(benchmark)} |"
