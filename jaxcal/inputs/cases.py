"""A case: one girder of one bridge."""

import dataclasses
import functools
import math
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from jaxcal.inputs import catalogue
from jaxcal.inputs.case_faults import MOST_PRESTRESS, require_sound
from jaxcal.inputs.cross_sections import SIDE_BY_SIDE, Drawing, FramingName
from jaxcal.inputs.fields import (
    ConcreteStrength,
    FibreStrength,
    LineLoad,
    Measure,
    Modulus,
    Moment,
    NotNegative,
    Positive,
    Record,
    Size,
    Spacing,
    Span,
    Text,
    measure,
    one_of,
)
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.numbers import parse_quantity
from jaxcal.inputs.pairs import (
    BEYOND_ANY_SPAN,
    HEIGHT,
    MOST_SPANS,
    DebondSteps,
    DeckBars,
    Diaphragms,
    Pairs,
    Spans,
    StirrupZones,
    pairs,
)

Material = Literal["cfrp", "steel"]
Rows = Annotated[Pairs, pairs(Measure(high=200), HEIGHT, "14@2.5; 12@4.5")]
Outline = Annotated[Pairs, pairs(Measure("size", 0.5, 400), HEIGHT, "26@0; 26@8; 8@17; 20@54")]
Void = Annotated[Pairs, pairs(Measure("size", high=400, zero=True), HEIGHT, "36@5.5; 36@21.5")]
Framing = Annotated[
    FramingName,
    one_of(i_girders="i_girder i_beams", spread_boxes="spread_box spread", adjacent="adjacent_boxes", hinged=""),
]
BarRows = Annotated[Pairs, pairs(Measure("area", high=100), HEIGHT, "1.2@3; 0.6@50")]
Lanes = Annotated[float, measure(high=5)]  # on one girder
Offset = Annotated[float, measure("span", high=180, zero=True)]
StirrupArea = Annotated[float, measure("area", high=5, zero=True)]
Humidity = Annotated[float, measure("percentage", 10, 100)]
Jacking = Annotated[float, measure(low=0.1, high=0.95)]
EndLength = Annotated[float, measure("size", high=120, zero=True)]
Prestress = Annotated[float, measure(high=0.9, zero=True)]
HarpPoint = Annotated[float, measure(low=0.1, high=0.5)]
BearingLength = Annotated[float, measure("size", high=60, zero=True)]
Density = Annotated[float, measure("unit_weight", 0.085 / 12**3, 0.175 / 12**3)]


def _share_or_stress(written: object, info: ValidationInfo) -> float:
    """A prestress. Without a unit, a number up to 100 could be a percentage, and so is never taken as a stress."""
    try:
        number = parse_quantity(written, "number", "us")
    except ValueError:  # it has a unit
        return Measure("stress", 10, 1000)(written, info)
    if number > 100:
        return Measure("stress", 10, 1000)(written, info)
    if number > MOST_PRESTRESS:
        raise ValueError(
            f"must be a share of the tendon's strength up to {MOST_PRESTRESS:g}, or a stress with its unit, "
            f"but is {number:g}"
        )
    return Measure(high=MOST_PRESTRESS, zero=True)(written, info)


# Why a column can be without effect.
FOR_WHOLE_GIRDER = Idle(
    "the girder is not checked along its span", when=lambda settings: not settings.checks_whole_girder
)
FOR_JACKING = Idle(
    "the losses are not computed (see `losses.method`)", when=lambda settings: not settings.needs_jacking
)
FOR_LOSSES = Idle("the losses are not computed (see `losses.method`)")
_FOR_EDGE = Idle(
    "it is used only for an exterior girder, or for a roadway that may have one lane. It is not needed for loads that "
    "are given, and beams that lie side by side take it only from their own row"
)
_FOR_SHARE = Idle("it is used only to compute the girder's share of the live load, which this run does not do")
_FOR_COUNT = Idle(
    "the number of girders is used only to compute the share of the live load, and for an interior girder only if "
    "there are 3, or if the roadway may have one lane"
)
_FOR_SKEW = Idle(
    "the skew is used only to compute the share of the live load, and for moment only from 30° and with at least 4 "
    "girders"
)
_FOR_MECHANICS = Idle("the resistance is given by a bias and a COV, so the section is not analysed")
_FOR_MOMENT = Idle("only shear is analysed")
_FOR_OVERLAY = Idle("the overlay is already given as wearing_moment, or by its load in place of its thickness")
_FOR_PROFILE = Idle("the design chooses the harping and debonding itself, or no tendon is harped or debonded")
_FOR_STIRRUPS = Idle("the stirrups are designed, or are not checked, or there are none")
_FOR_STIFFNESS = Idle("this run computes no losses, stresses or share of the live load from the concrete's stiffness")
_FOR_GRILLAGE = Idle(
    "a diaphragm's stiffness is used only in a grillage analysis, and only if diaphragm_depth is given"
)
_FOR_CONTINUITY = Idle("the girder is not continuous, or its piers are not checked")
_FOR_GIRDER = Idle("this experiment's model of the section leaves it out")


class Bridge(Record):
    """What a case may leave to the experiment. The defaults are in conf/model/bridge.yaml."""

    position: Annotated[
        Literal["interior", "exterior"], one_of(interior="int i internal inner", exterior="ext e external outer edge")
    ]
    tendon: Annotated[Text, _FOR_MECHANICS]
    deck_thickness: Annotated[float, measure("size", high=30, zero=True)]  # 0 for a beam without a deck
    deck_strength: Annotated[ConcreteStrength, Idle("the beam has no deck")]
    girder_strength: ConcreteStrength
    haunch: Annotated[float, measure("size", high=15, zero=True)]
    overhang: Annotated[Offset, _FOR_EDGE]
    barrier_width: Annotated[Offset, _FOR_EDGE]
    barrier_load: LineLoad
    overlay_thickness: Annotated[float, measure("size", high=20, zero=True), _FOR_OVERLAY]
    overlay_load: Annotated[LineLoad | None, _FOR_OVERLAY] = None  # on this girder, in place of the thickness
    # After all losses: a share of the tendon's strength, or if it is above 1, a stress.
    prestress: Annotated[Annotated[float, BeforeValidator(_share_or_stress)] | None, _FOR_MECHANICS] = None
    tendon_material: Annotated[
        Annotated[Literal["cfrp", "steel"], one_of(cfrp="cfcc", steel="")] | None, _FOR_MECHANICS
    ] = None
    tendon_area: Annotated[Annotated[float, measure("area", 0.01, 10)] | None, _FOR_MECHANICS] = None
    tendon_strength: Annotated[FibreStrength | None, _FOR_MECHANICS] = None
    tendon_modulus: Annotated[Modulus | None, _FOR_MECHANICS] = None
    girders: Annotated[Annotated[int, measure(low=2, high=100)] | None, _FOR_COUNT] = None  # across the bridge
    modular_ratio: Annotated[Annotated[float, measure(low=0.3, high=4)] | None, _FOR_SHARE] = (
        None  # the girder's E over the deck's
    )
    moment_distribution: Annotated[Lanes | None, Idle("live_moment is given, or only shear is analysed")] = None
    shear_distribution: Annotated[Lanes | None, Idle("shear is not analysed")] = None
    skew: Annotated[Annotated[float, measure("angle", -89, 89)] | None, _FOR_SKEW] = None
    noncomposite_load: LineLoad | None = None
    transfer_strength: Annotated[ConcreteStrength | None, _FOR_MECHANICS] = None
    humidity: Annotated[Humidity | None, FOR_JACKING, FOR_LOSSES] = None
    jacking: Annotated[Jacking | None, FOR_JACKING, FOR_LOSSES] = None
    stirrup_area: Annotated[StirrupArea | None, FOR_WHOLE_GIRDER, _FOR_STIRRUPS] = None
    stirrup_spacing: Annotated[StirrupZones | None, FOR_WHOLE_GIRDER, _FOR_STIRRUPS] = None
    girder_modulus: Annotated[Annotated[float, measure("stress", 1000, 12_000)] | None, _FOR_STIFFNESS] = None
    concrete_weight: Annotated[Density | None, _FOR_STIFFNESS] = None  # of the girder's concrete


@dataclasses.dataclass(frozen=True)
class Tendon:
    material: Material
    area: float
    strength: float
    modulus: float


@functools.lru_cache(maxsize=256)
def _tendon(name: str, *own: Any) -> Tendon:
    """The catalogue's, with any of its fields that a case gives."""
    given = {field.name: value for field, value in zip(dataclasses.fields(Tendon), own, strict=True)}
    properties = catalogue.tendons().get(catalogue.tendon_name(name) or "", {}) | {
        k: v for k, v in given.items() if v is not None
    }
    if missing := [f"tendon_{key}" for key in given if key not in properties]:
        raise ValueError(
            f"tendon: unknown tendon '{name}'. Choose from {', '.join(catalogue.tendons())}; "
            f"or describe your own with {', '.join(missing)}"
        )
    return Tendon(**{key: properties[key] for key in given})


class Case(Bridge):
    DEFAULTS: ClassVar[tuple[str, ...]] = ("bridge",)  # the settings that fill in what a row leaves out

    name: Text = ""
    spans: Spans | None = None  # made continuous
    span_number: Annotated[Annotated[int, measure(low=1, high=MOST_SPANS)] | None, _FOR_CONTINUITY] = None
    span: Span = Field(default=None, validate_default=True)
    girder: Text
    spacing: Spacing
    tendons: Annotated[
        Positive | None,
        Idle(
            "this experiment finds the number of tendons itself, or does not need it; +experiment=assess analyses a "
            "given number"
        ),
    ] = None
    outline: Outline | None = None
    void: Void | None = None
    framing: Annotated[Framing | None, _FOR_SHARE] = None
    strand_rows: Annotated[Rows | None, Idle("tendon_layout is given, or the resistance is only a bias and a COV")] = (
        None  # the positions that may be filled
    )
    tendon_layout: Annotated[Rows | None, _FOR_MECHANICS] = None  # the tendons that are there
    top_tendons: Annotated[Rows | None, _FOR_GIRDER] = None  # beside `tendons`
    mild_steel: Annotated[BarRows | None, _FOR_GIRDER] = None
    deck_bars: Annotated[DeckBars | None, FOR_WHOLE_GIRDER, _FOR_CONTINUITY] = None  # over the piers
    tendon_diameter: Annotated[Annotated[float, measure("size", 0.1, 3)] | None, FOR_WHOLE_GIRDER] = None
    end_length: Annotated[EndLength | None, FOR_JACKING, FOR_LOSSES] = None
    harped_tendons: Annotated[NotNegative | None, FOR_WHOLE_GIRDER, _FOR_PROFILE] = None
    harp_height: Annotated[Size | None, FOR_WHOLE_GIRDER, _FOR_PROFILE] = None
    harp_point: Annotated[HarpPoint | None, FOR_WHOLE_GIRDER, _FOR_PROFILE] = None
    debonded_tendons: Annotated[NotNegative | None, FOR_WHOLE_GIRDER, _FOR_PROFILE] = None
    debond_length: Annotated[DebondSteps | None, FOR_WHOLE_GIRDER, _FOR_PROFILE] = None
    stirrup_zones: Annotated[StirrupZones | None, FOR_WHOLE_GIRDER, _FOR_STIRRUPS] = None  # as a design gives them
    bearing_length: Annotated[BearingLength | None, FOR_WHOLE_GIRDER, Idle("shear is not checked")] = None
    diaphragms: Annotated[Diaphragms | None, Idle("cast_in_place_moment is given")] = None
    diaphragm_depth: Annotated[Annotated[float, measure("size", 4, 200)] | None, _FOR_GRILLAGE] = None
    diaphragm_thickness: Annotated[Annotated[float, measure("size", 2, 48)] | None, _FOR_GRILLAGE] = None
    # Midspan moments on this girder, in place of the computed ones.
    precast_moment: Annotated[Moment | None, _FOR_MOMENT] = None
    cast_in_place_moment: Annotated[Moment | None, _FOR_MOMENT] = None
    wearing_moment: Annotated[Moment | None, _FOR_MOMENT] = None
    live_moment: Annotated[Annotated[float, measure("moment")] | None, _FOR_MOMENT] = None  # with impact
    adtt: Annotated[Positive | None, Idle("there is no live_bias table")] = None  # trucks a day, in one direction
    # For a fit over many cases.
    weight: Annotated[
        float,
        measure(zero=True),
        Idle("weights are used only to fit factors or to average over the cases, and this run does neither"),
    ] = 1.0
    group: Annotated[Text | None, Idle("this run does not group the cases by that column")] = None

    @field_validator("span", mode="wrap")
    @classmethod
    def _from_the_spans(cls, written: object, read: Callable[[object], float], info: ValidationInfo) -> float:
        """Of several spans it is the one that `span_number` names, or else the longest."""
        if "spans" not in info.data:  # they could not be read, and that is reported
            return math.nan
        spans, number = info.data["spans"], info.data.get("span_number")
        if spans is None and written is None:
            raise ValueError("is missing")
        if spans is None:
            if ";" in str(getattr(written, "value", written)):
                raise ValueError("takes one length. Give the spans of a continuous girder in a column named spans")
            return read(written)
        own = spans[number - 1] if number and number <= len(spans) else max(spans)
        if written is not None and not math.isclose(read(written), own, rel_tol=1e-5):
            raise ValueError("does not agree with spans. Give span for a simple span, or spans, and not both")
        return float(own)

    @property
    def span_lengths(self) -> tuple[float, ...]:
        return self.spans or (self.span,)

    @property
    def is_continuous(self) -> bool:
        return len(self.span_lengths) > 1

    @property
    def length(self) -> float:
        """From the first bearing to the last."""
        return sum(self.span_lengths)

    @property
    def checked_spans(self) -> range:
        """The indices of the spans whose girders the case describes."""
        if self.is_continuous and self.span_number:
            return range(self.span_number - 1, self.span_number)
        return range(len(self.span_lengths))

    def in_span(self, number: int) -> Self:
        """As the case of that span's girder alone."""
        return self.model_copy(update={"span_number": number, "span": self.span_lengths[number - 1]})

    @property
    def shortest_span(self) -> float:
        return min(self.span_lengths[index] for index in self.checked_spans)

    @property
    def kind(self) -> str:
        """Of bridge, in words."""
        with self.watch.paused():
            side_by_side = {"box": "adjacent boxes", "slab": "slab beams", "tee": "decked tees"}[self.drawing.family]
            beams = {"i_girders": "I-girders", "spread_boxes": "spread boxes"}.get(self.framed_as, side_by_side)
            return f"continuous {beams}" if self.is_continuous else beams

    @property
    def exterior(self) -> bool:
        return self.position == "exterior"

    @property
    def standard_section(self) -> dict[str, Any]:
        """The catalogue's entry, unless the case draws its own outline."""
        return {} if self.outline else catalogue.girders()[catalogue.girder_name(self.girder) or ""]

    @property
    def points(self) -> Pairs:
        """Of the outline."""
        points = self.outline or tuple(map(tuple, self.standard_section["outline"]))
        if "widest_flange" not in self.standard_section:
            return points
        *below, (flange_soffit, narrowest), (top, _) = points
        width = min(max(self.spacing, narrowest), self.standard_section["widest_flange"])
        return (*below, (flange_soffit, narrowest), (flange_soffit, width), (top, width))

    @property
    def drawing(self) -> Drawing:
        return Drawing(self.points, self.void or tuple(map(tuple, self.standard_section.get("void", ()))))

    @property
    def framed_as(self) -> FramingName:
        return self.framing or self.standard_section.get("framing", "i_girders")

    @property
    def edge_distance(self) -> float:
        """From an exterior girder's centre to the deck's edge. Beams side by side end at their own edge by default."""
        if self.framed_as in SIDE_BY_SIDE and "overhang" not in self.model_fields_set:
            return self.drawing.width / 2
        return self.overhang

    @property
    def top_strength(self) -> float:
        """f'c at the top of the section: the deck's, or the girder's if it has no deck."""
        return self.deck_strength if self.deck_thickness else self.girder_strength

    @property
    def girder_depth(self) -> float:
        height, _ = self.points[-1]
        return height

    @property
    def rows(self) -> Pairs | None:
        return self.tendon_layout or self.strand_rows or self.standard_section.get("strand_rows")

    @property
    def uncertain_sizes(self) -> dict[str, float]:
        """The nominal values of the variables whose scatter can be given as a length."""
        return {"deck_thickness": self.deck_thickness or math.inf, "girder_height": self.girder_depth}

    @property
    def tendon_count(self) -> float | None:
        return sum(count for _, count in self.tendon_layout) if self.tendon_layout else self.tendons

    @property
    def tendon_properties(self) -> Tendon:
        return _tendon(self.tendon, self.tendon_material, self.tendon_area, self.tendon_strength, self.tendon_modulus)

    @property
    def prestress_share(self) -> float | None:
        """The case's own prestress over the tendon's strength."""
        if self.prestress is None or self.prestress <= 1:
            return self.prestress
        return self.prestress / self.tendon_properties.strength

    @property
    def debond_steps(self) -> Pairs:
        """Each length from the girder's end, with the tendons that are debonded for it. The longest comes first."""
        with self.watch.paused():  # one length is of no use without its tendons
            is_one_length = not isinstance(self.debond_length, tuple)
        if is_one_length and not self.debonded_tendons:
            return ()
        if not isinstance(self.debond_length, tuple):
            return ((self.debond_length or 0.0, self.debonded_tendons or 0.0),)
        tendons: dict[float, float] = {}
        for length, count in self.debond_length:
            tendons[length] = tendons.get(length, 0) + count
        return tuple(sorted(tendons.items(), reverse=True))

    @property
    def zones(self) -> Pairs:
        """Of the stirrups: each zone's end, from the bearing, and its spacing."""
        given = self.stirrup_zones or self.stirrup_spacing
        if given is None:
            return ()
        return given if isinstance(given, tuple) else ((BEYOND_ANY_SPAN, given),)

    @property
    def listed_diameter(self) -> float | None:
        standard = {} if self.tendon_area else catalogue.tendons().get(catalogue.tendon_name(self.tendon) or "", {})
        return self.tendon_diameter or standard.get("diameter")

    def model_dump(self, **options: Any) -> dict[str, Any]:
        """The case for the record of a run, which is no use of its columns."""
        with self.watch.paused():
            return super().model_dump(**options)

    def label(self, key: str) -> str:
        """The value of a text field, in one spelling."""
        standard = {"girder": catalogue.girder_name(self.girder), "tendon": catalogue.tendon_name(self.tendon)}
        return standard.get(key) or getattr(self, key) or "none"

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        require_sound(self)
        return self
