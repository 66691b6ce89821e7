"""Every experiment's programs lower for CUDA, which needs no GPU."""

import jax
import pytest
from small_runs import BASES, outcome

pytestmark = pytest.mark.slow

LOWERED = set()


@pytest.mark.parametrize("name", BASES)
def test_every_program_lowers_for_cuda(monkeypatch, x64, name):
    """Those of `benchmark` are the main job's. `reliability` is asked to compile, and two experiments need none."""
    settings = BASES[name] | ({"compile": True} if name == "reliability" else {})
    programs = outcome(monkeypatch, name.split()[0], settings)[2]
    assert programs or name in ("comparative", "professional_factor")
    for program, _ in programs - LOWERED:
        exported = jax.export.export(program.jitted(), platforms=["cuda"])(*program.arguments)
        assert exported.platforms == ("cuda",) and "callback" not in exported.mlir_module()
    LOWERED.update(programs)
