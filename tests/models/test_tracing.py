"""A trace is only a faster way to the numbers that plain calls give."""

import functools
import itertools
import math
import random

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from helpers import normal
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import jaxcal
from jaxcal import Check, InputError, Variable
from jaxcal.models.crossing import Jitted
from jaxcal.models.functions import ByName
from jaxcal.models.tracing import try_tracing

pytestmark = pytest.mark.usefixtures("quick_compiler")

PAIR = {"R": normal(10), "S": normal(5)}
BETA = 5 / math.sqrt(2)


def way(results):
    return [entry["evaluated_by"] for entry in results.summary["evaluation"]]


def solved_for(R):
    try:
        return optimize.brentq(lambda c: c - R, -50, 50)
    except Exception:
        return 0.5 * R + 4


def converted(R):
    try:
        return float(R)
    except (TypeError, ValueError):
        return 0.9 * R


def retried_for_ever(R):
    while True:
        try:
            return float(R)
        except:  # noqa: E722
            continue


def by_type(R):
    return R if isinstance(R, float) else 0.9 * R


@pytest.mark.parametrize("strength", [solved_for, converted, retried_for_ever, by_type])
def test_a_function_that_hides_from_the_trace_is_called_plainly(strength):
    results = jaxcal.reliability_of(lambda R, S: strength(R) - S, PAIR, target_cov=0.05)
    [row] = results.rows
    assert row["status"] == "ok" and row["beta"] == pytest.approx(BETA, abs=3 * row["beta_se"])
    assert way(results) == ["plain calls"]


def test_a_branch_that_no_trial_point_reaches_is_not_lost():
    def margin(R, S):
        if type(R) is float and 9.0 < R < 9.0005:
            return -1.0
        return R - S + 10

    results = jaxcal.reliability_of(margin, PAIR, method="monte_carlo", samples=200_000)
    [row] = results.rows
    assert row["pf"] == pytest.approx(0.0005 * stats.norm.pdf(1), abs=3 * row["pf_se"]) and row["pf"] > 0


def test_a_trace_that_differs_only_in_the_tail_is_not_used():
    """No instruction differs: a table picks the rule by the argument's type."""

    def margin(R, S):
        knocked_down = {True: 0.0, False: 0.5}[type(R) is float]
        return R - S - knocked_down * (R < 7)

    [entry] = jaxcal.reliability_of(margin, PAIR, method="form").summary["evaluation"]
    assert entry["evaluated_by"] == "plain calls" and "where a plain call gave" in entry["reason"]


@pytest.mark.parametrize(
    "margin",
    [
        lambda R, S: R - S,
        lambda R, S: jnp.where(R > 0, R, 0) - S,
        lambda R, S: (R - S) * (1 + (S - 2) ** 0.5),  # complex in Python where JAX has NaN
        lambda R, S: R.astype(float) - S,
        jax.jit(lambda R, S: R - S),
    ],
)
def test_a_faithful_trace_is_used(margin):
    results = jaxcal.reliability_of(margin, PAIR, method="form")
    assert way(results) == ["traced"] and results.rows[0]["beta"] == pytest.approx(BETA, abs=1e-3)


@pytest.mark.parametrize(("convert", "expected"), [(float, "plain calls"), (lambda R: R, "traced")])
def test_what_a_function_keeps_from_its_trial_is_still_a_number(convert, expected):
    stiffness = functools.cache(lambda: jnp.ones(2).sum() / 2)
    results = jaxcal.reliability_of(lambda R, S: stiffness() * convert(R) - S, PAIR, method="form")
    assert way(results) == [expected] and results.rows[0]["beta"] == pytest.approx(BETA, abs=1e-3)


def test_trace_false_gives_plain_numbers_only(tmp_path):
    kinds = set()

    def margin(R, S):
        kinds.update([type(R), type(S)])
        return R - S

    results = jaxcal.reliability_of(margin, PAIR, trace=False, target_cov=0.05)
    assert kinds == {float} and results.rows[0]["beta"] == pytest.approx(BETA, abs=0.05)
    assert "was called on plain numbers, because trace=false" in results.save(tmp_path).read_text(encoding="utf-8")
    assert jaxcal.reliability_of("R - S", PAIR, trace=False).summary["warnings"][0].startswith("trace has no effect")


def noisy_functions():
    generator, python, count = np.random.default_rng(1), random.Random(1), itertools.count()
    return {
        "a draw": lambda R, S: R - S + generator.normal(0, 1),
        "an untraceable draw": lambda R, S: float(R) - S + python.gauss(0, 1),
        "a draw near failure": lambda R, S: R - S + generator.normal(0, 1) * (R < 8),
        "a rare draw": lambda R, S: R - S - 5 * (python.random() < 0.02),
        "a state": lambda R, S: R - S - 1e-3 * next(count),
    }


@pytest.mark.parametrize("name", noisy_functions())
def test_a_function_that_is_not_repeatable_is_refused(name):
    with pytest.raises(InputError, match=r"not repeatable: it gave .* and then"):
        jaxcal.reliability_of(noisy_functions()[name], PAIR, target_cov=0.1)


def test_counting_is_sound_for_a_function_that_draws():
    results = jaxcal.reliability_of(noisy_functions()["a draw"], PAIR, method="monte_carlo", samples=100_000)
    [row] = results.rows
    assert row["beta"] == pytest.approx(5 / math.sqrt(3), abs=3 * row["beta_se"])
    assert "not repeatable" in results.summary["warnings"][0]


def test_a_solvers_tolerance_is_no_randomness():
    generator = np.random.default_rng(1)
    results = jaxcal.reliability_of(lambda R, S: float(R) - S + generator.normal(0, 1e-7), PAIR, method="form")
    assert results.rows[0]["beta"] == pytest.approx(BETA, abs=1e-3)


def test_an_untraceable_function_computes_in_float64():
    kinds = set()

    def margin(R, S):
        difference = jnp.asarray(float(R)) - S
        kinds.add(difference.dtype.name)
        return difference

    jaxcal.reliability_of(margin, PAIR, method="form")
    assert kinds == {"float64"} and jnp.ones(1).dtype == "float32"


def test_openturns_functions_leave_jax_as_it_was():
    ot = pytest.importorskip("openturns")
    named, unnamed = ot.SymbolicFunction(["S", "R"], ["R - S"]), ot.PythonFunction(2, 1, lambda x: [x[0] - x[1]])
    for margin in (lambda R, S: named([S, R])[0], named, unnamed):
        [row] = jaxcal.reliability_of(margin, PAIR, target_cov=0.05).rows
        assert row["beta"] == pytest.approx(BETA, abs=3 * row["beta_se"])
        assert not isinstance(jnp.ones(2) + 1, jax.core.Tracer)
    with pytest.raises(InputError, match="has 2 inputs, but there are 3 variables"):
        jaxcal.reliability_of(unnamed, PAIR | {"T": normal(1)})


# Each step changes a strength c, and is the same whichever way a plain number takes through it.
def _handled(c, step):
    try:
        return math.fabs(c) + step
    except Exception:
        return c - 1


def _handled_by_arrays(c, step):
    try:
        return c + step if c < 8 else c
    except ValueError:
        return c


STEPS = {
    "arithmetic": lambda c, step: c * (1 + step / 10),
    "a branch": lambda c, step: c + step if c < 8 else c,
    "a mask": lambda c, step: c + step * (c < 8),
    "a handler": _handled,
    "a handler round a branch": _handled_by_arrays,
    "a type test": lambda c, step: c + step if isinstance(c, float) else c,
    "a type test in the tail": lambda c, step: c + step * (c < 7.5) if np.isscalar(c) else c,
    "a test for arrays": lambda c, step: c if isinstance(c, np.ndarray) else c + step * (c < 8),
    "np.minimum": lambda c, step: np.minimum(c, 11 + step),
    "np.mean": lambda c, step: np.mean(c) + step,
    "np.any": lambda c, step: c + step * np.any(c < 7.5),
    "np.clip": lambda c, step: np.clip(c, 7 + step, 20),
}


@settings(max_examples=40)
@given(st.lists(st.tuples(st.sampled_from(sorted(STEPS)), st.sampled_from([-0.6, -0.3, 0.4])), min_size=1, max_size=3))
def test_any_model_has_one_answer_with_and_without_tracing(steps):
    def margin(R, S):
        for name, step in steps:
            R = STEPS[name](R, step)
        return R - S

    variables = {"R": normal(9), "S": normal(6.5)}
    rows = [
        jaxcal.reliability_of(margin, variables, method="monte_carlo", samples=4096, trace=trace).rows[0]
        for trace in (True, False)
    ]
    assert rows[0]["pf"] == rows[1]["pf"] > 0  # the samples are the same, so the failures are too


def member(resistance):
    variables = {"R": Variable("normal", mean=10, std=1), "S": Variable("normal", mean=5, std=1)}
    return Check(
        variables=variables, resistance=resistance, loads={"S": "S"}, design=("z", 0.5, 3), factors={"gamma_S": 1.5}
    )


@pytest.mark.exhaustive
def test_a_check_that_hides_from_the_trace_has_its_true_factor():
    """At z = 1 the margin is R − S, and φ = 1.5 × 5 / 10."""
    check = member(lambda z, R: z * converted(R))
    results = jaxcal.calibrate_check(check, [BETA], precision=0.002, counting_samples=200_000, gradient_samples=1024)
    [row] = results.rows
    assert row["verified"] and row["value"] == pytest.approx(0.75, abs=3 * row["value_se"] + 1e-4)
    assert way(results) == ["plain calls", "formula"] and "1 device" in results.provenance["device"]
    by_form = jaxcal.calibrate_check(member(lambda z, R: z * solved_for(R)), [BETA], method="form")
    assert by_form.rows[0]["value"] == pytest.approx(0.75, abs=1e-3)


@pytest.mark.slow
def test_a_pure_function_is_not_deceived_while_jax_traces_its_statistics():
    def beta(mean):
        check = member(lambda z, R: z * by_type(R)).replace(variables={"R": Variable("normal", mean=mean, std=1)})
        return jaxcal.beta_of(check, 1.0, samples=1024).value

    assert jax.jit(beta)(10.0) == pytest.approx(BETA, abs=0.02)


def test_a_function_may_close_over_a_value_that_jax_is_tracing():
    ways = []

    def scaled(k):
        weights = {"weights": np.ones(2)}
        for function in (lambda R, weights: k * R * weights.at[0].get(), lambda R: k * by_type(R)):
            ways.append(try_tracing(Jitted(ByName(function), weights), {"R": 10.0}).way)
        return k

    jax.grad(scaled)(1.0)
    assert ways == ["traced", "plain calls"]


def test_a_check_that_is_not_repeatable_is_refused():
    generator = np.random.default_rng(1)
    check = member(lambda z, R: z * R + generator.normal(0, 1))
    for calibrate in (jaxcal.calibrate_check, jaxcal.beta_of):
        with pytest.raises(InputError, match="resistance: the function is not repeatable"):
            calibrate(check)


@pytest.mark.parametrize("margin", [lambda R, self: R - self, lambda x: x[0] - x[1]])
def test_a_variable_may_be_named_self(margin):
    results = jaxcal.reliability_of(margin, {"R": normal(10), "self": normal(5)}, method="form")
    assert way(results) == ["traced"] and results.rows[0]["beta"] == pytest.approx(BETA)
