"""Reliability-based calibration of design codes. These names are the whole public API."""

import importlib
from typing import TYPE_CHECKING, Any

from jaxcal._version import __version__
from jaxcal.api import Case, assess, calibrate, calibrate_check, reliability_of, run
from jaxcal.errors import InputError, JaxcalWarning
from jaxcal.results import Results, load_results
from jaxcal.rows.general import CheckRow, ReliabilityRow
from jaxcal.rows.girders import AssessmentRow, CalibrationRow

if TYPE_CHECKING:
    from jaxcal.calibration.check import Check
    from jaxcal.calibration.definition import Load
    from jaxcal.calibration.differentiable import Answer, beta_of, factor_of
    from jaxcal.probability.variable import Variable

__all__ = [
    "Answer",
    "AssessmentRow",
    "CalibrationRow",
    "Case",
    "Check",
    "CheckRow",
    "InputError",
    "JaxcalWarning",
    "Load",
    "ReliabilityRow",
    "Results",
    "Variable",
    "__version__",
    "assess",
    "beta_of",
    "calibrate",
    "calibrate_check",
    "factor_of",
    "load_results",
    "reliability_of",
    "run",
]

# These need JAX, which is slow to import, and which reading results or listing the experiments does not.
_ON_DEMAND = {
    "Check": "calibration.check",
    "Load": "calibration.definition",
    "Variable": "probability.variable",
    **dict.fromkeys(("Answer", "beta_of", "factor_of"), "calibration.differentiable"),
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> Any:
        if name not in _ON_DEMAND:
            raise AttributeError(f"module 'jaxcal' has no attribute '{name}'")
        return getattr(importlib.import_module(f"jaxcal.{_ON_DEMAND[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
