"""Runs the instructions of a formula that some outputs need."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from tailvine.models.parser import Instruction, Slot


class Schedule:
    """Skips what `outputs` do not need, and frees each array after its last use."""

    def __init__(
        self, slots: Sequence[Slot], outputs: Iterable[int], known: Iterable[int] = ()
    ) -> None:
        """The slots in `known` are supplied with the inputs, and not computed."""
        self.needed, supplied = set(outputs), set(known)
        self._steps: list[tuple[int, Instruction, set[int]]] = []
        for slot in reversed(range(len(slots))):
            content = slots[slot]
            if slot in self.needed and slot not in supplied and isinstance(content, Instruction):
                self._steps.append((slot, content, set(content.operands) - self.needed))
                self.needed.update(content.operands)
        self._steps.reverse()
        self._constants = {
            slot: slots[slot] for slot in self.needed if isinstance(slots[slot], float)
        }

    def run(self, supplied: Mapping[int, Any]) -> dict[int, Any]:
        values: dict[int, Any] = {**self._constants, **supplied}
        with np.errstate(all="ignore"):
            for slot, (operation, operands), last_uses in self._steps:
                values[slot] = operation(*[values[operand] for operand in operands])
                for operand in last_uses:
                    del values[operand]
        return values
