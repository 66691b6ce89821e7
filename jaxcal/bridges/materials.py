"""A case's cross-section and the laws of its materials."""

from jaxcal.bridges.loads import NominalLoads, deck_width
from jaxcal.codes.aashto_concrete import block_stress_factor
from jaxcal.inputs.cases import Case
from jaxcal.inputs.materials import SectionSettings, Strand
from jaxcal.sections.materials import Bilinear, Brittle, ConcreteRules, Law, RambergOsgood
from jaxcal.sections.outline import Outline
from jaxcal.sections.section import Section
from jaxcal.sections.stages import Staging

FIBRE_SAMPLE_COST = 64  # about that many samples of the stress block


def bare_section(case: Case, settings: SectionSettings) -> Section:
    rules = ConcreteRules(**settings.concrete.model_dump())
    alpha = rules.block_stress, rules.block_stress_slope, rules.block_stress_from, rules.block_stress_min
    return Section(
        Outline.from_points(case.points),
        deck_width(case),
        case.deck_thickness,
        case.haunch,
        case.deck_strength,
        case.girder_strength,
        rules,
        deck_block_stress=block_stress_factor(case.deck_strength, *alpha),
        girder_block_stress=block_stress_factor(case.girder_strength, *alpha),
    )


def staging(case: Case, loads: NominalLoads, settings: SectionSettings) -> Staging:
    proven = settings.release_strength * case.girder_strength
    return Staging(loads.effects.precast, loads.wet_deck, loads.effects.dead, proven, settings.fibres)


def tendon_law(case: Case, strand: Strand) -> Law:
    tendon = case.tendon_properties
    if tendon.material == "cfrp":
        return Brittle(tendon.modulus, tendon.strength)
    if strand.law == "bilinear":
        return Bilinear(tendon.modulus, tendon.strength, strand.elongation, strand.yield_ratio)
    modulus, strength = strand.reference_modulus, strand.reference_strength
    reference = RambergOsgood(modulus, strength, strand.elongation, strand.a, strand.b, strand.c)
    return reference.scaled(tendon.strength / strength, tendon.modulus / modulus)


def prestress_ratio(case: Case, settings: SectionSettings) -> float:
    return settings.prestress[case.tendon_properties.material] if case.prestress is None else case.prestress


def prestrain(case: Case, settings: SectionSettings) -> float:
    tendon = case.tendon_properties
    return prestress_ratio(case, settings) * tendon.strength / tendon.modulus
