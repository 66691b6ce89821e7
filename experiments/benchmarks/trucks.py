"""`live_load` from a file to its result, and its kernel against NumPy."""

import gzip
import tempfile
from collections.abc import Iterator
from pathlib import Path

import jax
import numpy as np
from common import whole_process

from jaxcal.bridges.traffic.survey import effects_of
from jaxcal.bridges.traffic.synthetic import synthetic_trucks
from jaxcal.inputs.config import compose
from jaxcal.inputs.fields import validate
from jaxcal.loads.trucks import Trucks, largest_effects
from jaxcal.runtime.compute import Compute
from jaxcal.runtime.measuring import best_time
from jaxcal.studies.live_load import Inputs

SETTINGS = validate(Inputs, compose("live_load", {}), "us")
HEADER = "w1 (kip),w2 (kip),w3 (kip),w4 (kip),w5 (kip),s1 (ft),s2 (ft),s3 (ft),s4 (ft)\n"


def numpy_effects(trucks: Trucks, spans: np.ndarray) -> np.ndarray:
    """Pairs of axles along contiguous trucks, in chunks that fit the cache. Each distance is found once."""
    found, count = np.empty((2, len(spans), len(trucks))), len(trucks.weights)
    for first in range(0, len(trucks), 8192):
        chunk = slice(first, first + 8192)
        weights = trucks.weights[:, chunk]
        along = np.vstack([0 * weights[0], trucks.spacings[:, chunk].cumsum(axis=0)])
        pairs = [(i, j, along[j] - along[i]) for i in range(count) for j in range(i + 1, count)]
        for k, span in enumerate(spans):
            moment, forward, backward = weights.copy(), weights.copy(), weights.copy()
            for i, j, distance in pairs:
                shear = np.maximum(1 - distance * (1 / span), 0)
                tent = np.maximum(2 * shear - 1, 0)
                moment[i] += weights[j] * tent
                moment[j] += weights[i] * tent
                forward[i] += weights[j] * shear
                backward[j] += weights[i] * shear
            found[0, k, chunk] = span / 4 * moment.max(axis=0)
            found[1, k, chunk] = np.maximum(forward, backward).max(axis=0)
    return found


def line_of(layout: str, weights: np.ndarray, spacings: np.ndarray) -> str:
    if layout == "table":
        blanks = [""] * (5 - len(weights))
        return ",".join([*(f"{w:.2f}" for w in weights), *blanks, *(f"{s / 12:.1f}" for s in spacings), *blanks])
    pounds, tenths = np.round(1000 * weights).astype(int), np.round(spacings / 1.2).astype(int)
    fields = ["W", "00", "000001", "1", "1", "2024", "01", "01", "00", "09", "   ", f"{pounds.sum():06d}"]
    fields += [f"{len(pounds):02d}", f"{pounds[0]:05d}"]
    fields += [text for s, w in zip(tenths, pounds[1:], strict=True) for text in (f"{s:04d}", f"{w:05d}")]
    return ("|" if layout == "piped" else "").join(fields)


def from_a_file(trucks: Trucks, layout: str, repeats: int, packed: bool) -> tuple[float, float]:
    """The file repeats those trucks, which are synthetic."""
    lines = (line_of(layout, trucks.weights[:n, k], trucks.spacings[: n - 1, k]) for k, n in enumerate(trucks.axles))
    header, block = (HEADER * (layout == "table")).encode(), "".join(line + "\n" for line in lines).encode()
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder) / "trucks").open("wb") as file:
            file.writelines(
                [gzip.compress(header), *[gzip.compress(block)] * repeats] if packed else [header, *[block] * repeats]
            )
        return whole_process("-m", "jaxcal", "+experiment=live_load", f"trucks={path}", f"hydra.run.dir={folder}/out")


def against_numpy(compute: Compute, trucks: Trucks) -> Iterator[str]:
    spans = np.array(SETTINGS.spans)
    np.testing.assert_allclose(effects_of(trucks, spans, compute), numpy_effects(trucks, spans), rtol=1e-12)
    row, peer = (
        jax.device_put((trucks.weights, trucks.spacings, spans)),
        best_time(lambda: numpy_effects(trucks, spans), 30),
    )
    kernel = jax.jit(largest_effects)
    times = {
        "the kernel": best_time(lambda: jax.block_until_ready(kernel(row)), 30),
        "with its padding and copies": best_time(lambda: effects_of(trucks, spans, compute), 30),
    }
    yield f"{len(trucks):,} trucks over five spans in NumPy: {1000 * peer:.2f} ms"
    yield from (f"  {name}: {1000 * own:.2f} ms, {peer / own:.1f}×" for name, own in times.items())


def run(compute: Compute) -> Iterator[str]:
    trucks = next(synthetic_trucks(SETTINGS.synthetic, 1))
    with jax.enable_x64(True):
        yield from against_numpy(compute, trucks)
    some = trucks.chosen(np.arange(25_000))
    for layout, repeats, packed in (
        ("fixed", 40, False),
        ("fixed", 400, False),
        ("piped", 400, True),
        ("table", 400, True),
    ):
        seconds, peak = from_a_file(some, layout, repeats, packed)
        yield f"{repeats * len(some):,} records, {layout}{', gzipped' * packed}: {seconds:.1f} s, {peak:.0f} MB"
