import gc
import os
import shutil
import tempfile

import jax
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# As on the command line of a two-core machine, so that both share their compiled programs.
jax.config.update("jax_num_cpu_devices", 2)


def pytest_configure(config):
    if not hasattr(config, "workerinput"):  # workers and subprocesses inherit the folder
        os.environ["JAXCAL_CACHE"] = folder = tempfile.mkdtemp(prefix="jaxcal-tests-")
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))


def pytest_collection_finish():
    """Tracing makes millions of objects that live on, and the collector would keep looking through them."""
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture
def x64():
    """For tests that call the numerical functions directly."""
    with jax.enable_x64(True):
        yield
