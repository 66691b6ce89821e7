"""A girder is drawn as its case describes it, and each identifier has its words."""

import re
from collections import Counter

import numpy as np
import pytest
from helpers import ROOT, cases
from matplotlib.path import Path

from jaxcal.bridges.limits.criteria import CHECKS
from jaxcal.inputs import catalogue
from jaxcal.reporting.drawing import DrawnGirder
from jaxcal.reporting.views import elevation
from jaxcal.rows import names

WITH_GRIDS = [name for name, girder in catalogue.girders().items() if "strand_rows" in girder]


@pytest.mark.parametrize("girder", WITH_GRIDS)
def test_every_tendon_of_a_full_grid_is_drawn_in_the_concrete(girder):
    standard = catalogue.girders()[girder]
    width, positions = max(w for _, w in standard["outline"]), sum(count for _, count in standard["strand_rows"])
    drawn = DrawnGirder(cases([{"girder": girder, "span": 60, "spacing": f"{width} in", "girders": 6}])[0], positions)
    places = [(tendon.x, tendon.y) for tendon in drawn.at_midspan()]
    assert len(places) == positions and Path(drawn.outline).contains_points(places).all()
    assert not drawn.void or not Path(drawn.void).contains_points(places).any()


def test_each_kind_of_tendon_is_drawn_where_it_runs():
    case = {"girder": "Tx54", "spans": "80; 120", "spacing": 8, "tendons": 30, "harped_tendons": 4, "harp_height": 50}
    drawn = DrawnGirder(cases([case | {"debond_length": "4@3; 2@6", "top_tendons": "2@51"}])[0], 30, harp_share=0.4)
    assert Counter(one.kind for one in drawn.at_midspan()) == {"straight": 20, "harped": 4, "debonded": 6, "top": 2}
    view = elevation(drawn, "us")
    corners = np.array([re.findall(r"[\d.]+", path) for kind, path in view.paths if kind == "harped"], float)
    feet = (corners[:, ::2] - view.origin[0]) / view.scale[0] / 12
    assert feet.ravel() == pytest.approx([0, 32, 40, 80, 48, 40, 80, 128, 140, 200, 152, 140], abs=0.1)


def test_every_check_and_screen_has_its_words():
    source = " ".join(file.read_text(encoding="utf-8") for file in (ROOT / "jaxcal").rglob("*.py"))
    screens = set(re.findall(r'Screen\(\s*"(\w+)"', source)) - {"rigid_section"}  # a remark, and no screen of a row
    assert screens == set(names.SCREENS) and set(CHECKS) == set(names.FAILURES) <= set(names.CHECKS)


def test_names():
    assert names.case_title("Mill Lane, cfcc_15.2, span 2") == "Mill Lane with 15.2 mm CFRP cable, span 2"
    assert names.case_title("my_bridge") == "my_bridge"
    assert [names.factor_symbol(one) for one in ("gamma_M", "phi exterior", "f_y")] == ["γM", "φ for exterior", "fy"]
