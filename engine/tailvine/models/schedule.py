"""Runs the instructions of a formula that some outputs need."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from tailvine.models.parser import Instruction, Slot


class Schedule:
    """Skips what `outputs` do not need. An array past its last use is written over, or freed,
    which keeps a long formula in the cache."""

    def __init__(
        self, slots: Sequence[Slot], outputs: Iterable[int], known: Iterable[int] = ()
    ) -> None:
        """The slots in `known` are supplied with the inputs, and not computed."""
        self.needed, supplied = set(outputs), set(known)
        computed = {
            i for i, content in enumerate(slots) if isinstance(content, Instruction)
        } - supplied
        self._steps: list[tuple[int, Instruction, set[int], int | None]] = []
        for slot in sorted(computed, reverse=True):
            content = slots[slot]
            if slot in self.needed and isinstance(content, Instruction):
                last_uses = set(content.operands) - self.needed
                spare = (
                    min(last_uses & computed, default=None)
                    if isinstance(content.operation, np.ufunc)
                    else None
                )
                self._steps.append((slot, content, last_uses, spare))
                self.needed.update(content.operands)
        self._steps.reverse()
        self._constants = {
            slot: slots[slot] for slot in self.needed if isinstance(slots[slot], float)
        }

    def run(self, supplied: Mapping[int, Any]) -> dict[int, Any]:
        values: dict[int, Any] = {**self._constants, **supplied}
        with np.errstate(all="ignore"):
            for slot, (operation, operands), last_uses, spare in self._steps:
                arguments = [values[operand] for operand in operands]
                if spare is not None and isinstance(values[spare], np.ndarray):
                    arguments.append(values[spare])
                values[slot] = operation(*arguments)
                for operand in last_uses:
                    del values[operand]
        return values
