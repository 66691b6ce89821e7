"""Cells that hold lists are read as they are meant, or are refused with the cause."""

import pandas
import pytest
from helpers import cases, settings

from jaxcal import InputError
from jaxcal.inputs.rating import Vehicle
from jaxcal.inputs.tables import Schema, read_table

FT, MM = 12, 1 / 25.4


@pytest.fixture
def read(tmp_path):
    def read(headers, *rows, mark=";", warnings=None, **changes):
        """A table of Tx54 girders that ends in these columns."""
        lines = [f"girder{mark}spacing{mark}{headers}", *(f"Tx54{mark}8{mark}{row}" for row in rows)]
        (tmp_path / "cases.csv").write_text("\n".join(lines), encoding="utf-8")
        return cases(tmp_path / "cases.csv", warnings, **changes)

    return read


@pytest.mark.parametrize(
    ("mark", "headers", "row"),
    [
        (",", "spans", '"80,95"'),
        (";", "spans", "80,95"),
        (",", "spans,barrier_load", '"80,95",0.2'),
        (",", "spans", '"80, 95,90"'),
        (",", "span,stirrup_spacing", '80,"6@10,12"'),
        (",", "span,stirrup_area,stirrup_spacing", '80,0.4,"6,12"'),
        (",", "span,barrier_load,debonded_tendons,debond_length", '80,0.2,4,"3,6"'),
    ],
)
def test_a_comma_that_could_separate_two_items_is_queried(read, mark, headers, row):
    with pytest.raises(InputError, match=r"row 2: \w+: .*one length or several.*decimal=comma"):
        read(headers, row, mark=mark)


def test_a_decimal_comma_is_read_where_something_else_shows_it(read):
    for [case] in (read("spans;barrier_load", "80,95;0,2"), read("spans", "80,95", decimal="comma")):
        assert case.spans == pytest.approx([80.95 * FT])
    assert read("spans", '"80,5; 95"')[0].spans == pytest.approx([80.5 * FT, 95 * FT])
    assert read("span;stirrup_spacing", "80;7,5")[0].stirrup_spacing == 7.5


@pytest.mark.parametrize("mark", ";,|")
@pytest.mark.parametrize(
    ("field", "headers", "row"),
    [
        ("spans", "spans", "80;110"),
        ("spans", "spans;;", "80;110;"),
        ("spans", "spans;notes;checked", "80;110;"),
        ("spans", "spans;skew;notes", "80;60;;"),
        ("spans", "spans;group;;", "80;110;north;"),
        ("spans", "spans;position;notes", "80;110;interior"),
        ("stirrup_spacing", "span;stirrup_spacing;;", "80;6@10; 12@35;"),
        ("stirrup_spacing", "span;stirrup_spacing;notes", "80;6@10; 12"),
        ("stirrup_spacing", "span;stirrup_spacing;group", "80;6@10; 12@35"),
        ("tendon_layout", "span;tendon_layout;notes", "80;12@2.5;8@4.5"),
        ("diaphragms", "span;diaphragms;", "80;2@30;2@60"),
        ("mild_steel", "span;mild_steel;top_tendons", "80;1@3;1@50;"),
    ],
)
def test_a_list_that_the_delimiter_has_split_is_refused(read, mark, field, headers, row):
    with pytest.raises(InputError, match=rf"row 2: {field}: .* has split. Put the whole list in quotation marks"):
        read(headers.replace(";", mark), row.replace(";", mark), mark=mark)


def test_a_list_that_a_spreadsheet_has_spread_over_two_cells_is_refused():
    with pytest.raises(InputError, match="spans: '80' and '110' look like one list in two cells"):
        cases(pandas.DataFrame([["Tx54", 8, 80, 110]], columns=["girder", "spacing", "spans", ""]))


def test_a_vehicles_split_weights_are_named(tmp_path):
    (tmp_path / "permit.csv").write_text("weights;spacings;;\n20;30;14;\n")
    with pytest.raises(InputError, match="row 2: weights: '20' and '30' look like one list"):
        read_table(tmp_path / "permit.csv", Schema("permit", Vehicle, ("weights", "spacings"), {}), settings(), print)


@pytest.mark.parametrize(
    ("headers", "rows"),
    [
        ("spans;skew;;", ["80;30;;"]),
        ("spans;year", ["80;1975"]),
        ("spans;width", ["80;40", '"80; 110";44']),
        ("spans;skew", ["80;30;", '"80; 110";20;']),
        ("spans;mild_steel;top_tendons", ["80;1@3;2@50"]),
    ],
)
def test_a_neighbour_with_a_meaning_of_its_own_is_no_item(read, headers, rows):
    assert read(headers, *rows)[0].spans == (80 * FT,)


@pytest.mark.parametrize(
    ("cell", "feet"),
    [
        ("85 1/2", [85.5]),
        ("85 1/2 90 3/4", [85.5, 90.75]),
        ("85 1/2; 90", [85.5, 90]),
        ("85' 6\"", [85.5]),
        ("85' 11", [85 + 11 / 12]),
        ("85 ft 6 in 90 ft 10 1/2 in", [85.5, 90.875]),
        ("80 ft 11 ft", [80, 11]),
        ("80' 110'", [80, 110]),
        ("80 110", [80, 110]),
    ],
)
def test_a_blank_within_one_length_separates_nothing(cell, feet):
    [case] = cases([{"girder": "Tx54", "spacing": 8, "spans": cell}])
    assert case.spans == pytest.approx([FT * length for length in feet])


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("deck_bars (cm2)", "65@10", "Those after it are in mm, and 10 mm is too little"),
        ("mild_steel (cm²)", "10@5", "Those after it are in mm, and 5 mm is too little"),
        ("deck_bars (m2)", "0.0065@0.1", "Those after it are in mm"),
        ("deck_bars (mm2)", "6500@10", "check its unit"),
        ("stirrup_spacing (mm)", "150@3000; 300@10000", "is in ft or m"),
        ("stirrup_spacing (cm)", "15@300; 30", "is in ft or m"),
    ],
)
def test_a_place_that_was_meant_in_the_headers_unit_is_refused(read, header, cell, cause):
    with pytest.raises(InputError, match=cause):
        read(f"spans;{header}", f'"110; 110";"{cell}"')


@pytest.mark.parametrize(
    ("header", "cell", "is_queried"), [("cm2", "65@100", True), ("cm2", "65@10 cm", False), ("mm2", "6500@100", False)]
)
def test_a_place_whose_unit_is_in_doubt_is_warned_of(read, header, cell, is_queried):
    warnings = []
    [case] = read(f"spans;deck_bars ({header})", f'"110; 110";{cell}', warnings=warnings)
    assert case.deck_bars[0] == pytest.approx((100 * MM, 6500 * MM**2))
    assert ["deck_bars: the header's unit, cm2" in warning for warning in warnings] == [True] * is_queried
