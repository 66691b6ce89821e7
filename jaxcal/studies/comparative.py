"""φ for CFRP by comparison with steel."""

import dataclasses

import numpy as np

from jaxcal.calibration.comparative import approximate_phi, lognormal_phi
from jaxcal.inputs.config import shipped
from jaxcal.inputs.fields import Positive
from jaxcal.inputs.settings import ClosedFormSettings
from jaxcal.inputs.statistics import Scatter
from jaxcal.inputs.targets import Targets
from jaxcal.rows.general import ComparativeRow
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Outcome

_EQUATIONS = {"4-15": approximate_phi, "4-16": lognormal_phi}


class Trusted(Scatter):
    phi: Positive


class Inputs(ClosedFormSettings, Targets):
    trusted: Trusted
    new: Scatter


@dataclasses.dataclass(frozen=True)
class Compared(Outcome[ComparativeRow]):
    covs: np.ndarray
    curves: dict[str, list[float]]  # φ at those COVs of the new member, for the first target


def run(settings: Inputs, context: Context) -> Compared:
    targets, trusted, new = settings.targets()[0], settings.trusted, settings.new
    context.begin()

    def phi(equation: str, cov: float, target: float) -> float:
        return _EQUATIONS[equation](trusted.phi, (trusted.bias, new.bias), (trusted.cov, cov), target)

    thesis = shipped("experiment/comparative")
    as_printed = trusted.model_dump() == thesis["trusted"] and new.model_dump() == thesis["new"]
    printed = shipped("catalogue/published")["comparative"] if as_printed else None
    beyond = (
        "Eq. 4-15 holds only for COVs below 0.3, and a COV here is larger; use Eq. 4-16"
        if max(trusted.cov, new.cov) > 0.3
        else None
    )
    if beyond:
        context.warn(f"{beyond}.")
    rows: list[ComparativeRow] = [
        {
            "equation": equation,
            "target_beta": target,
            "status": "ok",
            "phi": phi(equation, new.cov, target),
            "phi_published": printed if target in thesis["target_betas"] else None,
            "note": beyond if equation == "4-15" else None,
        }
        for target in targets
        for equation in _EQUATIONS
    ]
    covs = np.linspace(0.02, max(0.35, 1.2 * new.cov), 60)
    return Compared(rows, {}, covs, {name: [phi(name, cov, targets[0]) for cov in covs] for name in _EQUATIONS})
