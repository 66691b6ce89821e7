"""What a girder is rated for: each vehicle at its level, with its load factor and its share of the lanes."""

import dataclasses
import functools
from collections.abc import Sequence

import numpy as np

from jaxcal.bridges.model.envelopes import Envelope, design_load
from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.bridges.whole import WholeGirder
from jaxcal.inputs.rating import Level, RatingSettings, StandardVehicle, Vehicle
from jaxcal.loads import vehicles
from jaxcal.loads.continuous import AdverseLines
from jaxcal.loads.influence import Effect
from jaxcal.loads.spans import SimpleSpan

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
    def is_the_design_load(self) -> bool:
        """HL-93, whose effects the girder's stations have already."""
        return self.vehicle is None and self.name != "HS20"

    @property
    def stands_for(self) -> tuple[str, ...]:
        """The vehicles that a notional one screens for."""
        return self.vehicle.stands_for if isinstance(self.vehicle, StandardVehicle) else ()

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
            on_the_bridge = SimpleSpan(whole.line.length).heaviest_axles(self.vehicle.weights, self.vehicle.spacings)
            return code.permit_factor(self.permit_type, adtt, *on_the_bridge)
        return code.rating_live_factor(self.level, self.rules, check, adtt)

    def _on_one_lane(self, whole: WholeGirder, envelope: Envelope) -> np.ndarray:
        """With impact. A known vehicle keeps the axles that relieve the effect, and a notional one leaves them off."""
        code, impact, lines = whole.girder.code, whole.settings.loads.impact, envelope.lines
        if not self.vehicle:
            return np.asarray(design_load(envelope, whole.settings, "hs20", impact).with_impact)
        truck = self.vehicle.weights, self.vehicle.spacings
        axles = np.maximum(lines.worst_axle_effect(*truck, is_whole=not self.stands_for), 0)
        by_code = code.rating_lane_load(self.level, envelope.span, envelope.is_continuous, envelope.in_hogging)
        alone = (1 + impact) * axles + max(by_code, self.vehicle.lane_load or 0) * lines.area
        if not (envelope.in_hogging and self.name == code.paired_legal_truck):
            return np.asarray(alone)
        assert isinstance(lines, AdverseLines)
        pair = vehicles.pair_of(lines, truck, code.pair_of_legal_trucks, is_whole=True)
        return np.maximum(alone, (1 + impact) * pair + code.lane_load_of_legal_pair * lines.area)

    def envelope(
        self, whole: WholeGirder, effect: Effect, stations: np.ndarray, in_hogging: bool = False
    ) -> np.ndarray:
        """The effect's size at these stations: with impact, and times the girder's share of the lanes."""
        if self.is_the_design_load:
            loaded = whole.line.loaded(stations, in_hogging)
            return np.abs((loaded.moment if effect == "moment" else loaded.shear).live)
        on_one_lane = whole.line.on_one_lane(effect, stations, in_hogging, functools.partial(self._on_one_lane, whole))
        return self.lanes(whole, effect, stations, in_hogging) * on_one_lane


def loadings_of(given: Sequence[Vehicle], settings: RatingSettings) -> list[Loading]:
    levels = settings.levels
    design_levels = ("inventory", "operating")
    loadings = [
        Loading(name, level, getattr(levels, level)) for name in settings.design_loads for level in design_levels
    ]
    return loadings + [Loading(one.name, one.level, getattr(levels, one.level), one) for one in given]
