"""Writing a file so that no reader, and no crash, ever leaves half of it."""

import contextlib
import functools
import glob
import os
import time
from pathlib import Path

_ABANDONED = 3600  # seconds, after which no writer can still be at work on a draft


def write_atomically(path: Path, content: bytes, mode: int = 0o666) -> None:
    """The umask takes its permissions away from `mode`."""
    sweep_drafts(path.parent, glob.escape(path.name))
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}.tmp")
    try:
        with open(draft, "xb", opener=functools.partial(os.open, mode=mode)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def sweep_drafts(folder: Path, pattern: str) -> None:
    """Remove what killed writers have left of the files whose names match."""
    for name in glob.glob(f".{pattern}.{'[0-9a-f]' * 8}.tmp", root_dir=folder):
        with contextlib.suppress(OSError):  # another process may sweep too, or the folder may be read-only
            if (folder / name).stat().st_mtime < time.time() - _ABANDONED:
                (folder / name).unlink()
