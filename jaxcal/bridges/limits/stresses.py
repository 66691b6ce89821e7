"""Stresses in the uncracked girder and in its tendons. Each demand is positive in the sense of its check."""

import dataclasses
from collections.abc import Sequence
from typing import Self

import jax.numpy as jnp
import numpy as np

from jaxcal.bridges.limits.limit_state import UNFACTORED, UNLOADED, Combination, LimitState
from jaxcal.bridges.model.girder import NOMINAL, Girder
from jaxcal.bridges.model.parts import Station
from jaxcal.numerics.pytree import pytree
from jaxcal.numerics.types import Array, Number, Sample

# The variables of the loads and of the prestress, which every check along the girder feels.
OF_LOADS = ("distribution_factor", "live_load", "precast_load", "cast_in_place_load", "wearing_load")
OF_LOADS_AND_PRESTRESS = (*OF_LOADS, "tendon_arm", "tendon_area", "immediate_loss", "long_term_loss")
_ROWS_OF_BARS = 8


def concrete_strength(specified: Number, x: Sample) -> Number:
    """One variable scales the girder's strength at every age."""
    return specified * jnp.maximum(x["girder_strength"], 1e-6)


def stress_at_transfer(girder: Girder, station: Station, x: Sample, loads: Combination, height: Number) -> Number:
    """At a height above the soffit, with compression positive."""
    prestress = station.prestress
    force = prestress.area_as_made * x["tendon_area"] * prestress.losses.stress_at_transfer(x)
    own_weight = loads.dead * station.place.moment.at_release * x["precast_load"]
    return girder.elastic.stress(height, force, prestress.eccentricity_as_made * x["tendon_arm"], own_weight)


def stress_in_service(girder: Girder, station: Station, x: Sample, loads: Combination, height: Number) -> Number:
    """At a height above the soffit, with compression positive."""
    prestress = station.prestress
    force = prestress.area * x["tendon_area"] * prestress.losses.effective_stress(x)
    eccentricity = prestress.eccentricity * x["tendon_arm"]
    on_the_girder = loads.on_the_bare_girder(station.place.moment, x)
    on_the_composite = loads.superimposed(station.place.moment, x) + loads.live_moment
    return girder.elastic.stress(height, force, eccentricity, on_the_girder, on_the_composite)


@pytree
class BondedBars:
    """The mild steel in the half of the girder next to one face, which can carry tension there at transfer."""

    are_assumed: float  # 1 if the case gives none, and whatever is needed is taken to be there
    strength: float
    areas: Array
    depths: Array  # from that face

    @classmethod
    def of(cls, rows: Sequence[tuple[float, float]], strength: float = 60.0, are_assumed: bool = False) -> Self:
        """From each row's depth and area. Those nearest to the face are kept, so that all girders have one shape."""
        depths, areas = np.array([*sorted(rows), *[(0.0, 0.0)] * _ROWS_OF_BARS][:_ROWS_OF_BARS]).T
        return cls(float(are_assumed), strength, areas, depths)


@pytree
class ConcreteStress(LimitState):
    """At one face: compression or tension at transfer, or compression in service.

    The flags are 0 or 1, so that all of those share one compiled program.
    """

    at_the_top: float  # or else at the soffit
    at_transfer: float
    in_tension: float = 0.0
    under_live_load: float = 0.0
    bars: BondedBars = BondedBars.of([])

    exact = "tendon_area"

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        code = girder.code
        fci = concrete_strength(girder.transfer_strength, x)
        fc = concrete_strength(girder.section.girder_strength, x)
        tension = code.transfer_tension_limit(fci, girder.density_factor, self._has_enough_bars(girder, station))
        at_transfer = jnp.where(self.in_tension, tension, code.transfer_compression_limit(fci))
        permanent = code.permanent_compression_limit(fc)
        in_service = jnp.where(self.under_live_load, code.service_compression_limit(fc), permanent)
        return jnp.where(self.at_transfer, at_transfer, in_service)

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        height = self.at_the_top * girder.elastic.height
        carried = dataclasses.replace(loads, live_moment=self.under_live_load * loads.live_moment)
        at_transfer = stress_at_transfer(girder, station, x, loads, height)
        in_service = stress_in_service(girder, station, x, carried, height)
        compression = jnp.where(self.at_transfer, at_transfer, in_service)
        return jnp.where(self.in_tension, -compression, compression)

    def _bars_needed_and_given(self, girder: Girder, station: Station) -> tuple[Number, Number]:
        """Their areas, within the depth that is in tension at transfer. Neither is random."""
        section, height = girder.section, girder.elastic.height
        tension = -stress_at_transfer(girder, station, NOMINAL, UNFACTORED, self.at_the_top * height)
        tension = jnp.maximum(tension, 0)
        opposite = stress_at_transfer(girder, station, NOMINAL, UNFACTORED, (1 - self.at_the_top) * height)
        depth = height * tension / jnp.maximum(tension + jnp.maximum(opposite, 0), 1e-9)
        above = section.girder_area_above(section.girder_top + jnp.where(self.at_the_top, depth, height - depth))
        area_in_tension = jnp.where(self.at_the_top, above, girder.elastic.area - above)
        needed = girder.code.bars_at_transfer(tension, area_in_tension, self.bars.strength)
        return needed, jnp.sum(self.bars.areas * (self.bars.depths < depth))

    def _has_enough_bars(self, girder: Girder, station: Station) -> Number:
        needed, given = self._bars_needed_and_given(girder, station)
        return (self.bars.are_assumed > 0) | ((given > 0) & (given >= needed))

    def workings(self, girder: Girder, station: Station, loads: Combination) -> dict[str, Number]:
        """`bars_needed` is 0 where the stress is within the limit for concrete without bars."""
        needed, _ = self._bars_needed_and_given(girder, station)
        without_bars = girder.code.transfer_tension_limit(girder.transfer_strength, girder.density_factor, False)
        return {"bars_needed": jnp.where(self.demand(girder, station, NOMINAL, loads) > without_bars, needed, 0)}


@pytree
class ServiceTension(LimitState):
    """Tension at the soffit, in Service III."""

    in_severe_exposure: float
    fails_at_the_limit: float = 1.0  # a sample does; or, with 0, at any tension

    exact = "live_load"
    variables = (*OF_LOADS_AND_PRESTRESS, "girder_strength")

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        fc = concrete_strength(girder.section.girder_strength, x)
        return girder.code.service_tension_limit(fc, girder.density_factor, self.in_severe_exposure > 0)

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return -stress_in_service(girder, station, x, loads, height=0.0)

    def live_basis(self, station: Station) -> Number:
        return station.place.moment.service_basis

    def resistance(self, girder: Girder, station: Station, x: Sample) -> Number:
        """The precompression counts on this side, so that the resistance grows with the tendons."""
        allowed = self.fails_at_the_limit * self.capacity(girder, station, x, UNLOADED)
        return allowed - self.demand(girder, station, x, UNLOADED)

    def load(self, girder: Girder, station: Station, x: Sample) -> Number:
        return super().load(girder, station, x) - self.demand(girder, station, x, UNLOADED)


@pytree
class TendonStress(LimitState):
    """At jacking, or after all losses."""

    at_jacking: float  # 0 or 1
    limit: float  # as a share of the strength

    exact = "tendon_strength"

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return self.limit * girder.tendons.law.strength * x["tendon_strength"]

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        """Within its transfer length, a tendon has only a share of its stress."""
        assert girder.tendons.run
        losses, from_end = station.prestress.losses, station.place.x + girder.span.end_length
        transferred = jnp.minimum(from_end / girder.code.transfer_length(girder.tendons.run.diameter), 1)
        return jnp.where(self.at_jacking, losses.jacking, transferred * losses.effective_stress(x))
