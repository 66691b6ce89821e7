"""The Python files behind the functions, checks and classes that a caller gives as settings."""

import contextlib
import functools
import inspect
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from jaxcal.errors import InputError
from jaxcal.inputs.files import read_bytes

_PLAIN = (str, int, float, bool, type(None))
_LIBRARY_FOLDERS = ("site-packages", "dist-packages", sysconfig.get_path("stdlib"))


def note_python_files(config: Mapping[str, Any]) -> None:
    """Read the user's file of each function in the settings, and of those that it names, so that the run lists them."""
    seen: dict[int, Any] = {}  # it keeps each object alive, so that no other takes its identity
    files: set[str] = set()
    waiting: list[Any] = [config]
    while waiting:
        value = waiting.pop()
        if id(value) in seen:
            continue
        seen[id(value)] = value
        if file := _users_file(value):
            files.add(file)
        waiting += (part for part in _parts(value) if type(part) not in _PLAIN)
    for file in sorted(files):
        with contextlib.suppress(InputError):  # a notebook's cell has no file
            read_bytes(Path(file))


def _is_own(module: object) -> bool:
    return str(module).partition(".")[0] == "jaxcal"


def _users_file(value: Any) -> str | None:
    """Where a function, a class or a module was written, unless that is in jaxcal or in an installed library."""
    if isinstance(value, FunctionType):
        module, file = value.__globals__.get("__name__"), value.__code__.co_filename
    elif isinstance(value, type):
        return _users_file(sys.modules.get(value.__module__))
    elif isinstance(value, ModuleType):
        module, file = vars(value).get("__name__"), vars(value).get("__file__") or ""
    else:
        return None
    is_library = _is_own(module) or any(folder in file for folder in _LIBRARY_FOLDERS)
    return None if is_library else file or None


def _parts(value: Any) -> Iterator[Any]:
    """What a value holds that may be, or may lead to, a user's code."""
    if isinstance(value, dict):
        yield from value.values()
    elif isinstance(value, list | tuple):
        yield from value
    elif isinstance(value, FunctionType):
        yield from _named_by(value)
    elif isinstance(value, type):
        yield from (*value.__bases__, *vars(value).values()) if _users_file(value) else ()
    elif isinstance(value, functools.partial):
        yield from (value.func, value.args, value.keywords)
    elif inspect.ismethod(value):
        yield from (value.__func__, value.__self__)
    elif not isinstance(value, ModuleType):
        attributes = getattr(value, "__dict__", {})
        yield type(value)
        yield attributes.get("__wrapped__")  # as of `jax.jit`
        if _is_own(type(value).__module__) or _users_file(type(value)):
            yield from attributes.values()


def _named_by(function: FunctionType) -> Iterator[Any]:
    """What it closes over; and for a user's function, the globals that it names, also within the user's modules."""
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # the cell is still empty
            yield cell.cell_contents
    if not _users_file(function):
        return
    yield function.__defaults__
    names, namespaces = set(_names_in(function.__code__)), [function.__globals__]
    for namespace in namespaces:
        for value in (namespace[name] for name in names if name in namespace):
            yield value
            is_users_module = isinstance(value, ModuleType) and _users_file(value)
            if is_users_module and all(vars(value) is not known for known in namespaces):
                namespaces.append(vars(value))


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
