"""Rows of prestressed girders."""

from typing import Annotated, Literal, TypedDict

from jaxcal.rows.keys import (
    STATUS,
    Beta,
    CaseName,
    Error,
    HighestBeta,
    Key,
    MinimumKeys,
    Note,
    Pf,
    Phi,
    PredictiveKeys,
    Published,
    SamplingKeys,
    Status,
    Target,
    VerificationKeys,
)

Mu = Annotated[float, Key("Mu", ".1f", "The factored moment", "moment")]
Mn = Annotated[float | None, Key("Mn", ".1f", "The nominal capacity", "moment")]


class LoadKeys(TypedDict, total=False):
    moment_distribution: Annotated[float, Key("Lanes per girder", ".3f", "The distribution factor for moment")]
    precast_moment: Annotated[float, Key("Girder weight", ".0f", "Unfactored, from the girder's weight", "moment")]
    cast_in_place_moment: Annotated[float, Key("Cast in place", ".0f", "Unfactored, from deck and barrier", "moment")]
    wearing_moment: Annotated[float, Key("Overlay", ".0f", "Unfactored, from the wearing surface", "moment")]
    live_moment: Annotated[float, Key("Live + impact", ".0f", "Unfactored, from HL-93 with impact", "moment")]


class MarkKeys(LoadKeys):
    rigid_section: Annotated[
        Literal["governs", "does not govern", "not made"] | None,
        Key("Rigid-section check", "", "That check of an exterior girder: `governs`, `does not govern` or `not made`"),
    ]
    screens: Annotated[list[str], Key("Take care", "", "The [screens](theory.md#screens) that tripped")]
    note: Note


class GirderMarkKeys(MarkKeys):
    transfer_stress: Annotated[
        float | None,
        Key("Soffit stress at release", ".3g", "Compression at midspan, for the tendons as built", "stress"),
    ]


class StateKeys(TypedDict):
    mode: Annotated[
        Literal["tension", "compression"] | None,
        Key("Fails by", "", "What fails first: `tension` for a rupture, `compression` for crushing"),
    ]
    net_tensile_strain: Annotated[
        float | None, Key("Net tensile strain", ".4f", "At the deepest tendons at Mn, without their prestrain")
    ]
    section_class: Annotated[
        str | None, Key("Section class", "", "`tension-controlled`, `transition` or `compression-controlled`")
    ]


class GirderVerificationKeys(VerificationKeys, total=False):
    beta_fiber: Annotated[float | None, Key("β by fibres", ".2f", "With `verify`: β of the design by the fibre model")]
    beta_fiber_se: Error


class BuiltKeys(TypedDict):
    tendons_built: Annotated[
        int | None, Key("Tendons to build", "d", "The next even number of tendons, if it is as strong")
    ]
    mn_built: Annotated[float | None, Key("Mn as built", ".1f", "Their nominal capacity", "moment")]
    beta_built: Annotated[float | None, Key("β as built", ".3f", "Their β")]
    beta_built_se: Error


class GoverningKeys(TypedDict, total=False):
    tendons_other_checks: Annotated[
        int | None, Key("Other checks need", "d", "With `designs=all_checks`: the fewest tendons that pass the others")
    ]
    phi_governs: Annotated[bool | None, Key("φ governs", "", "With `designs=all_checks`: whether φ asks for more")]
    governing_check: Annotated[
        str | None,
        Key("Governing check", "", "With `designs=all_checks`: the check that sizes it, or that cannot be met"),
    ]


class SolvedKeys(TypedDict):
    case: CaseName
    target_beta: Target
    status: Status
    phi: Phi
    phi_se: Error
    phi_published: Published
    tendons: Annotated[float | None, Key("Tendons", ".2f", "The design at that φ, as a continuous count")]
    mu: Mu
    mn: Mn
    beta_max: HighestBeta
    beta_max_se: Error


class CalibrationRow(
    SolvedKeys,
    PredictiveKeys,
    MinimumKeys,
    StateKeys,
    BuiltKeys,
    GoverningKeys,
    SamplingKeys,
    GirderVerificationKeys,
    GirderMarkKeys,
):
    """φ of one girder for one target. Moments and stresses are in the run's `units`."""

    phi_lognormal_eta: Annotated[
        float | None, Key("φ, lognormal η", ".4f", "For an exterior girder, φ with a lognormal η")
    ]
    phi_lognormal_eta_se: Error


class AssessedKeys(TypedDict):
    case: CaseName
    status: Annotated[Literal["ok", "not_converged"], STATUS]
    tendons: Annotated[float, Key("Tendons", "g", "The count that was given")]
    beta: Beta
    beta_se: Error
    pf: Pf
    pf_se: Error
    mu: Mu
    mn: Mn
    mu_over_mn: Annotated[float | None, Key("Mu/Mn", ".3f", "The φ at which this girder just passes")]


class AssessmentRow(AssessedKeys, StateKeys, SamplingKeys, GirderVerificationKeys, GirderMarkKeys):
    """β of one girder whose tendons are given. Moments and stresses are in the run's `units`."""

    beta_lognormal_eta: Annotated[
        float | None, Key("β, lognormal η", ".3f", "For an exterior girder, β with a lognormal η")
    ]
    beta_lognormal_eta_se: Error


class DerivativeKeys(TypedDict, total=False):
    variable: Annotated[str, Key("Variable", "", "The variable's name")]
    bias: Annotated[float, Key("Bias", ".3f", "Its mean over its nominal value")]
    cov: Annotated[float, Key("COV", ".3f", "Its coefficient of variation")]
    dphi_dbias: Annotated[float, Key("dφ/d(bias)", "+.4f", "With the COV held")]
    dphi_dbias_se: Error
    dphi_dcov: Annotated[float, Key("dφ/d(COV)", "+.4f", "With the bias held")]
    dphi_dcov_se: Error


class _SensitivityCase(TypedDict):
    case: CaseName
    target_beta: Target
    status: Status
    phi: Phi
    phi_se: Error
    beta_max: HighestBeta


class SensitivityRow(_SensitivityCase, PredictiveKeys, MinimumKeys, DerivativeKeys, GirderMarkKeys):
    """How one variable moves the φ of one girder."""
