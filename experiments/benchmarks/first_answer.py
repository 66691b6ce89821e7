"""A formula that has never been seen, by `auto` to a COV of 1 %, against OpenTURNS' FORM and importance sampling."""

import itertools
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import yaml
from common import whole_process

import jaxcal

VARIABLES = {
    "R": {"distribution": "lognormal", "mean": 3.0, "std": 0.4},
    "G": {"distribution": "normal", "mean": 0.6, "std": 0.06},
    "Q": {"distribution": "gumbel", "mean": 0.7, "std": 0.18},
}
FORMULAS = ["R - G - Q", "R - 1.1*G - Q^1.05", "sqrt(R*3) - G*(1 + Q) - Q/2", "R/(G + Q) - 1.02", "R - G*exp(Q/9) - Q"]
OPENTURNS = """
import sys, openturns as ot
joint = ot.JointDistribution(
    [ot.LogNormalMuSigma(3, 0.4).getDistribution(), ot.Normal(0.6, 0.06), ot.GumbelMuSigma(0.7, 0.18).getDistribution()]
)
margin = ot.CompositeRandomVector(ot.SymbolicFunction(["R", "G", "Q"], [sys.argv[1]]), ot.RandomVector(joint))
solver = ot.AbdoRackwitz()
solver.setStartingPoint(joint.getMean())
form = ot.FORM(solver, ot.ThresholdEvent(margin, ot.Less(), 0.0))
form.run()
sampling = ot.PostAnalyticalImportanceSampling(form.getResult())
sampling.setMaximumCoefficientOfVariation(0.01)
sampling.setBlockSize(1000)
sampling.setMaximumOuterSampling(10_000)
sampling.run()
assert sampling.getResult().getCoefficientOfVariation() <= 0.01
"""


def run() -> Iterator[str]:
    own, peer = [], []
    with tempfile.TemporaryDirectory() as folder:
        for k, formula in enumerate(FORMULAS):
            (path := Path(folder) / "problem.yaml").write_text(
                yaml.dump({"variables": VARIABLES, "limit_state": formula})
            )
            arguments = "+experiment=reliability", f"problem={path}", "report=false", f"hydra.run.dir={folder}/{k}"
            own.append(whole_process("-m", "jaxcal", *arguments, JAXCAL_CACHE="")[0])
            peer.append(whole_process("-c", OPENTURNS, formula)[0])
    ours, theirs = sorted(own)[2], sorted(peer)[2]
    yield f"Whole processes, the median of five: {ours:.2f} s, and OpenTURNS {theirs:.2f} s: {ours / theirs:.1f}×"
    jaxcal.reliability_of("2*R - G - Q", VARIABLES)
    clock = [time.perf_counter(), *(jaxcal.reliability_of(f, VARIABLES) and time.perf_counter() for f in FORMULAS)]
    yield "In a running process: " + ", ".join(f"{b - a:.2f} s" for a, b in itertools.pairwise(clock))
