"""A whole bridge: each girder's share of the traffic and its β, and the β's of first failure and of collapse."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from jaxcal.bridges.model.case_loads import nominal_loads
from jaxcal.bridges.system import deck_screen
from jaxcal.bridges.system.collapse import RandomBridge
from jaxcal.calibration.analysis import Analysis
from jaxcal.calibration.designs import design_tables, nominal_each
from jaxcal.errors import InputError
from jaxcal.inputs.fields import Record, measure, refuse
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.load_sharing import CollapseRules
from jaxcal.inputs.whole_girder import CheckedSettings, CheckRules
from jaxcal.reliability.engine import Engine
from jaxcal.rows.bridges import BridgeGirderRow
from jaxcal.workflow import bridges
from jaxcal.workflow.checked_rows import AnalysisSettings
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import USEFUL_BETAS, claim_of, estimate_keys, verify
from jaxcal.workflow.factors import warn_about
from jaxcal.workflow.girders import read_girders
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.other_assumptions import under_other_assumptions
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.worksheet import require_shown

# The bridge's own β's: the key of each, and what it is of.
EVENTS = {
    "first": "first failure",
    "collapse": "collapse",
    "first_damaged": "first failure when damaged",
    "collapse_damaged": "collapse when damaged",
}


class DamageRules(Record):
    girder: Annotated[int, Field(ge=1)]
    lost_share: Annotated[float, measure(high=1)]


class Inputs(CheckedSettings, AnalysisSettings):
    checks: Annotated[
        CheckRules, Idle("this experiment uses only φ in flexure, and only to design a case that gives no tendons")
    ]
    collapse: CollapseRules
    damage: DamageRules

    @property
    def checks_whole_girder(self) -> bool:
        return False

    @property
    def shares_by_grillage(self) -> bool:
        return self.load_sharing != "statistics"


@dataclasses.dataclass(frozen=True)
class Bridges(Outcome[BridgeGirderRow]):
    shown: RandomBridge
    trucks: Sequence[float]  # their centres in its likeliest collapse, in inches from the first girder


def run(settings: Inputs, context: Context) -> Bridges:
    cases = read_girders(settings, context, counted=False)
    refuse(
        [
            f"{place}: girders: is missing; give the number of girders in the bridge"
            for place, case in cases
            if not case.girders
        ]
    )
    require_shown(settings.show, [case.name for _, case in cases])
    members = bridges.build_bridges(cases, settings, context)
    damaged = settings.damage.girder
    refuse(
        [
            f"{place}: damage.girder: the bridge has no girder {damaged}; choose one that it has"
            for place, c in cases
            if damaged > (c.girders or 0)
        ]
    )
    if len(members) == 1:
        context.warn_unused([("show", "there is only one case")])
    engine = bridges.begin(members, context)
    tendons = [_tendons(place, member, settings, engine) for (place, _), member in zip(cases, members, strict=True)]
    designs = list(zip(members, tendons, strict=True))

    def analysed(batch: Sequence[tuple[RandomBridge, float]]) -> list[Entry]:
        return [_record(member, count, settings, engine, context) for member, count in batch]

    records = context.each("Analysing bridges", designs, analysed)
    marker, rows, summaries = Marker(context), [], {}
    for member, record in zip(members, records, strict=True):
        summaries[member.case.name] = summary = _summary(member, record, marker)
        for index, row in enumerate(record["rows"]):
            rows.append(_marked(member, index, row, summary, settings, marker))
    marker.warn()

    names = list(summaries)
    weakest = min(names, key=lambda name: summaries[name]["beta_collapse"] or math.inf)
    shown = names.index(settings.show or weakest)
    others = [
        entry for record in (records[shown], *records[:shown], *records[shown + 1 :]) for entry in record["others"]
    ]
    return Bridges(rows, {"bridges": summaries, "other_assumptions": others}, members[shown], records[shown]["trucks"])


def _tendons(place: str, bridge: RandomBridge, settings: Inputs, engine: Engine) -> float:
    """The case's own; or the least, not always a whole number, with which every girder has φ·Mn ≥ Mu."""
    if bridge.case.tendon_count:
        return bridge.case.tendon_count
    _, phi = bridge.girders[0].girder.code.flexure_phis(settings, bridge.case.tendon_properties.material)
    tables = design_tables([girder.check for girder in bridge.girders[:2]], engine.compute)
    if not all(table.has_design_for(phi) for table in tables):
        raise InputError(
            f"{place}: tendons: none are given, and no number of them gives φ·Mn ≥ Mu at φ = {phi:g}. Give the "
            "tendons, or a deeper girder"
        )
    return max(table.design_for(phi) for table in tables)


def _keys_of(analysis: Analysis, settings: Inputs) -> Entry:
    return {**estimate_keys(analysis.beta, analysis.estimate, settings.beta_precision, USEFUL_BETAS)}


def _record(bridge: RandomBridge, tendons: float, settings: Inputs, engine: Engine, context: Context) -> Entry:
    sound = bridges.assumptions_of(settings.collapse)
    struck = dataclasses.replace(
        sound, damaged_girder=settings.damage.girder - 1, lost_share=settings.damage.lost_share
    )
    checks = [
        bridge.check(assumed, first_failure=is_first) for assumed in (sound, struck) for is_first in (True, False)
    ]
    of_bridge = bridges.analysed(checks, tendons, settings.beta_precision, engine)
    of_girders = bridges.of_girders(bridge, tendons, settings.beta_precision, engine)
    events = [_keys_of(analysis, settings) for analysis in of_bridge]
    states = nominal_each([girder.check for girder in bridge.girders], [tendons] * len(of_girders), engine.compute)
    rows = [
        _row(bridge, index, tendons, float(state.resistance), settings, context) | _keys_of(analysis, settings)
        for index, (analysis, state) in enumerate(zip(of_girders, states, strict=True))
    ]
    for row in (row for row, state in zip(rows, states, strict=True) if math.isnan(state.resistance)):
        row.update(status="not_converged", note="the section has no equilibrium: it is over-reinforced")
    if settings.verify:
        pairs = zip([*events, *rows], [*of_bridge, *of_girders], strict=True)
        verify([(row, claim_of(row, one.check, tendons)) for row, one in pairs], settings.counting_samples, engine)
    _, likeliest, *_ = of_bridge
    others = under_other_assumptions(bridge, tendons, settings, settings.beta_precision, engine, context)
    record = {"rows": rows, "betas": dict(zip(EVENTS, events, strict=True)), "others": others}
    return record | bridges.course(bridge, likeliest, settings, engine)


def _row(bridge: RandomBridge, index: int, tendons: float, mn: float, settings: Inputs, context: Context) -> Entry:
    girder, sharing = bridge.girders[index], bridge.sharing
    shears = nominal_loads(girder.case, settings, "shear", modular_ratio=sharing.layout.modular_ratio)
    return {
        "case": bridge.case.name,
        "girder_number": index + 1,
        "position": girder.case.position,
        "moment_share": sharing.worst("moment", index).share,
        "shear_share": sharing.worst("shear", index).share,
        "loaded_lanes": len(sharing.worst("moment", index).places),
        "shear_distribution": shears.share.lanes,
        "tendons": tendons,
        "mu": context.convert(girder.mu, "moment"),
        "mn": context.convert(mn, "moment"),
    }


def _summary(bridge: RandomBridge, record: Entry, marker: Marker) -> Entry:
    name, summary, notes = bridge.case.name, Entry(), []
    for key, event in record["betas"].items():
        summary |= {f"beta_{key}": event["beta"], f"beta_{key}_se": event["beta_se"]}
        warn_about(event, f"{name}, {EVENTS[key]}", event["beta"], marker.context)
        notes += [f"{EVENTS[key]}: {event['note']}"] * bool(event["note"])
    is_sound = all(event["status"] == "ok" for event in record["betas"].values())
    screens = [*deck_screen.of_deck(record["deck_ratio"]), *deck_screen.of_grillage(bridge.sharing.layout)]
    return summary | {
        "status": "ok" if is_sound else "not_converged",
        "reference_period": bridge.period,
        "deck_ratio": record["deck_ratio"],
        **marker.remarks({"case": name, "note": ". ".join(notes)}, name, None, screens),
        "order_of_failure": record["events"],
        "estimates": record["betas"],
    }


def _marked(bridge: RandomBridge, index: int, saved: Entry, summary: Entry, settings: Inputs, marker: Marker) -> Any:
    """A bridge without its own β's has no complete answer, so its rows say so."""
    row, girder = dict(saved), bridge.girders[index]
    label = f"{row['case']}, girder {index + 1}"
    warn_about(row, label, row["beta"], marker.context)
    if summary["status"] != "ok":
        row.update(status="not_converged", note=". ".join(filter(None, [row["note"], summary["note"]])))
    mn = row["mn"] and row["mn"] / marker.context.convert(1.0, "moment")
    return row | marker.girder(row, label, girder, settings, row["tendons"], mn, row["pf"])
