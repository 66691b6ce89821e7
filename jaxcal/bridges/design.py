"""The fewest tendons that pass every check, with their harping, debonding and top tendons, and their stirrups."""

import dataclasses
import functools
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from jaxcal.bridges.candidates import Candidates, leanest_zones, widest_from_any_bearing
from jaxcal.bridges.limits.criteria import OF_STIRRUPS
from jaxcal.bridges.limits.limit_state import AT_THE_LIMIT
from jaxcal.bridges.model.arrangement import Arrangement, Zones
from jaxcal.bridges.verdicts import Verdict, at_stations, verdict_on, verdicts
from jaxcal.bridges.whole import WholeGirder
from jaxcal.inputs.pairs import Pairs
from jaxcal.inputs.whole_girder import DesignSettings
from jaxcal.runtime.compute import Compute

_HELPED_BY_TENDONS = ("flexure", "service_tension", "minimum_reinforcement")
_HELPED_BY_RELIEF = (
    ("transfer_tension", "top"),
    ("transfer_compression", "soffit"),
    ("service_compression", "soffit, all loads"),
)

Ratios = dict[str, float]  # the worst of each check


def _worst_check(ratios: Ratios) -> str:
    return max(ratios, key=ratios.__getitem__)


def _all_pass(ratios: Ratios) -> bool:
    return max(ratios.values()) <= AT_THE_LIMIT


@dataclasses.dataclass(frozen=True)
class Design:
    """If it `passes`, `governing` fails with two tendons fewer. If not, it is the nearest miss, and that is unmet."""

    verdict: Verdict
    ratios: Ratios
    governing: str | None

    @property
    def passes(self) -> bool:
        return _all_pass(self.ratios)

    @property
    def arrangement(self) -> Arrangement:
        return self.verdict.arrangement


@dataclasses.dataclass(frozen=True)
class Designer:
    """A design passes if its verdict does. Tendons are chosen with the closest stirrups, which are then thinned."""

    whole: WholeGirder
    compute: Compute
    left_out: Collection[str] = ()  # checks that the design need not pass

    @functools.cached_property
    def _candidates(self) -> Candidates:
        assert isinstance(self.whole.settings, DesignSettings)
        return Candidates(self.whole, self.whole.settings.detailing)

    @functools.cached_property
    def _closest_stirrups(self) -> Zones | None:
        if set(OF_STIRRUPS) <= set(self.left_out):
            return None
        rules, given = self._candidates.rules, self.whole.case.stirrup_area
        return Zones(rules.stirrup_area if given is None else given, (min(rules.stirrup_spacings),))

    def _ratios(self, verdict: Verdict, left_out: Collection[str] = ()) -> Ratios:
        skipped = {*self.left_out, *left_out}
        return {check: ratio for check, ratio in verdict.worst_ratios().items() if check not in skipped}

    @functools.cached_property
    def _over_the_piers(self) -> tuple[Pairs, bool]:
        """The least deck bars that are strong enough, or else the nearest; and whether they are. No tendon helps."""
        if not self.whole.line.is_continuous:
            return (), True
        tried = [Arrangement(2, deck_bars=bars) for bars in self._candidates.deck_bars()]
        criteria = [
            self.whole.criterion("negative_flexure"),
            self.whole.criterion("minimum_reinforcement", "deck bars"),
        ]
        found = at_stations(self.whole, tried, self.whole.line.piers, self.compute)
        ratios = [max(np.max(verdict.result(criterion).ratio) for criterion in criteria) for verdict in found]
        least = int(np.argmin(np.maximum(ratios, AT_THE_LIMIT)))
        return tried[least].deck_bars, bool(ratios[least] <= AT_THE_LIMIT)

    @functools.cached_property
    def _at_midspan(self) -> dict[Arrangement, Ratios]:
        """For each choice of straight tendons. No harping or debonding helps there, so this rules out most."""
        deck_bars, _ = self._over_the_piers
        straight = self._candidates.straight(self._closest_stirrups, deck_bars)
        found = at_stations(self.whole, straight, self._candidates.where_harping_is_no_help(), self.compute)
        return {verdict.arrangement: self._ratios(verdict, OF_STIRRUPS) for verdict in found}

    def _promising(self, straight: Sequence[Arrangement]) -> Iterator[Arrangement]:
        """Those that pass at midspan, and whose ends could be relieved enough."""
        passing = [one for one in straight if _all_pass(self._at_midspan[one])]
        if not passing:
            return
        relieved = verdicts(self.whole, list(map(self._candidates.most_relieved, passing)), self.compute, in_full=False)
        criteria = [one for one in self.whole.criteria if (one.check, one.where) in _HELPED_BY_RELIEF]
        for one, verdict in zip(passing, relieved, strict=True):
            if all(np.max(verdict.result(criterion).ratio) <= AT_THE_LIMIT for criterion in criteria):
                yield one

    def _variations(self, straight: Arrangement) -> Iterator[Verdict]:
        return verdicts(self.whole, self._candidates.variations(straight), self.compute, in_full=False)

    def _with_zones(self, arrangement: Arrangement) -> Arrangement:
        """At each station, the widest of the listed spacings that passes; and from those, the zones."""
        if not (arrangement.stirrups and arrangement.stirrups.area):
            return arrangement
        area, spacings = arrangement.stirrups.area, sorted(self._candidates.rules.stirrup_spacings)
        uniform = [dataclasses.replace(arrangement, stirrups=Zones(area, (spacing,))) for spacing in spacings]
        tried = list(verdicts(self.whole, uniform, self.compute))
        widest = np.full(len(tried[0].x), spacings[0])
        for spacing, verdict in zip(spacings, tried, strict=True):
            ratios = [verdict.ratios(check) for check in OF_STIRRUPS if check not in self.left_out]
            widest[np.max(ratios, axis=0) <= AT_THE_LIMIT] = spacing
        distances, widest = widest_from_any_bearing(self.whole.line, tried[0].x, widest)
        zones = leanest_zones(area, distances, widest, self._candidates.rules.most_zones)
        return dataclasses.replace(arrangement, stirrups=zones)

    def _in_full(self, arrangement: Arrangement) -> Verdict:
        return verdict_on(self.whole, arrangement, self.compute)

    def passing(self, at_least: float = 0) -> Verdict | None:
        """The first design that passes, with that many tendons or more."""
        _, piers_hold = self._over_the_piers
        if not piers_hold:
            return None
        for straight in self._promising([one for one in self._at_midspan if one.tendons >= at_least - 1e-9]):
            if verdict := self._first_that_passes(straight):
                return verdict
        return None

    def _first_that_passes(self, straight: Arrangement) -> Verdict | None:
        """Of its variations. Debonding never helps in shear, so it is not tried where all the bonded ones fail that."""
        shear_can_pass = False
        for tried in self._variations(straight):
            ratios = self._ratios(tried)
            shear_can_pass = shear_can_pass or ratios.get("shear", 0) <= AT_THE_LIMIT
            if tried.arrangement.debond_steps and not shear_can_pass:
                break
            if _all_pass(ratios):
                verdict = self._in_full(self._with_zones(tried.arrangement))
                if _all_pass(self._ratios(verdict)):
                    return verdict
        return None

    @functools.cached_property
    def fewest(self) -> Verdict | None:
        """The design with the fewest tendons, if any passes."""
        return self.passing()

    def least(self) -> Design:
        verdict = self.fewest
        if verdict is None:
            return self._nearest_miss()
        return Design(verdict, self._ratios(verdict), self._stopping_fewer(verdict.arrangement))

    def _best(self, straight: Arrangement) -> Verdict:
        """The variation that misses by least."""
        best = min(self._variations(straight), key=lambda tried: max(self._ratios(tried).values()))
        return self._in_full(best.arrangement)

    def _stopping_fewer(self, design: Arrangement) -> str | None:
        kept = {"top_tendons": design.top_tendons, "deck_bars": design.deck_bars}
        fewer = Arrangement(design.tendons - 2, stirrups=self._closest_stirrups, **kept)  # type: ignore[arg-type]
        if fewer not in self._at_midspan:
            return None
        ratios = self._at_midspan[fewer]
        if _all_pass(ratios):
            ratios = self._ratios(self._best(fewer))
        return None if _all_pass(ratios) else _worst_check(ratios)

    def _nearest_miss(self) -> Design:
        """With the fewest tendons that are enough at midspan, or that come nearest to it."""

        def shortfalls(straight: Arrangement) -> Ratios:
            ratios = self._at_midspan[straight].items()
            return {check: ratio for check, ratio in ratios if check in _HELPED_BY_TENDONS and ratio > AT_THE_LIMIT}

        def distance(straight: Arrangement) -> tuple[float, bool]:
            return max(shortfalls(straight).values(), default=0), not _all_pass(self._at_midspan[straight])

        nearest = min(self._at_midspan, key=distance)
        verdict = self._best(nearest)
        ratios = self._ratios(verdict)
        _, piers_hold = self._over_the_piers
        return Design(
            verdict, ratios, _worst_check(shortfalls(nearest) or ratios) if piers_hold else "negative_flexure"
        )
