"""The target β of least expected cost, for a girder or for a user's check."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from jaxcal.bridges.live_bias import LiveBias
from jaxcal.bridges.midspan import GirderCase
from jaxcal.bridges.screens import Screen
from jaxcal.calibration.analysis import sampled
from jaxcal.calibration.check import Check
from jaxcal.calibration.cost import CostCurve, Costs, Optimum
from jaxcal.calibration.definition import PHI
from jaxcal.calibration.designs import nominal_each
from jaxcal.calibration.foreign import Callbacks
from jaxcal.calibration.inspection import inspected_for_a_fit
from jaxcal.errors import InputError
from jaxcal.inputs.fields import NotNegative, Positive, Record, Text, as_list, measure
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.settings import Precision, Settings
from jaxcal.probability.normal import pf_from_beta
from jaxcal.probability.periods import over
from jaxcal.reliability.engine import Engine
from jaxcal.rows.bridges import OptimumRow
from jaxcal.support.text import suggestion
from jaxcal.workflow.context import Context
from jaxcal.workflow.girders import begin, build_girders, read_girders, statistics_at_midspan
from jaxcal.workflow.marks import Marker, screens_at_midspan
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.own_checks import CheckCase, read_cases

_Years = Annotated[float, measure(low=1, high=1000)]
_USUAL_BETA = 3.5  # near which a check's `exact` variable is tried


class CostRules(Record):
    safety: Annotated[list[Positive], BeforeValidator(as_list), Field(min_length=1, max_length=20)]
    failure: NotNegative
    serviceability: NotNegative
    demolition: NotNegative
    interest: Annotated[float, measure(high=0.5)]
    obsolescence: Annotated[float, measure(high=1, zero=True)]
    service_reserve: Annotated[float, measure(low=1, high=10)]


class Inputs(Settings):
    TAG = "check"

    check: Any
    costs: CostRules
    beta_precision: Precision

    @classmethod
    def variant_for(cls, config: Mapping[str, Any]) -> type[Settings]:
        return OfGirders if config.get("check") is None else OfChecks


class OfGirders(Inputs, GirderSettings):
    one_year_ratio: Annotated[float, measure(high=1)]


class OfChecks(Inputs):
    NO_UNITS = True

    yearly: Annotated[list[Text], BeforeValidator(as_list)]
    check_years: _Years
    years: _Years


@dataclasses.dataclass(frozen=True)
class Member:
    """One member, under the largest loads of a year and of its life. Its resistance is the same in every year."""

    name: str
    in_a_year: Check
    in_its_life: Check | None
    years: float
    girder: GirderCase | None = None


def run(settings: Inputs, context: Context) -> Outcome[OptimumRow]:
    if isinstance(settings, OfGirders):
        members, engine = _girders(settings, context)
    else:
        assert isinstance(settings, OfChecks)
        members, engine = _checks(settings, context)
    context.caveat("The costs are assumed.")

    def optimised(batch: Sequence[Member]) -> list[Entry]:
        return [_record(member, settings, engine) for member in batch]

    records = context.each("Weighing costs", members, optimised)
    marker, rows = Marker(context), []
    for member, record in zip(members, records, strict=True):
        for row in record["rows"]:
            label, found = f"{member.name}, at a cost of safety of {row['safety_cost']:g}", list[Screen]()
            if row["status"] != "ok":
                context.warn(f"{label}: {row['note']}.")
            if member.girder and isinstance(settings, OfGirders):
                pf = row["beta_lifetime"] and pf_from_beta(row["beta_lifetime"])
                found, _ = screens_at_midspan(member.girder, settings, row["design"], None, pf)
            rows.append(row | marker.remarks(row, label, member.girder.loads if member.girder else None, found))
    marker.warn()
    return Outcome(rows, {"curves": [curve for record in records for curve in record["curves"]]})


def _girders(settings: OfGirders, context: Context) -> tuple[list[Member], Engine]:
    """The live load's COV is mostly that between sites, which no year changes. So a year has only a lower mean."""
    cases = read_girders(settings, context, counted=False)
    girders = build_girders(settings, context, cases=cases)
    bias, _ = statistics_at_midspan(cases, settings, context)
    yearly = LiveBias.of(bias.all_periods, settings.adtt, 1) if bias.has_one_year else None
    members = []
    for girder in girders:
        ratio = yearly.at(girder.case) / bias.at(girder.case) if yearly else settings.one_year_ratio
        live = girder.check.variables["live_load"]
        variables = girder.check.variables | {"live_load": live.restated(ratio * live.mean, ratio * live.std)}
        members.append(
            Member(girder.case.name, girder.check.evolved(variables=variables), girder.check, bias.years, girder)
        )
    return members, begin(girders, settings, context)


def _over_years(case: CheckCase, check: Check, years: float, settings: OfChecks) -> Check:
    for name in settings.yearly:
        if name not in check.names:
            raise InputError(f"{case.where}: yearly: it has no variable '{name}'{suggestion(name, check.names)}")
        if check.mixing is not None and sum(abs(check.mixing[check.names.index(name)]) > 1e-12) > 1:
            raise InputError(f"{case.where}: yearly: '{name}' is correlated, so it cannot be drawn anew in each year")
    periods = years / settings.check_years
    if periods == 1:
        return check
    variables = check.variables | {name: over(periods, check.variables[name]) for name in settings.yearly}
    return check.evolved(
        variables=variables, linear=check.definition.linear and check.definition.exact not in settings.yearly
    )


def _checks(settings: OfChecks, context: Context) -> tuple[list[Member], Engine]:
    callbacks = Callbacks()
    cases = read_cases(settings.check, settings, context, callbacks)
    if callbacks.made:
        raise InputError("check: optimal_target takes formulas, or functions that JAX can trace")
    if not settings.yearly and settings.check_years != 1:
        raise InputError(
            "yearly: name the variables that take a new value in each year, as in yearly=[q]. They are needed to "
            "turn a β over check_years into a β for one year"
        )
    if not settings.yearly:
        context.warn(
            "The check's β is taken as that of one year, so no β is given for the member's whole life. To get one, "
            "name the loads that take a new value in each year, as in yearly=[q]."
        )
    engine = context.begin(haste="all", units="the check's own", cases=[case.resolved() for case in cases])
    members = []
    for case in cases:
        if case.check.point_in_time:
            raise InputError(f"{case.where}: point_in_time: optimal_target takes one combination of loads at a time")
        try:
            check = inspected_for_a_fit(case.check, _USUAL_BETA, engine).check
        except InputError as error:
            raise InputError(f"{case.where}: {error}") from None
        in_its_life = _over_years(case, check, settings.years, settings) if settings.yearly else None
        members.append(Member(case.name, _over_years(case, check, 1, settings), in_its_life, settings.years))
    return members, engine


def _record(member: Member, settings: Inputs, engine: Engine) -> Entry:
    curve = CostCurve.of(member.in_a_year, engine)
    if len(curve.designs) < 2:
        raise InputError(
            f"{member.name}: with every variable at its mean, no design has both a resistance and a load above 0, so "
            "the cost of safety cannot be measured. Check their signs"
        )
    scan, rules, rows, curves = curve.scan(), settings.costs, [], []
    for safety in dict.fromkeys(rules.safety):
        optimum = curve.optimum(Costs(**rules.model_dump() | {"safety": safety}), scan, settings.beta_precision)
        rows.append({"case": member.name, "safety_cost": safety} | _keys(member, optimum, settings, engine))
        points = [{"beta": beta, "cost": cost} for beta, cost in optimum.curve]
        curves.append({"case": member.name, "safety_cost": safety, "points": points})
    return {"rows": rows, "curves": curves}


def _keys(member: Member, optimum: Optimum, settings: Inputs, engine: Engine) -> Entry:
    lifetime, error, phi = None, None, None
    if optimum.design and member.in_its_life:
        designs, precision = [[optimum.design]], settings.beta_precision
        [[found]] = sampled([member.in_its_life], designs, engine, "life", None, precision, (-3, 9))
        lifetime, error = found.beta, math.hypot(found.beta_se or 0, optimum.beta_se or 0)
    if optimum.design and PHI in member.in_a_year.factors:
        [state] = nominal_each([member.in_a_year], [optimum.design], engine.compute)
        phi = state.factor
    return {
        "status": optimum.status,
        "beta": optimum.beta,
        "beta_se": optimum.beta_se,
        "beta_lifetime": lifetime,
        "beta_lifetime_se": error,
        "years": member.years,
        "central_factor": optimum.central_factor,
        "central_factor_se": optimum.central_factor_se,
        "design": optimum.design,
        "phi": phi,
        "expected_cost": optimum.cost,
        "note": optimum.note,
    }
