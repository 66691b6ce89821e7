"""Objects that Python's users give as `correlation`."""

import math

import numpy as np
import pytest
from scipy import sparse, stats

import jaxcal
from jaxcal import Check, InputError, Variable

VARIABLES = {
    "R": Variable("lognormal", parameters={"log_mean": 2, "log_std": 0.3}),
    "S": Variable("lognormal", parameters={"log_mean": 0, "log_std": 0.8}),
}


def by_a_call(correlation):
    return jaxcal.reliability_of("R - S", VARIABLES, correlation=correlation, method="form")


def by_a_mapping(correlation):
    problem = {"limit_state": "R - S", "variables": VARIABLES, "correlation": correlation}
    return jaxcal.run("reliability", problem=problem, method="form")


def as_a_check(correlation):
    parts = {"resistance": "z*R", "loads": {"live": "S"}, "factors": {"gamma_live": 1.5}}
    return Check(variables=VARIABLES, design=("z", 0.1, 5), correlation=correlation, **parts)


WAYS = [by_a_call, by_a_mapping, as_a_check]


@pytest.fixture
def ot():
    return pytest.importorskip("openturns")


def test_a_normal_copula_is_the_correlation_of_the_logarithms(ot):
    copula = ot.NormalCopula(ot.CorrelationMatrix(2, [1, 0.6, 0.6, 1]))
    exact = 2 / math.sqrt(0.3**2 + 0.8**2 - 2 * 0.6 * 0.3 * 0.8)
    assert by_a_call(copula).rows[0]["beta"] == pytest.approx(exact, abs=1e-5)
    assert by_a_mapping(ot.Distribution(copula)).rows[0]["beta"] == pytest.approx(exact, abs=1e-5)
    mixing = as_a_check(copula).mixing
    assert (mixing @ mixing.T)[0, 1] == pytest.approx(0.6, abs=1e-12)
    assert by_a_call(ot.IndependentCopula(2)).rows[0]["beta"] == pytest.approx(2 / math.hypot(0.3, 0.8), abs=1e-5)


@pytest.mark.parametrize("way", WAYS)
def test_other_copulas_and_joint_distributions_are_refused(ot, way):
    for given in (ot.ClaytonCopula(2), ot.Normal(2)):
        with pytest.raises(InputError, match=f"correlation: an OpenTURNS {given.getClassName()} cannot be used"):
            way(given)
    with pytest.raises(InputError, match="the matrix has 3 rows, for the 2"):
        way(ot.NormalCopula(3))


def test_a_matrix_of_openturns_and_an_iterator_are_coefficients(ot):
    expected = as_a_check([("R", "S", 0.5)]).mixing
    for given in (ot.CorrelationMatrix(2, [1, 0.5, 0.5, 1]), zip("R", "S", [0.5], strict=True)):
        assert np.array_equal(as_a_check(given).mixing, expected)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    "given", [0.5, True, object(), max, sparse.eye(2), stats.multivariate_normal([0, 0]), {("R", "S"): 0.5}, np.ones(2)]
)
def test_any_other_object_is_refused(way, given):
    with pytest.raises(InputError, match="correlation: must list"):
        way(given)
