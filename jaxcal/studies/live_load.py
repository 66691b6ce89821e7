"""The bias of the live load from truck records, after Nowak and Iatsko."""

import dataclasses
import itertools
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, TypeVar, cast

from pydantic import AfterValidator, BeforeValidator, Field

from jaxcal.bridges.screens import Screen
from jaxcal.bridges.traffic.survey import Survey
from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import DesignLoad, Effect
from jaxcal.inputs.fields import Span, as_list, measure
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.load_sharing import SideBySide
from jaxcal.inputs.trucks.settings import RecordSettings, Screening, Synthetic
from jaxcal.inputs.units import unit_name
from jaxcal.probability.tail import Line, Paper, largest_normal
from jaxcal.rows.traffic import LiveLoadRow
from jaxcal.workflow import side_by_side
from jaxcal.workflow.context import Context
from jaxcal.workflow.marks import Marker
from jaxcal.workflow.outcome import Entry, Outcome
from jaxcal.workflow.truck_records import NOTABLE_RISE, account, account_of_the_lost, survey_of

_DAYS = 365
_LEAST_IN_TAIL, _ENOUGH_IN_TAIL = 10, 500
# A tail is curved if a line through its top fifth gives a bias that is this much different, and surely so.
_TOP, _CURVED, _SURE = 0.2, 0.02, 3.0
_UNLIKELY = 0.001  # that the fitted tail gives the largest record

Item = TypeVar("Item")
_Several = Annotated[
    list[Item],
    BeforeValidator(as_list),
    Field(min_length=1, max_length=40),
    AfterValidator(lambda items: list(dict.fromkeys(items))),
]
_Share = Annotated[float, measure(low=1e-5, high=0.5)]


class Inputs(RecordSettings):
    MOST_SPANS: ClassVar[int] = 40
    # Of a case, only the grillage is built. These two say why its other columns are idle.
    checks_whole_girder: ClassVar[bool] = False
    needs_jacking: ClassVar[bool] = False

    cases: Any
    side_by_side: Annotated[
        SideBySide, Idle("no bridge is given in `cases`", when=lambda settings: settings.cases is None)
    ]
    spans: Annotated[
        _Several[Span], Idle("the spans are those of `cases`", when=lambda settings: settings.cases is not None)
    ]
    adtts: _Several[Annotated[float, measure(low=1, high=1e5)]]
    years: _Several[Annotated[float, measure(high=1000)]]
    tail: _Share
    other_tails: Annotated[list[_Share], BeforeValidator(as_list), Field(max_length=20)]
    screening: Screening
    synthetic: Annotated[
        Synthetic, Idle("the trucks come from a file", when=lambda settings: not settings.is_synthetic)
    ]
    loads: DesignLoad


@dataclasses.dataclass(frozen=True)
class Tail:
    """Of one effect on one span."""

    effect: Effect
    span: float
    paper: Paper
    largest: float
    lines: dict[float, Line]  # by the share that they are fitted to
    with_lost: Line  # if the trucks that were left out or cut short are real


@dataclasses.dataclass(frozen=True)
class Traffic(Outcome[LiveLoadRow]):
    tails: list[Tail]


def run(settings: Inputs, context: Context) -> Traffic:
    if min(settings.adtts) * _DAYS * min(settings.years) < 1:
        raise InputError("years: is so short that no truck passes; give a longer period, or a larger ADTT")
    bridges = side_by_side.read_bridges(settings, context)
    spans = list(dict.fromkeys(bridge.layout.case.span for bridge in bridges)) or settings.spans
    context.begin()
    survey = Survey(spans, settings.loads, settings.screening.model_dump(), context.compute)
    files = survey_of(survey, settings, settings.synthetic, context)
    summary = account(survey, files, settings, context)
    tails, marker = _tails(survey, settings), Marker(context)
    periods = list(itertools.product(settings.adtts, settings.years))
    rows = [_row(tail, *period, settings, marker) for tail in tails for period in periods]
    if bridges:
        summary["side_by_side"] = []
        for row, (tail, (adtt, years)) in zip(rows, itertools.product(tails, periods), strict=True):
            entries = side_by_side.factors_on(bridges, tail, adtt * _DAYS * years, settings)
            cast(Entry, row).update(side_by_side.row_keys(entries))
            summary["side_by_side"] += [
                entry | {"effect": tail.effect, "adtt": adtt, "years": years} for entry in entries
            ]
    with_lost, by_share = _other_readings(tails, settings, context)
    worst = max(with_lost, key=lambda entry: entry["bias_with_lost"] / entry["bias"])
    summary["lost_trucks"] = account_of_the_lost(survey, settings.tail, worst, not settings.is_synthetic, context)
    summary["bias_with_lost_trucks"] = with_lost
    marker.warn()
    if settings.is_synthetic:
        context.caveat("The traffic is SYNTHETIC: these biases hold for no real road.")
    return Traffic(rows, summary | {"tail_shares": by_share}, tails)


def _tails(survey: Survey, settings: Inputs) -> list[Tail]:
    if survey.kept * settings.tail < _LEAST_IN_TAIL:
        raise InputError(
            f"trucks: too few records to fit a tail: {survey.kept:,} of {survey.records:,} were kept, and "
            f"tail={settings.tail:g} needs {_LEAST_IN_TAIL / settings.tail:,.0f} at the very least"
        )
    if any(ratios.overflowed for ratios in survey.ratios.values()):
        raise InputError(
            "trucks: a truck that was kept has over 100 times the effect of HL-93; check the weights' unit"
        )
    shares = sorted(
        {share for share in (settings.tail, *settings.other_tails) if survey.kept * share >= _LEAST_IN_TAIL}
    )
    tails = []
    for key, with_lost in survey.ratios_with_the_lost().items():
        paper = survey.ratios[key].paper()
        lines = {share: paper.line(share) for share in shares}
        line_with_lost = with_lost.paper().line(settings.tail) if with_lost.counts.any() else lines[settings.tail]
        tails.append(Tail(*key, paper, survey.ratios[key].largest, lines, line_with_lost))
    return tails


def _doubts(tail: Tail, trucks: float, share: float) -> Iterator[Screen]:
    line, records = tail.lines[share], int(tail.paper.counts.sum())
    bias = line.mean_of_largest(trucks)
    with_lost = tail.with_lost.mean_of_largest(trucks).value
    if with_lost > (1 + NOTABLE_RISE) * bias.value:
        yield Screen(
            "heavy_trucks_lost",
            f"with the trucks that were left out or cut short, the bias would be about {with_lost:.2f} and not "
            f"{bias.value:.2f}",
            with_lost / bias.value,
        )
    if records * share < _ENOUGH_IN_TAIL:
        yield Screen(
            "few_records",
            f"the records are too few: the line is fitted to the heaviest {records * share:.0f}, where "
            f"{_ENOUGH_IN_TAIL} are wanted, so both the bias and its standard error are uncertain",
            advice="Give more records, or a larger `tail`",
        )
    if trucks * share < 5:
        yield Screen(
            "short_period",
            "so few trucks pass in the period that the heaviest of them may be lighter than the fitted tail, so the "
            "bias is unreliable",
            advice="Give a larger `tail`, or more `years`",
        )
    if line.sigma.value < 1e-3 * line.mu.value:
        yield Screen(
            "flat_tail",
            "the heaviest trucks are all alike, so the fit predicts no heavier truck, however long the period",
            advice="Check whether the scale or the export caps the weights",
        )
    elif records * share * _TOP >= _LEAST_IN_TAIL:
        change = tail.paper.line(share * _TOP).mean_of_largest(trucks).plus(-1, bias)
        if abs(change.value) > max(_CURVED * bias.value, _SURE * change.error):
            yield Screen(
                "curved_tail",
                "the tail is not straight (the heaviest trucks do not follow the fitted line): the top "
                f"{share * _TOP:.2%} alone gives a bias that is {abs(change.value) / bias.value:.0%} "
                f"{'higher' if change.value > 0 else 'lower'}",
                1 + change.value / bias.value,
                "Try a smaller `tail`, which fits the line to the heaviest trucks alone",
            )
    if tail.largest > 1.001 * line.mu.value and line.chance_of_reaching(tail.largest, records) < _UNLIKELY:
        sentence = f"the largest record, at {tail.largest:.2f} times HL-93, lies far beyond the fitted line"
        if tail.largest > bias.value:
            sentence += ", and above the bias"
        advice = "If that truck is real, the bias may be too low. If it is a faulty record, remove it"
        yield Screen("beyond_the_fit", sentence, tail.largest / bias.value, advice)


def _row(tail: Tail, adtt: float, years: float, settings: Inputs, marker: Marker) -> LiveLoadRow:
    trucks, line = adtt * _DAYS * years, tail.lines[settings.tail]
    bias, yearly = line.mean_of_largest(trucks), line.mean_of_largest(adtt * _DAYS)
    others = [other.mean_of_largest(trucks).value for other in tail.lines.values()]
    span, unit = float(f"{marker.context.convert(tail.span, 'span'):.12g}"), unit_name("span", settings.units)
    label = f"{tail.effect} at {span:.4g} {unit}"
    marks = marker.remarks({"case": "The traffic"}, label, None, _doubts(tail, trucks, settings.tail))
    return {
        "span": span,
        "span_unit": unit,
        "effect": tail.effect,
        "adtt": adtt,
        "years": years,
        "status": "ok",
        "bias": bias.value,
        "bias_se": bias.error,
        "bias_one_year": yearly.value,
        "bias_one_year_se": yearly.error,
        "bias_lowest": min(others),
        "bias_highest": max(others),
        "cov_of_largest": line.sigma.value * largest_normal(trucks)[1] / bias.value,
        "tail_mean": line.mu.value,
        "tail_std": line.sigma.value,
        "largest_seen": tail.largest,
        "records": int(tail.paper.counts.sum()),
        "traffic": "synthetic" if settings.is_synthetic else "measured",
        "screens": marks["screens"],
        "note": marks["note"],
    }


def _other_readings(tails: list[Tail], settings: Inputs, context: Context) -> tuple[list[Entry], list[Entry]]:
    """Each bias beside an estimate of what it would be with the lost trucks; and as each share of the tail gives it.

    They are for the most traffic and the longest period, where both matter most.
    """
    adtt, years = max(settings.adtts), max(settings.years)
    trucks = adtt * _DAYS * years
    with_lost, by_share = [], []
    for tail in tails:
        label = {"span": context.convert(tail.span, "span"), "effect": tail.effect, "adtt": adtt, "years": years}
        biases = {share: line.mean_of_largest(trucks) for share, line in tail.lines.items()}
        raised = tail.with_lost.mean_of_largest(trucks)
        with_lost.append(label | {"bias": biases[settings.tail].value, "bias_with_lost": raised.value})
        for share, bias in biases.items():
            by_share.append(label | {"tail": share, "bias": bias.value, "bias_se": bias.error})
    return with_lost, by_share
