"""Solving the cases' grillages, and holding the code's shares against theirs."""

from collections.abc import Sequence
from typing import Any

from jaxcal.bridges.model import materials
from jaxcal.bridges.model.case_loads import nominal_loads
from jaxcal.bridges.statistics import Conservatism
from jaxcal.bridges.system.deck_screen import of_grillage
from jaxcal.bridges.system.sharing import Layout, Sharing, solved
from jaxcal.codes.design_code import code_of
from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import refuse
from jaxcal.loads.influence import Effect
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context

Placed = Sequence[tuple[str, Any]]  # each case with its place in its file


def sharings_of(cases: Placed, settings: Any, context: Context) -> list[Sharing]:
    """`settings` are those of a section, with `SharingSettings`."""
    layouts = []
    for _, case in cases:
        girders = case.girders or settings.grillage.girders
        ratio = materials.modular_ratio(case, settings)
        layouts.append(Layout(case, girders, ratio, code_of(settings), settings.grillage.stiffness))
    refuse([f"{place}: {fault}" for (place, _), one in zip(cases, layouts, strict=True) for fault in one.faults()])
    if silent := [case.name for _, case in cases if not case.girders]:
        context.warn(
            f"The grillage needs the number of girders, so {settings.grillage.girders} are assumed for "
            f"{listed(silent)}. That number changes each girder's share of the live load: give the real one as "
            "`girders`."
        )
    if settings.shares_by_grillage:
        _say_which_shares_are_replaced([case for _, case in cases], context)
    truck = settings.loads.truck
    return solved(layouts, (truck.weights, truck.spacings), context.compute)


def _say_which_shares_are_replaced(cases: Sequence[Case], context: Context) -> None:
    with context.settings.watch.paused():
        names = [c.name for c in cases if c.shear_distribution or (c.moment_distribution and not c.live_moment)]
    if names:
        context.caveat(
            f"The moment_distribution or shear_distribution of {listed(names)} sets the code's demand alone, and does "
            "not enter β, which takes the grillage's share."
        )


def conservatism_of(
    case: Case, sharing: Sharing, settings: Any, with_shear: bool, index: int | None = None
) -> Conservatism:
    """For the girder with this index; by default, for the worst of those in the case's position.

    A case's own live moment is a load, and no share. So the code's share is that of its formulas.
    """
    if case.live_moment:
        case = case.model_copy(update={"live_moment": None, "moment_distribution": None})

    def ratios(effect: Effect) -> tuple[float, float]:
        loads = nominal_loads(case, settings, effect, modular_ratio=sharing.layout.modular_ratio)
        girder = sharing.governing(effect, case.exterior) if index is None else index
        [alone] = sharing.placings(effect, girder)[0].parts
        return loads.share.lanes / sharing.worst(effect, girder).share, loads.one_lane(case) / alone

    moment = ratios("moment")
    screens = tuple(of_grillage(sharing.layout))
    return Conservatism(*moment, *(ratios("shear") if with_shear else moment), screens)


def conservatisms(
    cases: Placed, settings: Any, context: Context, with_shear: bool = False
) -> list[Conservatism | None]:
    """One for each case. They are None unless the samples' shares come from the grillage."""
    if not settings.shares_by_grillage:
        return [None] * len(cases)
    context.caveat("The girder's true share of the live load is taken from a grillage analysis, with an assumed error.")
    sharings = sharings_of(cases, settings, context)
    return [conservatism_of(case, one, settings, with_shear) for (_, case), one in zip(cases, sharings, strict=True)]
