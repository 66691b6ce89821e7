"""Trucks in their lanes on a grillage's influence surfaces. Across the deck, distances run from the first girder."""

import dataclasses
import math

import numpy as np

from jaxcal.loads.grillage import BAYS, Grillage, Surfaces
from jaxcal.loads.influence import Effect, Vehicle
from jaxcal.loads.spans import SimpleSpan

_STEP = 1.0  # in inches, between the places that are tried across the deck


@dataclasses.dataclass(frozen=True)
class Roadway:
    start: float  # the first curb
    width: float
    lane_width: float
    gauge: float  # between a truck's lines of wheels
    clearance: float  # from a wheel to the edge of its lane
    presence: tuple[float, ...]  # the multiple presence factor for one loaded lane, for two, and so on up to all

    @property
    def centres(self) -> np.ndarray:
        """The places that are tried for a truck, from one curb to the other."""
        margin = self.clearance + self.gauge / 2
        room = self.width - 2 * margin
        return self.start + margin + np.linspace(0, room, round(room / _STEP) + 1)


@dataclasses.dataclass(frozen=True)
class Placing:
    """The worst places of some number of trucks for one girder."""

    places: tuple[int, ...]  # among the roadway's centres
    parts: tuple[float, ...]  # the share of each truck that the girder takes
    presence: float

    @property
    def share(self) -> float:
        """In lanes."""
        return self.presence * sum(self.parts)


def _across(surfaces: Surfaces, girders: int, spacing: float, y: np.ndarray) -> np.ndarray:
    """Each girder's surface on each line of nodes, at these places: cubic between girders, and straight outside."""
    inside = np.clip(y / spacing, 0, girders - 1)
    left = np.minimum(inside.astype(int), girders - 2)
    t, beyond = inside - left, y / spacing - inside
    ordinates, slopes = surfaces.ordinates[:girders], spacing * surfaces.slopes[:girders]
    return (
        ordinates[..., left] * (1 + 2 * t) * (1 - t) ** 2
        + ordinates[..., left + 1] * (3 - 2 * t) * t**2
        + slopes[..., left] * (t * (1 - t) ** 2 + np.minimum(beyond, 0))
        + slopes[..., left + 1] * (t**2 * (t - 1) + np.maximum(beyond, 0))
    )


def _on_the_lines(axles: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """For each row of axles, whose places are in bays, the load that each line of nodes takes by the lever rule."""
    is_on_the_span = np.abs(axles - BAYS / 2) <= BAYS / 2 + 1e-9
    nearness = np.maximum(1 - np.abs(axles[..., None] - np.arange(BAYS + 1)), 0)
    return (nearness * (is_on_the_span * weights)[..., None]).sum(axis=1)


def truck_effects(
    surfaces: Surfaces, effect: Effect, grillage: Grillage, roadway: Roadway, truck: Vehicle
) -> np.ndarray:
    """By girder, place along the span and centre across it, over the truck's largest effect on a lone beam.

    The surfaces are straight between lines of nodes, so the largest effect has a wheel on a line.
    """
    weights, spacings = truck
    bay, girders = grillage.span / BAYS, int(np.count_nonzero(grillage.girder_inertia))
    offsets = np.append(0.0, np.cumsum(spacings)) / bay
    from_each_axle = offsets - offsets[:, None]
    on_lines = np.arange(BAYS + 1)[:, None, None] + np.vstack([from_each_axle, -from_each_axle])
    lead = roadway.gauge / 2 * grillage.tan_skew / bay  # of one wheel over its axle's middle, along the skewed lines
    axles = np.vstack([on_lines.reshape(-1, len(offsets)) + shift for shift in {lead, -lead}])
    left, right = (
        _on_the_lines(axles - side * lead, np.array(weights) / 2)
        @ _across(surfaces, girders, grillage.spacing, roadway.centres + side * roadway.gauge / 2)
        for side in (-1, 1)
    )
    return (left + right) / SimpleSpan(grillage.span).governing_line(effect).worst_axle_effect(*truck)


def worst_placings(shares: np.ndarray, roadway: Roadway) -> list[Placing]:
    """For one truck, two, and so on. `shares` are a girder's of one truck at each centre.

    The lanes can lie anywhere on the roadway, and a truck anywhere within its lane's clearances.
    """
    step = roadway.centres[1] - roadway.centres[0]
    pitch = math.floor(roadway.lane_width / step + 1e-9)
    play = math.floor((roadway.lane_width - roadway.gauge - 2 * roadway.clearance) / step + 1e-9)
    windows = np.lib.stride_tricks.sliding_window_view(shares, play + 1)
    in_lane = windows.argmax(axis=1) + np.arange(len(windows))  # the truck's place, for each place of its lane

    placings, totals = [], [shares[in_lane]]  # the most from each number of lanes, by the place of the last
    for presence in roadway.presence:
        lane, places = len(in_lane) + pitch, list[int]()
        for total in reversed(totals):
            lane = int(total[: lane - pitch + 1].argmax())
            places.insert(0, int(in_lane[lane]))
        placings.append(Placing(tuple(places), tuple(shares[places].tolist()), presence))
        before = np.append(np.full(pitch, -np.inf), np.maximum.accumulate(totals[-1]))[: len(in_lane)]
        totals.append(totals[0] + before)
    return placings
