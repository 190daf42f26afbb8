"""Finds a table among a sheet's rows: its header, its units, and where its values begin and end."""

import re
from typing import NamedTuple

import numpy as np

from tailvine.errors import InputError
from tailvine.storage.tables.cells import Grid
from tailvine.storage.tables.headings import is_unit
from tailvine.storage.tables.numbers import Cell, is_missing, is_number
from tailvine.storage.tables.options import ReadOptions
from tailvine.storage.tables.summaries import before_summaries

_ROWS_LOOKED_AT, _LONGEST_PREAMBLE = 300, 60
_CENSORED = re.compile(r"[<>≤≥~≈]=?\s*[-\d.]")


class Layout(NamedTuple):
    """Rows count from 1, as in the file; 0 is none."""

    header_row: int
    units_row: int
    first_row: int
    last_row: int


def is_comment(cell: Cell) -> bool:
    """A spreadsheet's errors, such as #DIV/0!, and labels such as #12 are cells, not comments."""
    return isinstance(cell, str) and bool(re.match(r"#(?![A-Z/0]+[!?]?$|\w*\d)|//", cell))


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    for key in Layout._fields[:3]:
        if (getattr(options, key) or 0) > len(grid):
            raise InputError(f"The table has only {len(grid):,} rows. Give a lower number.", key)
    named = max(options.header_row or 0, options.units_row or 0)
    start = options.first_row - 1 if options.first_row else named
    top = _Top(grid[: start + _ROWS_LOOKED_AT], start)
    first = (
        start
        if options.first_row
        else top.first_values(start, settled=options.header_row is not None)
    )
    header, units = top.header_and_units(first, options)
    if (
        not header
        and options.header_row is None
        and not options.first_row
        and top.is_numbered(first)
    ):
        header = first = first + 1
    last = min(
        options.last_row or before_summaries(grid[: top.next_table(first, header) or None], first),
        len(grid),
    )
    if last <= first or max(header, units) > first:
        raise InputError(
            "The rows must go in the order header, first values, last values.", "first_row"
        )
    return Layout(header, units, first + 1, last)


class _Top:
    """The first rows, counted from 0, seen through the columns that mostly hold numbers."""

    def __init__(self, grid: Grid, start: int) -> None:
        numbers = np.vectorize(is_number, [bool])(grid)
        censored = np.vectorize(lambda cell: bool(_CENSORED.match(str(cell))), [bool])(grid)
        texts = ~numbers & ~censored & ~np.vectorize(is_missing, [bool])(grid)
        numeric = numbers[start:].sum(axis=0) > np.maximum(texts[start:].sum(axis=0) - 4, 0)
        if not numeric.any():
            raise InputError(
                "No column of numbers was found. Check the separator, or transpose a table whose "
                "variables are rows.",
                "separator",
            )
        self._grid, self._cells, self._blank = grid, grid[:, numeric], (grid == "").all(axis=1)
        self._words, self._all_words = texts[:, numeric].sum(axis=1), texts.sum(axis=1)
        counts = (numbers | censored)[:, numeric].sum(axis=1)
        # A remark may hold a number, and a row of units a 1.
        counts[[is_comment(row[0]) for row in grid]] = 0
        counts[
            [
                self._words[i] > 0 and all(is_unit(str(c)) for c in row if c != "")
                for i, row in enumerate(self._cells)
            ]
        ] = 0
        self._is_values = (counts > 0) & (counts >= self._words)
        self._is_wide = (self._words > 0) & (
            (self._words > numeric.sum() / 2) | (self._all_words > 1)
        )
        self._is_wide &= ~self._is_values

    def first_values(self, start: int, settled: bool) -> int:
        """Lines such as "Rate: 100" look like values, so a header further down overrules them."""
        rows = (start + np.flatnonzero(self._is_values[start:])).tolist()
        first = next(iter(rows), start)
        for row in () if settled else self._headers(first, first + _LONGEST_PREAMBLE):
            before = sum(first <= other < row for other in rows)
            after = [other for other in rows if other > row]
            if len(after) >= before and self._opens_a_table(row, first):
                first = after[0]
        return first

    def next_table(self, first: int, header: int) -> int:
        """The row at which another table begins below this one; 0 if none does."""
        rows = self._headers(first, len(self._grid)) if header else ()
        return next(
            (row for row in rows if self._blank[row - 1] and self._opens_a_table(row, first)), 0
        )

    def header_and_units(self, first: int, options: ReadOptions) -> tuple[int, int]:
        worded = [row for row in range(first) if self._words[row] and row + 1 != options.units_row]
        wide, units = [row for row in worded if self._is_wide[row]], 0
        if worded and worded[-1] - 1 in wide and options.header_row != worded[-1] + 1:
            cells = [str(cell) for cell in self._cells[worded[-1]] if cell != ""]
            repeats = len(set(cells)) < len(cells)
            covered = self._words[worded[-1] - 1] >= len(cells)
            if covered and (repeats or sum(map(is_unit, cells)) > len(cells) / 2):
                units = worded[-1] + 1
        header = max((row + 1 for row in wide if row + 1 != units), default=0)
        return (
            header if options.header_row is None else options.header_row,
            units if options.units_row is None else options.units_row,
        )

    def is_numbered(self, row: int) -> bool:
        """Whether it reads 0, 1, 2 or 2019, 2020 above values that are not like that."""
        own, below = (
            [str(c).removesuffix(".0") for c in self._cells[r : r + 1].ravel() if c != ""]
            for r in (row, row + 1)
        )
        if len(own) < 2 or not all(cell.isdecimal() for cell in own):
            return False
        counts = np.all(np.diff([int(cell) for cell in own]) == 1) and int(own[0]) in (
            0,
            1,
            *range(1900, 2100),
        )
        return bool(counts) and not all(cell.isdecimal() for cell in below)

    def _headers(self, start: int, end: int) -> list[int]:
        """Rows of different words, with values after them."""
        return [
            row
            for row in range(start + 1, min(end, len(self._grid)))
            if self._is_wide[row]
            and self._is_values[row:].any()
            and not is_comment(self._grid[row, 0])
            if len(set(self._cells[row]) - {""}) == np.sum(self._cells[row] != "")
        ]

    def _opens_a_table(self, row: int, first: int) -> bool:
        """As against a repeated header, or a row of spoilt values such as "failed"."""
        if any((self._grid[row] == above).all() for above in self._grid[:first]):
            return False
        whole = self._words[row] == self._cells.shape[1]
        return bool(
            whole
            and (self._blank[row - 1] or self._words[row] > 1 or not self._is_wide[:first].any())
        )
