"""Other makers' headers and formats, and the setting `columns`."""

import numpy as np
import pytest
from truck_files import FIXED, METRE, PLAIN, TRUCKS, read, table

import jaxcal
from jaxcal import InputError
from jaxcal.inputs.streams import Stream
from jaxcal.inputs.trucks.reader import TruckFile

KG = 0.45359237
MANY = PLAIN + PLAIN.split("\n", 1)[1] * 99


def wheels(left, right):
    """The left wheel carries 40 % of each axle."""
    header = [name.format(k) for k in range(1, 6) for name in (right, left)]
    lines = [[*header, *(f"axle_{k}_{k + 1}_spacing" for k in range(1, 5))]]
    for weights, spacings in TRUCKS:
        cells = [f"{weight * share / 1000:g}" for weight in weights for share in (0.6, 0.4)]
        lines.append([*cells, *[""] * (10 - len(cells)), *(f"{spacing / 10:g}" for spacing in spacings)])
    return "".join(",".join(line) + "\n" for line in lines)


def python_lists(before=()):
    """Padded with zeros, as pandas writes lists of text."""
    lines = [",number,total_weight,weight_per_axle,axle_distance"]
    for k, (weights, spacings) in enumerate(TRUCKS):
        kips = [f"{weight / 1000}" for weight in weights] + ["0"]
        feet = [*before, *(f"{spacing / 10}" for spacing in spacings), "0"]
        lines.append(f'{k},{k},{sum(weights) / 1000},"{kips}","{feet}"')
    return "\n".join(lines)


TABLES = {
    "wheels": wheels("axle_{}_lt_weight", "axle_{}_rt_weight"),
    "wheels in words": wheels("Left Wheel Weight {} (kip)", "Right Wheel Weight {} (kip)"),
    "wheels in letters": wheels("WL{}", "WR{}"),
    "wheels in brackets": wheels("Axle {} (left)", "Axle {} (right)"),
    "Swiss": table("AWT{:02d}", "W{}_{}", KG, 3.048, ";", "0"),
    "Swiss headers in the run's units": table("AWT{:02d}", "W{}_{}"),
    "Swiss headers with units": table("AWT{}kg", "W{}_{}M", KG, METRE),
    "Python's lists": python_lists(),
    "lists with the spacing before each axle": python_lists(["0"]),
    "numbers in brackets": table("Weight[{}]", "Spacing ({}-{})"),
    "a title that could be a header": "Axle weights and spacings\nsep=,\n" + PLAIN,
    "an old header as a comment": "# " + table("w{} (lb)", "s{}").splitlines()[0] + "\n" + PLAIN,
    "NumPy's header": "# " + table("w{}", "s{}", delimiter=" ", blank="0"),
    "a first column headed #": PLAIN.replace("site", "#"),
    "line breaks in cells": table('"w{}\n(lb)"', "s{}", 1).replace("A,", '"Mill Lane,\nnorth",'),
    "blanks before quotes": PLAIN.replace("w2", ' "w2"'),
    "empty cells beyond the header": PLAIN.replace("\nA", ",,,\nA").replace(",,,\n", "\n", 1),
    "thousands in a Windows code page": table("w{} (lb)", "s{}", 1).replace("16500", "16\xa0500").encode("cp1252"),
    "the Guide's fields as CSV": "W,4,123,1,1,2024,3,15,7,4,,18300,2,8500,252,9800\n"
    "W,4,123,1,1,2024,3,15,7,9,,76000,5,11000,150,16000,44,16500,310,17000,42,15500\n"
    "W,4,123,1,1,2024,3,15,7,6,,36000,3,12000,170,12000,45,12000\n",
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_of_other_makers(tmp_path, name):
    trucks, file = read(tmp_path, TABLES[name])
    assert trucks == TRUCKS and not file.malformed


# One truck of 6.2, 11.4 and 7.4 t, at 3.6 and 5.7 m.
METRIC = {
    "2001": "W17018115311211071606   025003062036114057074",
    "MON": "     1001 5 32012 71512345 3 2 25000 80 9300101800 6200 360011400 5700 7400    0",
    "CASTOR": "1001 5 312 7151234222 250 93311 18 623611457 74" + " 0  0" * 6,
    "BeDIT": "1001 5 312 7151234222 250 93 301 18 62 36114 57 74" + "  0  0" * 17,
    "DITIS": "1001 5 32012 7151234222 250 93 311180 62198 36114198 57 74198" + "  0  0  0" * 17,
}


@pytest.mark.parametrize("name", METRIC)
def test_metric_records_without_a_header(tmp_path, name):
    trucks, file = read(tmp_path, "March\n" + (METRIC[name] + "\n") * 3)
    assert trucks == [([13669, 25133, 16314], [118, 187])] * 3
    assert name in file.layout.description and file.malformed.total() == 1


def test_the_marks_of_hours_of_2001(tmp_path):
    _, file = read(tmp_path, "\n".join([METRIC["2001"], METRIC["2001"][:19] + "-1", METRIC["2001"][:19] + " 0"]))
    assert list(file.skipped.values()) == [1, 1] and not file.malformed


def test_a_wheel_that_was_not_weighed_does_not_halve_its_axle(tmp_path):
    trucks, file = read(tmp_path, TABLES["wheels"] + "6,4,9,0,,,,,,,14\n")
    assert trucks == TRUCKS and file.named_lines == {"an axle has a weight for only one of its wheels": [5]}


def test_a_line_break_in_a_cell_leaves_the_lines_their_numbers(tmp_path):
    _, file = read(tmp_path, PLAIN.replace("A,", '"Mill Lane,\nnorth",') + "A,8,x,,,,14\n")
    assert list(file.named_lines.values()) == [[8]]


def test_a_truck_behind_a_comment_mark_is_counted(tmp_path):
    trucks, file = read(tmp_path, PLAIN + "# a remark\n#N/A,8,9,,,,14,,,\n")
    assert trucks == TRUCKS and file.named_lines == {"it starts with #, which marks a comment": [6]}


FOREIGN = table("Achslast{}", "Abstand{}")
WEIGHTS, SPACINGS = [f"Achslast{k}" for k in range(1, 6)], [f"Abstand{k}" for k in range(1, 5)]
NAMED = {
    "lists": (FOREIGN, {"weights": WEIGHTS, "spacings": SPACINGS}),
    "one by one": (PLAIN.replace("w1", "Steer").replace("s1", "AB"), {"weight_1": "steer", "spacing_1": "AB"}),
    "the other way round": (PLAIN.replace("w1", "Steer"), {"Steer": "weight_1"}),
    "cells that list": (python_lists().replace("weight_per_axle", "Lasten"), {"weights": "Lasten"}),
    "a unit in the header": (table("Achslast{} [lb]", "s{}", 1), {"weights": WEIGHTS}),
    "a unit within the header": (table("L_LB_{}", "s{}", 1), {"weights": [f"L_LB_{k}" for k in range(1, 6)]}),
    "the header's unit first": (table("Achslast{} [lb]", "s{}", 1), {"weights_kg": WEIGHTS}),
    "numbers in brackets": (table("Last ({})", "s{}"), {"weights": [f"Last ({k})" for k in range(1, 6)]}),
    "a unit in the name": (table("Achslast{}", "s{}", 1), {"weights_lb": WEIGHTS}),
    "over a spelling": (
        table("s{}", "w{}"),
        {"weights": ["s1", "s2", "s3", "s4", "s5"], "spacings": ["w1", "w2", "w3", "w4"]},
    ),
    "wheels": (
        wheels("G{}", "H{}"),
        {"left_weights": ["G1", "G2", "G3", "G4", "G5"], "right_weights": ["H1", "H2", "H3", "H4", "H5"]},
    ),
    "a code page": (PLAIN.replace("w1", "Größe").encode("cp1252"), {"weight_1": "Größe"}),
}


@pytest.mark.parametrize("name", NAMED)
def test_columns_names_the_users_own_headers(tmp_path, name):
    content, columns = NAMED[name]
    assert read(tmp_path, content, columns=columns)[0] == TRUCKS


def results_of(tmp_path, text, **changes):
    (path := tmp_path / "trucks.csv").write_text(text)
    return jaxcal.run("live_load", trucks=path, spans=[60], adtts=[1000], **changes)


def run(tmp_path, text, **changes):
    return results_of(tmp_path, text, **changes).summary


def test_an_entry_of_columns_that_is_never_used_is_named(tmp_path):
    summary = run(tmp_path, MANY.replace("w1", "Steer"), columns={"weight_1": "Steer", "gross": "GWV", "lane": "site"})
    [warning] = [warning for warning in summary["warnings"] if "no effect" in warning]
    assert "gross: GWV; lane: site." in warning and "Steer" not in warning
    assert summary["files"][0]["columns"]["weight_1"] == "Steer"
    assert "no effect" in " ".join(run(tmp_path, FIXED * 100, columns={"gross": "GVW"})["warnings"])


def test_a_refusal_shows_the_whole_header_and_what_was_understood(tmp_path):
    text = "Weights and spacings in March\n" + table("Achslast_der_Achse_{}", "s{}")
    with pytest.raises(InputError) as refusal:
        run(tmp_path, text, columns={"weights": ["A", "B"]})
    for part in (
        "line 2: no column gives the axles' weights.",
        text.splitlines()[1].replace(",", ", "),
        "understood: s1 as spacing_1, s2 as spacing_2, s3 as spacing_3, s4 as spacing_4.",
        "weights: A, B.",
        "columns={weights:[A,B,C]",
    ):
        assert part in str(refusal.value)


REFUSED = {
    "no column gives the other wheel": table("axle_{}_lt_weight", "s{}"),
    "line 5: a second table starts here": PLAIN + table("w{} (lb)", "s{}", 1),
    "The header is: site, Achslast1": FOREIGN.replace("A,", "W,"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_tables_that_would_be_misread_are_refused(tmp_path, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, REFUSED[message])


def test_what_the_numbers_suggest_is_said(tmp_path):
    swiss = TABLES["Swiss"]
    assert "read in kg and cm" in run(tmp_path, swiss + swiss.split("\n", 1)[1] * 99)["warnings"][0]
    from_the_front = ",".join(map(str, np.cumsum([12, 4, 25])))
    text = "w1,w2,w3,w4,s1,s2,s3\n" + f"10,15,15,15,{from_the_front}\n" * 300
    assert "measured from the first axle" in run(tmp_path, text)["warnings"][0]


def with_gross(text, per_pound):
    header, *lines = text.splitlines()
    rows = [f"{line},{sum(weights) * per_pound:g}" for line, (weights, _) in zip(lines, TRUCKS, strict=True)]
    return "\n".join([f"{header},gross", *rows]) + "\n"


@pytest.mark.parametrize("spacing", ["AxleDis{}", "Axle_Dst_{}", "AxleSpac{}", "AxSpcg{}", "Axle separation {}"])
def test_short_spellings_of_a_spacing_need_no_columns(tmp_path, spacing):
    assert read(tmp_path, table("AxleWt{}", spacing))[0] == TRUCKS


HALVES = table("w{}", "s{}", 0.5e-3)
ONE_PATH = {
    "no side": HALVES,
    "left wheels": table("LWheel_{}_W", "AxleDis{}", 0.5e-3),
    "right wheels": table("WR{}", "s{}", 0.5e-3),
    "a side that is blank": table("WR{}", "s{}", 0.5e-3).replace("site", "WL1,WL2").replace("A,", "0,,"),
    "lists": "right_weights,spacings\n4.25 4.9,25.2\n5.5 8 8.25 8.5 7.75,15 4.4 31 4.2\n6 6 6,17 4.5\n",
}


@pytest.mark.parametrize("name", ONE_PATH)
def test_a_scale_under_one_wheel_path_gives_half_of_each_axle(tmp_path, name):
    trucks, file = read(tmp_path, ONE_PATH[name], wheel_paths=1)
    assert trucks == TRUCKS and "doubled" in file.layout.description


@pytest.mark.parametrize("per_pound", [1e-3, 0.5e-3])
def test_its_gross_weight_is_of_the_truck_or_of_the_wheels_that_were_weighed(tmp_path, per_pound):
    _, file = read(tmp_path, with_gross(HALVES, per_pound), wheel_paths=1)
    [batch] = TruckFile(Stream(file.stream.path), file.settings).read()
    assert batch.gross == pytest.approx([sum(weights) / 1000 for weights, _ in TRUCKS])


def test_one_wheel_path_gives_the_bias_of_the_whole_axles_and_says_what_it_assumes(tmp_path):
    whole = results_of(tmp_path, MANY)
    halves = results_of(tmp_path, HALVES + HALVES.split("\n", 1)[1] * 99, wheel_paths=1)
    assert [row["bias"] for row in halves.rows] == pytest.approx([row["bias"] for row in whole.rows])
    assert "twice the one wheel" in halves.summary["headline"] and "wheel" not in whole.summary["headline"]


@pytest.mark.parametrize("text", [FIXED, TABLES["wheels"], PLAIN.replace("site", "WL1").replace("A,", "4,")])
def test_whole_axles_are_not_doubled_and_the_setting_gets_a_warning(tmp_path, text):
    assert read(tmp_path, text, wheel_paths=1)[0] == TRUCKS
    warnings = run(tmp_path, text * 100, wheel_paths=1)["warnings"]
    assert any("wheel_paths=1 has no effect" in warning for warning in warnings)


@pytest.mark.parametrize("header", ["WL{}", "WheelLoad{}"])
def test_wheels_that_are_named_as_axles_are_queried(tmp_path, header):
    _, file = read(tmp_path, table(header, "s{}"), columns={"weights": [header.format(k) for k in range(1, 6)]})
    assert "give wheel_paths=1" in file.layout.remarks[0]
