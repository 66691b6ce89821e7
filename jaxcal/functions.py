"""Functions of named values: a formula, or a Python function whose arguments are the names."""

import dataclasses
import functools
import inspect
import keyword
import unicodedata
from collections.abc import Callable, Collection, Mapping
from typing import Any

from jaxcal.formula import Formula
from jaxcal.pytree import Real


@dataclasses.dataclass(frozen=True, eq=False)
class ByName:
    """A user's function may read values that change between runs, so only those of one `run` share a compilation."""

    function: Callable[..., Any]
    run: object = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ByName) and self.function is other.function and self.run is other.run

    def __hash__(self) -> int:
        return id(self.function)

    def wants(self, available: Collection[str]) -> set[str]:
        parameters = inspect.signature(self.function).parameters.values()
        named = {
            p.name for p in parameters if p.kind != p.VAR_KEYWORD and (p.default is p.empty or p.name in available)
        }
        return named | set(available if any(p.kind == p.VAR_KEYWORD for p in parameters) else ())

    def __call__(self, values: Mapping[str, Real]) -> Any:
        return self.function(**{name: values[name] for name in self.wants(values)})


Function = ByName | Formula
_parsed = functools.lru_cache(maxsize=256)(Formula.parse)


def as_function(written: Any) -> Function:
    """Raises ValueError for what is neither a formula nor a function."""
    if isinstance(written, ByName | Formula):
        return written
    if callable(written):
        return ByName(written)
    if isinstance(written, str | int | float):
        return _parsed(str(written))
    raise ValueError("must be a formula or a function")


def is_plain_name(name: object) -> bool:
    """Whether a formula and a Python function can both refer to it."""
    is_name = isinstance(name, str) and name.isidentifier() and name == unicodedata.normalize("NFKC", name)
    return is_name and not keyword.iskeyword(str(name)) and name != "pi"
