"""The distributions of a member's variables, from the published statistics and the user's changes to them."""

import dataclasses
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from jaxcal.bridges.live_bias import LiveBias
from jaxcal.bridges.screens import Screen
from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import Effect
from jaxcal.inputs.cases import Case
from jaxcal.inputs.girders import ConcreteBias, GirderSettings
from jaxcal.inputs.load_sharing import SharingSettings
from jaxcal.inputs.repairs import RandomRepairSettings, RepairCase
from jaxcal.inputs.statistics import Layer, Statistic, check_names, gives, last_given
from jaxcal.numerics.arrays import xp
from jaxcal.numerics.pytree import Real, pytree
from jaxcal.probability.distributions import CALIBRATION_FAMILIES, Constant, Distribution, Lognormal, Normal
from jaxcal.probability.predictive import sample_size_keys, sample_size_of
from jaxcal.probability.samples import mean_and_cov
from jaxcal.probability.variable import Variable, distribution_of

# Each variable is a factor on its nominal value. They are in order of influence, which suits the Sobol points.
_LEADING = ("distribution_factor", "live_load", "tendon_strength", "tendon_arm", "tendon_area")
_LESSER = (
    *("deck_strength", "tendon_modulus", "cast_in_place_load", "wearing_load", "precast_load"),
    *("deck_thickness", "girder_height", "girder_strength", "web_thickness"),
)
FLEXURE_VARIABLES = (*_LEADING, *_LESSER)  # all but the professional factor, which is integrated exactly
LOSS_VARIABLES = ("immediate_loss", "long_term_loss")
WHOLE_VARIABLES = (*_LEADING, *LOSS_VARIABLES, "stirrup_strength", *_LESSER, "professional", "shear_professional")
REPAIR_VARIABLES = (
    *("live_load", "distribution_multiplier", "dead_load", "wearing_load", "tendon_strength", "tendon_area"),
    *("deck_strength", "laminate_strength", "deck_thickness", "girder_height", "tendon_height", "deck_width"),
    *("girder_strength", "professional", "tendon_modulus"),
)


@pytree
class NormalOrLognormal(Distribution):
    """As a number chooses, so that interior and exterior girders share their compiled programs."""

    is_lognormal: Real

    def from_standard(self, u: Real) -> Real:
        normal, lognormal = Normal(self.mean, self.std), Lognormal(self.mean, self.std)
        return xp.where(self.is_lognormal > 0, lognormal.from_standard(u), normal.from_standard(u))


def as_shared_types(variables: Mapping[str, Distribution]) -> dict[str, Distribution]:
    """The same variables, in types that steel and CFRP, and interior and exterior girders, have in common."""
    shared = {name: one if sample_size_of(one) else one.taken_as_exact() for name, one in variables.items()}
    if isinstance(modulus := shared.get("tendon_modulus"), Constant):
        shared["tendon_modulus"] = Normal(modulus.mean, 0.0)
    if isinstance(eta := shared["distribution_factor"], Normal | Lognormal | Constant):
        shared["distribution_factor"] = NormalOrLognormal(eta.mean, eta.std, float(isinstance(eta, Lognormal)))
    return shared


@dataclasses.dataclass(frozen=True)
class Conservatism:
    """The code's share of the live load over the grillage's, with the worst number of lanes and with one alone."""

    moment: float = 1.0
    moment_in_one_lane: float = 1.0
    shear: float = 1.0
    shear_in_one_lane: float = 1.0
    screens: tuple[Screen, ...] = ()  # those that the grillage trips

    def correction(self, effect: Effect, in_one_lane: bool = False) -> float:
        """η holds the conservatism in moment. This multiplies any other live effect that η divides."""
        return self.moment / getattr(self, f"{effect}_in_one_lane" if in_one_lane else effect)


def _scaled(variable: Distribution, factor: float) -> Distribution:
    return variable.restated(factor * variable.mean, factor * variable.std)


def _grillage_error(settings: SharingSettings, divides: bool) -> Statistic:
    """The error multiplies the share and has a mean of 1. Its reciprocal is lognormal too, with a mean of 1 + COV²."""
    cov = settings.grillage.error_cov
    return Statistic.model_construct(bias=1 + divides * cov**2, cov=cov, distribution="lognormal")


def side_by_side(case: Case, settings: GirderSettings, live_bias: LiveBias) -> float:
    """The load that comes with the girder's worst share, over one truck alone: the table's, or else the setting."""
    return live_bias.side_by_side(case, "moment") or settings.statistics.side_by_side


def girder_variables(
    case: Case,
    settings: GirderSettings,
    live_bias: LiveBias,
    test_ratios: Any,
    names: Sequence[str],
    conservatism: Conservatism | None = None,
) -> dict[str, Distribution]:
    """Those of `names`. Ratios of measured over predicted strength in tests set the professional factor.

    With a `conservatism`, η is that over the grillage's error.
    """
    published = settings.statistics
    groups = "common", case.tendon_properties.material, case.position
    layers = {f"statistics.{group}": getattr(published, group) for group in groups}
    if conservatism:
        layers["grillage"] = {"distribution_factor": _grillage_error(settings, divides=True)}
    if test_ratios is not None:
        bias, cov = map(float, mean_and_cov(test_ratios))
        layers["tests"] = {"professional": Statistic.model_construct(bias=bias, cov=cov)}
    layers["variables"] = settings.variables
    check_names(layers, (*WHOLE_VARIABLES, "laminate_strength", "pier_resistance"))
    derived_biases = {
        "deck_strength": lambda: concrete_bias(published.concrete_bias, case.top_strength),
        "girder_strength": lambda: concrete_bias(published.concrete_bias, case.girder_strength),
        "live_load": lambda: side_by_side(case, settings, live_bias) * published.dynamic * live_bias.at(case),
    }
    sizes = case.uncertain_sizes
    variables = {name: _variable(name, layers.values(), sizes.get(name), derived_biases.get(name)) for name in names}
    if conservatism:
        variables["distribution_factor"] = _scaled(variables["distribution_factor"], conservatism.moment)
    return variables


def repair_variables(
    case: RepairCase, settings: RandomRepairSettings, live_bias: LiveBias | None, conservatism: Conservatism | None
) -> dict[str, Distribution]:
    groups = "common", case.tendon_properties.material
    layers = {f"statistics.{group}": settings.statistics[group] for group in groups if group in settings.statistics}
    if live_bias:
        layers["live_bias"] = {"live_load": Statistic.model_construct(bias=live_bias.at(case))}
    if conservatism:
        layers["grillage"] = {"distribution_multiplier": _grillage_error(settings, divides=False)}
    layers["variables"] = settings.variables
    check_names(layers, REPAIR_VARIABLES)
    sizes = case.uncertain_sizes
    variables = {name: _variable(name, layers.values(), sizes.get(name)) for name in REPAIR_VARIABLES}
    if conservatism:
        variables["distribution_multiplier"] = _scaled(variables["distribution_multiplier"], 1 / conservatism.moment)
    return variables


def gives_live_bias(settings: GirderSettings) -> bool:
    """Whether the bias of the live load is given outright, in place of that of the table."""
    return gives(settings.variables, "live_load", "bias") or gives(settings.statistics.common, "live_load", "bias")


def beyond_live_bias(case: Case, settings: GirderSettings, live_bias: LiveBias) -> str | None:
    """What lies outside the table of live-load bias, unless the bias is given outright."""
    return None if gives_live_bias(settings) else live_bias.outside(case)


def concrete_bias(rule: ConcreteBias, strength: float) -> float:
    return float(np.polyval(rule.cubic, strength)) if rule.is_on_the_cubic(strength) else rule.beyond


def _variable(
    name: str, layers: Collection[Layer], size: float | None, derived_bias: Callable[[], float] | None = None
) -> Distribution:
    """A factor on the nominal value. Each layer replaces what it gives of those before it.

    `size` is the nominal value of a dimension, which a std refers to. `derived_bias` stands where no layer gives one.
    """
    _, bias = last_given(layers, name, "bias")
    if bias is None and derived_bias:
        bias = derived_bias()
    kind, scatter = last_given(layers, name, "cov", "std")
    if bias is None or kind is None:
        raise InputError(f"variables.{name}: needs a bias and a cov")
    if kind == "cov":
        std = bias * scatter
    elif size is None:
        raise InputError(f"variables.{name}.std: only a dimension takes a std; give its cov")
    else:
        std = scatter / size
    if not scatter:
        return Constant(bias, 0.0)
    if not std:  # a girder without a deck keeps the usual type, so that it shares the others' compiled programs
        return Normal(bias, 0.0)
    _, family = last_given(layers, name, "distribution")
    try:
        return _allowing_for_few_tests(name, layers, CALIBRATION_FAMILIES[family or "normal"].of(bias, std))
    except InputError as error:
        raise InputError(f"variables.{name}: {error}") from None


def _allowing_for_few_tests(name: str, layers: Collection[Layer], variable: Distribution) -> Distribution:
    """As it is, unless a layer gives a sample size."""
    (_, count), (_, prior) = last_given(layers, name, "sample_size"), last_given(layers, name, "prior")
    if count is None and prior is None:
        return variable
    if prior:
        prior = prior.model_dump(exclude_none=True)
        prior["mean"] = prior.pop("bias")
    stated = Variable(variable.family, mean=variable.mean, std=variable.std, sample_size=count, prior=prior)
    return distribution_of(stated)


def exact_variable(variables: Mapping[str, Distribution]) -> str:
    """The margin is linear in both of these, so either can be integrated in closed form."""
    for name in ("professional", "live_load"):
        if variables[name].std > 0:
            return name
    raise InputError(
        "variables: professional.cov and live_load.cov cannot both be 0, because the probability of failure is "
        "integrated over the scatter of one of them. Give one a small value, such as 0.01"
    )


def describe(variables: Mapping[str, Distribution]) -> dict[str, dict[str, float | str]]:
    return {
        name: {
            "distribution": variable.family if variable.std else "constant",
            "bias": variable.mean,
            "cov": variable.std / variable.mean,
            **sample_size_keys(variable),
        }
        for name, variable in variables.items()
    }
