"""The tension tie: the longitudinal reinforcement that a diagonal crack pulls on, beyond what flexure asks of it."""

import jax.numpy as jnp

from jaxcal.bridges.limits.flexure import Flexure
from jaxcal.bridges.limits.limit_state import Combination, LimitState
from jaxcal.bridges.limits.shear import Shear
from jaxcal.bridges.model.girder import NOMINAL, Girder
from jaxcal.bridges.model.parts import Place, Station
from jaxcal.codes.shear import ShearResistance
from jaxcal.numerics.bisection import bisect
from jaxcal.numerics.pytree import pytree
from jaxcal.numerics.types import Number, Sample


@pytree
class TensionTie(LimitState):
    """ΣA·f ≥ Mu/(dv·φf) + (|Vu/φv − Vp| − 0.5 Vs)·cot θ, but no more than the span's largest moment needs.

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
        """The code asks for no more tendons than the largest moment needs. Where all hold, flexure checks that."""
        place = station.place
        along_the_span = jnp.logical_and(self.shear.applies(station), station.bond.is_curtailed)
        return jnp.where(self.at_the_bearing, _stands_for_a_bearing(place), along_the_span)

    def _in_the_web(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> ShearResistance:
        web = self.shear.web(girder, station, x)
        return girder.code.shear_resistance(web, loads.shear(station, x), loads.moment(station, x))

    def _tendon_stresses(self, station: Station, x: Sample) -> tuple[Number, Number]:
        """fpe and fps."""
        fpe = station.prestress.losses.effective_stress(x)
        return fpe, jnp.maximum(station.strength.tendon_stress * x["tendon_strength"], fpe)

    def _in_tendons_along_the_span(self, station: Station, x: Sample) -> Number:
        fpe, fps = self._tendon_stresses(station, x)
        return x["tendon_area"] * (station.bond.transferred_area * fpe + station.bond.developed_area * (fps - fpe))

    def _in_tendons_at_the_bearing(self, girder: Girder, station: Station, x: Sample, theta: Number) -> Number:
        """A crack from the bearing's edge crosses them further along. Those that are cut hold only up to the cut."""
        code, bond, run = girder.code, station.bond, girder.tendons.run
        assert run
        fpe, fps = self._tendon_stresses(station, x)

        def held_over(length: Number, kappa: Number) -> Number:
            ld = code.development_length(fps, fpe, run.diameter, kappa)
            return code.developed_stress(length, code.transfer_length(run.diameter), ld, fpe, fps)

        crack = self.bearing_edge + bond.end_height / jnp.tan(jnp.radians(theta))
        in_sound = held_over(girder.span.end_length + crack, code.bonded_kappa)
        in_cut = jnp.minimum(in_sound, held_over(station.place.damaged.distance_from(crack), run.debonded_kappa))
        return x["tendon_area"] * ((bond.end_area - bond.end_area_cut) * in_sound + bond.end_area_cut * in_cut)

    def in_tendons(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        """Aps·fps, as far as their bond holds it."""
        theta = self._in_the_web(girder, station, x, loads).theta
        at_the_bearing = self._in_tendons_at_the_bearing(girder, station, x, theta)
        return jnp.where(self.at_the_bearing, at_the_bearing, self._in_tendons_along_the_span(station, x))

    def _lever_arm(self, girder: Girder, station: Station) -> Number:
        """That of flexure, which the same reinforcement would have at midspan."""
        force = _in_bars(girder) + self._in_tendons_along_the_span(station, NOMINAL)
        arm = jnp.clip(station.strength.flexure.moment / force, station.strength.shear_depth, girder.elastic.depth)
        return arm + station.bond.rise

    def _in_the_laminate(self, girder: Girder, station: Station) -> Number:
        """Assumed: the force that would add as much to φ·Mn as the laminate does. It does not reach a bearing."""
        per_force = self.flexure.phi(girder, station) * self._lever_arm(girder, station)
        return jnp.where(self.at_the_bearing, 0, station.strength.laminate_gain / per_force)

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return _in_bars(girder) + self.in_tendons(girder, station, x, loads) + self._in_the_laminate(girder, station)

    def _uncapped_force(
        self, girder: Girder, station: Station, x: Sample, loads: Combination, phi_f: Number, phi_v: Number
    ) -> Number:
        web = self._in_the_web(girder, station, x, loads)
        Mu = (1 - self.at_the_bearing) * jnp.maximum(loads.moment(station, x), 0)
        dv = station.strength.shear_depth * x["tendon_arm"]
        return girder.code.tie_force(Mu, dv, phi_f, loads.shear(station, x), phi_v, web.Vp, web.Vs, web.theta)

    def _force(
        self, girder: Girder, station: Station, x: Sample, loads: Combination, phi_f: Number, phi_v: Number
    ) -> Number:
        force = self._uncapped_force(girder, station, x, loads, phi_f, phi_v)
        arm = self._lever_arm(girder, station) * x["tendon_arm"]
        most = girder.code.most_tie_force(loads.largest_moment(station, x), arm, phi_f)
        return jnp.where(self.at_the_bearing, force, jnp.minimum(force, most))

    def _phis(self, girder: Girder, station: Station) -> tuple[Number, Number]:
        return self.flexure.phi(girder, station), self.shear.phi(girder, station)

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        """The code puts its resistance factors on this side."""
        return self._force(girder, station, x, loads, *self._phis(girder, station))

    def uncapped_demand(self, girder: Girder, station: Station, loads: Combination) -> Number:
        return self._uncapped_force(girder, station, NOMINAL, loads, *self._phis(girder, station))

    def load(self, girder: Girder, station: Station, x: Sample) -> Number:
        return self._force(girder, station, x, self.sampled_loads(station, x), phi_f=1.0, phi_v=1.0)

    def rating_terms(
        self, girder: Girder, station: Station, dead: Combination, vehicle: Combination, phi: Number
    ) -> tuple[Number, Number, Number]:
        """The force is not linear in the load, so a vehicle's demand is a secant to the multiple that passes."""

        def terms(multiple: Number) -> tuple[Number, Number]:
            loads = dead.with_live(multiple, vehicle.live_moment, vehicle.live_shear, vehicle.largest_live_moment)
            return self.capacity(girder, station, NOMINAL, loads), self.demand(girder, station, NOMINAL, loads)

        def excess(multiple: Number) -> Number:
            capacity, demand = terms(multiple)
            return demand - phi * capacity

        capacity_alone, dead_demand = terms(0.0)
        # With so many vehicles, the force is beyond the capacity at any angle of the crack, and so is its cap.
        beyond = 3 * (capacity_alone + jnp.abs(self.shear.web(girder, station, NOMINAL).Vp))
        ample = jnp.maximum(beyond / vehicle.live_shear, beyond * girder.elastic.depth / vehicle.largest_live_moment)
        multiple = jnp.where(excess(0.0) < 0, bisect(excess, 0.0, ample, halvings=16), 1.0)
        capacity, demand = terms(multiple)
        return jnp.where(excess(0.0) < 0, capacity, capacity_alone), dead_demand, (demand - dead_demand) / multiple


@pytree
class TendonsBeforeBars(LimitState):
    """5.7.3.5: in a tie at the soffit, Aps·fps exceeds As·fy. It is a rule of detailing, and has no β."""

    tie: TensionTie

    quantity = "force"
    factored_for = "shear"

    def applies(self, station: Station) -> Number:
        return jnp.where(self.tie.at_the_bearing, _stands_for_a_bearing(station.place), self.tie.shear.applies(station))

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return self.tie.in_tendons(girder, station, x, loads)

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return _in_bars(girder)


def _in_bars(girder: Girder) -> Number:
    """As·fy."""
    return sum(bars.area * bars.law.strength for bars in girder.mild_steel_in_tension())


def _stands_for_a_bearing(place: Place) -> Number:
    """A critical section does. Over a pier the tie is in the deck, whose bars are not cut off."""
    is_critical = jnp.abs(place.x - place.critical_section) < 1e-6
    return jnp.logical_and(is_critical, place.continuity.beside_a_pier == 0) if place.continuity else is_critical
