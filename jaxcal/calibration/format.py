"""A code's format over many checks: which factors they share, and what those ask of each."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from jaxcal.calibration.check import Check
from jaxcal.calibration.definition import PHI
from jaxcal.calibration.designs import DesignTable
from jaxcal.calibration.rule import design_by_rule
from jaxcal.errors import InputError
from jaxcal.pytree import Real, pytree, static
from jaxcal.runtime.compute import Compute, map_rows


def stacked(checks: Sequence[Check]) -> Check:
    """Checks of one structure as one, with a leading axis on every number."""
    return jax.tree.map(lambda *leaves: np.array(leaves, float), *checks)


@pytree
class RequiredResistance:
    """The usual rule, Σγ·load/φ, which needs no mechanics."""

    loads: dict[str, Real]  # nominal, by the name of their factor

    def __call__(self, factors: Mapping[str, Real]) -> Real:
        return sum(factors[name] * load for name, load in self.loads.items()) / factors[PHI]

    @staticmethod
    def amounts(table: DesignTable) -> np.ndarray:
        return table.resistances


@pytree
class RequiredDesign:
    """Any other rule, solved for the design itself."""

    stacks: tuple[Check, ...]
    places: tuple[tuple[int, ...], ...] = static()  # of each stack's checks

    def __call__(self, factors: Mapping[str, Real]) -> Real:
        def design(check: Check, phi: Real) -> Real:
            return design_by_rule(check, {**factors, PHI: phi})[0]

        found = [jax.vmap(design)(s, factors[PHI][np.array(p)]) for s, p in zip(self.stacks, self.places, strict=True)]
        return jnp.concatenate(found)[np.argsort(np.concatenate(self.places))]

    @staticmethod
    def amounts(table: DesignTable) -> np.ndarray:
        return table.designs


def _requirement(checks: Sequence[Check], loads: Sequence[Mapping[str, float]]) -> RequiredResistance | RequiredDesign:
    def is_usual(check: Check) -> bool:
        own = check.definition
        by_design = any(own.design in term.effect.wants([own.design]) for term in own.loads)
        return not (own.rule or own.partial_factors or own.variable_loads or by_design)

    if all(map(is_usual, checks)):
        totals: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(checks)))
        for k, check in enumerate(checks):
            for term in check.definition.loads:
                totals[term.factor][k] += loads[k][term.name]
        return RequiredResistance(dict(totals))
    alike = defaultdict(list)
    for k, check in enumerate(checks):
        alike[jax.tree.structure(check), repr([np.shape(leaf) for leaf in jax.tree.leaves(check)])].append(k)
    places = tuple(map(tuple, alike.values()))
    return RequiredDesign(tuple(stacked([checks[k] for k in some]) for some in places), places)


@pytree
class Format:
    """The factors are one vector: those that all checks share, then a φ for each group."""

    requirement: RequiredResistance | RequiredDesign
    groups: Real  # (checks, groups), 1 where it belongs
    weights: Real  # summing to 1
    target: Real
    floor: Real  # -inf for none
    shared: tuple[str, ...] = static()

    def required(self, factors: Real) -> Real:
        shared = {name: factors[k] for k, name in enumerate(self.shared)}
        return self.requirement(shared | {PHI: self.groups @ factors[len(self.shared) :]})

    def misfit(self, betas: Real) -> Real:
        return self.weights @ (betas - self.target) ** 2


def _required(row: tuple[Format, Real]) -> Real:
    code, factors = row
    return code.required(factors)


def required_by(code: Format, factors: np.ndarray, compute: Compute) -> np.ndarray:
    """`Format.required`, on the host."""
    if isinstance(code.requirement, RequiredResistance):
        return code.required(factors)
    return map_rows(_required, [(code, factors)], compute)[0]


@dataclasses.dataclass(frozen=True)
class Fitting:
    """A format, its factors before the fit, and which of them are free."""

    code: Format
    start: np.ndarray
    free: np.ndarray

    @classmethod
    def of(
        cls,
        checks: Sequence[Check],
        loads: Sequence[Mapping[str, float]],
        target: float,
        weights: Any,
        free: Collection[str] = (PHI,),
        groups: Sequence[int] | None = None,
        floor: float | None = None,
        phi: float | None = None,
    ) -> "Fitting":
        """`loads` are each check's nominal ones. The fit starts from the checks' own factors, but for `phi`."""
        if not np.sum(weights) > 0:
            raise InputError("weight: at least one case needs a weight above 0")
        belongs = np.eye(max(groups or [0]) + 1)[groups or [0] * len(checks)]
        given = {name: float(value) for check in checks for name, value in check.factors.items() if name != PHI}
        phis = [phi or float(checks[k].factors.get(PHI, 1.0)) for k in belongs.argmax(axis=0)]
        for check, own in zip(checks, belongs @ phis, strict=True):
            expected = given | ({} if phi else {PHI: own})
            for name in (name for name, value in check.factors.items() if value != expected.get(name, value)):
                raise InputError(f"factors.{name}: the cases of a fit must share one value of it")
        shares, least = np.divide(weights, np.sum(weights)), -math.inf if floor is None else floor
        code = Format(_requirement(checks, loads), belongs, shares, target, least, tuple(given))
        return cls(
            code, np.array([*given.values(), *phis]), np.array([n in free for n in (*given, *[PHI] * len(phis))])
        )

    def effects(self, compute: Compute) -> np.ndarray:
        """d ln(required)/d ln(factor), as (checks, free factors)."""
        steps = np.exp(1e-4 * np.eye(len(self.start))[self.free])
        ups, downs = (
            np.array([required_by(self.code, self.start * s, compute) for s in some]) for some in (steps, 1 / steps)
        )
        return np.log(ups / downs).T / 2e-4

    def require_determined(self, compute: Compute) -> None:
        """Every change of the free factors must change the design of some check that has weight."""
        if np.linalg.matrix_rank(self.effects(compute)[self.code.weights > 0], tol=1e-6) < self.free.sum():
            raise InputError(
                "free: these cases cannot tell the free factors apart. Free fewer, or add cases with other loads."
            )
