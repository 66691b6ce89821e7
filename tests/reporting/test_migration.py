"""Saved progress of format 2, as the two releases that were both called 0.2.0 wrote it."""

import json
import re
import shutil

import pytest
from helpers import ROOT, assert_same_rows, cli

import jaxcal
from jaxcal.reporting.folder import RunFolder
from jaxcal.reporting.progress import PROGRESS, Progress, _run_name

SAVED = ROOT / "tests/data/progress_2"  # `assess` after two of its three girders, and its results once finished


def figures_in(sentences):
    """The wording may change from one release to the next."""
    return re.findall(r"\d+(?:\.\d+)?", sentences or "")


def resumed(folder, *arguments, file="progress.jsonl"):
    shutil.copy(SAVED / file, folder / PROGRESS)
    done = cli("+experiment=assess", "report=false", f"hydra.run.dir={folder}", *arguments)
    assert done.returncode == 0, done.stderr
    return jaxcal.load_results(folder)


@pytest.mark.slow
@pytest.mark.parametrize("file", ["progress.jsonl", "later_release.jsonl"])
def test_its_records_are_kept_and_the_run_ends_as_it_would_have(tmp_path, file):
    results = resumed(tmp_path, file=file)
    finished = jaxcal.load_results(SAVED / "finished.json")
    assert results.provenance["resumed"] == 2
    withdrawn = "tendons broken by their own prestress"  # the release's warning, which was wrong
    for row in finished.rows:
        row["screens"] = [screen for screen in row["screens"] if screen != "broken_tendons"]
        row["note"] = row["note"] and row["note"].partition(f". {withdrawn}")[0]
    warnings = [warning for warning in finished.summary["warnings"] if withdrawn not in warning]
    assert_same_rows(*([row | {"note": figures_in(row["note"])} for row in run.rows] for run in (results, finished)))
    assert list(map(figures_in, results.summary["warnings"])) == list(map(figures_in, warnings))


@pytest.mark.slow
def test_no_record_is_kept_once_a_setting_that_was_null_has_a_value(tmp_path):
    results = resumed(tmp_path, "variables.professional.cov=0.1")
    assert "resumed" not in results.provenance and "2 of its 2 saved records" in results.summary["warnings"][-1]


def held(folder, stage="Assessing", case=(), resolved=(), **settings):
    """Whether a record of the later release is taken as it is, had it been saved for these inputs."""
    header, line, _ = map(json.loads, (SAVED / "later_release.jsonl").read_bytes().splitlines())
    inputs = header["inputs"]
    inputs["resolved"]["cases"][0].update(case)
    inputs["resolved"].update(resolved)
    inputs.update(settings)
    line.update(stage=stage, run=_run_name(header))
    (folder / PROGRESS).write_text(f"{json.dumps(header)}\n{json.dumps(line)}\n")
    progress = Progress(RunFolder(folder), inputs, source=header["source"])
    progress.open(inputs["resolved"])
    assert progress.batches == []
    return progress.earlier[1].get("holds", False)


@pytest.mark.parametrize(
    "corrected",
    [
        *({"stage": stage} for stage in ("Checking", "Designing", "Rating", "Solving", "Analysing bridges")),
        {"case": {"girder": "B27-48"}},
        {"case": {"framing": "adjacent"}},
        {"case": {"spans": [960, 960]}},
        {"case": {"deck_thickness": 0}},
        {"case": {"girders": 3}},  # 22 ft of roadway
        {"load_sharing": "grillage"},
        {"stage": "Analysing", "resolved": {"problem": {"correlation": [["R", "S", 0.7]]}}},
    ],
    ids=str,
)
def test_a_record_that_a_correction_could_change_is_not_kept(tmp_path, corrected):
    assert held(tmp_path, case={"girders": 5}) and not held(tmp_path, **corrected)
