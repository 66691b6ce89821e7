import numpy as np
import pytest
from helpers import EIGHTY, built, default_run, engine
from numpy_girder import Bridge
from reference_phi import FAMILIES, reference_phis
from scipy import stats

import jaxcal
from jaxcal.calibration.analysis import sampled
from jaxcal.calibration.curve import scan
from jaxcal.calibration.designs import DesignTable, design_tables
from jaxcal.calibration.solve import solve_factors

# From an independent NumPy implementation of docs/theory.md, good to about 0.0005: Mu, φ by target, n at 3.5.
# experiments/reference_phi.py computes them anew.
REFERENCE = {
    "tension_interior": {
        "40 interior": (1245.3, [0.7214, 0.6417, 0.5894], 10.57),
        "60 interior": (2918.6, [0.7206, 0.6418, 0.5899], 26.70),
        "80 interior": (4547.9, [0.7092, 0.6313, 0.5789], 37.42),
        "100 interior": (6820.7, [0.6951, 0.6186, 0.5682], 35.98),
        "120 interior": (9556.3, [0.6890, 0.6134, 0.5636], 45.52),
    },
    "tension_exterior": {
        "40 exterior": (1212.0, [0.5565, 0.4329], 13.50),
        "60 exterior": (2733.0, [0.5761, 0.4468], 33.32),
        "80 exterior": (4249.4, [0.5835, None], 45.64),
        "100 exterior": (6417.2, [0.5993, 0.4846], 40.26),
        "120 exterior": (8952.9, [0.6115, 0.4990], 49.28),
    },
    "compression_interior": {
        "100 Tx28": (5987, [0.7101], 21.36),
        "120 Tx28": (8098, [None], None),
        "120 Tx34": (8343, [0.7376], 29.53),
    },
}
HIGHEST_BETA = {"80 exterior": pytest.approx(3.66, abs=0.01), "120 Tx28": pytest.approx(3.0, abs=0.05)}
EXTERIOR = {"loads": {"exterior_rule": "multilane"}, "bridge": {"position": "exterior"}}


def phi(case=EIGHTY, target=3.5, **settings):
    return jaxcal.calibrate([case], [target], **settings).rows[0]


@pytest.mark.parametrize("experiment", REFERENCE)
def test_the_reference_table(experiment):
    for name, (mu, phis, tendons) in REFERENCE[experiment].items():
        rows = [row for row in default_run(experiment).rows if row["case"] == name]
        assert rows[0]["mu"] == pytest.approx(mu, rel=1e-4) and rows[0]["tendons"] == (
            tendons and pytest.approx(tendons, rel=0.01)
        )
        for row, expected in zip(rows, phis, strict=True):
            if expected is None:
                assert (row["status"], row["phi"], row["beta_max"]) == ("unreachable", None, HIGHEST_BETA[name])
                continue
            crushes = experiment == "compression_interior" or (name, row["target_beta"]) == ("60 exterior", 3.8)
            assert row["phi"] == pytest.approx(expected, abs=0.0006) and 0 < row["phi_se"] <= 0.0005
            assert row["mode"] == ("compression" if crushes else "tension")
            assert row["phi"] * row["mn"] == pytest.approx(row["mu"])
            assert row["tendons_built"] % 2 == 0 and 0 <= row["tendons_built"] - row["tendons"] < 2
            assert row["beta_built"] > row["target_beta"] - 3 * row["beta_built_se"]


@pytest.mark.exhaustive
@pytest.mark.parametrize("experiment", REFERENCE)
def test_the_reference_table_comes_from_its_script(experiment):
    """It runs none of jaxcal, so only a change to the script or the table can make it fail."""
    bridges, targets = FAMILIES[experiment]
    for name, (mu, phis, _) in REFERENCE[experiment].items():
        assert bridges[name].mu == pytest.approx(mu, rel=1e-4)
        assert reference_phis(bridges[name], targets) == [phi and pytest.approx(phi, abs=0.0006) for phi in phis]


def test_the_recommendation_names_what_cannot_reach_the_target():
    low, high = default_run("tension_exterior").summary["recommended"]
    assert (low["phi"], low["governing_case"], low["unreachable"]) == (0.55, "40 exterior", [])
    assert (high["phi"], high["unreachable"]) == (0.4, ["80 exterior"])


def test_published_values_stand_only_beside_the_thesis_girders():
    assert default_run("tension_interior").rows[0]["phi_published"] == 0.7607
    assert phi(EIGHTY | {"name": "40 interior"})["phi_published"] is None


def test_assess_meets_the_reference_betas():
    rows = jaxcal.assess([EIGHTY | {"name": f"n{n}", "tendons": n} for n in (10, 30, 60, 72)]).rows
    assert [row["beta"] for row in rows] == pytest.approx([-1.088, 2.971, 4.200, 4.216], abs=0.004)
    assert [row["mode"] for row in rows] == ["tension"] * 3 + ["compression"]


@pytest.mark.slow
def test_assess_gives_no_number_for_an_over_reinforced_section():
    results = jaxcal.assess([EIGHTY | {"girder": "Tx28", "tendon": "cfcc_40", "tendons": 66}])
    assert [results.rows[0][key] for key in ("status", "beta", "pf", "mn")] == ["not_converged", None, None, None]
    assert "no equilibrium" in results.summary["warnings"][0]


@pytest.mark.parametrize("settings", [{}, EXTERIOR], ids=["interior", "exterior"])
def test_the_interval_covers_the_true_phi(settings):
    tables = design_tables([built(**settings).check], engine().compute)
    truth = solve_factors(tables, [3.5], engine(0), 5e-5 if settings else 3e-6)[0].factors[0]
    runs = [solve_factors(tables, [3.5], engine(seed), 0.0005)[0].factors[0] for seed in range(1, 51)]
    scores = np.array([(run.value - truth.value) / run.error for run in runs])
    assert np.sum(np.abs(scores) < 1.96) >= 43 and scores.std() > 0.6


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{}, EXTERIOR], ids=["interior", "exterior"])
def test_plain_counting_agrees_with_the_target(settings):
    row = phi(verify=True, counting_samples=4_000_000, **settings)
    assert row["verified"] and abs(row["beta_counted"] - 3.5) < 3 * row["beta_counted_se"] < 0.03


@pytest.mark.parametrize(
    ("span", "girder", "spacing", "tendon"), [(95, "AASHTO-IV", 7, "cfcc_17.2"), (140, "Tx70", 6, "cfcc_28.5")]
)
def test_counting_with_the_independent_implementation_agrees(span, girder, spacing, tendon):
    row = phi({"span": span, "girder": girder, "spacing": spacing, "tendon": tendon}, 2.5)
    peer = Bridge(span, girder, spacing, tendon)
    assert peer.mu / peer.nominal(row["tendons"]) == pytest.approx(row["phi"], rel=1e-4)
    expected = 2**20 * stats.norm.sf(2.5)
    assert peer.count_failures(row["tendons"], 2**20, np.random.default_rng(1)) == pytest.approx(
        expected, abs=3.5 * expected**0.5
    )


@pytest.mark.slow
def test_form_overstates_phi_and_counting_catches_it():
    results = jaxcal.calibrate([EIGHTY], [3.5], method="form", verify=True, counting_samples=4_000_000, **EXTERIOR)
    [row] = results.rows
    assert row["phi"] > 0.63 and row["phi_se"] is None and row["verified"] is False
    assert row["beta_counted"] == pytest.approx(3.31, abs=0.03) and row["status"] == "not_converged"
    assert results.summary["recommended"][0]["phi"] is None and "FAILED verification" in results.summary["headline"]
    assert any("DISAGREES" in warning for warning in results.summary["warnings"])


@pytest.mark.slow
def test_the_stepped_procedure_agrees_within_its_wider_error():
    row = phi(method="stepped")
    assert 0.002 < row["phi_se"] < 0.01 and row["phi"] == pytest.approx(0.7092, abs=3 * row["phi_se"])


@pytest.mark.slow
def test_a_lognormal_professional_factor():
    assert phi(variables={"professional": {"distribution": "lognormal"}})["phi"] == pytest.approx(0.837, abs=0.002)


OTHER_STATISTICS = [
    {"variables": {"professional": {"distribution": "weibull"}, "live_load": {"distribution": "gumbel"}}},
    {"variables": {"professional": {"distribution": "gumbel"}, "tendon_strength": {"distribution": "weibull"}}},
    {"variables": {"professional": {"cov": 0}}},
]
STEEL_MODELS = [{"bridge": {"tendon": "steel_0.6"}}, {"bridge": {"tendon": "steel_0.5"}, "resistance": "fiber"}]


@pytest.mark.slow
@pytest.mark.parametrize("settings", [OTHER_STATISTICS[0], STEEL_MODELS[0]])
def test_counting_agrees_with_the_stress_block_alone(settings):
    """A smaller version of the next test, which compiles the fibre model too for each of its models."""
    row = phi(target=3.0, **settings)
    [counted] = engine().count([(built(**settings).check, row["tendons"])], 10**6, "test")
    expected = 10**6 * stats.norm.sf(3.0)
    assert row["status"] == "ok" and counted.failures == pytest.approx(expected, abs=3.5 * expected**0.5)


@pytest.mark.exhaustive
@pytest.mark.parametrize("settings", [*OTHER_STATISTICS, *STEEL_MODELS, {"resistance": "fiber"}])
def test_counting_agrees_under_other_models(settings):
    row = phi(target=3.0, verify=True, **settings)
    assert row["status"] == "ok" and abs(row["beta_counted"] - 3) < 3.5 * row["beta_counted_se"]


@pytest.mark.slow
def test_steel_has_its_own_statistics_and_a_phi_near_one():
    results = jaxcal.calibrate([EIGHTY, EIGHTY | {"name": "steel", "tendon": "steel_0.6"}])
    covs = [case["variables"]["professional"]["cov"] for case in results.provenance["resolved"]["cases"]]
    assert covs == pytest.approx([0.163, 0.06]) and 0.95 < results.rows[1]["phi"] < 1.1


@pytest.mark.snapshot
def test_with_impact_lowers_phi():
    assert 0.62 <= phi(loads={"live_basis": "with_impact"})["phi"] <= 0.64


def test_the_seed_decides_the_result_and_other_rows_do_not():
    alone, among = phi(), jaxcal.calibrate([EIGHTY | {"name": "a", "span": 60}, EIGHTY], [4.6, 3.5]).rows[3]
    assert alone == among and phi(seed=2)["phi"] != alone["phi"]


def test_precision_is_met_or_the_row_says_that_it_was_not():
    assert phi(precision=1e-4, **EXTERIOR)["phi_se"] <= 1e-4
    row = phi(precision=1e-6, max_samples=2**14, **EXTERIOR)
    assert (row["status"], row["phi"]) == ("not_converged", None) and "max_samples" in row["note"]


def test_a_beta_that_lies_past_the_peak_of_mn_is_unreachable():
    """72 tendons give β = 4.216, but no φ leads to them: 60 are already stronger."""
    [table] = design_tables([built().check], engine().compute)
    assert table.designs[-1] < 72 and np.all(np.diff(table.resistances) > 0)
    assert phi(target=9)["status"] == "unreachable"


def test_a_design_in_a_dip_of_mn_is_not_admitted():
    moments = np.array([10.0, 20, 20.1, 30])
    table = DesignTable(built().check, np.array([1.0, 2, 8, 9]), moments / 12, moments, {})
    assert table.admits(1.5, 12 / 15) and not table.admits(5, 12 / 18)


@pytest.mark.slow
def test_samples_without_equilibrium_are_counted_as_failures():
    check = built(EIGHTY | {"girder": "Tx28", "tendon": "cfcc_35.5"}).check
    weightless = check.replace(parameters={"M_live": 1.0, "M_cast_in_place": 0.0})
    [estimate] = engine().count([(weightless, 52.0)], 2**15, "test")
    assert estimate.invalid_samples > 100 and estimate.failures >= estimate.invalid_samples


def test_si_and_us_give_the_same_phi():
    metric = {
        "span": 80 * 0.3048,
        "girder": "Tx34",
        "spacing": 9 * 0.3048,
        "deck_thickness": 203.2,
        "girder_strength": 55.158058,
    }
    si, us = phi(metric, units="si"), phi()
    assert si["phi"] == pytest.approx(us["phi"], abs=1e-7) and si["mn"] == pytest.approx(us["mn"] * 1.355818)


@pytest.mark.parametrize("position", ["interior", "exterior"])
def test_a_node_that_is_filled_in_agrees_with_sampling_it(position):
    [table] = design_tables([built(EIGHTY | {"position": position, "tendon": "cfcc_28.5"}).check], engine().compute)
    filled = [node for node in scan([table], engine(), 2048)[0].nodes if node.between]
    [checked] = sampled([table.check], [[node.design for node in filled]], engine(), "test", 2**14)
    assert len(filled) >= 3 and [node.beta for node in filled] == pytest.approx([a.beta for a in checked], abs=0.04)
