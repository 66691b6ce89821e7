"""The items of FHWA's Recording and Coding Guide (1995) that jaxcal reads, as each form of the inventory has them.

The positions are those of FHWA's NBI Record Format, www.fhwa.dot.gov/bridge/nbi/format.cfm.
"""

import dataclasses
import re

from jaxcal.inputs.columns import Column, spelled_column, unit_in
from jaxcal.inputs.fields import squeeze


@dataclasses.dataclass(frozen=True)
class Item:
    number: str
    header: str  # in FHWA's delimited file
    word: str  # one that its title holds, as in InfoBridge's `48 - Length of Maximum Span (ft.)`
    first: int  # its position in the fixed-width record, counted from 1
    last: int


ITEMS = {
    "state": Item("1", "STATE_CODE_001", "state", 1, 3),
    "name": Item("8", "STRUCTURE_NUMBER_008", "structure", 4, 18),
    "record_type": Item("5A", "RECORD_TYPE_005A", "record", 19, 19),
    "adt": Item("29", "ADT_029", "traffic|adt", 165, 170),
    "skew": Item("34", "DEGREES_SKEW_034", "skew", 181, 182),
    "kind": Item("43A", "STRUCTURE_KIND_043A", "material|kind", 202, 202),
    "type": Item("43B", "STRUCTURE_TYPE_043B", "design|type", 203, 204),
    "span": Item("48", "MAX_SPAN_LEN_MT_048", "span", 218, 222),
    "roadway_width": Item("51", "ROADWAY_WIDTH_MT_051", "width", 235, 238),
    "deck_width": Item("52", "DECK_WIDTH_MT_052", "width", 239, 242),
    "direction": Item("102", "TRAFFIC_DIRECTION_102", "direction", 358, 358),
    "truck_percentage": Item("109", "PERCENT_ADT_TRUCK_109", "truck|adtt", 370, 371),
}
FIELDS = (*ITEMS, "year")  # InfoBridge can give a structure once for each year
LENGTHS = ("span", "deck_width", "roadway_width")
QUANTITIES = dict.fromkeys(LENGTHS, "span") | {"skew": "angle", "adt": "number", "truck_percentage": "percentage"}
_SPELLINGS = {
    **{squeeze(field): field for field in FIELDS},
    **{squeeze(item.header): field for field, item in ITEMS.items()},
    "material": "kind",
    "design": "type",
    "structurenumber": "name",
}

OTHER = 0  # the code for another material or design. Which other makes no difference here
HIGHEST_CODES = {"kind": 9, "type": 22, "direction": 3}
# Patterns for the squeezed words that stand for a code. The first that fits is taken.
_CODE_WORDS = {
    "kind": {
        r"(?=.*(prestress|posttension)).*(?<!non)(?<!not)continuous.*": 6,
        r"(concrete)?(prestress|posttension).*": 5,
        r"(continuous)?(reinforced)?concrete(continuous)?": OTHER,
        r".*(steel|wood|timber|masonry|alumin|iron|other).*": OTHER,
    },
    "type": {
        r"(stringer|multibeam|multigirder).*": 2,
        r"slab.*": 1,
        r"tee.*": 4,
        r"box.*multiple.*": 5,
        r".*(slab|floorbeam|tee|box|frame|orthotropic|truss|arch|suspension|stayed|movable|tunnel).*": OTHER,
        r".*(culvert|mixed|channel|other).*": OTHER,
    },
    "direction": {r".*notcarried": 0, r"oneway.*": 1, r"twoway.*": 2, r"onelane.*": 3},
}


def numbered_column(header: object) -> Column | None:
    """The item that a header names by its number: `ADT_029`, or `29 - Average Daily Traffic`."""
    label = squeeze(str(header))
    for field, item in ITEMS.items():
        if label == squeeze(item.header):
            return Column(field, "m" if field in LENGTHS else "")
        if re.match(f"(nbi|item)?0*{item.number}(?!\\d).*({item.word})", label, re.I):
            return Column(field, unit_in(header) if field in LENGTHS else "")
    return None


def recognised_column(header: object) -> Column | None:
    """The item that a header names by its number, or by jaxcal's name for it."""
    return numbered_column(header) or spelled_column(header, _SPELLINGS)


def code_of(field: str, text: str) -> int:
    """The Coding Guide's code, from a number, from its words, or from both: `5 - Prestressed Concrete`."""
    numbered = re.fullmatch(r"(\d+)([.,]0*)?([\s:\-–]*[^\W\d].*)?", text)
    if numbered and int(numbered[1]) <= HIGHEST_CODES[field]:
        return int(numbered[1])
    for words, code in _CODE_WORDS[field].items():
        if re.fullmatch(words, squeeze(text)):
            return code
    raise ValueError(f"'{text[:60]}' is not a code of item {ITEMS[field].number}")


def carries_the_route(record_type: str) -> bool:
    """Whether item 5A says that the route runs on the structure, and not under it."""
    words = record_type.casefold()
    if "under" in words:
        return False
    return not words or bool(re.match(r"0*1(?!\d)|.*\bon\b", words))
