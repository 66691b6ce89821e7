"""From a configuration to results: the one path that the command line and the API share."""

import dataclasses
import importlib
import importlib.metadata
import platform
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from jaxcal._version import __version__
from jaxcal.errors import InputError
from jaxcal.inputs.config import given_keys
from jaxcal.inputs.fields import validate
from jaxcal.inputs.python_files import note_python_files
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.units import QUANTITIES, unit_name
from jaxcal.inputs.watch import Watch
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Findings, Row
from jaxcal.results import Results, with_findings
from jaxcal.runtime.compute import HOST, Compute, select_compute
from jaxcal.runtime.program_cache import default_folder
from jaxcal.support.files_read import noting_files
from jaxcal.support.plain import plain
from jaxcal.workflow.context import Context, Store
from jaxcal.workflow.provenance import digest_of_jaxcal, now
from jaxcal.workflow.warn_idle import warn_of_idle_inputs

# Each is a module of studies/ with `Inputs` and `run`, and one of reporting/pages/ with `findings`.
# Only the one that is run is imported.
STUDIES = (
    "assess",
    "benchmark",
    "bridge",
    "calibrate",
    "check",
    "comparative",
    "design",
    "design_point_factors",
    "fit_factors",
    "girder_checks",
    "laminate_repair",
    "live_load",
    "moment_curvature",
    "optimal_target",
    "post_tensioned",
    "professional_factor",
    "rating",
    "reliability",
    "sensitivity",
)
_OTHER_NAMES = {"girder_factor": "calibrate"}  # `+experiment=calibrate` and its saved progress have this one
STARTING_ON_THE_HOST = ("reliability",)  # these import JAX only if they turn out to need it


def _study_of(config: Mapping[str, Any]) -> str:
    name = _OTHER_NAMES.get(str(config.get("study")), str(config.get("study")))
    if name not in STUDIES:
        raise InputError(f"study: must be one of {', '.join(STUDIES)}; +experiment=NAME sets it")
    return name


def settings_of(config: Mapping[str, Any]) -> Settings:
    """The configuration as the typed settings of its study."""
    study = importlib.import_module(f"jaxcal.studies.{_study_of(config)}")
    return validate(study.Inputs.variant_for(config), config, "si" if config.get("units") == "si" else "us")


def run_study(
    config: Mapping[str, Any],
    store: Store | None = None,
    progress: Callable[[str, int, int], None] | None = None,
    start: Callable[[], Any] = lambda: None,
    named: Collection[str] = (),
) -> tuple[Results[Row], Findings]:
    """Run the study that the configuration names.

    `start` is called before JAX is first asked for its devices. `named` are the dotted keys that the user gave, which
    count as given even where they hold the defaults.
    """
    began, source = now(), digest_of_jaxcal()
    settings = settings_of(config)
    study = importlib.import_module(f"jaxcal.studies.{_study_of(config)}")
    Watch().follow_settings(settings)

    def devices() -> Compute:
        start()
        return select_compute(settings.device, settings.dtype, settings.chunk_size, settings.devices, default_folder())

    compute = HOST if config["study"] in STARTING_ON_THE_HOST else devices()
    context = Context(settings, compute, store, devices=devices, given=given_keys(config, named))
    if progress:
        context.progress = progress
    with context.cleanup, noting_files() as files:
        note_python_files(config)
        outcome = study.run(settings, context)
    warn_of_idle_inputs(context)
    if store and store.earlier:
        _say_what_was_recomputed(store.earlier, context)
    provenance = {
        "versions": {
            "jaxcal": __version__,
            "jax": importlib.metadata.version("jax"),
            "numpy": np.__version__,
            "python": platform.python_version(),
        },
        "date": began,
        "source_sha256": source,
        "files": files,
        "device": context.compute.describe(),
        "seed": settings.seed,
        "units": {quantity: unit_name(quantity, settings.units) for quantity in QUANTITIES if quantity != "number"},
        "inputs": config,
        **({"resumed": context.resumed} if context.resumed else {}),
        "resolved": {"units": "kip, inch", **context.resolved},
    }
    page = importlib.import_module(f"jaxcal.reporting.pages.{_study_of(config)}")
    findings = page.findings(outcome, settings, Display(settings.units, settings.watch.cases))
    findings = dataclasses.replace(findings, sentences=[*findings.sentences, *context.caveats])
    summary = {"headline": findings.headline, **outcome.summary, "warnings": context.warnings}
    results = Results(settings.experiment_name, settings.units, *plain([provenance, outcome.rows, summary]))
    return with_findings(results, findings), findings


def _say_what_was_recomputed(earlier: list[dict[str, Any]], context: Context) -> None:
    header, *lines = earlier
    saved = sum(len(line["records"]) for line in lines if not line["stage"].endswith(": warnings"))
    if saved > context.adopted:
        version = header.get("jaxcal", "0.1.0")
        context.warn(
            f"Resumed a run that other code began (jaxcal {version}). {saved - context.adopted} of its {saved} saved "
            "records were recomputed, because a correction could change them, or because they were saved twice."
        )
