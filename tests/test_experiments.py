"""Each command of the manual is run once: for its exit status, its report, its rows, and its lowering for CUDA."""

import re
import shlex

import pytest
from commands import run_once
from helpers import ROOT
from pages import assert_can_be_used, assert_plain_words, chromium, opened

import jaxcal
from jaxcal.inputs.config import compose, experiments
from jaxcal.rows.keys import keys_of
from jaxcal.rows.listing import ROW_TYPES


def commands_of_the_manual():
    """The arguments of each. Commands that need a cluster are in `text` blocks, and are left out."""
    found = set()
    for page in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *(ROOT / "docs").glob("*.md")]:
        for block in re.findall(r"^```sh\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M):
            for arguments in re.findall(r"python -m jaxcal(.*)", block.replace("\\\n", "")):
                found.add(shlex.join(shlex.split(arguments, comments=True)))
    return sorted(found)


def experiment_of(arguments):
    """None for a command that only prints."""
    named = re.search(r"\+experiment=(\w+)", arguments)
    return named[1] if named and "--help" not in arguments else None


MANUAL = commands_of_the_manual()
PRINTING = [arguments for arguments in MANUAL if not experiment_of(arguments)]
# These commands are long, so they are run as they are written only among the exhaustive tests.
SHORTENED_BY = {
    "+experiment=benchmark": "girders=2 repeats=1 chunk_sizes=2048",
    "+experiment=bridge cases=experiments/cases/whole_bridges.csv": "beta_precision=0.05",
}
RUNS = [
    *(f"{arguments} {SHORTENED_BY.get(arguments, '')}".strip() for arguments in MANUAL if arguments not in PRINTING),
    "+experiment=reliability problem=experiments/problems/beam.yaml compile=true",
]
LONG_RUNS = [pytest.param(arguments, marks=pytest.mark.exhaustive) for arguments in SHORTENED_BY]


def needs_programs(arguments):
    name = experiment_of(arguments)
    if name == "reliability":
        return "compile=true" in arguments
    return name not in ("comparative", "professional_factor")


def row_type_of(arguments):
    """`calibrate` has rows of its own for shear and service. For flexure it has those of the main job."""
    if "check=collapse" in arguments:
        return ROW_TYPES["collapse_factor"]
    name = "tension_interior" if "check=flexure" in arguments else experiment_of(arguments)
    return ROW_TYPES[compose(name, {})["study"]]


def test_the_manual_runs_every_experiment():
    assert {experiment_of(arguments) for arguments in MANUAL} - {None} == set(experiments())


@pytest.mark.slow
@pytest.mark.parametrize("arguments", PRINTING)
def test_a_command_that_only_prints(arguments):
    done = run_once(arguments)
    assert done.status == 0 and "+experiment=" in done.stdout, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [*RUNS, *LONG_RUNS])
def test_a_command_writes_its_report_and_its_programs_lower_for_cuda(arguments):
    name = experiment_of(arguments)
    done = run_once(arguments)
    assert done.status == 0 and "Warning:" not in done.stderr, done.stderr

    lowered = int(re.search(r"Programs that lower for CUDA: (\d+)", done.stdout)[1])
    assert lowered > 0 or not needs_programs(arguments)

    page = (done.folder / "report.html").read_text(encoding="utf-8")
    plots = list((done.folder / "plots").iterdir())
    assert page.count("<img") == len(plots) > 0
    assert f"+experiment={name}" in page and ">nan" not in page

    assert_plain_words(done.results, done.folder)

    row_type = row_type_of(arguments)
    each_job = done.folder.glob("*/results.json") if arguments.startswith("-m") else [done.folder]
    rows = [row for path in each_job for row in jaxcal.load_results(path).rows]
    assert rows
    for row in rows:
        assert row_type.__required_keys__ <= row.keys() <= keys_of(row_type).keys()


@pytest.mark.slow
@pytest.mark.parametrize("of_every_command", [False, pytest.param(True, marks=pytest.mark.exhaustive)])
def test_every_experiments_report_can_be_used_in_a_browser(of_every_command):
    one_of_each = {experiment_of(arguments): arguments for arguments in RUNS}
    with chromium() as browser:
        for arguments in RUNS if of_every_command else one_of_each.values():
            assert_can_be_used(browser, run_once(arguments).folder / "report.html")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "materials"),
    [("+experiment=bridge", {"Mill Lane": "steel", "River Road": "CFRP"}), ("check=collapse", {"case 1": "steel"})],
)
def test_a_page_on_bridges_says_which_is_steel_and_which_is_cfrp(command, materials):
    done = run_once(next(arguments for arguments in RUNS if command in arguments))
    labels = [f"{name} ({material} tendons)" for name, material in materials.items()]
    assert all(label in done.results.summary["headline"] for label in labels)
    for plot in (done.folder / "plots").iterdir():
        assert any(label in plot.read_text(encoding="utf-8") for label in labels), plot.name
    with chromium() as browser, opened(browser, done.folder / "report.html") as page:
        for name, material in materials.items():
            rows = page.locator("main > .scroll tbody tr", has_text=name).all_inner_texts()
            sheet = page.locator(".sheet", has=page.locator("h2", has_text=name)).locator(".verdict").text_content()
            assert len(rows) > 2 and all(material.casefold() in text.casefold() for text in (*rows, sheet))
