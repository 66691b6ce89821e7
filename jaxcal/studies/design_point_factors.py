"""Nowak and Iatsko's study: β under several code formats, and the factors that the design point implies."""

from collections.abc import Iterator
from typing import get_args

import numpy as np

from jaxcal.bridges import screens
from jaxcal.calibration.lumped import closed_form, lumped_problem
from jaxcal.inputs.bridge_loads import nominal_loads
from jaxcal.inputs.cases import Case
from jaxcal.inputs.code_formats import FormatSettings
from jaxcal.inputs.design_space import SpaceSettings, cases_or_space
from jaxcal.inputs.live_bias import LiveBias, TrafficSettings
from jaxcal.loads.influence import Effect
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.form import from_the_origin
from jaxcal.reliability.problem import values_at
from jaxcal.reporting.findings import Findings, Row
from jaxcal.studies import unused
from jaxcal.studies.context import Context, Unused
from jaxcal.studies.marks import Marker
from jaxcal.studies.reports.design_points import findings

_PARTS = ("precast", "cast_in_place", "wearing", "live")


class Inputs(SpaceSettings, TrafficSettings, FormatSettings):
    pass


def run(settings: Inputs, context: Context) -> Findings:
    cases = [case for _, case in cases_or_space(settings, context.warn)]
    live_bias = LiveBias.read(settings, context.warn)
    context.warn_unused(_unused(cases, settings, context))
    engine = context.begin(
        cases=[case.model_dump(exclude_none=True) for case in cases],
        live_bias=[e.model_dump() for e in live_bias.entries],
    )
    records = context.each(
        "Finding design points", cases, lambda batch: [_rows(c, settings, live_bias, engine, context) for c in batch]
    )
    marker = Marker(context)
    for case, record in zip(cases, records, strict=True):
        real = {effect: nominal_loads(case, settings.loads, effect) for effect in get_args(Effect)}
        for row in record:
            loads, outside = real[row["effect"]], live_bias.outside(case.span, row["effect"])
            marker.mark(row, case.name, loads, [*screens.of_loads(case, loads), *screens.of_live_bias(outside)])
    marker.warn()
    return findings([row for record in records for row in record], cases, settings, context)


def _unused(cases: list[Case], settings: Inputs, context: Context) -> Iterator[Unused]:
    yield from unused.of_space(settings.cases, settings.space.kind)
    yield from unused.of_cases(cases, unused.Use(get_args(Effect), sections=False, weighted=True), settings, context)
    yield "loads.factors", "each format has its own, as formats.NAME.factors"
    scattered = settings.cases is None and settings.space.kind == "latin_hypercube"
    yield unused.SAMPLING + " seed" * (not scattered), "nothing is sampled"
    if all(code.live_load != "hs20" for code in settings.formats.values()):
        yield "loads.hs20_point_loads", "no format has HS20"
    materials = settings.lumped.materials
    for name in {name for code in settings.formats.values() for name in code.phi}:
        if name not in materials:
            yield f"formats.*.phi.{name}", f"lumped.materials has no {name}"
        elif not any(map(materials[name].spans, cases)):
            yield f"formats.*.phi.{name} lumped.materials.{name}.[ms]*", f"every case is too long for {name}"


def _rows(case: Case, settings: Inputs, live_bias: LiveBias, engine: Engine, context: Context) -> list[Row]:
    rows, problems, scales = [], [], []
    for effect in get_args(Effect):
        quantity = "moment" if effect == "moment" else "force"
        design_loads = {
            n: nominal_loads(case, settings.loads, effect, f.live_load, f.distribution).effects
            for n, f in settings.formats.items()
        }
        for material in (name for name, entry in settings.lumped.materials.items() if entry.spans(case)):
            member = settings.lumped.member(case, material, effect, settings.loads, live_bias)
            required = {
                n: design_loads[n].factored(f.factors.by_part) / f.phi[material][effect]
                for n, f in settings.formats.items()
            }
            for name, rn in required.items():
                nominal = {"resistance": rn, **member.nominal_loads}
                beta, point = closed_form(member.factors, nominal)
                # From each variable's factor at the design point to the code's factor.
                scale = {"phi": ("resistance", 1.0), **{f"gamma_{part}": (f"{part}_load", 1.0) for part in _PARTS}}
                scale["gamma_live"] = "live_load", nominal["live_load"] / design_loads[name].live
                problems.append(lumped_problem(member.factors, nominal))
                scales.append(scale)
                rows.append(
                    {
                        "case": case.name,
                        "material": material,
                        "effect": effect,
                        "format": name,
                        "girder": case.girder,
                        "span": context.convert(case.span, "span"),
                        "spacing": context.convert(case.spacing, "span"),
                        "weight": case.weight,
                        "rn": context.convert(rn, quantity),
                        "rn_ratio": rn / required[settings.reference_format],
                        "beta": beta,
                        **{key: point[variable] * times for key, (variable, times) in scale.items()},
                    }
                )
    for row, problem, scale, found in zip(
        rows, problems, scales, from_the_origin(problems, engine.compute), strict=True
    ):
        point = dict(zip(problem.names, np.ravel(engine.evaluate(values_at, problem, found.u[None])), strict=True))
        by_form = {
            "beta_form": found.beta,
            **{f"{key}_form": point[variable] * times for key, (variable, times) in scale.items()},
        }
        row |= {"status": "ok", **by_form} if found.converged else {"status": "not_converged", **dict.fromkeys(by_form)}
    return rows
