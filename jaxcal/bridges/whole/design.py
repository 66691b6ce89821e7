"""The fewest tendons that pass every check, with their harping or debonding and their stirrups."""

import dataclasses
from collections.abc import Collection, Iterator

import numpy as np

from jaxcal.bridges.whole.build import Arrangement, WholeGirder
from jaxcal.bridges.whole.verdicts import AT_THE_LIMIT, CHECKS, CRITERIA, SHEAR, Verdict, verdicts
from jaxcal.codes import aashto_shear
from jaxcal.runtime.compute import Compute

_TOP_COVER, _PITCH = 3.0, 2.0  # assumed: harped tendons end in pairs, from this far below the top, and this far apart
_NEED_MORE = ("flexure", "service_tension", "minimum_reinforcement")  # the checks that more tendons help
_NAMES = np.array([name for name, _ in CRITERIA])


@dataclasses.dataclass(frozen=True)
class Trial:
    """An arrangement with the widest spacing of stirrups that passes, or else the closest."""

    arrangement: Arrangement
    stirrup_spacing: float
    ratios: dict[str, float]  # each check's worst

    @property
    def worst(self) -> str:
        return max(self.ratios, key=self.ratios.__getitem__)

    @property
    def passes(self) -> bool:
        return self.ratios[self.worst] <= AT_THE_LIMIT


@dataclasses.dataclass(frozen=True)
class Design:
    """`governing` fails with two tendons fewer. If the trial does not pass, it is the check that cannot be met."""

    trial: Trial
    governing: str | None


def _arrangements(girder: WholeGirder, count: int) -> Iterator[Arrangement]:
    """The simplest first: straight, then harped, then debonded."""
    rules, case = girder.settings.detailing, girder.case
    yield Arrangement(count)
    if case.tendon_properties.material == "steel" or rules.harp_cfrp:
        for harped in range(2, int(rules.most_harped * count + 1e-9) + 1, 2):
            height = case.points[-1][0] - _TOP_COVER - (harped / 2 - 1) * _PITCH / 2
            if height > case.points[-1][0] / 2:
                yield Arrangement(count, harped, height)
    for debonded in range(2, int(rules.most_debonded * count + 1e-9) + 1, 2):
        for share in sorted(rules.debond_lengths):
            yield Arrangement(count, debonded_tendons=debonded, debond_length=share * case.span)


@dataclasses.dataclass(frozen=True)
class Designer:
    girder: WholeGirder
    compute: Compute
    checks: Collection[str] = CHECKS

    @property
    def stirrup_area(self) -> float:
        given = self.girder.case.stirrup_area
        return self.girder.settings.detailing.stirrup_area if given is None else given

    @property
    def _spacings(self) -> np.ndarray:
        return np.sort(self.girder.settings.detailing.stirrup_spacings)[::-1]

    def _verdicts(self, arrangements: list[Arrangement]) -> Iterator[Verdict]:
        return verdicts(self.girder, arrangements, (self.stirrup_area / self._spacings).tolist(), self.compute)

    def _trial(self, verdict: Verdict) -> Trial:
        launch, zone, spacings, body = verdict.launch, verdict.in_shear_zone, self._spacings, self.girder.beam.body
        Vu, Vp, dv, Vn = (
            values[verdict.lane][zone]
            for values in (launch.demand[..., SHEAR], launch.shear.Vp, launch.web.dv, launch.shear_capacities)
        )
        phi = body.rules.shear_phi
        widest = aashto_shear.widest_spacing(np.abs(Vu - phi * Vp) / (phi * body.web_width * dv), body.fc, dv).min()
        strength = np.nan_to_num(Vu[:, None] / (phi * Vn[:, : len(spacings)]), nan=np.inf).max(axis=0)
        scarcity = self.girder.least_stirrups * spacings / max(self.stirrup_area, 1e-9)
        shear = np.maximum.reduce([strength, spacings / widest, scarcity])
        chosen = next(iter(np.flatnonzero(shear <= AT_THE_LIMIT)), -1)
        worst = verdict.ratios.max(axis=0)
        ratios = {name: shear[chosen] if name == "shear" else worst[name == _NAMES].max() for name in self.checks}
        return Trial(verdict.arrangement, spacings[chosen], ratios)

    def _best(self, count: int) -> Trial:
        """The first arrangement that passes, or else the one that misses by least."""
        trials = []
        for verdict in self._verdicts(list(_arrangements(self.girder, count))):
            if (trial := self._trial(verdict)).passes:
                return trial
            trials.append(trial)
        return min(trials, key=lambda trial: trial.ratios[trial.worst])

    def _at_midspan(self) -> dict[int, dict[str, float]]:
        """For each even count. No harping or debonding helps there, so these rule out most counts at once."""
        counts = range(2, max(int(self.girder.beam.grid.positions.sum()), 2) + 1, 2)
        checks = [name for name in self.checks if name != "shear"]
        found = self._verdicts([Arrangement(count) for count in counts])
        return {n: {c: v.ratios[-1, c == _NAMES].max() for c in checks} for n, v in zip(counts, found, strict=True)}

    def least(self, at_least: float = 0) -> Design:
        midspan = self._at_midspan()
        counts = [count for count in midspan if count >= at_least - 1e-9] or [max(midspan)]
        for count in (count for count in counts if max(midspan[count].values()) <= AT_THE_LIMIT):
            if (trial := self._best(count)).passes:
                fewer = self._best(count - 2) if count > 2 else None
                return Design(trial, fewer.worst if fewer and not fewer.passes else None)

        needs = [name for name in _NEED_MORE if name in self.checks]
        nearest = min(counts, key=lambda count: max(AT_THE_LIMIT, *(midspan[count][name] for name in needs)))
        short = [name for name in needs if midspan[nearest][name] > AT_THE_LIMIT]
        trial = self._best(nearest)
        return Design(trial, max(short, key=midspan[nearest].__getitem__) if short else trial.worst)
