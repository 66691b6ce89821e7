"""`low` shifts a family that starts at 0. Users often mean to truncate it, so every way in warns of that."""

import math
import warnings

import jax
import pytest
import yaml
from scipy import stats

import jaxcal
from jaxcal import Check, JaxcalWarning, Variable
from jaxcal.probability.variable import shift_warnings

pytestmark = pytest.mark.usefixtures("quick_compiler")

STRENGTH = {"distribution": "lognormal", "log_mean": 5.9, "log_std": 0.12, "low": 300}
LOAD = {"distribution": "normal", "mean": 230, "std": 30}
SHIFTED = Variable("lognormal", parameters={"log_mean": 5.9, "log_std": 0.12}, low=300)
WARNING = (  # the mean is exp(5.9 + 0.12²/2), and 300 more
    "R: low shifts the lognormal distribution to start at 300, and does not truncate it. The mean of R is 667.68, "
    "where without low it would be 367.68."
)
PARTS = {"resistance": "z*R", "loads": {"live": "S"}, "factors": {"gamma_live": 1.5}}


def member(strength):
    return Check(variables={"R": strength, "S": Variable(**LOAD)}, design=("z", 0.1, 5), **PARTS)


@pytest.mark.parametrize(
    ("variable", "mean"),
    [
        (Variable("weibull", parameters={"shape": 2, "scale": 10}, low=5), 5 + 5 * math.sqrt(math.pi)),
        (Variable("frechet", parameters={"shape": 2, "scale": 10}, low=-5), 10 * math.sqrt(math.pi) - 5),
        (Variable("gamma", parameters={"shape": 2, "rate": 4}, low=5), 5.5),
        (Variable("exponential", parameters={"rate": 4}, low=5, largest_of=2), 5.375),
        (Variable("lognormal", mean=8, std=1, low=5), 8),
        (Variable("gamma", data=[6, 7, 8, 9, 10], low=5), 8),
    ],
)
def test_every_family_that_is_shifted_gives_its_mean(variable, mean):
    [warning] = shift_warnings("R", variable)
    assert "low shifts" in warning and f"The mean of R is {mean:.5g}," in warning


@pytest.mark.parametrize(
    "variable",
    [
        Variable("lognormal", mean=8, std=1, low=0),
        Variable("truncated_normal", mean=8, std=1, low=5),
        Variable("uniform", low=5, high=9),
        Variable(stats.lognorm(0.1, loc=5)),
    ],
)
def test_what_low_does_not_shift_has_no_warning(variable):
    assert shift_warnings("R", variable) == []


def test_a_point_in_time_is_warned_of_too():
    [warning] = shift_warnings("Q", Variable(**LOAD, point_in_time=SHIFTED))
    assert "The mean of Q.point_in_time is 667.68" in warning


def test_a_problem_warns_from_a_file_and_from_python(tmp_path):
    (path := tmp_path / "problem.yaml").write_text(
        yaml.safe_dump({"variables": {"R": STRENGTH, "S": LOAD}, "limit_state": "R - S"})
    )
    assert WARNING in jaxcal.run("reliability", problem=path, method="form").summary["warnings"]
    with pytest.warns(JaxcalWarning, match="The mean of R is 667.68"):
        jaxcal.reliability_of("R - S", {"R": SHIFTED, "S": LOAD}, method="form")


@pytest.mark.slow
def test_a_check_warns_from_a_file_and_from_python(tmp_path):
    document = {"variables": {"R": STRENGTH, "S": LOAD}, "design": {"name": "z", "low": 0.1, "high": 5}, **PARTS}
    (path := tmp_path / "check.yaml").write_text(yaml.safe_dump(document))
    for check in (path, member(SHIFTED)):
        assert WARNING in jaxcal.calibrate_check(check, method="form").summary["warnings"]


@pytest.mark.slow
@pytest.mark.parametrize("function", [jaxcal.beta_of, jaxcal.factor_of])
def test_the_jax_functions_warn_of_the_variables_that_the_check_has_now(function):
    unshifted = Variable("lognormal", mean=368, std=44)
    with pytest.warns(JaxcalWarning, match="The mean of R is 667.68"):
        jax.eval_shape(function, member(unshifted).replace(variables={"R": SHIFTED}))
    with warnings.catch_warnings(action="error", category=JaxcalWarning):
        jax.eval_shape(function, member(SHIFTED).replace(variables={"R": unshifted}))
