"""A girder as concreteproperties draws it, with the rectangular stress block."""

import numpy as np
import shapely
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.material import Concrete, SteelStrand
from concreteproperties.pre import add_bar
from concreteproperties.prestressed_section import PrestressedSection
from sectionproperties.pre.geometry import Geometry


def _polygon(points):
    return shapely.Polygon([(width / 2, y) for y, width in points] + [(-width / 2, y) for y, width in points[::-1]])


def peer_section(built, tendons):
    """The deck is of the girder's concrete. Each row of strands is a pair of bars, one under each web."""
    case, girder, fc = built.case, built.girder, built.case.girder_strength
    block = profiles.RectangularStressBlock(fc, 0.85, 0.85 - 0.05 * (fc - 4), 0.003)
    concrete = Concrete("concrete", 0, profiles.ConcreteLinear(4000), "grey", block, 0)
    geometry = Geometry(_polygon(case.drawing.outline) - _polygon(case.drawing.void), concrete)
    if case.deck_thickness:
        top = case.girder_depth
        geometry += Geometry(shapely.box(-case.spacing / 2, top, case.spacing / 2, top + case.deck_thickness), concrete)

    own = girder.tendons
    strains = np.concatenate([[0], np.linspace(0.004, 0.014, 21), [0.02, own.law.rupture_strain]])
    stresses = np.asarray(own.law.stress(strains), float)
    law = profiles.StrandProfile([*-strains[:0:-1], *strains], [*-stresses[:0:-1], *stresses], 0.9 * own.law.strength)
    strand = SteelStrand("strand", 0, law, "black", float(own.law.stress(np.float64(own.prestrain))))
    for height, count in zip(*own.grid.filled_rows(tendons), strict=True):
        for side in (-20, 20) if count else ():
            geometry = add_bar(geometry, count * own.area / 2, strand, side, height)
    return PrestressedSection(geometry)
