"""Compiled programs kept on disk between runs.

JAX's own cache is keyed on the traced program, and tracing takes longer than the whole main job. This one
is keyed on what the trace depends on: the source, the libraries and their settings, the hardware and the
shapes. So it keeps only programs that are made of jaxcal's own code, and of records of a user's. A file that is
missing, damaged or unwritable costs a compilation, and nothing else. Loading a file runs its code, so none is
loaded that another user could have written.
"""

import contextlib
import dataclasses
import functools
import hashlib
import inspect
import os
import pickle
import platform
import stat
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from jaxcal._version import IMPORTED_AT
from jaxcal.errors import JaxcalWarning
from jaxcal.numerics.arrays import jax
from jaxcal.support.atomic import sweep_drafts, write_atomically
from jaxcal.support.notices import on_compiling

# The command line sets these, and they leave a program's arithmetic alone.
_HARMLESS_SETTINGS = ("jax_traceback_in_locations_limit", "jax_platforms", "jax_num_cpu_devices")
_KEPT_FILES = 500  # about 2 MB each


def default_folder() -> Path | None:
    """JAXCAL_CACHE names the folder; set but empty, it turns the cache off."""
    if (chosen := os.environ.get("JAXCAL_CACHE")) is not None:
        return Path(chosen) if chosen else None
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "jaxcal"


def jax_settings() -> tuple[tuple[str, Any], ...]:
    """JAX's configuration as it stands in this thread."""
    values = jax.config.values  # a copy
    for name in _HARMLESS_SETTINGS:
        values.pop(name, None)
    return tuple(values.items())


class _ForeignCodeError(Exception):
    """A user's code can read anything, so nothing says that it will do the same in a later run."""


def _own_name(definition: Any) -> str:
    name = f"{definition.__module__}.{definition.__qualname__}"
    if not name.startswith("jaxcal.") or "<" in name:  # a lambda or a closure has no name of its own
        raise _ForeignCodeError
    return name


def _spelled_out(part: Any) -> Any:
    """All that a program's static part consists of, in plain values."""
    if part is None or type(part) in (bool, int, float, str):
        return part
    if type(part) in (tuple, list):
        return [_spelled_out(item) for item in part]
    if isinstance(part, jax.tree_util.PyTreeDef):
        return _spelled_out((part.node_data(), part.children()))
    if isinstance(part, type) and part in (tuple, list, dict, type(None)):
        return part.__name__
    if isinstance(part, type) or inspect.isfunction(part):
        return _own_name(part)
    if dataclasses.is_dataclass(part):
        fields = [getattr(part, field.name) for field in dataclasses.fields(part) if field.compare]
        return _own_name(type(part)), _spelled_out(fields)
    raise _ForeignCodeError


@functools.cache
def source_digest() -> str | None:
    """None if a file has changed since jaxcal was imported: the code that runs may then be either version."""
    digest, package = hashlib.sha256(), Path(__file__).parents[1]
    for file in sorted([*package.rglob("*.py"), *package.rglob("*.txt")]):
        if file.stat().st_mtime > IMPORTED_AT:
            return None
        digest.update(file.read_bytes())
    return digest.hexdigest()


@functools.cache
def _environment() -> str:
    import importlib.metadata

    processor = platform.machine()
    with contextlib.suppress(OSError), open("/proc/cpuinfo") as lines:
        processor += next((line for line in lines if line.startswith(("flags", "Features"))), "")
    flags = sorted(item for item in os.environ.items() if item[0].startswith(("XLA_FLAGS", "JAX_")))
    versions = sys.version, jax.__version__, jax.lib.__version__, np.__version__, importlib.metadata.version("optax")
    return repr((source_digest(), processor, flags, versions))


def _exposure(status: os.stat_result) -> str | None:
    """How another user could change this file or folder, if one could. Root can change anything, and so is trusted."""
    if not hasattr(os, "geteuid"):  # Windows has neither such owners nor such modes
        return None
    if status.st_uid not in (os.geteuid(), 0):
        return "it belongs to another user"
    return "other users can write to it" if status.st_mode & (stat.S_IWGRP | stat.S_IWOTH) else None


def _is_private(folder: Path) -> bool:
    """It warns if not. A folder that does not exist yet will be made so."""
    try:
        exposure = _exposure(folder.stat())
    except OSError:
        return True
    if exposure:
        warnings.warn(
            f"The cache of compiled programs in {folder} is not used, because {exposure}. Its files are executable "
            "code. Give JAXCAL_CACHE a folder of your own, to which only you can write (chmod go-w).",
            JaxcalWarning,
            stacklevel=1,
        )
    return exposure is None


def _stored(file: Path) -> bytes:
    """Nothing, unless it can be trusted. The file that was opened is judged, so none can be swapped in afterwards."""
    content = b""
    with contextlib.suppress(OSError), file.open("rb") as stream:
        if _exposure(os.fstat(stream.fileno())) is None:
            content = stream.read()
            os.utime(file)  # the least recently used are the first to go
    return content


def cached(
    folder: Path | None, parts: Any, devices: Sequence[Any], lower: Callable[[], Callable[[], Any]]
) -> Callable[[], Any]:
    """What gives the program, in any thread. `parts` are the functions, structures and values that select it.

    `lower` traces it, and gives what compiles it. It is called at once, unless a sound file is found.
    """
    from jax.experimental import serialize_executable

    def announced(is_kept: bool) -> Callable[[], Any]:
        for tell in on_compiling:
            tell(is_kept)
        return lower()

    try:
        description = _spelled_out(parts), jax_settings()
    except _ForeignCodeError:
        return announced(is_kept=False)
    # A program that comes out of JAX's own cache cannot be stored again: it would load, and then fail to run.
    if folder is None or source_digest() is None or jax.config.jax_compilation_cache_dir:  # type: ignore[attr-defined]
        return announced(is_kept=False)
    if not _is_private(folder):
        return announced(is_kept=False)
    sweep_drafts(folder, "*.program")
    hardware = [(device.id, device.device_kind, device.client.platform_version) for device in devices]
    key = hashlib.sha256(repr((_environment(), hardware, description)).encode()).digest()
    file = folder / f"{key.hex()}.program"
    content = _stored(file)
    is_sound = content[:32] == hashlib.sha256(key + content[32:]).digest()
    compile_it = None if is_sound else announced(is_kept=True)

    def finish() -> Any:
        # Whatever goes wrong with a stored program, compiling it again is the right answer.
        with contextlib.suppress(Exception):
            if is_sound:
                executable, inputs, outputs = pickle.loads(content[32:])
                return serialize_executable.deserialize_and_load(
                    executable, inputs, outputs, devices[0].client, devices
                )
        program = (compile_it or lower())()
        with contextlib.suppress(Exception):
            payload = pickle.dumps(serialize_executable.serialize(program))
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_atomically(file, hashlib.sha256(key + payload).digest() + payload, mode=0o600)
            for old in sorted(folder.glob("*.program"), key=os.path.getmtime)[:-_KEPT_FILES]:
                old.unlink()
        return program

    return finish
