"""Why jaxcal's φ is below the thesis's: the figures of that section of docs/validation.md."""

import math
from collections.abc import Iterator
from typing import Any

from scipy.optimize import brentq

import jaxcal
from jaxcal.inputs.config import shipped

PUBLISHED = shipped("catalogue/published")
PHI, STEP = 0.75, 0.05  # the thesis's result for interior girders at β = 3.5, and its step


def assessed(case: dict[str, Any], tendons: float = 10, **settings: Any) -> Any:
    return jaxcal.assess([case | {"tendons": tendons}], **settings).rows[0]


def steps() -> Iterator[str]:
    phis = [phi for family in PUBLISHED["thesis"].values() for case in family.values() for phi in case.values()]
    above = [phi - STEP * math.floor(phi / STEP + 1e-9) for phi in phis]
    low, near = (sum(gap < limit for gap in above) for limit in (STEP / 2, 0.0025))
    yield f"Of its {len(phis)} values of φ, {low} lie in the lower half of a step, and {near} within 0.0025"


def whole_tendons() -> Iterator[str]:
    """β of the designs that φ = 0.75 gives under the thesis's own moments."""
    for case in shipped("experiment/tension_interior")["cases"]:
        (dead, wearing, live), own = PUBLISHED["thesis_moments"][case["name"]], assessed(case)
        given = case | {
            "cast_in_place_moment": dead - own["precast_moment"],
            "wearing_moment": wearing,
            "live_moment": live,
        }
        count = brentq(lambda n, given=given: PHI - assessed(given, n)["mu_over_mn"], 5, 50, xtol=1e-3)
        even = 2 * math.ceil(count / 2)
        betas = (assessed(given, tendons)["beta"] for tendons in (count, even))
        yield "| {} | {:.1f} | {:.2f} | {} | {:.2f} |".format(case["name"], count, next(betas), even, next(betas))


def moments() -> Iterator[str]:
    """The thesis's moments over jaxcal's, as the bridges are defined and with the changes that fit better."""
    for family in ("tension_interior", "tension_exterior"):
        position = family.removeprefix("tension_")
        for case in shipped(f"experiment/{family}")["cases"]:
            dead, _, live = PUBLISHED["thesis_moments"][case["name"]]
            change = {"overhang": 2} if position == "exterior" else {"spacing": 8} if "120" in case["name"] else None
            rows = [
                assessed(case | {"position": position} | some, loads={"exterior_rule": "multilane"})
                for some in ({}, change)
                if some is not None
            ]
            deads = [f"{dead / (row['precast_moment'] + row['cast_in_place_moment']):.3f}" for row in rows]
            yield f"| {case['name']} | {live / rows[0]['live_moment']:.3f} | {deads[0]} | {''.join(deads[1:])} |"


def lines() -> list[str]:
    return [*steps(), *whole_tendons(), *moments()]


if __name__ == "__main__":
    print(*lines(), sep="\n")
