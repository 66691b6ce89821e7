"""Every setting and column of every experiment alters what is built, or is warned of; and a warning is true.

A run is stopped where it would first compile or sample, and all that it has built by then is compared. A key that
only later work reads, such as `phi_step`, is unread at that point, and so must leave all that as it was.
"""

import dataclasses
import functools
import inspect
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pytest
from other_values import another
from small_runs import BASES, DEEP_BLOCK, SMALL_SPACE, STEEL, WHOLE

from jaxcal import InputError, jobs
from jaxcal.bridges.whole import WholeGirder
from jaxcal.calibration.check import Check
from jaxcal.inputs.config import compose, experiments, leaves, merged
from jaxcal.inputs.fields import Record
from jaxcal.inputs.settings import Settings
from jaxcal.loads.grillage import responses
from jaxcal.reliability.engine import Engine
from jaxcal.runtime import launching
from jaxcal.runtime.compute import Compute
from jaxcal.runtime.programs import compiling
from jaxcal.workflow.context import Context

RUNS = {name: base for name, base in BASES.items() if " " not in name}
RUNS |= {
    "benchmark": {"girders": 1},
    "compression_interior": {"cases": [WHOLE], "method": "form", "losses": {"method": "refined"}},
    "assess": {"cases": [STEEL], "resistance": "fiber"},
    "calibrate in shear": BASES["calibrate in shear"],
    "design_point_factors": {"cases": [DEEP_BLOCK]},
    "fit_factors in shear": BASES["fit_factors in shear"] | {"space": SMALL_SPACE | {"spacings": [8]}},
    "live_load": BASES["live_load"] | {"synthetic": {"records": 300}},
}
SLOW = ("bridge", "calibrate in shear", "design", "girder_checks", "rating")
# These say how to run, or choose the study or its cases, or need a second key. Each has tests of its own.
NOT_TRIED = {*Settings.model_fields, "code", "check", "trucks", "cases", "inventory", "target_rule", "permit"}
# The three lists below hold patterns of "RUN: KEY". On these cases, these keys alone make no valid input.
REFUSED = (
    r".*: (adtt|space\.weights\..*)",
    r"(bridge|calibrate.*|design|girder_checks|rating): resistance|bridge: `(diaphragm_depth|spans)`",
    r"check: free|fit_factors: effect|fit_factors in shear: (resistance|lumped.resistance_distribution)",
    r"(laminate_repair|rating): variables\.laminate_strength\.sample_size",  # it is a Weibull variable
)
# These are read, and act only in later work, or only where they govern.
READ_IN_VAIN = (
    r".*: (method|`name`|`framing`|`span_number`|loads\.tandem\.spacings)",
    r"check: unknown|reliability: (samples|compile)|sensitivity: bootstrap|benchmark: chunk_sizes|rating: `adtt`",
    r"assess: beta_precision|(girder_checks|rating): stations|live_load: (years|adtts)",
    r"bridge: variables\.distribution_factor\.distribution",  # the grillage's error is lognormal already
    r"design_point_factors: (loads\.hs20_point_loads\.moment|lumped.*longest_span)",
)
# These are rightly warned of, although what is built holds them: the run replaces them, or never looks there.
HELD_IN_VAIN = (
    r"(calibrate|rating): checks\.service_live_factor|calibrate in shear: checks\.phi\.shear",
    r"check: (trace|max_evaluations|workers|timeout|difference_step)|moment_curvature: loads\.live_basis",
    r"fit_factors in shear: group_by",
)


class Stopped(BaseException):
    """The run has built its inputs."""


class Built(NamedTuple):
    numbers: list
    warned: set[str]  # keys, and columns in backticks
    cases: list


def numbers_in(value, seen):
    """All that a built thing holds. The records of settings and cases are what it was built from, and are left out.

    Many things share their parts, so `seen` keeps what was found in each.
    """
    if value is None or isinstance(value, str | int | float):
        return repr(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tobytes()
    if isinstance(value, list | tuple):
        return [numbers_in(item, seen) for item in value]
    if isinstance(value, Record | Context | Engine | Compute):
        return None
    if isinstance(value, Mapping):
        return None if hasattr(value, "watch") else {key: numbers_in(item, seen) for key, item in value.items()}
    if isinstance(value, WholeGirder):
        value.criteria  # noqa: B018, it keeps them once they are made
    is_ours = type(value).__module__.startswith("jaxcal.")
    if isinstance(value, Check) or dataclasses.is_dataclass(value) or is_ours:
        if id(value) not in seen:
            seen[id(value)] = value, numbers_in(getattr(value, "__dict__", None), seen)
        return type(value).__name__, seen[id(value)][1]
    return None


@pytest.fixture
def build(monkeypatch):
    """Gives, for a configuration, what its run has built and the keys and columns that it warns of."""
    contexts = []

    def new_context(*arguments, **options):
        contexts.append(Context(*arguments, **options))
        return contexts[-1]

    def stop(*_):
        frame, built, seen = inspect.currentframe(), [], {}
        while (frame := frame.f_back).f_code is not jobs.run_study.__code__:
            if re.match(r"jaxcal\.(studies|workflow|bridges)\.(?!context|traffic)", frame.f_globals["__name__"]):
                built.append(numbers_in(frame.f_locals, seen))
        raise Stopped(built)

    def unless_a_grillage(program, settings):
        """A bridge is built from its solved grillage."""
        return compiling(program, settings) if program.function is responses else stop()

    def built(config, given):
        try:
            results, _ = jobs.run_study(config, named=[*given, "cases"])
            found = numbers_in([results.rows, {**results.summary, "warnings": None}], {})
        except Stopped as stopped:
            [found] = stopped.args
            jobs.warn_of_idle_inputs(contexts[-1])
        context = contexts.pop()
        columns = re.findall(r"(`\w+`) has no effect", " ".join(context.warnings))
        return Built(found, {*columns, *context.idle}, context.settings.watch.cases)

    monkeypatch.setattr(jobs, "Context", new_context)
    monkeypatch.setattr(launching, "compiling", unless_a_grillage)
    monkeypatch.setattr(Engine, "prepare", stop)
    monkeypatch.setattr(Engine, "normals", stop)
    return built


def nested(key, value):
    first, _, rest = key.partition(".")
    return {first: nested(rest, value) if rest else value}


def changes_of_settings(config):
    tried = {key: value for key, value in leaves(config).items() if key.split(".")[0] not in NOT_TRIED}
    return {key: nested(key, another(key, value)) for key, value in tried.items()}


def changes_of_columns(config, cases):
    """Of the first case. A column that needs another beside it gets that too."""
    if not isinstance(config.get("cases"), list):
        return {}
    first, *others = config["cases"]
    beside = {"outline": {"strand_rows": "14@2.5; 14@4.5; 12@6.5"}, "tendon_layout": {"tendons": None}}
    changes = {}
    own = {
        "spans": {"span": None, "spans": [first["span"]] * 2, "deck_bars": "9@3"},
        "void": {"void": "3@17; 3@19", "moment_distribution": 0.7},
        "span_number": {"span_number": 1},
        "deck_bars": {"deck_bars": "9@4"},
    }
    for column in type(cases[0]).model_fields:
        value = cases[0].tendon_properties.material if column == "tendon_material" else first.get(column)
        changed = first | beside.get(column, {}) | (own.get(column) or {column: another(column, value)})
        changes[f"`{column}`"] = {"cases": [changed, *others]}
    return changes


def is_listed(patterns, name, key):
    return any(re.fullmatch(pattern, f"{name}: {key}") for pattern in patterns)


def test_every_experiment_is_tried():
    assert {name.split()[0] for name in RUNS} == set(experiments())


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in RUNS])
def test_a_change_alters_what_is_built_or_is_warned_of(build, name):
    config = compose(name.split()[0], RUNS[name])
    changes = changes_of_settings(config)
    before = build(config, changes)
    assert build(config, ()).numbers == before.numbers
    changes |= changes_of_columns(config, before.cases)

    # To save time, the keys that are idle at their defaults are changed all at once.
    idle = {key for key in before.warned & changes.keys() if not is_listed((*REFUSED, *HELD_IN_VAIN), name, key)}
    after = build(functools.reduce(merged, (changes[key] for key in idle), config), idle)
    assert after.numbers == before.numbers and after.warned >= idle, f"one of {sorted(idle)} is not idle"

    faults = {}
    for key in changes.keys() - idle:
        try:
            after = build(merged(config, changes[key]), [key])
        except InputError as error:
            if not is_listed(REFUSED, name, key):
                faults[key] = f"is refused: {error}"
            continue
        is_altered = after.numbers != before.numbers
        if key in after.warned and is_altered and not is_listed(HELD_IN_VAIN, name, key):
            faults[key] = "is said to have no effect, but alters what is built"
        if key not in after.warned and not is_altered and not is_listed(READ_IN_VAIN, name, key):
            faults[key] = "alters nothing, in silence"
    assert not faults, faults
