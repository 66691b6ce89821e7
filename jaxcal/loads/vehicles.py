"""Design live loads on one lane."""

import dataclasses
from collections.abc import Sequence

from jaxcal.loads.influence import InfluenceLine


@dataclasses.dataclass(frozen=True)
class LaneEffect:
    static: float
    with_impact: float


Vehicle = tuple[Sequence[float], Sequence[float]]  # axle weights, and the spacings between them


def hl93(line: InfluenceLine, vehicles: Sequence[Vehicle], lane_load: float, impact: float) -> LaneEffect:
    """LRFD 3.6.1.3.1: the worse of truck and tandem, plus the lane load. Impact acts on the axles alone."""
    axles = max(line.worst_axle_effect(*vehicle) for vehicle in vehicles)
    lane = lane_load * line.area
    return LaneEffect(axles + lane, (1 + impact) * axles + lane)


def hs20(line: InfluenceLine, truck: Vehicle, lane_load: float, point_load: float, impact: float) -> LaneEffect:
    """Standard Specifications 3.11.4.1: the worse of the truck and the lane load with its point load."""
    static = max(line.worst_axle_effect(*truck), lane_load * line.area + point_load * line.peak)
    return LaneEffect(static, (1 + impact) * static)
