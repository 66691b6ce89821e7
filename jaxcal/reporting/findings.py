"""How a study's outcome is shown, as plain data that the terminal and the page both draw on."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from jaxcal.rows import names

if TYPE_CHECKING:
    from jaxcal.reporting.drawing import DrawnGirder

Row = dict[str, Any]
Item = TypeVar("Item")
MOST_NAMED = 4  # cases that each get a sentence of their own, after the answer
# How the identifiers under a key are put in words.
_IN_WORDS: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("check", "governing_check"), lambda check: names.capitalised(names.check_name(check))),
    "variable": lambda variable: names.capitalised(names.variable_name(variable)) if len(variable) > 5 else variable,
    "factor": lambda factor: names.capitalised(names.factor_name(factor).removeprefix("the ")),
    "distribution": names.distribution_name,
    "status": names.status_name,
    "method": names.method_name,
    "tendon": names.tendon_name,
    "screens": names.screen_name,
    **dict.fromkeys(("material", "format", "load_statistics", "rule"), lambda name: name.replace("_", " ")),
}


@dataclasses.dataclass(frozen=True)
class Column:
    key: str
    title: str
    style: str = ""  # a format for numbers
    error: str | None = None  # the key of its standard error
    page_only: bool = False  # a terminal is narrow

    @property
    def is_remark(self) -> bool:
        """Whether it holds sentences, which are set apart from the table."""
        return self.key in ("note", "screens")

    def text(self, row: Mapping[str, Any]) -> str:
        value, error = row.get(self.key), row.get(self.error or "")
        if value is None or value != value:  # or NaN
            return ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        in_words = _IN_WORDS.get(self.key, str)
        if isinstance(value, list):
            return ", ".join(in_words(str(item)) for item in value)
        if isinstance(value, str):
            return in_words(value)
        if error is None:
            return format(value, self.style)
        shown = format(error, {"e": ".1e", "g": ".2g"}.get(self.style[-1:], self.style.lstrip("+")))
        if error > 0 and float(shown.rstrip("%")) == 0:
            shown = shown.replace("0%", "1%") if shown.endswith("%") else shown[:-1] + "1"  # never shown as exact
        return f"{value:{self.style}} ± {shown}"


def text_columns(keys: str) -> list[Column]:
    """Columns that are headed by their own keys, which have spaces between."""
    return [Column(key, key.replace("_", " ").capitalize()) for key in keys.split()]


TARGET = Column("target_beta", "Target β", "g")


def row_fails(row: Mapping[str, Any]) -> bool:
    """Whether to mark it: it fails its check, rates below 1, or has no answer and is not safe anyway."""
    if "fails" in row:
        return bool(row["fails"])
    has_no_answer = row.get("status") in ("not_converged", "unreachable") and not row.get("minimum_governs")
    rates_low = "rating_factor" in row and not (row["rating_factor"] or 0) >= 1
    return has_no_answer or rates_low or row.get("passes") is False


@dataclasses.dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Mapping[str, Any]]
    note: str = ""
    page_only: bool = False
    terminal_only: bool = False
    for_sheets: bool = False  # each case's sheet has its own rows, and the page needs no more
    on_sheets: bool = True  # or else the sheets show the same in another way
    of_case: str | None = None  # it stands on that case's sheet alone

    @property
    def has_cases(self) -> bool:
        return any(column.key == "case" for column in self.columns)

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

    @classmethod
    def of(cls, kind: Any, rows: Sequence[Any], x: str, y: str, label: str = "", colour: int | None = None) -> "Series":
        """The rows' values under the key `y`, against those under `x`."""
        return cls(kind, [row[x] for row in rows], [row[y] for row in rows], label, colour)

    def with_points(self) -> list["Series"]:
        """This line, and a dot at each of its points."""
        return [self, Series("points", self.x, self.y, colour=self.colour)]


@dataclasses.dataclass(frozen=True)
class Plot:
    name: str  # of its file
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    caption: str = ""
    to_scale: bool = False
    of_case: str | None = None  # it stands on that case's sheet
    in_report: bool = True  # or else a sheet draws the same, and only Python can ask for this

    @property
    def file(self) -> str:
        return f"plots/{re.sub(r'[^A-Za-z0-9]+', '_', self.name)}.svg"


@dataclasses.dataclass(frozen=True)
class Beta:
    """One β of a case, beside any target that it has."""

    label: str
    value: float | None
    error: float | None
    target: float | None

    @property
    def is_short(self) -> bool:
        """By more than the rounding of what is shown."""
        return self.value is not None and self.target is not None and self.value < self.target - 0.005


@dataclasses.dataclass(frozen=True)
class CaseSheet:
    """A case's line in the summary, and the head of its own sheet."""

    name: str  # as the tables have it
    verdict: str  # a sentence
    fails: bool
    facts: Mapping[str, Any]  # for the columns of the summary
    betas: Sequence[Beta] = ()
    girder: "DrawnGirder | None" = None


@dataclasses.dataclass(frozen=True)
class Overview:
    columns: Sequence[Column]
    cases: Sequence[CaseSheet]
    note: str = ""
    target_note: str = ""  # where the sheets' targets come from

    def table(self) -> Table:
        rows = [{**case.facts, "case": case.name, "verdict": case.verdict, "fails": case.fails} for case in self.cases]
        columns = [Column("case", "Case"), Column("verdict", "Result"), *self.columns]
        return Table("Summary of the cases", columns, rows, self.note)


@dataclasses.dataclass(frozen=True)
class Findings:
    sentences: Sequence[str]  # the answer, and then what must be read with it
    tables: list[Table]
    plots: Callable[[], list[Plot]] = list  # made on demand, so that report=false costs nothing
    assumptions: Sequence[str] = ()
    overview: Callable[[], Overview | None] = lambda: None

    @property
    def answer(self) -> str:
        return self.sentences[0]

    @property
    def remarks(self) -> Sequence[str]:
        return self.sentences[1:]

    @property
    def headline(self) -> str:
        return " ".join(self.sentences)


def grouped(rows: Iterable[Any], key: str) -> dict[Any, list[Any]]:
    """The rows that have each value of the key, in the order in which the values first appear."""
    groups: dict[Any, list[Any]] = {}
    for row in rows:
        groups.setdefault(row[key], []).append(row)
    return groups


def at_most(most: int, items: Sequence[Item], rank: Callable[[Item], Any]) -> list[Item]:
    """In their own order. If there are too many, those of the lowest rank are kept."""
    by_rank = sorted(range(len(items)), key=lambda k: rank(items[k]))
    return [items[k] for k in sorted(by_rank[:most])]


def printable(text: str) -> str:
    """Users' text without control characters, which a terminal would obey and XML forbids."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else " " if c.isspace() else "�" for c in text)


def two_places(factor: float) -> str:
    """A round factor, with a third place only where it has one."""
    return f"{factor:.3f}".removesuffix("0")
