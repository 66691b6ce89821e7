"""The laws that β obeys on random bridges, and that every input reaches the answer or is named in it."""

import math

import numpy as np
import pytest
from random_bridges import analysed, damaged, random_bridge, unrepaired
from whole_bridges import NO_OTHER_ASSUMPTIONS

import jaxcal

QUICK, ALL = 6, 300
ROUGH = {"beta_precision": 0.05}
MEANINGFUL = (-1, 7)  # beyond these, a β is not refined

pytestmark = pytest.mark.slow
seeds = pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.exhaustive] * (seed >= QUICK)) for seed in range(ALL)]
)


def betas(bridge, stations=None):
    """Each check's, and that of the whole girder. Each comes with its error."""
    rows = [row for row in analysed(bridge, stations) if row["reference_period"]]
    assert all(row["status"] == "ok" for row in rows)
    return {
        (row["check"], row.get("criterion")): (row["beta"], row["beta_se"])
        for row in rows
        if row["beta"] is not None and MEANINGFUL[0] < row["beta"] < MEANINGFUL[1]
    }


def rises(before, after):
    """By more than sampling can explain."""
    shared = {key: (before[key], after[key]) for key in before.keys() & after.keys()}
    assert shared
    return {
        key: (one, other)
        for key, ((one, error), (other, other_error)) in shared.items()
        if other - one > 4 * math.hypot(error, other_error) + 0.02
    }


@seeds
def test_a_mirrored_bridge_has_the_same_betas(seed):
    bridge = random_bridge(seed)
    own, mirrored = betas(bridge), betas(bridge.mirrored())
    assert not rises(own, mirrored) and not rises(mirrored, own)


@seeds
def test_more_damage_or_traffic_never_raises_a_beta(seed):
    """At one station in the damage, and for the girder as a whole.

    Only a strength and Service III are compared. Lost strands relieve compression, and lower the cracking moment.
    """
    bridge = unrepaired(damaged(random_bridge(seed), seed))
    start, end = bridge["damage_from"] or 0, bridge["damage_to"] or bridge.length
    station = [np.clip((start + end) / 2, 0.02 * bridge.length, 0.98 * bridge.length)]
    loads = bridge.settings.get("loads", {}) | {"lane": "0.9 kip/ft"}
    worse = bridge.but(lost_strands=bridge["lost_strands"] + 2, damage_from=0.8 * start, damage_to=end)
    before = betas(bridge, station)
    compared = ("flexure", "shear", "negative_flexure", "longitudinal_reinforcement", "service_tension", "system")
    for changed in (worse, bridge.but(settings={"loads": loads})):
        assert not {key: pair for key, pair in rises(before, betas(changed, station)).items() if key[0] in compared}


GIRDER = {"name": "a", "span": 80, "girder": "Tx34", "spacing": 9, "girders": 5, "tendon": "steel_0.6", "tendons": 28}
GIRDER |= {"barrier_load": 0.2}
# Each makes the girder less safe in flexure.
WORSE = {"live_moment": 2600, "moment_distribution": 1.2, "lost_strands": 8, "noncomposite_load": 0.6}
WORSE |= {"wearing_moment": 900, "diaphragms": "30@40", "overlay_load": 1.0}
EXPERIMENTS = {
    "assess": {},
    "girder_checks": ROUGH,
    "rating": ROUGH | {"vehicles": "HL-93"},
    "bridge": ROUGH | {"collapse": NO_OTHER_ASSUMPTIONS},
}


@pytest.mark.parametrize("sharing", ["statistics", "grillage"])
@pytest.mark.parametrize("experiment", EXPERIMENTS)
def test_an_accepted_column_reaches_beta_or_the_headline_says_that_it_did_not(experiment, sharing, tmp_path):
    def answer(**columns):
        case, file = GIRDER | columns, tmp_path / "cases.csv"
        file.write_text(f"{','.join(case)}\n{','.join(map(str, case.values()))}\n")
        results = jaxcal.run(experiment, cases=file, load_sharing=sharing, **EXPERIMENTS[experiment])
        in_flexure = [row["beta"] for row in results.rows if row.get("check", "flexure") == "flexure"]
        return min(-math.inf if beta is None else beta for beta in in_flexure), results.summary["headline"].replace(
            "_", " "
        )

    sound, plain = answer()
    for column, value in WORSE.items():
        beta, headline = answer(**{column: value})
        words = column.replace("_", " ")
        assert words not in plain and (beta < sound - 0.2) != (words in headline), (column, sound, beta, headline)
