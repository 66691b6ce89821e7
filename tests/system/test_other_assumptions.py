"""What the comparison of steel and CFRP bridges rests on. The expected values are from an independent model."""

import math

import numpy as np
import pytest
from scipy import stats
from whole_bridges import EIGHTY, NO_OTHER_ASSUMPTIONS, built

import jaxcal
from jaxcal.bridges.system.collapse import Assumptions, _of_each_girder

pytestmark = pytest.mark.slow
LOGNORMAL = {"professional": {"distribution": "lognormal"}}
STEEL, CFRP = EIGHTY | {"name": "steel", "tendon": "steel_0.6"}, EIGHTY | {"name": "CFRP", "tendon": "cfcc_15.2"}


def test_every_bridge_is_analysed_under_the_assumptions_that_matter_most():
    cases = [STEEL, STEEL | {"name": "as designed", "tendons": 32}]
    collapse = {"other_correlations": [], "other_hinge_lengths": [2]}
    results = jaxcal.run("bridge", cases=cases, variables=LOGNORMAL, collapse=collapse)
    own = {name: bridge["beta_collapse"] for name, bridge in results.summary["bridges"].items()}
    assert own == pytest.approx({"steel": 5.63, "as designed": 6.70}, abs=0.05)
    others = results.summary["other_assumptions"]
    found = {(one["assumption"], one["value"]): one["beta_collapse"] for one in others if one["case"] == "steel"}
    expected = {("live_load", "lognormal"): 4.96, ("live_load", "gumbel"): 4.36, ("error_cov", 0): 6.64}
    expected[("hinge_length", 2)] = 5.85
    assert results.summary["bridges"]["steel"]["beta_first"] < found["stiffness", 0.3] < own["steel"] - 0.1
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=0.05)
    assert len(others) == 2 * len(found) and "with a Gumbel live load" in results.summary["headline"]


@pytest.mark.parametrize(
    ("changes", "target", "phi"),
    [
        ({"variables": LOGNORMAL | {"live_load": {"distribution": "gumbel"}}}, 4.36, 0.76),
        ({"variables": LOGNORMAL}, 6.70, None),
        *(
            pytest.param(*row, marks=pytest.mark.exhaustive)
            for row in [
                ({"variables": LOGNORMAL}, 5.63, 0.61),
                ({"variables": LOGNORMAL | {"live_load": {"distribution": "lognormal"}}}, 4.96, 0.69),
                ({"variables": LOGNORMAL, "grillage": {"error_cov": 0}}, 6.64, None),
                ({"variables": {"professional": {"distribution": "lognormal", "cov": 0.129}}}, 5.63, 0.66),
                ({"variables": LOGNORMAL, "collapse": NO_OTHER_ASSUMPTIONS | {"hinge_length": 2}}, 5.85, 0.61),
            ]
        ),
    ],
)
def test_the_phi_at_which_cfrp_matches_steel(changes, target, phi):
    settings = {"collapse": NO_OTHER_ASSUMPTIONS, "precision": 0.004, "predictive": False} | changes
    [row] = jaxcal.run("calibrate", check="collapse", cases=[CFRP], target_betas=[target], **settings).rows
    assert row["phi"] == pytest.approx(phi, abs=0.02) and row["status"] == ("ok" if phi else "unreachable")
    if target == 5.63:  # the steel bridge gains 1.6 on its girder
        assert 0 < target - row["beta_girder"] < 0.7


def test_all_girders_share_the_errors_of_one_set_of_tests():
    """Against draws of the scatter, then of the mean, and then of each girder's value."""
    bridge, _ = built(CFRP, variables={"professional": {"sample_size": 5}})
    check, random, count = bridge.check(Assumptions(0.5, 1.0)), np.random.default_rng(31), 100_000
    z = check.mixing @ random.normal(size=(check.dimension, count))
    x = {name: check.variables[name].from_standard(row) for name, row in zip(check.names, z, strict=True)}
    own = np.asarray(_of_each_girder("professional", check.parameters["bridge"], x))[:5]

    sigma = 1.091 * 0.163 * np.sqrt(4 / random.chisquare(4, count))
    correlated = math.sqrt(0.5) * (random.normal(size=count) + random.normal(size=(5, count)))
    drawn = random.normal(1.091, sigma / math.sqrt(5)) + sigma * correlated
    for statistic in (np.max, np.min, np.ptp):
        assert stats.ks_2samp(statistic(own, axis=0), statistic(drawn, axis=0)).pvalue > 0.001


def test_the_predictive_phi_of_a_bridge_agrees_with_counting():
    settings = {"check": "collapse", "cases": [CFRP], "target_betas": [2.8], "collapse": NO_OTHER_ASSUMPTIONS}
    variables = {"professional": {"sample_size": 8}}
    results = jaxcal.run(
        "calibrate", variables=variables, precision=0.004, verify=True, counting_samples=60_000, **settings
    )
    [row] = results.rows
    assert row["verified"] and row["phi_predictive_lognormal"] > row["phi_predictive_normal"] == row["phi"]
    assert "Allowing for the number of tests" in results.summary["headline"]
