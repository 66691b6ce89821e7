"""The report on strength tests."""

import numpy as np

from jaxcal.inputs.settings import Settings
from jaxcal.probability.normal import beta_from_pf
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Findings, Plot, Series, Table
from jaxcal.reporting.pages import questioned_tests
from jaxcal.rows.general import StrengthTestRow
from jaxcal.studies.professional_factor import Tested

_FIT_COLUMNS = [
    Column("distribution", "Fit"),
    Column("bias", "Bias", ".3f"),
    Column("cov", "COV", ".3f"),
    Column("log_likelihood", "Log-likelihood", ".2f"),
    Column("p_value", "Shapiro–Wilk p", ".2f"),
]


def of_the_tests(outcome: Tested, display: Display) -> Findings:
    """Without any φ."""
    whole, columns = outcome.rows[0], display.columns(StrengthTestRow, "mode tests bias cov")
    rejected = "neither the normal nor the lognormal fit"
    if outcome.rejected:
        rejected = f"the {' and the '.join(outcome.rejected)} fit"
    return Findings(
        [
            f"Over {whole['tests']} tests, measured over predicted strength has a bias of {whole['bias']:.3f} and "
            f"a COV of {whole['cov']:.3f}.",
            f"At the 5 % level the tests reject {rejected}.",
        ],
        [
            Table(f"Measured over predicted strength, from {outcome.tests.origin}", columns, outcome.rows),
            Table("Fits by maximum likelihood", _FIT_COLUMNS, outcome.summary["fits"]),
            *questioned_tests.likeness_tables(outcome.summary),
        ],
        lambda: [_probability_plot(outcome.tests.ratios)],
        [
            "Unless a result says otherwise, the tests are taken as independent, though those of one study share its "
            "errors. The column `source` names each test's study."
        ],
    )


def findings(outcome: Tested, _: Settings, display: Display) -> Findings:
    tests, answers, subject = of_the_tests(outcome, display), outcome.summary["few_tests"], "an assumed simple member"
    strength, load = answers["member"]["strength"], answers["member"]["load"]
    member = (
        f"The simple member fails when P·Rn·M ≤ Q, and φ = 1/Rn. P is the professional factor. M is lognormal with a "
        f"mean of {strength['mean']:g} and a deviation of {strength['std']:g}, and Q is normal with "
        f"{load['mean']:g} and {load['std']:g} (all assumed). Its φ is by quadrature, and is sought down to "
        f"{answers['lowest_phi']:g}."
    )
    return Findings(
        [
            *tests.sentences,
            *questioned_tests.sentences(answers, outcome.summary, subject),
            "Those values of φ are for comparison only. The experiment on sensitivity gives them for a real girder.",
        ],
        [*tests.tables, *questioned_tests.tables([answers])],
        lambda: [*tests.plots(), questioned_tests.count_plot(answers, subject)],
        [*tests.assumptions, member],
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
