"""Machines unlike the one that runs the tests."""

import os
import subprocess
import tomllib

import pytest
from helpers import ROOT, cli, command

from jaxcal.cli.backend import joining_arguments
from jaxcal.inputs.settings import Distributed

BROKEN_PLUGIN = """
from jax._src import xla_bridge

def fail():
    open("started", "w").close()
    raise RuntimeError("the driver is too old")

def initialize():
    xla_bridge.register_backend_factory("broken_gpu", fail, priority=300, fail_quietly=False)
"""


@pytest.mark.parametrize("address", ["127.0.0.1", "127.0.0.1:", "127.0.0.1:port", "127.0.0.1:99999"])
def test_a_coordinator_needs_its_port(tmp_path, address):
    hosts = [f"distributed.coordinator='{address}'", "distributed.processes=2", "distributed.process_id=0"]
    done = cli("+experiment=comparative", *hosts, cwd=tmp_path)
    assert done.returncode == 2 and "HOST:PORT" in done.stderr and len(done.stderr.splitlines()) == 1


@pytest.mark.parametrize("coordinator", ["auto", "127.0.0.1:8476"])
@pytest.mark.parametrize(
    ("tasks", "visible", "expected"), [(2, "0,1,2,3", [0, 1, 2, 3]), (4, "2,3", [0, 1]), (8, "0,1,2,3", None)]
)
def test_a_slurm_task_takes_every_gpu_that_it_has_to_itself(monkeypatch, coordinator, tasks, visible, expected):
    slurm = {"JOB_ID": "1", "STEP_NUM_NODES": "2", "NTASKS": str(tasks), "GPUS_ON_NODE": "4"}
    monkeypatch.setattr(os, "environ", {f"SLURM_{k}": v for k, v in slurm.items()} | {"CUDA_VISIBLE_DEVICES": visible})
    hosts = Distributed(coordinator=coordinator, processes=tasks, process_id=0)
    assert joining_arguments(hosts).get("local_device_ids") == expected


def test_the_cpu_is_usable_beside_a_broken_gpu_plugin(tmp_path):
    (tmp_path / "jax_plugins").mkdir()
    (tmp_path / "jax_plugins/broken.py").write_text(BROKEN_PLUGIN)
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    for device in ("cpu", "auto"):
        arguments = "+experiment=comparative", "report=false", f"device={device}"
        done = cli(*arguments, cwd=tmp_path, PYTHONPATH=path, JAX_PLATFORMS="")
        assert done.returncode == 0 and "Ran on CPU" in done.stdout, done.stderr
        assert (tmp_path / "started").exists() == (device == "auto")


def test_cuda_without_a_driver_says_in_one_line_that_the_cpu_is_used(tmp_path):
    (tmp_path / "jax_plugins").mkdir()
    (tmp_path / "jax_plugins/xla_cuda12.py").write_text("def initialize():\n    raise RuntimeError('No driver.')\n")
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    done = cli("+experiment=comparative", "report=false", cwd=tmp_path, PYTHONPATH=path, JAX_PLATFORMS="")
    assert done.returncode == 0 and "Traceback" not in done.stderr + done.stdout
    assert "CUDA cannot start here, so the CPU is used. (No driver.)" in done.stderr + done.stdout


def test_no_optax_is_allowed_that_this_jax_cannot_import():
    assert "optax>=0.2.8" in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]


def test_output_without_greek_spells_it_out(tmp_path):
    arguments = "+experiment=tension_interior", "report=false"
    variables = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.run(command(*arguments), cwd=tmp_path, env=variables, capture_output=True).stdout.decode(
        "cp1252"
    )
    assert "?" not in output and "For beta = 3.5, use phi = 0.65." in output


def test_sentences_wrap_to_the_window(tmp_path):
    lines = cli("+experiment=tension_interior", "report=false", "hydra.run.dir=o", cwd=tmp_path, COLUMNS="70").stdout
    assert max(map(len, lines.splitlines()[:-1])) <= 70 and "docs/validation.md" in lines
