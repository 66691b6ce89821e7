"""The report on what φ depends on."""

import math
from typing import Any

import numpy as np

from jaxcal.reporting.findings import Column, Findings, Plot, Series, Table
from jaxcal.studies.marks import caution
from jaxcal.studies.reports import girders as girder_report
from jaxcal.studies.reports.pictures import histogram

_WORTH_SAYING = 0.02  # a change of φ
_TORNADO = {"bias": 0.05, "cov": 0.2}  # the relative changes that are drawn


def _headline(record: dict[str, Any], target: float) -> str:
    if not record["phi"]:
        return f"{record['case']} has no φ for β = {target:g}, and so no sensitivities."
    sentences = [
        f"For β = {target:g}, {record['case']} has φ = {record['phi']:.3f}, "
        f"with a sampling error of only {max(record['phi_se'], 1e-4):.4f}."
    ]
    for name in dict.fromkeys(entry["variable"] for entry in record["distributions"]):
        entries = [entry for entry in record["distributions"] if entry["variable"] == name]
        options = ", ".join(
            f"{e['phi']:.2f} if {e['distribution']}" if e["phi"] else f"none if {e['distribution']}" for e in entries
        )
        if name == "professional":
            sentences.append(f"The professional factor's distribution is a choice: φ is {options}.")
        elif any(abs((entry["phi"] or 0) - record["phi"]) > _WORTH_SAYING for entry in entries):
            sentences.append(f"So is that of {name}: {options}.")
    if interval := record["bootstrap"]:
        low, high = (f"{interval[end]:.2f}" if interval[end] else "no φ at all" for end in ("low", "high"))
        sentences.append(
            f"With only {interval['tests']} tests behind that factor, the 95 % interval runs from {low} to {high}."
        )
    if record["marks"]["screens"]:
        sentences.append(f"{caution(record['case'], record['marks']['screens'])}.")
    return " ".join(sentences)


def _tornado(record: dict[str, Any], statistic: str) -> Plot:
    share, name = _TORNADO[statistic], "COV" if statistic == "cov" else statistic
    changes = {
        entry["variable"]: entry[f"dphi_d{statistic}"] * entry[statistic] * share for entry in record["variables"]
    }
    names = sorted(changes, key=lambda variable: -abs(changes[variable]))
    series = [
        Series("bars", [sign * changes[n] for n in names], names, f"{name} {'+' if sign > 0 else '−'}{share:.0%}")
        for sign in (1, -1)
    ]
    caption = f"Each {name} is changed by that share of itself, along the tangent."
    return Plot(
        f"tornado_{statistic}", f"How each {name} moves φ of {record['case']}", "Change in φ", "", series, caption
    )


def findings(records: list[dict[str, Any]], tests: Findings, target: float, assumptions: list[str]) -> Findings:
    keys = ("case", "target_beta", "status", "phi", "phi_se", "beta_max")
    rows = [
        {key: record[key] for key in keys} | entry | record["marks"]
        for record in records
        for entry in record["variables"] or [{}]
    ]
    distributions = [entry for record in records for entry in record["distributions"]]
    intervals = [record["bootstrap"] for record in records if record["bootstrap"]]
    shown = min(records, key=lambda record: record["phi"] or math.inf)

    def plots() -> list[Plot]:
        pictures = [_tornado(shown, statistic) for statistic in _TORNADO if shown["variables"]]
        if (interval := shown["bootstrap"]) and interval["phis"]:
            ends = [interval[end] for end in ("low", "high") if interval[end]] or [shown["phi"]]
            series = [
                histogram(np.array(interval["phis"]), "resamples", 25),
                Series("upright", ends, label="95 % interval"),
            ]
            pictures.append(
                Plot(
                    "bootstrap", f"φ of {shown['case']} over resamples of the tests", "φ", "Probability density", series
                )
            )
        return pictures + tests.plots()

    case = Column("case", "Case")
    distribution_columns = [
        case,
        Column("variable", "Variable"),
        Column("distribution", "Distribution"),
        Column("status", "Status"),
        Column("phi", "φ", ".4f", "phi_se"),
        Column("beta_max", "Highest β", ".2f"),
    ]
    interval_columns = [
        case,
        Column("resamples", "Resamples", "d"),
        *(
            Column(key, title, ".3f", f"{key}_se")
            for key, title in (("low", "2.5 %"), ("median", "Median"), ("high", "97.5 %"))
        ),
        Column("unreachable", "Unreachable", "d"),
    ]
    derivative_columns = [
        case,
        Column("variable", "Variable"),
        Column("bias", "Bias", ".3f"),
        Column("dphi_dbias", "dφ/d(bias)", "+.4f", "dphi_dbias_se"),
        Column("cov", "COV", ".3f"),
        Column("dphi_dcov", "dφ/d(COV)", "+.4f", "dphi_dcov_se"),
    ]
    return Findings(
        _headline(shown, target),
        rows,
        {
            "distributions": [e for e in distributions if e["variable"] == "professional"],
            "other_distributions": [e for e in distributions if e["variable"] != "professional"],
            "bootstrap": intervals,
            "tests": {"statistics": tests.rows, **tests.summary},
        },
        [
            Table(
                "φ under other distributions of the variables that matter most",
                distribution_columns,
                distributions,
                "All have the same bias and COV.",
            ),
            Table(
                "φ over resamples of the tests",
                interval_columns,
                [entry | {end: "no φ" for end in ("low", "median", "high") if not entry[end]} for entry in intervals],
                "A percentile bootstrap, which is somewhat too narrow for so few tests.",
            ),
            Table(
                "Derivatives of φ",
                derivative_columns,
                [row for row in rows if "variable" in row],
                girder_report.SAMPLING_NOTE,
            ),
            *tests.tables,
        ],
        plots,
        [*assumptions, *tests.assumptions],
    )
