"""The errors that Tailvine raises on purpose. Their messages are written for the user."""

from collections.abc import Iterable
from difflib import get_close_matches


class TailvineError(Exception):
    """Base of every expected error."""


class InputError(TailvineError, ValueError):
    """Something the user gave is wrong. `key` names the field to mend, where there is one."""

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


class AnalysisError(TailvineError):
    """A valid analysis cannot reach an answer."""


class NoValueError(AnalysisError):
    def __init__(self) -> None:
        super().__init__(
            "No run of the model had a value. Look for a square root or logarithm of a negative "
            "number, a division by zero, or an input that needs truncating."
        )


def quoted(text: object, longest: int = 60) -> str:
    """User text for a message: on one line, without control characters, of bounded length."""
    plain = str(text)
    return repr(plain if len(plain) <= longest else plain[:longest] + "…")


def suggest(word: object, choices: Iterable[str], most_listed: int = 24) -> str:
    """A sentence that offers the nearest of `choices`, or lists them."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(str(word).casefold()[:100], by_folded, n=1)
    if near:
        return f"Did you mean {quoted(by_folded[near[0]])}?"
    listed = list(by_folded.values())
    if not listed:
        return ""
    more = ", …" if len(listed) > most_listed else "."
    return "Choose from " + ", ".join(listed[:most_listed]) + more
