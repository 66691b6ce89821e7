"""The professional factor from test data: its statistics, its fits, and a split by failure mode."""

from typing import Any

import numpy as np

from jaxcal.inputs.settings import Settings
from jaxcal.inputs.strength_tests import StrengthTests, read_tests
from jaxcal.probability.normal import beta_from_pf
from jaxcal.probability.samples import errors_of_mean_and_cov, mean_and_cov, normal_and_lognormal_fits
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table
from jaxcal.studies import unused
from jaxcal.studies.context import Context

_FEW_TESTS = 10


class Inputs(Settings):
    tests: Any


def _statistics(mode: str, ratios: np.ndarray) -> Row:
    if len(ratios) < 2:
        return {"mode": mode, "tests": 1, "bias": ratios[0], **dict.fromkeys(("bias_se", "cov", "cov_se"))}
    (bias, cov), (bias_se, cov_se) = mean_and_cov(ratios), errors_of_mean_and_cov(ratios)
    # With a handful of tests the delta method understates the error, so the normal theory's is a floor.
    cov_se = max(cov_se, float(cov) / np.sqrt(2 * (len(ratios) - 1)))
    return {"mode": mode, "tests": len(ratios), "bias": bias, "bias_se": bias_se, "cov": cov, "cov_se": cov_se}


def describe_tests(tests: StrengthTests, context: Context) -> Findings:
    modes = list(dict.fromkeys(tests.modes))
    rows = [_statistics("all", tests.ratios)]
    rows += [_statistics(mode, tests.ratios[np.array(tests.modes) == mode]) for mode in modes if len(modes) > 1]
    if len(tests.ratios) < _FEW_TESTS:
        context.warn(f"{len(tests.ratios)} tests are too few to trust a COV.")
    fits = normal_and_lognormal_fits(tests.ratios)
    columns = [
        Column("mode", "Failure mode"),
        Column("tests", "Tests", "d"),
        Column("bias", "Bias", ".3f", "bias_se"),
        Column("cov", "COV", ".3f", "cov_se"),
    ]
    fit_columns = [
        Column("distribution", "Fit"),
        Column("bias", "Bias", ".3f"),
        Column("cov", "COV", ".3f"),
        Column("log_likelihood", "Log-likelihood", ".2f"),
        Column("p_value", "Shapiro–Wilk p", ".2f"),
    ]
    rejected = [str(fit["distribution"]) for fit in fits if float(fit["p_value"]) < 0.05]
    named = " and the ".join(rejected)
    verdict = "At the 5 % level the tests reject " + (
        f"the {named} fit." if rejected else "neither the normal nor the lognormal fit."
    )
    return Findings(
        f"{len(tests.ratios)} tests give a bias of {rows[0]['bias']:.3f} and a COV of {rows[0]['cov']:.3f}. {verdict}",
        rows,
        {"fits": fits},
        [
            Table(f"Measured over predicted strength, from {tests.origin}", columns, rows),
            Table("Fits by maximum likelihood", fit_columns, fits, verdict),
        ],
        lambda: [_probability_plot(tests.ratios)],
        ["The tests are taken as independent, though those of one laboratory share its errors."],
    )


def _probability_plot(ratios: np.ndarray) -> Plot:
    scores = [-beta_from_pf(rank / (len(ratios) + 1)) for rank in range(1, len(ratios) + 1)]
    z, logs = np.linspace(-4, 3, 71), np.log(ratios)
    series = [
        Series("line", ratios.mean() + ratios.std() * z, z, "normal"),
        Series("line", np.exp(logs.mean() + logs.std() * z), z, "lognormal"),
        Series("points", np.sort(ratios), scores, "tests", 6),
    ]
    caption = "The fits agree where there are tests, and part near −3, which is where φ is decided."
    return Plot(
        "probability",
        "Normal probability plot of the tests",
        "Measured over predicted",
        "Standard normal score",
        series,
        caption,
    )


def run(settings: Inputs, context: Context) -> Findings:
    tests = read_tests(settings.tests, settings, context.warn)
    context.warn_unused([(f"seed units {unused.SAMPLING}", "these are statistics of ratios, without sampling")])
    context.begin(ratios=tests.ratios)
    return describe_tests(tests, context)
