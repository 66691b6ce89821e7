"""AASHTO LRFD section 5: prestressed concrete, in ksi. The clauses are as open implementations have them."""

import math
from typing import Literal

SectionClass = Literal["tension-controlled", "transition", "compression-controlled"]
STRONGEST_CONCRETE = 15.0  # 5.6.2.2: the f'c up to which the stress block holds


def block_stress_factor(fc: float, highest: float, slope: float, start: float, lowest: float) -> float:
    """5.6.2.2: α₁ is `highest` (0.85) up to f'c = `start` (10), then falls by `slope` (0.02) to `lowest` (0.75)."""
    return min(max(highest - slope * (fc - start), lowest), highest)


def section_class(eps_t: float) -> SectionClass:
    """5.6.2.1: the class of a section with prestressing steel, by its net tensile strain at nominal resistance."""
    if eps_t >= 0.005:
        return "tension-controlled"
    return "compression-controlled" if eps_t <= 0.002 else "transition"


def transfer_compression_limit(fci: float) -> float:
    """5.9.2.3.1a: 0.65 f'ci, before losses."""
    return 0.65 * fci


def transfer_tension_limit(fci: float) -> float:
    """Table 5.9.2.3.1b-1: 0.24 √f'ci, the larger limit, for which bonded bars must carry the tension."""
    return 0.24 * math.sqrt(fci)
