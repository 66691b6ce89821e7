"""The β of each check, the designs, and the factors of shear and service."""

import math
import re

import jax
import numpy as np
import pytest
from design import random_bridges
from helpers import EXAMPLES, cli, engine
from scipy import stats
from whole_girders import PLAIN, AtStation, checks_of, ratings

import jaxcal
from jaxcal.bridges.limits.criteria import CHECKS, CHECKS_WITH_BETA
from jaxcal.calibration.analysis import sampled
from jaxcal.reliability.engine import Task
from jaxcal.reliability.newton import Search
from jaxcal.reliability.sampling import Sampler
from jaxcal.runtime import launching

pytestmark = pytest.mark.slow

# Weak in most ways, so that plain counting sees its checks fail.
WEAK = PLAIN | {"girder": "Tx40", "span": 95, "tendons": 30, "girder_strength": 6, "transfer_strength": 5}
WEAK |= {"harped_tendons": 2, "harp_height": 34, "stirrup_area": 0.4, "stirrup_spacing": 21, "jacking": 0.79}
COLUMNS = "tendon tendons harped_tendons harp_height debonded_tendons debond_length stirrup_area stirrup_spacing"
COLUMNS += " stirrup_zones top_tendons"


def test_every_beta_agrees_with_plain_counting():
    light = PLAIN | {"name": "light", "span": 70, "tendons": 10}
    edge = WEAK | {"name": "edge", "tendon": "cfcc_15.2", "jacking": 0.7, "position": "exterior"}
    results = jaxcal.run(
        "girder_checks", cases=[WEAK, light, edge], beta_precision=0.002, verify=True, counting_samples=200_000, seed=2
    )
    systems = [entry | {"check": "system"} for entry in results.summary["system"].values()]
    counted = [row for row in (*results.rows, *systems) if 10 <= (row["failures_counted"] or 0) <= 199_990]
    assert {row["check"] for row in counted} == {*CHECKS_WITH_BETA, "system"} - {"negative_flexure"}
    for row in counted:
        error = math.hypot(row["beta_se"], row["beta_counted_se"])
        assert row["status"] == "ok" and row["beta"] == pytest.approx(row["beta_counted"], abs=3 * error), row
    for system, flexure, shear in zip(
        systems, results.rows[:: len(CHECKS) - 1], results.rows[1 :: len(CHECKS) - 1], strict=True
    ):
        assert system["pf"] + 3 * system["pf_se"] > 0.99 * max(flexure["pf"], shear["pf"])


def test_service_tension_agrees_with_numpy():
    results = jaxcal.run("girder_checks", cases=[PLAIN | {"tendons": 24}], stations=[45])
    [row] = (row for row in results.rows if row["check"] == "service_tension")
    at, losses = results.summary["worksheet"]["stations"][-1], results.summary["losses"]["plain"]
    random = np.random.default_rng(5)

    def normal(bias, cov):
        return bias * (1 + cov * random.standard_normal(10**6))

    n = (8 / 4) ** 0.33
    area, deck, lever = 789 + 768 / n, 768 / n, 58 - 24.734
    centroid = 24.734 + deck * lever / area
    Sb, Sc = 260_741 / 24.734, (260_741 + deck * 64 / 12 + 789 * deck / area * lever**2) / centroid
    one_lane = (0.06 + (8 / 14) ** 0.4 * (8 / 90) ** 0.3 * (n * (260_741 + 789 * lever**2) / 552_960) ** 0.1) / 1.2
    live = 12 * (18 * 90 - 280 + 0.64 * 90**2 / 8) * one_lane * normal(1.1 * 1.315, 0.18) / normal(1.109, 0.104)
    immediate = losses["before_transfer"] + losses["elastic_shortening"]
    force = 24 * 0.217 * normal(1, 0.015) * (202.5 - immediate * normal(1, 0.3) - losses["long_term"] * normal(1, 0.3))
    bare = 12 * (at["M precast"] * normal(1.03, 0.08) + at["M deck"] * normal(1.05, 0.1))
    tension = bare / Sb + (12 * at["M wearing"] * normal(1, 0.25) + live) / Sc
    tension -= force * (1 / 789 + (24.734 - 3) * normal(0.99, 0.04) / Sb)
    bias = np.polyval([-0.0081, 0.1509, -0.9338, 3.0649], 8)
    pf = np.mean(tension > np.minimum(0.19 * np.sqrt(8 * normal(bias, 0.1)), 0.6))
    assert row["pf"] == pytest.approx(pf, abs=3 * math.hypot(row["pf_se"], math.sqrt(pf / 10**6)))
    assert 0 < stats.norm.isf(pf) < 3


@pytest.mark.parametrize("name", ["shear", "service_tension"])
def test_the_slope_of_beta_agrees_with_central_differences(name):
    """By the two designs that are solved for. The number of tendons acts through the losses too."""
    checks = checks_of(WEAK)
    at = AtStation(checks.whole, 10)
    if name == "shear":
        check, design = checks.by_stirrups(at.limit(name), at.girder, at.station), 0.02
    else:
        check, design = checks.by_tendons(at.limit(name)), 30.5
    [[found]] = sampled([check], [[design]], engine(), "test")
    tasks = [Task(check, Search.at(design * k), Sampler(found.proposal, 2**16)) for k in (0.998, 1, 1.002)]
    low, middle, high = (solution.state for solution in engine().run(tasks, "test"))
    assert middle.beta_slope == pytest.approx((high.beta - low.beta) / (0.004 * design), rel=0.01) != 0


def test_the_gradient_of_the_tendons_beta_by_their_stress(x64):
    checks = checks_of(WEAK)
    found = AtStation(checks.whole, 45)
    check, design = checks.at(found.limit("tendon_stress", "in service"), found.girder, found.station), 1.0
    losses = found.losses

    def beta(more):
        moved = jax.tree.map(lambda leaf: leaf + more if leaf is losses.long_term else leaf, check)
        return jaxcal.beta_of(moved, design).value

    (low, _, high), (_, slope, _) = jax.device_get(jax.vmap(jax.value_and_grad(beta))(np.array([-0.1, 0.0, 0.1])))
    assert slope == pytest.approx((high - low) / 0.2, rel=0.01) != 0


def test_stations_are_mirrored_and_units_change_nothing():
    case = {key: f"{WEAK[key]} {unit}" for key, unit in {"span": "ft", "spacing": "ft", "harp_height": "in"}.items()}
    case = {key: WEAK[key] for key in ("girder", "tendon", "tendons", "harped_tendons")} | case
    us = jaxcal.run("girder_checks", cases=[case], stations=[20, 75]).rows
    si = jaxcal.run("girder_checks", cases=[case], stations=[6.096], units="si").rows
    assert [row["station"] for row in us[:2]] == [20, 75] and "minimum is assumed" in us[2]["note"]
    for key in ("ratio", "beta"):
        assert [r[key] for r in us[::2]] == pytest.approx([r[key] for r in us[1::2]]) == [r[key] for r in si]
    assert si[0]["capacity"] == pytest.approx(us[0]["capacity"] * 1.3558179)


@pytest.mark.parametrize("count", [16, pytest.param(200, marks=pytest.mark.exhaustive)])
def test_every_design_passes_rates_at_least_one_and_fails_with_two_tendons_fewer(count):
    bridges, rough = random_bridges(count, 2), {"max_samples": 1024, "beta_precision": 0.1}
    jaxcal.run("design", **rough)
    programs = launching.compiling.cache_info().misses
    hundreds = (bridges[first : first + 100] for first in range(0, count, 100))  # more would compile the loops too
    rows = [row for some in hundreds for row in jaxcal.run("design", cases=some, **rough).rows]
    assert launching.compiling.cache_info().misses == programs
    assert all(row["governing_check"] in CHECKS for row in rows)
    designs = [b | {key: r[key] for key in COLUMNS.split()} for b, r in zip(bridges, rows, strict=True) if r["tendons"]]
    assert count / 2 < len(designs) < count
    assert not any(jaxcal.run("girder_checks", cases=designs, **rough).summary["failing"].values())
    for design in designs:
        assert min(one.where_it_applies.min() for one in ratings(design)[0].values()) >= 1 - 1e-6, design
    assert all("There is a design with" in row["note"] for row in rows if not row["tendons"])
    fewer = [design | {"tendons": design["tendons"] - 2} for design in designs]
    assert all(jaxcal.run("girder_checks", cases=fewer, **rough).summary["failing"].values())


def test_the_readmes_bridges_have_designs_that_read_back_with_their_betas():
    designed = jaxcal.run("design", cases=EXAMPLES / "cases/bridges.csv", units="si")
    assert [row["status"] for row in designed.rows] == ["ok"] * 6
    assert sum("No barrier load" in warning for warning in designed.summary["warnings"]) == 1
    row = designed.rows[-1]
    street = {"span": 18, "girder": "Type III", "spacing": 2.1, "position": "exterior"}
    built = street | {key: row[key] for key in COLUMNS.split()}
    checked = {one["check"]: one for one in jaxcal.run("girder_checks", cases=[built], units="si").rows}
    assert row["top_tendons"] and all(one["passes"] for one in checked.values())
    assert checked["shear"]["beta"] == pytest.approx(row["beta_shear"], abs=1e-6)
    assert checked["transfer_tension"]["bars_needed"] == pytest.approx(row["transfer_bars"])


def test_a_remedy_gives_the_design_that_it_promises():
    case = {"span": 114, "girder": "WF50G", "spacing": 10, "tendon": "cfcc_17.2"}
    [row] = jaxcal.run("design", cases=[case], beta_precision=0.1).rows
    girder, tendons = re.search(r"the deeper (\w+), with (\d+) tendons", row["note"]).groups()
    [deeper] = jaxcal.run("design", cases=[case | {"girder": girder}], beta_precision=0.1).rows
    assert row["status"] == "unreachable" and deeper["all_tendons"] == int(tendons)


def test_a_lognormal_eta_raises_an_exterior_girders_beta_but_leaves_it_below_its_interior_twin():
    interior = {
        "name": "in",
        "span": 70,
        "girder": "Tx46",
        "spacing": 8,
        "girders": 5,
        "tendon": "steel_0.6",
        "tendons": 16,
    }
    cases = [interior, interior | {"name": "out", "position": "exterior"}]
    the_thesis = {"exterior": {"distribution_factor": {"distribution": "normal"}}}

    def betas(**settings):
        return [row["beta"] for row in jaxcal.run("girder_checks", cases=cases, **settings).rows[:: len(CHECKS) - 1]]

    assert betas(statistics=the_thesis) == pytest.approx([4.13, 2.71], abs=0.02)
    inner, outer = betas()
    assert inner == pytest.approx(4.13, abs=0.02) and 3.1 < outer < inner - 0.5
    [at_midspan] = jaxcal.assess(
        [cases[1]], losses={"method": "refined"}, strand={"law": "power"}, elastic_modulus="lrfd"
    ).rows
    assert (at_midspan["beta"], at_midspan["beta_lognormal_eta"]) == pytest.approx((2.71, outer), abs=0.03)


def test_a_girder_that_is_too_shallow_names_the_check_that_cannot_be_met():
    steel, cfrp = jaxcal.run("design", cases=[{"span": 120, "girder": "Tx28", "spacing": 9}]).rows
    assert (steel["status"], steel["tendons"], steel["beta_flexure"]) == ("unreachable", None, None)
    assert (
        steel["governing_check"] in ("flexure", "service_tension", "minimum_reinforcement")
        and cfrp["tendon"] == "cfcc_15.2"
    )


def test_the_phi_of_shear_gives_stirrups_that_just_pass_and_have_the_target():
    case = PLAIN | {"spacing": 11, "tendons": 32}
    [row] = jaxcal.run("calibrate", check="shear", cases=[case], target_betas=[3.8], verify=True).rows
    stirrups = {"stirrup_area": row["stirrups"], "stirrup_spacing": 12}
    settings = {"checks": {"phi": {"shear": row["phi"]}}, "stations": [row["station"]]}
    checked = jaxcal.run("girder_checks", cases=[case | stirrups], **settings).rows[1]
    assert row["verified"] and checked["ratio"] == pytest.approx(1, abs=1e-6)
    assert checked["beta"] == pytest.approx(3.8, abs=0.005 + 3 * checked["beta_se"])


def test_the_service_factor_gives_tendons_that_just_pass_and_have_the_target():
    year = {"service": {"live_bias": [{"span": 90, "bias": 1.2}]}}
    results = jaxcal.run("calibrate", check="service_tension", cases=[PLAIN | {"tendons": None}], verify=True, **year)
    [row] = results.rows
    settings = {"checks": {"service_live_factor": row["phi"]}, "stations": [45], **year}
    checked = jaxcal.run("girder_checks", cases=[PLAIN | {"tendons": row["tendons"]}], **settings).rows[5]
    assert (row["target_beta"], row["reference_period"], row["verified"]) == (1.25, "1 year", True)
    assert checked["ratio"] == pytest.approx(1, abs=1e-5) and results.summary["recommended"][0]["phi"] >= row["phi"]
    assert checked["beta"] == pytest.approx(1.25, abs=0.005 + 3 * checked["beta_se"])


def test_computed_losses_give_assess_the_beta_of_girder_checks():
    today = {"losses": {"method": "refined"}, "strand": {"law": "power"}, "elastic_modulus": "lrfd"}
    [midspan] = jaxcal.assess([PLAIN | {"tendons": 20}], **today).rows
    flexure = jaxcal.run("girder_checks", cases=[PLAIN | {"tendons": 20}], stations=[45]).rows[0]
    assert midspan["beta"] == pytest.approx(flexure["beta"], abs=3 * math.hypot(midspan["beta_se"], flexure["beta_se"]))


TWO = [
    {"name": "short", "span": 50, "girder": "Tx54", "spacing": 9, "position": "exterior", "tendon": "steel_0.6"},
    {"name": "long", "span": 110, "girder": "Tx54", "spacing": 7, "tendon": "steel_0.6"},
]
ALL_CHECKS = {
    "designs": "all_checks",
    "losses": {"method": "refined"},
    "strand": {"law": "power"},
    "elastic_modulus": "lrfd",
}


def test_the_main_job_says_where_phi_governs():
    results = jaxcal.calibrate(TWO, [3.5], **ALL_CHECKS)
    (short, long), [designed] = results.rows, jaxcal.run("design", cases=TWO[1:]).rows
    assert short["phi_governs"] and short["tendons_built"] > short["tendons_other_checks"]
    assert (long["phi_governs"], long["governing_check"]) == (False, "service_tension")
    assert long["tendons_built"] == designed["tendons"] and long["beta_built"] > 3.7
    assert "φ governs short" in results.summary["headline"]


def test_a_fit_says_where_phi_governs():
    short, long = jaxcal.run("fit_factors", cases=TWO, beta_floor=3.5, **ALL_CHECKS).rows
    assert short["phi_governs"] and short["beta_fitted"] == pytest.approx(3.5, abs=0.01) and long["beta_fitted"] > 3.7
    alone = jaxcal.run("fit_factors", cases=TWO[1:], **ALL_CHECKS)
    assert (alone.rows[0]["status"], alone.rows[0]["phi"]) == ("unreachable", None)
    assert "φ governs no case" in alone.summary["headline"]


def test_impossible_input_gets_status_2(tmp_path):
    table = "span,girder,spacing,tendons,f'ci,stirrup_spacing\n90,Tx54,8,30,9,\n90,Tx54,8,30,6,12@35; 6@10\n"
    (tmp_path / "g.csv").write_text(table, encoding="utf-8")
    done = cli("+experiment=girder_checks", "cases=g.csv", cwd=tmp_path)
    assert done.returncode == 2 and "g.csv, row 2: transfer_strength" in done.stderr
    assert "g.csv, row 3: stirrup_spacing: its zones must be in order" in done.stderr


@pytest.mark.parametrize(
    ("stirrups", "criterion", "ratio", "remark"),
    [
        ((1.2, 48), "spacing", 48 / 24, "further apart than the code allows"),
        ((0.1, 12), "minimum area", 0.0316 * 8**0.5 * 8 / 60 / (0.1 / 12), "less than the code's minimum"),
    ],
)
def test_stirrups_that_no_design_may_have_fail_the_checks_too(stirrups, criterion, ratio, remark):
    case = PLAIN | {"harped_tendons": 6, "harp_height": 49, "stirrup_area": stirrups[0], "stirrup_spacing": stirrups[1]}
    results = jaxcal.run("girder_checks", cases=[case])
    rows = {row["check"]: row for row in results.rows}
    detailing = rows["stirrup_detailing"]
    assert (detailing["criterion"], detailing["passes"], detailing["beta"]) == (criterion, False, None)
    assert detailing["ratio"] == pytest.approx(ratio) and "stirrup_detailing" in results.summary["failing"]["plain"]
    assert remark in rows["shear"]["note"]
    only = {"stirrup_area": stirrups[0], "stirrup_spacings": [stirrups[1]], "most_top_tendons": 0, "most_debonded": 0}
    [row] = jaxcal.run("design", cases=[PLAIN | {"strand_rows": "12@2; 12@4; 8@6"}], detailing=only).rows
    assert row["status"] == "unreachable" and row["governing_check"] in ("stirrup_detailing", "shear")
    assert remark in jaxcal.run("rating", cases=[case], vehicles="SU4").rows[1]["note"]


def test_a_design_that_the_minimum_governs_has_one_status_in_every_study():
    tie = jaxcal.Check(
        variables={"R": stats.norm(10, 1), "S": stats.norm(5, 1)},
        resistance="z * R",
        loads={"S": "S"},
        design=("z", 2, 3),
        factors={"gamma_S": 1.5},
    )
    repair = {"span": 80, "girder": "AASHTO-III", "spacing": 8, "tendons": 34, "lost_strands": 1}
    runs = [
        jaxcal.calibrate_check(tie, [3.0], method="form"),
        jaxcal.run("calibrate", check="shear", cases=[PLAIN | {"spacing": 4}], target_betas=[2.0]),
        jaxcal.run("laminate_repair", cases=[repair], target_betas=[2.0], rule={"live_to_dead": []}),
    ]
    assert [(run.rows[0]["status"], run.rows[0]["minimum_governs"]) for run in runs] == [("unreachable", True)] * 3
    assert all("cannot reach" not in run.summary["headline"] for run in runs)


def test_a_bridge_without_a_design_is_told_why_in_words():
    results = jaxcal.run("design", cases=[{"name": "Long Lane", "span": 140, "girder": "Tx46", "spacing": 9}])
    steel, cfrp = (warning for warning in results.summary["warnings"] if warning.startswith("No design works"))
    assert "Long Lane with 0.6 in steel strand: the soffit would have too much tension" in steel
    assert "Long Lane with 15.2 mm CFRP cable" in cfrp and "There is a design with the deeper" in cfrp
    assert "_" not in steel + cfrp and all(row["note"].isascii() for row in results.rows)
    assert [row["governing_check"] for row in results.rows] == ["service_tension"] * 2
