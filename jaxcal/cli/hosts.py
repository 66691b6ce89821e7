"""Saved progress in a run over several hosts, which need not have the same number of devices."""

import contextlib
import dataclasses
import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from jaxcal.errors import InputError
from jaxcal.numerics.arrays import jax
from jaxcal.reporting.progress import Progress
from jaxcal.workflow.context import Store


def _are_several() -> bool:
    return "jax" in sys.modules and jax.distributed.is_initialized() and jax.process_count() > 1


def shared(progress: Progress) -> Store:
    return _SharedProgress(progress) if _are_several() else progress


@contextlib.contextmanager
def refusing_together() -> Iterator[None]:
    """If any host refuses within this block, all do; otherwise the others would wait for it for ever."""
    refusal = None
    try:
        yield
    except InputError as error:
        refusal = str(error)
    refusals = _from_every_host(refusal) if _are_several() else [refusal]
    for message in filter(None, refusals):
        raise InputError(message)


@dataclasses.dataclass
class _SharedProgress:
    """Process 0 keeps the progress and tells the others, so that all resume at the same case."""

    progress: Progress
    batches: list[dict[str, Any]] = dataclasses.field(default_factory=list)
    earlier: list[dict[str, Any]] = dataclasses.field(default_factory=list)

    def open(self, inputs: dict[str, Any]) -> None:
        first, *others = _from_every_host([self.progress.source, self.progress.config, inputs])
        if any(other != first for other in others):
            raise InputError(
                "distributed: the processes were given different inputs, or different versions of jaxcal. Start each "
                "with the same command, files and version"
            )
        with refusing_together():
            if jax.process_index() == 0:
                self.progress.open(inputs)
        self.batches, self.earlier = _from_every_host([self.progress.batches, self.progress.earlier])[0]

    def save(self, stage: str, records: Mapping[int, Any], warnings: list[str], read: Sequence[str] = ()) -> None:
        if jax.process_index() == 0:
            self.progress.save(stage, records, warnings, read)


def _from_every_host(value: Any) -> list[Any]:
    content = np.frombuffer(json.dumps(value).encode(), np.uint8)
    sizes = _gathered(np.array([len(content)], np.int32))[:, 0]
    rows = _gathered(np.resize(content, sizes.max()))
    return [json.loads(row[:size].tobytes()) for row, size in zip(rows, sizes, strict=True)]


def _gathered(row: np.ndarray) -> np.ndarray:
    """Every host's row. JAX's own helpers assume that hosts are alike, so this takes one device of each."""
    from jax.sharding import Mesh, NamedSharding, PartitionSpec

    first_devices = {device.process_index: device for device in reversed(jax.devices())}
    mesh = Mesh([first_devices[index] for index in sorted(first_devices)], "hosts")
    rows = jax.make_array_from_process_local_data(NamedSharding(mesh, PartitionSpec("hosts")), row[None])
    return np.asarray(jax.jit(lambda x: x, out_shardings=NamedSharding(mesh, PartitionSpec()))(rows))
