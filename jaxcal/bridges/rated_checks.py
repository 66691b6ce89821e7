"""The check behind a rating's β: the girder as it stands, under the random load that the rating's level assumes."""

import dataclasses

from jaxcal.bridges.checks import RandomGirder, share_of_one_lane, takes_one_lane
from jaxcal.bridges.live_bias import period_of
from jaxcal.bridges.model.parts import Station
from jaxcal.bridges.rating import RatedGirder, Rating
from jaxcal.bridges.verdicts import picked
from jaxcal.calibration.check import Check
from jaxcal.inputs.rating import OperatingLevel, VehicleLevel
from jaxcal.probability.distributions import Constant, Normal


@dataclasses.dataclass(frozen=True)
class RatedCheck:
    check: Check
    bias: float  # of the live load, over the rating's nominal effect with impact
    cov: float
    period: str
    over_design_load: float  # its mean live load over that of the girder's own check


def _live_bases(station: Station) -> dict[str, float]:
    """What the live-load variable multiplies, in each check."""
    moment, shear = station.place.moment, station.place.shear
    return {"flexure": moment.live_basis, "shear": shear.live_basis, "service_tension": moment.service_basis}


def _with_live_bases(station: Station, bases: dict[str, float]) -> Station:
    moment = dataclasses.replace(
        station.place.moment, live_basis=bases["flexure"], service_basis=bases["service_tension"]
    )
    shear = dataclasses.replace(station.place.shear, live_basis=bases["shear"])
    return dataclasses.replace(station, place=dataclasses.replace(station.place, moment=moment, shear=shear))


def rated_check(member: RandomGirder, rated: RatedGirder, rating: Rating, index: int) -> RatedCheck:
    """At the station with this index."""
    criterion, level = rating.criterion, rating.loading.rules
    girder, station = rated.at(criterion, index)
    vehicle = picked(rating.vehicle, index)
    moment, shear = float(vehicle.live_moment), float(vehicle.live_shear)
    nominal = {"flexure": moment, "shear": shear, "service_tension": moment}
    live, period = member.variables["live_load"], member.period_of(criterion)
    bases = of_design_load = _live_bases(station)

    if isinstance(level, OperatingLevel) and period == member.period:  # a service load of its own period stays
        bases = {check: level.traffic * basis for check, basis in bases.items()}
        period = period_of(level.years)
    elif isinstance(level, VehicleLevel):
        family = Normal if isinstance(live, Constant) else type(live)
        live, period = family.of(live.mean, live.mean * level.cov), period_of(level.years)
        bases = {check: effect * level.bias / live.mean for check, effect in nominal.items()}
        is_on_one_lane = rating.loading.takes_one_lane(member.whole)
        is_alone_in_service = is_on_one_lane or takes_one_lane(member.whole.moments, member.settings)
        if is_alone_in_service and not is_on_one_lane:  # as at the inventory level
            bases["service_tension"] *= share_of_one_lane(member.whole)
        bases["flexure"] *= member.conservatism.correction("moment", is_on_one_lane)
        bases["shear"] *= member.conservatism.correction("shear", is_on_one_lane)
        bases["service_tension"] *= member.conservatism.correction("moment", is_alone_in_service)

    under_it = dataclasses.replace(member, variables={**member.variables, "live_load": live})
    check = {"longitudinal_reinforcement": "shear", "negative_flexure": "flexure"}.get(criterion.check, criterion.check)
    basis = bases[check]
    return RatedCheck(
        check=under_it.at(criterion.limit, girder, _with_live_bases(station, bases)),
        bias=basis * live.mean / nominal[check],
        cov=live.std / live.mean,
        period=period,
        over_design_load=basis / (of_design_load[check] or basis or 1),
    )
