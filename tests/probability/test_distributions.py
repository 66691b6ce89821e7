import jax
import numpy as np
import pytest
from scipy import stats

from jaxcal.inputs.problems import VariableSpec
from jaxcal.probability.distributions import CALIBRATION_FAMILIES, Constant, Gumbel, Weibull
from jaxcal.probability.variable import distribution_of

pytestmark = pytest.mark.usefixtures("x64")

U = np.linspace(-8, 8, 47)
SIGMA = np.sqrt(np.log(1.25))
GUMBEL_SCALE = 0.2 * np.sqrt(6) / np.pi
WEIBULL = stats.weibull_min(3.5, scale=2)
REFERENCES = [
    ({"distribution": "normal", "mean": -2, "cov": 0.5}, stats.norm(-2, 1)),
    ({"distribution": "normal", "nominal": 10, "bias": 1.1, "cov": 0.1}, stats.norm(11, 1.1)),
    ({"distribution": "lognormal", "mean": 2, "cov": 0.5}, stats.lognorm(SIGMA, scale=2 / np.sqrt(1.25))),
    (
        {"distribution": "gumbel", "mean": 1, "std": 0.2},
        stats.gumbel_r(1 - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE),
    ),
    ({"distribution": "weibull", "mean": WEIBULL.mean(), "std": WEIBULL.std()}, WEIBULL),
    ({"distribution": "weibull", "mean": 2, "cov": np.sqrt(5)}, stats.weibull_min(0.5)),
    ({"distribution": "uniform", "low": 0, "high": 3}, stats.uniform(0, 3)),
    ({"distribution": "uniform", "mean": 5, "std": 1}, stats.uniform(5 - np.sqrt(3), np.sqrt(12))),
    ({"distribution": "exponential", "mean": 2}, stats.expon(0, 2)),
    ({"distribution": "exponential", "mean": 3, "std": 2}, stats.expon(1, 2)),
    ({"distribution": "gamma", "mean": 3, "cov": 0.2}, stats.gamma(25, scale=0.12)),
    ({"distribution": "gamma", "mean": 1, "cov": 2}, stats.gamma(0.25, scale=4)),
    ({"distribution": "truncated_normal", "mean": 1, "std": 2, "low": 0.5, "high": 9}, stats.truncnorm(-0.25, 4, 1, 2)),
    ({"distribution": "truncated normal", "mean": 0, "std": 1, "low": 7, "high": 8}, stats.truncnorm(7, 8)),
]


@pytest.mark.parametrize(("spec", "reference"), REFERENCES)
def test_quantiles_are_accurate_to_eight_sigma_in_both_tails(spec, reference):
    variable = distribution_of(VariableSpec(**spec).variable())
    expected = np.where(U < 0, reference.ppf(stats.norm.cdf(U)), reference.isf(stats.norm.sf(U)))
    np.testing.assert_allclose(jax.jit(jax.vmap(variable.from_standard))(U), expected, rtol=1e-7)
    np.testing.assert_allclose([variable.mean, variable.std], [reference.mean(), reference.std()], rtol=1e-7)


def test_an_open_end_of_a_truncated_normal_keeps_its_tail():
    variable = distribution_of(VariableSpec(distribution="truncated_normal", mean=0, std=1, low=0).variable())
    assert variable.from_standard(np.float64(8)) == pytest.approx(stats.norm.isf(stats.norm.sf(8) / 2), rel=1e-9)


@pytest.mark.parametrize("family", CALIBRATION_FAMILIES.values())
def test_cdf_and_survival_invert_the_map(family):
    variable = family(1.1, 0.1)
    x = jax.jit(variable.from_standard)(U)
    np.testing.assert_allclose(jax.jit(variable.cdf)(x), stats.norm.cdf(U), rtol=1e-8)
    np.testing.assert_allclose(jax.jit(variable.survival)(x), stats.norm.sf(U), rtol=1e-8)


def test_known_values():
    assert Gumbel(1.0, 0.2).from_standard(stats.norm.ppf(0.98)) == pytest.approx(1.518455, abs=1e-6)
    assert Weibull(1.0, 0.1).shape_and_scale()[0] == pytest.approx(12.1534, abs=1e-4)


@pytest.mark.parametrize("name", ["normal", "lognormal", "gumbel", "weibull", "gamma", "uniform", "exponential"])
def test_a_cov_of_zero_is_a_constant(name):
    variable = distribution_of(VariableSpec(distribution=name, mean=3, cov=0).variable())
    assert isinstance(variable, Constant) and variable.from_standard(2.0) == 3
