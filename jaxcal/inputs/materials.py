"""The settings of a girder's materials."""

from typing import Annotated, Literal

from pydantic import Field

from jaxcal.inputs import catalogue
from jaxcal.inputs.bridge_loads import BridgeSettings
from jaxcal.inputs.cases import Case, Material, Prestress
from jaxcal.inputs.fields import FibreStrength, Modulus, NotNegative, Positive, Record, measure, refuse
from jaxcal.inputs.idle import Idle

Fraction = Annotated[float, measure(high=1)]


_FOR_BLOCK = Idle("the fibre model has no stress block", when=lambda settings: not settings.uses_block)
_FOR_FIBRES = Idle(
    "only the fibre model uses it, and this run does not use that model",
    when=lambda settings: not settings.may_use_fibres,
)
_WITHOUT_FIBRES = Idle("only the fibre model uses it, and this run does not use that model")
_FOR_STRONG_CONCRETE = Idle("no concrete is stronger than concrete.block_stress_from")


class Concrete(Record):
    """conf/model/materials.yaml explains the keys."""

    crushing_strain: Positive
    block_stress: Annotated[Positive, _FOR_BLOCK]
    block_stress_min: Annotated[Positive, _FOR_BLOCK, _FOR_STRONG_CONCRETE]
    block_stress_slope: Annotated[Positive, _FOR_BLOCK, _FOR_STRONG_CONCRETE]
    block_stress_from: Annotated[Positive, _FOR_BLOCK]
    block_depth_max: Annotated[Positive, _FOR_BLOCK]
    block_depth_min: Annotated[Positive, _FOR_BLOCK]
    block_depth_slope: Annotated[Positive, _FOR_BLOCK]
    block_depth_from: Annotated[Positive, _FOR_BLOCK]
    peak_stress: Annotated[Positive, _FOR_FIBRES, _WITHOUT_FIBRES]
    modulus_coefficient: Annotated[Positive, Idle("elastic_modulus is lrfd, which has its own formula")]
    rupture_coefficient: Annotated[Positive, _FOR_FIBRES, _WITHOUT_FIBRES]
    tension_fades_at: Annotated[Positive, Field(gt=1), _FOR_FIBRES, _WITHOUT_FIBRES]


class _Strand(Record):
    elongation: Annotated[float, measure(low=0.012, high=0.2)]


class RambergOsgoodStrand(_Strand):
    law: Literal["ramberg_osgood"]
    a: NotNegative
    b: Positive
    c: Annotated[int, Field(ge=1, le=20)]
    reference_modulus: Modulus
    reference_strength: FibreStrength


class BilinearStrand(_Strand):
    law: Literal["bilinear"]
    yield_ratio: Fraction


class PowerStrand(_Strand):
    """The PCI formula, whose constants are the code's."""

    law: Literal["power"]


Strand = Annotated[RambergOsgoodStrand | BilinearStrand | PowerStrand, Field(discriminator="law")]


class SectionSettings(BridgeSettings):
    concrete: Concrete
    strand: Annotated[Strand, Idle("no case has steel tendons")]
    prestress: Annotated[
        dict[Material, Prestress],
        Idle("the losses are computed", when=lambda settings: not settings.assumes_prestress),
        Idle("no case has tendons of that material without a prestress of its own"),
    ]
    prestress_limit: Annotated[
        dict[Material, Fraction], Idle("no tendons of that material are checked against this limit")
    ]
    environmental_factor: Annotated[Fraction, Idle("no case has CFRP tendons")]
    release_strength: Annotated[Fraction, Idle("every case gives its transfer_strength")]
    fibres: Annotated[int, Field(ge=10, le=2000), _FOR_FIBRES, _WITHOUT_FIBRES]

    @property
    def uses_block(self) -> bool:
        return False

    @property
    def may_use_fibres(self) -> bool:
        return True

    @property
    def assumes_prestress(self) -> bool:
        """Whether a case that gives no prestress takes that of the settings."""
        return True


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
