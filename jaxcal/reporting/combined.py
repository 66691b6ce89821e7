"""The findings of a sweep: every job's rows, beside the settings that differ between the jobs."""

import dataclasses
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from jaxcal.reporting.findings import TARGET, Column, Findings, Plot, Row, Series, Table, text_columns
from jaxcal.reporting.record import RunRecord
from jaxcal.rows.names import tendon_name

_LABELS = [*text_columns("case variable equation factor"), TARGET]
# The first that the rows have is plotted.
_VALUES = (
    Column("phi", "φ", ".4f", "phi_se"),
    Column("parameter", "Parameter", ".5g", "parameter_se"),
    Column("beta", "β", ".3f", "beta_se"),
    Column("value", "Value", ".4f", "value_se"),
    Column("dphi_dcov", "dφ/d(COV)", ".4f", "dphi_dcov_se"),
    Column("mn", "Mn", ".1f"),
)


@dataclasses.dataclass(frozen=True)
class FinishedJob:
    number: int
    overrides: list[str]
    message: str  # why it has no results
    results: RunRecord[Row] | None

    @property
    def settings(self) -> dict[str, str]:
        return {key.lstrip("+"): value.strip("'") for key, _, value in (o.partition("=") for o in self.overrides)}


def _number_or_text(text: Any) -> Any:
    try:
        return float(text) if abs(float(text)) < float("inf") else text
    except (TypeError, ValueError):
        return text


def combined_findings(jobs: Sequence[FinishedJob]) -> tuple[list[Row], Row, Findings]:
    """The rows, the summary, and how they are shown."""
    keys = dict.fromkeys(key for job in jobs for key in job.settings)
    swept = [key for key in keys if len({job.settings.get(key) for job in jobs}) > 1]
    taken = {key for job in jobs if job.results for row in job.results.rows for key in row}
    # A row's own `phi` is a result, and must not hide the `phi` that was swept.
    columns = {f"swept_{key}" if key in taken else key: key for key in swept}
    rows, job_rows, warnings = [], [], []
    for job in jobs:
        given = {key: _number_or_text(job.settings.get(key)) for key in swept}
        label = {"job": job.number, **{name: given[key] for name, key in columns.items()}}
        if job.results:
            rows += [label | row for row in job.results.rows]
            outcome = job.results.summary["headline"]
            warnings += [f"Job {job.number}: {warning}" for warning in job.results.summary["warnings"]]
        else:
            outcome = f"FAILED: {job.message}"
            warnings.append(f"Job {job.number}: {outcome}")
        job_rows.append({**label, **given, "failed": job.results is None, "outcome": outcome})

    setting_columns = [Column("job", "Job", "d"), *(Column(name, key, "g") for name, key in columns.items())]
    values = [column for column in _VALUES if any(row.get(column.key) is not None for row in rows)][:2]
    failed = sum(job.results is None for job in jobs)
    headline = f"{len(jobs) - failed} of {len(jobs)} jobs finished{f'; {failed} FAILED' * bool(failed)}."
    row_columns = [*setting_columns, *_LABELS, Column("status", "Status"), *values, Column("screens", "Take care")]
    tables = [
        Table("Jobs", [*setting_columns, Column("outcome", "Outcome")], job_rows),
        Table("All rows", row_columns, rows),
    ]
    findings = Findings(
        [headline], tables, lambda: [_plot(rows, list(columns) or ["job"], values[0])] if values else []
    )
    return rows, {"swept": swept, "jobs": job_rows, "warnings": warnings}, findings


def _plot(rows: list[Row], swept: list[str], value: Column) -> Plot:
    numeric = [key for key in swept if all(isinstance(row[key], float | int) for row in rows)]
    axis = numeric[0] if numeric else "job"
    varying = [column for column in _LABELS if len({column.text(row) for row in rows}) > 1]
    lines = defaultdict(list)
    for row in rows:
        others = [tendon_name(str(row[key])).replace("_", " ") for key in swept if key != axis and numeric]
        if row.get(value.key) is not None:
            lines[", ".join([*(column.text(row) for column in varying), *others])].append((row[axis], row[value.key]))
    series = []
    for k, (label, points) in enumerate(list(lines.items())[:60]):
        x, y = zip(*sorted(points), strict=True)
        series += Series("line", x, y, label if len(lines) <= 15 else "", k).with_points()
    caption = "One line for each case and target" + ("; the first 60 are shown." if len(lines) > 60 else ".")
    return Plot("sweep", f"{value.title} over the sweep", re.sub("[._]", " ", axis), value.title, series, caption)
