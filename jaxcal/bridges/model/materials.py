"""A case's concrete and tendons: what it gives of them, or else what the settings assume. Stresses are in ksi."""

import dataclasses
import math

from jaxcal.codes.design_code import code_of
from jaxcal.inputs.bridge_loads import BridgeSettings
from jaxcal.inputs.cases import Case, Tendon
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.materials import SectionSettings
from jaxcal.sections.materials import Bilinear, Brittle, ConcreteRules, Law, RambergOsgood
from jaxcal.sections.section import Section
from jaxcal.sections.shape import Shape, shape_with

FIBRE_SAMPLE_COST = 64  # a sample of the fibre section costs about that many of the stress block
_KCF = 1 / 12**3
_OF_THE_BLOCK = ("block_depth_max", "block_depth_min", "block_depth_slope", "block_depth_from")
_OF_THE_FIBRES = ("peak_stress", "modulus_coefficient", "rupture_coefficient", "tension_fades_at")


def shape_of(case: Case) -> Shape:
    drawing = case.drawing
    return shape_with(drawing.outline, drawing.void)


def deck_width(case: Case) -> float:
    """Both the tributary and the effective width."""
    return case.spacing / 2 + case.edge_distance if case.exterior else case.spacing


def bare_section(case: Case, settings: SectionSettings, block: bool, fibres: bool) -> Section:
    """Without reinforcement, and with the constants of the stress `block`, of the `fibres`, or of both."""
    names = ["crushing_strain", *(_OF_THE_BLOCK if block else ()), *(_OF_THE_FIBRES if fibres else ())]
    return Section(
        outline=shape_of(case).slices,
        deck_width=deck_width(case),
        deck_thickness=case.deck_thickness,
        haunch=case.haunch,
        deck_strength=case.top_strength,  # it sets β₁
        girder_strength=case.girder_strength,
        concrete=ConcreteRules(**{name: getattr(settings.concrete, name) for name in names}),
        deck_block_stress=_block_stress(case.top_strength, settings) if block else None,
        girder_block_stress=_block_stress(case.girder_strength, settings) if block else None,
    )


def _block_stress(strength: float, settings: SectionSettings) -> float:
    """α₁, which falls for strong concrete."""
    rules = settings.concrete
    if strength <= rules.block_stress_from:
        return rules.block_stress
    return code_of(settings).block_stress_factor(
        strength, rules.block_stress, rules.block_stress_slope, rules.block_stress_from, rules.block_stress_min
    )


def transfer_strength(case: Case, settings: SectionSettings) -> float:
    return case.transfer_strength or settings.release_strength * case.girder_strength


def _general_modulus(strength: float, settings: SectionSettings) -> float:
    """Of concrete that has no density of its own. A load above the formula's range holds an allowance for bars."""
    if isinstance(settings, GirderSettings) and settings.elastic_modulus == "lrfd":
        code = code_of(settings)
        return code.concrete_modulus(strength, min(settings.loads.concrete_weight / _KCF, code.heaviest_concrete))
    return settings.concrete.modulus_coefficient * math.sqrt(strength)


def girder_modulus(case: Case, strength: float, settings: SectionSettings) -> float:
    """When its concrete has this strength. A case's own Ec is that at f'c, and scales as the formula does."""

    def by_formula(fc: float) -> float:
        if case.concrete_weight is None:
            return _general_modulus(fc, settings)
        return code_of(settings).concrete_modulus(fc, case.concrete_weight / _KCF)

    if case.girder_modulus is None:
        return by_formula(strength)
    return case.girder_modulus * by_formula(strength) / by_formula(case.girder_strength)


def modular_ratio(case: Case, settings: SectionSettings) -> float:
    """The girder's modulus over the deck's. It is 1 for a beam without a deck."""
    if not case.deck_thickness:
        return 1.0
    if case.modular_ratio:
        return case.modular_ratio
    return girder_modulus(case, case.girder_strength, settings) / _general_modulus(case.deck_strength, settings)


def density_factor(case: Case, settings: BridgeSettings) -> float:
    """λ of the girder's concrete."""
    return code_of(settings).density_factor((case.concrete_weight or settings.loads.concrete_weight) / _KCF)


def girder_weight(case: Case, settings: BridgeSettings) -> float:
    """Of a cubic inch, as a load. That of the settings allows for bars, so only lightweight concrete weighs less."""
    if case.concrete_weight is None:
        return settings.loads.concrete_weight
    if density_factor(case, settings) < 1:
        return case.concrete_weight
    return max(case.concrete_weight, settings.loads.concrete_weight)


def tendon_of(case: Case, settings: SectionSettings) -> Tendon:
    """The case's tendon, as the settings change it."""
    tendon = case.tendon_properties
    if tendon.material == "cfrp":
        return dataclasses.replace(tendon, strength=tendon.strength * settings.environmental_factor)
    if settings.strand.law == "power" and case.tendon_modulus is None:
        return dataclasses.replace(tendon, modulus=code_of(settings).power_formula(math.inf).modulus)
    return tendon


def tendon_law(case: Case, settings: SectionSettings) -> Law:
    tendon = tendon_of(case, settings)
    if tendon.material == "cfrp":
        return Brittle(tendon.modulus, tendon.strength)
    strand = settings.strand
    if strand.law == "bilinear":
        return Bilinear(tendon.modulus, tendon.strength, strand.elongation, strand.yield_ratio)
    if strand.law == "power":
        law = code_of(settings).power_formula(strand.elongation)
    else:
        shape = strand.a, strand.b, strand.c
        law = RambergOsgood(strand.reference_modulus, strand.reference_strength, strand.elongation, *shape)
    return law.scaled(tendon.strength / law.strength, tendon.modulus / law.modulus)


def prestress_ratio(case: Case, settings: SectionSettings) -> float:
    """The effective stress over the strength, where the losses are not computed."""
    if case.prestress is None:
        return settings.prestress[case.tendon_properties.material]
    return case.prestress if case.prestress <= 1 else case.prestress / tendon_of(case, settings).strength


def jacking_ratio(case: Case, settings: GirderSettings) -> float:
    return case.jacking or settings.assumed.jacking[case.tendon_properties.material]
