"""Functions of named values: a formula, or a Python function whose arguments are the names."""

import dataclasses
import functools
import inspect
import keyword
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from jaxcal.models.constants import converted_afresh
from jaxcal.models.formula import Formula
from jaxcal.numerics.arrays import xp
from jaxcal.numerics.pytree import Real


@dataclasses.dataclass(frozen=True, eq=False)
class ByName:
    """A user's function may read values that change between runs, so only those of one `run` share a compilation."""

    function: Callable[..., Any]
    run: object = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ByName) and self.function is other.function and self.run is other.run

    def __hash__(self) -> int:
        return id(self.function)

    @functools.cached_property
    def _parameters(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.function).parameters.values())

    def _arguments(self, available: Collection[str]) -> dict[str, str]:
        """Its argument for each name that it takes. `lambda_` stands for `lambda`."""
        arguments: dict[str, str] = {}
        for parameter in self._parameters:
            name = parameter.name
            if keyword.iskeyword(name.removesuffix("_")) and name not in available:
                name = name.removesuffix("_")
            if parameter.kind == parameter.VAR_KEYWORD:
                return {name: name for name in available} | arguments
            is_needed = parameter.default is parameter.empty
            if parameter.kind != parameter.VAR_POSITIONAL and (is_needed or name in available):
                arguments[name] = parameter.name
        return arguments

    def wants(self, available: Collection[str]) -> set[str]:
        return set(self._arguments(available))

    def bound(self, available: Collection[str]) -> tuple[list[str], list[str]]:
        """The names that it takes, and its arguments for them."""
        arguments = self._arguments(available)
        return list(arguments), list(arguments.values())

    def __call__(self, values: Mapping[str, Real]) -> Any:
        arguments = {argument: values[name] for name, argument in self._arguments(values).items()}
        with converted_afresh():
            returned = self.function(**arguments)
        # `[g]`, as other reliability programs ask for, is g.
        while type(returned) in (list, tuple) and len(returned) == 1:
            returned = returned[0]
        if getattr(returned, "ndim", 0) and returned.size == 1:
            return returned.reshape(())
        return returned


@dataclasses.dataclass(frozen=True)
class OnVector:
    """A function that takes one vector, made to take the vector's items by name."""

    function: Callable[..., Any]
    items: tuple[str, ...]
    others: tuple[str, ...] = ()  # names that it takes as arguments of their own

    @property
    def __name__(self) -> str:
        return getattr(self.function, "__name__", "a function")

    @property
    def __signature__(self) -> inspect.Signature:
        arguments = [_argument_for(name) for name in (*self.items, *self.others)]
        return inspect.Signature([inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in arguments])

    def __call__(self, /, **values: Any) -> Any:
        """Given arrays, the function gets a table with a row for each sample."""
        items = [values.pop(_argument_for(name)) for name in self.items]
        return self.function(xp.stack(xp.broadcast_arrays(*items), axis=-1), **values)


def _argument_for(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name) else name


def on_a_vector(function: ByName, variables: Sequence[str], random: Collection[str], known: Collection[str]) -> ByName:
    """The same function; but if it takes one vector and no variable by name, one that fills that vector.

    The vector holds the `variables` in their order, apart from constants that the function takes by name.
    Raises ValueError if the function says that it takes another number of them.
    """
    written, wanted = function.function, function.wants(known)
    if isinstance(written, OnVector):  # OpenTURNS' function, whose inputs have names
        if wanted & set(known):
            return function
        if len(written.items) != len(variables):
            raise ValueError(f"the function has {len(written.items)} inputs, but there are {len(variables)} variables")
        return ByName(OnVector(written.function, tuple(variables)))
    unknown = wanted - set(known)
    parameters = list(inspect.signature(written).parameters.values())
    if len(unknown) != 1 or wanted & set(random) or parameters[0].name not in unknown:
        return function
    items = tuple(name for name in variables if name not in wanted)
    return ByName(OnVector(written, items, tuple(sorted(wanted - unknown))))


Function = ByName | Formula
_parsed = functools.lru_cache(maxsize=256)(Formula.parse)


def as_function(written: Any) -> Function:
    """Raises ValueError for what is neither a formula nor a function."""
    if isinstance(written, ByName | Formula):
        return written
    if hasattr(written, "getInputDescription"):  # a function of OpenTURNS
        return ByName(OnVector(written, tuple(written.getInputDescription())))
    if callable(written):
        return ByName(written)
    if isinstance(written, str | int | float):
        return _parsed(str(written))
    raise ValueError("must be a formula or a function")


def is_plain_name(name: object) -> bool:
    """Whether a formula and a Python function can both refer to it."""
    is_name = isinstance(name, str) and name.isidentifier() and name == unicodedata.normalize("NFKC", name)
    return is_name and name != "pi"
