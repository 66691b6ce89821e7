"""What the studies of whole bridges share: building them, their β's, and the course of a collapse."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from jaxcal.bridges.midspan import build_girder
from jaxcal.bridges.model import materials
from jaxcal.bridges.system import collapse, deck_screen
from jaxcal.bridges.system.collapse import Assumptions, RandomBridge
from jaxcal.bridges.system.sharing import Sharing
from jaxcal.calibration.analysis import Analysis, sampled
from jaxcal.calibration.check import Check
from jaxcal.errors import InputError
from jaxcal.inputs.fields import refuse
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.load_sharing import CollapseRules
from jaxcal.reliability.engine import Effort, Engine
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import USEFUL_BETAS
from jaxcal.workflow.girders import statistics_at_midspan, warn_of_no_barrier
from jaxcal.workflow.load_sharing import Placed, conservatism_of, sharings_of
from jaxcal.workflow.outcome import Entry

_SAMPLE_COST = 16
# Collapse has kinks where one order of events gives way to another, so FORM only points the samples towards it.
_NEAR_ENOUGH = Effort(designs_at_once=1, rough_iterations=4, coarse=0.05)


def build_bridges(cases: Placed, settings: GirderSettings, context: Context) -> list[RandomBridge]:
    if settings.resistance != "block":
        raise InputError(
            "resistance: the girders of a whole bridge are analysed with the stress block only; use resistance=block"
        )
    sharings = sharings_of(cases, settings, context)
    most = collapse.MOST_GIRDERS
    too_wide = [place for (place, _), sharing in zip(cases, sharings, strict=True) if sharing.layout.girders > most]
    refuse([f"{place}: girders: collapse is analysed for at most {most} girders" for place in too_wide])
    warn_of_no_barrier([case for _, case in cases], context)
    live_bias, test_ratios = statistics_at_midspan(cases, settings, context)

    def built(sharing: Sharing) -> RandomBridge:
        layout, girders = sharing.layout, []
        for index in range(layout.girders):
            case = layout.at(index)
            conservatism = (
                conservatism_of(case, sharing, settings, False, index) if settings.shares_by_grillage else None
            )
            girders.append(build_girder(case, settings, live_bias, test_ratios, conservatism))
        if not all(girder.check.variables["live_load"].std for girder in girders):
            raise InputError(
                "variables.live_load.cov: cannot be 0, because the probability of collapse is integrated over the "
                "live load's scatter. Give a small value, such as 0.01"
            )
        modulus = materials.girder_modulus(layout.case, layout.case.girder_strength, settings)
        return RandomBridge(sharing, girders, modulus, live_bias.period)

    return [built(sharing) for sharing in sharings]


def begin(bridges: Sequence[RandomBridge], context: Context) -> Engine:
    context.caveat(
        "The β of collapse rests on the assumed tail of the live load, an assumed correlation between girders, and an "
        "assumed hinge length."
    )
    engine = context.begin(_SAMPLE_COST, haste="all", cases=[bridge.resolved() for bridge in bridges])
    return dataclasses.replace(engine, effort=_NEAR_ENOUGH)


def assumptions_of(rules: CollapseRules) -> Assumptions:
    return Assumptions(rules.correlation, rules.hinge_length)


def analysed(checks: Sequence[Check], tendons: float, precision: float, engine: Engine) -> list[Analysis]:
    found = sampled(checks, [[tendons]] * len(checks), engine, "bridge", None, precision, USEFUL_BETAS.refined)
    return [analysis for [analysis] in found]


def of_girders(bridge: RandomBridge, tendons: float, precision: float, engine: Engine) -> list[Analysis]:
    """Each girder's own β in flexure."""
    engine = dataclasses.replace(engine, effort=Effort(designs_at_once=1))
    return analysed([girder.check for girder in bridge.girders], tendons, precision, engine)


def course(bridge: RandomBridge, likeliest: Analysis, settings: Any, engine: Engine) -> Entry:
    """The collapse at an analysis's design point: where the trucks stand, the events, and the deck's moment."""
    point = np.nan_to_num(likeliest.u)[None]
    [worst], events = engine.evaluate(collapse.course_of_collapse, (likeliest.check, likeliest.design), point)
    happened = np.flatnonzero(events.happens[0])
    multiples, layout = events.multiple[0], bridge.sharing.layout
    at_the_peak = events.rotations[0, np.argmax(multiples)]
    moment = deck_screen.deck_moment(bridge.sharing, at_the_peak, bridge.modulus)
    strength = deck_screen.deck_strength(
        layout.case.deck_thickness, settings.collapse.deck_bar_ratio, settings.bars.strength
    )
    _, placing = bridge.placings[worst if worst < len(bridge.placings) else 0]
    return {
        "trucks": layout.roadway.centres[list(placing.places)],
        "deck_ratio": moment / strength,
        "events": [
            {
                "girder_number": int(events.girder[0, k]) + 1,
                "event": "carries no more" if events.ruptures[0, k] else "reaches its strength",
                "share_of_collapse_load": multiples[k] / multiples[-1] if multiples[-1] else 0.0,
            }
            for k in happened
        ],
    }
