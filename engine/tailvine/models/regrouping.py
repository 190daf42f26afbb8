"""Regroups a formula's sums so that the terms that some inputs do not touch are added once."""

from collections.abc import Sequence

import numpy as np

from tailvine.models.functions import Operation
from tailvine.models.parser import Instruction, Slot


class Regrouped:
    """`slots` computes the same `output`, up to rounding; `moving` are those that the inputs reach."""

    def __init__(self, slots: Sequence[Slot], output: int, changing: frozenset[int]) -> None:
        self.slots = list(slots)
        self.moving = set(changing)
        # A moving slot of the original, as a still part (or None) plus a moving part.
        self._parts: dict[int, tuple[int | None, int]] = {slot: (None, slot) for slot in changing}
        for slot, content in enumerate(slots):
            if isinstance(content, Instruction) and any(i in self._parts for i in content.operands):
                self._parts[slot] = self._split(content)
        self.output = self._whole(output)

    def _split(self, instruction: Instruction) -> tuple[int | None, int]:
        operation, operands = instruction
        if operation not in (np.add, np.subtract):
            return None, self._emit(operation, *map(self._whole, operands))
        left, right = (self._parts.get(operand, (operand, None)) for operand in operands)
        moving = self._combine(operation, left[1], right[1])
        assert moving is not None
        return self._combine(operation, left[0], right[0]), moving

    def _combine(self, operation: Operation, left: int | None, right: int | None) -> int | None:
        if right is None:
            return left
        if left is None:
            return right if operation is np.add else self._emit(np.negative, right)
        return self._emit(operation, left, right)

    def _whole(self, slot: int) -> int:
        still, moving = self._parts.get(slot, (None, slot))
        if still is not None:
            moving = self._emit(np.add, still, moving)
            self._parts[slot] = (None, moving)
        return moving

    def _emit(self, operation: Operation, *operands: int) -> int:
        self.slots.append(Instruction(operation, operands))
        if self.moving.intersection(operands):
            self.moving.add(len(self.slots) - 1)
        return len(self.slots) - 1
