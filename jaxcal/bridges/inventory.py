"""An inventory as a design space: how common each kind of bridge is. The girders under it are assumed."""

import dataclasses
import math
import statistics
from collections import Counter, defaultdict
from typing import Any

import numpy as np

from jaxcal.bridges.space import case_row, girder_for, longest_span
from jaxcal.inputs.design_space import InventoryRules, Kind, SideBySide, Space
from jaxcal.inputs.inventory import Structure
from jaxcal.inputs.units import UnitSystem

# The coding guide's codes. Its boxes are the multiple ones: a single or spread box is most often cast in place.
_PRESTRESSED, _CONTINUOUS, _VARYING_SKEW, _TWO_WAY = 5, 6, 99, 2
_KINDS: dict[float | None, Kind] = {1: "slabs", 2: "girders", 4: "tees", 5: "boxes"}
_LEAST_GIRDERS = 4  # the distribution factors are for four or more
_MOST_GIRDERS = 100  # that a case can have
LEAST_ADTT = 1.0  # the classes and the bias go by its logarithm
_ROUNDING = 1e-9


@dataclasses.dataclass(frozen=True)
class Framed:
    """A bridge with what is assumed of it, in inches."""

    span: float
    spacing: float
    skew: float
    adtt: float
    girders: int
    girder: str
    kind: Kind = "girders"
    is_continuous: bool = False


@dataclasses.dataclass
class Census:
    """Takes structures one by one, and sorts those that it can use into classes."""

    space: Space
    rules: InventoryRules
    overhang: float
    barrier_width: float
    gives_girders: bool  # to each exterior case; or else the user has given their number
    prestressed: int = 0
    matching: int = 0
    assumed_traffic: int = 0  # bridges whose share of trucks is blank or 0
    without_trucks: list[str] = dataclasses.field(default_factory=list)  # those of them where it is 0
    hardly_used: list[str] = dataclasses.field(default_factory=list)  # bridges whose ADTT is raised to the least
    left_out: Counter[str] = dataclasses.field(default_factory=Counter)
    classes: dict[tuple[Any, ...], list[Framed]] = dataclasses.field(default_factory=lambda: defaultdict(list))

    def add(self, structure: Structure) -> None:
        self.prestressed += structure.carries_the_route and structure.kind in (_PRESTRESSED, _CONTINUOUS)
        if other := _other_kind(structure, self.rules.kinds):
            self.left_out[other] += 1
            return
        self.matching += 1
        if isinstance(bridge := self._framed(structure), str):
            self.left_out[bridge] += 1
            return
        self.assumed_traffic += not structure.truck_percentage
        if structure.truck_percentage == 0:
            self.without_trucks.append(structure.name)
        if bridge.adtt < LEAST_ADTT:
            self.hardly_used.append(structure.name)
            bridge = dataclasses.replace(bridge, adtt=LEAST_ADTT)
        steps = self.rules.classes
        sizes = bridge.span / steps.span, bridge.spacing / steps.spacing, bridge.skew / steps.skew
        place = (math.floor(size + _ROUNDING) for size in (*sizes, math.log(bridge.adtt, steps.adtt)))
        self.classes[bridge.kind != "girders", bridge.kind, bridge.is_continuous, *place, bridge.girder].append(bridge)

    def _under_a_deck(self, span: float, width: float) -> tuple[float, int, str] | str:
        """The spacing, the number and the name of a bridge's I-girders; or why there are none."""
        if span > longest_span(self.space):
            return "it is too long for the deepest of space.girders"
        between = width - 2 * self.overhang
        girders = max(math.ceil(between / self.rules.widest_spacing - _ROUNDING) + 1, _LEAST_GIRDERS)
        if (spacing := between / (girders - 1)) < self.rules.least_spacing:
            return "it is too narrow for four girders at inventory_rules.least_spacing"
        return spacing, girders, girder_for(self.space, span)

    def _side_by_side(self, kind: Kind, span: float, width: float, is_continuous: bool) -> tuple[float, int, str] | str:
        """The same, for beams that fill the deck's width."""
        beams: SideBySide = getattr(self.rules, kind)
        if span > longest_span(beams):
            return f"it is too long for the deepest of inventory_rules.{kind}.girders"
        if is_continuous and not beams.topping:
            return f"it is continuous, but inventory_rules.{kind} has no topping to hold the bars"
        if (count := round(width / beams.spacing)) < _LEAST_GIRDERS:
            return f"it is too narrow for four {kind}"
        return beams.spacing, count, girder_for(beams, span)

    def _framed(self, structure: Structure) -> Framed | str:
        """Or why it cannot be."""
        rules, span, skew = self.rules, structure.span, structure.skew or 0
        width = structure.deck_width or (structure.roadway_width and structure.roadway_width + 2 * self.barrier_width)
        if skew == _VARYING_SKEW:
            return "its skew varies"
        if skew > rules.most_skew:
            return "its skew is over inventory_rules.most_skew"
        if not span or not width or structure.adt is None or (structure.truck_percentage or 0) > 100:
            return "its span, width or traffic is missing or impossible"
        if span < rules.shortest_span:
            return "it is shorter than inventory_rules.shortest_span"
        kind, is_continuous = _KINDS[structure.type], structure.kind == _CONTINUOUS
        beams = (
            self._under_a_deck(span, width)
            if kind == "girders"
            else self._side_by_side(kind, span, width, is_continuous)
        )
        if isinstance(beams, str):
            return beams
        spacing, girders, girder = beams
        trucks = structure.truck_percentage or rules.truck_percentage  # agencies write 0 where they made no count
        adtt = structure.adt * trucks / 100 * (rules.busier_direction if structure.direction == _TWO_WAY else 1)
        return Framed(span, spacing, skew, adtt, girders, girder, kind, is_continuous)

    def rows(self, units: UnitSystem) -> list[dict[str, Any]]:
        """A case for each class and position, with the class's means. Each bridge has a weight of 1 in all."""
        rows: list[dict[str, Any]] = []
        positions = list(dict.fromkeys(self.space.positions))
        for bridges in (self.classes[key] for key in sorted(self.classes)):
            span, spacing, skew, log_adtt = np.mean([(b.span, b.spacing, b.skew, math.log(b.adtt)) for b in bridges], 0)
            exterior = sum(2 / bridge.girders for bridge in bridges)
            weights = {"interior": len(bridges) - exterior, "exterior": exterior}
            for position in positions:
                weight = weights[position] if len(positions) > 1 else len(bridges)
                row = case_row(len(rows) + 1, (span, spacing, position, bridges[0].girder), weight, units)
                row |= {"name": f"class {row['name']}", "skew": skew, "adtt": math.exp(log_adtt)}
                rows.append(self._with_its_framing(row, bridges))
        return rows

    def _with_its_framing(self, row: dict[str, Any], bridges: list[Framed]) -> dict[str, Any]:
        """The number of girders is for the rigid-section check, and for every beam that lies beside others."""
        kind = bridges[0].kind
        if self.gives_girders and (row["position"] == "exterior" or kind != "girders"):
            row["girders"] = min(statistics.median_low(bridge.girders for bridge in bridges), _MOST_GIRDERS)
        if kind != "girders":
            row["deck_thickness (in)"] = getattr(self.rules, kind).topping
        if bridges[0].is_continuous:
            row["name"] += " continuous"
            row["spans (in)"] = [row.pop("span (in)")] * self.rules.continuous_spans
        return row


def _other_kind(structure: Structure, kinds: list[Kind]) -> str | None:
    if not structure.carries_the_route:
        return "the record is of a route under a structure"
    if structure.kind not in (_PRESTRESSED, _CONTINUOUS):
        return "it is not prestressed"
    if structure.kind == _CONTINUOUS and "continuous" not in kinds:
        return "it is continuous"
    if _KINDS.get(structure.type) in kinds:
        return None
    if kinds == ["girders"]:
        return "it is prestressed, but is no multi-girder bridge"
    return "it is prestressed, but of none of inventory_rules.kinds"
