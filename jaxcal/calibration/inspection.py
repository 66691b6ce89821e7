"""Trying a user's check before it is trusted: each fault gets an error that names its cause."""

import dataclasses
import itertools
import math
from collections.abc import Callable
from typing import Any, NoReturn

import jax
import jax.numpy as jnp
import numpy as np

from jaxcal.calibration.analysis import LANES, first_order
from jaxcal.calibration.check import Check
from jaxcal.calibration.designs import DesignTable, design_tables, designs_by_rule, table_for_a_fit
from jaxcal.calibration.foreign import Callbacks
from jaxcal.calibration.rule import code_margin
from jaxcal.errors import InputError
from jaxcal.numerics.pytree import Real, is_traced
from jaxcal.probability.distributions import CALIBRATION_FAMILIES
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.smoothing import crosses_once, on_trial_lines
from jaxcal.runtime.launching import map_rows
from jaxcal.support.text import listed, suggestion

_TABLES = ("spline", "toward_normal", "toward_wallace")  # the fields of a distribution that hold many numbers
_TRIED_DESIGNS = 33
_BELOW, _ABOVE = 3.5, 3.0  # how far in β a scan reaches on each side of the targets


class NoEffectError(InputError):
    """The check is sound, but the factor that is to be solved for does not decide its design."""


def _parts(check: Check) -> dict[str, Callable[[Check, Any, Real], Real]]:
    def load(term: Any) -> Callable[[Check, Any, Real], Real]:
        return lambda check, x, design: term.effect({**check.parameters, **x, check.definition.design: design})

    return {
        "resistance": lambda check, x, design: check.resistance_at(x, design).value,
        **{f"loads.{term.name}": load(term) for term in check.definition.loads},
        "rule": lambda check, _, design: code_margin(check, design, check.factors),
    }


def _is_finite_number(value: Any) -> bool:
    return np.issubdtype(np.asarray(value).dtype, np.number) and bool(np.isfinite(value).all())


def well_formed(check: Any, unknown: str | None = None, callbacks: Callbacks | None = None) -> Check:
    """The check as JAX can trace it. All that is refused here can be told under a JAX transformation too."""
    if not isinstance(check, Check):
        raise InputError(f"check: must be a jaxcal.Check, not {type(check).__name__}")
    if unknown is not None and unknown not in check.factors:
        known = ", ".join(check.factors)
        raise InputError(
            f"unknown: the check has no factor '{unknown}'{suggestion(unknown, check.factors)}; it has {known}"
        )
    for key in ("variables", "point_in_time", "nominal", "parameters", "factors", "design_range"):
        for path, leaf in jax.tree_util.tree_leaves_with_path(getattr(check, key)):
            place = f"{key}.{getattr(path[0], 'key', '')}".rstrip(".")
            is_switch = key == "parameters" and not is_traced(leaf) and np.asarray(leaf).dtype == bool
            if not (is_traced(leaf) or is_switch or _is_finite_number(leaf)):
                raise InputError(f"{place}: must be a finite number, not {leaf!r}")
            if key != "parameters" and np.shape(leaf) and getattr(path[-1], "name", "") not in _TABLES:
                raise InputError(f"{place}: must be one number, not shape {np.shape(leaf)}")
    if not any(map(is_traced, check.design_range)) and not 0 < check.design_range[0] < check.design_range[1]:
        raise InputError("design: its least value must be above 0, and below its greatest")
    for name in (name for name, value in check.factors.items() if not is_traced(value) and not value > 0):
        raise InputError(f"factors.{name}: must be positive")
    check = (callbacks or Callbacks()).into(check)
    for key, part in _parts(check).items():
        try:
            found = jax.eval_shape(
                lambda c, part=part: part(c, c.sample(jnp.zeros(c.dimension)), 1.0 * c.design_range[1]), check
            )
        except Exception as error:  # the user's code can raise anything
            cause = f"{type(error).__name__}: {str(error).splitlines()[0] if str(error) else ''}"
            raise InputError(f"{key}: cannot be evaluated for one sample: {cause}") from error
        if getattr(found, "shape", None) != ():
            raise InputError(
                f"{key}: must return one number for one sample, not {getattr(found, 'shape', type(found).__name__)}"
            )
        if found.dtype == bool:
            raise InputError(f"{key}: must return a number, such as a margin, and not a truth value")
    return check


def _over_the_designs(row: tuple[Check, Real]) -> dict[str, dict[str, Real]]:
    check, designs = row
    samples = {
        "the means": {name: check.variables[name].mean for name in check.names},
        "the nominal values": check.nominal_sample(),
    }
    return {
        where: {
            key: jax.vmap(lambda d, x=x, part=part: jnp.asarray(part(check, x, d), float))(designs)
            for key, part in _parts(check).items()
        }
        for where, x in samples.items()
    }


def _require_sound(check: Check, engine: Engine) -> None:
    name = check.definition.design
    [found] = map_rows(_over_the_designs, [(check, np.geomspace(*check.design_range, _TRIED_DESIGNS))], engine.compute)
    for key, (where, parts) in itertools.product(_parts(check), found.items()):  # a cause before its effect on the rule
        if not np.isfinite(parts[key]).any():
            fault = "NaN" if np.isnan(parts[key]).all() else "infinite"
            raise InputError(f"{key}: is {fault} at {where}, whatever the {name}")
    resistances = found["the means"]["resistance"]
    resistances = resistances[np.isfinite(resistances)]
    if np.ptp(resistances) <= 1e-12 * np.abs(resistances).max():
        raise InputError(f"resistance: does not depend on the design, '{name}': it is always {resistances[0]:.6g}")
    if resistances.argmax() == 0:
        raise InputError(f"resistance: falls as the design '{name}' grows; take its reciprocal as the design")
    if not any(variable.std > 0 for variable in check.variables.values()):
        raise InputError("variables: none has any scatter")


def _curvatures(u: Real, inputs: tuple[Check, Real]) -> Real:
    """The margin's second difference in the exact variable, over its size."""
    check, design = inputs
    x, name = check.sample(u), str(check.definition.exact)
    steps = check.variables[name].mean + check.variables[name].std * jnp.array([-6.0, 0.0, 6.0])
    low, middle, high, own = (check.margin(x | {name: value}, design) for value in (*steps, x[name]))
    on_the_line = middle + (high - low) * (x[name] - steps[1]) / (steps[2] - steps[0])
    return (jnp.abs(low - 2 * middle + high) + jnp.abs(own - on_the_line)) / (jnp.abs(low) + jnp.abs(high))


def _with_exact_tried(check: Check, design: float, point: np.ndarray, engine: Engine) -> Check:
    """Refuse an `exact` that cannot be integrated, and note one that has a closed form."""
    name = check.definition.exact
    if name is None:
        return check
    distributions = [own[name] for own in (check.variables, check.point_in_time) if name in own]
    if not all(distribution.std > 0 for distribution in distributions):
        raise InputError(f"exact: '{name}' has no scatter to integrate over")
    feet = engine.normals("exact", 256, check.dimension) + point
    has_tails = all(type(one.taken_as_exact()) in CALIBRATION_FAMILIES.values() for one in distributions)
    closed = check.mixing is None and has_tails
    if not crosses_once(on_trial_lines(check, design, feet, check.exact_axis, engine)):
        raise InputError(
            f"exact: '{name}' cannot be integrated, because it does not take the member from failure to safety exactly "
            "once. Name a variable that matters more, or none"
        )
    return check.evolved(linear=bool(closed and np.all(engine.evaluate(_curvatures, (check, design), feet) < 1e-11)))


def _refuse_the_unknown(table: DesignTable, engine: Engine) -> NoReturn:
    """Say why no value of the table's unknown decides between the designs."""
    check, unknown = table.check, table.unknown
    loads = [term.name for term in check.definition.loads if unknown in (term.factor, term.psi)]
    if loads and not any(table.loads[name] for name in loads):
        raise NoEffectError(f"{unknown} has no effect, because the nominal value of the load {listed(loads)} is zero")
    [design] = designs_by_rule([check], engine.compute)
    if design is not None and design > check.design_range[0]:  # so the units and the range are sound
        raise NoEffectError(
            f"{unknown} has next to no effect: from 0.01 to 100 it hardly changes the {check.definition.design} that "
            "the rule asks for"
        )
    raise InputError(
        f"unknown: no value of {unknown} from 0.01 to 100 decides between the designs. Do the resistance and the "
        f"loads have one unit, and is the {check.definition.design} that they need within the design's range?"
    )


def inspected(check: Check, unknown: str, targets: list[float], engine: Engine) -> DesignTable:
    """The designs that the values of one factor lead to, with the scan narrowed to where the targets lie.

    Raises:
        NoEffectError: The check has no such factor, or its design does not depend on it.
    """
    _require_sound(check, engine)
    if unknown not in check.factors:
        raise NoEffectError(f"{unknown} has no effect, because this case has no such factor")
    [table] = design_tables([check], engine.compute, unknown, geometric=True)
    if len(table.designs) < 2 or table.strictness[0] > 100 or table.strictness[-1] < 0.01:
        _refuse_the_unknown(table, engine)
    return _narrowed(table, targets, engine)


def inspected_for_a_fit(check: Check, target: float, engine: Engine) -> DesignTable:
    """All the designs of a check that `inspected` has found sound. A fit can go beyond those of any one factor."""
    table = table_for_a_fit(check, check.design_range, engine.compute)
    if len(table.designs) < 2:
        raise InputError(f"resistance: is not above 0 at the nominal values, whatever the {check.definition.design}")
    table = _narrowed(table, [target], engine)
    return table_for_a_fit(table.check, table.scanned, engine.compute)


def _narrowed(table: DesignTable, targets: list[float], engine: Engine) -> DesignTable:
    """The table with a window around the targets, and with its check's `exact` variable tried there."""
    check = table.check
    low, high = table.designs[0], table.designs[-1]
    for _ in range(2):
        [nodes] = first_order([check], [np.geomspace(low, high, LANES).tolist()], engine)
        high = next((node.design for node in nodes[1:] if node.beta > max(targets) + _ABOVE), high)
        low = max((n.design for n in nodes if n.beta < min(targets) - _BELOW and n.design < high), default=low)
    nearest = min(nodes, key=lambda node: math.inf if math.isnan(node.beta) else abs(node.beta - targets[0]))
    if abs(nearest.beta - targets[0]) < 1 or math.isnan(nearest.beta):
        check = _with_exact_tried(check, nearest.design, np.nan_to_num(nearest.u), engine)
    return dataclasses.replace(table, check=check, window=(low, high))
