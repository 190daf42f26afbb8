"""Finds a table among a sheet's rows: its header, its units, and where its values begin and end."""

import re
from typing import NamedTuple

import numpy as np

from tailvine.errors import InputError
from tailvine.storage.tables.cells import Grid
from tailvine.storage.tables.headings import is_unit
from tailvine.storage.tables.numbers import Cell, is_missing, is_number
from tailvine.storage.tables.options import ReadOptions

_ROWS_LOOKED_AT, _MOST_SUMMARIES = 300, 12
_SUMMARY = re.compile(
    r"(grand |sub)?(totale?s?|sum(me?[ae])?|somme|gesamt\w*|mean|average|avg|mittel\w*|moyenne|medi(a|an)"
    r"|min(imum)?|max(imum)?|st(d|\.? ?d)\.? ?(d?ev)?|sd|standard deviation|variance|cov|count|σ)\W*(\(.*\))?",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    """Rows count from 1, as in the file; 0 is none."""

    header_row: int
    units_row: int
    first_row: int
    last_row: int


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    for key in Layout._fields:
        if key != "last_row" and (getattr(options, key) or 0) > len(grid):
            raise InputError(f"The table has only {len(grid):,} rows. Lower {key}.", key)
    skipped = max(options.header_row or 0, options.units_row or 0)
    start = options.first_row - 1 if options.first_row else skipped
    top = grid[: start + _ROWS_LOOKED_AT]
    numbers = np.vectorize(is_number, [bool])(top)
    texts = ~numbers & ~np.vectorize(is_missing, [bool])(top)
    numeric = numbers[start:].sum(axis=0) > np.maximum(texts[start:].sum(axis=0) - 3, 0)
    counts, words = numbers[:, numeric].sum(axis=1), texts[:, numeric].sum(axis=1)
    comments = np.array([is_comment(cell) for cell in top[:, :1].ravel()], dtype=bool)
    if not numeric.any():
        raise InputError(
            "No column of numbers was found. Check the separator, or transpose a table whose "
            "variables are rows.",
            "separator",
        )
    first = start if options.first_row else _first_values(counts * ~comments, words, start)
    header, units = _header_and_units(top[:first, numeric], words, options)
    last = min(options.last_row or _before_summaries(grid, first), len(grid))
    if last <= first or max(header, units) > first:
        raise InputError(
            "The rows must go in the order header, first values, last values.", "first_row"
        )
    return Layout(header, units, first + 1, last)


def is_comment(cell: Cell) -> bool:
    """A spreadsheet's errors, such as #DIV/0!, are cells, not comments."""
    return isinstance(cell, str) and bool(re.match(r"#(?![A-Z/0]+[!?]?$)|//", cell))


def _first_values(counts: np.ndarray, words: np.ndarray, start: int) -> int:
    """The first of three rows of values in a row: a lone one is a line like "Rate: 100"."""
    filled = [row for row in range(start, len(counts)) if counts[row] or words[row]]
    values = [counts[row] > words[row] for row in filled]
    run = next((i for i in range(len(filled)) if all(values[i : i + 3])), None)
    if run is None:
        return next((row for row in filled if counts[row]), start)
    # Rows that stand between a whole header and that run hold values too, though some are spoilt.
    whole = [
        i
        for i in range(run)
        if words[filled[i]] >= max(counts[filled[run]], 1) and not counts[filled[i]]
    ]
    rows = filled[whole[-1] + 1 : run] if whole else []
    return next((row for row in rows if counts[row] >= words[row]), filled[run])


def _header_and_units(above: Grid, words: np.ndarray, options: ReadOptions) -> tuple[int, int]:
    filled = [row for row in range(len(above)) if words[row] and row + 1 != options.units_row]
    wide = [row for row in filled if words[row] > above.shape[1] / 2 or words[row] > 1]
    units = 0
    if filled and any(row < filled[-1] for row in wide) and options.header_row != filled[-1] + 1:
        cells = [str(cell) for cell in above[filled[-1]] if cell != ""]
        repeats = len(cells) > 1 and len(set(cells)) < len(cells)
        if repeats or sum(map(is_unit, cells)) >= len(cells) / 2:
            units = filled[-1] + 1
    header = max((row + 1 for row in wide if row + 1 != units), default=0)
    return (
        header if options.header_row is None else options.header_row,
        units if options.units_row is None else options.units_row,
    )


def _before_summaries(grid: Grid, first: int) -> int:
    """Rows such as Total and Mean at the end hold no measurements."""

    def labels(row: int) -> set[str]:
        return {
            c for c in grid[row] if isinstance(c, str) and len(c) < 40 and _SUMMARY.fullmatch(c)
        }

    ending = range(max(len(grid) - _MOST_SUMMARIES, first + 2), len(grid))
    # The same word higher up is a category.
    usual = set[str]().union(*map(labels, range(first, min(ending.start, first + _ROWS_LOOKED_AT))))
    last = len(grid)
    for row in reversed(ending):
        if labels(row) - usual:
            last = row
        elif any(map(is_number, grid[row])):
            break
    return last
