"""Files that are too long to hold, as blocks of whole lines. They may be compressed."""

import bz2
import codecs
import contextlib
import csv
import dataclasses
import gzip
import hashlib
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from jaxcal.errors import InputError
from jaxcal.inputs.files import read_bytes, unicode_encoding
from jaxcal.inputs.frames import is_frame
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.workbook.sheets import Sheet, read_sheets
from jaxcal.support.files_read import note_file

BLOCK_BYTES = 2**21  # also the longest line
MAX_STREAM_BYTES = 200 * 2**30  # unpacked
_UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


@dataclasses.dataclass
class Stream:
    path: Path
    sheet: str | None = None  # of a workbook
    content: bytes | None = None  # in place of the file
    position: int = 0  # in the file as it is stored
    find_sheet: Callable[[dict[str, Sheet]], Sheet | None] = lambda sheets: None  # for a reader that knows its own
    digest: Any = dataclasses.field(default_factory=hashlib.sha256)  # of what has been read, unpacked

    @classmethod
    def of(cls, source: Any, key: str, settings: Settings) -> "Stream":
        """A file, or a DataFrame."""
        if is_frame(source):
            return cls(Path(key), content=source.to_csv(index=False).encode())
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"{key}: must be a file or a DataFrame")
        may_be_workbook = os.path.isfile(source) and zipfile.is_zipfile(source)
        return cls(Path(source), settings.sheet if may_be_workbook else None)

    def blocks(self) -> Iterator[bytes]:
        """Each ends with a line, and every line with \\n. UTF-16 becomes UTF-8, and other bytes stay as they are."""
        rest = b""
        for piece in self._pieces():
            text = rest + piece
            held = b"\r" * text.endswith(b"\r")  # its \n may be in the next piece
            text = text.removesuffix(held)
            if b"\r" in text:
                text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            end = text.rfind(b"\n") + 1
            if len(text) - end > BLOCK_BYTES:
                raise InputError(f"{self.path}: has a line longer than the limit of {BLOCK_BYTES // 2**20} MB")
            rest = text[end:] + held
            if end:
                yield text[:end]
        if rest := rest.rstrip(b"\r\x1a\0"):
            yield rest + b"\n"

    def _pieces(self) -> Iterator[bytes]:
        try:
            with contextlib.ExitStack() as opened:
                stored: Any = opened.enter_context(
                    self.path.open("rb") if self.content is None else io.BufferedReader(io.BytesIO(self.content))
                )
                source, decoder, size = self._unpacked(stored, opened), None, 0
                while piece := source.read(BLOCK_BYTES):
                    if not size and (encoding := unicode_encoding(piece)):
                        decoder = codecs.getincrementaldecoder(encoding)("replace")
                    if (size := size + len(piece)) > MAX_STREAM_BYTES:
                        raise InputError(f"{self.path}: is larger than the limit of {MAX_STREAM_BYTES // 2**30} GB")
                    self.digest.update(piece)
                    self.position = stored.tell() if stored.seekable() else 0
                    yield decoder.decode(piece).encode() if decoder else piece
                if self.content is None:
                    self._note(stored, is_packed=source is not stored)
        except InputError:
            raise
        except _DAMAGE as error:
            cause = "it is cut short" if isinstance(error, EOFError) else getattr(error, "strerror", None) or error
            raise InputError(f"{self.path}: cannot be read: {cause}") from None

    def _note(self, stored: Any, is_packed: bool) -> None:
        """List the file as it is stored. Only a packed one is read again for that, which is quick beside unpacking."""
        if not is_packed:
            note_file(self.path, self.digest.hexdigest())
        elif stored.seekable():
            stored.seek(0)
            note_file(self.path, hashlib.file_digest(stored, "sha256").hexdigest())
        else:
            note_file(f"{self.path}, unpacked", self.digest.hexdigest())

    def _unpacked(self, stored: Any, opened: contextlib.ExitStack) -> Any:
        head = stored.peek(8)
        if head.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{self.path}: is an XLS file, or has a password; save it as CSV")
        if not head.startswith(b"PK\x03\x04"):
            unpack = next((unpack for mark, unpack in _UNPACKERS.items() if head.startswith(mark)), None)
            return opened.enter_context(unpack(stored)) if unpack else stored
        archive = opened.enter_context(zipfile.ZipFile(stored))
        names = [name for name in archive.namelist() if not (name.endswith("/") or name.startswith("__MACOSX"))]
        if any(name.startswith("xl/") or name == "content.xml" for name in names):
            return io.BytesIO(self._sheet_as_text().encode())
        if len(names) != 1:
            raise InputError(f"{self.path}: holds {len(names)} files; unpack it, and name those that you want")
        return opened.enter_context(archive.open(names[0]))

    def _sheet_as_text(self) -> str:
        sheets = read_sheets(read_bytes(self.path), self.path)
        if found := self.find_sheet(sheets):
            return found.as_text()
        sheets = {name: sheet for name, sheet in sheets.items() if sheet.rows}
        if self.sheet not in sheets and (self.sheet is not None or len(sheets) != 1):
            raise InputError(f"{self.path}: choose a sheet with sheet=NAME, among {', '.join(sheets)}")
        return sheets[self.sheet or next(iter(sheets))].as_text()


def cells_of(line: str, delimiter: str) -> list[str]:
    """The cells of one line. Where a blank is the delimiter, any run of blanks is one."""
    if delimiter == " ":
        return line.split()
    return next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
