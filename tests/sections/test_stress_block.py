import jax
import numpy as np
import pytest
from helpers import EIGHTY, built, capacities_at, engine
from numpy_girder import NAMES, Bridge

from jaxcal.bridges.model.build import with_tendons
from jaxcal.inputs import catalogue
from jaxcal.sections.shape import Shape

pytestmark = pytest.mark.usefixtures("quick_compiler")


def capacity_at(factors, inputs):
    girder, tendons = inputs
    return girder.capacity(girder.at_midspan(tendons), dict(zip(NAMES, factors, strict=True)))


@pytest.mark.parametrize("name", [name for name, girder in catalogue.girders().items() if "tabulated" in girder])
def test_outlines_have_their_tabulated_properties(name):
    girder = catalogue.girders()[name]
    shape = Shape(*(tuple(map(tuple, girder.get(key, ()))) for key in ("outline", "void")))
    assert shape.gross == pytest.approx(girder["tabulated"], rel=1e-4)


def test_reference_capacities_and_modes():
    [found] = capacities_at([built().check], [[10, 30, 60, 72]])
    assert found.moment / 12 == pytest.approx([1954.3, 5352.6, 8693.0, 8624.1], rel=1e-4)
    assert found.crushes.tolist() == [False, False, False, True]


@pytest.mark.parametrize(
    ("girder", "spacing", "tendon", "tendons", "prestress"),
    [
        ("Tx34", 9, "cfcc_15.2", 60.5, 0.55),  # samples of both modes
        ("Tx70", 5, "cfcc_25.5", 70, 0.55),
        ("AASHTO-IV", 6, "cfcc_35.5", 31, 0.55),
        ("Tx28", 8, "cfcc_35.5", 42, 0.55),  # some samples without equilibrium
        ("Tx28", 4, "cfcc_40", 64, 0.05),  # the top rows go slack
    ],
)
def test_samples_agree_with_the_independent_implementation(girder, spacing, tendon, tendons, prestress):
    peer = Bridge(80, girder, spacing, tendon, prestress=prestress)
    x = peer.bias * (1 + peer.cov * np.random.default_rng(1).normal(size=(2048, len(NAMES))))
    own = built(EIGHTY | {"girder": girder, "spacing": spacing, "tendon": tendon, "prestress": prestress}).girder
    found = engine().evaluate(capacity_at, (own, tendons), x).moment / 12
    assert np.isfinite(found).mean() > 0.8
    np.testing.assert_allclose(found, peer.capacity(x.T, tendons), rtol=1e-3)


def test_an_over_reinforced_section_gives_nan_and_no_moment():
    [found] = capacities_at([built(EIGHTY | {"girder": "Tx28", "tendon": "cfcc_40"}).check], [[10, 66]])
    assert np.isnan(found.moment).tolist() == [False, True]


@jax.jit
def moment_and_gradient(girder, inputs):
    def moment(inputs):
        found = capacity_at(inputs[:-1], (girder, inputs[-1]))
        return found.moment, found

    return jax.value_and_grad(moment, has_aux=True)(inputs)


@pytest.mark.parametrize(
    ("case", "tendons", "crushes", "block"),
    [
        ({"spacing": 9}, 20.5, False, (0, 8)),
        ({"spacing": 6, "girder": "Tx70"}, 42.5, False, (8, 11.5)),
        ({"spacing": 3.5, "girder": "AASHTO-IV", "tendon": "cfcc_7.5", "deck_thickness": 2}, 100.5, False, (2, 16)),
        ({"spacing": 12, "girder": "Tx28", "prestress": 0.2}, 56.5, True, (0, 8)),
        ({"spacing": 9, "tendon": "cfcc_17.2"}, 50.5, True, (8, 11.5)),
        ({"spacing": 8, "tendon": "cfcc_35.5"}, 30.5, True, (15.5, 27.5)),
        ({"spacing": 4, "girder": "Tx70", "prestress": 0.75}, 56.5, False, (16, 61.5)),
    ],
    ids=[
        "rupture, deck",
        "rupture, flange",
        "thin deck",
        "crushing, deck",
        "crushing, flange",
        "crushing, web",
        "rupture, web",
    ],
)
def test_gradients_agree_with_finite_differences(x64, case, tendons, crushes, block):
    girder, inputs = built(EIGHTY | case).girder, np.append(np.full(len(NAMES), 1.003), tendons)
    (moment, found), gradient = moment_and_gradient(girder, inputs)
    assert found.crushes == crushes and block[0] < 0.85 * found.neutral_axis < block[1]
    steps = 1e-5 * np.eye(len(inputs))
    differences = [
        moment_and_gradient(girder, inputs + h)[0][0] - moment_and_gradient(girder, inputs - h)[0][0] for h in steps
    ]
    np.testing.assert_allclose(gradient, np.array(differences) / 2e-5, rtol=1e-5, atol=1e-7 * moment)


def test_three_lumped_rows_equal_all_the_rows():
    check, girder = built().check, built().girder
    slack = check.replace(parameters={"girder": with_tendons(girder, stay_taut=False)})
    lumped, full = capacities_at([check, slack], [np.linspace(1, 72, 50)] * 2)
    assert girder.tendons.stay_taut
    np.testing.assert_allclose(lumped.moment, full.moment, rtol=1e-10)
