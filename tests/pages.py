"""What every report must do in a browser, and the words that it may use."""

import contextlib
import functools
import re
import shutil
from xml.etree import ElementTree

import pytest

from jaxcal.inputs.config import compose, experiments, leaves
from jaxcal.inputs.rating import RatedCase
from jaxcal.rows.names import CHECKS

DESKTOP, PHONE, A4 = 1280, 360, 688  # the last is the paper less its margins
_IDENTIFIER = r"\w+_\w+"


@contextlib.contextmanager
def chromium():
    sync_api = pytest.importorskip("playwright.sync_api", reason="needs Playwright, from the 'dev' extra")
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("needs Chromium on the PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@contextlib.contextmanager
def opened(browser, report, **options):
    """The page, which must log nothing, and ask for nothing but itself."""
    page, faults, requests = browser.new_page(**options), [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda fault: faults.append(fault))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    yield page
    page.close()
    assert faults == [] and [url for url in requests if not url.startswith("data:")] == [report.as_uri()]


def _assert_fits(page):
    for width in (PHONE, DESKTOP):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


# For each table on show that is larger than its frame: whether it says so, and keeps its first column in view.
_SCROLLED_TABLES = """async () => {
  const faults = [], drawn = () => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
  await drawn();
  for (const frame of [...document.querySelectorAll(".scroll")].filter(one => one.offsetParent)) {
    const cue = frame.previousElementSibling, says = words => !!cue.offsetParent && cue.innerText.includes(words);
    const isWide = frame.scrollWidth > frame.clientWidth + 1, isLong = frame.scrollHeight > frame.clientHeight + 1;
    const expect = (holds, what) => holds || faults.push(`${frame.ariaLabel}: ${what}`);
    frame.scrollTo(0, 0);
    await drawn();
    expect(says("right") === isWide && says("down") === isLong, "does not say where it goes on");
    frame.scrollTo(1e6, 1e6);
    await drawn();
    expect(says("left") === isWide && !says("right") && !says("down"), "does not say that it has ended");
    const edges = frame.getBoundingClientRect();
    const name = frame.querySelector("tbody tr:last-child td").getBoundingClientRect();
    expect(Math.abs(name.left - edges.left) < 1, "its row's name scrolls away");
    expect(!isWide || name.width < edges.width / 2, "its row's name leaves too little room");
    frame.scrollTo(0, 0);
  }
  return faults;
}"""
# Whether the focused element is on top, at its middle and near each corner.
_FOCUS_IS_SEEN = """() => [...document.activeElement.getClientRects()].every(box =>
  [[box.left + 2, box.top + 2], [box.right - 2, box.bottom - 2], [box.x + box.width / 2, box.y + box.height / 2]]
    .every(point => document.activeElement.contains(document.elementFromPoint(...point))))"""


def assert_tables_show_that_they_go_on(page):
    for width in (PHONE, DESKTOP):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(_SCROLLED_TABLES) == []


def assert_focus_is_never_hidden(page, frame):
    """Tab through a table's headings and links, and back again."""
    stops = frame.locator("a, button").count()
    frame.focus()
    for key in ["Tab"] * stops + ["Shift+Tab"] * (stops - 1):
        page.keyboard.press(key)
        assert page.evaluate(_FOCUS_IS_SEEN), (key, page.evaluate("document.activeElement.textContent"))


def _assert_sorts(page):
    """By the first column of numbers that differ, both ways."""
    for heading in page.locator("main > .scroll table.sorts th.number").all():

        def numbers(heading=heading):
            cells = "th => [...th.closest('table').tBodies[0].rows].map(row => row.cells[th.cellIndex].innerText)"
            return [float(re.match(r"[^ %]+", text)[0].replace(",", "")) for text in heading.evaluate(cells) if text]

        before = numbers()
        if len(set(before)) > 1:
            for is_descending in (False, True):
                heading.locator("button").press("Enter")
                assert numbers() == sorted(before, reverse=is_descending)
            return


def assert_can_be_used(browser, report):
    with opened(browser, report) as page:
        _assert_fits(page)
        assert_tables_show_that_they_go_on(page)
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        targets = page.eval_on_selector_all("a", "links => links.map(link => link.hash.slice(1))")
        assert set(targets) <= set(page.eval_on_selector_all("[id]", "all => all.map(one => one.id)"))
        page.locator("nav").get_by_text("Warnings").press("Enter")
        assert page.locator(":target").inner_text() == "Warnings"
        _assert_sorts(page)
        if page.locator(".sheet").count():
            case = page.locator("#cases ~ .scroll a").first
            name = case.inner_text()
            case.press("Enter")
            assert page.locator(".sheet:visible h2").all_inner_texts() == [name]
            _assert_fits(page)
            assert_tables_show_that_they_go_on(page)
        page.emulate_media(media="print")
        page.set_viewport_size({"width": A4, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= A4


@functools.cache
def _to_type():
    """The parts of every setting's key, the columns of a case, and the experiments."""
    keys = [key for name in experiments() for key in leaves(compose(name, {}))]
    return {*(part for key in keys for part in key.split(".")), *RatedCase.model_fields, *experiments()}


def assert_plain_words(results, folder):
    labels = [text for plot in (folder / "plots").iterdir() for text in ElementTree.parse(plot).getroot().itertext()]
    assert re.findall(_IDENTIFIER, " ".join([results.summary["headline"], *labels])) == []
    for warning in results.summary["warnings"]:
        words = re.sub(r"\S*[/=]\S+", "", warning)  # a file, or a setting with its value
        assert set(re.findall(_IDENTIFIER, words)) <= _to_type() - set(CHECKS), warning
