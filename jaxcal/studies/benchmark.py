"""Timing the user's own device on the main job's solve, and checking its answers."""

import dataclasses
import platform
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from jaxcal.calibration.check import Check
from jaxcal.calibration.designs import design_tables
from jaxcal.calibration.solve import solve_factors
from jaxcal.errors import InputError
from jaxcal.inputs.config import compose
from jaxcal.inputs.fields import as_list, validate
from jaxcal.inputs.settings import Settings
from jaxcal.reliability.engine import Engine
from jaxcal.rows.general import BenchmarkRow
from jaxcal.runtime.compute import GPU_CHUNK_SIZES, LANE_SAMPLES, Compute, select_compute
from jaxcal.runtime.measuring import best_time, peak_rate, tallied
from jaxcal.studies import calibrate
from jaxcal.workflow.context import Context
from jaxcal.workflow.girders import build_girders
from jaxcal.workflow.outcome import Entry, Outcome

# In φ. Devices differ only by rounding, and float32 must stay within the main job's precision.
TOLERANCES = {"float64": 1e-6, "float32": 5e-4}
_GIRDERS = {"cpu": 64, "gpu": 1024}
_COMPARED = 64  # girders that the CPU solves too


class Inputs(Settings):
    girders: Annotated[int, Field(ge=1, le=20_000)] | None
    chunk_sizes: (
        Annotated[list[Annotated[int, Field(ge=32, le=2**22)]], BeforeValidator(as_list), Field(min_length=1)] | None
    )
    repeats: Annotated[int, Field(ge=1, le=100)]


@dataclasses.dataclass(frozen=True)
class _Job:
    checks: Sequence[Check]
    settings: calibrate.Inputs

    @classmethod
    def of(cls, count: int, own: Inputs, compute: Compute) -> "_Job":
        cases = [{"span": 40 + 80 * (k * 0.618034 % 1), "girder": "Tx62", "spacing": 6 + k % 5} for k in range(count)]
        changes = {"cases": cases, "seed": own.seed, "max_samples": own.max_samples}
        settings = validate(calibrate.Inputs, compose("tension_interior", changes), "us")
        return cls([girder.check for girder in build_girders(settings, Context(settings, compute))], settings)

    def phis(self, compute: Compute) -> np.ndarray:
        """By girder and target. One that has no φ has 0."""
        engine, size, found = Engine(compute, self.settings.seed, self.settings.max_samples), compute.cases_at_once, []
        for first in range(0, len(self.checks), size):
            tables = design_tables(self.checks[first : first + size], compute)
            found += solve_factors(tables, self.settings.targets()[0], engine, self.settings.precision)
        return np.array([[factor.value or 0 for factor in calibration.factors] for calibration in found])


def _chunk_sizes(settings: Inputs, compute: Compute) -> list[int]:
    least, most = (LANE_SAMPLES // 2, 2 * LANE_SAMPLES) if compute.devices[0].platform == "cpu" else GPU_CHUNK_SIZES
    usual = [size for size in (least, int((least * most) ** 0.5), most) if size <= max(2 * compute.chunk_size, least)]
    return list(dict.fromkeys(settings.chunk_sizes or sorted({*usual, compute.chunk_size})))


def _timed(job: _Job, compute: Compute, expected: np.ndarray, repeats: int) -> BenchmarkRow:
    row: Entry = dict.fromkeys(BenchmarkRow.__annotations__)
    row |= {
        "device": compute.describe(),
        "dtype": compute.dtype,
        "chunk_size": compute.chunk_size,
        "girders": len(job.checks),
    }
    try:
        with tallied() as tally:
            difference = float(np.abs(job.phis(compute)[: len(expected)] - expected).max())
        seconds = best_time(lambda: job.phis(compute), repeats)
    except RuntimeError as error:  # JAX's, such as for want of memory
        return row | {"status": "not_converged", "note": str(error).splitlines()[0][:200]}  # type: ignore[return-value]
    agrees = difference <= TOLERANCES[compute.dtype]
    return row | {  # type: ignore[return-value]
        "status": "ok" if agrees else "not_converged",
        "seconds": seconds,
        "phis_per_second": len(job.checks) * expected.shape[1] / seconds,
        "launches": tally.launches,
        "samples": sum(tally.samples),
        "samples_in_flight": max(tally.in_flight),
        "megabytes_moved": (tally.bytes_in + tally.bytes_out) / 2**20,
        "difference": difference,
        "note": None
        if agrees
        else f"φ DISAGREES with the CPU's in float64, by more than {TOLERANCES[compute.dtype]:g}",
    }


def run(settings: Inputs, context: Context) -> Outcome[BenchmarkRow]:
    if settings.distributed.coordinator:
        raise InputError("distributed: the benchmark times one host; leave this setting out")
    context.warn_unused(
        [
            ("dtype", "both precisions are timed"),
            ("units", "the benchmark uses built-in girders, and reports only times"),
        ]
    )
    if settings.chunk_sizes:
        context.warn_unused([("chunk_size", "chunk_sizes replaces it")])
    context.begin()
    device, kind = dataclasses.replace(context.compute, dtype="float64"), context.compute.devices[0].platform
    job = _Job.of(settings.girders or _GIRDERS.get(kind, 1024), settings, device)
    cpu = select_compute("cpu", cache=device.cache)
    compared = dataclasses.replace(job, checks=job.checks[:_COMPARED])
    expected = compared.phis(cpu)

    def timed(stage: str, runs: list[tuple[_Job, Compute]]) -> list[BenchmarkRow]:
        return context.each(stage, runs, lambda some: [_timed(*one, expected, settings.repeats) for one in some])

    chunked = [dataclasses.replace(device, chunk_size=size) for size in _chunk_sizes(settings, device)]
    rows = timed("Chunk sizes", [(job, compute) for compute in chunked])
    best = min((row for row in rows if row["status"] == "ok"), key=lambda row: row["seconds"] or 0, default=None)
    single = dataclasses.replace(device, dtype="float32", chunk_size=best["chunk_size"] if best else device.chunk_size)
    rows += timed("float32", [(job, single), *[(compared, cpu)] * (kind != "cpu")])
    for row in (row for row in rows if row["note"]):
        context.warn(f"{row['device']}, chunk_size={row['chunk_size']}: {row['note']}.")
    summary = {
        "best": best,
        "default_chunk_size": select_compute(settings.device).chunk_size,
        "is_a_gpu": kind != "cpu",
        "peak_operations_per_second": {c.dtype: peak_rate(c, settings.repeats) for c in (device, single)},
        "machine": {"system": platform.platform(), "backend": device.devices[0].client.platform_version},
    }
    return Outcome(rows, summary)
