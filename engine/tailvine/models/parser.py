"""Parses a formula into a flat list of operations. Nothing in it is ever executed as Python."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

import numpy as np

from tailvine.errors import quoted, suggest
from tailvine.models.functions import COMPARISONS, CONSTANTS, FUNCTIONS, OPERATORS, Operation
from tailvine.models.tokens import FormulaError, Token, scan

MOST_CHARACTERS = 100_000
MOST_NESTING = 100

_STRAY_MENDS = {
    **dict.fromkeys("−–—", "Type a plain minus sign, -."),
    **dict.fromkeys("×·⋅", "Multiply with *."),
    **dict.fromkeys("²³", "Write powers with ^, as in x^2."),
    **dict.fromkeys("[]{}", "Group with round brackets."),
    **dict.fromkeys("&|", "Combine conditions with min(a, b) for 'and', max(a, b) for 'or'."),
    "÷": "Divide with /.",
    "≤": "Write <=.",
    "≥": "Write >=.",
    "%": "Write mod(x, y) for a remainder.",
    ";": "Put each definition on a line of its own, and separate arguments with commas.",
}


class Instruction(NamedTuple):
    operation: Operation
    operands: tuple[int, ...]


Slot = Instruction | float | None


class Parsed(NamedTuple):
    """Slots hold the inputs first (None), then constants and instructions in order."""

    slots: list[Slot]
    output: int
    definitions: dict[str, int]


def parse(text: str, inputs: Sequence[str] | None) -> tuple[Parsed, list[str]]:
    """With `inputs=None`, every name that the formula does not define counts as an input."""
    if len(text) > MOST_CHARACTERS:
        reason = f"A formula may have at most {MOST_CHARACTERS:,} characters. Shorten it."
        raise FormulaError(text, Token("stray", "", MOST_CHARACTERS), reason)
    parser = _Parser(text, inputs)
    return parser.formula(), parser.inputs


class _Parser:
    def __init__(self, text: str, inputs: Sequence[str] | None) -> None:
        self._text = text
        self._tokens = self._significant_tokens()
        self._at = 0
        self._depth = 0
        self._accepts_any_name = inputs is None
        self.inputs = list(inputs or ())
        self._slots: list[Slot] = [None] * len(self.inputs)
        self._names = {name: slot for slot, name in enumerate(self.inputs)}
        self._definitions: dict[str, int] = {}

    def formula(self) -> Parsed:
        output = None
        while self._peek().kind != "end":
            first = self._peek()
            defines = first.kind == "name" and self._peek(1).text == "="
            output = self._definition() if defines else self._comparison()
            self._end_of_line()
            if not defines and self._peek().kind != "end":
                self._fail(
                    self._peek(),
                    "The line above is already the output, which must come last. Give that line "
                    "a name (name = …), or end it with an operator to continue it.",
                )
        if output is None:
            self._fail(self._peek(), "The formula is empty. Write the output, such as R - S.")
        return Parsed(self._slots, output, self._definitions)

    def _significant_tokens(self) -> list[Token]:
        """Drops comments, and line ends inside brackets or after an operator."""
        tokens: list[Token] = []
        brackets = 0
        for token in scan(self._text):
            if token.kind == "stray":
                mend = _STRAY_MENDS.get(token.text, "Remove it.")
                self._fail(token, f"{quoted(token.text)} has no meaning in a formula. {mend}")
            brackets += (token.text == "(") - (token.text == ")")
            ends_value = bool(tokens) and (
                tokens[-1].kind in ("number", "name") or tokens[-1].text == ")"
            )
            if token.kind != "comment" and (
                token.kind != "newline" or (ends_value and brackets <= 0)
            ):
                tokens.append(token)
        end = Token("end", "", len(self._text.rstrip()))
        return [*tokens, end, end]

    def _definition(self) -> int:
        name = self._take()
        if name.text in self._names:
            what = "defined above" if name.text in self._definitions else "an input"
            self._fail(name, f"{quoted(name.text)} is already {what}. Choose another name.")
        self._take()
        self._names[name.text] = self._definitions[name.text] = slot = self._comparison()
        return slot

    def _end_of_line(self) -> None:
        token = self._peek()
        if token.kind == "newline":
            self._take()
        elif token.text == ")":
            self._fail(token, "This bracket closes nothing. Remove it, or open one before.")
        elif token.kind != "end":
            self._unexpected(token)

    def _comparison(self) -> int:
        left = self._chain(("+", "-"), self._product)
        if self._peek().text in COMPARISONS:
            left = self._emit(
                OPERATORS[self._take().text], left, self._chain(("+", "-"), self._product)
            )
        if self._peek().text in COMPARISONS:
            self._fail(self._peek(), "Comparisons cannot be chained. Write min(a < b, b < c).")
        return left

    def _product(self) -> int:
        return self._chain(("*", "/"), self._signed)

    def _chain(self, symbols: tuple[str, ...], operand: Callable[[], int]) -> int:
        left = operand()
        while self._peek().text in symbols:
            left = self._emit(OPERATORS[self._take().text], left, operand())
        return left

    def _signed(self) -> int:
        self._depth += 1
        if self._depth > MOST_NESTING:
            self._fail(
                self._peek(),
                f"The formula is nested more than {MOST_NESTING} deep. Name a part on its own line.",
            )
        if self._peek().text in ("+", "-"):
            negative = self._take().text == "-"
            slot = self._emit(np.negative, self._signed()) if negative else self._signed()
        else:
            slot = self._value()
            if self._peek().text in ("^", "**"):
                slot = self._emit(OPERATORS[self._take().text], slot, self._signed())
        self._depth -= 1
        return slot

    def _value(self) -> int:
        token = self._take()
        if token.kind == "number":
            if math.isinf(float(token.text)):
                self._fail(token, "This number is too large; the limit is about 1e308.")
            return self._store(float(token.text))
        if token.kind == "name":
            return self._call(token) if self._peek().text == "(" else self._named(token)
        if token.text != "(":
            found = "The formula ends" if token.kind == "end" else f"Found {quoted(token.text)}"
            self._fail(token, f"{found} where a number, a name or a bracket should follow.")
        slot = self._comparison()
        self._close(token)
        return slot

    def _named(self, token: Token) -> int:
        name = token.text
        if name in self._names:
            return self._names[name]
        if name in CONSTANTS:
            return self._store(CONSTANTS[name])
        if self._accepts_any_name:
            self.inputs.append(name)
            self._names[name] = self._store(None)
            return self._names[name]
        nearest = suggest(name, [*self._names, *CONSTANTS], most_listed=0)
        mend = nearest if nearest.endswith("?") else "Add it to the inputs, or define it above."
        self._fail(token, f"{quoted(name)} is not an input or a name defined above. {mend}")

    def _call(self, name: Token) -> int:
        if name.text not in FUNCTIONS:
            mend = (
                "To multiply, write *."
                if name.text in self._names
                else suggest(name.text, FUNCTIONS)
            )
            self._fail(name, f"There is no function {quoted(name.text)}. {mend}")
        function, opening = FUNCTIONS[name.text], self._take()
        arguments = [] if self._peek().text == ")" else [self._comparison()]
        while self._peek().text == ",":
            self._take()
            arguments.append(self._comparison())
        self._close(opening)
        if not function.fewest <= len(arguments) <= (function.most or len(arguments)):
            self._fail(name, f"Write {function.usage}; here it has {len(arguments)} argument(s).")
        return self._emit(function.compute, *arguments)

    def _close(self, opening: Token) -> None:
        token = self._take()
        if token.kind == "end" or (
            "\n" in self._text[opening.start : token.start] and token.text != ")"
        ):
            self._fail(opening, "This bracket is not closed. Add its ')'.")
        if token.text != ")":
            self._unexpected(token)

    def _unexpected(self, token: Token) -> NoReturn:
        mends = {
            ",": "A comma only separates a function's arguments. Write decimals with a point: 1.5.",
            "=": "Only a single name can stand before '='. To compare, write ==.",
        }
        missing = f"An operator is missing before {quoted(token.text)}. To multiply, write *."
        self._fail(token, mends.get(token.text, missing))

    def _emit(self, operation: Operation, *operands: int) -> int:
        values = [self._slots[operand] for operand in operands]
        if all(isinstance(value, float) for value in values):
            with np.errstate(all="ignore"):
                return self._store(float(operation(*values)))
        return self._store(Instruction(operation, operands))

    def _store(self, content: Slot) -> int:
        self._slots.append(content)
        return len(self._slots) - 1

    def _peek(self, ahead: int = 0) -> Token:
        return self._tokens[self._at + ahead]

    def _take(self) -> Token:
        token = self._peek()
        self._at += token.kind != "end"
        return token

    def _fail(self, token: Token, reason: str) -> NoReturn:
        raise FormulaError(self._text, token, reason)
