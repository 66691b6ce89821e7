"""What must be said of variables that were fitted to a user's data."""

from collections.abc import Mapping

from jaxcal.inputs.problems import VariableSpec
from jaxcal.probability.predictive import sample_size_keys, sample_size_of
from jaxcal.probability.variable import distribution_of, fit_of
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
        used = distribution_of(variable)
        allowance = (
            "The standard error of β leaves out the uncertainty of that fit, so β is less certain than it looks."
        )
        if sample_size_of(used):
            allowance = "β allows for the uncertainty of its mean and its scatter, but not for that of its family."
        context.warn(f"{name} is a {variable.distribution} fitted to {fit.values:,} values. {allowance}{poor}")
        mean, std = (used.mean, used.std) if sample_size_of(used) else (fit.frozen.mean(), fit.frozen.std())
        entry = {"variable": name, "distribution": variable.distribution, "values": fit.values}
        entries.append(entry | {"mean": mean, "std": std, "p": fit.agreement} | sample_size_keys(used))
    return entries
