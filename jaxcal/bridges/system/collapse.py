"""A bridge's collapse in flexure as a `Check`, whose design is the number of tendons in every girder."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from jaxcal.bridges.midspan import GirderCase, tendon_range
from jaxcal.bridges.model import build
from jaxcal.bridges.model.girder import NOMINAL, Girder
from jaxcal.bridges.model.parts import CrossSection, Damage, Row
from jaxcal.bridges.statistics import as_shared_types
from jaxcal.bridges.system.hinges import Event, Hinges, collapse_multiple, events, first_multiple, least
from jaxcal.bridges.system.sharing import Sharing
from jaxcal.bridges.whole import law_as_data
from jaxcal.calibration.check import Check
from jaxcal.calibration.definition import Load
from jaxcal.loads.lanes import Placing
from jaxcal.numerics.pytree import Real, pytree
from jaxcal.numerics.types import Array, Number, Sample
from jaxcal.probability.distributions import Distribution, Normal
from jaxcal.probability.predictive import Predictive, of_any_family, sample_size_of
from jaxcal.sections.profile import two_rows

MOST_GIRDERS = 12  # each one more doubles the table of the sets of hinges
# Each girder has its own of these, correlated with its neighbours'. All other variables are the same for all.
OWN_VARIABLES = ("professional", "tendon_strength", "tendon_arm", "tendon_area", "tendon_modulus")
_ETA = "distribution_factor"  # each girder has its own distribution of it, and all are at the same fractile
_VARIED = ("live_load", "professional")  # other families are tried for these
_STANDARD = Normal(0.0, 1.0)
_DEAD_LOADS = ("precast", "cast_in_place", "wearing")
_LEAST_LEFT = 1e-3  # of a girder's tendons, which keeps its section solvable
_WEAK = -3.0  # in deviations: where the search for the failure that one girder leads begins


@pytree
class Bridge:
    """Each array has a leading axis of girders, padded with some that are not there."""

    girders: Girder
    is_there: Array
    factored_moment: Array  # the code's Mu
    dead: dict[str, Array]
    hinge_stiffness: Array
    hinge_length: float
    lost_share: Array  # of each girder's tendons
    estimated: dict[str, Predictive]  # those of `OWN_VARIABLES` that have a sample size
    # These have a leading axis of the ways in which the traffic is placed.
    live: Array  # the moments that the live-load variable multiplies
    aimed_at: Array  # true for the girder whose η divides them


def _of_each_girder(name: str, bridge: Bridge, x: Sample) -> Array:
    """One set of tests speaks for all the girders. So they share the error of its scatter, and are weak together."""
    values = jnp.stack([x[f"{name}_{number}"] for number in range(1, len(bridge.is_there) + 1)])
    return bridge.estimated[name].at_student(values / x[f"{name}_scatter"]) if name in bridge.estimated else values


def _in_three_rows(cross_section: CrossSection) -> CrossSection:
    """The deepest row of the grid, and two that stand for the others. That is ten times as fast as the whole grid."""
    (counts, heights), *top = cross_section.rows
    counts, heights = jnp.asarray(counts), jnp.asarray(heights)
    is_deepest = heights <= heights[0]
    body, body_heights = two_rows(jnp.where(is_deepest, 0, counts), heights)
    rows = Row(jnp.append(jnp.sum(counts * is_deepest), body), jnp.append(heights[0], body_heights))
    return dataclasses.replace(cross_section, rows=(rows, *top))


def _hinges(bridge: Bridge, tendons: Number, x: Sample) -> Hinges:
    def section(girder: Girder, lost_share: Real, own: dict[str, Real]) -> tuple[Real, Real]:
        damage = Damage(jnp.minimum(lost_share, 1 - _LEAST_LEFT) * tendons)  # type: ignore[arg-type]
        cross_section = _in_three_rows(dataclasses.replace(girder, damage=damage).at_midspan(tendons))
        capacity = girder.capacity(cross_section, {**x, **own})
        return own["professional"] * capacity.moment, capacity.curvature

    own = {name: _of_each_girder(name, bridge, x) for name in OWN_VARIABLES}
    strength, curvature = jax.vmap(section)(bridge.girders, bridge.lost_share, own)
    return Hinges(
        stiffness=bridge.hinge_stiffness,
        strength=jnp.where(bridge.is_there > 0, jnp.maximum(strength, 1e-6), jnp.inf),
        rotation_capacity=curvature * bridge.hinge_length,
        dead=sum(moments * x[f"{part}_load"] for part, moments in bridge.dead.items()),  # type: ignore[arg-type]
    )


def _etas(bridge: Bridge, x: Sample) -> Array:
    return jnp.sum(bridge.aimed_at * _of_each_girder(_ETA, bridge, x), axis=1)


def _resistance(bridge: Bridge, tendons: Number, first_failure: float, **x: Number) -> Number:
    """The value of the live-load variable that the bridge can bear, wherever the traffic stands."""
    hinges = _hinges(bridge, tendons, x)
    first, collapse = (jax.vmap(multiple, (None, 0)) for multiple in (first_multiple, collapse_multiple))
    multiples = jax.lax.cond(first_failure > 0, first, collapse, hinges, bridge.live)
    return jnp.where(jnp.isnan(hinges.strength).any(), jnp.nan, least(multiples * _etas(bridge, x)))


def _rule(bridge: Bridge, tendons: Number, phi: Number) -> Number:
    """φ·Mn ≥ Mu in every girder, before any damage."""
    moments = jax.vmap(lambda girder: girder.capacity(girder.at_midspan(tendons), NOMINAL).moment)(bridge.girders)
    return least(phi * moments - bridge.factored_moment)


def course_of_collapse(u: Array, inputs: tuple[Check, Number]) -> tuple[Number, Event]:
    """A function for `Engine.evaluate`: the placing of the traffic that governs one sample, and the events under it."""
    check, tendons = inputs
    bridge, x = check.parameters["bridge"], check.sample(u)
    courses = jax.vmap(events, (None, 0))(_hinges(bridge, tendons, x), bridge.live)
    worst = jnp.argmin(courses.multiple[:, -1] * _etas(bridge, x))
    return worst, jax.tree.map(lambda leaf: leaf[worst], courses)


def _equally_correlated(count: int, correlation: float) -> np.ndarray:
    """The symmetric root of a correlation matrix with this one coefficient, so that no girder is set apart."""
    common = np.full((count, count), 1 / count)
    return np.sqrt(1 - correlation) * (np.eye(count) - common) + np.sqrt(1 + (count - 1) * correlation) * common


@dataclasses.dataclass(frozen=True)
class Assumptions:
    correlation: float  # of a variable's standard normal values in any two girders
    hinge_length: float  # in composite depths
    damaged_girder: int = 0  # its index
    lost_share: float = 0.0


@dataclasses.dataclass(frozen=True)
class RandomBridge:
    sharing: Sharing
    girders: Sequence[GirderCase]  # from one edge to the other
    modulus: float  # of the girders' concrete
    period: str  # of the live load

    @property
    def case(self) -> Any:
        return self.sharing.layout.case

    @property
    def predictive(self) -> dict[str, Distribution]:
        return self.girders[0].predictive

    def resolved(self) -> dict[str, Any]:
        return self.girders[0].resolved() | {"position": None}

    @functools.cached_property
    def placings(self) -> list[tuple[int, Placing]]:
        """Each with the girder that it is aimed at: every girder's worst, then the heaviest traffic at each edge."""
        sharing, count = self.sharing, len(self.girders)
        heaviest = int(np.argmax(np.multiply(presence := sharing.layout.roadway.presence, range(1, len(presence) + 1))))
        own = [(index, sharing.worst("moment", index)) for index in range(count)]
        return own + [(edge, sharing.placings("moment", edge)[heaviest]) for edge in (0, count - 1)]

    def _live_moments(self, index: int, placing: Placing) -> np.ndarray:
        """Under its own worst placing, a girder has the moment that its own check takes."""
        shares = self.sharing.moments_under(placing)
        shares[index] = placing.share
        return shares / self.sharing.worst("moment", index).share * self.girders[index].loads.live_basis

    def _padded(self, values: Sequence[Any] | np.ndarray) -> np.ndarray:
        return np.pad(np.array(values, float), (0, self.sharing.layout.size - len(values)))

    @functools.cached_property
    def _members(self) -> list[GirderCase]:
        """The first stands in for those that are not there."""
        return [*self.girders, *[self.girders[0]] * (self.sharing.layout.size - len(self.girders))]

    @functools.cached_property
    def _estimated(self) -> dict[str, Any]:
        variables = self.girders[0].check.variables
        return {name: variables[name] for name in OWN_VARIABLES if sample_size_of(variables[name])}

    def with_variable(self, name: str, variable: Distribution) -> "RandomBridge":
        """In every girder."""
        return dataclasses.replace(self, girders=[girder.with_variable(name, variable) for girder in self.girders])

    @functools.cached_property
    def _sound(self) -> Bridge:
        size, members = self.sharing.layout.size, self._members
        girders = [
            build.with_tendons(one.girder, law=law_as_data(one.girder.tendons.law, one.girder), stay_taut=False)
            for one in members
        ]
        placings = [*self.placings, *self.placings[:1] * (size - len(self.girders))]
        return Bridge(
            girders=jax.tree.map(lambda *leaves: np.array(leaves, float), *girders),
            is_there=self._padded([1.0] * len(self.girders)),
            factored_moment=np.array([member.mu for member in members]),
            dead={part: self._padded([getattr(g.loads.effects, part) for g in self.girders]) for part in _DEAD_LOADS},
            hinge_stiffness=self.modulus * self.sharing.responses.hinge_stiffness,
            hinge_length=0.0,
            lost_share=np.zeros(size),
            estimated=self._estimated,
            live=np.array([self._padded(self._live_moments(*placing)) for placing in placings]),
            aimed_at=np.eye(size)[[index for index, _ in placings]],
        )

    def _variables(self) -> dict[str, Any]:
        """The shared ones come first, because the first get the best spread of the Sobol points."""
        each = [as_shared_types(member.check.variables) for member in self._members]
        for own in each:
            own |= {name: of_any_family(own[name]) for name in _VARIED} | dict.fromkeys(self._estimated, _STANDARD)
        variables = {f"{name}_scatter": one.student.scatter() for name, one in self._estimated.items()}
        variables |= {name: one for name, one in each[0].items() if name not in (_ETA, *OWN_VARIABLES)}
        for name in (_ETA, *OWN_VARIABLES):
            variables |= {f"{name}_{number}": own[name] for number, own in enumerate(each, 1)}
        return variables

    def _mixing(self, names: Sequence[str], correlation: float) -> np.ndarray:
        mixing, count = np.eye(len(names)), len(self.girders)
        for name in OWN_VARIABLES:
            first = names.index(f"{name}_1")
            of_the_mean = self._estimated[name].inverse_count if name in self._estimated else 0.0  # shared by all
            shared = (correlation + of_the_mean) / (1 + of_the_mean)
            mixing[first : first + count, first : first + count] = _equally_correlated(count, shared)
        first = names.index(f"{_ETA}_1")
        mixing[first : first + count] = mixing[first]
        return mixing

    def check(self, assumed: Assumptions, phi: float = 1.0, first_failure: bool = False) -> Check:
        """Of collapse; or of the `first_failure`, at which any girder reaches its strength."""
        girder, size = self.girders[0].girder, self.sharing.layout.size
        bridge = dataclasses.replace(
            self._sound,
            hinge_length=assumed.hinge_length * girder.elastic.depth,
            lost_share=assumed.lost_share * np.eye(size)[assumed.damaged_girder],
        )
        check = Check(
            variables=self._variables(),
            parameters={"bridge": bridge, "first_failure": float(first_failure)},
            design=("tendons", *tendon_range(girder)),
            resistance=_resistance,
            loads={"live": Load("live_load")},
            rule=_rule,
            factors={"phi": phi},
            exact="live_load",
        )
        starts = tuple((f"professional_{number}", _WEAK) for number in range(1, size + 1))
        mixing = self._mixing(check.names, assumed.correlation)
        return check.evolved(mixing=mixing, as_biases=True, linear=True, starts=starts, precursor="first_failure")
