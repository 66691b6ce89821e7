"""The report: one self-contained HTML page, and its plots as files."""

import base64
import dataclasses
import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from jaxcal.reporting.findings import (
    Beta,
    CaseSheet,
    Column,
    Findings,
    Overview,
    Plot,
    Table,
    at_most,
    grouped,
    printable,
)
from jaxcal.reporting.layout import LaidOut, laid_out
from jaxcal.reporting.plots import to_figure
from jaxcal.reporting.record import RunRecord
from jaxcal.reporting.views import View, cross_section, elevation

MOST_SHEETS, MOST_CASES = 50, 2000
_LONGEST_BAR = 8.0  # in β

_TEMPLATES = Path(__file__).with_name("templates")
_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_TEMPLATES),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
    finalize=lambda value: printable(value) if type(value) is str else value,
)
# A job imports this module while its devices work, so the templates are compiled by then.
_PAGE, _ = _ENVIRONMENT.get_template("page.html"), _ENVIRONMENT.get_template("parts.html")

Figure = tuple[Plot, str]  # with its SVG in base 64


@dataclasses.dataclass(frozen=True)
class _Bar:
    label: str
    value: str
    target: str
    is_short: bool
    length: float  # in per cent, as is the next
    target_at: float

    @classmethod
    def of(cls, beta: Beta) -> "_Bar":
        def place(value: float | None) -> float:
            return round(100 * min(max(value or 0, 0) / _LONGEST_BAR, 1), 1)

        value = Column("value", "", ".2f", "error").text(vars(beta)) or "no value"
        target = "" if beta.target is None else f"{beta.target:g}"
        return cls(beta.label, value, target, beta.is_short, place(beta.value), place(beta.target))


@dataclasses.dataclass(frozen=True)
class _Sheet:
    anchor: str
    case: CaseSheet
    views: list[View]
    bars: list[_Bar]
    target_note: str
    tables: list[LaidOut]  # its own rows of the report's tables
    figures: list[Figure]
    workings: list[LaidOut]


def _first(cases: Sequence[CaseSheet], most: int, worked_through: set[str | None]) -> list[CaseSheet]:
    """If there are too many, those that are worked through or that fail are kept."""
    return at_most(most, cases, rank=lambda case: (case.name not in worked_through, not case.fails))


def _summary(overview: Overview, anchors: dict[str, str]) -> LaidOut:
    cases, notes = overview.cases, [overview.note]
    if len(cases) > MOST_CASES:
        notes.append(f"This lists {MOST_CASES:,} of the {len(cases):,} cases, and keeps those that fail.")
    if len(cases) > MOST_SHEETS:
        notes.append(
            f"To keep the report quick, only {MOST_SHEETS} of the {len(cases):,} cases have a sheet, and those that "
            "fail come first. Run any other case alone to see its sheet."
        )
    shown = dataclasses.replace(overview, cases=_first(cases, MOST_CASES, set(anchors)), note="\n".join(notes))
    return laid_out(shown.table(), anchors, most_rows=MOST_CASES)


def _sheets(
    overview: Overview, tables: Sequence[Table], figures: Sequence[Figure], anchors: dict[str, str], units: Any
) -> list[_Sheet]:
    of_all = [table for table in tables if table.of_case is None and table.has_cases and table.on_sheets]
    rows_by_case = [grouped(table.rows, "case") for table in of_all]

    def own_part(table: Table, rows: list[Any]) -> LaidOut:
        columns = [column for column in table.columns if column.key != "case"]
        return laid_out(Table(table.title, columns, rows, table.note if table.for_sheets else ""), {})

    def sheet(case: CaseSheet) -> _Sheet:
        girder = case.girder
        pairs = zip(of_all, rows_by_case, strict=True)
        return _Sheet(
            anchor=anchors[case.name],
            case=case,
            views=[cross_section(girder, units), elevation(girder, units)] if girder else [],
            bars=[_Bar.of(beta) for beta in case.betas],
            target_note=overview.target_note,
            tables=[own_part(table, rows[case.name]) for table, rows in pairs if case.name in rows],
            figures=[(plot, picture) for plot, picture in figures if plot.of_case == case.name],
            workings=[laid_out(table, {}) for table in tables if table.of_case == case.name],
        )

    return [sheet(case) for case in overview.cases if case.name in anchors]


def report_files(results: RunRecord[Any], findings: Findings, plots: list[Plot]) -> dict[str, str]:
    pictures = [(plot, to_figure(plot)._repr_svg_()) for plot in plots]
    figures = [(plot, base64.b64encode(svg.encode()).decode()) for plot, svg in pictures]
    tables = [table for table in findings.tables if table.rows and not table.terminal_only]
    overview = findings.overview()
    worked_through = {table.of_case for table in tables} | {plot.of_case for plot in plots}
    with_sheets = _first(overview.cases, MOST_SHEETS, worked_through) if overview else []
    anchors = {case.name: f"case-{number}" for number, case in enumerate(with_sheets, 1)}
    # A table that is only for the sheets stays on the page too, if some case has no sheet.
    all_have_sheets = bool(overview) and len(anchors) == len(overview.cases if overview else ())
    shared = [table for table in tables if table.of_case is None and not (table.for_sheets and all_have_sheets)]

    before_the_plots = max((k for k, table in enumerate(shared, 1) if not table.page_only), default=1)

    script = "\n".join((_TEMPLATES / name).read_text(encoding="utf-8") for name in ("sort.js", "scroll.js"))
    page = _PAGE.render(
        experiment=results.experiment.replace("_", " "),
        provenance=results.provenance,
        warnings=results.summary["warnings"],
        findings=findings,
        summary=_summary(overview, anchors) if overview else None,
        tables=[laid_out(table, anchors) for table in shared[:before_the_plots]],
        details=[laid_out(table, anchors) for table in shared[before_the_plots:]],
        figures=[(plot, picture) for plot, picture in figures if plot.of_case is None],
        sheets=_sheets(overview, tables, figures, anchors, results.units) if overview else [],
        style=Markup((_TEMPLATES / "page.css").read_text(encoding="utf-8")),
        script=Markup(script),
        script_hash="sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return {"report.html": page, **{plot.file: svg for plot, svg in pictures}}
