"""Hydra sweeps: each job leaves a record, and the sweep ends with one combined table and plot."""

import contextlib
import json
import shlex
from pathlib import Path
from typing import Any

from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from jaxcal._version import __version__
from jaxcal.errors import InputError
from jaxcal.reporting.combined import FinishedJob, combined_findings
from jaxcal.reporting.folder import RunFolder
from jaxcal.reporting.lock import locked
from jaxcal.reporting.progress import PROGRESS
from jaxcal.reporting.publish import publish
from jaxcal.results import Results, load_results
from jaxcal.support.atomic import write_atomically

_RECORD = ".jaxcal-job.json"


class SweepStart(Callback):
    """Notes where the sweep writes. Hydra's closing callback is no use: it is skipped if a worker dies."""

    config: DictConfig | None = None
    held = contextlib.ExitStack()  # the folder's lock, until the sweep's results are written

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        try:
            self.held.enter_context(locked(Path(config.hydra.sweep.dir)))
        except InputError as error:
            raise RefusedSweep(error) from None
        SweepStart.config = config
        for old in _records():  # of an earlier sweep in this folder
            old.unlink()


class RefusedSweep(BaseException):
    """Hydra turns any `Exception` of a callback into a warning, and carries on."""


def _records() -> list[Path]:
    return list(Path(SweepStart.config.hydra.sweep.dir).rglob(_RECORD)) if SweepStart.config else []


def varies(key: str) -> bool:
    """Whether this process runs a sweep over the key."""
    overrides = SweepStart.config.hydra.overrides.task if SweepStart.config else []
    return any(str(override).lstrip("+").startswith(f"{key}=") and "," in override for override in overrides)


def started() -> bool:
    return bool(_records())


def record(path: Path, number: int, overrides: list[str], status: int, message: str) -> None:
    entry = {"number": number, "overrides": overrides, "status": status, "message": message}
    write_atomically(path / _RECORD, json.dumps(entry).encode())


def _origin(of_jobs: list[dict[str, Any]]) -> dict[str, Any]:
    """When the first job began, and the code and the files that the jobs used."""
    from jaxcal.workflow.provenance import digest_of_jaxcal, now

    sources = {job["source_sha256"] for job in of_jobs} or {digest_of_jaxcal()}
    files = {(file["path"], file["sha256"]): file for job in of_jobs for file in job["files"]}
    return {
        "versions": of_jobs[0]["versions"] if of_jobs else {"jaxcal": __version__},
        "date": min((job["date"] for job in of_jobs), default=now()),
        "source_sha256": sources.pop() if len(sources) == 1 else None,
        "files": list(files.values()),
    }


def combine(arguments: list[str]) -> int:
    """Write the combined results, and return the worst exit status of the jobs."""
    config, jobs, statuses = SweepStart.config, [], []
    assert config is not None
    for file in _records():
        entry = json.loads(file.read_bytes())
        results = None if entry["message"] else load_results(file.parent)
        jobs.append(FinishedJob(entry["number"], entry["overrides"], entry["message"], results))
        statuses.append(entry["status"])
    rows, summary, findings = combined_findings(sorted(jobs, key=lambda job: job.number))
    done = [job.results for job in jobs if job.results]
    provenance = {
        **_origin([results.provenance for results in done]),
        "command": shlex.join(["python", "-m", "jaxcal", *arguments]),
    }
    names, units = (", ".join(sorted({getattr(r, key) for r in done})) for key in ("experiment", "units"))
    results = Results(f"sweep of {names}", units, provenance, rows, {"headline": findings.headline, **summary})
    folder = RunFolder(Path(config.hydra.sweep.dir).absolute(), overwrite=config.overwrite is True)
    publish(results, findings, findings.plots() if config.report else None, folder)
    if len(done) == len(jobs):
        for file in _records():
            (file.parent / PROGRESS).unlink(missing_ok=True)
    return max(statuses)
