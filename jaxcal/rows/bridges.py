"""Rows of whole bridges, and of the target that costs least."""

from typing import Annotated, Literal, TypedDict

from jaxcal.rows.girders import GirderMarkKeys, Mn, Mu
from jaxcal.rows.keys import (
    CaseName,
    Error,
    EstimateKeys,
    HighestBeta,
    Key,
    MinimumKeys,
    Note,
    Phi,
    PredictiveKeys,
    SamplingKeys,
    Status,
    Target,
    VerificationKeys,
)
from jaxcal.rows.whole_girders import Period, Screens


class BridgeGirderRow(GirderMarkKeys, EstimateKeys, VerificationKeys):
    """One girder of one bridge, with its β in flexure at midspan. The bridge's own β's are in `summary.bridges`."""

    case: CaseName
    girder_number: Annotated[int, Key("Girder", "d", "From 1 at one edge")]
    position: Annotated[Literal["interior", "exterior"], Key("Position", "", "`exterior` or `interior`")]
    moment_share: Annotated[float, Key("Moment share", ".3f", "The grillage's, in lanes, with multiple presence")]
    shear_share: Annotated[float, Key("Shear share", ".3f", "The same of the reaction, at the worse end")]
    shear_distribution: Annotated[float, Key("Shear share by the code", ".3f", "The distribution factor for shear")]
    loaded_lanes: Annotated[int, Key("Lanes loaded", "d", "How many trucks give `moment_share`")]
    tendons: Annotated[float, Key("Tendons", ".4g", "The case's; or else what the code's φ asks of the worst girder")]
    mu: Mu
    mn: Mn


class CollapseFactorRow(PredictiveKeys, MinimumKeys, SamplingKeys, VerificationKeys):
    """φ for one bridge and one target β of its collapse."""

    case: CaseName
    target_beta: Target
    status: Status
    check: Annotated[Literal["collapse"], Key("Check", "", "`collapse`")]
    phi: Phi
    phi_se: Error
    tendons: Annotated[float | None, Key("Tendons", ".2f", "In every girder: what that φ asks of the worst one")]
    beta_girder: Annotated[float | None, Key("Girder's β", ".2f", "The lowest β that a girder then has in flexure")]
    beta_girder_se: Error
    beta_first: Annotated[float | None, Key("β of first failure", ".2f", "The β that any girder reaches its strength")]
    beta_first_se: Error
    deck_ratio: Annotated[
        float | None, Key("Deck moment over its strength", ".2f", "Its moment at collapse over its assumed strength")
    ]
    beta_max: HighestBeta
    beta_max_se: Error
    reference_period: Period
    screens: Screens
    note: Note


class OptimumRow(TypedDict):
    """The design of least expected cost, for one case and one cost of safety."""

    case: CaseName
    safety_cost: Annotated[float, Key("Cost of safety", "g", "c1: that of one more unit of `central_factor`")]
    status: Annotated[
        Literal["ok", "unreachable", "not_converged"],
        Key("Status", "", "`unreachable` if the cost still falls at an end of the designs"),
    ]
    beta: Annotated[float | None, Key("Yearly β", ".3f", "The optimal target, for one year")]
    beta_se: Error
    beta_lifetime: Annotated[float | None, Key("Lifetime β", ".3f", "The same design's, over `years`")]
    beta_lifetime_se: Error
    years: Annotated[float, Key("Years", "g", "The lifetime")]
    central_factor: Annotated[
        float | None, Key("Mean resistance over load", ".4f", "p: the resistance over the yearly load, at the means")
    ]
    central_factor_se: Error
    design: Annotated[float | None, Key("Design", ".5g", "The check's own quantity, or a girder's tendons")]
    phi: Annotated[
        float | None, Key("φ", ".3f", "The resistance factor that asks for that design, if the rule has one")
    ]
    expected_cost: Annotated[float | None, Key("Expected cost", ".4f", "Over the part that no design changes")]
    screens: Screens
    note: Note
