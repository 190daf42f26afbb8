"""Numbers as tables write them: either decimal mark, grouped digits, exponents and units."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.storage.tables.options import Decimal

# A workbook's numbers arrive as numbers; everything else is text.
Cell = str | float

# East Asian keyboards type full-width forms of ASCII.
NARROWED = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
# Stands for a formula whose value the workbook does not store.
UNSTORED = "=formula"
_MISSING = frozenset(
    ("", "nan", "-nan", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nat", "null", "none", "nil")
) | frozenset(("missing", "-", "--", "–", "—", "?", ".", "*", "\\n", UNSTORED))
_LOOK_ALIKES = NARROWED | dict.fromkeys(map(ord, "−–‐‑﹣"), ord("-"))
_GAPS = " \u00a0\u202f\u2009'’"


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    # "5." is a number, but "5," is one followed by an empty cell.
    fraction = "*" if mark == "." else "+"
    # Indian grouping has twos before the last three.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{2,3}})*[{group}]\d{{3}}|[1-9]\d{{0,2}}(?:[{_GAPS}]\d{{3}})+"
    return re.compile(
        rf"[-+]?(?:(?:{whole})(?:[{mark}]\d{fraction})?|[{mark}]\d+)(?:[eEdD][-+]?\d+)?"
    )


_NUMBER: dict[Decimal, re.Pattern[str]] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_PLAIN: dict[Decimal, dict[int, int | None]] = {
    "point": str.maketrans("dD", "ee", "," + _GAPS),
    "comma": str.maketrans("dD,", "ee.", "." + _GAPS),
}
_WITH_UNIT = re.compile(
    r"(?P<sign>[-+(]?)(?P<before>[$€£¥]?) ?(?P<number>[-+]?[\d.,](?:[\d.,\s'’]*\d)?(?:[eE][-+]?\d+)?)"
    r"(?:\s*(?P<symbol>[%‰$€£¥]|°\w?)|\s+(?P<word>[^\W\d][\w/²³^·*.]{0,9}))?(?P<end>[-)]?)"
)
_LONGEST = 80


class Split(NamedTuple):
    number: str
    unit: str


def is_missing(cell: Cell) -> bool:
    # Na is sodium.
    return (
        cell.casefold() in _MISSING and cell != "Na" if isinstance(cell, str) else math.isnan(cell)
    )


def split(text: str) -> Split | None:
    """The number in a cell, still with its marks, and its unit; None if it holds none."""
    if len(text) > _LONGEST:
        return None
    text, unit = text.translate(_LOOK_ALIKES).removeprefix("'"), ""
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    if not _marks(text) and (found := _WITH_UNIT.fullmatch(text)):
        # Accountants write a negative number as (5) or 5-.
        sign = {"()": "-", "-": "-", "+": "", "": ""}.get(found["sign"] + found["end"], "?")
        text = sign + found["number"]
        unit = found["before"] or found["symbol"] or found["word"] or ""
    return Split(text, unit) if _marks(text) else None


def is_number(cell: Cell) -> bool:
    return split(cell) is not None if isinstance(cell, str) else not math.isnan(cell)


def _marks(text: str) -> list[Decimal]:
    """The decimal marks under which the text is a number."""
    return [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]


class NumberColumn:
    """`votes` counts the cells that only one mark can read; `doubtful` is one like 1,234."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._cells = cells
        self.votes = Counter[Decimal]()
        self.doubtful, self.unit = "", ""
        # Digits differ from cell to cell, but their patterns are few.
        self._shapes = [_shape(cell) if isinstance(cell, str) else "" for cell in cells]
        examples = dict(zip(self._shapes[::-1], cells[::-1], strict=True))
        counts = Counter(self._shapes)
        self._splits = {shape: split(shape) for shape in counts}
        units = Counter[str]({"": counts[""]})
        for shape, found in self._splits.items():
            if found:
                units[found.unit] += counts[shape]
                if len(marks := _marks(found.number)) == 1:
                    self.votes[marks[0]] += counts[shape]
                elif re.search("[.,]", found.number):
                    self.doubtful = max(self.doubtful, str(examples[shape]), key=_doubt)
        units[""] -= sum(cell == "" for cell in cells)
        self.unit = units.most_common(1)[0][0]

    def values(self, mark: Decimal) -> Floats:
        """NaN where a cell is no number under this mark, or has another unit than the rest."""
        usable = {
            shape: found.number == shape
            for shape, found in self._splits.items()
            if found
            and found.unit in ("", self.unit)
            and mark in _marks(found.number)
            # Beside 5 %, a bare 0.05 may be the same or a hundredth of it.
            and (found.unit or self.unit != "%")
        }

        def value(cell: Cell, shape: str) -> float:
            if not isinstance(cell, str):
                return cell
            found = (
                None if shape not in usable else Split(cell, "") if usable[shape] else split(cell)
            )
            return float(found.number.translate(_PLAIN[mark])) if found else math.nan

        return np.array(list(map(value, self._cells, self._shapes)), dtype=float)


def _doubt(text: str) -> int:
    return bool(text) + ("," in text)


_DIGITS = str.maketrans("23456789", "11111111")


def _shape(text: str) -> str:
    """Zeros matter only in front, where they rule out grouping."""
    shape = text.translate(_DIGITS)
    return shape[:3] + shape[3:].replace("0", "1")
