"""A table that is wider than a phone and longer than a page, in Chromium."""

import re
import zlib

import pytest
from pages import DESKTOP, PHONE, assert_focus_is_never_hidden, assert_tables_show_that_they_go_on, chromium, opened

import jaxcal
from jaxcal.reporting.findings import CaseSheet, Column, Findings, Overview, Table
from jaxcal.results import with_findings

NAMES = [f"Route {k} over the long and winding Colorado River" if k % 7 == 0 else f"case {k}" for k in range(24)]
ROWS = [
    {"case": name, "check": check, "governing_case": NAMES[1], **{f"x{k}": 1000.0 * k for k in range(8)}}
    for name in NAMES
    for check in ("flexure", "shear", "service_tension", "negative_flexure")
]
NUMBERS = [Column(f"x{k}", f"Moment number {k} (kip-ft)", ".1f") for k in range(8)]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    tables = [
        Table("Long", [Column("case", "Case"), Column("check", "Check"), *NUMBERS], ROWS),
        Table("Wide", [Column("case", "Case"), *NUMBERS, Column("governing_case", "Governs")], ROWS[::4]),
    ]
    overview = Overview([], [CaseSheet(name, "Passes.", False, {}) for name in NAMES])
    results = jaxcal.Results("tables", "us", {"versions": {}}, ROWS, {"headline": "Tables.", "warnings": []})
    findings = Findings(["Tables."], tables, overview=lambda: overview)
    return with_findings(results, findings).save(tmp_path_factory.mktemp("tables"))


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def test_a_table_says_that_it_goes_on_and_keeps_the_whole_name_of_its_row(browser, report):
    with opened(browser, report, viewport={"width": PHONE, "height": 800}) as page:
        page.get_by_text("Scroll for more: right →, down ↓").first.wait_for(timeout=5000)
        name = page.get_by_role("region", name="Long").locator(".name").nth(1)
        assert name.evaluate("name => getComputedStyle(name, '::after').content") == '"Shear"'
        assert_tables_show_that_they_go_on(page)


@pytest.mark.slow
@pytest.mark.parametrize("width", [PHONE, DESKTOP])
def test_the_focus_is_never_under_the_headings_or_the_names(browser, report, width):
    with opened(browser, report, viewport={"width": width, "height": 500}) as page:
        assert_focus_is_never_hidden(page, page.get_by_role("region", name="Wide"))


def test_each_printed_page_of_a_table_has_its_headings(browser, report):
    """The headings are made red and the cells green, to be told apart in the PDF's drawing commands."""
    with opened(browser, report) as page:
        colours = "[aria-label=Long] th { color: #f00 } [aria-label=Long] td { color: #0f0 } .sheet { display: none }"
        page.add_style_tag(content=colours)
        pdf = page.pdf(format="A4")
    streams = re.findall(rb"/FlateDecode\s*/Length \d+>> stream\n(.*?)\nendstream", pdf, re.S)
    of_the_table = [drawn for drawn in map(zlib.decompress, streams) if b"0 1 0 rg" in drawn]
    assert len(of_the_table) > 1 and all(b"1 0 0 rg" in drawn for drawn in of_the_table)
