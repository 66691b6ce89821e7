"""What every limit state has. The verdict, the design search, the rating factor and β all follow from it."""

import dataclasses
from typing import ClassVar, Self

import jax.numpy as jnp

from jaxcal.bridges.model.girder import NOMINAL, Girder
from jaxcal.bridges.model.parts import Station
from jaxcal.loads.effects import Actions, LoadFactors
from jaxcal.loads.influence import Effect
from jaxcal.numerics.pytree import pytree
from jaxcal.numerics.types import Number, Sample

AT_THE_LIMIT = 1 + 1e-9  # the largest ratio of demand to capacity that passes
_LEAST_ETA = 0.01


@pytree
class Combination:
    """The loads that act together at a station: factors on the permanent ones, and the live load's own effects."""

    dead: Number = 0.0
    wearing: Number = 0.0
    live_moment: Number = 0.0
    live_shear: Number = 0.0
    largest_live_moment: Number = 0.0  # where the span's moment is largest

    def on_the_bare_girder(self, actions: Actions, x: Sample) -> Number:
        return self.dead * (actions.precast * x["precast_load"] + actions.deck * x["cast_in_place_load"])

    def superimposed(self, actions: Actions, x: Sample) -> Number:
        """The permanent loads that come after the deck has hardened."""
        barrier = self.dead * actions.barrier * x["cast_in_place_load"]
        return barrier + self.wearing * actions.wearing * x["wearing_load"]

    def _permanent(self, actions: Actions, x: Sample) -> Number:
        return self.on_the_bare_girder(actions, x) + self.superimposed(actions, x)

    def moment(self, station: Station, x: Sample) -> Number:
        return self._permanent(station.place.moment, x) + self.live_moment

    def shear(self, station: Station, x: Sample) -> Number:
        return self._permanent(station.place.shear, x) + self.live_shear

    def largest_moment(self, station: Station, x: Sample) -> Number:
        """In sagging, of the station's span."""
        at_the_peak = self._permanent(station.place.largest_moment, x) + self.largest_live_moment
        return jnp.maximum(at_the_peak, self.moment(station, x))

    def with_live(self, multiple: Number, moment: Number, shear: Number, largest_moment: Number) -> "Combination":
        """The same permanent loads, with a multiple of these effects as the live load."""
        return Combination(self.dead, self.wearing, multiple * moment, multiple * shear, multiple * largest_moment)


UNLOADED = Combination()
UNFACTORED = Combination(dead=1.0, wearing=1.0)


@pytree
class Result:
    """The code's numbers for one limit state at one station."""

    demand: Number
    capacity: Number  # without φ
    phi: Number
    ratio: Number  # the demand over φ × the capacity. It is infinite if either could not be computed
    applies: Number  # whether the code makes this check here
    uncapped_ratio: Number  # without any cap on the demand. Of equal ratios, the greater of these has the lower β
    workings: dict[str, Number]  # what an engineer needs to follow it by hand


@pytree
class LimitState:
    """One inequality: φ × capacity ≥ demand. A subclass writes both sides for any sample `x`, the nominal one too."""

    factors: LoadFactors

    quantity: ClassVar[str] = "stress"  # of both sides
    exact: ClassVar[str | None] = None  # a variable in which the margin is linear. A rule of detailing has no β
    variables: ClassVar[tuple[str, ...] | None] = None  # the only ones that it feels, if it is ever calibrated alone
    professional: ClassVar[str | None] = None  # the variable that multiplies its capacity
    is_strength: ClassVar[bool] = False  # an unbounded live load fails it, and a girder's condition lowers it
    uses_stirrups: ClassVar[bool] = False
    factored_for: ClassVar[Effect | None] = None  # the effect that its Strength I loads are to make greatest

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        """Without φ, while the station carries these loads."""
        raise NotImplementedError

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        raise NotImplementedError

    def uncapped_demand(self, girder: Girder, station: Station, loads: Combination) -> Number | None:
        """The nominal demand without the cap that the code puts on it, if there is one."""
        return None

    def phi(self, girder: Girder, station: Station) -> Number:
        return 1.0

    def applies(self, station: Station) -> Number:
        return True

    def workings(self, girder: Girder, station: Station, loads: Combination) -> dict[str, Number]:
        return {}

    # The code's verdict.

    def design_loads(self, station: Station) -> Combination:
        place, permanent, live = station.place, self.factors, self.factors.live
        if place.continuity and self.factored_for:
            is_moment = self.factored_for == "moment"
            permanent = place.continuity.moment_factors if is_moment else place.continuity.shear_factors
        dead = Combination(permanent.dead, permanent.wearing)
        return dead.with_live(live, place.moment.live, place.shear.live, place.largest_moment.live)

    def result(self, girder: Girder, station: Station) -> Result:
        loads = self.design_loads(station)
        demand = self.demand(girder, station, NOMINAL, loads)
        capacity = self.capacity(girder, station, NOMINAL, loads)
        phi = self.phi(girder, station)
        ratio = demand / (phi * capacity)
        ratio = jnp.where(jnp.isnan(ratio) | (capacity <= 0), jnp.inf, ratio)
        uncapped = self.uncapped_demand(girder, station, loads)
        uncapped_ratio = ratio if uncapped is None else uncapped / (phi * capacity)
        workings = self.workings(girder, station, loads)
        return Result(demand, capacity, phi, ratio, self.applies(station), uncapped_ratio, workings)

    def with_live_factor(self, factor: float) -> Self:
        return dataclasses.replace(self, factors=dataclasses.replace(self.factors, live=factor))

    # A rating.

    def rating_terms(
        self, girder: Girder, station: Station, dead: Combination, vehicle: Combination, phi: Number
    ) -> tuple[Number, Number, Number]:
        """The nominal capacity, the demand of the dead load, and the demand of one vehicle."""
        with_vehicle = self.demand(girder, station, NOMINAL, vehicle)
        live = with_vehicle - self.demand(girder, station, NOMINAL, UNLOADED)
        capacity = self.capacity_when_rated(girder, station, dead, vehicle, phi)
        return capacity, self.demand(girder, station, NOMINAL, dead), live

    def capacity_when_rated(
        self, girder: Girder, station: Station, dead: Combination, vehicle: Combination, phi: Number
    ) -> Number:
        """The nominal capacity under the dead load and the largest multiple of the vehicle that passes."""
        return self.capacity(girder, station, NOMINAL, dead)

    # A sample: the same inequality, with the sample's values and without factors.

    def sampled_loads(self, station: Station, x: Sample) -> Combination:
        """The live load is divided by η. Only a strength need fail as η comes near 0."""
        eta = x["distribution_factor"] if self.is_strength else jnp.maximum(x["distribution_factor"], _LEAST_ETA)
        multiple = x["live_load"] / eta
        shear, largest_moment = station.place.shear.live_basis, station.place.largest_moment.live_basis
        return UNFACTORED.with_live(multiple, self.live_basis(station), shear, largest_moment)

    def live_basis(self, station: Station) -> Number:
        """The moment that the live-load variable multiplies."""
        return station.place.moment.live_basis

    def resistance(self, girder: Girder, station: Station, x: Sample) -> Number:
        capacity = self.capacity(girder, station, x, self.sampled_loads(station, x))
        return x[self.professional] * capacity if self.professional else capacity

    def load(self, girder: Girder, station: Station, x: Sample) -> Number:
        return self.demand(girder, station, x, self.sampled_loads(station, x))
