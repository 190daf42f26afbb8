"""Rows that sum up the others, and hold no measurements."""

import re
from collections.abc import Iterable

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.storage.tables.cells import Grid
from tailvine.storage.tables.numbers import Cell, is_number

MOST_AT_THE_END, _ROWS_LOOKED_AT = 15, 300
_TOTALS = (
    r"(grand |sub-?|zwischen)?"
    r"(totale?s?|sum|summe|summa|somme|gesamt\w*|mean( value)?|average|avg|mittel(wert)?|moyenne)"
)
_TOTAL = re.compile(rf"{_TOTALS}\W*(\(.*\))?", re.IGNORECASE)
_SUMMARY = re.compile(
    rf"({_TOTALS}|median?|min(imum)?|max(imum)?|st(d|\.? ?d)\.? ?(d?ev|error)?|sd|standard ?\w+"
    r"|variance|c\.?o?\.?v|count|σ)\W*(\(.*\))?",
    re.IGNORECASE,
)


def _labels(row: Iterable[Cell]) -> list[str]:
    return [c for c in row if isinstance(c, str) and c and not c[0].isdigit() and not is_number(c)]


def before_summaries(grid: Grid, first: int) -> int:
    """How many rows come before a closing block that opens with a label such as Mean."""
    start = max(len(grid) - MOST_AT_THE_END, first + 2)
    for row in range(start, len(grid)):
        if not any(map(_SUMMARY.fullmatch, _labels(grid[row]))):
            continue
        # A label that the values also have, digits aside, is a category or an id.
        above = grid[first : min(row, first + _ROWS_LOOKED_AT)]
        usual = {
            re.sub(r"\d+", "0", c) for own in above for c in _labels(own) if not _TOTAL.fullmatch(c)
        }
        rest = [own for own in grid[row:] if any(map(is_number, own))]
        labelled = ([str(own[0]), *_labels(own)] for own in rest)
        if all(
            any(c and not _is_plain(c) and re.sub(r"\d+", "0", c) not in usual for c in own)
            for own in labelled
        ):
            return row
    return len(grid)


def _is_plain(text: str) -> bool:
    """A number, a date or a time; 25% may label a quantile."""
    return bool(re.fullmatch(r"[-+\d.,:/eE\s]+", text))


def subtotals(body: Grid) -> np.ndarray:
    """Which rows are labelled as totals, unless so many are that it must be a category."""
    labels = {c for c in set(body[:, :2].ravel()) if isinstance(c, str) and _TOTAL.fullmatch(c)}
    found = np.array([not labels.isdisjoint(row) for row in body[:, :2].tolist()], dtype=bool)
    return found & (found.sum() <= len(found) / 3)


def unlabelled_summaries(table: Floats, rows: np.ndarray) -> int:
    """How many of the last rows are a sum, or after a gap a mean and what follows it."""
    gaps = np.flatnonzero(np.diff(rows) > 1) + 1
    apart = len(gaps) > 0 and len(table) - gaps[-1] <= MOST_AT_THE_END // 3
    start = gaps[-1] if apart else len(table) - 1
    known = ~np.isnan(table[start]) & (np.sum(~np.isnan(table[:start]), axis=0) > 3)
    last, rest = table[start, known], table[:start, known]
    if not known.any():
        return 0
    # A small count could equal a sum by chance.
    telling = np.any(np.abs(last) > (1 if apart else 2.5) * np.nanmax(np.abs(rest), axis=0))
    is_sum = telling and np.allclose(last, np.nansum(rest, axis=0), rtol=1e-3)
    is_mean = apart and np.all(
        np.abs(last - np.nanmean(rest, axis=0)) <= 0.03 * np.nanstd(rest, axis=0)
    )
    return int(len(table) - start) if is_sum or is_mean else 0
