"""Strength in flexure, and the least reinforcement that keeps a girder from breaking as it cracks."""

import jax.numpy as jnp

from jaxcal.bridges.limits.limit_state import UNFACTORED, UNLOADED, Combination, LimitState
from jaxcal.bridges.limits.stresses import OF_LOADS, concrete_strength, stress_in_service
from jaxcal.bridges.model.girder import NOMINAL, Girder
from jaxcal.bridges.model.parts import Station
from jaxcal.numerics.pytree import pytree
from jaxcal.numerics.types import Number, Sample


@pytree
class Flexure(LimitState):
    """φ·Mn ≥ Mu."""

    phi_in_compression: float
    phi_in_tension: float

    quantity = "moment"
    exact = professional = "professional"
    is_strength = True
    factored_for = "moment"

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        if x is NOMINAL:  # the station has been solved for that already
            return station.strength.flexure.moment
        return girder.capacity(station.cross_section, x).moment

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return loads.moment(station, x)

    def phi(self, girder: Girder, station: Station) -> Number:
        strain = station.strength.flexure.net_tensile_strain
        by_code = girder.code.flexure_phi(strain, self.phi_in_compression, self.phi_in_tension)
        return by_code * station.strength.laminate_phi


@pytree
class MinimumReinforcement(Flexure):
    """φ·Mn reaches the cracking moment, or else well beyond Mu."""

    counts_dead_load: float  # 1 if Mcr has the term in Mdnc

    is_strength = False

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return girder.code.least_resistance(loads.moment(station, x), self.cracking_moment(girder, station, x))

    def uncapped_demand(self, girder: Girder, station: Station, loads: Combination) -> Number:
        return loads.moment(station, NOMINAL)

    def cracking_moment(self, girder: Girder, station: Station, x: Sample) -> Number:
        section = girder.elastic
        fr = girder.code.modulus_of_rupture(concrete_strength(girder.section.girder_strength, x), girder.density_factor)
        fcpe = stress_in_service(girder, station, x, UNLOADED, height=0.0)
        Sc = section.composite_inertia / section.composite_centroid
        Snc = section.inertia / section.centroid
        Mdnc = self.counts_dead_load * UNFACTORED.on_the_bare_girder(station.place.moment, x)
        return jnp.asarray(girder.code.cracking_moment(fr, fcpe, Sc, Snc, Mdnc))

    def workings(self, girder: Girder, station: Station, loads: Combination) -> dict[str, Number]:
        return {"Mcr": self.cracking_moment(girder, station, NOMINAL)}


@pytree
class NegativeFlexure(Flexure):
    """φ·Mn ≥ Mu in hogging, by the deck's bars. Their section has one bias and COV as a whole."""

    exact = professional = "pier_resistance"
    variables = (*OF_LOADS, "pier_resistance")

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return station.strength.flexure.moment

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return -loads.moment(station, x)

    def phi(self, girder: Girder, station: Station) -> Number:
        assert girder.pier
        strain, fy = station.strength.flexure.net_tensile_strain, girder.pier.bar_law.strength
        limits = girder.code.strain_limits_of_bars(fy)
        return girder.code.flexure_phi(strain, self.phi_in_compression, self.phi_in_tension, *limits)


@pytree
class MinimumDeckBars(NegativeFlexure):
    """In hogging too, φ·Mn reaches the moment that cracks the deck, or else well beyond Mu."""

    is_strength = False

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return girder.code.least_resistance(-loads.moment(station, x), self._cracking_moment(girder, x))

    def uncapped_demand(self, girder: Girder, station: Station, loads: Combination) -> Number:
        return -loads.moment(station, NOMINAL)

    def _cracking_moment(self, girder: Girder, x: Sample) -> Number:
        assert girder.pier
        fc = jnp.maximum(girder.top_strength(x), 1e-6)
        fr = girder.code.modulus_of_rupture(fc, 1.0)
        return jnp.asarray(girder.code.cracking_moment_over_a_pier(fr, girder.pier.deck_modulus))

    def workings(self, girder: Girder, station: Station, loads: Combination) -> dict[str, Number]:
        return {"Mcr": self._cracking_moment(girder, NOMINAL)}
