"""The Python API. Each call is the command line's job, returned instead of written."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Required, TypedDict, cast

from jaxcal.inputs.config import compose
from jaxcal.results import Results
from jaxcal.rows.general import CheckRow, ReliabilityRow
from jaxcal.rows.girders import AssessmentRow, CalibrationRow

if TYPE_CHECKING:
    from jaxcal.calibration.check import Check

Quantity = float | str  # a number in the units of `units`, or text with its own unit
_Pairs = str | Sequence[tuple[Quantity, Quantity]]


class Case(TypedDict, total=False):
    """One girder of one bridge. The manual's page on inputs explains the keys.

    A bare number is in the run's `units`: ft or m for spans, spacings and overhangs, in or mm for sections, ksi or
    MPa, and kip-ft or kN·m. Text can carry its own unit, such as "26 m".
    """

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
    skew: Quantity
    noncomposite_load: Quantity
    transfer_strength: Quantity
    humidity: Quantity
    jacking: float
    stirrup_area: Quantity
    stirrup_spacing: Quantity
    top_tendons: _Pairs
    mild_steel: _Pairs
    tendon_diameter: Quantity
    end_length: Quantity
    harped_tendons: float
    harp_height: Quantity
    harp_point: float
    debonded_tendons: float
    debond_length: Quantity
    outline: _Pairs
    strand_rows: _Pairs
    tendon_layout: _Pairs
    precast_moment: Quantity
    cast_in_place_moment: Quantity
    wearing_moment: Quantity
    live_moment: Quantity
    adtt: float
    weight: float
    group: str


Cases = Sequence[Case] | str | os.PathLike[str]


def run(experiment: str, **settings: Any) -> Results[dict[str, Any]]:
    """Run any experiment.

    Args:
        experiment: Its name, as in `+experiment=NAME`.
        **settings: Its keys, with nested ones as mappings. Bare numbers are in the system that `units` names:
            `us` (ft, in, ksi, kip-ft) or `si` (m, mm, MPa, kN·m).

    Returns:
        The results, in those same units. Nothing is written or printed.

    Raises:
        InputError: An input cannot be used.
    """
    from jaxcal.jobs import run_study  # JAX is slow to import, and load_results does not need it

    results = run_study(compose(experiment, settings))[0]
    if settings.get("report"):
        results.summary["warnings"].append(
            "report has no effect: a call from Python writes nothing. Use results.save()."
        )
    return results


def calibrate(cases: Cases, target_betas: Sequence[float] = (3.5,), **settings: Any) -> Results[CalibrationRow]:
    """Solve for the resistance factor φ of prestressed girders.

    Args:
        cases: The girders, or the path of a table of them.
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
        cases: The girders, or the path of a table of them.
        **settings: Those of `+experiment=assess`, in the units of [`run`][jaxcal.run].

    Returns:
        A row for each case, with moments in kip-ft, or in kN·m with `units="si"`.
    """
    return cast(Results[AssessmentRow], run("assess", cases=cases, **settings))


def calibrate_check(
    check: "Check | Sequence[Check] | Mapping[str, Check] | str | os.PathLike[str]",
    target_betas: Sequence[float] = (3.5,),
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
    return cast(
        Results[CheckRow], run("check", check=check, target_betas=list(target_betas), unknown=unknown, **settings)
    )


def reliability_of(
    limit_state: Callable[..., Any] | str | Mapping[str, Sequence[Any]],
    variables: Mapping[str, Mapping[str, Any] | float],
    *,
    correlation: Sequence[tuple[str, str, float]] = (),
    solve: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Results[ReliabilityRow]:
    """Find β of any limit state, which fails at or below 0. Its numbers are in any units that agree.

    Args:
        limit_state: A formula, a system of them, or a JAX function that takes one sample of each variable by name.
        variables: Each one's distribution and statistics, as in a problem file; or a constant.
        correlation: Pearson coefficients, as (name, name, coefficient).
        solve: `parameter` and `target_beta`, to solve for a name in the limit state.
        **settings: Those of `+experiment=reliability`, such as `method` and `target_cov`.

    Returns:
        One row.
    """
    problem = {"limit_state": limit_state, "variables": variables, "correlation": list(correlation), "solve": solve}
    return cast(Results[ReliabilityRow], run("reliability", problem=problem, **settings))
