"""The one result writer, for a job, a whole sweep and a call from Python."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jaxcal.reporting.csv_file import to_csv
from jaxcal.reporting.findings import Column, Findings, Plot, Table
from jaxcal.reporting.folder import RunFolder
from jaxcal.reporting.record import RunRecord, to_json


def write(results: RunRecord[Any], findings: Findings, plots: list[Plot] | None, folder: RunFolder) -> Path | None:
    """Without `plots` there is no page. Returns the folder to which earlier results were moved, if any were."""
    files = {}
    if plots is not None:
        from jaxcal.reporting.page import report_files

        plots = [plot for plot in plots if plot.in_report]
        results.provenance["plots"] = [plot.file for plot in plots]
        files = report_files(results, findings, plots)
    return folder.write({**files, "results.csv": to_csv(results.rows), "results.json": to_json(results)})


def publish(
    results: RunRecord[Any],
    findings: Findings,
    plots: list[Plot] | None,
    folder: RunFolder,
    closing: Sequence[str] = (),
) -> None:
    """Write the files, and show the findings in the terminal."""
    from jaxcal.reporting.terminal import show

    archive = write(results, findings, plots, folder)
    moved = [f"Earlier results were moved to {archive}."] if archive else []
    written = f"Wrote {'report.html, ' * (plots is not None)}results.csv and results.json in {folder.path}"
    show(findings, results.summary["warnings"], [*closing, *moved, written])


def bare_findings(results: RunRecord[Any]) -> Findings:
    """For results that were loaded or copied, and so have lost their study's report."""
    keys = dict.fromkeys(key for row in results.rows for key in row)
    return Findings(
        [results.summary["headline"]], [Table("Rows", [Column(key, key, ".5g") for key in keys], results.rows)]
    )
