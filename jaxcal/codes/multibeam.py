"""The share of the live load on spread boxes, and on boxes, slabs and decked tees that lie side by side."""

import dataclasses
from collections.abc import Iterator

from jaxcal.codes import aashto_distribution, aashto_standard
from jaxcal.codes import aashto_multibeam as lrfd
from jaxcal.codes.distribution import (
    FOOT,
    ExteriorRule,
    Framing,
    Share,
    exterior_by_lever_rule,
    interior_by_lever_rule,
    outside,
)
from jaxcal.loads.influence import Effect
from jaxcal.sections.shape import Shape


@dataclasses.dataclass(frozen=True, kw_only=True)
class Multibeam(Framing):
    """What these framings share. I and J are those of the precast beam alone."""

    shape: Shape

    @staticmethod
    def takes_girder_count(girders: int | None, exterior: bool) -> bool:
        return True

    @staticmethod
    def takes_skew(skew: float, effect: Effect, girders: int | None) -> bool:
        return effect == "shear" or lrfd.skew_moment_correction(skew) < 1

    @property
    def _de(self) -> float:
        """The code measures the roadway from the outer web, in feet."""
        return (self.curb_offset - self.shape.web_spacing / 2) / FOOT

    @property
    def _stiffnesses(self) -> tuple[float, float]:
        """I and J."""
        return self.shape.gross.inertia, self.shape.torsion_constant()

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

    def one_lane(self, effect: Effect, exterior: bool) -> float:
        lanes, _ = (self.exterior if exterior else self.interior)(effect)
        return lanes / aashto_distribution.multiple_presence(1) * self.skew_correction(effect)

    def _square_share(self, effect: Effect, rule: ExteriorRule | None) -> Share:
        """The rigid-section check is for I-girders alone."""
        interior = max(self.interior(effect))
        if rule is None:
            return Share(interior)
        one_lane, several_lanes = self.exterior(effect)
        least = {"aashto": one_lane, "multilane": 0.0, "txdot": interior}[rule]
        return Share(max(several_lanes, least))

    def _faults(self, values: dict[str, float | None], effect: Effect) -> Iterator[str]:
        raise NotImplementedError

    def outside_validity(self, exterior: bool, effect: Effect = "moment") -> list[str]:
        (S, L, _), (I, J) = self._feet, self._stiffnesses
        values = {"S": S, "L": L, "b": self.shape.width, "d": self.shape.height, "I": I, "J": J, "Nb": self.girders}
        faults = list(self._faults(values | {"de": self._de if exterior else None}, effect))
        if self.skew > lrfd.MOST_SKEW:
            faults.append(f"the skew is over {lrfd.MOST_SKEW:g} degrees")
        return faults


class SpreadBoxes(Multibeam):
    """Boxes or U-beams that stand apart under a deck."""

    @property
    def beyond_the_formulas(self) -> bool:
        return self.spacing / FOOT > lrfd.SPREAD_RANGES["S"][1] * (1 + 1e-9)

    def interior(self, effect: Effect) -> tuple[float, float]:
        S, L, _ = self._feet
        if self.beyond_the_formulas:
            return interior_by_lever_rule(S)
        return (lrfd.spread_moment if effect == "moment" else lrfd.spread_shear)(S, L, self.shape.height)

    def exterior(self, effect: Effect) -> tuple[float, float]:
        S, _, from_the_centre = self._feet
        one_lane, several_lanes = exterior_by_lever_rule(S, from_the_centre)
        e = (lrfd.spread_exterior_moment if effect == "moment" else lrfd.spread_exterior_shear)(self._de)
        if self.beyond_the_formulas:
            return one_lane, several_lanes
        return one_lane, e * self.interior(effect)[1]

    def _skew_shear_correction(self) -> float:
        S, L, _ = self._feet
        return lrfd.spread_skew_shear_correction(self.skew, S, L, self.shape.height)

    def standard_share(self) -> Share:
        assert self.girders
        S, L, _ = self._feet
        roadway = self._width_to(self.curb_offset)
        return Share(aashto_standard.lanes_per_spread_box(S, L, roadway, self._lanes, self.girders))

    def _faults(self, values: dict[str, float | None], effect: Effect) -> Iterator[str]:
        yield from outside(lrfd.SPREAD_RANGES, values)
        if self.beyond_the_formulas:
            yield "the lever rule stands in"
        if effect == "shear" and self.skew:
            yield from (f"for the skew, {fault}" for fault in outside(lrfd.SPREAD_SKEW_RANGES, values))


class AdjacentBeams(Multibeam):
    """Boxes or slabs side by side, which a topping or transverse tendons make act as a unit."""

    def _faults_of_stiffness(self) -> list[str]:
        I, J = self._stiffnesses
        return list(outside(lrfd.ADJACENT_SHEAR_RANGES, {"I": I, "J": J}))

    def _clause_for(self, effect: Effect) -> Effect:
        """4.6.2.2.3a: where I or J is outside its range, the factor for moment stands for that of shear."""
        return "moment" if self._faults_of_stiffness() else effect

    def _in_moment(self) -> tuple[float, float]:
        assert self.girders
        return lrfd.adjacent_moment(self.shape.width, self.span / FOOT, *self._stiffnesses, self.girders)

    def _with_hinges(self) -> float:
        S, L, _ = self._feet
        most_lanes = lrfd.HINGED_RANGES["NL"][1]
        return lrfd.hinged_moment(S, L, self._width_to(self.overhang), *self._stiffnesses, min(self._lanes, most_lanes))

    def interior(self, effect: Effect) -> tuple[float, float]:
        if self._clause_for(effect) == "moment":
            return self._in_moment()
        return lrfd.adjacent_shear(self.shape.width, self.span / FOOT, *self._stiffnesses)

    def exterior(self, effect: Effect) -> tuple[float, float]:
        one_lane, several_lanes = self.interior(effect)
        if self._clause_for(effect) == "moment":
            e_one, e_several = lrfd.adjacent_exterior_moment(self._de)
        else:
            e_one, e_several = lrfd.adjacent_exterior_shear(self._de, self.shape.width)
        return e_one * one_lane, e_several * several_lanes

    def _skew_shear_correction(self) -> float:
        return lrfd.adjacent_skew_shear_correction(self.skew, self.span / FOOT, self.shape.height)

    def _square_share(self, effect: Effect, rule: ExteriorRule | None) -> Share:
        """TxDOT takes the code's factors for these, which are never below the interior girder's."""
        return super()._square_share(effect, "aashto" if rule == "txdot" else rule)

    def standard_share(self) -> Share:
        """The Standard Specifications have S/D too, in 3.23.4.3 (from memory)."""
        return Share(self._with_hinges())

    def _faults(self, values: dict[str, float | None], effect: Effect) -> Iterator[str]:
        yield from outside(lrfd.ADJACENT_RANGES, values)
        if effect != "shear":
            return
        if faults := self._faults_of_stiffness():
            yield f"{' and '.join(faults)}, so the factor for moment stands in for shear, as the code allows"
        if self.skew:
            yield from (f"for the skew, {fault}" for fault in outside(lrfd.ADJACENT_SKEW_RANGES, values))


class HingedBeams(AdjacentBeams):
    """Boxes or slabs side by side, whose joints carry only shear."""

    def _in_moment(self) -> tuple[float, float]:
        """S/D holds for any number of loaded lanes."""
        return self._with_hinges(), self._with_hinges()

    def one_lane(self, effect: Effect, exterior: bool) -> float:
        """S/D has no multiple presence factor to take off, so a lone lane takes no less."""
        lanes = super().one_lane(effect, exterior)
        return max(lanes, self._with_hinges() * self.skew_correction(effect)) if effect == "moment" else lanes

    def _faults_of_hinges(self, values: dict[str, float | None]) -> Iterator[str]:
        yield from outside(lrfd.HINGED_RANGES, values | {"NL": self._lanes})
        if self.skew > lrfd.MOST_SKEW_IF_HINGED:
            yield f"the skew is over the {lrfd.MOST_SKEW_IF_HINGED:g} degrees of hinged joints"

    def _faults(self, values: dict[str, float | None], effect: Effect) -> Iterator[str]:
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

    def _square_share(self, effect: Effect, rule: ExteriorRule | None) -> Share:
        share = super()._square_share(effect, rule)
        return Share(max(share.lanes, *self.interior(effect))) if rule == "txdot" else share

    def _skew_shear_correction(self) -> float:
        return 1.0

    def _faults(self, values: dict[str, float | None], effect: Effect) -> Iterator[str]:
        if effect == "moment":
            yield from self._faults_of_hinges(values)
        elif self.skew:
            yield "the code has no correction of shear for the skew of decked tees"


def framing_named(name: str, is_tee: bool) -> type[Multibeam]:
    """The one that a case's `framing` names, for a section that is a decked tee or is not."""
    if name == "hinged":
        return HingedTees if is_tee else HingedBeams
    return SpreadBoxes if name == "spread_boxes" else AdjacentBeams
