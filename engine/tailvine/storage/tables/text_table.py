"""From a text file's bytes to its cells."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import compress, zip_longest

import numpy as np

from tailvine.errors import InputError, quoted
from tailvine.storage.decoding import marked_encoding
from tailvine.storage.tables.cells import NO_TABLE, Cells, Grid
from tailvine.storage.tables.options import ReadOptions, Separator
from tailvine.storage.tables.separators import CHARACTERS, guess_separator
from tailvine.storage.tables.sizes import (
    MOST_COLUMNS,
    MOST_GRID,
    MOST_LINES,
    TOO_LARGE,
    check_width,
    rows_at_a_glance,
)
from tailvine.storage.tables.summaries import MOST_AT_THE_END

_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a"
_CONTROLS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1A))]


class TextTable:
    def __init__(self, raw: bytes, options: ReadOptions) -> None:
        text, self._encoding, self._notes = _decoded(raw, options.encoding)
        text = _tidied(text)
        # Excel's way to name the separator.
        marked = next(
            (n for n, c in CHARACTERS.items() if re.match(f'"?sep={re.escape(c)}"?\n', text)), None
        )
        self._text = text[text.index("\n") :] if marked else text
        if self._text.count("\n") >= MOST_LINES:
            raise InputError(TOO_LARGE)
        self._separator = (
            options.separator or marked or guess_separator(self._text, options.decimal)
        )
        self._transposed = options.transpose
        # For a glance: a line for each row of the table, and what parts its cells.
        self._lines, self._parting = self._text.rstrip("\n").split("\n"), self._separator
        if self._transposed:
            self._lines, self._parting = self._turned(), "tab"

    def top(self) -> Cells | None:
        first = self._lines[: rows_at_a_glance(1)]
        width = len(_split(max(first, key=len, default=""), self._parting))
        check_width(width, self._transposed)
        if len(self._lines) <= (count := rows_at_a_glance(width)):
            return None
        try:
            return self._cells(_parsed("\n".join(first[:count]), self._parting))
        # A quoted cell may go on below these lines.
        except InputError:
            return None

    def count(self, positions: Sequence[int], first: int, last: int) -> tuple[int, Grid]:
        lines = self._lines[first - 1 : last]
        lines = list(compress(lines, map(_number_in(positions, self._parting).match, lines)))
        return len(lines), _parsed("\n".join(lines[-MOST_AT_THE_END:]) + "\n", self._parting)

    def cells(self) -> Cells:
        cells = self._cells(_parsed(self._text, self._separator))
        return cells.transposed() if self._transposed else cells

    def _cells(self, grid: Grid) -> Cells:
        return Cells(grid, self._notes, self._encoding, self._separator)

    def _turned(self) -> list[str]:
        if len(self._lines) > MOST_COLUMNS:
            blank = CHARACTERS[self._separator] + " "
            check_width(sum(bool(line.strip(blank)) for line in self._lines), True)
        if self._text.count(CHARACTERS[self._separator]) > MOST_GRID and self._separator != "space":
            raise InputError(TOO_LARGE)
        rows = [_split(line, self._separator) for line in self._lines]
        if len(rows) * max(map(len, rows)) > MOST_GRID:
            raise InputError(TOO_LARGE)
        return ["\t".join(cells) for cells in zip_longest(*rows, fillvalue="")]


def _tidied(text: str) -> str:
    """Searches for single characters, since a pattern takes seconds on a large file."""
    if "\r" in text:
        text = re.sub("\r+\n", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
        text = text.replace("\r", "\n")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    text = text.rstrip("\0")
    if places := [place for place in map(text.find, _CONTROLS) if place >= 0]:
        row = text.count("\n", 0, min(places)) + 1
        raise InputError(f"Row {row} has a control character. {NO_TABLE}")
    if not text.strip():
        raise InputError("The table is empty.")
    return text


def _split(line: str, separator: Separator) -> list[str]:
    """Up to the last filled cell."""
    character = CHARACTERS[separator]
    line = line.rstrip(character + " ")
    if separator == "space":
        return line.split()
    try:
        return next(csv.reader([line], delimiter=character, skipinitialspace=True))
    # A cell is longer than that module allows.
    except csv.Error:
        return [line]


def _number_in(positions: Sequence[int], separator: Separator) -> re.Pattern[str]:
    """Matches a line, other than a remark, that has a digit in one of these columns."""
    mark = r" \t" if separator == "space" else re.escape(CHARACTERS[separator])
    skipped = rf'(?> *"[^"]*"|)[^{mark}]*+[{mark}]{"++" * (separator == "space")}'
    places = "|".join(f"(?:{skipped}){{{position}}}" for position in positions)
    return re.compile(rf" *+(?!#\D|//)(?:{places})[^{mark}\d]*+\d")


def _parsed(text: str, separator: Separator) -> Grid:
    # Imported here because pandas adds half a second to every start.
    import pandas as pd

    if separator == "space":
        text = re.sub(r"(?m)^ +| +$|(?<=^#) +", "", re.sub(r"[ \t]+", " ", text))
        # Fortran leaves no space before a minus sign.
        text = re.sub(r"(?<=\d[EeDd][-+]\d\d)(?=-\d*\.)", " ", text)
        # A unit in brackets belongs to the name before it.
        text = re.sub(r"(?<=[^\W\d]) (?=[(\[])", "\u00a0", text)
    lines = text.split("\n")
    width = 1 + max(line.count(CHARACTERS[separator]) for line in lines)
    if len(lines) * width > MOST_GRID or len(lines) > MOST_LINES:
        raise InputError(TOO_LARGE)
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
    return grid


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


def _grid(values: Grid) -> Grid:
    grid = np.asarray(np.frompyfunc(str.strip, 1, 1)(values))
    filled = np.argwhere(grid != "")
    rows, columns = filled.max(axis=0, initial=-1) + 1
    return grid[:rows, :columns]
