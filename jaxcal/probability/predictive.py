"""The next value of a normal or lognormal variable, whose mean and scatter are estimates from a few values.

It is m + t·s·√(1 + 1/n), on the values or on their logarithms, where t is Student's variable. That is the rule of the
JCSS Probabilistic Model Code (part 3, annex A) and of EN 1990's annex D.
"""

import dataclasses
import math

import numpy as np

from jaxcal.errors import InputError
from jaxcal.numerics.arrays import xp
from jaxcal.numerics.pytree import Real, is_traced, pytree
from jaxcal.probability import normal
from jaxcal.probability.distributions import CALIBRATION_FAMILIES, AnyFamily, Distribution, Lognormal, Normal
from jaxcal.probability.extremes import Shifted
from jaxcal.probability.student import FARTHEST, Student, student

FAMILIES = ("normal", "lognormal")
FEWEST_VALUES = 3
_FARTHEST_LOGARITHM = 60.0  # from the median's, which keeps a value finite in float32


@dataclasses.dataclass(frozen=True)
class Estimates:
    """Of the values of a normal variable, or of the logarithms of a lognormal one."""

    mean: Real
    std: Real
    count: float  # n: how many values the mean is worth
    dof: float  # ν: the degrees of freedom of the scatter

    @classmethod
    def of_values(cls, family: str, values: np.ndarray) -> "Estimates":
        x = np.log(values) if family == "lognormal" else values
        return cls(float(x.mean()), float(x.std(ddof=1)), len(x), len(x) - 1)

    @classmethod
    def of_moments(cls, family: str, mean: Real, std: Real, count: float, dof: float | None = None) -> "Estimates":
        """A lognormal's are those that give this mean and deviation."""
        line = Lognormal(mean, std).logarithm() if family == "lognormal" else Normal(mean, std)
        return cls(line.mean, line.std, count, count - 1 if dof is None else dof)

    def after(self, prior: "Estimates") -> "Estimates":
        """Combined with those of related tests, as JCSS does. A prior with a count of 0 speaks of the scatter alone."""
        count = prior.count + self.count
        dof = prior.dof + self.dof + (prior.count > 0)
        mean = (prior.count * prior.mean + self.count * self.mean) / count
        between = prior.count * self.count / count * (self.mean - prior.mean) ** 2
        squares = prior.dof * prior.std**2 + self.dof * self.std**2 + between
        return Estimates(mean, (squares / dof) ** 0.5, count, dof)

    def predictive(self, family: str) -> "Predictive":
        mean, std = self.mean, self.std
        if family == "lognormal":
            mean = xp.exp(self.mean + self.std**2 / 2)
            std = mean * xp.sqrt(xp.expm1(self.std**2))
        return Predictive.of_family(family, mean, std, self.count, self.dof)


@pytree
class Predictive(Distribution):
    """Its `mean` and `std` are the estimates, and its own scatter is wider. With an infinite count they are exact."""

    is_lognormal: Real
    inverse_count: Real
    student: Student

    @classmethod
    def of_family(cls, family: str, mean: Real, std: Real, count: float, dof: float | None = None) -> "Predictive":
        return cls(mean, std, float(family == "lognormal"), 1 / count, student(count - 1 if dof is None else dof))

    @property
    def family(self) -> str:
        return "lognormal" if self.is_lognormal else "normal"

    def taken_as_exact(self) -> Distribution:
        return (Lognormal if self.is_lognormal else Normal)(self.mean, self.std)

    def _line(self) -> Normal:
        """m, and s·√(1 + 1/n)."""
        is_lognormal = self.is_lognormal > 0
        logarithm = Lognormal(xp.where(is_lognormal, self.mean, 1.0), self.std).logarithm()
        m, s = xp.where(is_lognormal, logarithm.mean, self.mean), xp.where(is_lognormal, logarithm.std, self.std)
        return Normal(m, s * xp.sqrt(1 + self.inverse_count))

    def at_student(self, t: Real) -> Real:
        line = self._line()
        deviation = line.std * t
        logarithm = self.is_lognormal * line.mean + xp.clip(deviation, -_FARTHEST_LOGARITHM, _FARTHEST_LOGARITHM)
        return xp.where(self.is_lognormal > 0, xp.exp(logarithm), line.mean + deviation)

    def from_standard(self, u: Real) -> Real:
        return self.at_student(self.student.from_normal(u))

    def tail(self, x: Real, lower: Real) -> Real:
        line = self._line()
        logarithm = xp.where(x <= 0, -FARTHEST, xp.log(xp.maximum(x, 1e-30)))
        above = xp.where(self.is_lognormal > 0, logarithm, x) - line.mean
        # The side is chosen before the division, or the compiler would repeat all that `lower` comes from.
        return normal.cdf(self.student.to_normal(xp.where(lower, above, -above) / line.std))


def require_sample_size(family: object, count: float) -> None:
    if family not in FAMILIES:
        name = family if isinstance(family, str) else "SciPy distribution"
        raise InputError(f"sample_size is for a normal or a lognormal variable, and this one is a {name}")
    if is_traced(count) or isinstance(count, bool) or not count >= FEWEST_VALUES:
        raise InputError(f"sample_size must be at least {FEWEST_VALUES}, because fewer values cannot give a scatter")


def prior_of(family: str, mean: float, std: float, count: float, dof: float | None) -> Estimates:
    """What related tests say. Without `dof`, their scatter comes from the same values as their mean."""
    dof = count - 1 if dof is None else dof
    if not (0 <= count < math.inf and 0 <= dof < math.inf):
        raise InputError("prior: its sample_size and its dof must not be negative; with a sample_size of 0, give dof")
    if not (0 < std < math.inf and abs(mean) < math.inf) or (family == "lognormal" and mean <= 0):
        raise InputError("prior: needs a positive scatter, and for a lognormal a positive mean")
    return Estimates.of_moments(family, mean, std, count, dof)


def sample_size_of(variable: Distribution) -> float | None:
    """None where the statistics are taken as exact."""
    base = variable.base if isinstance(variable, Shifted) else variable
    return round(1 / float(base.inverse_count), 9) if isinstance(base, Predictive) and base.inverse_count else None


def sample_size_keys(variable: Distribution) -> dict[str, float]:
    """For its description, which is as it was where there is no sample size."""
    count = sample_size_of(variable)
    return {"sample_size": count} if count else {}


def as_predictive(variable: Distribution) -> Distribution:
    """A normal or lognormal one in the type that shares its compiled programs with any sample size."""
    if isinstance(variable, Normal | Lognormal):
        return Predictive.of_family(variable.family, variable.mean, variable.std, math.inf)
    return variable


def of_any_family(variable: Distribution) -> Distribution:
    """In a type that shares its compiled programs with the other families that it can take."""
    exact = variable.taken_as_exact()
    if sample_size_of(variable) or type(exact) not in CALIBRATION_FAMILIES.values():
        return variable
    return AnyFamily.like(exact)


def in_family(variable: Distribution, family: str) -> Distribution | None:
    """With the same mean, deviation and sample size. None where the family cannot have those."""
    if variable.mean <= 0 and family in ("lognormal", "weibull"):
        return None
    if not sample_size_of(variable):
        return CALIBRATION_FAMILIES[family].of(variable.mean, variable.std)
    if family not in FAMILIES or not isinstance(variable, Predictive):
        return None
    return dataclasses.replace(variable, is_lognormal=float(family == "lognormal"))
