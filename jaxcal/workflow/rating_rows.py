"""A rating at one station as a row: the terms of its equation, what to post, and what to know of it."""

import math
from collections.abc import Iterator

import numpy as np

from jaxcal.bridges.limits.criteria import OF_STIRRUPS
from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT
from jaxcal.bridges.rated_checks import RatedCheck
from jaxcal.bridges.rating import RatedGirder, Rating
from jaxcal.bridges.verdicts import Verdict, picked
from jaxcal.inputs.units import unit_name
from jaxcal.loads.influence import Effect
from jaxcal.rows.traffic import RatingKeys
from jaxcal.workflow.checked_rows import BEFORE_CRITICAL_SECTION, LEAST_STIRRUPS, faults_of_stirrups, station_of
from jaxcal.workflow.context import Context


def rating_keys(rated: RatedGirder, rating: Rating, index: int, model: RatedCheck, context: Context) -> RatingKeys:
    whole, loading, criterion = rated.verdict.whole, rating.loading, rating.criterion
    terms, quantity = picked(rating.terms, index), criterion.limit.quantity
    factor, weight = float(rating.factors[index]), loading.weight(whole)

    def posted(load: float | None) -> float | None:
        return whole.girder.code.posting_load(loading.level, load, factor) if load else None

    axle, tandem = loading.axle_and_tandem() if loading.level == "emergency" else (None, None)
    K = rating.reinforcement_factor
    effect: Effect = "shear" if criterion.check in OF_STIRRUPS else "moment"
    [lanes] = loading.lanes(whole, effect, rated.verdict.x[[index]], criterion.in_hogging)
    return {
        "case": whole.case.name,
        "vehicle": loading.name,
        "level": loading.level,
        "check": criterion.check,
        "station": context.convert(station_of(criterion, rated.verdict, index), "span"),
        "rating_factor": factor,
        "posting_load": context.convert(posted(weight), "force"),
        "capacity": context.convert(terms.phi * terms.nominal, quantity),
        "dead": context.convert(terms.dead, quantity),
        "live": context.convert(terms.live, quantity),
        "unit": unit_name(quantity, context.settings.units),
        "live_factor": rating.gamma,
        "phi": float(terms.phi),
        "live_bias": model.bias,
        "live_cov": model.cov,
        "load_statistics": "live_bias" if loading.level == "inventory" else "assumed",
        "reference_period": model.period,
        "lanes": float(lanes),
        "reinforcement_factor": None if K is None else float(K[index]),
        "rating_tons": context.convert(weight and factor * weight, "tons"),
        "posting_tons": context.convert(posted(weight), "tons"),
        "posting_axle": context.convert(posted(axle), "force"),
        "posting_tandem": context.convert(posted(tandem), "force"),
    }


def remarks(rated: RatedGirder, verdict: Verdict, rating: Rating, index: int) -> Iterator[str]:
    """`verdict` is that on the whole girder, whatever stations are rated."""
    check, whole, K = rating.criterion.check, verdict.whole, rating.reinforcement_factor
    if math.isnan(rating.factors[index]):
        yield "the section has no equilibrium (it may be over-reinforced), so there is no rating"
    if rating.factors[index] == 0:
        yield "the dead load alone is beyond this check's limit, so nothing is left for traffic"
    if not rating.terms.applies[index]:
        yield BEFORE_CRITICAL_SECTION
    if K is not None and K[index] < 1 / AT_THE_LIMIT:
        yield f"the girder has less than the minimum reinforcement, so its capacity is multiplied by K = {K[index]:.3f}"
    loads = whole.shears if check in OF_STIRRUPS else whole.moments
    if rating.loading.takes_one_lane(whole) and not loads.framing:
        yield (
            "a special permit is rated with the distribution factor for one lane, but the case gives its own "
            "distribution factor, so that is used instead"
        )
    if check in OF_STIRRUPS and whole.case.stirrup_area is None:
        yield LEAST_STIRRUPS
    if check == "shear":
        yield from faults_of_stirrups(verdict)
    if check == "shear" and np.max(verdict.ratios("debonding")) > AT_THE_LIMIT:
        yield "the debonding breaks the code's rules; +experiment=girder_checks shows which"
    if rating.criterion.in_hogging and rating.loading.name == whole.girder.code.paired_legal_truck:
        yield "in hogging, the rating also covers a pair of these trucks with a lane load (the lane-type legal load)"
    if check == "flexure" and rated.repaired and not rated.repaired.counts[index]:
        yield (
            "the girder is rated without its laminate here: the laminate does not reach this station, or its lower "
            "phi cancels the strength that it adds"
        )
