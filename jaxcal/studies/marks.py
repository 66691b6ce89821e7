"""What a row says beside its answer: its loads, its section's state, and the screens that it trips."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from jaxcal.bridges import screens
from jaxcal.bridges.screens import Screen
from jaxcal.codes.aashto_concrete import section_class
from jaxcal.inputs.bridge_loads import NominalLoads
from jaxcal.inputs.cases import Case
from jaxcal.inputs.girders import Built, GirderSettings
from jaxcal.inputs.repairs import Repair, RepairSettings
from jaxcal.reporting.findings import Row, listed
from jaxcal.sections.section import Capacity
from jaxcal.studies.context import Context

_NO_RIGID_CHECK = "the rigid-section check was not made"


def load_keys(loads: NominalLoads, context: Context) -> Row:
    """The distribution factor and the unfactored effects."""
    quantity = "moment" if loads.effect == "moment" else "force"
    return {
        f"{loads.effect}_distribution": loads.share.lanes,
        "rigid_section": loads.share.rigid_section,
        **{f"{part}_{loads.effect}": context.convert(value, quantity) for part, value in vars(loads.effects).items()},
    }


def state_keys(case: Case, capacity: Capacity | None) -> Row:
    """How the nominal section fails. Steel is classed by its strain, and CFRP by whether it ruptures."""
    if capacity is None or math.isnan(capacity.moment):
        return dict.fromkeys(("mode", "net_tensile_strain", "section_class"))
    mode, strain = "compression" if capacity.crushes else "tension", float(capacity.net_tensile_strain)
    ductile = case.tendon_properties.material == "steel"
    return {
        "mode": mode,
        "net_tensile_strain": strain,
        "section_class": section_class(strain) if ductile else f"{mode}-controlled",
    }


@dataclasses.dataclass
class Marker:
    """Marks rows with their screens, and ends with one warning for each screen."""

    context: Context
    tripped: dict[str, list[tuple[str, Screen]]] = dataclasses.field(default_factory=lambda: defaultdict(list))

    def mark(self, row: Row, label: str, loads: NominalLoads, found: Iterable[Screen]) -> None:
        remarks = list(found)
        row |= {**load_keys(loads, self.context), "screens": [screen.name for screen in remarks]}
        if loads.share.rigid_section == "not made":
            reason = ", as the txdot rule has it" if loads.framing.girders else "; it needs `girders`"
            remarks.append(Screen("rigid_section", _NO_RIGID_CHECK + reason))
        for screen in remarks:
            self.tripped[screen.name].append((label if screen.excess else row["case"], screen))
        row["note"] = ". ".join(filter(None, [row.get("note"), *(screen.sentence for screen in remarks)])) or None

    def girder(
        self, row: Row, label: str, built: Built, settings: GirderSettings, tendons: float | None, mn: Any, pf: Any
    ) -> None:
        """At a design with this many tendons, this Mn in kip-in and this Pf, as far as the row has those."""
        case, girder = built.case, built.girder
        found = [*screens.of_loads(case, built.loads), *screens.of_live_bias(built.beyond_live_bias)]
        found += screens.of_materials(case, settings)
        row["transfer_stress"] = None
        if tendons:
            stresses = screens.transfer_stresses(case, girder.grid.filled_rows(tendons), built.loads, settings)
            row["transfer_stress"] = self.context.convert(stresses[0], "stress")
            found += screens.of_transfer(case, stresses, settings)
        if pf is not None:
            found += screens.of_broken_tendons(case, girder.variables, pf, settings, girder.staging is not None)
            found += screens.of_pole(girder.variables, girder.moments, mn, pf) if mn else ()
        self.mark(row, label, built.loads, found)

    def repair(self, row: Row, repair: Repair, settings: RepairSettings, pf: float | None = None) -> None:
        case = repair.case
        stresses = screens.transfer_stresses(case, case.strand_rows_after(0), repair.loads, settings)
        row["transfer_stress"] = self.context.convert(stresses[0], "stress")
        found = [*screens.of_loads(case, repair.loads), *screens.of_materials(case, settings)]
        found += screens.of_transfer(case, stresses, settings)
        found += screens.of_broken_tendons(case, repair.girder.variables, pf, settings, True) if pf else ()
        self.mark(row, case.name, repair.loads, found)

    def warn(self) -> None:
        for entries in self.tripped.values():
            label, worst = max(entries, key=lambda entry: entry[1].excess)
            others = [other for other in dict.fromkeys(name for name, _ in entries) if other != label]
            self.context.warn(f"{label}: {worst.sentence}." + f" Likewise {listed(others, 4)}." * bool(others))


def caution(name: str, names: Sequence[str]) -> str:
    """For a headline, where the row that governs trips a screen."""
    return f"{name}, which governs, is outside the model's range ({', '.join(names)})"
