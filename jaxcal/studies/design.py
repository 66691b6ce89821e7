"""The fewest tendons that pass every check, for each case and kind of tendon, and the β that results."""

import dataclasses
import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any, cast

import numpy as np
from pydantic import BeforeValidator, Field, field_validator

from jaxcal.bridges.checks import RandomGirder
from jaxcal.bridges.design import Design, Designer
from jaxcal.bridges.limits.criteria import CHECKS_WITH_BETA
from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT
from jaxcal.bridges.model.arrangement import Arrangement
from jaxcal.bridges.remedies import Remedy, remedies
from jaxcal.bridges.whole import build_whole
from jaxcal.inputs import catalogue
from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import Text, as_list
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.units import unit_name
from jaxcal.inputs.whole_girder import DesignSettings, WholeSettings
from jaxcal.reliability.engine import Engine
from jaxcal.rows.keys import keys_of
from jaxcal.rows.names import FAILURES, case_title, check_name
from jaxcal.rows.whole_girders import DesignRow, GirderCheckRow
from jaxcal.workflow.checked_rows import AnalysisSettings, analyse, marked
from jaxcal.workflow.conditions import conditions_of
from jaxcal.workflow.context import Context
from jaxcal.workflow.girders import build_members, read_girders
from jaxcal.workflow.load_sharing import Placed
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.verdict_rows import CheckedGirder, bars_needed
from jaxcal.workflow.worksheet import Worksheet, require_shown

_TENDON_COLUMNS = ("tendon", "tendon_material", "tendon_area", "tendon_strength", "tendon_modulus")
_REMEDIES = {
    "transfer_strength": ("f'ci of {}", "stress"),
    "girder_strength": ("f'c of {}", "stress"),
    "jacking": ("jacking to {} of the strength", "number"),
    "stirrup_area": ("stirrups of {}", "area"),
    "end_length": ("a girder that runs {} past each bearing", "size"),
    "spacing": ("a spacing of {}", "span"),
}


class Inputs(WholeSettings, DesignSettings, AnalysisSettings):
    compare: Annotated[
        list[Text], BeforeValidator(as_list), Field(min_length=1, max_length=20), Idle("every case names its tendon")
    ]

    @field_validator("compare")
    @classmethod
    def _in_the_catalogue(cls, names: list[str]) -> list[str]:
        for name in (name for name in names if not catalogue.tendon_name(name)):
            raise ValueError(f"unknown tendon '{name}'. Choose from {', '.join(catalogue.tendons())}")
        return list(dict.fromkeys(catalogue.tendon_name(name) or name for name in names))


@dataclasses.dataclass(frozen=True)
class Designs(Outcome[DesignRow]):
    checks: list[GirderCheckRow]  # of every design, under its label
    worksheet: Worksheet
    built: dict[str, Case]  # by label, in the order of the rows: each case with its design's tendons and bars


def _names_its_tendon(case: Case, context: Context) -> bool:
    return any(column in case.model_fields_set or context.was_given(f"bridge.{column}") for column in _TENDON_COLUMNS)


def _members(settings: Inputs, context: Context) -> list[RandomGirder]:
    """A case that names no tendon is designed with each of `compare`."""
    cases, labels = [], []
    for place, case in read_girders(settings, context, counted=False):
        if _names_its_tendon(case, context):
            cases.append((place, case))
            labels.append(case.name)
            continue
        for tendon in settings.compare:
            cases.append((place, case.model_copy(update={"tendon": tendon})))
            labels.append(f"{case.name}, {tendon}" if len(settings.compare) > 1 else case.name)
    return _built_as(cases, labels, settings, context)


def _built_as(cases: Placed, labels: Sequence[str], settings: Inputs, context: Context) -> list[RandomGirder]:
    members = build_members(cases, lambda case: build_whole(case, settings), settings, context)
    return [dataclasses.replace(member, label=label) for member, label in zip(members, labels, strict=True)]


def _span_by_span(member: RandomGirder, settings: Inputs, context: Context) -> list[RandomGirder]:
    """For continuous spans so unlike that no one arrangement of the tendons suits them all."""
    numbers = [index + 1 for index in member.case.checked_spans]
    cases = [(member.label, member.case.in_span(number)) for number in numbers]
    return _built_as(cases, [f"{member.label}, span {number}" for number in numbers], settings, context)


def _all_designed(
    members: Sequence[RandomGirder], settings: Inputs, engine: Engine, context: Context
) -> Iterator[tuple[RandomGirder, Entry]]:
    work = functools.partial(_design, settings=settings, engine=engine, context=context)
    records = context.each("Designing", members, work, batched=context.compute.lanes > 1)
    for member, record in zip(members, records, strict=True):
        if record:
            yield member, record
            continue
        context.warn(
            f"No one arrangement of tendons suits every span of {case_title(member.label)}, so each span has its own "
            "design. Over a pier, place the greater of its two spans' deck bars."
        )
        spans = _span_by_span(member, settings, context)
        yield from zip(spans, context.each(f"Designing each span of {member.label}", spans, work), strict=True)


def run(settings: Inputs, context: Context) -> Designs:
    members = _members(settings, context)
    require_shown(settings.show, [name for member in members for name in (member.label, member.case.name)])
    if len(members) == 1:
        context.warn_unused([("show", "there is only one case")])
    engine = context.begin(4, haste="all", cases=[member.resolved() for member in members])
    found = list(_all_designed(members, settings, engine, context))
    members, records = [member for member, _ in found], [record for _, record in found]

    rows, checks, conditions, marker = [], [], {}, Marker(context)
    for member, record in zip(members, records, strict=True):
        is_harped = bool(record["built"]["harped_tendons"])
        own = [marked(member, row, is_harped, marker) for row in record.get("rows", [])]
        rows.append(_row(member, record, own))
        conditions[member.label] = conditions_of(member.whole, own, context) if own else []
        checks += [cast(GirderCheckRow, {**row, "case": member.label}) for row in own]
        _warn_of_no_answer(member, record, context)
    marker.warn()

    designed = [(member, record) for member, record in zip(members, records, strict=True) if "rows" in record]
    summary: Entry = {key: {member.label: record[key] for member, record in designed} for key in ("system", "losses")}
    asked_for = [
        member
        for member in members
        if settings.show in (member.label, member.case.name, member.label.rpartition(", span ")[0])
    ]
    shown, *_ = [*asked_for, *(member for member, _ in designed), *members]
    sheet = Worksheet.of(shown, Designer(shown.whole, context.compute).least().verdict, context)
    with settings.watch.paused():
        built = {member.label: _as_built(member.case, record) for member, record in found}
    summary |= {"conditions": conditions, "checks": checks, "worksheet": sheet.entry}
    return Designs(rows, summary, checks, sheet, built)


def _as_built(case: Case, record: Entry) -> Case:
    """For the drawings. A case that has no design gets no tendons."""
    if "rows" not in record:
        return case.model_copy(update={"tendons": None, "tendon_layout": None, "strand_rows": case.rows})
    columns = {
        key: tuple(map(tuple, value)) if isinstance(value, list) else value for key, value in record["columns"].items()
    }
    return case.model_copy(update={**columns, "tendon_layout": None, "strand_rows": case.rows})


def _as_columns(arrangement: Arrangement) -> Entry:
    """In kip and inch."""
    zones = arrangement.stirrups
    return {
        **{
            key: getattr(arrangement, key)
            for key in ("tendons", "harped_tendons", "harp_height", "top_tendons", "deck_bars")
        },
        "debond_length": arrangement.debond_steps,
        "stirrup_zones": tuple(zip(zones.ends, zones.spacings, strict=True)) if zones else None,
    }


def _built(design: Design, context: Context) -> Entry:
    """Under the names of a case's columns, and then the whole count and the bars that transfer needs."""
    arrangement, zones = design.arrangement, design.arrangement.stirrups
    assert zones

    def listed(pairs: Iterable[tuple[float, float]], place: str, amount: str = "number") -> str | None:
        entries = [f"{context.convert(value, amount):.10g}@{context.convert(at, place):.10g}" for at, value in pairs]
        return "; ".join(entries) or None

    steps = arrangement.debond_steps[::-1]
    ends = np.minimum(zones.ends, design.verdict.girder.span.middle)
    return {
        "tendons": arrangement.tendons,
        "harped_tendons": arrangement.harped_tendons,
        "harp_height": context.convert(arrangement.harp_height, "size"),
        "debonded_tendons": arrangement.debonded_tendons,
        "debond_length": context.convert(steps[0][0], "span") if len(steps) == 1 else listed(steps, "span"),
        "stirrup_area": context.convert(zones.area, "area"),
        "stirrup_spacing": context.convert(min(zones.spacings), "size"),
        "stirrup_zones": listed(zip(ends, zones.spacings, strict=True), "span", "size"),
        "top_tendons": listed(arrangement.top_tendons, "size"),
        "deck_bars": listed(arrangement.deck_bars, "size", "area"),
        "all_tendons": arrangement.all_tendons,
        "transfer_bars": context.convert(bars_needed(design.verdict), "area"),
    }


def _in_words(remedy: Remedy, context: Context) -> str:
    if remedy.column == "girder":
        return f"the deeper {remedy.value}, with {remedy.tendons:g} tendons"
    words, quantity = _REMEDIES[remedy.column]
    value = f"{context.convert(remedy.value, quantity):.4g} {unit_name(quantity, context.settings.units)}"
    return f"{words.format(value.strip().replace('²', '^2'))}, with {remedy.tendons:g} tendons"


def _least(member: RandomGirder, context: Context) -> Design | None:
    designer, case = Designer(member.whole, context.compute), member.case
    has_unlike_spans = case.shortest_span < case.span
    return None if has_unlike_spans and designer.fewest is None else designer.least()


def _design(batch: Sequence[RandomGirder], settings: Inputs, engine: Engine, context: Context) -> list[Entry]:
    """A record is empty where each span is to be designed apart."""
    pairs = [(member, _least(member, context)) for member in batch]
    passing = [
        CheckedGirder(member, design.verdict, context.compute) for member, design in pairs if design and design.passes
    ]
    analysed = iter(analyse(passing, settings, engine, context))
    records: list[Entry] = []
    for member, design in pairs:
        if design is None:
            records.append({})
            continue
        record: Entry = {"built": _built(design, context), "governing": design.governing, "ratios": design.ratios}
        if design.passes:
            record |= next(analysed) | {"columns": _as_columns(design.arrangement)}
        else:
            record["remedies"] = [_in_words(remedy, context) for remedy in remedies(member.whole, context.compute)]
        records.append(record)
    return records


def _unmet(record: Entry) -> str:
    """Why no design works, how near the best one comes, and what would help."""
    failing = [
        f"{check_name(check)} ({ratio:.2f} times its limit)" if ratio else check_name(check)
        for check, ratio in record["ratios"].items()
        if ratio is None or ratio > AT_THE_LIMIT
    ]
    nearest = f"The closest design, with {record['built']['all_tendons']:g} tendons, fails in {', '.join(failing)}"
    if record["remedies"]:
        advice = f"There is a design with {'; or with '.join(record['remedies'])}"
    else:
        advice = (
            "No single change of the concrete, the girder or the spacing is enough: try several together, or a "
            "shorter span"
        )
    return f"{FAILURES[record['governing']]}. {nearest}. {advice}"


def _warn_of_no_answer(member: RandomGirder, record: Entry, context: Context) -> None:
    """A single check without a β has been warned of with its own row."""
    title = case_title(member.label)
    if "rows" not in record:
        context.warn(f"No design works for {title}: {_unmet(record)}.")
    elif record["system"]["status"] != "ok":
        context.warn(f"{title}, flexure and shear together: {record['system']['note']}.")


def _row(member: RandomGirder, record: Entry, checks: list[GirderCheckRow]) -> DesignRow:
    estimates: dict[str, Any] = {row["check"]: row for row in checks} | {"system": record.get("system")}
    names = (*CHECKS_WITH_BETA[:2], "system", *CHECKS_WITH_BETA[2:])
    betas = {f"beta_{n}{se}": (estimates.get(n) or {}).get(f"beta{se}") for n in names for se in ("", "_se")}
    unsound = [f"{check_name(n)}: {e['note']}" for n, e in estimates.items() if e and e["status"] != "ok"]
    notes = dict.fromkeys(part for row in checks if row["status"] == "ok" for part in (row["note"] or "").split(". "))
    remarks = [part for part in notes if part and "β" not in part and "mild_steel" not in part]
    row = {
        "case": member.case.name,
        "status": "unreachable" if not checks else "not_converged" if unsound else "ok",
        "tendon": member.case.tendon,
        **(record["built"] if checks else dict.fromkeys(record["built"])),
        "governing_check": record["governing"],
        **betas,
        "screens": list(dict.fromkeys(name for row in checks for name in row["screens"])),
        "note": ". ".join([*unsound, *remarks]) or None if checks else f"no design works: {_unmet(record)}",
    }
    row["span_number"] = member.case.span_number if member.case.is_continuous else None
    return cast(DesignRow, {key: row[key] for key in keys_of(DesignRow)})
