"""FHWA's National Bridge Inventory, as its delimited files."""

import csv
import dataclasses
import math
import re
from collections.abc import Iterable, Iterator

from jaxcal.errors import InputError
from jaxcal.inputs.fields import squeeze
from jaxcal.inputs.numbers import Written, decimal_mark, parse_quantity
from jaxcal.inputs.streams import Stream
from jaxcal.inputs.units import unit_size

MAX_BRIDGES = 2_000_000
_METRE = unit_size("span", "m")
_MAYBE_THOUSANDS = re.compile(r"\d[.,\s]\d{3}(?!\d)")
_COLUMNS = {
    "name": "STRUCTURE_NUMBER_008",
    "kind": "STRUCTURE_KIND_043A",
    "type": "STRUCTURE_TYPE_043B",
    "span": "MAX_SPAN_LEN_MT_048",
    "deck_width": "DECK_WIDTH_MT_052",
    "roadway_width": "ROADWAY_WIDTH_MT_051",
    "skew": "DEGREES_SKEW_034",
    "adt": "ADT_029",
    "truck_percentage": "PERCENT_ADT_TRUCK_109",
    "direction": "TRAFFIC_DIRECTION_102",
    "record_type": "RECORD_TYPE_005A",
}
_REQUIRED = ("kind", "type", "span", "deck_width", "adt")
_NUMBERS = [key for key in _COLUMNS if key not in ("name", "record_type")]
_LENGTHS = ("span", "deck_width", "roadway_width")


@dataclasses.dataclass(frozen=True)
class Structure:
    """Its items, with lengths in inches. One that is blank, or not in the file, is None."""

    name: str
    kind: float | None
    type: float | None
    span: float | None
    deck_width: float | None
    roadway_width: float | None
    skew: float | None
    adt: float | None
    truck_percentage: float | None
    direction: float | None
    carries_the_route: bool  # or else the record is of a route that passes under it


def _cells(line: str, delimiter: str, count: int) -> list[str] | None:
    """Text stands in single quotes, and can hold both quotes and delimiters. A spreadsheet uses double ones."""
    cells = line.split(delimiter)
    if len(cells) > count:
        mark = re.escape(delimiter)
        cells = re.findall(rf"(?:^|{mark})('.{{0,200}}?'(?={mark}|$)|[^{mark}]*)", line)
    if len(cells) > count:
        cells = next(csv.reader([line[:100_000]], delimiter=delimiter))
    return cells[:count] if len(cells) >= count and not any(cells[count:]) else None


def _number(cell: str, delimiter: str, others: Iterable[str]) -> float | None:
    """Whether 4.000 is four thousand is told by the record's other numbers."""
    text = cell.strip(" '\"")
    if not text:
        return None
    if _MAYBE_THOUSANDS.search(text):
        decimal = decimal_mark(others, "point" if delimiter == "," else "unknown")
        value = parse_quantity(Written(text, "", decimal), "number", "us")
    else:
        value = float(text if delimiter == "," else text.replace(",", "."))
    if not 0 <= value < math.inf:
        raise ValueError
    return value


def _structure(cells: dict[str, str], delimiter: str) -> Structure | None:
    name, record_type = (cells.pop(key, "").strip(" '\"") for key in ("name", "record_type"))
    try:
        items = {key: _number(cells.get(key, ""), delimiter, cells.values()) for key in _NUMBERS}
    except ValueError:
        return None
    items |= {key: value * _METRE for key in _LENGTHS if (value := items[key])}
    return Structure(name, **items, carries_the_route=record_type in ("", "1", "1.0"))


def read_inventory(stream: Stream) -> Iterator[tuple[int, Structure | None]]:
    """Each line's number, with its structure, or with None if it is malformed."""
    lines = (line for block in stream.blocks() for line in block.decode("latin-1").split("\n")[:-1])
    filled = ((number, line) for number, line in enumerate(lines, 1) if line.strip(" \t,;|"))
    _, header = next(filled, (0, ""))
    delimiter = max(",\t;|", key=header.count)
    headers = [squeeze(cell) for cell in header.split(delimiter)]
    places = {key: headers.index(squeeze(column)) for key, column in _COLUMNS.items() if squeeze(column) in headers}
    if missing := [_COLUMNS[key] for key in _REQUIRED if key not in places]:
        raise InputError(
            f"{stream.path}: has no column {', '.join(missing)}. It must be one of FHWA's delimited files of the "
            "National Bridge Inventory, with its header; the files without delimiters and those of the SNBI are not "
            "read"
        )
    for count, (number, line) in enumerate(filled):
        if count >= MAX_BRIDGES:
            raise InputError(f"{stream.path}: has more than the limit of {MAX_BRIDGES:,} structures")
        if line != header:
            cells = _cells(line, delimiter, len(headers))
            yield number, _structure({key: cells[k] for key, k in places.items()}, delimiter) if cells else None
