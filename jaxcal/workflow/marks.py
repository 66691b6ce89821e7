"""What a row says beside its answer: its loads, its section's state, and the screens that it trips."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, Literal, cast

from jaxcal.bridges import screens
from jaxcal.bridges.lumped import LumpedCase
from jaxcal.bridges.midspan import GirderCase
from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.bridges.screens import Screen
from jaxcal.bridges.whole import WholeGirder
from jaxcal.inputs.materials import SectionSettings
from jaxcal.rows.girders import GirderMarkKeys, LoadKeys, MarkKeys, StateKeys
from jaxcal.rows.names import case_title
from jaxcal.sections.section import Capacity
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context

_NO_RIGID_CHECK = "the rigid-section check was not made"


def load_keys(loads: NominalLoads, context: Context) -> LoadKeys:
    """The distribution factor and the unfactored effects, under the names of their effect."""
    quantity = "moment" if loads.effect == "moment" else "force"
    effects = {
        f"{part}_{loads.effect}": context.convert(value, quantity) for part, value in vars(loads.effects).items()
    }
    return cast(LoadKeys, {f"{loads.effect}_distribution": loads.share.lanes, **effects})


def state_keys(member: GirderCase | WholeGirder, capacity: Capacity | None) -> StateKeys:
    """How the nominal section fails. Steel is classed by its strain, and CFRP by whether it ruptures."""
    if capacity is None or math.isnan(capacity.moment):
        return {"mode": None, "net_tensile_strain": None, "section_class": None}
    mode: Literal["compression", "tension"] = "compression" if capacity.crushes else "tension"
    strain = float(capacity.net_tensile_strain)
    is_steel = member.case.tendon_properties.material == "steel"
    section_class = member.girder.code.section_class(strain) if is_steel else f"{mode}-controlled"
    return {"mode": mode, "net_tensile_strain": strain, "section_class": section_class}


def screens_at_midspan(
    girder: GirderCase, settings: SectionSettings, tendons: float | None, mn: float | None, pf: float | None
) -> tuple[list[Screen], float | None]:
    """Those that trip, and the soffit's stress at transfer."""
    case, loads, variables = girder.case, girder.loads, girder.check.variables
    effective, at_transfer = girder.computed_prestress(tendons) or (None, None)
    found = [*screens.of_loads(case, loads), *screens.of_live_bias(girder.beyond_live_bias)]
    found += screens.of_borrowed_statistics(case, settings, girder.conservatism is not None)
    found += girder.conservatism.screens if girder.conservatism else ()
    found += [*screens.of_prestress(case, settings, effective), *screens.of_concrete(case, settings)]
    soffit = None
    if tendons:
        soffit, top = screens.transfer_stresses(case, girder.tendon_rows(tendons), loads, settings, at_transfer)
        found += screens.of_transfer(case, (soffit, top), settings)
    if pf is not None and mn:
        found += screens.of_pole(variables, loads, mn, pf)
    return found, soffit


def _no_rigid_check(loads: NominalLoads) -> Screen:
    if loads.framing and loads.framing.girders:
        return Screen("rigid_section", f"{_NO_RIGID_CHECK}, because exterior_rule=txdot leaves it out")
    return Screen(
        "rigid_section",
        f"{_NO_RIGID_CHECK}, because the number of girders is not known, so the exterior girder's share of the live "
        "load may be too low",
        advice="Give the number of girders as `girders`",
    )


@dataclasses.dataclass
class Marker:
    """Gives the keys that mark each row, and ends with one warning for each screen. A row's note is added to."""

    context: Context
    first_note: str | None = None  # what every row must say
    tripped: dict[str, list[tuple[str, Screen]]] = dataclasses.field(default_factory=lambda: defaultdict(list))

    def remarks(
        self, row: Mapping[str, Any], label: str, loads: NominalLoads | None, found: Iterable[Screen]
    ) -> dict[str, Any]:
        """Its `screens` and its `note`. `loads` are those that it rests on."""
        remarks = list(found)
        names = [screen.name for screen in remarks]
        if loads and loads.share.rigid_section == "not made":
            remarks.append(_no_rigid_check(loads))
        for screen in remarks:
            self.tripped[screen.name].append((label if screen.excess else row["case"], screen))
        notes = [self.first_note, row.get("note"), *(screen.sentence for screen in remarks)]
        return {"screens": names, "note": ". ".join(filter(None, notes)) or None}

    def _marks(self, row: Mapping[str, Any], label: str, loads: NominalLoads, found: Iterable[Screen]) -> MarkKeys:
        marks = {**load_keys(loads, self.context), "rigid_section": loads.share.rigid_section}
        return cast(MarkKeys, marks | self.remarks(row, label, loads, found))

    def lumped(self, row: Mapping[str, Any], member: LumpedCase) -> MarkKeys:
        found = [*screens.of_loads(member.case, member.loads), *screens.of_live_bias(member.beyond_live_bias)]
        return self._marks(row, row["case"], member.loads, found)

    def girder(
        self,
        row: Mapping[str, Any],
        label: str,
        girder: GirderCase,
        settings: SectionSettings,
        tendons: float | None,
        mn: float | None,
        pf: float | None,
    ) -> GirderMarkKeys:
        """At a design with this many tendons, this Mn in kip-in and this Pf, as far as the row has those."""
        found, soffit = screens_at_midspan(girder, settings, tendons, mn, pf)
        marks = self._marks(row, label, girder.loads, found)
        return {**marks, "transfer_stress": self.context.convert(soffit, "stress")}

    def repair(self, row: Mapping[str, Any], repair: GirderCase, settings: SectionSettings) -> GirderMarkKeys:
        """Its η multiplies the live load, and so has no pole."""
        return self.girder(row, repair.case.name, repair, settings, repair.case.tendon_count, None, None)

    def warn(self) -> None:
        for entries in self.tripped.values():
            label, worst = max(entries, key=lambda entry: entry[1].excess)
            others = [case_title(other) for other in dict.fromkeys(name for name, _ in entries) if other != label]
            sentences = [f"{case_title(label)}: {worst.sentence}."]
            if others:
                sentences.append(f"This also applies to {listed(others, 4)}.")
            if worst.advice:
                sentences.append(f"{worst.advice}.")
            self.context.warn(" ".join(sentences))
