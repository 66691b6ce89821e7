"""Bridges for the tests in system/."""

import functools

from helpers import engine

from jaxcal.inputs.config import compose
from jaxcal.jobs import settings_of
from jaxcal.workflow import bridges
from jaxcal.workflow.context import Context
from jaxcal.workflow.girders import read_girders

EIGHTY = {"name": "eighty", "span": 80, "girder": "Tx34", "spacing": 9, "girders": 5}
_VARIED = ("live_loads", "professionals", "error_covs", "stiffnesses", "correlations", "hinge_lengths")
NO_OTHER_ASSUMPTIONS = {f"other_{name}": [] for name in _VARIED}


def built(case, **changes):
    """The bridge, and the engine that a study would give it."""
    settings = settings_of(compose("bridge", {"cases": [case], "elastic_modulus": "root", **changes}))
    context = Context(settings, engine().compute)
    [bridge] = bridges.build_bridges(read_girders(settings, context, counted=False), settings, context)
    return bridge, bridges.begin([bridge], context)


@functools.cache
def sharing(**columns):
    return built(EIGHTY | columns)[0].sharing
