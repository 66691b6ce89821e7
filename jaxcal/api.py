"""The Python API. Each call is the command line's job, returned instead of written."""

import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Required, TypeAlias, TypedDict, cast

from jaxcal.errors import JaxcalWarning
from jaxcal.inputs.config import compose, leaves
from jaxcal.results import Results
from jaxcal.rows.general import CheckRow, ReliabilityRow
from jaxcal.rows.girders import AssessmentRow, CalibrationRow

if TYPE_CHECKING:
    from pandas import DataFrame

    from jaxcal.calibration.check import Check

Quantity = float | str  # a number in the units of `units`, or text with its own unit
_Pairs = str | Sequence[tuple[Quantity, Quantity]]
_USUAL_TARGETS = (3.5,)


class Case(TypedDict, total=False):
    """One girder of one bridge. The manual's page on inputs explains the keys.

    A bare number is in the run's `units`: ft or m for spans, spacings and overhangs, in or mm for sections, ksi or
    MPa, and kip-ft or kN·m. Text can carry its own unit, such as "26 m".
    """

    name: str
    span: Quantity  # or else `spans`
    spans: str | Sequence[Quantity]
    span_number: int
    deck_bars: _Pairs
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
    prestress: Quantity
    tendon_material: Literal["cfrp", "steel"]
    tendon_area: Quantity
    tendon_strength: Quantity
    tendon_modulus: Quantity
    girders: int
    modular_ratio: float
    moment_distribution: float
    shear_distribution: float
    skew: Quantity
    noncomposite_load: Quantity
    transfer_strength: Quantity
    humidity: Quantity
    jacking: float
    stirrup_area: Quantity
    stirrup_spacing: Quantity | _Pairs
    stirrup_zones: _Pairs
    girder_modulus: Quantity
    concrete_weight: Quantity
    diaphragms: _Pairs
    diaphragm_depth: Quantity
    diaphragm_thickness: Quantity
    bearing_length: Quantity
    lost_strands: float
    damage_from: Quantity
    damage_to: Quantity
    top_tendons: _Pairs
    mild_steel: _Pairs
    tendon_diameter: Quantity
    end_length: Quantity
    harped_tendons: float
    harp_height: Quantity
    harp_point: float
    debonded_tendons: float
    debond_length: Quantity | _Pairs
    outline: _Pairs
    void: _Pairs
    framing: Literal["i_girders", "spread_boxes", "adjacent", "hinged"]
    strand_rows: _Pairs
    tendon_layout: _Pairs
    precast_moment: Quantity
    cast_in_place_moment: Quantity
    wearing_moment: Quantity
    live_moment: Quantity
    adtt: float
    weight: float
    group: str


Cases: TypeAlias = "Sequence[Case] | str | os.PathLike[str] | DataFrame"


def run(experiment: str, **settings: Any) -> Results[dict[str, Any]]:
    """Run any experiment.

    Args:
        experiment: Its name, as in `+experiment=NAME`.
        **settings: Its keys, with nested ones as mappings. Bare numbers are in the system that `units` names:
            `us` (ft, in, ksi, kip-ft) or `si` (m, mm, MPa, kN·m).

    Returns:
        The results, in those same units. Nothing is written. A long call shows its progress, unless
        `progress=False`, and each warning is also given as a `JaxcalWarning`.

    Raises:
        InputError: An input cannot be used.
    """
    from jaxcal.jobs import run_study  # JAX is slow to import, and load_results does not need it
    from jaxcal.reporting.meter import progress_display

    with progress_display(settings.get("progress", True), at_once=False) as progress:
        results = run_study(compose(experiment, settings), progress=progress, named=leaves(settings))[0]
    if settings.get("report"):
        results.summary["warnings"].append(
            "report has no effect: a call from Python writes nothing. Use results.save()."
        )
    for message in results.summary["warnings"]:
        warnings.warn(message, JaxcalWarning, stacklevel=2 + (sys._getframe(1).f_globals is globals()))
    return results


def calibrate(cases: Cases, target_betas: Sequence[float] = (3.5,), **settings: Any) -> Results[CalibrationRow]:
    """Solve for the resistance factor φ of prestressed girders.

    Args:
        cases: The girders, as a list or a DataFrame; or the path of a table of them.
        target_betas: The reliability indices to reach.
        **settings: Those of `+experiment=tension_interior`, in the units of [`run`][jaxcal.run].

    Returns:
        A row for each case and target, with moments in kip-ft, or in kN·m with `units="si"`.
    """
    results = run("tension_interior", cases=cases, target_betas=list(target_betas), **settings)
    return cast(Results[CalibrationRow], results)


def assess(cases: Cases, **settings: Any) -> Results[AssessmentRow]:
    """Find β of girders whose `tendons` or `tendon_layout` are given.

    Args:
        cases: The girders, as a list or a DataFrame; or the path of a table of them.
        **settings: Those of `+experiment=assess`, in the units of [`run`][jaxcal.run].

    Returns:
        A row for each case, with moments in kip-ft, or in kN·m with `units="si"`.
    """
    return cast(Results[AssessmentRow], run("assess", cases=cases, **settings))


def calibrate_check(
    check: "Check | Sequence[Check] | Mapping[str, Check] | str | os.PathLike[str]",
    target_betas: Sequence[float] = _USUAL_TARGETS,
    *,
    unknown: str = "phi",
    **settings: Any,
) -> Results[CheckRow]:
    """Solve for any one factor of a member of your own, verify it, and say what it depends on.

    Args:
        check: One check; several, as a list or by name; or the path of a YAML file of one.
        target_betas: The reliability indices to reach.
        unknown: The factor to solve for. The others keep the check's values.
        **settings: Those of `+experiment=check`, such as `precision`, `method`, and `free` for a fit.

    Returns:
        A row for each check and target, in the check's own units. The summary holds `recommended`,
        `design_point_factors`, `sensitivities`, `distributions` and `fit`.

    Raises:
        InputError: The check is malformed, gives NaN at its means, or its resistance does not grow with its design.
    """
    if target_betas is not _USUAL_TARGETS:  # those are the experiment's too, and the caller did not give them
        settings["target_betas"] = list(target_betas)
    return cast(Results[CheckRow], run("check", check=check, unknown=unknown, **settings))


def reliability_of(
    limit_state: Callable[..., Any] | str | Mapping[str, Sequence[Any]],
    variables: "Mapping[str, Any] | DataFrame",
    *,
    correlation: Any = (),
    correlation_kind: Literal["pearson", "spearman", "kendall"] = "pearson",
    define: Mapping[str, str] | None = None,
    solve: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Results[ReliabilityRow]:
    """Find β of any limit state, which fails at or below 0. Its numbers are in any units that agree.

    Args:
        limit_state: A formula; any Python function that takes one sample of each variable by name; or a system of
            those. A function that JAX cannot trace is taken as costly, and is given few evaluations.
        variables: For each name: its distribution and statistics, as in a problem file; a frozen SciPy distribution;
            a constant; or, for one name, a list of values. A DataFrame has a row for each.
        correlation: Coefficients, as (name, name, coefficient); or a matrix or an OpenTURNS `NormalCopula`, in the
            order of the variables.
        correlation_kind: Whether those are of the values, or of their ranks.
        define: Intermediate values for the formula, in order.
        solve: `parameter` and `target_beta`, to solve for a name in the limit state.
        **settings: Those of `+experiment=reliability`, such as `method`, `target_cov`, `max_evaluations` and `workers`.

    Returns:
        One row, or one for each of the listed values. The summary holds `design_points` and `sensitivities`.
    """
    from jaxcal.probability.correlation import as_coefficients  # load_results does not need NumPy

    problem = {"limit_state": limit_state, "variables": variables, "solve": solve}
    correlation, correlation_kind = as_coefficients(correlation, correlation_kind)
    problem |= {"correlation": correlation, "correlation_kind": correlation_kind, "define": define}
    return cast(Results[ReliabilityRow], run("reliability", problem=problem, **settings))
