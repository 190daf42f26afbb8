"""A model written as a formula."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tailvine.models.parser import Instruction, parse
from tailvine.numerics.arrays import Floats


def formula_inputs(text: str) -> list[str]:
    """The names that a formula uses without defining them, in order of appearance."""
    return parse(text, None)[1]


class Formula:
    def __init__(self, text: str, inputs: Sequence[str]) -> None:
        self._parsed, _ = parse(text, inputs)
        self._input_count = len(inputs)
        self._start: list[Any] = [
            content if isinstance(content, float) else None for content in self._parsed.slots
        ]
        # Backwards from the output: skip what it does not need, and free each array after its
        # last use, so that a long formula stays in the cache.
        needed = {self._parsed.output}
        self._steps: list[tuple[int, Instruction, set[int]]] = []
        for slot, content in reversed(list(enumerate(self._parsed.slots))):
            if slot in needed and isinstance(content, Instruction):
                self._steps.append((slot, content, set(content.operands) - needed))
                needed.update(content.operands)
        self._steps.reverse()
        self.used_inputs = frozenset(slot for slot in needed if slot < len(inputs))

    def evaluate(self, inputs: Sequence[Floats]) -> Floats:
        values = [*inputs, *self._start[self._input_count :]]
        with np.errstate(all="ignore"):
            for slot, (operation, operands), last_uses in self._steps:
                values[slot] = operation(*[values[operand] for operand in operands])
                for operand in last_uses:
                    values[operand] = None
        return np.array(np.broadcast_to(values[self._parsed.output], inputs[0].shape))

    def trace(self, point: Sequence[float]) -> tuple[dict[str, float], float]:
        """Every named line, and the output, at one point."""
        values = [*map(np.float64, point), *self._start[self._input_count :]]
        with np.errstate(all="ignore"):
            for slot, content in enumerate(self._parsed.slots):
                if isinstance(content, Instruction):
                    values[slot] = content.operation(*[values[i] for i in content.operands])
        lines = {name: float(values[slot]) for name, slot in self._parsed.definitions.items()}
        return lines, float(values[self._parsed.output])
