"""Results as a notebook shows them."""

import html
from typing import Any

from jaxcal.errors import InputError
from jaxcal.reporting.findings import Findings, Plot, Series, Table, printable
from jaxcal.reporting.record import RunRecord
from jaxcal.rows.names import symbol_of

_MOST_ROWS, _MOST_WARNINGS = 30, 8


def _text(text: str) -> str:
    return html.escape(printable(text)).replace("$", "<span>$</span>")  # or a notebook would set it as mathematics


def _table(table: Table) -> str:
    columns = table.filled(page=False)
    head = "".join(f"<th>{_text(column.title)}</th>" for column in columns)
    rows = ("".join(f"<td>{_text(column.text(row))}</td>" for column in columns) for row in table.rows[:_MOST_ROWS])
    more = f"The first {_MOST_ROWS} of {len(table.rows):,} rows. " * (len(table.rows) > _MOST_ROWS)
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return (
        f"<p><b>{_text(table.title)}</b></p><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        f"<p><small>{_text(more + table.note)}</small></p>"
    )


def to_html(results: RunRecord[Any], findings: Findings) -> str:
    warnings = results.summary.get("warnings", [])
    items = warnings[:_MOST_WARNINGS]
    if len(warnings) > _MOST_WARNINGS:
        items.append(f"… and {len(warnings) - _MOST_WARNINGS} more.")
    listed = f"<p><b>Warnings</b></p><ul>{''.join(f'<li>{_text(item)}</li>' for item in items)}</ul>" * bool(items)
    tables = "".join(_table(table) for table in findings.tables if table.rows and not table.page_only)
    return f"<div><p><b>{_text(findings.answer)}</b> {_text(' '.join(findings.remarks))}</p>{listed}{tables}</div>"


def chosen_plot(results: RunRecord[Any], findings: Findings, name: str | None) -> Plot:
    """Without a report's own plots, that of the rows' main number."""
    plots = {plot.name: plot for plot in findings.plots()}
    for key in () if plots else ("phi", "beta", "bias", "rating_factor", "value", "mn"):
        if rows := [(k, row) for k, row in enumerate(results.rows, 1) if row.get(key) is not None][:_MOST_ROWS]:
            bars = Series("bars", [row[key] for _, row in rows], [row.get("case", f"row {k}") for k, row in rows])
            plots[key] = Plot(key, f"{symbol_of(key)} of {symbol_of(results.experiment)}", symbol_of(key), "", [bars])
    if not plots or (name is not None and name not in plots):
        raise InputError(
            f"plot: choose from {', '.join(plots)}" if plots else "plot: these results have no answer to draw"
        )
    return plots[name or next(iter(plots))]
