"""Whole processes: the main job against the stepped procedure in NumPy, and how jaxcal scales."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import Comparison, cases_file, run_jaxcal, whole_process

from jaxcal.runtime.compute import Compute

STEPPED = str(Path(__file__).with_name("numpy_girder.py"))


def run(_: Compute) -> Iterator[Comparison]:
    peer = whole_process(STEPPED)[0]
    with tempfile.TemporaryDirectory() as folder:
        own = {"first run": run_jaxcal(folder, "tension_interior", "report=false")}
        own["second run"] = min(run_jaxcal(folder, "tension_interior", "report=false") for _ in range(5))
        own["second run, with its report"] = min(run_jaxcal(folder, "tension_interior") for _ in range(5))
    for work, (seconds, megabytes) in own.items():
        yield Comparison(f"The main job, {work} ({megabytes:.0f} MB)", "Stepped, in NumPy", seconds, peer)


def scaling(_: Compute) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:

        def cases(count: int) -> tuple[float, float]:
            return run_jaxcal(folder, "tension_interior", cases_file(folder, count), "report=false")

        def samples(count: int) -> tuple[float, float]:
            one_case = "cases=[{span:80,girder:Tx34,spacing:9,tendons:38}]"
            return run_jaxcal(folder, "assess", one_case, "verify=true", f"counting_samples={count}", "report=false")

        for work, measure, size in (("100 to 1,000 cases", cases, 100), ("10⁷ to 10⁸ samples", samples, 10**7)):
            measure(size // 10)  # compiles
            (short, small), (long, large) = measure(size), measure(10 * size)
            time = f"{short:.3g} s to {long:.3g} s, {long / short:.1f}×"
            yield f"| {work} | {time} | {small:.0f} to {large:.0f} MB, {large / small:.2f}× |"
