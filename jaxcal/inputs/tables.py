"""The one table reader: CSV, TSV, XLSX, YAML or JSON in, typed records out."""

import contextlib
import csv
import dataclasses
import functools
import io
import itertools
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Generic

from pydantic import ValidationError

from jaxcal.errors import InputError
from jaxcal.inputs.columns import Column, Headers, OwnHeader, spelled_column
from jaxcal.inputs.fields import R, as_list, by_spelling, complaints, refuse, squeeze
from jaxcal.inputs.files import Warn, decode, read_bytes, read_document
from jaxcal.inputs.frames import grid_of, is_frame
from jaxcal.inputs.numbers import DecimalMark, Written, decimal_mark
from jaxcal.inputs.pairs import LooseListReader, list_reader_of, may_be_two_items
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.split_lists import CutLists
from jaxcal.inputs.units import is_unit
from jaxcal.inputs.workbook.number_format import Shown
from jaxcal.inputs.workbook.sheets import Sheet, Unusable, cell_name, read_sheets
from jaxcal.support.text import listed

MAX_ROWS = 20_000
MAX_COLUMNS = 1_000
HEADER_SEARCH = 100  # rows
_SUMMARIES = ("total", "totals", "sum", "mean", "average", "avg", "std", "stdev", "cov")
_BLANKS = ("", "-", "–", "—")

Source = str | os.PathLike[str] | Sequence[Mapping[str, Any]]
_Grid = list[tuple[int, list[Any]]]  # each row with its number in the file
_Entry = tuple[str, dict[str, Written] | str]  # where it is; and its cells by field, or what is wrong


class MissingColumnsError(InputError):
    """The table has no column for a required field."""


@dataclasses.dataclass(frozen=True)
class Schema(Generic[R]):
    key: str  # the setting that names the table
    record: type[R]
    required: tuple[str, ...]
    aliases: Mapping[str, str]  # other headers of a field, separated by spaces
    texts: tuple[str, ...] = ()  # fields whose digits say nothing of the decimal mark
    has_alternatives: bool = False  # a list without its required keys may be meant for another schema
    passed_over: tuple[str, ...] = ()  # columns that are expected, and of no use
    one_of_many: bool = False  # any other column is expected
    lists: tuple[str, ...] = ()  # fields that `columns=` can gather from several columns
    stand_ins: Mapping[str, str] = dataclasses.field(
        default_factory=dict
    )  # each field, and the required one it replaces

    def required_among(self, fields: Iterable[str]) -> set[str]:
        return {self.stand_ins.get(field, field) for field in fields} & set(self.required)

    @functools.cached_property
    def spellings(self) -> dict[str, str]:
        return by_spelling({field: self.aliases.get(field, "") for field in self.record.model_fields})


def read_table(
    source: Source, schema: Schema[R], settings: Settings, warn: Warn, defaults: Mapping[str, Any] | None = None
) -> list[tuple[str, R]]:
    """Each record with its place, such as `bridges.csv, row 3`. All bad rows are reported together.

    A record's `model_fields_set` holds what its row gave, and not the defaults.
    """
    name = str(source) if isinstance(source, str | os.PathLike) else schema.key
    reader = _Reader(name, schema, settings, warn)
    if is_frame(source):
        entries = reader.grid(grid_of(source), "likely_point")
    else:
        entries = reader.file(Path(source)) if isinstance(source, str | os.PathLike) else reader.mappings(source)
    if not entries:
        raise InputError(f"{name}: holds no rows")
    if len(entries) > MAX_ROWS:
        raise InputError(f"{name}: has more than the limit of {MAX_ROWS:,} rows")
    records, problems = [], []
    for place, cells in entries:
        if isinstance(cells, str):
            problems.append(f"{place}: {cells}")
            continue
        reader.drop_counts(cells)
        try:
            data = {**(defaults or {}), **cells}
            record = schema.record.model_validate(data, context={"units": settings.units, "remark": reader.remark})
            record.model_fields_set.intersection_update(cells)
            records.append((place, record))
        except ValidationError as error:
            label = f" ({str(cells['name'].value).strip()[:60]})" if "name" in cells else ""
            hints = [reader.hints[place]] if place in reader.hints else []
            problems += [f"{place}{label}: {problem}" for problem in (*complaints(error, []), *hints)]
    refuse(problems + reader.remarks if problems else [])
    for message in reader.remarks:
        warn(message)
    return records


def _blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip() in _BLANKS)


def _is_zero(cell: object) -> bool:
    return bool(re.fullmatch(r"0+([.,]0*)?", str(cell).strip()))


def _bare_number(cell: object) -> float:
    return cell.number if isinstance(cell, Shown) else float(str(cell).replace(",", "."))


def _is_total(row: list[Any], rows_above: list[list[Any]]) -> bool:
    """A summary row is labelled as one; or it comes last, unlabelled, with two cells, or its only one, as sums."""
    if any(isinstance(cell, str) and squeeze(cell) in _SUMMARIES for cell in row[:2]):
        return True
    sums = 0
    for k, cell in enumerate(row if len(rows_above) > 4 else []):
        with contextlib.suppress(ValueError, TypeError, IndexError):
            *parts, whole = map(_bare_number, (*(above[k] for above in rows_above), cell))
            sums += whole > 0 and math.isclose(sum(parts), whole, rel_tol=1e-3)
    return sums > min(len(row) - 1, 1)


@dataclasses.dataclass
class _Reader:
    name: str
    schema: Schema[Any]
    settings: Settings
    warn: Warn
    remarks: list[str] = dataclasses.field(default_factory=list)
    hints: dict[str, str] = dataclasses.field(default_factory=dict)  # by place: what may be wrong, if a row is refused
    sheet: Sheet | None = None
    delimiter: str = ""  # of a text file

    @functools.cached_property
    def headers(self) -> Headers:
        recognised = functools.partial(spelled_column, spellings=self.schema.spellings)
        return Headers(recognised, self.schema.record.model_fields, self.settings)

    def remark(self, sentence: str) -> None:
        """Say it once, however many rows give cause."""
        if (remark := f"{self.name}: {sentence}") not in self.remarks:
            self.remarks.append(remark)

    def drop_counts(self, cells: dict[str, Written]) -> None:
        """Beside a `span`, a lone whole number under `spans` says how many there are, and is no length."""
        for field, replaced in self.schema.stand_ins.items():
            if replaced in cells and field in cells and re.fullmatch(r"\d+(\.0)?", str(cells[field].value).strip()):
                del cells[field]
                self.remark(
                    f"ignored {field} where it holds one whole number beside {replaced}. "
                    f"To use it, list the lengths in it, as in '110; 110', and leave {replaced} empty"
                )

    def file(self, path: Path) -> list[_Entry]:
        if path.suffix.lower() in (".yaml", ".yml", ".json"):
            document = read_document(path, self.settings, self.warn)
            if isinstance(document, dict) and list(document) == [self.schema.key]:
                document = document[self.schema.key]
            return self.mappings(document)
        content = read_bytes(path)
        if content.startswith(b"PK\x03\x04"):
            return self.grid(self.choose_sheet(read_sheets(content, path)), "likely_point")
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{path}: is an XLS file, or has a password; save it as XLSX or CSV")
        text = decode(content, path, self.settings, self.warn)
        delimiter = max(",;\t|", key=lambda mark: self.fit_of_delimiter(text, mark))
        trial = self.split(text, delimiter, HEADER_SEARCH)
        if trial and len(self.schema.required) == len(trial[self.header(trial)[1]][1]) == 1:
            delimiter = "\t"  # in a single column, a comma is a decimal mark
        self.delimiter = delimiter
        return self.grid(self.split(text, delimiter), "unknown" if delimiter == ";" else "likely_point")

    def fit_of_delimiter(self, text: str, delimiter: str) -> tuple[tuple[int, int], int]:
        """How well the header then fits. If none is understood, the refusal should still list its cells."""
        trial = self.split(text, delimiter, HEADER_SEARCH)
        fit, index = self.header(trial)
        return fit, len(trial[index][1]) if trial and fit == (0, 0) else 0

    def split(self, text: str, delimiter: str, limit: int | None = None) -> _Grid:
        """With a `limit`, this is a trial of the delimiter, in which faults do not matter."""
        # Strict, or an unclosed quotation mark would swallow the rows after it. Padding is no fault.
        unpadded = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.M)
        reader = csv.reader(io.StringIO(unpadded), delimiter=delimiter, skipinitialspace=True, strict=not limit)
        filled = ((reader.line_num, row) for row in reader if not all(map(_blank, row)))
        try:
            return list(itertools.islice(filled, limit or MAX_ROWS + HEADER_SEARCH + 2))
        except csv.Error as error:
            if limit:
                return []
            raise InputError(f"{self.name}, row {reader.line_num}: {error}; check its quotation marks") from None

    def choose_sheet(self, sheets: dict[str, Sheet]) -> _Grid:
        grids = {
            title: [(number, row) for number, row in enumerate(sheet.rows, 1) if not all(map(_blank, row))]
            for title, sheet in sheets.items()
        }
        fitting = [title for title, grid in grids.items() if self.header(grid)[0][0] == len(self.schema.required)]
        chosen = self.settings.sheet
        if chosen not in grids and (chosen is not None or len(fitting) > 1):
            raise InputError(f"{self.name}: choose a sheet with sheet=NAME, among {', '.join(fitting or grids)}")
        chosen = chosen or max(grids, key=lambda title: self.header(grids[title])[0], default="")
        self.sheet = sheets.get(chosen)
        return grids.get(chosen, [])

    def header(self, grid: _Grid) -> tuple[tuple[int, int], int]:
        """How well the best row fits as a header (required and known columns), and its index."""
        wide = (index for index, (_, row) in enumerate(grid[:HEADER_SEARCH]) if not all(map(_blank, row[1:])))
        best = (0, 0), next(wide, 0)  # a title fills only its first cell
        for index, (_, row) in enumerate(grid[:HEADER_SEARCH]):
            fields = {column.field for column in self.headers.columns(row[:MAX_COLUMNS]).values()}
            fit = len(self.schema.required_among(fields)), len(fields)
            if fit > best[0]:  # the second row of a header can name more than the first
                best = fit, index
            elif best[0][0] == len(self.schema.required):
                break
        return best

    def columns(self, headers: Sequence[object], place: str) -> dict[int, Column]:
        """The columns to read, by index. Those of one list stand in the order that `columns=` gives them."""
        if len(headers) > MAX_COLUMNS:
            raise InputError(f"{place}: has more than the limit of {MAX_COLUMNS:,} columns")
        found, own = self.headers.columns(headers), self.headers.own(headers)
        exact = {index for index, (field, _) in found.items() if squeeze(str(headers[index])) == squeeze(field)}
        chosen: dict[tuple[str, int], int] = {}
        for index in sorted(found, key=lambda index: index not in exact):
            field = found[index].field
            slot = field, own[index].order if index in own and field in self.schema.lists else 0
            # `ID` beside `name` is just another column. Two that could give one number are ambiguous.
            if slot in chosen and (index in exact or index in own or field not in self.schema.texts):
                raise InputError(
                    f"{place}: '{headers[chosen[slot]]}' and '{headers[index]}' both give {field}; remove or rename one"
                )
            chosen.setdefault(slot, index)
        for field in self.schema.lists:
            if named := [entry for entry in own.values() if entry.column.field == field]:
                self.require_whole_list(named, place)
        return {chosen[slot]: found[chosen[slot]] for slot in sorted(chosen, key=lambda slot: (slot[1], chosen[slot]))}

    def require_whole_list(self, found: list[OwnHeader], place: str) -> None:
        """A header that is mistyped in `columns=` would cost a vehicle an axle."""
        key = found[0].key
        named = as_list((self.settings.columns or {})[key])
        orders = {entry.order for entry in found}
        if absent := [f"'{header}'" for order, header in enumerate(named) if order not in orders]:
            raise InputError(f"{place}: has no column {', '.join(absent)}, which columns.{key} names")

    def require_columns(self, headers: Sequence[object]) -> None:
        given = self.schema.required_among(column.field for column in self.headers.columns(headers).values())
        if missing := [field for field in self.schema.required if field not in given]:
            advice = self.headers.advice(headers, missing[0])
            raise MissingColumnsError(f"{self.name}: no column gives {', '.join(missing)}. {advice}")

    def unread(self, headers: Sequence[object], columns: dict[int, Column]) -> list[object]:
        """The headers that are neither read nor expected to be passed over."""
        return [name for k, name in enumerate(headers) if k not in columns and name not in self.schema.passed_over]

    def grid(self, grid: _Grid, decimal: DecimalMark) -> list[_Entry]:
        if not grid:
            return []
        (_, headers), *body = grid[self.header(grid)[1] :]
        columns = self.columns(headers, self.name)
        self.require_columns(headers)
        self.headers.mark_used(headers)
        ignored = [header for header in self.unread(headers, columns) if not _blank(header)]
        self.settings.watch.ignored_headers += ignored
        unknown = list(map(self.headers.unknown, ignored))
        unnamed = [k for k, header in enumerate(headers) if _blank(header)]
        unknown += [f"number {k + 1}" for k in unnamed if any(not _blank(c) for _, r in body for c in r[k : k + 1])]
        if unknown and not self.schema.one_of_many:
            noun = "columns" if len(unknown) > 1 else "column"
            self.remarks.append(
                f"{self.name}: ignored the {noun} {', '.join(unknown)}. If a header means something that jaxcal "
                "should use, say what with columns=."
            )

        units = [str(cell).strip(" ()[]") for cell in body[0][1]] if body else []
        # A header that is merged down over the row of units stands in it again.
        given = {
            k: units[k] for k in columns if k < len(units) and not _blank(units[k]) and body[0][1][k] != headers[k]
        }
        if given and all(map(is_unit, given.values())):  # a row of units under the header
            columns |= {k: Column(columns[k].field, unit) for k, unit in given.items()}
            body = body[1:]
        if self.sheet:
            self.name_hidden(self.sheet, [number for number, _ in body], {k: headers[k] for k in columns})
        decimal = self.settings.decimal or decimal_mark(self.telling_cells(body, columns), decimal)
        return list(self.entries(body, headers, columns, decimal))

    def telling_cells(self, body: _Grid, columns: dict[int, Column]) -> Iterator[str]:
        """Those that can show the file's decimal mark. A `spans` of `80,95` must not vouch for itself."""
        for k, (field, _) in columns.items():
            if field not in self.schema.texts:
                is_loose_list = isinstance(list_reader_of(self.schema.record, field), LooseListReader)
                texts = (cell for _, row in body for cell in row[k : k + 1] if isinstance(cell, str))
                yield from (text for text in texts if not (is_loose_list and may_be_two_items(text)))

    def name_hidden(self, sheet: Sheet, rows: list[int], headers: dict[int, Any]) -> None:
        hidden = {
            "row": [str(number) for number in rows if number - 1 in sheet.look.hidden_rows],
            "column": [f"'{h}'" for k, h in headers.items() if any(k in some for some in sheet.look.hidden_columns)],
        }
        for kind, names in hidden.items():
            if names:
                what = f"{kind}{'s' * (len(names) > 1)} {listed(names, 20)}"
                self.remarks.append(f"{self.name}: read the hidden {what}. Delete what should be left out.")

    def written(self, cell: object, field: str, unit: str, decimal: DecimalMark) -> Written:
        if not isinstance(cell, Shown):
            return Written(cell, unit, decimal)
        if field in self.schema.texts or cell.prefix:
            return Written(str(cell), unit, "point")
        return Written(cell.number, cell.unit, decimal)

    def entries(
        self, body: _Grid, headers: list[Any], columns: dict[int, Column], decimal: DecimalMark
    ) -> Iterator[_Entry]:
        spread = self.sheet.spread if self.sheet else {}
        rows = [row for _, row in body]
        lists = CutLists(self.schema.record, headers, columns, rows, self.delimiter, decimal, self.settings.units)
        for number, row in body:
            place = f"{self.name}, row {number}"
            own = {columns[k][0] for k in columns if k < len(row) and not _blank(row[k])}
            lone_text = all(map(_blank, row[1:])) or not self.schema.required_among(own)
            if row == headers or (str(row[0]).startswith("#") and lone_text):
                continue
            found = {k: spread.get((number - 1, k), row[k]) if spread else row[k] for k in columns if k < len(row)}
            unusable = [(k, cell.reason) for k, cell in found.items() if isinstance(cell, Unusable)]
            if cut := lists.in_row(row):
                self.hints[place] = cut.message
            if cut and cut.is_likely:
                yield place, cut.message
            elif not all(map(_blank, row[len(headers) :])):
                yield place, f"has more cells than the header's {len(headers)}; is a decimal comma unquoted?"
            elif _is_total(row, [other for _, other in body[:-1]] if number == body[-1][0] else []):
                yield place, "looks like a total or an average, not like data; remove it"
            elif unusable:
                k, reason = unusable[0]
                yield place, f"{columns[k][0]}: {reason} (cell {cell_name((number - 1, k))})"
            else:
                yield place, self.cells(found, columns, decimal)

    def cells(
        self, row: Mapping[int, Any], columns: dict[int, Column], decimal: DecimalMark
    ) -> dict[str, Written] | str:
        """A row's filled cells by field, or what is wrong with them. Several columns of one field make a list."""
        gathered: dict[str, list[Written]] = {}
        for index, (field, unit) in columns.items():
            gathered.setdefault(field, []).append(self.written(row.get(index), field, unit, decimal))
        cells = {}
        for field, items in gathered.items():
            is_list = len(items) > 1
            while items and (_blank(items[-1].value) or (is_list and _is_zero(items[-1].value))):
                items.pop()  # a vehicle with fewer axles than the table has columns for
            if any(_blank(item.value) for item in items):
                return f"{field}: one of its columns is empty, but a later one is filled"
            if items:
                cells[field] = Written(items) if is_list else items[0]
        return cells

    def mappings(self, items: object) -> list[_Entry]:
        """Unlike a spreadsheet, a list has no other use for a key, so an unknown one is an error."""
        if not isinstance(items, Sequence) or isinstance(items, str):
            raise InputError(f"{self.name}: must be a file, or a list with one mapping for each row")
        entries: list[_Entry] = []
        decimal = self.settings.decimal or "likely_point"
        keys = list(dict.fromkeys(key for item in items[:MAX_ROWS] if isinstance(item, Mapping) for key in item))
        if self.schema.has_alternatives:
            self.require_columns(keys)
        self.headers.mark_used(keys)
        for number, item in enumerate(items[: MAX_ROWS + 1], 1):
            place = f"{self.name}, entry {number}"
            if not isinstance(item, Mapping):
                entries.append((place, "must be a mapping of keys to values"))
                continue
            columns = self.columns(list(item), place)
            if unknown := ", ".join(map(self.headers.unknown, self.unread(list(item), columns))):
                entries.append((place, f"unknown key {unknown}; columns= can say what it gives"))
            else:
                entries.append((place, self.cells(dict(enumerate(item.values())), columns, decimal)))
        return entries
