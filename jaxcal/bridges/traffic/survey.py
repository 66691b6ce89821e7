"""A stream of trucks, screened and run over the spans, and kept only as counts."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from jaxcal.inputs.bridge_loads import DesignLoad, Effect
from jaxcal.loads.influence import governing_line
from jaxcal.loads.screening import broken_rules
from jaxcal.loads.trucks import EFFECTS, Trucks, largest_effects
from jaxcal.loads.vehicles import hl93
from jaxcal.probability.tail import Histogram
from jaxcal.runtime.compute import Compute, map_rows

# The work grows with the square of the axles. So trucks are padded to the least of these, each with its own program.
WIDTHS = (6, 9, 13, 25)
TRUCKS_AT_ONCE = 2**14


@dataclasses.dataclass(frozen=True)
class Heaviest:
    gross: float
    weights: list[float]
    spacings: list[float]
    source: str
    line: int


def _padded(table: np.ndarray, rows: int, first: int, count: int) -> np.ndarray:
    padded, part = np.zeros((rows, count)), table[:rows, first : first + count]
    padded[: len(part), : part.shape[1]] = part
    return padded


def effects_of(trucks: Trucks, spans: np.ndarray, compute: Compute, level: int = 0) -> np.ndarray:
    """By effect, span and truck. Sorting the trucks would cost more than running the few long ones twice."""
    width, size, found = WIDTHS[level], TRUCKS_AT_ONCE // 4**level, np.empty((len(EFFECTS), len(spans), len(trucks)))
    firsts = range(0, len(trucks), size)
    rows = [
        (_padded(trucks.weights, width, k, size), _padded(trucks.spacings, width - 1, k, size), spans) for k in firsts
    ]
    for first, effects in zip(firsts, map_rows(largest_effects, rows, compute), strict=True):
        for whole, part in zip(found, effects, strict=True):
            whole[:, first : first + size] = part[:, : len(trucks) - first]
    if len(longer := np.flatnonzero(trucks.axles > width)):
        found[:, :, longer] = effects_of(trucks.chosen(longer), spans, compute, level + 1)
    return found


@dataclasses.dataclass
class Survey:
    """`ratios` are those of each kept truck's effect to HL-93's, static and on one lane."""

    spans: Sequence[float]
    loads: DesignLoad
    limits: Mapping[str, float | None]
    compute: Compute
    records: int = 0
    kept: int = 0
    light: int = 0  # too light for a truck, which is no fault
    broken: Counter[str] = dataclasses.field(
        default_factory=Counter
    )  # by rule, with the light ones under the first alone
    heaviest: dict[str, Heaviest] = dataclasses.field(default_factory=dict)  # by rule, and of the `kept`
    ratios: dict[tuple[Effect, float], Histogram] = dataclasses.field(default_factory=lambda: defaultdict(Histogram))

    def __post_init__(self) -> None:
        vehicles = [(axles.weights, axles.spacings) for axles in (self.loads.truck, self.loads.tandem)]
        self.nominal = {
            (effect, span): hl93(governing_line(effect, span), vehicles, self.loads.lane, 0).static
            for effect in EFFECTS
            for span in self.spans
        }

    def add(self, trucks: Trucks, source: str) -> None:
        broken = broken_rules(trucks, self.limits)
        light = broken.get("least_gross", np.zeros(len(trucks), bool))
        kept = ~np.any([light, *broken.values()], axis=0)
        for rule, found in broken.items():
            counted = found if rule == "least_gross" else found & ~light
            self.broken[rule] += int(counted.sum())
            self._note_heaviest(rule, trucks, counted, source)
        self._note_heaviest("kept", trucks, kept, source)
        self.records += len(trucks)
        self.kept += int(kept.sum())
        self.light += int(light.sum())
        effects = effects_of(trucks.chosen(kept), np.array(self.spans), self.compute)
        for (key, nominal), values in zip(self.nominal.items(), effects.reshape(len(self.nominal), -1), strict=True):
            self.ratios[key].add(values / nominal)

    def _note_heaviest(self, key: str, trucks: Trucks, among: np.ndarray, source: str) -> None:
        k = np.argmax(np.where(among, trucks.gross, -1))
        if among[k] and (key not in self.heaviest or trucks.gross[k] > self.heaviest[key].gross):
            weights, spacings = trucks.weights[: trucks.axles[k], k], trucks.spacings[: trucks.axles[k] - 1, k]
            self.heaviest[key] = Heaviest(
                trucks.gross[k], weights.tolist(), spacings.tolist(), source, int(trucks.lines[k])
            )
