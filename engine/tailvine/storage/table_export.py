"""Tables as CSV and xlsx files, in which text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

from tailvine.errors import InputError
from tailvine.storage.files import StrPath, replacing

TableRows = tuple[Sequence[str], Iterable[Sequence[object]]]

WORKBOOK = ".xlsx"
_MOST_SHEET_ROWS = 1_048_575


def inert(cell: object) -> object:
    """Keeps a spreadsheet from running text as a formula. Numbers pass unchanged."""
    if not isinstance(cell, str) or not cell.lstrip().startswith(("=", "+", "-", "@")):
        return cell
    try:
        float(cell)
    except ValueError:
        return "'" + cell
    return cell


def write_table(path: StrPath, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As a workbook if the name ends in .xlsx, else as CSV. NaN becomes an empty cell."""
    if Path(path).suffix.lower() == WORKBOOK:
        _write_workbook(path, header, rows)
    else:
        write_csv(
            path, header, (["" if cell != cell else inert(cell) for cell in row] for row in rows)
        )


def _write_workbook(path: StrPath, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    # Imported here because openpyxl adds a quarter of a second to every start.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    listed = list(islice(rows, _MOST_SHEET_ROWS + 1))
    if len(listed) > _MOST_SHEET_ROWS:
        raise InputError(f"A sheet holds {_MOST_SHEET_ROWS:,} rows. Write a .csv file instead.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Tailvine")

    def cell(value: object) -> object:
        if isinstance(value, int | float):
            return value if math.isfinite(value) else None
        text = WriteOnlyCell(sheet, re.sub("[\x00-\x08\x0b-\x1f]", " ", str(value)))
        # Left to itself, openpyxl takes text that starts with = for a formula.
        text.data_type = "s"
        return text

    with replacing(path) as stream:
        for row in (header, *listed):
            sheet.append([cell(value) for value in row])
        book.save(stream)


def write_csv(path: StrPath, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Rows that hold users' text must have passed through `inert`."""
    with replacing(path) as stream:
        text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
        try:
            writer = csv.writer(text, lineterminator="\n")
            writer.writerow(map(inert, header))
            writer.writerows(rows)
        finally:
            text.detach()
