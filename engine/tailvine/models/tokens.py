"""Splits a formula into tokens, and points at a character when something is wrong."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from tailvine.errors import InputError

Kind = Literal["number", "name", "symbol", "newline", "comment", "stray", "end"]

_FIXED = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<symbol>\*\*|[<>=!]=|[-+*/^(),=<>])"
    r"|(?P<newline>\n)"
    r"|(?P<comment>#[^\n]*)"
)
_SHOWN_AROUND = 36


class Token(NamedTuple):
    kind: Kind
    text: str
    start: int


class FormulaError(InputError):
    """A mistake at `length` characters from `start`; `reason` is the message without the place."""

    def __init__(self, text: str, token: Token, reason: str) -> None:
        self.start, self.length, self.reason = token.start, max(len(token.text), 1), reason
        line_start = text.rfind("\n", 0, token.start) + 1
        self.line = text.count("\n", 0, token.start) + 1
        self.column = token.start - line_start + 1
        shown_start = max(line_start, token.start - _SHOWN_AROUND)
        shown = text[shown_start : token.start + _SHOWN_AROUND].split("\n")[0]
        printable = "".join(character if character.isprintable() else " " for character in shown)
        super().__init__(
            f"Line {self.line}, character {self.column}: {reason}\n"
            f"    {printable}\n    {' ' * (token.start - shown_start)}^",
            "formula",
        )


def scan(text: str) -> Iterator[Token]:
    """Never fails: a character that has no meaning is a `stray` token."""
    at = 0
    while at < len(text):
        end = at + 1
        if match := _FIXED.match(text, at):
            end = match.end()
            yield Token(match.lastgroup, match.group(), at)  # type: ignore[arg-type]
        elif text[at].isidentifier():
            while end < len(text) and ("_" + text[end]).isidentifier():
                end += 1
            yield Token("name", text[at:end], at)
        elif not text[at].isspace():
            yield Token("stray", text[at], at)
        at = end
