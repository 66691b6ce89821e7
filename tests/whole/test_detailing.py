"""Girders as they are drawn: zones, steps, diaphragms, bars at transfer, and damage over a length."""

import re

import numpy as np
import pytest
from helpers import ROOT
from whole_girders import PLAIN, AtStation, governing, ratings, verdict, whole

import jaxcal
from jaxcal.bridges.candidates import leanest_zones
from jaxcal.workflow.verdict_rows import bars_needed

pytestmark = pytest.mark.usefixtures("x64")

ZONED = PLAIN | {"stirrup_area": 0.4, "stirrup_spacing": "6@10; 12@35; 24@45"}
TX54 = PLAIN | {"girder": "Tx54", "span": 100, "tendons": 30}  # in rows of 14, 14 and 2


@pytest.mark.parametrize(("x", "spacing"), [(5, 6), (10, 6), (10.1, 12), (40, 24), (85, 6)])
def test_a_station_has_the_stirrups_of_its_zone(x, spacing):
    uniform = ZONED | {"stirrup_spacing": spacing}
    assert AtStation(whole(ZONED), x).result("shear").capacity == AtStation(whole(uniform), x).result("shear").capacity


def test_shear_is_checked_where_a_wider_zone_starts():
    found = verdict(ZONED | {"stirrup_spacing": "6@10; 24"})
    assert found.x[found.governing("shear")[1]] == pytest.approx(120, abs=0.02)


@pytest.mark.parametrize(
    "columns",
    [
        {"stirrup_spacing (mm)": "152.4@3.048; 304.8@10.668; 609.6@13.716"},
        {"stirrup_spacing": "0.5 ft@120 in; 12@35'; 24@45"},
        {"stirrup_spacing": [[10, 6], [35, 12], [45, 24]]},
        {"stirrup_spacing": 6, "stirrup_zones": "6@10; 12@35; 24@45"},
    ],
)
def test_zones_in_other_forms(columns):
    zones = whole(PLAIN | {"stirrup_area": 0.4} | columns).case.zones
    np.testing.assert_allclose(zones, [(120, 6), (420, 12), (540, 24)])


def test_the_leanest_zones():
    x, widest = 12.0 * np.array([4, 9.5, 20, 30, 40]), np.array([6.0, 12, 9, 24, 24])
    zones = [leanest_zones(0.4, x, widest, most) for most in (1, 2, 3)]
    assert [one.spacings for one in zones] == [(6,), (6, 9), (6, 9, 24)] and zones[2].ends == (120, 360, 480)


def test_each_step_bonds_from_its_own_length():
    stepped = whole(TX54 | {"debond_length": "4@3; 4@6; 2@12", "end_length": 0})
    bonded = [AtStation(stepped, x).prestress.area / 0.217 for x in (3, 4.5, 6, 9, 15)]
    assert bonded == pytest.approx([20, 22, 24, 28, 30])


@pytest.mark.parametrize(
    ("steps", "where", "ratio"),
    [
        ("4@3; 4@9", "ending at one section", 1),
        ("6@3; 4@9", "ending at one section", 6 / 4),
        ("6@3; 6@9", "ending at one section", 1),
        ("4@3; 4@4.5", "distance between steps", 2),
        ("4@3; 4@7; 4@11; 4@15", "share of a row", (6 + 8 * 4 / 18) / 14 / 0.45),
    ],
)
def test_the_rules_of_debonding(steps, where, ratio):
    """Six of each full row can be debonded. Any more are spread over the 18 that are left."""
    found, result = governing(TX54 | {"debond_length": steps}, "debonding")
    assert (found, result.ratio) == (where, pytest.approx(ratio))


def test_one_length_for_many_tendons_breaks_them():
    assert governing(TX54 | {"debonded_tendons": 12, "debond_length": 15}, "debonding")[1].ratio == 2


def test_diaphragms_by_hand():
    """They are not symmetric, so the worse half stands for both."""
    plain, loaded = whole(PLAIN), whole(PLAIN | {"diaphragms": "3@20; 2@45"})

    def more(x, effect):
        return np.subtract(*(getattr(AtStation(one, x).station.place, effect).deck for one in (loaded, plain)))

    reaction = 3 * 70 / 90 + 1
    assert [more(x, "moment") / 12 for x in (10, 45)] == pytest.approx([10 * reaction, 45 * reaction - 3 * 25])
    assert [more(x, "shear") for x in (10, 30)] == pytest.approx([reaction, 3 * 20 / 90 + 1])


@pytest.mark.parametrize("prestress", ["162 ksi", 162, "60 %", "1116.95 MPa"])
def test_a_prestress_can_be_a_stress(prestress):
    assert AtStation(whole(PLAIN | {"prestress": prestress}), 45).losses.effective == pytest.approx(162, rel=1e-5)


@pytest.mark.slow
def test_the_manuals_drawing_is_read_whole(tmp_path):
    [table] = re.findall(r"```csv\n(.*?)```", (ROOT / "docs/whole-girder.md").read_text(encoding="utf-8"), re.S)
    (tmp_path / "drawing.csv").write_text(table, encoding="utf-8")
    summary = jaxcal.run("girder_checks", cases=tmp_path / "drawing.csv", beta_precision=0.1).summary
    assert summary["warnings"] == [] and summary["failing"] == {"Creek Road": []}


BEAM = {"span": 40, "girder": "rectangle", "outline": "16@0; 16@40", "spacing": 4, "tendon": "steel_0.6"}
BEAM |= {"tendon_layout": "6@6", "moment_distribution": 0.3, "shear_distribution": 0.4}


def test_the_bars_that_transfer_needs_by_hand():
    """At the end of the transfer length, with a triangle of tension on a rectangle."""
    at = AtStation(whole(BEAM), 27 / 12)
    force, moment = 6 * 0.217 * (202.5 - at.losses.immediate), at.station.place.moment.at_release
    bending = (force * 14 - moment) / (16 * 40**2 / 6)
    tension = bending - force / 640
    depth = 40 * tension / (2 * bending)
    assert tension > 0.2 and bars_needed(verdict(BEAM)) == pytest.approx(tension / 2 * 16 * depth / 30)


@pytest.mark.parametrize(("bars", "passes"), [(None, True), ("1.2@38", True), ("0.2@38", False), ("3@22", False)])
def test_bars_that_are_given_must_be_enough_and_in_the_tension(bars, passes):
    assert (governing(BEAM | {"mild_steel": bars}, "transfer_tension")[1].ratio <= 1) == passes


@pytest.mark.slow
def test_cut_strands_take_hold_again_beyond_the_damage():
    stations, damaged = [24, 65, 66, 88], PLAIN | {"lost_strands": 8}
    sound, everywhere, local = (
        ratings(case, stations)[0] for case in (PLAIN, damaged, damaged | {"damage_from": 60, "damage_to": 65.5})
    )
    flexure = [found["flexure"].terms.nominal for found in (sound, everywhere, local)]
    assert flexure[2][[0, 1, 3]] == pytest.approx([flexure[0][0], flexure[1][1], flexure[0][3]])
    tension = [found["service_tension soffit"].terms.dead[2] for found in (sound, everywhere, local)]
    assert tension[2] == pytest.approx(tension[1] + (tension[0] - tension[1]) * 6 / 36)


@pytest.mark.slow
def test_damage_in_the_far_half_governs_there():
    found, x = ratings(PLAIN | {"lost_strands": 12, "damage_from": 60, "damage_to": 65})
    assert x[found["flexure"].governing] == pytest.approx(60)


@pytest.mark.slow
def test_a_laminate_counts_only_where_it_is_developed():
    damaged = PLAIN | {"lost_strands": 14}
    repaired, stations = damaged | {"laminate_thickness": "1 mm", "wrap_height": 18}, [20, 30.2, 45]
    bare, everywhere, local = (
        ratings(case, stations)[0]["flexure"].factors
        for case in (damaged, repaired, repaired | {"laminate_from": 30, "laminate_to": 60})
    )
    assert all(everywhere > bare) and local == pytest.approx([bare[0], bare[1], everywhere[2]])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stirrup_spacing": "12@35; 6@10"}, "zones must be in order"),
        ({"stirrup_spacing": "6@10; 12@10"}, "zones must be in order"),
        ({"stirrup_spacing": "6@10; 12@95"}, "a zone ends beyond the span"),
        ({"stirrup_spacing": "6@10; 12@80; 6@90"}, "a zone starts beyond midspan"),
        ({"stirrup_spacing": "6; 12@10"}, "must be like '6@10; 12@35'"),
        ({"stirrup_spacing": 9, "stirrup_zones": "6@10; 12@45"}, "the closest spacing of stirrup_zones"),
        ({"debond_length": "4@3; 4@95"}, "less than half the span"),
        ({"debond_length": "4@3; 4@6", "debonded_tendons": 6}, "the steps of debond_length hold 8"),
        ({"debond_length": "4@3; 4@6", "debonded_tendons": 0}, "the steps of debond_length hold 8"),
        ({"debond_length": "14@3; 14@6"}, "28 must be fewer"),
        ({"diaphragms": "2@90"}, "must lie within the span"),
        ({"prestress": 60}, "or a stress with its unit"),
        ({"prestress": "260 ksi"}, "more than 0.9 of the tendon's strength"),
        ({"concrete_weight": 0.15}, "check its unit"),
    ],
)
def test_impossible_detailing_names_its_row(changes, message):
    with pytest.raises(jaxcal.InputError, match=f"entry 2.*{message}"):
        jaxcal.run("girder_checks", cases=[ZONED, ZONED | {"name": "bad"} | changes])
