"""β over all the designs that some factor leads to. It brackets the solves, and shows what cannot be reached."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from jaxcal.calibration.analysis import LANES, Analysis, first_order, sampled
from jaxcal.calibration.designs import DesignTable
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.newton import Search

SCAN_SAMPLES = 2**11
_PEAK_SAMPLES = 2**14


def _margin(node: Analysis) -> float:
    """How far a node's β must lie from a target to be surely on that side of it."""
    return 0.0 if node.beta_se is None else min(4 * node.beta_se + 0.01, 1.0)


@dataclasses.dataclass(frozen=True)
class Curve:
    table: DesignTable
    nodes: list[Analysis]  # by rising design

    @property
    def peak(self) -> Analysis:
        return max(self.nodes, key=lambda node: node.beta)

    def surely_reaches(self, target: float) -> bool:
        return any(node.beta - _margin(node) > target for node in self.nodes)

    def nearest(self, design: float) -> Analysis:
        return min(self.nodes, key=lambda node: abs(node.design - design))

    def search(self, target: float) -> Search:
        """A bracket on the first crossing of a target that lies between the first node and the peak."""
        crossing = next(k for k, node in enumerate(self.nodes) if node.beta >= target)
        before, after = self.nodes[max(crossing - 1, 0)], self.nodes[crossing]
        start = np.interp(target, np.clip([before.beta, after.beta], -40, 40), [before.design, after.design])
        below = [node for node in self.nodes[:crossing] if node.beta + _margin(node) < target]
        safe = next((node for node in self.nodes[crossing:] if node.beta - _margin(node) > target), self.peak)
        return Search(start, target, (below or self.nodes[:1])[-1].design, safe.design)


def _analyse(
    tables: Sequence[DesignTable], designs: Sequence[list[float]], engine: Engine, samples: int | None
) -> list[list[Analysis]]:
    checks = [table.check for table in tables]
    found = sampled(checks, designs, engine, "curve", samples) if samples else first_order(checks, designs, engine)
    return [[node for node in nodes if not np.isnan(node.beta)] for nodes in found]


def _admitted(table: DesignTable, designs: np.ndarray) -> list[float]:
    """The nearest designs of the table, which leaves out those in a dip of the resistance."""
    return np.unique(table.designs[np.abs(table.designs - designs[:, None]).argmin(axis=1)]).tolist()


def scan(tables: Sequence[DesignTable], engine: Engine, samples: int | None) -> list[Curve]:
    """Without `samples`, β is FORM's."""
    designs = [_admitted(t, np.append(t.designs[0], np.geomspace(*t.scanned, LANES - 1))) for t in tables]
    return [Curve(*pair) for pair in zip(tables, _analyse(tables, designs, engine, samples), strict=True)]


def sharpen_peaks(curves: Sequence[Curve], engine: Engine) -> list[Curve]:
    """Look again, closer and with more samples, between the neighbours of each curve's highest node."""
    if not curves:
        return []
    designs = []
    for curve in curves:
        k = int(np.argmax([node.beta for node in curve.nodes]))
        neighbours = curve.nodes[max(k - 1, 0) : k + 2]
        designs.append(_admitted(curve.table, np.linspace(neighbours[0].design, neighbours[-1].design, LANES)))
    samples = _PEAK_SAMPLES if curves[0].peak.estimate else None
    sharpened = []
    for curve, closer in zip(curves, _analyse([c.table for c in curves], designs, engine, samples), strict=True):
        kept = [n for n in curve.nodes if not (closer and closer[0].design <= n.design <= closer[-1].design)]
        sharpened.append(Curve(curve.table, sorted(kept + closer, key=lambda node: node.design)))
    return sharpened
