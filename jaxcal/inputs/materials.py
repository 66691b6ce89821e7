"""Material settings, and the cross-section that they give a case."""

import dataclasses
from typing import Annotated, Literal

from pydantic import Field, field_validator

from jaxcal.codes.aashto_concrete import block_stress_factor
from jaxcal.inputs import catalogue
from jaxcal.inputs.bridge_loads import BridgeSettings, NominalLoads, deck_width
from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import FibreStrength, Modulus, NotNegative, Positive, Record, measure, refuse
from jaxcal.sections.materials import Bilinear, Brittle, ConcreteRules, Law, RambergOsgood
from jaxcal.sections.outline import Outline
from jaxcal.sections.section import Section
from jaxcal.sections.stages import Staging

FIBRE_SAMPLE_COST = 64  # about that many samples of the stress block
Fraction = Annotated[float, measure(high=1)]


class Strand(Record):
    law: Literal["ramberg_osgood", "bilinear"]
    a: NotNegative
    b: Positive
    c: Annotated[int, Field(ge=1, le=20)]
    reference_modulus: Modulus
    reference_strength: FibreStrength
    yield_ratio: Fraction
    elongation: Annotated[float, measure(low=0.012, high=0.2)]


class SectionSettings(BridgeSettings):
    concrete: dict[str, Positive]
    strand: Strand
    prestress: dict[Literal["cfrp", "steel"], Annotated[float, measure(high=0.9, zero=True)]]
    prestress_limit: dict[Literal["cfrp", "steel"], Fraction]
    release_strength: Fraction
    fibres: Annotated[int, Field(ge=10, le=2000)]

    @field_validator("concrete")
    @classmethod
    def _known_rules(cls, rules: dict[str, float]) -> dict[str, float]:
        if odd := rules.keys() ^ {field.name for field in dataclasses.fields(ConcreteRules)}:
            raise ValueError(f"unknown or missing key {', '.join(sorted(odd))}")
        if rules["tension_fades_at"] <= 1:
            raise ValueError("tension_fades_at must exceed 1")
        return rules


def bare_section(case: Case, settings: SectionSettings) -> Section:
    rules = ConcreteRules(**settings.concrete)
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


def require_tendons(cases: list[tuple[str, Case]], counted: bool) -> None:
    """Every case needs a strand grid; and, if `counted`, a number of tendons."""
    without = ", ".join(name for name, girder in catalogue.girders().items() if "strand_rows" not in girder)
    problems = []
    for place, case in cases:
        if case.rows is None:
            problems.append(
                f"{place}: girder: {case.girder} has no standard strand grid (nor have {without}, or a custom "
                "outline). Give strand_rows as positions@height, such as '12@2; 12@4; 8@6'"
            )
        elif counted and case.tendon_count is None:
            problems.append(f"{place}: tendons: is missing; give the count, or a tendon_layout")
    refuse(problems)
