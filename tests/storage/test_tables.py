"""A table saved in any ordinary way gives the clean values, or a message that names the cause."""

import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings, strategies as st

from tailvine import InputError, read_table
from tailvine.storage.table_export import write_table

VALUES = np.c_[np.linspace(1.25, 9, 12) ** 1.5, np.linspace(-900, 23456.5, 12)[::-1]].round(2)


def lines(separator=",", number="{:.2f}".format, before="", after=""):
    return "".join(f"{before}{separator.join(map(number, row))}{after}\n" for row in VALUES)


def comma(value):
    return f"{value:.2f}".replace(".", ",")


def german(value):
    return f"{value:,.2f}".translate(str.maketrans(",.", ".,"))


@pytest.fixture
def read(tmp_path):
    def call(content, **options):
        (tmp_path / "t.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return read_table(tmp_path / "t.csv", **options)

    return call


CLEAN = "a,é\n" + lines()
FIRST, *REST = lines().splitlines(keepends=True)
SAME = {
    "clean": (CLEAN, ""),
    "decimal commas": ("a;é\n" + lines(";", comma), ""),
    "grouped": ("a;é\n" + lines(";", german), ""),
    "quoted groups": ("a,é\n" + lines(",", '"{:,.2f}"'.format), ""),
    "narrow spaces": ("a\té\n" + lines("\t", lambda v: german(v).replace(".", "\u202f")), ""),
    "Fortran": ("  a   é\n" + lines("   ", lambda v: f"{v:.8E}".replace("E", "D"), "  "), ""),
    "NumPy": ("# a é\n" + lines(" "), "named a"),
    "Excel's mark": ("sep=|\na|é\n" + lines("|"), ""),
    "UTF-16": (CLEAN.replace("\n", "\r\n").encode("utf-16"), ""),
    "UTF-16 unmarked": (CLEAN.encode("utf-16-be"), ""),
    "BOM": (CLEAN.encode("utf-8-sig"), ""),
    "Windows-1252": (CLEAN.encode("cp1252"), "Windows-1252"),
    "old Mac": (CLEAN.replace("\n", "\r"), ""),
    "title": ("Survey 12, March\n\n" + CLEAN, "1 row above the table"),
    "settings": ("Rate,100\nOperator,K\n" + CLEAN, "2 rows above the table"),
    "units": ("a,é\nkN,m/s\n" + lines(), "Row 2 was read as units"),
    "gaps": (
        f"a,é\n{FIRST}\n,\nnan,NaN\n# paused, 5\na,é\n{''.join(REST)}\n\n",
        "5 rows with no measurements",
    ),
    "dates": ("day,a,é\n" + lines(before="2024-03-01 10:00,"), "it holds dates"),
    "text": ("a,é,who\n" + lines(after=',"Lee; K, 2"'), "it holds text"),
    "pandas": (
        ",a,é\n" + "".join(f"{i},{line}" for i, line in enumerate([FIRST, *REST])),
        "numbers the rows",
    ),
    "R": (
        '"a","é"\n' + "".join(f'"{i}",{line}' for i, line in enumerate([FIRST, *REST], 1)),
        "numbers the rows",
    ),
    "totals": (
        "n,a,é\n" + lines(before="s,") + "Mean,3.5,4.5\nTotal,9,9\n",
        "2 rows below the table",
    ),
    "statistics": (
        "id,a,é\n" + lines(before="S7,") + "Mean,3.5,4.5\nSD,1,2\nRange,4,5\n95%,8,9\n",
        "4 rows below",
    ),
    "subtotal": (
        f"id,a,é\n#1,{FIRST}Subtotal,1.4,9\n" + "".join(f"#2,{line}" for line in REST),
        "1 row with no",
    ),
    "bare mean": (CLEAN + "\n{:.2f},{:.2f}\n1,2\n".format(*VALUES.mean(axis=0)), "2 rows below"),
    "many settings": (
        "Rate,100\nGain,2\nChannels,3\n\nid,a,é\n" + lines(before="S,"),
        "3 rows above",
    ),
    "second table": (CLEAN + "\nk,m\n1,2\n3,4\n", "3 rows below"),
    "unit of 1": ("a,é\n1,kN\n" + lines(), "read as units"),
    "bare sum": (CLEAN + "{:.2f},{:.2f}\n".format(*VALUES.sum(axis=0)), "1 row below the table"),
    "units in cells": ("a;é\n" + lines(";", lambda v: f"{v:.2f} kN".replace("-", "−")), ""),
    "accountants": ("a;é\n" + lines(";", lambda v: f"(${-v:,.2f})" if v < 0 else f"${v:,.2f}"), ""),
}


@pytest.mark.parametrize(("content", "note"), SAME.values(), ids=SAME)
def test_the_same_values_and_a_word_on_what_was_left_out(read, content, note):
    table = read(content)
    assert table.names == ("a", "é") and np.array_equal(table.values, VALUES)
    assert note in " ".join(table.notes) and bool(note) == bool(table.notes)


def test_a_workbook_with_a_cover_an_offset_and_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Report", 2024])
    sheet = book.create_sheet("Runs")
    for row in ([], [None, "Loads"], [None, "when", "a (kN)", "é"]):
        sheet.append(row)
    for a, e in VALUES.tolist():
        sheet.append([None, datetime.datetime(2024, 3, 1), a, comma(e)])
    book.save(tmp_path / "t.xlsx")
    table = read_table(tmp_path / "t.xlsx")
    assert table.columns == (("a", "kN", ""), ("é", "", "")) and np.array_equal(
        table.values, VALUES
    )
    with pytest.raises(InputError, match="Did you mean 'Runs'"):
        read_table(tmp_path / "t.xlsx", sheet="Run")


@pytest.mark.parametrize(
    ("content", "message", "options", "first_row"),
    [
        ("a;b\n1,234;5\n2,500;7\n", "could be 1234 or 1.234", {"decimal": "comma"}, [1.234, 5]),
        ('a,b\n"1,234",5\n"2,500",7\n', "could be 1234 or 1.234", {"decimal": "point"}, [1234, 5]),
        ("1,5\n2,7\n3,1\n", "one number or several", {"separator": "comma"}, [1, 5]),
        ("1,5\n2,7\n3,1\n", "one number or several", {"decimal": "comma"}, [1.5]),
        ("a,1.5,2.5,9\nb,3.5,7.5,8\n", "", {"transpose": True}, [1.5, 3.5]),
    ],
)
def test_a_doubt_is_asked_about(read, content, message, options, first_row):
    if message:
        with pytest.raises(InputError, match=message):
            read(content)
    assert read(content, **options).values[0].tolist() == first_row


@pytest.mark.parametrize(
    ("content", "first_row", "note"),
    [
        ("1,5;2,5\n3,5;4,25\n", [1.5, 2.5], "no header"),
        ("x\n1,5\n2,7\n", [1.5], ""),
        ("x,y\n1,5\n2,7\n", [1, 5], ""),
        ("x,y\n5.915,\n2.718,\n", [5.915], "no values"),
        ("x;y\n1.234;2,5\n2.718;3,5\n", [1234, 2.5], "was read as 1234"),
        ("x\ty\n1.234\t5\n2.718\t3\n", [1.234, 5], "was read as 1.234"),
        ("x,y\n<0.5,2.5\n1,2\n3,4\n5,6\n", [np.nan, 2.5], "'<0.5' in row 2"),
        ("a\n1.5\n2.5\nfailed\n3.5\n4.5\n5.5\n", [1.5], "'failed' in row 4"),
        ("a\n<0.5\n1.5\n2.5\n", [1.5], "'<0.5' in row 2"),
        ("a,b\n1.5,2.5\n", [1.5, 2.5], ""),
        (",0,1\n0,1.5,2.5\n1,3.5,4.5\n", [1.5, 2.5], "numbers the rows"),
        ("I,V\n745,1.5\n120,2.5\n333,9\n", [745, 1.5], ""),
        ("Op,K\nSite,N\nA,V,W\n1.5,2.5,3.5\n4,5,6\n", [1.5, 2.5, 3.5], "2 rows above"),
        ("x,y\n-999,2.5\n1,2\n3,4\n5,6\n", [-999, 2.5], "list it as missing"),
    ],
)
def test_what_the_table_itself_settles(read, content, first_row, note):
    table = read(content)
    assert np.array_equal(table.values[0], first_row, equal_nan=True) and note in " ".join(
        table.notes
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("a,b\n", "No column of numbers"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "Row 2 has 4 cells, and the header 2.*semicolons"),
        ("a b c\n1.5 2.5 3.5\n4.5 5.5\n1.5 2.5 3.5\n", "Row 3 has 2 cells"),
        ("t a b\n2020-01-01 10:00 1.5 7\n2020-01-01 11:00 2.5 8\n", "Row 2 has 4 cells"),
        ("id,load\nA,950\nB,1,200\nC,1,350\nD,2,400\n", "Row 3 has 3 cells"),
        ('site,a\nN,1.5\n",2.5\n",3.5\nS,6.5\n', "swallows values"),
        ('a,b\n1,2\n"3,4\n', "quote that is not closed"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old or a password-protected"),
        (b"PK\x03\x04 and no more", "neither a text table nor"),
        (bytes(range(1, 255)), "control character"),
        ("1," * 1500 + "\n" * 20_000, "at most 1,000,000 rows"),
    ],
    ids=range(12),
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_every_guess_can_be_overridden(read):
    content = "2019;2020;id\n1;-9;7\n2;5;8\n3;6;9\n4;8;3\n"
    options = {
        "header_row": 1,
        "first_row": 2,
        "last_row": 4,
        "missing": ["-9"],
        "columns": ["x2020", "id"],
    }
    table = read(content, **options, names={"x2020": "late"}, units={"id": "m"})
    assert [column[:2] for column in table.columns] == [("late", ""), ("id", "m")]
    assert np.array_equal(table.values, [[np.nan, 7], [5, 8], [6, 9]], equal_nan=True)


def test_headings_stay_text_from_the_table_to_a_spreadsheet(read, tmp_path):
    table = read("=SUM(A1:A9)+1,<b>x</b>,load,load\n1.5,2,3,4\n2.5,1,4,9\n")
    assert table.names == ("SUM_A1_A9_1", "b_x_b", "load", "load_2")
    header = [column.description for column in table.columns[:2]]
    for name in ("out.xlsx", "out.csv"):
        write_table(tmp_path / name, header, [[1.5, float("nan")], [2.5, 3.5]])
        assert read_table(tmp_path / name).columns == table.columns[:2]
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active["A1"].data_type == "s"
    assert (tmp_path / "out.csv").read_text().startswith("'=SUM")


@given(st.text(alphabet='0123456789,;.\t\n "-e#a%', max_size=60))
@settings(max_examples=200)
def test_any_text_is_read_or_refused(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(text)
    try:
        assert np.isfinite(np.nanmax(read_table(path).values))
    except InputError as error:
        assert str(error).startswith(str(path))
