"""Names the rows and columns that a workbook hides."""

from collections.abc import Sequence
from itertools import groupby

from tailvine.wording import counted

_MOST_NAMED = 8


def hidden_rows(rows: Sequence[int], transposed: bool) -> str:
    """`rows` count from 1. Those of a transposed table are the sheet's columns, and have letters."""
    # Only a workbook hides anything, so openpyxl is loaded by now.
    from openpyxl.utils import get_column_letter

    label = get_column_letter if transposed else str
    spans: list[str] = []
    for _, group in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        run = [row for _, row in group]
        spans += [f"{label(run[0])} to {label(run[-1])}"] if len(run) > 2 else map(label, run)
    return _counted(len(rows), "column" if transposed else "row", spans)


def hidden_columns(names: Sequence[str], transposed: bool) -> str:
    return _counted(len(names), "row" if transposed else "column", names)


def _counted(count: int, noun: str, labels: Sequence[str]) -> str:
    more = ", …" * (len(labels) > _MOST_NAMED)
    return f"{counted(count, noun)} ({', '.join(labels[:_MOST_NAMED])}{more})"
