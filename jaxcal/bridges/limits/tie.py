"""The tension tie: the longitudinal reinforcement that a diagonal crack pulls on, beyond what flexure asks of it."""

import dataclasses

import jax.numpy as jnp

from jaxcal.bridges.limits.flexure import Flexure
from jaxcal.bridges.limits.limit_state import Combination, LimitState
from jaxcal.bridges.limits.shear import Shear
from jaxcal.bridges.model.girder import NOMINAL, Girder
from jaxcal.bridges.model.parts import Station
from jaxcal.codes.shear import ShearResistance
from jaxcal.numerics.bisection import bisect
from jaxcal.numerics.pytree import pytree
from jaxcal.numerics.types import Number, Sample


@pytree
class TensionTie(LimitState):
    """ΣA·f ≥ Mu/(dv·φf) + (|Vu/φv − Vp| − 0.5 Vs)·cot θ.

    At the bearing there is no Mu, and the terms of shear are those of the critical section, which is its station.
    """

    shear: Shear
    flexure: Flexure
    at_the_bearing: float  # 0 or 1, so that both share one compiled program
    bearing_edge: float  # the inner one, from the middle of the bearing

    quantity = "force"
    exact = professional = "shear_professional"
    is_strength = uses_stirrups = True
    factored_for = "shear"

    def applies(self, station: Station) -> Number:
        """The code asks for no more than the largest moment needs, so it applies only where tendons hold less."""
        place = station.place
        along_the_span = jnp.logical_and(self.shear.applies(station), station.bond.is_curtailed)
        is_critical = jnp.abs(place.x - place.critical_section) < 1e-6
        if place.continuity:  # over a pier the tie is in the deck, whose bars are not cut off
            is_critical = jnp.logical_and(is_critical, place.continuity.beside_a_pier == 0)
        return jnp.where(self.at_the_bearing, is_critical, along_the_span)

    def _in_the_web(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> ShearResistance:
        web = self.shear.web(girder, station, x)
        return girder.code.shear_resistance(web, loads.shear(station, x), loads.moment(station, x))

    def _in_tendons(self, girder: Girder, station: Station, x: Sample, theta: Number) -> Number:
        """What their bond holds. A crack from the bearing's edge crosses them a little further along."""
        code, bond, run = girder.code, station.bond, girder.tendons.run
        assert run
        fpe = station.prestress.losses.effective_stress(x)
        fps = jnp.maximum(station.strength.tendon_stress * x["tendon_strength"], fpe)
        along_the_span = bond.transferred_area * fpe + bond.developed_area * (fps - fpe)

        bonded = girder.span.end_length + self.bearing_edge + bond.end_height / jnp.tan(jnp.radians(theta))
        ld = code.development_length(fps, fpe, run.diameter, code.bonded_kappa)
        at_the_bearing = bond.end_area * code.developed_stress(bonded, code.transfer_length(run.diameter), ld, fpe, fps)
        return x["tendon_area"] * jnp.where(self.at_the_bearing, at_the_bearing, along_the_span)

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        in_bars = sum(bars.area * bars.law.strength for bars in girder.mild_steel_in_tension())
        return in_bars + self._in_tendons(girder, station, x, self._in_the_web(girder, station, x, loads).theta)

    def _force(
        self, girder: Girder, station: Station, x: Sample, loads: Combination, phi_f: Number, phi_v: Number
    ) -> Number:
        web = self._in_the_web(girder, station, x, loads)
        Mu = (1 - self.at_the_bearing) * loads.moment(station, x)
        dv = station.strength.shear_depth * x["tendon_arm"]
        return girder.code.tie_force(Mu, dv, phi_f, loads.shear(station, x), phi_v, web.Vp, web.Vs, web.theta)

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        """The code puts its resistance factors on this side."""
        return self._force(
            girder, station, x, loads, self.flexure.phi(girder, station), self.shear.phi(girder, station)
        )

    def load(self, girder: Girder, station: Station, x: Sample) -> Number:
        return self._force(girder, station, x, self.sampled_loads(station, x), phi_f=1.0, phi_v=1.0)

    def rating_terms(
        self, girder: Girder, station: Station, dead: Combination, vehicle: Combination, phi: Number
    ) -> tuple[Number, Number, Number]:
        """The force is not linear in the load, so a vehicle's demand is a secant to the multiple that passes."""

        def with_multiple(multiple: Number) -> Combination:
            moment, shear = multiple * vehicle.live_moment, multiple * vehicle.live_shear
            return dataclasses.replace(dead, live_moment=moment, live_shear=shear)

        def terms(multiple: Number) -> tuple[Number, Number]:
            loads = with_multiple(multiple)
            return self.capacity(girder, station, NOMINAL, loads), self.demand(girder, station, NOMINAL, loads)

        def excess(multiple: Number) -> Number:
            capacity, demand = terms(multiple)
            return demand - phi * capacity

        capacity_alone, dead_demand = terms(0.0)
        # With so much shear, the force is beyond the capacity at any angle of the crack.
        ample = 3 * (capacity_alone + self.shear.web(girder, station, NOMINAL).Vp) / vehicle.live_shear
        multiple = jnp.where(excess(0.0) < 0, bisect(excess, 0.0, ample, halvings=16), 1.0)
        capacity, demand = terms(multiple)
        return jnp.where(excess(0.0) < 0, capacity, capacity_alone), dead_demand, (demand - dead_demand) / multiple
