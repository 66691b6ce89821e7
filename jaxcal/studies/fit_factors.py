"""Round factors that keep a whole design space of bridges near the target."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

import numpy as np

from jaxcal.bridges.lumped import LumpedCase
from jaxcal.bridges.midspan import GirderCase
from jaxcal.calibration.check import Check
from jaxcal.calibration.designs import design_tables
from jaxcal.calibration.fit import InClosedForm, Members
from jaxcal.calibration.fitting import SampledFit
from jaxcal.calibration.format import Fitting, stacked
from jaxcal.codes.design_code import code_of
from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import Effect
from jaxcal.inputs.cases import Case
from jaxcal.inputs.code_formats import Lumped
from jaxcal.inputs.design_space import SpaceSettings
from jaxcal.inputs.fields import measure
from jaxcal.inputs.live_bias import TrafficSettings
from jaxcal.inputs.settings import BY_FORM, PhiStep, Precision
from jaxcal.inputs.statistics import NO_TESTS
from jaxcal.inputs.targets import Targets
from jaxcal.inputs.whole_girder import DesignSettings
from jaxcal.probability.normal import pf_from_beta
from jaxcal.rows.formats import FitRow, TrialKeys
from jaxcal.rows.girders import MarkKeys
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.factors import FORM_WARNING
from jaxcal.workflow.formats import STAGES, FitPlan, FitSettings, FormatFit, fit_format, numbered
from jaxcal.workflow.girders import begin, build_girders
from jaxcal.workflow.illustration import has_the_thesis_eta
from jaxcal.workflow.live_biases import live_bias_of
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.other_checks import OtherChecks, other_checks
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.predictive import Basis, predictive_keys
from jaxcal.workflow.predictive_fit import predictive_fits
from jaxcal.workflow.spaces import design_space, first_note

_Placed = list[tuple[str, Case]]  # each case with its place in its file


class Inputs(SpaceSettings, TrafficSettings, Targets, FitSettings):
    """What both kinds of fit have. `resistance` chooses the kind."""

    TAG = "resistance"

    resistance: Literal["block", "fiber", "bias_cov"]
    effect: Effect
    phi: Annotated[float, measure(high=2)]
    group_by: Literal["position", "girder", "tendon", "kind", "group"] | None
    phi_step: PhiStep

    @classmethod
    def variant_for(cls, config: Mapping[str, Any]) -> type["Inputs"]:
        return LumpedInputs if config.get("resistance") == "bias_cov" else GirderInputs


class LumpedInputs(Inputs):
    lumped: Lumped
    material: str

    @property
    def draws_samples(self) -> bool:
        return False


class GirderInputs(Inputs, DesignSettings):  # type: ignore[misc]
    designs: Literal["strength", "all_checks"]
    method: Literal["direct", "form"]
    precision: Annotated[Precision, BY_FORM]
    predictive: Annotated[bool, NO_TESTS]

    @property
    def draws_samples(self) -> bool:
        return self.method != "form"

    @property
    def checks_whole_girder(self) -> bool:
        return self.designs == "all_checks"


@dataclasses.dataclass(frozen=True)
class FittedBridges(Outcome[FitRow]):
    fit: FormatFit
    thesis_eta: bool = False
    tendons: Mapping[str, float] = dataclasses.field(default_factory=dict)  # by case, under the last factors
    basis: Basis | None = None


def run(settings: LumpedInputs | GirderInputs, context: Context) -> FittedBridges:
    if not settings.free:
        raise InputError("free: name at least one factor to fit")
    settings.require_factors(["phi", "dead", "wearing", "live"])
    placed, of_the_space = design_space(settings, context)
    marker = Marker(context, first_note(settings))
    if isinstance(settings, LumpedInputs):
        fitted = _lumped(placed, settings, marker, context)
    else:
        fitted = _with_mechanics(placed, settings, marker, context)
    return dataclasses.replace(fitted, summary=fitted.summary | {"kinds": _by_kind(fitted.rows)} | of_the_space)


def _by_kind(rows: Sequence[FitRow]) -> list[Entry]:
    """Each kind of bridge: its φ, if its cases share one, and the spread of its β under each set of factors."""
    entries = []
    for kind in dict.fromkeys(row["kind"] for row in rows):
        own: list[Any] = [row for row in rows if row["kind"] == kind]
        weights = np.array([row["weight"] for row in own])
        entry: Entry = {"kind": kind, "cases": len(own), "weight": weights.sum()}
        for key in ("phi", "phi_se", "phi_rounded"):
            entry[key] = own[0][key] if all(row[key] == own[0][key] for row in own) else None
        for stage in STAGES:
            betas = np.array([row[f"beta_{stage}"] for row in own], float)
            mean = weights @ betas / weights.sum() if weights.any() else math.nan
            entry |= {f"mean_{stage}": mean, f"lowest_{stage}": betas.min(), f"highest_{stage}": betas.max()}
        entries.append(entry)
    return entries


def _plan(members: Sequence[GirderCase | LumpedCase], checks: list[Check], settings: Inputs) -> FitPlan:
    cases = [member.case for member in members]
    groups, numbers = numbered([case.label(settings.group_by) if settings.group_by else "" for case in cases])
    loads, weights = [vars(member.loads.effects) for member in members], [case.weight for case in cases]
    target, floor = settings.one_target()[0], settings.beta_floor
    fitting = Fitting.of(checks, loads, target, weights, settings.free, numbers, floor, settings.phi)
    return FitPlan(fitting, cases, groups)


def _fit(members: SampledFit | Members, plan: FitPlan, settings: Inputs, context: Context) -> FormatFit:
    if settings.group_by and len(plan.groups) == 1:
        context.warn_unused([("group_by", "all cases are in one group")])
    precision = settings.precision if isinstance(settings, GirderInputs) else math.inf  # a closed form has no error
    return fit_format(members, plan, settings.phi_step, precision, context)


def _row(trial: TrialKeys, case: Case, marks: MarkKeys, context: Context) -> FitRow:
    span, spacing = (context.convert(size, "span") for size in (case.span, case.spacing))
    none: Any = predictive_keys({}, ["phi"])
    return {**trial, **none, "span": span, "spacing": spacing, "adtt": case.adtt, **marks, "kind": case.kind}  # type: ignore[typeddict-item]


def _no_fewer(check: Check, others: OtherChecks) -> Check:
    """Its designs start from the count that the other checks ask for."""
    low, high = check.design_range
    return check.evolved(design_range=(min(others.fewest or low, 0.999 * high), high))


def _undecided(rows: list[FitRow], fit: FormatFit) -> tuple[list[FitRow], FormatFit]:
    """Where the other checks size every girder, any lenient enough factors give the same designs."""
    blank: Any = {"status": "unreachable", "phi": None, "phi_se": None, "phi_rounded": None}
    factors = [entry | dict.fromkeys(("fitted", "fitted_se", "rounded")) for entry in fit.summary["factors"]]
    summary = fit.summary | {"status": "unreachable", "factors": factors}
    return [row | blank for row in rows], dataclasses.replace(fit, summary=summary)


def _with_mechanics(placed: _Placed, settings: GirderInputs, marker: Marker, context: Context) -> FittedBridges:
    if settings.effect != "moment":
        raise InputError(
            "effect: the section analysis gives the resistance to moment only; shear needs resistance=bias_cov"
        )
    girders = build_girders(settings, context, cases=placed)
    checks = [girder.check for girder in girders]
    plan = _plan(girders, checks, settings)
    engine = begin(girders, settings, context)
    others = other_checks(girders, settings, context) if settings.designs == "all_checks" else []
    checks = [_no_fewer(check, one) for check, one in zip(checks, others, strict=False)] or checks
    tables, names = design_tables(checks, engine.compute), [case.name for case in plan.cases]
    members = SampledFit(tables, names, engine, context, by_form=settings.method == "form")
    if members.by_form:
        context.warn(FORM_WARNING)
    fit = _fit(members, plan, settings, context)

    rows = []
    designs = members.designs(plan.fitting.code, fit.last.factors)
    for trial, girder, table, tendons, beta in zip(fit.cases, girders, tables, designs, fit.last.betas, strict=True):
        mn = float(np.interp(tendons, table.designs, table.resistances))
        marks = marker.girder(trial, trial["case"], girder, settings, tendons, mn, pf_from_beta(beta))
        rows.append(_row(trial, girder.case, marks, context))
    marker.warn()
    for row, one, tendons in zip(rows, others, designs, strict=False):
        row.update(one.keys(tendons))
    if others and not any(row["phi_governs"] is not False for row in rows if row["weight"]):
        rows, fit = _undecided(rows, fit)
    basis, with_few_tests = Basis.of(girders, context), {}
    if basis.tests and settings.predictive and fit.summary["status"] == "ok":
        with_few_tests = predictive_fits(members, girders, plan, settings.precision, context)
        _add_predictive(rows, girders, {family: own.pop("cases") for family, own in with_few_tests.items()})
    summary = fit.summary | {"basis": vars(basis), "predictive": with_few_tests}
    return FittedBridges(rows, summary, fit, has_the_thesis_eta(girders), dict(zip(names, designs, strict=True)), basis)


def _add_predictive(rows: Sequence[Any], girders: Sequence[GirderCase], by_family: Mapping[str, list[Entry]]) -> None:
    for place, (row, girder) in enumerate(zip(rows, girders, strict=True)):
        if girder.predictive:
            row.update(predictive_keys({family: cases[place] for family, cases in by_family.items()}, ["phi"]))


def _lumped(placed: _Placed, settings: LumpedInputs, marker: Marker, context: Context) -> FittedBridges:
    lumped, live_bias = settings.lumped, live_bias_of([case for _, case in placed], settings, context)
    if settings.material not in lumped.materials:
        raise InputError(f"material: must be one of {', '.join(lumped.materials)}")
    if lumped.resistance_distribution != "normal":
        raise InputError(
            "lumped.resistance_distribution: resistance=bias_cov takes all variables as normal, so leave this at normal"
        )
    if too_long := [case.name for _, case in placed if not lumped.materials[settings.material].spans(case)]:
        material = settings.material.replace("_", " ")
        context.warn(f"Left out of the fit, as too long for {material}: {listed(too_long)}.")
    cases = [case for _, case in placed if lumped.materials[settings.material].spans(case)]
    members = [LumpedCase.of(case, settings.effect, settings, live_bias) for case in cases]
    factors = code_of(settings).strength_factors(settings)
    checks = [member.check(lumped, settings.material, factors) for member in members]
    plan = _plan(members, checks, settings)
    context.begin(cases=[case.model_dump(exclude_none=True) for case in cases])
    fit = _fit(InClosedForm(stacked(checks)), plan, settings, context)
    rows = [_row(t, m.case, marker.lumped(t, m), context) for t, m in zip(fit.cases, members, strict=True)]
    marker.warn()
    return FittedBridges(rows, fit.summary, fit)
