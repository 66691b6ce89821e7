"""Running a fit of factors: in closed form, or on sampled curves to a stated precision; then rounding and verifying."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, Protocol

import numpy as np

from jaxcal.calibration.check import Check
from jaxcal.calibration.curve import Curve
from jaxcal.calibration.designs import DesignTable
from jaxcal.calibration.fit import PENALTIES, Members, Rounding, betas_under, first_guess, minimise
from jaxcal.calibration.format import Fitting, Format, required_by
from jaxcal.calibration.surrogate import Curves, curve_points, sampled_under, variants_of
from jaxcal.errors import InputError
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.sampling import FIRST_SAMPLES, samples_for
from jaxcal.runtime.compute import SCRAMBLES, Compute, map_rows
from jaxcal.text import listed

_MOST_ROUNDS = 8
_SETTLED = 0.005  # a refit that moves the factors less than this stays near where the curves were corrected


class Work(Protocol):
    """Where a long fit saves its progress and leaves its warnings."""

    def each(
        self, stage: str, items: Sequence[Any], work: Callable[[Sequence[Any]], Sequence[Any]], batched: bool = False
    ) -> list[Any]: ...

    def warn(self, message: str) -> None: ...


@dataclasses.dataclass(frozen=True)
class Fitted:
    status: Literal["ok", "unreachable", "not_converged"]
    factors: np.ndarray
    errors: np.ndarray
    members: Members
    note: str = ""


@dataclasses.dataclass(frozen=True)
class Trial:
    """One vector of factors, and the β that it gives each check. Only sampled β's have errors."""

    factors: np.ndarray
    betas: np.ndarray
    errors: np.ndarray | None = None


def fit_variants(
    variants: Sequence[Members], fitting: Fitting, compute: Compute, guess: np.ndarray | None = None
) -> Fitted:
    """The fit to the first variant. The scatter of the fits to the others is its error."""
    if guess is None:
        guess = first_guess(variants[0], fitting, compute)
    for penalty in PENALTIES:
        [best] = map_rows(minimise, [(variants[0], fitting.code, guess, fitting.free, penalty)], compute)
        if best.meets_floor:
            break
    rows = [(members, fitting.code, best.factors, fitting.free, penalty) for members in variants[1:]]
    others = map_rows(minimise, rows, compute)
    errors = np.std([fit.factors for fit in others], axis=0, ddof=1) if others else np.zeros_like(fitting.start)
    fitted = Fitted("ok", best.factors, errors, variants[0])
    if not best.meets_floor:
        return dataclasses.replace(
            fitted, status="unreachable", note="no factors were found that keep every case at beta_floor"
        )
    if not best.converged:
        return dataclasses.replace(fitted, status="not_converged", note="the optimiser did not settle")
    return fitted


@dataclasses.dataclass(frozen=True)
class SampledFit:
    """Fits to these checks, whose β is sampled."""

    tables: Sequence[DesignTable]
    names: Sequence[str]
    engine: Engine
    work: Work
    scanned: Mapping[Check, Curve] = dataclasses.field(default_factory=dict)  # already, by this engine

    def __post_init__(self) -> None:
        if empty := [name for name, table in zip(self.names, self.tables, strict=True) if len(table.designs) < 2]:
            raise InputError(f"cases: no design of {listed(empty)} can be analysed")

    def designs(self, code: Format, factors: np.ndarray) -> list[float]:
        """Each check's under these factors. Where none is enough, the strongest stands in."""
        pairs = zip(self.tables, required_by(code, factors, self.engine.compute), strict=True)
        return [float(np.interp(amount, code.requirement.amounts(table), table.designs)) for table, amount in pairs]

    def sample(
        self, stage: str, designs: Sequence[float], places: Sequence[int], samples: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """For the checks at these places: β by (variant, check), and the invalid share of Pf."""

        def work(batch: Sequence[int]) -> list[np.ndarray]:
            found = sampled_under(
                [self.tables[k] for k in batch], [designs[k] for k in batch], self.engine, stage, samples
            )
            shares = (a.estimate.invalid_probability / max(a.estimate.pf, 1e-300) for a in found if a.estimate)
            return [np.append(variants_of(a), share) for a, share in zip(found, shares, strict=True)]

        records = np.array(self.work.each(stage, places, work, batched=True), float)
        return records[:, :-1].T, records[:, -1]

    def fit(self, fittings: Sequence[Fitting], precision: float) -> list[Fitted]:
        """Fit to sampled curves; sample each check at its fitted design to correct its curve; and fit again."""
        code = fittings[0].code
        points = self.work.each(
            "Sampling β against the design",
            self.tables,
            lambda batch: curve_points(batch, code.requirement.amounts, self.engine, self.scanned),
            batched=True,
        )
        if empty := [name for name, (knots, _) in zip(self.names, points, strict=True) if not knots]:
            raise InputError(f"cases: {listed(empty)} fail at every design; give them stronger members")
        curves = Curves.through([(knots, np.array(values)) for knots, values in points])
        if short := self._named(curves.values[0].max(axis=1) < code.target):
            self.work.warn(f"No design of {listed(short)} reaches the target. Such a case pulls the fit toward safety.")
        return [self._corrected(curves, fitting, number, precision) for number, fitting in enumerate(fittings, 1)]

    def _named(self, chosen: Any) -> list[str]:
        return list(itertools.compress(self.names, chosen))

    def _corrected(self, curves: Curves, fitting: Fitting, number: int, precision: float) -> Fitted:
        code, compute, most = fitting.code, self.engine.compute, self.engine.max_samples
        fitted, samples = (
            fit_variants(curves.variants()[:1], fitting, compute),
            min(self.tables[0].check.first_samples, most),
        )
        counted = np.flatnonzero((code.weights > 0) | (code.floor > -math.inf)).tolist()
        for round_number in range(1, _MOST_ROUNDS + 1):
            if fitted.status == "unreachable":
                return fitted
            at, stage = fitted.factors, f"Correcting fit {number}, round {round_number}"
            measured = np.full((SCRAMBLES + 1, len(self.tables)), np.nan)
            measured[:, counted], _ = self.sample(stage, self.designs(code, at), counted, samples)
            interpolated = [betas_under(members, code, [at], compute)[0] for members in curves.variants()]
            curves = curves.shifted(np.nan_to_num(measured - interpolated))
            fitted = fit_variants(curves.variants(), fitting, compute, at)
            error = fitted.errors.max()
            reaching = (curves.values[0].max(axis=1) >= code.target) * code.weights
            if not np.all(reaching @ code.groups if fitting.free[-1] else reaching.any()):
                return dataclasses.replace(fitted, status="unreachable", note="no case of one group reaches the target")
            if error <= precision and np.abs(fitted.factors - at).max() <= _SETTLED:
                return fitted
            if error > precision:
                if samples >= most or samples * len(counted) >= 16 * most:
                    break
                samples = int(min(samples_for(error, precision, samples, most), 8 * samples))
        note = f"sampling left an error of {fitted.errors.max():.2g} in a factor, or kept moving it; loosen `precision`"
        return dataclasses.replace(fitted, status="not_converged", note=note)

    def verify(self, code: Format, predicted: dict[str, Trial]) -> tuple[dict[str, Trial], dict[str, Any]]:
        """The trials, with fresh samples in place of the curves' β before and rounded; and what those show."""
        trials, verification = dict(predicted), dict[str, Any]()
        strongest = np.array([code.requirement.amounts(table)[-1] for table in self.tables])
        for stage, trial in predicted.items():
            beyond = self._named(required_by(code, trial.factors, self.engine.compute) >= strongest)
            verification[f"no_design_{stage}"] = beyond
            if beyond:
                self.work.warn(
                    f"With the {stage} factors, no design is enough for {listed(beyond)}; the strongest stands in."
                )
            if stage == "fitted":
                continue
            designs, places = self.designs(code, trial.factors), range(len(self.tables))
            variants, invalid = self.sample(f"Verifying the {stage} set", designs, places, FIRST_SAMPLES)
            betas, errors = np.where(np.isnan(variants[0]), trial.betas, variants[0]), variants[1:].std(axis=0, ddof=1)
            trials[stage] = Trial(trial.factors, betas, errors)
            if stage == "rounded":
                gaps = np.abs(betas - trial.betas)
                faults = {
                    "β differs from the curves that chose the set": ~(gaps <= 0.03 + 5 * errors),
                    "β is below beta_floor": betas + 3 * errors < code.floor,
                }
                remarks = {"samples without equilibrium make up over 1 % of Pf": invalid > 0.01}
                for fault, chosen in (faults | remarks).items():
                    if chosen.any():
                        self.work.warn(
                            f"On fresh samples of the rounded set, {fault}, for {listed(self._named(chosen))}."
                        )
                verification |= {"largest_difference": gaps.max(), "passed": not np.any(list(faults.values()))}
        return trials, verification


def trials_of(fitting: Fitting, fitted: Fitted, step: float, compute: Compute, work: Work) -> dict[str, Trial]:
    """The factors `before`; and `fitted` and `rounded`, as far as there are such."""
    factors = {"before": fitting.start}
    if fitted.status != "ok":
        work.warn(f"There are no fitted factors: {fitted.note}.")
    else:
        factors["fitted"] = fitted.factors
        rounded = Rounding(step).best(fitted.members, fitting.code, fitted.factors, fitting.free, compute)
        if rounded is None:
            work.warn("No round set next to the fitted one keeps every case at beta_floor.")
        else:
            factors["rounded"] = rounded
    betas = betas_under(fitted.members, fitting.code, list(factors.values()), compute)
    return {stage: Trial(factors[stage], found) for stage, found in zip(factors, betas, strict=True)}
