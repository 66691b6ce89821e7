"""What a study may use while it runs: the engine, units, warnings, and saved progress."""

import contextlib
import dataclasses
import fnmatch
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeVar

from jaxcal.inputs.settings import Settings
from jaxcal.inputs.units import in_system
from jaxcal.reliability.engine import Engine
from jaxcal.runtime.compute import Compute, Haste
from jaxcal.support.plain import plain
from jaxcal.support.text import listed

_SLOW = 64
_FEW_CASES = 100  # they run for less time than it takes to optimise their programs

Item = TypeVar("Item")
Unused = tuple[str, str]  # settings, as patterns with spaces between; and why they have no effect


class Store(Protocol):
    batches: list[dict[str, Any]]  # each with its stage, its records by place, its warnings, and what it read
    earlier: list[dict[str, Any]]  # the lines that another version of jaxcal saved

    def open(self, inputs: dict[str, Any]) -> None:
        """Refuse saved progress that came from other inputs."""

    def save(self, stage: str, records: Mapping[int, Any], warnings: list[str], read: Sequence[str] = ()) -> None: ...


@dataclasses.dataclass
class Context:
    settings: Settings
    compute: Compute
    store: Store | None = None
    progress: Callable[[str, int, int], None] = lambda stage, done, total: None
    devices: Callable[[], Compute] | None = None  # for a study that starts on the host
    given: Sequence[str] = ()  # the dotted keys that the user gave, even with their default values
    idle: set[str] = dataclasses.field(default_factory=set)  # those of them that were warned of
    idle_columns: list[str] = dataclasses.field(default_factory=list)
    warnings: list[str] = dataclasses.field(default_factory=list)
    caveats: list[str] = dataclasses.field(default_factory=list)
    resolved: dict[str, Any] = dataclasses.field(default_factory=dict)
    cleanup: contextlib.ExitStack = dataclasses.field(default_factory=contextlib.ExitStack)  # for the job's end
    engine: Engine = dataclasses.field(init=False, repr=False)  # there is one after `begin`
    resumed: int = 0  # records that were taken from saved progress
    adopted: int = 0  # those of them that another version saved

    def use_devices(self) -> None:
        self.compute = self.devices() if self.devices else self.compute

    def was_given(self, key: str) -> bool:
        """Whether the user gave this setting, or one within it, even with its default value."""
        return any(f"{given}.".startswith(f"{key}.") for given in self.given)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def caveat(self, sentence: str) -> None:
        """What nobody should quote the answer without. It ends the headline."""
        if sentence not in self.caveats:
            self.caveats.append(sentence)

    def warn_unused(self, unused: Iterable[Unused]) -> None:
        """Warn of given settings that the data leave without effect, although the run reads them."""
        for patterns, reason in unused:
            for_pattern = [f"{pattern}.*" for pattern in patterns.split()]
            self.warn_of_keys(
                [k for k in self.given if any(fnmatch.fnmatchcase(f"{k}.", p) for p in for_pattern)], reason
            )

    def warn_of_keys(self, keys: Sequence[str], reason: str) -> None:
        """Say that these settings have no effect. Each is named once in a run."""
        keys = [key for key in keys if key not in self.idle]
        self.idle.update(keys)
        if keys:
            self.warn(f"{listed(keys, 12)} {'has' if len(keys) == 1 else 'have'} no effect: {reason}.")

    def begin(self, sample_cost: int = 1, haste: Haste = "none", **resolved: Any) -> Engine:
        """Declare the inputs that were read from files, before any work on them.

        A model whose samples cost that many times more gets that many times fewer of `max_samples`. The `haste` is
        taken only if the cases are few.
        """
        if len(resolved.get("cases", ())) <= _FEW_CASES:
            self.compute = dataclasses.replace(self.compute, haste=haste)
        self.resolved = plain(resolved)
        if self.store:
            self.store.open(self.resolved)
            for line in self.store.earlier:
                if line.get("holds"):
                    self.adopt(line["stage"], line["records"], line["warnings"])
        engine = Engine(self.compute, self.settings.seed, max(self.settings.max_samples // sample_cost, 1024))
        self.engine = engine.for_a_slow_model() if sample_cost >= _SLOW else engine
        return self.engine

    def adopt(self, stage: str, records: Mapping[int, Any], warnings: Sequence[str] = ()) -> None:
        """Take records that another version saved, and that still hold, as this run's own."""
        if self.store and records:
            self.adopted += len(records)
            # Nobody knows which settings their work read, so none may be called idle on a later resume either.
            self.store.save(stage, plain(records), list(warnings), sorted(self.settings.watch.watched))
            self.store.batches.append({"stage": stage, "records": plain(records), "warnings": warnings})

    def each(
        self, stage: str, items: Sequence[Item], work: Callable[[Sequence[Item]], Sequence[Any]], batched: bool = False
    ) -> list[Any]:
        """One JSON-like record for each item, saved as soon as it is made.

        Work that is `batched` is given as many items as fill the devices. Any other is given one for each device.
        """
        records: dict[int, Any] = {}
        watch = self.settings.watch
        for batch in self.store.batches if self.store else []:
            if batch["stage"] == stage:
                records |= {int(place): record for place, record in batch["records"].items()}
                for message in batch["warnings"]:  # the work that gave them is skipped
                    self.warn(message)
                watch.read.update(batch.get("read", ()))
        self.resumed += len(records)
        missing = [place for place in range(len(items)) if place not in records]
        size = self.compute.cases_at_once if batched else self.compute.case_shards
        self.progress(stage, len(records), len(items))
        for places in (missing[first : first + size] for first in range(0, len(missing), size)):
            warned, read_before = len(self.warnings), set(watch.read)
            finished = dict(zip(places, plain(work([items[place] for place in places])), strict=True))
            if self.store:  # a line each, so that a kill loses at most one
                first, *others = places
                self.store.save(
                    stage, {first: finished[first]}, self.warnings[warned:], sorted(watch.read - read_before)
                )
                for place in others:
                    self.store.save(stage, {place: finished[place]}, [])
            records |= finished
            self.progress(stage, len(records), len(items))
        return [records[place] for place in range(len(items))]

    def convert(self, value: Any, quantity: str) -> Any:
        return None if value is None else in_system(value, quantity, self.settings.units)
