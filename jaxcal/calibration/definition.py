"""What a check is made of, apart from its numbers. Checks of one definition share their compiled programs."""

import dataclasses
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from jaxcal.errors import InputError
from jaxcal.models.functions import ByName, Function, as_function, is_plain_name
from jaxcal.support.text import suggestion

PHI = "phi"


@dataclasses.dataclass(frozen=True)
class Load:
    """A load effect whose factor has a name of its own, or is shared with another load.

    Attributes:
        effect: A function or a formula for one sample, in the unit of the resistance.
        factor: The name of its load factor. By default it is `gamma_` and the load's name.
    """

    effect: Callable[..., Any] | str
    factor: str | None = None


@dataclasses.dataclass(frozen=True)
class Term:
    """One load of a check. A variable load has variables with a point-in-time distribution."""

    name: str
    effect: Function
    factor: str
    varying: tuple[str, ...] = ()

    @property
    def psi(self) -> str:
        return f"psi_{self.name}"


@dataclasses.dataclass(frozen=True)
class Definition:
    names: tuple[str, ...]  # of the variables. The first get the best spread of the Sobol points
    design: str
    resistance: Function
    loads: tuple[Term, ...]
    partial_factors: tuple[tuple[str, str], ...]  # each variable, and the factor that divides it
    rule: Function | None
    exact: str | None
    # Of the way that a variable was given, each after its name. Whatever runs the check gives them. No program differs.
    warnings: tuple[tuple[str, str], ...] = dataclasses.field(default=(), compare=False, kw_only=True)
    # What only jaxcal's own checks, or the inspection of a user's, can vouch for.
    linear: bool = False  # the margin is linear in `exact`
    as_biases: bool = False  # each variable's mean is its bias, whatever value the code gives it
    divisor: str | None = None  # a variable that divides a load, and fails the member at or below 0
    starts: tuple[tuple[str, float], ...] | None = None  # of FORM, in deviations, beside the origin
    precursor: str | None = None  # a parameter that, at 1, gives a simpler event which every failure passes through

    @property
    def variable_loads(self) -> list[Term]:
        """Those that Turkstra's rule combines. One alone is always at its maximum."""
        varying = [term for term in self.loads if term.varying]
        return varying if len(varying) > 1 else []

    @property
    def standard_factors(self) -> list[str]:
        """Those of the default rule."""
        partial = (factor for _, factor in self.partial_factors)
        psis = (term.psi for term in self.variable_loads)
        return list(dict.fromkeys([*(term.factor for term in self.loads), *partial, *psis, PHI]))

    def with_functions(self, replaced: Callable[[ByName, bool], Any]) -> "Definition":
        """The same, with each Python function replaced. `replaced` is also told whether that is the rule."""

        def of(function: Any, is_rule: bool = False) -> Any:
            return replaced(function, is_rule) if isinstance(function, ByName) else function

        loads = tuple(dataclasses.replace(term, effect=of(term.effect)) for term in self.loads)
        return dataclasses.replace(self, resistance=of(self.resistance), loads=loads, rule=of(self.rule, True))


def function_of(written: Any, key: str, known: Collection[str]) -> Function:
    try:
        function = as_function(written)
        unknown = sorted(function.wants(known) - set(known))
    except (ValueError, TypeError) as error:
        raise InputError(f"{key}: {error}") from None
    if unknown:
        raise InputError(
            f"{key}: unknown name '{unknown[0]}'{suggestion(unknown[0], known)}; it can use {', '.join(known)}"
        )
    return function


def require_distinct(groups: Mapping[str, Collection[str]]) -> None:
    seen: dict[str, str] = {}
    for key, names in groups.items():
        for name in names:
            if not is_plain_name(name):
                raise InputError(f"{key}: '{name}' cannot be a name in a formula; rename it")
            if seen.setdefault(name, key) != key:
                raise InputError(f"{key}: '{name}' is also a name in {seen[name]}")


def terms_of(loads: Mapping[str, Any], known: Sequence[str], varying: Sequence[str]) -> tuple[Term, ...]:
    if not loads:
        raise InputError("loads: a check needs at least one")
    terms = []
    for name, written in loads.items():
        load = written if isinstance(written, Load) else Load(written)
        effect = function_of(load.effect, f"loads.{name}", known)
        own = tuple(variable for variable in varying if variable in effect.wants(known))
        terms.append(Term(name, effect, load.factor or f"gamma_{name}", own))
    for variable in varying:
        if (count := sum(variable in term.varying for term in terms)) != 1:
            raise InputError(
                f"variables.{variable}: has a point_in_time, so exactly one load must take it by name, but {count} do"
            )
    return tuple(terms)
