"""From a case to its beam, its stations and the loads at them."""

import dataclasses
import functools
from typing import Self

import numpy as np

from jaxcal.bridges.loads import NominalLoads, actions_at, nominal_loads
from jaxcal.bridges.losses import LossModel
from jaxcal.bridges.materials import bare_section, mild_steel, modular_ratio, tendon_law, tendon_of, top_tendons
from jaxcal.bridges.whole.beam import Beam, Body, Place, Rules
from jaxcal.codes import aashto_concrete, aashto_shear
from jaxcal.inputs.cases import Case
from jaxcal.inputs.whole_girder import CheckedSettings
from jaxcal.loads.effects import Actions
from jaxcal.sections.layout import StrandGrid
from jaxcal.sections.profile import two_rows

_SHARES_OF_SPAN = (0.025, *np.linspace(0.05, 0.5, 10))
STATIONS = len(_SHARES_OF_SPAN) + 5
_STRAND_FILL = 0.6  # a seven-wire strand's area over its diameter squared


@dataclasses.dataclass(frozen=True)
class Arrangement:
    """The tendons, under the names of a case's columns."""

    tendons: float
    harped_tendons: float = 0
    harp_height: float | None = None
    debonded_tendons: float = 0
    debond_length: float | None = None
    lost_strands: float = 0

    @classmethod
    def of(cls, case: Case) -> Self:
        harped, debonded = case.harped_tendons or 0, case.debonded_tendons or 0
        return cls(case.tendon_count or 0, harped, case.harp_height, debonded, case.debond_length)


@dataclasses.dataclass(frozen=True)
class WholeGirder:
    """`real_shear` and `real_service` turn the bias of the live moment into that of the other two live loads."""

    case: Case
    settings: CheckedSettings
    beam: Beam
    moments: NominalLoads
    shears: NominalLoads
    real_shear: float = 1.0
    real_service: float = 1.0

    @property
    def critical_section(self) -> float:
        return min(self.settings.checks.critical_section * self.beam.body.section.depth, self.case.span / 2)

    @property
    def harp_point(self) -> float:
        return (self.case.harp_point or self.settings.assumed.harp_point) * self.case.span

    @property
    def least_stirrups(self) -> float:
        body = self.beam.body
        return aashto_shear.minimum_stirrups(body.fc, body.web_width, body.stirrup_strength)

    def profile(self, one: Arrangement) -> tuple[float, ...]:
        """The fields of a `Profile`."""
        harping = one.harped_tendons, one.harp_height or 0, self.harp_point + self.beam.end_length
        return one.tendons, *harping, one.debonded_tendons, one.debond_length or 0, one.lost_strands

    def stations(self, one: Arrangement) -> np.ndarray:
        """Of the near half: twentieths of the span, and every place where the tendons or the shear zone change."""
        lt, span = aashto_concrete.transfer_length(self.beam.diameter), self.case.span
        debonded = (one.debond_length or 0) * bool(one.debonded_tendons)
        from_the_end = np.array([lt, debonded or lt, debonded + lt]) - self.beam.end_length
        harp = self.harp_point if one.harped_tendons else span / 2
        stations = [*from_the_end, self.critical_section, harp, *np.multiply(_SHARES_OF_SPAN, span)]
        return np.sort(np.minimum(stations, span / 2))

    @functools.cached_property
    def _known(self) -> dict[float, list[float]]:
        return {}

    def _loads_at(self, x: float) -> list[float]:
        if x not in self._known:
            moment, shear = (
                actions_at(
                    self.case, self.settings.loads, self.moments, own.share.lanes, own.effect, x, self.beam.end_length
                )
                for own in (self.moments, self.shears)
            )
            moment = dataclasses.replace(moment, service_basis=moment.live_basis * self.real_service)
            shear = dataclasses.replace(shear, live_basis=shear.live_basis * self.real_shear)
            self._known[x] = [*vars(moment).values(), *vars(shear).values()]
        return self._known[x]

    def places(self, stations: np.ndarray) -> Place:
        distinct, inverse = np.unique(stations, return_inverse=True)
        table = np.array([self._loads_at(x) for x in distinct.tolist()])[inverse.reshape(stations.shape)]
        moments, shears = np.split(np.moveaxis(table, -1, 0), 2)
        return Place(stations, Actions(*moments), Actions(*shears))


def _rules(case: Case, settings: CheckedSettings) -> Rules:
    checks, material, factors = settings.checks, case.tendon_properties.material, settings.loads.factors
    phi = checks.phi
    return Rules(
        load_factors=(factors.dead, factors.wearing, factors.live),
        service_live_factor=checks.service_live_factor,
        flexure_phi=(phi.cfrp, phi.cfrp) if material == "cfrp" else (phi.steel_in_compression, phi.steel),
        shear_phi=phi.shear,
        jacking_limit=checks.jacking_limit[material],
        prestress_limit=settings.prestress_limit[material],
        bonded_top_bars=float(checks.bonded_top_bars),
        severe_exposure=float(checks.exposure == "severe"),
        cracking_dead_load=float(checks.cracking_dead_load),
        least_moment=float(checks.least_moment),
    )


def build_whole(case: Case, settings: CheckedSettings) -> WholeGirder:
    tendon, losses, checks = tendon_of(case, settings), LossModel.of(case, settings), settings.checks
    web_width, mild = min(width for _, width in case.points), mild_steel(case, settings)
    areas, heights = two_rows(mild.area, mild.height)
    beam = Beam(
        body=Body(
            losses.section,
            _rules(case, settings),
            losses.fci,
            case.girder_strength,
            tendon.strength,
            web_width,
            settings.bars.strength,
            checks.aggregate,
        ),
        section=bare_section(case, settings),
        grid=StrandGrid.from_rows(case.rows or ()),
        tendon=tendon_law(case, settings),
        tendon_area=tendon.area,
        diameter=case.listed_diameter or (tendon.area / _STRAND_FILL) ** 0.5,
        top=top_tendons(case),
        mild_steel=dataclasses.replace(mild, area=areas, height=heights),
        losses=losses,
        end_length=settings.end_length(case),
        fpo=checks.locked_in * losses.fpj if losses.computed else losses.given,
        debonded_kappa=checks.debonded_development,
    )
    ratio = modular_ratio(case, settings)
    moments, shears = (
        nominal_loads(case, settings.loads, effect, modular_ratio=ratio) for effect in ("moment", "shear")
    )
    return WholeGirder(case, settings, beam, moments, shears)
