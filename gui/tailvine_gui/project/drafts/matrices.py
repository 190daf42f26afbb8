"""Edits of the correlation matrices."""

import re
from collections.abc import Sequence

from tailvine import InputError
from tailvine_gui.project.drafts.draft import Draft, Entry
from tailvine_gui.typed_numbers import read_number


def add_matrix(draft: Draft) -> None:
    """Over the first inputs that no other matrix has, with no correlation yet."""
    taken = {name for entry in draft.get("correlations", ()) for name in entry["inputs"]}
    entry: Entry = {"inputs": [], "kind": "spearman", "matrix": []}
    set_members(entry, [i["name"] for i in draft.get("inputs", ()) if i["name"] not in taken][:3])
    draft.setdefault("correlations", []).append(entry)


def set_members(entry: Entry, names: Sequence[str]) -> None:
    """Pairs that stay keep their correlation."""
    rows = zip(entry["inputs"], entry["matrix"], strict=False)
    known = {
        (a, b): value for a, row in rows for b, value in zip(entry["inputs"], row, strict=False)
    }
    entry["inputs"] = list(names)
    entry["matrix"] = [[known.get((a, b), int(a == b)) for b in names] for a in names]


def paste_matrix(entry: Entry, text: str) -> None:
    size = len(entry["inputs"])
    rows = [
        re.split(r"[\t; ]+", line.strip()) for line in text[:1_000_000].splitlines() if line.strip()
    ]
    if len(rows) != size or any(len(row) != size for row in rows):
        raise InputError(
            f"Nothing was pasted. Copy {size} rows of {size} numbers, without headings."
        )
    entry["matrix"] = [[read_number(cell) for cell in row] for row in rows]
