"""The β that El-Tawil and Okeil's rule φ = 1 − M_CFRP/M_PS gives, as the live load's share changes."""

import dataclasses

import numpy as np

from jaxcal.bridges.repair import Repair, build_repair, laminate_shares
from jaxcal.calibration.analysis import sampled
from jaxcal.calibration.designs import DesignTable, design_tables
from jaxcal.inputs.fields import Positive, Record
from jaxcal.inputs.repairs import RepairSettings
from jaxcal.reliability.engine import Engine
from jaxcal.runtime.compute import map_rows
from jaxcal.studies.context import Context
from jaxcal.studies.outcome import Entry

_FIRST_SAMPLES, _BETA_PRECISION = 2**9, 0.01


class Rule(Record):
    lowest_phi: Positive
    live_to_dead: list[Positive]


def _with_live_ratio(repair: Repair, ratio: float, settings: RepairSettings) -> Repair:
    """The same girder and Mu, with that ratio of live moment (with impact) to dead moment."""
    changed = dataclasses.replace(repair.loads.effects, live=ratio * repair.loads.effects.dead)
    scale = repair.mu / changed.factored(**settings.loads.factors.model_dump())
    moments = {f"{part}_moment": scale * moment for part, moment in vars(changed).items()}
    return build_repair(repair.case.model_copy(update=moments), settings, repair.live_bias)


def _design(repair: Repair, table: DesignTable, lowest_phi: float, engine: Engine) -> tuple[float, float] | None:
    """The least thickness with φ·Mn ≥ Mu, where φ depends on the thickness; and that φ."""
    if len(table.designs) == 0:
        return None
    thicknesses = np.geomspace(table.designs[0], table.designs[-1], 128)
    [shares] = map_rows(laminate_shares, [(repair.girder, thicknesses)], engine.compute)
    phis = np.maximum(1 - shares, lowest_phi)
    margins = phis * np.interp(thicknesses, table.designs, table.resistances) - repair.mu
    if not (margins >= 0).any():
        return None
    first = int(np.argmax(margins >= 0))
    around = slice(max(first - 1, 0), first + 1)
    return float(np.interp(0, margins[around], thicknesses[around])), float(np.interp(0, margins[around], phis[around]))


def try_rule(repair: Repair, rule: Rule, settings: RepairSettings, engine: Engine, context: Context) -> list[Entry]:
    variants = [_with_live_ratio(repair, ratio, settings) for ratio in rule.live_to_dead]
    checks = [variant.check for variant in variants]
    tables = design_tables(checks, engine.compute)
    designs = [_design(*pair, rule.lowest_phi, engine) for pair in zip(variants, tables, strict=True)]
    analyses = sampled(
        checks,
        [[design[0]] if design else [] for design in designs],
        engine,
        "rule",
        _FIRST_SAMPLES,
        _BETA_PRECISION,
        (0, 7),
    )
    return [
        {
            "case": repair.case.name,
            "live_to_dead": ratio,
            "phi": design and design[1],
            "thickness": design and context.convert(design[0], "size"),
            "beta": found[0].beta if found else None,
            "beta_se": found[0].beta_se if found else None,
        }
        for ratio, design, found in zip(rule.live_to_dead, designs, analyses, strict=True)
    ]
