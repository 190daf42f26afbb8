"""Tables as CSV files, in which text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence

from tailvine.storage.files import StrPath, replacing


def inert(cell: object) -> object:
    """Keeps a spreadsheet from running text as a formula. Numbers pass unchanged."""
    if not isinstance(cell, str) or not cell.lstrip().startswith(("=", "+", "-", "@")):
        return cell
    try:
        float(cell)
    except ValueError:
        return "'" + cell
    return cell


def write_csv(path: StrPath, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Rows that hold users' text must have passed through `inert`."""
    with replacing(path) as stream:
        text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
        try:
            writer = csv.writer(text, lineterminator="\n")
            writer.writerow(map(inert, header))
            writer.writerows(rows)
        finally:
            text.detach()
