"""What a command line with `--starter` asks for."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jaxcal.errors import InputError
from jaxcal.inputs.config import check_experiment, shipped
from jaxcal.inputs.units import UnitSystem

_FORM = "python -m jaxcal --starter EXPERIMENT [FILE] [units=si]"
_TABLE_SUFFIXES = (".csv", ".xlsx")
_DOCUMENT_SUFFIXES = (".yaml", ".yml")


@dataclasses.dataclass(frozen=True)
class Request:
    experiment: str
    starter: Mapping[str, Any]  # its entry in conf/start/starters.yaml
    path: Path
    units: UnitSystem


def request_of(arguments: Sequence[str]) -> Request:
    words, units = _words_and_units(arguments)
    if not words:
        raise InputError(f"--starter needs the name of an experiment: {_FORM}. To list them, run python -m jaxcal")
    if len(words) > 2:
        raise InputError(
            f"--starter takes one experiment and one file, but was given {', '.join(words)}. "
            "Put quotes round a file's name if it has spaces."
        )
    experiment, *named = words
    starter = _starter_of(experiment)
    suffixes = _DOCUMENT_SUFFIXES if "document" in starter else _TABLE_SUFFIXES
    path = Path(named[0] if named else experiment + suffixes[0])
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name of a starter for {experiment} must end in {' or '.join(suffixes)}.")
    if "${" in str(path):
        raise InputError(f"{path}: a run cannot take a file with '${{' in its name. Choose another name.")
    return Request(experiment, starter, path, units)


def _words_and_units(arguments: Sequence[str]) -> tuple[list[str], UnitSystem]:
    """The words are the experiment and then the file, in whichever form they were given."""
    words: list[str] = []
    units: UnitSystem = "us"
    for argument in arguments:
        key, _, value = argument.partition("=")
        if key == "--starter":
            words += [value] if value else []
        elif re.match(r"\+*experiment=", argument):
            words.insert(0, value)
        elif argument.startswith("units="):
            units = _unit_system(value)
        elif re.match(r"-|\+*\w[\w.]*=", argument):
            raise InputError(f"--starter does not take '{argument}'. Write it as: {_FORM}")
        else:
            words.append(argument)
    return words, units


def _unit_system(name: str) -> UnitSystem:
    if name not in ("us", "si"):
        raise InputError(f"units must be us or si, but is '{name}'.")
    return "si" if name == "si" else "us"


def _starter_of(experiment: str) -> Mapping[str, Any]:
    check_experiment(experiment)
    starter = shipped("start/starters")[experiment]
    if "settings" in starter:
        raise InputError(
            f"{experiment} takes no file, so it has no starter. Run it as it is, or change its settings, as in: "
            f"python -m jaxcal +experiment={experiment} {' '.join(starter['settings'])}"
        )
    return starter
