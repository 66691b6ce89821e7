"""The distributions of a member's variables, from the published statistics and the user's changes to them."""

import dataclasses
import math
from collections.abc import Mapping

import numpy as np

from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import Effect
from jaxcal.inputs.girders import ConcreteBias
from jaxcal.inputs.live_bias import BiasEntry
from jaxcal.inputs.statistics import Statistic
from jaxcal.probability.distributions import CALIBRATION_FAMILIES, Distribution

_REACH = 0.2501  # the bias changes slowly, so an end of the table still stands for a quarter beyond it


def concrete_bias(rule: ConcreteBias, strength: float) -> float:
    return float(np.polyval(rule.cubic, strength)) if rule.is_on_the_cubic(strength) else rule.beyond


def make_variables(statistics: Mapping[str, Statistic], sizes: Mapping[str, float]) -> dict[str, Distribution]:
    """Each variable is a factor on its nominal value. `sizes` are the nominal values that a std refers to."""
    variables = {}
    for name, statistic in statistics.items():
        if statistic.bias is not None and statistic.cov is not None:
            std = statistic.bias * statistic.cov
        elif statistic.bias is not None and statistic.std is not None and name in sizes:
            std = statistic.std / sizes[name]
        else:
            raise InputError(f"variables.{name}: needs a bias and a cov")
        if statistic.std is not None and name not in sizes:
            raise InputError(f"variables.{name}.std: only a dimension takes a std; give its cov")
        variables[name] = CALIBRATION_FAMILIES[statistic.distribution or "normal"].of(statistic.bias, std)
    return variables


def exact_variable(variables: Mapping[str, Distribution]) -> str:
    """The margin is linear in both of these, so either can be integrated in closed form."""
    for name in ("professional", "live_load"):
        if variables[name].std > 0:
            return name
    raise InputError(
        "variables: professional.cov and live_load.cov cannot both be 0, because one of them smooths "
        "the failure indicator"
    )


def describe(variables: Mapping[str, Distribution]) -> dict[str, dict[str, float | str]]:
    return {
        name: {
            "distribution": type(variable).__name__.lower(),
            "bias": variable.mean,
            "cov": variable.std / variable.mean,
        }
        for name, variable in variables.items()
    }


@dataclasses.dataclass(frozen=True)
class LiveBias:
    """The largest live load of 75 years over the nominal one, by span and truck traffic."""

    entries: list[BiasEntry]
    adtt: float | None

    def _entries_for(self, effect: Effect) -> list[BiasEntry]:
        entries = [e for e in self.entries if e.effect == effect] or [e for e in self.entries if e.effect is None]
        if not entries:
            raise InputError(f"live_bias: the table has no row for {effect}")
        return entries

    def outside(self, span: float, effect: Effect = "moment") -> str | None:
        """What lies well beyond the table's ends, if anything does. A table of one span is meant for all."""
        entries = self._entries_for(effect)
        spans, volumes = {entry.span for entry in entries}, [entry.adtt for entry in entries if entry.adtt]
        if len(spans) > 1 and not min(spans) * (1 - _REACH) <= span <= max(spans) * (1 + _REACH):
            return "span"
        if self.adtt and not min(volumes) * (1 - _REACH) <= self.adtt <= max(volumes) * (1 + _REACH):
            return "adtt"
        return None

    def at(self, span: float, effect: Effect = "moment") -> float:
        """Linear in the span and in the logarithm of the traffic, and held beyond the table's ends."""
        entries = self._entries_for(effect)
        volumes = sorted({entry.adtt or 1.0 for entry in entries})
        by_volume = []
        for volume in volumes:
            spans, biases = zip(*sorted((e.span, e.bias) for e in entries if (e.adtt or 1.0) == volume), strict=True)
            by_volume.append(np.interp(span, spans, biases))
        return float(np.interp(math.log(self.adtt or 1.0), np.log(volumes), by_volume))
