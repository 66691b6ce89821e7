"""Round factors that keep a whole design space near the target."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from jaxcal.bridges import screens
from jaxcal.calibration.analysis import FIRST_SAMPLES
from jaxcal.calibration.fit import LOAD_FACTORS, Rounding, betas_under
from jaxcal.calibration.lumped import NormalMargins
from jaxcal.calibration.nominal import DesignTable, design_tables
from jaxcal.errors import InputError
from jaxcal.inputs.cases import Case
from jaxcal.inputs.code_formats import Lumped, LumpedMember
from jaxcal.inputs.design_space import SpaceSettings, cases_or_space
from jaxcal.inputs.fields import Finite, as_list, measure
from jaxcal.inputs.girders import Built, GirderSettings, build_girders
from jaxcal.inputs.live_bias import LiveBias
from jaxcal.inputs.settings import PhiStep, Precision
from jaxcal.inputs.targets import Targets
from jaxcal.loads.effects import LoadEffects
from jaxcal.loads.influence import Effect
from jaxcal.probability.normal import pf_from_beta
from jaxcal.reliability.engine import Engine
from jaxcal.reporting.findings import Findings, Row, listed
from jaxcal.studies import unused
from jaxcal.studies.context import Context, Unused
from jaxcal.studies.fitting import Fitted, Fitting, fit_to_mechanics, fit_variants, sample_each
from jaxcal.studies.marks import Marker
from jaxcal.studies.reports import fits
from jaxcal.studies.reports import girders as girder_report
from jaxcal.studies.reports.fits import FactorSet

_MOST_GROUPS = 40


class Inputs(GirderSettings, SpaceSettings, Targets):
    resistance: Literal["block", "fiber", "bias_cov"]  # type: ignore[assignment]
    free: Annotated[list[Literal["phi", "dead", "wearing", "live"]], BeforeValidator(as_list), Field(min_length=1)]
    phi: Annotated[float, measure(high=2)]
    group_by: Literal["position", "girder", "tendon", "group"] | None
    beta_floor: Finite | None
    precision: Precision
    phi_step: PhiStep
    lumped: Lumped
    material: str
    effect: Effect


def run(settings: Inputs, context: Context) -> Findings:
    target, rule = settings.one_target()
    if len(set(settings.free)) > len(LOAD_FACTORS):
        raise InputError(
            "free: hold at least one factor fixed. Scaling φ and every load factor together changes nothing."
        )
    placed = cases_or_space(settings, context.warn)
    tables: list[DesignTable] = []
    built: list[Built] = []
    if settings.resistance == "bias_cov":
        cases, members = _lumped_members(placed, settings, context)
        groups, fitting = _fitting(cases, [member.loads.effects for member in members], target, settings)
        context.warn_unused(_unused(cases, built, settings, context))
        engine = context.begin(cases=[case.model_dump(exclude_none=True) for case in cases])
        fitted = fit_variants([_margins(members)], fitting, engine.compute)
    else:
        if settings.effect != "moment":
            raise InputError("effect: the girder mechanics are for moment; shear needs resistance=bias_cov")
        built = build_girders(placed, settings, context.warn)
        cases = [b.case for b in built]
        groups, fitting = _fitting(cases, [b.loads.effects for b in built], target, settings)
        context.warn_unused(_unused(cases, built, settings, context))
        engine = context.begin(settings.sample_cost, cases=[b.resolved() for b in built])
        tables = design_tables([b.girder for b in built], engine.compute)
        [fitted] = fit_to_mechanics(tables, [c.name for c in cases], [fitting], settings.precision, engine, context)

    sets = _factor_sets(fitting, fitted, settings.phi_step, engine, context)
    verification = _verify([case.name for case in cases], tables, fitting, sets, engine, context) if tables else {}
    if verification.get("passed") is False:
        fitted = dataclasses.replace(fitted, status="not_converged")
    rows = [_row(k, case, groups, fitting, fitted, sets, context) for k, case in enumerate(cases)]
    marker, last = Marker(context), list(sets.values())[-1]
    for k, (row, required) in enumerate(zip(rows, fitting.code.required(last.factors), strict=True)):
        if tables:
            tendons, mn = tables[k].design_for(tables[k].member.mu / required), min(required, tables[k].moments[-1])
            marker.girder(row, row["case"], built[k], settings, tendons, mn, pf_from_beta(last.betas[k]))
        else:
            loads, outside = members[k].loads, members[k].beyond_live_bias
            marker.mark(row, row["case"], loads, [*screens.of_loads(cases[k], loads), *screens.of_live_bias(outside)])
    marker.warn()
    if any("eta_pole" in row["screens"] for row in rows):
        remedy = "variables.distribution_factor.distribution=lognormal fits without the pole."
        context.warn(f"{girder_report.exterior_note(built)} {remedy}".strip())
    found = fits.findings(rows, groups, fitting, fitted, sets, context)
    lumped = (
        f"The resistance is the bias and COV of {settings.material} in {settings.effect}. All variables are normal."
    )
    assumptions = [*rule, *found.assumptions, *(girder_report.assumptions(settings) if tables else [lumped])]
    return dataclasses.replace(found, summary=found.summary | {"verification": verification}, assumptions=assumptions)


def _unused(cases: list[Case], built: list[Built], settings: Inputs, context: Context) -> Iterator[Unused]:
    yield from unused.of_space(settings.cases, settings.space.kind)
    use = unused.Use((settings.effect,), bool(built), settings.resistance == "fiber", False, True, settings.group_by)
    yield from unused.of_cases(cases, use, settings, context)
    if settings.group_by and len({case.label(settings.group_by) for case in cases}) == 1:
        yield "group_by", "all cases are in one group"
    if built:
        yield from unused.of_girders(cases, [b.girder.variables for b in built], settings)
        yield "material lumped", "only resistance=bias_cov takes it"
        return
    scattered = settings.cases is None and settings.space.kind == "latin_hypercube"
    yield (
        f"precision {unused.SAMPLING} {unused.MECHANICS}" + " seed" * (not scattered),
        "resistance=bias_cov is a closed form",
    )
    other = "shear" if settings.effect == "moment" else "moment"
    others = " ".join(f"lumped.materials.{name}" for name in settings.lumped.materials if name != settings.material)
    yield f"{others} lumped.materials.*.{other}", f"the fit is for {settings.material} in {settings.effect}"


def _lumped_members(
    placed: list[tuple[str, Case]], settings: Inputs, context: Context
) -> tuple[list[Case], list[LumpedMember]]:
    lumped, live_bias = settings.lumped, LiveBias.read(settings, context.warn)
    if settings.material not in lumped.materials:
        raise InputError(f"material: must be one of {', '.join(lumped.materials)}")
    changed = settings.tests is not None or any(s.model_dump(exclude_none=True) for s in settings.variables.values())
    if changed or lumped.resistance_distribution != "normal":
        raise InputError(
            "resistance=bias_cov takes normal variables from `lumped`, and uses neither `variables` nor `tests`"
        )
    if too_long := [case.name for _, case in placed if not lumped.materials[settings.material].spans(case)]:
        context.warn(f"Left out, as too long for {settings.material}: {listed(too_long)}.")
    cases = [case for _, case in placed if lumped.materials[settings.material].spans(case)]
    members = [lumped.member(case, settings.material, settings.effect, settings.loads, live_bias) for case in cases]
    return cases, members


def _margins(members: Sequence[LumpedMember]) -> NormalMargins:
    resistance = members[0].factors["resistance"]
    means, stds = (
        np.array([[getattr(m.factors[name], key) * load for name, load in m.nominal_loads.items()] for m in members])
        for key in ("mean", "std")
    )
    return NormalMargins(
        resistance.mean, resistance.std / resistance.mean, means.sum(axis=1), np.linalg.norm(stds, axis=1)
    )


def _fitting(cases: list[Case], loads: list[LoadEffects], target: float, settings: Inputs) -> tuple[list[str], Fitting]:
    labels = [case.label(settings.group_by) if settings.group_by else "" for case in cases]
    groups = list(dict.fromkeys(labels))
    if len(groups) > _MOST_GROUPS:
        raise InputError(f"group_by: gives {len(groups)} groups, and the limit is {_MOST_GROUPS}")
    weights, numbers = [case.weight for case in cases], [groups.index(label) for label in labels]
    fitting = Fitting.of(
        loads, settings.loads.factors, settings.phi, target, weights, settings.free, numbers, settings.beta_floor
    )
    if not fitting.code.determines(fitting.start, fitting.free):
        raise InputError(
            "free: these cases cannot tell the free factors apart. Free fewer, or add cases with other loads."
        )
    return groups, fitting


def _factor_sets(
    fitting: Fitting, fitted: Fitted, step: float, engine: Engine, context: Context
) -> dict[str, FactorSet]:
    factors = {"before": fitting.start}
    if fitted.status != "ok":
        context.warn(f"There are no fitted factors: {fitted.note}.")
    else:
        factors["fitted"] = fitted.factors
        rounded = Rounding(step).best(fitted.members, fitting.code, fitted.factors, fitting.free, engine.compute)
        if rounded is None:
            context.warn("No round set next to the fitted one keeps every case at beta_floor.")
        else:
            factors["rounded"] = rounded
    betas = betas_under(fitted.members, fitting.code, list(factors.values()), engine.compute)
    return {stage: FactorSet(factors[stage], found) for stage, found in zip(factors, betas, strict=True)}


def _verify(
    names: list[str],
    tables: list[DesignTable],
    fitting: Fitting,
    sets: dict[str, FactorSet],
    engine: Engine,
    context: Context,
) -> Row:
    """Replace the β's of the sets before and rounded by fresh samples, and report what those show."""

    def named(chosen: np.ndarray) -> list[str]:
        return list(itertools.compress(names, chosen))

    verification: Row = {}
    for stage, predicted in list(sets.items()):
        required = fitting.code.required(predicted.factors)
        verification[f"no_design_{stage}"] = beyond = named(required > [table.moments[-1] for table in tables])
        if beyond:
            context.warn(
                f"With the {stage} factors, no design is enough for {listed(beyond)}; the strongest stands in."
            )
        if stage == "fitted":
            continue
        variants, invalid = sample_each(f"Verifying the {stage} set", tables, required, FIRST_SAMPLES, engine, context)
        betas, errors = np.where(np.isnan(variants[0]), predicted.betas, variants[0]), variants[1:].std(axis=0, ddof=1)
        sets[stage] = FactorSet(predicted.factors, betas, errors)
        if stage == "rounded":
            gaps = np.abs(betas - predicted.betas)
            faults = {
                "β differs from the curves that chose the set": ~(gaps <= 0.03 + 5 * errors),
                "β is below beta_floor": betas + 3 * errors < fitting.code.floor,
            }
            remarks = {"samples without equilibrium make up over 1 % of Pf": invalid > 0.01}
            for fault, chosen in (faults | remarks).items():
                if chosen.any():
                    context.warn(f"On fresh samples of the rounded set, {fault}, for {listed(named(chosen))}.")
            verification |= {"largest_difference": gaps.max(), "passed": not np.any(list(faults.values()))}
    return verification


def _row(
    k: int,
    case: Case,
    groups: list[str],
    fitting: Fitting,
    fitted: Fitted,
    sets: dict[str, FactorSet],
    context: Context,
) -> Row:
    group = int(fitting.code.groups[k].argmax())
    phis = {stage: found.factors[len(LOAD_FACTORS) + group] for stage, found in sets.items()}
    row = {
        "case": case.name,
        "group": groups[group] or None,
        "span": context.convert(case.span, "span"),
        "spacing": context.convert(case.spacing, "span"),
        "weight": case.weight,
        "target_beta": fitting.code.target,
        "status": fitted.status,
        "phi": phis.get("fitted"),
        "phi_se": fitted.errors[len(LOAD_FACTORS) + group] if "fitted" in sets else None,
        "phi_rounded": phis.get("rounded"),
    }
    for stage in fits.STAGES:
        found = sets.get(stage)
        row[f"beta_{stage}"] = found and found.betas[k]
        row[f"beta_{stage}_se"] = found.errors[k] if found and found.errors is not None else None
    return row
