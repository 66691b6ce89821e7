"""The professional factor from test data: its statistics, its fits, and a split by failure mode."""

import dataclasses
from typing import Any

import numpy as np

from jaxcal.inputs.settings import ClosedFormSettings
from jaxcal.inputs.strength_tests import StrengthTests, read_tests
from jaxcal.probability.samples import errors_of_mean_and_cov, mean_and_cov, normal_and_lognormal_fits
from jaxcal.rows.general import StrengthTestRow
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Outcome

_FEW_TESTS = 10


class Inputs(ClosedFormSettings):
    tests: Any


@dataclasses.dataclass(frozen=True)
class Tested(Outcome[StrengthTestRow]):
    tests: StrengthTests
    rejected: list[str]  # the fits that fail at the 5 % level


def _statistics(mode: str, ratios: np.ndarray) -> StrengthTestRow:
    if len(ratios) < 2:
        return {"mode": mode, "tests": 1, "bias": ratios[0], "bias_se": None, "cov": None, "cov_se": None}
    (bias, cov), (bias_se, cov_se) = map(float, mean_and_cov(ratios)), errors_of_mean_and_cov(ratios)
    # With a handful of tests the delta method understates the error, so the normal theory's is a floor.
    cov_se = max(cov_se, cov / np.sqrt(2 * (len(ratios) - 1)))
    return {"mode": mode, "tests": len(ratios), "bias": bias, "bias_se": bias_se, "cov": cov, "cov_se": cov_se}


def describe_tests(tests: StrengthTests, context: Context) -> Tested:
    modes = list(dict.fromkeys(tests.modes))
    rows = [_statistics("all", tests.ratios)]
    rows += [_statistics(mode, tests.ratios[np.array(tests.modes) == mode]) for mode in modes if len(modes) > 1]
    if len(tests.ratios) < _FEW_TESTS:
        context.warn(
            f"{len(tests.ratios)} tests are too few to trust a COV, and a factor that is calibrated with it would be "
            f"as uncertain. Give at least {_FEW_TESTS}."
        )
    fits = normal_and_lognormal_fits(tests.ratios)
    rejected = [str(fit["distribution"]) for fit in fits if float(fit["p_value"]) < 0.05]
    return Tested(rows, {"fits": fits}, tests, rejected)


def run(settings: Inputs, context: Context) -> Tested:
    tests = read_tests(settings.tests, settings, context.warn)
    context.begin(ratios=tests.ratios)
    return describe_tests(tests, context)
