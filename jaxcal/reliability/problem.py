"""A limit state of named random variables, and systems of such limit states."""

import dataclasses
import functools
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Literal

import jax
import jax.numpy as jnp
import numpy as np

from jaxcal.probability.distributions import Constant, Distribution
from jaxcal.probability.nataf import mixing_matrix
from jaxcal.pytree import Real, pytree, static
from jaxcal.reliability.model import indicator

LimitState = Callable[[Mapping[str, Real]], Real]


@dataclasses.dataclass(frozen=True)
class System:
    """A series system fails with its first member, and a parallel one with its last."""

    kind: Literal["series", "parallel"]
    members: tuple[LimitState, ...]

    def __call__(self, values: Mapping[str, Real]) -> Real:
        combine = jnp.minimum if self.kind == "series" else jnp.maximum
        return functools.reduce(combine, (member(values) for member in self.members))


@pytree
class Problem:
    """A `Model`. Variables of one family are stacked, so that a hundred compile as fast as one."""

    families: tuple[Distribution, ...]
    constants: dict[str, Real]
    mixing: Real | None
    names: tuple[str, ...] = static()  # of the random variables, in the order of `u`
    function: LimitState = static()
    parameter: str | None = static()  # the name under which the function sees the design

    @classmethod
    def of(
        cls,
        function: LimitState,
        variables: Mapping[str, Distribution],
        pearson: Mapping[tuple[str, str], float] | None = None,
        parameter: str | None = None,
    ) -> "Problem":
        by_family: dict[type, list[str]] = defaultdict(list)
        for name in sorted(variables):  # so that the order in a file changes nothing
            by_family[type(variables[name])].append(name)
        constants = {name: variables[name].mean for name in by_family.pop(Constant, [])}
        random = {name: variables[name] for names in by_family.values() for name in names}
        families = [jax.tree.map(lambda *x: np.array(x), *map(random.get, names)) for names in by_family.values()]
        pairs = {pair: rho for pair, rho in (pearson or {}).items() if rho and set(pair) <= random.keys()}
        mixing = mixing_matrix(random, pairs) if pairs else None
        return cls(tuple(families), constants, mixing, tuple(random), function, parameter)

    @property
    def dimension(self) -> int:
        return max(len(self.names), 1)

    @property
    def is_smooth(self) -> bool:
        return False

    def moments(self) -> tuple[np.ndarray, np.ndarray]:
        means, stds = ([getattr(family, key) for family in self.families] for key in ("mean", "std"))
        return np.concatenate([[], *means]), np.concatenate([[], *stds])

    def values(self, u: Real) -> Real:
        z = u if self.mixing is None else jnp.matmul(self.mixing, u, precision="highest")
        values, first = [], 0
        for family in self.families:
            count = len(family.mean)
            values += list(jax.vmap(type(family).from_standard)(family, z[first : first + count]))
            first += count
        return values

    def at_values(self, x: Real, design: Real) -> Real:
        named = {**self.constants, **dict(zip(self.names, x, strict=True))}
        return jnp.asarray(self.function(named | ({self.parameter: design} if self.parameter else {})), design.dtype)

    def limit_state(self, u: Real, design: Real) -> Real:
        return self.at_values(self.values(u), design)

    def failure(self, u: Real, design: Real) -> Real:
        return indicator(self.limit_state(u, design))


def values_at(u: Real, problem: Problem) -> Real:
    return problem.values(u)


def member_values(u: Real, inputs: tuple[Problem, Real]) -> list[Real]:
    """The value of each function that the limit state is made of."""
    problem, design = inputs
    if not isinstance(problem.function, System):
        return [problem.limit_state(u, design)]
    members = (dataclasses.replace(problem, function=member) for member in problem.function.members)
    return [value for member in members for value in member_values(u, (member, design))]
