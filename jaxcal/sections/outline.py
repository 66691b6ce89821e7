"""A girder's outline, as trapezoids stacked from its top down."""

from collections.abc import Sequence

import jax.numpy as jnp
import numpy as np
from jax import lax

from jaxcal.numerics.pytree import Real, pytree

COMMON_SEGMENTS = 8  # every standard girder fits, so that all share one compilation


@pytree
class Trapezoid:
    top: Real  # depth below the top of the girder
    thickness: Real
    width: Real  # at its top
    taper: Real  # gain of width per unit depth

    def _reached(self, depth: Real) -> Real:
        # One clamp compiles to a far smaller derivative than a minimum and a maximum.
        return lax.clamp(jnp.zeros((), jnp.result_type(depth)), depth - self.top, self.thickness)

    def area_above(self, depth: Real) -> Real:
        reached = self._reached(depth)
        return reached * (self.width + self.taper / 2 * reached)

    def edge_above(self, depth: Real) -> Real:
        """The length of one of its sloping sides."""
        return self._reached(depth) * jnp.sqrt(1 + self.taper**2 / 4)

    def moment_above(self, depth: Real) -> Real:
        """The first moment of the area above, about the top of the girder."""
        reached = self._reached(depth)
        return self.top * self.area_above(depth) + reached**2 * (self.width / 2 + self.taper / 3 * reached)


@pytree
class Outline:
    segments: tuple[Trapezoid, ...]
    web: Trapezoid  # the narrowest stretch, whose thickness is uncertain
    height: Real
    soffit_width: Real

    @classmethod
    def from_points(cls, points: Sequence[tuple[float, float]]) -> "Outline":
        """`points` are (height above the soffit, full width), from the soffit up."""
        heights, widths = np.array(points, float)[::-1].T
        depths = heights[0] - heights
        segments = [
            Trapezoid(depths[k], thickness, widths[k], (widths[k + 1] - widths[k]) / thickness)
            for k, thickness in enumerate(np.diff(depths))
            if thickness > 0
        ]
        narrowest = min(segments, key=lambda s: max(s.width, s.width + s.taper * s.thickness))
        segments += [Trapezoid(0.0, 0.0, 0.0, 0.0)] * (-len(segments) % COMMON_SEGMENTS)
        return cls(tuple(segments), narrowest, heights[0], widths[-1])

    @property
    def top_width(self) -> Real:
        return self.segments[0].width

    def area_above(self, depth: Real, web_factor: Real) -> Real:
        return sum(s.area_above(depth) for s in self.segments) + (web_factor - 1) * self.web.area_above(depth)

    def moment_above(self, depth: Real, web_factor: Real) -> Real:
        extra_web = (web_factor - 1) * self.web.moment_above(depth)
        return sum(s.moment_above(depth) for s in self.segments) + extra_web
