"""A plain table of trucks: a column for each axle's weight and spacing, or one cell that lists each."""

import csv
import dataclasses
import functools
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from jaxcal.errors import InputError
from jaxcal.inputs.numbers import DecimalMark, Written, decimal_mark, parse_quantity
from jaxcal.inputs.trucks.records import AXLE_COUNT, MOST_AXLES, NOT_A_NUMBER, Records, axle_table
from jaxcal.inputs.trucks.settings import RecordSettings
from jaxcal.inputs.trucks.text import Cells, Lines, Spans
from jaxcal.inputs.units import is_unit, unit_name, unit_size

_AXLE, _WEIGHT = "(axle|axl|ax|a)?", "(w|wt|wgt|wght|weight|load|mass)"
_NAMES = {
    "weight": rf"{_AXLE}{_WEIGHT}s?(of)?{_AXLE}|axle|ax|p",
    "spacing": rf"{_AXLE}(s|sp|spc|space|spacing|d|dist|distance|gap)s?{_AXLE}(to)?{_AXLE}",
    "gross": rf"gvw|gvm|gw|(gross|total)(vehicle)?{_WEIGHT}?",
    "axles": r"(n|no|num|number)?(of)?axles|(n|no|num)(ax|axle)|axle(count|s)",
}
_QUANTITIES = {"weight": "force", "spacing": "span", "gross": "force", "axles": "number"}
_NO_VALUE = ("", "-", "na", "n/a", "nan", "null", "none")
_LIST_MARKS = b" \t;|,/[]()\"'"
_DELIMITERS = ",;\t| "


@dataclasses.dataclass(frozen=True)
class _Column:
    place: int
    kind: str
    number: int | None
    unit: str


def _column(place: int, header: str) -> _Column | None:
    """Such as `W1`, `axle_2_weight_lb`, `AS3 (m)` or `spacing 1-2`."""
    label, unit = unicodedata.normalize("NFKC", header[:200]).casefold().strip(), ""
    if bracketed := re.fullmatch(r"(.*?)[(\[](.*)[)\]]", label):
        label, unit = bracketed[1], bracketed[2].strip()
    elif (suffixed := re.fullmatch(r"(.+?)(?:[\s_,/]+|(?<=\d))(?!count)([a-z]+)", label)) and is_unit(suffixed[2]):
        label, unit = suffixed[1], suffixed[2]
    word, digits = re.sub(r"[\W\d_]", "", label), re.search(r"\d+", label)
    number = int(digits[0]) if digits else None
    kinds = ["gross", "axles"] * (number is None) + ["weight", "spacing"]
    kind = next((kind for kind in kinds if re.fullmatch(_NAMES[kind], word)), None)
    if kind in ("weight", "spacing") and number is None and not (word.endswith("s") and len(word) > 4):
        return None
    return _Column(place, kind, number, unit) if kind else None


def _cells(line: str, delimiter: str) -> list[str]:
    return line.split() if delimiter == " " else next(csv.reader([line[:100_000]], delimiter=delimiter))


def _columns(headers: Sequence[str]) -> list[_Column]:
    return [column for place, header in enumerate(headers) if (column := _column(place, header))]


def header_delimiter(line: str) -> str | None:
    """The delimiter under which this line is a header of weights and spacings, if there is one."""
    found = {delimiter: _columns(_cells(line, delimiter)) for delimiter in _DELIMITERS}
    fitting = [mark for mark, columns in found.items() if {"weight", "spacing"} <= {c.kind for c in columns}]
    return max(fitting, key=lambda delimiter: len(found[delimiter]), default=None)


@dataclasses.dataclass(frozen=True)
class TableLayout:
    header: str
    delimiter: str
    width: int
    columns: dict[str, list[_Column]]  # by kind, from the front of the truck, each with its unit
    decimal: DecimalMark
    unlabelled: set[str]  # the kinds of column whose unit came from the settings

    @classmethod
    def of(cls, header: str, delimiter: str, body: Sequence[str], settings: RecordSettings) -> "TableLayout":
        """`body` is some of the lines after the header."""
        headers, rows = _cells(header, delimiter), [_cells(line, delimiter) for line in body]
        found, given = _columns(headers), {"force": settings.weight_unit, "span": settings.spacing_unit}
        under = [cell.strip(" ()[]") for cell in rows[0]] if rows else []
        columns: dict[str, list[_Column]] = {}
        unlabelled: set[str] = set()
        for kind, quantity in _QUANTITIES.items():
            own = sorted((column for column in found if column.kind == kind), key=lambda column: column.number or 0)
            if len(own) > 1 and own[0].number is None and kind in ("weight", "spacing"):
                own = own[1:]
            if len({column.number for column in own}) < len(own):
                raise InputError(f"two columns give the same {kind}, among {', '.join(headers[c.place] for c in own)}")
            columns[kind] = []
            for column in own:
                unit = column.unit or next(filter(is_unit, under[column.place : column.place + 1]), "")
                unlabelled |= set() if unit else {kind}
                unit = unit or given.get(quantity) or unit_name(quantity, settings.units)
                try:
                    unit_size(quantity, unit)
                except ValueError as error:
                    raise InputError(f"{headers[column.place]}: {error}") from None
                columns[kind].append(dataclasses.replace(column, unit=unit))

        numbers = [column.number or 1 for column in columns["weight"]]
        if numbers != list(range(numbers[0], numbers[0] + len(numbers))) or numbers[0] > 1:
            raise InputError(f"the axle weights are numbered {', '.join(map(str, numbers))}; one is missing")
        if columns["spacing"][0].number is not None and len(columns["spacing"]) < len(numbers) - 1:
            raise InputError(f"{len(numbers)} axles need {len(numbers) - 1} columns of spacings; one is missing")
        places = [column.place for own in columns.values() for column in own]
        texts = (row[place] for row in rows for place in places if place < len(row))
        listed = columns["weight"][0].number is None
        otherwise: DecimalMark = "unknown" if delimiter == ";" else "likely_point"
        decimal = settings.decimal or ("point" if listed and delimiter != ";" else decimal_mark(texts, otherwise))
        first = columns["spacing"][0].place
        if len(columns["spacing"]) == len(numbers) > 1 and not any(
            re.search("[1-9]", "".join(row[first : first + 1])) for row in rows
        ):
            del columns["spacing"][0]  # each axle has the spacing before it
        return cls(header, delimiter, len(headers), columns, decimal, unlabelled)

    @property
    def description(self) -> str:
        weights, spacings = (
            " and ".join(dict.fromkeys(c.unit for c in self.columns[k])) for k in ("weight", "spacing")
        )
        return f"a table with weights in {weights} and spacings in {spacings}"

    def _numbers(self, cells: Spans, column: _Column) -> np.ndarray:
        quantity = _QUANTITIES[column.kind]
        size = unit_size(quantity, column.unit)

        @functools.lru_cache(maxsize=4096)
        def unusual(text: str) -> float:
            if text.strip(' "').casefold() in _NO_VALUE:
                return 0.0
            try:
                value = parse_quantity(Written(text.strip(' "'), column.unit, self.decimal), quantity, "us")
            except ValueError:
                return np.nan
            return value / size if value >= 0 else np.nan

        return size * cells.numbers({"comma": b",", "unknown": b""}.get(self.decimal, b"."), unusual)

    def _table(self, cells: Cells, kind: str) -> np.ndarray:
        columns, lines = self.columns[kind], len(cells.counts)
        if columns[0].number is not None:
            return axle_table(len(columns), lines, lambda k: self._numbers(cells.column(columns[k].place), columns[k]))
        marks = _LIST_MARKS.replace(b",", b"") if self.decimal == "comma" else _LIST_MARKS
        items = cells.column(columns[0].place).words(marks)
        rows = min(items.counts.max(), MOST_AXLES + 1)
        return axle_table(rows, lines, lambda k: self._numbers(items.column(k), columns[0]))

    def read(self, lines: Lines) -> Records:
        spans = lines.spans
        cells = spans.words(b" \t") if self.delimiter == " " else spans.split(self.delimiter.encode())
        weights, spacings = self._table(cells, "weight"), self._table(cells, "spacing")
        rows = max(len(weights), len(spacings) + 1, 2)
        weights, spacings = (np.pad(t, ((0, n - len(t)), (0, 0))) for t, n in ((weights, rows), (spacings, rows - 1)))
        gross, stated = (
            self._numbers(cells.column(own[0].place), own[0]) if own else np.zeros(len(spans))
            for own in (self.columns["gross"], self.columns["axles"])
        )
        axles, gaps = (
            ((table != 0) * np.arange(1, len(table) + 1)[:, None]).max(axis=0) for table in (weights, spacings)
        )
        beyond = cells.column(self.width)
        faults = {
            "it has more cells than the header": (beyond.numbers() != 0) | (cells.counts > self.width + 1),
            NOT_A_NUMBER: np.isnan(weights.sum(axis=0) + spacings.sum(axis=0) + gross + stated),
            AXLE_COUNT: (axles < 2) | (axles > MOST_AXLES),
            "its spacings are not one fewer than its weights": gaps != axles - 1,
            "its weights are not as many as its stated axles": (stated != 0) & (stated != axles),
        }
        headers = np.zeros(len(spans), bool)
        for k in np.flatnonzero(faults[NOT_A_NUMBER]):
            words = [cell.strip(" ()[]") for cell in _cells(spans.spelled(k), self.delimiter)]
            headers[k] = spans.spelled(k).lstrip("\ufeff") == self.header or all(map(is_unit, filter(None, words)))
        return Records(weights, spacings, axles, gross, faults, {"lines of headers or units": headers})
