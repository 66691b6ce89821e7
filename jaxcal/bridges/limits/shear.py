"""Strength in shear."""

import jax.numpy as jnp

from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT, UNLOADED, Combination, LimitState
from jaxcal.bridges.limits.stresses import OF_LOADS_AND_PRESTRESS, concrete_strength
from jaxcal.bridges.model.girder import NOMINAL, Girder
from jaxcal.bridges.model.parts import Station
from jaxcal.codes.shear import Web
from jaxcal.numerics.bisection import bisect
from jaxcal.numerics.pytree import pytree
from jaxcal.numerics.types import Number, Sample


def least_stirrups(girder: Girder) -> float:
    """The code's minimum of Av/s."""
    fc, bv = girder.section.girder_strength, girder.elastic.web_width
    return girder.code.minimum_stirrups(fc, girder.density_factor, bv, girder.stirrup_strength)


def stirrup_range(girder: Girder) -> tuple[float, float]:
    """Of Av/s in a design: from the code's minimum to well past where the web would crush."""
    crushing = girder.code.crushing_shear(girder.section.girder_strength, girder.elastic.web_width, 1.0)
    return least_stirrups(girder), 2 * crushing / girder.stirrup_strength


@pytree
class Shear(LimitState):
    """φ·Vn ≥ Vu. Vn falls as the load grows, so what a section can carry is the root of V = φ·Vn(V)."""

    resistance_factor: float
    factor_where_debonded: float
    fpo: float
    aggregate: float
    takes_least_moment: float

    quantity = "force"
    exact = professional = "shear_professional"
    variables = (*OF_LOADS_AND_PRESTRESS, "stirrup_strength", "girder_strength", "web_thickness", "shear_professional")
    is_strength = uses_stirrups = True
    factored_for = "shear"

    def web(self, girder: Girder, station: Station, x: Sample) -> Web:
        assert girder.losses and girder.density_factor is not None and girder.stirrup_strength is not None
        prestress, stirrups, section = station.prestress, station.place.stirrups, girder.elastic
        tendon_stiffness = girder.tendons.law.modulus * prestress.tension_area * x["tendon_area"]
        concrete_in_tension = section.area - girder.section.girder_area_above(section.depth / 2)
        return Web(
            fc=concrete_strength(girder.section.girder_strength, x),
            lam=girder.density_factor,
            bv=section.web_width * x["web_thickness"],
            dv=station.strength.shear_depth * x["tendon_arm"],
            Vp=prestress.vertical_area * x["tendon_area"] * prestress.losses.effective_stress(x),
            Aps_fpo=prestress.transferred_tension_area * x["tendon_area"] * self.fpo,
            steel_stiffness=tendon_stiffness + girder.bar_stiffness(station.place),
            concrete_stiffness=girder.losses.Ec * concrete_in_tension,
            stirrups=stirrups.per_length,
            fy=girder.stirrup_strength * x["stirrup_strength"],
            has_least_stirrups=least_stirrups(girder) <= AT_THE_LIMIT * stirrups.per_length,
            aggregate=self.aggregate,
            takes_least_moment=self.takes_least_moment,
        )

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        web = self.web(girder, station, x)
        return girder.code.shear_resistance(web, loads.shear(station, x), loads.moment(station, x)).Vn

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return loads.shear(station, x)

    def phi(self, girder: Girder, station: Station) -> Number:
        return jnp.where(station.bond.is_debonded, self.factor_where_debonded, self.resistance_factor)

    def applies(self, station: Station) -> Number:
        """The code checks the critical section in place of all that is nearer to the bearing."""
        place = station.place
        is_beyond = place.x >= place.critical_section - 1e-6
        return jnp.logical_and(is_beyond, place.continuity.bends_that_way) if place.continuity else is_beyond

    def workings(self, girder: Girder, station: Station, loads: Combination) -> dict[str, Number]:
        web = self.web(girder, station, NOMINAL)
        resistance = girder.code.shear_resistance(web, loads.shear(station, NOMINAL), loads.moment(station, NOMINAL))
        return vars(resistance) | {"Aps_fpo": web.Aps_fpo}

    def _at_failure(
        self, girder: Girder, station: Station, x: Sample, held: Combination, growing: Combination, phi: Number
    ) -> Combination:
        """The shear and the moment at which V = φ·Vn, as the `growing` loads are added in proportion to the `held`."""
        web = self.web(girder, station, x)
        first_shear, first_moment = held.shear(station, x), held.moment(station, x)
        arm = growing.moment(station, x) / jnp.maximum(jnp.abs(growing.shear(station, x)), 1e-9)

        def moment_with(V: Number) -> Number:
            return first_moment + (V - first_shear) * arm

        def excess(V: Number) -> Number:
            return V - phi * girder.code.shear_resistance(web, V, moment_with(V)).Vn

        strongest = girder.code.crushing_shear(web.fc, web.bv, web.dv) + jnp.abs(web.Vp)
        V = bisect(excess, first_shear, jnp.maximum(first_shear, 0) + 1.01 * phi * strongest)
        return Combination(live_moment=moment_with(V), live_shear=V)

    def capacity_when_rated(
        self, girder: Girder, station: Station, dead: Combination, vehicle: Combination, phi: Number
    ) -> Number:
        return self.capacity(girder, station, NOMINAL, self._at_failure(girder, station, NOMINAL, dead, vehicle, phi))

    def resistance(self, girder: Girder, station: Station, x: Sample) -> Number:
        failing = self._at_failure(girder, station, x, UNLOADED, self.sampled_loads(station, x), phi=1.0)
        return x["shear_professional"] * failing.live_shear
