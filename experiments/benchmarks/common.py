"""What the benchmarks share: timing, whole processes, and jaxcal's girders."""

import dataclasses
import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

from jaxcal.bridges.girder import GirderCase
from jaxcal.inputs.config import compose
from jaxcal.inputs.fields import validate
from jaxcal.runtime.compute import select_compute
from jaxcal.studies.calibrate import Inputs
from jaxcal.studies.context import Context
from jaxcal.studies.girders import build_girders


@dataclasses.dataclass(frozen=True)
class Comparison:
    work: str
    peer: str
    own_seconds: float
    peer_seconds: float

    def __str__(self) -> str:
        ratio = self.peer_seconds / self.own_seconds
        return f"| {self.work} | {self.own_seconds:.3g} s | {self.peer} | {self.peer_seconds:.3g} s | {ratio:.3g}× |"


def best_time(work: Callable[[], Any], repeats: int = 5) -> float:
    """The shortest of several runs, after one that compiles."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


# A child's peak memory starts at its parent's, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def whole_process(*arguments: str, **environment: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of `python ARGUMENTS`."""
    command = [sys.executable, "-c", _MEASURE, sys.executable, *arguments]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    seconds, peak = map(float, done.stdout.split())
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def thesis_girder() -> GirderCase:
    """The 80 ft interior one."""
    settings = validate(Inputs, compose("tension_interior", {}), "us")
    return build_girders(settings, Context(settings, select_compute()))[2]
