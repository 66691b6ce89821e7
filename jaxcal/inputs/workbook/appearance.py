"""What a sheet shows beside its values. The library that reads the values gives none of this."""

import dataclasses
import posixpath
import zipfile
from xml.etree import ElementTree

Place = tuple[int, int]  # row and column, from 0
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}  # the others of ECMA-376 show no unit


@dataclasses.dataclass
class Appearance:
    formats: dict[Place, str] = dataclasses.field(default_factory=dict)
    unusable: set[Place] = dataclasses.field(default_factory=set)  # errors, and formulas without a value
    merged: list[tuple[Place, Place]] = dataclasses.field(default_factory=list)
    hidden_rows: set[int] = dataclasses.field(default_factory=set)
    hidden_columns: list[range] = dataclasses.field(default_factory=list)
    extent: Place = (0, 0)  # the rows and columns up to the last value

    def holds_value_at(self, place: Place) -> None:
        self.extent = max(self.extent[0], place[0] + 1), max(self.extent[1], place[1] + 1)


def part(archive: zipfile.ZipFile, name: str) -> bytes:
    """A file of the archive, in any case and with either slash; empty if there is none."""
    stored = (other for other in archive.namelist() if other.replace("\\", "/").casefold() == name.casefold())
    return next(map(archive.read, stored), b"")


def related_parts(archive: zipfile.ZipFile, book: str) -> dict[str, str]:
    """The file behind each of a workbook's relationship ids."""
    relationships = ElementTree.fromstring(part(archive, f"xl/_rels/{book}.rels"))
    return {
        entry.get("Id", ""): posixpath.normpath(posixpath.join("/xl", entry.get("Target", "")))[1:]
        for entry in relationships
    }
