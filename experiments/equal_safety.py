"""The φ at which a CFRP bridge is as safe against collapse as a steel one, under each tail of the live load.

    python experiments/equal_safety.py [FAMILY] [KEY=NUMBER …]

It prints a table of docs/bridge.md for the thesis's five bridges. The family is that of the professional factor, of
steel and of CFRP alike: lognormal, or normal. A key is one of `collapse`, as in hinge_length=0.5.
"""

import sys
import warnings
from collections.abc import Iterator
from typing import Any

import jaxcal

# The thesis's Table 4-9: the span in ft, the girder, the spacing in inches and the number of girders.
BRIDGES = [
    (40, "Tx28", 80, 4),
    (60, "Tx28", 112, 4),
    (80, "Tx34", 108, 5),
    (100, "Tx54", 102, 5),
    (120, "Tx62", 104, 4),
]
TAILS = ["normal", "lognormal", "gumbel"]
HEADER = [
    "Span (ft)",
    "Steel sized by",
    "Strands",
    "β of a girder",
    "Deck",
    *(f"{tail.capitalize()} load" for tail in TAILS),
]
_VARIED = ("live_loads", "professionals", "error_covs", "stiffnesses", "correlations", "hinge_lengths")


def settings(family: str, tail: str, **collapse: Any) -> dict[str, Any]:
    return {
        "collapse": {f"other_{name}": [] for name in _VARIED} | collapse,
        "variables": {"professional": {"distribution": family}, "live_load": {"distribution": tail}},
        "progress": False,
    }


def steel_bridges(case: dict[str, Any]) -> list[dict[str, Any]]:
    """With the strands that flexure needs; and with those that `design` builds, if it finds a design."""
    steel = case | {"tendon": "steel_0.6"}
    positions = [steel | {"name": position, "position": position} for position in ("interior", "exterior")]
    designs = jaxcal.run("design", cases=positions, beta_precision=0.1, progress=False).rows
    bridges = [steel | {"name": "flexure"}]
    if all(row["status"] == "ok" for row in designs):
        bridges.append(steel | {"name": "all checks", "tendons": max(row["tendons"] for row in designs)})
    return bridges


def matching(case: dict[str, Any], targets: list[float], **common: Any) -> Iterator[str]:
    """For each target: that β of collapse, and the φ that gives it to the bridge in CFRP."""
    cfrp = [case | {"tendon": "cfcc_15.2"}]
    solved = jaxcal.run(
        "calibrate", check="collapse", cases=cfrp, target_betas=targets, precision=0.003, predictive=False, **common
    )
    for target in targets:
        [row] = [row for row in solved.rows if row["target_beta"] == target]
        if row["status"] == "ok":
            yield f"{target:.2f}: **{row['phi']:.2f}**" + "†" * ("transfer" in row["screens"])
        else:
            yield f"{target:.2f}: " + (f"none ({row['beta_max']:.2f})" if row["beta_max"] else "not found")


def compared(span: int, girder: str, spacing: int, girders: int, family: str, **collapse: float) -> list[list[str]]:
    """A line for each steel bridge."""
    case = {"name": f"{span} ft", "span": span, "girder": girder, "spacing": f"{spacing} in", "girders": girders}
    first, *others = TAILS
    common = settings(family, first, other_live_loads=others, **collapse)
    steel = jaxcal.run("bridge", cases=steel_bridges(case), **common)
    lines, betas = [], []
    for name, bridge in steel.summary["bridges"].items():
        rows = [row for row in steel.rows if row["case"] == name]
        weakest = min(row["beta"] for row in rows)
        lines.append([str(span), name, f"{rows[0]['tendons']:.1f}", f"{weakest:.2f}", f"{bridge['deck_ratio']:.1f}"])
        varied = [entry for entry in steel.summary["other_assumptions"] if entry["case"] == name]
        betas.append([round(entry["beta_collapse"], 3) for entry in (bridge, *varied)])
    for tail, targets in zip(TAILS, zip(*betas, strict=True), strict=True):
        for line, cell in zip(lines, matching(case, list(targets), **settings(family, tail, **collapse)), strict=True):
            line.append(cell)
    return lines


def table(family: str = "lognormal", **collapse: float) -> Iterator[str]:
    yield f"| {' | '.join(HEADER)} |"
    yield "|---" * len(HEADER) + "|"
    for bridge in BRIDGES:
        yield from (f"| {' | '.join(line)} |" for line in compared(*bridge, family, **collapse))


if __name__ == "__main__":
    warnings.simplefilter("ignore", jaxcal.JaxcalWarning)  # the table marks what matters of them
    families = [argument for argument in sys.argv[1:] if "=" not in argument]
    changes = (argument.split("=") for argument in sys.argv[1:] if "=" in argument)
    for line in table(*families, **{key: float(value) for key, value in changes}):
        print(line, flush=True)
