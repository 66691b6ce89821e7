"""A prestressed girder: at midspan or anywhere along it; sound, damaged or repaired. All is in kip and inch."""

import dataclasses
from typing import Self

import jax.numpy as jnp

from jaxcal.bridges.model.parts import (
    Bond,
    CrossSection,
    Damage,
    Fibres,
    NominalStrength,
    PierSection,
    Place,
    Prestress,
    Row,
    Station,
    Tendons,
)
from jaxcal.codes.design_code import DesignCode
from jaxcal.codes.losses import Losses, LossModel
from jaxcal.loads.effects import Actions
from jaxcal.loads.spans import SimpleSpan
from jaxcal.numerics.pytree import pytree, static
from jaxcal.numerics.types import Array, Number, Sample
from jaxcal.sections.elastic import Elastic
from jaxcal.sections.fibres import Laminate
from jaxcal.sections.profile import Profile, TendonRows, rows_at
from jaxcal.sections.section import Bars, Capacity, Section
from jaxcal.sections.stages import Stage, Staging, composite, damaged, laminate_share, repaired, repaired_capacity
from jaxcal.sections.stress_block import stress_block_capacity

_LEAST_AREA = 1e-4  # keeps a section at the very end of the girder solvable
MPA_PER_KSI, MM_PER_INCH = 6.894757293168361, 25.4


class _Nominal(dict[str, Number]):
    def __missing__(self, name: str) -> float:
        return 1.0


NOMINAL: Sample = _Nominal()  # each random variable is a factor on its nominal value, so here all are 1


@pytree
class Girder:
    """A part that a study does not need is None, and then costs nothing to compile or to run."""

    code: DesignCode = static()
    span: SimpleSpan  # on which it is erected. Of several, the longest
    section: Section  # the concrete as drawn, without its reinforcement
    elastic: Elastic
    transfer_strength: float  # f'ci
    tendons: Tendons
    mild_steel: tuple[Bars, ...] = ()
    losses: LossModel | None = None
    density_factor: float | None = None  # λ
    stirrup_strength: float | None = None  # the fy that may be counted on
    damage: Damage | None = None
    laminate: Laminate | None = None
    fibres: Fibres | None = None
    midspan_moment: Actions | None = None  # for the losses and the stages there
    pier: PierSection | None = None  # if it is made continuous

    def with_profile(self, profile: Profile) -> Self:
        assert self.tendons.run
        run = dataclasses.replace(self.tendons.run, profile=profile)
        return dataclasses.replace(self, tendons=dataclasses.replace(self.tendons, run=run))

    def with_laminate_thickness(self, thickness: Number) -> Self:
        assert self.laminate
        return dataclasses.replace(self, laminate=dataclasses.replace(self.laminate, thickness=thickness))

    # What crosses a section.

    def at_midspan(self, count: Number | None = None) -> CrossSection:
        """With this many tendons, which need not be a whole number. By default they fill the grid."""
        grid, top = self.tendons.grid, self.tendons.top
        counts = grid.positions if count is None else grid.fill(count)
        rows = [Row(counts, grid.heights)]
        if self.tendons.stay_taut:
            rows = [Row(lumped, height) for height, lumped in grid.lumped(count)]
        as_made = (*rows, top) if top else tuple(rows)
        losses = self.losses_at_midspan(counts) if self.losses else None
        if self.damage is None:
            return CrossSection(as_made, losses, self.midspan_moment)
        left = counts - grid.fill(self.damage.lost_tendons)
        deepest = jnp.min(jnp.where(left > 0, grid.heights, jnp.inf))  # a row that is gone cannot rupture
        remaining = Row(left, jnp.maximum(grid.heights, deepest))
        return CrossSection((remaining, *as_made[1:]), losses, self.midspan_moment, as_made)

    def losses_at_midspan(self, counts: Array) -> Losses:
        """With these tendons in the rows of the grid, and the top ones."""
        assert self.losses and self.midspan_moment
        top = self.tendons.top or Row(0.0, 0.0)
        total = counts.sum() + top.count
        height = ((counts * self.tendons.grid.heights).sum() + top.count * top.height) / total
        return self.losses.at(self.elastic, total * self.tendons.area, height, self.midspan_moment)

    def station(self, place: Place) -> Station:
        """Its prestress and its developed tendons. `solved` adds its strength."""
        tendons, run, code = self.tendons, self.tendons.run, self.code
        assert run and self.losses and self.damage
        from_end = place.x + self.span.end_length
        rows = rows_at(tendons.grid, run.profile, code.most_debonded_in_a_row, self.damage.lost_tendons, from_end)
        as_made = rows.counts * tendons.area
        bonded = jnp.maximum(from_end - rows.unbonded, 0)
        transfer_length = code.transfer_length(run.diameter)

        def transferred_over(length: Array) -> Array:
            return jnp.minimum(length / transfer_length, 1)

        # The losses came before any damage did.
        area_as_made, height_as_made = _resultant(as_made * transferred_over(bonded), rows.heights)
        losses = self.losses.at(self.elastic, area_as_made, height_as_made, place.moment)

        def developed_over(length: Number, kappa: Number) -> Array:
            """The strength stands for fps, which lengthens ld a little and spares an iteration."""
            fps = tendons.law.strength
            ld = code.development_length(fps, losses.effective, run.diameter, kappa)
            return code.developed_stress(length, transfer_length, ld, losses.effective, fps) / fps

        # A tendon that is cut takes hold again beyond the damage, as a debonded one does.
        sound, cut = as_made * (1 - rows.cut), as_made * rows.cut
        from_damage = place.damaged.distance_from(place.x)
        past_the_cut = jnp.minimum(bonded, from_damage)
        sound_transfer, cut_transfer = transferred_over(bonded), transferred_over(past_the_cut)
        development = developed_over(bonded, jnp.where(rows.unbonded > 0, run.debonded_kappa, code.bonded_kappa))
        cut_development = jnp.minimum(development, developed_over(from_damage, run.debonded_kappa))
        transferred = sound * sound_transfer + cut * cut_transfer
        developed = _never_empty(sound * development + cut * cut_development)
        developed_as_made = _never_empty(as_made * development)
        developed_and_transferred = sound * development * sound_transfer + cut * cut_development * cut_transfer

        is_low = rows.heights < self.elastic.depth / 2
        area, height = _resultant(transferred, rows.heights)
        vertical_area = jnp.sum(transferred * rows.slopes / jnp.hypot(1, rows.slopes))
        if place.continuity:
            vertical_area *= place.continuity.shear_sense
        prestress = Prestress(
            losses,
            area,
            self.elastic.centroid - height,
            vertical_area,
            area_as_made,
            self.elastic.centroid - height_as_made,
            *_resultant(developed * is_low, rows.heights),
            jnp.sum(developed_and_transferred * is_low),
            *_resultant(developed_as_made * is_low, rows.heights),
        )
        bond = self._bond(rows, prestress, transferred * is_low, developed * is_low, place)
        before_damage = self._four_rows(rows, developed_as_made) if self.laminate else None
        moment = place.moment if self.fibres else None
        cross_section = CrossSection(self._four_rows(rows, developed), losses, moment, before_damage)
        return Station(place, prestress, bond, cross_section)

    def _bond(self, rows: TendonRows, prestress: Prestress, transferred: Array, developed: Array, place: Place) -> Bond:
        """From the areas of each row that are `transferred` and `developed` below half the depth."""
        assert self.tendons.run
        as_made, half = rows.counts * self.tendons.area, self.elastic.depth / 2
        from_end = place.x + self.span.end_length
        share_of_strength = prestress.losses.effective / self.tendons.law.strength
        developed_area = (prestress.tension_area - transferred.sum() * share_of_strength) / (1 - share_of_strength)
        full_area = jnp.sum(as_made * (rows.heights_at_midspan < half))
        _, rise = _resultant(developed, rows.heights - rows.heights_at_midspan)

        heights_at_end = rows.heights + rows.slopes * from_end
        at_end = as_made * (rows.unbonded == 0) * (heights_at_end < half)
        transfer_length = self.code.transfer_length(self.tendons.run.diameter)
        slack = rows.cut * jnp.maximum(1 - place.damaged.distance_from(0.0) / transfer_length, 0)
        _, end_height = _resultant(at_end * (1 - slack), heights_at_end)
        longest_debonding = self.tendons.run.profile.debond_lengths.max()
        return Bond(
            transferred_area=transferred.sum(),
            developed_area=jnp.maximum(developed_area, 0),
            is_curtailed=prestress.tension_area < 0.999 * full_area,
            rise=rise,
            is_debonded=(longest_debonding > 0) & (from_end <= longest_debonding + 1e-6),
            end_area=jnp.maximum(at_end.sum(), _LEAST_AREA),
            end_area_cut=jnp.sum(at_end * rows.cut),
            end_height=end_height,
        )

    def _four_rows(self, rows: TendonRows, areas: Array) -> tuple[Row, ...]:
        lumped = zip(*rows.lumped(areas), strict=True)
        return tuple(Row(area / self.tendons.area, height) for area, height in lumped)

    def solved(self, station: Station) -> Station:
        """The station with its nominal strength in flexure, and the shear depth that follows from it."""
        flexure = self.capacity(station.cross_section, NOMINAL)
        prestress, depth = station.prestress, self.elastic.depth
        law = self.tendons.law
        stretch = flexure.curvature * (depth - prestress.tension_height - flexure.neutral_axis)
        tendon_stress = law.stress(prestress.losses.effective / law.modulus + stretch)
        strength = NominalStrength(flexure, self._shear_depth(prestress, flexure), tendon_stress)
        return dataclasses.replace(station, solved=strength)

    def _shear_depth(self, prestress: Prestress, flexure: Capacity) -> Number:
        """Lost tendons make the stress block shallower, which would raise dv. No credit is taken for that."""
        depth = self.elastic.depth
        a = self.section.concrete.block_depth_ratio(self.section.deck_strength) * flexure.neutral_axis
        force, height = self._tension(prestress.tension_area, prestress.tension_height)
        force_as_made, height_as_made = self._tension(prestress.tension_area_as_made, prestress.tension_height_as_made)
        as_it_is = self.code.shear_depth(depth - height, a, depth)
        as_made = self.code.shear_depth(depth - height_as_made, a * force_as_made / force, depth)
        return jnp.minimum(as_it_is, as_made)

    def _tension(self, tendon_area: Number, tendon_height: Number) -> tuple[Number, Number]:
        """The strength of these tendons with the bars below half the depth, and the height of its resultant."""
        force = tendon_area * self.tendons.law.strength
        moment = force * tendon_height
        for bars in self.mild_steel_in_tension():
            force += bars.area * bars.law.strength
            moment += bars.area * bars.law.strength * bars.height
        return force, moment / force

    def in_hogging(self, sagging: Station, place: Place) -> Station:
        """The solved station under the hogging loads of this place. Only the deck's bars are counted on in tension."""
        assert self.pier and place.deck_bars
        section, bars = self.pier.upside_down, place.deck_bars
        row = Bars(self.pier.bar_law, bars.area, bars.depth - self.section.girder_top)
        flexure = stress_block_capacity(dataclasses.replace(section, bars=(row,)))
        block_depth = section.concrete.block_depth_ratio(section.girder_strength) * flexure.neutral_axis
        shear_depth = self.code.shear_depth(self.elastic.depth - bars.depth, block_depth, self.elastic.depth)
        none = jnp.zeros_like(sagging.prestress.tension_area)
        return dataclasses.replace(
            sagging,
            place=place,
            prestress=dataclasses.replace(sagging.prestress, tension_area=none, transferred_tension_area=none),
            solved=dataclasses.replace(sagging.strength, flexure=flexure, shear_depth=shear_depth),
        )

    def bar_stiffness(self, place: Place) -> Number:
        """Es·As of the bars on the side that is in tension."""
        in_the_girder = sum(bars.law.modulus * bars.area for bars in self.mild_steel_in_tension())
        if not (self.pier and place.continuity and place.deck_bars):
            return in_the_girder
        return jnp.where(place.continuity.hogs, self.pier.bar_law.modulus * place.deck_bars.area, in_the_girder)

    def mild_steel_in_tension(self) -> list[Bars]:
        """Bars in the upper half have no area here."""
        half = self.elastic.depth / 2
        return [dataclasses.replace(bars, area=bars.area * (bars.height < half)) for bars in self.mild_steel]

    # Flexure, with the values of one sample.

    def capacity(self, cross_section: CrossSection, x: Sample) -> Capacity:
        if self.laminate:
            return repaired_capacity(*self.when_repaired(cross_section, x))
        section = self.as_built(cross_section.rows, cross_section.losses, x)
        if self.fibres:
            return composite(section, self.staging(cross_section)).ultimate()
        return stress_block_capacity(section)

    def as_built(self, rows: tuple[Row, ...], losses: Losses | None, x: Sample) -> Section:
        """The section with these tendons. The sources differ in which sizes they take as random."""
        law = self.tendons.law.scaled(x["tendon_strength"], x["tendon_modulus"])
        prestrain = losses.effective_stress(x) / law.modulus if losses else self.tendons.prestrain
        area = self.tendons.area * x["tendon_area"]
        tendons = [Bars(law, row.count * area, row.height * x.get("tendon_height", 1), prestrain) for row in rows]
        drawn = self.section
        return dataclasses.replace(
            drawn,
            bars=(*tendons, *self.mild_steel),
            deck_width=drawn.deck_width * x.get("deck_width", 1),
            deck_thickness=drawn.deck_thickness * x["deck_thickness"],
            deck_strength=self.top_strength(x),
            girder_strength=drawn.girder_strength * x["girder_strength"],
            height_factor=x["girder_height"],
            web_factor=x.get("web_thickness", 1.0),
            arm_factor=x.get("tendon_arm", 1.0),
        )

    def top_strength(self, x: Sample) -> Number:
        """f'c at the top of the section: the deck's, or the girder's if it has no deck."""
        has_deck = self.section.deck_thickness > 0
        return self.section.deck_strength * jnp.where(has_deck, x["deck_strength"], x["girder_strength"])

    def staging(self, cross_section: CrossSection) -> Staging:
        moment = cross_section.moment
        assert self.fibres and moment
        wet_deck = moment.precast + moment.deck
        dead = wet_deck + moment.barrier + moment.wearing
        return Staging(moment.precast, wet_deck, dead, self.transfer_strength, self.fibres.count)

    def when_repaired(self, cross_section: CrossSection, x: Sample) -> tuple[Section, Stage, Laminate]:
        """The section as made, its state under the dead load once tendons are lost, and the laminate bonded then."""
        assert self.laminate and cross_section.rows_as_made
        section = self.as_built(cross_section.rows_as_made, cross_section.losses, x)
        remaining = self.as_built(cross_section.rows, cross_section.losses, x).bars
        law = self.laminate.law.scaled(strength=x["laminate_strength"])
        laminate = dataclasses.replace(self.laminate, law=law)
        if laminate.may_debond:
            fc = section.girder_strength * MPA_PER_KSI
            Ef = law.modulus * MPA_PER_KSI
            limit = self.code.debonding_strain(fc, Ef, laminate.thickness * MM_PER_INCH, law.rupture_strain)
            laminate = dataclasses.replace(laminate, strain_limit=limit)
        return section, damaged(section, self.staging(cross_section), remaining), laminate

    def laminate_share(self, cross_section: CrossSection) -> Number:
        """The nominal M_CFRP/M_PS at the first failure, on which El-Tawil and Okeil base their φ."""
        return laminate_share(repaired(*self.when_repaired(cross_section, NOMINAL)))


def _resultant(areas: Array, heights: Array) -> tuple[Number, Number]:
    """The total area of the rows, and the height of its centroid."""
    area = jnp.maximum(jnp.sum(areas), _LEAST_AREA)
    return area, jnp.sum(areas * heights) / area


def _never_empty(areas: Array) -> Array:
    """The last row holds the top tendons. Where no other has any area, the bottom one gets a little."""
    return jnp.asarray(areas).at[0].add(_LEAST_AREA * (areas[:-1].sum() < _LEAST_AREA))
