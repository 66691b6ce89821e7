"""Invented truck records, of the kinds that `live_load` has for its own example.

That example's generator needs JAX, which writing a table must not import.
"""

import random
from collections.abc import Mapping
from typing import Any

from jaxcal.inputs.config import shipped
from jaxcal.inputs.numbers import parse_quantity
from jaxcal.inputs.units import in_system

_LEAST_FACTOR = 0.05  # on a mean weight or spacing, so that none is negative


def invented_trucks(records: int, seed: int) -> list[dict[str, float | None]]:
    """In kip and ft, to a tenth. Each has an entry for every axle of the longest kind."""
    generator = random.Random(seed)
    kinds = list(shipped("experiment/live_load")["synthetic"]["kinds"].values())
    shares = [kind["share"] for kind in kinds]
    most_axles = max(len(kind["weights"]) for kind in kinds)
    in_us_units = [_in_us_units(kind) for kind in kinds]
    chosen = generator.choices(in_us_units, shares, k=records)
    return [_truck(kind, most_axles, generator) for kind in chosen]


def _in_us_units(kind: Mapping[str, Any]) -> dict[str, Any]:
    def numbers(key: str, quantity: str) -> list[float]:
        return [in_system(parse_quantity(written, quantity, "us"), quantity, "us") for written in kind[key]]

    return {**kind, "weights": numbers("weights", "force"), "spacings": numbers("spacings", "span")}


def _truck(kind: Mapping[str, Any], most_axles: int, generator: random.Random) -> dict[str, float | None]:
    def scatter(cov: float) -> float:
        return max(generator.gauss(1, cov), _LEAST_FACTOR)

    load = scatter(kind["gross_cov"])
    weights = [round(mean * load * scatter(kind["axle_cov"]), 1) for mean in kind["weights"]]
    spacings = [round(mean * scatter(kind["spacing_cov"]), 1) for mean in kind["spacings"]]
    unused = [None] * (most_axles - len(weights))
    truck: dict[str, float | None] = {"axles": len(weights), "gross": sum(weights)}
    for number, weight in enumerate([*weights, *unused], 1):
        truck[f"weight_{number}"] = weight
    for number, spacing in enumerate([*spacings, *unused], 1):
        truck[f"spacing_{number}"] = spacing
    return truck
