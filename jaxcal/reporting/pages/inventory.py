"""What a report says of an inventory: its counts, and the rules that made cases of it."""

from collections.abc import Mapping
from typing import Any

from jaxcal.inputs.design_space import SpaceSettings
from jaxcal.inputs.units import unit_name
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Table


def tables(summary: Mapping[str, Any]) -> list[Table]:
    if not (found := summary.get("inventory")):
        return []
    counts = {
        "Read": found["read"],
        "Prestressed": found["prestressed"],
        "Of the kinds that were asked for": found["matching"],
        f"Used, in {found['classes']:,} classes": found["used"],
        "Used with an assumed share of trucks": found["assumed_truck_percentage"],
        **{f"Left out: {reason}": count for reason, count in found["left_out"].items()},
    }
    rows = [{"what": what, "count": count} for what, count in counts.items()]
    return [
        Table("The inventory", [Column("what", "Structures"), Column("count", "Count", ",d")], rows, page_only=True)
    ]


def assumptions(settings: SpaceSettings, display: Display) -> list[str]:
    if settings.inventory is None:
        return []
    rules, space = settings.inventory_rules, settings.space

    def length(value: float) -> str:
        return f"{display.convert(value, 'span'):.3g} {unit_name('span', display.units)}"

    def side_by_side(kind: str) -> str:
        beams = getattr(rules, kind)
        topping = f"{display.convert(beams.topping, 'size'):.3g} {unit_name('size', display.units)}"
        return (
            f"Assumed: {kind} lie side by side at {length(beams.spacing)}, with {topping if beams.topping else 'no'} "
            f"topping. They are the shallowest of {', '.join(beams.girders)} within {beams.span_to_depth:g} depths."
        )

    continuous = (
        f"Assumed: a continuous bridge has {rules.continuous_spans} equal spans of precast girders, made continuous "
        "for live load. The fit is for its largest sagging moment, and not for the bars over its piers."
    )
    return [
        "The inventory says how common each kind of bridge is. It gives no girder, spacing or strands, so no row "
        "assesses a real bridge.",
        f"Assumed: a bridge's longest span is that between bearings, on the shallowest of {', '.join(space.girders)} "
        f"that spans it within {space.span_to_depth:g} depths. Between the overhangs of its deck stand the fewest "
        "girders, "
        f"four at least, that are at most {length(rules.widest_spacing)} apart.",
        *(side_by_side(kind) for kind in ("boxes", "slabs", "tees") if kind in rules.kinds),
        *([continuous] if "continuous" in rules.kinds else []),
        f"Assumed: {rules.busier_direction:.0%} of two-way traffic goes one way, and trucks are "
        f"{rules.truck_percentage:g} % of it where the inventory is blank or 0. The ADTT acts through the table of "
        "live-load bias.",
        f"Bridges are put in classes {length(rules.classes.span)} wide in span, {length(rules.classes.spacing)} in "
        f"spacing, {rules.classes.skew:g}° in skew and a factor of {rules.classes.adtt:g} in ADTT. A case has its "
        "class's "
        "means, and weighs as many as its bridges, which its interior and exterior girders share by their numbers.",
    ]
