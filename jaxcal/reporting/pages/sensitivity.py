"""The report on what a girder's φ depends on."""

import dataclasses

import numpy as np

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import TARGET, CaseSheet, Column, Findings, Overview, Plot, Row, Series, Table, grouped
from jaxcal.reporting.pages import (
    derivatives,
    factors,
    girders,
    predictive,
    professional_factor,
    questioned_tests,
    sheets,
)
from jaxcal.rows.names import distribution_name, variable_name
from jaxcal.studies.sensitivity import Differentiated, Inputs

_WORTH_SAYING = 0.02  # a change of φ
_BOOTSTRAP_NOTE = (
    "A percentile bootstrap, which is somewhat too narrow for so few tests. Each resample takes its own bias and COV "
    "as exact, in the same family, and the tests as independent. So it says how much φ varies between sets of tests, "
    "and not which φ reaches the target: its median can lie above φ, whereas allowing for few tests lowers φ."
)
_ENDS = {"low": "2.5 %", "median": "Median", "high": "97.5 %"}


def _few_tests(outcome: Differentiated) -> Row | None:
    """The answers for the case that governs, or else for the first that has any."""
    found = outcome.summary["few_tests"]
    return next((own for own in found if own["case"] == outcome.governing["case"]), found[0] if found else None)


def _sentences(outcome: Differentiated, interval: Row | None) -> list[str]:
    row = outcome.governing
    case, phi, target = row["case"], row["phi"], row["target_beta"]
    if not phi:
        return [f"{case} has no φ for β = {target:g}, and so no sensitivities."]
    own = [entry for entry in outcome.distributions if entry["case"] == case]
    found = [entry["value"] for entry in own if entry["value"]]
    answer = f"For β = {target:g}, {case} has φ = {phi:.3f}"
    if found and max(found) - min(found) > _WORTH_SAYING:
        answer += f", but other distributions of its variables would give {min(found):.2f} to {max(found):.2f}"
    sentences = [f"{answer}.", predictive.basis_sentences(outcome.basis)[0]]
    for name, entries in grouped(own, "variable").items():
        values = {distribution_name(entry["distribution"]): entry["value"] for entry in entries}
        options = ", ".join(
            f"{value:.2f} if {family}" if value else f"none if {family}" for family, value in values.items()
        )
        if name == "professional" or any(abs((value or 0) - phi) > _WORTH_SAYING for value in values.values()):
            sentences.append(f"φ depends on what is assumed of the {variable_name(name)}: {options}.")
    if answers := _few_tests(outcome):
        sentences += questioned_tests.sentences(answers, outcome.tests.summary, answers["case"])
    if interval:
        low, high = (f"{interval[end]:.2f}" if interval[end] else "no φ at all" for end in ("low", "high"))
        sentences.append(
            f"Over resamples of the {interval['tests']} tests, the 95 % interval of φ runs from {low} to {high}. That "
            "shows how far another set of tests could move φ. It makes no allowance for that, so it is no φ to use."
        )
    sentences.append(f"The sampling error of φ is only {max(row['phi_se'] or 0, 1e-4):.4f}.")
    return sentences + factors.cautions(row)


def _overview(outcome: Differentiated, display: Display) -> Overview:
    cases = []
    for name, (row, *_) in grouped(outcome.rows, "case").items():
        verdict = "Reaches the target." if row["phi"] else f"Has no φ for β = {row['target_beta']:g}."
        betas = [sheets.beta_of_the_solve(row, "phi", "phi")] if row["phi"] else []
        cases.append(CaseSheet(name, verdict, not row["phi"], row, betas, display.girder(name, None)))
    return Overview([TARGET, Column("phi", "φ", ".4f", "phi_se"), sheets.CAUTIONS], cases)


def _bootstrap_plot(interval: Row) -> Plot:
    ends = [interval[end] for end in ("low", "high") if interval[end]]
    series = [factors.histogram(np.array(interval["phis"]), "resamples", 25)]
    series += [Series("upright", ends, label="95 % interval")] * bool(ends)
    return Plot("bootstrap", f"φ of {interval['case']} over resamples of the tests", "φ", "Probability density", series)


def findings(outcome: Differentiated, settings: Inputs, display: Display) -> Findings:
    case, intervals = outcome.governing["case"], outcome.summary["bootstrap"]
    interval = next((entry for entry in intervals if entry["case"] == case), None)
    tests = professional_factor.of_the_tests(outcome.tests, display)
    columns = [
        Column("case", "Case"),
        Column("resamples", "Resamples", "d"),
        *(Column(key, title, ".3f", f"{key}_se") for key, title in _ENDS.items()),
        Column("unreachable", "Unreachable", "d"),
    ]
    shown = [entry | {end: "no φ" for end in _ENDS if not entry[end]} for entry in intervals]

    def plots() -> list[Plot]:
        resamples = [_bootstrap_plot(interval)] if interval and interval["phis"] else []
        answers = _few_tests(outcome)
        by_count = [questioned_tests.count_plot(answers, answers["case"])] if answers else []
        return [*by_count, *derivatives.tornadoes(outcome.derivatives, case, "phi"), *resamples, *tests.plots()]

    return Findings(
        _sentences(outcome, interval),
        [
            derivatives.distribution_table(outcome.distributions, "phi"),
            *questioned_tests.tables(outcome.summary["few_tests"]),
            Table("φ over resamples of the tests", columns, shown, _BOOTSTRAP_NOTE),
            derivatives.derivative_table(outcome.derivatives, "phi"),
            *(dataclasses.replace(table, page_only=True) for table in tests.tables),
        ],
        plots,
        [
            *factors.rule_sentences(settings),
            *girders.assumptions(settings),
            *[girders.EXTERIOR_NOTE] * outcome.thesis_eta,
            *tests.assumptions,
        ],
        lambda: _overview(outcome, display),
    )
