"""β over all the designs that some factor leads to. It brackets the solves, and shows what cannot be reached."""

import dataclasses
import itertools
import math
from collections.abc import Sequence

import numpy as np

from jaxcal.calibration.analysis import LANES, Analysis, Designs, first_order, get_ready, located, sampled, sampled_at
from jaxcal.calibration.check import Check
from jaxcal.calibration.designs import DesignTable
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.newton import Search

_STRIDE, _STEADY_OFFSET = 4, 0.1
_HOPELESS = -3.5  # a β by FORM at which no sample would survive


def _margin(node: Analysis) -> float:
    """How far a node's β must lie from a target to be surely on that side of it."""
    if node.between:
        return _STEADY_OFFSET + max(map(_margin, node.between))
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
    checks: Sequence[Check], designs: Designs, engine: Engine, samples: int | None, beta_precision: float = math.inf
) -> list[list[Analysis]]:
    """The nodes that have a β, which is FORM's without `samples`."""
    if samples:
        found = sampled(checks, designs, engine, "curve", samples, beta_precision)
    else:
        found = first_order(checks, designs, engine)
    return [[node for node in nodes if not np.isnan(node.beta)] for nodes in found]


def _admitted(table: DesignTable, designs: np.ndarray) -> list[float]:
    """The nearest designs of the table, which leaves out those in a dip of the resistance."""
    return np.unique(table.designs[np.abs(table.designs - designs[:, None]).argmin(axis=1)]).tolist()


def _is_steady(rough: Sequence[Analysis]) -> bool:
    rises = [after.beta - before.beta for before, after in itertools.pairwise(rough)]
    return math.isfinite(sum(rises)) and min(rises) > 0.25 * max(rises) > 0


def _filled_in(rough: Sequence[Analysis], first: Analysis, last: Analysis) -> list[Analysis] | None:
    """The nodes between two sampled ones, as FORM's β plus the offset that those two show; if that can be trusted.

    It can where FORM's curve runs steadily one way, and sampling finds nearly the same offset at both ends. So a
    failure region that FORM does not know cannot have begun to matter, and no peak or dip lies between.
    """
    offsets = first.beta - rough[0].beta, last.beta - rough[-1].beta
    if not (first.estimate and last.estimate and _is_steady(rough) and abs(offsets[1] - offsets[0]) < _STEADY_OFFSET):
        return None
    nodes = []
    for node in rough[1:-1]:
        share = math.log(node.design / first.design) / math.log(last.design / first.design)
        beta = float(node.beta + (1 - share) * offsets[0] + share * offsets[1])
        nodes.append(dataclasses.replace(node, beta=beta, between=(first, last)))
    return nodes


def _surely_sampled(rough: Sequence[Analysis], stride: int) -> list[int]:
    ends = sorted({0, *range(1, len(rough), stride), len(rough) - 1})
    unsteady = (range(low + 1, high) for low, high in itertools.pairwise(ends) if not _is_steady(rough[low : high + 1]))
    return sorted([*ends, *itertools.chain(*unsteady)])


def _sampled_sparsely(rough: list[list[Analysis]], engine: Engine, samples: int) -> list[list[Analysis]]:
    """Every fourth node is sampled, and then those that cannot be filled in. A user's check has all sampled."""
    nodes: list[dict[int, Analysis]] = [{} for _ in rough]

    def sample(places: list[tuple[int, int]]) -> None:
        found = sampled_at([rough[case][k] for case, k in places], engine, "curve", samples)
        for (case, k), node in zip(places, found, strict=True):
            nodes[case][k] = node

    first = []
    for case, own in enumerate(rough):
        stride = 1 if own[0].check.definition.starts is None else _STRIDE
        if stride > 1 and own[0].beta < _HOPELESS:
            nodes[case][0] = own[0]
        first += [(case, k) for k in _surely_sampled(own, stride) if k not in nodes[case]]
    sample(first)
    for own, known in zip(rough, nodes, strict=True):
        for low, high in itertools.pairwise(sorted(known)):
            between = _filled_in(own[low : high + 1], known[low], known[high]) if high > low + 1 else None
            known.update(enumerate(between or (), low + 1))
    sample([(c, k) for c, own in enumerate(rough) for k in range(len(own)) if k not in nodes[c]])
    return [[known[k] for k in sorted(known) if not np.isnan(known[k].beta)] for known in nodes]


def scan(tables: Sequence[DesignTable], engine: Engine, samples: int | None) -> list[Curve]:
    """Without `samples`, β is FORM's."""
    designs = [_admitted(t, np.append(t.designs[0], np.geomspace(*t.scanned, LANES - 1))) for t in tables]
    checks = [table.check for table in tables]
    if samples and tables and not any(check.point_in_time for check in checks):
        get_ready(checks[0], engine)
        found = _sampled_sparsely(located(checks, designs, engine), engine, samples)
    else:
        found = _analyse(checks, designs, engine, samples)
    return list(map(Curve, tables, found))


def sharpen_peaks(curves: Sequence[Curve], engine: Engine, beta_precision: float | None) -> list[Curve]:
    """Look again, closer, between the neighbours of each curve's highest node; by FORM, without a precision."""
    if not curves:
        return []
    designs = []
    for curve in curves:
        k = int(np.argmax([node.beta for node in curve.nodes]))
        neighbours = curve.nodes[max(k - 1, 0) : k + 2]
        designs.append(_admitted(curve.table, np.linspace(neighbours[0].design, neighbours[-1].design, LANES)))
    checks = [curve.table.check for curve in curves]
    engine = dataclasses.replace(engine, max_samples=min(engine.max_samples, engine.effort.peak_samples))
    samples = checks[0].first_samples if beta_precision else None
    found = _analyse(checks, designs, engine, samples, beta_precision or math.inf)
    sharpened = []
    for curve, closer in zip(curves, found, strict=True):
        kept = [n for n in curve.nodes if not (closer and closer[0].design <= n.design <= closer[-1].design)]
        sharpened.append(Curve(curve.table, sorted(kept + closer, key=lambda node: node.design)))
    return sharpened
