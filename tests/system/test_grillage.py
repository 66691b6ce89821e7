"""The grillage and the trucks on it, against PyNite, a search of every placing, and independent arithmetic."""

import itertools
import math

import numpy as np
import pytest
from helpers import built as built_girder
from helpers import cases, cli, settings
from whole_bridges import EIGHTY, built, sharing

import jaxcal
from jaxcal.bridges.system.sharing import Layout
from jaxcal.codes.design_code import code_of
from jaxcal.loads.lanes import Roadway, worst_placings
from jaxcal.sections.shape import Shape


def test_the_five_shares_of_a_load_on_the_edge_girder():
    found = sharing().responses.moment.ordinates[:5, 10, 0] / (960 / 4)
    assert found == pytest.approx([0.68811, 0.26513, 0.07205, -0.00094, -0.02435], abs=1e-5)


@pytest.mark.parametrize(
    ("span", "girder", "spacing", "girders", "shares"),
    [
        (40, "Tx28", 80, 4, (0.618, 0.531, 0.601)),
        (60, "Tx28", 112, 4, (0.666, 0.667, 0.735)),
        (80, "Tx34", 108, 5, (0.623, 0.656, 0.665)),
        (100, "Tx54", 102, 5, (0.641, 0.645, 0.664)),
        (120, "Tx62", 104, 4, (0.646, 0.660, 0.667)),
    ],
)
def test_the_design_trucks_shares_on_the_thesis_bridges(span, girder, spacing, girders, shares):
    own = sharing(span=span, girder=girder, spacing=spacing / 12, girders=girders)
    one, *several = (placing.share for placing in own.placings("moment", 0))
    interior = own.worst("moment", own.governing("moment", exterior=False)).share
    assert (one, max(several), interior) == pytest.approx(shares, rel=0.015)


def test_a_rectangles_torsion_constant():
    stocky = Shape(((0, 10), (30, 10))).approximate_torsion_constant()
    assert stocky == pytest.approx(300**4 / (40 * 300 * (100 + 900) / 12))


def test_the_grillage_closes_a_trough_with_its_deck():
    trough = {"outline": "30@0; 42@44; 72@44; 72@48", "void": "0@9; 23@12; 34@48", "framing": "spread_boxes"}
    [case] = cases([{"girder": "own", "span": 80, "spacing": 8, "deck_thickness": 8} | trough])
    torsion = Layout(case, 5, 1.0, code_of(settings())).grillage.girder_torsion[1]
    assert torsion == pytest.approx(430_700 + (96 - 72) * 8**3 / 6, rel=0.01)


def test_a_skewed_deck_with_a_diaphragm_agrees_with_pynite():
    from Pynite import FEModel3D

    own = sharing(girders=4, skew=35, diaphragms="2@32", diaphragm_depth=24, diaphragm_thickness=10)
    grillage, tan, n = own.layout.grillage, math.tan(math.radians(35)), math.sqrt(2)
    model = FEModel3D()
    model.add_material("concrete", 1.0, 1 / 2.4, 0.2, 0)
    for line, k in itertools.product(range(21), range(4)):
        model.add_node(f"{line},{k}", 48 * line + 108 * k * tan, 0, 108 * k)
        model.def_support(f"{line},{k}", True, line in (0, 20), True, False, True, False)

    def member(name, start, end, inertia, torsion):
        model.add_section(name, 1000, inertia, inertia, torsion)
        model.add_member(name, start, end, "concrete", name)

    for line, k in itertools.product(range(20), range(4)):
        stiffness = grillage.girder_inertia[k], grillage.girder_torsion[k]
        member(f"girder {line},{k}", f"{line},{k}", f"{line + 1},{k}", *stiffness)
    for line, k in itertools.product(range(21), range(3)):
        slab = 48 * math.cos(math.radians(35)) * 8**3 / (2 if line in (0, 20) else 1)
        inertia, torsion = slab / 12 + (line == 8) * 10 * 24**3 / 12, slab / 6 + (line == 8) * 0.246 * 24 * 10**3
        member(f"strip {line},{k}", f"{line},{k}", f"{line},{k + 1}", inertia / n, torsion / n)
    model.add_node_load("7,1", "FY", -1.0)
    model.analyze_linear(check_stability=False)

    moments = [
        -(model.members[f"girder 9,{k}"].moment("Mz", 48) + model.members[f"girder 10,{k}"].moment("Mz", 0)) / 2
        for k in range(4)
    ]
    assert own.responses.moment.ordinates[:4, 7, 1] == pytest.approx(moments, rel=2e-3)
    for line, surfaces in ((0, own.responses.near_reaction), (20, own.responses.far_reaction)):
        reactions = [model.nodes[f"{line},{k}"].RxnFY["Combo 1"] for k in range(4)]
        assert surfaces.ordinates[:4, 7, 1] == pytest.approx(reactions, abs=2e-4)


def test_the_girders_together_carry_every_truck_wherever_it_stands():
    own = sharing(girders=9, spacing=6)
    for placing in own.placings("moment", 0):
        assert own.moments_under(placing).sum() == pytest.approx(placing.presence * len(placing.places))


def test_the_lanes_are_placed_as_a_search_of_every_placing_has_them():
    """Two lanes of 12 ft on a roadway of 27 ft, with each truck up to a foot from its lane's middle."""
    roadway = Roadway(0.0, 324.0, 144.0, 72.0, 24.0, (1.2, 1.0))
    shares = np.random.default_rng(3).random(len(roadway.centres))
    in_lane = [shares[edge : edge + 25].max() for edge in range(324 - 144 + 1)]
    two = max(in_lane[a] + in_lane[b] for a in range(37) for b in range(a + 144, 181))
    assert [placing.share for placing in worst_placings(shares, roadway)] == pytest.approx([1.2 * shares.max(), two])


def test_a_diaphragm_evens_out_the_interior_girders_moments_and_skew_loads_the_corner():
    assert sharing(diaphragms="2@40", diaphragm_depth=28).worst("moment", 2).share < sharing().worst("moment", 2).share
    assert sharing(skew=40).worst("shear", 0).share > sharing().worst("shear", 0).share
    assert sharing(skew=-40).worst("shear", 0).share == pytest.approx(sharing(skew=40).worst("shear", 0).share)


@pytest.mark.parametrize(("position", "share"), [("interior", 0.665), ("exterior", 0.656)])
def test_a_sample_takes_the_grillages_share_and_the_design_keeps_the_codes(position, share):
    case = EIGHTY | {"position": position}
    usual, girder = built_girder(case), built_girder(case, load_sharing="grillage")
    eta = girder.check.variables["distribution_factor"]
    mean_of_reciprocal = (1 + (eta.std / eta.mean) ** 2) / eta.mean  # of a lognormal
    assert girder.loads.share.lanes * mean_of_reciprocal == pytest.approx(share, rel=0.005)
    assert (eta.family, eta.std / eta.mean, girder.mu) == ("lognormal", pytest.approx(0.1), usual.mu)


@pytest.mark.slow
def test_a_whole_girders_shear_takes_the_grillages_share_in_shear():
    """A case that gives the grillage's shares as its own, and the grillage's error as its η, has the same β's."""
    case = EIGHTY | {"tendon": "steel_0.6", "tendons": 28, "modular_ratio": 2**0.5}
    own = sharing()
    shares = {f"{e}_distribution": own.worst(e, own.governing(e, False)).share for e in ("moment", "shear")}
    error = {"distribution_factor": {"bias": 1.01, "cov": 0.1, "distribution": "lognormal"}}
    by_grillage = jaxcal.run("girder_checks", cases=[case], load_sharing="grillage", stations=[6, 40]).rows
    by_hand = jaxcal.run("girder_checks", cases=[case | shares], variables=error, stations=[6, 40]).rows
    assert [row["beta"] for row in by_grillage[1:3]] == pytest.approx([row["beta"] for row in by_hand[1:3]], abs=1e-3)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"girders": 2, "position": "exterior"}, "takes 3 to 32 girders"),
        ({"girders": 13}, "at most 12 girders"),
        ({"girders": 3, "spacing": 4, "overhang": 1}, "narrower than one lane"),
        ({"deck_thickness": 0, "moment_distribution": 0.6}, "needs a deck"),
        ({"diaphragm_depth": 30}, "give the diaphragms' places"),
    ],
)
def test_a_bridge_that_the_model_does_not_fit_is_refused(columns, cause):
    with pytest.raises(jaxcal.InputError, match=f"eighty.*{cause}"):
        built(EIGHTY | columns)


@pytest.mark.slow
def test_a_bridge_without_its_number_of_girders_has_exit_status_2(tmp_path):
    (tmp_path / "cases.csv").write_text("name,span,girder,spacing\nMill Lane,80,Tx34,9\n")
    done = cli("+experiment=bridge", "cases=cases.csv", cwd=tmp_path)
    assert done.returncode == 2 and "Mill Lane" in done.stderr and "girders: is missing" in done.stderr
