"""Nowak and Iatsko's member, whose resistance is only a bias and a COV, as a check whose design is Rn."""

import dataclasses

from jaxcal.bridges.live_bias import LiveBias
from jaxcal.bridges.model.case_loads import nominal_loads
from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.calibration.check import Check
from jaxcal.calibration.definition import Load
from jaxcal.inputs.bridge_loads import BridgeSettings, Effect
from jaxcal.inputs.cases import Case
from jaxcal.inputs.code_formats import Lumped
from jaxcal.inputs.statistics import Scatter
from jaxcal.loads.effects import LoadFactors
from jaxcal.probability.distributions import CALIBRATION_FAMILIES, Distribution

LOADS = {
    "precast": Load("Q_precast * precast_load", "dead"),
    "cast_in_place": Load("Q_cast_in_place * cast_in_place_load", "dead"),
    "wearing": Load("Q_wearing * wearing_load", "wearing"),
    "live": Load("Q_live * live_load", "live"),
}


def _distribution(scatter: Scatter, times: float = 1.0, family: str = "normal") -> Distribution:
    return CALIBRATION_FAMILIES[family](scatter.bias * times, scatter.bias * scatter.cov * times)


@dataclasses.dataclass(frozen=True)
class LumpedCase:
    """A case under the loads that it really carries: HL-93 times its bias, distributed by the LRFD factors."""

    case: Case
    loads: NominalLoads
    live_bias: float
    beyond_live_bias: str | None

    @classmethod
    def of(cls, case: Case, effect: Effect, settings: BridgeSettings, live_bias: LiveBias) -> "LumpedCase":
        loads = nominal_loads(case, settings, effect)
        of_the_span = loads.in_their_span(case)
        return cls(case, loads, live_bias.at(of_the_span, effect), live_bias.outside(of_the_span, effect))

    def check(
        self, statistics: Lumped, material: str, factors: LoadFactors, designed_for: NominalLoads | None = None
    ) -> Check:
        """Under a format with these load factors, whose nominal loads can be others than the real ones."""
        scatter, nominal = getattr(statistics.materials[material], self.loads.effect), designed_for or self.loads
        variables = {
            "resistance": _distribution(scatter, family=statistics.resistance_distribution),
            **{
                name: _distribution(getattr(statistics, name))
                for name in ("precast_load", "cast_in_place_load", "wearing_load")
            },
            "live_load": _distribution(statistics.live_load, self.live_bias),
        }
        effects, demand = vars(self.loads.effects) | {"live": self.loads.live_basis}, nominal.effects.factored(factors)
        check = Check(
            variables=variables,  # type: ignore[arg-type]
            parameters={f"Q_{part}": effect for part, effect in effects.items()},
            design=("Rn", demand / 10, 10 * demand),
            resistance="resistance * Rn",
            loads=LOADS,
            factors=vars(factors),
        )
        return check.evolved(
            nominal={"live_load": nominal.effects.live / self.loads.live_basis}, as_biases=True, starts=()
        )
