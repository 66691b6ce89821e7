"""What a report tells a committee of the strength tests: what more of them would give, and which ones matter."""

from collections.abc import Sequence

from jaxcal.probability.predictive import FAMILIES
from jaxcal.reporting.findings import Column, Plot, Row, Series, Table
from jaxcal.workflow.questioned_tests import MOST_LEFT_OUT

_DECISIVE = 0.95  # of a family's weight
_PHIS = [Column(f"phi_{family}", f"φ, {family}", ".3f", f"phi_{family}_se") for family in FAMILIES]
_REACHES = [Column(f"beta_max_{family}", f"Highest β, {family}", ".2f") for family in FAMILIES]
_TESTS = Column("tests", "Tests", "g")
_LIKENESS = [
    Column("distribution", "Family"),
    Column("studies", "Studies", "d"),
    Column("f_ratio", "F", ".2f"),
    Column("intraclass", "Intraclass correlation", ".2f"),
    Column("effective_tests", "Tests that the mean is worth", ".1f"),
    Column("dof", "Degrees of freedom", ".1f"),
]


def _phi(entry: Row, family: str) -> str:
    if entry[f"phi_{family}"]:
        return f"{entry[f'phi_{family}']:.2f}"
    reach = entry[f"beta_max_{family}"]
    return "not found" if reach is None else f"out of reach (β is at most {reach:.2f})"


def _both(entry: Row) -> str:
    return f"{_phi(entry, 'normal')} if it is normal, or {_phi(entry, 'lognormal')} if it is lognormal"


def _ranges(entries: Sequence[Row]) -> str:
    words = []
    for family in FAMILIES:
        phis = [entry[f"phi_{family}"] or 0 for entry in entries]
        lowest, highest = (f"{phi:.2f}" if phi else "no φ" for phi in (min(phis), max(phis)))
        words.append(f"from {lowest} to {highest} if {family}")
    return ", or ".join(words)


def family_sentence(statistics: Row) -> str:
    weight = statistics["lognormal_weight"]
    verdict = "so they do not decide between the two"
    if max(weight, 1 - weight) >= _DECISIVE:
        verdict = f"so they favour the {'lognormal' if weight > 0.5 else 'normal'}, as far out as they reach"
    return f"The tests give the lognormal a weight of {weight:.2f} against the normal, {verdict}."


def sentences(answers: Row, statistics: Row, subject: str) -> list[str]:
    """`subject` is what φ is of."""
    counted = [entry for entry in answers["by_count"] if entry["tests"]]
    [own] = [entry for entry in counted if entry["tests"] == answers["tests"]]
    found = [
        f"Allowing for the {own['tests']:g} tests behind the professional factor, φ of {subject} at "
        f"β = {answers['target_beta']:g} is {_both(own)}."
    ]
    if more := [entry for entry in counted if entry["tests"] >= 2 * own["tests"]]:
        found.append(f"With {more[0]['tests']:g} tests of the same scatter, it would be {_both(more[0])}.")
    if answers["all_tests"]:
        found.append(family_sentence(statistics))
    for kind, part in (("without_test", "test"), ("without_study", "study")):
        if answers[kind]:
            found.append(f"Leaving out one {part} gives {_ranges(answers[kind])}.")
    for entry in answers["alike"]:
        likeness = statistics["likeness"][0]
        found.append(
            f"Two tests of one study have a correlation of {likeness['intraclass']:.2f}, so the {entry['tests']} tests "
            f"are worth {likeness['effective_tests']:.0f} independent ones. Allowing for that too, φ is {_both(entry)}."
        )
    return found


def tables(answers: Sequence[Row]) -> list[Table]:
    """Each of the `answers` is for one case, or for the simple member."""

    def of(*kinds: str) -> list[Row]:
        return [{"case": own.get("case"), **entry} for own in answers for kind in kinds for entry in own[kind]]

    case = [Column("case", "Case")] if any("case" in own for own in answers) else []
    by_count = [entry | {"tests": entry["tests"] or "taken as exact"} for entry in of("by_count")]
    by_study = [entry | {"study": "None"} for entry in of("all_tests")] + of("without_study")
    ratio, own_statistics = Column("ratio", "Its ratio", ".3f"), "The lognormal is fitted to the tests' logarithms."
    found = [
        Table(
            "φ against the number of tests",
            [*case, _TESTS, *_PHIS, *_REACHES],
            by_count,
            "Each row assumes that the tests show the same bias and COV. New tests may not.",
        ),
        Table(
            "φ that allows for the tests of one study being alike",
            [*case, _TESTS, *_PHIS, *_REACHES],
            of("alike"),
            "It is for a girder from none of these studies. The degrees of freedom are Satterthwaite's approximation.",
        ),
        Table(
            "φ without each study",
            [*case, Column("study", "Left out"), ratio, _TESTS, *_PHIS, *_REACHES],
            by_study,
            own_statistics,
            page_only=True,
        ),
        Table(
            "φ without each test",
            [*case, Column("name", "Left out"), Column("study", "Study"), ratio, *_PHIS, *_REACHES],
            of("without_test"),
            f"{own_statistics} Of more than {MOST_LEFT_OUT} tests, only those farthest from the mean are tried.",
            page_only=True,
        ),
    ]
    return [table for table in found if table.rows]


def likeness_tables(statistics: Row) -> list[Table]:
    rows = statistics["likeness"]
    return [Table("How alike the tests of one study are", _LIKENESS, rows, page_only=True)] if rows else []


def count_plot(answers: Row, subject: str) -> Plot:
    *counted, exact = answers["by_count"]
    series = [Series("upright", [answers["tests"]], label="today")]
    for colour, family in enumerate(FAMILIES):
        key = f"phi_{family}"
        series += Series.of("line", [one for one in counted if one[key]], "tests", key, family, colour).with_points()
        if exact[key]:
            ends = [counted[0]["tests"], counted[-1]["tests"]]
            series.append(Series("dashed", ends, [exact[key]] * 2, f"{family}, taken as exact", colour))
    caption = "More tests bring φ toward its dashed line, but do not close the gap between the two families."
    return Plot("test_count", f"φ of {subject} against the number of tests", "Number of tests", "φ", series, caption)
