"""Saint-Venant's torsion constant of a section that is symmetric about its vertical axis, by finite elements.

J is the least of ∫G·[(∂ω/∂x − y)² + (∂ω/∂y + x)²] over the warping ω. A grid of bilinear elements covers the right
half of the section, and each element is integrated over the concrete within it, so the grid need not fit the outline.
"""

import functools
from typing import NamedTuple

import numpy as np

from jaxcal.numerics.widths import widths_at

Points = tuple[tuple[float, float], ...]  # each a height above the soffit and the full width there, from the bottom up

_COLUMNS, _ROWS = 40, 64
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)  # two points between 0 and 1
_TETHER = 1e-10  # holds the nodes that no concrete touches


class Part(NamedTuple):
    """Concrete of one kind."""

    outline: Points
    void: Points = ()
    modulus: float = 1.0  # over that to which J refers


def _integration_points(part: Part, across: np.ndarray, up: np.ndarray) -> np.ndarray:
    """The x, the y and the weight of each. The grid has its lines at `across` and `up`."""
    levels = np.union1d(up, [height for height, _ in part.outline + part.void])
    y = (levels[:-1, None] + np.diff(levels)[:, None] * _GAUSS).ravel()
    thickness = np.repeat(np.diff(levels) / 2, 2)
    inner, outer = (widths_at(points, y)[:, None] / 2 for points in (part.void, part.outline))
    edges = np.clip(across, inner, outer)
    width = np.diff(edges)[..., None]
    x = edges[:, :-1, None] + width * _GAUSS
    weight = part.modulus * thickness[:, None, None] * width / 2
    points = np.stack(np.broadcast_arrays(x, y[:, None, None], weight)).reshape(3, -1)
    return points[:, points[2] > 0]


def _cell_of(positions: np.ndarray, lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The index of the line before each position, and how far it is towards the next, from 0 to 1."""
    in_cells = positions / lines[1]
    index = np.minimum(in_cells.astype(int), len(lines) - 2)
    return index, in_cells - index


@functools.lru_cache(maxsize=256)
def torsion_constant(*parts: Part) -> float:
    """Of parts that are bonded to each other."""
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    height, width = np.concatenate([part.outline for part in parts]).max(axis=0)
    across = np.linspace(0, width / 2, _COLUMNS + 1)
    up = np.linspace(0, height, _ROWS + 1)
    x, y, weight = np.concatenate([_integration_points(part, across, up) for part in parts], axis=1)
    column, s = _cell_of(x, across)
    row, t = _cell_of(y, up)

    corners = (column * len(up) + row)[:, None] + [0, len(up), 1, len(up) + 1]
    by_x = np.stack([t - 1, 1 - t, -t, t], axis=1) / across[1]
    by_y = np.stack([s - 1, -s, 1 - s, s], axis=1) / up[1]
    root_weight = np.sqrt(np.tile(weight, 2))
    slopes = np.concatenate([by_x, by_y]) * root_weight[:, None]
    places = np.repeat(np.arange(len(slopes)), 4), np.tile(corners.ravel(), 2)
    of_nodes = sparse.csc_array((slopes.ravel(), places), shape=(len(slopes), len(across) * len(up)))
    of_warping = of_nodes[:, len(up) :]  # the axis of symmetry does not warp
    of_twist = np.concatenate([height / 2 - y, x]) * root_weight

    stiffness = of_warping.T @ of_warping + _TETHER * sparse.eye_array(of_warping.shape[1])
    warping = spsolve(stiffness.tocsc(), -of_warping.T @ of_twist)
    strains = of_warping @ warping + of_twist
    return float(2 * strains @ strains)
