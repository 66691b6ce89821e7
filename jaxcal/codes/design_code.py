"""A design code: the one place where the rest of jaxcal finds a factor, a limit or a clause."""

import dataclasses
from typing import TYPE_CHECKING

from jaxcal.codes import (
    aashto_concrete,
    aashto_continuity,
    aashto_distribution,
    aashto_rating,
    aashto_shear,
    aashto_standard,
    aci_440,
    multibeam,
)
from jaxcal.codes.distribution import Framing
from jaxcal.codes.losses import LossModel
from jaxcal.codes.shear import general_procedure
from jaxcal.errors import InputError
from jaxcal.loads.effects import LoadFactors
from jaxcal.sections.materials import RambergOsgood

if TYPE_CHECKING:
    from jaxcal.inputs.bridge_loads import BridgeSettings
    from jaxcal.inputs.cases import Material
    from jaxcal.inputs.materials import SectionSettings
    from jaxcal.inputs.rating import Level
    from jaxcal.inputs.whole_girder import CheckedSettings


@dataclasses.dataclass(frozen=True, eq=False)
class DesignCode:
    """AASHTO LRFD, with its Manual for Bridge Evaluation. Another code is a subclass that replaces what differs.

    It holds no numbers. A method that takes the settings gives the factor that they hold, and runs on the host. The
    clauses take and give kip, inch and ksi, and can run inside a compiled program.
    """

    name = "AASHTO LRFD"

    def __eq__(self, other: object) -> bool:
        """Equal codes share their compiled programs. A subclass's clauses can read anything, so it equals no other."""
        return self is other or type(self) is type(other) is DesignCode

    def __hash__(self) -> int:
        return hash(type(self))

    # Factors.

    def strength_factors(self, settings: "BridgeSettings") -> LoadFactors:
        """Strength I."""
        factors = settings.loads.factors
        return LoadFactors(factors.dead, factors.wearing, factors.live)

    def relieving_factors(self, settings: "BridgeSettings") -> LoadFactors:
        """Those of Strength I, for permanent loads that lessen the effect."""
        most = self.strength_factors(settings)
        dead = min(most.dead, aashto_continuity.LEAST_DEAD_FACTOR)
        return LoadFactors(dead, min(most.wearing, aashto_continuity.LEAST_WEARING_FACTOR), most.live)

    def service_tension_factors(self, settings: "CheckedSettings") -> LoadFactors:
        """Service III."""
        return LoadFactors(1.0, 1.0, settings.checks.service_live_factor)

    def flexure_phis(self, settings: "CheckedSettings", material: "Material") -> tuple[float, float]:
        """φ where compression controls, and where tension does."""
        phi = settings.checks.phi
        return (phi.cfrp, phi.cfrp) if material == "cfrp" else (phi.steel_in_compression, phi.steel)

    def pier_phis(self, settings: "CheckedSettings") -> tuple[float, float]:
        """The same, for the reinforced concrete over a pier."""
        phi = settings.checks.phi
        return min(phi.steel_in_compression, phi.deck_bars), phi.deck_bars

    def shear_phi(self, settings: "CheckedSettings") -> float:
        return settings.checks.phi.shear

    def debonded_shear_phi(self, settings: "CheckedSettings") -> float:
        """5.5.4.2: as far along the girder as any tendon is debonded."""
        return min(settings.checks.phi.shear_where_debonded, self.shear_phi(settings))

    # Limits. Those of the tendons are shares of their strength.

    def jacking_limit(self, settings: "CheckedSettings", material: "Material") -> float:
        return settings.checks.jacking_limit[material]

    def prestress_limit(self, settings: "SectionSettings", material: "Material") -> float:
        return settings.prestress_limit[material]

    transfer_compression_limit = staticmethod(aashto_concrete.transfer_compression_limit)
    transfer_tension_limit = staticmethod(aashto_concrete.transfer_tension_limit)
    permanent_compression_limit = staticmethod(aashto_concrete.permanent_compression_limit)
    service_compression_limit = staticmethod(aashto_concrete.service_compression_limit)
    service_tension_limit = staticmethod(aashto_concrete.service_tension_limit)
    strongest_concrete = aashto_concrete.STRONGEST_CONCRETE

    # Materials and prestress.

    concrete_modulus = staticmethod(aashto_concrete.modulus)
    heaviest_concrete = aashto_concrete.HEAVIEST_CONCRETE
    density_factor = staticmethod(aashto_concrete.density_factor)
    modulus_of_rupture = staticmethod(aashto_concrete.modulus_of_rupture)
    block_stress_factor = staticmethod(aashto_concrete.block_stress_factor)
    transfer_length = staticmethod(aashto_concrete.transfer_length)
    development_length = staticmethod(aashto_concrete.development_length)
    developed_stress = staticmethod(aashto_concrete.developed_stress)
    bonded_kappa = aashto_concrete.KAPPA
    most_debonded_in_a_row = aashto_concrete.MOST_DEBONDED_IN_A_ROW
    most_ending_together = staticmethod(aashto_concrete.most_ending_together)
    least_debond_stagger = staticmethod(aashto_concrete.least_debond_stagger)
    bars_at_transfer = staticmethod(aashto_concrete.bars_at_transfer)
    debonding_strain = staticmethod(aci_440.debonding_strain)
    laminate_development_length = staticmethod(aci_440.development_length)
    loss_model = LossModel

    def power_formula(self, elongation: float) -> RambergOsgood:
        """The PCI formula for strand, which is a Ramberg–Osgood law with E = A + B and a = A/E."""
        modulus = aashto_concrete.POWER_A + aashto_concrete.POWER_B
        shape = aashto_concrete.POWER_A / modulus, aashto_concrete.POWER_C, aashto_concrete.POWER_D
        return RambergOsgood(modulus, aashto_concrete.POWER_STRENGTH, elongation, *shape)

    # Flexure and shear.

    flexure_phi = staticmethod(aashto_concrete.flexure_phi)
    strain_limits_of_bars = staticmethod(aashto_concrete.strain_limits_of_bars)
    section_class = staticmethod(aashto_concrete.section_class)
    cracking_moment = staticmethod(aashto_concrete.cracking_moment)
    cracking_moment_over_a_pier = staticmethod(aashto_continuity.cracking_moment_over_a_pier)
    least_resistance = staticmethod(aashto_concrete.least_resistance)
    shear_depth = staticmethod(aashto_shear.shear_depth)
    shear_resistance = staticmethod(general_procedure)
    crushing_shear = staticmethod(aashto_shear.crushing_shear)
    minimum_stirrups = staticmethod(aashto_shear.minimum_stirrups)
    widest_stirrup_spacing = staticmethod(aashto_shear.widest_spacing)
    stirrup_strength = staticmethod(aashto_shear.stirrup_strength)
    tie_force = staticmethod(aashto_shear.tie_force)
    most_tie_force = staticmethod(aashto_shear.most_tie_force)

    # The live load on a girder.

    framing = Framing  # of I-girders
    multibeam_framing = staticmethod(multibeam.framing_named)
    multiple_presence = staticmethod(aashto_distribution.multiple_presence)
    lane_width = 12 * aashto_distribution.LANE_WIDTH
    wheel_gauge = 12 * aashto_distribution.WHEEL_GAUGE
    wheel_clearance = 12 * aashto_distribution.WHEEL_CLEARANCE

    def design_lanes(self, roadway_width: float) -> int:
        return aashto_distribution.design_lanes(roadway_width / 12)

    longitudinal_stiffness = staticmethod(aashto_distribution.longitudinal_stiffness)
    hs20_impact = staticmethod(aashto_standard.impact)
    longest_truck_spacing = aashto_continuity.LONGEST_TRUCK_SPACING
    pair_of_design_trucks = aashto_continuity.PAIR_OF_DESIGN_TRUCKS
    pair_of_design_tandems = aashto_continuity.PAIR_OF_DESIGN_TANDEMS

    # Rating.

    def rating_live_factor(self, name: str, level: "Level", check: str, adtt: float | None) -> float | None:
        """γ of a check at the level of this name. None if the level does not rate that check."""
        if check == "service_tension":
            return level.service_factor
        if name == "legal":
            return aashto_rating.legal_load_factor(adtt, level.light_traffic_factor, level.factor)  # type: ignore[attr-defined]
        return level.factor

    def permit_factor(self, kind: str, adtt: float | None, weight: float, length: float) -> float:
        """γ of a permit of this kind, whose axles on the span weigh so much over this length."""
        if kind == "routine":
            return aashto_rating.routine_permit_factor(adtt, weight, length / 12)
        return aashto_rating.SPECIAL_PERMITS[kind]

    def permit_takes_one_lane(self, kind: str | None) -> bool:
        """6A.4.5.4.2b: a special permit takes the share of one lane, without its multiple presence factor."""
        return kind in aashto_rating.SPECIAL_PERMITS

    def rating_lane_load(self, level: str, span: float, is_continuous: bool, in_hogging: bool) -> float:
        """The line load that goes with a vehicle at this level."""
        return aashto_rating.lane_load(level, span / 12, is_continuous, in_hogging) / 12

    def posting_load(self, level: str, weight: float, rating_factor: float) -> float | None:
        """What a sign allows of a vehicle's weight; 0 bars it. None if it needs no posting, as no permit does."""
        rules = {"legal": aashto_rating.posting_load, "emergency": aashto_rating.emergency_posting_load}
        return aashto_rating.as_on_a_sign(rules[level](weight, rating_factor)) if level in rules else None

    def condition_and_system(self, check: str, phi_c: float, phi_s: float) -> float:
        """6A.4.2.4: the system factor is for flexure alone."""
        return aashto_rating.condition_and_system(phi_c, phi_s if check in ("flexure", "negative_flexure") else 1.0)

    paired_legal_truck = aashto_continuity.PAIRED_LEGAL_TRUCK
    pair_of_legal_trucks = aashto_continuity.PAIR_OF_LEGAL_TRUCKS
    lane_load_of_legal_pair = aashto_rating.LANE_LOAD / 12
    rating_factor = staticmethod(aashto_rating.rating_factor)
    condition_of = staticmethod(aashto_rating.condition_of)
    minimum_reinforcement_factor = staticmethod(aashto_rating.minimum_reinforcement_factor)
    longest_span_for_legal_trucks = 12 * aashto_rating.LONGEST_SPAN_FOR_ONE_TRUCK


AASHTO = DesignCode()


def code_of(settings: "BridgeSettings") -> DesignCode:
    """The one that the setting `code` names, or holds."""
    if isinstance(settings.code, DesignCode):
        return settings.code
    if str(settings.code).casefold() != "aashto":
        raise InputError(f"code: must be aashto, which is the only code that jaxcal has, and not '{settings.code}'")
    return AASHTO
