"""The rules that tell a truck from a car, and from a fault of the scale."""

from collections.abc import Mapping

import numpy as np

from jaxcal.loads.trucks import Trucks

_ROUNDING = 1e-9  # a value at its limit passes in every unit system


def _least(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    return np.where(np.arange(len(values))[:, None] < counts, values, np.inf).min(axis=0)


def broken_rules(trucks: Trucks, limits: Mapping[str, float | None]) -> dict[str, np.ndarray]:
    """For each rule that has a limit, the trucks that break it. The rules are after NCHRP Report 683."""
    stated = np.where(trucks.stated_gross > 0, trucks.stated_gross, trucks.gross)
    at_least = {
        "least_gross": trucks.gross,
        "lightest_axle": _least(trucks.weights, trucks.axles),
        "lightest_steering_axle": trucks.weights[0],
        "least_first_spacing": trucks.spacings[0],
        "least_spacing": _least(trucks.spacings, trucks.axles - 1),
    }
    at_most = {
        "longest": trucks.spacings.sum(axis=0),
        "heaviest_axle": trucks.weights.max(axis=0),
        "heaviest_steering_axle": trucks.weights[0],
        "gross_mismatch": np.abs(trucks.gross - stated) / np.maximum(stated, _ROUNDING),
    }
    return {
        rule: at_least[rule] < limit * (1 - _ROUNDING) if rule in at_least else at_most[rule] > limit * (1 + _ROUNDING)
        for rule, limit in limits.items()
        if limit is not None
    }
