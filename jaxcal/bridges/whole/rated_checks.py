"""The check behind a rating's β: the girder as it stands, under the random load that the rating's level assumes."""

import dataclasses
import operator

import jax

from jaxcal.bridges.live_bias import period_of
from jaxcal.bridges.whole.checks import Checks
from jaxcal.bridges.whole.laminate import repaired_resistance
from jaxcal.bridges.whole.rating import RatedGirder, Rating
from jaxcal.bridges.whole.stresses import SERVICE_TENSION
from jaxcal.bridges.whole.verdicts import FLEXURE, SHEAR
from jaxcal.calibration.check import Check
from jaxcal.inputs.rating import OperatingLevel, VehicleLevel
from jaxcal.probability.distributions import Constant, Normal

_CRITERIA = {"flexure": FLEXURE, "shear": SHEAR, "service_tension": SERVICE_TENSION}


@dataclasses.dataclass(frozen=True)
class RatedCheck:
    check: Check
    design: float
    bias: float  # of the live load, over the rating's nominal effect with impact
    cov: float
    period: str
    is_assumed: bool
    over_design_load: float  # its mean live load over that of the girder's own check


def rated_check(checks: Checks, rated: RatedGirder, rating: Rating, k: int) -> RatedCheck:
    """At the station k."""
    state, rules, live = (
        jax.tree.map(operator.itemgetter(k), rated.states),
        rating.loading.rules,
        checks.variables["live_load"],
    )
    own = state.station.place
    bases, period = (
        (own.moment.live_basis, own.moment.service_basis, own.shear.live_basis),
        checks.period_of(rating.check),
    )
    nominal = rating.live_moment[k], rating.live_moment[k], rating.live_shear[k]
    scaled = bases
    if isinstance(rules, OperatingLevel):  # a service load with a period of its own stays as it is
        in_service = bases[1] if checks.service_period != checks.period else rules.traffic * bases[1]
        scaled = rules.traffic * bases[0], in_service, rules.traffic * bases[2]
        period = period_of(rules.years) if period == checks.period else period
    elif isinstance(rules, VehicleLevel):
        live = (Normal if isinstance(live, Constant) else type(live)).of(live.mean, live.mean * rules.cov)
        scaled, period = tuple(effect * rules.bias / live.mean for effect in nominal), period_of(rules.years)

    moment = dataclasses.replace(own.moment, live_basis=scaled[0], service_basis=scaled[1])
    place = dataclasses.replace(own, moment=moment, shear=dataclasses.replace(own.shear, live_basis=scaled[2]))
    state = dataclasses.replace(state, station=dataclasses.replace(state.station, place=place))
    checks = dataclasses.replace(checks, variables={**checks.variables, "live_load": live})
    check, design = checks.at(state, _CRITERIA[rating.check], rated.stirrups)
    if rating.check == "flexure" and rated.laminate_counts[k]:
        intact = jax.tree.map(operator.itemgetter(k), rated.intact)
        check = checks.flexure(state, repaired_resistance, repairing=rated.repairing, intact=intact)
    which = ("flexure", "service_tension", "shear").index(rating.check)
    bias, is_assumed = scaled[which] * live.mean / nominal[which], rating.loading.level != "inventory"
    return RatedCheck(check, design, bias, live.std / live.mean, period, is_assumed, scaled[which] / bases[which])
