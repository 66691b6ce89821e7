"""Abejide and Abejide's post-tensioned beam: its β, and their sweeps of force, modulus, eccentricity and span."""

import itertools
from typing import cast

from jaxcal.errors import InputError
from jaxcal.inputs.fields import Positive, Record
from jaxcal.probability.distributions import BY_MOMENTS
from jaxcal.reliability.answer import Answer
from jaxcal.reliability.approximations import form, tangent_at_the_means
from jaxcal.reliability.form import from_the_origin
from jaxcal.reliability.problem import Problem
from jaxcal.reliability.simulation import monte_carlo
from jaxcal.rows.general import AnswerKeys, BeamRow
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Outcome
from jaxcal.workflow.problems import BuiltProblem, MethodSettings, build_problem, require_margins

_SWEPT = ("P", "Zb", "L", "e")


class Sweep(Record):
    P: list[Positive]
    Zb: list[Positive]
    L: list[Positive]
    e: list[Positive]


class Inputs(MethodSettings):
    worked_example_modulus: Positive
    sweep: Sweep


def _with_means(built: BuiltProblem, means: dict[str, float]) -> Problem:
    """Each variable keeps its COV."""
    variables = dict(built.variables)
    for name, mean in means.items():
        old = variables[name]
        variables[name] = old.restated(mean, old.std * mean / old.mean)
    return Problem.of(built.problem.function, variables)


def _row(case: str, means: dict[str, float], answer: Answer) -> BeamRow:
    answered = {key: getattr(answer, key) for key in AnswerKeys.__annotations__}
    return cast(BeamRow, {"case": case, **means, **answered})


def run(settings: Inputs, context: Context) -> Outcome[BeamRow]:
    built = build_problem(settings, context)
    spec = built.spec
    bounded = any(type(v.taken_as_exact()) not in BY_MOMENTS for v in built.variables.values()) or any(
        v.values for v in spec.variables.values()
    )
    if not built.variables.keys() >= set(_SWEPT) or built.problem.mixing is not None or spec.solve or bounded:
        raise InputError("problem: this study needs independent, unbounded P, Zb, L and e; see +experiment=reliability")
    axes = (getattr(settings.sweep, name) for name in _SWEPT)
    grid = [dict(zip(_SWEPT, means, strict=True)) for means in itertools.product(*axes)]
    engine = context.begin()
    require_margins(built, engine)
    base = {name: built.variables[name].mean for name in _SWEPT}
    example = base | {"Zb": settings.worked_example_modulus}
    problems = [_with_means(built, means) for means in (base, example, *grid)]
    points = from_the_origin(problems, engine.compute, settings.max_iterations)
    at_base, at_example, *answers = (
        form([point] if point.converged else [], int(point.evaluations)) for point in points
    )
    counted = monte_carlo(built.problem, 0.0, engine, settings.options())

    beam = [_row("Table 1", base, at_base), _row("Table 1", base, counted), _row("worked example", example, at_example)]
    swept = [_row("sweep", means, answer) for means, answer in zip(grid, answers, strict=True)]
    context.warn(
        "This limit state is decompression of the soffit, not the ultimate strength that the paper calls it. Do not "
        "compare its β with a target for strength."
    )
    summary = {
        "worked_example_margin": tangent_at_the_means(problems[1], engine)[0],
        "negative_betas": sum((row["beta"] or 0) < 0 for row in swept),
        "units": "kN, m and mm, as in the paper",
    }
    return Outcome(beam + swept, summary)
