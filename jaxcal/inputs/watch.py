"""Noting which settings and columns a run reads. A value that nothing read cannot have had an effect."""

import contextlib
import dataclasses
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Self

from pydantic import BaseModel

_plain_attribute = object.__getattribute__
EVERY_FIELD = "__dict__"  # `vars`, `==` and `model_dump` take all the fields at once, through this attribute

KeysOfFields = Mapping[str, list[str]]  # for each field of a record, the keys that count as read when it is


@dataclasses.dataclass
class Watch:
    """What one run could read, and what it has read. Keys are dotted, as on the command line."""

    watched: set[str] = dataclasses.field(default_factory=set)
    read: set[str] = dataclasses.field(default_factory=set)
    cases: list[Any] = dataclasses.field(default_factory=list)  # those that the run has loaded
    ignored_headers: list[object] = dataclasses.field(default_factory=list)  # of its tables

    @contextlib.contextmanager
    def paused(self) -> Iterator[set[str]]:
        """For code that looks at values only to copy them or to describe them. Gives what was read before."""
        read, self.read = self.read, set()
        try:
            yield read
        finally:
            self.read = read

    def follow(self, record: "Watchable", keys: KeysOfFields) -> None:
        """From now on, reading a field of the record counts as reading its keys."""
        object.__setattr__(record, "_followed", (self, keys))

    def follow_settings(self, part: "Watchable", prefix: str = "") -> list[str]:
        """Follow a part of the settings and all the parts within it. Gives the keys of their values."""
        values = vars(part)
        opaque = [name for name, field in type(part).model_fields.items() if field.annotation is Any]
        keys, every_key = self._follow_values(values, prefix, opaque)
        self.follow(part, {**keys, EVERY_FIELD: every_key})
        return every_key

    def _follow_values(self, values: dict[str, Any], prefix: str, opaque: list[str]) -> tuple[KeysOfFields, list[str]]:
        """The key of each plain value, and every key at any depth. An `opaque` value is read as a whole."""
        keys, every_key = {}, []
        for name, value in values.items():
            key = f"{prefix}{name}"
            if isinstance(value, Watchable) and name not in opaque:
                every_key += self.follow_settings(value, f"{key}.")
            elif isinstance(value, dict) and name not in opaque:
                entries = dict(value)
                values[name] = _WatchedDict(entries, self, *self._follow_values(entries, f"{key}.", []))
                every_key += values[name].every_key
            else:
                keys[name] = [key]
                every_key.append(key)
        self.watched.update(every_key)
        return keys, every_key


class _WatchedDict(dict[str, Any]):
    """A setting that is a mapping, whose entries are read one by one."""

    def __init__(self, entries: dict[str, Any], watch: Watch, keys: KeysOfFields, every_key: list[str]) -> None:
        super().__init__(entries)
        self.watch, self.keys_of_entries, self.every_key = watch, keys, every_key

    def __getitem__(self, name: str) -> Any:
        self.watch.read.update(self.keys_of_entries.get(name, ()))
        return super().__getitem__(name)

    def __iter__(self) -> Iterator[str]:
        """Python copies a dictionary that has this method through `__getitem__`, so that a copy is seen too."""
        return super().__iter__()

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401

    def items(self) -> Any:
        return dict(self).items()

    def values(self) -> Any:
        return dict(self).values()


class Watchable(BaseModel):
    """A record that tells its watch, if it has one, of each field that is read."""

    __slots__ = ("_followed",)

    if not TYPE_CHECKING:  # the type checker would take this to mean that every attribute exists

        def __getattribute__(self, name: str) -> Any:
            try:
                watch, keys = _plain_attribute(self, "_followed")
            except AttributeError:
                return _plain_attribute(self, name)
            if name in keys:
                watch.read.update(keys[name])
            return _plain_attribute(self, name)

    @property
    def watch(self) -> Watch:
        """That of the run. A record that no run follows has one that nobody asks."""
        return getattr(self, "_followed", (Watch(), {}))[0]

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """The copy is followed as the original is, except in the fields that it replaces."""
        watch, keys = getattr(self, "_followed", (Watch(), {}))
        with watch.paused():
            copy = super().model_copy(update=update, deep=deep)
        if keys:
            watch.follow(copy, {name: keys[name] for name in keys if name not in (update or {})})
        return copy
