"""What the summaries of cases share: the usual targets, and the sheets of any solved factor."""

from collections.abc import Callable, Sequence
from typing import Any

from jaxcal.inputs.config import shipped
from jaxcal.reporting.drawing import DrawnGirder
from jaxcal.reporting.findings import Beta, CaseSheet, Column, Overview, grouped, row_fails
from jaxcal.rows.names import factor_symbol, in_a_list

CAUTIONS = Column("screens", "Take care")
USUAL_TARGETS = "This run has no target of its own, so the usual ones are shown for reference."
_STRENGTHS = ("flexure", "negative_flexure", "shear", "longitudinal_reinforcement", "system")


def usual_target(check: str, period: str | None = None, service_failure: str = "limit") -> float | None:
    """A stress has none, except for Service III tension over one year."""
    targets = shipped("experiment/calibrate")["usual_targets"]
    if check == "service_tension" and period == "1 year":
        return float(targets[service_failure])
    return float(targets["strength"]) if check in _STRENGTHS else None


def screens_of(rows: Sequence[Any]) -> list[str]:
    return list(dict.fromkeys(screen for row in rows for screen in row.get("screens") or ()))


def _verdict_on_a_factor(rows: Sequence[Any]) -> str:
    def targets(chosen: Callable[[Any], object]) -> str:
        return in_a_list([f"{row['target_beta']:g}" for row in rows if chosen(row)])

    if unsettled := targets(lambda row: row["status"] == "not_converged"):
        return f"No sound answer for β = {unsettled}."
    if beyond_reach := targets(row_fails):
        return f"Cannot reach β = {beyond_reach}."
    if exceeded := targets(lambda row: row.get("minimum_governs")):
        return f"Exceeds β = {exceeded} whatever the factor."
    return "Reaches every target." if len(rows) > 1 else "Reaches the target."


def of_a_factor(
    rows: Sequence[Any],
    factor: str,
    key: str,
    betas: Callable[[Sequence[Any]], list[Beta]],
    girder: Callable[[Sequence[Any]], DrawnGirder | None] = lambda _: None,
) -> Overview:
    """A case has a row for each target, which holds its factor under `key`. The two functions take a case's rows."""
    targets = list(dict.fromkeys(row["target_beta"] for row in rows))
    columns = [
        Column(f"for {target}", f"{factor_symbol(factor)} for β = {target:g}", ".4f", f"error {target}")
        for target in targets
    ]
    cases = []
    for name, own in grouped(rows, "case").items():
        facts = {f"for {row['target_beta']}": row[key] for row in own} | {"screens": screens_of(own)}
        facts |= {f"error {row['target_beta']}": row[f"{key}_se"] for row in own}
        cases.append(
            CaseSheet(name, _verdict_on_a_factor(own), any(map(row_fails, own)), facts, betas(own), girder(own))
        )
    return Overview([*columns, CAUTIONS], cases)


def beta_of_the_solve(row: Any, factor: str, key: str) -> Beta:
    """The target itself where it was solved for; or else the highest β that any design has."""
    if row[key] is None or row["status"] != "ok":
        return Beta("The best design that was found", row["beta_max"], row.get("beta_max_se"), row["target_beta"])
    return Beta(f"Designed with {factor_symbol(factor)} = {row[key]:.3f}", row["target_beta"], None, row["target_beta"])
