"""Small problems, which run in NumPy, and the forms that a problem can take."""

import math
import subprocess
import sys

import numpy as np
import pytest
from helpers import EXAMPLES, engine, normal, standard_normals
from scipy import optimize, stats

import jaxcal
from jaxcal.reliability.points import normals_on_host
from jaxcal.runtime import launching

pytestmark = pytest.mark.usefixtures("quick_compiler")

Φ = stats.norm.cdf
MIXED = {
    "R": {"distribution": "weibull", "mean": 4, "cov": 0.1},
    "S": {"distribution": "frechet", "mean": 1, "cov": 0.2, "largest_of": 2},
    "U": {"distribution": "beta", "low": 0.8, "high": 1.3, "mean": 1, "std": 0.1},
}


def test_a_small_problem_never_imports_jax(tmp_path):
    arguments = ["+experiment=reliability", f"problem={EXAMPLES / 'problems/beam.yaml'}", f"hydra.run.dir={tmp_path}"]
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "jaxcal", *arguments], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "numpy" in imported and not imported & {"jax", "pandas"}


def test_the_hosts_normal_variables_are_normal_and_independent():
    z = normals_on_host([1], (3, 2**20))
    assert (
        stats.kstest(z.ravel()[::5], "norm").pvalue > 0.01
        and np.abs(np.corrcoef(np.vstack([z, z**2])) - np.eye(6)).max() < 0.01
    )
    assert np.sum(np.abs(z) > 4) == pytest.approx(2 * Φ(-4) * z.size, rel=0.25)


@pytest.mark.slow
@pytest.mark.parametrize(
    "method", ["form", "sorm", "monte_carlo", "subset", "linear", pytest.param("auto", marks=pytest.mark.exhaustive)]
)
def test_the_host_and_the_compiled_programs_agree(method):
    settings = {"method": method, "correlation": [("R", "U", 0.3)], "target_cov": 0.05}
    results = [jaxcal.reliability_of("R - S*U^1.5 - erf(U)/2", MIXED, compile=way, **settings) for way in (False, True)]
    [host], [compiled] = (one.rows for one in results)
    assert ["NumPy" in one.provenance["device"] for one in results] == [True, False]
    assert host["beta"] == pytest.approx(
        compiled["beta"], abs=3 * math.hypot(host["beta_se"] or 0, compiled["beta_se"] or 0) + 1e-5
    )


@pytest.mark.slow
def test_no_number_is_compiled_in():
    jaxcal.reliability_of("2.5 - x1 + k*x2^2", standard_normals(2) | {"k": 0.1}, compile=True, method="importance")
    before = launching.compiling.cache_info().misses
    [row] = jaxcal.reliability_of(
        "4 - x1 + k*x2^2", {"x1": normal(1), "x2": normal(0, 2), "k": 0}, compile=True, method="importance"
    ).rows
    assert launching.compiling.cache_info().misses == before and row["beta"] == pytest.approx(3, abs=0.005)


def test_a_hidden_island_is_found():
    """No slope leads to it, and it holds most of Pf."""
    [row] = jaxcal.reliability_of("where((x1 + 3)^2 + (x2 - 3)^2 < 0.25, -1, 5 - x1)", standard_normals(2)).rows
    assert row["status"] == "ok" and row["pf"] == pytest.approx(
        stats.ncx2.cdf(0.25, 2, 18) + Φ(-5), abs=4 * row["pf_se"]
    )


def test_the_chloride_model_along_time():
    results = jaxcal.run("reliability", problem=EXAMPLES / "problems/chloride.yaml")
    assert [(row["constant"], row["value"]) for row in results.rows] == [("t", t) for t in (5, 10, 20, 30, 50)]
    assert results.rows[2]["pf"] == pytest.approx(0.116, abs=0.001)
    betas = [row["beta"] for row in results.rows]
    assert betas == sorted(betas, reverse=True) and "t = 50" in results.summary["headline"]


def test_a_parameter_is_solved_for_along_a_constant():
    variables = standard_normals(1) | {"lambda": np.array([1.0, 2.0])}
    rows = jaxcal.reliability_of(
        "z - lambda*x1", variables, solve={"parameter": "z", "target_beta": 3}, method="form"
    ).rows
    assert [row["parameter"] for row in rows] == pytest.approx([3, 6])


def lognormal_beta(statistics, rho):
    mean_r, std_r, mean_s, std_s = statistics
    r, s = math.log1p((std_r / mean_r) ** 2), math.log1p((std_s / mean_s) ** 2)
    return (math.log(mean_r / mean_s) - r / 2 + s / 2) / math.sqrt(r + s - 2 * rho * math.sqrt(r * s))


@pytest.mark.parametrize("method", ["auto", "form", "monte_carlo"])
@pytest.mark.parametrize("rho", [0, 0.5])
def test_sensitivities_meet_a_closed_form(method, rho):
    statistics = np.array([3, 0.5, 1.5, 0.4])
    variables = {
        name: {"distribution": "lognormal", "mean": m, "std": s}
        for name, (m, s) in zip("RS", statistics.reshape(2, 2), strict=True)
    }
    ranks = [("R", "S", 2 / math.pi * math.asin(rho))]
    results = jaxcal.reliability_of("R - S", variables, correlation=ranks, correlation_kind="kendall", method=method)
    found = [(e[key], e[f"{key}_se"]) for e in results.summary["sensitivities"] for key in ("by_mean", "by_std")]
    for (value, error), exact in zip(found, optimize.approx_fprime(statistics, lognormal_beta, 1e-7, rho), strict=True):
        assert (error is None) == (method == "form") and value == pytest.approx(
            exact, abs=4 * (error or 0) + 0.01 * abs(exact)
        )


def test_a_variable_whose_end_moves_has_its_sensitivity_by_form():
    results = jaxcal.reliability_of("0.99 - U", {"U": {"distribution": "uniform", "low": 0, "high": 1}})
    [entry], per_pf = results.summary["sensitivities"], -1 / stats.norm.pdf(stats.norm.ppf(0.01))
    assert entry["method"] == "form" and [entry["by_mean"], entry["by_std"]] == pytest.approx(
        [per_pf, per_pf * 0.49 * 12**0.5], rel=0.005
    )


THREE = {"a": normal(9, 1), "k": 2, "b": normal(2, 2), "c": normal(1, 0.5)}
MATRIX = [[1, 0.3, 0], [0.3, 1, -0.4], [0, -0.4, 1]]


@pytest.mark.parametrize(
    "correlation",
    [
        MATRIX,
        np.array(MATRIX),
        {"names": ["c", "b", "a"], "matrix": np.flip(MATRIX)},
        [("a", "b", 0.3), ("c", "b", -0.4)],
    ],
)
def test_a_matrix_of_correlations(correlation):
    swings = np.array([1, -2, -1])
    [row] = jaxcal.reliability_of("a - b - k*c", THREE, correlation=correlation).rows
    assert row["beta"] == pytest.approx(5 / math.sqrt(swings @ np.array(MATRIX) @ swings))


@pytest.mark.parametrize(
    ("correlation", "message"),
    [
        ([[1, 0.3], [0.3, 1]], "has 2 rows, for the 3 of a, b, c"),
        ([[1, 0.3, 0], [0.2, 1, 0], [0, 0, 1]], "not symmetric for a and b"),
        (2 * np.eye(3), "covariances"),
        ([("a", "b", 1.2)], "between -1 and 1"),
        ([("a", "b")], "must list"),
        ("none", "must list"),
    ],
)
def test_refused_correlations(correlation, message):
    with pytest.raises(jaxcal.InputError, match=message):
        jaxcal.reliability_of("a - b - k*c", THREE, correlation=correlation)


def test_a_rank_correlation_is_that_of_the_samples():
    from jaxcal.probability.nataf import mixing_matrix
    from jaxcal.probability.native import from_scipy

    variables = {"a": from_scipy(stats.cauchy()), "b": from_scipy(stats.expon())}
    z = mixing_matrix(variables, {("a", "b"): 0.6}, "spearman") @ engine().normals("test", 100_000, 2).T
    assert stats.spearmanr(
        *(v.from_standard(row) for v, row in zip(variables.values(), z, strict=True))
    ).statistic == pytest.approx(0.6, abs=0.006)
    with pytest.raises(jaxcal.InputError, match="needs finite variances"):
        mixing_matrix(variables, {("a", "b"): 0.6})


def test_a_variable_is_fitted_to_a_column_of_a_file(tmp_path):
    values = [31.2, 35.5, 29.8, 33.1, 36.4, 32.0]
    (tmp_path / "cores.csv").write_text(
        "core;f c\n" + "".join(f"{k};{v}\n".replace(".", ",") for k, v in enumerate(values)) + "9;\n"
    )
    results = jaxcal.reliability_of(
        "R - 25", {"R": {"distribution": "normal", "data": tmp_path / "cores.csv", "column": "f c"}}
    )
    below = stats.t.cdf(25, 5, np.mean(values), np.std(values, ddof=1) * np.sqrt(1 + 1 / 6))
    assert results.rows[0]["beta"] == pytest.approx(stats.norm.isf(below), abs=3 * results.rows[0]["beta_se"])
    exact = jaxcal.reliability_of("R - 25", {"R": {"distribution": "normal", "data": values, "sample_size": "exact"}})
    assert exact.rows[0]["beta"] == pytest.approx((np.mean(values) - 25) / np.std(values))
    assert results.summary["fits"][0]["values"] == 6 and [
        "fitted to 6 values" in w for w in results.summary["warnings"]
    ] == [True]
