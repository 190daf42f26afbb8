"""A table beyond the limits is refused from a glance at it, and one within them is not."""

import re

import numpy as np
import pytest
from support.workbooks import book_of, rewrite

from tailvine import InputError, read_table
from tailvine.storage.tables import reading

NAMES = list("abcdefghij")


@pytest.fixture
def glance_only(monkeypatch):
    """Fails a test in which more than the first rows of a table are made sense of."""
    start = reading.Reading.__init__

    def counting(self, cells, options):
        assert cells.grid.size <= 200_000
        start(self, cells, options)

    monkeypatch.setattr(reading.Reading, "__init__", counting)


@pytest.mark.parametrize("separator", [",", ";", "\t", "  "])
def test_one_row_too_many_of_text(tmp_path, glance_only, separator):
    row = separator.join(["1.5"] * 10) + "\r\n"
    (tmp_path / "t.csv").write_text(separator.join(NAMES) + "\n" + row * 500_001, newline="")
    with pytest.raises(InputError, match=r"500,001 rows of 10 columns.*5,000,000 values.*fewer"):
        read_table(tmp_path / "t.csv")


def test_one_row_too_many_in_a_workbook(tmp_path, glance_only):
    book_of([NAMES]).save(tmp_path / "t.xlsx")
    rows = (b"<row>" + b"<c><v>1.5</v></c>" * 10 + b"</row>") * 500_001
    rewrite(tmp_path / "t.xlsx", lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))
    with pytest.raises(InputError, match="500,001 rows of 10 columns"):
        read_table(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("row", "count", "options", "message"),
    [
        ("1.5", 1_000_001, {}, "1,000,001 rows of 1 column"),
        ("1.5," * 201, 2000, {}, "2,000 rows of 201 columns"),
        ("1.5," * 30_000, 10, {}, "30,000 columns. If each variable is a row"),
        ("1.5," * 500_001, 10, {"transpose": True}, "500,001 rows of 10 columns"),
        ("1.5," * 10, 30_000, {"transpose": True}, "30,000 columns.*do not transpose"),
    ],
    ids=["long", "many variables", "wide", "transposed", "wrongly transposed"],
)
def test_every_other_way_to_be_too_large(tmp_path, glance_only, row, count, options, message):
    (tmp_path / "t.csv").write_text(f"{row}\n" * count)
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "t.csv", **options)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_only_what_is_taken_counts(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr("tailvine.storage.tables.sizes.MOST_CELLS", 1000)
    values, path = np.random.default_rng(0).random((501, 2)).round(4), tmp_path / f"t{suffix}"

    def rows_read(count, hidden=(), **options):
        body = [["Lee, K", i + 1, *row] for i, row in enumerate(values[:count].tolist())]
        rows = [["Survey"], ["who", "id", "a", "b"], *body[:450], [], ["Kim", 0], *body[450:]]
        rows.append(["Mean", "", 0.5, 0.5])
        if suffix == ".xlsx":
            book_of(rows, hidden).save(path)
        else:
            lines = (",".join(f'"{c}"' if c == "Lee, K" else str(c) for c in row) for row in rows)
            path.write_text("\n".join(lines))
        return len(read_table(path, **options).values)

    assert rows_read(500) == 500
    with pytest.raises(InputError, match=re.escape("501 rows of 2 columns")):
        rows_read(501)
    assert rows_read(501, columns=["a"]) == 501
    assert rows_read(501, first_row=4) == rows_read(501, last_row=504) == 500
    if suffix == ".xlsx":
        assert rows_read(501, hidden=[470], skip_hidden=True) == 500
