"""Writing a starter, and telling the user what it holds and how to run it."""

import csv
import io
import os
import shlex
import subprocess
import textwrap
from collections.abc import Sequence
from pathlib import Path

from jaxcal.cli.starter.request import Request, request_of
from jaxcal.cli.starter.table import Table, table_of
from jaxcal.errors import InputError
from jaxcal.inputs.config import CONF

_WIDTH = 100


def write_starter(arguments: Sequence[str]) -> str:
    """Write the file that the command line asks for, and give what to print."""
    request = request_of(arguments)
    command = _command(request)
    is_document = "document" in request.starter
    paragraphs = _write_document(request) if is_document else _write_table(request, command)
    if request.units == "si" and request.starter.get("converts_no_units"):
        paragraphs.append(_wrapped("This experiment takes any units that agree, so its command needs no units=si."))
    return "\n\n".join([*paragraphs, f"Run it with:\n  {command}\n"])


def _command(request: Request) -> str:
    file = str(request.path)
    if file.startswith(("[", "{", "'", '"')):  # it would be read as a list, a mapping or quoted text
        file = os.path.join(os.curdir, file)
    words = ["python", "-m", "jaxcal", f"+experiment={request.experiment}", f"{request.starter['key']}={file}"]
    if request.units == "si" and not request.starter.get("converts_no_units"):
        words.append("units=si")
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _write_document(request: Request) -> list[str]:
    content = (CONF / "start" / request.starter["document"]).read_bytes()
    _create(request.path, content)
    return [f"Wrote {request.path}, with an example and comments that explain it.", _wrapped(request.starter["advice"])]


def _write_table(request: Request, command: str) -> list[str]:
    table = table_of(request)
    if request.path.suffix.lower() == ".xlsx":
        from jaxcal.cli.starter.workbook import NOTES, workbook_of

        _create(request.path, workbook_of(table, command))
        others = ", and which others you can add" if table.optional else ""
        explanation = [f"The sheet '{NOTES}' says what each column means{others}."]
    else:
        _create(request.path, _csv_of(table))
        explanation = _meanings(table)
    rows = "one example row" if len(table.rows) == 1 else f"{len(table.rows):,} example rows"
    written = f"Wrote {request.path}, with {len(table.columns)} columns and {rows}."
    return [written, _wrapped(f"{table.caution} {table.advice}".strip()), *explanation]


def _csv_of(table: Table) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*table.top, *table.rows])
    return text.getvalue().encode()


def _meanings(table: Table) -> list[str]:
    explained = [column for column in table.columns if column.meaning]
    room = max(len(column.header) for column in explained) + 2
    lines = [_wrapped(column.meaning, f"  {column.header:<{room}}") for column in explained]
    paragraphs = ["\n".join(lines)]
    if table.optional:
        names = ", ".join(column.name for column in table.optional)
        paragraphs.append(_wrapped(f"You can add these columns, which a starter in .xlsx explains: {names}."))
    return paragraphs


def _wrapped(text: str, label: str = "") -> str:
    indent = " " * len(label)
    return textwrap.fill(text, _WIDTH, initial_indent=label, subsequent_indent=indent, break_on_hyphens=False)


def _create(path: Path, content: bytes) -> None:
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError(f"{path} exists already, and was left as it is. Give the starter another name.") from None
    except FileNotFoundError:
        raise InputError(f"{path} cannot be written, because there is no folder {path.parent}.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
