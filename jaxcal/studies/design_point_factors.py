"""Nowak and Iatsko's study: β under several code formats, and the factors that the design point implies."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, get_args

import numpy as np

from jaxcal.bridges.lumped import LumpedCase
from jaxcal.bridges.model.case_loads import nominal_loads
from jaxcal.bridges.model.loading import on_one_lane
from jaxcal.calibration.design_point import implied_factors
from jaxcal.inputs.bridge_loads import Effect, LiveLoad
from jaxcal.inputs.code_formats import FormatSettings
from jaxcal.inputs.design_space import SpaceSettings
from jaxcal.inputs.live_bias import TrafficSettings
from jaxcal.loads.effects import LoadFactors
from jaxcal.loads.spans import SimpleSpan
from jaxcal.rows.formats import DesignPointRow
from jaxcal.workflow.context import Context
from jaxcal.workflow.live_biases import live_bias_of
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.spaces import design_space, first_note

PAPERS_MATERIAL = "prestressed_concrete"
FACTORS = ("phi", "gamma_precast", "gamma_cast_in_place", "gamma_wearing", "gamma_live")


class Inputs(SpaceSettings, TrafficSettings, FormatSettings):
    @property
    def draws_samples(self) -> bool:
        return False


@dataclasses.dataclass(frozen=True)
class Formats(Outcome[DesignPointRow]):
    shown: Entry | None  # the entry of summary["formats"] for the paper's material under the reference format
    worst: DesignPointRow | None  # its row with the lowest β
    envelopes: Callable[[], dict[Effect, tuple[np.ndarray, dict[LiveLoad, list[float]]]]]  # of a middling span


def run(settings: Inputs, context: Context) -> Formats:
    placed, of_the_space = design_space(settings, context)
    cases = [case for _, case in placed]
    live_bias = live_bias_of(cases, settings, context)
    context.begin(
        cases=[case.model_dump(exclude_none=True) for case in cases],
        live_bias=[entry.model_dump(include={"span", "bias", "adtt", "effect"}) for entry in live_bias.entries],
    )
    members = [LumpedCase.of(case, effect, settings, live_bias) for case in cases for effect in get_args(Effect)]
    records = context.each("Finding design points", members, lambda batch: [_rows(m, settings, context) for m in batch])
    marker = Marker(context, first_note(settings))
    rows: list[DesignPointRow] = [
        saved | {"adtt": member.case.adtt} | marker.lumped(saved, member)
        for member, record in zip(members, records, strict=True)
        for saved in record
    ]
    marker.warn()

    kinds = itertools.product(settings.lumped.materials, get_args(Effect), settings.formats)
    entries = [_spread(chosen) for kind in kinds if (chosen := select(rows, *kind))]
    reference = [entry for entry in entries if entry["format"] == settings.reference_format]
    shown = next((entry for entry in reference if entry["material"] == PAPERS_MATERIAL), next(iter(reference), None))
    candidates = select(rows, shown["material"], "moment", shown["format"]) if shown else []
    worst = min(candidates, key=lambda row: row["beta"], default=None)

    def envelopes() -> Any:
        span = SimpleSpan(cases[len(cases) // 2].span)
        stations = np.linspace(0.001, 0.999, 81) * span.length

        def along(live_load: LiveLoad, effect: Effect) -> list[float]:
            return [on_one_lane(settings, live_load, span, effect, x).with_impact for x in stations.tolist()]

        return {effect: (stations, {v: along(v, effect) for v in get_args(LiveLoad)}) for effect in get_args(Effect)}

    return Formats(rows, {"formats": entries, **of_the_space}, shown, worst, envelopes)


def select(rows: Sequence[DesignPointRow], material: str, effect: str, code: str) -> list[DesignPointRow]:
    return [row for row in rows if (row["material"], row["effect"], row["format"]) == (material, effect, code)]


def _spread(rows: Sequence[Any]) -> Entry:
    """Of one material, effect and format: weighted means, and the range of β."""
    weights = [row["weight"] for row in rows] if any(row["weight"] for row in rows) else None
    keys = ["beta", "rn_ratio", *FACTORS, "beta_form", "phi_form", "gamma_live_form"]
    means = {key: np.average(np.array([row[key] for row in rows], float), weights=weights) for key in keys}
    betas, kind = [row["beta"] for row in rows], {key: rows[0][key] for key in ("material", "effect", "format")}
    return (
        kind | means | {"beta_lowest": min(betas), "beta_highest": max(betas), "capacity_change": means["rn_ratio"] - 1}
    )


def _rows(member: LumpedCase, settings: Inputs, context: Context) -> list[Entry]:
    """For each material and format: all but their marks."""
    case, effect, formats = member.case, member.loads.effect, settings.formats
    nominal = {name: nominal_loads(case, settings, effect, f.live_load, f.distribution) for name, f in formats.items()}
    factors = {name: LoadFactors(**code.factors.model_dump()) for name, code in formats.items()}
    materials = [name for name, material in settings.lumped.materials.items() if material.spans(case)]
    required = {
        (material, name): nominal[name].effects.factored(factors[name]) / code.phi[material][effect]
        for material, (name, code) in itertools.product(materials, formats.items())
    }
    designs = [
        (member.check(settings.lumped, material, factors[name], nominal[name]), rn)
        for (material, name), rn in required.items()
    ]
    closed, by_form = (implied_factors(designs, context.compute, closed_form) for closed_form in (True, False))
    rows = []
    for ((material, name), rn), exact, found in zip(required.items(), closed, by_form, strict=True):
        converged = not math.isnan(found.beta)
        row: Entry = {"case": case.name, "material": material, "effect": effect, "format": name, "girder": case.girder}
        row |= {key: context.convert(getattr(case, key), "span") for key in ("span", "spacing")}
        row |= {"weight": case.weight, "status": "ok" if converged else "not_converged"}
        row["rn"] = context.convert(rn, "moment" if effect == "moment" else "force")
        row["rn_ratio"] = rn / required[material, settings.reference_format]
        row |= {"beta": exact.beta, "beta_form": found.beta}
        for key in FACTORS:
            row |= {key: exact.factors[key], f"{key}_form": found.factors[key] if converged else None}
        rows.append(row)
    return rows
