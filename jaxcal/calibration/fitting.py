"""Running a fit of factors: in closed form, by FORM, or by sampling to a precision; then rounding and verifying."""

import dataclasses
import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, Protocol

import numpy as np

from jaxcal.calibration.analysis import Analysis, first_order, sampled
from jaxcal.calibration.check import Check
from jaxcal.calibration.curve import Curve
from jaxcal.calibration.designs import DesignTable
from jaxcal.calibration.fit import FARTHEST, PENALTIES, Members, betas_under, first_guess, minimise, rounded
from jaxcal.calibration.format import Fitting, Format, required_by
from jaxcal.calibration.surrogate import Curves, Points, curve_points, variants_of, with_measured
from jaxcal.errors import InputError
from jaxcal.reliability.engine import Engine
from jaxcal.reliability.sampling import FIRST_SAMPLES, samples_for
from jaxcal.rows.names import factor_name
from jaxcal.runtime.compute import Compute
from jaxcal.runtime.launching import map_rows
from jaxcal.support.text import listed

_MOST_REFITS = 8  # that add no samples
_SETTLED = 0.005  # a refit that moves the factors less than this stays near where the curves were corrected
_SETTLED_BY_FORM = 1e-4
_MOST_ESTIMATES = 16  # one round samples all its cases together no more than so many times `max_samples`
# Where a curve is measured again, as multiples of the amount that the fitted factors require.
_AT_THE_FIT = (1.0,)
_AROUND_THE_FIT = (0.94, 1.0, 1.06)
_AROUND_THE_FIT_BY_FORM = (0.94, 0.998, 1.0, 1.002, 1.06)


class Work(Protocol):
    """Where a long fit saves its progress and leaves its warnings."""

    def each(
        self, stage: str, items: Sequence[Any], work: Callable[[Sequence[Any]], Sequence[Any]], batched: bool = False
    ) -> list[Any]: ...

    def warn(self, message: str) -> None: ...


@dataclasses.dataclass(frozen=True)
class Fitted:
    """The `note` says why there are no factors; or, of a fit that is `ok`, what they must not be quoted without."""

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
    if not best.meets_floor:
        note = "no factors were found that keep every case at beta_floor; lower it, or free more factors"
        return Fitted("unreachable", best.factors, errors, variants[0], note)
    if not best.converged:
        note = _running_off(fitting, guess, best.factors) or "the optimiser did not settle; try fewer free factors"
        return Fitted("not_converged", best.factors, errors, variants[0], note)
    return Fitted("ok", best.factors, errors, variants[0])


def _running_off(fitting: Fitting, guess: np.ndarray, factors: np.ndarray) -> str | None:
    """A note, if the fit has taken a factor so far from the first guess that it has no optimum."""
    for ratios, end in ((guess / factors, "zero"), (factors / guess, "infinity")):
        if names := [factor_name(name) for name in fitting.names(ratios >= FARTHEST)]:
            return (
                f"the fit keeps improving as it takes {listed(names)} toward {end}, so it has no best value. "
                "Hold that at a value of your choice, and fit the others"
            )
    return None


@dataclasses.dataclass(frozen=True)
class SampledFit:
    """Fits to these checks, whose β has no closed form. It is sampled; or, `by_form`, it is FORM's."""

    tables: Sequence[DesignTable]
    names: Sequence[str]
    engine: Engine
    work: Work
    scanned: Mapping[Check, Curve] = dataclasses.field(default_factory=dict)  # already, by this engine
    by_form: bool = False

    def __post_init__(self) -> None:
        if empty := [name for name, table in zip(self.names, self.tables, strict=True) if len(table.designs) < 2]:
            raise InputError(
                f"cases: no design of {listed(empty)} can be analysed. Such a member may be too weak for its dead "
                "load, or over-reinforced; strengthen it, or leave it out"
            )

    @property
    def _of_users_checks(self) -> bool:
        """Nothing is known of such checks: neither how smooth their curves are, nor whether their ranges suit."""
        return self.tables[0].check.definition.starts is None

    def designs(self, code: Format, factors: np.ndarray) -> list[float]:
        """Each check's under these factors. Where none is enough, the strongest stands in."""
        pairs = zip(self.tables, required_by(code, factors, self.engine.compute), strict=True)
        return [float(np.interp(amount, code.requirement.amounts(table), table.designs)) for table, amount in pairs]

    def sample(
        self, stage: str, designs: Sequence[Sequence[float]], places: Sequence[int], samples: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """For the checks at these places: β by (check, design, variant), and the invalid share of each Pf.

        Every design takes the same samples, so a difference between two of them has little noise.
        """

        def record(analysis: Analysis) -> np.ndarray:
            if analysis.estimate is None:
                return np.array([analysis.beta, 0.0])
            invalid = analysis.estimate.invalid_probability / max(analysis.estimate.pf, 1e-300)
            return np.append(variants_of(analysis), invalid)

        def work(batch: Sequence[int]) -> list[list[np.ndarray]]:
            checks = [self.tables[k].check for k in batch]
            own = [designs[k] for k in batch]
            if self.by_form:
                found = first_order(checks, own, self.engine)
            else:
                found = sampled(checks, own, self.engine, stage, samples)
            return [list(map(record, analyses)) for analyses in found]

        records = np.array(self.work.each(stage, places, work, batched=True), float)
        return records[..., :-1], records[..., -1]

    def fit(self, fittings: Sequence[Fitting], precision: float) -> list[Fitted]:
        """Fit to rough curves; measure each check at its fitted design to correct its curve; and fit again."""
        code = fittings[0].code
        records = self.work.each(
            "FORM's β against the design" if self.by_form else "Sampling β against the design",
            self.tables,
            lambda batch: curve_points(batch, code.requirement.amounts, self.engine, self.scanned, self.by_form),
            batched=True,
        )
        if empty := self._named([not knots for knots, _ in records]):
            cause = "fail at every design; give them stronger members"
            if self.by_form:
                cause = "fail at every design, or FORM finds no design point for them; try method=direct"
            raise InputError(f"cases: {listed(empty)} {cause}")
        points = [(knots, np.array(values)) for knots, values in records]
        if short := self._named([values[:, 0].max() < code.target for _, values in points]):
            self.work.warn(
                f"No design of {listed(short)} reaches the target. Such a case pulls the fit toward safety, and so "
                "makes the factors stricter for all the others. Give it a stronger member, or leave it out."
            )
        fits = [self._corrected(points, fitting, number, precision) for number, fitting in enumerate(fittings, 1)]
        for fitted in fits:
            if fitted.status == "ok" and fitted.note:
                self.work.warn(fitted.note)
        return fits

    def _named(self, chosen: Any) -> list[str]:
        return list(itertools.compress(self.names, chosen))

    def _measured(
        self, scanned: Sequence[Points], code: Format, at: np.ndarray, ratios: Sequence[float], stage: str, samples: int
    ) -> tuple[Curves, np.ndarray]:
        """The curves, corrected near the factors `at`; and whether each check failed to give a β there.

        One measurement shifts a curve. Several replace that stretch of it, and so correct its slope too.
        """
        compute = self.engine.compute
        amounts, designs = [], []
        for table, required in zip(self.tables, required_by(code, at, compute), strict=True):
            possible = code.requirement.amounts(table)
            amounts.append(np.clip(required * np.array(ratios), possible[0], possible[-1]))
            designs.append(np.interp(amounts[-1], possible, table.designs).tolist())
        counted = np.flatnonzero(code.counted | self._of_users_checks).tolist()
        betas, _ = self.sample(stage, designs, counted, samples)
        known = ~np.isnan(betas).any(axis=-1)

        points = list(scanned)
        if len(ratios) == 1:
            variants = Curves.through(points).variants()
            rough = np.transpose([betas_under(one, code, [at], compute)[0] for one in variants])
            for k, measured in zip(counted, betas, strict=True):
                knots, values = points[k]
                points[k] = knots, values + np.nan_to_num(measured[0] - rough[k])
        else:
            for k, measured, usable in zip(counted, betas, known, strict=True):
                if usable.any():
                    points[k] = with_measured(points[k], (1 / amounts[k][usable], measured[usable]))
        missing = np.zeros(len(points), bool)
        missing[counted] = ~known[:, ratios.index(1.0)]
        return Curves.through(points), missing & code.counted

    def _corrected(self, scanned: Sequence[Points], fitting: Fitting, number: int, precision: float) -> Fitted:
        """Measure and fit again, with more samples each time, until the factors are precise and stay where they are."""
        code, compute = fitting.code, self.engine.compute
        rough = Curves.through(scanned).variants()[0]
        guess = first_guess(rough, fitting, compute)
        fitted = fit_variants([rough], fitting, compute, guess)
        samples = min(self.tables[0].check.first_samples, self.engine.max_samples)
        ratios: Sequence[float] = _AROUND_THE_FIT if self._of_users_checks else _AT_THE_FIT
        if self.by_form:
            ratios = _AROUND_THE_FIT_BY_FORM
        refits = 0
        for round_number in itertools.count(1):
            if fitted.status == "unreachable":
                return fitted
            at, stage = fitted.factors, f"Correcting fit {number}, round {round_number}"
            curves, missing = self._measured(scanned, code, at, ratios, stage, samples)
            if self.by_form and missing.any():
                note = f"FORM finds no design point for {listed(self._named(missing))}. Try method=direct"
                return dataclasses.replace(fitted, status="not_converged", note=note)
            fitted = fit_variants(curves.variants(), fitting, compute, at)
            reaching = (curves.values[0].max(axis=1) >= code.target) * code.weights
            if not np.all(reaching @ code.groups if fitting.free[-1] else reaching.any()):
                return dataclasses.replace(
                    fitted,
                    status="unreachable",
                    note="in at least one group, no case reaches the target with any design; lower the target, or give "
                    "stronger members",
                )
            if no_optimum := _running_off(fitting, guess, fitted.factors):
                return dataclasses.replace(fitted, status="not_converged", note=no_optimum)

            error, moved = fitted.errors.max(), np.abs(fitted.factors - at).max()
            more = self._more_samples(samples, error, precision, int(code.counted.sum()))
            if error > precision and round_number > 1 and ratios == _AT_THE_FIT:
                ratios = _AROUND_THE_FIT  # the error that is left may be that of the rough curves' slopes
            elif more == samples:
                refits += 1
                settled = moved <= (_SETTLED_BY_FORM if self.by_form else max(_SETTLED, 3 * error))
                if settled or refits == _MOST_REFITS:
                    break
            samples = more
        if fitted.status != "ok":
            return fitted
        if not settled and not self.by_form:
            fitted = dataclasses.replace(fitted, errors=np.hypot(fitted.errors, fitted.factors - at))
        return self._with_remarks(fitted, fitting, 0.0 if settled else moved, samples, precision)

    def _more_samples(self, samples: int, error: float, precision: float, cases: int) -> int:
        """The samples of each estimate in the next round. They stay the same if no more are needed or allowed."""
        most = self.engine.max_samples
        if not error > precision or samples * cases >= _MOST_ESTIMATES * most:
            return samples
        return int(min(samples_for(error, precision, samples, most), 8 * samples))

    def _with_remarks(self, fitted: Fitted, fitting: Fitting, moved: float, samples: int, precision: float) -> Fitted:
        """The fit, with all that falls short in its note. It has `moved` so far in its last round, if unsettled."""
        remarks = []
        if moved:
            remarks.append(
                f"The fit did not settle: its last round still moved a factor by {moved:.2g}, so the factors are "
                "uncertain by about that much."
            )
        if (error := fitted.errors.max()) > precision:
            remarks.append(
                f"The fit misses precision={precision:g}: with {samples:,} samples of each design, a fitted factor "
                f"still has a standard error of {error:.2g}. Raise max_samples to narrow it."
            )
        if self._of_users_checks:
            code, compute = fitting.code, self.engine.compute
            designs = np.array(self.designs(code, fitted.factors))
            least = designs <= [table.designs[0] * (1 + 1e-3) for table in self.tables]
            strongest = designs >= [table.designs[-1] * (1 - 1e-3) for table in self.tables]
            deciding = code.counted & ~least & ~strongest
            if not deciding.any():
                note = "every case is at an end of its design's range, where no factor changes it. Widen the range"
                return dataclasses.replace(fitted, status="unreachable", note=note)
            if at_the_least := self._named(code.counted & least):
                remarks.append(
                    f"The fitted factors ask for no more than the least design of {listed(at_the_least)}, so that "
                    "design is used, whatever the factors. If a smaller one could be built, lower the start of the "
                    "design's range."
                )
            if undecided := [factor_name(name) for name in fitting.undecided(deciding, fitted.factors, compute)]:
                remarks.append(
                    f"The cases do not decide {listed(undecided)}: other values give the same designs, and fit as "
                    "well. Free fewer factors, or add cases."
                )
        return dataclasses.replace(fitted, note=" ".join(remarks))

    def verify(self, fitting: Fitting, predicted: dict[str, Trial]) -> tuple[dict[str, Trial], dict[str, Any]]:
        """The trials, with a fresh analysis in place of the curves' β before and rounded; and what those show."""
        trials, verification = dict(predicted), dict[str, Any]()
        strongest = np.array([fitting.code.requirement.amounts(table)[-1] for table in self.tables])
        for stage, trial in predicted.items():
            code = fitting.code_at(stage)
            beyond = self._named(required_by(code, trial.factors, self.engine.compute) >= strongest)
            verification[f"no_design_{stage}"] = beyond
            if beyond:
                which = "starting" if stage == "before" else stage
                self.work.warn(
                    f"With the {which} factors, no design is enough for {listed(beyond)}. The β shown is that of the "
                    "strongest design, which does not meet those factors. Such a case needs a larger member."
                )
            if stage == "fitted":
                continue
            designs = [[design] for design in self.designs(code, trial.factors)]
            found, invalid = self.sample(f"Verifying the {stage} set", designs, range(len(designs)), FIRST_SAMPLES)
            betas, scrambles = found[:, 0, 0], found[:, 0, 1:]
            if self.by_form:
                trials[stage] = Trial(trial.factors, betas)
            else:
                betas = np.where(np.isnan(betas), trial.betas, betas)
                trials[stage] = Trial(trial.factors, betas, scrambles.std(axis=1, ddof=1))
            if stage == "rounded":
                verification |= self._verdict(trial, trials[stage], invalid[:, 0], code.floor)
        return trials, verification

    def _verdict(self, predicted: Trial, fresh: Trial, invalid: np.ndarray, floor: float) -> dict[str, Any]:
        """Whether a fresh analysis bears out the rounded set. Each fault is a warning."""
        errors = 0.0 if fresh.errors is None else fresh.errors
        gaps = np.abs(fresh.betas - predicted.betas)
        faults = {
            "β differs from what the fit predicted": ~(gaps <= 0.03 + 5 * errors),
            "β is below beta_floor": fresh.betas + 3 * errors < floor,
        }
        remarks = {"samples without equilibrium make up over 1 % of the probability of failure": invalid > 0.01}
        source = "by FORM" if self.by_form else "on fresh samples"
        for fault, chosen in (faults | remarks).items():
            if chosen.any():
                self.work.warn(
                    f"When the rounded factors are checked {source}, {fault}, for {listed(self._named(chosen))}. Look "
                    "at those cases before you adopt the factors."
                )
        return {"largest_difference": gaps.max(), "passed": not np.any(list(faults.values()))}


def trials_of(fitting: Fitting, fitted: Fitted, step: float, compute: Compute, work: Work) -> dict[str, Trial]:
    """The factors `before`; and `fitted` and `rounded`, as far as there are such."""
    factors = {"before": fitting.start}
    if fitted.status != "ok":
        work.warn(f"There are no fitted factors: {fitted.note}.")
    else:
        factors["fitted"] = fitted.factors
        round_set = rounded(fitted.members, fitting, fitted.factors, step, compute)
        if round_set is None:
            work.warn(
                "No round set next to the fitted one keeps every case at beta_floor, so there are no rounded "
                "factors. Use the fitted ones, or round in smaller steps."
            )
        else:
            factors["rounded"] = round_set
    return {
        stage: Trial(values, betas_under(fitted.members, fitting.code_at(stage), [values], compute)[0])
        for stage, values in factors.items()
    }
