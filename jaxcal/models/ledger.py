"""The account of what a costly model has spent, and of how it has failed."""

import dataclasses
import math
from collections.abc import Callable

MOST_CRASHES = 20  # in one answer. Each one costs a new process, or a whole time limit


class ModelStoppedError(Exception):
    """The model is called no more for this answer. The message says why."""


@dataclasses.dataclass
class Ledger:
    """What the functions of one answer have spent. In a system, an evaluation is one of each member."""

    budget: float = math.inf
    progress: Callable[[int], None] = lambda spent: None
    counts: dict[int, int] = dataclasses.field(default_factory=dict)  # by the identity of each function
    invalid: int = 0  # evaluations that gave no number, for any reason
    exceptions: int = 0  # those that raised an exception, or crashed
    crashes: int = 0  # those that killed their process, or ran out of time
    first_exception: str = ""

    @property
    def spent(self) -> int:
        return max(self.counts.values(), default=0)

    @property
    def left(self) -> float:
        return self.budget - self.spent

    def left_for(self, function: object) -> float:
        return self.budget - self.counts.get(id(function), 0)

    def require_room(self, function: object, count: int) -> None:
        if count > self.left_for(function):
            raise ModelStoppedError(f"max_evaluations={self.budget:.0f} was too few for an answer; raise it")
        if self.crashes >= MOST_CRASHES:
            raise ModelStoppedError(f"the model was given up after it crashed or timed out {self.crashes} times")

    def spend(self, function: object, count: int) -> None:
        self.counts[id(function)] = self.counts.get(id(function), 0) + count
        self.progress(self.spent)

    def restart(self) -> None:
        self.counts = {}
        self.invalid = self.exceptions = self.crashes = 0
        self.first_exception = ""
