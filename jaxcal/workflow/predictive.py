"""φ that allows for the number of tests behind the professional factor, beside any φ that takes it as exact."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from jaxcal.bridges.midspan import GirderCase
from jaxcal.calibration.solve import Calibration, SolvedFactor
from jaxcal.inputs.calibration import CalibrationSettings
from jaxcal.probability.predictive import FAMILIES
from jaxcal.workflow.context import Context
from jaxcal.workflow.factors import status_keys
from jaxcal.workflow.outcome import Entry


def solved_entry(factor: SolvedFactor) -> Entry:
    found = {"phi": factor.value, "phi_se": factor.error, "beta_max": factor.beta_max}
    return found | {"beta_max_se": factor.beta_max_se, "status": status_keys(factor)["status"], "note": factor.note}


def _record(calibration: Calibration) -> Entry:
    curve = [{"phi": phi, "beta": beta} for phi, beta in calibration.curve]
    return {"targets": list(map(solved_entry, calibration.factors)), "curve": curve}


def predictive_keys(entries: Mapping[str, Entry], stems: Sequence[str] = ("phi", "beta_max")) -> Entry:
    """A row's keys, from each family's entry. They are null for a family that has none."""
    keys: Entry = {}
    for family in FAMILIES:
        entry = entries.get(family, {})
        keys[f"status_predictive_{family}"] = entry.get("status")
        for stem in stems:
            keys[f"{stem}_predictive_{family}"] = entry.get(stem)
            keys[f"{stem}_predictive_{family}_se"] = entry.get(f"{stem}_se")
    return keys


def add_predictive(
    members: Sequence[Any],
    records: Sequence[Entry],
    calibrate: Callable[[Sequence[Any]], list[Calibration]],
    settings: CalibrationSettings,
    context: Context,
    batched: bool,
) -> None:
    """To each member's record, which has a row for each target.

    `calibrate` takes some members, and solves each with each of its `predictive` professional factors.
    """

    def solved(batch: Sequence[Any]) -> list[Entry]:
        calibrations = iter(calibrate(batch))
        return [{family: _record(next(calibrations)) for family in member.predictive} for member in batch]

    tested = [member for member in members if member.predictive and settings.predictive]
    found = context.each("Allowing for few tests", tested, solved, batched)
    by_name = {member.case.name: own for member, own in zip(tested, found, strict=True)}
    for member, record in zip(members, records, strict=True):
        _add_to(record, by_name.get(member.case.name, {}), context)


def _add_to(record: Entry, found: Entry, context: Context) -> None:
    record["predictive_curves"] = {family: own["curve"] for family, own in found.items()}
    for place, row in enumerate(record["rows"]):
        entries = {family: own["targets"][place] for family, own in found.items()}
        row |= predictive_keys(entries)
        for family, entry in entries.items():
            if entry["status"] == "not_converged":
                label = f"{row['case']} at β = {row['target_beta']:g}, allowing for few tests of a {family} factor"
                context.warn(f"{label}: {entry['note']}.")


def lowest_predictive(rows: Sequence[Mapping[str, Any]], target: float) -> dict[str, Entry]:
    """For each family: the lowest φ over the cases, and the cases that it does not speak for."""
    lowest = {}
    for family in FAMILIES:
        phi, status, reach = (f"{stem}_predictive_{family}" for stem in ("phi", "status", "beta_max"))
        own = [row for row in rows if row["target_beta"] == target and row[status]]
        if not own:
            continue
        worst: Any = min((row for row in own if row[phi]), key=lambda row: row[phi], default={})
        short = sorted((row for row in own if row[reach] is not None), key=lambda row: row[reach])
        lowest[family] = {
            "phi": worst.get(phi),
            "phi_se": worst.get(f"{phi}_se"),
            "governing_case": worst.get("case"),
            "unreachable": [row["case"] for row in short],
            "beta_max": short[0][reach] if short else None,
            "not_converged": [row["case"] for row in own if row[status] == "not_converged"],
        }
    return lowest


@dataclasses.dataclass(frozen=True)
class Basis:
    """What a factor for girders is for, and whose statistics give it."""

    positions: list[str]
    materials: list[str]
    is_changed: bool  # whether the user gave any statistic
    source: str | None = None  # of the number of tests, as `Evidence` has it
    tests: float | None = None
    with_own_scatter: bool = False  # whether the user has replaced the bias or the COV that the tests give

    @classmethod
    def of(cls, girders: Sequence[GirderCase], context: Context) -> "Basis":
        positions: list[str] = list(dict.fromkeys(girder.case.position for girder in girders))
        materials: list[str] = list(dict.fromkeys(girder.case.tendon_properties.material for girder in girders))
        basis = cls(positions, materials, any(map(context.was_given, ("variables", "statistics", "live_bias"))))
        for evidence in (girder.evidence for girder in girders if girder.evidence):
            return dataclasses.replace(
                basis, source=evidence.source, tests=evidence.count, with_own_scatter=evidence.is_changed
            )
        return basis
