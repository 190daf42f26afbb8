"""Puts the values of the inputs in the place of their tokens."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from tailvine.errors import InputError, quoted
from tailvine.simulators.encodings import wide_encoding

_FORMAT = re.compile(r"%?([-+ 0#]{0,4})(\d{0,2})(\.\d{1,2})?([eEfFgGDd])")
USUAL_TOKEN = re.compile(rb"\{\{([^\s{}]{1,100})\}\}")


class Token(NamedTuple):
    """Without a format, a value has all its digits."""

    input: str
    token: str
    format: str = ""

    def text(self, value: float) -> str:
        if not self.format:
            return repr(value)
        flags, width, digits, kind = format_parts(self.format)
        if kind == "d":
            text = f"%{flags}{width}d" % round(value)
        else:
            text = f"%{flags}{width}{digits}{kind.replace('D', 'E')}" % value
        if width and len(text) > int(width):
            raise InputError(
                f"{self.input} = {value:g} does not fit the {width} columns of {self.format}. Widen the format."
            )
        return text.replace("E", "D") if kind == "D" else text

    def grain(self, value: float) -> float:
        """How far apart the values near this one are that the format can write."""
        if not self.format or not value:
            return 0.0
        _, _, digits, kind = format_parts(self.format)
        places, leading = int(digits[1:] or 6), Decimal(value).adjusted()
        last = {"d": 0, "f": -places, "g": leading - places + 1}.get(
            kind.replace("D", "e").lower(), leading - places
        )
        return 10.0**last


def format_parts(text: str) -> tuple[str, ...]:
    if not (found := _FORMAT.fullmatch(text)):
        raise InputError(
            f"{quoted(text)} is not a number format such as %.8e, %12.5f, %14.6D or %d.", "tokens"
        )
    return found.groups("")


def searchable(template: bytes) -> bytes:
    """The bytes in which to look for tokens."""
    return template.decode(wide).encode() if (wide := wide_encoding(template)) else template


class Filler:
    """It works on bytes, so a template keeps its encoding and its line ends."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = {token.token.encode(): token for token in tokens}
        longest_first = sorted(self._tokens, key=len, reverse=True)
        self._pattern = re.compile(b"|".join(map(_whole_word, longest_first)) or b"(?!)")

    def tokens_in(self, template: bytes) -> set[Token]:
        return {self._tokens[found] for found in self._pattern.findall(searchable(template))}

    def filled(self, template: bytes, values: Mapping[str, float]) -> bytes:
        def value(found: re.Match[bytes]) -> bytes:
            token = self._tokens[found[0]]
            return token.text(values[token.input]).encode()

        filled = self._pattern.sub(value, searchable(template))
        return filled.decode().encode(wide) if (wide := wide_encoding(template)) else filled


def _whole_word(token: bytes) -> bytes:
    """X1 is no part of X10 or of MAX1."""
    before = rb"(?<!\w)" if re.match(rb"\w", token) else b""
    after = rb"(?!\w)" if re.search(rb"\w$", token) else b""
    return before + re.escape(token) + after
