"""What a girder's φ depends on: its derivatives, the distributions that matter, and the number of tests."""

import dataclasses
import importlib
import math
import threading
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from jaxcal.bridges.midspan import GirderCase
from jaxcal.calibration.analysis import get_ready
from jaxcal.calibration.definition import PHI
from jaxcal.calibration.designs import design_tables
from jaxcal.calibration.sensitivity import get_gradients_ready
from jaxcal.calibration.solve import solve_factors
from jaxcal.errors import InputError
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.settings import Precision
from jaxcal.inputs.statistics import NO_TESTS, TestCounts
from jaxcal.inputs.strength_tests import StrengthTests, read_tests
from jaxcal.inputs.targets import Targets
from jaxcal.probability.distributions import Constant, Distribution
from jaxcal.probability.normal import pf_from_beta
from jaxcal.probability.samples import mean_and_cov
from jaxcal.reliability.engine import Engine
from jaxcal.rows.girders import DerivativeKeys, SensitivityRow
from jaxcal.rows.names import variable_name
from jaxcal.studies.professional_factor import Tested, describe_tests
from jaxcal.workflow import questioned_tests
from jaxcal.workflow.context import Context
from jaxcal.workflow.derivatives import DerivativeSettings, dependences
from jaxcal.workflow.factors import status_keys, warn_about
from jaxcal.workflow.girders import begin, build_girders
from jaxcal.workflow.illustration import has_the_thesis_eta
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.predictive import Basis, predictive_keys, solved_entry

_BOOTSTRAP_PRECISION = 0.003  # each resample's own error is then small beside their scatter


class Inputs(GirderSettings, Targets, DerivativeSettings):
    precision: Precision
    bootstrap: Annotated[int, Field(ge=0, le=100_000)]
    test_counts: Annotated[TestCounts, NO_TESTS]


@dataclasses.dataclass(frozen=True)
class Differentiated(Outcome[SensitivityRow]):
    governing: SensitivityRow  # one row of the case with the lowest φ
    derivatives: list[Entry]
    distributions: list[Entry]
    tests: Tested
    thesis_eta: bool
    basis: Basis


def run(settings: Inputs, context: Context) -> Differentiated:
    target, _ = settings.one_target()
    if 0 < settings.bootstrap < 80:
        raise InputError("bootstrap: a 95 % interval needs at least 80 resamples; 0 skips it")
    girders, tests = build_girders(settings, context), read_tests(settings.tests, settings, context.warn)
    engine = begin(girders, settings, context, ratios=tests.ratios)
    threading.Thread(target=importlib.import_module, args=["scipy.stats"]).start()  # it loads while the devices work
    records = context.each("Differentiating φ", girders, lambda batch: _analyse(batch, target, settings, engine))

    rows: list[SensitivityRow] = []
    marker, intervals = Marker(context), []
    few_tests = [_with_few_tests(girder, tests, target, settings, context) for girder in girders if girder.evidence]
    predictive = {entry["case"]: entry.pop("own") for entry in few_tests}
    for girder, record in zip(girders, records, strict=True):
        name, answer = girder.case.name, record["answer"]
        # The shipped tests are of CFRP, and say nothing of steel.
        if settings.bootstrap and settings.tests is None and girder.case.tendon_properties.material != "cfrp":
            context.warn(
                f"{name} has no bootstrap interval for φ: the built-in strength tests are of CFRP beams, and say "
                "nothing of steel. Give your own as tests=FILE."
            )
        elif settings.bootstrap and answer["phi"] and girder.check.variables["professional"].std:
            intervals.append(_bootstrap(girder, tests, target, settings.bootstrap, context))
        for entry in record["distributions"]:
            label = f"{name}, with a {entry['distribution']} {variable_name(entry['variable'])}"
            warn_about(entry, label, None, context)
        warn_about(answer, name, None, context)
        mn = answer["phi"] and girder.mu / answer["phi"]
        marks = marker.girder(answer, name, girder, settings, record["tendons"], mn, pf_from_beta(target))
        answer = answer | predictive_keys(predictive.get(name, {}))
        rows += [answer | keys | marks for keys in [*map(_derivative_keys, record["derivatives"])] or [{}]]
    marker.warn()

    derivatives = [entry for record in records for entry in record["derivatives"]]
    distributions = [entry for record in records for entry in record["distributions"]]
    stored = [{key.replace("value", "phi"): item for key, item in entry.items()} for entry in distributions]
    tested = describe_tests(tests, context)
    summary = {
        "distributions": [entry for entry in stored if entry["variable"] == "professional"],
        "other_distributions": [entry for entry in stored if entry["variable"] != "professional"],
        "bootstrap": intervals,
        "few_tests": few_tests,
        "tests": {"statistics": tested.rows, **tested.summary},
    }
    governing = min(rows, key=lambda row: row["phi"] or math.inf)
    thesis_eta, basis = has_the_thesis_eta(girders), Basis.of(girders, context)
    return Differentiated(rows, summary, governing, derivatives, distributions, tested, thesis_eta, basis)


def _derivative_keys(entry: Entry) -> DerivativeKeys:
    return {
        "variable": entry["variable"],
        "bias": entry["bias"],
        "cov": entry["cov"],
        "dphi_dbias": entry["by_bias"],
        "dphi_dbias_se": entry["by_bias_se"],
        "dphi_dcov": entry["by_cov"],
        "dphi_dcov_se": entry["by_cov_se"],
    }


def _analyse(batch: Sequence[GirderCase], target: float, settings: Inputs, engine: Engine) -> list[Entry]:
    records = []
    get_ready(batch[0].check, engine)
    get_gradients_ready(batch[0].check, PHI, engine)
    for girder, table in zip(batch, design_tables([girder.check for girder in batch], engine.compute), strict=True):
        [factor] = solve_factors([table], [target], engine, settings.precision)[0].factors
        name = girder.case.name
        derivatives, others = dependences(name, table, factor, settings, engine, always=["professional"])
        answer = {"case": name, "target_beta": target, **status_keys(factor)}
        answer |= {"phi": factor.value, "phi_se": factor.error, "beta_max": factor.beta_max, "note": factor.note}
        records.append(
            {"answer": answer, "tendons": factor.design, "derivatives": derivatives, "distributions": others}
        )
    return records


def _with_few_tests(
    girder: GirderCase, tests: StrengthTests, target: float, settings: Inputs, context: Context
) -> Entry:
    """φ for each question that can be asked of the tests, and under `own` the girder's predictive φ."""
    evidence, engine, name = girder.evidence, context.engine, girder.case.name
    assert evidence
    [table] = design_tables([girder.check], engine.compute)
    # The tests themselves say nothing of a girder whose statistics do not come from them.
    rests_on_them = evidence.source != "sample_size" and not evidence.is_changed
    questions = list(questioned_tests.by_count(evidence.predictive, [evidence.count, *settings.test_counts]))
    questions += questioned_tests.of_the_tests(tests) if rests_on_them else ()

    def work(batch: Sequence[Mapping[str, Distribution]]) -> list[Entry]:
        tables = [table.with_variable("professional", one) for own in batch for one in own.values()]
        found = iter(solve_factors(tables, [target], engine, settings.precision))
        return [{family: solved_entry(next(found).factors[0]) for family in own} for own in batch]

    tried = [evidence.predictive, *(question.professionals for question in questions)]
    own, *answers = context.each(f"Questioning the tests for {name}", tried, work, batched=True)
    label = {"case": name, "target_beta": target, "tests": evidence.count, "own": own}
    return label | questioned_tests.answered(questions, answers)


def _bootstrap(girder: GirderCase, tests: StrengthTests, target: float, count: int, context: Context) -> Entry:
    """φ solved again for each resample of the tests. The resamples scale the case's own bias and COV."""
    engine = context.engine
    [table], own = design_tables([girder.check], engine.compute), girder.check.variables["professional"]
    resamples = engine.generator("bootstrap").choice(tests.ratios, (count, len(tests.ratios)))
    (biases, covs), (bias, cov) = mean_and_cov(resamples), mean_and_cov(tests.ratios)
    variables = [
        own.restated(own.mean * b, own.std * b * c) if c > 1e-9 else Constant(own.mean * b, 0.0)
        for b, c in zip(biases / bias, covs / cov, strict=True)
    ]

    def work(batch: Sequence[Distribution]) -> list[Any]:
        tables = [table.with_variable("professional", variable) for variable in batch]
        found = solve_factors(tables, [target], engine, _BOOTSTRAP_PRECISION)
        return [(calibration.factors[0].status, calibration.factors[0].value) for calibration in found]

    statuses, phis = zip(*context.each(f"Bootstrap of {girder.case.name}", variables, work, batched=True), strict=True)
    # A resample without a φ is worse than any that has one, so it ranks lowest and is not dropped.
    ranked = np.sort([phi or 0.0 for phi in phis])
    interval: Entry = {}
    for name, share in (("low", 0.025), ("median", 0.5), ("high", 0.975)):
        spread = math.sqrt(share * (1 - share) / count)
        shares = np.clip([share - spread, share, share + spread], 0, 1)
        below, value, above = np.quantile(ranked, shares, method="nearest")
        interval |= {name: value or None, f"{name}_se": (above - below) / 2 if value else None}
    without = {status: statuses.count(status) for status in ("unreachable", "not_converged")}
    if missing := sum(without.values()):
        context.warn(
            f"{girder.case.name}: {missing} of {count} resamples of the tests give no φ. They count as the lowest "
            "values, so the interval may have no lower end. More tests would narrow it."
        )
    label = {"case": girder.case.name, "tests": len(tests.ratios), "resamples": count}
    return label | interval | without | {"phis": [phi for phi in phis if phi]}
