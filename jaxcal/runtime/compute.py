"""Where programs run: devices, precision, and the sharding of rows and samples over the devices."""

import dataclasses
import functools
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from jaxcal.arrays import jax
from jaxcal.errors import InputError
from jaxcal.pytree import Real, tree_map
from jaxcal.runtime.program_cache import cached, jax_settings

# Every estimate is the mean of this many independent scrambles, whose scatter gives its error.
SCRAMBLES = 32
# Samples in flight on one device: a CPU's must stay in its cache, and a GPU's must fill it.
CHUNK_SIZES = {"cpu": 2**11, "gpu": 2**17}

Result = TypeVar("Result")


@dataclasses.dataclass(frozen=True)
class Compute:
    devices: tuple[Any, ...]
    dtype: str = "float64"
    chunk_size: int = CHUNK_SIZES["cpu"]
    sample_shards: int = 1
    cache: Path | None = None  # for compiled programs
    on_host: bool = False  # programs run as they stand, in NumPy

    @property
    def case_shards(self) -> int:
        return max(len(self.devices) // self.sample_shards, 1)

    def for_cases(self, count: int) -> "Compute":
        """Give each device a case of its own. Where cases are too few, devices share a case's scrambles."""
        devices = len(self.devices) or 1
        options = [n for n in range(1, math.gcd(devices, SCRAMBLES) + 1) if devices % n == SCRAMBLES % n == 0]
        shards = next((n for n in options if devices // n <= count), options[-1])
        return dataclasses.replace(self, sample_shards=shards)

    def describe(self) -> str:
        if self.on_host:
            return "CPU, in NumPy, float64"
        first, count = self.devices[0], len(self.devices)
        kind = "CPU" if first.platform == "cpu" else f"GPU ({first.device_kind})"
        return f"{kind}, {count} device{'s' * (count > 1)}, {self.dtype}"


HOST = Compute((), chunk_size=2**13, on_host=True)


def _cpu_devices() -> list[Any]:
    try:
        return jax.devices("cpu")
    except RuntimeError as error:  # JAX starts all its backends or none
        raise InputError(
            f"device: JAX cannot start ({str(error).splitlines()[0]}). To leave the GPU out, give device=cpu on the "
            "command line, or set JAX_PLATFORMS=cpu before Python starts."
        ) from None


def select_compute(
    device: str = "auto",
    dtype: str = "float64",
    chunk_size: int | None = None,
    limit: int | None = None,
    cache: Path | None = None,
) -> Compute:
    """`auto` takes the GPUs if JAX finds any, and otherwise the CPU."""
    platform = "cpu" if device == "cpu" else "gpu"
    try:
        devices = jax.devices(platform)
    except RuntimeError:
        platform, devices = "cpu", _cpu_devices()
        if device == "gpu":
            raise InputError(
                "device=gpu: JAX finds no GPU here. Use device=auto, or, on a machine with an NVIDIA GPU, "
                "install jaxcal with the 'cuda' extra."
            ) from None
    if limit and limit > len(devices):
        raise InputError(f"devices={limit}: JAX has only {len(devices)} here")
    if jax.process_count() == 1:  # on several hosts, every one must take part
        devices = devices[:limit]
    return Compute(tuple(devices), dtype, chunk_size or CHUNK_SIZES[platform], cache=cache)


def map_rows(
    program: Callable[..., Result],
    rows: Sequence[Any],
    compute: Compute,
    *options: Hashable,
    keys: np.ndarray | None = None,
) -> list[Result]:
    """Run `program(row, *options)` on every row, and bring the results back as NumPy.

    With `keys`, one for each scramble, the call is `program(row, keys, compute, *options)` on each
    device's share of them. Rows of one structure share one compilation, however many they are.
    """
    if compute.on_host:
        shared: tuple[Any, ...] = options if keys is None else (keys, compute, *options)
        with np.errstate(all="ignore"):
            return [program(tree_map(lambda leaf: np.asarray(leaf, float)[()], row), *shared) for row in rows]
    groups: dict[Hashable, list[tuple[int, np.ndarray]]] = defaultdict(list)
    for index, row in enumerate(rows):
        layout, packed = pack(row)
        groups[layout].append((index, packed))

    results: list[Any] = [None] * len(rows)
    width = compute.case_shards
    with jax.enable_x64(True):
        launched = []
        for layout, members in groups.items():
            key_shape = None if keys is None else keys.shape
            compiled = _compiled(program, layout, key_shape, compute, options, jax_settings())
            for start in range(0, len(members), width):
                indices, batch = zip(*members[start : start + width], strict=True)
                padded = np.stack(batch + batch[-1:] * (width - len(batch)))
                launched.append((indices, compiled(padded, keys)))
        for indices, output in launched:
            leaves, structure = jax.tree.flatten(output)
            leaves = [np.asarray(leaf) for leaf in leaves]
            for position, index in enumerate(indices):
                results[index] = jax.tree.unflatten(structure, [leaf[position] for leaf in leaves])
    return results


def compiler_options(compute: Compute, sampling: bool) -> dict[str, Any]:
    """Sampling loops are compiled for throughput. Other programs do little, so their start-up matters more."""
    if compute.devices[0].platform != "cpu":
        return {}
    if sampling:
        return {"xla_cpu_prefer_vector_width": 512}
    return {"xla_cpu_use_fusion_emitters": False, "xla_cpu_parallel_codegen_split_count": 2}


def pack(row: Any) -> tuple[Hashable, np.ndarray]:
    """One flat vector for a row, because a transfer costs as much for a scalar as for the whole."""
    leaves, structure = jax.tree.flatten(row)
    shapes = tuple(getattr(leaf, "shape", ()) for leaf in leaves)
    return (structure, shapes), np.concatenate(leaves, axis=None, dtype=np.float64)


@functools.lru_cache(maxsize=64)
def _compiled(
    program: Callable[..., Any], layout: Any, key_shape: Any, compute: Compute, options: tuple[Any, ...], _: Hashable
) -> Any:
    """The last argument is JAX's configuration, so that a change of it compiles again."""
    packed = jax.ShapeDtypeStruct((compute.case_shards, sum(map(math.prod, layout[1]))), np.float64)
    keys = key_shape and jax.ShapeDtypeStruct(key_shape, np.uint32)

    def build() -> Any:
        lowered = sharded_program(program, layout, compute, options).lower(packed, keys)
        return lowered.compile(compiler_options(compute, sampling=keys is not None))

    if compute.cache is None or jax.process_count() > 1:
        return build()
    parts = program, options, layout, key_shape, compute.dtype, compute.chunk_size, compute.sample_shards
    return cached(compute.cache, parts, compute.devices, build)


def sharded_program(program: Callable[..., Any], layout: Any, compute: Compute, options: tuple[Any, ...]) -> Any:
    from jax.sharding import Mesh, NamedSharding, PartitionSpec

    structure, shapes = layout
    sizes = [math.prod(shape) for shape in shapes]

    def on_device(packed: Real, keys: Real | None) -> Any:
        pieces = jax.lax.split(packed[0], sizes)
        row = structure.unflatten([piece.reshape(shape) for piece, shape in zip(pieces, shapes, strict=True)])
        result = program(row, *options) if keys is None else program(row, keys, compute, *options)
        return jax.tree.map(lambda leaf: jax.lax.expand_dims(leaf, [0]), result)

    on_device.__name__ = program.__name__
    mesh = Mesh(np.reshape(compute.devices, (-1, compute.sample_shards)), ("cases", "samples"))
    by_case, by_sample = PartitionSpec("cases"), PartitionSpec("samples")
    sharded = jax.shard_map(on_device, mesh=mesh, in_specs=(by_case, by_sample), out_specs=by_case, check_vma=False)
    # Every host takes the same decisions, so every host needs every result.
    gathered = PartitionSpec() if mesh.is_multi_process else by_case
    return jax.jit(sharded, out_shardings=NamedSharding(mesh, gathered))
