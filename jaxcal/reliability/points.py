"""Scrambled Sobol and pseudo-random points, made on the device from their index alone.

SciPy's generator runs on the host, which would cost a transfer for every chunk. Points made from
their index are also the same whatever the chunk size and the number of devices.
"""

import functools
import zlib
from collections.abc import Callable
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.scipy.special import ndtri

from jaxcal.runtime.compute import SCRAMBLES

MAX_DIMENSION = 256
_BITS = 32


def stream_generator(seed: int, stream: str) -> np.random.Generator:
    """Streams of different names are independent."""
    return np.random.default_rng([zlib.crc32(stream.encode()), seed])


def scramble_keys(seed: int, stream: str, dimension: int) -> np.ndarray:
    return stream_generator(seed, stream).integers(2**_BITS, size=(SCRAMBLES, dimension, 2), dtype=np.uint32)


@functools.cache
def _directions(dimension: int) -> np.ndarray:
    """Direction numbers (dimension, bits), stored with the most significant digit in the lowest bit."""
    lines = Path(__file__).with_name("sobol_directions.txt").read_text().splitlines()
    rows = [[1] * _BITS]
    for line in [line for line in lines if not line.startswith("#")][: dimension - 1]:
        polynomial, *m = map(int, line.split())
        degree = len(m)
        while len(m) < _BITS:
            following = m[-degree]
            for lag in range(1, degree + 1):
                if polynomial >> (degree - lag) & 1:
                    following ^= m[-lag] << lag
            m.append(following)
        rows.append(m)
    return np.array([[int(f"{m:0{k + 1}b}"[::-1], 2) for k, m in enumerate(row)] for row in rows], np.uint32)


def _reverse_bits(x: jax.Array) -> jax.Array:
    for shift, mask in ((1, 0x55555555), (2, 0x33333333), (4, 0x0F0F0F0F), (8, 0x00FF00FF), (16, 0xFFFF)):
        x = ((x >> shift) & mask) | ((x & mask) << shift)
    return x


def sobol_bits(keys: jax.Array, count: int) -> Callable[[jax.Array], jax.Array]:
    """A function of `first` that gives the next `count` points of each scramble, as integers.

    Their shape is (dimension, scrambles × count), laid out in advance because XLA does not vectorise
    across a reshape. `count` is a power of two that divides `first`, so a point is its place in the
    chunk XOR the chunk's first point. Owen's scramble is a hash in which each digit alters only less
    significant ones (Laine and Karras; the multipliers are from "Building a Better LK Hash", psychopath.io).
    """
    directions = _directions(keys.shape[1])

    def digits(index: jax.Array) -> jax.Array:
        chosen = (index[:, None] >> np.arange(_BITS, dtype=np.uint32)) & 1
        return lax.reduce_xor(directions[:, None, :] * chosen, (2,))

    within = jnp.tile(digits(jnp.arange(count, dtype=jnp.uint32)), len(keys))
    shift, multiplier = (jnp.repeat(key, count, axis=1) for key in keys.T)

    def chunk(first: jax.Array) -> jax.Array:
        x = within ^ digits(first[None])
        x = ((x ^ x * 0x3D20ADEA) + shift) * (multiplier | 1)
        x ^= x * 0x05526C56
        x ^= x * 0x53A22864
        return _reverse_bits(x)

    return chunk


def random_bits(keys: jax.Array, count: int) -> Callable[[jax.Array], jax.Array]:
    """As `sobol_bits`, but independent draws."""
    scramble = jnp.repeat(keys[:, 0], count, axis=0)
    within = jnp.tile(jnp.arange(count, dtype=jnp.uint32), len(keys))

    def draw(key: jax.Array, index: jax.Array) -> jax.Array:
        point_key = jax.random.fold_in(jax.random.wrap_key_data(key, impl="threefry2x32"), index)
        return jax.random.bits(point_key, keys.shape[1:2], jnp.uint32)

    return lambda first: jax.vmap(draw, out_axes=1)(scramble, first + within)


def normal_from_bits(bits: jax.Array) -> jax.Array:
    """Inverting the nearer tail keeps all 32 bits there, and so reaches 6.3σ.

    Float32 is three times as fast, and moves a point by about 1e-6 σ, far less than points lie apart.
    """
    upper = bits >= np.uint32(2 ** (_BITS - 1))
    tail = ndtri((jnp.where(upper, ~bits, bits).astype(jnp.int32).astype(jnp.float32) + 0.5) * 2.0**-_BITS)
    return jnp.where(upper, -tail, tail)
