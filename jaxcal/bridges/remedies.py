"""What would give a design to a girder that has none. Each change is tried by designing the girder with it."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from jaxcal.bridges.design import Designer
from jaxcal.bridges.model import materials
from jaxcal.bridges.whole import WholeGirder, build_whole
from jaxcal.inputs import catalogue
from jaxcal.inputs.cases import Case
from jaxcal.inputs.cross_sections import SIDE_BY_SIDE
from jaxcal.inputs.whole_girder import DesignSettings
from jaxcal.runtime.compute import Compute

_MOST_REMEDIES = 3


class Remedy(NamedTuple):
    column: str  # of a case
    value: float | str  # in kip and inch
    tendons: float  # of the design that it gives, with those on top


def _fits(case: Case, girder: str) -> bool:
    other = case.model_copy(update={"girder": girder})
    faults = other.drawing.faults_in(other.framed_as, case.spacing, has_deck=bool(case.deck_thickness))
    is_alike = (other.framed_as, other.drawing.family) == (case.framed_as, case.drawing.family)
    return is_alike and not any(faults)


def _deeper_girders(whole: WholeGirder) -> list[str]:
    """Those that have a standard grid, and fit the same bridge. Its own family comes first."""
    case, girders = whole.case, catalogue.girders()
    if case.outline or case.void or case.strand_rows or case.tendon_layout or case.top_tendons or case.mild_steel:
        return []  # they belong to this girder
    depths = {name: girder["outline"][-1][0] for name, girder in girders.items() if "strand_rows" in girder}
    deeper = [name for name, depth in depths.items() if depth > case.girder_depth and _fits(case, name)]
    return sorted(deeper, key=lambda name: (name[:2] != case.label("girder")[:2], depths[name]))


def _changes(whole: WholeGirder, settings: DesignSettings) -> Iterator[tuple[str, list[float] | list[str]]]:
    """Each column with its values to try. What is easiest to change comes first."""
    case, fc = whole.case, whole.case.girder_strength
    fci = materials.transfer_strength(case, settings)
    yield "transfer_strength", [strength for strength in dict.fromkeys([min(fci + 1, fc), fc]) if strength > fci]
    yield (
        "girder_strength",
        [strength for strength in (fc + 2, fc + 4) if strength <= whole.girder.code.strongest_concrete],
    )
    if settings.computes_losses(case):
        yield "jacking", [round(materials.jacking_ratio(case, settings) - less, 3) for less in (0.1, 0.2)]
    yield "stirrup_area", [2 * (case.stirrup_area or settings.detailing.stirrup_area)]
    yield "end_length", [whole.girder.span.end_length + 12]
    yield "girder", _deeper_girders(whole)
    if case.framed_as not in SIDE_BY_SIDE:
        closer = [6.0 * round(share * case.spacing / 6) for share in (0.8, 0.6)]
        yield "spacing", [spacing for spacing in closer if spacing >= case.drawing.width]


def remedies(whole: WholeGirder, compute: Compute) -> list[Remedy]:
    """Each is enough alone."""
    case, settings = whole.case, whole.settings
    assert isinstance(settings, DesignSettings)

    def that_work() -> Iterator[Remedy]:
        for column, values in _changes(whole, settings):
            for value in values:
                changed = build_whole(case.model_copy(update={column: value}), settings)
                if verdict := Designer(changed, compute).passing():
                    yield Remedy(column, value, verdict.arrangement.all_tendons)
                    break

    with settings.watch.paused():  # what only a remedy reads has no effect on the answer
        return list(itertools.islice(that_work(), _MOST_REMEDIES))
