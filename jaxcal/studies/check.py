"""The calibration of a user's own check: any one factor, its verification and sensitivities, and a format's fit."""

import dataclasses
from collections.abc import Callable, Collection, Sequence
from typing import Any

from jaxcal.calibration.definition import PHI
from jaxcal.calibration.designs import DesignTable
from jaxcal.calibration.fitting import SampledFit
from jaxcal.calibration.foreign import Callbacks
from jaxcal.calibration.format import Fitting
from jaxcal.calibration.inspection import NoEffectError, inspected_for_a_fit
from jaxcal.errors import InputError
from jaxcal.models.ledger import ModelStoppedError
from jaxcal.models.tracing import FORMULA
from jaxcal.rows.general import CheckRow
from jaxcal.rows.names import factor_name
from jaxcal.runtime.compute import Haste
from jaxcal.support.text import listed, suggestion
from jaxcal.workflow.check_case import LISTS, CheckSettings, Inspected, analyse_case, inspect_case
from jaxcal.workflow.context import Context
from jaxcal.workflow.costly import HOST_KEYS, ledger_of, untraced_because, warn_of_faults, workers_of
from jaxcal.workflow.factors import FORM_WARNING, Recommendation, Scatter, recommend, warn_about
from jaxcal.workflow.formats import FitPlan, FormatFit, fit_format, held_factors, numbered
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.own_checks import CheckCase, read_cases

Inputs = CheckSettings


@dataclasses.dataclass(frozen=True)
class Checked(Outcome[CheckRow]):
    recommended: list[Recommendation]
    shown: Entry  # the case that governs, as it was understood
    fit: FormatFit | None
    scatter: Callable[[], Scatter | None]
    unaffected: Sequence[str] = ()  # the cases on which the factor that was solved for has no effect
    design_title: str = "Design"


def run(settings: Inputs, context: Context) -> Checked:
    callbacks = Callbacks(
        ledger_of(settings, context),
        workers_of(settings, context),
        settings.difference_step,
        untraced_because(settings),
        may_take_arrays=settings.trace,
    )
    cases = _weighted(read_cases(settings.check, settings, context, callbacks), settings)
    if callbacks.made:
        context.compute = context.compute.for_plain_calls()
        context.warn_unused([("devices", "a Python function that is called point by point runs on one device")])
    else:
        context.warn_unused([(HOST_KEYS, "no function of the check has to be called point by point")])
    if all(trial is FORMULA for _, trial in callbacks.trials):
        context.warn_unused([("trace", "the check has only formulas")])

    finished: list[CheckRow] = []
    try:
        checked = _calibrated(cases, settings, context, callbacks, finished)
    except (InputError, ArithmeticError, ValueError, ModelStoppedError):  # once it is stopped, a model gives only NaN
        if not callbacks.stopped:
            raise
        checked = _cut_short(cases, finished, callbacks.stopped, settings, context)
    checked.summary["evaluation"] = callbacks.evaluation()
    if callbacks.made:
        warn_of_faults(callbacks.ledger, context)
        checked.summary["evaluations"] = callbacks.ledger.spent
    return checked


def _summary(records: list[Entry], unknown: str, recommended: list[Recommendation], fit: FormatFit | None) -> Entry:
    return {
        "recommended": [{"factor": unknown, **vars(one)} for one in recommended],
        "curves": {record["rows"][0]["case"]: record["curve"] for record in records},
        **{key: [entry for record in records for entry in record[key]] for key in LISTS},
        "fit": fit and {**fit.summary, "cases": fit.cases},
    }


def _cut_short(
    cases: list[CheckCase], finished: list[CheckRow], note: str, settings: Inputs, context: Context
) -> Checked:
    """The rows that were finished before the model was stopped, and a row without an answer for each of the others."""
    targets = settings.targets()[0]
    unfinished = [case.name for case in cases if all(row["case"] != case.name for row in finished)]
    blank = dict.fromkeys(key for key in CheckRow.__annotations__ if key in CheckRow.__required_keys__)
    unknown = finished[0]["factor"] if finished else settings.unknown
    no_answer: Any = blank | {"status": "not_converged", "factor": unknown, "note": note}
    rows = finished + [no_answer | {"case": name, "target_beta": target} for name in unfinished for target in targets]
    context.warn(f"There is no answer for {listed(unfinished) or 'the fit'}, and no recommendation: {note}.")
    recommended = [Recommendation(target, None, None, None, None, [], unfinished, [], []) for target in targets]
    summary = _summary([], settings.unknown, recommended, None)
    return Checked(rows, summary, recommended, context.resolved["cases"][0], None, lambda: None)


def _calibrated(
    cases: list[CheckCase], settings: Inputs, context: Context, callbacks: Callbacks, finished: list[CheckRow]
) -> Checked:
    """Each row is added to `finished` as soon as it is made."""
    targets = settings.targets()[0]
    known = list(dict.fromkeys(name for case in cases for name in case.check.factors))
    if settings.free:
        settings.one_target()
        settings.require_factors(known, own_rule=any(case.check.definition.rule for case in cases))
        if settings.unknown == PHI and PHI not in known:  # the default, which a user's own rule may lack
            settings = settings.model_copy(update={"unknown": settings.free[0]})
    elif any(case.weight != 1 or case.group for case in cases):
        context.warn(
            "The cases' weights and groups have no effect: they are used only when factors are fitted, and `free` "
            "names no factor to fit."
        )
    if settings.unknown not in known:
        raise InputError(
            f"{cases[0].where}: unknown: the check has no factor '{settings.unknown}'"
            f"{suggestion(settings.unknown, known)}; it has {', '.join(known)}"
        )
    sample_cost = max(max(case.check.dimension for case in cases) // 8, 1)
    haste: Haste = "all but sampling" if callbacks.made else "all"  # a block's unused points would be plain calls too
    engine = context.begin(sample_cost, haste, units="the check's own", cases=[case.resolved() for case in cases])
    tables = [inspect_case(case, targets, settings, engine) for case in cases]
    unaffected = {case.name: one for case, one in zip(cases, tables, strict=True) if isinstance(one, NoEffectError)}
    if len(unaffected) == len(cases):
        raise InputError(f"{cases[0].where}: unknown: {unaffected[cases[0].name]}. Solve for another factor.")

    def solved(case: CheckCase, table: Inspected) -> Entry:
        callbacks.require_running()
        record = analyse_case(case, table, targets, settings, engine)
        callbacks.require_running()
        finished.extend(record["rows"])
        return record

    pairs = list(zip(cases, tables, strict=True))
    records = context.each("Solving", pairs, lambda batch: [solved(*pair) for pair in batch])

    rows: list[CheckRow] = [row for record in records for row in record["rows"]]
    for row in rows:
        warn_about(row, f"{row['case']} at β = {row['target_beta']:g}", row["beta_max"] or row["target_beta"], context)
    for record in (record for record in records if record["rows"][0]["design_given"] is None):
        context.warn(
            f"{record['rows'][0]['case']}: no design within its range passes under the check's own factors, so there "
            "is no β to show for those factors. Widen the design's range."
        )
    if settings.method == "form":
        context.warn(FORM_WARNING)
    recommended = _recommended(rows, tables, unaffected, settings, context)
    fit = _fit(cases, settings, context) if settings.free else None
    callbacks.require_running()
    names = [case.name for case in cases]
    summary = _summary(records, settings.unknown, recommended, fit)
    shown = names.index(recommended[0].governing_case or names[0])

    def scatter() -> Scatter | None:
        row, table = records[shown]["rows"][0], tables[shown]
        if row["design"] is None or isinstance(table, NoEffectError):
            return None
        check = table.check.combinations()[row["leading_load"]]
        samples = Scatter.of(row["case"], check, row["design"], records[shown]["importance"], engine)
        callbacks.workers.close()
        return None if callbacks.stopped else samples

    designs = " or ".join(dict.fromkeys(case.check.definition.design for case in cases))
    resolved = context.resolved["cases"][shown]
    return Checked(rows, summary, recommended, resolved, fit, scatter, list(unaffected), designs)


def _recommended(
    rows: list[CheckRow], tables: Sequence[Inspected], unaffected: Collection[str], settings: Inputs, context: Context
) -> list[Recommendation]:
    """For each target. A case that the factor does not affect is named only if it falls short of the target."""
    directions = {table.tightens for table in tables if isinstance(table, DesignTable)}
    if len(directions) > 1:
        context.warn(
            f"No one value of {factor_name(settings.unknown)} is recommended: a larger value is safer in some cases "
            "and less safe in others, as when a load relieves the member. Give that load a factor of its own where "
            "it does."
        )
        rows = [row for row in rows if row["status"] != "ok"]

    def safe_anyway(row: CheckRow) -> bool:
        return row["case"] in unaffected and row["beta_given"] is not None and row["beta_given"] >= row["target_beta"]

    concerned = [row for row in rows if not safe_anyway(row)]
    tightens = directions == {True}
    targets = settings.targets()[0]
    return [recommend(concerned, "value", target, settings.factor_step, tightens, context) for target in targets]


def _weighted(cases: list[CheckCase], settings: Inputs) -> list[CheckCase]:
    names, weights, groups = [case.name for case in cases], settings.weights or {}, settings.groups or {}
    for key, name in ((key, name) for key, given in (("weights", weights), ("groups", groups)) for name in given):
        if name not in names:
            raise InputError(f"{key}: there is no case '{name}'{suggestion(name, names)}")
    return [
        dataclasses.replace(c, weight=weights.get(c.name, c.weight), group=groups.get(c.name, c.group)) for c in cases
    ]


def _fit(cases: list[CheckCase], settings: Inputs, context: Context) -> FormatFit:
    target, tables = settings.one_target()[0], []
    for case in cases:
        try:
            tables.append(inspected_for_a_fit(case.check, target, context.engine))
        except InputError as error:
            raise InputError(f"{case.where}: {error}") from error.__cause__
    groups, numbers = numbered([case.group or "" for case in cases])
    names, weights = [case.name for case in cases], [case.weight for case in cases]
    checks, loads = [table.check for table in tables], [table.loads for table in tables]
    fitting = Fitting.of(checks, loads, target, weights, settings.free, numbers, settings.beta_floor)
    members = SampledFit(tables, names, context.engine, context, by_form=settings.method == "form")
    fit = fit_format(members, FitPlan(fitting, cases, groups), settings.factor_step, settings.precision, context)
    rows: list[Any] = [{**row, "held_factors": held_factors(fitting, k)} for k, row in enumerate(fit.cases)]
    return dataclasses.replace(fit, cases=rows)
