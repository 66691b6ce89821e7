"""What a starter table holds, in the units that were asked for."""

import dataclasses
import unicodedata
from collections.abc import Mapping
from typing import Any

from jaxcal.cli.starter.request import Request
from jaxcal.cli.starter.trucks import invented_trucks
from jaxcal.inputs.config import compose, shipped
from jaxcal.inputs.numbers import parse_quantity
from jaxcal.inputs.units import UnitSystem, in_system, unit_name

Cell = str | float | None

_DIGITS = 5  # a length in whole feet or inches then stays nearly exact in metres
_HOLDERS_OF_DEFAULTS = ("assumed", "bridge", "laminate", "rated")


@dataclasses.dataclass(frozen=True)
class Column:
    name: str
    quantity: str | None  # None for text and plain numbers
    units: UnitSystem
    meaning: str  # empty if that of an earlier column covers it
    usual: Any  # what a run takes in place of an empty cell, as the configuration has it

    @property
    def header(self) -> str:
        """In plain ASCII, which every spreadsheet opens alike."""
        if self.quantity is None:
            return self.name
        unit = unit_name(self.quantity, self.units).replace("·", "-").replace("°", "deg")
        return f"{self.name} ({unicodedata.normalize('NFKC', unit)})"

    @property
    def default(self) -> Cell:
        return self.cell(self.usual)

    def cell(self, written: Any) -> Cell:
        """A value of the configuration, in the header's unit."""
        if written is None or self.quantity is None:
            return written
        value = parse_quantity(written, self.quantity, "us")
        converted = in_system(value, self.quantity, self.units)
        rounded = float(f"{converted:.{_DIGITS}g}")
        return int(rounded) if rounded.is_integer() else rounded


@dataclasses.dataclass(frozen=True)
class Table:
    key: str  # the setting that takes it
    columns: list[Column]
    rows: list[list[Cell]]
    optional: list[Column]  # others that can be added
    advice: str
    caution: str  # says that the rows are invented, if they could be taken for data

    @property
    def top(self) -> list[list[str]]:
        """The rows above the examples. The last is the header."""
        comments = [[f"# {self.caution}"]] if self.caution else []
        return [*comments, [column.header for column in self.columns]]


def table_of(request: Request) -> Table:
    starter = request.starter
    known = shipped("start/columns")[starter["key"]]
    defaults = _defaults(request.experiment)

    def column(name: str) -> Column:
        entry = known[name]
        return Column(name, entry.get("quantity"), request.units, entry.get("meaning", ""), defaults.get(name))

    examples = invented_trucks(**starter["trucks"]) if "trucks" in starter else starter["rows"]
    names = dict.fromkeys(name for example in examples for name in example)
    columns = [column(name) for name in names]
    rows = [[each.cell(example.get(each.name)) for each in columns] for example in examples]
    offered = dict.fromkeys(name for group in starter.get("optional", []) for name in group)
    optional = [column(name) for name in offered if name not in names]
    return Table(starter["key"], columns, rows, optional, starter["advice"], starter.get("caution", ""))


def _defaults(experiment: str) -> dict[str, Any]:
    """Those that are one value, whatever else a row says."""
    config = compose(experiment, {})
    defaults = {}
    for holder in _HOLDERS_OF_DEFAULTS:
        for name, value in config.get(holder, {}).items():
            if value is not None and not isinstance(value, Mapping):
                defaults[name] = value
    if "compare" in config:
        defaults["tendon"] = " and ".join(config["compare"])
    return defaults
