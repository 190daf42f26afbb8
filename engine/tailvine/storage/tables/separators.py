"""Finds what stands between the cells of a text table."""

import csv
import re
from collections.abc import Sequence

from tailvine.errors import InputError, quoted
from tailvine.storage.tables.numbers import is_number
from tailvine.storage.tables.options import Decimal, Separator

CHARACTERS: dict[Separator, str] = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "space": " ",
    # No table holds this, so each line is one cell.
    "none": "\x1f",
}
# These may also stand inside a number.
_AMBIGUOUS: tuple[Separator, ...] = ("comma", "space")
_NONE: Separator = "none"
_LINES_LOOKED_AT, _LONGEST_LINE = 300, 20_000


def guess_separator(text: str, decimal: Decimal | None) -> Separator:
    lines = [line[:_LONGEST_LINE] for line in text.split("\n", _LINES_LOOKED_AT)[:_LINES_LOOKED_AT]]
    lines = [line for line in lines if line.strip()]
    with_digits = [line for line in lines if re.search(r"\d", line)]
    if not with_digits:
        return "comma"
    # These never stand inside a number.
    for name in ("tab", "semicolon", "bar"):
        rows = [cells for cells in _rows(with_digits, name) if len(cells) > 1]
        if sum(any(map(is_number, cells)) for cells in rows) > len(with_digits) / 5:
            return name
    best = max((*_AMBIGUOUS, _NONE), key=lambda name: _digits_read(with_digits, name))
    whole = [line for line in with_digits if is_number(_rows([line], "none")[0][0])]
    if len(whole) < len(with_digits) / 2:
        return best
    # Each line is one number, such as 1,5 or 1 234. It might as well be two.
    start = lines.index(whole[0])
    for name in _AMBIGUOUS:
        widths = [len(cells) for cells in _rows(whole, name)]
        if max(widths) > 1 and all(map(is_number, _rows(whole, name)[widths.index(max(widths))])):
            return _one_or_two(name, lines[:start], whole, widths, decimal)
    return "none"


def _one_or_two(
    name: Separator, above: list[str], lines: list[str], widths: list[int], decimal: Decimal | None
) -> Separator:
    fraction = re.compile(r",0\d|,\d+[eE]" if name == "comma" else r" 0\d|\d\s\d{3},")
    if any(map(fraction.search, lines)) or (name, decimal) == ("comma", "comma"):
        return "none"
    headers = [len(cells) for cells in _rows(above[-2:], name)]
    if headers and max(headers) == 1 and max(widths) == 2:
        return "none"
    # A header such as "Load, kN" also splits in two, but no program puts a space after its commas
    # in the header alone.
    if max(widths) in headers and ", " not in above[-1]:
        return name
    raise InputError(
        f"A line such as {quoted(lines[widths.index(max(widths))])} could be one number or several. "
        f"Set the separator: none or {name}.",
        "separator",
    )


def _rows(lines: Sequence[str], name: Separator) -> list[list[str]]:
    character = CHARACTERS[name]
    tidy = (" ".join(filter(None, line.split(" "))) if name == "space" else line for line in lines)
    rows = (next(csv.reader([line], delimiter=character, skipinitialspace=True)) for line in tidy)
    return [[cell.strip() for cell in row] for row in rows]


def _digits_read(lines: Sequence[str], name: Separator) -> int:
    cells = (cell for row in _rows(lines, name) for cell in row)
    return sum(sum(map(str.isdigit, cell)) for cell in cells if is_number(cell))
