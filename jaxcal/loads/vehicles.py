"""Design live loads on one lane."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from jaxcal.loads.continuous import AdverseLines
from jaxcal.loads.influence import InfluenceLine, Vehicle
from jaxcal.numerics.pytree import Real


@dataclasses.dataclass(frozen=True)
class LaneEffect:
    static: Real  # at one station, or an array along many
    with_impact: Real


@dataclasses.dataclass(frozen=True)
class PairOfTrucks:
    """Two trucks and the lane load, all times a share, which a code puts over a pier."""

    share: float
    least_gap: float
    most_gap: float


def hl93(line: InfluenceLine, vehicles: Sequence[Vehicle], lane_load: float, impact: float) -> LaneEffect:
    """LRFD 3.6.1.3.1: the worse of truck and tandem, plus the lane load. Impact acts on the axles alone."""
    axles = np.max([line.worst_axle_effect(*vehicle) for vehicle in vehicles], axis=0)
    lane = lane_load * line.area
    return LaneEffect(axles + lane, (1 + impact) * axles + lane)


def hs20(line: InfluenceLine, truck: Vehicle, lane_load: float, point_load: float, impact: float) -> LaneEffect:
    """Standard Specifications 3.11.4.1: the worse of the truck and the lane load with its point load."""
    static = np.maximum(line.worst_axle_effect(*truck), lane_load * line.area + point_load * line.peak)
    return LaneEffect(static, (1 + impact) * static)


def stretched_truck(lines: AdverseLines, truck: Vehicle, longest_spacing: float) -> np.ndarray:
    """The design truck, whose last axle may lie further back than its least spacing."""
    weights, spacings = truck
    at_its_shortest = lines.worst_axle_effect(weights, spacings)
    if not spacings or spacings[-1] >= longest_spacing:
        return at_its_shortest
    front, last = (weights[:-1], spacings[:-1]), (weights[-1:], ())
    return np.maximum(at_its_shortest, lines.worst_of_two(front, last, spacings[-1], longest_spacing))


def pair_of(lines: AdverseLines, truck: Vehicle, pair: PairOfTrucks, is_whole: bool = False) -> np.ndarray:
    """The static effect of both trucks, times the pair's share. One that `is_whole` keeps the axles that relieve."""
    return pair.share * lines.worst_of_two(truck, truck, pair.least_gap, pair.most_gap, is_whole)
