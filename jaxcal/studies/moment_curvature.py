"""Moment against curvature for original, damaged and repaired sections."""

import math
from collections.abc import Sequence
from typing import Any

import jax
import numpy as np

from jaxcal.calibration.nominal import design_tables
from jaxcal.calibration.repair import RepairedGirder
from jaxcal.compute import map_rows
from jaxcal.inputs.fields import Positive
from jaxcal.inputs.repairs import Repair, RepairSettings, read_repairs
from jaxcal.pytree import Real
from jaxcal.reliability.engine import Engine
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table
from jaxcal.sections.response import Response, State, response, state_of
from jaxcal.sections.stages import bare_girder, outlives_laminate, repaired
from jaxcal.studies import unused
from jaxcal.studies.context import Context
from jaxcal.studies.marks import Marker, state_keys
from jaxcal.studies.reports import repairs as repair_report

_MOST_PLOTS = 12


class Inputs(RepairSettings):
    yield_strain: Positive


def _life(row: tuple[RepairedGirder, Real, Real]) -> tuple[State, Response, Response]:
    """A program for `map_rows`: the bare girder up to the deck's casting, then without and with the laminate."""
    girder, thickness, service_moment = row
    section, stage, laminate = girder.as_built(girder.nominal_factors(), thickness)

    def bare(moment: Real) -> State:
        alone = bare_girder(section, girder.staging, moment)
        return state_of(alone, alone.plane)

    casting = jax.vmap(bare)(jax.numpy.linspace(girder.staging.self_weight, girder.staging.wet_deck, 8))
    return (casting, response(stage, service_moment), response(repaired(section, stage, laminate), service_moment))


def run(settings: Inputs, context: Context) -> Findings:
    repairs = read_repairs(settings, context.warn)
    context.warn_unused(unused.of_repairs(repairs, settings, context, calibrated=False))
    engine = context.begin(cases=[repair.resolved() for repair in repairs])
    records = context.each("Bending", repairs, lambda batch: _analyse(batch, settings, engine, context))
    rows = [row for record in records for row in record["rows"]]
    for row in rows:
        if row["note"]:
            context.warn(f"{row['case']}, {row['section']}: {row['note']}.")
    marker = Marker(context)
    for repair, record in zip(repairs, records, strict=True):
        for row in record["rows"]:
            marker.repair(row, repair, settings)
    marker.warn()

    columns = [
        Column("case", "Case"),
        Column("section", "Section"),
        Column("thickness", context.titled("Laminate", "size"), ".3g"),
        Column("cracking_moment", "Cracking", ".0f", page_only=True),
        Column("mn", "Mn", ".0f"),
        Column("mn_published", "Paper's Mn", ".0f"),
        Column("mu", "Mu", ".0f", page_only=True),
        Column("failure", "Failure"),
        Column("curvature", context.titled("Curvature", "curvature"), ".3g", page_only=True),
        Column("strand_stress", context.titled("Strand at Service I", "stress"), ".0f"),
        Column("strand_stress_published", "Paper's", ".0f"),
        Column("screens", "Screens"),
    ]
    gains = [
        record["rows"][2]["mn"] / record["rows"][0]["mn"]
        for record in records
        if len(record["rows"]) == 3 and record["rows"][2]["mn"] and record["rows"][0]["mn"]
    ]
    headline = (
        f"The repaired sections reach {min(gains):.0%} to {max(gains):.0%} of their original Mn." if gains else ""
    )
    names = [repair.case.name for repair in repairs]
    # An intact case is drawn with its damaged ones, if there are any.
    drawn = [k for k, record in enumerate(records) if len(record["rows"]) > 1] or range(len(records))
    return Findings(
        headline or f"{len(rows)} sections were bent to failure.",
        rows,
        {"curves": dict(zip(names, (record["curves"] for record in records), strict=True))},
        [
            Table(
                context.titled("Sections and their moments", "moment"),
                columns,
                rows,
                "The strand stress is that of the deepest row.",
            )
        ],
        lambda: [_plot(k, names[k], records[k], context) for k in drawn[:_MOST_PLOTS]],
        repair_report.assumptions(settings),
    )


def _analyse(batch: Sequence[Repair], settings: Inputs, engine: Engine, context: Context) -> list[dict[str, Any]]:
    tables = design_tables([repair.girder for repair in batch], engine.compute)
    chosen = repair_report.thicknesses(batch, tables, settings.design_phi, context)
    records = []
    for repair, thickness in zip(batch, chosen, strict=True):
        girder, service = repair.girder, repair.loads.effects.dead + repair.loads.effects.live
        rows = [(girder.intact(), thickness, service), (girder, thickness, service)]
        (casting, original, _), (_, weakened, mended) = map_rows(_life, rows, engine.compute)
        sections = {"original": original}
        if repair.case.lost_strands:
            sections["damaged"] = weakened
        if thickness:
            sections["repaired"] = mended
        records.append(
            {
                "rows": [
                    _row(repair, name, found, weakened, thickness, settings, context)
                    for name, found in sections.items()
                ],
                "curves": {
                    name: _curve(repair, name, casting, found, weakened, settings, context)
                    for name, found in sections.items()
                },
            }
        )
    return records


def _reached(curve: State, strains: np.ndarray, strain: float) -> tuple[float, float]:
    """The curvature and moment at which a strain is first reached; NaN if it lies outside the curve."""
    curvature, moment = (np.interp(strain, strains, along, np.nan, np.nan) for along in (curve.curvature, curve.moment))
    return curvature, moment


def _cracking(repair: Repair, found: Response) -> tuple[float, float]:
    rules = repair.girder.section.concrete
    return _reached(found.curve, found.curve.soffit_strain, rules.rupture_coefficient / rules.modulus_coefficient)


def _row(
    repair: Repair, name: str, found: Response, weakened: Response, thickness: float, settings: Inputs, context: Context
) -> Row:
    first, is_repaired = found.capacity, name == "repaired"
    left = weakened.capacity.moment if is_repaired and not first.crushes else None
    governing = weakened.capacity if is_repaired and outlives_laminate(first, weakened.capacity) else first
    note = None
    if math.isnan(governing.moment):
        note = "it has no equilibrium: it cannot carry its dead load, or is over-reinforced"
    elif math.isnan(found.service.strand_stress):
        note = "it cannot carry the Service I moment"
    bridge = repair.case.name.split("-")[0] if name == "original" else repair.case.name
    printed, suffix = repair_report.published(settings, bridge, context), "_damaged" * (name == "damaged")
    # The laminate fails first, unless the strands are already at their limit.
    laminate_failed = is_repaired and first.curvature < weakened.capacity.curvature * (1 - 1e-3)
    tension = f"laminate {'debonds' if settings.debonding else 'ruptures'}" if laminate_failed else "strand ruptures"
    answered = not math.isnan(governing.moment)
    return {
        "case": repair.case.name,
        "section": name,
        "status": "ok" if answered else "not_converged",
        "thickness": context.convert(thickness, "size") if is_repaired else None,
        "mn": context.convert(governing.moment, "moment"),
        "mn_published": printed.get(f"mn{suffix}"),
        "mn_after_rupture": context.convert(left, "moment"),
        "mu": context.convert(repair.girder.mu, "moment"),
        **state_keys(repair.case, governing),
        "failure": ("concrete crushes" if first.crushes else tension) if answered else None,
        "curvature": context.convert(first.curvature, "curvature") if answered else None,
        "cracking_moment": context.convert(_cracking(repair, found)[1], "moment"),
        "strand_stress": context.convert(found.service.strand_stress, "stress"),
        "strand_stress_published": printed.get(f"strand_stress{suffix}"),
        "note": note,
    }


def _curve(
    repair: Repair, name: str, casting: State, found: Response, weakened: Response, settings: Inputs, context: Context
) -> Row:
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


def _plot(number: int, name: str, record: dict[str, Any], context: Context) -> Plot:
    series = [Series("level", y=[record["rows"][0]["mu"]], label="Mu")]
    for k, (section, curve) in enumerate(record["curves"].items()):
        series.append(Series("line", np.array(curve["curvature"], float), np.array(curve["moment"], float), section, k))
        marks, last = curve["points"], k == len(record["curves"]) - 1
        x, y = ([point[axis] for point in marks.values()] for axis in (0, 1))
        series.append(Series("points", x, y, colour=k, notes=list(marks) if last else ()))
    axes = context.titled("Curvature", "curvature"), context.titled("Moment", "moment")
    return Plot(f"moment_curvature_{number + 1}", name, *axes, series)
