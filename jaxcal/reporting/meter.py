"""The progress of a long job: a bar in a terminal, one line in a notebook, and a line now and then in a log."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

_SECONDS_BEFORE_ANY, _SECONDS_BETWEEN_LINES, _SECONDS_BETWEEN_UPDATES = 2, 10, 0.25

Meter = Callable[[str, int, int], None]  # the stage, what is done, and the total or 0


@contextlib.contextmanager
def _bar() -> Iterator[Meter]:
    from rich import progress
    from rich.console import Console

    columns = (progress.SpinnerColumn(), "{task.description}", progress.BarColumn(), progress.MofNCompleteColumn())
    with progress.Progress(*columns, progress.TimeElapsedColumn(), console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda stage, done, total: bar.update(task, description=stage, completed=done, total=total or None)


@contextlib.contextmanager
def progress_display(wanted: bool, at_once: bool = True) -> Iterator[Meter]:
    """Unless `at_once`, a short job shows nothing."""
    if wanted and at_once and sys.stderr.isatty():
        with _bar() as bar:
            yield bar
        return
    in_place, width = "ipykernel" in sys.modules or sys.stderr.isatty(), 0
    due = time.monotonic() + (_SECONDS_BEFORE_ANY if in_place else _SECONDS_BETWEEN_LINES)

    def line(stage: str, done: int, total: int) -> None:
        nonlocal due, width
        if wanted and time.monotonic() > due:
            due = time.monotonic() + (_SECONDS_BETWEEN_UPDATES if in_place else _SECONDS_BETWEEN_LINES)
            text = f"{stage}: {done}" + f" of {total}" * bool(total)
            width = max(width, len(text)) * in_place
            print(text.ljust(width), end="\r" if in_place else "\n", file=sys.stderr, flush=True)

    try:
        yield line
    finally:
        print(" " * width + "\r" * bool(width), end="", file=sys.stderr)
