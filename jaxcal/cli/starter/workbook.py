"""A starter table as a workbook: the table on one sheet, and notes on another."""

import io
from typing import Any

import xlsxwriter  # type: ignore[import-untyped, unused-ignore]

from jaxcal.cli.starter.table import Cell, Column, Table

NOTES = "notes"
_HEADER = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1}
_WRAPPED = {"text_wrap": True, "valign": "top", "align": "left"}
_NOTE_WIDTHS = (28, 100, 24)  # in characters
_LINE_HEIGHT = 15  # in points
_BOX = {"width": 900, "height": 480}  # in pixels


def workbook_of(table: Table, command: str) -> bytes:
    content = io.BytesIO()
    remarks = [text for text in (table.caution, table.advice, f"Run it with: {command}") if text]
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _add_table(book, table)
        if table.key == "trucks":
            _add_notes_in_a_box(book, table, remarks)
        else:
            _add_notes(book, table, remarks)
    return content.getvalue()


def _add_table(book: Any, table: Table) -> None:
    sheet = book.add_worksheet(table.key)
    *comments, headers = table.top
    for number, comment in enumerate(comments):
        sheet.write_row(number, 0, comment)
    sheet.write_row(len(comments), 0, headers, book.add_format(_HEADER))
    sheet.freeze_panes(len(table.top), 0)
    for number, row in enumerate(table.rows, len(table.top)):
        sheet.write_row(number, 0, row)
    for place, cells in enumerate(zip(headers, *table.rows, strict=True)):
        longest = max(len(str(cell)) for cell in cells)
        sheet.set_column(place, place, max(longest, 8) + 3)


def _add_notes(book: Any, table: Table, remarks: list[str]) -> None:
    """A row names one column at most, so that the reader of tables finds no header here."""
    sheet = book.add_worksheet(NOTES)
    heading = book.add_format(_HEADER)
    wrapped = book.add_format(_WRAPPED)
    for place, width in enumerate(_NOTE_WIDTHS):
        sheet.set_column(place, place, width)
    for number, remark in enumerate(remarks):
        sheet.merge_range(number, 0, number, len(_NOTE_WIDTHS) - 1, remark, wrapped)
        lines = len(remark) // sum(_NOTE_WIDTHS) + 1
        sheet.set_row(number, lines * _LINE_HEIGHT)  # a merged cell does not grow by itself
    number = len(remarks) + 1
    for title, columns in (("Columns of the table", table.columns), ("Columns that you can add", table.optional)):
        if not columns:
            continue
        sheet.write_row(number, 0, [title, "Meaning", "If it is left empty"], heading)
        for offset, column in enumerate(columns, 1):
            sheet.write_row(number + offset, 0, _note(column), wrapped)
        number += len(columns) + 2


def _note(column: Column) -> list[Cell]:
    return [column.header, column.meaning, column.default]


def _add_notes_in_a_box(book: Any, table: Table, remarks: list[str]) -> None:
    """The reader of truck records asks which sheet to take if two have cells. A text box is no cell."""
    meanings = [f"{column.header}: {column.meaning}" for column in table.columns if column.meaning]
    sheet = book.add_worksheet(NOTES)
    sheet.hide_gridlines(2)
    sheet.insert_textbox(0, 0, "\n\n".join([*remarks, *meanings]), dict(_BOX))
