"""The distributions of a member's variables, from the published statistics and the user's changes to them."""

from collections.abc import Mapping

import numpy as np

from jaxcal.errors import InputError
from jaxcal.inputs.girders import ConcreteBias
from jaxcal.inputs.statistics import Statistic
from jaxcal.probability.distributions import CALIBRATION_FAMILIES, Distribution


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
        name: {"distribution": variable.family, "bias": variable.mean, "cov": variable.std / variable.mean}
        for name, variable in variables.items()
    }
