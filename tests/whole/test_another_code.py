"""A second design code, which nothing in the package knows of, checks, designs and rates a girder."""

import pytest
from whole_girders import PLAIN, governing

import jaxcal
from jaxcal.codes.design_code import DesignCode
from jaxcal.loads.effects import LoadFactors


class IslandCode(DesignCode):
    """It is made up: other load factors, a lower φ, and stricter limits of stress."""

    name = "the Island Code"

    def strength_factors(self, settings):
        return LoadFactors(dead=1.35, wearing=1.35, live=1.5)

    def service_tension_factors(self, settings):
        return LoadFactors(dead=1.0, wearing=1.0, live=1.0)

    def flexure_phis(self, settings, material):
        return 0.7, 0.9

    def service_tension_limit(self, fc, lam, severe):
        return 0.05 * fc**0.5

    def transfer_compression_limit(self, fci):
        return 0.6 * fci

    def rating_live_factor(self, name, level, check, adtt):
        return None if check == "service_tension" else 1.2


CASE = PLAIN | {"moment_distribution": 0.7, "stirrup_area": 0.4, "stirrup_spacing": 12}
ROUGH = {"max_samples": 1024, "beta_precision": 0.1}
# At the middle of 90 ft, in kip-ft: the girder and its deck with the overlay; and HL-93 on 0.7 lanes.
DEAD = (0.15 * (789 + 96 * 8) / 144 + 0.14 * 8 * 3.5 / 12) * 90**2 / 8
LIVE = 0.7 * (1.33 * (18 * 90 - 280) + 0.64 * 90**2 / 8)


@pytest.mark.slow
def test_a_girder_is_checked_designed_and_rated_under_it(quick_compiler):
    def run(experiment, case, **settings):
        return jaxcal.run(experiment, code=IslandCode(), cases=[case], **ROUGH, **settings)

    checked = run("girder_checks", CASE, stations=45)
    rows = {row["check"]: row for row in checked.rows}
    assert (rows["flexure"]["demand"], rows["flexure"]["phi"]) == pytest.approx((1.35 * DEAD + 1.5 * LIVE, 0.9))
    assert rows["service_tension"]["capacity"] == pytest.approx(0.05 * 8**0.5)
    assert rows["transfer_compression"]["capacity"] == pytest.approx(0.6 * 6)
    assert "the Island Code" in checked.summary["headline"]

    [design] = run("design", CASE).rows
    [by_aashto] = jaxcal.run("design", cases=[CASE], **ROUGH).rows
    assert design["tendons"] > by_aashto["tendons"]
    columns = "tendons harped_tendons harp_height debonded_tendons debond_length stirrup_spacing top_tendons"
    built = CASE | {column: design[column] for column in columns.split()}
    assert run("girder_checks", built).summary["failing"] == {"plain": []}
    fewer = run("girder_checks", built | {"tendons": design["tendons"] - 2})
    assert design["governing_check"] in fewer.summary["failing"]["plain"]

    ratings = run("rating", CASE, vehicles="HL-93", stations=45).rows
    assert {row["check"] for row in ratings} == {"flexure", "shear"}
    assert ratings[0]["rating_factor"] == pytest.approx(
        (0.9 * rows["flexure"]["capacity"] - 1.35 * DEAD) / (1.2 * LIVE)
    )


def test_an_unknown_code_is_refused():
    with pytest.raises(jaxcal.InputError, match="code: must be aashto"):
        jaxcal.run("girder_checks", code="eurocode")


class Annex(DesignCode):
    def __init__(self, share):
        self.share = share

    def transfer_compression_limit(self, fci):
        return self.share * fci


@pytest.mark.slow
def test_a_code_with_a_parameter_never_gets_anothers_program(quick_compiler):
    def limit(code):
        return governing(PLAIN, "transfer_compression", code=code)[1].capacity

    first = Annex(0.6)
    assert [limit(first), limit(Annex(0.3))] == pytest.approx([0.6 * 6, 0.3 * 6])
    first.share = 0.5
    assert limit(first) == pytest.approx(0.5 * 6)
