"""What the headers of a table of trucks mean: by their spelling, or by the setting `columns`."""

import dataclasses
import functools
import re
import unicodedata
from collections.abc import Mapping, Sequence

from jaxcal.inputs.columns import unit_in
from jaxcal.inputs.fields import as_list
from jaxcal.inputs.streams import cells_of
from jaxcal.inputs.units import is_unit

OwnHeaders = Mapping[str, str | list[str]]  # the setting `columns`

_DELIMITERS = ",;\t| "
_AXLE = "(axle|axl|ax|a)?"
_WEIGHT = "(w|wt|wgt|wght|weight|ld|load|mass)"
_SPACING = "(s|sp|spa|spc|spac|spcg|spcng|space|spacing|d|dis|dst|dist|distance|gap|sep|separation)"
_COUNT = "(n|no|nr|nb|num|number|count|cnt|ct|qty)"
# Each is matched against the letters of a header, without its unit.
_SPELLINGS = {
    "gross": rf"gvw|gvm|gcw|gw(tot|total)?|(gross|total|tot)(vehicle|veh)?{_WEIGHT}?|(vehicle|veh){_WEIGHT}",
    "axles": rf"(total|tot|vehicle|veh)?{_COUNT}?(of)?(axles?|axls?|ax){_COUNT}?",
    "weight": rf"{_AXLE}{_WEIGHT}s?(of|per)?{_AXLE}|axle|ax|p",
    "spacing": rf"(inter)?{_AXLE}{_SPACING}s?(per|between)?{_AXLE}s?(to|and)?{_AXLE}",
}
_SIDES = {"left": ("left", "lft", "lt", "l"), "right": ("right", "rgt", "rt", "r")}
_NO_UNIT = re.compile(r"\d+( ?(-|–|to) ?\d+)?|left|right|l|r")  # in brackets

HOW_TO_NAME = (
    "Name your own headers with columns=, as in 'columns={weights:[A,B,C],spacings:[AB,BC],gross:G,axles:N}'. "
    "It also takes weight_1, spacing_1 and so on, and left_weights with right_weights. "
    "If the scale weighs only one wheel of each axle, give wheel_paths=1."
)


@dataclasses.dataclass(frozen=True)
class Column:
    kind: str  # weight, spacing, gross or axles
    number: int | None = None  # of the axle. Without one, each cell lists all the weights or spacings
    side: str = ""  # of a wheel
    unit: str = ""
    place: int = 0  # in the header, counted from 0

    @property
    def name(self) -> str:
        """As `columns=` spells it."""
        if self.kind in ("gross", "axles"):
            return self.kind
        name = f"{self.kind}s" if self.number is None else f"{self.kind}_{self.number}"
        return f"{self.side}_{name}" if self.side else name


def _plain(header: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", header[:200]).casefold().split())


def _label_and_unit(header: str) -> tuple[str, str]:
    label = _plain(header).strip(" *:'")
    bracketed = re.fullmatch(r"(.*)[(\[](.*)[)\]]", label)
    if bracketed and not _NO_UNIT.fullmatch(bracketed[2]):
        return bracketed[1].strip(), bracketed[2].strip()
    suffixed = re.fullmatch(r"(.+?)(?:[\s_]in[\s_]|[\s_,/]+|(?<=\d))(?!count)([a-z]+)", label)
    if suffixed and is_unit(suffixed[2]):
        return suffixed[1], suffixed[2]
    return label, ""


def _side_of_wheel(letters: str) -> str:
    """`left` or `right`, if the letters name a weight once that word is taken out of them."""
    letters, wheels = re.subn("wheel|whl", "", letters)
    for side, spellings in _SIDES.items():
        for spelling in spellings:
            for found in re.finditer(spelling, letters):
                rest = letters[: found.start()] + letters[found.end() :]
                if re.fullmatch(_SPELLINGS["weight"], rest) or (wheels and not rest):
                    return side
    return ""


def names_a_wheel(header: str) -> bool:
    meaning = _meaning(header)
    return bool(meaning and meaning.side) or re.search("wheel|whl", _plain(header)) is not None


@functools.lru_cache(maxsize=4096)
def _meaning(header: str) -> Column | None:
    """Of a header such as `W1`, `axle_2_lt_weight_lb`, `AS3 (m)`, `spacing 1-2` or `Axle#`."""
    label, unit = _label_and_unit(header)
    letters = re.sub(r"[\W\d_]", "", label)
    numbers = [int(digits) for digits in re.findall(r"\d+", label)]
    kinds = [kind for kind, spellings in _SPELLINGS.items() if re.fullmatch(spellings, letters)]
    if not numbers:
        if "axles" in kinds:
            return Column("axles")
        if "gross" in kinds:
            return Column("gross", unit=unit)
        is_list = len(letters) > 4 and (letters.endswith("s") or "axle" in letters)
        if not is_list:
            return None
    number = numbers[0] if numbers else None
    if "spacing" in kinds:
        return Column("spacing", number, unit=unit)
    if len(numbers) > 1:
        # In Swiss records W1_2 is a spacing. Any other weight of two axles is that of a group.
        is_spacing = letters in ("w", "wb", "wheelbase") and numbers == [numbers[0], numbers[0] + 1]
        return Column("spacing", number, unit=unit) if is_spacing else None
    if "weight" in kinds:
        return Column("weight", number, unit=unit)
    side = _side_of_wheel(letters)
    return Column("weight", number, side, unit) if side else None


def _place_of(header: str, cells: Sequence[str]) -> int | None:
    """Where the user's header stands. Case does not matter, and its unit can be left off."""
    spellings = (
        [cell.strip() == header for cell in cells],
        [_plain(cell) == _plain(header) for cell in cells],
        [_label_and_unit(cell)[0] == _plain(header) for cell in cells],
    )
    return next((matches.index(True) for matches in spellings if sum(matches) == 1), None)


def _unit_of_named(header: str, unit_of_name: str) -> str:
    """As in every table, the header's own unit comes before one that `columns=` gives with the name."""
    label, unit = _label_and_unit(header)
    if not unit and not _NO_UNIT.fullmatch(unit_in(label)):
        unit = unit_in(label)  # as in LAST_KG_1
    return unit if is_unit(unit) else unit_of_name or unit


def _named(name: str, headers: Sequence[str], cells: Sequence[str]) -> list[Column]:
    """The columns of one entry of `columns`. There are none unless the name is known and every header is found."""
    meaning = _meaning(name)
    if meaning is None:
        return []
    is_series = len(headers) > 1
    if is_series and (meaning.number is not None or meaning.kind not in ("weight", "spacing")):
        return []
    columns = []
    for position, header in enumerate(headers, 1):
        place = _place_of(header, cells)
        if place is None:
            return []
        unit = _unit_of_named(cells[place], meaning.unit)
        number = position if is_series else meaning.number
        columns.append(dataclasses.replace(meaning, number=number, unit=unit, place=place))
    return columns


def _replaces(named: Column, spelled: Column, is_series: bool) -> bool:
    """Whether a column that the user named takes the place of one that was recognised by its spelling."""
    if named.place == spelled.place:
        return True
    is_other_wheel = {named.side, spelled.side} == {"left", "right"}
    is_same_axle = is_series or named.number in (None, spelled.number)
    return named.kind == spelled.kind and is_same_axle and not is_other_wheel


@dataclasses.dataclass(frozen=True)
class Header:
    """A line of a file, taken as the header of a table."""

    delimiter: str
    cells: list[str]
    columns: list[Column]  # those that are understood
    used_entries: list[str]  # the keys of `columns=` that fit it

    @classmethod
    def of(cls, line: str, own_headers: OwnHeaders) -> "Header":
        """With the delimiter under which the most is understood."""
        line = re.sub(r"^# +(?=\w)", "", line.lstrip("\ufeff"))  # NumPy writes its header as a comment
        readings = [cls._split(line, delimiter, own_headers) for delimiter in _DELIMITERS]
        return max(readings, key=lambda reading: reading.fit)

    @classmethod
    def _split(cls, line: str, delimiter: str, own_headers: OwnHeaders) -> "Header":
        cells = cells_of(line, delimiter)
        spelled = []
        for place, cell in enumerate(cells):
            if meaning := _meaning(cell):
                spelled.append(dataclasses.replace(meaning, place=place))
        named, used = [], []
        for key, value in own_headers.items():
            columns = _named(key, as_list(value), cells)
            if not columns and isinstance(value, str):
                columns = _named(value, [key], cells)  # the entry is written the other way round
            for column in columns:
                spelled = [other for other in spelled if not _replaces(column, other, is_series=len(columns) > 1)]
            if columns:
                named += columns
                used.append(key)
        return cls(delimiter, cells, sorted(named + spelled, key=lambda column: column.place), used)

    @property
    def has_trucks(self) -> bool:
        return {"weight", "spacing"} <= {column.kind for column in self.columns}

    @property
    def is_prose(self) -> bool:
        """Whether it is words between blanks, none of which names one axle. A title is."""
        return self.delimiter == " " and all(column.number is None for column in self.columns)

    @property
    def fit(self) -> tuple[bool, int, int]:
        """The greater it is, the more the line looks like a header. A title has blanks too, so those count least."""
        words = sum(bool(re.match(r"\s*[^\W\d]", cell)) for cell in self.cells)
        if self.delimiter == " " and not self.has_trucks and (len(self.columns) < 2 or "," in "".join(self.cells)):
            return False, 0, min(words, 1)
        return self.has_trucks, len(self.columns), words

    def explained(self, own_headers: OwnHeaders) -> str:
        """The end of a refusal: the whole header, what was understood of it, and how to name the rest."""
        understood = [f"{self.cells[column.place].strip()} as {column.name}" for column in self.columns]
        sentences = [
            f"The header is: {', '.join(cell.strip() for cell in self.cells)}.",
            f"These headers were understood: {', '.join(understood)}." if understood else "No header was understood.",
        ]
        if unused := [key for key in own_headers if key not in self.used_entries]:
            sentences.append(unused_entries(unused, own_headers))
        return " ".join([*sentences, HOW_TO_NAME])


def unused_entries(keys: Sequence[str], own_headers: OwnHeaders) -> str:
    entries = "; ".join(f"{key}: {', '.join(as_list(own_headers[key]))}" for key in keys)
    return (
        f"These entries of columns= have no effect, because a header is not in the table or the name is not one "
        f"that jaxcal knows: {entries}."
    )
