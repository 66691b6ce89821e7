"""Whole processes against earlier releases, which are taken from this clone's history. The two take turns."""

import compileall
import contextlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import Comparison, cases_file, run_jaxcal

from jaxcal.runtime.compute import Compute

COMMIT, PEER = "6e402ab", "Release 0.2"
LAST_COMMIT, LAST_PEER = "d179f07", "Release d179f07"
EXAMPLES = Path(__file__).parents[1]
CALLS = ("first call", "another with other parameters", "another by FORM")
_PYTHON_CHECK = """
import json, time, jaxcal
from concrete_beam import BEAM
jaxcal.run("comparative")  # the imports
seconds = []
for width, method in ((350.0, "direct"), (360.0, "direct"), (370.0, "form")):
    start = time.perf_counter()
    jaxcal.calibrate_check(BEAM.replace(parameters={"b": width}), method=method, progress=False)
    seconds.append(time.perf_counter() - start)
print(json.dumps(seconds))
"""


def _python_check(source: str) -> list[float]:
    """The seconds of each of `CALLS`, in one process that has no cache."""
    variables = os.environ | {"JAXCAL_CACHE": "", "PYTHONPATH": os.pathsep.join([source, str(EXAMPLES)])}
    return json.loads(
        subprocess.check_output([sys.executable, "-P", "-W", "ignore", "-c", _PYTHON_CHECK], env=variables)
    )


@contextlib.contextmanager
def _checked_out(commit: str) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as source:
        archive = subprocess.check_output(["git", "archive", commit], cwd=EXAMPLES.parent)
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        for tree in (source, EXAMPLES.parent):  # as an install does
            compileall.compile_dir(Path(tree, "jaxcal"), quiet=2)
        yield source


def main_job(turns: int = 5) -> Iterator[Comparison]:
    """Against the last release. Each time is the median over the turns, because one run varies too much."""
    with _checked_out(LAST_COMMIT) as source:
        seconds = np.zeros((turns, 2, 2))
        for turn in range(turns):
            with tempfile.TemporaryDirectory() as own, tempfile.TemporaryDirectory() as peer:
                for which in range(2):
                    seconds[turn, which, 0] = run_jaxcal(own, "tension_interior", "report=false")[0]
                    seconds[turn, which, 1] = run_jaxcal(peer, "tension_interior", "report=false", PYTHONPATH=source)[0]
    for which, (own_seconds, peers) in zip(("first", "second"), np.median(seconds, axis=0), strict=True):
        yield Comparison(f"The main job, {which} run", LAST_PEER, own_seconds, peers)


def run(_: Compute) -> Iterator[Comparison]:
    yield from main_job()
    with _checked_out(COMMIT) as source:
        for call, own, peers in zip(CALLS, _python_check(str(EXAMPLES.parent)), _python_check(source), strict=True):
            yield Comparison(f"A check in Python, {call}", PEER, own, peers)
        jobs = {
            "The main job": ["tension_interior"],
            "`design`": ["design", f"cases={EXAMPLES / 'cases/bridges.csv'}", "units=si"],
            "`rating`": ["rating", f"cases={EXAMPLES / 'cases/rated.csv'}"],
            "`laminate_repair`": ["laminate_repair"],
            "1,000 cases": ["tension_interior", cases_file(source, 1000)],
        }
        for work, arguments in jobs.items():
            with tempfile.TemporaryDirectory() as own, tempfile.TemporaryDirectory() as peer:
                for which in ("first", "second"):
                    seconds, megabytes = run_jaxcal(own, *arguments, "report=false")
                    peers_seconds = run_jaxcal(peer, *arguments, "report=false", PYTHONPATH=source)[0]
                    yield Comparison(f"{work}, {which} run ({megabytes:.0f} MB)", PEER, seconds, peers_seconds)
