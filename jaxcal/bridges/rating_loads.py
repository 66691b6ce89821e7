"""What a girder is rated for: each vehicle at its level, with its load factor and its share of the lanes."""

import dataclasses
import functools
from collections.abc import Sequence

import numpy as np

from jaxcal.bridges.model.continuous_line import ContinuousLine, Envelope, design_load
from jaxcal.bridges.model.loading import NEAREST_STATION, NominalLoads, on_one_lane
from jaxcal.bridges.whole import WholeGirder
from jaxcal.inputs.bridge_loads import LiveLoad
from jaxcal.inputs.rating import Level, RatingSettings, Vehicle
from jaxcal.loads import vehicles
from jaxcal.loads.influence import Effect

LEAST_LIVE = 1e-9
_LONGEST_TANDEM = 96.0  # two axles are a tandem up to this far apart (23 CFR 658.5)


@dataclasses.dataclass(frozen=True)
class Loading:
    """A design load, which has no `vehicle`, or a vehicle; at a level of rating."""

    name: str
    level: str
    rules: Level
    vehicle: Vehicle | None = None

    @property
    def permit_type(self) -> str | None:
        return self.vehicle.permit_type if self.vehicle else None

    @property
    def goes_by_traffic(self) -> bool:
        """Whether its load factor depends on the ADTT."""
        return self.level == "legal" or self.permit_type == "routine"

    def weight(self, whole: WholeGirder) -> float | None:
        """HL-93 has none, because its lane load always goes with its truck."""
        if self.name == "HS20" and not self.vehicle:
            return sum(whole.settings.loads.truck.weights)
        return sum(self.vehicle.weights) if self.vehicle else None

    def axle_and_tandem(self) -> tuple[float, float | None]:
        """The weights of the vehicle's heaviest axle, and of its heaviest tandem if it has one."""
        assert self.vehicle
        weights, spacings = self.vehicle.weights, self.vehicle.spacings
        tandems = [weights[k] + weights[k + 1] for k, spacing in enumerate(spacings) if spacing <= _LONGEST_TANDEM]
        return max(weights), max(tandems, default=None)

    def takes_one_lane(self, whole: WholeGirder) -> bool:
        return whole.girder.code.permit_takes_one_lane(self.permit_type)

    def lanes(self, whole: WholeGirder, effect: Effect, stations: np.ndarray, in_hogging: bool) -> np.ndarray:
        """That the girder takes at each station."""

        def share_of(loads: NominalLoads) -> float:
            return loads.one_lane(whole.case) if self.takes_one_lane(whole) else loads.share.lanes

        return whole.line.lanes(effect, stations, in_hogging, share_of)

    def live_factor(self, whole: WholeGirder, check: str) -> float | None:
        """γ. It is None if the level does not rate that check."""
        code, settings = whole.girder.code, whole.settings
        assert isinstance(settings, RatingSettings)
        adtt = (whole.case.adtt or settings.adtt) if self.goes_by_traffic else None
        if self.vehicle and self.permit_type and check != "service_tension":
            on_the_span = whole.girder.span.heaviest_axles(self.vehicle.weights, self.vehicle.spacings)
            return code.permit_factor(self.permit_type, adtt, *on_the_span)
        return code.rating_live_factor(self.level, self.rules, check, adtt)

    def _on_one_lane(self, whole: WholeGirder, effect: Effect, x: float) -> float:
        span, loads = whole.girder.span, whole.settings.loads
        line = span.line(effect, max(x, NEAREST_STATION))
        if self.vehicle:
            axles = line.worst_axle_effect(self.vehicle.weights, self.vehicle.spacings)
            lane_load = whole.girder.code.permit_lane_load(span.length) if self.level == "permit" else 0.0
            return (1 + loads.impact) * axles + lane_load * line.area
        if self.name == "HS20":
            truck = loads.truck.weights, loads.truck.spacings
            return vehicles.hs20(line, truck, loads.lane, loads.hs20_point_loads[effect], loads.impact).with_impact
        return on_one_lane(whole.settings, "hl93", span, effect, x).with_impact

    def _on_continuous_spans(self, whole: WholeGirder, envelope: Envelope) -> np.ndarray:
        code, loads, lines = whole.girder.code, whole.settings.loads, envelope.lines
        if not self.vehicle:
            live_load: LiveLoad = "hs20" if self.name == "HS20" else "hl93"
            return np.asarray(design_load(envelope, whole.settings, live_load, loads.impact).with_impact)
        truck = self.vehicle.weights, self.vehicle.spacings
        alone = (1 + loads.impact) * lines.worst_axle_effect(*truck)
        lane_in_hogging = code.rating_lane_load_in_hogging * lines.area
        if self.level == "permit":
            return alone + (
                lane_in_hogging if envelope.in_hogging else code.permit_lane_load(envelope.span) * lines.area
            )
        if envelope.in_hogging and self.name == code.paired_legal_truck:
            pair = (1 + loads.impact) * vehicles.pair_of(lines, truck, code.pair_of_legal_trucks)
            return np.maximum(alone, pair + lane_in_hogging)
        return alone

    def envelope(
        self, whole: WholeGirder, effect: Effect, stations: np.ndarray, in_hogging: bool = False
    ) -> np.ndarray:
        """The effect's size at these stations: with impact, and times the girder's share of the lanes."""
        line = whole.line
        if isinstance(line, ContinuousLine):
            load = functools.partial(self._on_continuous_spans, whole)
            on_one_lane = line.on_one_lane(effect, stations, in_hogging, load)
        else:
            distinct, inverse = np.unique(line.from_nearer_bearing(stations), return_inverse=True)
            on_one_lane = np.array([self._on_one_lane(whole, effect, x) for x in distinct])[inverse]
        return np.maximum(self.lanes(whole, effect, stations, in_hogging) * on_one_lane, LEAST_LIVE)


def loadings_of(given: Sequence[Vehicle], settings: RatingSettings) -> list[Loading]:
    levels = settings.levels
    design_levels = ("inventory", "operating")
    loadings = [
        Loading(name, level, getattr(levels, level)) for name in settings.design_loads for level in design_levels
    ]
    return loadings + [Loading(one.name, one.level, getattr(levels, one.level), one) for one in given]
