"""A table as the page sets it. Its rows' notes become numbered footnotes, so that they do not stretch it."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from jaxcal.reporting.findings import Column, Table, row_fails
from jaxcal.rows.names import capitalised, screen_name

MOST_ROWS = 300
_LONGEST_UNBROKEN = 40  # characters in a cell
_MOST_NAMING = 4  # the leading columns that may be needed to tell rows apart
_BETWEEN_REMARKS = r"(?<!\bint)(?<!\bext)\. (?=[a-zβφ])"  # a note joins several, and each starts in lower case


class Cell(NamedTuple):
    text: str
    kind: str = ""  # its class in the style sheet
    link: str | None = None


class LaidOutRow(NamedTuple):
    cells: list[Cell]
    fails: bool
    rest_of_name: str  # what tells it from other rows with the same first cell


@dataclasses.dataclass(frozen=True)
class LaidOut:
    title: str
    headings: list[Cell]
    rows: list[LaidOutRow]
    footnotes: list[str]
    notes: list[str]


def _remarks(row: Mapping[str, Any], keys: set[str]) -> list[str]:
    """A row's note explains its screens in full, so those are named only where the note is not shown."""
    if "note" in keys and row.get("note"):
        return re.split(_BETWEEN_REMARKS, row["note"].replace("^2", "²").replace("^4", "⁴"))
    return [screen_name(screen) for screen in row.get("screens") or ()] if "screens" in keys else []


def _cell(column: Column, row: Mapping[str, Any], anchors: Mapping[str, str]) -> Cell:
    text = column.text(row)
    kind = "number" if column.style else "long" if len(text) > _LONGEST_UNBROKEN else ""
    return Cell(text, kind, anchors.get(text) if column.key in ("case", "governing_case") else None)


def _rests_of_names(columns: Sequence[Column], rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """For each row, its cells in those leading columns that tell apart more rows than the first column does."""

    def distinct(chosen: Sequence[Column]) -> int:
        return len({tuple(column.text(row) for column in chosen) for row in rows})

    def part(column: Column, row: Mapping[str, Any]) -> str:
        return f"{column.title} {column.text(row)}" if column.style else column.text(row)

    naming = list(columns[:1])
    for column in columns[1:_MOST_NAMING]:
        is_short = all(len(column.text(row)) <= 2 * _LONGEST_UNBROKEN for row in rows)
        if is_short and not column.error and distinct([*naming, column]) > distinct(naming):
            naming.append(column)
    return [", ".join(part(column, row) for column in naming[1:] if column.text(row)) for row in rows]


def laid_out(table: Table, anchors: Mapping[str, str], most_rows: int = MOST_ROWS) -> LaidOut:
    """`anchors` are those of the cases' sheets, by name."""
    shown = dataclasses.replace(table, rows=table.rows[:most_rows])
    remark_keys = {column.key for column in table.columns if column.is_remark}
    columns = [column for column in shown.filled(page=True) if not column.is_remark]
    headings = [Cell(column.title, "number" if column.style else "") for column in columns]
    rows = [
        LaidOutRow([_cell(column, row, anchors) for column in columns], row_fails(row), rest)
        for row, rest in zip(shown.rows, _rests_of_names(columns, shown.rows), strict=True)
    ]

    numbers: dict[str, int] = {}
    of_each_row = [
        [numbers.setdefault(one, len(numbers) + 1) for one in _remarks(row, remark_keys)] for row in shown.rows
    ]
    if numbers and len(rows) > 1:  # near the start, where no narrow window hides it
        headings.insert(1, Cell("Note"))
        for row, own in zip(rows, of_each_row, strict=True):
            row.cells.insert(1, Cell(", ".join(map(str, sorted(own))), "note"))

    notes = [line for line in table.note.splitlines() if line]
    if len(table.rows) > most_rows:
        notes.insert(0, f"These are the first {most_rows} of {len(table.rows):,} rows. The result files hold them all.")
    footnotes = [capitalised(remark).removesuffix(".") + "." for remark in numbers]
    return LaidOut(table.title, headings, rows, footnotes, notes)
