"""The settings of a girder's materials."""

from typing import Annotated, Literal

from pydantic import Field

from jaxcal.inputs import catalogue
from jaxcal.inputs.bridge_loads import BridgeSettings
from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import FibreStrength, Modulus, NotNegative, Positive, Record, measure, refuse

Fraction = Annotated[float, measure(high=1)]


class Concrete(Record):
    """conf/model/materials.yaml explains the keys."""

    crushing_strain: Positive
    block_stress: Positive
    block_stress_min: Positive
    block_stress_slope: Positive
    block_stress_from: Positive
    block_depth_max: Positive
    block_depth_min: Positive
    block_depth_slope: Positive
    block_depth_from: Positive
    peak_stress: Positive
    modulus_coefficient: Positive
    rupture_coefficient: Positive
    tension_fades_at: Annotated[Positive, Field(gt=1)]


class Strand(Record):
    law: Literal["ramberg_osgood", "bilinear", "power"]
    a: NotNegative
    b: Positive
    c: Annotated[int, Field(ge=1, le=20)]
    reference_modulus: Modulus
    reference_strength: FibreStrength
    yield_ratio: Fraction
    elongation: Annotated[float, measure(low=0.012, high=0.2)]


class SectionSettings(BridgeSettings):
    concrete: Concrete
    strand: Strand
    prestress: dict[Literal["cfrp", "steel"], Annotated[float, measure(high=0.9, zero=True)]]
    prestress_limit: dict[Literal["cfrp", "steel"], Fraction]
    environmental_factor: Fraction
    release_strength: Fraction
    fibres: Annotated[int, Field(ge=10, le=2000)]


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
