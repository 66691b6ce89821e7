"""The professional factor from test data: its statistics by failure mode, its fits, and what its tests are worth."""

import dataclasses
from typing import Any

import numpy as np

from jaxcal.calibration import simple_member
from jaxcal.inputs.settings import ClosedFormSettings, TargetBeta
from jaxcal.inputs.statistics import TestCounts
from jaxcal.inputs.strength_tests import StrengthTests, read_tests
from jaxcal.probability.distributions import Distribution
from jaxcal.probability.samples import errors_of_mean_and_cov, mean_and_cov, normal_and_lognormal_fits
from jaxcal.rows.general import StrengthTestRow
from jaxcal.workflow import questioned_tests
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Entry, Outcome

_FEW_TESTS = 10


class Inputs(ClosedFormSettings):
    tests: Any
    target_beta: TargetBeta
    test_counts: TestCounts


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
    return Tested(rows, {"fits": fits, **questioned_tests.statistics_of(tests)}, tests, rejected)


def run(settings: Inputs, context: Context) -> Tested:
    tests = read_tests(settings.tests, settings, context.warn)
    context.begin(ratios=tests.ratios)
    own = questioned_tests.of_values(tests.ratios)
    by_count = questioned_tests.by_count(own, [len(tests.ratios), *settings.test_counts])
    questions = [*by_count, *questioned_tests.of_the_tests(tests)]
    answers = [
        {family: _of_the_simple_member(settings.target_beta, one) for family, one in question.professionals.items()}
        for question in questions
    ]
    tested = describe_tests(tests, context)
    few_tests: Entry = {"target_beta": settings.target_beta, "tests": len(tests.ratios)}
    few_tests["member"] = {"strength": vars(simple_member.STRENGTH), "load": vars(simple_member.LOAD)}
    few_tests["lowest_phi"] = simple_member.LOWEST_PHI
    few_tests |= questioned_tests.answered(questions, answers)
    return dataclasses.replace(tested, summary=tested.summary | {"few_tests": few_tests})


def _of_the_simple_member(target: float, professional: Distribution) -> Entry:
    phi = simple_member.phi_for(target, professional)
    beta_max = None if phi else simple_member.beta_at(simple_member.LOWEST_PHI, professional)
    return {"status": "ok" if phi else "unreachable", "phi": phi, "phi_se": None, "beta_max": beta_max}
