"""A run as plain text."""

from collections.abc import Mapping, Sequence
from typing import Any

from tailvine.report.table import TextTable
from tailvine.report.tables import closing_lines, result_tables
from tailvine.storage.project import Run
from tailvine.study.model import as_seen_by

# A wider matrix no longer fits a terminal; the JSON always has it.
_MOST_MATRIX_INPUTS = 12


def output_unit(study: Mapping[str, Any]) -> str:
    return study.get("model", {}).get("unit", "")


def input_names(study: Mapping[str, Any]) -> list[str]:
    return [entry["name"] for entry in study.get("inputs", ())]


def out_of_date_sentence(changes: Sequence[str]) -> str:
    parts = " and the ".join(filter(None, [", the ".join(changes[:-1]), changes[-1]]))
    return f"Out of date: the {parts} changed after this run."


def run_text(run: Run, changes: Sequence[str] = ()) -> str:
    result = run.result
    status = "" if result.status == "ok" else f" ({result.status})"
    head = [
        f"== {run.analysis}{status} ==",
        *([out_of_date_sentence(changes)] if changes else []),
        result.summary,
    ]
    tables = result_tables(
        result, output_unit(as_seen_by(run.study, run.analysis))
    ) + implied_tau_tables(run)
    warnings = [f"Warning: {warning}" for warning in result.warnings if warning != result.summary]
    blocks = [head, *map(table_lines, tables), warnings + closing_lines(result)]
    return "\n\n".join("\n".join(block) for block in blocks)


def implied_tau_tables(run: Run) -> list[TextTable]:
    names, details = input_names(run.study), run.result.details
    if not details.get("pairs") or not 2 < len(names) <= _MOST_MATRIX_INPUTS:
        return []
    rows = [
        (name, *(f"{round(tau, 2) + 0.0:5.2f}" for tau in row))
        for name, row in zip(names, details["implied_tau"], strict=True)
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
