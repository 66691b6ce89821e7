"""The fit of a code format to any checks, as rows and a summary."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator

from jaxcal.calibration.definition import PHI
from jaxcal.calibration.fit import Members
from jaxcal.calibration.fitting import SampledFit, Trial, fit_variants, trials_of
from jaxcal.calibration.format import Fitting
from jaxcal.errors import InputError
from jaxcal.inputs.fields import Finite, Record, as_list
from jaxcal.rows.formats import TrialKeys
from jaxcal.studies.context import Context
from jaxcal.studies.outcome import Entry
from jaxcal.text import suggestion

STAGES = ("before", "fitted", "rounded")
_MOST_GROUPS, _MOST_FREE = 40, 6


class FitSettings(Record):
    free: Annotated[list[str], BeforeValidator(as_list)]
    beta_floor: Finite | None

    def require_factors(self, known: Sequence[str]) -> None:
        for name in (name for name in self.free if name not in known):
            raise InputError(
                f"free: there is no factor '{name}'{suggestion(name, known)}; choose from {', '.join(known)}"
            )
        if len(set(self.free)) > _MOST_FREE:
            raise InputError(f"free: at most {_MOST_FREE} factors can be fitted")
        if PHI in known and set(self.free) == set(known) and len(known) > 1:
            raise InputError(
                "free: hold at least one factor fixed. Scaling φ and every load factor together changes nothing."
            )


def numbered(labels: Sequence[str]) -> tuple[list[str], list[int]]:
    """The groups, and each case's number among them."""
    groups = list(dict.fromkeys(labels))
    if len(groups) > _MOST_GROUPS:
        raise InputError(f"group_by: gives {len(groups)} groups, and the limit is {_MOST_GROUPS}")
    return groups, [groups.index(label) for label in labels]


@dataclasses.dataclass(frozen=True)
class FormatFit:
    """`last` is the most finished set of factors that there is."""

    cases: list[TrialKeys]
    summary: Entry
    floor: float | None
    sampled: bool
    last: Trial


def fit_format(
    members: SampledFit | Members,
    fitting: Fitting,
    cases: Sequence[tuple[str, float]],
    groups: Sequence[str],
    step: float,
    precision: float,
    context: Context,
) -> FormatFit:
    """`members` are sampled, or have a closed form. `cases` are their names and weights."""
    code, compute = fitting.code, context.compute
    fitting.require_determined(compute)
    sampled = isinstance(members, SampledFit)
    [fitted] = (
        members.fit([fitting], precision)
        if isinstance(members, SampledFit)
        else [fit_variants([members], fitting, compute)]
    )
    trials, verification = trials_of(fitting, fitted, step, compute, context), Entry()
    if isinstance(members, SampledFit):
        trials, verification = members.verify(code, trials)
    status = "not_converged" if verification.get("passed") is False else fitted.status

    def factor(stage: str, place: int) -> float | None:
        return trials[stage].factors[place] if stage in trials else None

    def beta(stage: str, k: int) -> float | None:
        return trials[stage].betas[k] if stage in trials else None

    def beta_se(stage: str, k: int) -> float | None:
        return errors[k] if stage in trials and (errors := trials[stage].errors) is not None else None

    rows: list[TrialKeys] = []
    for k, (name, weight) in enumerate(cases):
        group = int(code.groups[k].argmax())
        place = len(code.shared) + group
        rows.append(
            {
                "case": name,
                "group": groups[group] or None,
                "weight": weight,
                "target_beta": code.target,
                "status": status,
                "phi": factor("fitted", place),
                "phi_se": fitted.errors[place] if "fitted" in trials else None,
                "phi_rounded": factor("rounded", place),
                "beta_before": beta("before", k),
                "beta_before_se": beta_se("before", k),
                "beta_fitted": beta("fitted", k),
                "beta_fitted_se": beta_se("fitted", k),
                "beta_rounded": beta("rounded", k),
                "beta_rounded_se": beta_se("rounded", k),
            }
        )
    factors = [
        {"factor": name, "free": bool(fitting.free[place])}
        | {stage: factor(stage, place) for stage in STAGES}
        | {"fitted_se": fitted.errors[place] if fitting.free[place] and sampled and "fitted" in trials else None}
        for place, name in enumerate([*code.shared, *(f"{PHI} {group}".strip() for group in groups)])
    ]
    spread = [
        {"factors": stage, "mean": code.weights @ t.betas, "lowest": t.betas.min(), "highest": t.betas.max()}
        | {"rms_miss": math.sqrt(code.misfit(t.betas))}
        for stage, t in trials.items()
    ]
    summary = {"status": status, "factors": factors, "betas": spread, "verification": verification}
    return FormatFit(
        rows, summary, code.floor if math.isfinite(code.floor) else None, sampled, list(trials.values())[-1]
    )
