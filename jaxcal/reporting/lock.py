"""One run at a time in a folder. The system drops the lock when its process dies, however it dies."""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from jaxcal.errors import InputError

_LOCK = ".jaxcal.lock"


def _is_taken(descriptor: int) -> bool:
    """Take the lock, unless another process has it. A file system without locks has no such process."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno in (errno.EACCES, errno.EAGAIN, errno.EDEADLK)
    return False


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder, or refuse if another run does. The lock's file is removed afterwards."""
    file = folder / _LOCK
    folder.mkdir(parents=True, exist_ok=True)
    while True:
        with file.open("ab") as handle:
            if _is_taken(handle.fileno()):
                raise InputError(f"{folder} is in use by another run. Wait for it, or choose another folder.")
            # The last holder may have removed this file between our opening it and our locking it.
            if not (file.exists() and os.path.samestat(os.fstat(handle.fileno()), file.stat())):
                continue
            try:
                yield
            finally:
                with contextlib.suppress(OSError):  # Windows keeps a file that is open
                    file.unlink()
            return
