"""Whole girders that the tests share."""

import numpy as np
from helpers import engine

from jaxcal.bridges.rating import Rater, build_rated
from jaxcal.bridges.rating_loads import loadings_of
from jaxcal.bridges.verdicts import verdict_as_given
from jaxcal.bridges.whole import build_whole
from jaxcal.inputs.case_table import read_cases
from jaxcal.inputs.config import compose
from jaxcal.inputs.damage import DAMAGED_CASES
from jaxcal.inputs.fields import validate
from jaxcal.inputs.rating import read_rated_cases, read_vehicles
from jaxcal.studies import girder_checks, rating
from jaxcal.workflow.context import Context
from jaxcal.workflow.girders import build_members

PLAIN = {"name": "plain", "span": 90, "girder": "AASHTO-IV", "spacing": 8, "tendon": "steel_0.6", "tendons": 28}


def _from_pgsuper(case, deck, barrier, wearing):
    """The moments in kip-ft are PGSuper's. Its sacrificial deck, haunch and diaphragms are load only."""
    per_moment, slab = 8 / case["span"] ** 2, 0.15 * case["spacing"] * case["deck_thickness"] / 12
    loads = {"noncomposite_load": deck * per_moment - slab, "barrier_load": barrier * per_moment}
    stirrups = {"stirrup_area": 0.62, "stirrup_spacing": 18}
    return case | loads | stirrups | {"tendon": "steel_0.6", "overlay_load": wearing * per_moment}


# Two girders from PGSuper 9.0.4, as reported in github.com/ayenewdemeke/allcon.
_TYPE_IV = {"span": 90, "girder": "Type IV", "outline": "24.5@0; 26@0.75; 26@8; 8@17; 8@40; 20@46; 20@54", "spacing": 8}
_TYPE_IV |= {"deck_thickness": 8, "transfer_strength": 6, "girder_strength": 8, "tendon_layout": "10@2; 10@4; 8@6"}
_WF58G = {"span": 85, "girder": "WF58G", "spacing": 7.5, "deck_thickness": 7.5}
_WF58G |= {"transfer_strength": 5.5, "girder_strength": 7, "tendon_layout": "16@2; 4@4"}
PGSUPER = {
    "Type IV": _from_pgsuper(_TYPE_IV, 967.27, 232.87, 189.14),
    "WF58G": _from_pgsuper(_WF58G, 850.60, 249.26, 213.89),
}


def checks_of(case, **changes):
    settings = validate(girder_checks.Inputs, compose("girder_checks", changes), "us")
    cases = read_cases([case], settings.bridge, settings, print, DAMAGED_CASES)
    context = Context(settings, engine().compute)
    return build_members(cases, lambda one: build_whole(one, settings).as_given(), settings, context)[0]


def whole(case, **changes):
    return checks_of(case, **changes).whole


class AtStation:
    """The code's numbers at one station of a whole girder."""

    def __init__(self, whole, feet):
        self.verdict, self.index = verdict_as_given(whole, engine().compute).at([12 * feet], engine().compute), 0
        self.whole, self.girder = whole, self.verdict.girder
        self.station = self.verdict.station(self.index)
        self.prestress = self.station.prestress
        self.losses = self.prestress.losses

    def limit(self, check, where=None):
        return self.whole.criterion(check, where).limit

    def result(self, check, where=None):
        return self.verdict.result(self.whole.criterion(check, where), self.index)


def verdict(case, **changes):
    return verdict_as_given(whole(case, **changes), engine().compute)


def governing(case, check, **changes):
    """The criterion that governs the check, and the code's numbers there."""
    found = verdict(case, **changes)
    criterion, index = found.governing(check)
    return criterion.where, found.result(criterion, index)


def ratings(case, stations=None, **changes):
    """Without any β. Each criterion's rating under the first loading, and the stations in feet."""
    settings = validate(rating.Inputs, compose("rating", {"vehicles": "HL-93", "cases": [case]} | changes), "us")
    [(_, rated_case)] = read_rated_cases(settings, print)
    loadings, compute = loadings_of(read_vehicles(settings, print), settings)[:1], engine().compute
    as_given = verdict_as_given(build_rated(rated_case, settings), compute)
    rater = Rater(as_given.whole, loadings, compute)
    rated = rater.everywhere(as_given) if stations is None else rater.at(as_given.at(12 * np.array(stations), compute))
    return {f"{one.criterion.check} {one.criterion.where}".strip(): one for one in rated.ratings}, rated.verdict.x / 12


def rating_factor(case, check, **changes):
    found = ratings(case, **changes)[0][check]
    return found.factors[found.governing]
