"""`--starter` writes files that their experiments read, and run, as they are."""

import csv
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from helpers import cli

import jaxcal
from jaxcal.cli.starter.command import write_starter
from jaxcal.cli.starter.request import request_of
from jaxcal.cli.starter.table import table_of
from jaxcal.inputs.case_table import CASES, read_cases
from jaxcal.inputs.checks import read_check
from jaxcal.inputs.config import compose, experiments, leaves, shipped
from jaxcal.inputs.damage import DAMAGED_CASES
from jaxcal.inputs.problems import read_problem
from jaxcal.inputs.rating import read_rated_cases
from jaxcal.inputs.repairs import read_repairs
from jaxcal.inputs.streams import Stream
from jaxcal.inputs.strength_tests import read_tests
from jaxcal.inputs.trucks.reader import TruckFile
from jaxcal.jobs import settings_of

STARTERS = shipped("start/starters")
WITH_A_FILE = [name for name, starter in STARTERS.items() if "key" in starter]
DOCUMENTS = [name for name in WITH_A_FILE if "document" in STARTERS[name]]
TABLES = [name for name in WITH_A_FILE if name not in DOCUMENTS]
OF_CASES = [name for name in TABLES if STARTERS[name]["key"] == "cases"]
# These save samples, and change no program.
COARSE = {
    "assess": {"beta_precision": 0.01},
    "bridge": {"beta_precision": 0.05},
    "check": {"precision": 0.002, "counting_samples": 100_000},
    "design": {"beta_precision": 0.05},
    "girder_checks": {"beta_precision": 0.05},
    "laminate_repair": {"precision": 0.005},
    "optimal_target": {"beta_precision": 0.02},
    "rating": {"beta_precision": 0.05},
    "sensitivity": {"distributions": ["normal"], "bootstrap": 0},
}
# These models warn of their own statistics, whatever the table holds.
WARNINGS_OF_THE_MODEL = {"laminate_repair": 2, "tension_exterior": 1}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(*arguments):
    """Write a starter, and give the settings of the command that is printed."""
    words = shlex.split(write_starter(["--starter", *arguments]).splitlines()[-1])
    assert words[:4] == ["python", "-m", "jaxcal", f"+experiment={arguments[0]}"]
    return dict(word.split("=", 1) for word in words[4:])


def read(experiment, given):
    """What the experiment's own reader makes of the file, which must bring no warning."""
    settings, warnings = settings_of(compose(experiment, given)), []
    if experiment == "live_load":
        file = TruckFile(Stream.of(settings.trucks, "trucks", settings), settings)
        values = np.concatenate([np.vstack([b.weights, b.spacings, b.axles, b.gross]) for b in file.read()], axis=1)
        assert file.sound == STARTERS[experiment]["trucks"]["records"]
        assert not (file.malformed or file.open_ended or file.layout.unlabelled or file.layout.remarks)
    elif experiment == "professional_factor":
        values = read_tests(settings.tests, settings, warnings.append).ratios
    else:
        cases = cases_of(experiment, settings, warnings.append)
        values = leaves({case.name: case.model_dump(include=case.model_fields_set) for case in cases})
    assert warnings == []
    return values


def cases_of(experiment, settings, warn):
    if experiment in ("laminate_repair", "moment_curvature"):
        return read_repairs(settings, warn)
    if experiment == "rating":
        return [case for _, case in read_rated_cases(settings, warn)]
    schema = DAMAGED_CASES if experiment in ("assess", "girder_checks") else CASES
    return [case for _, case in read_cases(settings.cases, settings.bridge, settings, warn, schema)]


def assert_same(values, expected):
    if isinstance(expected, dict):
        assert values == {k: v if isinstance(v, str) else pytest.approx(v, rel=1e-4) for k, v in expected.items()}
    else:
        np.testing.assert_allclose(values, expected, rtol=1e-4)


def test_every_experiment_has_a_starter_or_settings_to_try():
    assert sorted(STARTERS) == sorted(experiments())


@pytest.mark.parametrize("experiment", TABLES)
def test_a_table_reads_the_same_in_both_formats_and_both_units(experiment, monkeypatch):
    if experiment == "live_load":  # a workbook of them all takes seconds
        monkeypatch.setitem(STARTERS[experiment]["trucks"], "records", 300)
    expected = read(experiment, written(experiment))
    assert len(expected) > 0 and Path(f"{experiment}.csv").read_bytes().isascii()
    for file, units, other_units in [("us.xlsx", "us", "si"), ("si.csv", "si", "us"), ("si.xlsx", "si", "us")]:
        given = written(experiment, file, f"units={units}")
        assert_same(read(experiment, given), expected)
        assert_same(read(experiment, given | {"units": other_units}), expected)


@pytest.mark.parametrize("experiment", OF_CASES)
def test_the_reader_knows_every_optional_column(experiment):
    table = table_of(request_of(["--starter", experiment, "units=si"]))
    with open("all.csv", "w", newline="") as file:
        csv.writer(file).writerows([[column.header for column in table.columns + table.optional], *table.rows])
    assert_same(read(experiment, {"cases": "all.csv"}), read(experiment, written(experiment)))
    assert all(column.meaning for column in table.columns + table.optional)


@pytest.mark.parametrize(("experiment", "reader"), [("check", read_check), ("reliability", read_problem)])
def test_a_document_is_read_and_has_comments(experiment, reader):
    [file] = written(experiment).values()
    warnings = []
    assert reader(Path(file), settings_of(compose(experiment, {})), warnings.append) and warnings == []
    assert file == f"{experiment}.yaml" and Path(file).read_text(encoding="utf-8").startswith("# ")


@pytest.mark.parametrize("experiment", WITH_A_FILE)
def test_the_command_has_units_unless_they_would_be_idle(experiment, monkeypatch):
    monkeypatch.setitem(STARTERS["live_load"]["trucks"], "records", 3)
    given = written(experiment, "units=si")
    assert ("units" in given) != settings_of(compose(experiment, given)).NO_UNITS


def test_a_value_in_si_is_converted_and_its_header_says_so():
    written("design", "units=si")
    with open("design.csv") as file:
        [row] = csv.DictReader(file)
    assert (row["span (m)"], row["deck_thickness (mm)"], row["deck_strength (MPa)"]) == ("24.384", "203.2", "27.579")


def test_a_workbook_has_a_bold_frozen_header_and_notes():
    written("rating", "mine.XLSX")
    with open("mine.XLSX", "rb") as file:
        table, notes = openpyxl.load_workbook(file).worksheets
    assert table.freeze_panes == "A2" and all(cell.font.bold for cell in table[1])
    explained = {header: rest for header, *rest in notes.values}
    assert all(explained[cell.value][0] for cell in table[1])
    assert explained["overhang (ft)"][1] == 3 and "lost_strands" in explained


@pytest.mark.parametrize("experiment", ["live_load", "professional_factor"])
def test_invented_data_say_so_and_are_the_same_each_time(experiment, monkeypatch):
    monkeypatch.setitem(STARTERS["live_load"]["trucks"], "records", 30)
    assert "INVENTED" in write_starter(["--starter", experiment, "a.csv"])
    written(experiment, "b.csv")
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert "INVENTED" in Path("a.csv").read_text().splitlines()[0]


@pytest.mark.parametrize(
    "arguments",
    [
        "--starter assess a.csv",
        "--starter=assess a.csv",
        "+experiment=assess --starter a.csv",
        "--starter=a.csv +experiment=assess",
        "units=us --starter assess a.csv",
    ],
)
def test_each_form_of_the_command(arguments):
    printed = write_starter(arguments.split())
    assert printed.endswith("  python -m jaxcal +experiment=assess cases=a.csv\n") and Path("a.csv").exists()
    assert "span (ft)" in printed and max(map(len, printed.splitlines())) <= 100


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "needs the name of an experiment"),
        ("desing", "unknown experiment 'desing' .did you mean 'design'"),
        ("design a.xls", "must end in .csv or .xlsx"),
        ("design a", "must end in .csv or .xlsx"),
        ("check a.csv", "must end in .yaml or .yml"),
        ("design my bridges.csv", "Put quotes round"),
        ("design units=metric", "units must be us or si"),
        ("design cases=a.csv", "does not take 'cases=a.csv'"),
        ("design -m", "does not take '-m'"),
        ("design nowhere/a.csv", "there is no folder nowhere"),
        ("design ${a}.csv", "Choose another name"),
        ("comparative", "takes no file.*new.cov=0.12"),
    ],
)
def test_a_bad_request_writes_nothing(arguments, message, tmp_path):
    with pytest.raises(jaxcal.InputError, match=message):
        write_starter(["--starter", *arguments.split()])
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("experiment", sorted(STARTERS.keys() - WITH_A_FILE))
def test_the_settings_to_try_exist(experiment):
    keys = {setting.partition("=")[0] for setting in STARTERS[experiment]["settings"]}
    assert keys <= leaves(compose(experiment, {})).keys()


def test_no_file_is_overwritten():
    Path("design.csv").write_text("mine")
    done = cli("--starter", "design")
    assert done.returncode == 2 and "exists already" in done.stderr and not done.stdout
    assert Path("design.csv").read_text() == "mine"


def test_it_imports_no_jax():
    code = "import sys; from jaxcal.cli.starter import command, workbook; "
    code += "command.write_starter(['--starter', 'live_load']); sys.exit('jax' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0


def test_the_printed_command_runs_whatever_the_file_is_called():
    printed = cli("--starter", "reliability", "[new] Jo's Straße, 1.yaml")
    done = cli(*shlex.split(printed.stdout.splitlines()[-1])[3:], "report=false")
    assert printed.returncode == done.returncode == 0 and "Warning" not in done.stderr, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("experiment", WITH_A_FILE)
def test_a_starter_runs_as_it_is_written(experiment):
    results = jaxcal.run(experiment, **written(experiment), **COARSE.get(experiment, {}))
    assert results.rows and {row.get("status", "ok") for row in results.rows} == {"ok"}
    warnings = results.summary["warnings"]
    assert not re.search("no effect|ignored|barrier", " ".join(warnings))
    assert len(warnings) <= WARNINGS_OF_THE_MODEL.get(experiment, 0), warnings
