"""One φ to a standard error of 0.0005: jaxcal, compiled, against OpenTURNS inside a root finder."""

from collections.abc import Iterator

import numpy as np
import openturns as ot
from common import Comparison, thesis_girder
from numpy_girder import NAMES, Bridge
from scipy.optimize import brentq
from scipy.stats import norm

from jaxcal.calibration.designs import design_tables
from jaxcal.calibration.solve import SolvedFactor, solve_factors
from jaxcal.reliability.engine import Engine
from jaxcal.runtime.compute import Compute
from jaxcal.runtime.measuring import best_time

TARGET, PRECISION = 3.5, 0.0005
PHI_PER_BETA = 0.26  # the slope of this girder's curve, which turns the precision into a COV of Pf


def openturns_beta(bridge: Bridge, tendons: float) -> float:
    """FORM, then importance sampling at its design point. One seed keeps β smooth for the root finder."""
    function = ot.PythonFunction(
        len(NAMES), 1, func_sample=lambda u: bridge.limit_state(np.asarray(u).T, tendons)[:, None]
    )
    margin = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(len(NAMES))))
    event, solver = ot.ThresholdEvent(margin, ot.LessOrEqual(), 0.0), ot.AbdoRackwitz()
    solver.setStartingPoint([0.0] * len(NAMES))
    form = ot.FORM(solver, event)
    form.run()
    ot.RandomGenerator.SetSeed(1)
    sampling = ot.PostAnalyticalImportanceSampling(form.getResult())
    sampling.setBlockSize(8192)
    sampling.setMaximumOuterSampling(10_000)
    sampling.setMaximumCoefficientOfVariation(PRECISION / PHI_PER_BETA * norm.pdf(TARGET) / norm.sf(TARGET))
    sampling.run()
    return norm.isf(sampling.getResult().getProbabilityEstimate())


def run(compute: Compute) -> Iterator[Comparison]:
    girder, bridge, engine = thesis_girder(), Bridge(80, "Tx34", 9), Engine(compute, seed=1)

    def own() -> SolvedFactor:
        return solve_factors(design_tables([girder.check], engine.compute), [TARGET], engine, PRECISION)[0].factors[0]

    def peer() -> float:
        return brentq(lambda phi: openturns_beta(bridge, bridge.design(phi)) - TARGET, 0.55, 1.0, xtol=PRECISION)

    np.testing.assert_allclose(peer(), own().value, atol=4 * PRECISION)
    yield Comparison("One φ, compiled", "OpenTURNS in a root finder", best_time(own, 50), best_time(peer, 3))
