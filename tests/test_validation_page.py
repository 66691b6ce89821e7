"""The figures that docs/validation.md prints are the ones that jaxcal gives."""

import re

import pytest
import thesis_gap
from commands import run_once
from helpers import ROOT, default_run

pytestmark = pytest.mark.snapshot

PAGE = (ROOT / "docs/validation.md").read_text(encoding="utf-8")


def printed(label):
    """The page's own numbers in the first row with this label, each to within one in its last digit."""
    row = re.search(rf"^\| {re.escape(label)}(?:, crushing)? \|(.*)", PAGE, re.M)[1]
    numbers = re.findall(r"\d+(?:\.(\d+))?", own := re.sub(r"\(.*?\)", "", row))
    values = map(float, re.findall(r"\d+(?:\.\d+)?", own))
    return [pytest.approx(value, abs=10.0 ** -len(places)) for value, places in zip(values, numbers, strict=True)]


@pytest.mark.parametrize("experiment", ["tension_interior", "tension_exterior", "compression_interior"])
def test_the_thesis(experiment):
    rows = default_run(experiment).rows
    for name in {row["case"] for row in rows}:
        assert [row["phi"] or row["beta_max"] for row in rows if row["case"] == name] == printed(name)


@pytest.mark.exhaustive
def test_the_gap_to_the_thesis():
    assert [line for line in thesis_gap.lines() if line not in PAGE] == []


@pytest.mark.slow
def test_the_repairs():
    for row in run_once("+experiment=laminate_repair units=si").results.rows:
        figures = [
            row["mn"],
            row["mn_damaged"],
            row["bias"],
            100 * row["cov"],
            row["beta"],
            row["beta_form"],
            row["phi"],
        ]
        assert [figure for figure in figures if figure is not None] == printed(row["case"])


@pytest.mark.parametrize(
    ("label", "value"),
    [
        ("β", lambda row: row["beta"]),
        ("φ", lambda row: row["phi"]),
        ("Live-load factor", lambda row: row["gamma_live"]),
        ("Capacity under its proposal", lambda row: 100 * (row["rn_ratio"] - 1)),
    ],
)
def test_the_design_points(label, value):
    wanted, ranges = ("prestressed_concrete", "proposed" if "proposal" in label else "current"), []
    for effect in ("moment", "shear"):
        rows = [row for row in default_run("design_point_factors").rows if row["effect"] == effect]
        values = [value(row) for row in rows if (row["material"], row["format"]) == wanted]
        ranges += [min(values), max(values)]
    assert ranges == printed(label)
