import dataclasses

import pytest
from helpers import EIGHTY, built, engine

import jaxcal
from jaxcal.calibration.designs import design_tables
from jaxcal.calibration.sensitivity import sensitivities
from jaxcal.calibration.solve import solve_factors

CRUSHING = EIGHTY | {"span": 100, "girder": "Tx28", "spacing": 8.5, "tendon": "cfcc_35.5"}


@pytest.mark.slow
@pytest.mark.parametrize("case", [EIGHTY, CRUSHING, EIGHTY | {"span": 60, "position": "exterior"}])
def test_every_derivative_agrees_with_central_differences(case):
    [table] = design_tables([built(case).check], engine().compute)

    def solve(**changed):
        check = table.check.evolved(variables=table.check.variables | changed)
        return solve_factors([dataclasses.replace(table, check=check)], [3.2], engine(), 1e-4)[0].factors[0]

    entries = sensitivities(solve(), "phi", engine(), 2**18)
    assert len(entries) == 15
    assert [entry.bias for entry in entries] == [table.check.variables[entry.variable].mean for entry in entries]
    for entry in entries:
        family = table.check.variables[entry.variable].restated
        for statistic, share in (("bias", 0.005), ("cov", 0.005 if entry.variable == "professional" else 0.04)):
            ends = []
            for factor in (1 + share, 1 - share):
                bias, cov = (getattr(entry, key) * (factor if key == statistic else 1) for key in ("bias", "cov"))
                ends.append(solve(**{entry.variable: family(bias, bias * cov)}))
            width = 2 * share * getattr(entry, statistic)
            # Both ends share their samples, so their difference is much steadier than either.
            noise = 0.5 * ends[0].error / width + 4 * getattr(entry, f"by_{statistic}_se")
            assert getattr(entry, f"by_{statistic}") == pytest.approx(
                (ends[0].value - ends[1].value) / width, rel=0.02, abs=noise
            )


@pytest.mark.snapshot
@pytest.mark.slow
def test_the_headline_shows_the_choice_of_distribution_and_the_few_tests():
    results = jaxcal.run("sensitivity", distributions=["normal", "lognormal"], bootstrap=80)
    [interval] = results.summary["bootstrap"]
    assert (
        "0.71 if normal, 0.84 if lognormal" in results.summary["headline"] and "29 tests" in results.summary["headline"]
    )
    assert (interval["low"] or 0) < 0.62 and 0.68 < interval["median"] < 0.78 and interval["high"] > 0.82
    assert len(interval["phis"]) + interval["unreachable"] + interval["not_converged"] == 80


@pytest.mark.snapshot
@pytest.mark.slow
def test_other_distributions_are_tried_for_the_variables_that_matter_most():
    changes = {
        "distributions": ["lognormal"],
        "leading_variables": 1,
        "bootstrap": 0,
        "loads": {"exterior_rule": "multilane"},
    }
    results = jaxcal.run("sensitivity", cases=[EIGHTY | {"position": "exterior"}], **changes)
    [other] = results.summary["other_distributions"]
    assert (other["variable"], other["phi"]) == ("distribution_factor", pytest.approx(0.70, abs=0.005))
    assert "the distribution factor: 0.70 if lognormal" in results.summary["headline"]
