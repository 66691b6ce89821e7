"""Sweeps, launchers, interruptions and several hosts, each with real processes."""

import os
import signal
import socket
import subprocess
import tempfile
import time

import pytest
from commands import QUICK_COMPILER
from helpers import assert_same_rows, cli, command

import jaxcal

SWEEP = ["-m", "+experiment=tension_interior", "target_betas=[3.5]", "hydra.sweep.dir=sweep"]
COVS = "variables.professional.cov=0.12,0.163"


def write_cases(folder, count):
    (folder / "cases.csv").write_text("span,girder,spacing\n" + "".join(f"{50 + k / 4},Tx54,8\n" for k in range(count)))


def interrupt(arguments, cwd, progress, how):
    # A shell's background job ignores SIGINT, and so would its child, unless there is a handler when it starts.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(
        command(*arguments), cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    signal.signal(signal.SIGINT, handler)
    while not (progress.exists() and progress.read_bytes().count(b"\n") > 2):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.005)
    process.send_signal(how)
    return process.communicate(timeout=120)[1], process.returncode


def assert_swept(folder):
    rows = jaxcal.load_results(folder / "sweep").rows
    eighty = {row["variables.professional.cov"]: row["phi"] for row in rows if row["case"] == "80 interior"}
    assert len(rows) == 10 and eighty[0.163] == pytest.approx(0.7092, abs=0.002) and eighty[0.12] > 0.8
    assert (folder / "sweep/plots/sweep.svg").exists()


@pytest.mark.slow
def test_a_sweep_ends_with_one_table_and_a_failed_job_loses_no_other(tmp_path):
    done = cli(*SWEEP, "variables.professional.cov=0.12,-1,0.163", cwd=tmp_path)
    assert done.returncode == 2 and "2 of 3 jobs finished; 1 FAILED" in done.stdout
    assert_swept(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_an_interrupted_run_resumes_to_the_same_result(tmp_path, how):
    write_cases(tmp_path, 40)
    arguments = ["+experiment=tension_interior", "cases=cases.csv", "report=false", "hydra.run.dir=out"]
    message, status = interrupt(arguments, tmp_path, tmp_path / "out/progress.jsonl", how)
    assert status != 0 and "Traceback" not in message and not (tmp_path / "out/results.json").exists()

    write_cases(tmp_path, 41)
    refused = cli(*arguments, cwd=tmp_path)
    assert refused.returncode == 2 and "different inputs (cases)" in refused.stderr
    write_cases(tmp_path, 40)
    assert "Resumed with" in cli(*arguments, cwd=tmp_path).stdout
    assert cli(*arguments[:-1], "hydra.run.dir=whole", cwd=tmp_path).returncode == 0
    resumed, whole = (jaxcal.load_results(tmp_path / name) for name in ("out", "whole"))
    assert (resumed.rows, resumed.summary) == (whole.rows, whole.summary)


@pytest.mark.slow
def test_a_killed_sweep_resumes_to_the_same_result(tmp_path):
    write_cases(tmp_path, 40)
    arguments = [*SWEEP, "cases=cases.csv", "report=false"]
    interrupt([*arguments, COVS], tmp_path, tmp_path / "sweep/1/progress.jsonl", signal.SIGKILL)
    done = cli(*arguments, COVS, cwd=tmp_path)
    assert done.returncode == 0 and done.stdout.count("Resumed with") == 2
    assert not list(tmp_path.rglob("progress.jsonl")) and not list(tmp_path.rglob("earlier"))
    cli(*arguments, COVS, "hydra.sweep.dir=whole", cwd=tmp_path)
    assert jaxcal.load_results(tmp_path / "sweep").rows == jaxcal.load_results(tmp_path / "whole").rows


@pytest.mark.slow
def test_the_submitit_launcher(tmp_path):
    pytest.importorskip("submitit", reason="needs the 'slurm' extra")
    assert "gpus_per_node: 1" in cli(*SWEEP[1:], "hydra/launcher=slurm_gpu", "--cfg", "hydra", cwd=tmp_path).stdout
    done = cli(*SWEEP, "variables.professional.cov=0.12,-1,0.163", "hydra/launcher=submitit_local", cwd=tmp_path)
    assert done.returncode == 2, done.stderr
    assert_swept(tmp_path)


@pytest.mark.slow
def test_the_ray_launcher(tmp_path):
    pytest.importorskip("ray", reason="needs the 'ray' extra")
    with tempfile.TemporaryDirectory() as short:  # Ray's socket paths must be short
        local = {"address": "local", "_node_ip_address": "127.0.0.1", "_temp_dir": short, "num_cpus": 2, "num_gpus": 2}
        options = [f"++hydra.launcher.ray.init.{key}={value}" for key, value in local.items()]
        # Even with usage reporting off, Ray asks cloud metadata services where it runs, unless it finds this file.
        (tmp_path / "ray_bootstrap_config.yaml").write_text("{}")
        quiet = {"HOME": str(tmp_path), "RAY_USAGE_STATS_ENABLED": "0"}
        quiet["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"  # keeps it on loopback, on Linux too
        done = cli(*SWEEP, COVS, "hydra/launcher=ray_gpu", *options, cwd=tmp_path, **quiet)
    assert done.returncode == 0, done.stderr
    assert_swept(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "cores", "verify"),
    [
        (5, (2, 1), False),
        pytest.param(1, (1, 1), True, marks=pytest.mark.exhaustive),
        pytest.param(5, (2, 1), True, marks=pytest.mark.exhaustive),
    ],
)
def test_two_hosts_give_one_hosts_result(tmp_path, count, cores, verify):
    """Hosts keep no programs on disk, so each compiles all that it needs."""
    compiler = {} if verify else QUICK_COMPILER
    write_cases(tmp_path, count)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    arguments = ["+experiment=tension_interior", "cases=cases.csv", "target_betas=[3.0]", f"verify={verify}"]
    shared = [*arguments, f"distributed.coordinator={address}", "distributed.processes=2"]
    hosts = [
        subprocess.Popen(
            command(*shared, f"distributed.process_id={k}", f"hydra.run.dir=host{k}"),
            cwd=tmp_path,
            env=os.environ | compiler | {"JAX_NUM_CPU_DEVICES": str(cores[k])},
        )
        for k in range(2)
    ]
    try:
        assert [host.wait(timeout=300) for host in hosts] == [0, 0]
    finally:
        for host in hosts:
            host.kill()
    cli(*arguments, "hydra.run.dir=alone", cwd=tmp_path)
    together, alone = (jaxcal.load_results(tmp_path / name) for name in ("host0", "alone"))
    assert f"{sum(cores)} devices" in together.provenance["device"] and not (tmp_path / "host1/results.json").exists()
    assert_same_rows(together.rows, alone.rows)
