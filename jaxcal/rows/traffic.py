"""Rows of the live load from truck records, and of load ratings."""

from typing import Annotated, Literal, TypedDict

from jaxcal.rows.formats import Span
from jaxcal.rows.keys import CaseName, EstimateKeys, Key, Note, VerificationKeys
from jaxcal.rows.whole_girders import Period, Screens, Station

FitError = Annotated[float, Key("", "", "One standard error of the fit, for independent records")]


class SideBySideKeys(TypedDict, total=False):
    side_by_side_interior: Annotated[
        float,
        Key("Side by side, interior", ".3f", "With `cases`: what replaces `statistics.side_by_side` on such a girder"),
    ]
    side_by_side_interior_se: FitError
    side_by_side_exterior: Annotated[float, Key("Exterior", ".3f", "The same for an exterior girder")]
    side_by_side_exterior_se: FitError


class LiveLoadRow(SideBySideKeys):
    """One span, effect, ADTT and period. A bias is for one lane, static, over HL-93 without impact."""

    span: Span
    span_unit: Annotated[str, Key("Unit", "", "Of the span, so that the table can be read under either `units`")]
    effect: Annotated[str, Key("Effect", "", "`moment` at midspan, or `shear` at the support")]
    adtt: Annotated[float, Key("ADTT", ",g", "Trucks a day in one direction, all taken as in one lane")]
    years: Annotated[float, Key("Years", "g", "The period")]
    status: Annotated[Literal["ok"], Key("Status", "", "Records that give no answer are refused")]
    bias: Annotated[float, Key("Bias", ".3f", "The mean of the period's largest effect")]
    bias_se: FitError
    bias_one_year: Annotated[
        float, Key("Bias for one year", ".3f", "The same for one year, which the service checks take")
    ]
    bias_one_year_se: FitError
    bias_lowest: Annotated[float, Key("Lowest bias", ".3f", "The least bias under `tail` and `other_tails`")]
    bias_highest: Annotated[float, Key("Highest bias", ".3f", "The greatest")]
    cov_of_largest: Annotated[float, Key("COV", ".3f", "The scatter of the largest effect. No calibration takes it")]
    tail_mean: Annotated[float, Key("μ", ".3f", "The fitted line's value at z = 0")]
    tail_std: Annotated[float, Key("σ", ".3f", "Its slope")]
    largest_seen: Annotated[float, Key("Largest seen", ".3f", "The largest ratio among the records that were kept")]
    records: Annotated[int, Key("Records", ",d", "How many were kept")]
    traffic: Annotated[Literal["measured", "synthetic"], Key("Traffic", "", "`synthetic`, or `measured` for any file")]
    screens: Annotated[list[str], Key("Take care", "", "The [doubts](traffic.md#when-to-doubt-a-bias) that apply")]
    note: Note


class RatingKeys(TypedDict):
    case: CaseName
    vehicle: Annotated[str, Key("Vehicle", "", "A name from `vehicles` or `permit`")]
    level: Annotated[str, Key("Level", "", "`inventory`, `operating`, `legal`, `emergency` or `permit`")]
    check: Annotated[
        str, Key("Check", "", "`flexure`, `shear`, `longitudinal_reinforcement`, or `service_tension` for Service III")
    ]
    station: Station
    rating_factor: Annotated[
        float | None, Key("Rating factor", ".3f", "The multiple of the vehicle that the check allows")
    ]
    posting_load: Annotated[
        float | None, Key("Post at", ".1f", "For a legal or emergency vehicle with RF below 1; 0 bars it", "force")
    ]
    capacity: Annotated[float | None, Key("Capacity", ".5g", "With φ, φc, φs and K; or the limit of the stress")]
    dead: Annotated[float, Key("Dead load", ".5g", "Factored; or the stress from prestress and the permanent loads")]
    live: Annotated[
        float, Key("Live load", ".5g", "The vehicle's effect on this girder, with impact and no load factor")
    ]
    unit: Annotated[str, Key("Unit", "", "Of those three")]
    live_factor: Annotated[float, Key("Live-load factor", ".3g", "RF = (capacity − dead)/(γ × live)")]
    phi: Annotated[float | None, Key("φ", ".3g", "φ·φc·φs·K, or 1 for a stress")]
    live_bias: Annotated[float, Key("Load bias", ".3f", "For β: the mean of the largest live load, over `live`")]
    live_cov: Annotated[float, Key("Load COV", ".3g", "For β: its COV, without that of the distribution factor")]
    load_statistics: Annotated[str, Key("Load statistics", "", "Where those two are from: `live_bias`, or `assumed`")]
    reference_period: Period
    lanes: Annotated[float, Key("Lanes per girder", ".3f", "The girder's share of the vehicle, in moment or in shear")]
    reinforcement_factor: Annotated[
        float | None,
        Key(
            "Reinforcement factor K",
            ".3f",
            "In flexure: below 1 where the girder has less than the minimum reinforcement",
        ),
    ]
    rating_tons: Annotated[
        float | None, Key("Rated weight", ".1f", "RF × the vehicle's weight. HL-93 has none", "tons")
    ]
    posting_tons: Annotated[float | None, Key("Post at", ".1f", "The posting load, as a sign gives it", "tons")]
    posting_axle: Annotated[
        float | None, Key("Axle limit", ".1f", "For an emergency vehicle with RF below 1: on one axle", "force")
    ]
    posting_tandem: Annotated[float | None, Key("Tandem limit", ".1f", "The same on a tandem, if it has one", "force")]


class RatingRow(RatingKeys, EstimateKeys, VerificationKeys):
    """One girder, vehicle, level and check, at the station with the lowest rating factor or at one asked for."""

    screens: Screens
