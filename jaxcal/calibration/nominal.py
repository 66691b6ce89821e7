"""The code's design rule: the design at φ is the smallest one with φ·Mn = Mu."""

import dataclasses
import operator
from collections.abc import Sequence

import jax
import numpy as np

from jaxcal.calibration.member import Member, nominal_capacities
from jaxcal.compute import Compute, map_rows
from jaxcal.sections.section import Capacity

_TABLE_SIZE = 512


def nominal_at(members: Sequence[Member], designs: Sequence[Sequence[float]], compute: Compute) -> list[Capacity]:
    """Each member's nominal capacities at its designs, of which there may be up to 512."""
    members = [dataclasses.replace(member, variables={}) for member in members]  # one compilation for all
    rows = [(member, np.resize(some, _TABLE_SIZE)) for member, some in zip(members, designs, strict=True)]
    found = map_rows(nominal_capacities, rows, compute)
    firsts = (operator.itemgetter(slice(len(some))) for some in designs)
    return [jax.tree.map(first, capacity) for first, capacity in zip(firsts, found, strict=True)]


def nominal_each(members: Sequence[Member], designs: Sequence[float], compute: Compute) -> list[Capacity]:
    """Each member's nominal capacity at its one design."""
    found = nominal_at(members, [[design] for design in designs], compute)
    return [jax.tree.map(operator.itemgetter(0), capacity) for capacity in found]


@dataclasses.dataclass(frozen=True)
class DesignTable:
    """The designs that some φ leads to. Mn is not monotonic, so these are the ones that set a new high."""

    member: Member
    designs: np.ndarray
    moments: np.ndarray

    @property
    def lowest_phi(self) -> float:
        return float(self.member.mu / self.moments[-1])

    def design_for(self, phi: float) -> float:
        """The lowest or the strongest design, where φ asks for less or more than those."""
        return float(np.interp(self.member.mu / phi, self.moments, self.designs))

    def phi_at(self, design: float) -> float:
        return float(self.member.mu / np.interp(design, self.designs, self.moments))

    def phi_slope(self, design: float) -> float:
        k = int(np.clip(np.searchsorted(self.designs, design), 1, len(self.designs) - 1))
        moment_slope = (self.moments[k] - self.moments[k - 1]) / (self.designs[k] - self.designs[k - 1])
        return float(-(self.phi_at(design) ** 2) / self.member.mu * moment_slope)

    def admits(self, design: float, moment: float) -> bool:
        """False inside a dip of Mn, where a smaller design is already as strong."""
        return bool(moment >= np.interp(design, self.designs, self.moments) * (1 - 1e-3))


def design_tables(members: Sequence[Member], compute: Compute) -> list[DesignTable]:
    """A table is empty where no design has an equilibrium."""
    grids = [np.linspace(member.lowest_design, member.highest_design, _TABLE_SIZE) for member in members]
    tables = []
    for member, grid, capacity in zip(members, grids, nominal_at(members, grids, compute), strict=True):  # type: ignore[arg-type]
        moments = np.nan_to_num(capacity.moment, nan=0.0)
        record = moments > np.maximum.accumulate(np.concatenate([[0.0], moments[:-1]])) * (1 + 1e-9)
        tables.append(DesignTable(member, grid[record], moments[record]))
    return tables
