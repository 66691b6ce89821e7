"""A user's checks, from a file or from Python, as named cases."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jaxcal.calibration.check import Check
from jaxcal.calibration.definition import Load
from jaxcal.calibration.foreign import Callbacks, for_compiling
from jaxcal.calibration.inspection import well_formed
from jaxcal.errors import InputError
from jaxcal.inputs.checks import CaseSpec, CheckSpec, read_check
from jaxcal.inputs.settings import Settings
from jaxcal.probability.predictive import sample_size_keys
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.fitted import note_fits
from jaxcal.workflow.outcome import Entry


@dataclasses.dataclass(frozen=True)
class CheckCase:
    name: str
    check: Check
    where: str  # for messages
    weight: float = 1.0
    group: str | None = None

    def resolved(self) -> Entry:
        check, definition = self.check, self.check.definition

        def text(function: Any) -> str | None:
            return function and (
                getattr(function, "text", None) or getattr(function.function, "__name__", "a function")
            )

        def described(distributions: Mapping[str, Any]) -> Entry:
            return {
                name: {"distribution": one.family, "mean": one.mean, "std": one.std} | sample_size_keys(one)
                for name, one in distributions.items()
            }

        return {
            "name": self.name,
            "weight": self.weight,
            "group": self.group,
            "variables": {
                n: entry | {"nominal": check.nominal.get(n, 1.0)} for n, entry in described(check.variables).items()
            },
            "point_in_time": described(check.point_in_time),
            "parameters": check.parameters,
            "design": [definition.design, *check.design_range],
            "resistance": text(definition.resistance),
            "loads": {term.name: {"effect": text(term.effect), "factor": term.factor} for term in definition.loads},
            "factors": check.factors,
            "partial_factors": dict(definition.partial_factors),
            "rule": text(definition.rule),
            "exact": definition.exact,
            "mixing": check.mixing,
        }


def _from_file(spec: CheckSpec, case: CaseSpec) -> Check:
    parts, spare = spec.parts_of(case), spec.only_for_others(case)
    assert parts.design and parts.resistance  # the file was refused without them
    partial = {name: factor for name, factor in parts.partial_factors.items() if factor}
    return Check(
        variables={name: variable.variable() for name, variable in parts.variables.items() if name not in spare},
        parameters={name: value for name, value in parts.parameters.items() if name not in spare},
        design=(parts.design.name, parts.design.low, parts.design.high),
        resistance=parts.resistance,
        loads={name: Load(str(load.effect), load.factor) for name, load in parts.loads.items() if load},
        factors={name: value for name, value in parts.factors.items() if name not in spare},
        partial_factors=partial,
        rule=parts.rule,
        exact=parts.exact,
        correlation=parts.correlation,
        correlation_kind=parts.correlation_kind,
    )


def _warn_of_idle_names(case: CheckCase, context: Context) -> None:
    check, definition = case.check, case.check.definition
    known = [*check.names, *check.parameters]
    functions = filter(None, [definition.resistance, definition.rule, *(term.effect for term in definition.loads)])
    used = {name for function in functions for name in function.wants(known)}
    if idle := [name for name in known if name not in used]:
        context.warn(
            f"{listed(idle)} {'has' if len(idle) == 1 else 'have'} no effect: neither the resistance nor any load "
            "uses such a name. Check the spelling in the formulas."
        )
    if check.point_in_time and not definition.variable_loads:
        context.warn(
            "point_in_time has no effect: it is for combining two or more loads that vary in time, and a load that "
            "varies alone is always taken at its maximum."
        )
    for name in (name for name, _ in definition.partial_factors if name not in definition.resistance.wants(known)):
        raise InputError(
            f"partial_factors: '{name}' is not a variable of the resistance. To factor a load, give that load its own "
            "factor"
        )


def read_cases(source: Any, settings: Settings, context: Context, callbacks: Callbacks) -> list[CheckCase]:
    """`source` is a file; or a check, a list of them, or a mapping of names to them."""
    run, cases = object(), []
    if isinstance(source, str | os.PathLike):
        spec = read_check(Path(source), settings, context.warn)
        named: Any = spec.named_cases()
        for parts in (spec, *(spec.cases or [])):
            note_fits(parts.variables, context)
    elif isinstance(source, Mapping | Sequence) and len(source):
        named = source.items() if isinstance(source, Mapping) else ((f"case {k}", c) for k, c in enumerate(source, 1))
    elif isinstance(source, Check):
        named = [("check", source)]
    else:
        raise InputError(
            "check: give check=FILE; or in Python a jaxcal.Check, a list of them, or a mapping of names to them"
        )
    for name, given in named:
        in_file = isinstance(given, CaseSpec)
        where = f"{source}{f' ({name})' * bool(spec.cases)}" if in_file else str(name)
        try:
            check = _from_file(spec, given) if in_file else given
            check = well_formed(check, callbacks=callbacks)
            case = CheckCase(str(name), for_compiling(check, run, context.compute.dtype), where)
            _warn_of_idle_names(case, context)
            for _, message in check.definition.warnings:
                context.warn(message)
        except InputError as error:
            raise InputError(f"{where}: {error}") from error.__cause__
        cases.append(dataclasses.replace(case, weight=given.weight, group=given.group) if in_file else case)
    return cases
