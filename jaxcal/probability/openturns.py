"""An OpenTURNS distribution, seen as a SciPy one. OpenTURNS is not imported: whoever has one has the library."""

import dataclasses
import math
from typing import Any

import numpy as np

from jaxcal.errors import InputError

NOT_CONTINUOUS = (
    "a discrete distribution cannot be used, because the methods need continuous variables; take a continuous one"
)
_SCIPY_NAMES = {
    "Normal": "norm",
    "LogNormal": "lognorm",
    "Gumbel": "gumbel_r",
    "WeibullMin": "weibull_min",
    "Exponential": "expon",
    "Uniform": "uniform",
}


def is_openturns(value: object) -> bool:
    return hasattr(value, "computeQuantile")


def class_name(source: Any) -> str:
    """Of what it holds, if it is OpenTURNS' general `Distribution`."""
    own = source.getImplementation() if hasattr(source, "getImplementation") else source
    return str(own.getClassName())


def ranks_of(copula: Any) -> list[list[float]]:
    """Spearman's coefficients. They say all of a normal copula, which is that of the Nataf model."""
    if class_name(copula) not in ("NormalCopula", "IndependentCopula"):
        raise InputError(
            f"correlation: an OpenTURNS {class_name(copula)} cannot be used, because jaxcal joins variables by a "
            "normal copula alone. Give a NormalCopula, or the coefficients"
        )
    return np.array(copula.getSpearmanCorrelation()).tolist()


@dataclasses.dataclass(frozen=True)
class AsScipy:
    """The methods of a frozen SciPy distribution that jaxcal reads."""

    source: Any

    def __post_init__(self) -> None:
        if self.source.getDimension() != 1:
            raise InputError("an OpenTURNS distribution must be of one variable; give each marginal, and `correlation`")
        if not self.source.isContinuous():
            raise InputError(NOT_CONTINUOUS)

    @property
    def name(self) -> str:
        own = class_name(self.source)
        return _SCIPY_NAMES.get(own, own.lower())

    def ppf(self, probabilities: np.ndarray, of_upper_tail: bool = False) -> np.ndarray:
        """OpenTURNS cuts a tail off at a probability of about 1e-14, so none is asked for near that."""
        quantile = self.source.computeQuantile
        return np.array([quantile(p, of_upper_tail)[0] if p > 1e-11 else math.nan for p in probabilities.tolist()])

    def isf(self, probabilities: np.ndarray) -> np.ndarray:
        return self.ppf(probabilities, of_upper_tail=True)

    def support(self) -> tuple[float, float]:
        ends = self.source.getRange()
        low = ends.getLowerBound()[0] if ends.getFiniteLowerBound()[0] else -math.inf
        high = ends.getUpperBound()[0] if ends.getFiniteUpperBound()[0] else math.inf
        return low, high

    def _moment(self, method: str) -> float:
        try:
            return getattr(self.source, method)()[0]
        except (RuntimeError, TypeError):  # a heavy tail has none
            return math.nan

    def mean(self) -> float:
        return self._moment("getMean")

    def std(self) -> float:
        return self._moment("getStandardDeviation")
