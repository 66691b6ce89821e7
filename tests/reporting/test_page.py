import dataclasses
from xml.etree import ElementTree

import pytest
from helpers import cli
from pages import assert_can_be_used, chromium, opened

import jaxcal
from jaxcal.reporting.page import MOST_SHEETS
from jaxcal.results import with_findings

NAMES = ["<script>alert(1)</script>", "=1+1", r"$\frac$ [red]x[/blue] ${oc.env:HOME} {{7*7}}", "_橋 \x1b[2J"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    rows = "".join(f"{name},{70 + 5 * k},Tx46,8\n" for k, name in enumerate(NAMES))
    (folder / "cases.csv").write_text("name,span,girder,spacing\n" + rows, encoding="utf-8")
    done = cli("+experiment=tension_interior", "cases=cases.csv", "hydra.run.dir=out", cwd=folder, PYTHONUTF8="1")
    assert done.returncode == 0, done.stderr
    return done, folder / "out"


def test_users_text_stays_text(run):
    done, folder = run
    assert [row["case"] for row in jaxcal.load_results(folder).rows[::3]] == NAMES
    assert NAMES[2] in done.stdout and "\x1b" not in done.stdout
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert page.count("<script") == 1 and "&lt;script&gt;" in page and "{{7*7}}" in page
    labels = [element.text or "" for element in ElementTree.parse(folder / "plots/beta_phi.svg").iter()]
    assert NAMES[0] in labels and all(any(label.startswith(start) for label in labels) for start in (r"$\frac$", "_橋"))


def test_the_terminal_gives_the_answer_first(run):
    done, folder = run
    first, *_ = done.stdout.strip().splitlines()
    assert first.startswith("For β = 3.5, use φ") and jaxcal.load_results(folder).summary["headline"].startswith(first)


def test_the_page_can_be_used_with_and_without_javascript(run):
    report = run[1] / "report.html"
    with chromium() as browser:
        assert_can_be_used(browser, report)
        with opened(browser, report, java_script_enabled=False) as page:
            assert page.locator(".answer").inner_text().startswith("For β = 3.5, use φ")
            assert "cases=cases.csv" in page.locator("pre").inner_text().replace("'", "").replace('"', "")
            assert page.locator(".sheet:visible").count() == 0
            page.get_by_role("link", name=NAMES[0]).first.click()
            sheet, [row, *_] = page.locator(".sheet:visible"), jaxcal.load_results(run[1]).rows
            assert sheet.locator("h2").inner_text() == NAMES[0]
            assert sheet.locator("circle").count() == row["tendons_built"]
            assert f"{row['beta_built']:.2f}" in sheet.locator("table.betas").inner_text()
            page.emulate_media(media="print")
            assert page.locator(".sheet:visible").count() == len(NAMES)


def test_a_large_report_lists_every_case_and_keeps_a_sheet_for_those_that_fail(tmp_path):
    cases = [{"name": f"case {k}", "span": 60 + k / 20, "girder": "Tx54", "spacing": 8} for k in range(400)]
    results = jaxcal.run("fit_factors", cases=cases, resistance="bias_cov")
    findings = results._shown()
    overview = findings.overview()
    last_fails = [*overview.cases[:-1], dataclasses.replace(overview.cases[-1], fails=True)]
    with_findings(
        results, dataclasses.replace(findings, overview=lambda: dataclasses.replace(overview, cases=last_fails))
    )
    page = results.save(tmp_path).read_text(encoding="utf-8")
    summary = page[page.index('id="cases"') : page.index('id="table-1"')]
    assert summary.count("<tr") == 1 + 400 and summary.count('class="fails"') == 1
    assert page.count('class="sheet"') == MOST_SHEETS and "<h2>case 399</h2>" in page
    assert f"only {MOST_SHEETS} of the 400 cases have a sheet" in summary and len(page) < 1e6
