"""Crossing between the host and compiled programs, for a user's Python function."""

import dataclasses
import functools
import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from jaxcal.models.constants import converted_afresh
from jaxcal.models.functions import ByName
from jaxcal.models.host import HostFunction
from jaxcal.models.ledger import ModelStoppedError
from jaxcal.numerics.arrays import jax
from jaxcal.numerics.pytree import Real

_CHUNK = 2**11  # of a traced function on the host: one size, so one small compilation
_QUICK_TO_COMPILE = {"xla_cpu_use_fusion_emitters": False}  # XLA's older code generator for the CPU


def is_abstract(value: Any) -> bool:
    return any(isinstance(leaf, jax.core.Tracer) for leaf in jax.tree.leaves(value))


@dataclasses.dataclass(eq=False)
class Jitted:
    """A function that JAX can trace, for an engine on the host. Only the function itself is compiled."""

    function: ByName
    tables: Mapping[str, Any] = dataclasses.field(default_factory=dict)  # arguments that are more than one number

    def __post_init__(self) -> None:
        def on_columns(columns: Real, names: tuple[str, ...]) -> Real:
            with converted_afresh():
                tables = jax.tree.map(jax.numpy.asarray, dict(self.tables))

            def of_sample(numbers: Real) -> Real:
                return jax.numpy.asarray(self.function(tables | dict(zip(names, numbers, strict=True))), float)

            return jax.vmap(of_sample, 1)(columns)

        def names(available: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(sorted(self.function.wants([*available, *self.tables]) - set(self.tables)))

        self.compiled = jax.jit(on_columns, static_argnums=1, compiler_options=_QUICK_TO_COMPILE)
        self.names = functools.cache(names)

    def __call__(self, values: Mapping[str, Real]) -> np.ndarray:
        names = self.names(tuple(values))
        shape = np.broadcast_shapes(*(np.shape(values[name]) for name in names))
        count = math.prod(shape)
        columns = np.empty((len(names), math.ceil(count / _CHUNK) * _CHUNK))
        for column, name in zip(columns, names, strict=True):
            column[:count] = np.ravel(values[name])
            column[count:] = column[0]
        with jax.enable_x64(True):
            parts = [self.compiled(columns[:, first : first + _CHUNK], names) for first in range(0, count, _CHUNK)]
        return np.concatenate(parts)[:count].reshape(shape)


@dataclasses.dataclass(eq=False)
class CalledBack:
    """A host function inside a compiled program, with slopes by central differences.

    Once the model has been stopped it gives NaN, and `stopped` says why.
    """

    host: HostFunction
    original: ByName
    scales: Mapping[str, float]  # the deviations of those arguments that have one
    step: float
    stopped: str = ""

    @property
    def function(self) -> Any:
        return self.original.function

    def wants(self, available: Collection[str]) -> set[str]:
        return self.original.wants(available)

    def _on_host(self, *words: Any) -> np.ndarray:
        """Numbers cross as 32-bit words, because JAX's threads would round them to its global precision."""
        kind = np.float64 if words[0].shape[-1] == 2 else np.float32
        values = [np.ascontiguousarray(word).view(kind)[..., 0] for word in words]
        try:
            found = self.host(dict(zip(self.host.names, values, strict=True)))
        except ModelStoppedError as error:
            self.stopped = self.stopped or str(error)
            found = np.full(np.broadcast_shapes(*(value.shape for value in values)), np.nan)
        return np.array(found, kind, order="C")[..., None].view(np.uint32)

    def __call__(self, values: Mapping[str, Real]) -> Real:
        lax, given = jax.lax, [values[name] for name in self.host.names]
        kind = jax.numpy.result_type(float, *given)
        width = kind.itemsize // 4

        @jax.custom_jvp
        def call(*arguments: Real) -> Real:
            words = [lax.bitcast_convert_type(argument, np.uint32).reshape(width) for argument in arguments]
            found = jax.pure_callback(self._on_host, words[0], *words, vmap_method="expand_dims")
            return lax.bitcast_convert_type(found if width == 2 else found[0], kind)

        def slopes(arguments: tuple[Real, ...], tangents: tuple[Real, ...]) -> tuple[Real, Real]:
            change = jax.numpy.zeros((), kind)
            for k, (name, tangent) in enumerate(zip(self.host.names, tangents, strict=True)):
                if not isinstance(tangent, jax.custom_derivatives.SymbolicZero):
                    size = self.scales.get(name) or lax.stop_gradient(abs(arguments[k]) + (arguments[k] == 0))
                    step = self.step * size
                    up, down = (
                        call(*arguments[:k], arguments[k] + side * step, *arguments[k + 1 :]) for side in (1, -1)
                    )
                    change += (up - down) / (2 * step) * tangent
            return call(*arguments), change

        call.defjvp(slopes, symbolic_zeros=True)
        return call(*(jax.numpy.asarray(value, kind) for value in given))
