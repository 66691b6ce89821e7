"""Files of weight records as a stream of sound ones, with an account of all the others."""

import dataclasses
import glob
import itertools
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from jaxcal.errors import InputError
from jaxcal.inputs.fields import as_list
from jaxcal.inputs.streams import Stream
from jaxcal.inputs.trucks.guide import GuideLayout
from jaxcal.inputs.trucks.records import Layout, Records
from jaxcal.inputs.trucks.settings import MAX_RECORDS, RecordSettings
from jaxcal.inputs.trucks.table import TableLayout, header_delimiter
from jaxcal.inputs.trucks.text import Lines, lines_of

NAMED_LINES = 100  # for each cause, in each file
_HEADER_SEARCH, _TRIAL_LINES = 100, 1000
_LINES_TO_GIVE_UP = 100_000
_FORMATS = (
    "It must hold the Traffic Monitoring Guide's weight records, which start with W; or a table with a header such as "
    "`w1 (kip), s1 (ft), w2 (kip), …`, or `weights, spacings`"
)


def files_of(trucks: Any) -> list[Path]:
    """One name, a list of them, or a pattern such as `2024/*.wgt`."""
    files: list[Path] = []
    for name in as_list(trucks):
        if not isinstance(name, str | os.PathLike):
            raise InputError("trucks: must be a file, a list of files, a pattern such as '*.wgt', or `synthetic`")
        matches = [] if os.path.exists(name) else sorted(glob.glob(os.fspath(name)))
        files += [Path(match) for match in matches] or [Path(name)]
    if not files:
        raise InputError("trucks: names no file")
    for file, count in Counter(map(os.path.realpath, files)).items():
        if count > 1:
            raise InputError(f"trucks: {file} is named twice")
    return files


@dataclasses.dataclass
class TruckFile:
    """Its counts grow as it is read."""

    stream: Stream
    settings: RecordSettings
    layout: Layout | None = None
    sound: int = 0
    malformed: Counter[str] = dataclasses.field(default_factory=Counter)
    named_lines: dict[str, list[int]] = dataclasses.field(default_factory=lambda: defaultdict(list))
    skipped: Counter[str] = dataclasses.field(default_factory=Counter)

    def read(self) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]]:
        """The weights, spacings, axles, stated gross weights and line numbers of some sound records at a time."""
        batches = lines_of(self.stream.blocks())
        if (first := next(batches, None)) is None:
            raise InputError(f"{self.stream.path}: holds no records")
        self.layout, start = self._layout(first)
        for lines in itertools.chain([first[start:]], batches):
            if not len(lines.numbers):
                continue
            records = self.layout.read(lines)
            sound = self._account_for(records, lines.numbers)
            if self.sound + self.malformed.total() > MAX_RECORDS:
                raise InputError(f"{self.stream.path}: has more than the limit of {MAX_RECORDS:,} records")
            if self.malformed.total() > max(_LINES_TO_GIVE_UP, 9 * self.sound):
                break
            if sound.any():
                fields = records.weights, records.spacings, records.axles, records.gross, lines.numbers
                yield tuple(field if sound.all() else field[..., sound] for field in fields)  # type: ignore[misc]
        self._refuse_if_mostly_malformed()

    def _layout(self, lines: Lines) -> tuple[Layout, int]:
        """And the place of the first record among these lines."""
        texts = [lines.spans.spelled(k) for k in range(min(len(lines.numbers), _TRIAL_LINES))]
        for place, text in enumerate(texts[:_HEADER_SEARCH]):
            if re.match(r"[Ww]( *\||[\d ]{2}.{6}[\d ]{12})", text):
                piped = sum("|" in later for later in texts[place:]) > len(texts[place:]) / 2
                return GuideLayout(piped), 0
            if delimiter := header_delimiter(text):
                try:
                    return TableLayout.of(text, delimiter, texts[place + 1 :], self.settings), place + 1
                except InputError as error:
                    raise InputError(f"{self.stream.path}, line {lines.numbers[place]}: {error}") from None
        if sum(text.count("\0") + text.count("\ufffd") for text in texts) > 0.1 * sum(map(len, texts)):
            raise InputError(f"{self.stream.path}: is not a text file")
        kinds = {"C": "classification", "3": "volume", "S": "station", "T": "speed", "I": "per-vehicle"}
        other = re.match(r"([C3STI])(\||\d{2}\w{6})", texts[0])
        found = f"seems to hold {kinds[other[1]]} records" if other else f"starts with {texts[0][:60]!r}"
        raise InputError(f"{self.stream.path}: {found}. {_FORMATS}")

    def _account_for(self, records: Records, numbers: np.ndarray) -> np.ndarray:
        """A line counts under the first kind or cause that it has."""
        sound = np.ones(len(numbers), bool)
        for kind, found in records.skipped.items():
            self.skipped += Counter({kind: int((found & sound).sum())})
            sound &= ~found
        for cause, found in records.faults.items():
            if len(lines := numbers[found & sound]):
                self.malformed[cause] += len(lines)
                self.named_lines[cause] += lines[: NAMED_LINES - len(self.named_lines[cause])].tolist()
            sound &= ~found
        self.sound += int(sound.sum())
        return sound

    def _refuse_if_mostly_malformed(self) -> None:
        if (bad := self.malformed.total()) > self.sound:
            assert self.layout
            [(cause, _)] = self.malformed.most_common(1)
            hint = (
                "Its columns may be shifted, or be those of another edition of the guide, such as the metric one of "
                "2001"
                if isinstance(self.layout, GuideLayout)
                else "Its header may not match its rows, or it may need decimal=point or decimal=comma"
            )
            raise InputError(
                f"{self.stream.path}: read as {self.layout.description}, {bad:,} of the first {bad + self.sound:,} "
                f"records are malformed. Most often {cause}, as in line {self.named_lines[cause][0]}. {hint}."
            )
