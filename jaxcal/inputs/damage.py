"""Cases that can have lost strands."""

import dataclasses
from typing import Annotated, Self

from pydantic import model_validator

from jaxcal.inputs.case_table import CASE_ALIASES, CASES
from jaxcal.inputs.cases import Case
from jaxcal.inputs.fields import NotNegative, measure
from jaxcal.inputs.idle import Idle

Station = Annotated[float, measure("span", zero=True)]
_FOR_DAMAGE = Idle("no strands are lost")
LOST_STRANDS = {"lost_strands": "strands_lost strand_loss lost_tendons lost"}


def require_fewer_lost(case: Case, lost_strands: float | None) -> None:
    if case.tendon_count and (lost_strands or 0) >= case.tendon_count:
        raise ValueError(f"lost_strands: must be fewer than the girder's {case.tendon_count:g}")


def require_on_the_girder(case: Case, part: str) -> None:
    """The length that the columns `part`_from and `part`_to give must reach a span that the case describes."""
    start, end = getattr(case, f"{part}_from"), getattr(case, f"{part}_to")
    if max(start or 0, end or 0) > case.length * (1 + 1e-9):
        raise ValueError(f"{part}_from, {part}_to: must lie on the span. Both are from the first bearing")
    if end is not None and end < (start or 0):
        raise ValueError(f"{part}_to: must not come before {part}_from")
    spans, lengths = case.checked_spans, case.span_lengths
    ends_before = spans.start > 0 and end is not None and end <= sum(lengths[: spans.start]) * (1 + 1e-9)
    starts_after = spans.stop < len(lengths) and (start or 0) >= sum(lengths[: spans.stop]) * (1 - 1e-9)
    if ends_before or starts_after:
        raise ValueError(
            f"{part}_from, {part}_to: lie outside span {case.span_number}, which is the one that this row describes. "
            "Both are measured from the first bearing of the bridge, and not from the start of that span"
        )


class DamagedCase(Case):
    lost_strands: NotNegative | None = None  # from the bottom row up
    # From the first bearing. Without them, the damage runs along the whole girder.
    damage_from: Annotated[Station | None, _FOR_DAMAGE] = None
    damage_to: Annotated[Station | None, _FOR_DAMAGE] = None

    @model_validator(mode="after")
    def _has_possible_damage(self) -> Self:
        require_fewer_lost(self, self.lost_strands)
        require_on_the_girder(self, "damage")
        return self


DAMAGED_CASES = dataclasses.replace(CASES, record=DamagedCase, aliases=CASE_ALIASES | LOST_STRANDS)
