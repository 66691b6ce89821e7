"""What is particular to φ for flexure at midspan: a design that can be built, and the thesis's values beside it."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

from jaxcal.bridges.midspan import GirderCase
from jaxcal.calibration.analysis import Analysis, first_order, get_ready, importances, sampled, sampled_at
from jaxcal.calibration.designs import design_tables, nominal_at
from jaxcal.calibration.solve import Calibration, SolvedFactor
from jaxcal.inputs.calibration import CalibrationSettings
from jaxcal.inputs.config import shipped
from jaxcal.probability.normal import pf_from_beta
from jaxcal.reliability.sampling import FEW_SAMPLES
from jaxcal.workflow.context import Context
from jaxcal.workflow.estimates import sampling_keys
from jaxcal.workflow.factors import factor_claim, solve_by, status_keys
from jaxcal.workflow.girders import begin, build_girders, verify_at_midspan, warn_of_no_barrier
from jaxcal.workflow.marks import Marker, state_keys
from jaxcal.workflow.other_checks import designer_of, least_passing, other_checks
from jaxcal.workflow.outcome import Entry
from jaxcal.workflow.predictive import add_predictive
from jaxcal.workflow.released import adopt_unchanged

_BETA_PER_PHI = 4  # β changes about four times as fast as φ


class FlexureFactor:
    factor = "phi"
    tightens = False  # whether a larger factor asks for a stronger design
    stage = "Solving for φ"
    batched = True

    def __init__(self, settings: CalibrationSettings, context: Context) -> None:
        self.settings, self.context = settings, context
        self.members = build_girders(settings, context)
        if settings.usual_targets:  # the thesis's experiments have none, and have no barriers on purpose
            warn_of_no_barrier([girder.case for girder in self.members], context)
        self.engine = begin(self.members, settings, context)
        adopt_unchanged(self.stage, self.members, settings, context)

    def solve(self, batch: Sequence[GirderCase]) -> list[Entry]:
        """For each girder: its rows without their marks, which are quick to make and so are not saved."""
        settings, engine = self.settings, self.engine
        if settings.method == "direct":
            get_ready(batch[0].check, engine)
        tables = design_tables([girder.check for girder in batch], engine.compute)
        calibrations = solve_by(settings, tables, engine)
        counts = [self._even_counts(*pair) for pair in zip(batch, calibrations, strict=True)]
        states = nominal_at([girder.check for girder in batch], counts, engine.compute)
        records, to_verify = [], []
        for k, (girder, table, calibration) in enumerate(zip(batch, tables, calibrations, strict=True)):
            designs = zip(calibration.factors, counts[k], states[k].resistance, strict=True)
            rows = [self._row(girder, factor, count, mn) for factor, count, mn in designs]
            for row, factor in zip(rows, calibration.factors, strict=True):
                to_verify.append((row, girder, factor_claim(girder.check, factor)))
            record: Entry = {"rows": rows, "curve": [{"phi": phi, "beta": beta} for phi, beta in calibration.curve]}
            record["lowest_phi"] = table.strictest_factor if len(table.designs) else None
            record["importance"] = importances(girder.check, calibration.factors[0].alpha)
            records.append(record)
        self._add_built_betas(batch, calibrations, records)
        if settings.verify:
            verify_at_midspan(to_verify, settings.counting_samples, settings, engine)
        return records

    def complete(self, records: list[Entry]) -> None:
        """Add to the rows φ with a lognormal η, φ that allows for few tests, and what the other checks ask for."""
        add_predictive(self.members, records, self._with_few_tests, self.settings, self.context, self.batched)

        def with_lognormal_eta(batch: Sequence[GirderCase]) -> list[Any]:
            tables = design_tables(
                [girder.with_lognormal_eta() or girder.check for girder in batch], self.engine.compute
            )
            calibrations = solve_by(self.settings, tables, self.engine)
            return [[(factor.value, factor.error) for factor in calibration.factors] for calibration in calibrations]

        exterior = [girder for girder in self.members if girder.with_lognormal_eta()]
        found = self.context.each("With a lognormal η", exterior, with_lognormal_eta, batched=True)
        lognormal = {girder.case.name: phis for girder, phis in zip(exterior, found, strict=True)}
        if self.settings.designs == "all_checks":
            for record, others in zip(records, other_checks(self.members, self.settings, self.context), strict=True):
                for row in record["rows"]:
                    row |= others.keys(row["tendons"])
        for girder, record in zip(self.members, records, strict=True):
            phis = lognormal.get(girder.case.name, [(None, None)] * len(record["rows"]))
            for row, (phi, error) in zip(record["rows"], phis, strict=True):
                row |= {"phi_lognormal_eta": phi, "phi_lognormal_eta_se": error}

    def _with_few_tests(self, batch: Sequence[GirderCase]) -> list[Calibration]:
        tables = design_tables([girder.check for girder in batch], self.engine.compute)
        tried = [
            table.with_variable("professional", variable)
            for girder, table in zip(batch, tables, strict=True)
            for variable in girder.predictive.values()
        ]
        effort = dataclasses.replace(self.engine.effort, peak_samples=FEW_SAMPLES)  # its β is given to two decimals
        return solve_by(self.settings, tried, dataclasses.replace(self.engine, effort=effort))

    def marks(self, girder: GirderCase, record: Entry, row: Entry, label: str, beta: float, marker: Marker) -> Entry:
        tendons = row["tendons_built"] or row["tendons"]
        mn = girder.mu / (row["phi"] or record["lowest_phi"] or math.inf)
        return dict(marker.girder(row, label, girder, self.settings, tendons, mn, pf_from_beta(beta)))

    def _even_counts(self, girder: GirderCase, calibration: Calibration) -> list[float]:
        """The next one for each target. Under `designs=all_checks`, the next that passes those, or infinity."""
        counts = [2.0 * math.ceil((factor.design or 1) / 2) for factor in calibration.factors]
        if self.settings.designs == "strength":
            return counts
        designer = designer_of(girder, self.settings, self.context)
        pairs = zip(calibration.factors, counts, strict=True)
        return [least_passing(designer, count) if factor.design else count for factor, count in pairs]

    def _add_built_betas(
        self, batch: Sequence[GirderCase], calibrations: list[Calibration], records: list[Entry]
    ) -> None:
        built = [[row for row in record["rows"] if row["tendons_built"]] for record in records]
        designs = [[float(row["tendons_built"]) for row in rows] for rows in built]
        for rows, analyses in zip(built, self._analysed(batch, calibrations, designs), strict=True):
            for row, analysis in zip(rows, analyses, strict=True):
                row.update(beta_built=analysis.beta, beta_built_se=analysis.beta_se)

    def _analysed(
        self, batch: Sequence[GirderCase], calibrations: list[Calibration], designs: list[list[float]]
    ) -> list[list[Analysis]]:
        checks, engine = [girder.check for girder in batch], self.engine
        if self.settings.method == "form":
            return first_order(checks, designs, engine)
        precision = _BETA_PER_PHI * self.settings.precision
        if self.settings.method == "stepped":
            return sampled(checks, designs, engine, "built", beta_precision=precision)
        near = []  # the scan's design points are near enough to sample around
        for calibration, own in zip(calibrations, designs, strict=True):
            if curve := calibration.scanned:
                near += [dataclasses.replace(curve.nearest(design), design=design, between=None) for design in own]
        estimates = iter(sampled_at(near, engine, "built", beta_precision=precision))
        return [[next(estimates) for _ in own] for own in designs]

    def _published(self, name: str, target: float) -> float | None:
        """Only for the thesis's own girders, not for a user's of the same name."""
        settings = self.settings
        printed = shipped("catalogue/published")["thesis"].get(settings.experiment_name)
        if not printed or not isinstance(settings.cases, list):
            return None
        if settings.cases != shipped(f"experiment/{settings.experiment_name}")["cases"]:
            return None
        is_cfrp = "steel" not in str(settings.bridge["tendon"]).casefold()
        return printed.get(name, {}).get(target) if is_cfrp else None

    def _row(self, girder: GirderCase, factor: SolvedFactor, count: float, mn: float) -> Entry:
        """`count` tendons, which give `mn`, are built if they fit the grid and are as strong as the solved design."""
        built = factor.nominal and count <= girder.check.design_range[1] and mn >= factor.nominal.resistance
        row = {
            "case": girder.case.name,
            "target_beta": factor.target,
            **status_keys(factor),
            "phi": factor.value,
            "phi_se": factor.error,
            "phi_published": self._published(girder.case.name, factor.target),
            "tendons": factor.design,
            "mu": self.context.convert(girder.mu, "moment"),
            "mn": self.context.convert(factor.nominal and factor.nominal.resistance, "moment"),
            "beta_max": factor.beta_max,
            "beta_max_se": factor.beta_max_se,
            **state_keys(girder, factor.nominal.details if factor.nominal else None),
            "tendons_built": int(count) if built else None,
            "mn_built": self.context.convert(mn, "moment") if built else None,
            "beta_built": None,
            "beta_built_se": None,
            **sampling_keys(factor.estimate),
            "note": factor.note or None,
        }
        if factor.value and not built and not factor.note:
            row["note"] = "no even number of tendons that fits the grid is as strong as the solved design"
            if self.settings.designs == "all_checks":
                row["note"] += ", and passes the other checks"
        return row
