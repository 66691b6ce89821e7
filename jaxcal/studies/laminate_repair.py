"""El-Tawil and Okeil's study: the resistance, β and φ of girders repaired with CFRP laminates."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from jaxcal.calibration.analysis import sampled
from jaxcal.calibration.lumped import lumped_problem
from jaxcal.calibration.member import sample_moments
from jaxcal.calibration.nominal import DesignTable, design_tables, nominal_each
from jaxcal.calibration.repair import RepairedGirder, laminate_shares
from jaxcal.calibration.solve import Factor, solve_factors
from jaxcal.compute import map_rows
from jaxcal.inputs.config import shipped
from jaxcal.inputs.fields import Positive, Record
from jaxcal.inputs.materials import FIBRE_SAMPLE_COST
from jaxcal.inputs.repairs import Repair, RepairSettings, build_repair, read_repairs
from jaxcal.inputs.settings import Precision
from jaxcal.inputs.targets import Targets
from jaxcal.probability.distributions import Normal
from jaxcal.probability.normal import pf_from_beta
from jaxcal.probability.samples import errors_of_mean_and_cov, mean_and_cov, normal_chi_squared
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.form import from_the_origin
from jaxcal.reporting.findings import Findings, Row
from jaxcal.studies import unused
from jaxcal.studies.context import Context
from jaxcal.studies.fitting import Fitting, fit_to_mechanics
from jaxcal.studies.marks import Marker, state_keys
from jaxcal.studies.reports import girders as girder_report
from jaxcal.studies.reports import laminates as laminate_report
from jaxcal.studies.reports import repairs as repair_report
from jaxcal.studies.reports.pictures import histogram

_RULE_SAMPLES = 2**11
_ROUGHEST_BETA = 0.05  # standard error; `precision` binds φ alone


class Rule(Record):
    lowest_phi: Positive
    live_to_dead: list[Positive]


class Inputs(RepairSettings, Targets):
    precision: Precision
    resistance_samples: Annotated[int, Field(ge=200, le=2_000_000)]
    rule: Rule


def run(settings: Inputs, context: Context) -> Findings:
    (target, rule), repairs = settings.one_target(), read_repairs(settings, context.warn)
    context.warn_unused(unused.of_repairs(repairs, settings, context, calibrated=True))
    engine = context.begin(FIBRE_SAMPLE_COST, cases=[repair.resolved() for repair in repairs])
    records = context.each(
        "Analysing repairs", repairs, lambda batch: _analyse(batch, target, settings, engine, context)
    )
    rows = [record["row"] for record in records]
    marker = Marker(context)
    for repair, row in zip(repairs, rows, strict=True):
        girder_report.warn_about(row, row["case"], row["beta"], context)
        marker.repair(row, repair, settings, pf_from_beta(target if row["phi"] else row["beta"] or 0.0))
    marker.warn()

    repaired = [
        repair
        for repair, row in zip(repairs, rows, strict=True)
        if row["status"] == "ok" and (row["phi"] or row["minimum_governs"])
    ]
    groups = _least_squares(repaired, target, settings, engine, context) if repaired else []
    checks = context.each("Checking the rule", repaired, lambda batch: _check_rule(batch, settings, engine, context))
    summary = {"least_squares": groups, "rule": [entry for check in checks for entry in check]}
    return laminate_report.findings(repairs, records, summary, target, rule, settings, context)


def _analyse(batch: Sequence[Repair], target: float, settings: Inputs, engine: Engine, context: Context) -> list[Any]:
    girders = [repair.girder for repair in batch]
    tables = design_tables(girders, engine.compute)
    thicknesses = repair_report.thicknesses(batch, tables, settings.design_phi, context)
    designs = [[thickness, 0.0] for thickness in thicknesses]  # with the laminate, and as damaged
    capacities = nominal_each(girders, thicknesses, engine.compute)
    unrepaired = nominal_each(girders, [0.0] * len(girders), engine.compute)
    analyses = sampled(girders, designs, engine, "assess", beta_precision=10 * settings.precision)
    samples = sample_moments(list(zip(girders, thicknesses, strict=True)), engine, settings.resistance_samples)
    designed = [table for repair, table in zip(batch, tables, strict=True) if repair.is_designed]
    calibrations = iter(solve_factors(designed, [target], engine, settings.precision))

    records = []
    for k, repair in enumerate(batch):
        mn, mn_damaged = capacities[k].moment, unrepaired[k].moment
        (now, before), is_designed = analyses[k], repair.is_designed
        calibration = next(calibrations) if is_designed else None
        factor = calibration.factors[0] if calibration else Factor(target, "ok")
        resistance, status, note = samples[k][0], factor.status, factor.note
        if math.isnan(mn):
            status, note = (
                "not_converged",
                "it has no equilibrium: it cannot carry its dead load, or is over-reinforced",
            )
        elif now.beta > -math.inf and not (now.beta_se or 0) <= _ROUGHEST_BETA:
            status, note = "not_converged", f"sampling did not give β to within {_ROUGHEST_BETA}"
        elif now.beta == -math.inf:
            note = note or "failure is all but certain, so β has no meaningful value"
        elif np.isnan(resistance).any():
            note = note or f"{np.isnan(resistance).sum()} samples without equilibrium are not in its bias and COV"
        usable = not math.isnan(mn)
        row = {
            "case": repair.case.name,
            "group": repair.case.group,
            "target_beta": target,
            "status": "ok" if status == "minimum_governs" else status,
            "thickness": context.convert(thicknesses[k], "size"),
            "thickness_designed": context.convert(
                repair_report.designed_thickness(tables[k], settings.design_phi), "size"
            )
            if is_designed
            else None,
            "mu": context.convert(repair.girder.mu, "moment"),
            "mn": context.convert(mn, "moment"),
            "mn_damaged": context.convert(mn_damaged, "moment") if is_designed else None,
            **state_keys(repair.case, capacities[k]),
            **_resistance_model(repair.girder, resistance[~np.isnan(resistance)] / mn, mn, engine),
            "beta": now.beta if usable else None,
            "beta_se": now.beta_se if usable else None,
            "beta_damaged": before.beta if is_designed and usable else None,
            "beta_damaged_se": before.beta_se if is_designed and usable else None,
            "phi": factor.phi,
            "phi_se": factor.phi_se,
            "thickness_for_target": context.convert(factor.design, "size"),
            "plies_for_target": 1
            if status == "minimum_governs"
            else factor.design and math.ceil(factor.design / repair.case.ply_thickness),
            "minimum_governs": status == "minimum_governs",
            "beta_max": factor.beta_max,
            **girder_report.sampling_record(now.estimate),
            "note": note or None,
            **{
                f"{key}_published": value
                for key, value in repair_report.published(settings, repair.case.name, context).items()
                if "strand" not in key
            },
        }
        bars = histogram(context.convert(resistance, "moment"), "", 30)
        curve = [{"phi": phi, "beta": beta} for phi, beta in calibration.curve] if calibration else []
        records.append({"row": row, "curve": curve, "histogram": [bars.x, bars.y]})
    return records


def _resistance_model(girder: RepairedGirder, ratios: np.ndarray, mn: float, engine: Engine) -> Row:
    """The bias and COV of M_R; and the paper's β, by FORM with a normal M_R in place of the mechanics."""
    keys = ("bias", "bias_se", "cov", "cov_se", "normal_p_value", "beta_form")
    if len(ratios) < 100 or math.isnan(mn):
        return dict.fromkeys(keys)
    (bias, cov), (bias_se, cov_se), moments = (mean_and_cov(ratios), errors_of_mean_and_cov(ratios), girder.moments)
    nominal = {
        "resistance": mn,
        "dead_load": moments.precast + moments.cast_in_place,
        "wearing_load": moments.wearing,
        "live_load": moments.live,
    }
    problem = lumped_problem(girder.variables | {"resistance": Normal(bias, bias * cov)}, nominal)
    [point] = from_the_origin([problem], engine.compute)
    return dict(
        zip(
            keys,
            (bias, bias_se, cov, cov_se, normal_chi_squared(ratios), point.beta if point.converged else None),
            strict=True,
        )
    )


def _least_squares(
    repairs: list[Repair], target: float, settings: Inputs, engine: Engine, context: Context
) -> list[Row]:
    """One φ for each damage level, and one for all."""
    levels = list(dict.fromkeys(repair.case.group for repair in repairs if repair.case.group))
    memberships = [[repair.case.group == level for repair in repairs] for level in levels] + [[True] * len(repairs)]
    printed = shipped("catalogue/published")["laminate_groups"] if repair_report.is_the_papers(settings) else {}
    tables = design_tables([repair.girder for repair in repairs], engine.compute)
    fittings = [
        Fitting.of(
            [r.loads.effects for r in repairs],
            settings.loads.factors,
            settings.design_phi,
            target,
            weights=np.multiply(belongs, [r.case.weight for r in repairs]),
        )
        for belongs in memberships
    ]
    entries = []
    for name, fitted in zip(
        [*levels, "all"],
        fit_to_mechanics(tables, [r.case.name for r in repairs], fittings, settings.precision, engine, context),
        strict=True,
    ):
        if fitted.status != "ok":
            context.warn(f"The least-squares φ for {name} is missing: {fitted.note}.")
        phi, error = (fitted.factors[-1], fitted.errors[-1]) if fitted.status == "ok" else (None, None)
        entries.append(
            {"group": name, "status": fitted.status, "phi": phi, "phi_se": error, "phi_published": printed.get(name)}
        )
    return entries


def _with_live_ratio(repair: Repair, ratio: float, settings: Inputs) -> RepairedGirder:
    """The same girder and Mu, with that ratio of live moment (with impact) to dead moment."""
    effects = repair.loads.effects
    changed = dataclasses.replace(effects, live=ratio * effects.dead)
    scale = repair.girder.mu / changed.factored(settings.loads.factors.by_part)
    moments = {f"{part}_moment": scale * moment for part, moment in vars(changed).items()}
    return build_repair(repair.case.model_copy(update=moments), settings).girder


def _by_the_rule(table: DesignTable, lowest_phi: float, engine: Engine) -> tuple[float, float] | None:
    """The least thickness with φ·Mn ≥ Mu, where φ depends on the thickness; and that φ."""
    if len(table.designs) == 0:
        return None
    thicknesses = np.geomspace(table.designs[0], table.designs[-1], 128)
    [shares] = map_rows(laminate_shares, [(table.member, thicknesses)], engine.compute)
    phis = np.maximum(1 - shares, lowest_phi)
    margins = phis * np.interp(thicknesses, table.designs, table.moments) - table.member.mu
    if not (margins >= 0).any():
        return None
    first = int(np.argmax(margins >= 0))
    around = slice(max(first - 1, 0), first + 1)
    return float(np.interp(0, margins[around], thicknesses[around])), float(np.interp(0, margins[around], phis[around]))


def _check_rule(batch: Sequence[Repair], settings: Inputs, engine: Engine, context: Context) -> list[list[Row]]:
    checks = []
    for repair in batch:
        ratios = settings.rule.live_to_dead
        tables = design_tables([_with_live_ratio(repair, ratio, settings) for ratio in ratios], engine.compute)
        designs = [_by_the_rule(table, settings.rule.lowest_phi, engine) for table in tables]
        analyses = sampled(
            [t.member for t in tables], [[d[0]] if d else [] for d in designs], engine, "rule", _RULE_SAMPLES
        )
        checks.append(
            [
                {
                    "case": repair.case.name,
                    "live_to_dead": ratio,
                    "phi": design and design[1],
                    "thickness": design and context.convert(design[0], "size"),
                    "beta": found[0].beta if found else None,
                    "beta_se": found[0].beta_se if found else None,
                }
                for ratio, design, found in zip(ratios, designs, analyses, strict=True)
            ]
        )
    return checks
