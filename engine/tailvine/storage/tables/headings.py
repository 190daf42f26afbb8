"""From a column's heading to the name and unit of an input."""

import re
import unicodedata
from collections.abc import Collection

from tailvine.measurements.measurements import Column
from tailvine.storage.tables.numbers import NARROWED, Cell

_BASE = (
    r"(?:[kMGmcdhµμn]?(?:m|g|s|N|Pa|W|Wh|J|V|A|Hz|l|L|t|bar|mol|Nm|Ω|rad))"
    r"|K|min|h|d|yr|in|ft|lbf?|psi|ksi|kips?|deg[CF]?|rpm|ppm|dB"
)
_UNIT = re.compile(
    rf"[(\[].*[)\]]|(?:{_BASE})[\d²³]?(?:\s?[/^·*. ].*)?|.*[/%°$€£].*|-|1|units?|percent"
    r"|(?:year|day|hour|minute|second|cycle|tonne|ton|met[er]{2}|knot|volt|degree|newton)s?"
)
_BRACKETED = re.compile(r"(.*\S)\s*(?:\[(.*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_LONGEST_NAME, _LONGEST_UNIT, _LONGEST_HEADING = 60, 30, 300


def is_unit(text: str) -> bool:
    return len(text) <= _LONGEST_UNIT and bool(_UNIT.fullmatch(text))


def column_of(heading: Cell, unit: Cell, position: int, taken: Collection[str]) -> Column:
    """A heading that is no name is kept as the description."""
    full, own_unit = _one_line(heading), _one_line(unit)
    label = full
    if not own_unit and (found := _BRACKETED.fullmatch(full)):
        label, own_unit = found[1], found[2] or found[3] or ""
    elif not own_unit and is_unit((parts := re.split(", | / | in ", full))[-1]) and len(parts) == 2:
        label, own_unit = parts
    if own_unit[:1] + own_unit[-1:] in ("()", "[]"):
        own_unit = own_unit[1:-1]
    stem = "".join(c if f"a{c}".isidentifier() else " " for c in label)
    stem = "_".join(stem.split())[:_LONGEST_NAME]
    stem = stem if stem.isidentifier() else f"x{stem or position}"
    numbered = (f"{stem}_{number}" for number in range(2, len(taken) + 3))
    name = stem if stem not in taken else next(name for name in numbered if name not in taken)
    own_unit = "" if own_unit in ("-", "1") else own_unit.strip()[:_LONGEST_UNIT]
    return Column(name, own_unit, "" if label == name else full)


def _one_line(cell: Cell) -> str:
    text = unicodedata.normalize("NFC", cell if isinstance(cell, str) else f"{cell:g}").translate(
        NARROWED
    )
    printable = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_HEADING])
    # An export guards a heading such as =x with an apostrophe.
    return re.sub(r"^'(?=[-=+@])", "", " ".join(printable.split()))
