"""The check behind a rating's β: the girder as it stands, under the random load that the rating's level assumes."""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

from jaxcal.bridges.checks import RandomGirder
from jaxcal.bridges.limits.limit_state import LimitState
from jaxcal.bridges.live_bias import period_of
from jaxcal.bridges.live_ratios import share_of_one_lane, takes_one_lane
from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.bridges.model.parts import Place, Station
from jaxcal.bridges.rating import RatedGirder, Rating
from jaxcal.bridges.rating_loads import Loading
from jaxcal.calibration.check import Check
from jaxcal.inputs.rating import OperatingLevel, VehicleLevel
from jaxcal.numerics.records import picked
from jaxcal.probability.distributions import Constant, Distribution, Normal


@dataclasses.dataclass(frozen=True)
class RatedCheck:
    make_check: Callable[[], Check]
    bias: float  # of the live load, over the rating's nominal effect with impact
    cov: float
    period: str
    over_design_load: float  # its mean live load over that of the girder's own check


class _Bases(NamedTuple):
    """What the live-load variable multiplies, in each effect."""

    moment: float
    shear: float
    service: float
    largest_moment: float

    @classmethod
    def at(cls, place: Place) -> "_Bases":
        moment = place.moment
        return cls(moment.live_basis, place.shear.live_basis, moment.service_basis, place.largest_moment.live_basis)

    def put_in(self, station: Station) -> Station:
        place = station.place
        place = dataclasses.replace(
            place,
            moment=dataclasses.replace(place.moment, live_basis=self.moment, service_basis=self.service),
            shear=dataclasses.replace(place.shear, live_basis=self.shear),
            largest_moment=dataclasses.replace(place.largest_moment, live_basis=self.largest_moment),
        )
        return dataclasses.replace(station, place=place)

    def times(self, factor: float) -> "_Bases":
        return _Bases(*(factor * basis for basis in self))

    def of(self, limit: LimitState) -> float:
        """The one that drives this limit state."""
        if limit.uses_stirrups:
            return self.shear
        return self.moment if limit.is_strength else self.service


def _of_a_vehicle(member: RandomGirder, loading: Loading, nominal: _Bases, moments: NominalLoads) -> _Bases:
    """Its nominal effects, with the girder's true share in place of the code's. `moments` are those of the span."""
    is_on_one_lane = loading.takes_one_lane(member.whole)
    is_alone_in_service = is_on_one_lane or takes_one_lane(moments, member.settings)
    correction = member.conservatism.correction
    in_service = correction("moment", is_alone_in_service)
    if is_alone_in_service and not is_on_one_lane:  # as at the inventory level
        in_service *= share_of_one_lane(member.case, moments)
    return _Bases(
        moment=nominal.moment * correction("moment", is_on_one_lane),
        shear=nominal.shear * correction("shear", is_on_one_lane),
        service=nominal.service * in_service,
        largest_moment=nominal.largest_moment * correction("moment", is_on_one_lane),
    )


def _with_cov(live: Distribution, cov: float) -> Distribution:
    if not cov:
        return Constant(live.mean, 0.0)
    return (Normal(live.mean, 0.0) if isinstance(live, Constant) else live).restated(live.mean, live.mean * cov)


def rated_check(member: RandomGirder, rated: RatedGirder, rating: Rating, index: int) -> RatedCheck:
    """At the station with this index."""
    limit, level, line = rating.criterion.limit, rating.loading.rules, member.whole.line
    girder, station = rated.at(rating, index)
    vehicle = picked(rating.vehicle, index)
    moment = float(vehicle.live_moment)
    nominal = _Bases(moment, float(vehicle.live_shear), moment, float(vehicle.largest_live_moment))
    live, period = member.variables["live_load"], member.period_of(rating.criterion)
    bases = of_design_load = _Bases.at(station.place)

    if isinstance(level, OperatingLevel) and period == member.period:  # a service load of its own period stays
        bases = bases.times(level.traffic)
        period = period_of(level.years)
    elif isinstance(level, VehicleLevel):
        live, period = _with_cov(live, level.cov), period_of(level.years)
        [span] = line.span_indices(rated.verdict.x[[index]])
        bases = _of_a_vehicle(member, rating.loading, nominal, line.spans[span].moments).times(level.bias / live.mean)

    under_it = dataclasses.replace(member, variables={**member.variables, "live_load": live})
    basis = bases.of(limit)
    return RatedCheck(
        make_check=lambda: under_it.at(limit, girder, bases.put_in(station)),
        bias=basis * live.mean / nominal.of(limit),
        cov=live.std / live.mean,
        period=period,
        over_design_load=basis / (of_design_load.of(limit) or basis or 1),
    )
