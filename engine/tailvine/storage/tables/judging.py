"""Whether a column holds measurements, and what is odd about it."""

import re
from collections.abc import Sequence

import numpy as np

from tailvine.errors import quoted
from tailvine.numerics.arrays import Floats
from tailvine.storage.tables.numbers import UNSTORED, Cell, is_missing
from tailvine.wording import counted, plain

_ID = re.compile(r"|#|unnamed.*|(.*[ _.])?(id|no|nr|index|idx)\.?|n°", re.IGNORECASE)
# These may also name a quantity, so the values must count up as well.
_COUNTER = re.compile(
    r"row|sample|specimen|test|run|case|obs\w*|record|num(ber)?|i|n", re.IGNORECASE
)
_CALENDAR = re.compile(
    r"date|datum|datetime|timestamp|year|jahr|année|month|day|week", re.IGNORECASE
)
_DATE = re.compile(r"\d{1,4}[-./]\w{1,3}[-./]\d{1,4}|\d\d?:\d\d")
_CODES = (-999.0, -9999.0, -99999.0, -999.9, -999.25, -99.0, 999.0, 9999.0, 99999.0)
_MOST_SHOWN = 3


def why_not_measured(
    heading: str | None, cells: Sequence[Cell], values: Floats, read: np.ndarray
) -> str:
    """Empty if it does hold measurements. `heading` is None in a table without a header.

    Rows that are not `read` only help to recognise a counter, whose steps they fill.
    """
    present, count = values[~np.isnan(values)], np.sum(~np.isnan(values) & read)
    others = [cells[i] for i in np.flatnonzero(np.isnan(values) & read).tolist()]
    texts = [str(cell) for cell in others if not is_missing(cell)]
    if len(texts) > count:
        return f"it holds {'dates' if _DATE.search(texts[0][:40]) else 'text'}, such as {quoted(texts[0], 24)}"
    if not count:
        return "its formulas have no stored values" if UNSTORED in others else "it has no values"
    steps = np.diff(present)
    even = len(steps) > 2 and np.allclose(steps, steps[0]) and steps[0]
    if heading is not None and not np.any(present % 1) and len(set(present)) == len(present):
        consecutive = np.ptp(present) == len(present) - 1
        if _ID.fullmatch(heading) or (_COUNTER.fullmatch(heading) and consecutive):
            return "it only numbers the rows"
    if heading and (
        _CALENDAR.fullmatch(heading) or (even and heading.casefold().startswith("time"))
    ):
        return "it holds dates or times"
    return ""


def oddities(name: str, cells: Sequence[Cell], values: Floats, rows: Sequence[int]) -> list[str]:
    """`rows` has the number of each cell's row in the file."""
    sentences, gaps = [], np.flatnonzero(np.isnan(values))
    if spoilt := [i for i in gaps.tolist() if not is_missing(cells[i])]:
        shown = ", ".join(f"{quoted(cells[i], 24)} in row {rows[i]}" for i in spoilt[:_MOST_SHOWN])
        sentences.append(
            f"Left out of {name}: {counted(len(spoilt), 'cell')} that cannot be read as its other "
            f"numbers are ({shown}{', …' * (len(spoilt) > _MOST_SHOWN)})."
        )
    if len(gaps) > len(spoilt):
        sentences.append(f"{name} has no value in {counted(len(gaps) - len(spoilt), 'row')}.")
    present = np.delete(values, gaps)
    for code in _CODES:
        rest = present[present != code]
        if 2 < len(rest) < len(present) and abs(code - np.median(rest)) > 3 * np.ptp(rest):
            sentences.append(
                f"{name} has the value {plain(code)}, far from all others. If it stands for a gap, "
                "list it as missing."
            )
    if len(present) > 4 and np.all(np.diff(present) == 1):
        sentences.append(f"{name} counts up in ones. If it only numbers the rows, leave it out.")
    return sentences
