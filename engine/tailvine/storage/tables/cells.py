"""From a file's bytes to its cells."""

import io
import re
import warnings
import zipfile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tailvine.errors import InputError, quoted, suggest
from tailvine.measurements.measurements import MOST_CELLS, MOST_ROWS
from tailvine.storage.decoding import marked_encoding
from tailvine.storage.tables.numbers import Cell, is_number
from tailvine.storage.tables.options import ReadOptions, Separator
from tailvine.storage.tables.separators import CHARACTERS, guess_separator

MOST_BYTES = 120_000_000
_MOST_UNPACKED = 4 * MOST_BYTES
# A file may hold more than is taken from it.
_MOST_GRID = 4 * MOST_CELLS
_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a"
_NO_TABLE = "This is neither a text table nor an xlsx workbook. Save it as CSV or xlsx."
_TOO_LARGE = (
    f"A table may have at most {MOST_ROWS:,} rows, {MOST_CELLS:,} values and "
    f"{MOST_BYTES // 10**6} MB. Save a part of it."
)

Grid = NDArray[np.object_]


class Cells(NamedTuple):
    """`grid` has the file's rows and columns in place, with "" in an empty cell."""

    grid: Grid
    notes: tuple[str, ...] = ()
    encoding: str | None = None
    separator: Separator | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()


def read_cells(raw: bytes, options: ReadOptions) -> Cells:
    if len(raw) > MOST_BYTES:
        raise InputError(_TOO_LARGE)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old or a password-protected workbook. Save it as plain xlsx or CSV."
        )
    cells = (
        _of_workbook(raw, options.sheet)
        if raw.startswith(b"PK\x03\x04")
        else _of_text(raw, options)
    )
    return cells._replace(grid=cells.grid.T) if options.transpose else cells


def _of_text(raw: bytes, options: ReadOptions) -> Cells:
    # Imported here because pandas adds half a second to every start.
    import pandas as pd

    text, encoding, notes = _decoded(raw, options.encoding)
    text = re.sub(f"[{_INVISIBLE}]", "", re.sub("\r+\n|\r", "\n", text)).rstrip("\0")
    if control := re.search("[\x00-\x08\x0e-\x19]", text):
        row = text.count("\n", 0, control.start()) + 1
        raise InputError(f"Row {row} has a control character. {_NO_TABLE}")
    if not text.strip():
        raise InputError("The table is empty.")
    # Excel's way to name the separator.
    marked = next(
        (n for n, c in CHARACTERS.items() if re.match(f'"?sep={re.escape(c)}"?\n', text)), None
    )
    text = text[text.index("\n") :] if marked else text
    separator = options.separator or marked or guess_separator(text, options.decimal)
    if separator == "space":
        text = re.sub(r"(?m)^ +| +$|(?<=^#) +", "", re.sub(r"[ \t]+", " ", text))
        # Fortran leaves no space before a minus sign.
        text = re.sub(r"(?<=\d[EeDd][-+]\d\d)(?=-\d*\.)", " ", text)
        # A unit in brackets belongs to the name before it.
        text = re.sub(r"(?<=[^\W\d]) (?=[(\[])", "\u00a0", text)
    lines = text.split("\n")
    width = 1 + max(line.count(CHARACTERS[separator]) for line in lines)
    if len(lines) * width > _MOST_GRID or len(lines) > 2 * MOST_ROWS:
        raise InputError(_TOO_LARGE)
    try:
        frame = pd.read_csv(
            io.StringIO(text),
            sep=CHARACTERS[separator],
            header=None,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=separator != "space",
            low_memory=False,
        )
    except ValueError as error:
        at = re.search(r"(row|line) (\d+)", str(error))
        place = f"Row {int(at[2]) + (at[1] == 'row')}" if at else "A row"
        raise InputError(
            f"{place} has a quote that is not closed. Close it, or remove it."
        ) from None
    grid = _grid(frame.to_numpy())
    if len(frame) < len(text.rstrip("\n").split("\n")):
        _refuse_swallowed_rows(frame.to_numpy(), CHARACTERS[separator])
    return Cells(grid, notes, encoding, separator)


def _refuse_swallowed_rows(grid: Grid, separator: str) -> None:
    """A cell may span lines, but between two ditto marks it holds a row of values."""
    values = re.compile(rf"(^|{re.escape(separator)})[-+.,\d]*\d({re.escape(separator)}.*)?\n")
    for (row, _), cell in np.ndenumerate(grid):
        if "\n" in cell and separator in cell and values.search(cell):
            raise InputError(f"Row {row + 1} opens a quote that swallows values. Remove the quote.")


def _decoded(raw: bytes, named: str | None) -> tuple[str, str, tuple[str, ...]]:
    encoding = named or marked_encoding(raw)
    try:
        return raw.decode(encoding), encoding.removesuffix("-sig"), ()
    except LookupError:
        raise InputError(
            f"There is no encoding {quoted(encoding)}. Try utf-8 or cp1252.", "encoding"
        ) from None
    except ValueError:
        if named or encoding != "utf-8-sig":
            raise InputError(
                f"The file is not text in {encoding}. Set another encoding.", "encoding"
            ) from None
    mended = raw.decode(encoding, errors="replace")
    spoilt = mended.count("\ufffd")
    if len(re.findall("[^\x00-\x7f]", mended)) >= 2 * spoilt:
        return mended, "utf-8", ("A few bytes are not UTF-8, and were read as \ufffd.",)
    note = "The file is not UTF-8, so it was read as Windows-1252. If its names look wrong, set the encoding."
    return raw.decode("cp1252", errors="replace"), "cp1252", (note,)


def _of_workbook(raw: bytes, wanted: str | None) -> Cells:
    import pandas as pd

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
                raise InputError(_TOO_LARGE)
        # openpyxl warns of styles and charts that it skips.
        with (
            warnings.catch_warnings(action="ignore"),
            pd.ExcelFile(io.BytesIO(raw), "openpyxl") as book,
        ):
            sheets = tuple(map(str, book.sheet_names))
            if wanted is not None and wanted not in sheets:
                raise InputError(
                    f"There is no sheet {quoted(wanted)}. {suggest(wanted, sheets)}", "sheet"
                )
            shown_first = sorted(sheets, key=lambda name: book.book[name].sheet_state != "visible")
            grids = {name: _sheet(book, name) for name in ([wanted] if wanted else shown_first)}
    except InputError:
        raise
    # A damaged workbook fails in the zip, the XML or openpyxl, each in its own way.
    except Exception:
        raise InputError(_NO_TABLE) from None
    counts = {name: sum(map(is_number, grid[:200].ravel())) for name, grid in grids.items()}
    # A cover sheet may hold a number or two.
    sheet = next(name for name in counts if counts[name] >= max(counts.values()) / 10)
    others = [quoted(name) for name in counts if counts[name] and name != sheet]
    note = f"The sheet {quoted(sheet)} was read. There are also numbers in {', '.join(others[:5])}."
    return Cells(grids[sheet], (note,) * bool(others), sheet=sheet, sheets=sheets)


def _sheet(book: Any, name: str) -> Grid:
    sheet = book.book[name]
    if (sheet.max_row or 1) * (sheet.max_column or 1) > _MOST_GRID:
        raise InputError(f"The sheet {quoted(name)} reaches too far. {_TOO_LARGE}")
    return _grid(book.parse(name, header=None, dtype=object, na_filter=False).to_numpy(object))


def _grid(values: Grid) -> Grid:
    def cell(value: Any) -> Cell:
        if type(value) in (int, float):
            return float(value) if value == value else "#N/A"
        return str(value).strip()

    grid = np.frompyfunc(cell, 1, 1)(values)
    filled = np.argwhere(grid != "")
    rows, columns = filled.max(axis=0, initial=-1) + 1
    return grid[:rows, :columns]
