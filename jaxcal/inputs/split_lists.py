"""Lists in a table's cells that its delimiter has cut apart, because they lack quotation marks."""

import dataclasses
import functools
import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from jaxcal.inputs.columns import Column
from jaxcal.inputs.fields import Record
from jaxcal.inputs.numbers import DecimalMark, Written
from jaxcal.inputs.pairs import list_reader_of
from jaxcal.inputs.units import UnitSystem

_PAIR = re.compile(r"[\d.,]+[^@]{0,12}@\s*[\d.,]+")
_DELIMITERS = {";": "semicolon", ",": "comma", "|": "bar"}


class Cut(NamedTuple):
    """Two neighbouring cells that read as one list."""

    message: str
    is_likely: bool  # or else the message is only a hint, for a row that is refused anyway


@functools.cache
def _reader_of_field(record: type[Record], field: str) -> TypeAdapter[Any]:
    info = record.model_fields[field]
    annotation: Any = Annotated[info.annotation, *info.metadata] if info.metadata else info.annotation
    return TypeAdapter(annotation)


def _text(row: Sequence[Any], index: int) -> str:
    return "" if index >= len(row) or row[index] is None else str(row[index]).strip()


@dataclasses.dataclass
class CutLists:
    """Finds them in the rows of one table. `delimiter` is empty for a workbook or a DataFrame."""

    record: type[Record]
    headers: Sequence[Any]
    columns: Mapping[int, Column]
    rows: Sequence[Sequence[Any]]
    delimiter: str
    decimal: DecimalMark
    units: UnitSystem

    @functools.cached_property
    def _lists(self) -> list[int]:
        """The indices of the columns that each hold a whole list."""
        fields = [column.field for column in self.columns.values()]
        alone = {k: column.field for k, column in self.columns.items() if fields.count(column.field) == 1}
        return [k for k, field in alone.items() if list_reader_of(self.record, field)]

    @functools.cached_property
    def _usual_length(self) -> int:
        """Some programs end each row, but not the header, with a delimiter."""
        whole = (row for row in self.rows if not any(self._goes_on(row, k) for k in self._lists))
        return max(len(self.headers), min(map(len, whole), default=0))

    @functools.cached_property
    def _before_numbers(self) -> set[int]:
        """The lists whose next column holds numbers of its own, as a row shows in which those cannot be items."""
        return {
            k
            for k in self._lists
            if any(_text(row, k + 1)[:1].isdigit() and not self._goes_on(row, k) for row in self.rows)
        }

    def _goes_on(self, row: Sequence[Any], index: int) -> bool:
        """Whether the next cell could be the next item of this cell's list."""
        first, second = _text(row, index), _text(row, index + 1)
        if not first or not second[:1].isdigit() or re.search(r"[;|]|, ", first):
            return False
        if _PAIR.match(first) and _PAIR.match(second):
            return True
        field, unit = self.columns[index]
        joined = Written(f"{first}; {second}", unit, self.decimal)
        try:
            _reader_of_field(self.record, field).validate_python(joined, context={"units": self.units})
        except ValidationError:
            return False
        return True

    def _is_likely(self, row: Sequence[Any], index: int) -> bool:
        following = index + 1
        if not _text(self.headers, following):
            return True
        if _PAIR.match(_text(row, following)) and following not in self._lists:
            return True
        if self.delimiter not in _DELIMITERS:
            return False
        last_named = max(k for k in range(len(self.headers)) if _text(self.headers, k))
        is_pushed_along = len(row) > self._usual_length or bool(_text(row, last_named + 1))
        return is_pushed_along or not (following in self.columns or index in self._before_numbers)

    def _message(self, row: Sequence[Any], index: int) -> str:
        field, first, second = self.columns[index].field, _text(row, index)[:60], _text(row, index + 1)[:60]
        cause = "in two cells. Put the whole list in one cell"
        if self.delimiter in _DELIMITERS:
            cause = f"that the file's {_DELIMITERS[self.delimiter]} has split. Put the whole list in quotation marks"
        message = f"""{field}: '{first}' and '{second}' look like one list {cause}, as in "{first}; {second}\""""
        if (header := _text(self.headers, index + 1)) and index + 1 not in self.columns:
            return f"{message}. If they are not, move or remove the column '{header[:60]}'"
        return message

    def in_row(self, row: Sequence[Any]) -> Cut | None:
        cuts = [Cut(self._message(row, k), self._is_likely(row, k)) for k in self._lists if self._goes_on(row, k)]
        return max(cuts, key=lambda cut: cut.is_likely, default=None)
