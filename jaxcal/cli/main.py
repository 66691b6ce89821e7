"""The entry point: arguments in, exit status out."""

import gc
import os
import re
import sys

from jaxcal._version import __version__
from jaxcal.cli.listing import overview, usage
from jaxcal.errors import InputError
from jaxcal.inputs.config import check_experiment, experiments
from jaxcal.reporting.spelling import SPELL_OUT

_PATH_KEYS = (
    "cases",
    "problem",
    "check",
    "tests",
    "live_bias",
    "service.live_bias",
    "trucks",
    "inventory",
    "permit",
    "sheet",
    "hydra.run.dir",
    "hydra.sweep.dir",
)
_NAMED_CHECKS = ("flexure", "shear", "service_tension", "negative_flexure", "collapse")  # these are no files


def _quoted(argument: str, sweeping: bool) -> str:
    """Hydra's grammar refuses accents and brackets in an unquoted value, and file names have them."""
    key, _, value = argument.partition("=")
    if key == "columns":
        return f"columns={_with_quoted_headers(value)}"
    hydra_syntax = value.startswith(("[", "{", "'", '"')) or "${" in value or value == "null"
    plain = value in _NAMED_CHECKS or re.fullmatch(r"[\w/-]+\.[a-z]+", value, re.ASCII)
    if key not in _PATH_KEYS or not value or hydra_syntax or plain:
        return argument
    names = value.split(",") if sweeping else [value]
    escaped = (re.sub(r"(\\*)('|$)", lambda m: m[1] * 2 + ("\\'" if m[2] else ""), name) for name in names)
    return key + "=" + ",".join(f"'{name}'" for name in escaped)


def _with_quoted_headers(mapping: str) -> str:
    """Hydra wants bare keys, and quotes round a header that has brackets or other signs."""
    mapping = re.sub(r"""["']([\w ]+)["'](?=\s*:)""", r"\1", mapping)
    quoted_or_bare = r""""[^"]*"|'[^']*'|(?<=:)\s*([^\s"'\[][^,}]*)"""
    return re.sub(quoted_or_bare, lambda found: f'"{found[1].strip()}"' if found[1] else found[0], mapping)


def _start(arguments: list[str]) -> int:
    from jaxcal.cli.starter.command import write_starter

    wants_help = "-h" in arguments or "--help" in arguments
    print(usage() if wants_help else write_starter(arguments), end="")
    return 0


def _run(arguments: list[str]) -> int:
    chosen = [argument.partition("=")[2] for argument in arguments if re.match(r"\++experiment=", argument)]
    flags = {argument for argument in arguments if argument.startswith("-")}
    sweeping = bool(flags & {"-m", "--multirun"}) or "hydra.mode=MULTIRUN" in arguments
    if flags & {"--version"}:
        print(f"jaxcal {__version__}")
        return 0
    if any(flag.partition("=")[0] == "--starter" for flag in flags):
        return _start(arguments)
    if not chosen and not flags - {"-m", "--multirun"}:
        for name in (a.removeprefix("experiment=") for a in arguments if "=" not in a or a.startswith("experiment=")):
            if name not in flags:
                raise InputError(f"to run an experiment, name it with a plus sign, as in +experiment={name}")
        print(overview(), end="")
        return 0
    if not flags & {"-cd", "--config-dir"}:  # a user's folder can add experiments
        for name in (name for names in chosen if re.fullmatch(r"[\w,]*", names) for name in names.split(",")):
            check_experiment(name)

    import hydra
    from hydra.errors import HydraException
    from omegaconf import DictConfig, OmegaConf
    from omegaconf.errors import OmegaConfBaseException

    from jaxcal.cli import configs, sweep
    from jaxcal.cli.job import run_job

    os.environ["HYDRA_FULL_ERROR"] = "1"  # Hydra then leaves its errors to us
    OmegaConf.register_new_resolver("jaxcal_usage", usage, replace=True)
    if flags & {"-h", "--help"}:
        from jaxcal.cli.help import settings_in_use

        OmegaConf.register_new_resolver("jaxcal_settings", lambda _root_: settings_in_use(_root_), replace=True)
    sys.argv[1:] = sorted(
        (_quoted(argument, sweeping) for argument in arguments), key=lambda a: a not in ("-m", "--multirun")
    )
    is_plain = (
        set(chosen) <= set(experiments())
        and flags <= {"-h", "--help"}
        and not any("model" in a or "searchpath" in a for a in arguments)
    )
    configs.register(chosen, everything=not is_plain)
    statuses = [0]  # Hydra drops a task's return value

    @hydra.main(None, "config", version_base="1.3")
    def task(config: DictConfig) -> int:
        statuses.append(run_job(config))
        return statuses[-1]

    with sweep.SweepStart.held:
        try:
            task()
        except sweep.RefusedSweep as refusal:
            raise InputError(str(refusal)) from None
        except Exception as error:
            if sweep.started():
                print(
                    f"jaxcal: the runs of the sweep were stopped by an error in their launcher: {error}",
                    file=sys.stderr,
                )
                return max(sweep.combine(arguments), 1)
            if isinstance(error, HydraException | OmegaConfBaseException):
                raise InputError(_explained(error)) from None
            raise
        return sweep.combine(arguments) if sweep.started() else statuses[-1]


def _explained(error: Exception) -> str:
    message = str(error)
    if unknown := re.match(r"Could not override '(.*?)'", message):
        return (
            f"unknown key '{unknown[1]}': this experiment has no such setting. "
            "Add --help to the command to see the settings that it has."
        )
    lines = [line for line in message.splitlines() if line.strip() and not line.startswith("See http")]
    cause = f": {str(error.__cause__).splitlines()[0]}" if isinstance(error.__cause__, ValueError) else ""
    return (
        "the command line cannot be read. Write each setting as key=value, close every bracket, and put quotes round "
        f"a setting that has spaces or brackets. The fault is: {' '.join(lines[:2])}{cause}"
    )


def main() -> None:
    # Imports and tracing make millions of objects that live on. Collecting after every 700 is a fifth of a run.
    gc.set_threshold(1_000_000)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=SPELL_OUT)
    try:
        status = _run(sys.argv[1:])
    except (InputError, OSError) as error:
        print(f"jaxcal: {error}", file=sys.stderr)
        status = 2
    except KeyboardInterrupt:
        status = 130
    # Freeing the compiled programs one by one would take up to 0.3 s, and so would a last collection.
    never_freed: list[object] = [getattr(sys.modules.get("jaxcal.runtime.programs"), "compiling", None)]
    never_freed.append(never_freed)
    gc.freeze()
    sys.exit(status)
