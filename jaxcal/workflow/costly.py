"""What the studies share for a Python function that runs on the host: its settings, and the account of its faults."""

import math
from typing import Annotated

from pydantic import Field

from jaxcal.inputs.fields import Record, measure
from jaxcal.models.ledger import Ledger
from jaxcal.models.tracing import Trial
from jaxcal.models.workers import Workers
from jaxcal.workflow.context import Context

HOST_KEYS = "max_evaluations workers timeout difference_step"


class HostSettings(Record):
    """conf/model/costly.yaml explains the keys."""

    trace: bool
    max_evaluations: Annotated[int, Field(ge=16)] | None
    workers: Annotated[int, Field(ge=1, le=1024)]
    timeout: Annotated[float, measure(high=1e7)] | None
    difference_step: Annotated[float, measure(low=1e-7, high=0.2)]


def ledger_of(settings: HostSettings, context: Context, default: float = math.inf) -> Ledger:
    budget = settings.max_evaluations or default
    total = int(budget) if budget < math.inf else 0
    return Ledger(budget, lambda spent: context.progress("Evaluations of the model", spent, total))


def untraced_because(settings: HostSettings) -> Trial | None:
    """What the settings have against tracing any function, if they have anything."""
    if not settings.trace:
        return Trial("plain calls", "trace=false was given")
    return Trial("plain calls", "a timeout was given, and only a plain call can be ended") if settings.timeout else None


def workers_of(settings: HostSettings, context: Context) -> Workers:
    """They are closed when the job ends."""
    workers = Workers(settings.workers, settings.timeout, context.warn)
    context.cleanup.callback(workers.close)
    return workers


def fault_of(ledger: Ledger) -> str | None:
    if not ledger.exceptions:
        return None
    return (
        f"the model failed in {ledger.exceptions:,} of {ledger.spent:,} evaluations, which count as failures of the "
        f"structure. The first was {ledger.first_exception}"
    )


def warn_of_faults(ledger: Ledger, context: Context) -> None:
    if fault := fault_of(ledger):
        context.warn(f"{fault[0].upper()}{fault[1:]}.")
    if silent := ledger.invalid - ledger.exceptions:
        context.warn(
            f"The model gave NaN in {silent:,} of {ledger.spent:,} evaluations, which count as failures, so β may be "
            "too low. Check the model at extreme values of its variables."
        )
