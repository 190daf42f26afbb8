"""What a workbook hides, or does not store, is never read or passed over in silence."""

import datetime
import re

import numpy as np
import pytest
from openpyxl.styles import Font
from support.workbooks import HIDDEN_ROWS, LOADS, SHOWN_LOADS, book_of, rewrite

from tailvine import InputError, read_table


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.xlsx"


@pytest.fixture
def read(path):
    def call(book, **options):
        book.save(path)
        return read_table(path, **options)

    return call


@pytest.mark.parametrize("way", ["by hand", "filter", "outline", "no height", "true"])
def test_hidden_rows_are_named_and_can_be_left_out(path, way):
    book = book_of(hidden=HIDDEN_ROWS)
    if way == "filter":
        book.active.auto_filter.ref = "A1:B31"
    if way == "outline":
        book.active.row_dimensions.group(4, 6, hidden=True)
    book.save(path)
    written = {"no height": b'ht="0" customHeight="1"', "true": b'hidden="true"'}
    rewrite(path, lambda xml: xml.replace(b'hidden="1"', written.get(way, b'hidden="1"')))
    whole, shown = read_table(path), read_table(path, skip_hidden=True)
    assert np.array_equal(whole.values, LOADS) and np.array_equal(shown.values, SHOWN_LOADS)
    assert len(whole.notes) == 1
    assert whole.notes[0].startswith("Read although hidden: 4 rows (4 to 6, 20).")
    assert shown.notes == ("Left out as hidden: 4 rows (4 to 6, 20).",)


def test_hidden_rows_without_values_need_no_word(read):
    table = read(book_of(hidden=(1, 40)), skip_hidden=True)
    assert table.names == ("a", "b") and not table.notes


def test_hidden_columns_are_named_and_a_chosen_one_is_taken(read):
    book = book_of([list("abcd"), *np.c_[LOADS, -LOADS].tolist()])
    book.active.column_dimensions.group("B", "C", hidden=True)
    assert "Read although hidden: 2 columns (b, c)." in read(book).notes[0]
    shown = read(book, skip_hidden=True)
    assert shown.names == ("a", "d") and "'b', since it is hidden" in shown.notes[0]
    chosen = read(book, skip_hidden=True, columns=["a", "c"])
    assert chosen.names == ("a", "c") and "hidden: 1 column (c)." in chosen.notes[0]


def test_in_a_transposed_sheet_hidden_columns_hold_the_observations(read):
    book = book_of([["a", *LOADS[:, 0]], ["b", *LOADS[:, 1]], ["c", *-LOADS[:, 1]]], hidden=[3])
    book.active.column_dimensions.group("D", "F", hidden=True)
    book.active.column_dimensions["T"].hidden = True
    assert "4 columns (D to F, T) and 1 row (c)" in read(book, transpose=True).notes[0]
    assert np.array_equal(read(book, transpose=True, skip_hidden=True).values, SHOWN_LOADS)


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_named_and_can_be_passed_over(read, state):
    book = book_of()
    book.active.sheet_state = state
    book.active = book.create_sheet("Shown")
    for row in (["c"], [1.5], [2.5]):
        book.active.append(row)
    assert any("hidden: the sheet 'Loads'" in note for note in read(book).notes)
    shown = read(book, skip_hidden=True)
    assert shown.names == ("c",) and "'Loads' (hidden)" in shown.notes[0]
    assert np.array_equal(read(book, skip_hidden=True, sheet="Loads").values, LOADS)


@pytest.mark.parametrize("skip", [False, True])
@pytest.mark.parametrize("summed", [LOADS, SHOWN_LOADS], ids=["SUM", "SUBTOTAL"])
def test_a_sum_of_all_rows_or_of_the_shown_ones_is_no_measurement(read, summed, skip):
    book = book_of([["a", "b"], *LOADS.tolist(), summed.sum(axis=0).tolist()], HIDDEN_ROWS)
    assert np.array_equal(read(book, skip_hidden=skip).values, SHOWN_LOADS if skip else LOADS)


def test_a_filter_makes_no_mean_of_a_row_and_no_variable_of_a_counter(read):
    last = LOADS[:-1].mean(axis=0).tolist()
    rows = [[i, *row] for i, row in enumerate([*LOADS.tolist(), last], 1)]
    table = read(book_of([["specimen", "a", "b"], *rows], [31]), skip_hidden=True)
    assert table.names == ("a", "b") and np.allclose(table.values, [*LOADS[:-1], last])


def test_text_in_skipped_rows_does_not_spoil_a_column(read):
    rows = [[a, b if i < 10 else "broke"] for i, (a, b) in enumerate(LOADS.tolist())]
    table = read(book_of([["a", "b"], *rows], range(12, 32)), skip_hidden=True)
    assert np.array_equal(table.values, LOADS[:10]) and len(table.notes) == 1


def test_a_table_that_is_all_hidden_says_so(read):
    with pytest.raises(InputError, match="Left out as hidden: 30 rows"):
        read(book_of(hidden=range(2, 32)), skip_hidden=True)


@pytest.mark.parametrize("sheet", ["Loads", "Other"])
def test_a_formatted_empty_cell_far_away_changes_nothing(read, sheet):
    book = book_of()
    book.create_sheet("Other")
    book[sheet]["XFD1048576"].font = Font(bold=True)
    table = read(book)
    assert np.array_equal(table.values, LOADS) and not table.notes


@pytest.mark.parametrize("cell", ["Z1048576", "XFD3"])
def test_a_value_far_away_is_named_and_refuses_only_its_own_sheet(read, cell):
    book = book_of()
    book.create_sheet("Other")[cell] = "x"
    assert np.array_equal(read(book).values, LOADS)
    with pytest.raises(InputError, match=f"'Other' reaches to the cell {cell}"):
        read(book, sheet="Other")


@pytest.mark.parametrize("stored", [b"<v/>", b"", b"<v>0</v>"])
def test_formulas_without_stored_values_are_named(path, stored):
    """XlsxWriter stores a 0 for each formula, and asks the spreadsheet to compute them."""

    def save(rows):
        book_of(rows).save(path)
        rewrite(path, lambda xml: re.sub(rb"<v ?/>|<v></v>", stored, xml))

    save([["a", "b"], *([a, "=1+1"] for a in LOADS[:, 0])])
    table = read_table(path)
    assert table.names == ("a",) and "its formulas have no stored values" in table.notes[1]
    assert re.search(r"30 formulas .*\(B2, B3, .*save it", table.notes[0])
    save([["a", "b"], *LOADS.tolist(), [7.5, "=1+1"]])
    table = read_table(path)
    assert np.isnan(table.values[-1, 1]) and "(B32)" in table.notes[0]
    save([["a", "b"], *[["=1+1", "=2+2"]] * 5])
    with pytest.raises(InputError, match=r"'Loads' has 10 formulas .*\(A2, B2, .*save it"):
        read_table(path)


def test_stored_zeros_and_empty_text_of_a_computed_workbook_are_values(path):
    book_of([["a", "b"], [1.5, "=0"], [2.5, "=0"], [3.5, '=""']]).save(path)
    rewrite(path, lambda xml: re.sub(rb"(?<=0</f>)(<v ?/>|<v></v>)", b"<v>0</v>", xml))
    rewrite(path, lambda xml: xml.replace(b'r="B4"', b'r="B4" t="str"'))
    rewrite(path, lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""), "xl/workbook.xml")
    table = read_table(path)
    assert table.values[:2, 1].tolist() == [0, 0] and table.notes == ("b has no value in 1 row.",)


DIALECTS = {
    "no addresses": lambda xml: re.sub(rb' r="\w+"', b"", xml),
    "prefixed": lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    "indented": lambda xml: re.sub(rb"(<(?:row|c|v)\b|</(?:row|c)>)", rb"\n  \1", xml),
    "UTF-16": lambda xml: xml.decode().encode("utf-16"),
    "wrong extent": lambda xml: xml.replace(b"A1:B31", b"A1"),
}


@pytest.mark.parametrize("change", DIALECTS.values(), ids=DIALECTS)
def test_sheets_as_other_programs_write_them(path, change):
    book_of(hidden=HIDDEN_ROWS).save(path)
    rewrite(path, change)
    table = read_table(path, skip_hidden=True)
    assert table.names == ("a", "b") and np.array_equal(table.values, SHOWN_LOADS)


def test_shared_text_in_runs_and_without_its_phonetic_guide(path):
    book_of().save(path)
    strings = "<si/><si><r><t>lo</t></r><r><t>ad</t></r><rPh><t>x</t></rPh></si><si><t>b</t></si>"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    entry = f'<Override PartName="/xl/text.xml" ContentType="{kind}"/></Types>'
    header = b'<row r="1"><c r="A1" t="s"><v>1</v></c><c r="B1" t="s"><v>2</v></c></row>'
    rewrite(path, lambda _: f'<sst xmlns="urn:s">{strings}</sst>'.encode(), "xl/text.xml")
    rewrite(
        path,
        lambda xml: re.sub(rb"<Override[^>]*sharedStrings[^>]*>", b"", xml).replace(
            b"</Types>", entry.encode()
        ),
        "[Content_Types].xml",
    )
    rewrite(path, lambda xml: re.sub(rb'<row r="1".*?</row>', header, xml))
    assert read_table(path).names == ("load", "b")


def test_truth_values_times_and_errors_are_no_numbers(read):
    rows = [[a, True, datetime.time(3, 15), datetime.timedelta(2), "#DIV/0!"] for a in LOADS[:, 0]]
    assert read(book_of([list("abcde"), *rows])).names == ("a",)


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml[: xml.index(b'<row r="20"')],
        lambda xml: b'<!DOCTYPE w [<!ENTITY e "5">]>' + xml.replace(b"<v>", b"<v>&e;"),
        lambda xml: xml.replace(b'<row r="9"', b'<row r="0"'),
    ],
    ids=["cut short", "entities", "row 0"],
)
def test_a_damaged_sheet_is_refused(path, change):
    book_of().save(path)
    rewrite(path, change)
    with pytest.raises(InputError, match="Save it as CSV or xlsx"):
        read_table(path)
