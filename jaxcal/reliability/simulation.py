"""Plain Monte Carlo and importance sampling, run to a target COV."""

import dataclasses
import math

from jaxcal.reliability.adaptation import Exploration
from jaxcal.reliability.answer import Answer, Options
from jaxcal.reliability.engine import Engine, Task
from jaxcal.reliability.model import Model
from jaxcal.reliability.newton import Search
from jaxcal.reliability.sampling import Estimate, Sampler, counting_pf_se


def _with_invalid(answer: Answer, estimate: Estimate) -> Answer:
    count, probability = int(estimate.invalid_samples), float(estimate.invalid_probability)
    return dataclasses.replace(answer, invalid_samples=count, invalid_probability=probability)


def from_estimate(method: str, estimate: Estimate, evaluations: float, options: Options) -> Answer:
    return _with_invalid(Answer.from_samples(method, estimate.pf, estimate.pf_se, evaluations, options), estimate)


def monte_carlo(model: Model, design: float, engine: Engine, options: Options) -> Answer:
    samples = options.samples or min(engine.effort.first_samples, engine.max_samples)
    while True:
        [estimate] = engine.count([(model, design)], samples, "monte carlo")
        samples, failures = int(estimate.samples), int(estimate.failures)
        pf = max(failures, 0.5) / samples
        needed = math.ceil((1 - pf) / (pf * options.target_cov**2))  # for counting to reach the target COV
        if options.samples or needed <= samples or samples >= engine.max_samples:
            break
        samples = min(math.ceil(1.1 * needed), engine.max_samples)

    bound = -math.expm1(math.log(0.05) / samples)
    if failures == 0:
        note = f"none of {samples:,} samples failed, so Pf is below {bound:.2g} with 95 % confidence"
        answer = Answer("monte_carlo", "bound", evaluations=samples, pf_upper=bound, note=note)
    elif failures == samples:
        note = f"all {samples:,} samples failed, so failure is certain, or nearly"
        answer = Answer("monte_carlo", "bound", pf=1.0, pf_se=0.0, evaluations=samples, pf_lower=1 - bound, note=note)
    else:
        answer = Answer.from_samples("monte_carlo", estimate.pf, counting_pf_se(estimate), samples, options)
        if answer.note:
            answer = dataclasses.replace(
                answer, note=f"{answer.note}. Reaching target_cov takes about {needed:.2g} samples"
            )
    return _with_invalid(answer, estimate)


def importance(model: Model, design: float, exploration: Exploration, engine: Engine, options: Options) -> Answer:
    sampler = Sampler(exploration.proposal, options.samples or min(engine.effort.first_samples, engine.max_samples))
    [solution] = engine.refine(
        [Task(model, Search.at(design), sampler)],
        "importance",
        lambda _, s: 0 if options.samples or not s.state.pf else s.state.pf_se / (s.state.pf * options.target_cov),
    )
    estimate, evaluations = solution.state, exploration.evaluations + int(solution.state.samples)
    if estimate.failures in (0, estimate.samples) or not 0 < estimate.pf < 1:
        # Weighted samples give no bound. Plain ones do.
        counted = monte_carlo(model, design, engine, dataclasses.replace(options, samples=sampler.samples))
        return dataclasses.replace(counted, evaluations=counted.evaluations + evaluations)
    return from_estimate("importance", estimate, evaluations, options)
