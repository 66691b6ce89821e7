"""A rating at one station as a row: the terms of its equation, what to post, and what to know of it."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from jaxcal.bridges.limits.criteria import OF_STIRRUPS
from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT
from jaxcal.bridges.rated_checks import RatedCheck
from jaxcal.bridges.rating import RatedGirder, Rating, lowest_factors
from jaxcal.bridges.verdicts import Verdict
from jaxcal.inputs.units import unit_name
from jaxcal.loads.influence import Effect
from jaxcal.numerics.records import picked
from jaxcal.rows.names import in_a_list, stretch_in_words
from jaxcal.rows.traffic import RatingKeys
from jaxcal.workflow.context import Context
from jaxcal.workflow.stretches import stretches
from jaxcal.workflow.verdict_rows import (
    BARS_BEFORE_TENDONS,
    BEFORE_CRITICAL_SECTION,
    LEAST_STIRRUPS,
    faults_of_stirrups,
    has_too_many_bars,
    station_of,
)

_TIE = "longitudinal_reinforcement"


def governing_spots(rated: RatedGirder) -> Iterator[tuple[Rating, int]]:
    """The rating and the index of the station for each row. A check that has two criteria takes the lower."""
    for ratings in rated.by_check():
        lowest = min(ratings, key=lambda rating: rating.where_it_applies[rating.governing])
        if lowest.applies.any():
            yield lowest, lowest.governing


def asked_spots(rated: RatedGirder, stations: Sequence[float]) -> Iterator[tuple[Rating, int]]:
    """The same at these stations. On a pier, the lower of its two sides is taken.

    There is no row where the vehicle has no effect in the check's sense, or where the code does not check the tie.
    """
    verdict = rated.verdict

    def order(spot: tuple[Rating, int]) -> tuple[float, bool, float]:
        """Beside a pier the code checks shear in neither sense, and the row takes one in which the girder bends."""
        rating, index = spot
        bends_that_way = verdict.bends_that_way(rating.criterion.in_hogging)[index]
        return rating.where_it_applies[index], not bends_that_way, rating.unclipped[index]

    for ratings in rated.by_check():
        for x in stations:
            sides = np.searchsorted(verdict.x, verdict.whole.line.sides(x)).tolist()
            rating, index = min(itertools.product(ratings, sides), key=order)
            if rating.applies[index] or (rating.has_demand[index] and rating.criterion.check != _TIE):
                yield rating, index


def rating_keys(rated: RatedGirder, rating: Rating, index: int, model: RatedCheck, context: Context) -> RatingKeys:
    whole, loading, criterion = rated.verdict.whole, rating.loading, rating.criterion
    terms, quantity = picked(rating.terms, index), criterion.limit.quantity
    factor, weight = float(rating.factors[index]), loading.weight(whole)
    posting = axle = tandem = None
    if weight and not loading.stands_for:
        posting = whole.girder.code.posting_load(loading.level, weight, factor)
    if weight and posting is not None and loading.level == "emergency":
        axle, tandem = (load and load * posting / weight for load in loading.axle_and_tandem())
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
        "posting_load": context.convert(posting, "force"),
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
        "posting_tons": context.convert(posting, "tons"),
        "posting_axle": context.convert(axle, "force"),
        "posting_tandem": context.convert(tandem, "force"),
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
    if check == _TIE and has_too_many_bars(verdict):
        yield BARS_BEFORE_TENDONS
    if stands_for := rating.loading.stands_for:
        yield f"{rating.loading.name} only screens for {in_a_list(stands_for)}, so it has no posting load of its own"
    if check == "service_tension" and rating.factors[index] < 1:
        yield "no laminate raises a rating in Service III, because it adds no prestress"


def where_below_one(rated: RatedGirder, rating: Rating, context: Context) -> Iterator[str]:
    """A remark on every stretch along which this loading's check rates below 1."""
    [ratings] = (group for group in rated.by_check() if any(one is rating for one in group))
    verdict, factors = rated.verdict, lowest_factors(ratings)
    named = verdict.x.copy()
    for index in np.flatnonzero(factors < 1).tolist():
        lowest = min(ratings, key=lambda one: one.where_it_applies[index])
        named[index] = station_of(lowest.criterion, verdict, index)
    whole, unit = verdict.whole, unit_name("span", context.settings.units)
    if found := stretches(whole.line, whole.case.span_lengths, named, factors < 1, factors, context):
        yield f"it rates below 1 {in_a_list([stretch_in_words(stretch, unit) for stretch in found])}"
