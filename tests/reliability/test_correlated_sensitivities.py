"""Derivatives by a variable's statistics hold Pearson's coefficients, and not the correlation in normal space."""

import math

import jax
import numpy as np
import pytest
from scipy import optimize

import jaxcal
from jaxcal import Check, Variable

pytestmark = pytest.mark.usefixtures("quick_compiler")

SKEWED = np.array([4, 1, 1, 0.8])  # the mean and deviation of R, and then those of S


def lognormal_beta(statistics, pearson, design=1.0):
    """Exact, for design × R − S."""
    mean_r, std_r, mean_s, std_s = statistics
    cov_r, cov_s = std_r / mean_r, std_s / mean_s
    r, s, shared = math.log1p(cov_r**2), math.log1p(cov_s**2), math.log1p(pearson * cov_r * cov_s)
    return (math.log(design * mean_r / mean_s) - r / 2 + s / 2) / math.sqrt(r + s - 2 * shared)


def variables(statistics, families=("lognormal", "lognormal")):
    moments = np.reshape(statistics, (-1, 2)).tolist()
    return {
        name: Variable(family, mean=mean, std=std)
        for name, family, (mean, std) in zip("RST", families, moments, strict=False)
    }


def derivatives(results, names="RS"):
    entries = {entry["variable"]: entry for entry in results.summary["sensitivities"]}
    keys = [(name, key) for name in names for key in ("by_mean", "by_std")]
    return np.array([[entries[name][key], entries[name][f"{key}_se"] or 0] for name, key in keys]).T


def test_bourinets_second_example():
    """The values of Bourinet (2017), as Pystra's examples quote them. The closed form gives them too."""
    published = [0.5184, -0.2548, -1.3629, 0.0445]
    assert optimize.approx_fprime([5, 5, 1, 1], lognormal_beta, 1e-7, 0.5) == pytest.approx(published, abs=1e-4)
    results = jaxcal.reliability_of("R - S", variables([5, 5, 1, 1]), correlation=[("R", "S", 0.5)], method="form")
    assert derivatives(results)[0] == pytest.approx(published, abs=5e-4)


@pytest.mark.parametrize("method", ["form", "auto", "monte_carlo"])
@pytest.mark.parametrize("pearson", [0.7, -0.5])
def test_two_lognormals_meet_their_closed_form(method, pearson):
    results = jaxcal.reliability_of("R - S", variables(SKEWED), correlation=[("R", "S", pearson)], method=method)
    found, errors = derivatives(results)
    exact = optimize.approx_fprime(SKEWED, lognormal_beta, 1e-7, pearson)
    assert np.all(np.abs(found - exact) < 4 * errors + 0.01 * np.abs(exact)) and errors.max() < 0.03


@pytest.mark.parametrize("families", [("weibull", "gamma", "frechet"), ("normal", "lognormal", "gumbel")])
def test_any_families_meet_the_differences_of_beta(families):
    def analysed(statistics):
        correlation = [("R", "S", 0.5), ("T", "S", 0.4), ("R", "T", -0.2)]
        return jaxcal.reliability_of(
            "R - S - T", variables(statistics, families), correlation=correlation, method="form"
        )

    statistics = np.array([6, 1.2, 1, 0.8, 1, 0.3])
    rises = [
        analysed(statistics + move).rows[0]["beta"] - analysed(statistics - move).rows[0]["beta"]
        for move in 0.002 * np.eye(6)
    ]
    assert derivatives(analysed(statistics), "RST")[0] == pytest.approx(np.array(rises) / 0.004, abs=0.002)


def test_a_correlation_of_one_has_derivatives():
    results = jaxcal.reliability_of("R + S - 1", variables([2, 1, 2, 1]), correlation=[("R", "S", 1)], method="form")
    alone = jaxcal.reliability_of("2*R - 1", variables([2, 1]), method="form")
    assert derivatives(results)[0] == pytest.approx(np.tile(derivatives(alone, "R")[0] / 2, 2), abs=0.001)


def member(statistics=SKEWED, families=("lognormal", "lognormal"), pearson=0.7):
    return Check(
        variables=variables(statistics, families),
        design=("z", 0.1, 50.0),
        resistance="z*R",
        loads={"live": "S"},
        factors={"gamma_live": 1.5},
        correlation=[("R", "S", pearson)],
    )


@pytest.mark.slow
def test_the_derivatives_of_a_checks_factor_meet_the_closed_form():
    def phi(biases_and_covs):
        bias_r, cov_r, bias_s, cov_s = biases_and_covs
        statistics = [4 * bias_r, 4 * bias_r * cov_r, bias_s, bias_s * cov_s]
        return 1.5 / (4 * optimize.brentq(lambda z: lognormal_beta(statistics, 0.7, z) - 3.5, 0.1, 50))

    entries = jaxcal.calibrate_check(member(), verify=False).summary["sensitivities"]
    found = [entry[key] for entry in entries for key in ("by_bias", "by_cov")]
    assert found == pytest.approx(optimize.approx_fprime([1, 0.25, 1, 0.8], phi, 1e-6), rel=0.01)


@pytest.mark.slow
def test_another_distribution_keeps_the_coefficient_or_says_that_it_cannot():
    def tried(pearson):
        settings = {"distributions": ["normal"], "leading_variables": 1, "verify": False}
        [entry] = jaxcal.calibrate_check(member(pearson=pearson), **settings).summary["distributions"]
        assert entry["variable"] == "S"
        return entry

    [anew] = jaxcal.calibrate_check(member(families=("lognormal", "normal")), verify=False).rows
    assert tried(0.7)["value"] == pytest.approx(anew["value"], abs=0.002)

    alike = member([4, 1.6, 1, 0.4], pearson=0.98)  # a normal and this lognormal can have 0.963 at most
    entries = jaxcal.calibrate_check(alike, distributions=["normal"], verify=False).summary["distributions"]
    assert entries and all(entry["status"] == "unreachable" and "unattainable" in entry["note"] for entry in entries)


@pytest.mark.slow
def test_the_gradient_by_a_whole_check_meets_the_closed_form():
    by = jax.grad(lambda check: jaxcal.beta_of(check, 1.0).value)(member()).variables
    found = [by["R"].mean, by["R"].std, by["S"].mean, by["S"].std]
    assert found == pytest.approx(optimize.approx_fprime(SKEWED, lognormal_beta, 1e-7, 0.7), abs=0.005)
