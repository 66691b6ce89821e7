"""El-Tawil and Okeil's study: the resistance, β and φ of girders repaired with CFRP laminates."""

import dataclasses
import importlib
import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from jaxcal.bridges.model.materials import FIBRE_SAMPLE_COST
from jaxcal.bridges.repair import Repair
from jaxcal.bridges.statistics import describe
from jaxcal.calibration.analysis import Analysis, get_effects_ready, get_ready, sample_effects, sampled
from jaxcal.calibration.check import Check
from jaxcal.calibration.curve import Curve
from jaxcal.calibration.design_point import implied_factors
from jaxcal.calibration.designs import design_tables, nominal_each
from jaxcal.calibration.fitting import SampledFit
from jaxcal.calibration.format import Fitting
from jaxcal.calibration.solve import SolvedFactor, solve_factors
from jaxcal.inputs.config import shipped
from jaxcal.inputs.repairs import RandomRepairSettings
from jaxcal.inputs.settings import Precision
from jaxcal.inputs.targets import Targets
from jaxcal.inputs.units import unit_name
from jaxcal.probability.samples import density_of, errors_of_mean_and_cov, mean_and_cov, normal_chi_squared
from jaxcal.reliability.engine import Engine
from jaxcal.rows.repairs import AnalysedKeys, RepairRow, ResistanceKeys
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import sampling_keys
from jaxcal.workflow.factors import status_keys, warn_about
from jaxcal.workflow.laminate_rule import Rule, get_rule_ready, try_rule
from jaxcal.workflow.marks import Marker, state_keys
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.repairs import build_repairs, designed_thickness, is_the_papers, published, thicknesses

_ROUGHEST_BETA = 0.05  # standard error; `precision` binds φ alone
_FITTED_BIAS = (
    "The live-load bias of 1.39 is FITTED to the β of El-Tawil and Okeil's Table 6, because the value in their Table "
    "5 is cut off. It may not suit other traffic: give your own as variables.live_load.bias."
)
_DIMENSIONS = (
    "El-Tawil and Okeil give the dimensions a COV of 3 %. To match their Table 6, it is applied to the deck's "
    "thickness and width and to the strands' height, but not to the girder's depth. variables.girder_height.cov=0.03 "
    "gives the literal reading, which is the safer."
)


class Inputs(RandomRepairSettings, Targets):
    precision: Precision
    resistance_samples: Annotated[int, Field(ge=200, le=2_000_000)]
    rule: Rule


@dataclasses.dataclass(frozen=True)
class Repaired(Outcome[RepairRow]):
    lowest: RepairRow | None  # the row with the lowest φ
    curves: dict[str, list[Entry]]
    densities: dict[str, Any]  # of M_R
    variables: dict[str, Any]
    is_the_papers: bool
    inherited: list[str]  # the defaults in force that were chosen with the paper's results in view


def run(settings: Inputs, context: Context) -> Repaired:
    settings.one_target()  # several are refused before any work
    repairs = build_repairs(settings, context)
    engine = context.begin(FIBRE_SAMPLE_COST, cases=[repair.resolved() for repair in repairs])
    scanned: dict[Check, Curve] = {}
    records = context.each(
        "Analysing repairs", repairs, lambda batch: _analyse(batch, scanned, settings, context), batched=True
    )
    rows: list[RepairRow] = []
    marker = Marker(context)
    for repair, saved in zip(repairs, (record["row"] for record in records), strict=True):
        warn_about(saved, saved["case"], saved["beta"], context)
        marks = marker.repair(saved, repair, settings)
        rows.append(saved | marks | {"thickness_note": _thickness_note(saved, repair, settings)})
    marker.warn()

    sound = [
        (repair, row)
        for repair, row in zip(repairs, rows, strict=True)
        if row["status"] == "ok" or row["minimum_governs"]
    ]
    repaired = [repair for repair, row in sound if row["phi"] or row["minimum_governs"]]
    if repaired and settings.rule.live_to_dead:
        get_rule_ready(repaired[0], engine)
    groups = _least_squares(repaired, scanned, settings, context) if repaired else []
    tried = context.each(
        "Checking the rule", repaired, lambda batch: try_rule(batch, settings.rule, settings, context), batched=True
    )
    inherited = _inherited(repairs[0])
    for sentence in () if is_the_papers(settings) else inherited:
        context.warn(sentence)
    return Repaired(
        rows,
        {"least_squares": groups, "rule": [entry for entries in tried for entry in entries]},
        min((row for _, row in sound if row["phi"]), key=lambda row: row["phi"] or 0, default=None),
        {record["row"]["case"]: record["curve"] for record in records if record["curve"]},
        {record["row"]["case"]: record["density"] for record in records},
        describe(repairs[0].check.variables),
        is_the_papers(settings),
        inherited,
    )


def _thickness_note(row: Entry, repair: Repair, settings: Inputs) -> str | None:
    """A row holds the laminate that is analysed and the one that is solved for, and a reader could take either."""
    if not repair.is_designed:
        return None
    unit, target = unit_name("size", settings.units), f"β = {row['target_beta']:g}"
    origin = f"the laminate designed at φ = {settings.design_phi:g}"
    if repair.case.laminate_thickness is not None:
        origin = "the case's own laminate"
    elif not row["thickness"]:
        origin = f"0, because no laminate is enough at φ = {settings.design_phi:g}"
    answer = f"No laminate was found that reaches {target}"
    if row["minimum_governs"]:
        answer = f"One ply already exceeds {target}"
    elif row["thickness_for_target"] is not None:
        answer = f"The laminate that reaches {target} is thickness_for_target, {row['thickness_for_target']:.3g} {unit}"
    return f"thickness is {origin}, and mn and beta are for that. {answer}."


def _inherited(repair: Repair) -> list[str]:
    variables, defaults = repair.check.variables, shipped("model/repair")["statistics"]["common"]
    fitted = variables["live_load"].mean == defaults["live_load"]["bias"]
    return [_FITTED_BIAS] * fitted + [_DIMENSIONS] * (variables["girder_height"].std == 0)


def _analyse(batch: Sequence[Repair], scanned: dict[Check, Curve], settings: Inputs, context: Context) -> list[Entry]:
    """It leaves each curve in `scanned`, for the fits."""
    engine = context.engine
    target, _ = settings.one_target()
    checks = [repair.check for repair in batch]
    get_ready(checks[0], engine)
    get_effects_ready(checks[0], engine)
    importlib.import_module("scipy.special")  # for the χ² test, while the programs load
    tables = design_tables(checks, engine.compute)
    chosen = thicknesses(batch, tables, settings.design_phi, context)
    states, unrepaired = (nominal_each(checks, some, engine.compute) for some in (chosen, [0.0] * len(batch)))
    analyses = sampled(checks, [[t, 0.0] for t in chosen], engine, "assess", beta_precision=10 * settings.precision)
    designed = [table for repair, table in zip(batch, tables, strict=True) if repair.is_designed]
    calibrations = iter(solve_factors(designed, [target], engine, settings.precision))

    records = []
    for k, repair in enumerate(batch):
        mn, (now, before), is_designed = states[k].resistance, analyses[k], repair.is_designed
        calibration = next(calibrations) if is_designed else None
        scanned |= {repair.check: calibration.scanned} if calibration and calibration.scanned else {}
        factor = calibration.factors[0] if calibration else SolvedFactor(target, "ok")
        moments = sample_effects(repair.check, chosen[k], engine, settings.resistance_samples)[1].moment
        (status, note), usable = _judged(factor, mn, now, moments), not math.isnan(mn)
        for_phi = designed_thickness(tables[k], settings.design_phi) if is_designed else None
        plies = math.ceil(factor.design / repair.case.ply_thickness) if factor.design else None
        analysed: AnalysedKeys = {
            "case": repair.case.name,
            "group": repair.case.group,
            "target_beta": target,
            "status": status_keys(dataclasses.replace(factor, status=status))["status"],
            "thickness": context.convert(chosen[k], "size"),
            "thickness_designed": context.convert(for_phi, "size"),
            "mu": context.convert(repair.mu, "moment"),
            "mn": context.convert(mn, "moment"),
            "mn_damaged": context.convert(unrepaired[k].resistance, "moment") if is_designed else None,
            "beta": now.beta if usable else None,
            "beta_se": now.beta_se if usable else None,
            "beta_damaged": before.beta if is_designed and usable else None,
            "beta_damaged_se": before.beta_se if is_designed and usable else None,
            "phi": factor.value,
            "phi_se": factor.error,
            "thickness_for_target": context.convert(factor.design, "size"),
            "plies_for_target": 1 if status == "minimum_governs" else plies,
            "minimum_governs": status == "minimum_governs",
            "beta_max": factor.beta_max,
        }
        printed = published(settings, repair.case.name, context)
        row = {**analysed, **state_keys(repair, states[k].details), **_resistance_keys(repair, moments, mn, engine)}
        row |= {**sampling_keys(now.estimate), "note": note or None}
        row |= {f"{key}_published": value for key, value in printed.items() if "strand" not in key}
        curve = [{"phi": phi, "beta": beta} for phi, beta in calibration.curve] if calibration else []
        records.append({"row": row, "curve": curve, "density": density_of(context.convert(moments, "moment"), 30)})
    return records


def _judged(factor: SolvedFactor, mn: float, now: Analysis, moments: np.ndarray) -> tuple[Any, str]:
    """The row's status and note."""
    if math.isnan(mn):
        return "not_converged", "the section has no equilibrium: it cannot carry its dead load, or is over-reinforced"
    if now.beta == -math.inf:
        return factor.status, factor.note or "failure is all but certain, so β has no meaningful value"
    if not (now.beta_se or 0) <= _ROUGHEST_BETA:
        return "not_converged", f"sampling did not give β to within {_ROUGHEST_BETA}; raise max_samples"
    if (invalid := np.isnan(moments).sum()) and not factor.note:
        return factor.status, f"{invalid} samples without equilibrium are left out of the resistance's bias and COV"
    return factor.status, factor.note or ""


def _resistance_keys(repair: Repair, moments: np.ndarray, mn: float, engine: Engine) -> ResistanceKeys:
    """The bias and COV of M_R; and the paper's β, by FORM with a normal M_R in place of the mechanics."""
    ratios = moments[~np.isnan(moments)] / mn
    if len(ratios) < 100 or math.isnan(mn):
        return ResistanceKeys(bias=None, bias_se=None, cov=None, cov_se=None, normal_p_value=None, beta_form=None)
    (bias, cov), (bias_se, cov_se) = map(float, mean_and_cov(ratios)), errors_of_mean_and_cov(ratios)
    [point] = implied_factors([(repair.with_normal_resistance(bias, cov), mn)], engine.compute)
    p_value = normal_chi_squared(ratios)
    return ResistanceKeys(
        bias=bias, bias_se=bias_se, cov=cov, cov_se=cov_se, normal_p_value=p_value, beta_form=point.beta
    )


def _least_squares(
    repairs: list[Repair], scanned: dict[Check, Curve], settings: Inputs, context: Context
) -> list[Entry]:
    """One φ for each damage level, and one for all."""
    engine = context.engine
    target, _ = settings.one_target()
    levels = list(dict.fromkeys(repair.case.group for repair in repairs if repair.case.group))
    memberships = [[repair.case.group == level for repair in repairs] for level in levels] + [[True] * len(repairs)]
    printed = shipped("catalogue/published")["laminate_groups"] if is_the_papers(settings) else {}
    checks, weights = [repair.check for repair in repairs], [repair.case.weight for repair in repairs]
    tables = design_tables(checks, engine.compute)
    loads = [table.loads for table in tables]
    fittings = [
        Fitting.of(checks, loads, target, np.multiply(own, weights), phi=settings.design_phi) for own in memberships
    ]
    members = SampledFit(tables, [repair.case.name for repair in repairs], engine, context, scanned)
    fits = members.fit(fittings, settings.precision)
    entries = []
    for name, fitted in zip([*levels, "all"], fits, strict=True):
        if fitted.status != "ok":
            context.warn(f"The least-squares φ for {name} is missing: {fitted.note}.")
        phi, error = (fitted.factors[-1], fitted.errors[-1]) if fitted.status == "ok" else (None, None)
        entries.append(
            {"group": name, "status": fitted.status, "phi": phi, "phi_se": error, "phi_published": printed.get(name)}
        )
    return entries
