"""What the two studies of repaired girders share: building them, choosing their laminates, and the paper's values."""

from collections.abc import Sequence

from jaxcal.bridges.repair import Repair, build_repair
from jaxcal.calibration.designs import DesignTable
from jaxcal.inputs.config import shipped
from jaxcal.inputs.repairs import RandomRepairSettings, RepairSettings, read_repairs
from jaxcal.inputs.statistics import gives
from jaxcal.inputs.units import unit_size
from jaxcal.workflow.context import Context
from jaxcal.workflow.live_biases import live_bias_of
from jaxcal.workflow.load_sharing import conservatisms

_PRINTED_UNITS = {"mn": ("moment", "kN·m"), "thickness": ("size", "mm"), "strand": ("stress", "MPa")}


def build_repairs(settings: RepairSettings, context: Context) -> list[Repair]:
    cases = read_repairs(settings, context.warn)
    live_bias = None
    if isinstance(settings, RandomRepairSettings) and not gives(settings.variables, "live_load", "bias"):
        live_bias = None if settings.live_bias is None else live_bias_of(cases, settings, context)
    if not isinstance(settings, RandomRepairSettings):
        return [build_repair(case, settings) for case in cases]
    ratios = conservatisms([(case.name, case) for case in cases], settings, context)
    return [build_repair(case, settings, live_bias, own) for case, own in zip(cases, ratios, strict=True)]


def is_the_papers(settings: RepairSettings) -> bool:
    return isinstance(settings.cases, list) and bool(settings.cases == shipped("model/repair")["cases"])


def published(settings: RepairSettings, name: str, context: Context) -> dict[str, float]:
    """The paper's values for one of its own cases, in the units of the results."""
    values = dict(shipped("catalogue/published")["laminates"][name]) if is_the_papers(settings) else {}
    for key, value in values.items():
        if printed := _PRINTED_UNITS.get(key.split("_")[0]):
            values[key] = context.convert(value * unit_size(*printed), printed[0])
    return values


def designed_thickness(table: DesignTable, phi: float) -> float | None:
    """The least with φ·Mn ≥ Mu, and at least one ply. None if no laminate is enough."""
    return table.design_for(phi) if table.has_design_for(phi) else None


def thicknesses(repairs: Sequence[Repair], tables: Sequence[DesignTable], phi: float, context: Context) -> list[float]:
    """Each case's own, or else the one designed for it. An intact girder, and one beyond repair, have 0."""
    chosen = []
    for repair, table in zip(repairs, tables, strict=True):
        thickness = repair.case.laminate_thickness
        if thickness is None and repair.is_designed:
            thickness = designed_thickness(table, phi)
            if thickness is None:
                context.warn(
                    f"{repair.case.name}: no laminate gives φ·Mn ≥ Mu at φ = {phi:g}, so the damaged girder is "
                    "analysed without one. Try a higher wrap_height, or give a laminate_thickness to analyse."
                )
        chosen.append(thickness or 0.0)
    return chosen
