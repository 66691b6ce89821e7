"""Building the girders of a study from its cases: at midspan, or along their whole span."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

from jaxcal.bridges.checks import RandomGirder
from jaxcal.bridges.live_bias import LiveBias
from jaxcal.bridges.midspan import GirderCase, build_girder
from jaxcal.bridges.model.materials import FIBRE_SAMPLE_COST, jacking_ratio, prestress_ratio
from jaxcal.bridges.statistics import WHOLE_VARIABLES, gives_live_bias
from jaxcal.bridges.whole import WholeGirder
from jaxcal.calibration.analysis import sampled
from jaxcal.calibration.verification import Claim
from jaxcal.codes.design_code import AASHTO, code_of
from jaxcal.errors import InputError
from jaxcal.inputs.case_table import CASES, read_cases
from jaxcal.inputs.cases import Case
from jaxcal.inputs.cross_sections import SIDE_BY_SIDE
from jaxcal.inputs.fields import refuse
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.materials import require_tendons
from jaxcal.inputs.statistics import gives
from jaxcal.inputs.strength_tests import read_tests
from jaxcal.inputs.tables import Schema
from jaxcal.inputs.whole_girder import WholeSettings
from jaxcal.reliability.engine import Engine
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import contradict, verify
from jaxcal.workflow.live_biases import in_service, live_bias_of
from jaxcal.workflow.load_sharing import Placed, conservatisms

FIBRE_TOLERANCE = 0.2  # in β: about twice the Pf, or one step of 0.05 in φ
_FIBRE_PRECISION = 0.01


def read_girders(
    settings: GirderSettings, context: Context, counted: bool, schema: Schema[Any] = CASES
) -> list[tuple[str, Case]]:
    """If `counted`, each case must give its tendons."""
    cases = read_cases(settings.cases, settings.bridge, settings, context.warn, schema)
    require_tendons(cases, counted)
    _warn_of_assumed_toppings([case for _, case in cases], context)
    return cases


def _warn_of_assumed_toppings(cases: Sequence[Case], context: Context) -> None:
    with context.settings.watch.paused():
        side_by_side = [case for case in cases if case.framed_as in SIDE_BY_SIDE]
    silent = [case.name for case in side_by_side if "deck_thickness" not in case.model_fields_set]
    if silent and not context.was_given("bridge.deck_thickness"):
        context.warn(
            f"No deck thickness is given for {listed(silent)}, so a full deck is assumed. Beams that lie side by side "
            "usually have a thin topping, or none. Give its thickness, or 0, as deck_thickness."
        )


def _what_all_share(
    cases: Placed, settings: GirderSettings, context: Context, names: Sequence[str], needs_adtt: bool = False
) -> tuple[LiveBias, Any]:
    """The table of live-load bias; and the tests' ratios of strength, if they set one of these variables."""
    if (code := code_of(settings)) != AASHTO:
        context.caveat(f"The code is {code.name}; the report's formulas and factors are those of {AASHTO.name}.")
    live_bias = live_bias_of([case for _, case in cases], settings, context, needs_adtt)
    is_replaced = "professional" not in names or all(
        gives(settings.variables, "professional", k) for k in ("bias", "cov")
    )
    has_tests = not is_replaced and settings.tests is not None
    return live_bias, read_tests(settings.tests, settings, context.warn).ratios if has_tests else None


def build_girders(
    settings: GirderSettings, context: Context, counted: bool = False, cases: list[tuple[str, Case]] | None = None
) -> list[GirderCase]:
    """At midspan: those of `cases`, or else of the settings."""
    if cases:
        require_tendons(cases, counted)
    cases = cases or read_girders(settings, context, counted)
    live_bias, ratios = statistics_at_midspan(cases, settings, context)
    pairs = zip(cases, conservatisms(cases, settings, context), strict=True)
    return [build_girder(case, settings, live_bias, ratios, conservatism) for (_, case), conservatism in pairs]


def statistics_at_midspan(cases: Placed, settings: GirderSettings, context: Context) -> tuple[LiveBias, Any]:
    """The table of live-load bias, and any tests' ratios of strength."""
    shared = _what_all_share(cases, settings, context, ["professional"])
    if gives_live_bias(settings):
        context.warn_unused(
            [("live_bias adtt", "variables.live_load.bias is given, and replaces the table of live-load bias")]
        )
    return shared


def build_members(
    cases: Placed,
    build: Callable[[Any], WholeGirder],
    settings: WholeSettings,
    context: Context,
    names: tuple[str, ...] = WHOLE_VARIABLES,
    needs_adtt: bool = False,
) -> list[RandomGirder]:
    """Along their whole span, with these random variables. `needs_adtt` says that a rating takes it too."""
    if settings.resistance != "block":
        raise InputError(
            "resistance: the checks of a whole girder are made with the stress block only; use resistance=block"
        )
    require_jacking(cases, settings)
    if not any(settings.computes_losses(case) for _, case in cases):
        context.warn_unused([("*.long_term_loss", "no losses are computed (see `losses.method`)")])
    wholes = []
    for place, case in cases:
        try:
            wholes.append(build(case))
        except InputError as error:
            raise InputError(f"{place}: {str(error).removeprefix(f'{case.name}: ')}") from None
    warn_of_no_barrier([case for _, case in cases], context)
    has_service = "service_tension" in wholes[0].checks
    has_own_table = has_service and settings.service.live_bias is not None
    bias, ratios = _what_all_share(cases, settings, context, names, needs_adtt or has_own_table)
    service = in_service(bias, settings, context, needs_adtt) if has_service else bias
    pairs = zip(wholes, conservatisms(cases, settings, context, "shear" in wholes[0].checks), strict=True)
    return [RandomGirder.of(whole, settings, bias, service, ratios, names, own) for whole, own in pairs]


def lacks_barriers(case: Case, context: Context) -> bool:
    """A load of 0 that the user gave is meant."""
    is_given = {"barrier_load", "cast_in_place_moment"} & case.model_fields_set
    return not (is_given or context.was_given("bridge.barrier_load"))


def warn_of_no_barrier(cases: Sequence[Case], context: Context) -> None:
    if silent := [case for case in cases if lacks_barriers(case, context)]:
        names = list(dict.fromkeys(case.name for case in silent))
        context.warn(
            f"No barrier load is given for {listed(names)}, so the dead load leaves the barriers out and is too low. "
            "Give this girder's share of their weight as barrier_load (for all cases, bridge.barrier_load), or 0 if "
            "there are none."
        )


def require_jacking(cases: Placed, settings: GirderSettings) -> None:
    faults = []
    for place, case in cases:
        if settings.computes_losses(case):
            continue
        prestress, jacking = prestress_ratio(case, settings), jacking_ratio(case, settings)
        if prestress > jacking:
            faults.append(
                f"{place}: prestress: {prestress:g} of the tendon's strength after the losses is above the "
                f"{jacking:g} that it is jacked to; lower it, or give `jacking`"
            )
    refuse(faults)


def begin(girders: Sequence[GirderCase], settings: GirderSettings, context: Context, **resolved: Any) -> Engine:
    cases = [girder.resolved() for girder in girders]
    if settings.resistance == "fiber":
        return context.begin(FIBRE_SAMPLE_COST, cases=cases, **resolved)
    return context.begin(haste="all but sampling", cases=cases, **resolved)


def verify_at_midspan(
    entries: Sequence[tuple[Any, GirderCase, Claim | None]], samples: int, settings: GirderSettings, engine: Engine
) -> None:
    """Add to each row what plain counting says of its claim; and, for the stress block, what the fibre model says."""
    for row, _, _ in entries:
        row.update(beta_fiber=None, beta_fiber_se=None)
    verify([(row, claim) for row, _, claim in entries], samples, engine)
    if settings.resistance != "block":
        return
    claimed = [(row, girder, claim) for row, girder, claim in entries if claim]
    checks = [girder.by_fibres(settings) for _, girder, _ in claimed]
    designs = [[claim.design] for _, _, claim in claimed]
    slower = dataclasses.replace(engine.without_haste(), max_samples=max(engine.max_samples // FIBRE_SAMPLE_COST, 1024))
    analyses = sampled(checks, designs, slower, "fibres", beta_precision=_FIBRE_PRECISION)
    for (row, _, claim), [fibres] in zip(claimed, analyses, strict=True):
        row.update(beta_fiber=fibres.beta, beta_fiber_se=fibres.beta_se)
        if not fibres.beta + 2 * min(fibres.beta_se or 0, 1) >= claim.beta - FIBRE_TOLERANCE:
            contradict(
                row,
                f"the fibre model DISAGREES with β = {claim.beta:.2f}, and gives {fibres.beta:.2f}, so the stress "
                "block does not suit this girder; try resistance=fiber",
            )
