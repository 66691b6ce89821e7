"""Findings and progress in the terminal. Users' text is never read as markup."""

import dataclasses
import os
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from jaxcal.reporting.findings import Column, Findings, Table, at_most, printable, row_fails
from jaxcal.reporting.spelling import spelled

_MOST_ROWS, _MOST_WARNINGS, _LONGEST_CELL = 15, 12, 44


def _shown(text: str) -> str:
    """As it will be printed, so that it can be measured."""
    return spelled(printable(text), sys.stdout.encoding or "utf-8")


def _width(column: Column, rows: Sequence[Mapping[str, Any]]) -> int:
    """The least in which its title and cells stay whole. Only long sentences wrap."""
    cells = (min(cell_len(_shown(column.text(row))), _LONGEST_CELL) for row in rows)
    return max(*map(cell_len, _shown(column.title).split()), *cells)


def _in_brief(table: Table) -> Table:
    """Its first rows, but those that fail before any other. A remark is left to the warnings, which give it in full."""
    kept = at_most(_MOST_ROWS, table.rows, rank=lambda row: not row_fails(row))
    rows = [{**row, "caution": "see the warnings" if row.get("screens") else None} for row in kept]
    columns = [column for column in table.columns if not column.is_remark]
    if any(column.key == "screens" and not column.page_only for column in table.columns):
        columns.append(Column("caution", "Take care"))
    return dataclasses.replace(table, columns=columns, rows=rows)


def _parts(table: Table, room: int) -> list[RichTable]:
    """A table too wide for the terminal is split, and each part repeats the columns that tell rows apart."""
    rows, columns = table.rows, table.filled(page=False)
    widths = {column: _width(column, rows) for column in columns}
    keys = next((n for n in (1, 2, 3) if len({tuple(c.text(r) for c in columns[:n]) for r in rows}) == len(rows)), 1)
    groups = [columns[: keys + 1]]
    for column in columns[keys + 1 :]:
        if sum(widths[c] + 2 for c in (*groups[-1], column)) > room:
            groups.append(columns[:keys])
        groups[-1].append(column)

    parts = []
    for group in groups:
        part = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, 0))
        tight = sum(max(widths[column], cell_len(_shown(column.title))) + 2 for column in group) > room
        for column in group:
            side: Any = "right" if column.style else "left"
            width = widths[column] if tight and widths[column] < _LONGEST_CELL else None
            part.add_column(Text(_shown(column.title)), justify=side, overflow="fold", width=width)
        for row in rows:
            part.add_row(*(Text(_shown(column.text(row))) for column in group))
        parts.append(part)
    return parts


def show(findings: Findings, warnings: Sequence[str], closing: Sequence[str]) -> None:
    windowed = sys.stdout.isatty() or "COLUMNS" in os.environ
    console = Console(width=None if windowed else 140, highlight=False)

    def say(text: str, style: str = "", whole: bool = False) -> None:
        """In a log, a `whole` line is not wrapped, so that it can be searched for."""
        console.print(Text(_shown(text), style), soft_wrap=whole and not windowed)

    say("")
    say(findings.answer, "bold", whole=True)
    for remark in findings.remarks:
        say(remark, whole=True)
    said = set()
    for table in findings.tables:
        if table.rows and not table.page_only:
            say(f"\n{table.title}", "bold")
            for number, part in enumerate(_parts(_in_brief(table), console.width)):
                console.line(min(number, 1))
                console.print(part)
            if len(table.rows) > _MOST_ROWS:
                say(f"… and {len(table.rows) - _MOST_ROWS:,} more rows, in the report and the result files.", "dim")
            for line in table.note.splitlines():
                if line not in said:
                    say(line, "dim")
                said.add(line)
    say("")
    for warning in warnings[:_MOST_WARNINGS]:
        say(f"Warning: {warning}", "yellow", whole=True)
    if len(warnings) > _MOST_WARNINGS:
        say(f"… and {len(warnings) - _MOST_WARNINGS} more warnings in results.json.", "yellow")
    for line in closing:
        console.print(Text(_shown(line), "dim"), soft_wrap=True)
