"""Whole processes: the main job and a fit against the stepped procedure in NumPy, and how jaxcal scales."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import Comparison, whole_process

from jaxcal.runtime.compute import Compute

STEPPED = str(Path(__file__).with_name("numpy_girder.py"))


def _jaxcal(folder: str, experiment: str, *settings: str) -> tuple[float, float]:
    arguments = [f"+experiment={experiment}", *settings, f"hydra.run.dir={folder}/run", "overwrite=true"]
    return whole_process("-m", "jaxcal", *arguments, JAXCAL_CACHE=f"{folder}/cache")


def _space(size: int) -> list[str]:
    return ["space.kind=latin_hypercube", f"space.size={size}", "report=false"]


def run(_: Compute) -> Iterator[Comparison]:
    peers = {
        "Stepped, NumPy in chunks": whole_process(STEPPED, "--no-shortcuts")[0],
        "The same, with shortcuts": whole_process(STEPPED)[0],
    }
    with tempfile.TemporaryDirectory() as folder:
        own = {"Main job, first run, `report=false`": _jaxcal(folder, "tension_interior", "report=false")}
        own["Main job, second run, `report=false`"] = min(
            _jaxcal(folder, "tension_interior", "report=false") for _ in range(5)
        )
        own["Main job, second run, with its report"] = min(_jaxcal(folder, "tension_interior") for _ in range(6))
    with tempfile.TemporaryDirectory() as folder:
        own["Fit over 1,000 girders, first run"] = _jaxcal(folder, "fit_factors", *_space(1000))
    for work, (seconds, megabytes) in own.items():
        for peer, peer_seconds in peers.items():
            yield Comparison(f"{work} ({megabytes:.0f} MB)", peer, seconds, peer_seconds)


def scaling(_: Compute) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:

        def cases(count: int) -> tuple[float, float]:
            rows = (f"{40 + 80 * k / count},Tx62,{6 + k % 5}\n" for k in range(count))
            Path(folder, "cases.csv").write_text("span,girder,spacing\n" + "".join(rows))
            return _jaxcal(folder, "tension_interior", f"cases={folder}/cases.csv", "report=false")

        def samples(count: int) -> tuple[float, float]:
            one_case = "cases=[{span:80,girder:Tx34,spacing:9,tendons:38}]"
            return _jaxcal(folder, "assess", one_case, "verify=true", f"counting_samples={count}", "report=false")

        for work, measure, size in (("100 to 1,000 cases", cases, 100), ("10⁷ to 10⁸ samples", samples, 10**7)):
            measure(size // 10)  # compiles
            (short, small), (long, large) = measure(size), measure(10 * size)
            time = f"{short:.3g} s to {long:.3g} s, {long / short:.1f}×"
            yield f"| {work} | {time} | {small:.0f} to {large:.0f} MB, {large / small:.2f}× |"
