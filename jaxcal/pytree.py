"""Frozen records that JAX can trace through."""

import dataclasses
from typing import Any, TypeAlias, TypeVar, dataclass_transform

import jax
import jax.numpy as jnp
import numpy as np

# A float or NumPy array on the host, and a traced array inside a compiled program.
Real: TypeAlias = Any

T = TypeVar("T")


def static(**options: Any) -> Any:
    """Mark a field that selects the compiled program, instead of being an input to it."""
    return dataclasses.field(metadata={"static": True}, **options)


@dataclass_transform(frozen_default=True, field_specifiers=(static,))
def pytree(cls: type[T]) -> type[T]:
    return jax.tree_util.register_dataclass(dataclasses.dataclass(frozen=True, eq=False)(cls))


def is_traced(value: object) -> bool:
    return isinstance(value, jax.core.Tracer)


def array_module(value: Real) -> Any:
    """NumPy on the host, where a JAX operation would be compiled; JAX inside a program."""
    return jnp if isinstance(value, jax.Array) else np
