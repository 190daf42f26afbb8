"""A table as text, and the phrases that its cells and headings share."""

from typing import Any, NamedTuple

from tailvine import wording

Row = tuple[str, ...]


class TextTable(NamedTuple):
    title: str
    header: Row
    rows: list[Row]


def in_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def with_interval(value: float | None, interval: Any) -> Row:
    return wording.number(value, interval), wording.span(interval)
