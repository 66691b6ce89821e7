"""The words that people read, for the identifiers that files and settings hold."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

CHECKS = {
    "flexure": "flexure",
    "negative_flexure": "negative flexure",
    "shear": "shear",
    "transfer_compression": "compression at release",
    "transfer_tension": "tension at release",
    "service_compression": "compression in service",
    "service_tension": "Service III tension",
    "tendon_stress": "tendon stress",
    "minimum_reinforcement": "minimum reinforcement",
    "longitudinal_reinforcement": "longitudinal reinforcement",
    "stirrup_detailing": "stirrup detailing",
    "debonding": "debonding",
    "system": "flexure or shear",
}
# What it means for the girder if a check fails.
FAILURES = {
    "flexure": "the girder would be too weak in bending",
    "negative_flexure": "the section over a pier would be too weak",
    "shear": "the web would be too weak in shear",
    "transfer_compression": "the concrete would be overstressed in compression at release",
    "transfer_tension": "the top of the girder would crack at release",
    "service_compression": "the concrete would be overstressed in compression in service",
    "service_tension": "the soffit would have too much tension in service",
    "tendon_stress": "the tendons would be overstressed",
    "minimum_reinforcement": "the girder could break as soon as it cracks",
    "longitudinal_reinforcement": "the tendons could not hold the pull from a shear crack",
    "stirrup_detailing": "the stirrups would be too light or too far apart",
    "debonding": "the debonding would break the code's rules",
}
VARIABLES = {
    "professional": "professional factor",
    "shear_professional": "professional factor in shear",
    "pier_resistance": "resistance over a pier",
    "distribution_multiplier": "distribution factor",
    "tendon_arm": "depth to the tendons",
    "girder_height": "girder depth",
    "deck_strength": "deck concrete strength",
    "girder_strength": "girder concrete strength",
    "precast_load": "weight of the girder",
    "cast_in_place_load": "cast-in-place load",
    "wearing_load": "weight of the overlay",
    "long_term_loss": "long-term loss",
}
# Each says why to take care with a row.
SCREENS = {
    "beyond_the_fit": "the heaviest truck lies far beyond the fitted line",
    "borrowed_statistics": "load-sharing statistics are borrowed from I-girders",
    "concrete_strength": "the concrete is stronger than the code covers",
    "curved_tail": "the heaviest trucks do not follow the fitted line",
    "deck_transfer": "the deck may be too weak to hand the load on",
    "distribution_range": "the bridge is outside the distribution factors' range",
    "eta_pole": "an extreme share of the traffic drives the result",
    "few_records": "there are few truck records",
    "flat_tail": "the heaviest trucks hardly differ",
    "grillage_skew": "the skew is large for a grillage",
    "grillage_wide_beams": "the grillage is rough for wide beams",
    "harped_cfrp": "CFRP is harped, which weakens it",
    "heavy_trucks_lost": "heavy trucks were left out",
    "hogging_bias": "the live load's bias in hogging is assumed",
    "lightweight": "the concrete is lightweight",
    "live_bias_range": "the span or traffic is beyond the live-load table",
    "long_span": "the span is too long for one legal truck",
    "one_lane": "the roadway has one lane only",
    "outline": "the section is not an I-girder",
    "prestress": "the prestress is above its limit",
    "short_period": "the period holds few trucks",
    "transfer": "the girder is overstressed at release",
    "uplift": "a bearing can lift",
}
# Each follows "provided that", after a verdict or a rating.
CONDITIONS = {
    "top_bars": "bonded top bars carry the tension at release",
    "full_continuity": "the joints over the piers are fully effective",
    "uplift": "each bearing that can lift is held down",
    "harped_cfrp": "the CFRP keeps its strength where it is harped",
    "distribution_range": "the distribution factors hold outside their range",
    "long_span": "the lane-type legal load, which is not rated here, may cross too",
    "least_stirrups": "the stirrups are at least the code's minimum",
    "last_zone": "the last spacing of stirrups continues to midspan",
    "no_barrier": "no barrier is carried",
}
STATUSES = {"ok": "solved", "not_converged": "did not converge", "unreachable": "cannot be reached", "bound": "a bound"}
METHODS = {
    "form": "FORM",
    "sorm": "SORM",
    "monte_carlo": "plain Monte Carlo",
    "importance": "importance sampling",
    "subset": "subset simulation",
    "linear": "the linear formula",
    "logarithmic": "the logarithmic formula",
}
_FACTORS = {
    "dead": "the dead-load factor",
    "wearing": "the overlay's load factor",
    "live": "the live-load factor",
    "gamma_live": "the live-load factor",
}
_NAMED_FOR_PEOPLE = ("gumbel", "weibull", "frechet", "rayleigh")
_GREEK = {"phi": "φ", "gamma": "γ", "psi": "ψ", "eta": "η"}
_CATALOGUE_TENDON = r"(cfcc|steel)_(\d+(?:\.\d+)?)"


def _spaced(identifier: str) -> str:
    return identifier.replace("_", " ")


def check_name(check: str) -> str:
    return CHECKS.get(check) or _spaced(check)


def variable_name(variable: str) -> str:
    return VARIABLES.get(variable) or symbol_of(variable)


def distribution_name(family: str) -> str:
    return family.capitalize() if family in _NAMED_FOR_PEOPLE else _spaced(family)


def screen_name(screen: str) -> str:
    return SCREENS.get(screen) or _spaced(screen)


def status_name(status: str) -> str:
    return STATUSES.get(status) or _spaced(status)


def method_name(method: str) -> str:
    return METHODS.get(method) or _spaced(method)


def tendon_name(tendon: str) -> str:
    """`cfcc_15.2` is a 15.2 mm CFRP cable. A user's own name stays as it is."""
    if not (found := re.fullmatch(_CATALOGUE_TENDON, tendon)):
        return tendon
    return f"{found[2]} mm CFRP cable" if found[1] == "cfcc" else f"{found[2]} in steel strand"


def case_title(label: str) -> str:
    """A design is labelled by its case and its tendon, as in `Mill Lane, steel_0.6`."""
    return re.sub(rf", ({_CATALOGUE_TENDON})(?=$|, span \d$)", lambda found: f" with {tendon_name(found[1])}", label)


def symbol_of(identifier: str) -> str:
    """`gamma_M` is γM, and `f_y` is fy. A longer subscript becomes a word."""
    letter, _, subscript = identifier.partition("_")
    is_a_symbol = letter in _GREEK or len(letter) == 1
    gap = "" if not subscript or (is_a_symbol and len(subscript) < 3) else " "
    return _GREEK.get(letter, letter) + gap + _spaced(subscript)


def factor_symbol(factor: str) -> str:
    """The φ of a group, `phi interior`, is φ for interior."""
    name, _, group = factor.partition(" ")
    return f"{symbol_of(name)} for {tendon_name(group)}" if group else symbol_of(name)


def factor_name(factor: str) -> str:
    """For a sentence: a load factor in words, and any other by its symbol."""
    return _FACTORS.get(factor) or factor_symbol(factor)


def capitalised(words: str) -> str:
    """With a capital first letter, unless the first word is a symbol or an identifier."""
    is_a_word = re.match(r"(a|[a-z]{2,})([ ,:-]|$)", words)
    return words[0].upper() + words[1:] if is_a_word else words


def in_a_list(words: Sequence[str]) -> str:
    """As a sentence has them: `a, b and c`."""
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def stretch_in_words(stretch: Mapping[str, Any], unit: str) -> str:
    """From its `start`, its `end` and any `place`: `over pier 1 (76.0 to 84.8 ft)`, or `at 4.5 ft`."""
    start, end = f"{stretch['start']:.1f}", f"{stretch['end']:.1f}"
    along = f"{start} {unit}" if start == end else f"{start} to {end} {unit}"
    if stretch["place"]:
        return f"{stretch['place']} ({along})"
    return f"at {along}" if start == end else f"from {along}"
