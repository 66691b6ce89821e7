"""Abejide and Abejide's post-tensioned beam: its β, and their sweeps of force, modulus, eccentricity and span."""

import dataclasses
import itertools
from collections.abc import Sequence

from jaxcal.errors import InputError
from jaxcal.inputs.fields import Positive, Record
from jaxcal.inputs.problems import ReadProblem, read_problem
from jaxcal.reliability.answer import Answer
from jaxcal.reliability.approximations import first_order_moments, form
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.form import from_the_origin
from jaxcal.reliability.problem import Problem
from jaxcal.reliability.simulation import monte_carlo
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table
from jaxcal.studies.context import Context
from jaxcal.studies.reliability import ANSWER_COLUMNS, MethodSettings, refuse_truth_values

_SWEPT = ("P", "Zb", "L", "e")


class Sweep(Record):
    P: list[Positive]
    Zb: list[Positive]
    L: list[Positive]
    e: list[Positive]


class Inputs(MethodSettings):
    worked_example_modulus: Positive
    sweep: Sweep


def _with_means(read: ReadProblem, means: dict[str, float]) -> Problem:
    """Each variable keeps its COV."""
    variables = dict(read.variables)
    for name, mean in means.items():
        old = variables[name]
        variables[name] = dataclasses.replace(old, mean=mean, std=old.std * mean / old.mean)
    return Problem.of(read.problem.function, variables)


def _by_form(problems: Sequence[Problem], settings: Inputs, engine: Engine) -> list[Answer]:
    return [
        form([point] if point.converged else [], int(point.evaluations))
        for point in from_the_origin(problems, engine.compute, settings.max_iterations)
    ]


def run(settings: Inputs, context: Context) -> Findings:
    read = read_problem(settings.problem, settings, context.warn)
    plain_families = all(
        spec.distribution not in ("gamma", "uniform", "truncated_normal") for spec in read.spec.variables.values()
    )
    if not read.variables.keys() >= set(_SWEPT) or read.spec.correlation or read.spec.solve or not plain_families:
        raise InputError("problem: this study needs independent, unbounded P, Zb, L and e; see +experiment=reliability")
    grid = [
        dict(zip(_SWEPT, means, strict=True))
        for means in itertools.product(*(getattr(settings.sweep, n) for n in _SWEPT))
    ]
    context.warn_unused(settings.unused("monte_carlo", searches=True))
    refuse_truth_values(read, Engine(context.compute, settings.seed))
    engine = context.begin()
    base = {name: read.variables[name].mean for name in _SWEPT}
    example = base | {"Zb": settings.worked_example_modulus}
    answers = _by_form([_with_means(read, means) for means in (base, example, *grid)], settings, engine)
    counted = monte_carlo(read.problem, 0.0, engine, settings.options())
    margin, _ = first_order_moments(_with_means(read, example), read.pearson, engine)

    def row(case: str, means: dict[str, float], answer: Answer) -> Row:
        return {
            "case": case,
            **means,
            **{
                key: getattr(answer, key)
                for key in ("method", "status", "beta", "beta_se", "pf", "pf_se", "evaluations")
            },
        }

    beam = [row("Table 1", base, answers[0]), row("Table 1", base, counted), row("worked example", example, answers[1])]
    swept = [row("sweep", means, answer) for means, answer in zip(grid, answers[2:], strict=True)]
    means_columns = [
        Column("P", "P (kN)", "g"),
        Column("Zb", "Zb (mm³)", ".3g"),
        Column("L", "L (m)", "g"),
        Column("e", "e (mm)", "g"),
    ]
    ranges = [
        {"P": force, "Zb": modulus, "lowest": min(betas, default=None), "highest": max(betas, default=None)}
        for modulus, force in itertools.product(settings.sweep.Zb, settings.sweep.P)
        for betas in [[r["beta"] for r in swept if (r["P"], r["Zb"]) == (force, modulus) and r["beta"] is not None]]
    ]
    negative = sum((r["beta"] or 0) < 0 for r in swept)
    context.warn("This limit state is decompression of the soffit, not the ultimate strength that the paper calls it.")
    by_form, by_counting = Column("beta", "", ".3f").text(beam[0]), Column("pf", "", ".3f").text(beam[1])
    return Findings(
        f"Against decompression of its soffit, the beam has β = {by_form or 'no value'} by FORM, "
        f"and Pf = {by_counting or 'no value'} by counting.",
        beam + swept,
        {"worked_example_margin": margin, "negative_betas": negative, "units": "kN, m and mm, as in the paper"},
        [
            Table(
                "The beam",
                [Column("case", "Case"), means_columns[1], *ANSWER_COLUMNS],
                beam,
                f"The worked example's margin at the means is {margin:.0f} kN·m.",
            ),
            Table(
                "The sweeps, by FORM",
                [*means_columns[:2], Column("lowest", "Lowest β", ".2f"), Column("highest", "Highest β", ".2f")],
                ranges,
                f"{negative} of the {len(swept)} values are negative: there, decompression is more likely than not.",
            ),
        ],
        lambda: [_plot(number, entry, swept, settings.sweep.L) for number, entry in enumerate(ranges, 1)],
        [
            f"G = {read.written['limit_state']}, in kN·m, from the worked example: the paper's Eq. 11–15 are garbled.",
            "The paper's Table 1 misprints the mean of Zb; its COV and deviation imply 1e8 mm³.",
            "The eccentricities and spans of the sweeps are assumed. Each swept variable keeps its COV.",
            "This study uses the paper's units, whatever `units` says.",
        ],
    )


def _plot(number: int, entry: Row, swept: list[Row], spans: list[float]) -> Plot:
    series = [Series("level", y=[0])]
    for k, span in enumerate(spans):
        line = [
            r for r in swept if (r["P"], r["Zb"], r["L"]) == (entry["P"], entry["Zb"], span) and r["beta"] is not None
        ]
        series.append(Series("line", [r["e"] for r in line], [r["beta"] for r in line], f"L = {span:g} m", k))
    return Plot(
        f"sweep_{number}", f"P = {entry['P']:g} kN, Zb = {entry['Zb']:.3g} mm³", "Eccentricity (mm)", "β", series
    )
