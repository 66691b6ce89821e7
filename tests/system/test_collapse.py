"""Collapse, against the closed limits of a bundle, a step-by-step analysis of the full grillage, and plain counting."""

import dataclasses
import math

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from full_grillage import FullGrillage
from helpers import engine
from whole_bridges import EIGHTY, built

import jaxcal
from jaxcal.bridges.system.collapse import Assumptions
from jaxcal.bridges.system.deck_screen import deck_moment
from jaxcal.bridges.system.hinges import Hinges, collapse_multiple, first_multiple
from jaxcal.calibration.analysis import located, sampled, sampled_at
from jaxcal.probability.distributions import Normal
from jaxcal.runtime import launching
from jaxcal.workflow import bridges

STEEL = EIGHTY | {"tendon": "steel_0.6"}


def bundle(rotation_capacity, is_series, size, **x):
    """Five members that share a load equally."""
    strength = jnp.stack([x[f"r{k}"] for k in range(5)])
    hinges = Hinges(jnp.eye(5) - 0.2, size * strength, jnp.full(5, rotation_capacity), jnp.zeros(5))
    return jnp.where(is_series, first_multiple(hinges, jnp.full(5, 0.2)), collapse_multiple(hinges, jnp.full(5, 0.2)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rotation_capacity", "is_series", "betas"),
    [(0.0, 1.0, (2.4713, 3.1576)), (0.0, 0.0, (2.8185, 3.8134)), (100.0, 0.0, (6.7082, 8.0498))],
    ids=["series", "Daniels", "ductile"],
)
def test_the_limits_of_five_equal_members(rotation_capacity, is_series, betas):
    check = jaxcal.Check(
        variables={f"r{k}": Normal(1.0, 0.1) for k in range(5)},
        parameters={"rotation_capacity": rotation_capacity, "is_series": is_series},
        design=("size", 0.1, 1.0),
        resistance=bundle,
        loads={"load": "1"},
        factors={"gamma_load": 1.0},
    ).evolved(starts=tuple((f"r{k}", -3.0) for k in range(5)), precursor="is_series")
    hasty = dataclasses.replace(engine(), compute=dataclasses.replace(engine().compute, haste="all"))
    [found] = sampled([check], [[1 / 3.5, 1 / 3.2]], hasty, "test", 2**15, beta_precision=0.01)
    for analysis, beta in zip(found, betas, strict=True):
        assert analysis.beta == pytest.approx(beta, abs=3 * analysis.beta_se + 1e-4) and analysis.beta_se <= 0.01


@pytest.mark.parametrize(
    "columns", [{}, {"span": 40, "girder": "Tx28", "spacing": 6.67, "girders": 4}, {"span": 120, "girders": 7}]
)
def test_the_collapse_load_agrees_with_a_step_by_step_analysis_of_the_full_grillage(columns, x64):
    """From brittle to ductile, with weak girders that fail under their dead load, for every placing of the trucks."""
    bridge, _ = built(EIGHTY | columns)
    own, count, random = bridge.sharing, len(bridge.girders), np.random.default_rng(2)
    full, solve = FullGrillage(own.layout.grillage, bridge.modulus), jax.jit(collapse_multiple)
    dead = np.array([girder.loads.effects.dead for girder in bridge.girders])
    one_truck = 18 * bridge.case.span - 280 * 12

    def padded(values, filler=0.0):
        return np.pad(values, (0, 8 - count), constant_values=filler)

    for k, (_, placing) in enumerate(bridge.placings):
        strength = 1.2 * bridge.girders[1].mu * random.normal(1, 0.15, count)
        strength[0] *= 0.2 if k == 2 else 1
        capacity = np.full(count, (0.0, 0.008, 0.03)[k % 3])
        live = own.moments_under(placing) / placing.presence * one_truck
        stiffness = bridge.modulus * own.responses.hinge_stiffness
        found = solve(Hinges(stiffness, padded(strength, np.inf), padded(capacity), padded(dead)), padded(live))
        trucks = full.trucks(own.layout.roadway.centres[list(placing.places)])
        assert found == pytest.approx(full.collapse(dead, trucks, strength, capacity), rel=0.02), k


def test_the_decks_moment_is_that_of_the_full_grillages_strips():
    bridge, _ = built(EIGHTY)
    full, rotations = FullGrillage(bridge.sharing.layout.grillage, bridge.modulus), np.array([0.01, 0.004, 0, 0, 0])
    u = np.zeros(len(full.K))
    u[full.hinges] = rotations
    u[full.free] = np.linalg.solve(full.K[np.ix_(full.free, full.free)], -full.K[full.free] @ u)
    w, slope = u[full.dofs[..., 0]], u[full.dofs[..., 2]]
    curvatures = [(6 * np.diff(w) / 108 - a * slope[:, :-1] - b * slope[:, 1:]) / 108 for a, b in ((4, 2), (2, 4))]
    expected = 1802.5 * 4**0.5 * 8**3 / 12 * np.abs(curvatures).max()
    assert deck_moment(bridge.sharing, np.pad(rotations, (0, 3)), bridge.modulus) == pytest.approx(expected, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "changes"),
    [
        (STEEL | {"tendons": 19, "skew": 25}, {}),
        pytest.param(
            EIGHTY | {"tendons": 28, "girders": 8},
            {"collapse": {"correlation": 0.0, "hinge_length": 0.3}},
            marks=pytest.mark.exhaustive,
        ),
    ],
    ids=["steel, skewed", "eight independent brittle girders"],
)
def test_every_beta_of_a_bridge_agrees_with_plain_counting(case, changes):
    results = jaxcal.run("bridge", cases=[case], verify=True, counting_samples=50_000, **changes)
    summary = results.summary["bridges"]["eighty"]
    counted = [row for row in (*results.rows, *summary["estimates"].values()) if (row["failures_counted"] or 0) > 20]
    assert summary["estimates"]["collapse"] in counted and len(counted) > 5
    for row in counted:
        error = math.hypot(row["beta_se"], row["beta_counted_se"])
        assert row["status"] == "ok" and row["beta"] == pytest.approx(row["beta_counted"], abs=3 * error), row
    assert summary["beta_first"] < min(row["beta"] for row in results.rows)
    assert summary["beta_first"] < summary["beta_collapse"] > summary["beta_collapse_damaged"]


@pytest.mark.slow
def test_the_first_failure_of_girders_that_are_all_alike_is_the_weakest_girders():
    bridge, own_engine = built(EIGHTY)
    [first] = bridges.analysed([bridge.check(Assumptions(1.0, 1.0), first_failure=True)], 36.0, 0.003, own_engine)
    weakest = min(analysis.beta for analysis in bridges.of_girders(bridge, 36.0, 0.001, own_engine))
    assert first.beta == pytest.approx(weakest, abs=3 * math.hypot(0.003, 0.001))


@pytest.mark.slow
@pytest.mark.parametrize("assumed", [(0.5, 1.0), pytest.param((0.0, 0.0), marks=pytest.mark.exhaustive)])
def test_the_interval_of_collapse_covers(assumed):
    bridge, own_engine = built(EIGHTY)
    [[point]] = located([bridge.check(Assumptions(*assumed))], [[38.0]], own_engine)
    [truth] = sampled_at([point], own_engine, "truth", 2**16)
    covered = 0
    for seed in range(50):
        [found] = sampled_at([point], dataclasses.replace(own_engine, seed=seed), "test", 2**11)
        covered += abs(found.beta - truth.beta) <= 1.96 * found.beta_se
    print("covered", covered)
    assert covered >= 43


@pytest.mark.slow
def test_the_solved_phi_gives_a_bridge_that_has_the_target_and_a_new_bridge_compiles_nothing(monkeypatch):
    [row] = jaxcal.run("calibrate", check="collapse", cases=[STEEL], target_betas=[5.0], precision=0.002).rows
    designed = jaxcal.run("bridge", cases=[STEEL | {"tendons": row["tendons"]}])
    assert designed.summary["bridges"]["eighty"]["beta_collapse"] == pytest.approx(5.0, abs=0.04)
    assert min(girder["beta"] for girder in designed.rows) == pytest.approx(row["beta_girder"], abs=0.04)
    assert max(girder["mu"] / girder["mn"] for girder in designed.rows) == pytest.approx(row["phi"], rel=1e-6)

    misses = launching.compiling.cache_info().misses
    jaxcal.run("bridge", cases=[STEEL | {"girder": "Tx54", "span": 110, "girders": 6, "skew": 20, "tendons": 30}])
    assert launching.compiling.cache_info().misses == misses
