"""Another valid value for any setting or column."""

import re

from helpers import EXAMPLES

# What a key becomes where a tenth less would be invalid, or where it has no value yet. The last match wins.
_BY_PATTERN = {
    r".*\.bias": 1.02,
    r".*\.cov": 0.021,
    r".*\.sample_size": 30,
    r"collapse\.other_(live_loads|professionals)": ["weibull"],
    r"collapse\.other_error_covs": [0.05],
    r"variables\..*\.std": 0.3,
    r".*distribution": "lognormal",
    r".*(moment|shear)_distribution": 0.6,
    r"formats\.\w+\.live_load": "hs20",
    r"formats\.\w+\.distribution": "standard",
    r".*live_bias": [{"span": 90, "bias": 1.2}],
    r".*\.longest_span": "60 ft",
    r"\w+_moment": 700,
    r"load_modifier\..*": 1.05,
    r"grillage\.girders": 6,
    r"costs\.failure": 5,
    r"yearly": ["s"],
    r"check_years": 50,
    r"problem\.limit_state": "P*(Zb/A + e)/1000 - (w*L^2/8 + F*L/5)",
    r"space\.weights\..*": [1, 2],
    r"levels\.(operating|permit)\.service_factor": 0.7,
}
# By the key, or else by its last part.
_BY_NAME = {
    **{"method": "form", "resistance": "fiber", "designs": "all_checks", "verify": True},
    **{"samples": 4096, "max_evaluations": 3000, "workers": 2, "timeout": 5, "compile": True, "bootstrap": 80},
    **{"gradient_samples": 8192, "resistance_samples": 300, "leading_variables": 1, "repeats": 1, "chunk_sizes": [64]},
    **{"distributions": ["lognormal"], "unknown": "gamma_M", "free": ["phi", "live"], "beta_floor": 3.6},
    **{"weights": {"green roof": 2}, "groups": {"green roof": "roofs"}, "group_by": "girder", "target_betas": [2.2]},
    **{"losses.method": "approximate", "law": "bilinear", "elastic_modulus": "lrfd", "exposure": "severe"},
    **{"exterior_rule": "txdot", "live_basis": "with_impact", "failure": "decompression", "condition": "poor"},
    **{"truck.weights": [8, 35, 35], "tandem.weights": [45, 45], "material": "composite_steel", "effect": "shear"},
    **{"kind": "latin_hypercube", "positions": ["exterior"], "space.girders": ["Tx62"], "span_to_depth": 40},
    **{"reference_format": "older", "weight_unit": "lb", "spacing_unit": "in", "vehicles": ["SU5"]},
    **{"wheel_paths": 1, "continuity": "envelope"},
    **{"stations": [20], "show": "a", "compare": ["steel_0.5"], "adtt": 1000, "up_to": 3, "block_stress_from": 3},
    **{"tests": EXAMPLES / "cases/strength_tests.csv", "problem": EXAMPLES / "problems/parallel_pair.yaml"},
    # Columns, and the settings that are their defaults.
    **{"name": "other", "girder": "Tx40", "position": "exterior", "tendon": "cfcc_28.5", "tendons": 20, "girders": 5},
    **{"deck_thickness": 7, "deck_strength": 5, "girder_strength": 7, "transfer_strength": 4.5, "haunch": 1},
    **{"overhang": 2.5, "barrier_width": 1.5, "barrier_load": 0.1, "overlay_thickness": 2, "overlay_load": 0.1},
    **{"noncomposite_load": 0.1, "skew": 40, "modular_ratio": 1, "prestress": 0.5, "humidity": 50, "jacking": 0.68},
    **{"tendon_material": "steel", "tendon_area": 0.3, "tendon_strength": 250, "tendon_modulus": 21000},
    **{"tendon_diameter": 0.7, "top_tendons": "2@26", "mild_steel": "2@3", "end_length": 20, "harp_point": 0.3},
    **{"harped_tendons": 4, "harp_height": 25, "debonded_tendons": 2, "debond_length": 6},
    **{"stirrup_area": 0.62, "stirrup_spacing": 10, "weight": 3, "group": "x", "system_factor": 0.9},
    **{"outline": "30@0; 30@8; 7@14; 7@36; 30@40", "strand_rows": "14@3; 14@5; 12@7", "tendon_layout": "12@3; 10@5"},
    **{"laminate_strength": 250, "laminate_modulus": 30000, "laminate_thickness": 0.02, "ply_thickness": "0.2 mm"},
    **{"girder_modulus": 4500, "bearing_length": 14, "diaphragms": "2@20"},
    **{"load_sharing": "grillage", "damage.girder": 2, "diaphragm_depth": 20, "diaphragm_thickness": 10},
    **{"stirrup_zones": "12@10; 18@25", "most_zones": 2},
    **{"damage_from": 20, "damage_to": 60, "laminate_from": 10, "laminate_to": 70, "concrete_weight": "120 pcf"},
    **{"kinds": ["all"], "continuous_spans": 3, "boxes.girders": ["B42-48"], "slabs.girders": ["4SB15"]},
    **{"tees.girders": ["W65DG"], "topping": "4 in", "framing": "i_girders"},
    **{"wrap_height": 10, "strand_centroid": 7, "lost_strands": 4},
}
# What it becomes instead, where it already is that.
_OPPOSITES = {"exterior": "interior", "form": "direct", "shear": "moment", "hs20": "hl93", "standard": "lrfd"}
_OPPOSITES |= {"steel": "cfrp", "60 ft": "45 ft", "lrfd": "root", "lognormal": "gumbel", "approximate": "refined"}
_OPPOSITES |= {"fiber": "block", "cfcc_28.5": "cfcc_15.2", "grillage": "statistics"}


def _a_tenth_less(value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, list):
        return [_a_tenth_less(item) for item in value]
    if isinstance(value, str):
        number, unit = value.split()
        return f"{0.9 * float(number)} {unit}"
    return int(0.9 * value) if isinstance(value, int) and value > 5 else 0.9 * value


def another(key, value):
    parts = key.split(".")
    names = (key, ".".join(parts[-2:]), parts[-1]) if parts[-1] != "weights" else (key, ".".join(parts[-2:]))
    listed = [new for pattern, new in _BY_PATTERN.items() if re.fullmatch(pattern, key)][::-1]
    listed += [_BY_NAME[name] for name in names if name in _BY_NAME]
    if not listed or isinstance(value, bool):
        return _a_tenth_less(value)
    if listed[0] != value:
        return listed[0]
    return _OPPOSITES[value] if value in _OPPOSITES else _a_tenth_less(value)
