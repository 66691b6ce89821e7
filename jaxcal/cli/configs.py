"""The shipped configuration, as Hydra sees it: composed by jaxcal, so that Hydra only applies the command line."""

from collections.abc import Collection

from hydra.core.config_store import ConfigStore

from jaxcal.inputs.config import CONF, shipped, with_includes


def register(chosen: Collection[str], everything: bool) -> None:
    """Handing a file over takes time, so a plain run gets only its own experiment."""
    store = ConfigStore.instance()
    store.store("config", shipped("config"), provider="jaxcal")
    for file in (CONF / "hydra/launcher").glob("*.yaml"):
        store.store(file.stem, shipped(f"hydra/launcher/{file.stem}"), "hydra/launcher", provider="jaxcal")
    for group in ("experiment", "model"):
        for file in (CONF / group).glob("*.yaml"):
            if everything or (group == "experiment" and file.stem in chosen):
                store.store(file.stem, with_includes(f"{group}/{file.stem}"), group, "_global_", "jaxcal")
