"""The fibre section, built in stages: each part is unstrained when it joins (El-Tawil and Okeil, Eq. 1)."""

import dataclasses

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from jaxcal.numerics.bisection import bisect
from jaxcal.numerics.pytree import Real, pytree, static
from jaxcal.sections.materials import Brittle, ConcreteRules, Law
from jaxcal.sections.outline import Outline
from jaxcal.sections.section import Capacity, Section, balanced

_DECK_SHARE = 0.4  # of the fibres: the compression zone at failure is thin, and lies in the deck
_WRAP_STRIPS = 8
_MAX_NEWTON_STEPS = 60


@pytree
class Plane:
    """A strain profile. Sagging curvature is positive."""

    top_strain: Real
    curvature: Real

    def at(self, depth: Real) -> Real:
        return self.top_strain + self.curvature * depth

    def turned(self, curvature: Real, axis: Real) -> "Plane":
        return Plane(self.top_strain - curvature * axis, self.curvature + curvature)


@pytree
class Concrete:
    rules: ConcreteRules
    strength: Real

    def stress(self, strain: Real) -> Real:
        return self.rules.stress(self.strength, strain)


@pytree
class Part:
    """Fibres of one material. The part fails when its fibre at `limit_depth` reaches `limit_strain`."""

    law: Concrete | Law
    area: Real
    depth: Real
    limit_depth: Real
    limit_strain: Real
    origin: Plane  # the section's profile at which this part has no strain

    def strain(self, plane: Plane, depth: Real) -> Real:
        return plane.at(depth) - self.origin.at(depth)

    def forces(self, plane: Plane) -> Real:
        return self.area * self.law.stress(self.strain(plane, self.depth))


@pytree
class Laminate:
    """A CFRP sheet on the soffit, which continues up both sides."""

    law: Brittle
    thickness: Real
    wrap_height: Real
    sides: Outline  # the girder's outer faces
    strain_limit: Real = np.inf  # at which it debonds
    may_debond: bool = static(default=False)  # or else it is anchored


def _deck_fibres(fibres: int) -> int:
    return round(_DECK_SHARE * fibres)


def girder_part(section: Section, fibres: int) -> Part:
    """Slices of equal height, each with the outline's exact area and centroid."""
    outline, edges = section.outline, np.linspace(0, 1, fibres - _deck_fibres(fibres) + 1)
    edges = edges.astype(section.depth.dtype) * outline.height
    area = jnp.diff(outline.area_above(edges, section.web_factor))
    centroid = jnp.diff(outline.moment_above(edges, section.web_factor)) / area
    return Part(
        Concrete(section.concrete, section.girder_strength),
        area * section.height_factor,
        section.girder_top + centroid * section.height_factor,
        section.girder_top,
        -section.concrete.crushing_strain,
        Plane(0.0, 0.0),
    )


def deck_part(section: Section, fibres: int, cast_at: Plane) -> Part:
    """The last fibre is the haunch."""
    count = _deck_fibres(fibres) - 1
    layer = section.deck_thickness / count
    middles = np.arange(count, dtype=section.depth.dtype) + 0.5
    return Part(
        Concrete(section.concrete, section.deck_strength),
        jnp.append(jnp.full(count, layer * section.deck_width), section.haunch * section.outline.top_width),
        jnp.append(layer * middles, section.deck_thickness + section.haunch / 2),
        0.0,
        jnp.where(section.deck_thickness > 0, -section.concrete.crushing_strain, -1.0),  # no deck, no crushing of it
        cast_at,
    )


def bar_parts(section: Section) -> list[Part]:
    """As in the stress block, only the deepest tendons can rupture."""
    return [
        Part(
            bars.law,
            bars.area,
            section.depth_of(bars),
            section.deepest_tendon,
            bars.law.rupture_strain if index == 0 else None,
            Plane(-bars.prestrain, 0.0),
        )
        for index, bars in enumerate(section.bars)
    ]


def laminate_part(section: Section, laminate: Laminate, bonded_at: Plane) -> Part:
    """Strips that follow the sides of the outline, then one fibre for the soffit."""
    outline = section.outline
    heights = np.linspace(1, 0, _WRAP_STRIPS + 1, dtype=section.depth.dtype) * laminate.wrap_height
    sides = 2 * jnp.diff(sum(segment.edge_above(outline.height - heights) for segment in laminate.sides.segments))
    return Part(
        laminate.law,
        laminate.thickness * jnp.append(sides, outline.soffit_width),
        section.depth - jnp.append((heights[1:] + heights[:-1]) / 2, 0),
        section.depth,
        jnp.minimum(laminate.law.rupture_strain, laminate.strain_limit),
        bonded_at,
    )


@pytree
class Assembly:
    """The parts that act together at one stage."""

    parts: tuple[Part, ...]
    depth: Real

    @property
    def tendons(self) -> Part:
        """They follow the girder, which is the first part."""
        return self.parts[1]

    def joined(self, part: Part) -> "Assembly":
        return dataclasses.replace(self, parts=(*self.parts, part))

    def resultants(self, plane: Plane) -> tuple[Real, Real, Real]:
        """The axial force, the moment, and the sum of the forces' sizes."""
        forces = [(part.forces(plane), part.depth) for part in self.parts]
        return (
            sum(jnp.sum(force) for force, _ in forces),
            sum(jnp.sum(force * depth) for force, depth in forces),
            sum(jnp.sum(jnp.abs(force)) for force, _ in forces),
        )

    def utilisation(self, plane: Plane) -> Real:
        """The largest share of any strain limit that is used."""
        return jnp.max(jnp.stack([p.strain(plane, p.limit_depth) / p.limit_strain for p in self._limited()]))

    def _limited(self) -> list[Part]:
        return [part for part in self.parts if part.limit_strain is not None]

    def _newton_step(self, plane: Plane, force: Real, moment: Real, soften: bool) -> Plane:
        """The change of profile that the tangent stiffness gives for a force and a moment."""
        axial = coupled = bending = jnp.zeros_like(self.depth)
        for part in self.parts:
            strain = part.strain(plane, part.depth)
            _, tangent = jax.jvp(part.law.stress, (strain,), (jnp.ones_like(strain),))
            stiffness = part.area * (tangent if soften else jnp.maximum(tangent, 0))
            axial += jnp.sum(stiffness)
            coupled += jnp.sum(stiffness * part.depth)
            bending += jnp.sum(stiffness * part.depth**2)
        determinant = axial * bending - coupled**2
        return Plane(
            (bending * force - coupled * moment) / determinant, (axial * moment - coupled * force) / determinant
        )

    def under_moment(self, moment: Real, start: Plane | None = None) -> Plane:
        """The profile in equilibrium with a moment, or NaN if the section cannot carry it.

        With two unknowns this takes Newton steps, not bisection. They leave out the softening of cracked
        concrete, which keeps them stable. A last, full step from the frozen root gives exact gradients.
        """
        zero = jnp.zeros_like(self.depth)
        frozen, load, start = lax.stop_gradient((self, moment, start or Plane(zero, zero)))

        def improve(state: tuple[Plane, Real, Real]) -> tuple[Plane, Real, Real]:
            plane, _, steps = state
            force, resisted, size = frozen.resultants(plane)
            done = balanced(jnp.abs(force) + jnp.abs(load - resisted) / frozen.depth, size)
            change = frozen._newton_step(plane, -force, load - resisted, soften=False)
            return jax.tree.map(jnp.add, plane, change), done, steps + 1

        root, done, _ = lax.while_loop(
            lambda state: ~state[1] & (state[2] < _MAX_NEWTON_STEPS) & (frozen.utilisation(state[0]) < 3),
            improve,
            (start, jnp.array(False), 0),
        )
        force, resisted, _ = self.resultants(root)
        change = frozen._newton_step(root, -force, moment - resisted, soften=True)
        sound = done & (frozen.utilisation(root) <= 1)
        return jax.tree.map(lambda value, step: jnp.where(sound, value + step, jnp.nan), root, change)

    def at_curvature(self, base: Plane, curvature: Real) -> Plane:
        """The profile when the section bends on from `base` to a larger curvature; NaN without equilibrium."""
        extra = curvature - base.curvature
        axis = bisect(lambda axis: -self.resultants(base.turned(extra, axis))[0], 0.0, self.depth)
        plane = base.turned(extra, axis)
        force, _, size = self.resultants(plane)
        return Plane(jnp.where(balanced(force, size), plane.top_strain, jnp.nan), plane.curvature)

    def ultimate(self, base: Plane) -> tuple[Capacity, Plane]:
        """The first crushing or rupture on loading from `base`, found without a march over curvatures.

        For a trial axis of the added strain, the nearest strain limit fixes the added curvature. Bisection
        moves the axis until the forces balance.
        """
        limited = self._limited()
        margins = [part.limit_strain - part.strain(base, part.limit_depth) for part in limited]

        def limit(axis: Real) -> tuple[Plane, Real]:
            fastest, crushes = jnp.zeros_like(axis), jnp.array(False)
            for part, margin in zip(limited, margins, strict=True):
                rate = (part.limit_depth - axis) / margin  # the share of the margin that unit curvature uses
                crushes = jnp.where(rate > fastest, isinstance(part.law, Concrete), crushes)
                fastest = jnp.maximum(rate, fastest)
            return base.turned(1 / fastest, axis), crushes

        plane, crushes = limit(bisect(lambda axis: -self.resultants(limit(axis)[0])[0], 0.0, self.depth))
        force, moment, size = self.resultants(plane)
        moment = jnp.where(balanced(force, size), moment, jnp.nan)
        at_tendons = plane.at(self.tendons.limit_depth)
        return Capacity(moment, -plane.top_strain / plane.curvature, plane.curvature, crushes, at_tendons), plane
