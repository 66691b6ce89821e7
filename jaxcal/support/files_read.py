"""The user's files that a run reads, each with the SHA-256 digest of its bytes."""

import contextlib
import contextvars
import os
from collections.abc import Iterator
from typing import TypedDict


class FileRead(TypedDict):
    path: str  # as the user gave it
    sha256: str


_NOTED: contextvars.ContextVar[list[FileRead]] = contextvars.ContextVar("files read")


@contextlib.contextmanager
def noting_files() -> Iterator[list[FileRead]]:
    """Collect the files that are read within the block. Runs in other threads keep lists of their own."""
    files: list[FileRead] = []
    token = _NOTED.set(files)
    try:
        yield files
    finally:
        _NOTED.reset(token)


def note_file(path: str | os.PathLike[str], sha256: str) -> None:
    """A file that is read twice is listed twice only if it changed in between."""
    files, file = _NOTED.get([]), FileRead(path=os.fspath(path), sha256=sha256)
    if file not in files:
        files.append(file)
