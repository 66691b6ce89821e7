"""φ that allows for the number of tests. The expected values are from an independent calculation, by quadrature."""

import functools
import math

import jax
import numpy as np
import pytest
from helpers import EIGHTY, ROOT, default_run, repairs
from scipy import stats

import jaxcal
from jaxcal import Check, InputError, Variable
from jaxcal.inputs.strength_tests import THESIS_TESTS

THESIS_FILE = ROOT / "conf/catalogue/cfrp_beam_tests.csv"
FAMILIES = ("normal", "lognormal")
# By span: normal and lognormal, at β = 3.5, 3.8 and 4.0. None is out of reach.
PREDICTIVE = {
    40: [(0.608, 0.806), (0.490, 0.743), (0.405, 0.702)],
    60: [(0.605, 0.809), (0.483, 0.748), (None, 0.708)],
    80: [(0.591, 0.800), (None, 0.740), (None, 0.702)],
    100: [(0.580, 0.786), (0.464, 0.727), (None, 0.689)],
    120: [(0.573, 0.781), (None, 0.723), (None, 0.686)],
}


def phis(row, stem="phi_predictive"):
    return tuple(row[f"{stem}_{family}"] for family in FAMILIES)


def eighty(**settings):
    return jaxcal.run("tension_interior", **{"cases": [EIGHTY], "target_betas": [3.5]} | settings)


@functools.cache
def ratios():
    measured, predicted = np.loadtxt(THESIS_FILE, delimiter=",", skiprows=3, usecols=(1, 2)).T
    return measured / predicted


def test_the_main_job_gives_both_predictive_factors():
    rows = default_run("tension_interior").rows
    for row, expected in zip(rows, (pair for pairs in PREDICTIVE.values() for pair in pairs), strict=True):
        assert phis(row) == pytest.approx(expected, abs=0.003)
        if expected[0] is None:
            assert row["status_predictive_normal"] == "unreachable"
            assert 3.5 < row["beta_max_predictive_normal"] < row["target_beta"]
        else:
            assert 0 < row["phi_predictive_normal_se"] <= 0.0005
    assert len(ratios()) == THESIS_TESTS


def test_the_headline_says_what_the_factor_is_for_and_what_few_tests_make_of_it():
    results = default_run("tension_interior")
    headline = results.summary["headline"]
    assert headline.startswith("For β = 3.5, use φ = 0.65.")
    for words in ("flexure of interior girders with CFRP tendons", "CFRP-tendon thesis", "only 29 beam tests"):
        assert words in headline
    assert "is 0.57 if that factor is normal, or 0.78 if it is lognormal" in headline
    assert "out of reach if that factor is normal (80 interior reaches only β = 3.6" in headline
    assert "break" not in headline and "broken" not in " ".join(results.summary["warnings"])


def test_a_users_tests_give_their_own_count_and_their_logarithms():
    results = eighty(tests=THESIS_FILE)
    assert phis(results.rows[0]) == pytest.approx((0.591, 0.792), abs=0.003)
    assert "29 tests of your own" in results.summary["headline"]


@pytest.mark.parametrize(("count", "expected"), [(60, (0.660, 0.820)), (120, (0.686, 0.829))])
def test_a_sample_size_acts_on_phi_itself(count, expected):
    for family, phi in zip(FAMILIES, expected, strict=True):
        results = eighty(variables={"professional": {"sample_size": count, "distribution": family}})
        [row] = results.rows
        assert row["phi"] == pytest.approx(phi, abs=0.003) and phis(row) == pytest.approx(expected, abs=0.003)
        assert f"resting on {count} tests" in results.summary["headline"]


def test_a_prior_of_like_tests_is_worth_as_many_more():
    prior = {"bias": 1.091, "cov": 0.163, "sample_size": 91}
    [row] = eighty(variables={"professional": {"sample_size": 29, "prior": prior}}).rows
    pooled = {"sample_size": 120, "cov": 0.163 * math.sqrt((28 + 90) / 119)}  # the two means agree exactly
    assert row["phi"] == pytest.approx(eighty(variables={"professional": pooled}).rows[0]["phi"], abs=1e-6)


def test_there_is_none_where_no_number_of_tests_is_known_or_none_is_wanted():
    own = eighty(variables={"professional": {"bias": 1.05, "cov": 0.1}})
    assert "Give its sample size" in own.summary["headline"]
    for results in (own, eighty(predictive=False), eighty(cases=[EIGHTY | {"tendon": "steel_0.6"}])):
        assert phis(results.rows[0]) == phis(results.rows[0], "status_predictive") == (None, None)
    assert "thesis" not in results.summary["headline"]


@pytest.mark.parametrize(
    ("statistic", "cause"),
    [({"sample_size": 2}, "at least 3"), ({"sample_size": 9, "distribution": "weibull"}, "weibull")],
)
def test_a_sample_size_that_cannot_be_is_refused(statistic, cause):
    with pytest.raises(InputError, match=rf"variables\.professional.*{cause}"):
        eighty(variables={"professional": statistic})


@pytest.mark.slow
def test_counting_verifies_sample_sizes_on_several_variables_of_an_exterior_girder():
    variables = {name: {"sample_size": 12} for name in ("professional", "tendon_strength", "distribution_factor")}
    settings = {"target_betas": [2.6], "verify": True, "counting_samples": 200_000, "predictive": False}
    [row] = eighty(cases=[EIGHTY | {"position": "exterior"}], variables=variables, **settings).rows
    assert row["verified"] and row["beta_counted"] == pytest.approx(2.6, abs=3 * row["beta_counted_se"])
    assert row["phi_lognormal_eta"] > row["phi"]


def small_check(professional):
    variables = {"P": professional, "M": Variable("lognormal", nominal=1, bias=1.1, cov=0.1)}
    variables["Q"] = Variable("normal", nominal=1, bias=0.7, cov=0.1)
    parts = {"resistance": "P * Rn * M", "loads": {"q": "Q"}, "design": ("Rn", 0.5, 6), "factors": {"gamma_q": 1.0}}
    return Check(variables=variables, exact="P", **parts)


@pytest.mark.slow
@pytest.mark.parametrize(("family", "expected"), [("normal", 0.5540), ("lognormal", 0.7546)])
def test_the_small_check(family, expected):
    check = small_check(Variable(family, data=ratios(), nominal=1))
    [row] = jaxcal.calibrate_check(check, target_betas=[3.5], precision=0.0002).rows
    assert row["value"] == pytest.approx(expected, abs=0.001) and row["verified"]


@pytest.mark.slow
def test_the_gradient_by_the_scatter_is_that_of_quadrature(x64):
    u, weights = np.polynomial.hermite_e.hermegauss(40)
    spread = math.sqrt(math.log1p(0.1**2))
    needed = (0.7 + 0.07 * u[:, None]) / (1.6 * 1.1 * np.exp(spread * u - spread**2 / 2))

    def exact(std):
        pf = weights @ stats.t.cdf(needed, 9, 1.1, std * math.sqrt(1.1)) @ weights / weights.sum() ** 2
        return stats.norm.isf(pf)

    def beta(std):
        return jaxcal.beta_of(small_check(Variable("normal", mean=1.1, std=std, sample_size=10)), design=1.6).value

    value, slope = jax.value_and_grad(beta)(0.15)
    assert (value, slope) == pytest.approx((exact(0.15), (exact(0.1501) - exact(0.1499)) / 0.0002), rel=2e-3)


def test_what_the_tests_say_of_themselves():
    summary = default_run("professional_factor").summary
    assert summary["lognormal_weight"] == pytest.approx(0.452, abs=0.001)
    found = [
        value for entry in summary["likeness"] for value in (entry["studies"], entry["f_ratio"], entry["intraclass"])
    ]
    assert found == pytest.approx([8, 4.70, 0.52, 8, 3.52, 0.43], abs=0.006)
    answers = summary["few_tests"]
    [own], [alike] = answers["all_tests"], answers["alike"]
    assert phis(own, "phi") == pytest.approx((0.5540, 0.7546), abs=0.001)
    assert np.less(phis(alike, "phi"), phis(own, "phi")).all()
    assert (len(answers["without_test"]), len(answers["without_study"])) == (29, 8)


def test_tests_without_studies_are_not_said_to_be_alike():
    results = jaxcal.run("professional_factor", tests=[{"ratio": ratio} for ratio in (0.9, 1.0, 1.3)])
    answers = results.summary["few_tests"]
    assert results.summary["likeness"] == answers["alike"] == answers["without_study"] == answers["without_test"] == []
    assert "out of reach (β is at most" in results.summary["headline"]


@pytest.mark.slow
def test_sensitivity_questions_the_tests_for_a_girder():
    results = jaxcal.run("sensitivity", bootstrap=80, distributions=[], gradient_samples=4096)
    [answers] = results.summary["few_tests"]
    by_count = {entry["tests"]: phis(entry, "phi") for entry in answers["by_count"]}
    expected = {29: (0.591, 0.800), 60: (0.660, 0.820), 120: (0.686, 0.829), None: (0.709, 0.837)}
    assert all(by_count[count] == pytest.approx(pair, abs=0.003) for count, pair in expected.items())
    lowest = min(answers["without_test"], key=lambda entry: entry["ratio"])
    assert phis(lowest, "phi") == pytest.approx((0.691, 0.854), abs=0.003)
    assert phis(results.rows[0]) == pytest.approx(expected[29], abs=0.003)
    assert "so it is no φ to use" in results.summary["headline"]


@pytest.mark.slow
def test_a_fit_to_one_girder_gives_that_girders_predictive_factors():
    steel = EIGHTY | {"name": "steel", "tendon": "steel_0.6"}
    results = jaxcal.run("fit_factors", cases=[EIGHTY, steel], group_by="tendon")
    assert phis(results.rows[0]) == pytest.approx((0.591, 0.800), abs=0.003) and phis(results.rows[1]) == (None, None)
    assert "Allowing for the number of tests, the fit gives φ = 0.59" in results.summary["headline"]


@pytest.mark.parametrize("name", ["distribution_multiplier", "distribution_factor"])
def test_a_repairs_variable_takes_a_prior_under_either_name(name):
    statistic = {"sample_size": 5, "prior": {"bias": 1.0, "cov": 0.1, "sample_size": 7}}
    repair, *_ = repairs(variables={name: statistic}).values()
    assert repair.resolved()["variables"]["distribution_multiplier"]["sample_size"] == 12
