"""A fit of factors to girders, made again with allowance for the number of tests behind their professional factor."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

from jaxcal.bridges.midspan import GirderCase
from jaxcal.calibration.fitting import SampledFit
from jaxcal.probability.predictive import FAMILIES
from jaxcal.workflow.context import Context
from jaxcal.workflow.formats import FitPlan, factor_label, place_of_phi
from jaxcal.workflow.outcome import Entry


@dataclasses.dataclass(frozen=True)
class _Beside:
    """The work of a further fit, whose saved progress and warnings must be told from those of the first."""

    context: Context
    label: str
    warnings: list[str] = dataclasses.field(default_factory=list)

    def each(
        self, stage: str, items: Sequence[Any], work: Callable[[Sequence[Any]], Sequence[Any]], batched: bool = False
    ) -> list[Any]:
        return self.context.each(f"{self.label}: {stage}", items, work, batched)

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        self.context.warn(f"{self.label}: {message}")


def predictive_fits(
    members: SampledFit, girders: Sequence[GirderCase], plan: FitPlan, precision: float, context: Context
) -> dict[str, Entry]:
    """For each family: the status, each free factor before rounding, and each case's φ if that is free."""
    found, fitting = {}, plan.fitting
    for family in FAMILIES:
        tables = [
            table.with_variable("professional", girder.predictive[family]) if girder.predictive else table
            for girder, table in zip(girders, members.tables, strict=True)
        ]
        work = _Beside(context, f"Allowing for few tests of a {family} factor")
        [fitted] = dataclasses.replace(members, tables=tables, work=work).fit([fitting], precision)
        if fitted.status != "ok":
            work.warn(f"{fitted.note}.")
        free = {
            place: {"fitted": fitted.factors[place], "fitted_se": None if members.by_form else fitted.errors[place]}
            for place in range(len(fitting.factors))
            if fitting.free[place] and fitted.status == "ok"
        }
        phis = (free.get(place_of_phi(fitting, case), {}) for case in range(len(girders)))
        found[family] = {
            "status": fitted.status,
            "factors": [{"factor": factor_label(plan, place), **own} for place, own in free.items()],
            "has_warnings": bool(work.warnings),
            "cases": [
                {"status": fitted.status, "phi": one.get("fitted"), "phi_se": one.get("fitted_se")} for one in phis
            ],
        }
    return found
