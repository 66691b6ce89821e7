"""Fit the inputs of El-Tawil and Okeil's study that its text has lost. conf/model/repair.yaml holds what this prints.

For each bridge, the strand centroid is fitted to the intact Mn, and the wrap height to the Mn of the D2 repair. The
other capacities of their Table 4 are predictions. One live-load bias is fitted to the twelve β of their Table 6.
"""

from scipy.optimize import brentq, minimize_scalar

import jaxcal
from jaxcal.calibration.nominal import nominal_at
from jaxcal.compute import select_compute
from jaxcal.inputs.config import compose, shipped
from jaxcal.inputs.fields import validate
from jaxcal.inputs.repairs import Repair, RepairCase, build_repair, read_repairs
from jaxcal.inputs.units import in_system, unit_size
from jaxcal.studies.moment_curvature import Inputs

SETTINGS = validate(Inputs, compose("moment_curvature", {}), "si")
_STATISTICS = ("professional", "dead_load", "wearing_load", "distribution_factor", "live_load")
PUBLISHED = shipped("catalogue/published")["laminates"]


def fitted(case: RepairCase, key: str, low: float, high: float) -> float:
    def miss(value: float) -> float:
        girder = build_repair(case.model_copy(update={key: value}), SETTINGS).girder
        [capacity] = nominal_at([girder], [[case.laminate_thickness or 0.0]], select_compute())
        return in_system(capacity.moment[0], "moment", "si") - PUBLISHED[case.name]["mn"]

    # Where no value is enough, the fit ends at the limit: a wrap cannot be higher than the girder.
    return brentq(miss, low, high, xtol=1e-3) if miss(low) * miss(high) < 0 else high


def beta_from_table_6(repair: Repair, live_bias: float | None = None, mn: float | None = None) -> float:
    """As in the paper: by FORM, with a normal resistance that has the printed bias and COV."""
    printed, loads = PUBLISHED[repair.case.name], repair.loads.random_part
    variables = {name: repair.girder.variables[name] for name in _STATISTICS}
    written = {name: {"distribution": "normal", "mean": v.mean, "std": v.std} for name, v in variables.items()}
    if live_bias:
        written["live_load"] |= {
            "mean": live_bias,
            "std": live_bias * variables["live_load"].std / variables["live_load"].mean,
        }
    mean = printed["bias"] * (mn or printed["mn"] * unit_size("moment", "kN·m"))
    written["R"] = {"distribution": "normal", "mean": mean, "cov": printed["cov"]}
    written |= {
        "D": loads.precast + loads.cast_in_place,
        "W": loads.wearing,
        "L": loads.live * SETTINGS.live_load_multiplier,
    }
    margin = "professional*R - (dead_load*D + wearing_load*W + distribution_factor*live_load*L)"
    return jaxcal.reliability_of(margin, written, method="form").rows[0]["beta"]


def fitted_live_bias(repairs: list[Repair]) -> float:
    def misfit(bias: float) -> float:
        return sum((beta_from_table_6(r, bias) - PUBLISHED[r.case.name]["beta"]) ** 2 for r in repairs)

    return minimize_scalar(misfit, bounds=(1.3, 1.5), options={"xatol": 2e-3}).x


def fitted_inputs() -> dict[str, float]:
    """Lengths are in millimetres."""
    repairs = read_repairs(SETTINGS, print)
    cases, found = {repair.case.name: repair.case for repair in repairs}, {}
    for bridge in ("PS18", "PS24", "PS30"):
        centroid = fitted(cases[bridge], "strand_centroid", 4, 12)
        repaired = cases[f"{bridge}-D2"].model_copy(update={"strand_centroid": centroid})
        found[f"{bridge} strand_centroid"] = round(25.4 * centroid)
        found[f"{bridge} wrap_height"] = int(25.4 * fitted(repaired, "wrap_height", 0, repaired.points[-1][0]))
    return found | {"live_load bias": round(fitted_live_bias(repairs), 2)}


if __name__ == "__main__":
    for name, value in fitted_inputs().items():
        print(f"{name}: {value}")
