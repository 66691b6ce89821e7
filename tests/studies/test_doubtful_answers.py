import jax.numpy as jnp
import pytest
from helpers import EIGHTY, normal

import jaxcal
from jaxcal.calibration.fitting import SampledFit
from jaxcal.codes.aashto_concrete import section_class

PAIR = {"R": normal(10), "S": normal(5)}


@pytest.mark.parametrize(
    "event",
    [
        lambda R, S: R < S,
        lambda R, S: R > S,
        lambda R, S: (R < S).astype(float),
        lambda R, S: jnp.where(R < S, 1.0, 0.0),
        "(R < S)*1",
        "0.5*(R < S) + (R < 0)",
        "where(R < S - 100, 1, 0)",
        {"series": ["R - S", "1*(R < 2*S)"]},
    ],
)
def test_a_truth_value_is_no_limit_state(event):
    with pytest.raises(jaxcal.InputError, match="write R - S"):
        jaxcal.reliability_of(event, PAIR)


@pytest.mark.parametrize("margin", ["where(R < S, -1, 1)", "max(R - S, 0)"])
def test_a_margin_with_steps_is_still_one(margin):
    [row] = jaxcal.reliability_of(margin, PAIR, method="monte_carlo", samples=2**20).rows
    assert row["beta"] == pytest.approx(5 / 2**0.5, abs=3 * row["beta_se"])


def test_a_certain_failure_governs():
    results = jaxcal.assess([EIGHTY | {"tendons": 38}, EIGHTY | {"name": "long", "span": 140, "tendons": 4}])
    assert results.rows[1]["pf"] == pytest.approx(1) and results.summary["governing_case"] == "long"
    assert results.summary["lowest_beta"] is None and "long governs" in results.summary["headline"]


def test_a_fit_that_fails_its_verification_recommends_nothing(monkeypatch):
    sample = SampledFit.sample

    def pessimistic(fit, stage, *arguments):
        variants, invalid = sample(fit, stage, *arguments)
        return variants - 0.2 * stage.startswith("Verifying"), invalid

    monkeypatch.setattr(SampledFit, "sample", pessimistic)
    results = jaxcal.run("fit_factors", cases=[EIGHTY])
    assert results.rows[0]["status"] == "not_converged" and "use φ" not in results.summary["headline"]


def test_an_approximation_that_sampling_contradicts_says_so_in_its_row_and_headline():
    results = jaxcal.reliability_of("3 - x1 + 0.1*x2^2", {"x1": normal(0), "x2": normal(0)}, method="form")
    assert "sampling gives" in results.rows[0]["note"] and "sampling gives" in results.summary["headline"]


@pytest.mark.slow
def test_a_ductile_steel_girder_crushes_but_is_tension_controlled():
    [row] = jaxcal.assess([EIGHTY | {"tendon": "steel_0.6", "tendons": 24}]).rows
    assert (row["mode"], row["section_class"]) == ("compression", "tension-controlled")
    # With the block in the deck, Mn = 0.85 f'c b a (dp − a/2) gives a, and so c.
    depth, force = 42 - (14 * 2.5 + 10 * 4.5) / 24, 0.85 * 4 * 108
    axis = (depth - (depth**2 - 2 * 12 * row["mn"] / force) ** 0.5) / 0.85
    assert row["net_tensile_strain"] == pytest.approx(0.003 * (39.5 - axis) / axis, rel=0.002)


def test_the_classes_of_a_section():
    classes = [section_class(strain) for strain in (0.002, 0.0035, 0.005)]
    assert classes == ["compression-controlled", "transition", "tension-controlled"]
