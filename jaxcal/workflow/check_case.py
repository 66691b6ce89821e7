"""One case of a user's own check: its solved factor, the verification of that, and what it depends on."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from jaxcal.calibration.analysis import Analysis, first_order, get_ready, importances, sampled
from jaxcal.calibration.check import Check
from jaxcal.calibration.design_point import combined, implied_factors, in_default_format
from jaxcal.calibration.designs import DesignTable, designs_by_rule
from jaxcal.calibration.inspection import NoEffectError, inspected
from jaxcal.calibration.solve import SolvedFactor, governing
from jaxcal.errors import InputError
from jaxcal.inputs.fields import NotNegative, Text
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.settings import BY_FORM, PhiStep, Precision, SampleCount, Settings
from jaxcal.inputs.targets import Targets
from jaxcal.reliability.engine import Engine
from jaxcal.rows.general import CheckRow
from jaxcal.workflow.costly import HostSettings
from jaxcal.workflow.derivatives import DerivativeSettings, dependences
from jaxcal.workflow.estimates import sampling_keys, verify
from jaxcal.workflow.factors import factor_claim, solve_combinations, status_keys
from jaxcal.workflow.formats import FOR_A_FIT, FitSettings
from jaxcal.workflow.outcome import Entry
from jaxcal.workflow.own_checks import CheckCase

_BETA_PRECISION = 0.005  # of the β's that stand beside the answer
Inspected = DesignTable | NoEffectError  # a case's designs; or why the unknown factor does not decide its design
LISTS = ("design_point_factors", "sensitivities", "distributions")  # of a case's record, which the summary gathers


class CheckSettings(Settings, Targets, DerivativeSettings, FitSettings, HostSettings):
    NO_UNITS = True

    check: Any
    unknown: Text
    method: Literal["direct", "form"]
    precision: Annotated[Precision, BY_FORM]
    factor_step: PhiStep
    verify: bool | None
    counting_samples: Annotated[
        SampleCount,
        Idle("it is the number of samples for verification, which is off", when=lambda settings: not settings.verifies),
    ]
    weights: Annotated[dict[str, NotNegative] | None, FOR_A_FIT]
    groups: Annotated[dict[str, Text] | None, FOR_A_FIT]

    @property
    def draws_samples(self) -> bool:
        return self.method == "direct" or self.verifies

    @property
    def verifies(self) -> bool:
        """FORM is an approximation, so by default it is not held to a count."""
        return self.method == "direct" if self.verify is None else self.verify


def inspect_case(case: CheckCase, targets: list[float], settings: CheckSettings, engine: Engine) -> Inspected:
    try:
        return inspected(case.check, settings.unknown, targets, engine)
    except NoEffectError as error:
        return error
    except InputError as error:
        raise InputError(f"{case.where}: {error}") from error.__cause__


def _under_its_factors(checks: Sequence[Check], by_form: bool, engine: Engine) -> list[Analysis | None]:
    """Each check at the design that its own factors ask for, if there is one."""
    designs = [[] if design is None else [design] for design in designs_by_rule(checks, engine.compute)]
    found = (
        first_order(checks, designs, engine)
        if by_form
        else sampled(checks, designs, engine, "given", beta_precision=_BETA_PRECISION)
    )
    return [next(iter(some), None) for some in found]


def _not_decided(target: float, reason: str, given: Analysis | None) -> SolvedFactor:
    """The answer for a case that the unknown factor does not affect: it has one β, whatever the factor."""
    if given is None:
        return SolvedFactor(target, "unreachable", note=reason)
    verdict = "meets" if given.beta >= target else "does NOT meet"
    note = f"{reason}. Under its other factors its β is {given.beta:.2f}, which {verdict} the target"
    return SolvedFactor(target, "unreachable", beta_max=given.beta, beta_max_se=given.beta_se, note=note)


def analyse_case(
    case: CheckCase, table: Inspected, targets: list[float], settings: CheckSettings, engine: Engine
) -> Entry:
    record: Entry = {key: [] for key in ("rows", "curve", *LISTS)}
    by_form = settings.method == "form"

    def add_row(load: str | None, factor: SolvedFactor, check: Check, given: Analysis | None) -> None:
        row = _row(case, settings.unknown, load, factor, given)
        if settings.verifies:
            verify([(row, factor_claim(check, factor))], settings.counting_samples, engine)
        record["rows"].append(row)

    if isinstance(table, NoEffectError):
        [given] = _under_its_factors([case.check], by_form, engine)
        for target in targets:
            add_row(None, _not_decided(target, str(table), given), case.check, given)
        return record

    if not by_form and table.check.is_smooth:  # the programs that sample then compile beside FORM's
        for check in table.check.combinations().values():
            get_ready(check, engine)
            if settings.verifies:
                engine.prepare_to_count(check, settings.counting_samples)
    methods = {"form": solve_combinations(table, targets, engine, None)}
    if not by_form:
        methods["sampling"] = solve_combinations(table, targets, engine, settings.precision)
    answers, combinations = methods["form" if by_form else "sampling"], table.check.combinations()
    [given] = _under_its_factors([table.check], by_form, engine)
    for k, target in enumerate(targets):
        load = list(answers)[governing([calibration.factors[k] for calibration in answers.values()])]
        factor = answers[load].factors[k]
        add_row(load, factor, combinations[load], given)
        for method, calibrations in methods.items():
            solved = {load: calibration.factors[k] for load, calibration in calibrations.items()}
            label = {"case": case.name, "target_beta": target, "method": method}
            record["design_point_factors"].append(label | _implied(table.check, solved, method, engine))
        derivatives, distributions = dependences(case.name, table, factor, settings, engine)
        record["sensitivities"] += derivatives
        record["distributions"] += distributions
        if k == 0:
            record["curve"] = [{"value": value, "beta": beta} for value, beta in answers[load].curve]
            record["importance"] = importances(combinations[load], factor.alpha)
    return record


def _row(case: CheckCase, unknown: str, load: str | None, factor: SolvedFactor, given: Analysis | None) -> CheckRow:
    reached, exact = factor.reached, case.check.definition.exact
    return {
        "case": case.name,
        "target_beta": factor.target,
        **status_keys(factor),  # type: ignore[typeddict-item]
        "factor": unknown,
        "value": factor.value,
        "value_se": factor.error,
        "design": factor.design,
        "design_se": reached.design_se if reached else None,
        "resistance": factor.nominal.resistance if factor.nominal else None,
        "leading_load": load,
        "beta_max": factor.beta_max,
        "beta_max_se": factor.beta_max_se,
        "design_given": given.design if given else None,
        "beta_given": given.beta if given else None,
        "beta_given_se": given.beta_se if given else None,
        "smoothing": (reached.smoothing or f"conditioned on {exact}, without bias")
        if reached and reached.model
        else None,
        **sampling_keys(factor.estimate),
        "note": factor.note or None,
    }


def _implied(check: Check, solved: Mapping[str | None, SolvedFactor], method: str, engine: Engine) -> Entry:
    """The factors of the design points, where each combination has the target β by this method."""
    combinations = check.combinations()
    designs = {load: one.design for load, one in solved.items() if one.design}
    errors = {load: one.reached.design_se or 0.0 for load, one in solved.items() if one.reached}

    def factors(moved: str | None = "") -> dict[str, float] | None:
        """With one combination's design moved by its error."""
        pairs = [(combinations[load], design + errors[load] * (load == moved)) for load, design in designs.items()]
        points = implied_factors(pairs, engine.compute)
        if any(math.isnan(point.beta) for point in points):
            return None
        return combined(check.definition, dict(zip(designs, points, strict=True)))

    found = factors() if len(designs) == len(solved) else None
    if found is None:
        return {"status": "not_converged", "factors": {}, "factors_se": {}, "combinations": []}
    # The combinations share their samples, so their errors are added, and not taken as independent.
    moved = [factors(load) or found for load in designs if errors[load]]
    factors_se = {
        name: sum(abs(other[name] - value) for other in moved) if moved else None for name, value in found.items()
    }
    usable = all(0 < value < math.inf for value in found.values())
    under = [in_default_format(combination, found) for combination in combinations.values()] if usable else []
    analyses = _under_its_factors(under, method == "form", engine) if len(under) > 1 else [None] * len(designs)
    entries = [
        {"leading_load": load, "design": design, "design_se": errors[load] or None}
        | {"beta": analysis and analysis.beta, "beta_se": analysis and analysis.beta_se}
        for (load, design), analysis in zip(designs.items(), analyses, strict=True)
    ]
    return {"status": "ok", "factors": found, "factors_se": factors_se, "combinations": entries}
