"""The settings of the checks along a whole girder. conf/model/checks.yaml and whole_girder.yaml explain the keys."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo

from jaxcal.inputs.cases import FOR_WHOLE_GIRDER, Case, Material, StirrupArea
from jaxcal.inputs.fields import Measure, Positive, Record, as_list, measure, refuse
from jaxcal.inputs.girders import GirderSettings
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.materials import Fraction
from jaxcal.inputs.pairs import BEYOND_ANY_SPAN, MOST_ZONES, SPACING
from jaxcal.inputs.units import UnitSystem, in_system
from jaxcal.rows.names import check_name

Share = Annotated[float, measure(high=1, zero=True)]
StirrupSpacing = Annotated[float, BeforeValidator(lambda written, info: SPACING(written, info))]


def _for_check(check: str) -> Idle:
    return Idle(
        f"{check_name(check)} is not checked in this run", when=lambda settings: not settings.makes_check(check)
    )


def _unless_solved_for(check: str) -> Idle:
    return Idle("it is the factor that this run solves for", when=lambda settings: settings.finds_factor_of == check)


_FOR_FLEXURE, _FOR_SHEAR, _FOR_SERVICE = _for_check("flexure"), _for_check("shear"), _for_check("service_tension")
FOR_CONTINUITY = Idle("no girder is continuous")
_FOR_MATERIAL = Idle("no case has tendons of that material, or its tendons are given and so are not checked")


class ResistanceFactors(Record):
    cfrp: Annotated[Fraction, _FOR_FLEXURE, _FOR_MATERIAL]
    steel: Annotated[Fraction, _FOR_FLEXURE, _FOR_MATERIAL]
    steel_in_compression: Annotated[Fraction, _FOR_FLEXURE, _FOR_MATERIAL]
    deck_bars: Annotated[
        Fraction, _for_check("negative_flexure"), _unless_solved_for("negative_flexure"), FOR_CONTINUITY
    ]
    shear: Annotated[Fraction, _FOR_SHEAR, _unless_solved_for("shear")]
    shear_where_debonded: Annotated[Fraction, _FOR_SHEAR, Idle("no tendon is debonded")]


def _depths_or_dv(written: object, info: ValidationInfo) -> object:
    return written if written == "dv" else Measure(high=2)(written, info)


class CheckRules(Record):
    phi: ResistanceFactors
    jacking_limit: Annotated[dict[Material, Fraction], _for_check("tendon_stress"), _FOR_MATERIAL]
    bonded_top_bars: Annotated[bool, _for_check("transfer_tension")]
    exposure: Annotated[Literal["moderate", "severe"], _FOR_SERVICE]
    service_live_factor: Annotated[
        float,
        measure(high=3),
        Idle(
            "it is the factor that this run solves for, or a rating takes it from `levels`",
            when=lambda settings: settings.finds_factor_of == "service_tension",
        ),
    ]
    dual_tandem: Annotated[bool, _for_check("negative_flexure"), FOR_CONTINUITY]
    cracking_dead_load: Annotated[bool, _for_check("minimum_reinforcement")]
    debonded_development: Annotated[float, measure(low=1, high=5), _FOR_FLEXURE, Idle("no tendon is debonded")]
    critical_section: Annotated[float | Literal["dv"], BeforeValidator(_depths_or_dv), _FOR_SHEAR]
    least_moment: Annotated[bool, _FOR_SHEAR]
    locked_in: Annotated[
        Fraction,
        _FOR_SHEAR,
        Idle("the losses are not computed, so the locked-in stress fpo is the prestress that is given or assumed"),
    ]
    aggregate: Annotated[
        float, measure("size", high=4, zero=True), _FOR_SHEAR, Idle("every girder has at least the minimum of stirrups")
    ]


class Detailing(Record):
    stirrup_area: Annotated[StirrupArea, Idle("no stirrups are designed, or every case gives its own area")]
    stirrup_spacings: Annotated[list[StirrupSpacing], BeforeValidator(as_list), Field(min_length=1, max_length=8)]
    most_zones: Annotated[int, Field(ge=1, le=MOST_ZONES), Idle("no stirrups are designed")]
    most_top_tendons: Annotated[int, Field(ge=0, le=20), Idle("every case gives its own top tendons")]
    deck_bar_step: Annotated[float, measure("area", 0.01, 5), Idle("no deck bars are designed")]
    most_harped: Share
    harp_cfrp: Annotated[bool, Idle("no CFRP tendons are designed")]
    most_debonded: Share
    debond_lengths: Annotated[
        list[Annotated[float, measure(high=0.35)]], BeforeValidator(as_list), Field(min_length=1, max_length=20)
    ]


class CheckedSettings(GirderSettings):
    """Enough for the code's verdict."""

    checks: Annotated[CheckRules, FOR_WHOLE_GIRDER]

    @property
    def checks_whole_girder(self) -> bool:
        return True

    @property
    def checks_piers(self) -> bool:
        return self.checks_whole_girder

    @property
    def finds_factor_of(self) -> str | None:
        """The check whose factor the run finds for itself, and so does not take from `checks`."""
        return None

    def makes_check(self, check: str) -> bool:
        """Whether the run can make the check of this name."""
        return True


class DesignSettings(CheckedSettings):
    """Enough for a design too."""

    detailing: Annotated[Detailing, FOR_WHOLE_GIRDER, _FOR_FLEXURE, Idle("this run designs nothing that uses it")]


class Service(Record):
    failure: Literal["limit", "decompression"]
    one_lane: Annotated[bool, Idle("the share of the live load is given")]
    live_bias: Any
    years: Positive


class WholeSettings(CheckedSettings):
    """Enough for β too."""

    service: Service
    hogging_bias: Annotated[float, measure(high=3), FOR_CONTINUITY] = 1.0


def _faults_of_stirrups(case: Case) -> Iterator[str]:
    """An area and a spacing are needed, or neither. An area of 0 says that there are none."""
    if case.stirrup_area == 0:
        return
    if (case.stirrup_area is None) != (not case.zones):
        yield f"{'stirrup_spacing' if case.stirrup_area else 'stirrup_area'}: is missing; stirrups need both"
    column = "stirrup_zones" if case.stirrup_zones else "stirrup_spacing"
    ends = [end for end, _ in case.zones]
    if any(case.span * (1 + 1e-5) < end < BEYOND_ANY_SPAN for end in ends):
        yield f"{column}: a zone ends beyond the span. Write each as spacing@distance from the bearing"
    elif any(end >= case.span / 2 for end in ends[:-1]):
        yield f"{column}: a zone starts beyond midspan. Both ends are taken as alike, so give the zones up to midspan"
    if case.stirrup_zones and case.stirrup_spacing not in (None, case.stirrup_zones):
        closest = min(spacing for _, spacing in case.zones)
        if isinstance(case.stirrup_spacing, tuple) or abs(case.stirrup_spacing / closest - 1) > 1e-5:
            yield "stirrup_spacing: must be the closest spacing of stirrup_zones, or be left out"


def require_stirrups(cases: list[tuple[str, Case]]) -> None:
    refuse([f"{place}: {fault}" for place, case in cases for fault in _faults_of_stirrups(case)])


def _faults_of_profile(case: Case, count: float) -> Iterator[str]:
    harped = case.harped_tendons or 0
    debonded = sum(tendons for _, tendons in case.debond_steps)
    if harped > count:
        yield f"harped_tendons: {harped:g} are more than the girder's {count:g} tendons"
    elif debonded and debonded >= count - harped:
        yield f"debonded_tendons: {debonded:g} must be fewer than its {count - harped:g} straight ones"
    if harped and not 0 < (case.harp_height or 0) < case.girder_depth:
        yield "harp_height: give the harped tendons' height at the girder's end, inside the girder"
    if any(not 0 < length < case.shortest_span / 2 for length, _ in case.debond_steps):
        yield "debond_length: give each length from the girder's end, less than half the span"
    if case.debonded_tendons is not None and abs(case.debonded_tendons - debonded) > 1e-9:
        yield f"debonded_tendons: is {case.debonded_tendons:g}, but the steps of debond_length hold {debonded:g}"


def require_profiles(cases: list[tuple[str, Case]]) -> None:
    """Of the cases that give their tendons. A study of midspan alone takes no profile, and so asks for none."""
    counted = [(place, case, case.tendon_count) for place, case in cases if case.tendon_count]
    refuse([f"{place}: {fault}" for place, case, count in counted for fault in _faults_of_profile(case, count)])


def require_deck_bars(cases: list[tuple[str, Case]]) -> None:
    """Of the continuous cases that give their tendons."""
    advice = "Give the bars over the piers as area@depth, such as '8@4'; +experiment=design finds them"
    lacking = [place for place, case in cases if case.is_continuous and case.tendon_count and not case.deck_bars]
    refuse([f"{place}: deck_bars: is missing. {advice}" for place in lacking])


def _is_off_the_girder(x: float, case: Case, inside: bool) -> bool:
    spans, lengths = case.checked_spans, case.span_lengths
    ends_on_a_bearing = spans.stop == len(lengths)
    end = sum(lengths[: spans.stop]) * (1 - 1e-9 if inside and ends_on_a_bearing else 1 + 1e-9)
    return not sum(lengths[: spans.start]) * (1 - 1e-9) <= x <= end


def require_stations(
    cases: list[tuple[str, Case]], stations: Sequence[float], units: UnitSystem, inside: bool = False
) -> None:
    """If they must be `inside`, the far bearing is off the span too."""
    refuse(
        [
            f"{place}: stations: {in_system(x, 'span', units):g} is off its span"
            for place, case in cases
            for x in stations
            if _is_off_the_girder(x, case, inside)
        ]
    )
