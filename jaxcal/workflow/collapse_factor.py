"""What is particular to φ for a target β of the whole bridge against collapse."""

import dataclasses
import math
from collections.abc import Sequence

from jaxcal.bridges.system import deck_screen
from jaxcal.bridges.system.collapse import RandomBridge
from jaxcal.calibration.analysis import located
from jaxcal.calibration.check import Check
from jaxcal.calibration.designs import DesignTable, design_tables
from jaxcal.calibration.solve import Calibration, SolvedFactor
from jaxcal.errors import InputError
from jaxcal.inputs.calibration import CalibrationSettings
from jaxcal.probability.normal import pf_from_beta
from jaxcal.workflow import bridges
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import sampling_keys, verify
from jaxcal.workflow.factors import factor_claim, solve_by, status_keys
from jaxcal.workflow.girders import read_girders
from jaxcal.workflow.marks import Marker, screens_at_midspan
from jaxcal.workflow.other_assumptions import under_other_assumptions
from jaxcal.workflow.outcome import Entry
from jaxcal.workflow.predictive import add_predictive

_BETA_PRECISION = 0.01  # of the β's that stand beside the answer
_LOOSEST_PHI = 2.0  # a bridge is safer than its girders, so it can meet a girder's usual target at a φ well above 1


class CollapseFactor:
    factor = "phi"
    tightens = False
    stage = "Solving for φ against collapse"
    batched = False

    def __init__(self, settings: CalibrationSettings, context: Context) -> None:
        if settings.method != "direct":
            raise InputError(
                "method: check=collapse takes method=direct only, because a collapse can start in any girder, and "
                "the other methods would miss some of them"
            )
        if settings.collapse is None:
            raise InputError(
                "check: collapse is for +experiment=calibrate; run that experiment, or choose another check"
            )
        self.settings, self.rules, self.context = settings, settings.collapse, context
        self.members = bridges.build_bridges(read_girders(settings, context, counted=False), settings, context)
        self.engine = bridges.begin(self.members, context)
        if settings.target_betas is None and not settings.targets()[1]:
            context.warn(
                f"The target of {settings.listed_targets()[0]:g} is the usual one for a single girder. The collapse "
                "of a whole bridge is usually held to a higher one: give it as target_betas."
            )

    def solve(self, batch: Sequence[RandomBridge]) -> list[Entry]:
        return [self._solved(bridge) for bridge in batch]

    def _table(self, check: Check) -> DesignTable:
        [table] = design_tables([check], self.engine.compute)
        if not len(table.designs):
            return table
        strongest = table.designs[-1]
        return dataclasses.replace(table, window=(min(table.design_for(_LOOSEST_PHI), strongest / 2), strongest))

    def _solved(self, bridge: RandomBridge) -> Entry:
        check = bridge.check(bridges.assumptions_of(self.rules))
        [calibration] = solve_by(self.settings, [self._table(check)], self.engine)
        rows = [self._row(bridge, factor) for factor in calibration.factors]
        if self.settings.verify:
            claims = [(row, factor_claim(check, factor)) for row, factor in zip(rows, calibration.factors, strict=True)]
            verify(claims, self.settings.counting_samples, self.engine)
        return {"rows": rows, "curve": [{"phi": phi, "beta": beta} for phi, beta in calibration.curve]}

    def _row(self, bridge: RandomBridge, factor: SolvedFactor) -> Entry:
        beside = dict.fromkeys(("beta_girder", "beta_girder_se", "beta_first", "beta_first_se", "deck_ratio"))
        return {
            "case": bridge.case.name,
            "target_beta": factor.target,
            **status_keys(factor),
            "check": "collapse",
            "phi": factor.value,
            "phi_se": factor.error,
            "tendons": factor.design,
            **(self._beside(bridge, factor.design) if factor.design else beside),
            "beta_max": factor.beta_max,
            "beta_max_se": factor.beta_max_se,
            "reference_period": bridge.period,
            **sampling_keys(factor.estimate),
            "note": factor.note or None,
        }

    def _beside(self, bridge: RandomBridge, tendons: float) -> Entry:
        """What else is true of the bridge with the solved design."""
        assumed, engine = bridges.assumptions_of(self.rules), self.engine
        girders = bridges.of_girders(bridge, tendons, _BETA_PRECISION, engine)
        weakest = min(girders, key=lambda analysis: -math.inf if math.isnan(analysis.beta) else analysis.beta)
        [first] = bridges.analysed([bridge.check(assumed, first_failure=True)], tendons, _BETA_PRECISION, engine)
        [[likeliest]] = located([bridge.check(assumed)], [[tendons]], engine)
        return {
            "beta_girder": weakest.beta,
            "beta_girder_se": weakest.beta_se,
            "beta_first": first.beta,
            "beta_first_se": first.beta_se,
            "deck_ratio": bridges.course(bridge, likeliest, self.settings, engine)["deck_ratio"],
        }

    def complete(self, records: list[Entry]) -> None:
        """Add to the rows φ that allows for few tests."""
        add_predictive(self.members, records, self._with_few_tests, self.settings, self.context, self.batched)

    def _with_few_tests(self, batch: Sequence[RandomBridge]) -> list[Calibration]:
        assumed = bridges.assumptions_of(self.rules)
        tried = [bridge.with_variable("professional", one) for bridge in batch for one in bridge.predictive.values()]
        return solve_by(self.settings, [self._table(bridge.check(assumed)) for bridge in tried], self.engine)

    def marks(self, bridge: RandomBridge, record: Entry, row: Entry, label: str, beta: float, marker: Marker) -> Entry:
        """Those of an exterior girder and of an interior one, and then the deck's."""
        pf = row["beta_girder"] and pf_from_beta(row["beta_girder"])
        found = [
            screen
            for girder in bridge.girders[:2]
            for screen in screens_at_midspan(girder, self.settings, row["tendons"], None, pf)[0]
        ]
        found += [*deck_screen.of_deck(row["deck_ratio"]), *deck_screen.of_grillage(bridge.sharing.layout)]
        return marker.remarks(row, label, None, {screen.name: screen for screen in found}.values())

    def under_other_assumptions(self, rows: Sequence[Entry], name: str | None) -> list[Entry]:
        """For the first solved design of the case with this name."""
        for row in (row for row in rows if row["case"] == name and row["tendons"]):
            bridge = next(member for member in self.members if member.case.name == name)
            return under_other_assumptions(
                bridge, row["tendons"], self.settings, _BETA_PRECISION, self.engine, self.context
            )
        return []
