"""Which lines of the releases' saved progress (format 2) today's code would write in the same way."""

import json
from collections.abc import Mapping
from typing import Any

from jaxcal.inputs import catalogue
from jaxcal.inputs.config import leaves

# Two releases called themselves 0.2.0, so only the digest of the source tells what wrote a file.
_RELEASED_SOURCES = (
    "45353e9caddd73f50238bfe46c6b4bc4f479f49b632079dfedc9db1c38a1d649",
    "7fe1c3c757bacf02177796707c7de9e5415d992729b637b3efdc5e9713f2187d",
)
_TWO_LANES = 24 * 12.0  # of roadway, in inches
# The settings that a release lacked, each with the value that does what it did.
_NEW_SETTINGS = {"code": "aashto", "columns": None, "method": "direct", "timeout": None, "trace": True}
_NEW_SETTINGS |= {"bridge.girder_modulus": None, "bridge.concrete_weight": None, "load_sharing": "statistics"}
_NEW_SETTINGS |= {"loads.continuity": "full"}
# These act only along a whole girder or in a grillage, so their values do not matter where a release lacked them.
_OF_WHOLE_GIRDERS = (
    *("assumed.bearing_length", "checks.phi.shear_where_debonded"),
    *("detailing.most_zones", "detailing.most_top_tendons", "grillage.error_cov", "grillage.girders"),
    *("checks.phi.deck_bars", "detailing.deck_bar_step", "hogging_bias", "checks.dual_tandem"),
    "grillage.stiffness",
)
_OF_NEW_STAGES = ("predictive", "test_counts", "target_beta")  # they change no record that a release saved
# Those of whole girders, of a user's checks and of fits are left out, because their results have been corrected.
_UNCHANGED_STAGES = (
    *("Solving for φ", "Assessing", "With a lognormal η"),
    *("Analysing", "Analysing repairs", "Checking the rule", "Bending"),
    *("Differentiating φ", "Finding design points"),
)


def had_the_same_inputs(header: Mapping[str, Any], inputs: Mapping[str, Any]) -> bool:
    """Whether a release wrote the header, for the settings and the files' contents of this run."""
    if header.get("source") not in _RELEASED_SOURCES or _meets_a_corrected_clause(inputs):
        return False
    saved = leaves(header["inputs"])
    today = {key: value for key, value in leaves(inputs).items() if key in saved or not _changes_nothing(key, value)}
    implied = {key: value for key, value in _NEW_SETTINGS.items() if key in today}
    return bool(implied | saved == today)


def _changes_nothing(key: str, value: Any) -> bool:
    """Of a setting that the release lacked."""
    if key.endswith(".sample_size") and value is None:
        return True
    return (
        key in (*_OF_WHOLE_GIRDERS, *_OF_NEW_STAGES) or ".pier_resistance." in key or key.startswith("collapse.other_")
    )


def _meets_a_corrected_clause(inputs: Mapping[str, Any]) -> bool:
    """Whether a correction since either release could change a record of these inputs."""
    resolved = inputs["resolved"]
    has_own_density = inputs.get("elastic_modulus") == "lrfd" and inputs["loads"]["concrete_weight"] != "150 pcf"
    return (
        has_own_density
        or inputs.get("designs") == "all_checks"
        or inputs.get("load_sharing") == "grillage"
        or bool(resolved.get("problem", {}).get("correlation"))  # for its sensitivities
        or any(key.endswith(".data") for key in leaves(resolved))  # a fit now allows for their number
        or not all(map(_is_an_ordinary_girder, resolved.get("cases", [])))
    )


def _is_an_ordinary_girder(case: Mapping[str, Any]) -> bool:
    """An I-girder without bars, under a deck, on a simple span, in a bridge of two lanes or more.

    The share of the live load, the section or the verdict of each other kind has been corrected.
    """
    section = catalogue.girders().get(catalogue.girder_name(case.get("girder", "")) or "", {})
    is_i_girder = case.get("framing", section.get("framing", "i_girders")) == "i_girders" and "void" not in case
    if not is_i_girder or not case.get("deck_thickness") or "spans" in case or "mild_steel" in case:
        return False
    if "girders" not in case:
        return True
    roadway = (case["girders"] - 1) * case["spacing"] + 2 * (case["overhang"] - case["barrier_width"])
    has_few_skewed = case["girders"] < 4 and case.get("skew")
    return roadway >= _TWO_LANES and not has_few_skewed


def still_holds(line: Mapping[str, Any]) -> bool:
    """A row whose least design exceeds the target has another status now."""
    is_unchanged = line["stage"] in _UNCHANGED_STAGES or line["stage"].startswith("Bootstrap of ")
    return is_unchanged and "least design" not in json.dumps(line["records"])
