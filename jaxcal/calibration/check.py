"""The unit of work: random variables, a resistance and loads, and the rule that ties a code's factors to a design."""

import copy
import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self, get_args

import jax
import jax.numpy as jnp
import numpy as np

from jaxcal.calibration.definition import PHI, Definition, Load, Term, function_of, require_distinct, terms_of
from jaxcal.errors import InputError
from jaxcal.numerics.pytree import Real, is_traced, pytree
from jaxcal.probability.correlation import Kind, as_coefficients, matrix_of, pairs_of
from jaxcal.probability.distributions import BY_MOMENTS, Constant, Distribution
from jaxcal.probability.drift import Pearson, mixing_drifts
from jaxcal.probability.nataf import mixing_matrix
from jaxcal.probability.native import is_scipys
from jaxcal.probability.variable import Variable, distribution_of, nominal_of, shift_warnings
from jaxcal.reliability.launched import Launched, LaunchedOnce
from jaxcal.reliability.model import indicator
from jaxcal.reliability.sampling import FEW_SAMPLES, FIRST_SAMPLES
from jaxcal.reliability.smoothing import Conditioned
from jaxcal.runtime.compute import Compute
from jaxcal.support.text import suggestion

Sample = Mapping[str, Real]  # a value of each variable
Written = Callable[..., Any] | str
_NUMBERS = ("variables", "point_in_time", "nominal", "parameters", "factors", "design_range", "mixing", "pearson")
_START_RADIUS, _START_AXES = 3.0, 12


@pytree
class Resistance:
    """What one of jaxcal's own resistance functions returns, where there is more to say than its value."""

    value: Real
    details: Any = None


@jax.tree_util.register_pytree_node_class
class Check:
    """One limit state of a member, with the rule by which a code designs it.

    The member fails when its resistance is at or below the sum of its loads. Each function is written for one
    sample, and takes by name whichever variables, parameters and design it needs. A formula in a string does as
    well. A function that JAX cannot trace is called on the host, which is far slower.
    jaxcal converts no units here: use any that agree.

    Unless `rule` replaces it, the design is the least one with

        phi × resistance(nominal values ÷ their partial factors) ≥ Σ gamma × load(nominal values)

    With several variable loads, each leads in turn, and the others are multiplied by their `psi` too.

    Args:
        variables: The random variables, by name. A frozen SciPy distribution stands for a variable too.
        resistance: The member's resistance, which must grow with the design.
        loads: The load effects by name, in the unit of the resistance.
        design: The name of the one quantity that the designer chooses, with its least and its greatest value.
        factors: The code's factors: `phi`, `gamma_<load>`, `psi_<load>`, and those that `partial_factors` and
            `rule` name. Every load needs its factor; the others are 1 unless they are given.
        parameters: Fixed numbers, such as a span or a width.
        partial_factors: For a variable, the name of the factor that divides its nominal value.
        rule: The code's own margin, which passes at or above 0. It takes by name `resistance` and each load, at
            their nominal values with the partial factors applied, and any factors, parameters and the design.
        exact: A variable to integrate exactly. More of it must always be safer, or always less safe. Without
            one, the engine chooses a variable or smooths the indicator.
        correlation: Coefficients, as (name, name, coefficient); or a matrix or an OpenTURNS `NormalCopula`, in the
            order of `variables`.
        correlation_kind: `pearson`; or `spearman` or `kendall`, for coefficients of rank.

    Raises:
        InputError: A name is unknown or used twice, a variable is incomplete, or a load has no factor.
    """

    definition: Definition
    variables: dict[str, Distribution]
    point_in_time: dict[str, Distribution]
    nominal: dict[str, Real]  # where it is not 1
    parameters: dict[str, Any]
    factors: dict[str, Real]
    design_range: tuple[Real, Real]
    mixing: Real | None
    pearson: Pearson | None  # if the mixing comes from such coefficients, and so depends on the distributions

    def __init__(
        self,
        *,
        variables: Mapping[str, Variable],
        resistance: Written,
        loads: Mapping[str, Written | Load],
        design: tuple[str, Real, Real],
        factors: Mapping[str, Real],
        parameters: Mapping[str, Real] | None = None,
        partial_factors: Mapping[str, str] | None = None,
        rule: Written | None = None,
        exact: str | None = None,
        correlation: Any = (),
        correlation_kind: Kind = "pearson",
    ) -> None:
        if not (isinstance(design, tuple | list) and len(design) == 3):
            raise InputError("design: give its name, its least value and its greatest, such as ('area', 100, 5000)")
        self.parameters, self.design_range = dict(parameters or {}), (design[1], design[2])
        self.variables, self.point_in_time, self.nominal = _read(variables)
        require_distinct({"variables": variables, "parameters": self.parameters, "design": design[:1]})
        known = [*variables, *self.parameters, design[0]]
        for key, names in (("exact", [exact] if exact else []), ("partial_factors", partial_factors or {})):
            for name in (name for name in names if name not in variables):
                raise InputError(f"{key}: unknown variable '{name}'{suggestion(name, variables)}")
        terms = terms_of(loads, known, list(self.point_in_time))
        partial = tuple((partial_factors or {}).items())
        strength = function_of(resistance, "resistance", known)
        if design[0] not in strength.wants(known):
            raise InputError(f"resistance: does not depend on the design, '{design[0]}'")
        self.definition = Definition(
            tuple(variables), design[0], strength, terms, partial, None, exact, warnings=_warnings_of(variables)
        )
        self._take_rule(rule, factors)
        self.mixing, self.pearson = _correlated(self.variables, correlation, correlation_kind)

    def _take_rule(self, rule: Written | None, factors: Mapping[str, Real]) -> None:
        definition = self.definition
        used = definition.standard_factors
        if rule is None:
            for term in (term for term in definition.loads if term.factor not in factors):
                raise InputError(f"factors: lacks '{term.factor}', the factor of the load '{term.name}'")
        else:
            names = {"loads": [term.name for term in definition.loads], "the rule": ["resistance"]}
            require_distinct(names | {"factors": factors, "parameters": self.parameters, "design": [definition.design]})
            partial = [factor for _, factor in definition.partial_factors]
            offered = dict.fromkeys([*factors, *partial, PHI])
            known = [*names["loads"], "resistance", *offered, *self.parameters]
            function = function_of(rule, "rule", [*known, definition.design])
            self.definition = dataclasses.replace(definition, rule=function)
            used = [name for name in offered if name in function.wants(known) or name in partial]
        for name in (name for name in factors if name not in used):
            raise InputError(f"factors: the rule has no '{name}'{suggestion(name, used)}; it has {', '.join(used)}")
        self.factors = {name: factors.get(name, 1.0) for name in used}

    def replace(
        self,
        *,
        variables: Mapping[str, Variable] | None = None,
        parameters: Mapping[str, Real] | None = None,
        factors: Mapping[str, Real] | None = None,
    ) -> Self:
        """The same check with other values for some of its variables, parameters or factors, in the same units.

        Raises:
            InputError: The check has no such name, or the variable is correlated or changes its kind.
        """
        for key, changes in (("variables", variables), ("parameters", parameters), ("factors", factors)):
            for name in (name for name in changes or () if name not in getattr(self, key)):
                raise InputError(f"{key}: the check has no '{name}'{suggestion(name, getattr(self, key))}")
        distributions, point_in_time, nominal = _read(variables or {})
        for name in distributions:
            if (name in point_in_time) != (name in self.point_in_time):
                raise InputError(
                    f"variables.{name}: must have a point_in_time if the variable that it replaces had one, and none "
                    "otherwise"
                )
            if self.mixing is not None and np.sum(np.abs(self.mixing[self.names.index(name)]) > 1e-12) > 1:
                raise InputError(f"variables.{name}: is correlated, so make a new check to change it")
        kept = tuple((name, message) for name, message in self.definition.warnings if name not in distributions)
        return self.evolved(
            warnings=kept + _warnings_of(variables or {}),
            variables=self.variables | distributions,
            point_in_time=self.point_in_time | point_in_time,
            nominal=self.nominal | nominal,
            parameters={**self.parameters, **(parameters or {})},
            factors={**self.factors, **(factors or {})},
        )

    def __repr__(self) -> str:
        loads = ", ".join(term.name for term in self.definition.loads)
        return f"<Check of '{self.definition.design}' under {loads}, with {self.dimension} variables>"

    # What follows is internal.

    def evolved(self, **fields: Any) -> Self:
        """A copy with these fields, or fields of its definition, and no validation."""
        other = copy.copy(self)
        vars(other).update({name: fields.pop(name) for name in (*_NUMBERS, "definition") if name in fields})
        other.definition = dataclasses.replace(other.definition, **fields) if fields else other.definition
        return other

    def tree_flatten(self) -> tuple[list[Any], Definition]:
        return [getattr(self, name) for name in _NUMBERS], self.definition

    @classmethod
    def tree_unflatten(cls, definition: Definition, numbers: Sequence[Any]) -> Self:
        check = object.__new__(cls)
        vars(check).update(zip(_NUMBERS, numbers, strict=True), definition=definition)
        return check

    @property
    def names(self) -> tuple[str, ...]:
        return self.definition.names

    @property
    def dimension(self) -> int:
        return len(self.names)

    @property
    def is_smooth(self) -> bool:
        return self.definition.exact is not None

    @property
    def first_samples(self) -> int:
        return FIRST_SAMPLES if self.definition.starts is None else FEW_SAMPLES

    @property
    def exact_axis(self) -> np.ndarray:
        """1 for the variable that is integrated exactly, and 0 for the others."""
        return np.array([name == self.definition.exact for name in self.names], float)

    def combinations(self) -> dict[str | None, Self]:
        """Turkstra's rule: by the load that is at its maximum, while the others are as at an arbitrary time."""
        loads = self.definition.variable_loads if self.point_in_time else []
        return {term.name: self._led_by(term) for term in loads} or {None: self}

    def _led_by(self, load: Term) -> Self:
        others = {name: variable for name, variable in self.point_in_time.items() if name not in load.varying}
        pearson = self.pearson
        if pearson is not None:  # the coefficients are those of the maxima, so a point in time moves no mixing
            is_maximum = np.array([name not in others for name in self.names])
            pearson = dataclasses.replace(pearson, drifts=pearson.drifts * is_maximum[:, None])
        return self.evolved(variables=self.variables | others, point_in_time={}, pearson=pearson)

    def holding_pearson(self) -> Self:
        """The same check, but JAX's first derivatives by a variable's statistics hold the user's coefficients."""
        if self.pearson is None:
            return self
        statistics = jnp.array([[self.variables[name].mean, self.variables[name].std] for name in self.names]).T
        statistics = jnp.where(jnp.isfinite(statistics), statistics, 0)  # a heavy tail has none
        moves = statistics - jax.lax.stop_gradient(statistics)  # 0, with a slope of 1
        drift = (moves[:, :, None] * self.pearson.drifts).sum(axis=0)
        return self.evolved(mixing=self.mixing + drift, pearson=None)

    def mixing_with(self, name: str, variable: Distribution) -> Real | None:
        """The mixing that keeps the user's coefficients, if this took the place of that variable.

        Raises:
            InputError: No mixing does.
        """
        if self.pearson is None:
            return self.mixing
        variables = {other: self.variables[other] for other in self.names} | {name: variable}
        return mixing_matrix(variables, self.pearson.pairs(self.names))

    def starts(self) -> np.ndarray:
        """Where searches for design points begin. With nothing known of the failure regions, on every side."""
        axes, known = np.eye(self.dimension), self.definition.starts
        if known is None:
            return np.vstack([0 * axes[0], _START_RADIUS * axes[:_START_AXES], -_START_RADIUS * axes[:_START_AXES]])
        starts = [0 * axes[0], *(u * axes[self.names.index(name)] for name, u in known)]
        if name := self.definition.divisor:  # three quarters of the way to its pole
            divisor = self.variables[name]
            starts.append(-min(0.75 * divisor.mean / max(divisor.std, 1e-9), 4.0) * axes[self.names.index(name)])
        return np.array(starts)

    def sample(self, u: Real) -> dict[str, Real]:
        z = u if self.mixing is None else jnp.matmul(self.mixing, u, precision="highest")
        return {name: self.variables[name].from_standard(z[k]) for k, name in enumerate(self.names)}

    def nominal_sample(self) -> dict[str, Real]:
        return {name: jnp.asarray(self.nominal.get(name, 1.0), float) for name in self.names}

    def resistance_at(self, x: Sample, design: Real) -> Resistance:
        found = self.definition.resistance({**self.parameters, **x, self.definition.design: design})
        return found if isinstance(found, Resistance) else Resistance(found)

    def loads_at(self, x: Sample, design: Real) -> dict[str, Real]:
        values = {**self.parameters, **x, self.definition.design: design}
        return {term.name: term.effect(values) for term in self.definition.loads}

    def margin(self, x: Sample, design: Real) -> Real:
        """Multiplied by the divisor, if there is one. That keeps the failure surface, and removes the pole."""
        g = self.resistance_at(x, design).value - sum(self.loads_at(x, design).values())
        return g * x[self.definition.divisor] if self.definition.divisor else g

    def _beyond_the_pole(self, x: Sample, g: Real) -> Real:
        """A sample whose divisor is not positive has failed."""
        return jnp.where(x[self.definition.divisor] > 0, g, -jnp.abs(g)) if self.definition.divisor else g

    def limit_state(self, u: Real, design: Real) -> Real:
        x = self.sample(u)
        return self._beyond_the_pole(x, _in_precision_of(u, self.margin(x, design)))

    def failure(self, u: Real, design: Real) -> Real:
        """With an `exact` variable, the probability of failure given all the others: smooth, and without bias."""
        if self.definition.exact is None:
            return indicator(self.limit_state(u, design))
        if not self.definition.linear:
            return Conditioned(self, jnp.asarray(self.exact_axis, u.dtype)).failure(u, design)
        return self.limit_state_and_failure(u, design)[1]

    def limit_state_and_failure(self, u: Real, design: Real) -> tuple[Real, Real]:
        """Both from one evaluation, for a margin that is linear in the `exact` variable."""
        name, divisor = str(self.definition.exact), self.definition.divisor
        x, zero = self.sample(u), jnp.zeros((), u.dtype)

        def along(value: Real) -> Real:
            return _in_precision_of(u, self.margin(x | {name: value}, design))

        level, slope = jax.jvp(along, (zero,), (zero + 1,))
        probability = self.variables[name].tail(-level / slope, ~jnp.signbit(slope))  # a slope of 0 has a sign too
        failure = jnp.where(x[divisor] > 0, probability, 1) if divisor else probability
        return self._beyond_the_pole(x, level + slope * x[name]), failure

    def launched(self, compute: Compute) -> Launched:
        """Only jaxcal's own checks are known to be smooth enough for slopes by differences."""
        is_own = self.definition.starts is not None and self.definition.linear and self.is_smooth
        if is_own:
            return LaunchedOnce(self, compute)
        return Launched(self, compute, searched=self.evolved(linear=False))


def _in_precision_of(u: Real, margin: Real) -> Real:
    """A NumPy constant in a user's function is float64, and makes its result so, even of a sample in float32."""
    return margin.astype(u.dtype)


def _read(variables: Mapping[str, Any]) -> tuple[dict[str, Distribution], dict[str, Distribution], dict[str, Real]]:
    """Their distributions, point-in-time distributions and nominal values. A bare distribution is a factor on 1."""
    distributions, point_in_time, nominal = {}, {}, {}
    for name, variable in variables.items():
        if isinstance(variable, Distribution):
            distributions[name] = variable
            continue
        try:
            variable = Variable(variable) if is_scipys(variable) else variable
            if not isinstance(variable, Variable):
                raise InputError("must be a jaxcal.Variable; a fixed number belongs in `parameters`")
            distributions[name] = distribution_of(variable)
            nominal[name] = nominal_of(variable, distributions[name])
            if variable.point_in_time is not None:
                point_in_time[name] = distribution_of(variable.point_in_time)
        except (InputError, TypeError) as error:
            raise InputError(f"variables.{name}: {error}") from None
    return distributions, point_in_time, nominal


def _warnings_of(variables: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    stated = {name: variable for name, variable in variables.items() if isinstance(variable, Variable)}
    return tuple((name, message) for name, variable in stated.items() for message in shift_warnings(name, variable))


def _correlated(variables: Mapping[str, Distribution], correlation: Any, kind: Kind) -> tuple[Real, Pearson | None]:
    """The mixing, or None; and what it takes to hold Pearson's coefficients while a variable changes."""
    random = [name for name, variable in variables.items() if not isinstance(variable, Constant)]
    if kind not in get_args(Kind):
        raise InputError(f"correlation_kind: must be one of {', '.join(get_args(Kind))}")
    correlation, kind = as_coefficients(correlation, kind)
    pairs = pairs_of(correlation, random, list(variables))
    for name in dict.fromkeys(name for pair in pairs for name in pair):
        if any(map(is_traced, jax.tree.leaves(variables[name]))) or not variables[name].std > 0:
            raise InputError(f"correlation: '{name}' must have a scatter, and one that JAX is not tracing")
    mixing = mixing_matrix(variables, pairs, kind) if pairs else None
    if mixing is None or kind != "pearson":
        return mixing, None
    coefficients = matrix_of(pairs, list(variables))
    restated = {name: functools.partial(_restated, variable) for name, variable in variables.items()}
    return mixing, Pearson(coefficients, mixing_drifts(variables, restated, coefficients, mixing))


def _restated(variable: Distribution, mean: float, std: float) -> Distribution | None:
    """A check has derivatives by the statistics of these families alone."""
    return variable.restated(mean, std) if type(variable.taken_as_exact()) in BY_MOMENTS else None
