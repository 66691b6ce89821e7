"""What must be said of variables that were fitted to a user's data."""

from collections.abc import Mapping

from jaxcal.inputs.problems import VariableSpec
from jaxcal.probability.variable import fit_of
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Entry

_REJECTED = 0.05


def note_fits(specs: Mapping[str, VariableSpec], context: Context) -> list[Entry]:
    entries = []
    for name, spec in specs.items():
        variable = spec.variable()
        if variable.data is None:
            continue
        fit = fit_of(variable)
        poor = ""
        if fit.agreement < _REJECTED:
            poor = f" It fits poorly (Kolmogorov–Smirnov p = {fit.agreement:.2g}), so try another distribution."
        context.warn(
            f"{name} is a {variable.distribution} fitted to {fit.values:,} values. The standard error of β leaves out "
            f"the uncertainty of that fit, so β is less certain than it looks.{poor}"
        )
        entry = {"variable": name, "distribution": variable.distribution, "values": fit.values}
        entries.append(entry | {"mean": fit.frozen.mean(), "std": fit.frozen.std(), "p": fit.agreement})
    return entries
