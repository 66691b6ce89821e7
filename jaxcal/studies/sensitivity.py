"""What φ depends on: its derivatives, the distributions of the variables that matter, and the number of tests."""

import dataclasses
import itertools
import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from jaxcal.calibration.nominal import DesignTable, design_tables
from jaxcal.calibration.sensitivity import Sensitivity, sensitivities
from jaxcal.calibration.solve import Factor, solve_factors
from jaxcal.errors import InputError
from jaxcal.inputs.cases import read_cases
from jaxcal.inputs.girders import Built, GirderSettings, build_girders
from jaxcal.inputs.settings import Precision, SampleCount
from jaxcal.inputs.statistics import Family
from jaxcal.inputs.strength_tests import StrengthTests, read_tests
from jaxcal.inputs.targets import Targets
from jaxcal.probability.distributions import CALIBRATION_FAMILIES, Variable
from jaxcal.probability.normal import pf_from_beta
from jaxcal.probability.samples import mean_and_cov
from jaxcal.reliability.engine import Engine
from jaxcal.reporting.findings import Findings, Row
from jaxcal.studies import unused
from jaxcal.studies.context import Context
from jaxcal.studies.marks import Marker
from jaxcal.studies.professional_factor import describe_tests
from jaxcal.studies.reports import girders as girder_report
from jaxcal.studies.reports.sensitivity import findings

_BOOTSTRAP_PRECISION = 0.003  # each resample's own error is then small beside their scatter


class Inputs(GirderSettings, Targets):
    precision: Precision
    gradient_samples: SampleCount
    distributions: list[Family]
    leading_variables: Annotated[int, Field(ge=0, le=15)]
    bootstrap: Annotated[int, Field(ge=0, le=100_000)]


def run(settings: Inputs, context: Context) -> Findings:
    target, rule = settings.one_target()
    if 0 < settings.bootstrap < 80:
        raise InputError("bootstrap: a 95 % interval needs at least 80 resamples; 0 skips it")
    built = build_girders(read_cases(settings.cases, settings.bridge, settings, context.warn), settings, context.warn)
    tests = read_tests(settings.tests, settings, context.warn)
    cases = [b.case for b in built]
    context.warn_unused(unused.of_cases(cases, unused.Use(staged=settings.resistance == "fiber"), settings, context))
    context.warn_unused(unused.of_girders(cases, [b.girder.variables for b in built], settings))
    if not settings.distributions:
        context.warn_unused([("leading_variables", "`distributions` is empty")])
    marker = Marker(context)
    engine = context.begin(settings.sample_cost, cases=[b.resolved() for b in built], ratios=tests.ratios)
    records = context.each("Differentiating φ", built, lambda batch: _analyse(batch, target, settings, engine))
    for b, record in zip(built, records, strict=True):
        # The shipped tests are of CFRP, and say nothing of steel.
        applies = settings.tests is not None or b.case.tendon_properties.material == "cfrp"
        wanted = settings.bootstrap and applies and record["phi"] and b.girder.variables["professional"].std
        record["bootstrap"] = _bootstrap(b, tests, target, settings.bootstrap, engine, context) if wanted else None
        if settings.bootstrap and not applies:
            context.warn(f"{b.case.name} has no bootstrap: the tests that ship are of CFRP. Give tests=FILE.")
        for entry in record["distributions"]:
            label = f"{b.case.name}, {entry['distribution']} {entry['variable']}"
            girder_report.warn_about(entry, label, None, context)
        girder_report.warn_about(record, b.case.name, None, context)
        record["marks"] = {"case": b.case.name, "note": record["note"]}
        mn = record["phi"] and b.girder.mu / record["phi"]
        marker.girder(record["marks"], b.case.name, b, settings, record["tendons"], mn, pf_from_beta(target))
    marker.warn()
    assumptions = [*rule, *girder_report.assumptions(settings), *filter(None, [girder_report.exterior_note(built)])]
    return findings(records, describe_tests(tests, context), target, assumptions)


def _with_variable(table: DesignTable, name: str, variable: Variable) -> DesignTable:
    member = dataclasses.replace(table.member, variables=table.member.variables | {name: variable})
    return dataclasses.replace(table, member=member)


def _leading(entries: Sequence[Sensitivity], count: int) -> list[str]:
    """The professional factor, then the variables whose scatter costs the most φ."""
    others = [entry for entry in entries if entry.variable != "professional" and entry.cov]
    ranked = sorted(others, key=lambda entry: -abs(entry.dphi_dcov * entry.cov))
    return ["professional", *(entry.variable for entry in ranked[:count])]


def _answer(factor: Factor) -> Row:
    return {key: getattr(factor, key) for key in ("status", "phi", "phi_se", "beta_max", "note")}


def _analyse(batch: Sequence[Built], target: float, settings: Inputs, engine: Engine) -> list[Any]:
    def solve(tables: list[DesignTable]) -> list[Factor]:
        return [calibration.factors[0] for calibration in solve_factors(tables, [target], engine, settings.precision)]

    tables = design_tables([b.girder for b in batch], engine.compute)
    factors = solve(tables)
    solved = [(table.member, factor.design) for table, factor in zip(tables, factors, strict=True) if factor.design]
    gradients = iter(sensitivities(solved, engine, settings.gradient_samples))
    records = []
    for built, table, factor in zip(batch, tables, factors, strict=True):
        label, entries = {"case": built.case.name, "target_beta": target}, next(gradients) if factor.design else []
        distributions = []
        for name, family in itertools.product(_leading(entries, settings.leading_variables), settings.distributions):
            own = table.member.variables[name]
            other = CALIBRATION_FAMILIES[family].of(own.mean, own.std)
            found = factor if type(other) is type(own) else solve([_with_variable(table, name, other)])[0]
            distributions.append({**label, "variable": name, "distribution": family, **_answer(found)})
        derivatives = [vars(entry) for entry in entries]
        records.append(
            {
                **label,
                **_answer(factor),
                "tendons": factor.design,
                "variables": derivatives,
                "distributions": distributions,
            }
        )
    return records


def _bootstrap(built: Built, tests: StrengthTests, target: float, count: int, engine: Engine, context: Context) -> Row:
    """φ solved again for each resample of the tests. The resamples scale the case's own bias and COV."""
    [table], own = design_tables([built.girder], engine.compute), built.girder.variables["professional"]
    resamples = engine.generator("bootstrap").choice(tests.ratios, (count, len(tests.ratios)))
    (biases, covs), (bias, cov) = mean_and_cov(resamples), mean_and_cov(tests.ratios)
    variables = [
        type(own).of(own.mean * b, own.std * b * c if c > 1e-9 else 0.0)
        for b, c in zip(biases / bias, covs / cov, strict=True)
    ]

    def work(batch: Sequence[Variable]) -> list[Any]:
        found = solve_factors(
            [_with_variable(table, "professional", v) for v in batch], [target], engine, _BOOTSTRAP_PRECISION
        )
        return [(calibration.factors[0].status, calibration.factors[0].phi) for calibration in found]

    statuses, phis = zip(*context.each(f"Bootstrap of {built.case.name}", variables, work), strict=True)
    # A resample without a φ is worse than any that has one, so it ranks lowest and is not dropped.
    ranked = np.sort([phi or 0.0 for phi in phis])
    interval: Row = {}
    for name, share in (("low", 0.025), ("median", 0.5), ("high", 0.975)):
        spread = math.sqrt(share * (1 - share) / count)
        below, value, above = np.quantile(
            ranked, np.clip([share - spread, share, share + spread], 0, 1), method="nearest"
        )
        interval |= {name: value or None, f"{name}_se": (above - below) / 2 if value else None}
    without = {status: statuses.count(status) for status in ("unreachable", "not_converged")}
    if missing := sum(without.values()):
        context.warn(f"{built.case.name}: {missing} of {count} resamples of the tests give no φ. They rank lowest.")
    return {
        "case": built.case.name,
        "tests": len(tests.ratios),
        "resamples": count,
        **interval,
        **without,
        "phis": [p for p in phis if p],
    }
