import pytest
from commands import run_once
from helpers import EIGHTY, EXAMPLES, default_run

import jaxcal


@pytest.mark.slow
def test_the_post_tensioned_beam():
    results = run_once("+experiment=post_tensioned").results
    by_form, counted, example, *swept = results.rows
    assert (by_form["beta"], counted["pf"], example["beta"]) == pytest.approx((1.029, 0.156, 1.103), abs=1e-3)
    assert results.summary["worked_example_margin"] == pytest.approx(392, abs=0.5)
    assert len(swept) == 420 and {row["status"] for row in swept} == {"ok"} and results.summary["negative_betas"] > 100


def test_the_beam_refuses_a_variable_whose_mean_it_cannot_sweep():
    truncated = {"variables": {"e": {"distribution": "truncated_normal", "high": 600}}}
    with pytest.raises(jaxcal.InputError, match="unbounded"):
        jaxcal.run("post_tensioned", problem=truncated)


def test_comparative_reliability():
    rows = default_run("comparative").rows
    assert [row["phi"] for row in rows] == pytest.approx([0.816, 0.809], abs=5e-4) and rows[0][
        "phi_published"
    ] == 0.7996
    assert jaxcal.run("comparative", new={"cov": 0.1}).rows[0]["phi_published"] is None


def test_the_29_tests():
    everything, tension, compression = default_run("professional_factor").rows
    assert (everything["bias"], everything["cov"]) == pytest.approx((1.0914, 0.1627), abs=1e-4)
    assert [row["tests"] for row in (everything, tension, compression)] == [29, 26, 3]


def test_a_users_tests_set_the_professional_factor():
    file = EXAMPLES / "cases/strength_tests.csv"
    measured = jaxcal.run("professional_factor", tests=file).rows[0]
    stated = {"professional": {key: measured[key] for key in ("bias", "cov")}}
    from_tests = jaxcal.calibrate([EIGHTY], tests=file, predictive=False)  # only they know their number
    assert from_tests.rows == jaxcal.calibrate([EIGHTY], variables=stated).rows


@pytest.mark.parametrize(
    ("settings", "target"),
    [
        ({"target_rule": {"period": 50, "component": "multiple_path"}}, 3.5),
        ({"target_rule": {"period": 10, "component": "single_path"}}, 3.75),
        ({"target_rule": {"period": 5, "component": "secondary"}}, 2.25),
        ({"load_modifier": {"ductility": 0.95, "redundancy": 1.05}}, 3.5),
        ({"load_modifier": {"ductility": 0.95, "redundancy": 1.1}}, 3.8),
        ({"load_modifier": {"ductility": 1.05}}, 3.8),
        ({"load_modifier": {"ductility": 1.1}}, 4.0),
    ],
)
def test_targets_by_rule(settings, target):
    assert jaxcal.run("comparative", target_betas=[1], **settings).rows[0]["target_beta"] == target


def nowak_rows(**settings):
    case = {"span": 90, "girder": "AASHTO-III", "spacing": 8}
    rows = jaxcal.run("design_point_factors", cases=[case], live_bias=[{"span": 90, "bias": 1.3}], **settings).rows
    return {
        row["format"]: row for row in rows if (row["material"], row["effect"]) == ("prestressed_concrete", "moment")
    }


def test_nowak_and_iatskos_recomputed_girder():
    rows = nowak_rows()
    current, proposed = rows["current"], rows["proposed"]
    assert (current["rn"], proposed["rn"]) == pytest.approx((5027, 5133), rel=1e-3)
    assert (current["beta"], proposed["beta"]) == pytest.approx((3.32, 3.50), abs=0.02)
    factors = {
        "phi": 0.839,
        "gamma_precast": 1.06,
        "gamma_cast_in_place": 1.11,
        "gamma_wearing": 1.14,
        "gamma_live": 1.46,
    }
    for key, expected in factors.items():
        assert current[key] == pytest.approx(expected, abs=0.01) and current[f"{key}_form"] == pytest.approx(
            current[key]
        )


def test_form_follows_a_lognormal_resistance_and_the_closed_form_does_not():
    row = nowak_rows(lumped={"resistance_distribution": "lognormal"})["current"]
    assert row["beta"] == pytest.approx(3.32, abs=0.02) and row["beta_form"] > row["beta"] + 0.1


def test_the_older_format_scatters_more_than_todays():
    formats = default_run("design_point_factors").summary["formats"]
    spread = {(f["material"], f["effect"], f["format"]): f["beta_highest"] - f["beta_lowest"] for f in formats}
    assert len(spread) == 24
    assert all(width > 2 * spread[(*key[:2], "current")] for key, width in spread.items() if key[2] == "older")
