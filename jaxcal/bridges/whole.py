"""A case's girder along its whole span: its stations, the loads at them, and the criteria that it must meet."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any, Self

import jax
import numpy as np

from jaxcal.bridges.limits.criteria import CHECKS, Criteria, Criterion
from jaxcal.bridges.limits.shear import least_stirrups
from jaxcal.bridges.model import build, materials
from jaxcal.bridges.model.arrangement import Arrangement, Zones
from jaxcal.bridges.model.case_loads import line_of
from jaxcal.bridges.model.girder import Girder
from jaxcal.bridges.model.line import GirderLine, LoadedSpan
from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.bridges.model.parts import Damage, DeckBars, Place, Run, Stirrups
from jaxcal.inputs.cases import Case
from jaxcal.inputs.pairs import MOST_STEPS
from jaxcal.inputs.whole_girder import CheckedSettings, DesignSettings
from jaxcal.sections.layout import StrandGrid
from jaxcal.sections.materials import Brittle, Law, RambergOsgood, StrandOrCable
from jaxcal.sections.profile import Profile, two_rows
from jaxcal.sections.section import Bars

_USUAL_SHARES = np.array([2.5, *range(5, 51, 5)]) / 100  # of the span
_HUNDREDTHS = np.arange(1, 51) / 100
JUST_PAST = 0.01  # in inches, for a station on the far side of a sudden change
_STRAND_FILL = 0.6  # a seven-wire strand's area over its diameter squared


@dataclasses.dataclass(frozen=True)
class WholeGirder:
    """Its `girder` has no tendons in its grid yet: `detailed` gives it those of an arrangement."""

    case: Case
    settings: CheckedSettings
    girder: Girder
    line: GirderLine
    checks: Sequence[str] = CHECKS  # those that the study makes
    given: Arrangement | None = None  # the case's own, unless it is to be designed
    damaged: tuple[float, float] = (-np.inf, np.inf)  # where any lost tendons are cut, from the first bearing
    # The live-load variable is the bias of the moment. These turn it into that of the other live loads.
    shear_bias: float = 1.0
    service_load: float = 1.0
    hogging_bias: float = 1.0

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
        """With the case's own tendons and stirrups."""
        return dataclasses.replace(self, given=Arrangement.of(self.case, Zones.of(self.case)))

    @functools.cached_property
    def criteria(self) -> list[Criterion]:
        criteria = Criteria(self.girder, self.case, self.settings, self.given)
        return [criterion for check in self.checks for criterion in criteria.of(check)]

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
        """Twentieths of each span, and each place where the tendons, stirrups or loads change."""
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

        stations = self.line.stations(from_the_bearings)
        return np.union1d(stations, self.line.peaks.round(9)) if self.line.is_continuous else stations

    @functools.cached_property
    def hundredths(self) -> np.ndarray:
        """Of each span."""
        return self.line.stations(lambda one: _HUNDREDTHS * one.span.length)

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
        moment, shear, continuity = self.line.loaded(stations, in_hogging)
        live_basis = moment.live_basis * self.hogging_bias if in_hogging else moment.live_basis
        moment = dataclasses.replace(moment, live_basis=live_basis, service_basis=live_basis * self.service_load)
        shear = dataclasses.replace(shear, live_basis=shear.live_basis * self.shear_bias)
        start, end = self.damaged
        from_damage = np.maximum(np.maximum(start - stations, stations - end), 0)
        x: Any = self.line.from_nearer_bearing(stations)
        return Place(x, moment, shear, stirrups, critical_sections, from_damage, continuity, deck_bars)  # type: ignore[arg-type]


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
    """κ of the development length. That of a bonded tendon stands in where none can be debonded."""
    may_debond = settings.makes_check("flexure") and (isinstance(settings, DesignSettings) or case.debond_steps)
    return settings.checks.debonded_development if may_debond else girder.code.bonded_kappa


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
    line = line_of(case, settings, materials.modular_ratio(case, settings), girder.span.end_length, "shear" in checks)
    return WholeGirder(case, settings, girder, line).with_checks(checks)
