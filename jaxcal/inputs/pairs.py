"""Cells that hold lists: spans, rows of tendons, zones of stirrups, steps of debonding, and diaphragms."""

import dataclasses
import itertools
import math
import re
from collections.abc import Iterator
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, ValidationInfo

from jaxcal.inputs.fields import Measure, Record, as_list
from jaxcal.inputs.numbers import Written
from jaxcal.inputs.units import in_system, system_of, unit_name, unit_size

Pairs = tuple[tuple[float, float], ...]  # each a place, such as a height above the soffit, and the amount there
MOST_ZONES = MOST_STEPS = 8
BEYOND_ANY_SPAN = 1e9  # the end of a zone that was given none

MOST_SPANS = 6
_BARE_NUMBER = r"[\d., ]+"
_SEPARATOR = r"[;|]|, "
# A blank separates two items, but not the parts of `85 1/2` or of `85' 6"`.
_FEET = r"(?:['’′]|ft\.?|feet|foot)"
_INCHES_AFTER_FEET = rf"{_FEET}\s*-?\s*(?:1[01]|\d)(?![\d.,]*\s*{_FEET}|\d)"
_BLANK_BETWEEN_ITEMS = re.compile(rf"{_INCHES_AFTER_FEET}|(\s+)(?=\d)(?!\d+/\d)", re.I)
_LEAST_COVER = 0.75  # inches, to the centre of a bar
_LONGEST_SPAN = 3600.0  # inches, of several

HEIGHT = Measure("size", high=400, zero=True)
SPACING = Measure("size", 1.5, 60)
_DISTANCE = Measure("span")


class ListReader(BeforeValidator):
    """Reads a field whose cell can hold a list. The table reader treats such columns with more care."""


class LooseListReader(ListReader):
    """The same, for a list in which `80,95` could be meant as two items."""


def list_reader_of(record: type[Record], field: str) -> ListReader | None:
    def parts(annotation: Any) -> Iterator[Any]:
        yield annotation
        for inner in get_args(annotation):
            yield from parts(inner)

    info = record.model_fields[field]
    return next((part for part in (*info.metadata, *parts(info.annotation)) if isinstance(part, ListReader)), None)


def may_be_two_items(text: str) -> bool:
    """Whether it has a comma between digits, and no semicolon to show that the comma is a decimal mark."""
    return bool(re.search(r"\d,\d", text)) and not re.search(r"[;|]", text)


def _refuse_doubtful_comma(cell: Written, example: str) -> None:
    if isinstance(cell.value, str) and may_be_two_items(cell.value) and cell.decimal != "comma":
        raise ValueError(
            f"'{cell.value[:60]}' could be one length or several, because its comma could be a decimal mark. "
            f"Put semicolons between items, as in '{example}'. For a decimal comma, set decimal=comma"
        )


def _as_cell(written: object) -> Written:
    return written if isinstance(written, Written) else Written(written)


@dataclasses.dataclass(frozen=True)
class PairReader:
    """Reads `amount@place; amount@place` in a cell, or a list of [place, amount]."""

    amount: Measure
    place: Measure
    example: str
    most: int = 64
    may_end_open: bool = False  # the last amount needs no place, and then holds from there on

    def __call__(self, written: object, info: ValidationInfo) -> Pairs:
        cell = _as_cell(written)
        amount_unit, place_unit = self._units(cell.unit)

        def read(measure: Measure, value: Any, unit: str) -> float:
            return measure(Written(value, unit, cell.decimal), info)

        def read_place(place: Any) -> float:
            if place is None:
                return BEYOND_ANY_SPAN
            if re.fullmatch(_BARE_NUMBER, str(place)) and self._leaves_places_in_doubt(cell.unit):
                self._query(
                    read(Measure(self.place.quantity, zero=True), place, place_unit),
                    str(place).strip(),
                    cell.unit,
                    info,
                )
            return read(self.place, place, place_unit)

        split = self._split(cell.value)
        return tuple((read_place(place), read(self.amount, amount, amount_unit)) for place, amount in split)

    def _leaves_places_in_doubt(self, header: str) -> bool:
        """Under `cm2` a depth is read in mm, but may well be meant in cm."""
        quantity, (_, place_unit) = self.amount.quantity, self._units(header)
        if not header or quantity not in ("area", "size"):
            return False
        size = unit_size(quantity, header)
        is_usual = size == unit_size(quantity, unit_name(quantity, system_of(quantity, header)))
        own_length = math.sqrt(size) if quantity == "area" else size
        return not is_usual and not math.isclose(own_length, unit_size(self.place.quantity, place_unit))

    def _query(self, inches: float, place: str, header: str, info: ValidationInfo) -> None:
        """Refuse a place that cannot be meant as it is read, and otherwise say how the places are read."""
        _, unit = self._units(header)
        rule = f"the header's unit, {header}, is only that of the numbers before each @. Those after it are in {unit}"
        advice = "To use another unit, write it after each of them"
        if inches < _LEAST_COVER:
            raise ValueError(f"{rule}, and {place} {unit} is too little. {advice}")
        if remark := (info.context or {}).get("remark"):
            remark(f"{info.field_name}: {rule}. {advice}")

    def _split(self, pairs: Any) -> Any:
        if isinstance(pairs, str):
            pieces = re.split(r"[;|\n]|, ", pairs[:10_000])
            pairs = [piece.split("@")[::-1] for piece in pieces if piece.strip()]
            if self.may_end_open and pairs and len(pairs[-1]) == 1:
                pairs[-1].insert(0, None)
        is_list = isinstance(pairs, list | tuple) and 0 < len(pairs) <= self.most
        are_pairs = is_list and all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs)
        if not are_pairs or (not self.may_end_open and any(place is None for place, _ in pairs)):
            raise ValueError(f"must be like '{self.example}', with at most {self.most} entries")
        return pairs

    def _units(self, header: str) -> tuple[str, str]:
        """A header's unit is that of the amounts, unless they are counts. The places are then in the same system."""
        if self.amount.quantity == "number":
            return "", header
        if not header or self.amount.quantity == self.place.quantity:
            return header, header
        return header, unit_name(self.place.quantity, system_of(self.amount.quantity, header))


def pairs(amount: Measure, place: Measure, example: str) -> ListReader:
    reader = PairReader(amount, place, example)
    return ListReader(lambda written, info: reader(written, info))


def _split_at_blanks(text: str) -> list[str]:
    return _BLANK_BETWEEN_ITEMS.sub(lambda found: ";" if found[1] else found[0], text).split(";")


def _items(written: object) -> list[Written]:
    """A list, or a cell such as `12; 20; 20`."""
    cell = _as_cell(written)
    values = as_list(cell.value)
    if isinstance(cell.value, str):
        text = cell.value.strip("[] ")
        pieces = re.split(_SEPARATOR, text) if re.search(_SEPARATOR, text) else _split_at_blanks(text[:10_000])
        values = [item for item in pieces if item.strip()]
    return [item if isinstance(item, Written) else dataclasses.replace(cell, value=item) for item in values]


def _read_list(quantity: str, written: object, info: ValidationInfo) -> list[Written]:
    """In `90; 107; 107 kN` the unit may be meant for every item, so US units are not assumed for those."""
    items = _items(written)
    foreign = unit_name(quantity, "us" if (info.context or {}).get("units") == "si" else "si")
    is_bare = [not item.unit and re.fullmatch(_BARE_NUMBER, str(item.value)) for item in items[:-1]]
    if is_bare and all(is_bare) and re.fullmatch(f"{_BARE_NUMBER}{foreign}s? *", str(items[-1].value), re.I):
        raise ValueError(f"only its last number has the unit {foreign}. Give each its unit, or put it in the header")
    return items


def list_of(quantity: str) -> ListReader:
    return ListReader(lambda written, info: _read_list(quantity, written, info))


def _spans(written: object, info: ValidationInfo) -> tuple[float, ...]:
    items = _read_list("span", written, info)
    if not 0 < len(items) <= MOST_SPANS:
        raise ValueError(f"must list 1 to {MOST_SPANS} lengths, such as '110; 110', but has {len(items)}")
    _refuse_doubtful_comma(_as_cell(written), "110; 110")
    return tuple(Measure("span", 120, _LONGEST_SPAN)(item, info) for item in items)


def _lists_pairs(written: object) -> bool:
    value = _as_cell(written).value
    return isinstance(value, list | tuple) or (isinstance(value, str) and "@" in value)


def _one_value(measure: Measure, written: object, example: str, info: ValidationInfo) -> float:
    """Of a column that takes a list too. Among decimal points, a comma is more likely to separate two items."""
    if _as_cell(written).decimal == "point":
        _refuse_doubtful_comma(_as_cell(written), example)
    return measure(written, info)


def _stirrup_spacing(written: object, info: ValidationInfo) -> float | Pairs:
    if not _lists_pairs(written):
        return _one_value(SPACING, written, "6@10; 12@35", info)
    if re.search(r"@\s*\d+,\d+\s*$", str(_as_cell(written).value)):  # the last zone needs no end
        _refuse_doubtful_comma(_as_cell(written), "6@10; 12")
    zones = PairReader(SPACING, _DISTANCE, "6@10; 12@35", MOST_ZONES, may_end_open=True)(written, info)
    for (before, _), (end, _) in itertools.pairwise(zones):
        if before > _LONGEST_SPAN:
            raise ValueError(
                "a zone starts beyond any girder. The distance after each @ is in ft or m, and not in the unit of "
                "the spacing. To use another unit, write it after each distance"
            )
        if end <= before:
            ends = (in_system(x, "span", (info.context or {}).get("units", "us")) for x in (end, before))
            raise ValueError(
                "its zones must be in order from the bearing, but one that ends at {:g} follows one that ends at {:g}. "
                "Write each as spacing@distance".format(*ends)
            )
    return zones


def _debond_length(written: object, info: ValidationInfo) -> float | Pairs:
    if not _lists_pairs(written):
        return _one_value(Measure("span", zero=True), written, "4@3; 4@6", info)
    return PairReader(Measure(high=200), _DISTANCE, "4@3; 4@6", MOST_STEPS)(written, info)


StirrupZones = Annotated[
    float | Pairs, LooseListReader(_stirrup_spacing)
]  # one spacing, or each zone's end and spacing
DebondSteps = Annotated[float | Pairs, LooseListReader(_debond_length)]  # one length, or each step's length and tendons
Spans = Annotated[tuple[float, ...], LooseListReader(_spans)]
DeckBars = Annotated[Pairs, pairs(Measure("area", high=200), Measure("size", _LEAST_COVER, 45), "6@2.5; 4@5.5")]
Diaphragms = Annotated[Pairs, pairs(Measure("force", high=200), _DISTANCE, "2.5@30; 2.5@60")]
