"""A plain table of trucks: a column for each axle's weight and spacing, or one cell that lists each."""

import dataclasses
import functools
import itertools
import re
from collections.abc import Sequence

import numpy as np

from jaxcal.errors import InputError
from jaxcal.inputs.numbers import DecimalMark, Written, decimal_mark, parse_quantity
from jaxcal.inputs.streams import cells_of
from jaxcal.inputs.trucks.headers import Column, Header, names_a_wheel
from jaxcal.inputs.trucks.records import AXLE_COUNT, MOST_AXLES, NOT_A_NUMBER, Records
from jaxcal.inputs.trucks.settings import RecordSettings
from jaxcal.inputs.trucks.text import Cells, Lines, Spans
from jaxcal.inputs.units import is_unit, unit_name, unit_size
from jaxcal.support.text import listed

CUT_SHORT = "it has more axles than the table has columns for"
_QUANTITIES = {"weight": "force", "spacing": "span", "gross": "force", "axles": "number"}
_NO_VALUE = ("", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "\\n")
_LIST_MARKS = b" \t;|,/[]()\"'"
_NEARLY_ALL = 0.98
_ENOUGH_TRUCKS = 20  # to tell a pattern in the numbers from chance


def _one_for_each_axle(header: Header, kind: str, wheel_paths: int) -> list[Column]:
    """The columns of weights or of spacings, from the front of the truck. An axle can have two: its wheels."""
    found = [column for column in header.columns if column.kind == kind]
    found = [column for column in found if column.number is not None] or found
    whole_axles = {column.number for column in found if not column.side}
    chosen = []
    for number in sorted({column.number for column in found}, key=lambda number: number or 0):
        own = [column for column in found if column.number == number]
        if number in whole_axles:
            own = [column for column in own if not column.side]
        names = ", ".join(header.cells[column.place] for column in own)
        sides = sorted(column.side for column in own)
        if len(set(sides)) < len(sides):
            raise InputError(f"two columns give the same {kind}, among {names}")
        if sides in (["left"], ["right"]) and wheel_paths == 2:
            raise InputError(f"{names} gives the {sides[0]} wheel of an axle, but no column gives the other wheel")
        chosen += own
    return chosen


def _columns_by_kind(header: Header, wheel_paths: int) -> dict[str, list[Column]]:
    if len({column.place for column in header.columns}) < len(header.columns):
        raise InputError("columns= names one header twice")
    columns = {kind: _one_for_each_axle(header, kind, wheel_paths) for kind in ("weight", "spacing")}
    for kind in ("gross", "axles"):  # they only check the weights, so one is enough
        columns[kind] = [column for column in header.columns if column.kind == kind][:1]
    numbers = sorted({column.number for column in columns["weight"] if column.number is not None})
    if numbers and (numbers[0] > 1 or numbers[-1] - numbers[0] >= len(numbers)):
        raise InputError(f"the axle weights are numbered {', '.join(map(str, numbers))}; one is missing")
    if columns["spacing"][0].number is not None and len(columns["spacing"]) < len(numbers) - 1:
        raise InputError(f"{len(numbers)} axles need {len(numbers) - 1} columns of spacings; one is missing")
    return columns


def _is_swiss(header: Header, rows: Sequence[Sequence[str]]) -> bool:
    """Whether it has the headers AWT01 and W1_2, over numbers that are too large for any usual unit."""
    cells = [cell.strip().upper() for cell in header.cells]
    if not {"AWT01", "W1_2"} <= set(cells):
        return False
    weight, spacing = cells.index("AWT01"), cells.index("W1_2")
    large = 0
    for row in rows:
        if len(row) > max(weight, spacing):
            large += bool(re.match(r"\s*\d{3}", row[weight]) and re.match(r"\s*\d{3}", row[spacing]))
    return large > len(rows) / 2


def _last_filled(table: np.ndarray) -> np.ndarray:
    """For each line, the number of its last row that is not 0."""
    return ((table != 0) * np.arange(1, len(table) + 1)[:, None]).max(axis=0, initial=0)


@dataclasses.dataclass
class TableLayout:
    header: Header
    columns: dict[str, list[Column]]  # by kind, from the front of the truck
    decimal: DecimalMark
    wheel_paths: int = 2  # that the scale weighs
    gross_of_one_path: bool = False  # the gross weight is the sum of the wheels that were weighed
    has_doubled: bool = False  # a wheel's weight, in some line that was read
    unlabelled: set[str] = dataclasses.field(default_factory=set)  # the kinds whose unit came from the settings
    spacing_before: bool = False  # each axle has the spacing before it, so that the first one is 0
    remarks: list[str] = dataclasses.field(default_factory=list)  # what the user should check

    @classmethod
    def of(cls, header: Header, trial: Lines, settings: RecordSettings) -> "TableLayout":
        """`trial` is some of the lines after the header. They show what the header leaves open."""
        rows = [cells_of(trial.spans.spelled(line), header.delimiter) for line in range(len(trial))]
        columns = _columns_by_kind(header, settings.wheel_paths)
        if settings.decimal:
            decimal: DecimalMark = settings.decimal
        elif columns["weight"][0].number is None and header.delimiter != ";":
            decimal = "point"  # a comma parts the items of a list
        else:
            places = [column.place for own in columns.values() for column in own]
            texts = (row[place] for row in rows for place in places if place < len(row))
            decimal = decimal_mark(texts, "unknown" if header.delimiter == ";" else "likely_point")
        layout = cls(header, columns, decimal, settings.wheel_paths)
        layout._choose_units(rows, settings)
        layout._query_wheels_as_axles()
        if len(trial):
            layout._learn_spacings(trial)
            layout._learn_gross(trial)
            layout._find_axle_count(trial)
        return layout

    def _choose_units(self, rows: Sequence[Sequence[str]], settings: RecordSettings) -> None:
        """A column's unit is in its header, or in the row under it, or in the settings."""
        given = {"force": settings.weight_unit, "span": settings.spacing_unit}
        if not any(given.values()) and _is_swiss(self.header, rows):
            given = {"force": "kg", "span": "cm"}
            self.remarks.append(
                "Its headers are those of Swiss records and name no units, so it was read in kg and cm. "
                "If that is wrong, give weight_unit= and spacing_unit=."
            )
        under = dict(enumerate(cell.strip(" ()[]") for cell in rows[0])) if rows else {}
        for kind in ("weight", "spacing", "gross"):
            quantity = _QUANTITIES[kind]
            for index, column in enumerate(self.columns[kind]):
                unit = column.unit
                if not unit and is_unit(under.get(column.place, "")):
                    unit = under[column.place]
                if not unit:
                    self.unlabelled.add(kind)
                    unit = given[quantity] or unit_name(quantity, settings.units)
                try:
                    unit_size(quantity, unit)
                except ValueError as error:
                    raise InputError(f"{self.header.cells[column.place]}: {error}") from None
                self.columns[kind][index] = dataclasses.replace(column, unit=unit)

    def _learn_spacings(self, trial: Lines) -> None:
        spacings = self._table(self._cells(trial), self.columns["spacing"])
        self.spacing_before = len(spacings) > 1 and not np.any(spacings[0] > 0)
        first_three = spacings[int(self.spacing_before) :][:3]
        first_three = first_three[:, np.all(first_three > 0, axis=0)]
        if len(first_three) == 3 and first_three.shape[1] >= _ENOUGH_TRUCKS:
            is_growing = np.all(np.diff(first_three, axis=0) > 0, axis=0)
            if is_growing.mean() > _NEARLY_ALL:
                self.remarks.append(
                    "Its spacings grow along nearly every truck, as if they were measured from the first axle. "
                    "They were read as from one axle to the next. If they are not, the bias is too low."
                )

    def _learn_gross(self, trial: Lines) -> None:
        """A scale under one wheel path may state the sum of what it weighed, or twice that."""
        if self.wheel_paths == 2:
            return
        records = self.read(trial)
        stated = records.sound & (records.gross > 0)
        if self.has_doubled and stated.any():
            shares = records.gross[stated] / records.weights[:, stated].sum(axis=0)
            self.gross_of_one_path = bool(np.median(shares) < 0.75)

    def _query_wheels_as_axles(self) -> None:
        headers = [self.header.cells[column.place].strip() for column in self.columns["weight"] if not column.side]
        if self.wheel_paths == 2 and any(map(names_a_wheel, headers)):
            self.remarks.append(
                f"Its columns {listed(headers)} seem to be of wheels, but were read as whole axles. If each is of one "
                "wheel, the bias is half of what it should be: give wheel_paths=1."
            )

    def _find_axle_count(self, trial: Lines) -> None:
        """Take a column that counts the axles for what it is, whatever its header, since it shows trucks cut short."""
        if self.columns["axles"] or self.room is None:
            return
        records = self.read(trial)
        axles = records.axles[records.sound]
        if len(axles) < _ENOUGH_TRUCKS:
            return
        cells = self._cells(trial)
        understood = {column.place for column in self.header.columns}
        for place in sorted(set(range(len(self.header.cells))) - understood):
            counts = cells.column(place).numbers()[records.sound]
            fits_the_columns = np.mean(np.minimum(counts, self.room) == axles) > _NEARLY_ALL
            if fits_the_columns and np.mean(counts == axles) > 0.5 and np.any(counts != counts[0]):
                self.columns["axles"] = [Column("axles", place=place)]
                return

    @property
    def description(self) -> str:
        weights = " and ".join(dict.fromkeys(column.unit for column in self.columns["weight"]))
        spacings = " and ".join(dict.fromkeys(column.unit for column in self.columns["spacing"]))
        doubled = ", with each lone wheel's weight doubled" if self.has_doubled else ""
        return f"a table with weights in {weights} and spacings in {spacings}{doubled}"

    @property
    def room(self) -> int | None:
        """The most axles that its columns can hold. Lists have no such limit."""
        numbers = {column.number for column in self.columns["weight"]}
        return None if None in numbers else len(numbers)

    @property
    def headers_read(self) -> dict[str, str]:
        """In the form of the setting `columns`."""
        return {column.name: self.header.cells[column.place].strip() for own in self.columns.values() for column in own}

    def _cells(self, lines: Lines) -> Cells:
        if self.header.delimiter == " ":
            return lines.spans.words(b" \t")
        return lines.spans.split(self.header.delimiter.encode())

    def _numbers(self, cells: Spans, column: Column) -> np.ndarray:
        quantity = _QUANTITIES[column.kind]
        unit = "" if column.kind == "axles" else column.unit
        size = unit_size(quantity, unit)

        @functools.lru_cache(maxsize=4096)
        def unusual(text: str) -> float:
            text = text.strip().removeprefix("=").strip(' "').removeprefix("'")  # a spreadsheet's marks of text
            if text.casefold() in _NO_VALUE:
                return 0.0
            try:
                value = parse_quantity(Written(text, unit, self.decimal), quantity, "us")
            except ValueError:
                return np.nan
            return value / size if value >= 0 else np.nan

        return size * cells.numbers({"comma": b",", "unknown": b""}.get(self.decimal, b"."), unusual)

    def _table(self, cells: Cells, columns: Sequence[Column]) -> np.ndarray:
        """A row for each of the columns, or for each item that the one column lists."""
        if columns[0].number is not None:
            rows = [self._numbers(cells.column(column.place), column) for column in columns]
        else:
            marks = _LIST_MARKS.replace(b",", b"") if self.decimal == "comma" else _LIST_MARKS
            items = cells.column(columns[0].place).words(marks)
            most_items = min(items.counts.max(), MOST_AXLES + 1)
            rows = [self._numbers(items.column(k), columns[0]) for k in range(most_items)]
        return np.array(rows, float).reshape(len(rows), len(cells.counts))

    def _weights(self, cells: Cells) -> tuple[np.ndarray, np.ndarray]:
        """The weights of whole axles, and the lines in which an axle has only one wheel that was weighed.

        Such an axle is taken as twice that wheel.
        """
        by_axle = [list(own) for _, own in itertools.groupby(self.columns["weight"], lambda column: column.number)]
        weights = self._table(cells, [own[0] for own in by_axle])
        # Where some headers name a wheel, the others are of whole axles.
        all_are_wheels = self.wheel_paths == 1 and not any(column.side for column in self.header.columns)
        are_wheels = np.array([all_are_wheels or bool(own[0].side) for own in by_axle])
        if not are_wheels.any():
            return weights, np.zeros(len(cells.counts), bool)
        others = np.zeros_like(weights)
        if pairs := [axle for axle, own in enumerate(by_axle) if len(own) == 2]:
            found = self._table(cells, [by_axle[axle][1] for axle in pairs])
            if self.room is None:  # each of the two cells lists the wheels of its side
                rows = max(len(weights), len(found))
                weights, others = _with_rows(weights, rows), _with_rows(found, rows)
            else:
                others[pairs] = found
        is_alone = are_wheels[:, None] & ((weights == 0) != (others == 0))
        return (weights + others) * (1 + is_alone), is_alone.any(axis=0)

    def _stated(self, cells: Cells, kind: str) -> np.ndarray:
        if not self.columns[kind]:
            return np.zeros(len(cells.counts))
        [column] = self.columns[kind]
        return self._numbers(cells.column(column.place), column)

    def _surplus(self, cells: Cells) -> np.ndarray:
        """How many cells of each line are filled beyond the header's."""
        width = len(self.header.cells)
        surplus = np.zeros(len(cells.counts), int)
        for place in range(width, min(cells.counts.max(), width + 3 * MOST_AXLES)):
            surplus += cells.column(place).numbers() != 0
        return surplus

    def read(self, lines: Lines) -> Records:
        cells = self._cells(lines)
        weights, one_wheel = self._weights(cells)
        spacings = self._table(cells, self.columns["spacing"])
        before_the_first = np.zeros(len(lines))
        if self.spacing_before and len(spacings):
            before_the_first, spacings = spacings[0], spacings[1:]
        rows = max(len(weights), len(spacings) + 1, 2)
        weights, spacings = _with_rows(weights, rows), _with_rows(spacings, rows - 1)
        gross, stated = self._stated(cells, "gross"), self._stated(cells, "axles")
        if self.wheel_paths == 1:
            self.has_doubled |= bool(np.any(one_wheel & ~np.isnan(weights).any(axis=0)))
            gross = gross * (1 + self.gross_of_one_path)
        axles, gaps, surplus = _last_filled(weights), _last_filled(spacings), self._surplus(cells)

        # A truck goes on past the last column if its count says so, or if a spacing leads on to a further axle.
        is_full = axles == (self.room or -1)
        claimed = np.maximum(np.where(stated <= 4 * MOST_AXLES, stated, 0), gaps + 1).astype(int)
        is_unreadable = np.isnan(weights.sum(axis=0) + spacings.sum(axis=0) + gross + stated)
        faults = {
            "it has more cells than the header": surplus > 0,
            NOT_A_NUMBER: is_unreadable,
            CUT_SHORT: is_full & (claimed > axles),
            AXLE_COUNT: (axles < 2) | (axles > MOST_AXLES),
            "its spacings are not one fewer than its weights": (gaps != axles - 1) | (before_the_first != 0),
            "its weights are not as many as its stated axles": (stated != 0) & (stated != axles),
            "an axle has a weight for only one of its wheels": one_wheel & (self.wheel_paths == 2),
        }
        skipped = {"lines of headers or units": self._headers_among(lines, np.isnan(weights[0]))}
        open_ended = is_full & (stated == 0) & (gross == 0)
        axles = np.maximum(claimed, axles + is_full * (surplus // 2))  # two cells make an axle
        return Records(weights, spacings, axles, gross, faults, skipped, open_ended)

    def _headers_among(self, lines: Lines, is_text: np.ndarray) -> np.ndarray:
        """Files that were joined repeat their header, and their row of units."""
        found = np.zeros(len(lines), bool)
        for line in np.flatnonzero(is_text):
            cells = cells_of(lines.spans.spelled(line).lstrip("\ufeff"), self.header.delimiter)
            words = [cell.strip(" ()[]") for cell in cells]
            found[line] = cells == self.header.cells or all(map(is_unit, filter(None, words)))
        return found


def _with_rows(table: np.ndarray, rows: int) -> np.ndarray:
    return np.pad(table, ((0, rows - len(table)), (0, 0)))
