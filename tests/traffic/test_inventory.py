"""An inventory as a design space. The file is invented, in FHWA's format."""

import csv
import gzip
import io
import re
import shlex
import shutil

import pytest
from helpers import EXAMPLES, ROOT, cli

import jaxcal
from jaxcal import InputError

FILE = EXAMPLES / "cases/inventory.txt"
TEXT = FILE.read_text()


def fitted(file=FILE, **changes):
    return jaxcal.run("fit_factors", inventory=file, resistance="bias_cov", **changes)


def test_every_structure_is_accounted_for():
    found = fitted().summary["inventory"]
    assert [found[key] for key in ("read", "matching", "used", "classes", "assumed_truck_percentage")] == [
        15,
        11,
        5,
        4,
        1,
    ]
    assert list(found["left_out"].values()) == [1] * 10


def test_a_class_has_its_bridges_means_and_weight():
    results = fitted(units="si")
    interior, exterior = (row for row in results.rows if 25 < row["span"] < 26)
    # Either deck, less two overhangs of 3 ft, is about 34 ft wide, and takes five girders.
    assert (interior["span"], interior["spacing"]) == pytest.approx((25.3, (12.25 - 1.8288) / 4))
    assert interior["adtt"] == pytest.approx((10_000 * 0.2 * 0.55 * 1200) ** 0.5) and "Tx46" in interior["case"]
    assert (interior["weight"], exterior["weight"]) == pytest.approx((2 * 3 / 5, 2 * 2 / 5))
    assert all("no assessment of a real one" in row["note"] for row in results.rows)
    assert "no row assesses a real bridge" in results.summary["headline"]


def test_each_class_takes_the_bias_of_its_own_traffic():
    table = EXAMPLES / "cases/live_bias.csv"
    results = jaxcal.run("design_point_factors", inventory=FILE, live_bias=table)
    row = max((row for row in results.rows if row["format"] == "current"), key=lambda row: row["adtt"])
    case = {key: row[key] for key in ("span", "spacing", "girder")} | {"skew": 35}
    alone = jaxcal.run("design_point_factors", cases=[case], live_bias=table, adtt=4500).rows
    [same] = [one for one in alone if all(one[key] == row[key] for key in ("material", "effect", "format"))]
    assert row["beta"] == pytest.approx(same["beta"]) and results.summary["inventory"]["used"] == 5


def resaved(delimiter):
    """As a spreadsheet leaves it."""
    rows = [re.findall(r"(?:^|,)('.*?'(?=,)|[^,]*)", line) for line in TEXT.splitlines()]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(
        [c.strip("'").removeprefix("0") or c for c in r] for r in rows
    )
    return text.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TEXT.encode()),
        resaved(",").encode("utf-8-sig"),
        resaved(";").replace(".", ",").encode("utf-16"),
        resaved(";").replace(".", ",").replace("000;", ".000;").encode(),
        resaved("\t").replace("000\t", ",000\t").encode(),
    ],
    ids=["gzip", "commas", "semicolons", "points between thousands", "commas between thousands"],
)
def test_other_spellings_of_the_file(tmp_path, content):
    (tmp_path / "nbi").write_bytes(content)
    assert fitted(tmp_path / "nbi").rows == fitted().rows


def test_a_malformed_record_is_named(tmp_path):
    (tmp_path / "nbi").write_text(TEXT + "00,cut short\n" + TEXT.splitlines()[1].replace("25.0", "long"))
    summary = fitted(tmp_path / "nbi").summary
    assert summary["inventory"]["malformed_lines"] == [17, 18] and "lines 17, 18" in summary["warnings"][0]


def test_a_truck_share_of_nothing_is_taken_as_not_counted(tmp_path):
    (tmp_path / "nbi").write_text(TEXT.replace("19.5,1,15", "19.5,1,0").replace("'Route 2',4000", "'Route 2',0"))
    results = fitted(tmp_path / "nbi")
    adtts = [row["adtt"] for row in results.rows]
    assert (min(adtts), max(adtts)) == pytest.approx((1, 30_000 * 0.10))
    no_trucks, no_traffic = results.summary["warnings"][:2]
    assert "0 % for 1 of the 5 bridges used (INVENTED04)" in no_trucks and "(INVENTED03)" in no_traffic


def test_a_duplicate_weighs_nothing(tmp_path):
    (tmp_path / "nbi").write_text(TEXT + TEXT.splitlines()[1])
    results = fitted(tmp_path / "nbi")
    assert sum(row["weight"] for row in results.rows) == pytest.approx(5)
    assert results.summary["inventory"]["left_out"]["its record is a duplicate"] == 1


def test_exterior_girders_get_the_rigid_section_check():
    results = fitted()
    assert not any("`girders`" in warning for warning in results.summary["warnings"])
    [exterior] = (row for row in results.rows if "Tx46 ext" in row["case"] and row["span"] < 85)
    case = {key: exterior[key] for key in ("span", "spacing")} | {"girder": "Tx46", "position": "exterior", "skew": 5}
    [alone] = jaxcal.run("fit_factors", cases=[case | {"girders": 5}], resistance="bias_cov").rows
    assert exterior["rigid_section"] == alone["rigid_section"] != "not made"
    assert exterior["moment_distribution"] == pytest.approx(alone["moment_distribution"])


@pytest.mark.parametrize(
    ("content", "changes", "message"),
    [
        ("span,girder\n80,Tx46\n", {}, "has no column STRUCTURE_KIND_043A"),
        (TEXT.replace(",5,02,", ",3,02,"), {}, "12 because it is not prestressed"),
        (TEXT.replace("\n00,", "\n"), {}, "records are malformed"),
        (TEXT, {"cases": "bridges.csv"}, "give one of them"),
    ],
    ids=["header", "none", "malformed", "both"],
)
def test_refusals(tmp_path, content, changes, message):
    (tmp_path / "nbi").write_text(content)
    with pytest.raises(InputError, match=message):
        fitted(tmp_path / "nbi", **changes)


@pytest.mark.slow
def test_the_tutorial_goes_from_trucks_to_factors(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "experiments")
    [block] = re.findall(r"```shell\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(encoding="utf-8"), re.S)
    commands = [shlex.split(line)[3:] for line in block.splitlines()]
    assert [cli(*arguments, cwd=tmp_path).returncode for arguments in commands] == [0, 0]
    [folder] = tmp_path.glob("outputs/*/*")
    summary = jaxcal.load_results(folder).summary
    assert summary["status"] == "ok" and "SYNTHETIC" in summary["headline"] and (folder / "report.html").exists()


def test_other_kinds_are_taken_when_asked_and_each_has_its_factor(tmp_path):
    codes = ["5,02,25", "6,02,25", "5,05,18", "6,05,18", "5,01,10", "5,04,30", "6,04,30", "5,06,40", "5,05,40"]
    header = "name,kind,type,span (m),deck_width (m),adt,truck_percentage,skew,direction"
    lines = [f"{number},{code},12.2,1000,10,0,1" for number, code in enumerate(codes, 1)]
    (tmp_path / "kinds.csv").write_text("\n".join([header, *lines]))
    assert fitted(tmp_path / "kinds.csv").summary["inventory"]["used"] == 1

    results = fitted(tmp_path / "kinds.csv", inventory_rules={"kinds": "all"}, group_by="kind")
    found, kinds = results.summary["inventory"], {entry["kind"]: entry for entry in results.summary["kinds"]}
    assert (found["prestressed"], found["used"], len(found["left_out"])) == (9, 6, 3)
    simple = {"I-girders", "adjacent boxes", "slab beams", "decked tees"}
    assert set(kinds) == simple | {"continuous I-girders", "continuous adjacent boxes"}
    for entry in kinds.values():
        assert entry["weight"] == pytest.approx(1) and entry["lowest_fitted"] <= 3.5 <= entry["highest_fitted"]
    box = next(
        case
        for case in results.provenance["resolved"]["cases"]
        if len(case.get("spans", ())) == 2 and "B" in case["girder"]
    )
    assert (box["girder"], box["girders"], box["deck_thickness"]) == ("B27-48", 10, 5)


def test_traffic_that_the_bias_ignores_is_warned_of_as_the_inventorys():
    [warning] = [warning for warning in fitted().summary["warnings"] if "no effect" in warning]
    assert warning.startswith("The inventory's truck traffic") and "live_bias" in warning and "class" not in warning


@pytest.mark.parametrize("source", [{"inventory": FILE}, {"space": {"spans": [60, 80], "spacings": [8]}}])
def test_a_fit_says_that_it_has_no_barrier_load(source):
    def warns(**changes):
        results = jaxcal.run("fit_factors", resistance="bias_cov", **source, **changes)
        return any(warning.startswith("No barrier load is given") for warning in results.summary["warnings"])

    assert warns() and not warns(bridge={"barrier_load": 0.2}) and not warns(bridge={"barrier_load": 0})
