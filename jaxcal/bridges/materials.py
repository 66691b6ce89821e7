"""A case's cross-section and the laws of its materials."""

import dataclasses
import math

import numpy as np

from jaxcal.bridges.loads import NominalLoads, deck_width
from jaxcal.codes import aashto_concrete as lrfd
from jaxcal.errors import InputError
from jaxcal.inputs.cases import Case, Tendon
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.materials import SectionSettings
from jaxcal.sections.materials import Bilinear, Brittle, ConcreteRules, Law, RambergOsgood
from jaxcal.sections.outline import Outline
from jaxcal.sections.section import Bars, Section
from jaxcal.sections.stages import Staging

FIBRE_SAMPLE_COST = 64  # about that many samples of the stress block
_KCF = 1 / 12**3
_BAR_ELONGATION = 0.09


def bare_section(case: Case, settings: SectionSettings) -> Section:
    rules = ConcreteRules(**settings.concrete.model_dump())
    alpha = rules.block_stress, rules.block_stress_slope, rules.block_stress_from, rules.block_stress_min
    top_strength = case.deck_strength if case.deck_thickness else case.girder_strength  # it sets β₁
    return Section(
        Outline.from_points(case.points),
        deck_width(case),
        case.deck_thickness,
        case.haunch,
        top_strength,
        case.girder_strength,
        rules,
        deck_block_stress=lrfd.block_stress_factor(case.deck_strength, *alpha),
        girder_block_stress=lrfd.block_stress_factor(case.girder_strength, *alpha),
    )


def transfer_strength(case: Case, settings: SectionSettings) -> float:
    return case.transfer_strength or settings.release_strength * case.girder_strength


def concrete_modulus(strength: float, settings: SectionSettings) -> float:
    if isinstance(settings, GirderSettings) and settings.elastic_modulus == "lrfd":
        return lrfd.modulus(strength, settings.loads.concrete_weight / _KCF)
    return settings.concrete.modulus_coefficient * math.sqrt(strength)


def modular_ratio(case: Case, settings: SectionSettings) -> float:
    """The girder's modulus over the deck's."""
    girder, deck = (concrete_modulus(strength, settings) for strength in (case.girder_strength, case.deck_strength))
    return case.modular_ratio or girder / deck


def staging(case: Case, loads: NominalLoads, settings: SectionSettings) -> Staging:
    if not case.deck_thickness:
        raise InputError(f"{case.name}: deck_thickness: the fibre model, which repairs and `verify` use, needs a deck")
    proven = transfer_strength(case, settings)
    return Staging(loads.effects.precast, loads.wet_deck, loads.effects.dead, proven, settings.fibres)


def tendon_of(case: Case, settings: SectionSettings) -> Tendon:
    """The case's tendon, as the settings change it."""
    tendon = case.tendon_properties
    if tendon.material == "cfrp":
        return dataclasses.replace(tendon, strength=tendon.strength * settings.environmental_factor)
    by_formula = settings.strand.law == "power" and case.tendon_modulus is None
    return dataclasses.replace(tendon, modulus=lrfd.POWER_A + lrfd.POWER_B) if by_formula else tendon


def tendon_law(case: Case, settings: SectionSettings) -> Law:
    tendon, strand = tendon_of(case, settings), settings.strand
    if tendon.material == "cfrp":
        return Brittle(tendon.modulus, tendon.strength)
    if strand.law == "bilinear":
        return Bilinear(tendon.modulus, tendon.strength, strand.elongation, strand.yield_ratio)
    if strand.law == "power":  # a Ramberg–Osgood law with E = A + B and a = A/E
        modulus, strength = lrfd.POWER_A + lrfd.POWER_B, lrfd.POWER_STRENGTH
        shape = lrfd.POWER_A / modulus, lrfd.POWER_C, lrfd.POWER_D
    else:
        modulus, strength, shape = strand.reference_modulus, strand.reference_strength, (strand.a, strand.b, strand.c)
    reference = RambergOsgood(modulus, strength, strand.elongation, *shape)
    return reference.scaled(tendon.strength / strength, tendon.modulus / modulus)


def top_tendons(case: Case) -> tuple[float, float]:
    """Their count, and the height of their centroid."""
    heights, counts = np.array(case.top_tendons or [(case.points[-1][0], 0)], float).T
    return counts.sum(), np.average(heights, weights=counts) if case.top_tendons else heights[0]


def mild_steel(case: Case, settings: GirderSettings) -> Bars:
    heights, areas = np.array(sorted(case.mild_steel or [(0, 0)]), float).T
    return Bars(Bilinear(settings.bars.modulus, settings.bars.strength, _BAR_ELONGATION), areas, heights)


def prestress_ratio(case: Case, settings: SectionSettings) -> float:
    return settings.prestress[case.tendon_properties.material] if case.prestress is None else case.prestress


def prestrain(case: Case, settings: SectionSettings) -> float:
    tendon = tendon_of(case, settings)
    return prestress_ratio(case, settings) * tendon.strength / tendon.modulus
