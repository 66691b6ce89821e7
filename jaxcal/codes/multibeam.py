"""The share of the live load on spread boxes, and on boxes, slabs and decked tees that lie side by side."""

import dataclasses
from collections.abc import Iterator

from jaxcal.codes import aashto_distribution, aashto_standard
from jaxcal.codes import aashto_multibeam as lrfd
from jaxcal.codes.distribution import (
    FOOT,
    LEVER_RULE,
    Framing,
    Share,
    exterior_by_lever_rule,
    interior_by_lever_rule,
    outside,
    with_stand_in,
)
from jaxcal.loads.influence import Effect

Values = dict[str, float | None]  # by the code's symbols


@dataclasses.dataclass(frozen=True, kw_only=True)
class Multibeam(Framing):
    """What these framings share."""

    width: float
    depth: float  # of the precast beam

    checks_rigid_section = False

    @staticmethod
    def takes_girder_count(girders: int | None, exterior: bool) -> bool:
        return True

    @staticmethod
    def takes_skew(skew: float, effect: Effect, girders: int | None) -> bool:
        return effect == "shear" or lrfd.skew_moment_correction(skew) < 1

    def _values(self, exterior: bool) -> Values:
        S, L, _ = self._feet
        return {
            "S": S,
            "L": L,
            "b": self.width,
            "d": self.depth,
            "Nb": self.girders,
            "de": self._de if exterior else None,
        }

    def _width_to(self, edge: float) -> float:
        """In feet, between two edges that lie so far outside the exterior girders' centres."""
        assert self.girders
        return ((self.girders - 1) * self.spacing + 2 * edge) / FOOT

    @property
    def _lanes(self) -> int:
        return aashto_distribution.design_lanes(self._width_to(self.curb_offset))

    def _skew_shear_correction(self) -> float:
        raise NotImplementedError

    def skew_correction(self, effect: Effect) -> float:
        return lrfd.skew_moment_correction(self.skew) if effect == "moment" else self._skew_shear_correction()

    def _takes_the_lever_rule(self, effect: Effect, exterior: bool) -> bool:
        """In place of a formula whose range the bridge is outside."""
        raise NotImplementedError

    def _interior_by_formula(self, effect: Effect) -> tuple[float, float]:
        raise NotImplementedError

    def _exterior_by_formula(self, effect: Effect) -> tuple[float, float]:
        raise NotImplementedError

    def _exterior_by_lever_rule(self) -> tuple[float, float]:
        S, _, from_the_centre = self._feet
        return exterior_by_lever_rule(S, from_the_centre)

    def interior(self, effect: Effect) -> tuple[float, float]:
        if self._takes_the_lever_rule(effect, exterior=False):
            return interior_by_lever_rule(self.spacing / FOOT)
        return self._interior_by_formula(effect)

    def exterior(self, effect: Effect) -> tuple[float, float]:
        if self._takes_the_lever_rule(effect, exterior=True):
            return self._exterior_by_lever_rule()
        return self._exterior_by_formula(effect)

    def _faults(self, values: Values, effect: Effect) -> Iterator[str]:
        raise NotImplementedError

    def _stand_in(self, effect: Effect, exterior: bool) -> str | None:
        return LEVER_RULE if self._takes_the_lever_rule(effect, exterior) else None

    def outside_validity(self, exterior: bool, effect: Effect = "moment") -> list[str]:
        faults = list(self._faults(self._values(exterior), effect))
        if self.skew > lrfd.MOST_SKEW:
            faults.append(f"the skew is over {lrfd.MOST_SKEW:g} degrees")
        return with_stand_in(faults, effect, self._stand_in(effect, exterior))


class SpreadBoxes(Multibeam):
    """Boxes or U-beams that stand apart under a deck."""

    @staticmethod
    def takes_girder_count(girders: int | None, exterior: bool) -> bool:
        """The share is the same for any number of boxes within the formulas' range."""
        return any(outside(lrfd.SPREAD_RANGES, {"Nb": girders}))

    @property
    def beyond_the_formulas(self) -> bool:
        return self.spacing / FOOT > lrfd.SPREAD_RANGES["S"][1] * (1 + 1e-9)

    def _takes_the_lever_rule(self, effect: Effect, exterior: bool) -> bool:
        """The code says so for a wide spacing. In shear, WBFL does so outside any of the ranges."""
        if effect == "moment":
            return self.beyond_the_formulas
        return any(outside(lrfd.SPREAD_RANGES, self._values(exterior)))

    def _interior_by_formula(self, effect: Effect) -> tuple[float, float]:
        S, L, _ = self._feet
        return (lrfd.spread_moment if effect == "moment" else lrfd.spread_shear)(S, L, self.depth)

    def _exterior_by_formula(self, effect: Effect) -> tuple[float, float]:
        one_lane, _ = self._exterior_by_lever_rule()
        _, several_lanes = self._interior_by_formula(effect)
        e = (lrfd.spread_exterior_moment if effect == "moment" else lrfd.spread_exterior_shear)(self._de)
        return one_lane, e * several_lanes

    def _exterior_by_txdot(self, one_lane: float, several_lanes: float, interior: float) -> float:
        return max(several_lanes, interior)

    def _skew_shear_correction(self) -> float:
        S, L, _ = self._feet
        return lrfd.spread_skew_shear_correction(self.skew, S, L, self.depth)

    def standard_share(self) -> Share:
        assert self.girders
        S, L, _ = self._feet
        roadway = self._width_to(self.curb_offset)
        return Share(aashto_standard.lanes_per_spread_box(S, L, roadway, self._lanes, self.girders))

    def _faults(self, values: Values, effect: Effect) -> Iterator[str]:
        yield from outside(lrfd.SPREAD_RANGES, values)
        if effect == "shear" and self.skew:
            yield from (f"for the skew, {fault}" for fault in outside(lrfd.SPREAD_SKEW_RANGES, values))


@dataclasses.dataclass(frozen=True, kw_only=True)
class AdjacentBeams(Multibeam):
    """Boxes or slabs side by side, which a topping or transverse tendons make act as a unit."""

    inertia: float  # I, with any topping
    torsion_constant: float  # J, likewise

    @property
    def _stiffnesses(self) -> tuple[float, float]:
        return self.inertia, self.torsion_constant

    def _faults_of_stiffness(self) -> list[str]:
        return list(outside(lrfd.ADJACENT_SHEAR_RANGES, {"I": self.inertia, "J": self.torsion_constant}))

    def _takes_the_lever_rule(self, effect: Effect, exterior: bool) -> bool:
        """In shear, as in WBFL. The code gives no rule for such a bridge."""
        return effect == "shear" and any(outside(lrfd.ADJACENT_RANGES, self._values(exterior)))

    def _clause_for(self, effect: Effect) -> Effect:
        """4.6.2.2.3a: where I or J is outside its range, the factor for moment stands for that of shear."""
        return "moment" if self._faults_of_stiffness() else effect

    def _in_moment(self) -> tuple[float, float]:
        assert self.girders
        return lrfd.adjacent_moment(self.width, self.span / FOOT, *self._stiffnesses, self.girders)

    def _with_hinges(self) -> float:
        S, L, _ = self._feet
        most_lanes = lrfd.HINGED_RANGES["NL"][1]
        return lrfd.hinged_moment(S, L, self._width_to(self.overhang), *self._stiffnesses, min(self._lanes, most_lanes))

    def _interior_by_formula(self, effect: Effect) -> tuple[float, float]:
        if self._clause_for(effect) == "moment":
            return self._in_moment()
        return lrfd.adjacent_shear(self.width, self.span / FOOT, *self._stiffnesses)

    def _exterior_by_formula(self, effect: Effect) -> tuple[float, float]:
        one_lane, several_lanes = self._interior_by_formula(effect)
        if self._clause_for(effect) == "moment":
            e_one, e_several = lrfd.adjacent_exterior_moment(self._de)
        else:
            e_one, e_several = lrfd.adjacent_exterior_shear(self._de, self.width)
        return e_one * one_lane, e_several * several_lanes

    def _exterior_by_lever_rule(self) -> tuple[float, float]:
        """A narrow beam under a wide barrier would get nothing, so it takes an equal part of one lane (assumed)."""
        assert self.girders
        least = aashto_distribution.multiple_presence(1) / self.girders
        one_lane, several_lanes = super()._exterior_by_lever_rule()
        return max(one_lane, least), max(several_lanes, least)

    def _exterior_by_txdot(self, one_lane: float, several_lanes: float, interior: float) -> float:
        """TxDOT takes the code's factors for these, but no less than the interior beam's."""
        return max(one_lane, several_lanes, interior)

    def _skew_shear_correction(self) -> float:
        return lrfd.adjacent_skew_shear_correction(self.skew, self.span / FOOT, self.depth)

    def standard_share(self) -> Share:
        """The Standard Specifications have S/D too, in 3.23.4.3 (from memory)."""
        return Share(self._with_hinges())

    def _faults(self, values: Values, effect: Effect) -> Iterator[str]:
        yield from outside(lrfd.ADJACENT_RANGES, values)
        if effect != "shear":
            return
        yield from self._faults_of_stiffness()
        if self.skew:
            yield from (f"for the skew, {fault}" for fault in outside(lrfd.ADJACENT_SKEW_RANGES, values))

    def _stand_in(self, effect: Effect, exterior: bool) -> str | None:
        by_moment = "the factor for moment" if self._clause_for(effect) != effect else None
        return super()._stand_in(effect, exterior) or by_moment


class HingedBeams(AdjacentBeams):
    """Boxes or slabs side by side, whose joints carry only shear."""

    def _in_moment(self) -> tuple[float, float]:
        """S/D holds for any number of loaded lanes."""
        return self._with_hinges(), self._with_hinges()

    def one_lane(self, effect: Effect, exterior: bool) -> float:
        """S/D has no multiple presence factor to take off, so a lone lane takes no less."""
        lanes = super().one_lane(effect, exterior)
        return max(lanes, self._with_hinges() * self.skew_correction(effect)) if effect == "moment" else lanes

    def _faults_of_hinges(self, values: Values) -> Iterator[str]:
        yield from outside(lrfd.HINGED_RANGES, values | {"NL": self._lanes})
        if self.skew > lrfd.MOST_SKEW_IF_HINGED:
            yield f"the skew is over the {lrfd.MOST_SKEW_IF_HINGED:g} degrees of hinged joints"

    def _faults(self, values: Values, effect: Effect) -> Iterator[str]:
        if effect == "shear":
            yield from super()._faults(values, effect)
            return
        yield from self._faults_of_hinges(values)
        yield from outside({"de": lrfd.ADJACENT_RANGES["de"]}, values)


class HingedTees(HingedBeams):
    """Decked bulb-tees and double tees. The lever rule gives their shear, and all of an exterior girder's share."""

    def interior(self, effect: Effect) -> tuple[float, float]:
        return self._in_moment() if effect == "moment" else interior_by_lever_rule(self.spacing / FOOT)

    def exterior(self, effect: Effect) -> tuple[float, float]:
        S, _, from_the_centre = self._feet
        return exterior_by_lever_rule(S, from_the_centre)

    def _skew_shear_correction(self) -> float:
        return 1.0

    def _faults(self, values: Values, effect: Effect) -> Iterator[str]:
        if effect == "moment":
            yield from self._faults_of_hinges(values)
        elif self.skew:
            yield "the code has no correction of shear for the skew of decked tees"

    def _stand_in(self, effect: Effect, exterior: bool) -> str | None:
        """The lever rule is the code's own rule for these."""
        return None


class JoinedTees(Framing):
    """Decked tees that act as a unit. They take the formulas of I-girders, with their top flange as the deck."""

    checks_rigid_section = False  # as in PGSuper


def framing_named(name: str, is_tee: bool) -> type[Framing]:
    """The one that a case's `framing` names, for a section that is a decked tee or is not."""
    if name == "hinged":
        return HingedTees if is_tee else HingedBeams
    if name == "adjacent":
        return JoinedTees if is_tee else AdjacentBeams
    return SpreadBoxes
