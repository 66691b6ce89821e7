"""Rows of damaged and repaired girders."""

from typing import Annotated, Literal, TypedDict

from jaxcal.rows.girders import GirderMarkKeys, Mn, Mu, StateKeys
from jaxcal.rows.keys import (
    Beta,
    CaseName,
    Error,
    Group,
    HighestBeta,
    Key,
    Phi,
    Published,
    SamplingKeys,
    Status,
    Target,
)

Thickness = Annotated[float | None, Key("Laminate", ".3g", "The thickness that is analysed", "size")]


class ResistanceKeys(TypedDict):
    bias: Annotated[float | None, Key("Bias", ".3f", "The mean of the sampled M_R over Mn")]
    bias_se: Error
    cov: Annotated[float | None, Key("COV", ".2%", "Its coefficient of variation, as a fraction")]
    cov_se: Error
    normal_p_value: Annotated[float | None, Key("Fit to a normal, p", ".2f", "Of the test that M_R is normal")]
    beta_form: Annotated[float | None, Key("β by FORM", ".2f", "With a normal M_R in place of the mechanics")]


class PublishedKeys(TypedDict, total=False):
    mn_published: Published
    mn_damaged_published: Published
    thickness_published: Published
    bias_published: Published
    cov_published: Published
    beta_published: Published
    phi_published: Published


class AnalysedKeys(TypedDict):
    case: CaseName
    group: Group
    target_beta: Target
    status: Status
    thickness: Annotated[
        float | None,
        Key("Laminate analysed", ".3g", "That of `mn` and `beta`: the case's own, or else the designed one", "size"),
    ]
    thickness_designed: Annotated[
        float | None, Key("Designed laminate", ".3g", "The laminate that `design_phi` asks for", "size")
    ]
    mu: Mu
    mn: Mn
    mn_damaged: Annotated[float | None, Key("Mn damaged", ".0f", "Without the laminate", "moment")]
    beta: Beta
    beta_se: Error
    beta_damaged: Annotated[float | None, Key("β unrepaired", ".2f", "Without the laminate")]
    beta_damaged_se: Error
    phi: Phi
    phi_se: Error
    thickness_for_target: Annotated[
        float | None, Key("Laminate for the target", ".3g", "The answer: the thickness that has the target β", "size")
    ]
    plies_for_target: Annotated[int | None, Key("Plies", "d", "That thickness in whole plies")]
    minimum_governs: Annotated[bool, Key("One ply", "", "Whether one ply already exceeds the target")]
    beta_max: HighestBeta


class RepairRow(AnalysedKeys, StateKeys, ResistanceKeys, SamplingKeys, PublishedKeys, GirderMarkKeys):
    """The resistance, β and φ of one repair."""

    thickness_note: Annotated[
        str | None, Key("Which laminate", "", "In words, where `thickness` comes from, and which laminate to build")
    ]


class BentKeys(TypedDict):
    case: CaseName
    section: Annotated[
        Literal["original", "damaged", "repaired"], Key("Section", "", "`original`, `damaged` or `repaired`")
    ]
    status: Status
    thickness: Thickness
    mn: Mn
    mn_published: Published
    mn_after_rupture: Annotated[
        float | None, Key("Mn without the laminate", ".0f", "What is left once the laminate is gone", "moment")
    ]
    mu: Mu
    failure: Annotated[str | None, Key("First failure", "", "The first failure, in words")]
    curvature: Annotated[float | None, Key("Curvature", ".3g", "At the first failure", "curvature")]
    cracking_moment: Annotated[float | None, Key("Cracking moment", ".0f", "At which the soffit cracks", "moment")]
    strand_stress: Annotated[float | None, Key("Strand stress in service", ".0f", "In the deepest row", "stress")]
    strand_stress_published: Published


class SectionRow(BentKeys, StateKeys, GirderMarkKeys):
    """One section of one case, bent to failure."""
