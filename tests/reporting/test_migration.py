"""Saved progress of format 2, as the release that introduced it wrote it."""

import re
import shutil

import pytest
from helpers import ROOT, assert_same_rows, cli

import jaxcal

SAVED = ROOT / "tests/data/progress_2"  # `assess` after two of its three girders, and its results once finished


def figures_in(sentences):
    """The wording may change from one release to the next."""
    return re.findall(r"\d+(?:\.\d+)?", sentences or "")


def resumed(folder, *arguments):
    shutil.copy(SAVED / "progress.jsonl", folder)
    done = cli("+experiment=assess", "report=false", f"hydra.run.dir={folder}", *arguments)
    assert done.returncode == 0, done.stderr
    return jaxcal.load_results(folder)


@pytest.mark.slow
def test_its_records_are_kept_and_the_run_ends_as_it_would_have(tmp_path):
    results = resumed(tmp_path)
    finished = jaxcal.load_results(SAVED / "finished.json")
    assert results.provenance["resumed"] == 2
    assert_same_rows(*([row | {"note": figures_in(row["note"])} for row in run.rows] for run in (results, finished)))
    assert list(map(figures_in, results.summary["warnings"])) == list(map(figures_in, finished.summary["warnings"]))


@pytest.mark.slow
def test_no_record_is_kept_once_a_setting_that_was_null_has_a_value(tmp_path):
    results = resumed(tmp_path, "variables.professional.cov=0.1")
    assert "resumed" not in results.provenance and "2 of its 2 saved records" in results.summary["warnings"][-1]
