"""Rows of whole girders: their checks, their designs, and the factors of shear and service."""

from typing import Annotated, Literal, TypedDict

from jaxcal.rows.girders import Mn, Mu
from jaxcal.rows.keys import (
    CaseName,
    Error,
    EstimateKeys,
    HighestBeta,
    Key,
    MinimumKeys,
    Note,
    SamplingKeys,
    Status,
    Target,
    VerificationKeys,
)

IN_THE_SYSTEM = ("flexure", "shear", "negative_flexure")  # the checks of which any one fails the girder

CheckName = Annotated[str, Key("Check", "", "One of [the checks](whole-girder.md#the-checks)")]
Station = Annotated[float, Key("Station", ".1f", "From the first bearing", "span")]
Period = Annotated[str, Key("Period", "", "The reference period of β")]
Screens = Annotated[list[str], Key("Take care", "", "The [screens](theory.md#screens) that tripped")]


def _beta_of(title: str) -> Key:
    return Key(title, ".2f", f"The β of {title.lower()} at the station where the code's check governs")


class VerdictKeys(TypedDict):
    case: CaseName
    check: CheckName
    criterion: Annotated[str | None, Key("Where", "", "The face, the loads or the time that governs")]
    station: Station
    demand: Annotated[float, Key("Demand", ".5g", "Factored, or a stress that is positive in the check's sense")]
    capacity: Annotated[float | None, Key("Capacity", ".5g", "Nominal, without φ; or the limit of a stress")]
    unit: Annotated[str, Key("Unit", "", "Of the demand and the capacity")]
    phi: Annotated[float | None, Key("φ", ".3g", "The code's resistance factor, or 1 for a stress")]
    ratio: Annotated[float | None, Key("Demand over φ × capacity", ".3f", "The demand over φ × the capacity")]
    passes: Annotated[bool, Key("Passes", "", "The code's verdict")]
    reference_period: Annotated[str | None, Key("Period", "", "That of β. A rule of detailing has no β")]
    bars_needed: Annotated[
        float | None,
        Key("Top bars for release", ".4g", "For `transfer_tension`: the most that any station needs", "area"),
    ]


class GirderCheckRow(VerdictKeys, EstimateKeys, VerificationKeys):
    """One check of one girder, at its governing station or at one that was asked for."""

    screens: Screens


class DesignRow(TypedDict):
    """One case with one kind of tendon.

    The keys from `tendon` to `top_tendons` are columns of a case, and so are `span_number` and `deck_bars`.
    """

    case: CaseName
    status: Annotated[
        Literal["ok", "unreachable", "not_converged"], Key("Status", "", "`unreachable` if no design passes")
    ]
    tendon: Annotated[str, Key("Tendon", "", "Its name")]
    tendons: Annotated[
        int | None, Key("Tendons", "d", "The least even number that passes every check, apart from any on top")
    ]
    harped_tendons: Annotated[int | None, Key("Harped tendons", "d", "How many of them are harped")]
    harp_height: Annotated[float | None, Key("Harp height", ".4g", "Their height at the girder's end", "size")]
    debonded_tendons: Annotated[int | None, Key("Debonded tendons", "d", "How many are debonded")]
    debond_length: Annotated[
        float | str | None,
        Key("Debonded length", ".3g", "From the girder's end; or steps, as `tendons@length; tendons@length`", "span"),
    ]
    stirrup_area: Annotated[float | None, Key("Stirrup area", ".3g", "All legs of one", "area")]
    stirrup_spacing: Annotated[
        float | None, Key("Stirrup spacing", ".3g", "That of the first zone. It passes everywhere", "size")
    ]
    stirrup_zones: Annotated[
        str | None, Key("Stirrup zones", "", "Each `spacing@distance` up to midspan, in inches and feet, or mm and m")
    ]
    top_tendons: Annotated[str | None, Key("Top tendons", "", "As `tendons@height`, in inches or mm")]
    transfer_bars: Annotated[
        float | None, Key("Top bars for release", ".4g", "The bonded bars that the tension at transfer needs", "area")
    ]
    governing_check: Annotated[
        str | None, Key("Governing check", "", "The check that fails with two tendons fewer, or that cannot be met")
    ]
    beta_flexure: Annotated[float | None, _beta_of("Flexure")]
    beta_flexure_se: Error
    beta_shear: Annotated[float | None, _beta_of("Shear")]
    beta_shear_se: Error
    beta_system: Annotated[
        float | None, Key("Flexure or shear", ".2f", "The β of flexure and shear together, at all stations")
    ]
    beta_system_se: Error
    beta_transfer_compression: Annotated[float | None, _beta_of("Compression at release")]
    beta_transfer_compression_se: Error
    beta_transfer_tension: Annotated[float | None, _beta_of("Tension at release")]
    beta_transfer_tension_se: Error
    beta_service_compression: Annotated[float | None, _beta_of("Compression in service")]
    beta_service_compression_se: Error
    beta_service_tension: Annotated[float | None, _beta_of("Service III tension")]
    beta_service_tension_se: Error
    beta_tendon_stress: Annotated[float | None, _beta_of("Tendon stress")]
    beta_tendon_stress_se: Error
    beta_minimum_reinforcement: Annotated[float | None, _beta_of("Minimum reinforcement")]
    beta_minimum_reinforcement_se: Error
    beta_longitudinal_reinforcement: Annotated[float | None, _beta_of("Longitudinal reinforcement")]
    beta_longitudinal_reinforcement_se: Error
    screens: Screens
    note: Note
    span_number: Annotated[
        int | None, Key("Span", "d", "Where continuous spans need girders of their own, the one that the row is for")
    ]
    deck_bars: Annotated[
        str | None, Key("Deck bars", "", "Over the piers, as `area@depth`, in in² and in, or mm² and mm")
    ]
    beta_negative_flexure: Annotated[float | None, _beta_of("Negative flexure")]
    beta_negative_flexure_se: Error
    all_tendons: Annotated[float | None, Key("All tendons", "g", "`tendons` and those on top together")]


class GirderFactorRow(MinimumKeys, SamplingKeys, VerificationKeys):
    """The factor of shear, service tension or negative flexure. Flexure has the calibrations' rows."""

    case: CaseName
    target_beta: Target
    status: Status
    check: CheckName
    phi: Annotated[float | None, Key("φ", ".4f", "φ for a strength; for service tension, the factor on the live load")]
    phi_se: Error
    tendons: Annotated[float | None, Key("Tendons", ".2f", "For service tension, the design; for shear, the girder's")]
    stirrups: Annotated[float | None, Key("Stirrups", ".4g", "For shear, the design: in² a foot, or mm² a metre")]
    station: Station
    mode: Annotated[Literal["tension", "compression"] | None, Key("Fails by", "", "How that station fails in flexure")]
    mu: Mu
    mn: Mn
    beta_max: HighestBeta
    beta_max_se: Error
    reference_period: Period
    screens: Screens
    note: Note
    deck_bar_area: Annotated[float | None, Key("Deck bars", ".4g", "For negative flexure, the design", "area")]
