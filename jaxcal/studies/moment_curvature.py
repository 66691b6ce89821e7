"""Moment against curvature for original, damaged and repaired sections."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Annotated, Any

import jax
import numpy as np

from jaxcal.bridges.model.girder import NOMINAL, Girder
from jaxcal.bridges.model.parts import Damage
from jaxcal.bridges.repair import Repair
from jaxcal.calibration.designs import design_tables
from jaxcal.inputs.fields import Positive
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.repairs import RepairSettings
from jaxcal.numerics.types import Number
from jaxcal.rows.repairs import BentKeys, SectionRow
from jaxcal.runtime.launching import map_rows
from jaxcal.sections.response import Response, State, response, state_of
from jaxcal.sections.stages import bare_girder, outlives_laminate, repaired
from jaxcal.workflow.context import Context
from jaxcal.workflow.marks import Marker, state_keys
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.repairs import build_repairs, is_the_papers, published, thicknesses


class Inputs(RepairSettings):
    HAS_RANDOM_LOADS = False

    yield_strain: Annotated[Positive, Idle("no case has steel tendons")]

    @property
    def draws_samples(self) -> bool:
        return False


def _life(row: tuple[Girder, float, float]) -> tuple[State, Response, Response]:
    """A program for `map_rows`: the bare girder up to the deck's casting, then without and with the laminate."""
    girder, thickness, service_moment = row
    midspan = girder.at_midspan()
    section, stage, laminate = girder.with_laminate_thickness(thickness).when_repaired(midspan, NOMINAL)
    staging = girder.staging(midspan)

    def bare(moment: Number) -> State:
        alone = bare_girder(section, staging, moment)
        return state_of(alone, alone.plane)

    casting = jax.vmap(bare)(jax.numpy.linspace(staging.self_weight, staging.wet_deck, 8))
    return casting, response(stage, service_moment), response(repaired(section, stage, laminate), service_moment)


@dataclasses.dataclass(frozen=True)
class Bent(Outcome[SectionRow]):
    gains: list[float]  # each repaired Mn over the original one
    is_the_papers: bool


def run(settings: Inputs, context: Context) -> Bent:
    repairs = build_repairs(settings, context)
    context.begin(cases=[repair.resolved() for repair in repairs])
    records = context.each("Bending", repairs, lambda batch: _analyse(batch, settings, context))
    rows: list[SectionRow] = []
    marker = Marker(context)
    for repair, record in zip(repairs, records, strict=True):
        for saved in record["rows"]:
            if saved["note"]:
                context.warn(f"{saved['case']}, {saved['section']}: {saved['note']}.")
            rows.append(saved | marker.repair(saved, repair, settings))
    marker.warn()
    capacities = [{saved["section"]: saved["mn"] for saved in record["rows"]} for record in records]
    gains = [mn["repaired"] / mn["original"] for mn in capacities if len(mn) == 3 and mn["repaired"] and mn["original"]]
    curves = {repair.case.name: record["curves"] for repair, record in zip(repairs, records, strict=True)}
    return Bent(rows, {"curves": curves}, gains, is_the_papers(settings))


def _analyse(batch: Sequence[Repair], settings: Inputs, context: Context) -> list[Entry]:
    tables = design_tables([repair.check for repair in batch], context.compute)
    chosen = thicknesses(batch, tables, settings.design_phi, context)
    records = []
    for repair, thickness in zip(batch, chosen, strict=True):
        girder, service = repair.girder, repair.loads.effects.dead + repair.loads.effects.live
        intact = dataclasses.replace(girder, damage=Damage(0.0))
        rows = [(intact, thickness, service), (girder, thickness, service)]
        (casting, original, _), (_, weakened, mended) = map_rows(_life, rows, context.compute)
        sections = {"original": original}
        if repair.case.lost_strands:
            sections["damaged"] = weakened
        if thickness:
            sections["repaired"] = mended
        record: Entry = {"rows": [], "curves": {}}
        for name, found in sections.items():
            record["rows"].append(_row(repair, name, found, weakened, thickness, settings, context))
            record["curves"][name] = _curve(repair, name, casting, found, weakened, settings, context)
        records.append(record)
    return records


def _reached(curve: State, strains: np.ndarray, strain: float) -> tuple[float, float]:
    """The curvature and moment at which a strain is first reached; NaN if it lies outside the curve."""
    curvature, moment = (np.interp(strain, strains, along, np.nan, np.nan) for along in (curve.curvature, curve.moment))
    return curvature, moment


def _cracking(repair: Repair, found: Response) -> tuple[float, float]:
    rules = repair.girder.section.concrete
    return _reached(found.curve, found.curve.soffit_strain, rules.rupture_coefficient / rules.modulus_coefficient)


def _row(
    repair: Repair, name: Any, found: Response, weakened: Response, thickness: float, settings: Inputs, context: Context
) -> Entry:
    first, is_repaired = found.capacity, name == "repaired"
    left = weakened.capacity.moment if is_repaired and not first.crushes else None
    governing = weakened.capacity if is_repaired and outlives_laminate(first, weakened.capacity) else first
    note = None
    if math.isnan(governing.moment):
        note = "the section has no equilibrium: it cannot carry its dead load, or is over-reinforced"
    elif math.isnan(found.service.strand_stress):
        note = "the section cannot carry the Service I moment, so it has no stresses in service"
    bridge = repair.case.name.split("-")[0] if name == "original" else repair.case.name
    printed, suffix = published(settings, bridge, context), "_damaged" * (name == "damaged")
    # The laminate fails first, unless the strands are already at their limit.
    laminate_failed = is_repaired and first.curvature < weakened.capacity.curvature * (1 - 1e-3)
    tension = f"laminate {'debonds' if settings.debonding else 'ruptures'}" if laminate_failed else "strand ruptures"
    answered = not math.isnan(governing.moment)
    bent: BentKeys = {
        "case": repair.case.name,
        "section": name,
        "status": "ok" if answered else "not_converged",
        "thickness": context.convert(thickness, "size") if is_repaired else None,
        "mn": context.convert(governing.moment, "moment"),
        "mn_published": printed.get(f"mn{suffix}"),
        "mn_after_rupture": context.convert(left, "moment"),
        "mu": context.convert(repair.mu, "moment"),
        "failure": ("concrete crushes" if first.crushes else tension) if answered else None,
        "curvature": context.convert(first.curvature, "curvature") if answered else None,
        "cracking_moment": context.convert(_cracking(repair, found)[1], "moment"),
        "strand_stress": context.convert(found.service.strand_stress, "stress"),
        "strand_stress_published": printed.get(f"strand_stress{suffix}"),
    }
    return {**bent, **state_keys(repair, governing), "note": note}


def _curve(
    repair: Repair, name: str, casting: State, found: Response, weakened: Response, settings: Inputs, context: Context
) -> Entry:
    curve, after = found.curve, weakened.curve
    curvatures, moments = [casting.curvature, curve.curvature], [casting.moment, curve.moment]
    points = {
        "transfer": (casting.curvature[0], casting.moment[0]),
        "deck cast": (casting.curvature[-1], casting.moment[-1]),
        "laminate bonded" if name == "repaired" else "dead load": (curve.curvature[0], curve.moment[0]),
        "cracking": _cracking(repair, found),
        "Service I": (found.service.curvature, found.service.moment),
        "ultimate": (found.capacity.curvature, found.capacity.moment),
    }
    if repair.case.tendon_properties.material == "steel":
        points["strand yields"] = _reached(curve, curve.strand_strain, settings.yield_strain)
    if name == "repaired" and not found.capacity.crushes:  # it drops to the curve without the laminate
        beyond = np.append(found.capacity.curvature, after.curvature[after.curvature > found.capacity.curvature])
        curvatures.append(beyond)
        moments.append(np.interp(beyond, after.curvature, after.moment))
        points["after rupture"] = (weakened.capacity.curvature, weakened.capacity.moment)
    return {
        "curvature": context.convert(np.concatenate(curvatures), "curvature"),
        "moment": context.convert(np.concatenate(moments), "moment"),
        "points": {
            label: [context.convert(curvature, "curvature"), context.convert(moment, "moment")]
            for label, (curvature, moment) in points.items()
            if math.isfinite(curvature + moment)
        },
    }
