"""Every check of girders whose tendons are given."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator, Field

from jaxcal.bridges.checks import RandomGirder
from jaxcal.bridges.limits.criteria import OF_STIRRUPS, RULES_OF_DETAILING
from jaxcal.bridges.verdicts import verdict_as_given
from jaxcal.bridges.whole import build_whole
from jaxcal.inputs.damage import DAMAGED_CASES
from jaxcal.inputs.fields import as_list, measure
from jaxcal.inputs.whole_girder import (
    WholeSettings,
    require_deck_bars,
    require_profiles,
    require_stations,
    require_stirrups,
)
from jaxcal.rows.whole_girders import GirderCheckRow
from jaxcal.workflow.checked_rows import AnalysisSettings, analyse, marked, warn_of_stirrups
from jaxcal.workflow.conditions import conditions_of
from jaxcal.workflow.context import Context
from jaxcal.workflow.factors import warn_about
from jaxcal.workflow.girders import build_members, read_girders
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.stretches import failing_stretches
from jaxcal.workflow.verdict_rows import LEAST_STIRRUPS, CheckedGirder
from jaxcal.workflow.worksheet import Worksheet, require_shown

_Station = Annotated[float, measure("span", zero=True)]


class Inputs(WholeSettings, AnalysisSettings):
    stations: Annotated[list[_Station], BeforeValidator(as_list), Field(min_length=1, max_length=200)] | None


@dataclasses.dataclass(frozen=True)
class CheckedGirders(Outcome[GirderCheckRow]):
    governing: list[GirderCheckRow]  # the rows, unless stations were asked for
    worksheet: Worksheet


def members_of(settings: Inputs, context: Context) -> list[RandomGirder]:
    cases = read_girders(settings, context, counted=True, schema=DAMAGED_CASES)
    require_profiles(cases)
    require_stirrups(cases)
    require_deck_bars(cases)
    require_shown(settings.show, [case.name for _, case in cases])
    require_stations(cases, settings.stations or (), settings.units)
    return build_members(cases, lambda case: build_whole(case, settings).as_given(), settings, context)


def run(settings: Inputs, context: Context) -> CheckedGirders:
    members = members_of(settings, context)
    if len(members) == 1:
        context.warn_unused([("show", "there is only one case")])
    engine = context.begin(4, haste="all", cases=[member.resolved() for member in members])

    def analysed(batch: Sequence[RandomGirder]) -> list[Entry]:
        girders = [checked(member, settings, context) for member in batch]
        pairs = zip(girders, analyse(girders, settings, engine, context), strict=True)
        return [record | {"stretches": failing_stretches(girder.verdict, context)} for girder, record in pairs]

    records = context.each("Checking", members, analysed, batched=context.compute.lanes > 1)
    governing, asked, conditions, marker = [], [], {}, Marker(context)
    for member, record in zip(members, records, strict=True):
        for row in (*record["rows"], *record["asked"]):
            if row["check"] in OF_STIRRUPS and member.case.stirrup_area is None:
                row["note"] = ". ".join(filter(None, [row["note"], LEAST_STIRRUPS]))
        is_harped = bool(member.case.harped_tendons)
        own = [marked(member, row, is_harped, marker) for row in record["rows"]]
        conditions[member.label] = conditions_of(member.whole, own, context)
        governing += own
        asked += [marked(member, row, is_harped, marker) for row in record["asked"]]
        if record["system"]["status"] != "ok":
            warn_about(record["system"], f"{member.label}, flexure and shear together", None, context)
    marker.warn()
    warn_of_stirrups(members, context)

    names = [member.label for member in members]
    summary: Entry = {"failing": {name: [] for name in names}, "conditions": conditions}
    for row in governing:
        if not row["passes"]:
            summary["failing"][row["case"]].append(row["check"])
    for key in ("stretches", "system", "losses"):
        summary[key] = {name: record[key] for name, record in zip(names, records, strict=True)}
    shown = members[names.index(settings.show or max(governing, key=_concern)["case"])]
    sheet = Worksheet.of(shown, verdict_as_given(shown.whole, context.compute), context)
    return CheckedGirders(asked or governing, summary | {"worksheet": sheet.entry}, governing, sheet)


def _concern(row: GirderCheckRow) -> float:
    """Its ratio. A rule of detailing is often met exactly, and is of no concern then."""
    if row["check"] in RULES_OF_DETAILING and row["passes"]:
        return 0.0
    return math.inf if row["ratio"] is None else row["ratio"]


def checked(member: RandomGirder, settings: Inputs, context: Context) -> CheckedGirder:
    verdict = verdict_as_given(member.whole, context.compute)
    return CheckedGirder(member, verdict, context.compute, settings.stations or ())
