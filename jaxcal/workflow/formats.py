"""The fit of a code format to any checks, as rows and a summary."""

import dataclasses
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from jaxcal.calibration.definition import PHI
from jaxcal.calibration.fit import Members
from jaxcal.calibration.fitting import SampledFit, Trial, fit_variants, trials_of
from jaxcal.calibration.format import Fitting
from jaxcal.errors import InputError
from jaxcal.inputs.fields import Finite, Record, as_list
from jaxcal.inputs.idle import Idle
from jaxcal.rows.formats import TrialKeys
from jaxcal.rows.names import factor_name
from jaxcal.support.text import listed, suggestion
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Entry

STAGES = ("before", "fitted", "rounded")
_MOST_GROUPS, _MOST_FREE = 40, 6

Method = Literal["sampling", "form", "closed_form"]
FOR_A_FIT = Idle(
    "it is used only when factors are fitted, and `free` names no factor to fit",
    when=lambda settings: not settings.free,
)


class FitSettings(Record):
    free: Annotated[list[str], BeforeValidator(as_list)]
    beta_floor: Annotated[Finite | None, FOR_A_FIT]

    def require_factors(self, known: Sequence[str], own_rule: bool = False) -> None:
        """A user's `own_rule` can hold numbers of its own, so all its factors may be free."""
        for name in (name for name in self.free if name not in known):
            raise InputError(
                f"free: there is no factor '{name}'{suggestion(name, known)}; choose from {', '.join(known)}"
            )
        if len(set(self.free)) > _MOST_FREE:
            raise InputError(
                f"free: at most {_MOST_FREE} factors can be fitted. To fit one for each of many materials, "
                "give the cases groups and free phi, which counts as one."
            )
        if not own_rule and PHI in known and set(self.free) == set(known) and len(known) > 1:
            raise InputError(
                "free: hold at least one factor fixed. Scaling φ and every load factor together changes nothing."
            )


@dataclasses.dataclass(frozen=True)
class FitPlan:
    """What is to be fitted, and to which cases. Each case has a `name` and a `weight`."""

    fitting: Fitting
    cases: Sequence[Any]
    groups: list[str]


def numbered(labels: Sequence[str]) -> tuple[list[str], list[int]]:
    """The groups, and each case's number among them."""
    groups = list(dict.fromkeys(labels))
    if len(groups) > _MOST_GROUPS:
        raise InputError(
            f"group_by: gives {len(groups)} groups, and the limit is {_MOST_GROUPS}; merge some, or group by "
            "something else"
        )
    return groups, [groups.index(label) for label in labels]


@dataclasses.dataclass(frozen=True)
class FormatFit:
    """`last` is the most finished set of factors that there is."""

    cases: list[TrialKeys]
    summary: Entry
    floor: float | None
    method: Method
    last: Trial


def _warn_of_idle_inputs(fitting: Fitting, groups: Sequence[str], context: Context) -> None:
    if len(groups) > 1 and not fitting.free[-1]:
        context.warn(
            "The groups have no effect on the fit: only φ is fitted for each group, and φ is not free. Add phi to "
            "`free` to get one for each group."
        )
    merged = fitting.free & [factor.differs for factor in fitting.factors]
    if names := [factor_name(name) for name in fitting.names(merged)]:
        context.warn(
            f"The cases differ in {listed(names)}, but a free factor is fitted as one value for all cases. To fit a "
            "value for each, give the factor another name in each case; or, for φ, give the cases groups."
        )


def held_factors(fitting: Fitting, case: int) -> dict[str, float]:
    """The factors that this case keeps, with its own values."""
    held = itertools.compress(fitting.factors, ~fitting.free)
    return {factor.name: factor.given[case] for factor in held if case in factor.given}


def factor_label(plan: FitPlan, place: int) -> str:
    """Its name, and its group's if it has one."""
    factor = plan.fitting.factors[place]
    group = "" if factor.group is None else plan.groups[factor.group]
    return f"{factor.name} {group}".strip()


def place_of_phi(fitting: Fitting, case: int) -> int:
    """Of that case's φ among the factors."""
    return len(fitting.code.shared) + int(fitting.code.groups[case].argmax())


def _factor_entries(plan: FitPlan, trials: Mapping[str, Trial], errors: np.ndarray | None) -> list[Entry]:
    """One for each factor. Where the cases differ, `by_case` has their values, and no one value stands for them."""
    entries = []
    for place, factor in enumerate(plan.fitting.factors):
        if not factor.given:  # a rule without φ
            continue
        free = bool(plan.fitting.free[place])
        entry: Entry = {"factor": factor_label(plan, place), "free": free}
        for stage in STAGES:
            one_value = not factor.differs or (free and stage != "before")
            entry[stage] = trials[stage].factors[place] if stage in trials and one_value else None
        entry["fitted_se"] = errors[place] if free and errors is not None else None
        if factor.differs:
            entry["by_case"] = {plan.cases[k].name: value for k, value in factor.given.items()}
        entries.append(entry)
    return entries


def _case_row(plan: FitPlan, k: int, status: str, trials: Mapping[str, Trial], errors: np.ndarray | None) -> Any:
    """The `TrialKeys` of the case at place `k`. `errors` are those of the fitted factors."""
    fitting, case = plan.fitting, plan.cases[k]
    place = place_of_phi(fitting, k)
    group = place - len(fitting.code.shared)
    given = fitting.factors[place].given

    def phi(stage: str) -> float | None:
        if stage not in trials or k not in given:
            return None
        return trials[stage].factors[place] if fitting.free[place] else given[k]

    row = {
        "case": case.name,
        "group": plan.groups[group] or None,
        "weight": case.weight,
        "target_beta": fitting.code.target,
        "status": status,
        "phi": phi("fitted"),
        "phi_se": errors[place] if errors is not None and phi("fitted") else None,
        "phi_rounded": phi("rounded"),
    }
    for stage in STAGES:
        trial = trials.get(stage)
        row[f"beta_{stage}"] = trial.betas[k] if trial else None
        row[f"beta_{stage}_se"] = trial.errors[k] if trial and trial.errors is not None else None
    return row


def fit_format(
    members: SampledFit | Members, plan: FitPlan, step: float, precision: float, context: Context
) -> FormatFit:
    """`members` are sampled or analysed by FORM, or have a closed form."""
    fitting = plan.fitting
    code, compute = fitting.code, context.compute
    fitting.require_determined(compute)
    _warn_of_idle_inputs(fitting, plan.groups, context)
    if isinstance(members, SampledFit):
        method: Method = "form" if members.by_form else "sampling"
        [fitted] = members.fit([fitting], precision)
    else:
        method = "closed_form"
        fitted = fit_variants([members], fitting, compute)
    trials, verification = trials_of(fitting, fitted, step, compute, context), Entry()
    if isinstance(members, SampledFit):
        trials, verification = members.verify(fitting, trials)
    status = "not_converged" if verification.get("passed") is False else fitted.status
    if fitted.status == "ok" and fitted.note:
        context.caveat(fitted.note)

    errors = None if method == "form" else fitted.errors
    rows = [_case_row(plan, k, status, trials, errors) for k in range(len(plan.cases))]
    factors = _factor_entries(plan, trials, errors if method == "sampling" and "fitted" in trials else None)
    spread = [
        {"factors": stage, "mean": code.weights @ t.betas, "lowest": t.betas.min(), "highest": t.betas.max()}
        | {"rms_miss": math.sqrt(code.misfit(t.betas))}
        for stage, t in trials.items()
    ]
    summary = {
        "status": status,
        "method": method,
        "note": fitted.note or None,
        "factors": factors,
        "betas": spread,
        "verification": verification,
    }
    floor = code.floor if math.isfinite(code.floor) else None
    return FormatFit(rows, summary, floor, method, list(trials.values())[-1])
