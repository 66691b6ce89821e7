"""One job, alone or in a sweep: run the study, write its files, and show its findings."""

import contextlib
import functools
import importlib
import shlex
import sys
import threading
import traceback
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from jaxcal.cli import sweep
from jaxcal.cli.given import given_keys
from jaxcal.errors import InputError
from jaxcal.reporting.findings import printable
from jaxcal.reporting.folder import RunFolder
from jaxcal.reporting.lock import locked
from jaxcal.reporting.progress import PROGRESS, WRITTEN, Progress
from jaxcal.reporting.publish import publish
from jaxcal.support.files_read import noting_files
from jaxcal.support.plain import plain


def run_job(config: DictConfig) -> int:
    """Gives the exit status. In a sweep, the job's record holds that too, so a failure stops no other job."""
    hydra = HydraConfig.get()
    path = Path(hydra.runtime.output_dir)
    overrides: Any = OmegaConf.to_container(hydra.overrides.task, resolve=False)
    sweeping, message = hydra.mode == RunMode.MULTIRUN, ""
    if sweeping:
        print(f"\nJob {hydra.job.num}: {printable(' '.join(overrides))}", flush=True)
        sweep.record(path, hydra.job.num, overrides, 1, "it did not finish")
    try:
        status = _run(config, path, overrides, sweeping)
    except (InputError, OSError) as error:
        status, message = 2, printable(str(error))
        print(f"jaxcal: {message}", file=sys.stderr)
    except KeyboardInterrupt:
        where = f"hydra.sweep.dir={hydra.sweep.dir}" if sweeping else f"hydra.run.dir={path}"
        print(f"\nInterrupted. Finished rows are saved: to resume, repeat the command with {where}", file=sys.stderr)
        raise
    except Exception as error:
        if not sweeping:
            raise
        status, message = 1, f"{type(error).__name__}: {error}"
        traceback.print_exc()
    if sweeping:
        sweep.record(path, hydra.job.num, overrides, status, message)
    return status


def _run(config: DictConfig, path: Path, overrides: list[str], sweeping: bool) -> int:
    from jaxcal.cli import backend, hosts
    from jaxcal.inputs.fields import validate
    from jaxcal.inputs.settings import RunSettings
    from jaxcal.jobs import STARTING_ON_THE_HOST, run_study
    from jaxcal.reporting.meter import progress_display
    from jaxcal.workflow.provenance import digest_of_jaxcal

    try:
        settings: Any = OmegaConf.to_container(config, resolve=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    with noting_files() as files_of_settings:
        named = given_keys(HydraConfig.get(), overrides)
    how = validate(RunSettings, {key: settings[key] for key in RunSettings.model_fields if key in settings}, "us")
    what = {key: value for key, value in settings.items() if key not in RunSettings.model_fields}
    saved = Progress(RunFolder(path, how.overwrite), plain(what), how.resume, digest_of_jaxcal())
    start = functools.cache(lambda: backend.start(how, gpu_wanted_later=sweep.varies("device")))
    may_wait = settings.get("study") in STARTING_ON_THE_HOST and not how.distributed.model_dump(exclude_none=True)
    leads = may_wait or start()
    if how.report and leads:  # Matplotlib loads while the devices work
        threading.Thread(target=importlib.import_module, args=["jaxcal.reporting.page"]).start()
    with contextlib.ExitStack() as held:
        with hosts.refusing_together():
            if leads:
                held.enter_context(locked(path))
        with progress_display(how.progress) as progress:
            results, findings = run_study(settings, hosts.shared(saved), progress, start, named)
            plots = findings.plots() if how.report else None  # every host takes part in these
        if leads:
            results.provenance["command"] = shlex.join(["python", "-m", "jaxcal", *overrides])
            results.provenance["files"] += files_of_settings
            resumed = results.provenance.get("resumed")
            closing = [f"Resumed with {resumed} saved records."] if resumed else []
            publish(results, findings, plots, saved.folder, [*closing, f"Ran on {results.provenance['device']}."])
            if sweeping:
                saved.save(WRITTEN, {}, [])  # the progress stays until the whole sweep is done
            else:
                (path / PROGRESS).unlink(missing_ok=True)
    answers = [*results.rows, results.summary.get("fit") or {}]
    return int(any(answer.get("status") == "not_converged" for answer in answers))
