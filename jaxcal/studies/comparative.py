"""φ for CFRP by comparison with steel."""

import numpy as np

from jaxcal.calibration.comparative import approximate_phi, lognormal_phi
from jaxcal.inputs.config import shipped
from jaxcal.inputs.fields import Positive
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.statistics import Scatter
from jaxcal.inputs.targets import Targets
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table
from jaxcal.studies import unused
from jaxcal.studies.context import Context

_EQUATIONS = {"4-15": approximate_phi, "4-16": lognormal_phi}


class Trusted(Scatter):
    phi: Positive


class Inputs(Settings, Targets):
    trusted: Trusted
    new: Scatter


def run(settings: Inputs, context: Context) -> Findings:
    (targets, rule), trusted, new = settings.targets(), settings.trusted, settings.new
    context.warn_unused([(f"seed units {unused.SAMPLING}", "these are closed forms, without units")])
    context.begin()

    def phi(equation: str, cov: float, target: float) -> float:
        return _EQUATIONS[equation](trusted.phi, (trusted.bias, new.bias), (trusted.cov, cov), target)

    thesis = shipped("experiment/comparative")
    as_printed = trusted.model_dump() == thesis["trusted"] and new.model_dump() == thesis["new"]
    printed = shipped("catalogue/published")["comparative"] if as_printed else None
    beyond = "Eq. 4-15 holds only for COVs below 0.3; use Eq. 4-16" if max(trusted.cov, new.cov) > 0.3 else None
    rows: list[Row] = [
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
    if beyond:
        context.warn(f"{beyond}.")

    def plots() -> list[Plot]:
        covs = np.linspace(0.02, max(0.35, 1.2 * new.cov), 60)
        series = [Series("line", covs, [phi(e, cov, targets[0]) for cov in covs], f"Eq. {e}") for e in _EQUATIONS]
        series.append(Series("upright", [new.cov], label="its COV"))
        return [Plot("comparative", f"φ of the new member at β = {targets[0]:g}", "COV of its resistance", "φ", series)]

    columns = [
        Column("equation", "Equation"),
        Column("target_beta", "Target β", "g"),
        Column("phi", "φ", ".4f"),
        Column("phi_published", "Thesis φ", ".4f"),
    ]
    note = "Closed forms, without sampling error." + " Neither gives the value that the thesis prints." * bool(printed)
    return Findings(
        f"For β = {targets[0]:g}, φ = {rows[0]['phi']:.3f} by Eq. 4-15 and {rows[1]['phi']:.3f} by Eq. 4-16."
        + f" {beyond}." * bool(beyond),
        rows,
        {},
        [Table("Comparative reliability", columns, rows, note)],
        plots,
        [
            *rule,
            f"The trusted member has φ = {trusted.phi:g}, bias {trusted.bias:g} and COV {trusted.cov:g}; "
            f"the new one has bias {new.bias:g} and COV {new.cov:g}.",
            "Both carry the same loads and fail in the same way. No section mechanics enter.",
        ],
    )
