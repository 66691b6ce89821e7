"""The parts of a girder, and its state at one place along it. All is in kip and inch."""

from typing import NamedTuple

import jax.numpy as jnp

from jaxcal.codes.losses import Losses
from jaxcal.loads.effects import Actions, LoadFactors
from jaxcal.numerics.pytree import Real, pytree, static
from jaxcal.numerics.types import Number
from jaxcal.sections.layout import StrandGrid
from jaxcal.sections.materials import Law
from jaxcal.sections.profile import Profile
from jaxcal.sections.section import Capacity, Section


class Row(NamedTuple):
    """Tendons at one height above the soffit. Both fields can be arrays, for many rows from the bottom up."""

    count: Number  # type: ignore[assignment]
    height: Number


@pytree
class Run:
    """How the tendons run along the girder and bond to it. A study of midspan alone has no need of this."""

    profile: Profile
    diameter: float
    debonded_kappa: float  # κ in the development length of a debonded tendon


@pytree
class Tendons:
    law: Law
    area: float  # of one
    grid: StrandGrid
    prestrain: float | None  # where the girder has no model of its losses
    top: Row | None = None  # at midspan alone. Along the girder they are part of the profile
    run: Run | None = None
    stay_taut: bool = static(default=False)  # they are linear and none can go slack, so three rows stand for all


@pytree
class Stirrups:
    per_length: Number  # Av/s
    spacing: Number  # 0 where there are none, or where only Av/s is known


@pytree
class Damage:
    lost_tendons: float  # from the bottom row up


@pytree
class Stretch:
    """A length of a span, measured from a station's nearer bearing."""

    near: Real
    far: Real

    def distance_from(self, x: Number) -> Number:
        """It is 0 within the stretch."""
        return jnp.maximum(jnp.maximum(self.near - x, x - self.far), 0)


@pytree
class Fibres:
    """Selects the staged fibre section for flexure, in place of the stress block."""

    count: int = static()


@pytree
class DeckBars:
    """Those over a pier, within the girder's width of deck."""

    area: Real
    depth: Real  # of their centroid, below the top of the deck


@pytree
class PierSection:
    """The girder where it hogs: reinforced concrete, with the bottom flange in compression."""

    upside_down: Section  # the girder alone, with its soffit on top
    bar_law: Law
    deck_modulus: float  # the section modulus at the top of the deck, in the deck's concrete


@pytree
class Continuity:
    """What a place on a continuous girder has beside its loads. The flags are 0 or 1."""

    hogs: Real  # its live moment is the envelope in hogging, and not that in sagging
    bends_that_way: Real  # the factored moment has that sense too
    beside_a_pier: Real  # the nearer support is one
    shear_sense: Real  # 1 if the shear has the sense that it has at the nearer support, and otherwise −1
    # Those of Strength I for each effect. A permanent load that relieves it takes its least factor.
    moment_factors: LoadFactors
    shear_factors: LoadFactors


@pytree
class Place:
    """A distance from the nearer bearing, with the loads and the stirrups there."""

    x: float
    moment: Actions
    shear: Actions
    stirrups: Stirrups
    critical_section: float  # for shear, from the bearing
    damaged: Stretch  # where any lost tendons are cut
    largest_moment: Actions  # in sagging, of its span
    continuity: Continuity | None = None
    deck_bars: DeckBars | None = None


@pytree
class CrossSection:
    """What crosses one section, as flexure sees it. The first row is the deepest, whose rupture limits the section."""

    rows: tuple[Row, ...]
    losses: Losses | None
    moment: Actions | None  # for the stages of the fibre section
    rows_as_made: tuple[Row, ...] | None = None  # before any tendons were lost, if a laminate is bonded after that


@pytree
class Bond:
    """How far the tendons below half the depth are anchored at one station."""

    transferred_area: Number  # that can hold the effective stress
    developed_area: Number  # that can hold the rest, from that stress to their strength
    is_curtailed: Number  # whether they hold less here than those of the sound girder do at midspan
    rise: Number  # how far their centroid is above where it is at midspan
    is_debonded: Number  # whether any tendon is
    # Those that are bonded from the girder's end and lie below half the depth there.
    end_area: Number
    end_area_cut: Number  # the part of it that the damage cuts somewhere
    end_height: Number


@pytree
class Prestress:
    """At one station. Within its transfer or development length, a tendon counts with a share of its area."""

    losses: Losses
    area: Number  # whose prestress has reached the concrete
    eccentricity: Number  # of that area, below the girder's centroid
    vertical_area: Number  # the same area times the sine of its slope, which gives Vp
    area_as_made: Number  # the first two at transfer, which came before any damage
    eccentricity_as_made: Number
    tension_area: Number  # what is developed below half the depth
    tension_height: Number  # its centroid
    transferred_tension_area: Number  # the part of it whose prestress has reached the concrete
    tension_area_as_made: Number  # what was developed below half the depth before any damage, and its centroid
    tension_height_as_made: Number


@pytree
class NominalStrength:
    """What a station's one nominal solve in flexure gives."""

    flexure: Capacity
    shear_depth: Number  # dv
    tendon_stress: Number  # fps, at the centroid of those below half the depth
    laminate_phi: Number = 1.0  # multiplies the code's φ
    laminate_gain: Number = 0.0  # what a laminate adds to φ·Mn, where `flexure` is without it


@pytree
class Station:
    """The girder's nominal state at one place."""

    place: Place
    prestress: Prestress
    bond: Bond
    cross_section: CrossSection
    solved: NominalStrength | None = None  # a check of stress needs none

    @property
    def strength(self) -> NominalStrength:
        assert self.solved
        return self.solved
