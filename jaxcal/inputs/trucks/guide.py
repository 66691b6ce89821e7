"""The weight records of FHWA's Traffic Monitoring Guide (2016): in pounds and tenths of a foot."""

import dataclasses

import numpy as np

from jaxcal.inputs.trucks.records import AXLE_COUNT, MOST_AXLES, NOT_A_NUMBER, Records
from jaxcal.inputs.trucks.text import Cells, Lines, Spans

_KIP_PER_POUND, _INCH_PER_TENTH = 1e-3, 1.2
# Each field's place among the piped ones, and its fixed columns. A spacing and a weight then alternate.
_TYPE, _CLASS, _GROSS, _AXLES = (0, 1, 1), (9, 22, 23), (11, 27, 32), (12, 33, 34)


def _weight(axle: int) -> tuple[int, int, int]:
    return 13 + 2 * axle, 35 + 9 * axle, 39 + 9 * axle


def _spacing(axle: int) -> tuple[int, int, int]:
    return 14 + 2 * axle, 40 + 9 * axle, 43 + 9 * axle


@dataclasses.dataclass(frozen=True)
class GuideLayout:
    piped: bool

    @property
    def description(self) -> str:
        return f"the Traffic Monitoring Guide's weight records, {'piped' if self.piped else 'fixed-width'}"

    def read(self, lines: Lines) -> Records:
        spans, count = lines.spans, len(lines.spans)
        cells = spans.split(b"|") if self.piped else None

        def field(place: tuple[int, int, int], chosen: np.ndarray | slice = slice(None)) -> Spans:
            if cells is None:
                return spans[chosen].columns(*place[1:])
            return Cells(cells.all, cells.firsts[chosen], cells.counts[chosen]).column(place[0])

        stated, gross = (field(place).numbers(mark=b"") for place in (_AXLES, _GROSS))
        counted = (stated >= 2) & (stated <= MOST_AXLES)
        axles = np.where(counted, stated, 0).astype(int)
        if cells is None:
            needed, length = _weight(0)[2] + 9 * (axles - 1), spans.ends - spans.starts
        else:
            needed, length = _weight(0)[0] + 2 * axles - 1, cells.counts

        table = np.zeros((2, max(axles.max(), 2), count))
        for axle in range(axles.max()):
            for row, place, chosen in ((0, _weight, axles > axle), (1, _spacing, axles > axle + 1)):
                table[row, axle, chosen] = field(place(axle), chosen).numbers(mark=b"")

        # Some stations pad every record to one length.
        longer, surplus = np.flatnonzero(counted & (length > needed)), np.zeros(count, bool)
        if len(longer):
            after = (
                spans.starts[longer] + needed[longer]
                if cells is None
                else cells.all.starts[(cells.firsts + needed)[longer]]
            )
            significant = ~np.isin(spans.codes, list(b" 0|\t\n"), kind="table")
            surplus[longer] = np.logical_or.reduceat(significant, np.c_[after, spans.ends[longer]].ravel())[::2]

        is_weight, vehicle_class = field(_TYPE).is_letter(b"w"), field(_CLASS)
        faults = {
            "it is not a weight record, which starts with W": ~is_weight,
            AXLE_COUNT: ~counted,
            "it is too short for its number of axles": length < needed,
            "it is too long for its number of axles": surplus,
            NOT_A_NUMBER: np.isnan(table.sum(axis=(0, 1)) + gross),
        }
        skipped = {
            "marks of a missing hour": is_weight & vehicle_class.is_letter(b"m"),
            "marks of an hour without trucks": is_weight & vehicle_class.is_letter(b"d"),
        }
        weights, spacings = table[0] * _KIP_PER_POUND, table[1, :-1] * _INCH_PER_TENTH
        return Records(weights, spacings, axles, gross * _KIP_PER_POUND, faults, skipped)
