"""Decides each column's decimal mark. A value such as 1,234 is never read one way in silence."""

from collections.abc import Sequence

from tailvine.errors import InputError, quoted
from tailvine.storage.tables.numbers import NumberColumn
from tailvine.storage.tables.options import Decimal, Separator

_SIGNS: dict[Decimal, str] = {"point": ".", "comma": ","}


def decimal_mark(
    name: str, column: NumberColumn, table: Sequence[NumberColumn], separator: Separator | None
) -> tuple[Decimal, str]:
    """With a sentence if there was doubt. The column's own cells decide first, then the others'."""
    text = column.doubtful
    votes = column.votes or sum((other.votes for other in table), start=column.votes)
    mark = votes.most_common(1)[0][0] if votes else "point"
    if not text:
        return mark, ""
    settled = bool(column.votes) or len(votes) == 1
    if not settled and "," in text:
        raise InputError(
            f"In the column {name}, {quoted(text)} could be {text.replace(',', '')} or "
            f"{text.replace(',', '.')}. Set the decimal mark: point or comma.",
            "decimal",
        )
    mark = mark if settled else "point"
    if _SIGNS[mark] in text and (settled or separator in ("comma", "space")):
        return mark, ""
    reading = (
        text.replace(",", ".") if _SIGNS[mark] in text else text.replace(",", "").replace(".", "")
    )
    return mark, (
        f"In the column {name}, {quoted(text)} was read as {reading}, with a decimal {mark}. "
        "If that is wrong, set the decimal mark."
    )
