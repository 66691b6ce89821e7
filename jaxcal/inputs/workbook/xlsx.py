"""The appearance of the sheets of an XLSX workbook (ECMA-376, part 1, section 18)."""

import io
import re
import zipfile
from xml.etree import ElementTree

from jaxcal.inputs.workbook.appearance import BUILT_IN_FORMATS, Appearance, Place, part, related_parts


def appearances(archive: zipfile.ZipFile) -> dict[str, Appearance]:
    files, formats = related_parts(archive, "workbook.xml"), _formats(part(archive, "xl/styles.xml"))
    found = {}
    for sheet in ElementTree.fromstring(part(archive, "xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        relationship = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        found[sheet.attrib["name"]] = _sheet(part(archive, files[relationship]), formats)
    return found


def _formats(styles: bytes) -> dict[str, str]:
    """The number format of each cell style that has one."""
    root = ElementTree.fromstring(styles or b"<none/>")
    own = {int(entry.attrib["numFmtId"]): entry.get("formatCode", "") for entry in root.iterfind("{*}numFmts/*")}
    codes = ((BUILT_IN_FORMATS | own).get(int(style.get("numFmtId", 0))) for style in root.iterfind("{*}cellXfs/*"))
    return {str(number): code for number, code in enumerate(codes) if code}


def _place(address: str) -> Place:
    match = re.fullmatch(r"\$?([A-Z]{1,3})\$?(\d{1,9})", address.upper())
    if not match:
        raise ValueError(f"'{address[:20]}' is not a cell")
    return int(match[2]) - 1, sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(match[1]))) - 1


def _is_hidden(element: ElementTree.Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or element.get(size) == "0"


def _sheet(content: bytes, formats: dict[str, str]) -> Appearance:
    look, row = Appearance(), -1
    for _, element in ElementTree.iterparse(io.BytesIO(content or b"<none/>")):
        tag = element.tag.rpartition("}")[2]
        if tag == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            if _is_hidden(element, "ht"):
                look.hidden_rows.add(row)
            for cell in element.iterfind("{*}c"):
                place = _place(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
                column = place[1]
                _note_cell(look, place, cell, formats)
            element.clear()
        elif tag == "col" and _is_hidden(element, "width"):
            look.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        elif tag == "mergeCell":
            first, _, last = element.attrib["ref"].partition(":")
            look.merged.append((_place(first), _place(last or first)))
    return look


def _note_cell(look: Appearance, place: Place, cell: ElementTree.Element, formats: dict[str, str]) -> None:
    if len(cell) == 0:
        return
    look.holds_value_at(place)
    uncalculated = cell.find("{*}f") is not None and not cell.findtext("{*}v") and cell.get("t") != "str"
    if cell.get("t") == "e" or uncalculated:
        look.unusable.add(place)
    elif code := formats.get(cell.get("s", "0")):
        look.formats[place] = code
