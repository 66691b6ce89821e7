"""What the solved factor of any check depends on: its derivatives, and the distributions that matter most."""

import itertools
import math
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from jaxcal.calibration.designs import DesignTable
from jaxcal.calibration.sensitivity import sensitivities
from jaxcal.calibration.solve import SolvedFactor, governing
from jaxcal.errors import InputError
from jaxcal.inputs.fields import Record
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.settings import SampleCount
from jaxcal.inputs.statistics import Family
from jaxcal.probability.predictive import in_family, of_any_family
from jaxcal.reliability.engine import Engine
from jaxcal.workflow.factors import solve_combinations
from jaxcal.workflow.outcome import Entry

_BY_SAMPLING = Idle("sensitivities need method=direct", when=lambda settings: getattr(settings, "method", "") == "form")
_FOR_DISTRIBUTIONS = Idle(
    "`distributions` is empty, so no other distributions are tried", when=lambda settings: not settings.distributions
)


class DerivativeSettings(Record):
    gradient_samples: Annotated[SampleCount, _BY_SAMPLING]
    distributions: Annotated[list[Family], _BY_SAMPLING]
    leading_variables: Annotated[int, Field(ge=0, le=250), _BY_SAMPLING, _FOR_DISTRIBUTIONS]


def _solved(table: DesignTable, target: float, precision: float, engine: Engine) -> SolvedFactor:
    calibrations = solve_combinations(table, [target], engine, precision)
    rivals = [calibration.factors[0] for calibration in calibrations.values()]
    return rivals[governing(rivals)]


def dependences(
    case: str, table: DesignTable, own: SolvedFactor, settings: Any, engine: Engine, always: Sequence[str] = ()
) -> tuple[list[Entry], list[Entry]]:
    """The factor's derivatives; and the factor under other distributions, at the same mean, deviation and correlations.

    Those are tried for the variables in `always`, and then for those whose scatter costs the most. `settings` are
    `DerivativeSettings` with a `precision`.
    """
    label, variables = {"case": case, "target_beta": own.target}, table.check.variables
    derivatives = sensitivities(own, table.unknown, engine, settings.gradient_samples)
    others = [e for e in derivatives if e.variable not in always and e.cov and math.isfinite(e.by_cov)]
    ranked = sorted(others, key=lambda entry: -abs(entry.by_cov * entry.cov))
    names = [*always, *(entry.variable for entry in ranked[: settings.leading_variables])]

    either = table  # each of those variables can take any family in it, so that all the trials share one program
    for name in names:
        either = either.with_variable(name, of_any_family(variables[name]))
    distributions = []
    for name, family in itertools.product(names, settings.distributions):
        given, found = variables[name], own
        if (other := in_family(given, family)) is None:
            continue
        if type(other.taken_as_exact()) is not type(given.taken_as_exact()):
            try:
                mixing = table.check.mixing_with(name, other)
            except InputError as error:
                found = SolvedFactor(own.target, "unreachable", note=str(error))
            else:
                changed = either.with_variable(name, of_any_family(other), mixing=mixing)
                found = _solved(changed, own.target, settings.precision, engine)
        distributions.append(
            {**label, "variable": name, "distribution": family, "status": found.status, "value": found.value}
            | {"value_se": found.error, "beta_max": found.beta_max, "note": found.note}
        )
    return [label | vars(entry) for entry in derivatives], distributions
