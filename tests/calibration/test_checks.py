"""A member of one's own, against arithmetic that shares nothing with jaxcal."""

import dataclasses
import functools
import json
import math
import pickle
import re

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from concrete_beam import BEAM
from helpers import EXAMPLES, cli
from partial_factors import COLUMN
from scipy import integrate, optimize, stats

import jaxcal
from jaxcal import Check, Variable

pytestmark = pytest.mark.usefixtures("quick_compiler")

TURKSTRA = EXAMPLES / "checks/two_variable_loads.yaml"


def lognormal(mean, cov):
    spread = math.sqrt(math.log1p(cov**2))
    return stats.lognorm(spread, scale=mean * math.exp(-(spread**2) / 2))


def gumbel(mean, std):
    scale = std * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def nodes(*distributions, count=15):
    """A Gauss–Hermite product rule: the values of each variable, and the weights."""
    u, weights = np.polynomial.hermite_e.hermegauss(count)
    values = np.meshgrid(*(np.where(u < 0, d.ppf(stats.norm.cdf(u)), d.isf(stats.norm.sf(u))) for d in distributions))
    return *values, functools.reduce(np.multiply, np.meshgrid(*[weights / weights.sum()] * len(distributions)))


def design_for(beta, pf, low, high):
    return optimize.brentq(lambda design: stats.norm.isf(pf(design)) - beta, low, high, xtol=1e-9)


def simple(**changes):
    """R and S are normal, so β is in closed form."""
    variables = {"R": Variable("normal", mean=1.1, nominal=1.0, std=0.11), "S": Variable("normal", mean=1.0, cov=0.2)}
    given = {"variables": variables, "resistance": "z*R", "loads": {"live": "S"}, "design": ("z", 0.1, 20.0)}
    return Check(**given | {"factors": {"phi": 0.8, "gamma_live": 1.5}} | changes)


def simple_design(beta, load=1.0):
    return optimize.brentq(lambda z: (1.1 * z - load) / math.hypot(0.11 * z, 0.2 * load) - beta, 0.1, 20)


def test_the_examples_import_only_the_public_names():
    for name in ("concrete_beam", "partial_factors"):
        imports = re.findall(r"^(?:from|import) ([\w.]+)", (EXAMPLES / f"{name}.py").read_text(encoding="utf-8"), re.M)
        assert set(imports) <= {"jaxcal", "jax.numpy"}


@pytest.mark.slow
def test_the_concrete_beam_agrees_with_a_quadrature():
    dead, fy, fc, d, model, weights = nodes(
        stats.norm(26.25, 2.625),
        lognormal(474.6, 0.05),
        lognormal(34.5, 0.12),
        stats.norm(534.6, 21.384),
        stats.norm(1.02, 0.0612),
        count=11,
    )

    def moment(steel, fy, fc, d):
        return steel * fy * (d - steel * fy / (1.7 * fc * 350))

    def pf(steel):
        return np.sum(weights * gumbel(20, 5).sf(model * moment(steel, fy, fc, d) / (7000**2 / 8) - dead))

    [row] = jaxcal.calibrate_check(BEAM).rows
    expected = (1.2 * 25 + 1.6 * 20) * 7000**2 / 8 / moment(design_for(3.5, pf, 1500, 4000), 420, 30, 540)
    assert row["status"] == "ok" and row["verified"] and 0 < row["value_se"] <= 0.0005
    assert row["value"] == pytest.approx(expected, abs=3 * row["value_se"])
    assert row["beta_given"] == pytest.approx(stats.norm.isf(pf(row["design_given"])), abs=3 * row["beta_given_se"])
    assert 0.9 * moment(row["design_given"], 420, 30, 540) == pytest.approx(62 * 7000**2 / 8)


@pytest.mark.slow
def test_the_partial_factor_agrees_with_a_quadrature():
    concrete, steel = lognormal(38, 0.18), lognormal(550, 0.05)
    imposed, model, permanent, fy, weights = nodes(
        gumbel(450e3, 157.5e3), lognormal(1, 0.08), stats.norm(900e3, 90e3), steel, count=31
    )

    def pf(area):
        return np.sum(weights * concrete.cdf(((permanent + imposed) / (model * area) - 0.01 * fy) / (0.99 * 0.85)))

    area, load = design_for(3.8, pf, 5e4, 2e5), max(1.35 * 900e3 + 1.5 * 0.7 * 600e3, 0.85 * 1.35 * 900e3 + 1.5 * 600e3)
    expected = 0.99 * 0.85 * concrete.ppf(0.05) / (load / area - 0.01 * steel.ppf(0.05) / 1.15)
    results = jaxcal.calibrate_check(COLUMN, [3.8], unknown="gamma_c")
    [row], [recommended] = results.rows, results.summary["recommended"]
    assert row["value"] == pytest.approx(expected, abs=3 * row["value_se"]) and "without bias" in row["smoothing"]
    assert recommended["value"] == pytest.approx(math.ceil(expected / 0.05) * 0.05)  # this one is safer when larger


@functools.cache
def turkstra():
    return jaxcal.calibrate_check(TURKSTRA, [4.3])


def test_caprani_and_khans_first_example_by_form():
    by_form = turkstra().summary["design_point_factors"][0]
    pystra = {"phi": 0.847, "gamma_G": 1.037, "gamma_Q1": 1.069, "gamma_Q2": 1.103, "psi_Q1": 0.932, "psi_Q2": 0.898}
    assert by_form["method"] == "form" and by_form["factors"] == pytest.approx(pystra, rel=0.003)
    assert [one["design"] for one in by_form["combinations"]] == pytest.approx([3.0431, 3.0477], rel=0.003)
    assert min(one["beta"] for one in by_form["combinations"]) == pytest.approx(4.3, abs=0.002)


def test_the_same_by_sampling_against_a_quadrature():
    def design(first, second):
        g, q1, q2, weights = nodes(stats.norm(1, 0.1), gumbel(first, 0.2), gumbel(second, 0.4), count=61)
        return design_for(
            4.3, lambda z: np.sum(weights * lognormal(1, 0.15).cdf((0.4 * g + 0.6 * q1 + 0.3 * q2) / z)), 2, 5
        )

    sampled, [row], designs = (
        turkstra().summary["design_point_factors"][1],
        turkstra().rows,
        [design(1, 0.77), design(0.89, 1)],
    )
    for found, expected in zip(sampled["combinations"], designs, strict=True):
        assert found["design"] == pytest.approx(expected, abs=3 * found["design_se"])
        assert found["beta"] > 4.3 - 3 * found["beta_se"]
    assert all(error > 0 for error in sampled["factors_se"].values())
    q1, q2 = 1.1 * 0.6 * gumbel(1, 0.2).ppf(0.98), 1.1 * 0.3 * gumbel(1, 0.4).ppf(0.98)
    phi = (0.4 + max(q1 + 0.9 * q2, 0.9 * q1 + q2)) / (max(designs) * lognormal(1, 0.15).ppf(0.05))
    assert row["value"] == pytest.approx(phi, abs=3 * row["value_se"])


@pytest.mark.parametrize(
    ("unknown", "changes", "expected"),
    [
        ("phi", {"exact": "R"}, lambda z: 1.5 / z),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in (
                ("gamma_live", {"exact": "R"}, lambda z: 0.8 * z),
                ("phi", {}, lambda z: 1.5 / z),
                ("phi", {"exact": "S"}, lambda z: 1.5 / z),
                ("gamma_m", {"exact": "R", "partial_factors": {"R": "gamma_m"}}, lambda z: 0.8 * z / 1.5),
                ("k", {"rule": "k*resistance - live", "factors": {"k": 0.5}}, lambda z: 1 / z),
            )
        ),
    ],
)
def test_any_one_factor_can_be_the_unknown(unknown, changes, expected):
    [row] = jaxcal.calibrate_check(simple(**changes), unknown=unknown).rows
    assert row["factor"] == unknown and row["value"] == pytest.approx(
        expected(simple_design(3.5)), abs=4 * row["value_se"] + 1e-6
    )


def test_its_sensitivities_and_design_point_have_closed_forms():
    results, z = jaxcal.calibrate_check(simple(exact="R")), simple_design(3.5)

    def phi(bias=1.1, cov=0.1):
        return 1.5 / optimize.brentq(lambda z: (bias * z - 1) / math.hypot(bias * cov * z, 0.2) - 3.5, 0.1, 20)

    resistance = results.summary["sensitivities"][0]
    assert resistance["by_bias"] == pytest.approx((phi(bias=1.1001) - phi(bias=1.0999)) / 2e-4, rel=0.002)
    assert resistance["by_cov"] == pytest.approx((phi(cov=0.1001) - phi(cov=0.0999)) / 2e-4, rel=0.002)
    spread = math.hypot(0.11 * z, 0.2)
    expected = {"phi": 1.1 - 3.5 * 0.11**2 * z / spread, "gamma_live": 1 + 3.5 * 0.2**2 / spread}
    assert results.summary["design_point_factors"][0]["factors"] == pytest.approx(expected, rel=1e-4)


def test_a_target_beyond_the_designs_is_unreachable():
    [row] = jaxcal.calibrate_check(simple(exact="R", design=("z", 0.1, 1.5))).rows
    assert (row["status"], row["value"], row["design_given"]) == ("unreachable", None, None)
    assert row["beta_max"] == pytest.approx(0.65 / math.hypot(0.165, 0.2), abs=0.01)


@pytest.mark.slow
def test_correlated_variables():
    [row] = jaxcal.calibrate_check(simple(correlation=[("R", "S", 0.5)])).rows
    z = optimize.brentq(lambda z: (1.1 * z - 1) / math.sqrt((0.11 * z) ** 2 + 0.04 - 0.022 * z) - 3.5, 0.1, 20)
    assert row["design"] == pytest.approx(z, abs=4 * row["design_se"] + 1e-5)


@pytest.mark.slow
def test_two_failure_regions_and_no_variable_to_integrate():
    variables = {name: Variable("normal", mean=0.0, std=1.0, nominal=1.0) for name in ("a", "b")}
    check = Check(
        variables=variables,
        resistance="z",
        loads={"sway": "a^2 + b^2"},
        design=("z", 1, 100),
        factors={"gamma_sway": 1},
    )
    [row] = jaxcal.calibrate_check(check, [3.0]).rows
    assert "narrowed" in row["smoothing"] and row["verified"]
    assert row["design"] == pytest.approx(-2 * stats.norm.logsf(3), abs=4 * row["design_se"])


@pytest.mark.slow
def test_a_load_that_grows_with_the_design():
    check = simple(loads={"live": "S", "own": "0.1*z"}, factors={"gamma_live": 1.5, "gamma_own": 1.2})
    [row] = jaxcal.calibrate_check(check).rows
    z = optimize.brentq(lambda z: (z - 1) / math.hypot(0.11 * z, 0.2) - 3.5, 0.1, 20)
    assert row["value"] == pytest.approx((1.5 + 0.12 * z) / z, abs=4 * row["value_se"] + 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, {"partial_factors": {"R": "gamma_m"}}], ids=["usual rule", "partial factor"])
def test_a_fit_reaches_scipys_optimum(changes):
    deads, weights = np.array([0.2, 1.0, 4.0]), [1, 2, 1]
    variables = {"R": Variable("normal", mean=1.1, nominal=1.0, std=0.11), "S": Variable("normal", mean=1.0, cov=0.2)}
    factors = {"phi": 0.8, "gamma_live": 1.5, "gamma_dead": 1.2}
    base = simple(
        variables=variables,
        loads={"live": "S", "dead": "D"},
        parameters={"D": 1.0},
        factors=factors,
        exact="R",
        **changes,
    )
    checks = {str(dead): base.replace(parameters={"D": dead}) for dead in deads}
    fit = jaxcal.calibrate_check(
        checks, free=["gamma_live", "gamma_dead"], weights=dict(zip(checks, weights, strict=True))
    ).summary["fit"]

    def misfit(gammas):
        z = (gammas[0] + gammas[1] * deads) / 0.8
        return weights @ ((1.1 * z - 1 - deads) / np.hypot(0.11 * z, 0.2) - 3.5) ** 2

    best = optimize.minimize(misfit, [1.5, 1.2], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12}).x
    assert [entry["fitted"] for entry in fit["factors"][:2]] == pytest.approx(best, abs=0.002)
    assert fit["status"] == "ok" and fit["verification"]["passed"]


@pytest.mark.slow
def test_other_distributions_are_tried():
    results = jaxcal.calibrate_check(simple(exact="R"), distributions=["lognormal"], leading_variables=1)
    [entry] = results.summary["distributions"]

    def pf(z):
        return integrate.quad(lambda r: stats.norm.pdf(r, 1.1, 0.11) * lognormal(1, 0.2).sf(z * r), 0, 2, epsabs=0)[0]

    expected = 1.5 / design_for(3.5, pf, 1, 3)
    assert (entry["variable"], entry["value"]) == ("S", pytest.approx(expected, abs=4 * entry["value_se"] + 1e-6))


@pytest.mark.slow
def test_a_function_sees_the_values_of_its_time():
    check = simple(loads={"live": lambda S: load * S}, exact="R")
    for load in (1.0, 2.0):
        assert jaxcal.calibrate_check(check).rows[0]["design"] == pytest.approx(simple_design(3.5, load), rel=1e-3)
        assert jaxcal.beta_of(check, simple_design(3.5, load)).value == pytest.approx(3.5, abs=0.002)


def test_results_save_a_report_and_stay_plain_data(tmp_path):
    results = turkstra()
    page = results.save(tmp_path).read_text(encoding="utf-8")
    assert "Turkstra" in page and "psi_Q1" in page and page.count("<img") == 5
    assert jaxcal.load_results(tmp_path) == results == pickle.loads(pickle.dumps(results))
    assert json.loads(json.dumps(vars(results)))["rows"] == results.rows
    assert "beta_given" in jaxcal.load_results(tmp_path).save(tmp_path / "again").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"resistance": "2*R"}, "resistance: does not depend on the design, 'z'"),
        ({"resistance": "2*R + 0*z"}, "resistance: does not depend on the design, 'z'"),
        ({"resistance": lambda **x: 2 * x["R"]}, "does not depend on the design"),
        ({"resistance": "R/z"}, "falls as the design"),
        ({"resistance": lambda z, R: z * R * jnp.ones(3)}, r"resistance: must return one number .* \(3,\)"),
        ({"resistance": lambda z, R: (z, R)}, "resistance: must return one number"),
        ({"resistance": lambda z, R: z * math.sqrt(R) * [][0]}, "resistance: failed at each .* IndexError"),
        ({"resistance": "z*sqrt(R - 1.2)"}, "resistance: is NaN at the means"),
        ({"resistance": "z*sqrt(R - 1.05)"}, "resistance: is NaN at the nominal values"),
        ({"resistance": "z*Rr"}, "resistance: unknown name 'Rr'"),
        ({"resistance": "1e9*z*R"}, "one unit"),
        ({"loads": {"live": "log(-S)"}}, "loads.live: is NaN at the means"),
        ({"loads": {"live": lambda S: S > 1}}, "not a truth value"),
        ({"loads": {"live": "S", "dead": "1"}}, "lacks 'gamma_dead'"),
        ({"factors": {"gamma_live": 1.5, "phii": 0.9}}, "did you mean 'phi'"),
        ({"factors": {"gamma_live": -1.5}}, "must be positive"),
        (
            {"rule": lambda resistance, live, gamma_live, phi: phi * resistance > gamma_live * live},
            "rule: must return a number",
        ),
        ({"design": ("z", 5, 1)}, "design: its least value"),
        ({"design": ("R", 1, 5)}, "design: 'R' is also a name in variables"),
        ({"parameters": {"L": math.nan}}, "parameters.L: must be a finite number"),
        ({"exact": "T"}, "exact: unknown variable 'T'"),
        ({"exact": "S", "loads": {"live": "1 + 10*(S - 1)^2"}}, "exact: 'S' cannot be integrated"),
        ({"partial_factors": {"S": "gamma_m"}}, "not a variable of the resistance"),
        ({"variables": {"R": Variable("normal", mean=1.0), "S": 1.0}}, "variables.R: give std or cov"),
        ({"variables": {"R": Variable("normal", mean=1.0, cov=0.1), "S": 1.0}}, "belongs in `parameters`"),
    ],
)
def test_a_bad_check_gets_an_error_that_names_the_cause(changes, message):
    with pytest.raises(jaxcal.InputError, match=message):
        jaxcal.calibrate_check(simple(**changes))


def test_a_bad_file_gets_status_2(tmp_path):
    (tmp_path / "bad.yaml").write_text(TURKSTRA.read_text(encoding="utf-8").replace("z*R", "3*R"), encoding="utf-8")
    done = cli("+experiment=check", "check=bad.yaml", cwd=tmp_path)
    assert done.returncode == 2 and done.stderr == "jaxcal: bad.yaml: resistance: does not depend on the design, 'z'\n"


def test_a_parameter_can_be_a_record_with_a_switch():
    @jax.tree_util.register_dataclass
    @dataclasses.dataclass
    class Member:
        width: float
        is_doubled: bool

    def resistance(z, R, member):
        return z * R * member.width * jnp.where(member.is_doubled, 2, 1)

    check = simple(resistance=resistance, parameters={"member": Member(0.5, True)})
    closed_form = (1.1 * 1.875 - 1) / math.hypot(0.11 * 1.875, 0.2)
    assert jaxcal.beta_of(check, 1.875).value == pytest.approx(closed_form, abs=0.01)
