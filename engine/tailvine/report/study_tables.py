"""A study's statements, as tables."""

import math
from collections.abc import Mapping
from typing import Any

from tailvine import wording
from tailvine.analyses.fields import required_probability
from tailvine.joint.input_groups import InputGroup, is_determined, partition
from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.problem.problem import Problem
from tailvine.report.table import Row, TextTable
from tailvine.simulators.files import bytes_of, checksum
from tailvine.study.entries import Analysis, only_with
from tailvine.study.review import Review
from tailvine.study.schema import REQUIREMENT_KEYS

_MOST_LISTED, _WIDEST_MATRIX = 24, 12
_LONGEST_HEADER = 70
FAILURES = {"<=": "at or below", ">=": "at or above"}
_LABELS = ("name", "distribution", "unit", "description", "worse")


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


def requirement_text(limit: Mapping[str, Any]) -> str:
    """In the form in which the limit's table gives it, and then in the other; empty without one."""
    allowed, target = (
        None if limit.get(key) is None else float(limit[key]) for key in REQUIREMENT_KEYS
    )
    if (probability := required_probability(allowed, target)) is None:
        return ""
    if target is None:
        return f"a failure probability below {wording.plain(probability)} (beta {wording.beta(probability)})"
    return f"a beta above {wording.plain(target)} (a failure probability below {wording.plain(probability, 3)})"


def _output_text(output: Mapping[str, Any]) -> str:
    parts = [_without(output, "name", "limit")]
    if limit := output.get("limit"):
        parts.append(f"fails {FAILURES[limit['failure']]} {value_text(limit['threshold'])}")
        parts.append((required := requirement_text(limit)) and f"requires {required}")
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
    sides: list[Row] = [
        (review.names[index], "higher" if side > 0 else "lower")
        for index, side in review.worse.items()
    ]
    return [
        TextTable("", ("Input", "Unit", "Distribution", "Parameters", "Mean", "Std"), rows),
        TextTable("Stated to act one way only", ("Input", "Never safer when it is"), sides),
        TextTable("Counts with a total", ("Block", "Law"), blocks),
    ]


def group_table(problem: Problem) -> TextTable:
    """It has no rows if the study names no group."""
    groups = partition(problem.groups, problem.dimension) if problem.groups else []
    rows: list[Row] = [
        (
            group.name or (f"Group {number}" if number <= len(problem.groups) else "All others"),
            ", ".join(problem.names[member] for member in group.members),
            _inside(group, problem),
        )
        for number, group in enumerate(groups, start=1)
    ]
    title = "Groups: each is independent of all the others"
    return TextTable(title, ("Group", "Inputs", "Dependence inside it"), rows)


def _inside(group: InputGroup, problem: Problem) -> str:
    if len(group.members) == 1:
        return "none: it has one input"
    stated = problem.in_blocks.union(*(own.pair for own in problem.statements))
    if stated.isdisjoint(group.members):
        return "independent" if group.as_stated else "unknown"
    if group.as_stated or is_determined(group.members, problem.statements):
        return "known: what is stated is its whole law"
    return "unknown, beyond what is stated"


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


def settings_table(analysis: Analysis, problem: Problem | None) -> TextTable:
    """Every option that applies, with the default spelt out where none was given."""
    rows: list[Row] = [("Output", analysis.output, "stated")] if analysis.output else []
    options = analysis.options.resolved(problem) if problem else analysis.options
    for key, field in analysis.method.options.model_fields.items():
        value, needed = getattr(options, key), only_with(field.json_schema_extra)
        if needed is None or getattr(options, needed[0]) in needed[1:]:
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
