"""Whole processes against release 0.1, which is taken from this clone's history. The two take turns."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import Comparison, cases_file, run_jaxcal

from jaxcal.runtime.compute import Compute

COMMIT, REPEATS = "c562254", 2


def run(_: Compute) -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as source:
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=Path(__file__).parents[2])
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        jobs = {
            "1,000 cases": ["tension_interior", cases_file(source, 1000)],
            "`laminate_repair`": ["laminate_repair"],
            "`sensitivity`": ["sensitivity"],
        }
        for work, arguments in jobs.items():
            with tempfile.TemporaryDirectory() as own, tempfile.TemporaryDirectory() as peer:
                first, *later = (
                    (
                        run_jaxcal(own, *arguments, "report=false")[0],
                        run_jaxcal(peer, *arguments, "report=false", PYTHONPATH=source)[0],
                    )
                    for _ in range(1 + REPEATS)
                )
            yield Comparison(f"{work}, first run", "Release 0.1", *first)
            yield Comparison(f"{work}, second run", "Release 0.1", *map(min, zip(*later, strict=True)))
