"""From trucks to the bias of the live load, and from there into the calibrations."""

import numpy as np
import pytest
from helpers import EIGHTY, built, engine
from scipy import stats

import jaxcal
from jaxcal import InputError
from jaxcal.bridges.traffic.survey import effects_of
from jaxcal.loads.trucks import Trucks
from jaxcal.probability.tail import Histogram, largest_normal

KINDS = ("single_unit", "empty_semitrailer", "loaded_semitrailer")
# Its moment on 60 ft is 20 × 15 + 20 × 13 + 10 × 8 = 640 kip-ft, and HL-93's is 800 + 288.
KNOWN = {"share": 1, "weights": [10, 20, 20], "spacings": [14, 4], "gross_cov": 0.1, "axle_cov": 0, "spacing_cov": 0}


def known_traffic(records, seed=1, others=None, **changes):
    kinds = {name: {"share": 0} for name in KINDS} | {"known": KNOWN} | (others or {})
    settings = {"spans": [60], "adtts": [1000], "synthetic": {"records": records, "kinds": kinds}, "seed": seed}
    return jaxcal.run("live_load", **settings | changes)


@pytest.mark.parametrize("most_axles", [6, 9, pytest.param(25, marks=pytest.mark.slow)])
def test_effects_agree_with_a_sweep_of_positions(most_axles):
    random, count, spans = np.random.default_rng(1), 24, np.array([240.0, 1080, 2400])
    axles = np.resize(np.arange(2, most_axles + 1), count)
    weights = random.uniform(2, 30, (most_axles, count)) * (np.arange(most_axles)[:, None] < axles)
    spacings = random.integers(40, 400, (most_axles - 1, count)) * (np.arange(1, most_axles)[:, None] < axles)
    found = effects_of(Trucks(weights, spacings, axles, 0 * axles, axles), spans, engine().compute)
    for k, offsets in enumerate(np.vstack([0 * axles, spacings.cumsum(axis=0)]).T):
        x = np.arange(-offsets[-1], offsets[-1] + 2400.5, 0.5)[:, None] + np.array([offsets, -offsets])[:, None]
        for s, span in enumerate(spans):
            on = (x >= 0) & (x <= span)
            swept = [(line * on @ weights[:, k]).max() for line in (np.minimum(x, span - x) / 2, 1 - x / span)]
            assert found[:, s, k] == pytest.approx(swept, rel=1e-9)


@pytest.mark.parametrize(
    ("draws", "mean", "std"),
    [(1, 0, 1), (2, 0.56419, 0.82565), (1_825_000, 4.9808, 0.2427), (136_875_000, 5.7605, 0.2127)],
)
def test_the_largest_of_many_normal_values(draws, mean, std):
    assert largest_normal(draws) == pytest.approx((mean, std), abs=1e-4)


def test_the_line_is_that_of_least_squares_on_the_sorted_values():
    values, histogram = np.sort(np.random.default_rng(1).lognormal(-0.7, 0.25, 200_000)), Histogram()
    histogram.add(values)
    line, scores = histogram.paper().line(0.05), stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)
    assert [line.sigma.value, line.mu.value] == pytest.approx(
        np.polyfit(scores[-10_000:], values[-10_000:], 1), rel=2e-3
    )


def test_a_known_tail_is_met_and_its_interval_covers():
    exact = 640 / 1088 * (1 + 0.1 * 5.4821)
    rows = [known_traffic(50_000, seed).rows[0] for seed in range(50)]
    misses = np.array([(row["bias"] - exact) / row["bias_se"] for row in rows])
    assert np.sum(np.abs(misses) < 1.96) >= 43 and 0.75 < misses.std() < 1.3
    assert sum(bool(row["screens"]) for row in rows) <= 2
    moment, shear = known_traffic(300_000).rows
    assert moment["bias"] == pytest.approx(exact, rel=0.01) and moment["traffic"] == "synthetic"
    truck, hl93 = 20 + 20 * 56 / 60 + 10 * 42 / 60, 32 + 32 * 46 / 60 + 8 * 32 / 60 + 0.64 * 30
    assert shear["bias"] == pytest.approx(truck / hl93 * 1.54821, rel=0.01)
    assert known_traffic(300_000, adtts=5000).rows[0]["bias_one_year"] == pytest.approx(640 / 1088 * 1.49808, rel=0.01)


def test_doubtful_tails_say_so():
    permits = {"permit": KNOWN | {"share": 0.001, "weights": [15, 40, 40]}}
    results = known_traffic(100_000, others=permits)
    assert results.rows[0]["screens"] == ["curved_tail", "beyond_the_fit"]
    assert "Doubt the fit" in results.summary["headline"] and "not straight" in results.summary["warnings"][0]
    assert "few_records" in known_traffic(2000).rows[0]["screens"]
    assert known_traffic(20_000, years=1e-4).rows[0]["screens"] == ["short_period"]
    [alike, _] = known_traffic(20_000, others={"known": KNOWN | {"gross_cov": 0}}).rows
    assert alike["screens"] == ["flat_tail"] and alike["bias"] == pytest.approx(640 / 1088, rel=2e-4)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    results, folder = known_traffic(20_000, spans=[60, 100], adtts=[100, 10_000]), tmp_path_factory.mktemp("us")
    results.save(folder)
    return results.rows, folder / "results.csv"


def test_the_report_labels_synthetic_traffic(saved):
    plots = list(saved[1].with_name("plots").iterdir())
    assert len(plots) == 6 and all("SYNTHETIC" in plot.read_text(encoding="utf-8") for plot in plots)


def test_the_results_are_a_table_of_bias_in_either_units(saved):
    rows, file = saved
    middle = np.mean([row["bias"] for row in rows if row["effect"] == "moment"])
    in_si = EIGHTY | {"span": "80 ft", "spacing": "9 ft", "adtt": 1000}
    for girder in (
        built(live_bias=file, adtt=1000),
        built(live_bias=rows, adtt=1000),
        built(in_si, live_bias=file, units="si"),
    ):
        assert girder.check.variables["live_load"].mean == pytest.approx(0.85 * 1.1 * middle)
    with pytest.raises(InputError, match="choose one with adtt"):
        built(live_bias=file)


def test_a_calibration_names_synthetic_traffic_and_another_period(saved):
    settings = {"resistance": "bias_cov", "cases": [EIGHTY | {"barrier_load": 0}], "adtt": 1000}
    summary = jaxcal.run("fit_factors", live_bias=saved[1], **settings).summary
    [warning] = summary["warnings"]
    assert "SYNTHETIC" in summary["headline"] and warning.startswith("The live-load bias is from synthetic traffic")
    shorter = [row | {"years": 5} for row in saved[0]]
    assert "is for 5 years" in jaxcal.run("fit_factors", live_bias=shorter, **settings).summary["headline"]


def test_the_service_check_takes_the_one_year_values(saved):
    from whole_girders import PLAIN, checks_of

    rows, file = saved
    case, own = PLAIN | {"span": 100}, {"adtt": 100, "service": {"one_lane": False}}
    [row] = [row for row in rows if (row["effect"], row["span"], row["adtt"]) == ("moment", 100, 100)]
    checks = checks_of(case, live_bias=file, **own)
    assert (checks.period, checks.service_period) == ("75 years", "1 year")
    assert checks.resolved()["service_load"] == pytest.approx(row["bias_one_year"] / row["bias"])
    apart = checks_of(case, adtt=100, service={"one_lane": False, "live_bias": file})
    assert apart.resolved()["service_load"] == pytest.approx(row["bias_one_year"] / 1.31)
    with pytest.raises(InputError, match=r"service\.years: is 5, but the table of live-load bias is for 75 years"):
        checks_of(case, live_bias=file, adtt=100, service={"years": 5})


def test_a_repair_takes_the_table():
    from helpers import repairs

    found = repairs(live_bias=[{"span": 60, "bias": 1.2}, {"span": 100, "bias": 1.4}])["PS24"]
    assert found.check.variables["live_load"].mean == pytest.approx(1.3, abs=1e-3)


def test_nobody_is_sent_to_look_up_a_synthetic_truck():
    summary = jaxcal.run("live_load", spans=[60], adtts=[1000]).summary
    assert summary["lost_trucks"] and not any("synthetic, line" in warning for warning in summary["warnings"])
