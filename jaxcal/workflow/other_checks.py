"""What a girder's other checks ask of its tendons, and so whether φ for flexure decides its design."""

import dataclasses
import math
from collections.abc import Sequence

from jaxcal.bridges.design import Designer
from jaxcal.bridges.midspan import GirderCase
from jaxcal.bridges.whole import build_whole
from jaxcal.inputs.whole_girder import CheckedSettings
from jaxcal.rows.girders import GoverningKeys
from jaxcal.rows.names import check_name
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.girders import require_jacking


@dataclasses.dataclass(frozen=True)
class OtherChecks:
    """`fewest` tendons pass them all, and two fewer fail `check`. If none do, `check` is what cannot be met."""

    fewest: int | None
    check: str | None

    def keys(self, tendons: float | None) -> GoverningKeys:
        """For the continuous count that a φ asks for."""
        governs = None if tendons is None or self.fewest is None else bool(tendons > self.fewest * (1 + 1e-9))
        check = "flexure" if governs else self.check
        return {"tendons_other_checks": self.fewest, "phi_governs": governs, "governing_check": check}


def designer_of(girder: GirderCase, settings: CheckedSettings, context: Context) -> Designer:
    return Designer(build_whole(girder.case, settings), context.compute, left_out=["flexure"])


def least_passing(designer: Designer, at_least: float) -> float:
    """The fewest tendons from this count on that pass the other checks, or infinity."""
    verdict = designer.passing(at_least)
    return verdict.arrangement.tendons if verdict else math.inf


def other_checks(girders: Sequence[GirderCase], settings: CheckedSettings, context: Context) -> list[OtherChecks]:
    require_jacking([(girder.case.name, girder.case) for girder in girders], settings)

    def work(batch: Sequence[GirderCase]) -> list[tuple[float | None, str | None]]:
        designs = [designer_of(girder, settings, context).least() for girder in batch]
        return [(design.arrangement.tendons if design.passes else None, design.governing) for design in designs]

    found = [OtherChecks(*record) for record in context.each("Designing for the other checks", girders, work)]
    pairs = zip(girders, found, strict=True)
    if unmet := [f"{g.case.name} (fails in {check_name(one.check or '')})" for g, one in pairs if one.fewest is None]:
        context.warn(
            f"No design passes every check of {listed(unmet)}. Such a case is sized by flexure alone, so it could not "
            "be built as it is. +experiment=design shows what change would help."
        )
    if not all(settings.computes_losses(girder.case) for girder in girders):
        context.warn(
            "The checks other than flexure rest on a prestress that is given or assumed, and it affects how many "
            "tendons they need. To compute it from the losses, set losses.method=refined."
        )
    return found
