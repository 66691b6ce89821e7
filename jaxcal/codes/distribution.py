"""A girder's share of the live load, in lanes: which of the code's clauses apply to it, and which governs."""

import dataclasses
import functools
from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal

from jaxcal.codes import aashto_distribution as lrfd
from jaxcal.codes import aashto_standard
from jaxcal.loads.influence import Effect

ExteriorRule = Literal["aashto", "multilane", "txdot"]
RigidSection = Literal["governs", "does not govern", "not made"]

FOOT = 12.0
LEVER_RULE = "the lever rule"
_ROUNDING = 1e-9  # keeps a value at a limit on the same side of it in every unit system
_SYMBOLS = {  # each with its name and its unit
    "S": ("spacing", " ft"),
    "L": ("span", " ft"),
    "ts": ("deck thickness", " in"),
    "Kg": ("stiffness Kg", " in^4"),
    "de": ("curb offset", " ft"),
    "b": ("beam width", " in"),
    "d": ("beam depth", " in"),
    "I": ("moment of inertia", " in^4"),
    "J": ("torsion constant", " in^4"),
    "Nb": ("number of beams", ""),
    "NL": ("number of lanes", ""),
}


def outside(ranges: Mapping[str, tuple[float, float]], values: Mapping[str, float | None]) -> Iterator[str]:
    """A phrase for each value that is outside the range of its symbol."""
    for symbol, (low, high) in ranges.items():
        value, (name, unit) = values.get(symbol), _SYMBOLS[symbol]
        if value is not None and not low - _ROUNDING <= value <= high + _ROUNDING:
            shown = f"{value:,.0f}" if value >= 10_000 else f"{value:.4g}"
            yield f"{name} {shown}{unit} is outside {low:,} to {high:,}{unit}"


def with_stand_in(faults: list[str], effect: Effect, stand_in: str | None) -> list[str]:
    """The faults of range, and then what gives the share in place of the formula, if anything does."""
    if not faults:
        return []
    if stand_in:
        return [*faults, f"{stand_in} stands in for the formula for {effect}"]
    return [*faults, f"the code's factor for {effect} is used all the same"]


@functools.lru_cache(maxsize=256)
def interior_by_lever_rule(S: float) -> tuple[float, float]:
    """With one lane loaded, and with several."""
    most_lanes = int(2 * S // lrfd.LANE_WIDTH) + 2  # that can reach between the girder's two neighbours
    one, *several = (lrfd.multiple_presence(NL) * lrfd.interior_lever_rule(S, NL) for NL in range(1, most_lanes + 1))
    return one, max(several)


def exterior_by_lever_rule(S: float, de: float) -> tuple[float, float]:
    """With one lane loaded, and with several. Here de is measured from the girder's centre."""
    one, *several = (lrfd.multiple_presence(NL) * lrfd.exterior_lever_rule(S, de, NL) for NL in range(1, 6))
    return one, max(several)


@dataclasses.dataclass(frozen=True)
class Share:
    lanes: float
    rigid_section: RigidSection | None = None  # for an exterior girder


@dataclasses.dataclass(frozen=True)
class Framing:
    """A deck on I-girders, in inches. Each other framing is a subclass that replaces what differs."""

    span: float
    spacing: float
    deck_thickness: float
    stiffness: float  # Kg
    overhang: float
    curb_offset: float  # de, the roadway outside the exterior girder
    girders: int | None = None
    skew: float = 0.0  # in degrees
    has_one_lane: bool = False  # whether the roadway is known to be too narrow for two
    web_spacing: float = 0.0  # between the centres of a beam's outer webs

    checks_rigid_section: ClassVar[bool] = True

    @staticmethod
    def takes_girder_count(girders: int | None, exterior: bool) -> bool:
        """An interior girder's share is the same among any number of girders from four on."""
        return exterior or girders is None or girders < lrfd.FEWEST_GIRDERS

    @staticmethod
    def takes_skew(skew: float, effect: Effect, girders: int | None) -> bool:
        """The reduction of moment holds only from some skew, and among four girders or more."""
        has_enough_girders = girders is None or girders >= lrfd.FEWEST_GIRDERS
        return effect == "shear" or (skew >= lrfd.LEAST_SKEW_IN_MOMENT and has_enough_girders)

    @property
    def _feet(self) -> tuple[float, float, float]:
        """S, L and the curb offset."""
        return self.spacing / FOOT, self.span / FOOT, self.curb_offset / FOOT

    @property
    def _de(self) -> float:
        """The code's formulas measure the roadway from the outer web, in feet."""
        return (self.curb_offset - self.web_spacing / 2) / FOOT

    def _on_the_roadway(self, shares: tuple[float, float]) -> tuple[float, float]:
        """With one lane loaded, and with several if the roadway has room for them."""
        one_lane, several_lanes = shares
        return one_lane, one_lane if self.has_one_lane else several_lanes

    @property
    def beyond_the_formulas(self) -> bool:
        return self.spacing / FOOT > lrfd.RANGES["S"][1] + _ROUNDING

    def interior(self, effect: Effect) -> tuple[float, float]:
        """With one lane loaded, and with several."""
        (S, L, _), ts, Kg = self._feet, self.deck_thickness, self.stiffness
        if effect == "moment":
            one, several = lrfd.interior_moment_one_lane(S, L, ts, Kg), lrfd.interior_moment_several_lanes(S, L, ts, Kg)
        else:
            one, several = lrfd.interior_shear_one_lane(S), lrfd.interior_shear_several_lanes(S)
        if not self.beyond_the_formulas and self.girders != 3:
            return one, several
        lever = interior_by_lever_rule(S)
        if effect == "moment" and not self.beyond_the_formulas:  # three girders take the lesser
            return min(one, lever[0]), min(several, lever[1])
        return lever

    def exterior(self, effect: Effect) -> tuple[float, float]:
        """With one lane loaded, and with several."""
        S, _, from_the_centre = self._feet
        e = (lrfd.exterior_moment_correction if effect == "moment" else lrfd.exterior_shear_correction)(self._de)
        lever = exterior_by_lever_rule(S, from_the_centre)
        by_lever = self.beyond_the_formulas or self.girders == 2
        return lever[0], max(e * self.interior(effect)[1], lever[1] if by_lever else 0.0)

    def rigid_section(self, girders: int) -> float:
        """The exterior girder's share if the cross-section turns as a whole, with the worst number of lanes."""
        S, _, de = self._feet
        lanes = range(1, lrfd.design_lanes((girders - 1) * S + 2 * de) + 1)
        return max(lrfd.multiple_presence(NL) * lrfd.rigid_section(girders, S, de, NL) for NL in lanes)

    def skew_correction(self, effect: Effect) -> float:
        """That for shear is the obtuse corner's, which is taken for every girder and station."""
        (S, L, _), ts, Kg = self._feet, self.deck_thickness, self.stiffness
        if not self.takes_skew(self.skew, effect, self.girders):
            return 1.0
        if effect == "shear":
            return lrfd.skew_shear_correction(self.skew, L, ts, Kg)
        return lrfd.skew_moment_correction(self.skew, S, L, ts, Kg)

    def one_lane(self, effect: Effect, exterior: bool) -> float:
        """The share of a lone loaded lane, without its multiple presence factor."""
        S, _, de = self._feet
        lanes = (self.exterior if exterior else self.interior)(effect)[0] / lrfd.multiple_presence(1)
        if exterior and self.girders and self.checks_rigid_section:
            lanes = max(lanes, lrfd.rigid_section(self.girders, S, de, 1))
        return lanes * self.skew_correction(effect)

    def share(self, effect: Effect, rule: ExteriorRule | None = None) -> Share:
        """An exterior girder's by this rule. Without one, an interior girder's."""
        square = self._square_share(effect, rule)
        return Share(square.lanes * self.skew_correction(effect), square.rigid_section)

    def _square_share(self, effect: Effect, rule: ExteriorRule | None) -> Share:
        interior = max(self._on_the_roadway(self.interior(effect)))
        if rule is None:
            return Share(interior)
        lanes = self._exterior_by(rule, effect, interior)
        if not self.checks_rigid_section:
            return Share(lanes)
        if rule == "txdot" or self.girders is None:  # TxDOT forbids the check, unless diaphragms justify it
            return Share(lanes, "not made")
        rigid = self.rigid_section(self.girders)
        return Share(max(lanes, rigid), "governs" if rigid > lanes else "does not govern")

    def _exterior_by(self, rule: ExteriorRule, effect: Effect, interior: float) -> float:
        one_lane, several_lanes = self._on_the_roadway(self.exterior(effect))
        if rule == "txdot":
            return self._exterior_by_txdot(one_lane, several_lanes, interior)
        return several_lanes if rule == "multilane" else max(one_lane, several_lanes)

    def _exterior_by_txdot(self, one_lane: float, several_lanes: float, interior: float) -> float:
        if self.overhang <= self.spacing / 2 * (1 + _ROUNDING):
            return interior
        return max(one_lane / lrfd.multiple_presence(1), several_lanes, interior)

    def standard_share(self) -> Share:
        return Share(aashto_standard.lanes_per_girder(self.spacing / FOOT, self.has_one_lane))

    def outside_validity(self, exterior: bool, effect: Effect = "moment") -> list[str]:
        """A phrase for each range that the bridge is outside, and a last one for what is done about it."""
        S, L, _ = self._feet
        de = self._de if exterior else None
        faults = list(outside(lrfd.RANGES, {"S": S, "L": L, "ts": self.deck_thickness, "Kg": self.stiffness, "de": de}))
        if self.girders == 2:
            faults.append("two girders are fewer than three")
        if self.skew > 60:
            faults.append("the skew is over 60 degrees")
        by_lever = self.beyond_the_formulas or self.girders == 2
        return with_stand_in(faults, effect, LEVER_RULE if by_lever else None)
