"""The designs that some value of a factor leads to: at each value, the least one that passes."""

import dataclasses
import functools
import operator
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Self

import jax
import numpy as np

from jaxcal.calibration.check import Check
from jaxcal.calibration.definition import PHI
from jaxcal.calibration.rule import Nominal, design_by_rule, follows_the_usual_rule, nominal_states
from jaxcal.numerics.pytree import Real
from jaxcal.probability.distributions import Distribution
from jaxcal.runtime.compute import Compute
from jaxcal.runtime.launching import map_rows

_TABLE_SIZE = 512
_LOOSEST_PHI = 1.3  # weaker designs are far below any target, so a scan need not dwell on them


@functools.lru_cache(maxsize=64)
def _bare(check: Check) -> Check:
    """Without its distributions, so that all share one compilation."""
    return check.evolved(variables={}, point_in_time={}, exact=None, linear=False)


def nominal_at(
    checks: Sequence[Check], designs: Sequence[Sequence[float] | np.ndarray], compute: Compute, unknown: str = PHI
) -> list[Nominal]:
    """Each check's nominal states at its designs, of which there may be up to 512."""
    rows = [(_bare(check), np.resize(some, _TABLE_SIZE)) for check, some in zip(checks, designs, strict=True)]
    found = map_rows(nominal_states, rows, compute, unknown, batched=True)
    firsts = (operator.itemgetter(slice(len(some))) for some in designs)
    return [jax.tree.map(first, states) for first, states in zip(firsts, found, strict=True)]


def nominal_each(
    checks: Sequence[Check], designs: Sequence[float], compute: Compute, unknown: str = PHI
) -> list[Nominal]:
    """Each check's nominal state at its one design. A check that comes several times takes one row."""
    own: dict[Check, list[float]] = defaultdict(list)
    places = []
    for check, design in zip(checks, designs, strict=True):
        places.append((check, len(own[check])))
        own[check].append(design)
    found = dict(zip(own, nominal_at(list(own), list(own.values()), compute, unknown), strict=True))
    return [jax.tree.map(operator.itemgetter(place), found[check]) for check, place in places]


def _by_its_factors(check: Check) -> tuple[Real, Real]:
    return design_by_rule(check, check.factors)


def designs_by_rule(checks: Sequence[Check], compute: Compute) -> list[float | None]:
    """Each check's least design under its own factors; None where none within its range passes."""
    return [float(design) if exists else None for design, exists in map_rows(_by_its_factors, checks, compute)]


@dataclasses.dataclass(frozen=True)
class DesignTable:
    """A resistance need not be monotonic in the design, so these are the designs that set a new high of `strictness`.

    That is the factor at which a design just passes, or its reciprocal if, like φ, it is stricter when smaller.
    """

    check: Check
    designs: np.ndarray
    strictness: np.ndarray
    resistances: np.ndarray  # nominal
    loads: dict[str, float]  # nominal, at the first design
    unknown: str = PHI
    tightens: bool = False
    window: tuple[float, float] | None = None  # the designs between which a scan is spread

    def with_variable(self, name: str, variable: Distribution, **fields: Any) -> Self:
        """The designs stay as they are, because they depend on nominal values alone. `fields` are the check's."""
        check = self.check.evolved(variables=self.check.variables | {name: variable}, **fields)
        return dataclasses.replace(self, check=check)

    def _flipped(self, value: float) -> float:
        return value if self.tightens else 1 / value

    @property
    def strictest_factor(self) -> float:
        return self._flipped(float(self.strictness[-1]))

    @property
    def scanned(self) -> tuple[float, float]:
        lowest, strongest = self.designs[0], self.designs[-1]
        return self.window or (max(min(self.design_for(_LOOSEST_PHI), strongest / 2), lowest), strongest)

    def has_design_for(self, factor: float) -> bool:
        return len(self.designs) > 0 and self._flipped(factor) <= self.strictness[-1]

    def design_for(self, factor: float) -> float:
        """The lowest or the strongest design, where the factor asks for less or more than those."""
        return float(np.interp(self._flipped(factor), self.strictness, self.designs))

    def factor_at(self, design: float) -> float:
        return self._flipped(float(np.interp(design, self.designs, self.strictness)))

    def factor_slope(self, design: float) -> float:
        k = int(np.clip(np.searchsorted(self.designs, design), 1, len(self.designs) - 1))
        slope = float((self.strictness[k] - self.strictness[k - 1]) / (self.designs[k] - self.designs[k - 1]))
        return slope if self.tightens else -(self.factor_at(design) ** 2) * slope

    def admits(self, design: float, factor: float) -> bool:
        """False inside a dip of the resistance, where a smaller design is already as strong."""
        k = int(np.clip(np.searchsorted(self.designs, design, "right") - 1, 0, len(self.designs) - 1))
        return bool(self._flipped(factor) >= self.strictness[k] * (1 - 1e-3))


def design_tables(
    checks: Sequence[Check], compute: Compute, unknown: str = PHI, geometric: bool = False
) -> list[DesignTable]:
    """A table is empty where no design passes at any factor. A `geometric` grid suits a range of unknown scale."""
    grids = [(np.geomspace if geometric else np.linspace)(*check.design_range, _TABLE_SIZE) for check in checks]
    tables = []
    for check, grid, states in zip(checks, grids, nominal_at(checks, grids, compute, unknown), strict=True):
        exists = np.isfinite(states.factor) & (states.factor > 0)
        tightens = bool(states.tightens[exists].sum() > exists.sum() / 2)
        usable = exists & (states.tightens == tightens)
        strictness = np.where(usable, np.where(usable, states.factor, 1.0) ** (1 if tightens else -1), 0.0)
        record = strictness > np.maximum.accumulate(np.append(0.0, strictness[:-1])) * (1 + 1e-9)
        loads = {name: float(load[0]) for name, load in states.loads.items()}
        tables.append(
            DesignTable(check, grid[record], strictness[record], states.resistance[record], loads, unknown, tightens)
        )
    return tables


def table_for_a_fit(check: Check, window: tuple[float, float], compute: Compute) -> DesignTable:
    """The designs that a fit can choose from, whatever the factors. They lie closest within the window.

    Under the usual rule they are those that set a new high of the resistance. Any other rule finds its own.
    The table solves for no one factor, so its `strictness` is the resistance.
    """
    grids = [np.geomspace(low, high, _TABLE_SIZE) for low, high in (check.design_range, window)]
    states = nominal_at([check, check], grids, compute)
    designs, order = np.unique(np.concatenate(grids), return_index=True)
    resistances = np.concatenate([state.resistance for state in states])[order]
    kept = np.isfinite(resistances)
    if follows_the_usual_rule(check):
        known = np.where(kept, resistances, 0.0)
        kept = known > np.maximum.accumulate(np.append(0.0, known[:-1]))
    loads = {name: float(load[0]) for name, load in states[0].loads.items()}
    return DesignTable(check, designs[kept], resistances[kept], resistances[kept], loads, window=window)
