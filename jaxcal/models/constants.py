"""The NumPy arrays that a user's function closes over, as JAX must see them: as they are now, in today's precision.

JAX 0.10 converts an array once, and reuses that for as long as any trace holds it. It asks neither whether the
precision has changed since, nor whether the array has. jaxcal traces one function in both precisions, and so would
crash on the other one's table, or compute with the values that a table used to have.
"""

import contextlib
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np


@contextlib.contextmanager
def converted_afresh() -> Iterator[None]:
    """JAX knows an array by its identity, so each conversion is given a new view. It has no setting for that."""
    dtypes: Any = sys.modules.get("jax._src.dtypes")
    convert = getattr(dtypes, "canonicalize_value", None)
    if convert is None:  # JAX is not in use
        yield
        return

    def of_a_view(value: Any) -> Any:
        return convert(value.view() if type(value) is np.ndarray else value)

    dtypes.canonicalize_value = of_a_view
    try:
        yield
    finally:
        dtypes.canonicalize_value = convert
