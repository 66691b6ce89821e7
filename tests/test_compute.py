import dataclasses
import functools
import os
import subprocess
import sys
import types

import jax
import numpy as np
import pytest
from commands import QUICK_COMPILER
from helpers import EIGHTY, assert_same_rows, built, cli, default_run, engine, repairs

import jaxcal
from jaxcal.calibration import fit
from jaxcal.calibration.format import Fitting
from jaxcal.calibration.rule import nominal_states
from jaxcal.calibration.sensitivity import failure_gradients
from jaxcal.calibration.surrogate import Curves
from jaxcal.models.formula import Formula
from jaxcal.probability.distributions import Weibull
from jaxcal.probability.tabulated import gamma
from jaxcal.reliability.engine import Task, solve_by_sampling
from jaxcal.reliability.form import design_points
from jaxcal.reliability.model import Counted
from jaxcal.reliability.newton import Search
from jaxcal.reliability.problem import Problem
from jaxcal.reliability.proposal import Proposal
from jaxcal.reliability.sampling import Sampler
from jaxcal.reliability.subset import subset_run
from jaxcal.runtime import compute, launching
from jaxcal.runtime.measuring import tallied
from jaxcal.runtime.packing import pack
from jaxcal.runtime.program_cache import cached
from jaxcal.studies import benchmark
from jaxcal.support.atomic import write_atomically


def task(model, sobol=True):
    return Task(
        model, Search(30.0, 3.5, 1.0, 60.0), Sampler(Proposal.standard(model.dimension).padded(3), 2**20, sobol)
    )


@functools.cache
def hot_programs():
    girder, repair = built().check, repairs()["PS18-D2"].check
    problem = Problem.of(Formula.parse("a - b"), {"a": Weibull(3.0, 0.3), "b": gamma(1.0, 0.2)})
    curves = Curves.through([([1.0, 2.0], np.array([[4.0], [3.0]]))]).variants()[0]
    fitting = Fitting.of([girder], [vars(built().loads.effects)], 3.5, [1.0], phi=0.75)
    return {
        "solve": (solve_by_sampling, task(girder), girder),
        "counting": (solve_by_sampling, task(Counted(girder), sobol=False), girder),
        "fibres": (solve_by_sampling, task(repair), repair),
        "any limit state": (solve_by_sampling, task(problem), problem),
        "sensitivities": (failure_gradients, (girder, 30.0, task(girder).sampler), girder),
        "stress block": (nominal_states, (girder, np.ones(8)), None),
        "design points": (design_points, (girder, np.ones(2), girder.starts(), 30), None),
        "subset": (subset_run, (problem, 0.0, 1), None),
        "fit": (fit.minimise, (curves, fitting.code, fitting.start, fitting.free, 50.0), None),
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "dtype"), [*((name, "float64") for name in hot_programs()), ("solve", "float32"), ("fibres", "float32")]
)
def test_hot_programs_lower_for_cuda(x64, name, dtype):
    function, row, sampled = hot_programs()[name]
    devices, keys = (
        engine(dtype=dtype, chunk_size=2**17, limit=2).compute.for_cases(1),
        sampled and engine().keys("test", sampled),
    )
    options = ("phi",) * (function in (failure_gradients, nominal_states))
    program = launching._program(
        function, options, pack(row)[0], 1000, devices, keys, name in ("solve", "design points")
    )
    exported = jax.export.export(program.jitted(), platforms=["cuda"])(*program.arguments)
    module = exported.mlir_module()
    assert exported.platforms == ("cuda",) and "callback" not in module
    assert "stablehlo.while" in module  # the loops over chunks and steps are on the device
    assert dtype == "float64" or ("64x2048xf32" if name == "solve" else f"{2**17}xf32") in module


def phis(**options):
    return [row["phi"] for row in jaxcal.run("tension_exterior", **options).rows]


@pytest.mark.slow
def test_float32_is_within_a_thousandth():
    assert phis(dtype="float32") == pytest.approx(phis(), abs=1e-3) and phis(dtype="float32") != phis()


def test_float32_counts_past_its_own_integers():
    always = Problem.of(Formula.parse("-a"), {"a": Weibull(3.0, 0.3)})
    samples = 2**24 + 96
    [solution] = engine(dtype="float32").run(
        [Task(always, Search.at(0.0), Sampler(Proposal.standard(1), samples))], "test"
    )
    assert solution.state.failures == samples


@pytest.mark.slow
def test_two_devices_change_nothing():
    two, one = (jaxcal.run("tension_interior", devices=devices) for devices in (2, 1))
    assert "2 devices" in two.provenance["device"]
    assert [row["phi"] for row in two.rows] == pytest.approx([row["phi"] for row in one.rows], abs=1e-8)


@pytest.mark.exhaustive
def test_devices_and_chunk_size_change_nothing():
    assert phis(devices=2, chunk_size=16384) == pytest.approx(phis(devices=1), abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("devices", [pytest.param(3, marks=pytest.mark.exhaustive), 4])
def test_samples_shared_among_devices_change_nothing(tmp_path, devices):
    case = "cases=[{span:80,girder:Tx34,spacing:9,position:exterior}]"
    arguments = [
        "target_betas=[3.0]",
        "precision=2e-5",
        "report=false",
        f"devices={devices}",
        f"hydra.run.dir={tmp_path}",
    ]
    unset = {"JAX_NUM_CPU_DEVICES": "-1"}  # so that the command starts as many as it is asked for
    assert cli("+experiment=tension_interior", case, *arguments, **unset, **QUICK_COMPILER).returncode == 0
    found = jaxcal.load_results(tmp_path)
    [alone] = jaxcal.calibrate(
        [EIGHTY | {"name": "case 1", "position": "exterior"}], [3.0], precision=2e-5, devices=1
    ).rows
    assert f"{devices} devices" in found.provenance["device"] and alone["samples"] >= 2**17
    assert_same_rows(found.rows, [alone])


def many(count):
    return [{"name": str(k), "span": 40 + 80 * k / count, "girder": "Tx62", "spacing": 6 + k % 5} for k in range(count)]


def test_a_cases_answer_does_not_depend_on_its_neighbours():
    together = jaxcal.calibrate(many(37)).rows
    assert jaxcal.calibrate(many(37)[::-6]).rows == together[::-6]


@pytest.mark.exhaustive
def test_with_a_gpus_batches_the_launches_are_few_and_full():
    with tallied() as tally:
        rows = jaxcal.calibrate(many(500), [3.5, 3.8], chunk_size=2**17, devices=1).rows
    assert tally.launches <= 20 and min(tally.samples) >= 10**6 and set(tally.in_flight) == {2**17}
    assert_same_rows(rows[::100], jaxcal.calibrate(many(500)[::50], [3.5]).rows)


def test_the_device_adds_samples_by_itself():
    with tallied() as tally:
        [row] = jaxcal.calibrate([EIGHTY], precision=5e-5, predictive=False).rows
    assert (
        row["phi_se"] <= 5e-5 and row["samples"] > 2048 and len(tally.samples) == 3
    )  # the scan, the solve, and as built


def test_a_gpus_chunk_follows_its_memory():
    def gpu(gigabytes):
        return types.SimpleNamespace(platform="gpu", memory_stats=lambda: {"bytes_limit": gigabytes * 2**30})

    assert [compute.default_chunk_size(gpu(size)) for size in (0, 6, 30, 80)] == [2**16, 2**18, 2**20, 2**20]


@pytest.mark.slow
def test_the_benchmark_fails_a_device_that_disagrees(monkeypatch):
    settings = {"girders": 2, "repeats": 1, "chunk_sizes": [2048]}
    assert [row["status"] for row in jaxcal.run("benchmark", **settings).rows] == ["ok", "ok"]
    monkeypatch.setitem(benchmark.TOLERANCES, "float32", 1e-12)
    results = jaxcal.run("benchmark", **settings)
    assert results.rows[1]["status"] == "not_converged" and "1 of 2 runs FAILED" in results.summary["headline"]


def test_all_cases_share_one_compilation():
    default_run("tension_interior")
    before = launching.compiling.cache_info().misses
    jaxcal.calibrate(
        [EIGHTY | {"name": g, "girder": g, "tendon": "cfcc_17.2"} for g in ("AASHTO-III", "Tx40", "Tx70")], [3.1]
    )
    assert launching.compiling.cache_info().misses == before


@pytest.mark.parametrize("experiment", ["tension_interior", pytest.param("design", marks=pytest.mark.slow)])
def test_a_new_section_compiles_nothing_with_or_without_a_topping(experiment):
    jaxcal.run(experiment, cases=[EIGHTY])
    before = launching.compiling.cache_info().misses
    box = {"span": 60, "girder": "B27-48", "spacing": 4, "girders": 8}
    sections = [
        box | {"name": "topped box", "deck_thickness": 5},
        box | {"name": "bare box", "deck_thickness": 0},
        box | {"name": "decked tee", "girder": "W41DG", "spacing": 5, "deck_thickness": 0},
        box | {"name": "U-beam", "girder": "U40", "spacing": 10, "girders": 4},
    ]
    for section in sections:
        jaxcal.run(experiment, cases=[section])
        assert launching.compiling.cache_info().misses == before, section["name"]


def test_the_api_leaves_jaxs_precision_alone():
    jaxcal.calibrate([EIGHTY])
    assert jax.numpy.ones(1).dtype == np.float32


def test_the_cache_is_used_and_survives_damage(tmp_path):
    builds, devices = [], jax.devices()[:1]

    def doubled(folder, description="double"):
        def build():
            builds.append(description)
            return jax.jit(lambda x: 2 * x).lower(np.float32(0)).compile

        assert cached(folder, description, devices, build)()(np.float32(3)) == 6
        return len(builds)

    assert [doubled(tmp_path), doubled(tmp_path)] == [1, 1]
    [file] = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:-40] + bytes(40))
    assert [doubled(tmp_path), doubled(tmp_path), doubled(tmp_path, "another")] == [2, 2, 3]
    assert doubled(file / "cannot be made") == 4 and os.path.isfile(file)


def compiles(folder):
    """Whether the program had to be compiled."""
    builds = []

    def build():
        builds.append(True)
        return jax.jit(lambda x: 2 * x).lower(np.float32(0)).compile

    assert cached(folder, "double", jax.devices()[:1], build)()(np.float32(3)) == 6
    return bool(builds)


@pytest.mark.parametrize("mode", [0o777, 0o770, 0o1703])
def test_a_folder_that_others_can_write_to_is_neither_read_nor_written(tmp_path, mode):
    assert compiles(tmp_path) and not compiles(tmp_path)
    [file] = tmp_path.iterdir()
    written = file.stat()
    tmp_path.chmod(mode)
    with pytest.warns(jaxcal.JaxcalWarning, match="is not used, because other users can write to it"):
        assert compiles(tmp_path)
    assert (file.stat().st_ino, file.stat().st_mtime) == (written.st_ino, written.st_mtime)


def test_a_file_that_others_can_write_to_is_replaced_unread_whatever_the_umask(tmp_path):
    before = os.umask(0)
    try:
        assert compiles(tmp_path / "cache")
        [file] = (tmp_path / "cache").iterdir()
        file.chmod(0o666)
        assert compiles(tmp_path / "cache") and not compiles(tmp_path / "cache")
    finally:
        os.umask(before)


def test_another_users_folder_or_file_is_not_read(tmp_path, monkeypatch):
    compiles(tmp_path)
    [file] = tmp_path.iterdir()
    if os.geteuid() == 0:  # only root can give a file away
        os.chown(file, 12345, -1)
        assert compiles(tmp_path) and not compiles(tmp_path)
        os.chown(tmp_path, 12345, -1)
    else:
        monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)
    with pytest.warns(jaxcal.JaxcalWarning, match="belongs to another user"):
        assert compiles(tmp_path)


def test_a_killed_writers_draft_is_swept_and_a_live_one_is_not(tmp_path):
    compiles(tmp_path)
    killed, live, foreign = (
        tmp_path / name for name in (".a.program.0123abcd.tmp", ".b.program.0123abcd.tmp", ".c.tmp")
    )
    results = tmp_path / ".results.json.0123abcd.tmp"
    for draft in (killed, live, foreign, results):
        draft.touch()
        os.utime(draft, None if draft is live else (0, 0))
    assert not compiles(tmp_path)
    assert set(tmp_path.glob(".*")) == {live, foreign, results}
    write_atomically(tmp_path / "results.json", b"{}")
    assert set(tmp_path.glob(".*")) == {live, foreign}


def test_a_full_cache_drops_what_was_used_longest_ago(tmp_path, monkeypatch):
    monkeypatch.setattr("jaxcal.runtime.program_cache._KEPT_FILES", 2)
    builds = []
    for name in ("daily", "once", "daily", "new", "daily", "once"):

        def build(name=name):
            builds.append(name)
            return jax.jit(lambda x: 2 * x).lower(np.float32(0)).compile

        cached(tmp_path, name, jax.devices()[:1], build)()
        for file in tmp_path.iterdir():  # an hour passes
            os.utime(file, (0, file.stat().st_mtime - 3600))
    assert builds == ["daily", "once", "new", "once"]


USERS_SCRIPT = """
import dataclasses, sys, jaxcal

FACTOR = float(sys.argv[1])

@dataclasses.dataclass(frozen=True)
class Beam:
    span: float

    def margin(self, R, S):
        return R - FACTOR * S

    __call__ = margin

variables = {name: {"distribution": "normal", "mean": mean, "std": 1} for name, mean in (("R", 10), ("S", 5))}
for function in (Beam(10).margin, {"series": [Beam(10)]}):
    results = jaxcal.reliability_of(function, variables, method="linear", compile=True, progress=False)
    assert "NumPy" not in results.provenance["device"]  # which would keep no program
    print(results.rows[0]["beta"])

check = jaxcal.Check(
    variables={name: jaxcal.Variable(**variable) for name, variable in variables.items()},
    resistance="z*R",
    loads={"S": lambda S: FACTOR * S},
    design=("z", 0.1, 5),
    factors={"gamma_S": 2},  # so the rule asks for z = FACTOR
)
print(jaxcal.calibrate_check(check, method="form", progress=False).rows[0]["design_given"])
"""


@pytest.mark.slow
def test_a_users_code_is_never_taken_from_an_earlier_process(tmp_path):
    variables = os.environ | QUICK_COMPILER | {"JAXCAL_CACHE": str(tmp_path)}
    for factor, beta in ((1, 3.5355), (1.9, 0.2329)):
        printed = subprocess.check_output([sys.executable, "-c", USERS_SCRIPT, str(factor)], text=True, env=variables)
        assert list(map(float, printed.split())) == pytest.approx([beta, beta, factor], abs=1e-4)
        assert any(tmp_path.glob("*.program"))  # so the cache was in use


@dataclasses.dataclass(frozen=True)
class Foreign:
    span: float = 1.0

    def margin(self, values):
        return values["a"]


@pytest.mark.parametrize(
    "function", [Foreign(), Foreign().margin, functools.partial(max, 1), np.sin, Formula.parse("a")]
)
def test_only_jaxcals_own_programs_are_kept(tmp_path, function):
    structure = jax.tree.structure(Problem.of(function, {"a": Weibull(3.0, 0.3)}))
    cached(tmp_path, structure, jax.devices()[:1], lambda: jax.jit(lambda x: x).lower(0.0).compile)()
    assert any(tmp_path.iterdir()) == isinstance(function, Formula)


def test_a_change_of_jaxs_configuration_compiles_again(tmp_path):
    for precision in ("float32", "bfloat16"):
        with jax.default_matmul_precision(precision):
            cached(tmp_path, "same", jax.devices()[:1], lambda: jax.jit(lambda x: x).lower(0.0).compile)()
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.slow
def test_jaxs_own_cache_does_not_spoil_ours(tmp_path):
    theirs = {"JAX_COMPILATION_CACHE_DIR": str(tmp_path / "jax"), "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0"}
    theirs |= QUICK_COMPILER
    for ours in ("first", "second", "second"):
        done = cli("+experiment=assess", "report=false", cwd=tmp_path, JAXCAL_CACHE=str(tmp_path / ours), **theirs)
        assert done.returncode == 0, done.stderr
