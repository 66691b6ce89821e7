"""Shortcuts that the tests share."""

import functools
import os
import subprocess
import sys
from pathlib import Path

import pytest

import jaxcal
from jaxcal.calibration.designs import nominal_at
from jaxcal.inputs.case_table import read_cases
from jaxcal.inputs.config import compose
from jaxcal.inputs.fields import validate
from jaxcal.reliability.engine import Engine
from jaxcal.runtime.compute import select_compute
from jaxcal.runtime.program_cache import default_folder
from jaxcal.studies import calibrate, laminate_repair
from jaxcal.workflow.context import Context
from jaxcal.workflow.girders import build_girders
from jaxcal.workflow.repairs import build_repairs

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "experiments"
EIGHTY = {"name": "eighty", "span": 80, "girder": "Tx34", "spacing": 9}
NORMAL = {"distribution": "normal", "mean": 0, "std": 1}


def settings(**changes):
    return validate(calibrate.Inputs, compose("tension_interior", changes), changes.get("units", "us"))


def cases(source, warnings=None, **changes):
    chosen = settings(**changes)
    return [
        case for _, case in read_cases(source, chosen.bridge, chosen, ([] if warnings is None else warnings).append)
    ]


def built(case=EIGHTY, **changes):
    chosen = settings(cases=[case], **changes)
    return build_girders(chosen, Context(chosen, engine().compute))[0]


def repairs(**changes):
    chosen = validate(laminate_repair.Inputs, compose("laminate_repair", changes), "us")
    return {repair.case.name: repair for repair in build_repairs(chosen, Context(chosen, engine().compute))}


def capacities_at(checks, designs):
    return [states.details for states in nominal_at(checks, designs, engine().compute)]


def engine(seed=1, limit=1, **options):
    return Engine(select_compute(limit=limit, cache=default_folder(), **options), seed)


@functools.cache
def default_run(experiment, units="us"):
    return jaxcal.run(experiment, units=units)


def command(*arguments):
    return [sys.executable, "-m", "jaxcal", *map(str, arguments)]


def cli(*arguments, cwd=None, **environment):
    variables = os.environ | environment
    return subprocess.run(
        command(*arguments), cwd=cwd, env=variables, capture_output=True, encoding="utf-8", timeout=600
    )


def assert_same_rows(rows, expected):
    """The same, beyond rounding."""
    assert rows == [
        {k: pytest.approx(v, rel=1e-6) if isinstance(v, float) else v for k, v in row.items()} for row in expected
    ]


def normal(mean, std=1):
    return {"distribution": "normal", "mean": mean, "std": std}


def standard_normals(count):
    return {f"x{k + 1}": NORMAL for k in range(count)}
