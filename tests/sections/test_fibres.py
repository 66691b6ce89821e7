import dataclasses

import jax
import numpy as np
import pytest
from helpers import EIGHTY, built, capacities_at, repairs
from hypothesis import given, settings
from hypothesis import strategies as st

from jaxcal.bridges.model.girder import NOMINAL
from jaxcal.bridges.statistics import REPAIR_VARIABLES as VARIABLES
from jaxcal.codes.aci_440 import debonding_strain
from jaxcal.inputs.units import unit_size
from jaxcal.sections.response import response
from jaxcal.sections.section import Capacity
from jaxcal.sections.stages import Stage, bare_girder, composite, outlives_laminate, repaired

pytestmark = pytest.mark.usefixtures("quick_compiler")

MPA, MM = unit_size("stress", "MPa"), unit_size("size", "mm")
REPAIRS = repairs()


def when_repaired(girder, x, thickness):
    return girder.with_laminate_thickness(thickness).when_repaired(girder.at_midspan(), x)


def moment_of(girder, x, thickness):
    return girder.with_laminate_thickness(thickness).capacity(girder.at_midspan(), x).moment


def staging_of(girder):
    with jax.enable_x64(True):
        return girder.staging(girder.at_midspan())


@jax.jit
def life(girder, factors, thickness):
    section, bonding, laminate = when_repaired(girder, dict(zip(VARIABLES, factors, strict=True)), thickness)
    mended, staging = repaired(section, bonding, laminate), staging_of(girder)
    capacity, failure = mended.assembly.ultimate(mended.plane)
    stages = [
        (bare_girder(section, staging, 0.0), 0.0),
        (bare_girder(section, staging, staging.self_weight), staging.self_weight),
        (composite(section, staging), staging.wet_deck),
        (bonding, staging.dead),
        (mended, staging.dead),
        (Stage(mended.assembly, failure), capacity.moment),
    ]
    sheet = mended.assembly.parts[-1]
    return {
        "resultants": [(*stage.assembly.resultants(stage.plane), moment) for stage, moment in stages],
        "camber": stages[0][0].plane.curvature,
        "laminate at bonding": sheet.strain(mended.plane, sheet.depth),
        "utilisation": mended.assembly.utilisation(failure),
    }


@settings(max_examples=40)
@given(st.sampled_from(list(REPAIRS)), st.lists(st.floats(0.9, 1.1), min_size=15, max_size=15), st.floats(0.002, 0.1))
def test_properties_of_every_stage(name, factors, thickness):
    with jax.enable_x64(True):
        found = jax.device_get(life(REPAIRS[name].girder, np.array(factors), thickness))
    for force, moment, size, applied in found["resultants"]:
        assert abs(force) < 1e-6 * size and moment == pytest.approx(applied, abs=1e-4 * size)
    assert found["camber"] < 0  # prestress below the centroid lifts the girder
    assert not found["laminate at bonding"].any()
    assert found["utilisation"] == pytest.approx(1)  # the ultimate state is at a limit, and past none


def capacities(**changes):
    chosen = repairs(**changes).values()
    found = capacities_at([r.check for r in chosen], [[r.case.laminate_thickness or 0, 0] for r in chosen])
    return np.array([capacity.moment for capacity in found])


@pytest.mark.slow
def test_four_times_the_fibres_change_little():
    np.testing.assert_allclose(capacities(fibres=240), capacities(), rtol=0.0003)


def test_results_do_not_depend_on_the_order_of_calls():
    checks = [repair.check for repair in REPAIRS.values()]
    forward, backward = (capacities_at(order, [[0.01]] * 12) for order in (checks, checks[::-1]))
    assert [c.moment[0] for c in forward] == [c.moment[0] for c in backward[::-1]]


def test_the_direct_ultimate_state_is_the_end_of_the_curve(x64):
    girder = REPAIRS["PS24-D3"].girder
    found = jax.jit(lambda g: response(repaired(*when_repaired(g, NOMINAL, 0.017)), 40_000.0))(girder)
    assert found.curve.moment[0] == pytest.approx(staging_of(girder).dead)
    assert found.curve.moment[-1] == pytest.approx(found.capacity.moment) == found.curve.moment.max()
    assert np.interp(found.service.curvature, found.curve.curvature, found.curve.moment) == pytest.approx(
        40_000, rel=1e-3
    )


@pytest.mark.parametrize(
    ("first", "crushes", "left", "expected"),
    [
        (1, False, 2, True),
        (2, False, 1, False),
        (1, True, 2, False),
        (1, False, np.nan, True),
        (np.nan, False, 1, False),
    ],
)
def test_the_larger_capacity_governs_and_a_nan_is_never_hidden(first, crushes, left, expected):
    assert outlives_laminate(Capacity(first, 0, 0, np.bool_(crushes), 0), Capacity(left, 0, 0, False, 0)) == expected


def test_the_aci_debonding_strain(x64):
    assert debonding_strain(48.3, 230_000, 0.109, 0.008) == pytest.approx(0.9 * 0.008)
    girder = repairs(debonding=True)["PS18-D2"].girder
    limit = jax.jit(lambda g: when_repaired(g, NOMINAL, 1.0 * MM)[2].strain_limit)(girder)
    assert limit == pytest.approx(0.41 * (48.3 / 230_000) ** 0.5)


@pytest.mark.slow
def test_debonding_lowers_the_capacity_but_not_below_what_is_left():
    anchored, (loose, left) = capacities()[:, 0], capacities(debonding=True).T
    assert np.all(loose >= left) and np.all(loose[3::4] < 0.98 * anchored[3::4])


def test_the_ramberg_osgood_strand(x64):
    law = REPAIRS["PS18"].girder.tendons.law
    assert law.stress(0.01) == pytest.approx(290 * (0.025 + 0.975 / (1 + 1.18**10) ** 0.1))
    assert law.stress(0.08) == 270 and law.scaled(strength=1.04).stress(0.0104) == pytest.approx(
        1.04 * law.stress(0.01)
    )


@pytest.mark.slow
def test_gradients_agree_with_finite_differences(x64):
    girder = REPAIRS["PS18-D2"].girder

    @jax.jit
    def moment(inputs):
        return moment_of(girder, dict(zip(VARIABLES, inputs, strict=False)), 0.01 * inputs[-1])

    inputs = np.ones(16)
    differences = [(moment(inputs + h) - moment(inputs - h)) / 2e-5 for h in 1e-5 * np.eye(16)]
    np.testing.assert_allclose(jax.jit(jax.grad(moment))(inputs), differences, rtol=1e-4, atol=0.05)


def test_concrete_too_weak_to_have_been_built_does_not_fail_in_service(x64):
    girder = REPAIRS["PS30"].girder
    moment = jax.jit(lambda weak: moment_of(girder, dict.fromkeys(VARIABLES, 1.0) | {"girder_strength": weak}, 0.0))
    assert float(moment(0.25) / moment(1.0)) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("tendon", ["cfcc_15.2", "steel_0.6"])
def test_fibres_and_the_stress_block_agree_on_a_usual_girder(tendon):
    girders = [built(EIGHTY | {"tendon": tendon}, resistance=model).check for model in ("block", "fiber")]
    block, fibres = capacities_at(girders, [[24, 36]] * 2)
    np.testing.assert_allclose(fibres.moment, block.moment, rtol=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("deck_width", [96.0, 40.0])
def test_a_crushing_section_agrees_with_concreteproperties(x64, deck_width):
    pytest.importorskip("concreteproperties", reason="needs the 'peers' extra")
    from concreteproperties_girder import intact_section, peer_section

    repair = REPAIRS["PS24"]
    section = dataclasses.replace(intact_section(repair), deck_width=deck_width)
    own = jax.jit(lambda s: composite(s, staging_of(repair.girder)).ultimate())(section)
    assert own.crushes
    peers = peer_section(section, repair.case.points).ultimate_bending_capacity().m_x
    assert float(own.moment) == pytest.approx(float(peers), rel=0.006)
