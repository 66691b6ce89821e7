"""Sampled estimates and solves for many rows at once, refined until they are precise enough."""

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from jaxcal.numerics.arrays import in_jax, jax, xp
from jaxcal.numerics.pytree import Real, pytree, tree_map
from jaxcal.reliability.form import ROUGH_ITERATIONS
from jaxcal.reliability.launched import launched
from jaxcal.reliability.model import Counted, Model
from jaxcal.reliability.newton import Search, Solution, solve_for_beta
from jaxcal.reliability.points import scramble_keys, stream_generator
from jaxcal.reliability.proposal import Proposal
from jaxcal.reliability.sampling import Chunks, Estimate, Sampler, estimate_failure, samples_for
from jaxcal.runtime.compute import HOST, LANE_SAMPLES, SCRAMBLES, Compute
from jaxcal.runtime.launching import map_rows, prepare
from jaxcal.runtime.programs import shared_by_rows

_WORTH_SHARING = 2**17  # samples; fewer do not repay the compilation that shares them among devices
_MOST_GROWTH, _MOST_POINTS = 32, 2**13


@pytree
class Growth:
    """The errors to reach, for which the device adds samples by itself: that of the design, or that of a β `within`."""

    design_error: Real = math.inf
    beta_error: Real = math.inf
    within: tuple[Real, Real] = (-math.inf, math.inf)
    most: Real = 0  # samples

    def excess(self, solution: Solution) -> Real:
        replicates = solution.state.replicates
        beta = -xp.ndtri(xp.minimum(replicates.mean(), 1))
        error = replicates.std(ddof=1) / math.sqrt(SCRAMBLES)
        of_beta = error * math.sqrt(2 * math.pi) * xp.exp(beta**2 / 2) / self.beta_error
        of_design = error / xp.abs(solution.state.slope) / self.design_error
        counts = (self.within[0] < beta) & (beta < self.within[1])
        return xp.where(solution.converged, of_design, xp.where(counts, of_beta, 0))


class Task(NamedTuple):
    model: Model
    search: Search
    sampler: Sampler
    growth: Growth = Growth()


def solve_by_sampling(task: Task, keys: Real, compute: Compute) -> Solution:
    """A program for `map_rows`. Every step sees the same samples, so β is a smooth function of the design."""

    def analyse(design: Real, samples: Real) -> tuple[Real, Real, Estimate]:
        sampler = dataclasses.replace(task.sampler, samples=samples)
        estimate = estimate_failure(task.model, design, sampler, keys, compute)
        beta = -xp.ndtri(xp.minimum(estimate.replicates.mean(), 1))
        return beta, -estimate.slope * math.sqrt(2 * math.pi) * xp.exp(beta**2 / 2), estimate

    def grown(solution: Solution, samples: Real) -> Real:
        excess = task.growth.excess(solution)
        return xp.where(excess > 1, xp.maximum(samples_for(excess, 1.0, samples, task.growth.most), samples), samples)

    return solve_for_beta(analyse, task.search, task.sampler.samples, grown)


def _shared_points(task: Task, keys: Real, compute: Compute) -> Chunks:
    sobol = task.sampler.sobol
    return Chunks(keys, sobol, compute, keeps_the_first=sobol and compute.chunk_size <= LANE_SAMPLES)


shared_by_rows[solve_by_sampling] = _shared_points


@functools.lru_cache(maxsize=8)
def _points_on_host(seed: int, stream: str, dimension: int) -> Chunks:
    """Sobol's, in the chunks that a compiled loop takes."""
    return Chunks(scramble_keys(seed, stream, dimension + 1), True, dataclasses.replace(HOST, chunk_size=LANE_SAMPLES))


def at_points(row: tuple[Any, Real], function: Callable[[Real, Any], Any]) -> Any:
    """A program for `map_rows`."""
    inputs, u = row
    if in_jax(u):
        return jax.vmap(function, (1, None))(u, inputs)
    return tree_map(np.transpose, function(u, inputs))


@dataclasses.dataclass(frozen=True)
class Effort:
    """How freely the methods spend evaluations. These are for a model that costs microseconds."""

    first_samples: int = 2**18  # of an estimate with the plain indicator
    round_samples: int = 2**15  # of each round that fits a proposal
    chains: int = 512  # of subset simulation
    narrowest: float = 0.75  # of a fitted component. Below 1/√2, one alone would give weights of infinite variance
    scan_samples: int = 2**11  # at a design of a curve
    peak_samples: int = 2**14  # at most, at a design near a curve's peak
    designs_at_once: int = 16  # in one search for design points
    rough_iterations: int = ROUGH_ITERATIONS  # of a search for a proposal
    coarse: float = 0.0  # in deviations: how near to the surface it must end, if FORM's own tolerance is needless


@dataclasses.dataclass(frozen=True)
class Engine:
    """A `stream` names a set of samples: the same name gives the same ones, and another gives fresh ones."""

    compute: Compute
    seed: int
    max_samples: int = 2**24
    effort: Effort = Effort()

    def for_a_slow_model(self) -> "Engine":
        """Such as the fibre section, for which an idle sample or lane costs more than another launch."""
        compute = dataclasses.replace(self.compute, chunk_size=max(self.compute.chunk_size // 4, SCRAMBLES))
        return dataclasses.replace(self, compute=compute, effort=Effort(scan_samples=2**9, designs_at_once=4))

    def without_haste(self) -> "Engine":
        """For a model whose running takes long enough to repay the optimising of its programs."""
        return dataclasses.replace(self, compute=self.compute.without_haste())

    def keys(self, stream: str, model: Model) -> Real:
        return scramble_keys(self.seed, stream, model.dimension + 1)

    def generator(self, stream: str) -> np.random.Generator:
        return stream_generator(self.seed, stream)

    def normals(self, stream: str, samples: int, dimension: int) -> np.ndarray:
        return self.generator(stream).standard_normal((samples, dimension))

    def evaluate(self, function: Callable[[Real, Any], Any], inputs: Any, u: np.ndarray) -> Any:
        """`function(point, inputs)` at each row of `u`, for work that needs the samples themselves."""
        size = 1 if len(u) == 1 else min(self.compute.chunk_size, _MOST_POINTS)
        whole = u if self.compute.on_host else np.resize(u, (-(-len(u) // size) * size, u.shape[1]))
        chunks = (whole[first : first + size].T.copy() for first in range(0, len(whole), size))
        found = map_rows(at_points, [(inputs, chunk) for chunk in chunks], self.compute, function)
        return tree_map(lambda *parts: np.concatenate(parts)[: len(u)], *found)

    def prepare_to_evaluate(self, function: Callable[[Real, Any], Any], inputs: Any, dimension: int) -> None:
        points = np.zeros((dimension, min(self.compute.chunk_size, _MOST_POINTS)))
        prepare(at_points, (inputs, points), self.compute, function)

    def run(self, tasks: Sequence[Task], stream: str) -> list[Solution]:
        """Each solution's state is an `Estimate`."""
        dimensions = {task.model.dimension for task in tasks}
        if len(dimensions) != 1:  # each has its own keys
            found = {
                d: iter(self.run([t for t in tasks if t.model.dimension == d], stream)) for d in sorted(dimensions)
            }
            return [next(found[task.model.dimension]) for task in tasks]
        if self.compute.loops_on_host:
            return self._run_on_host(tasks, stream)
        keys = self.keys(stream, tasks[0].model)
        return map_rows(solve_by_sampling, tasks, self._compute_for(tasks), keys=keys, batched=True)

    def _run_on_host(self, tasks: Sequence[Task], stream: str) -> list[Solution]:
        for task in tasks:
            self.prepare(task)
        solutions = []
        for task in tasks:
            model: Any = launched(task.model, self.compute)
            points: Any = self.points_on_host(stream, model) if task.sampler.sobol else self.keys(stream, model)
            solutions += map_rows(solve_by_sampling, [task._replace(model=model)], HOST, keys=points)
        return solutions

    def points_on_host(self, stream: str, model: Model) -> Any:
        """They stand for the keys of `integrate`."""
        return _points_on_host(self.seed, stream, model.dimension)

    def _compute_for(self, tasks: Sequence[Task]) -> Compute:
        is_heavy = max(task.sampler.samples for task in tasks) >= _WORTH_SHARING
        return self.compute.for_cases(len(tasks)) if is_heavy else self.compute

    def prepare(self, task: Task) -> None:
        """Start compiling what `run` will need for tasks like this one."""
        if self.compute.loops_on_host:
            launched(task.model, self.compute).prepare_to_sample()
        else:
            prepare(solve_by_sampling, task, self._compute_for([task]), keys=self.keys("", task.model), batched=True)

    def growth(self, samples: int, **errors: Any) -> Growth:
        """A row that needs far more is left to `refine`, so that the other rows of its launch do not wait for it."""
        return Growth(**errors, most=min(_MOST_GROWTH * samples, self.max_samples))

    def refine(self, tasks: Sequence[Task], stream: str, excess: Callable[[int, Solution], float]) -> list[Solution]:
        """Add samples to each task until `excess`, its error over the wanted error, is at most 1.

        It stops at `max_samples` too, so the caller checks the error that it gets.
        """
        pending = dict(enumerate(tasks))
        solutions: dict[int, Solution] = {}
        while pending:
            solutions.update(zip(pending, self.run(list(pending.values()), stream), strict=True))
            for index, task in list(pending.items()):
                solution, samples = solutions[index], max(solutions[index].state.samples, task.sampler.samples)
                ratio = excess(index, solution)
                if ratio <= 1 or samples >= self.max_samples:
                    del pending[index]
                    continue
                more = int(samples_for(ratio, 1.0, samples, self.max_samples))
                search = dataclasses.replace(task.search, design=solution.design) if solution.converged else task.search
                pending[index] = Task(task.model, search, dataclasses.replace(task.sampler, samples=more))
        return [solutions[index] for index in range(len(tasks))]

    def count(self, designs: Sequence[tuple[Model, float]], samples: int, stream: str) -> list[Estimate]:
        """Plain counting of failures among independent, unweighted samples."""
        return [solution.state for solution in self.run([_counting(*one, samples) for one in designs], stream)]

    def prepare_to_count(self, model: Model, samples: int) -> None:
        self.prepare(_counting(model, 1.0, samples))


def _counting(model: Model, design: float, samples: int) -> Task:
    return Task(Counted(model), Search.at(design), Sampler(Proposal.standard(model.dimension), samples, False))
