"""The checks that a whole girder must pass, each made of one or more criteria with the code's numbers in them."""

import dataclasses
from collections.abc import Callable, Iterator

from jaxcal.bridges.limits.detailing import DebondedInARow, DebondStagger, EndingTogether, LeastStirrups, StirrupSpacing
from jaxcal.bridges.limits.flexure import Flexure, MinimumDeckBars, MinimumReinforcement, NegativeFlexure
from jaxcal.bridges.limits.limit_state import LimitState
from jaxcal.bridges.limits.shear import Shear, least_stirrups
from jaxcal.bridges.limits.stresses import BondedBars, ConcreteStress, ServiceTension, TendonStress
from jaxcal.bridges.limits.tie import TendonsBeforeBars, TensionTie
from jaxcal.bridges.model.arrangement import Arrangement
from jaxcal.bridges.model.girder import Girder
from jaxcal.inputs.cases import Case, Material
from jaxcal.inputs.whole_girder import CheckedSettings
from jaxcal.loads.effects import LoadFactors

_SERVICE = LoadFactors(1.0, 1.0, 1.0)
_FACES = {"soffit": 0.0, "top": 1.0}
_USUAL_AGGREGATE = 0.75  # stands where the size has no effect, which is with the minimum of stirrups or more


@dataclasses.dataclass(frozen=True, eq=False)
class Criterion:
    """One limit state, under the names that a row gives it."""

    check: str
    where: str  # the face, the loads or the time, if the check has several criteria
    limit: LimitState
    at_transfer: bool = False  # so no live load enters it
    only_if_it_fails: bool = False  # does it govern its check, as it is at its limit by choice, or has no β
    station: float | None = None  # that a row names, where it is not the one that the numbers come from
    in_hogging: bool = False  # it takes the stations under their hogging loads, which only a continuous girder has


@dataclasses.dataclass(frozen=True)
class Criteria:
    """Gives the criteria of each check for one girder. There is a method for each name in `CHECKS`."""

    girder: Girder
    case: Case
    settings: CheckedSettings
    given: Arrangement | None  # None if it is to be designed

    @property
    def material(self) -> Material:
        return self.case.tendon_properties.material

    def of(self, check: str) -> list[Criterion]:
        method: Callable[[], Iterator[Criterion]] = getattr(self, check)
        return list(method())

    def _of_flexure(self) -> tuple[LoadFactors, float, float]:
        code = self.girder.code
        return code.strength_factors(self.settings), *code.flexure_phis(self.settings, self.material)

    def flexure(self) -> Iterator[Criterion]:
        yield Criterion("flexure", "", Flexure(*self._of_flexure()))

    def minimum_reinforcement(self) -> Iterator[Criterion]:
        limit = MinimumReinforcement(*self._of_flexure(), float(self.settings.checks.cracking_dead_load))
        yield Criterion("minimum_reinforcement", "", limit)
        if self.girder.pier:
            yield Criterion("minimum_reinforcement", "deck bars", MinimumDeckBars(*self._of_hogging()), in_hogging=True)

    def _of_hogging(self) -> tuple[LoadFactors, float, float]:
        code = self.girder.code
        return code.strength_factors(self.settings), *code.pier_phis(self.settings)

    def negative_flexure(self) -> Iterator[Criterion]:
        yield Criterion("negative_flexure", "", NegativeFlexure(*self._of_hogging()), in_hogging=True)

    def _shear(self) -> Shear:
        girder, rules = self.girder, self.settings.checks
        losses, zones = girder.losses, self.given.stirrups if self.given else None
        assert losses
        has_too_few = zones is not None and zones.least_per_length < least_stirrups(girder)
        phi = girder.code.shear_phi(self.settings)
        may_debond = self.given is None or self.given.debond_steps
        return Shear(
            factors=girder.code.strength_factors(self.settings),
            resistance_factor=phi,
            factor_where_debonded=girder.code.debonded_shear_phi(self.settings) if may_debond else phi,
            fpo=rules.locked_in * losses.fpj if losses.computed else losses.given,
            aggregate=rules.aggregate if has_too_few else _USUAL_AGGREGATE,
            takes_least_moment=float(rules.least_moment),
        )

    def shear(self) -> Iterator[Criterion]:
        yield Criterion("shear", "", self._shear())
        if self.girder.pier:
            yield Criterion("shear", "in hogging", self._shear(), in_hogging=True)

    def stirrup_detailing(self) -> Iterator[Criterion]:
        shear = self._shear()
        yield Criterion("stirrup_detailing", "spacing", StirrupSpacing(shear.factors, shear))
        yield Criterion("stirrup_detailing", "minimum area", LeastStirrups(shear.factors))
        if self.girder.pier:
            spacing = StirrupSpacing(shear.factors, shear)
            yield Criterion("stirrup_detailing", "spacing, in hogging", spacing, in_hogging=True)

    def longitudinal_reinforcement(self) -> Iterator[Criterion]:
        shear, edge = self._shear(), bearing_edge(self.case, self.settings)
        tie = TensionTie(shear.factors, shear, Flexure(*self._of_flexure()), 0.0, edge)
        yield Criterion("longitudinal_reinforcement", "along the span", tie)
        at_the_bearing = dataclasses.replace(tie, at_the_bearing=1.0)
        yield Criterion("longitudinal_reinforcement", "at the bearing", at_the_bearing, station=edge)
        for where, own, station in (("along the span", tie, None), ("at the bearing", at_the_bearing, edge)):
            rule = TendonsBeforeBars(shear.factors, own)
            yield Criterion(
                "longitudinal_reinforcement",
                f"bars against tendons, {where}",
                rule,
                only_if_it_fails=True,
                station=station,
            )

    def debonding(self) -> Iterator[Criterion]:
        yield Criterion("debonding", "share of a row", DebondedInARow(_SERVICE), station=0.0)
        yield Criterion("debonding", "ending at one section", EndingTogether(_SERVICE), station=0.0)
        yield Criterion("debonding", "distance between steps", DebondStagger(_SERVICE), station=0.0)

    def transfer_compression(self) -> Iterator[Criterion]:
        for face, at_the_top in _FACES.items():
            limit = ConcreteStress(_SERVICE, at_the_top, at_transfer=1.0)
            yield Criterion("transfer_compression", face, limit, at_transfer=True)

    def transfer_tension(self) -> Iterator[Criterion]:
        height = self.girder.elastic.height
        for face, at_the_top in _FACES.items():
            rows = [(abs(at_the_top * height - y), area) for y, area in self.case.mild_steel or ()]
            near_the_face = [(depth, area) for depth, area in rows if depth < height / 2]
            are_assumed = not near_the_face and self.settings.checks.bonded_top_bars
            bars = BondedBars.of(near_the_face, self.settings.bars.strength, are_assumed)
            limit = ConcreteStress(_SERVICE, at_the_top, at_transfer=1.0, in_tension=1.0, bars=bars)
            yield Criterion("transfer_tension", face, limit, at_transfer=True)

    def service_compression(self) -> Iterator[Criterion]:
        for face, at_the_top in _FACES.items():
            limit = ConcreteStress(_SERVICE, at_the_top, at_transfer=0.0)
            yield Criterion("service_compression", f"{face}, permanent loads", limit)
        limit = ConcreteStress(_SERVICE, at_the_top=1.0, at_transfer=0.0, under_live_load=1.0)
        yield Criterion("service_compression", "top, all loads", limit)
        if self.girder.pier:
            at_the_soffit = dataclasses.replace(limit, at_the_top=0.0)
            yield Criterion("service_compression", "soffit, all loads", at_the_soffit, in_hogging=True)
            # With the envelope of simple and continuous spans, sagging lacks the hogging of the permanent loads.
            permanent = ConcreteStress(_SERVICE, at_the_top=0.0, at_transfer=0.0)
            yield Criterion("service_compression", "soffit, permanent loads in hogging", permanent, in_hogging=True)

    def service_tension(self) -> Iterator[Criterion]:
        factors = self.girder.code.service_tension_factors(self.settings)
        limit = ServiceTension(factors, in_severe_exposure=float(self.settings.checks.exposure == "severe"))
        yield Criterion("service_tension", "soffit", limit)

    def tendon_stress(self) -> Iterator[Criterion]:
        code = self.girder.code
        in_service = TendonStress(_SERVICE, 0.0, code.prestress_limit(self.settings, self.material))
        at_jacking = TendonStress(_SERVICE, 1.0, code.jacking_limit(self.settings, self.material))
        yield Criterion("tendon_stress", "in service", in_service)
        yield Criterion("tendon_stress", "before transfer", at_jacking, at_transfer=True, only_if_it_fails=True)


# In the order of the rows.
CHECKS = (
    "flexure",
    "shear",
    "transfer_compression",
    "transfer_tension",
    "service_compression",
    "service_tension",
    "tendon_stress",
    "minimum_reinforcement",
    "longitudinal_reinforcement",
    "negative_flexure",
    "stirrup_detailing",
    "debonding",
)
OF_STIRRUPS = ("shear", "stirrup_detailing", "longitudinal_reinforcement")
RULES_OF_DETAILING = ("stirrup_detailing", "debonding")
CHECKS_WITH_BETA = tuple(check for check in CHECKS if check not in RULES_OF_DETAILING)


def bearing_edge(case: Case, settings: CheckedSettings) -> float:
    """The face of the support, from the middle of the bearing."""
    return (settings.assumed.bearing_length if case.bearing_length is None else case.bearing_length) / 2
