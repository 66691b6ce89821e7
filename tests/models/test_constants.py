"""A user's function that closes over NumPy's arrays and numbers, which JAX meets in both precisions."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy import optimize

import jaxcal
from jaxcal import Check, Variable
from jaxcal.models.functions import ByName

pytestmark = pytest.mark.usefixtures("quick_compiler")


def tabled(resistance, load="S", **parameters):
    """Each table of these tests is a straight line through 0, so the margin is normal."""
    return Check(
        variables={"R": Variable("normal", nominal=1.0, bias=1.1, cov=0.1), "S": Variable("normal", mean=1.0, cov=0.2)},
        parameters=parameters,
        design=("z", 0.1, 20.0),
        resistance=resistance,
        loads={"live": load},
        factors={"phi": 0.8, "gamma_live": 1.5},
    )


def exact_beta(z):
    return (1.1 * z - 1) / np.hypot(0.11 * z, 0.2)


@pytest.mark.parametrize("first_in_x64", [True, False])
def test_a_table_follows_the_precision_while_a_trace_in_the_other_one_lives(first_in_x64):
    table = np.array([0.0, 1.1, 3.0])

    def looked_up(R):
        return jnp.interp(R, np.arange(3.0), table)

    with jax.enable_x64(first_in_x64):
        users_own = jax.jit(looked_up)
        users_own(1.0)
    with jax.enable_x64(not first_in_x64):
        found = jax.jit(lambda R: ByName(looked_up)({"R": R}))(1.0)
    assert found.item() == (np.float32(1.1).item() if first_in_x64 else 1.1)


def test_a_table_that_was_changed_in_place_is_read_again():
    table = np.ones(3)
    function = ByName(lambda R: (R * table).sum())
    before = jax.jit(lambda R: function({"R": R}))
    assert before(1.0) == 3
    table[0] = 5
    assert jax.jit(lambda R: function({"R": R}))(1.0) == 7


@pytest.mark.slow
def test_a_check_with_tables_is_solved_in_either_precision_and_in_any_order():
    table = np.array([0.0, 1.0, 3.0])
    check = tabled(lambda z, R: z * jnp.interp(R, table, table), lambda S: np.float64(1) * S)
    phi = 1.5 / optimize.brentq(lambda z: exact_beta(z) - 3.5, 1, 5)
    assert jaxcal.beta_of(check, 2.0).value == pytest.approx(exact_beta(2), abs=0.002)
    results = jaxcal.calibrate_check(check, dtype="float32", verify=False)
    assert results.rows[0]["value"] == pytest.approx(phi, abs=0.001)
    assert {entry["evaluated_by"] for entry in results.summary["evaluation"]} == {"traced"}
    assert jaxcal.factor_of(check).value == pytest.approx(phi, abs=0.001)


@pytest.mark.slow
def test_a_table_among_the_parameters_can_be_in_use_in_the_other_precision():
    table = np.array([0.0, 1.0, 3.0])
    with jax.enable_x64(True):
        users_own = jax.jit(lambda R: R * table)
        users_own(1.0)
    check = tabled(lambda z, R, curve: z * jnp.interp(R, curve, curve), curve=table)
    assert jaxcal.beta_of(check, 2.0).value == pytest.approx(exact_beta(2), abs=0.002)
