"""Rewrites a formula so that each subexpression occurs once. No computed value changes."""

from collections.abc import Hashable, Sequence
from functools import reduce

import numpy as np

from tailvine.models.functions import Operation
from tailvine.models.intervals.rules import MAX, MIN, POWER, share_of_sum
from tailvine.models.parser import Instruction, Slot


class Merged:
    """`slots` computes `output`. `inputs` gives the original slot of each None among them."""

    def __init__(self, slots: Sequence[Slot], output: int) -> None:
        self.slots: list[Slot] = []
        self.inputs: dict[int, int] = {}
        self._known: dict[Hashable, int] = {}
        moved: list[int] = []
        for slot, content in enumerate(slots[: output + 1]):
            if content is None:
                moved.append(self._store(slot, None))
                self.inputs[moved[-1]] = slot
            elif isinstance(content, Instruction):
                moved.append(self._rewrite(content.operation, [moved[i] for i in content.operands]))
            else:
                moved.append(self._store(float(content).hex(), float(content)))
        self.output = moved[output]

    def _rewrite(self, operation: Operation, operands: list[int]) -> int:
        first, last = operands[0], operands[-1]
        if operation in (MIN, MAX):
            return reduce(lambda a, b: a if a == b else self._emit(operation, a, b), operands)
        if (operation is np.multiply and first == last) or (
            operation is POWER and self.slots[last] == 2
        ):
            return self._emit(np.square, first)
        if operation in (np.add, np.multiply):
            return self._emit(operation, *sorted(operands))
        below = self.slots[last]
        is_sum = isinstance(below, Instruction) and below.operation is np.add
        terms = below.operands if isinstance(below, Instruction) and is_sum else ()
        if operation is np.divide and first in terms and not isinstance(self.slots[first], float):
            return self._emit(share_of_sum, first, terms[1 - terms.index(first)])
        return self._emit(operation, *operands)

    def _emit(self, operation: Operation, *operands: int) -> int:
        instruction = Instruction(operation, operands)
        return self._store(instruction, instruction)

    def _store(self, key: Hashable, content: Slot) -> int:
        if key not in self._known:
            self._known[key] = len(self.slots)
            self.slots.append(content)
        return self._known[key]
