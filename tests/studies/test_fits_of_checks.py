"""Fits to a user's own checks, against quadrature, closed forms and a FORM that share nothing with jaxcal."""

import functools
import itertools
import math

import numpy as np
import pytest
import yaml
from helpers import EXAMPLES
from scipy import optimize, special, stats

import jaxcal
from jaxcal import Check, Load, Variable
from jaxcal.calibration.fit import InClosedForm
from jaxcal.calibration.fitting import fit_variants
from jaxcal.calibration.format import Fitting, stacked
from jaxcal.runtime.compute import select_compute

pytestmark = pytest.mark.usefixtures("quick_compiler")

MATERIALS = EXAMPLES / "checks/three_materials.yaml"
LOAD_FACTORS = ["gamma_G", "gamma_Q"]
FOUR_CASES = list(itertools.product((0.07, 0.15), (0.2, 0.7)))  # the resistance's COV, and the variable load's share


def lognormal(mean, cov):
    spread = math.sqrt(math.log1p(cov**2))
    return stats.lognorm(spread, scale=mean * math.exp(-(spread**2) / 2))


def gumbel(mean, cov):
    scale = mean * cov * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def at(distribution, u):
    return np.where(u < 0, distribution.ppf(stats.norm.cdf(u)), distribution.isf(stats.norm.sf(u)))


def least_squares(betas, target, start):
    return optimize.least_squares(lambda x: np.array(betas(*x)) - target, start, "3-point", diff_step=1e-2, xtol=1e-9).x


def fitted(fit, key="fitted"):
    return [entry[key] for entry in fit["factors"] if entry["free"]]


def plain_check(cov, share):
    return Check(
        variables={
            "R": Variable("lognormal", mean=1.0, cov=cov, fractile=0.05),
            "G": Variable("normal", mean=1 - share, cov=0.1),
            "Q": Variable("gumbel", mean=share, cov=0.15, nominal=1.1 * share),
            "model": Variable("lognormal", mean=1.0, cov=0.25),
        },
        resistance="z*R",
        loads={"G": "G", "Q": "Q*model"},
        design=("z", 0.1, 20.0),
        factors={"phi": 0.9, "gamma_G": 1.35, "gamma_Q": 1.5},
    )


@functools.cache
def plain_optimum():
    """By a Gauss–Hermite rule over the loads, with the resistance integrated exactly."""
    u, weights = np.polynomial.hermite_e.hermegauss(40)
    u, weights = u[abs(u) < 8], weights[abs(u) < 8] / weights.sum()
    weights = np.einsum("i,j,k", weights, weights, weights)

    def beta(cov, share, gamma_g, gamma_q):
        variable = np.outer(at(gumbel(share, 0.15), u), at(lognormal(1, 0.25), u))
        load = (1 - share) * (1 + 0.1 * u)[:, None, None] + variable
        z = (gamma_g * (1 - share) + gamma_q * 1.1 * share) / (0.9 * lognormal(1, cov).ppf(0.05))
        return stats.norm.isf(np.sum(weights * lognormal(1, cov).cdf(load / z)))

    return least_squares(lambda *gammas: [beta(*case, *gammas) for case in FOUR_CASES], 3.8, [1.0, 2.0])


def plain_fit(**settings):
    checks = [plain_check(*case) for case in FOUR_CASES]
    return jaxcal.calibrate_check(checks, [3.8], free=LOAD_FACTORS, verify=False, gradient_samples=1024, **settings)


@pytest.mark.slow
def test_a_plain_fit_adds_samples_until_it_meets_its_precision():
    fit = plain_fit().summary["fit"]
    assert plain_optimum() == pytest.approx([1.043, 2.171], abs=0.001)
    assert (fit["status"], fit["method"], fit["note"]) == ("ok", "sampling", None)
    assert 0 < max(fitted(fit, "fitted_se")) <= 0.0005
    assert fitted(fit) == pytest.approx(plain_optimum(), abs=3 * 0.0005)


@pytest.mark.slow
def test_a_fit_that_cannot_meet_its_precision_gives_its_factors_and_says_so():
    summary = plain_fit(max_samples=8192).summary
    errors = np.array(fitted(summary["fit"], "fitted_se"))
    assert errors.max() > 0.0005
    assert np.all(np.abs(fitted(summary["fit"]) - plain_optimum()) < 3 * errors)
    assert None not in fitted(summary["fit"], "rounded")
    assert "misses precision=0.0005" in summary["headline"]
    assert any("misses precision" in warning for warning in summary["warnings"])


def form_beta(margin, dimension):
    """The distance to the nearest point of the failure surface, by SciPy's SLSQP."""
    start, surface = np.zeros(dimension), {"type": "eq", "fun": lambda u: margin(*u)}
    return math.sqrt(optimize.minimize(lambda u: u @ u, start, constraints=surface, method="SLSQP", tol=1e-12).fun)


def material_betas(gamma_g, gamma_q):
    """Those of three_materials.yaml."""
    scale = 0.3 * math.sqrt(6) / math.pi

    def imposed(u):
        return 1 - scale * (np.euler_gamma + math.log(-special.log_ndtr(u)))

    def beta(cov, share, gamma_m):
        spread = math.sqrt(math.log1p(cov**2))
        nominal = gamma_m * (gamma_g * (1 - share) + gamma_q * share * imposed(special.ndtri(0.98)))

        def margin(f, g, q):
            resistance = nominal * math.exp(spread * (f - special.ndtri(0.05)))
            return resistance - (1 - share) * (1 + 0.1 * g) - share * imposed(q)

        return form_beta(margin, 3)

    return [beta(0.07, 0.6, 1.05), beta(0.2, 0.5, 1.3), beta(0.22, 0.0, 1.5)]


@functools.cache
def materials():
    return jaxcal.calibrate_check(MATERIALS, [3.8], unknown="gamma_Q", free=LOAD_FACTORS, method="form")


@pytest.mark.slow
def test_a_fit_by_form_over_several_materials_reaches_scipys_form_optimum():
    summary = materials().summary
    fit = summary["fit"]
    assert (fit["status"], fit["method"]) == ("ok", "form") and "by FORM" in summary["headline"]
    assert fitted(fit) == pytest.approx(least_squares(material_betas, 3.8, [1.3, 1.5]), abs=1e-4)
    assert fitted(fit, "fitted_se") == [None, None]
    assert [case["beta_before"] for case in fit["cases"]] == pytest.approx(material_betas(1.35, 1.5), abs=1e-4)


@pytest.mark.slow
def test_each_case_shows_its_own_held_factors(tmp_path):
    fit = materials().summary["fit"]
    assert [case["held_factors"] for case in fit["cases"]] == [{"gamma_M": m, "phi": 1} for m in (1.05, 1.3, 1.5)]
    [entry] = [entry for entry in fit["factors"] if entry["factor"] == "gamma_M"]
    assert entry["fitted"] is None and list(entry["by_case"].values()) == [1.05, 1.3, 1.5]
    assert "γM, held" in materials().save(tmp_path).read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_case_without_the_load_leaves_the_others_their_answers():
    steel, _, pier = materials().rows
    expected = optimize.brentq(lambda gamma: material_betas(1.35, gamma)[0] - 3.8, 1, 2.5, xtol=1e-6)
    assert steel["value"] == pytest.approx(expected, abs=1e-3)
    assert (pier["status"], pier["value"]) == ("unreachable", None) and "no such factor" in pier["note"]
    assert pier["beta_max"] == pytest.approx(material_betas(1.35, 1.5)[2], abs=1e-4)


def normal_check(dead, factors=(), **changes):
    """R, G and Q are normal, so FORM is exact, and `normal_beta` gives it in closed form."""
    parts = {
        "variables": {
            "R": Variable("normal", mean=1.1, nominal=1.0, std=0.11),
            "G": Variable("normal", mean=1.0, cov=0.1),
            "Q": Variable("normal", mean=1.0, cov=0.25),
        },
        "parameters": {"dead": dead},
        "resistance": "z*R",
        "loads": {"G": "dead*G", "Q": "(1 - dead)*Q"},
        "design": ("z", 0.1, 20.0),
        "factors": {"phi": 0.9, "gamma_G": 1.2, "gamma_Q": 1.6} | dict(factors),
    }
    return Check(**parts | changes)


def normal_beta(dead, z):
    return (1.1 * z - 1) / np.sqrt((0.11 * z) ** 2 + (0.1 * dead) ** 2 + (0.25 * (1 - dead)) ** 2)


def by_form(checks, **settings):
    return jaxcal.calibrate_check(checks, method="form", **settings)


DEADS = np.array([0.2, 0.5, 0.9])


def test_cases_keep_their_own_phi_and_load_factor():
    phis, deads, lives = np.array([0.9, 0.8, 0.7]), np.array([1.2, 1.25, 1.4]), np.array([1.5, 1.6, 1.7])
    checks = [
        normal_check(dead, {"phi": phi, "gamma_G": gamma_g, "gamma_Q": gamma_q})
        for dead, phi, gamma_g, gamma_q in zip(DEADS, phis, deads, lives, strict=True)
    ]

    def betas(gamma_q):
        return normal_beta(DEADS, (deads * DEADS + gamma_q * (1 - DEADS)) / phis)

    summary = by_form(checks, free=["gamma_Q"]).summary
    fit = summary["fit"]
    assert fitted(fit) == pytest.approx(least_squares(betas, 3.5, [1.5]), abs=1e-4)
    assert [case["phi"] for case in fit["cases"]] == list(phis)
    assert [case["beta_before"] for case in fit["cases"]] == pytest.approx(betas(lives), abs=1e-4)
    assert any("The cases differ in γQ" in warning for warning in summary["warnings"])


@pytest.mark.slow
def test_a_load_at_zero_is_named_and_the_fit_goes_beyond_the_designs_of_the_unknown():
    """Under a γG of 2.2, no γQ leads to the designs that the fit needs."""
    deads = np.array([0.2, 0.9, 1.0])
    results = by_form([normal_check(dead, {"gamma_G": 2.2}) for dead in deads], unknown="gamma_Q", free=LOAD_FACTORS)
    best = least_squares(lambda g, q: normal_beta(deads, (g * deads + q * (1 - deads)) / 0.9), 3.5, [1.2, 1.6])
    assert fitted(results.summary["fit"]) == pytest.approx(best, abs=1e-4)
    assert "the other factors alone pass the target" in results.rows[1]["note"]
    assert "the load Q is zero" in results.rows[2]["note"] and "which meets the target" in results.rows[2]["note"]
    assert results.summary["recommended"][0]["unreachable"] == []
    with pytest.raises(jaxcal.InputError, match="gamma_Q has no effect, because the nominal value of the load Q"):
        by_form(normal_check(1.0), unknown="gamma_Q")


@pytest.mark.slow
def test_different_checks_on_the_host_and_with_a_rule_of_their_own():
    """The second has no φ, and a parameter that has the name of the first's factor."""
    on_the_host = {"resistance": lambda z, R: float(z) * float(R), "partial_factors": {"R": "gamma_M"}}
    first = normal_check(0.2, {"gamma_M": 1.1}, **on_the_host)
    second = Check(
        variables={"f": Variable("normal", mean=1.1, nominal=1.0, std=0.11), "D": Variable("normal", mean=1, cov=0.1)},
        parameters={"gamma_M": 1.3},
        resistance="h^2*f",
        loads={"own": Load("D")},
        design=("h", 0.01, 1000.0),
        rule="resistance/gamma_M - gamma_G*own",
        factors={"gamma_G": 1.35},
    )

    def betas(gamma_g):
        return normal_beta(0.2, 1.1 * (0.2 * gamma_g + 0.8 * 1.6) / 0.9), normal_beta(1.0, 1.3 * gamma_g)

    summary = by_form([first, second], free=["gamma_G"]).summary
    assert summary["evaluations"] > 0
    assert fitted(summary["fit"]) == pytest.approx(least_squares(betas, 3.5, [1.2]), abs=1e-4)
    assert (summary["fit"]["cases"][1]["phi"], summary["fit"]["cases"][1]["held_factors"]) == (None, {})


@pytest.mark.slow
def test_a_rule_of_two_combinations_reaches_the_best_of_its_minima():
    deads = np.array([0.1, 0.3, 0.5, 0.7, 0.85, 0.95])
    rule = "phi*resistance - max(gamma_G*G + psi*gamma_Q*Q, xi*gamma_G*G + gamma_Q*Q)"
    checks = [normal_check(dead, {"psi": 0.7, "xi": 0.85}, rule=rule) for dead in deads]
    fitting = Fitting.of(checks, [], 3.5, np.ones(6), free=[*LOAD_FACTORS, "psi", "xi"])
    found = fit_variants([InClosedForm(stacked(checks))], fitting, select_compute()).factors
    found = dict(zip(fitting.code.shared, found, strict=False))

    def misfit(factors):
        gamma_g, gamma_q, psi, xi = factors
        dead, live = gamma_g * deads, gamma_q * (1 - deads)
        return np.sum((normal_beta(deads, np.maximum(dead + psi * live, xi * dead + live) / 0.9) - 3.5) ** 2)

    best = optimize.differential_evolution(misfit, [(1, 2), (1, 2), (0.5, 1), (0.5, 1)], seed=1, tol=1e-6)
    assert [found[name] for name in (*LOAD_FACTORS, "psi", "xi")] == pytest.approx(best.x, abs=1e-3)


@pytest.mark.slow
def test_a_range_that_decides_the_designs_is_not_hidden():
    held = normal_check(0.9, design=("z", 3.0, 20.0))
    summary = by_form([normal_check(0.2), held], free=LOAD_FACTORS).summary
    assert "least design of case 2" in summary["headline"]
    assert "do not decide γG, γQ" in summary["headline"]
    assert fitted(by_form(held, free=["phi"]).summary["fit"]) == [None]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads": {"wind": None}}, r"cases\[0\].loads: the check has no 'wind' to leave out"),
        ({"loads": {"imposed": {"effect": "share * Q", "factor": "gamma_Q"}}}, "write permanent: null"),
        ({"factors": {"gamma_m": 1.1}}, "the rule has no 'gamma_m'"),
        ({"design": None}, r"cases\[0\].design: is missing"),
    ],
)
def test_a_case_that_is_written_wrongly_is_refused(changes, message, tmp_path):
    written = yaml.safe_load(MATERIALS.read_text(encoding="utf-8"))
    written["cases"][0] |= changes
    (tmp_path / "check.yaml").write_text(yaml.safe_dump(written), encoding="utf-8")
    with pytest.raises(jaxcal.InputError, match=message):
        jaxcal.calibrate_check(tmp_path / "check.yaml")


def test_a_timber_joist_is_not_warned_about_girders():
    warnings = jaxcal.run("check", check=EXAMPLES / "checks/timber_joists.yaml", method="form").summary["warnings"]
    assert any(warning.startswith("FORM") for warning in warnings) and "girder" not in " ".join(warnings)
