"""Which lines of the last release's saved progress (format 2) today's code would write in the same way."""

import json
from collections.abc import Mapping
from typing import Any

from jaxcal.inputs.config import leaves

_RELEASED_SOURCE = "45353e9caddd73f50238bfe46c6b4bc4f479f49b632079dfedc9db1c38a1d649"
# The settings that it lacked, each with the value that does what it did.
_NEW_SETTINGS = {"code": "aashto", "columns": None, "method": "direct", "timeout": None, "trace": True}
_NEW_SETTINGS |= {"bridge.girder_modulus": None, "bridge.concrete_weight": None, "load_sharing": "statistics"}
# It lacked these too. They act only along a whole girder or in a grillage, so their values do not matter here.
_OF_WHOLE_GIRDERS = (
    *("assumed.bearing_length", "checks.phi.shear_where_debonded"),
    *("detailing.most_zones", "detailing.most_top_tendons", "grillage.error_cov", "grillage.girders"),
    *("checks.phi.deck_bars", "detailing.deck_bar_step", "hogging_bias"),
)
# Those of whole girders, of a user's checks and of fits are left out, because their results have been corrected.
_UNCHANGED_STAGES = (
    *("Solving for φ", "Assessing", "With a lognormal η"),
    *("Analysing", "Analysing repairs", "Checking the rule", "Bending"),
    *("Differentiating φ", "Finding design points"),
)


def had_the_same_inputs(header: Mapping[str, Any], inputs: Mapping[str, Any]) -> bool:
    """Whether that release wrote the header, for the settings and the files' contents of this run."""
    if header.get("source") != _RELEASED_SOURCE or _meets_a_corrected_clause(inputs):
        return False
    today = {key: value for key, value in leaves(inputs).items() if not _is_of_whole_girders(key)}
    implied = {key: value for key, value in _NEW_SETTINGS.items() if key in today}
    return bool(implied | leaves(header["inputs"]) == today)


def _is_of_whole_girders(key: str) -> bool:
    return key in _OF_WHOLE_GIRDERS or ".pier_resistance." in key


def _meets_a_corrected_clause(inputs: Mapping[str, Any]) -> bool:
    """Those are the checks that a design must pass, the skew of a few girders, and the density in LRFD's Ec."""
    cases = inputs["resolved"].get("cases", [])
    has_few_skewed = any(case.get("girders", 4) < 4 and case.get("skew") for case in cases)
    has_own_density = inputs.get("elastic_modulus") == "lrfd" and inputs["loads"]["concrete_weight"] != "150 pcf"
    return inputs.get("designs") == "all_checks" or has_few_skewed or has_own_density


def still_holds(line: Mapping[str, Any]) -> bool:
    """A row whose least design exceeds the target has another status now."""
    is_unchanged = line["stage"] in _UNCHANGED_STAGES or line["stage"].startswith("Bootstrap of ")
    return is_unchanged and "least design" not in json.dumps(line["records"])
