import itertools

import numpy as np
import pytest
from helpers import EIGHTY, cases, settings
from scipy import optimize

import jaxcal
from jaxcal.bridges.model.case_loads import nominal_loads
from jaxcal.calibration.surrogate import monotone_slopes

SPANS = [30, 60, 90, 120, 160]
CASES = [
    {"name": f"{span} {spacing}", "span": span, "spacing": spacing, "girder": "Tx54", "weight": 1 + span / 50}
    for span, spacing in itertools.product(SPANS, (6, 10))
]
LUMPED = {"resistance": "bias_cov", "cases": CASES, "live_bias": [{"span": 90, "bias": 1.3}], "phi": 1.0}
LOADS = [nominal_loads(case, settings()) for case in cases(CASES)]
WEIGHTS = np.array([case["weight"] for case in CASES])


def betas(dead, live, phi):
    """Nowak and Iatsko's closed form, written out for prestressed concrete in moment."""
    nominal = np.array([list(vars(x.effects).values()) for x in LOADS])
    random = np.column_stack([nominal[:, :3], [x.live_basis for x in LOADS]])
    resistance, means = 1.05 * nominal @ [dead, dead, 1.5, live] / phi, random * [1.03, 1.05, 1.0, 1.43]
    return (resistance - means.sum(1)) / np.hypot(
        0.075 * resistance, np.linalg.norm(means * [0.08, 0.1, 0.25, 0.14], axis=1)
    )


def misfit(*factors):
    return WEIGHTS @ (betas(*factors) - 3.5) ** 2


def fitted(results, stage="fitted"):
    return {entry["factor"]: entry[stage] for entry in results.summary["factors"]}


def test_several_factors_reach_scipys_optimum_and_the_best_round_set():
    results = jaxcal.run("fit_factors", free=["dead", "live"], **LUMPED)
    best = optimize.minimize(
        lambda x: misfit(*x, 1.0), [1.25, 1.75], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-14}
    )
    assert [fitted(results)[key] for key in ("dead", "live")] == pytest.approx(best.x, abs=1e-5)
    round_sets = itertools.product(np.arange(1, 2.5, 0.05), repeat=2)
    assert [fitted(results, "rounded")[key] for key in ("dead", "live")] == pytest.approx(
        min(round_sets, key=lambda x: misfit(*x, 1.0))
    )
    assert [row["beta_before"] for row in results.rows] == pytest.approx(betas(1.25, 1.75, 1.0))


def test_a_floor_reaches_scipys_constrained_optimum():
    results = jaxcal.run("fit_factors", free=["phi", "live"], beta_floor=3.49, **LUMPED)
    floor = {"type": "ineq", "fun": lambda x: betas(1.25, *x) - 3.49}
    best = optimize.minimize(lambda x: misfit(1.25, *x), [1.75, 0.9], constraints=floor, method="SLSQP", tol=1e-13)
    assert [fitted(results)[key] for key in ("live", "phi")] == pytest.approx(best.x, abs=1e-4)
    assert min(row["beta_rounded"] for row in results.rows) >= 3.49


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"free": ["phi", "dead", "wearing", "live"]}, "at least one factor fixed"),
        ({"free": ["phi", "live"], "cases": [EIGHTY]}, "cannot tell the free factors apart"),
        ({"effect": "shear"}, "needs resistance=bias_cov"),
        ({"target_betas": [3.5, 3.8]}, "one target"),
        ({"space": {"weights": {"spans": [1, 2]}}}, "one weight for each"),
    ],
)
def test_fits_that_mean_nothing_are_refused(changes, message):
    with pytest.raises(jaxcal.InputError, match=message):
        jaxcal.run("fit_factors", **changes)


def test_phi_alone_on_one_girder_equals_the_direct_solve():
    results = jaxcal.run("fit_factors", cases=[EIGHTY])
    [row], [direct] = results.rows, jaxcal.calibrate([EIGHTY]).rows
    assert row["phi"] == pytest.approx(direct["phi"], abs=0.0005) and 0 < row["phi_se"] <= 0.0005
    assert row["phi_rounded"] == 0.7 and row["beta_rounded"] == pytest.approx(3.535, abs=0.005)
    assert results.summary["verification"]["passed"]


@pytest.mark.parametrize("before", [0.3, 0.75, 1.6])
def test_one_phi_for_each_group_from_any_start(before):
    """The exterior girder's β levels off just above the target, where a local search can come to rest."""
    pair = [EIGHTY, EIGHTY | {"name": "edge", "position": "exterior"}]
    rows = jaxcal.run("fit_factors", cases=pair, group_by="position", phi=before).rows
    assert [row["phi"] for row in rows] == pytest.approx([row["phi"] for row in jaxcal.calibrate(pair).rows], abs=0.002)


@pytest.mark.parametrize("demand", [{"beta_floor": 5}, {"target_betas": [5]}])
def test_a_demand_that_no_factor_meets_gives_none(demand):
    [row] = jaxcal.run("fit_factors", cases=[EIGHTY], **demand).rows
    assert (row["status"], row["phi"], row["phi_rounded"]) == ("unreachable", None, None)


def test_a_latin_hypercube_is_stratified_seeded_and_weighted():
    space = {"kind": "latin_hypercube", "size": 10, "weights": {"positions": [3, 1]}}
    first, again, other = (
        jaxcal.run("fit_factors", resistance="bias_cov", space=space, seed=s).rows for s in (1, 1, 2)
    )
    assert sorted(int((row["span"] - 40) / 8) for row in first) == list(range(10))
    assert sorted(row["weight"] for row in first) == [1] * 5 + [3] * 5
    assert first == again != other


@pytest.mark.parametrize("count", [2, 3, 9])
def test_the_curves_slopes_are_scipys(count):
    from scipy.interpolate import PchipInterpolator

    random = np.random.default_rng(count)
    x, y = np.sort(random.random(count)), random.integers(-3, 4, (count, 200)).astype(float)
    np.testing.assert_allclose(monotone_slopes(x, y), PchipInterpolator(x, y)(x, 1), atol=1e-9)
