"""A run as plain text."""

from collections.abc import Sequence
from typing import Any

from tailvine.report.presentation import Presentation
from tailvine.report.registry import present
from tailvine.report.table import TextTable
from tailvine.results.searches import FoundVine
from tailvine.storage.project import Run

# A wider matrix no longer fits a terminal; the JSON always has it.
_MOST_MATRIX_INPUTS = 12


def out_of_date_sentence(changes: Sequence[str]) -> str:
    parts = " and the ".join(filter(None, [", the ".join(changes[:-1]), changes[-1]]))
    return f"Out of date: the {parts} changed after this run."


def run_text(run: Run, changes: Sequence[str] = ()) -> str:
    result, shown = run.result, present(run)
    status = "" if result.status == "ok" else f" ({result.status})"
    banner = shown.banner()
    head = [
        f"== {run.analysis}{status} ==",
        *([out_of_date_sentence(changes)] if changes else []),
        *([f"{banner.title}    {banner.requirement}"] if banner else []),
        result.summary,
        *(banner.notes if banner else ()),
    ]
    tables = map(table_lines, (*shown.all_tables(), *implied_tau_tables(shown)))
    blocks = [head, *tables, [f"Warning: {own}" for own in shown.warnings] + shown.closing_lines()]
    return "\n\n".join("\n".join(block) for block in blocks)


def implied_tau_tables(shown: Presentation[Any]) -> list[TextTable]:
    """The window draws this matrix instead."""
    names, vine = shown.names, shown.result
    if not (isinstance(vine, FoundVine) and vine.pairs and 2 < len(names) <= _MOST_MATRIX_INPUTS):
        return []
    rows = [
        (name, *(f"{round(tau, 2) + 0.0:5.2f}" for tau in row))
        for name, row in zip(names, vine.implied_tau, strict=True)
    ]
    return [
        TextTable(
            "Kendall's tau that this dependence implies", ("", *(f"{n:>5}" for n in names)), rows
        )
    ]


def table_lines(table: TextTable) -> list[str]:
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [table.title, *("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)]
