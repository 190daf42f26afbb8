"""Holds data read from a file to what JSON can store, at a sane depth."""

from typing import Any

from tailvine.errors import InputError

MOST_NESTING = 16
TOO_DEEP = f"Its data is nested more than {MOST_NESTING} deep, which nothing in Tailvine needs."


def check_plain(value: Any, key: str = "", depth: int = 0) -> None:
    if depth > MOST_NESTING:
        raise InputError(TOO_DEEP)
    if isinstance(value, dict):
        for name, item in value.items():
            check_plain(item, name, depth + 1)
    elif isinstance(value, list):
        for item in value:
            check_plain(item, key, depth + 1)
    elif not isinstance(value, str | int | float | None):
        raise InputError(f"{key} is a date or a time. Put it in quotes to make it text.")
