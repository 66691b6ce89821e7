import contextlib
import csv
import io
import json
import zipfile

import openpyxl
import pytest
from helpers import EIGHTY, EXAMPLES, built, cases, settings
from hypothesis import HealthCheck, given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

import jaxcal
from jaxcal import InputError
from jaxcal.bridges.live_bias import LiveBias
from jaxcal.inputs import catalogue, files, tables
from jaxcal.inputs.damage import DamagedCase
from jaxcal.inputs.live_bias import read_live_bias

CLEAN = """name,span,girder,spacing,position,live_moment
Brücke,85.5,Tx46,8,interior,1500.5
south,100,AASHTO-IV,7.25,exterior,2100
"""
ROWS = list(csv.reader(io.StringIO(CLEAN)))
FORMS = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows code page": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "the same, grouped": "sep=;\n"
    + CLEAN.replace(",", ";").replace(".", ",").replace("1500", "1.500").replace("2100", "2.100"),
    "thousands": CLEAN.replace("1500.5", '"1,500.5"').replace("2100", '"2,100"'),
    "case and spacing": CLEAN.replace("name,span,girder", " NAME , Span,Girder Type").replace(
        "live_moment", "Live  Moment"
    ),
    "spellings": CLEAN.replace("Tx46", "TX 46")
    .replace("AASHTO-IV", "Type IV")
    .replace("interior", "Int.")
    .replace("exterior", "EXT"),
    "title and empty rows": "Span list, district 4\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "units in values": CLEAN.replace("85.5", '"85\'-6"""').replace(",8,", ",96 in,").replace(",100,", ",30.48 m,"),
    "units in brackets": CLEAN.replace("spacing", "Spacing [in]").replace(",8,", ",96,").replace("7.25", "87"),
    "units as a suffix": CLEAN.replace("span", "span_m").replace("85.5", "26.0604").replace(",100,", ",30.48,"),
    "a row of units": CLEAN.replace("moment\n", "moment\n,(m),,ft,,kip-ft\n")
    .replace("85.5", "26.0604")
    .replace(",100,", ",30.48,"),
}


@pytest.fixture
def read(tmp_path):
    def read(content, name="cases.csv", warnings=None, **changes):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        found = cases(tmp_path / name, warnings, **changes)
        return [
            (c.name, c.label("girder"), c.position, *(round(x or 0, 6) for x in (c.span, c.spacing, c.live_moment)))
            for c in found
        ]

    return read


EXPECTED = [("Brücke", "Tx46", "interior", 1026, 96, 18006), ("south", "AASHTO-IV", "exterior", 1200, 87, 25200)]


def workbook(*sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append([float(cell) if str(cell).replace(".", "").isdigit() else cell for cell in row])
    return book, lambda: (book.save(output), output.getvalue())[1]


@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them(read, form):
    assert read(FORMS[form]) == EXPECTED


def test_yaml_json_and_xlsx(read):
    entries = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]
    assert read(json.dumps(entries), "cases.json") == read("cases: " + json.dumps(entries), "cases.yaml") == EXPECTED
    assert (
        read(workbook([["notes"]], [["A title"], [], *([None, *row] for row in ROWS)])[1](), "cases.xlsx") == EXPECTED
    )


def test_yaml_keeps_names_as_text_and_numbers_as_decimals(read):
    [(name, _, _, span, *_)] = read("- {name: no, span: 070, girder: Tx34, spacing: 8}", "cases.yaml")
    assert (name, span) == ("no", 840)


def test_a_code_page_is_reported_and_can_be_named(read):
    warnings, content = [], CLEAN.replace("Brücke", "Łódź").encode("cp1250")
    read(content, warnings=warnings)
    assert "encoding=" in warnings[0] and read(content, encoding="cp1250")[0][0] == "Łódź"


def test_an_ignored_column_is_named(read):
    warnings = []
    read(CLEAN.replace("position", "postion").replace("live_moment", "notes"), warnings=warnings)
    assert "'postion' (did you mean 'position'?)" in warnings[0] and "'notes'" in warnings[0]


def test_extra_columns_that_resemble_known_ones_are_ignored_and_named(read):
    warnings, extras = [], ["ID,Section,Length,", "7,north,300,", "8,south,410,"]
    content = "".join(extra + line for extra, line in zip(extras, CLEAN.splitlines(keepends=True), strict=True))
    assert (
        read(content, warnings=warnings) == EXPECTED and "'ID', 'Section'" in warnings[0] and "'Length'" in warnings[0]
    )


def test_all_bad_rows_are_listed_at_once(read):
    with pytest.raises(InputError) as caught:
        read("span,girder,spacing\n-80,Tx34,9\n80,Tx34,9\n80,Tx99,9\n80,Tx34,wide\n")
    for part in (
        "cases.csv, row 2: span: must be positive",
        "row 4: girder: unknown girder 'Tx99'",
        "row 5: spacing: 'wide'",
    ):
        assert part in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no rows"),
        ("span,girder\n80,Tx34", "no column gives spacing"),
        ("span,girder,spacing,span (m)\n80,Tx34,9,24", "both give span"),
        ("span,girder,spacing\n80,Tx34,8,5", "decimal comma"),
        ("span;girder;spacing;live_moment\n80;Tx34;9;1.500", "ambiguous"),
        ("span (furlong),girder,spacing\n80,Tx34,9", "not a unit of length"),
        ('span,girder,spacing,name\n80,Tx34,9,"a\n90,Tx34,9,b\n', "quotation marks"),
        ("name,span,girder,spacing\na,80,Tx34,9\na,90,Tx34,9", "is also the name"),
        ("span,girder,spacing,deck_strength\n80,Tx34,9,4000", "check its unit"),
        ("span,girder,spacing,tendon\n80,Tx34,9,cfcc_1.52", "unknown tendon"),
        ("span,girder,spacing,tendons\n80,Tx34,9,100", "do not fit"),
        ("span,girder,spacing,tendon_layout\n80,Tx34,9,4@40", "inside the girder"),
        ("span,girder,spacing,outline\n80,own,9,20@30; 20@0", "must rise from 0"),
        (b"\xd0\xcf\x11\xe0 and so on", "XLS file"),
        (b"PK\x03\x04 and no more", "not a readable XLSX"),
        (b"\x89PNG\r\n\x1a\n\0\0" + bytes(range(1, 250)), "not a text file"),
    ],
)
def test_the_cause_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("label", ["Total", ""])
def test_a_total_row_is_not_taken_for_a_test(tmp_path, label):
    rows = "".join(f"t{k},{100 + k},100\n" for k in range(5))
    (tmp_path / "tests.csv").write_text(f"specimen,measured,predicted\n{rows}{label},510,500\n")
    with pytest.raises(InputError, match="row 7: looks like a total"):
        jaxcal.run("professional_factor", tests=tmp_path / "tests.csv")


def test_strengths_in_different_units_are_converted():
    tests = [{"measured (kN·m)": 135.58179 * ratio, "predicted (kip-ft)": 100} for ratio in (0.9, 1.0, 1.1)]
    assert jaxcal.run("professional_factor", tests=tests).rows[0]["bias"] == pytest.approx(1)


@pytest.mark.parametrize("cell", ["=1+1", "#DIV/0!"])
def test_a_cell_without_a_value_does_not_take_the_default(read, cell):
    with pytest.raises(InputError, match="row 2: haunch: holds an error, or a formula"):
        read(workbook([["span", "girder", "spacing", "haunch"], [80, "Tx34", 9, cell]])[1](), "cases.xlsx")


def test_merged_cells_and_a_choice_of_sheets(read):
    book, save = workbook(ROWS, [ROWS[0], ROWS[2], ROWS[1]])
    book.worksheets[1].merge_cells("E2:E3")
    content = save()
    with pytest.raises(InputError, match="choose a sheet"):
        read(content, "cases.xlsx")
    assert [case[2] for case in read(content, "cases.xlsx", sheet=book.sheetnames[1])] == ["exterior"] * 2


def far_cell():
    book, save = workbook(ROWS)
    book.active["XFD1048576"] = 1
    return save()


def zip_bomb():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(101 * 2**20))
    return output.getvalue()


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{k}: &a{k} [{f'*a{k - 1}, ' * 9}]\n" for k in range(1, 12))


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("big.csv", lambda: bytes(files.MAX_FILE_BYTES + 1)),
        ("long.csv", lambda: "span,girder,spacing\n" + "80,Tx34,9\n" * (tables.MAX_ROWS + 1)),
        ("wide.csv", lambda: "span,girder,spacing" + ",x" * tables.MAX_COLUMNS + "\n80,Tx34,9"),
        ("deep.yaml", lambda: "[" * 100_000),
        ("deep.json", lambda: "[" * 100_000),
        ("laughs.yaml", lambda: LAUGHS),
        ("endless.yaml", lambda: "&a [*a]"),
        ("far.xlsx", far_cell),
        ("bomb.xlsx", zip_bomb),
    ],
)
def test_limits(read, name, make):
    with pytest.raises(InputError, match="limit"):
        read(make(), name)


NAMES = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=12).map("n{}".format)
REUSED_FOLDER = hypothesis_settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


I_GIRDERS = [name for name, girder in catalogue.girders().items() if "framing" not in girder]


@REUSED_FOLDER
@given(
    st.dictionaries(NAMES, st.tuples(st.integers(2000, 20000), st.sampled_from(I_GIRDERS)), min_size=1, max_size=5),
    st.permutations(range(4)),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_any_table_reads_back(read, bridges, order, delimiter, mark, encoding, line_end):
    rows = [[name, f"{span / 100:.2f}".replace(".", mark), girder, "8"] for name, (span, girder) in bridges.items()]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(
        [row[k] for k in order] for row in [ROWS[0], *rows]
    )
    expected = [(name, girder, "interior", round(0.12 * span, 6), 96, 0) for name, (span, girder) in bridges.items()]
    assert read(text.getvalue().encode(encoding)) == expected


@REUSED_FOLDER
@given(st.integers(0, len(CLEAN)), st.binary(max_size=6), st.sampled_from(["a.csv", "a.yaml", "a.json"]))
def test_any_damage_gives_cases_or_an_input_error(read, position, junk, name):
    with contextlib.suppress(InputError):
        assert read(CLEAN.encode()[:position] + junk + CLEAN.encode()[position:], name)


def test_a_girder_without_a_grid_takes_the_users():
    with pytest.raises(InputError, match=r"BT-63 has no standard strand grid.*strand_rows"):
        built(EIGHTY | {"girder": "BT-63"})
    assert built(EIGHTY | {"girder": "BT-63", "strand_rows": "12@2; 8@101.6 mm"}).check.design_range[1] == 20


def test_a_custom_section_and_layout_equal_the_standard_ones():
    tendon = {f"tendon_{key}": value for key, value in catalogue.tendons()["cfcc_15.2"].items()}
    custom = {
        "name": "own",
        "girder": "own",
        "tendon": "own",
        "outline": catalogue.girders()["Tx34"]["outline"],
        **tendon,
    }
    standard, own = jaxcal.assess(
        [EIGHTY | {"tendons": 30}, EIGHTY | custom | {"tendon_layout": "14@2.5; 14@4.5; 2@6.5"}]
    ).rows
    assert (own["mn"], own["beta"]) == pytest.approx((standard["mn"], standard["beta"]), rel=1e-9)


def test_the_concrete_bias_leaves_the_cubic_above_eight_ksi():
    biases = [built(EIGHTY | {"girder_strength": f}).check.variables["girder_strength"].mean for f in (8, 12)]
    assert biases == pytest.approx([1.1049, 1.10])


def test_the_live_bias_is_interpolated_in_span_and_traffic():
    entries = read_live_bias(EXAMPLES / "cases/live_bias.csv", settings(), print)
    short, longer = cases([EIGHTY | {"name": span, "span": span} for span in (10, 60)])
    assert [LiveBias.of(entries, 10**3.5, 75).at(case) for case in (short, longer)] == pytest.approx([1.41, 1.37])
    with pytest.raises(InputError, match="choose one with adtt"):
        LiveBias.of(entries, None, 75).at(short)


def test_the_apis_case_has_every_key():
    assert jaxcal.Case.__annotations__.keys() == DamagedCase.model_fields.keys()
