"""The report on strength tests."""

import numpy as np

from jaxcal.inputs.settings import Settings
from jaxcal.probability.normal import beta_from_pf
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Findings, Plot, Series, Table
from jaxcal.rows.general import StrengthTestRow
from jaxcal.studies.professional_factor import Tested

_FIT_COLUMNS = [
    Column("distribution", "Fit"),
    Column("bias", "Bias", ".3f"),
    Column("cov", "COV", ".3f"),
    Column("log_likelihood", "Log-likelihood", ".2f"),
    Column("p_value", "Shapiro–Wilk p", ".2f"),
]


def findings(outcome: Tested, _: Settings, display: Display) -> Findings:
    whole, columns = outcome.rows[0], display.columns(StrengthTestRow, "mode tests bias cov")
    rejected = "neither the normal nor the lognormal fit"
    if outcome.rejected:
        rejected = f"the {' and the '.join(outcome.rejected)} fit"
    verdict = f"At the 5 % level the tests reject {rejected}."
    return Findings(
        [
            f"Over {whole['tests']} tests, measured over predicted strength has a bias of {whole['bias']:.3f} and "
            "a COV "
            f"of {whole['cov']:.3f}.",
            verdict,
        ],
        [
            Table(f"Measured over predicted strength, from {outcome.tests.origin}", columns, outcome.rows),
            Table("Fits by maximum likelihood", _FIT_COLUMNS, outcome.summary["fits"]),
        ],
        lambda: [_probability_plot(outcome.tests.ratios)],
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
    title = "Normal probability plot of the tests"
    return Plot("probability", title, "Measured over predicted", "Standard normal score", series, caption)
