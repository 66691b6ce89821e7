"""A girder that has lost strands, as a check whose design is its CFRP laminate's thickness (El-Tawil and Okeil)."""

import dataclasses
from typing import Any, cast

import jax

from jaxcal.bridges.live_bias import LiveBias
from jaxcal.bridges.midspan import GirderCase, with_midspan_moment
from jaxcal.bridges.model import build, materials
from jaxcal.bridges.model.case_loads import nominal_loads
from jaxcal.bridges.model.girder import Girder
from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.bridges.model.parts import Damage, Fibres
from jaxcal.bridges.statistics import REPAIR_VARIABLES, Conservatism, exact_variable, repair_variables
from jaxcal.calibration.check import Check, Resistance
from jaxcal.calibration.definition import Load
from jaxcal.errors import InputError
from jaxcal.inputs.repairs import RandomRepairSettings, RepairCase, RepairSettings
from jaxcal.numerics.types import Number
from jaxcal.probability.distributions import Constant, Normal
from jaxcal.sections.layout import StrandGrid

_COMMON_ROWS = 8  # so that most repairs share one compilation
LOADS = {
    "dead": Load("M_dead * dead_load", "dead"),
    "wearing": Load("M_wearing * wearing_load", "wearing"),
    "live": Load("M_live * live_load * distribution_multiplier", "live"),
}


def resistance(girder: Girder, thickness: Number, **x: Number) -> Resistance:
    capacity = girder.with_laminate_thickness(thickness).capacity(girder.at_midspan(), x)
    return Resistance(x["professional"] * capacity.moment, capacity)


def laminate_shares(row: tuple[Girder, jax.Array]) -> Number:
    """A program for `map_rows`: the nominal M_CFRP/M_PS at each thickness."""
    girder, thicknesses = row

    def share(thickness: Number) -> Number:
        return girder.with_laminate_thickness(thickness).laminate_share(girder.at_midspan())

    return jax.vmap(share)(thicknesses)


@dataclasses.dataclass(frozen=True)
class Repair(GirderCase):
    case: RepairCase
    live_bias: LiveBias | None

    @property
    def is_designed(self) -> bool:
        """An intact girder gets no laminate, unless its case gives one."""
        return bool(self.case.lost_strands or self.case.laminate_thickness)

    def resolved(self) -> dict[str, Any]:
        entry = super().resolved()
        entry["variables"]["distribution_factor"] = entry["variables"]["distribution_multiplier"]  # its other name
        return entry

    def with_normal_resistance(self, bias: float, cov: float) -> Check:
        """As in the paper: a normal M_R stands in for the mechanics, and the design is Mn."""
        kept = ("professional", "dead_load", "wearing_load", "live_load", "distribution_multiplier")
        variables: Any = {"resistance": Normal(bias, bias * cov), **{name: self.check.variables[name] for name in kept}}
        check = Check(
            variables=variables,
            parameters={name: value for name, value in self.check.parameters.items() if name != "girder"},
            design=("Mn", self.mu / 10, 10 * self.mu),
            resistance="professional * resistance * Mn",
            loads=LOADS,
            factors=self.check.factors,
        )
        return check.evolved(nominal=self.check.nominal, as_biases=True, starts=())


def _girder(case: RepairCase, loads: NominalLoads, settings: RepairSettings) -> Girder:
    grid = StrandGrid.from_rows(build.tendons_as_made(case), _COMMON_ROWS)
    girder = build.plain_girder(case, settings, grid, block=False, fibres=True)
    girder = dataclasses.replace(
        build.with_assumed_prestress(girder, case, settings),
        damage=Damage(case.lost_strands),
        laminate=build.laminate_of(case, 0.0, settings.debonding),
        fibres=Fibres(settings.fibres),
    )
    return with_midspan_moment(girder, loads, settings)


def build_repair(
    case: RepairCase,
    settings: RepairSettings,
    live_bias: LiveBias | None = None,
    conservatism: Conservatism | None = None,
) -> Repair:
    if case.ply_thickness >= settings.thickest_laminate:
        raise InputError(f"thickest_laminate: must exceed the ply_thickness of {case.name}")
    loads = nominal_loads(case, settings, modular_ratio=materials.modular_ratio(case, settings))
    girder = _girder(case, loads, settings)
    effects, factors = loads.effects, girder.code.strength_factors(settings)
    if isinstance(settings, RandomRepairSettings):
        variables = repair_variables(cast(RepairCase, loads.in_their_span(case)), settings, live_bias, conservatism)
        live, exact = loads.live_basis * settings.live_load_multiplier, exact_variable(variables)
    else:
        variables = dict.fromkeys(REPAIR_VARIABLES, Constant(1.0, 0.0))
        live, exact = effects.live, None
    moments = {"M_dead": effects.precast + effects.cast_in_place, "M_wearing": effects.wearing, "M_live": live}
    check = Check(
        variables=variables,  # type: ignore[arg-type]
        parameters={"girder": girder, **moments},
        design=("thickness", case.ply_thickness, settings.thickest_laminate),
        resistance=resistance,
        loads=LOADS,
        factors=vars(factors),
        exact=exact,
    )
    # Overload is found from the origin, and the crushing of a weak deck from a weak deck.
    starts = (("deck_strength", -3.5),)
    check = check.evolved(nominal={"live_load": effects.live / live}, as_biases=True, linear=True, starts=starts)
    beyond = live_bias.outside(loads.in_their_span(case)) if live_bias else None
    return Repair(case, loads, effects.factored(factors), check, beyond, conservatism, live_bias)
