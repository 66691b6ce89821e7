"""A case's girder along its whole span: its stations, the loads at them, and the criteria that it must meet."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import jax
import numpy as np

from jaxcal.bridges.limits.criteria import CHECKS, Criteria, Criterion
from jaxcal.bridges.limits.shear import least_stirrups
from jaxcal.bridges.model import build, materials
from jaxcal.bridges.model.arrangement import Arrangement, Zones
from jaxcal.bridges.model.case_loads import line_of
from jaxcal.bridges.model.continuous_line import ContinuousLine
from jaxcal.bridges.model.girder import Girder
from jaxcal.bridges.model.line import ROUNDING, GirderLine, LoadedSpan
from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.bridges.model.parts import Damage, DeckBars, Place, Run, Stirrups, Stretch
from jaxcal.inputs.cases import Case
from jaxcal.inputs.damage import DamagedCase
from jaxcal.inputs.pairs import MOST_STEPS
from jaxcal.inputs.whole_girder import CheckedSettings, DesignSettings
from jaxcal.loads.effects import Actions
from jaxcal.numerics.records import picked
from jaxcal.sections.layout import StrandGrid
from jaxcal.sections.materials import Brittle, Law, RambergOsgood, StrandOrCable
from jaxcal.sections.profile import Profile, two_rows
from jaxcal.sections.section import Bars

_USUAL_SHARES = np.array([2.5, *range(5, 51, 5)]) / 100  # of the span
_NARROWINGS, _PARTS_OF_A_GAP = 3, 16  # they place the end of a sense within 1/4096 of a hundredth
_HUNDREDTHS = np.arange(51) / 100
_FAR = 1e6  # in inches: beyond any bridge
JUST_PAST = 0.01  # in inches, for a station on the far side of a sudden change
_STRAND_FILL = 0.6  # a seven-wire strand's area over its diameter squared


class LiveLoadRatios(NamedTuple):
    """The live-load variable is the bias of one span's moment. These turn it into that of each effect in a span."""

    moment: float = 1.0
    shear: float = 1.0
    service: float = 1.0  # of the moment for tension in service


@dataclasses.dataclass(frozen=True)
class WholeGirder:
    """Its `girder` has no tendons in its grid yet: `detailed` gives it those of an arrangement."""

    case: Case
    settings: CheckedSettings
    girder: Girder
    line: GirderLine
    checks: Sequence[str] = CHECKS  # those that the study makes
    given: Arrangement | None = None  # the case's own, unless it is to be designed
    damaged: tuple[float, float] = (-_FAR, _FAR)  # where any lost tendons are cut, from the first bearing
    live_ratios: Sequence[LiveLoadRatios] = ()  # for each of the line's spans, once it has random variables
    hogging_ratios: dict[int, float] | None = None  # the same in hogging, for each pier by its support's index

    @functools.cached_property
    def moments(self) -> NominalLoads:
        """Where they govern."""
        return self.line.governing("moment")

    @functools.cached_property
    def shears(self) -> NominalLoads:
        return self.line.governing("shear")

    def with_checks(self, checks: Sequence[str]) -> Self:
        """With those of the checks that such a girder has."""
        own = [check for check in checks if self.line.is_continuous or check != "negative_flexure"]
        return dataclasses.replace(self, checks=own)

    def as_given(self) -> Self:
        """With the case's own tendons and stirrups, and with any damage that it has."""
        case = self.case
        sound = dataclasses.replace(self, given=Arrangement.of(case, Zones.of(case)))
        if not (isinstance(case, DamagedCase) and case.lost_strands):
            return sound
        start = case.damage_from or -_FAR
        end = _FAR if case.damage_to is None or case.damage_to >= case.length - ROUNDING else case.damage_to
        girder = dataclasses.replace(self.girder, damage=Damage(case.lost_strands))
        damaged = dataclasses.replace(sound, girder=girder, damaged=(start, end))
        return damaged if (start, end) == self.damaged else damaged.with_unlike_ends()

    def as_made(self) -> Self:
        """Before any damage."""
        return dataclasses.replace(self, girder=dataclasses.replace(self.girder, damage=Damage(0.0)))

    def with_unlike_ends(self) -> Self:
        """So that it has stations along both halves."""
        return dataclasses.replace(self, line=dataclasses.replace(self.line, ends_differ=True))

    def on_the_girder(self, stations: Sequence[float]) -> np.ndarray:
        """Those of the stations that lie on its spans."""
        first, last = self.line.spans[0], self.line.spans[-1]
        end = last.start + last.span.length
        return np.array([x for x in stations if first.start - ROUNDING <= x <= end + ROUNDING]).round(9)

    @functools.cached_property
    def criteria(self) -> list[Criterion]:
        criteria = Criteria(self.girder, self.case, self.settings, self.given)
        return [criterion for check in self.checks for criterion in criteria.of(check)]

    def criteria_of(self, check: str) -> list[Criterion]:
        return [criterion for criterion in self.criteria if criterion.check == check]

    def criterion(self, check: str, where: str | None = None) -> Criterion:
        return next(one for one in self.criteria if one.check == check and where in (None, one.where))

    @property
    def harp_share(self) -> float:
        return self.settings.harp_share(self.case)

    def _profile_in(self, arrangement: Arrangement, span: float) -> Profile:
        harp_point = self.harp_share * span if arrangement.harped_tendons else span / 2
        return _profile(arrangement, harp_point + self.girder.span.end_length, self.girder.elastic.height)

    def profiles(self, arrangements: Sequence[Arrangement], stations: Sequence[np.ndarray]) -> Profile:
        """Each arrangement's at each of its stations, end to end. A harp point goes by its own span's length."""
        counts = [len(own) for own in stations]
        each = [self._profile_in(arrangement, self.case.span) for arrangement in arrangements]
        profiles = jax.tree.map(lambda *values: np.repeat(np.array(values, float), counts, axis=0), *each)
        if not self.line.is_continuous:
            return profiles
        _, spans = self.line.span_at(np.concatenate(stations))
        end = self.girder.span.end_length
        harp_lengths = end + (profiles.harp_length - end) * spans / self.case.span
        return dataclasses.replace(profiles, harp_length=harp_lengths)

    def detailed(self, arrangement: Arrangement) -> Girder:
        return self.girder.with_profile(self._profile_in(arrangement, self.case.span))

    def usual_stations(self, arrangement: Arrangement, critical_section: float) -> np.ndarray:
        """Twentieths of each span, and each place where the tendons, the stirrups, the loads or the damage change."""
        run, end_length = self.girder.tendons.run, self.girder.span.end_length
        assert run
        transfer = self.girder.code.transfer_length(run.diameter)
        bond_starts = [length - end_length for length, _ in arrangement.debond_steps]
        in_every_span = [critical_section, transfer - end_length, *bond_starts]
        in_every_span += [start + transfer for start in bond_starts]
        if arrangement.stirrups:
            in_every_span += [change + JUST_PAST for change in arrangement.stirrups.changes]

        def from_the_bearings(one: LoadedSpan) -> list[float]:
            distances = [*in_every_span, *(_USUAL_SHARES * one.span.length)]
            distances += [one.span.mirrored(position) for position, _ in one.moments.diaphragms]
            if arrangement.harped_tendons:
                distances.append(self.harp_share * one.span.length)
            return distances

        others = self.on_the_girder([*self.line.peaks, *self.line.piers, *self.damaged])
        return np.union1d(self.line.stations(from_the_bearings), others)

    @functools.cached_property
    def hundredths(self) -> np.ndarray:
        """Of each span."""
        return self.line.stations(lambda one: _HUNDREDTHS * one.span.length)

    @functools.cached_property
    def ends_of_each_sense(self) -> np.ndarray:
        """The last stations that can sag, or hog. Shear in that sense can be worst just there, and no check follows."""

        def bends_that_way(x: np.ndarray, in_hogging: bool) -> np.ndarray:
            continuity = self.line.loaded(x.ravel(), in_hogging).continuity
            return np.reshape(continuity.bends_that_way, x.shape) > 0 if continuity else np.ones(x.shape, bool)

        ends = []
        for in_hogging in (False, True) if self.line.is_continuous else ():
            x, bends = self.hundredths, bends_that_way(self.hundredths, in_hogging)
            gaps = np.flatnonzero(bends[:-1] != bends[1:])
            inside, outside = x[gaps + ~bends[gaps]], x[gaps + bends[gaps]]
            for _ in range(_NARROWINGS if len(gaps) else 0):
                trials = np.linspace(inside, outside, _PARTS_OF_A_GAP + 1).round(9)
                beyond = bends_that_way(trials, in_hogging).argmin(axis=0)
                inside, outside = (trials[row, np.arange(len(gaps))] for row in (beyond - 1, beyond))
            ends += inside.tolist()
        return np.array(ends)

    def stirrups_at(self, arrangement: Arrangement, stations: np.ndarray) -> Stirrups:
        if arrangement.stirrups:
            return arrangement.stirrups.at(self.line.from_nearer_bearing(stations))
        return Stirrups(np.full(len(stations), least_stirrups(self.girder)), np.zeros(len(stations)))  # type: ignore[arg-type]

    def places(
        self,
        stations: np.ndarray,
        stirrups: Stirrups,
        critical_sections: np.ndarray,
        deck_bars: DeckBars | None = None,
        in_hogging: bool = False,
    ) -> Place:
        """Each of its numbers is an array along the `stations`, which are measured from the first bearing."""
        line, spans = self.line, self.line.span_indices(stations)
        moment, shear, continuity = line.loaded(stations, in_hogging)
        largest = picked(self._largest_moments, spans)
        ratios = LiveLoadRatios(*np.array(self.live_ratios or [LiveLoadRatios()] * len(line.spans))[spans].T)
        of_moment: Any = ratios.moment
        if in_hogging and self.hogging_ratios and isinstance(line, ContinuousLine):
            of_moment = line.of_the_nearer_pier(stations, self.hogging_ratios)
        bases = {"live_basis": moment.live_basis * of_moment, "service_basis": moment.live_basis * ratios.service}
        return Place(
            x=line.from_nearer_bearing(stations),  # type: ignore[arg-type]
            moment=dataclasses.replace(moment, **bases),
            shear=dataclasses.replace(shear, live_basis=shear.live_basis * ratios.shear),
            stirrups=stirrups,
            critical_section=critical_sections,  # type: ignore[arg-type]
            damaged=self._damaged_stretch(stations),
            largest_moment=dataclasses.replace(largest, live_basis=largest.live_basis * ratios.moment),
            continuity=continuity,
            deck_bars=deck_bars,
        )

    @functools.cached_property
    def _largest_moments(self) -> Actions:
        with self.settings.watch.paused():  # only the tie needs them, and it reads the load factors itself
            return self.line.largest_moments()

    def _damaged_stretch(self, stations: np.ndarray) -> Stretch:
        """Each span has tendons of its own, so damage in another span is as if far away."""
        starts, lengths = self.line.span_at(stations)
        start, end = self.damaged[0] - starts, self.damaged[1] - starts
        is_past_a_pier = (start >= lengths - ROUNDING) & (starts + lengths < self.line.length - ROUNDING)
        is_before_a_pier = (end <= ROUNDING) & (starts > 0)
        is_elsewhere = is_past_a_pier | is_before_a_pier
        is_in_near_half = stations - starts <= lengths / 2
        near = np.where(is_in_near_half, start, lengths - end)
        far = np.where(is_in_near_half, end, lengths - start)
        return Stretch(np.where(is_elsewhere, _FAR, near), np.where(is_elsewhere, _FAR, far))


def _profile(arrangement: Arrangement, harp_length: float, girder_height: float) -> Profile:
    """Empty steps are added, and the top tendons are taken at their centroid, so that all have one shape."""
    steps = [*arrangement.debond_steps, *[(0.0, 0.0)] * MOST_STEPS][:MOST_STEPS]
    lengths, debonded = np.array(steps, float).T
    top = build.at_their_centroid(arrangement.top_tendons, girder_height)
    harp_height = arrangement.harp_height or 0
    return Profile(arrangement.tendons, arrangement.harped_tendons, harp_height, harp_length, debonded, lengths, *top)


def law_as_data(law: Law, girder: Girder) -> Law:
    """Strand and cable in one type, so that a run which has both compiles each program once."""
    if isinstance(law, Brittle):
        strand = dataclasses.replace(girder.code.power_formula(1.0), modulus=law.modulus, strength=law.strength)
        return StrandOrCable(**vars(strand), is_cable=1.0)
    return StrandOrCable(**vars(law)) if isinstance(law, RambergOsgood) else law


def _two_rows_of(bars: Bars) -> tuple[Bars, ...]:
    """Any number of rows become two, so that all girders have one shape."""
    rows = zip(*two_rows(bars.area, bars.height), strict=True)
    return tuple(dataclasses.replace(bars, area=area, height=height) for area, height in rows)


def _kappa_when_debonded(girder: Girder, case: Case, settings: CheckedSettings) -> float:
    """κ of the development length. That of a bonded tendon stands in where none can be debonded or cut."""
    may_debond = settings.makes_check("flexure") and (isinstance(settings, DesignSettings) or case.debond_steps)
    is_cut = isinstance(case, DamagedCase) and case.lost_strands
    return settings.checks.debonded_development if may_debond or is_cut else girder.code.bonded_kappa


def build_whole(
    case: Case, settings: CheckedSettings, checks: Sequence[str] = CHECKS, grid: StrandGrid | None = None
) -> WholeGirder:
    """By default the tendons fill the case's own grid."""
    girder = build.plain_girder(case, settings, grid or StrandGrid.from_rows(case.rows or ()), block=True, fibres=False)
    girder = build.with_losses(girder, case, settings)
    diameter = case.listed_diameter or (girder.tendons.area / _STRAND_FILL) ** 0.5
    no_tendons = _profile(Arrangement(0), girder.span.middle, girder.elastic.height)
    run = Run(no_tendons, diameter, _kappa_when_debonded(girder, case, settings))
    girder = dataclasses.replace(
        build.with_tendons(girder, law=law_as_data(girder.tendons.law, girder), run=run),
        mild_steel=_two_rows_of(build.mild_steel(case, settings)),
        density_factor=materials.density_factor(case, settings),
        stirrup_strength=girder.code.stirrup_strength(settings.bars.strength),
        damage=Damage(0.0),
    )
    if case.is_continuous:
        girder = dataclasses.replace(girder, pier=build.pier_section(girder, case, settings))
    has_two_tandems = case.is_continuous and settings.checks.dual_tandem
    ratio, end_length = materials.modular_ratio(case, settings), girder.span.end_length
    line = line_of(case, settings, ratio, end_length, with_shear="shear" in checks, has_two_tandems=has_two_tandems)
    return WholeGirder(case, settings, girder, line).with_checks(checks)
