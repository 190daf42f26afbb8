"""The table of inputs to and from a spreadsheet's clipboard."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from tailvine import InputError
from tailvine.errors import quoted, suggest
from tailvine.marginals import DISTRIBUTIONS, forms_of
from tailvine.storage import inert
from tailvine.study import MOST_INPUTS, marginal_of
from tailvine_gui.project.drafts.draft import Draft, Entry
from tailvine_gui.project.drafts.inputs import add_inputs, set_truncation
from tailvine_gui.typed_numbers import parameter_text, read_number, typed_parameter

_MOST_CHARACTERS = 1_000_000
_CUTS = ("truncate_low", "truncate_high")
_TEXTS = ("unit", "description")
_SYNONYMS = {
    **dict.fromkeys(("input", "variable"), "name"),
    **dict.fromkeys(("law", "type", "marginal"), "distribution"),
    **dict.fromkeys(("sd", "stdev", "std_dev", "standard_deviation"), "std"),
    "min": "lower",
    "max": "upper",
    "units": "unit",
    "cv": "cov",
}
_COLUMNS = [
    "name",
    "distribution",
    *dict.fromkeys(
        key for family in DISTRIBUTIONS.values() for form in forms_of(family) for key in form
    ),
    *_CUTS,
    *_TEXTS,
]
HOW = "Copy rows with a header such as: name, distribution, mean, std, unit."


def copied_text(entries: Sequence[Entry]) -> str:
    rows = []
    for entry in entries:
        cuts = zip(_CUTS, entry.get("truncate", ()), strict=False)
        rows.append(
            {**entry, **{key: cut for key, cut in cuts if cut not in (-math.inf, math.inf)}}
        )
    header = [key for key in _COLUMNS if any(key in row for row in rows)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(header)
    writer.writerows([inert(parameter_text(row.get(key))) for key in header] for row in rows)
    return text.getvalue()


def paste_inputs(draft: Draft, text: str) -> str:
    """Replaces the inputs of the same name and adds the others. Says what it did."""
    entries = _entries(text)
    known = [entry["name"] for entry in draft.get("inputs", ())]
    new = [name for name in entries if name not in known]
    add_inputs(draft, new)
    for old in draft["inputs"]:
        if pasted := entries.get(old["name"]):
            kept = {key: old[key] for key in (*_TEXTS, "worse") if key in old and key not in pasted}
            old.clear()
            old.update(pasted | kept)
    return f"Pasted: {len(new)} added, {len(entries) - len(new)} replaced."


def _entries(text: str) -> dict[str, Entry]:
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"That is too much text for a table of at most {MOST_INPUTS} inputs.")
    delimiter = next((mark for mark in "\t;" if mark in text), ",")
    try:
        table = list(
            csv.reader(io.StringIO(text.lstrip("\ufeff"), newline=None), delimiter=delimiter)
        )
    except csv.Error:
        table = []
    rows = [
        (n, [cell.strip() for cell in row])
        for n, row in enumerate(table, 1)
        if any(map(str.strip, row))
    ]
    start = next(
        (
            i
            for i, (_, row) in enumerate(rows)
            if {"name", "distribution"} <= set(map(_column, row))
        ),
        None,
    )
    header = None if start is None else [_column(cell) for cell in rows[start][1]]
    entries: dict[str, Entry] = {}
    for number, row in rows[0 if start is None else start + 1 :]:
        try:
            entry = _entry(header, row)
            if entry["name"] in entries:
                raise InputError(f"{quoted(entry['name'])} appears twice. Keep one row.")
        except InputError as error:
            raise InputError(f"Nothing was pasted. Row {number}: {error}") from None
        entries[entry["name"]] = entry
    if not entries:
        raise InputError(f"The clipboard holds no inputs. {HOW}")
    return entries


def _entry(header: list[str] | None, row: list[str]) -> Entry:
    if header is None:
        if len(row) < 3:
            raise InputError(f"It needs a name, a distribution and its parameters. {HOW}")
        header = ["name", "distribution", *_positional(row[1])]
    if any(row[len(header) :]):
        raise InputError(f"It has more cells than the columns {', '.join(header)}. {HOW}")
    cells = {key: cell for key, cell in zip(header, row, strict=False) if cell}
    entry: dict[str, Any] = {
        "name": cells.pop("name", ""),
        "distribution": _distribution(cells.pop("distribution", "")),
    }
    for key, cell in cells.items():
        if key not in _COLUMNS or header.count(key) > 1:
            raise InputError(
                f"The column {quoted(key)} is unknown or repeated. {suggest(key, _COLUMNS)}"
            )
        if key in _TEXTS:
            entry[key] = cell[1:] if inert(cell[1:]) == cell else cell
        elif cell.startswith("["):
            entry[key] = typed_parameter(cell)
        elif key in _CUTS:
            set_truncation(entry, _CUTS.index(key), read_number(cell))
        else:
            entry[key] = (
                read_number(cell[:-1]) / 100
                if key == "cov" and cell.endswith("%")
                else read_number(cell)
            )
    marginal_of(entry)
    return entry


def _positional(distribution: str) -> tuple[str, ...]:
    """Without a header, numbers can be placed only where the family has one usual reading."""
    family = DISTRIBUTIONS[_distribution(distribution)]
    if family.name not in ("constant", "normal", "uniform", "log_uniform", "triangular", "pert"):
        raise InputError(
            f"Without a header, the numbers of a {family.name} input could mean several things. {HOW}"
        )
    return (*family.forms[0], *_TEXTS)


def _column(cell: str) -> str:
    return _SYNONYMS.get(_folded(cell), _folded(cell))


def _folded(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "_", plain.casefold()).strip("_")


def _distribution(text: str) -> str:
    for name, family in DISTRIBUTIONS.items():
        if _folded(text).replace("_", "") in (
            name.replace("_", ""),
            _folded(family.label).replace("_", ""),
        ):
            return name
    raise InputError(f"There is no distribution {quoted(text)}. {suggest(text, DISTRIBUTIONS)}")
