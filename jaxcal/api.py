"""The Python API. Each call is the command line's job, returned instead of written."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NotRequired, Required, TypedDict, cast

from jaxcal.inputs.config import compose
from jaxcal.results import Results

Quantity = float | str  # a number in the units of `units`, or text with its own unit
_Pairs = str | Sequence[tuple[Quantity, Quantity]]


class Case(TypedDict, total=False):
    """One girder. docs/inputs.md explains the keys."""

    name: str
    span: Required[Quantity]
    girder: Required[str]
    spacing: Required[Quantity]
    position: Literal["interior", "exterior"]
    tendon: str
    tendons: float
    deck_thickness: Quantity
    deck_strength: Quantity
    girder_strength: Quantity
    haunch: Quantity
    overhang: Quantity
    barrier_width: Quantity
    barrier_load: Quantity
    overlay_thickness: Quantity
    overlay_load: Quantity
    prestress: float
    tendon_material: Literal["cfrp", "steel"]
    tendon_area: Quantity
    tendon_strength: Quantity
    tendon_modulus: Quantity
    girders: int
    modular_ratio: float
    moment_distribution: float
    shear_distribution: float
    outline: _Pairs
    strand_rows: _Pairs
    tendon_layout: _Pairs
    precast_moment: Quantity
    cast_in_place_moment: Quantity
    wearing_moment: Quantity
    live_moment: Quantity
    weight: float
    group: str


class CalibrationRow(TypedDict):
    case: str
    target_beta: float
    status: Literal["ok", "unreachable", "not_converged"]
    phi: float | None
    phi_se: float | None
    phi_published: float | None
    tendons: float | None
    mode: Literal["tension", "compression"] | None
    mu: float
    mn: float | None
    beta_max: float | None
    beta_max_se: float | None
    tendons_built: int | None
    mn_built: float | None
    beta_built: float | None
    beta_built_se: float | None
    note: str | None
    verified: NotRequired[bool | None]


class AssessmentRow(TypedDict):
    case: str
    status: Literal["ok", "not_converged"]
    beta: float | None
    beta_se: float | None
    pf: float | None
    mu: float
    mn: float | None
    mode: Literal["tension", "compression"] | None
    note: str | None


class ReliabilityRow(TypedDict):
    method: str
    status: Literal["ok", "bound", "unreachable", "not_converged"]
    beta: float | None
    beta_se: float | None
    pf: float | None
    pf_se: float | None
    pf_lower: float | None
    pf_upper: float | None
    evaluations: int
    invalid_samples: int
    parameter: float | None
    parameter_se: float | None
    note: str | None


Cases = Sequence[Case] | str | os.PathLike[str]


def run(experiment: str, **settings: Any) -> Results[dict[str, Any]]:
    """Any experiment. `settings` are its keys, with nested ones as mappings. Bad input raises InputError."""
    from jaxcal.studies.run import run_study  # JAX is slow to import, and load_results does not need it

    results = run_study(compose(experiment, settings))[0]
    if settings.get("report"):
        results.summary["warnings"].append("report has no effect: a call from Python writes nothing.")
    return results


def calibrate(cases: Cases, target_betas: Sequence[float] = (3.5,), **settings: Any) -> Results[CalibrationRow]:
    """φ for each case and target."""
    results = run("tension_interior", cases=cases, target_betas=list(target_betas), **settings)
    return cast(Results[CalibrationRow], results)


def assess(cases: Cases, **settings: Any) -> Results[AssessmentRow]:
    """β of girders whose `tendons` or `tendon_layout` are given."""
    return cast(Results[AssessmentRow], run("assess", cases=cases, **settings))


def reliability_of(
    limit_state: Callable[..., Any] | str | Mapping[str, Sequence[Any]],
    variables: Mapping[str, Mapping[str, Any] | float],
    *,
    correlation: Sequence[tuple[str, str, float]] = (),
    solve: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Results[ReliabilityRow]:
    """β of a formula, a system, or a JAX function that takes one sample of each variable by name."""
    problem = {"limit_state": limit_state, "variables": variables, "correlation": list(correlation), "solve": solve}
    return cast(Results[ReliabilityRow], run("reliability", problem=problem, **settings))
