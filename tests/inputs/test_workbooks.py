"""A workbook is read as it looks."""

import struct
import zipfile

import openpyxl
import pytest
from helpers import cases

import jaxcal
from jaxcal import InputError

HEADER, ROW = ["span", "girder", "spacing"], [80, "Tx34", 9]


@pytest.fixture
def read(tmp_path):
    def read(rows, formats=None, merged=(), change=None, warnings=None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cell, code in (formats or {}).items():
            book.active[cell].number_format = code
        for cells in merged:
            book.active.merge_cells(cells)
        if change:
            change(book.active)
        book.save(tmp_path / "cases.xlsx")
        return cases(tmp_path / "cases.xlsx", warnings)

    return read


@pytest.mark.parametrize("header", ["prestress (%)", "prestress"])
@pytest.mark.parametrize(("value", "code"), [(0.55, "0%"), (0.55, "0.0 %"), (55, '0" %"'), (55, r"0\%")])
def test_a_cell_that_shows_55_per_cent(read, header, value, code):
    assert read([[*HEADER, header], [*ROW, value]], {"D2": code})[0].prestress == pytest.approx(0.55)


@pytest.mark.parametrize(
    ("value", "code", "metres"),
    [
        (26, '0.0" m"', 26),
        (26, r"0.0\ \m", 26),
        (26, '[Blue]#,##0.00_ "m";[Red]-0.0', 26),
        (26, 'General" m"', 26),
        (26_000, '0.0,"m"', 26),
        (100, "0\\'", 30.48),
        (100, "_(* #,##0.00_)", 30.48),
        (100, "0.00E+00", 30.48),
    ],
)
def test_a_unit_in_the_number_format(read, value, code, metres):
    assert read([HEADER, [value, *ROW[1:]]], {"A2": code})[0].span == pytest.approx(metres / 0.0254)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ('0" yd"', "row 2: span: 'yd' is not a unit"),
        ("0%", "not a unit"),
        ("0\\'-0\\\"", "cell A2"),
        ('[>99]0"cm";0"m"', "A2"),
    ],
)
def test_a_format_that_cannot_be_read_is_refused(read, code, message):
    with pytest.raises(InputError, match=message):
        read([HEADER, ROW], {"A2": code})


def test_a_name_made_by_its_format(read):
    assert read([HEADER, [80, 46, 9]], {"B2": '"Tx"0'})[0].girder == "Tx46"


def test_a_value_merged_across_two_columns(read):
    [case] = read([[*HEADER, "deck_strength", "girder_strength"], [*ROW, 5]], merged=["D2:E2"])
    assert (case.deck_strength, case.girder_strength) == (5, 5)


def test_a_title_a_comment_and_a_wide_column_are_merged_too(read):
    rows, warnings = [["Spans"], ["span", None, "girder", "spacing"], ["# north"], [80, None, "Tx34", 9]], []
    [case] = read(rows, merged=["A1:D1", "A2:B2", "A3:D3", "A4:B4"], warnings=warnings)
    assert (case.span, warnings) == (960, [])


def test_units_in_a_second_header_row(read):
    [case] = read([["name", *HEADER], [None, "m", None, "(mm)"], ["a", 25.4, "Tx34", 2540]], merged=["A1:A2", "C1:C2"])
    assert (case.span, case.spacing) == pytest.approx((1000, 100))


def test_a_header_in_two_levels(read):
    rows = [[*HEADER, "Concrete"], [None, None, None, "deck_strength", "girder_strength"], [*ROW, 5, 7]]
    assert read(rows, merged=["A1:A2", "B1:B2", "C1:C2", "D1:E1"])[0].girder_strength == 7


def test_hidden_rows_and_columns_are_named(read):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True

    warnings = []
    assert len(read([HEADER, ROW, ROW], change=hide, warnings=warnings)) == 2
    assert "hidden row 3" in warnings[0] and "hidden column 'spacing'" in warnings[1]


def record(kind, data=b""):
    return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(data)]) + data


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def binary_workbook(path, last_cell, hidden=False):
    """An XLSB file after [MS-XLSB], whose second style shows a per cent sign."""
    sheet = record(129) + record(148, struct.pack("<4I", 0, 1, 0, 3)) + record(145)
    for number, row in enumerate([[*HEADER, "prestress (%)"], ROW]):
        sheet += record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 0x10 * (hidden and number), 0, 0))
        for column, value in enumerate(row):
            place = struct.pack("<II", column, 0)
            sheet += (
                record(6, place + wide(value))
                if isinstance(value, str)
                else record(5, place + struct.pack("<d", value))
            )
    styles = b"".join(record(47, struct.pack("<HH12x", 0, code)) for code in (0, 9))
    relationship = '<Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.bin"/>'  # noqa: E501
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "xl/workbook.bin", record(156, bytes(8) + wide("rId1") + wide("Sheet1")) + record(144) + record(132)
        )
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{relationship}</Relationships>")
        archive.writestr("xl/styles.bin", record(617, struct.pack("<I", 2)) + styles + record(618))
        archive.writestr("xl/worksheets/sheet1.bin", sheet + last_cell + record(146) + record(130))
    return path


def test_xlsb_shows_its_formats_and_hidden_rows(tmp_path):
    warnings, per_cent = [], record(5, struct.pack("<IId", 3, 1, 0.55))
    [case] = cases(binary_workbook(tmp_path / "cases.xlsb", per_cent, hidden=True), warnings)
    assert (case.span, case.prestress) == pytest.approx((960, 0.55)) and "hidden row 2" in warnings[0]


@pytest.mark.parametrize("kind", [3, 11], ids=["typed", "from a formula"])
def test_an_error_in_xlsb_does_not_take_the_default(tmp_path, kind):
    with pytest.raises(InputError, match="row 2: prestress: holds an error"):
        cases(binary_workbook(tmp_path / "cases.xlsb", record(kind, struct.pack("<IIB10x", 3, 0, 7))))


def test_ods_is_refused_whatever_it_holds(tmp_path):
    with zipfile.ZipFile(tmp_path / "cases.ods", "w") as archive:
        archive.writestr("content.xml", "<document>#DIV/0!</document>")
    with pytest.raises(InputError, match="OpenDocument"):
        cases(tmp_path / "cases.ods")


@pytest.mark.parametrize(
    "content",
    [
        *(
            f"{header}\n90,100\n120,100\n105,100"
            for header in ("Vexp,Vpred", "Mexp,M_calc", "M_test (kN·m),M_calc (kN·m)")
        ),
        *(f"{header}\n0.9\n1.2\n1.05" for header in ("ratio", "Mexp/Mpred", "Test/Calc")),
        "ratio\n0,9\n1,2\n1,05",
        "measured,predicted,Vexp,ratio\n90,100,1,7\n120,100,2,8\n105,100,3,9",
    ],
)
def test_tests_as_papers_head_them(tmp_path, content):
    (tmp_path / "tests.csv").write_text(content, encoding="utf-8")
    [row] = jaxcal.run("professional_factor", tests=tmp_path / "tests.csv").rows
    assert (row["bias"], row["cov"]) == pytest.approx((1.05, 0.15 / 1.05))


def test_the_inverse_ratio_is_not_taken_for_the_ratio(tmp_path):
    (tmp_path / "tests.csv").write_text("Mpred/Mexp\n0.9\n1.2\n1.05")
    with pytest.raises(InputError, match="measured over predicted"):
        jaxcal.run("professional_factor", tests=tmp_path / "tests.csv")
