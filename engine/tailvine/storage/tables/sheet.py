"""One sheet of a workbook: its rows, and which rows and columns it hides."""

import re
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.utils import column_index_from_string, get_column_letter
from openpyxl.utils.datetime import from_excel

from tailvine.storage.tables.numbers import UNSTORED, Cell
from tailvine.storage.tables.summaries import MOST_AT_THE_END
from tailvine.storage.tables.xml_parts import Part, SharedTexts, text_of

TRUE = ("1", "true")
_ERROR, _LAST_COLUMN = "#N/A", 16_384
_HIDDEN_ROW = re.compile(rb""" (?:hidden=["'][1t]|ht=["']0["'])""")
_column_number = cache(column_index_from_string)


class Shared(NamedTuple):
    """What a workbook keeps for all its sheets. `dates` are the styles that show a date or a time."""

    texts: SharedTexts | tuple[str, ...]
    dates: Collection[int]
    epoch: datetime
    is_computed: bool


class Row(NamedTuple):
    """Rows and columns count from 0. `cells` has the filled ones; `formulas` lists columns."""

    position: int
    is_hidden: bool
    cells: dict[int, Cell]
    formulas: list[int]


class Sheet:
    def __init__(self, part: Part, shared: Shared) -> None:
        self._part, self._shared = part, shared
        self._v, self._f, self._is = (part.namespace + tag for tag in ("v", "f", "is"))

    def hidden_columns(self) -> frozenset[int]:
        return frozenset(
            column
            for span in self._part.root.iter(f"{self._part.namespace}col")
            if _is_hidden(span, "width")
            for column in range(
                int(span.attrib["min"]) - 1, min(int(span.attrib["max"]), _LAST_COLUMN)
            )
        )

    def rows(self) -> Iterator[Row]:
        """Those that hold something: a cell that is only formatted counts for nothing."""
        return self._rows(self._part.batches())

    def count(
        self, columns: Sequence[int], first: int, last: int, skip_hidden: bool
    ) -> tuple[int, list[Row]]:
        """How many of these rows have an entry in one of `columns`, and the last few that do."""
        letters = "|".join(get_column_letter(column + 1) for column in columns)
        entry = re.compile(
            (
                rf"""<@c\b(?:[^>]*? r=["'](?:{letters})(\d+)|(?![^>]* r=))[^>/]*>\s*"""
                r"(?:<@f\b[^>]*(?:/>|>[^<]*</@f>)\s*)?<@(?:v>[^<]|is>)"
            )
            .encode()
            .replace(b"@", self._part.prefix)
        )
        end, tail = self._part.item_end, deque[bytes](maxlen=MOST_AT_THE_END)
        count = number = 0
        for batch in self._part.batches():
            for row in batch.split(end)[:-1]:
                found = entry.search(row)
                number = int(found[1]) if found and found[1] else number + 1
                if found and first <= number <= last:
                    if skip_hidden and _HIDDEN_ROW.search(row):
                        continue
                    count += 1
                    tail.append(row)
            if number >= last:
                break
        return count, list(self._rows(iter([b"".join(row + end for row in tail)])))

    def _rows(self, batches: Iterator[bytes]) -> Iterator[Row]:
        number = 0
        for batch in batches:
            for element in self._part.parsed(batch)[-1]:
                before, number = number, int(float(element.get("r", number + 1)))
                if number <= before:
                    raise ValueError("the rows are out of order")
                if len(element) and (row := self._row(element, number - 1)).cells:
                    yield row

    def _row(self, element: Element, position: int) -> Row:
        row, column = Row(position, _is_hidden(element, "ht"), {}, []), -1
        for cell in element:
            address = cell.get("r")
            column = _column_number(address.rstrip("0123456789")) - 1 if address else column + 1
            if not len(cell):
                continue
            value = self._value(cell)
            if cell.find(self._f) is not None:
                row.formulas.append(column)
                # Only a formula that gives text may store an empty value.
                if value == "" and (cell.get("t", "n") == "n" or cell.find(self._v) is None):
                    value = UNSTORED
            if value != "":
                row.cells[column] = value
        return row

    def _value(self, cell: Element) -> Cell:
        kind, text = cell.get("t", "n"), cell.findtext(self._v)
        if kind == "inlineStr" and (inline := cell.find(self._is)) is not None:
            return text_of(inline, self._part.namespace).strip()
        if not text:
            return ""
        if kind == "n":
            number = float(text)
            if int(cell.get("s") or 0) not in self._shared.dates:
                return number if number == number else _ERROR
            with suppress(OverflowError, ValueError):
                return str(from_excel(number, self._shared.epoch))
            return _ERROR
        if kind == "s":
            return self._shared.texts[int(text)].strip()
        if kind == "b":
            return str(text in TRUE)
        return _ERROR if kind == "e" else text.strip()


def _is_hidden(element: Element, size: str) -> bool:
    """A filter and a collapsed outline set the same mark as hiding by hand."""
    return element.get("hidden") in TRUE or float(element.get(size) or 1) == 0
