import math

import pytest
from helpers import NORMAL
from scipy import stats

import jaxcal
from jaxcal.models.formula import Formula

pytestmark = pytest.mark.usefixtures("x64")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 - 2*x^2", -7),
        ("-x**2 + 2^3^2 / x", 252),
        ("x^-1 + x^0.5", 0.5 + math.sqrt(2)),
        ("min(3, x, 5) + maximum(x, 1) + abs(-x)", 6),
        ("where(1 < x <= 2, sin(pi/2), sqrt(-1))", 1),
        ("log(exp(x)) * (x != 2) + atan2(1, 1)", math.pi / 4),
        ("erf(x/4) + 2*erfc(x/4) + ln(x)", 2 - math.erf(0.5) + math.log(2)),
        ("Phi(-4*x) * 1e15 + Phi_inv(normcdf(x))", 2.622096057),
        ("a = x + 1; lambda = a^2; unused = y; lambda - a;", 6),
        ("+".join(["x"] * 1500), 3000),
    ],
)
def test_formulas(text, value):
    assert Formula.parse(text)({"x": 2.0}) == pytest.approx(value)


@pytest.mark.parametrize(
    "text", ["where(sqrt(-x) < 1, -1, 1)", "min(log(-x), 1)", "max(1, log(-x))", "1 + (0 > sqrt(-x))"]
)
def test_nan_survives_every_operation(text):
    assert math.isnan(Formula.parse(text)({"x": 2.0}))


def test_a_tower_of_powers_is_no_burden():
    assert Formula.parse("9**9**9**9")({}) == math.inf


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__(x)", "not allowed"),
        ("x.real", "not allowed"),
        ("[x][0]", "not allowed"),
        ("(lambda: 1)()", "not allowed"),
        ("x if x else 1", "not allowed"),
        ("x # - 3", "not allowed"),
        ("sqrt(x, 2)", "takes 1 argument"),
        ("x < 3", "not a comparison"),
        ("a = b; b = x; a", "used before it is defined"),
        ("a = x; a = 2; a", "defined twice"),
        ("x = 2; x", "is also a variable"),
        ("x + 1; x", "must be a definition"),
        ("x -", "not a formula"),
        ("x - y", "unknown variable 'y'"),
        ("(" * 51 + "x" + ")" * 51, "limit"),
        ("-" * 9000 + "x", "limit"),
        ("x+" * 9000 + "x", "limit"),
        ("x" * 20_001, "limit"),
    ],
)
def test_refused_formulas(text, message):
    with pytest.raises(jaxcal.InputError, match=f"limit_state.*{message}"):
        jaxcal.reliability_of(text, {"x": NORMAL})


@pytest.mark.parametrize(
    ("variable", "message"),
    [
        ({"distribution": "normal", "mean": 1}, "give std or cov"),
        ({"distribution": "normal", "mean": 1, "cov": -0.1}, "cov: must not be negative"),
        ({"distribution": "normal", "mean": 1, "cov": 0.1, "std": 2}, "not both"),
        ({"distribution": "normal", "mean": 0, "cov": 0.1}, "mean of 0"),
        ({"distribution": "normal", "mean": 1, "std": 1, "low": 0}, "truncated_normal"),
        ({"distribution": "normal", "mean": 1, "sdt": 1}, "unknown key"),
        ({"distribution": "lognormal", "mean": -1, "std": 1}, "positive mean"),
        ({"distribution": "uniform", "low": 2, "high": 1}, "below high"),
        ({"distribution": "beta", "mean": 0.5, "std": 0.6}, "no beta between 0 and 1"),
        ({"distribution": "lognormal", "mean": 1, "std": 1, "low": 2}, "mean above its low"),
        ({"distribution": "weibull", "shape": 2}, "are shape and scale"),
        ({"distribution": "weibull", "shape": -2, "scale": 1}, "shape must be a positive"),
        ({"distribution": "weibull", "shape": 2, "scale": 1, "mean": 1}, "not both"),
        ({"distribution": "gev", "mean": 1, "std": 1}, "takes its shape"),
        ({"distribution": "student_t", "mean": 1, "std": 1, "dof": 2}, "dof above 2"),
        ({"distribution": "normal", "mean": 1, "std": 1, "largest_of": 0.5}, "at least 1"),
        ({"distribution": "normal", "data": [1, 2]}, "at least 3"),
        ({"distribution": "gumbel", "data": [1, 2, 3, 4]}, "at least 5"),
        ({"distribution": "lognormal", "data": [1, 2, 3, 4, 0]}, "above 0"),
        ({"distribution": "normal", "values": [1, 2, 3]}, "give `data`"),
        (stats.poisson(3), "discrete"),
        (stats.gamma, "give this SciPy distribution its parameters"),
        (stats.norm(0, -1), "check its parameters"),
        (stats.norm([0, 1]), "one value of each"),
        ({"distribution": "cauchy", "mean": 1, "std": 1}, "not one of"),
    ],
)
def test_refused_variables(variable, message):
    with pytest.raises(jaxcal.InputError, match=message):
        jaxcal.reliability_of("x", {"x": variable})


def test_a_variable_given_twice_is_refused(tmp_path):
    (tmp_path / "p.yaml").write_text("variables:\n  x: 1\n  x: 2\nlimit_state: x\n")
    with pytest.raises(jaxcal.InputError, match="'x' is given twice"):
        jaxcal.run("reliability", problem=tmp_path / "p.yaml")
