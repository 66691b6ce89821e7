"""Measured and predicted strengths, whose ratio is the professional factor."""

import contextlib
import dataclasses
import itertools
import re
import unicodedata
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from jaxcal.errors import InputError
from jaxcal.inputs.config import CONF
from jaxcal.inputs.fields import Record, Text, by_spelling, measure, squeeze
from jaxcal.inputs.files import Warn
from jaxcal.inputs.numbers import Written, parse_quantity
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.tables import MissingColumnsError, Schema, Source, read_table
from jaxcal.probability.predictive import FEWEST_VALUES

THESIS_TESTS = 29  # the rows of cfrp_beam_tests.csv, whose bias and COV are the default professional factor of CFRP
_MODES = by_spelling({"tension": "tc rupture", "compression": "cc crushing"})


def _strength(cell: Written) -> tuple[float, str]:
    """The value and its kind. Only the ratio matters, so a strength may be a moment, a force, or bare."""
    has_unit = cell.unit.strip("- ") or (re.search(r"[^\W\deE]", str(cell.value)) and re.search(r"\d", str(cell.value)))
    for quantity in ("force", "stress") if has_unit else ():
        with contextlib.suppress(ValueError):
            return parse_quantity(cell, quantity, "us"), quantity
    quantity = "moment" if has_unit else "number"
    return parse_quantity(cell, quantity, "us"), quantity


Strength = Annotated[tuple[float, str], BeforeValidator(_strength)]


class _Labelled(Record):
    name: Text | None = None
    source: Text | None = None
    mode: Text | None = None


class BareRatio(_Labelled):
    ratio: Annotated[float, measure(low=0.1, high=10)]


class Specimen(_Labelled):
    measured: Strength
    predicted: Strength

    @model_validator(mode="after")
    def _comparable(self) -> Self:
        if self.measured[1] != self.predicted[1]:
            raise ValueError("measured and predicted need units of one kind, or both none")
        if min(self.measured[0], self.predicted[0]) <= 0:
            raise ValueError("measured and predicted must be positive")
        if not 0.1 < self.ratio < 10:
            raise ValueError(f"measured/predicted is {self.ratio:.3g}; are both in the same unit?")
        return self

    @property
    def ratio(self) -> float:
        return self.measured[0] / self.predicted[0]


def _symbols(subscripts: str) -> list[str]:
    """Such as Vexp, M_test and Mu,exp."""
    letters = ("", "m", "v", "p", "f", "r", "mu", "vu", "pu", "mn", "vn", "pn")
    return ["".join(pair) for pair in itertools.product(letters, subscripts.split())]


_MEASURED = _symbols("exp test measured meas experimental experiment observed")
_PREDICTED = _symbols("pred calc cal predicted calculated theo th theory analytical model")
_RATIOS = [f"{a}/{b}" for a, b in itertools.product(_MEASURED, [*_PREDICTED, "mn", "vn", "pn"])]
_LABELS = {"name": "specimen id test", "source": "author reference", "mode": "failure_mode"}
_WORDS = {
    "measured": "experimental measured_strength measured_moment m_exp m_test",
    "predicted": "analytical calculated predicted_strength predicted_moment m_pred",
}
_SYMBOLS = {
    "measured": " ".join([_WORDS["measured"], *_MEASURED]),
    "predicted": " ".join([_WORDS["predicted"], *_PREDICTED]),
}
_RATIO_WORDS = "ratios bias professional professional_factor strength_ratio test_ratio test_to_predicted"
# The first that a table fits is taken. So a symbol or a ratio beside two plainly named columns is just another column.
_SCHEMAS: list[Schema[Any]] = [
    Schema("tests", record, tuple(aliases), aliases | _LABELS, tuple(_LABELS), has_alternatives=True)
    for record, aliases in (
        (Specimen, _WORDS),
        (Specimen, _SYMBOLS),
        (BareRatio, {"ratio": " ".join([_RATIO_WORDS, *_RATIOS])}),
    )
]


def _read_specimens(source: Source, settings: Settings, warn: Warn) -> list[Specimen | BareRatio]:
    refusals = []
    for schema in _SCHEMAS:
        try:
            return [specimen for _, specimen in read_table(source, schema, settings, warn)]
        except MissingColumnsError as error:
            refusals.append(error)
    raise InputError(f"{refusals[1]}. Give measured and predicted, or one column `ratio` of measured over predicted")


@dataclasses.dataclass(frozen=True)
class StrengthTests:
    ratios: np.ndarray
    modes: list[str]
    origin: str
    names: list[str]
    studies: list[str | None]  # the column `source`


def read_tests(source: Source | None, settings: Settings, warn: Warn) -> StrengthTests:
    """Without a source, the 29 tests of the CFRP-tendon thesis."""
    origin = "the list given" if isinstance(source, list) else str(source)
    if source is None:
        origin = "the thesis's Table 4-6"
        source = CONF / "catalogue" / "cfrp_beam_tests.csv"
        settings = settings.model_copy(update={"decimal": "point", "encoding": None, "columns": None})
    specimens = _read_specimens(source, settings, warn)
    ratios = np.array([specimen.ratio for specimen in specimens])
    if len(ratios) < FEWEST_VALUES or np.ptp(ratios) < 1e-9:
        raise InputError(f"{origin}: a COV needs at least {FEWEST_VALUES} tests, with ratios that differ")
    modes = [unicodedata.normalize("NFC", specimen.mode or "not given").casefold() for specimen in specimens]
    names = [specimen.name or f"test {number}" for number, specimen in enumerate(specimens, 1)]
    studies = [specimen.source for specimen in specimens]
    return StrengthTests(ratios, [_MODES.get(squeeze(mode), mode) for mode in modes], origin, names, studies)
