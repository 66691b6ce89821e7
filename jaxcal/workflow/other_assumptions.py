"""A bridge's β of collapse with one assumption changed at a time."""

import dataclasses
from collections.abc import Iterator
from typing import Any, NamedTuple

from jaxcal.bridges.system.collapse import Assumptions, RandomBridge
from jaxcal.inputs.statistics import gives
from jaxcal.probability.predictive import in_family
from jaxcal.reliability.engine import Engine
from jaxcal.workflow import bridges
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import USEFUL_BETAS, estimate_keys
from jaxcal.workflow.outcome import Entry


class _Variation(NamedTuple):
    assumption: str
    value: float | str
    bridge: RandomBridge
    assumed: Assumptions


def _variations(bridge: RandomBridge, settings: Any, context: Context) -> Iterator[_Variation]:
    rules, variables = settings.collapse, bridge.girders[0].check.variables
    own = bridges.assumptions_of(rules)
    for key, values in (("correlation", rules.other_correlations), ("hinge_length", rules.other_hinge_lengths)):
        yield from (_Variation(key, value, bridge, dataclasses.replace(own, **{key: value})) for value in values)

    for name, families in (("live_load", rules.other_live_loads), ("professional", rules.other_professionals)):
        for family in (family for family in families if variables[name].std and family != variables[name].family):
            if other := in_family(variables[name], family):
                yield _Variation(name, family, bridge.with_variable(name, other), own)

    has_error = settings.shares_by_grillage and not gives(settings.variables, "distribution_factor", "cov")
    for key, values in (
        ("error_cov", rules.other_error_covs if has_error else []),
        ("stiffness", rules.other_stiffnesses),
    ):
        for value in values:
            changed = settings.model_copy(update={"grillage": settings.grillage.model_copy(update={key: value})})
            [rebuilt] = bridges.build_bridges([(bridge.case.name, bridge.case)], changed, context)
            yield _Variation(key, value, rebuilt, own)


def under_other_assumptions(
    bridge: RandomBridge, tendons: float, settings: Any, precision: float, engine: Engine, context: Context
) -> list[Entry]:
    """With the same tendons. `settings` are those of girders, with `collapse`."""
    variations = list(_variations(bridge, settings, context))
    analyses = bridges.analysed([one.bridge.check(one.assumed) for one in variations], tendons, precision, engine)
    entries = []
    for one, analysis in zip(variations, analyses, strict=True):
        found = estimate_keys(analysis.beta, analysis.estimate, precision, USEFUL_BETAS)
        entries.append(
            {"case": bridge.case.name, "assumption": one.assumption, "value": one.value}
            | {"correlation": one.assumed.correlation, "hinge_length": one.assumed.hinge_length}
            | {"status": found["status"], "beta_collapse": found["beta"], "beta_collapse_se": found["beta_se"]}
            | {"note": found["note"]}
        )
    return entries
