"""Design live loads on one lane."""

import dataclasses
from collections.abc import Mapping, Sequence

from jaxcal.loads.influence import Effect, InfluenceLine


@dataclasses.dataclass(frozen=True)
class LaneEffect:
    static: float
    with_impact: float


Vehicle = tuple[Sequence[float], Sequence[float]]  # axle weights, and the spacings between them


def hl93(line: InfluenceLine, vehicles: Sequence[Vehicle], lane_load: float, impact: float) -> LaneEffect:
    """The worse of truck and tandem, plus the lane load. Impact acts on the axles alone."""
    axles = max(line.worst_axle_effect(*vehicle) for vehicle in vehicles)
    lane = lane_load * line.area
    return LaneEffect(axles + lane, (1 + impact) * axles + lane)


def hs20(
    line: InfluenceLine,
    effect: Effect,
    truck: Vehicle,
    lane_load: float,
    point_loads: Mapping[Effect, float],
    impact: float,
) -> LaneEffect:
    """The worse of the truck and the lane load with its point load. Impact acts on either."""
    static = max(line.worst_axle_effect(*truck), lane_load * line.area + point_loads[effect] * line.peak)
    return LaneEffect(static, (1 + impact) * static)
