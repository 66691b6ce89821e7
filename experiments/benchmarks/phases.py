"""Where a whole process spends its time. As a script it is jaxcal's command line, with clocks around its phases."""

import json
import os
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from pathlib import Path
from typing import Any

PHASES = ("Tracing", "Waiting for programs to compile or load", "Launches")


def run() -> Iterator[str]:
    from common import whole_process

    yield f"| Seconds | Start-up | {' | '.join(PHASES)} | The rest | Whole process |\n{'|---' * 7}|"
    for experiment in ("tension_interior", "laminate_repair"):
        with tempfile.TemporaryDirectory() as folder:
            settings = f"+experiment={experiment}", "report=false", f"hydra.run.dir={folder}/run", "overwrite=true"
            for which in ("first", "second"):
                clocks = Path(folder, "clocks.json")
                whole, _ = whole_process(
                    __file__, *settings, JAXCAL_CACHE=f"{folder}/cache", CLOCKS=str(clocks), BEGAN=str(time.time())
                )
                spent = json.loads(clocks.read_text())
                parts = [spent[phase] for phase in ("Start-up", *PHASES)]
                cells = " | ".join(f"{seconds:.2f}" for seconds in (*parts, whole - sum(parts), whole))
                yield f"| `{experiment}`, {which} run | {cells} |"


def _clocked_command_line() -> None:
    from jaxcal.cli.main import main
    from jaxcal.runtime import packing, programs

    spent: Any = Counter()

    def clocked(function: Callable[..., Any], phase: str) -> Callable[..., Any]:
        def timed(*arguments: Any) -> Any:
            spent.setdefault("Start-up", time.time() - float(os.environ["BEGAN"]))
            start = time.perf_counter()
            try:
                return function(*arguments)
            finally:
                spent[phase] += time.perf_counter() - start

        return timed

    tracing, waiting, launches = PHASES
    programs.cached = clocked(programs.cached, tracing)
    wait = clocked(Future.result, waiting)
    Future.result = lambda future: clocked(wait(future), launches)  # type: ignore[method-assign,assignment,misc]
    packing.Packed.fetched = clocked(packing.Packed.fetched, launches)  # type: ignore[method-assign]
    try:
        main()
    finally:
        Path(os.environ["CLOCKS"]).write_text(json.dumps(spent))


if __name__ == "__main__":
    _clocked_command_line()
