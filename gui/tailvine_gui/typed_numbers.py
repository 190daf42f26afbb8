"""Between what is typed in a field and what a draft holds."""

import json
import math
import re
from typing import Any

from tailvine import InputError
from tailvine.errors import quoted

_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}((,\d{3}){2,}|([ \u00a0\u202f]\d{3})+)")


def read_number(text: str) -> float | int:
    """Accepts a decimal comma and grouped digits, but never guesses between the two."""
    typed = text.strip().replace("−", "-").replace("∞", "inf")
    if _EITHER_WAY.fullmatch(typed):
        raise InputError(
            f"{quoted(typed)} could be {typed.replace(',', '')} or {typed.replace(',', '.')}. "
            "Write the one you mean."
        )
    typed = re.sub(r"[^-+\d]", "", typed) if _GROUPED.fullmatch(typed) else typed.replace(",", ".")
    try:
        return int(typed) if re.fullmatch(r"[-+]?\d{1,19}", typed) else float(typed)
    except ValueError:
        raise InputError(f"{quoted(text.strip())} is not a number such as 1.5 or 2e6.") from None


def typed_value(text: str) -> Any:
    """None if blank. Text that is no number is kept, for the review to point at."""
    if not text.strip():
        return None
    try:
        value = read_number(text)
    except InputError:
        return text
    return text if math.isnan(value) else value


def typed_parameter(text: str) -> Any:
    """A list stands in square brackets, as in a study file."""
    try:
        return (
            json.loads(text)
            if re.fullmatch(r"\s*\[{1,2}[-+\d.eE,\s\[\]]*", text)
            else typed_value(text)
        )
    except (ValueError, RecursionError):
        return text


def parameter_text(value: Any) -> str:
    return json.dumps(value) if isinstance(value, list) else shown_value(value)


def typed_list(text: str) -> list[Any]:
    return [typed_value(part) for part in re.split(r"[;\s]+|,(?!\d+(?:[;,\s]|$))|,$", text) if part]


def shown_value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(shown_value, value))
    return (
        "" if value is None else str(value).removesuffix(".0" if isinstance(value, float) else "")
    )


def tidy(value: float) -> float:
    """A computed parameter, without the last digits of rounding noise."""
    return float(f"{value:.10g}")
