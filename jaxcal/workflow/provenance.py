"""What traces a result to the moment and the code that made it."""

import datetime
import functools
import hashlib
from pathlib import Path

from jaxcal.inputs.config import CONF
from jaxcal.runtime.program_cache import source_digest

_TEMPLATES = Path(__file__).parents[1] / "reporting" / "templates"


def now() -> str:
    """In UTC, as ISO 8601 writes it."""
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")


@functools.cache
def digest_of_jaxcal() -> str | None:
    """Of the code, the shipped configuration and the report's templates. A wheel has the digest of its checkout.

    None if the code has changed since it was imported, because either version may then be running.
    """
    if (of_the_code := source_digest()) is None:
        return None
    digest = hashlib.sha256(of_the_code.encode())
    for folder in (CONF, _TEMPLATES):
        files = {file.relative_to(folder).as_posix(): file for file in folder.rglob("[!.]*") if file.is_file()}
        for name in sorted(files):
            digest.update(name.encode() + hashlib.sha256(files[name].read_bytes()).digest())
    return digest.hexdigest()
