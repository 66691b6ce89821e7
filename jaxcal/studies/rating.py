"""Load rating: the multiple of each vehicle that a girder may carry, and the β that goes with the vehicle."""

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from typing import Annotated, Any, cast

import numpy as np
from pydantic import BeforeValidator, Field

from jaxcal.bridges import screens
from jaxcal.bridges.checks import RandomGirder
from jaxcal.bridges.rated_checks import rated_check
from jaxcal.bridges.rating import Rater, build_rated
from jaxcal.bridges.rating_loads import Loading, loadings_of
from jaxcal.bridges.statistics import WHOLE_VARIABLES
from jaxcal.bridges.verdicts import Verdict, verdicts
from jaxcal.calibration.check import Check
from jaxcal.inputs.fields import as_list, measure
from jaxcal.inputs.materials import require_tendons
from jaxcal.inputs.rating import RatingSettings, read_rated_cases, read_vehicles
from jaxcal.inputs.whole_girder import require_deck_bars, require_profiles, require_stations, require_stirrups
from jaxcal.reliability.engine import Engine
from jaxcal.rows.names import check_name
from jaxcal.rows.traffic import RatingRow
from jaxcal.workflow.checked_rows import EstimateSettings, estimated, losses_entry, screens_of, warn_of_stirrups
from jaxcal.workflow.conditions import conditions_of
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import USEFUL_BETAS, claim_of, estimate_keys, verify
from jaxcal.workflow.factors import warn_about
from jaxcal.workflow.girders import build_members
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.postings import restrictions
from jaxcal.workflow.rating_rows import asked_spots, governing_spots, rating_keys, remarks, where_below_one
from jaxcal.workflow.verdict_rows import station_of

_GOVERNING_KEYS = (
    *("case", "vehicle", "level", "check", "station", "rating_factor", "posting_load", "beta", "beta_se"),
    *("reference_period", "screens", "rating_tons", "posting_tons", "posting_axle", "posting_tandem"),
)
_Station = Annotated[float, measure("span")]


class Inputs(RatingSettings, EstimateSettings):
    stations: Annotated[list[_Station], BeforeValidator(as_list), Field(min_length=1, max_length=200)] | None


@dataclasses.dataclass(frozen=True)
class Ratings(Outcome[RatingRow]):
    worst: RatingRow  # of its case are the curves
    curves: list[Entry]  # the rating factor along the span, of each check under that row's loading


def members_of(settings: Inputs, context: Context, needs_adtt: bool) -> list[RandomGirder]:
    cases: list[tuple[str, Any]] = read_rated_cases(settings, context.warn)
    require_tendons(cases, counted=True)
    require_profiles(cases)
    require_stirrups(cases)
    require_deck_bars(cases)
    require_stations(cases, settings.stations or (), settings.units, inside=True)
    repaired = any(case.laminate_thickness for _, case in cases)
    names = (*WHOLE_VARIABLES, "laminate_strength") if repaired else WHOLE_VARIABLES
    return build_members(cases, lambda case: build_rated(case, settings), settings, context, names, needs_adtt)


def run(settings: Inputs, context: Context) -> Ratings:
    loadings = loadings_of(read_vehicles(settings, context.warn), settings)
    if all(loading.level != "permit" for loading in loadings):
        context.warn_unused([("permit.name permit.permit_type", "the permit has no weights")])
    takes_adtt = any(loading.goes_by_traffic for loading in loadings)
    members = members_of(settings, context, needs_adtt=takes_adtt)
    vehicles = [loading.vehicle.model_dump() for loading in loadings if loading.vehicle]
    engine = context.begin(16, haste="all", cases=[member.resolved() for member in members], vehicles=vehicles)
    work = functools.partial(_rated, loadings=loadings, settings=settings, engine=engine, context=context)
    records = context.each("Rating", members, work, batched=context.compute.lanes > 1)

    marker = Marker(context)
    rows, restricted, conditions = [], {}, {}
    for member, record in zip(members, records, strict=True):
        own = [_marked(member, row, marker) for row in record["rows"]]
        restricted[member.case.name] = restrictions(_governing(own), loadings)
        conditions[member.case.name] = conditions_of(member.whole, own, context)
        rows += own
    marker.warn()
    warn_of_stirrups(members, context)
    if takes_adtt and settings.adtt is None and any(member.case.adtt is None for member in members):
        context.warn(
            "No ADTT is given, so legal vehicles and routine permits take the live-load factor for heavy traffic, "
            "which may rate a quiet road too low. Give the trucks a day in one direction as `adtt`."
        )
    _warn_of_no_lane_type_load(members, loadings, context)
    if settings.stations:
        context.caveat("Only the stations that were asked for are rated.")

    worst = min(rows, key=lambda row: (row["level"] not in ("legal", "emergency"), _known(row)))
    shown = next(member for member in members if member.case.name == worst["case"])
    summary = {
        "governing": _governing(rows),
        "restrictions": restricted,
        "conditions": conditions,
        "damage": {
            kind: [member.case.name for member in members if getattr(member.case, column)]
            for kind, column in (("damaged", "lost_strands"), ("repaired", "laminate_thickness"))
        },
        "losses": {member.case.name: record["losses"] for member, record in zip(members, records, strict=True)},
        "vehicles": [
            _on_one_lane(member, loading, context)
            for member in members
            for loading in loadings
            if loading.vehicle and not member.case.is_continuous
        ],
    }
    return Ratings(rows, summary, worst, _curves(shown, worst, loadings, context))


def _warn_of_no_lane_type_load(members: Sequence[RandomGirder], loadings: Sequence[Loading], context: Context) -> None:
    legal = [one.name for one in loadings if one.level == "legal"]
    paired = members[0].whole.girder.code.paired_legal_truck
    if legal and paired not in legal and any(member.case.is_continuous for member in members):
        context.caveat(f"The pair of Type {paired} trucks, which often governs over a pier, is not rated.")
        context.warn(
            f"Over a pier, the legal load is often governed by a pair of Type {paired} trucks with a lane load, which "
            f"is not rated here. Add {paired} to vehicles before you post a continuous bridge."
        )


def _known(row: RatingRow) -> float:
    """A rating that could not be computed is the lowest."""
    return -1 if row["rating_factor"] is None else row["rating_factor"]


def _governing(rows: Sequence[RatingRow]) -> list[Entry]:
    """The lowest rating of each case, vehicle and level."""
    lowest: dict[tuple[str, str, str], Any] = {}
    for row in rows:
        key = row["case"], row["vehicle"], row["level"]
        lowest[key] = min(lowest.get(key, row), row, key=_known)
    return [{key: row[key] for key in _GOVERNING_KEYS} for row in lowest.values()]


def _on_one_lane(member: RandomGirder, loading: Loading, context: Context) -> Entry:
    """A vehicle's static moments on a simple span."""
    assert loading.vehicle
    span, weights, spacings = member.whole.girder.span, loading.vehicle.weights, loading.vehicle.spacings
    entry = {"case": member.case.name, "vehicle": loading.name, "weight": context.convert(sum(weights), "force")}
    for key, x in (
        ("largest_moment", span.station_of_largest_moment(weights, spacings)),
        ("midspan_moment", span.middle),
    ):
        entry[key] = context.convert(span.line("moment", x).worst_axle_effect(weights, spacings), "moment")
    return entry


def _curves(member: RandomGirder, row: RatingRow, loadings: Sequence[Loading], context: Context) -> list[Entry]:
    own = [loading for loading in loadings if (loading.name, loading.level) == (row["vehicle"], row["level"])]
    rated = Rater(member.whole, own, context.compute).everywhere(_verdict_on(member, context))
    curves = []
    for rating in rated.ratings:
        checked = np.flatnonzero(rating.applies)
        x = np.array([station_of(rating.criterion, rated.verdict, index) for index in checked.tolist()])
        names = {"check": rating.criterion.check, "criterion": rating.criterion.where}
        curves.append({**names, "x": context.convert(x, "span"), "factors": rating.factors[checked]})
    return curves


def _verdict_on(member: RandomGirder, context: Context) -> Verdict:
    """At the fixed stations. A rating searches between them for its own worst."""
    assert member.whole.given
    return next(verdicts(member.whole, [member.whole.given], context.compute))


def without_betas(
    member: RandomGirder, loadings: Sequence[Loading], settings: Inputs, context: Context
) -> tuple[Entry, list[Callable[[], Check]]]:
    """A girder's record, and what makes the check behind each of its rows."""
    verdict, rater = _verdict_on(member, context), Rater(member.whole, loadings, context.compute)
    if settings.stations:
        sides = np.unique([side for x in settings.stations for side in member.whole.line.sides(x)])
        rated = rater.at(verdict.at(sides, context.compute))
    else:
        rated = rater.everywhere(verdict)
    rows, checks = [], []
    for rating, index in asked_spots(rated, settings.stations) if settings.stations else governing_spots(rated):
        model = rated_check(member, rated, rating, index)
        row: Entry = {**rating_keys(rated, rating, index, model, context)}
        row["remarks"] = list(remarks(rated, verdict, rating, index))
        if not settings.stations:
            row["remarks"] += where_below_one(rated, rating, context)
        row["in_hogging"] = rating.criterion.in_hogging
        rows.append(row | {"strength": rating.terms.nominal[index], "over_design_load": model.over_design_load})
        checks.append(model.make_check)
    return {"rows": rows, "losses": losses_entry(verdict, settings, context)}, checks


def _rated(
    batch: Sequence[RandomGirder], loadings: Sequence[Loading], settings: Inputs, engine: Engine, context: Context
) -> list[Entry]:
    records, checks = zip(*(without_betas(member, loadings, settings, context) for member in batch), strict=True)
    rows = [row for record in records for row in record["rows"]]
    analyses = estimated([make() for own in checks for make in own], settings, engine)
    for row, analysis in zip(rows, analyses, strict=True):
        row |= estimate_keys(analysis.beta, analysis.estimate, settings.beta_precision, USEFUL_BETAS)
        row["note"] = ". ".join(filter(None, [*row.pop("remarks"), row["note"]])) or None
        if math.isnan(row["rating_factor"]):
            row["status"] = "not_converged"
    if settings.verify:
        pairs = zip(rows, analyses, strict=True)
        verify([(row, claim_of(row, one.check, one.design)) for row, one in pairs], settings.counting_samples, engine)
    return list(records)


def _marked(member: RandomGirder, saved: Entry, marker: Marker) -> RatingRow:
    row, case, code = dict(saved), member.case, member.whole.girder.code
    strength, live_multiple = row.pop("strength"), row.pop("over_design_load") or 1
    if row["status"] != "ok" or row["invalid_samples"]:
        label = f"{member.label}, {row['vehicle']} ({row['level']}), {check_name(row['check'])}"
        warn_about(row | {"failures_counted": None}, label, row["beta"], marker.context)
    in_hogging = row.pop("in_hogging")
    if row["level"] not in ("inventory", "operating"):  # a vehicle's load takes none of the design load's biases
        member = dataclasses.replace(member, beyond_live_bias=None)
        in_hogging = False
    found = screens_of(member, row["check"], row["pf"], strength, live_multiple, in_hogging)
    found += screens.of_harping(case, bool(case.harped_tendons) and row["check"] == "flexure")
    if row["level"] == "legal" and case.span > code.longest_span_for_legal_trucks * (1 + 1e-9):
        feet = code.longest_span_for_legal_trucks / 12
        sentence = f"a span over {feet:g} ft must also be rated for the lane-type legal load, which is not rated here"
        found.append(screens.Screen("long_span", sentence, advice="Rate it separately before you post the bridge"))
    return cast(RatingRow, row | marker.remarks(row, member.label, member.whole.moments, found))
