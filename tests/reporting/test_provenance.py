"""A result can be traced to its date, its source and its input files."""

import datetime
import gzip
import hashlib
import importlib
import shutil
import sys
from pathlib import Path

import pytest
from helpers import EXAMPLES, NORMAL, ROOT, cli

import jaxcal
from jaxcal.inputs.python_files import note_python_files
from jaxcal.support.files_read import noting_files


def listed(*paths):
    return [{"path": str(path), "sha256": hashlib.sha256(Path(path).read_bytes()).hexdigest()} for path in paths]


def test_the_date_and_the_digests_are_in_the_results_and_on_the_page(tmp_path):
    data, problem = tmp_path / "data.csv", tmp_path / "problem.yaml"
    data.write_text("R\n" + "\n".join(str(10 + k / 7) for k in range(20)))
    problem.write_text(f"variables: {{R: {{distribution: normal, data: {data}}}}}\nlimit_state: R - 9")
    before = datetime.datetime.now(datetime.UTC).replace(microsecond=0)
    results = jaxcal.run("reliability", problem=problem, method="form")
    provenance = results.provenance
    assert before <= datetime.datetime.fromisoformat(provenance["date"]) <= datetime.datetime.now(datetime.UTC)
    assert provenance["files"] == listed(problem, data) and provenance["versions"]["jaxcal"] != "0.2.0"
    page = results.save(tmp_path / "out").read_text(encoding="utf-8")
    digests = [provenance["source_sha256"], *(file["sha256"] for file in provenance["files"])]
    assert all(text in page for text in (provenance["date"], *digests))
    assert jaxcal.run("comparative").provenance["files"] == []


@pytest.mark.parametrize("stored", [bytes, gzip.compress])
def test_a_stream_has_the_digest_of_the_file_as_it_is_stored(tmp_path, stored):
    inventory, bias = tmp_path / "nbi", EXAMPLES / "cases/live_bias.csv"
    inventory.write_bytes(stored((EXAMPLES / "cases/inventory.txt").read_bytes()))
    results = jaxcal.run("fit_factors", inventory=inventory, live_bias=bias, resistance="bias_cov")
    assert results.provenance["files"] == listed(inventory, bias)


@pytest.fixture
def model(tmp_path, monkeypatch):
    (tmp_path / "own_strength.py").write_text("def strength(R):\n    return R + 3\n")
    (tmp_path / "own_model.py").write_text(
        "import numpy, own_strength\ndef margin(R):\n    return own_strength.strength(R) * numpy.pi\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("own_model")
    for name in ("own_model", "own_strength"):
        del sys.modules[name]


def test_a_users_python_model_is_listed_with_the_modules_that_it_names(tmp_path, model):
    expected = listed(tmp_path / "own_model.py", tmp_path / "own_strength.py")
    assert jaxcal.reliability_of(model.margin, {"R": NORMAL}, method="form").provenance["files"] == expected
    check = jaxcal.Check(
        variables={"R": jaxcal.Variable(**NORMAL)},
        resistance="z",
        loads={"own": model.margin},
        design=("z", 1, 9),
        factors={"phi": 1, "gamma_own": 1},
    )
    with noting_files() as files:
        note_python_files({"check": [check]})
    assert files == expected


@pytest.mark.slow
def test_a_sweep_lists_each_jobs_files_and_the_users_own_experiment(tmp_path):
    tables = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for k, table in enumerate(tables):
        table.write_text(f"ratio\n1.0\n1.1\n1.{k + 2}\n")
    own = tmp_path / "conf/experiment/own.yaml"
    own.parent.mkdir(parents=True)
    own.write_text("# @package _global_\ndefaults: [professional_factor]\n")
    arguments = ["+experiment=own", f"tests={tables[0]},{tables[1]}", "hydra.sweep.dir=out"]
    done = cli("-m", "--config-dir", tmp_path / "conf", *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    sweep, job = (jaxcal.load_results(tmp_path / folder).provenance for folder in ("out", "out/0"))
    assert sweep["files"] == listed(tables[0], own, tables[1]) and job["files"] == listed(tables[0], own)
    assert (sweep["date"], sweep["source_sha256"]) == (job["date"], job["source_sha256"])


@pytest.mark.slow
def test_the_digest_of_the_source_follows_the_code_and_the_configuration_but_not_their_place(tmp_path):
    def digest():
        done = cli("+experiment=comparative", "report=false", "hydra.run.dir=out", cwd=tmp_path, PYTHONPATH=".")
        assert done.returncode == 0, done.stderr
        return jaxcal.load_results(tmp_path / "out").provenance["source_sha256"]

    shutil.copytree(ROOT / "jaxcal", tmp_path / "jaxcal")
    shutil.copytree(ROOT / "conf", tmp_path / "jaxcal/conf")  # as a wheel has it
    digests = [digest()]
    for name in ("errors.py", "conf/catalogue/published.yaml"):
        with (tmp_path / "jaxcal" / name).open("a") as file:
            file.write("# changed\n")
        digests.append(digest())
    assert digests[0] == jaxcal.run("comparative").provenance["source_sha256"] and len(set(digests)) == 3


def test_results_without_them_can_still_be_saved(tmp_path):
    page = jaxcal.load_results(ROOT / "tests/data/progress_2/finished.json").save(tmp_path).read_text(encoding="utf-8")
    assert "jaxcal 0.2.0" in page and "SHA-256" not in page
