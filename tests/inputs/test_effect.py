"""An accepted input takes effect, in the right place, or is warned of. test_built_inputs.py tries them all."""

import pytest
from helpers import EIGHTY, built, repairs

import jaxcal
from jaxcal.reporting.combined import FinishedJob, combined_findings

STEEL = EIGHTY | {"tendon": "steel_0.6", "tendons": 24}
REPAIR = {"name": "a", "span": 80, "girder": "AASHTO-III", "spacing": 8, "tendons": 34, "lost_strands": 8}


def capacities(case, key, values):
    return [row["mn"] for row in jaxcal.assess([case | {"name": str(v), key: v} for v in values]).rows]


@pytest.mark.slow
def test_steels_strength_acts():
    usual, *stronger = capacities(STEEL, "tendon_strength", (270, 300, 350))
    assert usual == pytest.approx(4168, abs=0.5)
    # A deeper block and less strain take back a little.
    assert all(0.96 * f / 270 < mn / usual < f / 270 for mn, f in zip(stronger, (300, 350), strict=True))


@pytest.mark.slow
def test_steels_modulus_hardly_does():
    case = STEEL | {"span": "25.25 m", "girder": "AASHTO-IV", "tendons": 36, "tendon_area": "98.7 mm2"}
    low, high = capacities(case | {"tendon_strength": "1860 MPa"}, "tendon_modulus", ("193 GPa", "205 GPa"))
    assert 1 < high / low < 1.01


@pytest.mark.parametrize(("strength", "alpha"), [(10, 0.85), (12, 0.81), (15, 0.75), (18, 0.75)])
def test_the_stress_block_of_strong_concrete(strength, alpha):
    [row] = jaxcal.assess([EIGHTY | {"tendons": 14, "deck_strength": strength}]).rows
    force = 14 * 0.179 * 338.756  # one row, at rupture
    assert 12 * row["mn"] == pytest.approx(force * (39.5 - force / (alpha * strength * 108) / 2), rel=1e-6)


def test_a_repair_takes_the_statistics_of_its_own_tendons():
    cfrp, steel = (
        repairs(cases=[REPAIR | {"tendon": tendon}])["a"].resolved() for tendon in ("cfcc_15.2", "steel_0.5")
    )
    girder = built().resolved()
    for name in ("tendon_area", "tendon_strength", "tendon_modulus", "professional"):
        assert cfrp["variables"][name] == girder["variables"][name] != steel["variables"][name]


def test_a_repairs_dimension_takes_a_deviation():
    repair = repairs(cases=[REPAIR], variables={"deck_thickness": {"std": "20.5 mm"}})["a"]
    assert repair.resolved()["variables"]["deck_thickness"]["cov"] == pytest.approx(0.1)


@pytest.mark.parametrize("name", ["distribution_factor", "distribution_multiplier"])
def test_a_repairs_eta_has_two_names(name):
    variables = repairs(cases=[REPAIR], variables={name: {"bias": 1.2}})["a"].resolved()["variables"]
    assert variables["distribution_factor"]["bias"] == variables["distribution_multiplier"]["bias"] == 1.2


@pytest.mark.parametrize("column", ["live_moment", "moment_distribution"])
def test_giving_the_tools_own_live_load_changes_no_format(column):
    case = {"span": 90, "girder": "AASHTO-III", "spacing": 8}
    computed = jaxcal.run("design_point_factors", cases=[case]).rows
    given = jaxcal.run("design_point_factors", cases=[case | {column: computed[0][column]}]).rows
    assert [row["beta"] for row in given] == pytest.approx([row["beta"] for row in computed])


@pytest.mark.parametrize(
    ("experiment", "changes", "key"),
    [
        ("fit_factors", {"cases": [EIGHTY], "material": "no_such_thing"}, "material"),
        ("design_point_factors", {"cases": [EIGHTY], "loads": {"factors": {"live": 2}}}, "loads.factors.live"),
        pytest.param(
            "assess", {"cases": [STEEL], "losses": {"ages": {"deck": 90}}}, "losses.ages.deck", marks=pytest.mark.slow
        ),
        ("assess", {"cases": [STEEL | {"girders": 5}]}, "`girders`"),
        ("fit_factors", {"cases": [EIGHTY], "resistance": "bias_cov", "tests": "none.csv"}, "tests"),
        ("comparative", {"report": True}, "report"),
        ("comparative", {"target_betas": [3], "load_modifier": {"ductility": 1.05}}, "target_betas"),
        ("assess", {"cases": [STEEL | {"overhang": 2}]}, "`overhang`"),
        ("assess", {"cases": [STEEL], "prestress": {"cfrp": 0.5}}, "prestress.cfrp"),
        ("assess", {"variables": {"deck_thickness": {"cov": 0.1, "std": 1}}}, "variables.deck_thickness.std"),
        ("assess", {"variables": {"live_load": {"bias": 1.3}}, "statistics": {"dynamic": 1.2}}, "statistics.dynamic"),
    ],
)
def test_a_setting_without_effect_gets_a_warning(experiment, changes, key):
    [warning] = [w for w in jaxcal.run(experiment, **changes).summary["warnings"] if "no effect" in w]
    assert warning.startswith(f"{key} has no effect")


def test_a_swept_key_is_not_hidden_by_a_result_of_its_name():
    jobs = [
        FinishedJob(k, [f"phi={phi}"], "", jaxcal.run("fit_factors", cases=[EIGHTY], resistance="bias_cov", phi=phi))
        for k, phi in enumerate((0.8, 1.0))
    ]
    rows, _, findings = combined_findings(jobs)
    assert [row["swept_phi"] for row in rows] == [0.8, 1.0]
    assert [findings.tables[1].columns[1].text(row) for row in rows] == ["0.8", "1"]
    assert rows[0]["phi"] == pytest.approx(rows[1]["phi"])
