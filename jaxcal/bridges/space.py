"""Design spaces: many representative girders, as a grid or a Latin hypercube."""

import itertools
from typing import Any

import numpy as np

from jaxcal.inputs import catalogue
from jaxcal.inputs.design_space import SideBySide, Space
from jaxcal.inputs.units import UnitSystem, in_system, unit_name
from jaxcal.reliability.points import stream_generator

_Point = tuple[float, float, str, str]  # span, spacing, position and girder


def girder_for(space: Space | SideBySide, span: float) -> str:
    by_depth = sorted((catalogue.girders()[name]["outline"][-1][0], name) for name in space.girders)
    deep_enough = (name for depth, name in by_depth if depth * (space.span_to_depth or 0) >= span * (1 - 1e-9))
    return next(deep_enough, by_depth[-1][1])


def longest_span(space: Space | SideBySide) -> float:
    deepest = max(catalogue.girders()[name]["outline"][-1][0] for name in space.girders)
    return deepest * (space.span_to_depth or 0) * (1 + 1e-9)


def _points(space: Space, seed: int) -> list[_Point]:
    spans, spacings, positions, girders = space.axes
    points = list(itertools.product(spans, spacings, positions, girders)) if space.kind == "grid" else []
    if space.kind == "latin_hypercube":
        from scipy.stats import qmc

        for a, b, c, d in qmc.LatinHypercube(4, seed=stream_generator(seed, "space")).random(space.size):
            span, spacing = min(spans) + a * np.ptp(spans), min(spacings) + b * np.ptp(spacings)
            points.append((span, spacing, positions[int(c * len(positions))], girders[int(d * len(girders))]))
    return [(span, spacing, position, girder or girder_for(space, span)) for span, spacing, position, girder in points]


def _weight(space: Space, point: _Point) -> float:
    product = 1.0
    value: Any
    for axis, value in zip(("spans", "spacings", "positions", "girders"), point, strict=True):
        if len(getattr(space, axis)) > 1 and (weights := space.weights.get(axis)):  # type: ignore[call-overload]
            values, ordered = zip(*sorted(zip(getattr(space, axis), weights, strict=True)), strict=True)
            product *= ordered[values.index(value)] if isinstance(value, str) else np.interp(value, values, ordered)
    return product


def case_row(number: int, point: _Point, weight: float, units: UnitSystem) -> dict[str, Any]:
    """As a table of cases would give it."""
    span, spacing, position, girder = point
    sizes = " × ".join(f"{in_system(size, 'span', units):.4g}" for size in (span, spacing))
    return {
        "name": f"{number}: {sizes} {unit_name('span', units)} {girder} {position[:3]}.",
        "span (in)": span,
        "spacing (in)": spacing,
        "position": position,
        "girder": girder,
        "weight": weight,
    }


def rows_of(space: Space, seed: int, units: UnitSystem) -> list[dict[str, Any]]:
    return [case_row(number, p, _weight(space, p), units) for number, p in enumerate(_points(space, seed), 1)]
