"""The settings of a design space."""

import math
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from jaxcal.inputs import catalogue
from jaxcal.inputs.bridge_loads import BridgeSettings
from jaxcal.inputs.fields import NotNegative, Positive, Record, Spacing, Span, Text, as_list, measure
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.pairs import MOST_SPANS
from jaxcal.inputs.tables import MAX_ROWS


def _standard_girder(name: str) -> str:
    if (known := catalogue.girder_name(name)) is None:
        raise ValueError(f"unknown girder '{name}'; choose from {', '.join(catalogue.girders())}")
    return known


_WITHOUT_INVENTORY = Idle("the inventory replaces it", when=lambda settings: settings.inventory is not None)


class Space(Record):
    """conf/model/space.yaml explains the keys."""

    kind: Annotated[Literal["grid", "latin_hypercube"], _WITHOUT_INVENTORY]
    size: Annotated[
        int,
        Field(ge=1, le=MAX_ROWS),
        _WITHOUT_INVENTORY,
        Idle("it is used only with space.kind=latin_hypercube", when=lambda settings: settings.space.kind == "grid"),
    ]
    spans: Annotated[list[Span], Field(min_length=1), _WITHOUT_INVENTORY]
    spacings: Annotated[list[Spacing], Field(min_length=1), _WITHOUT_INVENTORY]
    positions: Annotated[list[Literal["interior", "exterior"]], Field(min_length=1)]
    girders: Annotated[list[Annotated[Text, AfterValidator(_standard_girder)]], Field(min_length=1)]
    span_to_depth: Positive | None
    weights: Annotated[
        dict[Literal["spans", "spacings", "positions", "girders"], list[NotNegative] | None],
        _WITHOUT_INVENTORY,
        Idle("the list that it weighs has only one entry"),
    ]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for axis, weights in self.weights.items():
            if weights is not None and len(weights) != len(getattr(self, axis)):
                raise ValueError(f"weights.{axis} needs one weight for each of the {len(getattr(self, axis))} {axis}")
        if self.kind == "grid" and math.prod(map(len, self.axes)) > MAX_ROWS:
            raise ValueError(f"the grid has more than the limit of {MAX_ROWS:,} cases")
        return self

    @property
    def axes(self) -> tuple[list[float], list[float], list[Any], list[Any]]:
        return self.spans, self.spacings, self.positions, [None] if self.span_to_depth else self.girders


class ClassWidths(Record):
    span: Annotated[float, measure("span")]
    spacing: Annotated[float, measure("span")]
    skew: Annotated[float, measure("angle")]
    adtt: Annotated[float, measure(low=1.01)]


class SideBySide(Record):
    """What is assumed of an inventory's boxes, slabs or tees."""

    girders: Annotated[list[Annotated[Text, AfterValidator(_standard_girder)]], Field(min_length=1)]
    span_to_depth: Positive
    topping: Annotated[float, measure("size", high=30, zero=True)]
    spacing: Spacing


Kind = Literal["girders", "boxes", "slabs", "tees", "continuous"]
_FOR_ITS_KIND = Idle("inventory_rules.kinds leaves that kind out, or the inventory has none")


def _kinds(written: object) -> object:
    return list(get_args(Kind)) if as_list(written) == ["all"] else as_list(written)


class InventoryRules(Record):
    kinds: Annotated[list[Kind], BeforeValidator(_kinds), Field(min_length=1)]
    continuous_spans: Annotated[int, Field(ge=2, le=MOST_SPANS), _FOR_ITS_KIND]
    boxes: Annotated[SideBySide, _FOR_ITS_KIND]
    slabs: Annotated[SideBySide, _FOR_ITS_KIND]
    tees: Annotated[SideBySide, _FOR_ITS_KIND]
    widest_spacing: Spacing
    least_spacing: Spacing
    shortest_span: Span
    most_skew: Annotated[float, measure("angle", high=89, zero=True)]
    busier_direction: Annotated[float, measure(low=0.4, high=1)]
    truck_percentage: Annotated[
        float,
        measure("percentage", high=100),
        Idle("the inventory gives a share of trucks for every bridge that is used"),
    ]
    classes: ClassWidths

    @model_validator(mode="after")
    def _names_some_beams(self) -> Self:
        if set(self.kinds) == {"continuous"}:
            raise ValueError("kinds: continuous adds to the other kinds, so name one too, as in [girders, continuous]")
        return self


class SpaceSettings(BridgeSettings):
    cases: Any
    inventory: Any
    inventory_rules: Annotated[
        InventoryRules, Idle("there is no `inventory`", when=lambda settings: settings.inventory is None)
    ]
    space: Annotated[
        Space, Idle("`cases` replaces the generated range of bridges", when=lambda settings: settings.cases is not None)
    ]

    @property
    def is_random(self) -> bool:
        is_generated = self.cases is None and self.inventory is None
        return self.draws_samples or (is_generated and self.space.kind == "latin_hypercube")
