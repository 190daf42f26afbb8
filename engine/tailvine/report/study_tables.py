"""A study's statements, as tables."""

import math
from collections.abc import Mapping
from typing import Any

from tailvine import wording
from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.report.table import Row, TextTable
from tailvine.simulators.files import bytes_of, checksum
from tailvine.study.entries import Analysis, only_with
from tailvine.study.review import Review

_MOST_LISTED, _WIDEST_MATRIX = 24, 12
_LONGEST_HEADER = 70
FAILURES = {"<=": "at or below", ">=": "at or above"}
_LABELS = ("name", "distribution", "unit", "description")


def value_text(value: Any) -> str:
    if isinstance(value, Mapping):
        return "; ".join(f"{key} = {value_text(own)}" for key, own in value.items())
    if isinstance(value, list | tuple):
        more = f", … ({len(value):,} in all)" * (len(value) > _MOST_LISTED)
        return f"[{', '.join(map(value_text, value[:_MOST_LISTED]))}{more}]"
    if isinstance(value, bool):
        return str(value).lower()
    return wording.plain(value, 10) if isinstance(value, float) else str(value)


def _without(entry: Mapping[str, Any], *keys: str) -> str:
    return value_text({key: value for key, value in entry.items() if key not in keys})


def _output_text(output: Mapping[str, Any]) -> str:
    parts = [_without(output, "name", "limit")]
    if limit := output.get("limit"):
        parts.append(f"fails {FAILURES[limit['failure']]} {value_text(limit['threshold'])}")
    return "; ".join(filter(None, parts))


def model_tables(study: Mapping[str, Any]) -> list[TextTable]:
    model = study.get("model", {})
    hidden = ("formula", "output", "unit", "outputs", "command", "surrogate", "files")
    settings = {key: value for key, value in model.items() if key not in hidden} | dict(
        model.get("command", {})
    )
    files = study.get("files", {}).items()
    return [
        TextTable(
            "Simulator",
            ("Setting", "Value"),
            [(key, value_text(value)) for key, value in settings.items()],
        ),
        TextTable(
            "Outputs",
            ("Name", "Definition"),
            [(own["name"], _output_text(own)) for own in model.get("outputs", ())],
        ),
        TextTable(
            "Its files",
            ("Name", "Bytes", "SHA-256"),
            [(name, f"{len(bytes_of(own)):,}", checksum(own)) for name, own in files],
        ),
    ]


def input_tables(study: Mapping[str, Any], review: Review) -> list[TextTable]:
    rows: list[Row] = []
    for index, entry in enumerate(study.get("inputs", ())):
        marginal, family = review.marginals[index], DISTRIBUTIONS.get(entry["distribution"])
        figures = (
            wording.plain(v, 4) if math.isfinite(v) else "not finite" for v in marginal.moments()
        )
        name = ": ".join(filter(None, (entry["name"], entry.get("description"))))
        rows.append(
            (
                name,
                entry.get("unit", ""),
                family.label if family else "Count",
                _without(entry, *_LABELS),
                *figures,
            )
        )
    blocks: list[Row] = [(own["name"], _without(own, "name")) for own in study.get("counts", ())]
    return [
        TextTable("", ("Input", "Unit", "Distribution", "Parameters", "Mean", "Std"), rows),
        TextTable("Counts with a total", ("Block", "Law"), blocks),
    ]


def dependence_tables(study: Mapping[str, Any]) -> list[TextTable]:
    pairs: list[Row] = [
        (", ".join(own["between"]), _without(own, "between")) for own in study.get("pairs", ())
    ]
    tables = [TextTable("", ("Pair", "What is stated"), pairs)]
    for own in study.get("correlations", ()):
        names, title = own["inputs"], f"Correlation matrix: {_without(own, 'inputs', 'matrix')}"
        rows = [
            (name, *map(value_text, row)) for name, row in zip(names, own["matrix"], strict=True)
        ]
        if len(names) > _WIDEST_MATRIX or len("".join(names)) > _LONGEST_HEADER:
            tables.append(
                TextTable(
                    title, ("Input", "Its row"), [(row[0], ", ".join(row[1:])) for row in rows]
                )
            )
        else:
            tables.append(TextTable(title, ("", *names), list(rows)))
    return tables


def settings_table(analysis: Analysis) -> TextTable:
    """Every option that applies, with the default spelt out where none was given."""
    rows: list[Row] = [("Output", analysis.output, "stated")] if analysis.output else []
    for key, field in analysis.method.options.model_fields.items():
        value, needed = getattr(analysis.options, key), only_with(field.json_schema_extra)
        if needed is None or getattr(analysis.options, needed[0]) in needed[1:]:
            text = (
                str((field.examples or ["none"])[0])
                if value in (None, (), "")
                else value_text(value)
            )
            rows.append(
                (
                    field.title or key,
                    text,
                    "stated" if key in analysis.options.model_fields_set else "default",
                )
            )
    return TextTable("Settings", ("Option", "Value", "Origin"), rows)
