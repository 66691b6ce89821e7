"""A variable whose statistics come from few values: against SciPy's t, EN 1990's annex D, JCSS's rule and counting."""

import math

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy import integrate, stats

import jaxcal
from jaxcal import InputError, Variable
from jaxcal.probability.predictive import Estimates, as_predictive
from jaxcal.probability.student import student
from jaxcal.probability.studies import likeness
from jaxcal.probability.variable import distribution_of, nominal_of

VALUES = [31.2, 35.5, 28.9, 33.0, 30.4, 36.1, 32.2]


@pytest.mark.parametrize("dof", [2, 2.5, 4, 28, 300, 1e9])
def test_students_variable_is_scipys(dof):
    u = np.linspace(-7.5, 0, 151)
    t = stats.t.ppf(stats.norm.cdf(u), dof)
    for sign in (1, -1):
        assert student(dof).to_normal(sign * t) == pytest.approx(sign * u, abs=1e-5)
        assert student(dof).from_normal(sign * u) == pytest.approx(sign * t, rel=2e-5, abs=1e-9)


@pytest.mark.parametrize(("count", "printed"), [(3, 3.37), (5, 2.33), (10, 1.92), (30, 1.73), (math.inf, 1.64)])
def test_the_characteristic_value_has_annex_ds_factor(count, printed):
    """For 20 values it prints 1.76, but its own formula gives 1.729 × √1.05 = 1.772."""
    variable = Variable("normal", mean=10, std=1, sample_size=count, fractile=0.05)
    assert 10 - nominal_of(variable, distribution_of(variable)) == pytest.approx(printed, abs=0.01)


@pytest.mark.parametrize(("family", "low"), [("normal", None), ("lognormal", None), ("lognormal", 20.0)])
def test_data_know_their_own_count(family, low):
    x = np.log(np.subtract(VALUES, low or 0)) if family == "lognormal" else np.array(VALUES)
    expected = stats.t.ppf(0.001, 6, x.mean(), x.std(ddof=1) * math.sqrt(1 + 1 / 7))
    expected = (low or 0) + math.exp(expected) if family == "lognormal" else expected
    found = distribution_of(Variable(family, data=VALUES, low=low))
    assert found.from_standard(stats.norm.ppf(0.001)) == pytest.approx(expected, rel=1e-5)


def test_data_can_be_taken_as_exact():
    found = distribution_of(Variable("normal", data=VALUES, sample_size=math.inf))
    assert found.from_standard(-3.0) == pytest.approx(np.mean(VALUES) - 3 * np.std(VALUES))


@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_a_prior_from_other_values_gives_what_all_the_values_give(family):
    related = Estimates.of_values(family, np.array(VALUES[:3])).predictive(family)
    prior = {"mean": related.mean, "std": related.std, "sample_size": 3}
    combined = distribution_of(Variable(family, data=VALUES[3:], prior=prior))
    u = np.linspace(-4, 4, 9)
    assert combined.from_standard(u) == pytest.approx(distribution_of(Variable(family, data=VALUES)).from_standard(u))


def test_a_prior_on_the_scatter_alone_leaves_the_mean():
    prior = {"mean": 99, "std": 2, "sample_size": 0, "dof": 6}
    found = distribution_of(Variable("normal", mean=10, std=1, sample_size=5, prior=prior))
    scale = math.sqrt((6 * 2**2 + 4 * 1**2) / 10 * (1 + 1 / 5))
    assert found.cdf(4.0) == pytest.approx(stats.t.cdf(4, 10, 10, scale), rel=1e-4)


@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_exact_statistics_are_the_plain_family(family):
    plain = distribution_of(Variable(family, mean=1.1, cov=0.16))
    u, x = np.linspace(-8, 8, 17), np.linspace(0.1, 3, 17)
    assert as_predictive(plain).from_standard(u) == pytest.approx(plain.from_standard(u), rel=1e-13)
    assert as_predictive(plain).cdf(x) == pytest.approx(plain.cdf(x), rel=1e-12)


@pytest.mark.parametrize(("family", "mean"), [("normal", -2.0), ("lognormal", 1.1)])
def test_the_heaviest_tail_has_finite_values_and_slopes_in_single_precision(family, mean):
    variable = distribution_of(Variable(family, mean=mean, std=0.2, sample_size=3))

    def of(u, x, std):
        own = variable.restated(mean, std)
        return jnp.arcsinh(own.from_standard(u)) + own.cdf(x)

    points = jnp.float32([-12, 0, 1e-6, 12]), jnp.float32([-1e20, 0, mean, 1e20]), jnp.float32([0.2] * 4)
    assert np.isfinite(jax.tree.leaves(jax.jit(jax.vmap(jax.value_and_grad(of, (0, 1, 2))))(*points))).all()
    assert family == "normal" or variable.cdf(0.0) < 1e-25


@pytest.mark.parametrize(
    ("variable", "cause"),
    [
        ({"distribution": "normal", "sample_size": 2}, "at least 3"),
        ({"distribution": "normal", "sample_size": True}, "not a number"),
        ({"distribution": "gumbel", "sample_size": 20}, "normal or a lognormal variable, and this one is a gumbel"),
        ({"distribution": "normal", "sample_size": 20, "std": 0}, "needs a scatter"),
        ({"distribution": "normal", "sample_size": 20, "largest_of": 50}, "largest_of"),
        ({"distribution": "normal", "prior": {"mean": 5, "std": 1, "sample_size": 4}}, "a prior needs a sample_size"),
        ({"distribution": "normal", "sample_size": 5, "prior": {"mean": 5, "sample_size": 4}}, "its std or its cov"),
    ],
)
def test_what_is_refused(variable, cause):
    with pytest.raises(InputError, match=cause):
        jaxcal.run("reliability", problem={"variables": {"R": {"mean": 5, "std": 1} | variable}, "limit_state": "R-1"})


PROBLEM = {
    "variables": {
        "R": {"distribution": "normal", "mean": 10, "std": 1, "sample_size": 8},
        "Q": {"distribution": "normal", "mean": 5, "std": 0.8},
    },
    "limit_state": "R - Q",
}


def test_a_method_that_knows_only_moments_refuses_a_sample_size():
    with pytest.raises(InputError, match="cannot allow for the sample size of R"):
        jaxcal.run("reliability", problem=PROBLEM, method="linear")


def test_beta_agrees_with_counting_that_draws_the_scatter_then_the_mean_then_the_value():
    random, count = np.random.default_rng(31), 2_000_000
    sigma = np.sqrt(7 / random.chisquare(7, count))
    strength = random.normal(random.normal(10, sigma / math.sqrt(8)), sigma)
    counted = np.mean(strength <= random.normal(5, 0.8, count))
    [row] = jaxcal.run("reliability", problem=PROBLEM).rows
    assert row["pf"] == pytest.approx(counted, abs=3 * math.hypot(row["pf_se"], math.sqrt(counted / count)))


@pytest.mark.slow
def test_the_interval_of_a_predictive_beta_covers():
    def failing(load):
        return stats.norm.pdf(load, 5, 0.8) * stats.t.cdf(load, 7, 10, math.sqrt(1 + 1 / 8))

    exact = stats.norm.isf(integrate.quad(failing, -2, 12)[0])
    rows = [jaxcal.run("reliability", problem=PROBLEM, seed=seed).rows[0] for seed in range(50)]
    assert sum(abs(row["beta"] - exact) < 1.96 * row["beta_se"] for row in rows) >= 43


def test_pearsons_coefficient_is_of_the_measured_values():
    """A lognormal with a sample size has no variance, so the coefficient can mean nothing else."""

    def mixing(**few):
        variables = {"R": Variable("lognormal", mean=9, cov=0.3, **few), "Q": Variable("gumbel", mean=3, cov=0.2)}
        parts = {"resistance": "A * R", "loads": {"q": "Q"}, "design": ("A", 0.1, 9), "factors": {"gamma_q": 1.5}}
        return jaxcal.Check(variables=variables, correlation=[("R", "Q", 0.4)], **parts).mixing

    assert mixing(sample_size=5) == pytest.approx(mixing())


def test_a_value_from_a_new_group_falls_below_its_predicted_fractile_about_as_often_as_promised():
    random, sizes, below, naively = np.random.default_rng(5), [3, 3, 1, 7, 1, 4, 2, 8], [], []
    labels = np.repeat(np.arange(len(sizes)), sizes)
    for _ in range(600):
        values = random.normal(size=len(sizes))[labels] + random.normal(size=len(labels))
        for found, estimates in (
            (below, likeness(values, labels).estimates),
            (naively, Estimates.of_values("normal", values)),
        ):
            found.append(stats.norm.cdf(estimates.predictive("normal").from_standard(-2.326), scale=math.sqrt(2)))
    assert 0.007 < np.mean(below) < 0.015 < np.mean(naively)
