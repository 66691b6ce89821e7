"""The tests behind a girder's professional factor, and what that factor becomes when their number is allowed for."""

import dataclasses
from typing import Literal

import numpy as np

from jaxcal.inputs.config import shipped
from jaxcal.inputs.strength_tests import THESIS_TESTS
from jaxcal.probability.distributions import Distribution
from jaxcal.probability.predictive import FAMILIES, Estimates, Predictive, in_family, sample_size_of
from jaxcal.probability.samples import mean_and_cov


@dataclasses.dataclass(frozen=True)
class Evidence:
    source: Literal["thesis", "tests", "sample_size"]  # of the count. With the last, the girder's own β allows for it
    count: float
    predictive: dict[str, Distribution]  # by family
    is_changed: bool = False  # whether the user has replaced the bias or the COV that the tests give


def evidence_of(professional: Distribution, material: str, test_ratios: np.ndarray | None) -> Evidence | None:
    """None where no count of tests is known: for steel's published statistics, or for a user's own bias and COV."""
    if count := sample_size_of(professional):
        return Evidence(
            "sample_size", count, {name: in_family(professional, name) or professional for name in FAMILIES}
        )
    if not professional.std or (test_ratios is None and material != "cfrp"):
        return None
    if test_ratios is None:
        printed = shipped("model/girder")["statistics"]["cfrp"]["professional"]
        count, of_the_tests = THESIS_TESTS, [printed["bias"], printed["cov"]]
    else:
        count, of_the_tests = len(test_ratios), list(mean_and_cov(test_ratios))
    kept = np.isclose([professional.mean, professional.std / professional.mean], of_the_tests)
    if not kept.any():
        return None
    predictive: dict[str, Distribution] = {
        family: Predictive.of_family(family, professional.mean, professional.std, count) for family in FAMILIES
    }
    if test_ratios is not None and kept.all():
        predictive["lognormal"] = Estimates.of_values("lognormal", test_ratios).predictive("lognormal")
    return Evidence("thesis" if test_ratios is None else "tests", count, predictive, not kept.all())
