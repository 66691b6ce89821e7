"""Units, columns and girders for a report."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any

from jaxcal.inputs.units import UnitSystem, in_system, unit_name
from jaxcal.reporting.drawing import DrawnGirder
from jaxcal.reporting.findings import Column
from jaxcal.rows.keys import keys_of


@dataclasses.dataclass(frozen=True)
class Display:
    units: UnitSystem
    cases: Sequence[Any] = ()  # the girders that the run has read

    @functools.cached_property
    def _by_name(self) -> dict[str, Any]:
        return {case.name: case for case in self.cases}

    def girder(self, name: str, tendons: float | None, **details: Any) -> DrawnGirder:
        return DrawnGirder(self._by_name[name], tendons, **details)

    def case(self, name: str) -> Any:
        return self._by_name[name]

    def material(self, name: str) -> str:
        """Of that case's tendons: steel or CFRP."""
        return "CFRP" if self.case(name).tendon_properties.material == "cfrp" else "steel"

    def with_material(self, name: str) -> str:
        """The case's name, and its tendons' material unless the name is just that."""
        material = self.material(name)
        return name if name.casefold() == material.casefold() else f"{name} ({material} tendons)"

    def convert(self, value: Any, quantity: str) -> Any:
        return in_system(value, quantity, self.units)

    def titled(self, title: str, quantity: str) -> str:
        return f"{title} ({unit_name(quantity, self.units)})"

    def column(self, row_type: Any, name: str, **changes: Any) -> Column:
        """As the row's type describes that key, with its unit and its error. `changes` are to the column."""
        keys = keys_of(row_type)
        key = keys[name]
        title = self.titled(key.title, key.quantity) if key.quantity else key.title
        own = keys.get(name.removesuffix("_published"), key)
        style = key.style or own.style
        if own is not key:
            title = f"{own.title}, as published"
        return dataclasses.replace(
            Column(name, title, style, f"{name}_se" if f"{name}_se" in keys else None), **changes
        )

    def columns(self, row_type: Any, names: str, page_only: str = "") -> list[Column]:
        """Both are names with spaces between."""
        return [self.column(row_type, name, page_only=name in page_only.split()) for name in names.split()]
