"""The keys that the user gave: on the command line, or in a configuration file of their own."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from omegaconf import OmegaConf

from jaxcal.inputs.config import leaves


def given_keys(hydra: Any, overrides: list[str]) -> list[str]:
    """`hydra` is Hydra's own configuration of the job, and `overrides` are the job's key=value arguments."""
    keys: list[str] = []
    for override in OverridesParser.create().parse_overrides(overrides):
        keys += leaves({override.key_or_group: override.value()})
    folders = [Path(source.path) for source in hydra.runtime.config_sources if source.schema == "file"]
    chosen = [f"{group}/{option}" for group, option in hydra.runtime.choices.items()]
    for name in (hydra.job.config_name, *chosen):
        keys += _keys_in_file(Path(name), folders)
    return keys


def _keys_in_file(name: Path, folders: Sequence[Path]) -> Iterator[str]:
    """Those of a file in the user's folders, and of the user's files that it includes."""
    file_name = f"{str(name).removesuffix('.yaml')}.yaml"
    files = [folder / file_name for folder in folders if (folder / file_name).is_file()]
    if not files:
        return
    from jaxcal.inputs.files import read_bytes  # it is slow to import, and few runs come here

    content: Any = OmegaConf.to_container(OmegaConf.load(io.BytesIO(read_bytes(files[0]))))
    for included in content.pop("defaults", []):
        if isinstance(included, str):  # the choice of a group is among Hydra's choices already
            path = Path(included[1:]) if included.startswith("/") else name.parent / included
            yield from _keys_in_file(path, folders)
    yield from leaves(content)
