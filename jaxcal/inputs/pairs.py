"""Cells that hold lists: spans, rows of tendons, zones of stirrups, steps of debonding, and diaphragms."""

import dataclasses
import itertools
import re
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from jaxcal.inputs.fields import Measure, as_list
from jaxcal.inputs.numbers import Written
from jaxcal.inputs.units import in_system, system_of, unit_name

Pairs = tuple[tuple[float, float], ...]  # each a place, such as a height above the soffit, and the amount there
MOST_ZONES = MOST_STEPS = 8
BEYOND_ANY_SPAN = 1e9  # the end of a zone that was given none

MOST_SPANS = 6
_BARE_NUMBER = r"[\d., ]+"

HEIGHT = Measure("size", high=400, zero=True)
SPACING = Measure("size", 1.5, 60)
_DISTANCE = Measure("span")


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

        return tuple(
            (
                BEYOND_ANY_SPAN if place is None else read(self.place, place, place_unit),
                read(self.amount, amount, amount_unit),
            )
            for place, amount in self._split(cell.value)
        )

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


def pairs(amount: Measure, place: Measure, example: str) -> BeforeValidator:
    reader = PairReader(amount, place, example)
    return BeforeValidator(lambda written, info: reader(written, info))


def _items(written: object) -> list[Written]:
    """A list, or a cell such as `12; 20; 20`."""
    cell = _as_cell(written)
    values = as_list(cell.value)
    if isinstance(cell.value, str):
        text = cell.value.strip("[] ")
        marks = r"[;|]|, " if re.search(r"[;|]|, ", text) else r"\s+(?=\d)"
        values = [item for item in re.split(marks, text) if item.strip()]
    return [item if isinstance(item, Written) else dataclasses.replace(cell, value=item) for item in values]


def _read_list(quantity: str, written: object, info: ValidationInfo) -> list[Written]:
    """In `90; 107; 107 kN` the unit may be meant for every item, so US units are not assumed for those."""
    items = _items(written)
    foreign = unit_name(quantity, "us" if (info.context or {}).get("units") == "si" else "si")
    is_bare = [not item.unit and re.fullmatch(_BARE_NUMBER, str(item.value)) for item in items[:-1]]
    if is_bare and all(is_bare) and re.fullmatch(f"{_BARE_NUMBER}{foreign}s? *", str(items[-1].value), re.I):
        raise ValueError(f"only its last number has the unit {foreign}. Give each its unit, or put it in the header")
    return items


def list_of(quantity: str) -> BeforeValidator:
    return BeforeValidator(lambda written, info: _read_list(quantity, written, info))


def _spans(written: object, info: ValidationInfo) -> tuple[float, ...]:
    items = _read_list("span", written, info)
    if not 0 < len(items) <= MOST_SPANS:
        raise ValueError(f"must list 1 to {MOST_SPANS} lengths, such as '110; 110', but has {len(items)}")
    if len(items) == 1 and "," in str(items[0].value) and items[0].decimal != "comma":
        raise ValueError(f"'{items[0].value}' could be one length or several. Put semicolons between the spans")
    return tuple(Measure("span", 120, 3600)(item, info) for item in items)


def _lists_pairs(written: object) -> bool:
    value = _as_cell(written).value
    return isinstance(value, list | tuple) or (isinstance(value, str) and "@" in value)


def _stirrup_spacing(written: object, info: ValidationInfo) -> float | Pairs:
    if not _lists_pairs(written):
        return SPACING(written, info)
    zones = PairReader(SPACING, _DISTANCE, "6@10; 12@35", MOST_ZONES, may_end_open=True)(written, info)
    for (before, _), (end, _) in itertools.pairwise(zones):
        if end <= before:
            ends = (in_system(x, "span", (info.context or {}).get("units", "us")) for x in (end, before))
            raise ValueError(
                "its zones must be in order from the bearing, but one that ends at {:g} follows one that ends at {:g}. "
                "Write each as spacing@distance".format(*ends)
            )
    return zones


def _debond_length(written: object, info: ValidationInfo) -> float | Pairs:
    if not _lists_pairs(written):
        return Measure("span", zero=True)(written, info)
    return PairReader(Measure(high=200), _DISTANCE, "4@3; 4@6", MOST_STEPS)(written, info)


StirrupZones = Annotated[
    float | Pairs, BeforeValidator(_stirrup_spacing)
]  # one spacing, or each zone's end and spacing
DebondSteps = Annotated[float | Pairs, BeforeValidator(_debond_length)]  # one length, or each step's length and tendons
Spans = Annotated[tuple[float, ...], BeforeValidator(_spans)]
DeckBars = Annotated[Pairs, pairs(Measure("area", high=200), Measure("size", high=45), "6@2.5; 4@5.5")]
Diaphragms = Annotated[Pairs, pairs(Measure("force", high=200), _DISTANCE, "2.5@30; 2.5@60")]
