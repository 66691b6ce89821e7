"""The appearance of the sheets of an XLSB workbook. The record numbers are those of Microsoft's [MS-XLSB]."""

import struct
import zipfile
from collections.abc import Iterator

from jaxcal.inputs.workbook.appearance import BUILT_IN_FORMATS, Appearance, part, related_parts

_ROW, _FORMAT, _STYLE, _COLUMNS, _SHEET, _MERGE, _CELL_STYLES_BEGIN = 0, 44, 47, 60, 156, 176, 617
_CELLS_WITH_VALUES, _ERRORS = range(2, 12), (3, 11)


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each has a number and a length, in groups of seven bits, and then its data."""
    position = 0

    def number(most_bytes: int) -> int:
        nonlocal position
        value = 0
        for k in range(most_bytes):
            byte, position = content[position], position + 1
            value |= (byte & 0x7F) << 7 * k
            if byte < 0x80:
                break
        return value

    while position < len(content):
        kind, length = number(2), number(4)
        yield kind, content[position : position + length]
        position += length


def _text(data: bytes, start: int) -> tuple[str, int]:
    """A string, and where it ends."""
    end = start + 4 + 2 * max(struct.unpack_from("<i", data, start)[0], 0)
    return data[start + 4 : end].decode("utf-16-le"), end


def appearances(archive: zipfile.ZipFile) -> dict[str, Appearance]:
    files, formats = related_parts(archive, "workbook.bin"), _formats(part(archive, "xl/styles.bin"))
    found = {}
    for kind, data in _records(part(archive, "xl/workbook.bin")):
        if kind == _SHEET:
            relationship, end = _text(data, 8)
            found[_text(data, end)[0]] = _sheet(part(archive, files.get(relationship, "")), formats)
    return found


def _formats(styles: bytes) -> dict[int, str]:
    """The number format of each cell style that has one."""
    codes, used = dict(BUILT_IN_FORMATS), []
    for kind, data in _records(styles):
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", data)[0]] = _text(data, 2)[0]
        elif kind == _STYLE:
            used.append(struct.unpack_from("<H", data, 2)[0])
        elif kind == _CELL_STYLES_BEGIN:  # those before it are named styles
            used.clear()
    return {style: codes[number] for style, number in enumerate(used) if number in codes}


def _sheet(content: bytes, formats: dict[int, str]) -> Appearance:
    look, row = Appearance(), 0
    for kind, data in _records(content):
        if kind == _ROW:
            row, flags = struct.unpack_from("<I7xB", data)
            if flags & 0x10:
                look.hidden_rows.add(row)
        elif kind in _CELLS_WITH_VALUES:
            column, style = struct.unpack_from("<II", data)
            look.holds_value_at((row, column))
            if kind in _ERRORS:
                look.unusable.add((row, column))
            elif code := formats.get(style & 0xFFFFFF):
                look.formats[row, column] = code
        elif kind == _COLUMNS:
            first, last, flags = struct.unpack_from("<II8xB", data)
            if flags & 1:
                look.hidden_columns.append(range(first, last + 1))
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            look.merged.append(((top, left), (bottom, right)))
    return look
