"""The one composer of the shipped configuration. It needs no Hydra, so the Python API can run inside any program."""

import copy
import functools
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import yaml

from jaxcal.errors import InputError
from jaxcal.support.plain import plain
from jaxcal.support.text import suggestion

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds conf/ inside the package; a checkout holds it beside.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"


@functools.cache
def shipped(name: str) -> Any:
    """The content of conf/NAME.yaml. It is shared, so callers must not change it."""
    text = (CONF / f"{name}.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@functools.cache
def experiments() -> dict[str, str]:
    """Each experiment's one-line description, which is the second line of its file."""
    files = sorted((CONF / "experiment").glob("*.yaml"))
    return {file.stem: file.read_text(encoding="utf-8").splitlines()[1].lstrip("# ") for file in files}


def experiment_groups() -> dict[str, list[str]]:
    """The experiments' names, under headings that say what a user wants to do."""
    return copy.deepcopy(shipped("start/groups"))


def check_experiment(name: str) -> None:
    if name not in experiments():
        hint = suggestion(name, experiments())
        raise InputError(f"unknown experiment '{name}'{hint}; choose from {', '.join(experiments())}")


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in changes.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if both else value
    return result


def with_includes(name: str) -> dict[str, Any]:
    """The content of conf/NAME.yaml, over that of the files which its `defaults` list."""
    content = copy.deepcopy(shipped(name))
    includes = [entry[1:] for entry in content.pop("defaults", []) if str(entry).startswith("/")]
    return functools.reduce(merged, [*map(with_includes, includes), content])


def compose(experiment: str, changes: Mapping[str, Any]) -> dict[str, Any]:
    """What `+experiment=NAME` and `key=value` give on the command line."""
    check_experiment(experiment)
    config = merged(with_includes("config"), with_includes(f"experiment/{experiment}"))
    del config["hydra"]
    return merged(config, changes)


def defaults_of(config: Mapping[str, Any]) -> Mapping[str, Any]:
    """The shipped configuration of its experiment. A user's own experiment has that of its study."""
    return _defaults(str(config.get("experiment_name")), str(config.get("study")))


@functools.cache
def _defaults(experiment: str, study: str) -> Mapping[str, Any]:
    for name in (experiment, study, "tension_interior", *experiments()):
        if name in experiments() and (defaults := compose(name, {}))["study"] == study:
            return defaults
    return {}


def leaves(values: Any, prefix: str = "") -> dict[str, Any]:
    """The values of nested mappings, by their dotted keys."""
    found: dict[str, Any] = {}
    for name, value in values.items() if isinstance(values, Mapping) else ():
        if isinstance(value, Mapping):
            found |= leaves(value, f"{prefix}{name}.")
        else:
            found[f"{prefix}{name}"] = value
    return found


def given_keys(config: Mapping[str, Any], named: Collection[str]) -> list[str]:
    """The keys that the user `named`, and any that differ from the experiment's. A null that stays null is no value."""
    defaults = leaves(defaults_of(config))
    return [
        key
        for key, value in leaves(config).items()
        if (key in named and value is not None) or plain(value) != defaults.get(key)
    ]
