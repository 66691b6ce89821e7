"""A girder that has lost strands, whose design is the thickness of its CFRP laminate (El-Tawil and Okeil)."""

import dataclasses
from typing import ClassVar

import jax
import numpy as np

from jaxcal.calibration.member import Factors, Member
from jaxcal.loads.effects import LoadEffects
from jaxcal.pytree import Real, pytree, static
from jaxcal.sections.fibres import Laminate, debonding_strain
from jaxcal.sections.section import Bars, Capacity, Section
from jaxcal.sections.stages import Stage, Staging, damaged, laminate_share, repaired, repaired_capacity


@pytree
class RepairedGirder(Member):
    NAMES: ClassVar[tuple[str, ...]] = (
        "live_load",
        "distribution_factor",
        "dead_load",
        "wearing_load",
        "tendon_strength",
        "tendon_area",
        "deck_strength",
        "laminate_strength",
        "deck_thickness",
        "girder_height",
        "tendon_height",
        "deck_width",
        "girder_strength",
        "professional",
        "tendon_modulus",
    )

    section: Section  # with all its strands
    remaining: Bars
    laminate: Laminate
    staging: Staging
    moments: LoadEffects  # its live moment is the one that the live-load bias multiplies
    debonding: bool = static()

    def starts(self) -> np.ndarray:
        """Overload is found from the origin, and the crushing of a weak deck from a weak deck."""
        starts = np.zeros((2, self.dimension))
        starts[1, self.NAMES.index("deck_strength")] = -3.5
        return starts

    def intact(self) -> "RepairedGirder":
        return dataclasses.replace(self, remaining=self.section.bars[0])

    def as_built(self, x: Factors, thickness: Real) -> tuple[Section, Stage, Laminate]:
        """The section, its state when the laminate is bonded, and the laminate."""

        def scattered(bars: Bars) -> Bars:
            law = bars.law.scaled(x["tendon_strength"], x["tendon_modulus"])
            return Bars(law, bars.area * x["tendon_area"], bars.height * x["tendon_height"], bars.prestrain)

        sizes = ("deck_thickness", "deck_width", "deck_strength", "girder_strength")
        section = dataclasses.replace(
            self.section,
            bars=tuple(map(scattered, self.section.bars)),
            height_factor=x["girder_height"],
            **{name: getattr(self.section, name) * x[name] for name in sizes},
        )
        law = self.laminate.law.scaled(strength=x["laminate_strength"])
        laminate = dataclasses.replace(self.laminate, law=law, thickness=thickness)
        if self.debonding:
            laminate = dataclasses.replace(laminate, strain_limit=debonding_strain(laminate, section.girder_strength))
        return section, damaged(section, self.staging, (scattered(self.remaining),)), laminate

    def capacity(self, x: Factors, design: Real) -> Capacity:
        return repaired_capacity(*self.as_built(x, design))

    def demand(self, x: Factors) -> tuple[Real, Real, Real]:
        """Here the distribution factor's uncertainty multiplies the live load."""
        moments = self.moments
        dead = (moments.precast + moments.cast_in_place) * x["dead_load"] + moments.wearing * x["wearing_load"]
        return dead, moments.live * x["distribution_factor"], 1.0


def laminate_shares(row: tuple[RepairedGirder, Real]) -> Real:
    """A program for `map_rows`: the nominal M_CFRP/M_PS at each thickness."""
    girder, thicknesses = row

    def share(thickness: Real) -> Real:
        return laminate_share(repaired(*girder.as_built(girder.nominal_factors(), thickness)))

    return jax.vmap(share)(thicknesses)
