"""How a study's outcome is shown, as plain data that the terminal and the page both draw on."""

import dataclasses
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

Row = dict[str, Any]


@dataclasses.dataclass(frozen=True)
class Column:
    key: str
    title: str
    style: str = ""  # a format for numbers
    error: str | None = None  # the key of its standard error
    page_only: bool = False  # a terminal is narrow

    def text(self, row: Mapping[str, Any]) -> str:
        value, error = row.get(self.key), row.get(self.error or "")
        if value is None or value != value:  # or NaN
            return ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list):
            return ", ".join(map(str, value))
        if isinstance(value, str):
            return value
        if error is None:
            return format(value, self.style)
        shown = format(error, {"e": ".1e", "g": ".2g"}.get(self.style[-1:], self.style.lstrip("+")))
        if error > 0 and float(shown.rstrip("%")) == 0:
            shown = shown.replace("0%", "1%") if shown.endswith("%") else shown[:-1] + "1"  # never shown as exact
        return f"{value:{self.style}} ± {shown}"


@dataclasses.dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Mapping[str, Any]]
    note: str = ""
    page_only: bool = False

    def filled(self, page: bool) -> list[Column]:
        """The columns that have something to show."""
        wanted = [column for column in self.columns if page or not column.page_only]
        return [column for column in wanted if any(column.text(row) for row in self.rows)]


@dataclasses.dataclass(frozen=True)
class Series:
    """`bars` are horizontal, with labels in `y`; `level` and `upright` are reference lines at `y` or `x`."""

    kind: Literal["line", "dashed", "points", "area", "shape", "bars", "level", "upright"]
    x: Any = ()
    y: Any = ()
    label: str = ""
    colour: int | None = None  # series of one number share a colour
    notes: Sequence[str] = ()  # one beside each point


@dataclasses.dataclass(frozen=True)
class Plot:
    name: str  # of its file
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    caption: str = ""
    to_scale: bool = False

    @property
    def file(self) -> str:
        return f"plots/{re.sub(r'[^A-Za-z0-9]+', '_', self.name)}.svg"


@dataclasses.dataclass(frozen=True)
class Findings:
    headline: str
    tables: list[Table]
    plots: Callable[[], list[Plot]] = list  # made on demand, so that report=false costs nothing
    assumptions: Sequence[str] = ()


def printable(text: str) -> str:
    """Users' text without control characters, which a terminal would obey and XML forbids."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else " " if c.isspace() else "�" for c in text)


def two_places(factor: float) -> str:
    """A round factor, with a third place only where it has one."""
    return f"{factor:.3f}".removesuffix("0")
