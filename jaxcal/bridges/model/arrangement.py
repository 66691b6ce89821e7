"""How a girder's tendons and stirrups are arranged along it, as a drawing would give them. Lengths are in inches."""

import dataclasses
from typing import Self

import numpy as np

from jaxcal.bridges.model.parts import DeckBars, Stirrups
from jaxcal.inputs.cases import Case
from jaxcal.inputs.pairs import BEYOND_ANY_SPAN, Pairs

_ROUNDING = 1e-6


@dataclasses.dataclass(frozen=True)
class Zones:
    """Stirrups of one size. Each spacing holds up to its end, from the bearing, and the last holds on to midspan."""

    area: float  # of all the legs of one. 0 if there are no stirrups
    spacings: tuple[float, ...] = (0.0,)
    ends: tuple[float, ...] = (BEYOND_ANY_SPAN,)

    @classmethod
    def of(cls, case: Case) -> Self | None:
        """None if the case does not say."""
        if not case.stirrup_area:
            return None if case.stirrup_area is None else cls(0.0)
        ends, spacings = zip(*case.zones, strict=True)
        return cls(case.stirrup_area, spacings, ends)

    @property
    def changes(self) -> tuple[float, ...]:
        """Where one zone gives way to the next."""
        return self.ends[:-1]

    @property
    def least_per_length(self) -> float:
        return self.area / max(self.spacings) if self.area else 0.0

    def at(self, x: np.ndarray) -> Stirrups:
        spacing = np.array(self.spacings)[np.searchsorted(self.changes, x - _ROUNDING)]
        return Stirrups(self.area / spacing if self.area else 0 * spacing, spacing)


@dataclasses.dataclass(frozen=True)
class Arrangement:
    tendons: float
    harped_tendons: float = 0
    harp_height: float | None = None
    debond_steps: Pairs = ()  # each length from the girder's end, with its tendons. The longest comes first
    top_tendons: Pairs = ()  # each height, with its tendons
    stirrups: Zones | None = None  # without any, the code's minimum is assumed
    deck_bars: Pairs = ()  # over the piers: each depth below the top of the deck, with its area

    @classmethod
    def of(cls, case: Case, stirrups: Zones | None = None) -> Self:
        """The case's own tendons."""
        harped = case.harped_tendons or 0
        harp_height = case.harp_height if harped else None
        top = case.top_tendons or ()
        deck_bars = case.deck_bars or () if case.is_continuous else ()
        return cls(case.tendon_count or 0, harped, harp_height, case.debond_steps, top, stirrups, deck_bars)

    @property
    def lumped_deck_bars(self) -> DeckBars:
        area = sum(area for _, area in self.deck_bars)
        return DeckBars(area, sum(depth * area for depth, area in self.deck_bars) / (area or 1))

    @property
    def debonded_tendons(self) -> float:
        return sum(tendons for _, tendons in self.debond_steps)

    @property
    def top_count(self) -> float:
        return sum(tendons for _, tendons in self.top_tendons)

    @property
    def all_tendons(self) -> float:
        return self.tendons + self.top_count
