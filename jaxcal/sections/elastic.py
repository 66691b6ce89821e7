"""Stresses in the uncracked girder, before its deck is cast."""

from collections.abc import Sequence

import numpy as np

from jaxcal.sections.outline import gross_properties


def stresses_at_transfer(
    points: Sequence[tuple[float, float]],
    heights: np.ndarray,
    areas: np.ndarray,
    tendon_stress: float,
    modular_ratio: float,
    moment: float,
) -> tuple[float, float]:
    """At the soffit and at the top, in ksi, with compression positive.

    `tendon_stress` is that where the concrete is unstrained. The transformed section gives the elastic shortening.
    As in LRFD's closed form for that, the concrete that the tendons displace is not deducted.
    """
    concrete, own_centroid, own_inertia = gross_properties(points)
    added = modular_ratio * areas
    area = concrete + added.sum()
    centroid = (concrete * own_centroid + added @ heights) / area
    inertia = own_inertia + concrete * (own_centroid - centroid) ** 2 + added @ (heights - centroid) ** 2
    hogging = tendon_stress * areas @ (centroid - heights) - moment
    soffit, top = tendon_stress * areas.sum() / area + hogging * (centroid - np.array([0, points[-1][0]])) / inertia
    return float(soffit), float(top)
