"""Reads a formula as a fault tree: margins joined in series and in parallel."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from tailvine.models.decomposition import inputs_of, linear_terms
from tailvine.models.functions import COMPARISONS, FUNCTIONS
from tailvine.models.parser import Instruction, Slot
from tailvine.models.schedule import Schedule

_MIN, _MAX, _WHERE = (FUNCTIONS[name].compute for name in ("min", "max", "where"))
_IS_LESS = {COMPARISONS[name]: name[0] == "<" for name in ("<", "<=", ">", ">=")}
_MOST_MARGINS, _MOST_NEW_SLOTS = 128, 4000


class Gate(NamedTuple):
    """In series it fails if any part does, and else if all do. A part is a gate, or a margin's slot."""

    in_series: bool
    parts: tuple["Gate | int", ...]


Node = Gate | int
_NEVER, _ALWAYS = Gate(True, ()), Gate(False, ())


class _TooLarge(Exception):
    pass


def fault_tree(
    slots: Sequence[Slot], output: int, sign: float, threshold: float, varying: Collection[int]
) -> tuple[list[Slot], Node | None]:
    """For the event that `sign` (output - `threshold`) is at most 0, and the slots that its margins need.

    There is no tree if it is a single smooth margin. Conditions multiply the margins, so a formula
    with very many is read without them.
    """
    for with_conditions in (True, False):
        reader = _Reader(slots, varying, with_conditions)
        ends = [output, reader.added(float(threshold))]
        with suppress(_TooLarge):
            tree = reader.tree(whole := reader.difference(*ends[:: int(sign)]))
            return reader.slots, None if tree == whole else tree
    return list(slots), None


def margins_of(node: Node) -> list[int]:
    if isinstance(node, int):
        return [node]
    return list(dict.fromkeys(slot for part in node.parts for slot in margins_of(part)))


def _joined(in_series: bool, parts: Iterable[Node]) -> Node:
    flat: list[Node] = []
    for part in parts:
        if part == (_ALWAYS if in_series else _NEVER):
            return part
        flat += part.parts if isinstance(part, Gate) and part.in_series == in_series else [part]
    return flat[0] if len(flat) == 1 else Gate(in_series, tuple(flat))


class _Reader:
    def __init__(self, slots: Sequence[Slot], varying: Collection[int], conditions: bool) -> None:
        self.slots, self._varying, self._conditions = list(slots), set(varying), conditions
        self._most_slots = len(slots) + _MOST_NEW_SLOTS
        self._known: dict[Slot, int] = {}
        self._inputs = inputs_of(slots)
        self._margins = 0

    def added(self, content: Instruction | float) -> int:
        """Its slot. A `where` whose condition is settled is the branch that it takes."""
        if isinstance(content, Instruction):
            values = [self.slots[operand] for operand in content.operands]
            if content.operation is _WHERE and isinstance(values[0], float):
                return content.operands[1 if values[0] else 2]
            if all(isinstance(value, float) for value in values):
                with np.errstate(all="ignore"):
                    content = float(content.operation(*values))
        if content not in self._known:
            if len(self.slots) >= self._most_slots:
                raise _TooLarge
            self._known[content] = len(self.slots)
            self.slots.append(content)
            operands = content.operands if isinstance(content, Instruction) else ()
            self._inputs.append(frozenset().union(*(self._inputs[own] for own in operands)))
        return self._known[content]

    def difference(self, first: int, second: int) -> int:
        return self.added(Instruction(np.subtract, (first, second)))

    def tree(self, margin: int) -> Node:
        if isinstance(value := self.slots[margin], float):
            return _ALWAYS if value <= 0 else _NEVER
        if (found := self._by_extreme(margin)) is None:
            found = self._by_condition(margin)
        self._margins += found is None
        if self._margins > _MOST_MARGINS:
            raise _TooLarge
        return margin if found is None else found

    def _steps(self, slots: Iterable[int]) -> dict[int, Instruction]:
        return {
            slot: step
            for slot in slots
            if isinstance(step := self.slots[slot], Instruction)
            and self._inputs[slot] & self._varying
        }

    def _by_extreme(self, margin: int) -> Node | None:
        """Where the margin is a multiple of one `min`, `max` or `abs`, plus terms that do not use it."""
        terms = linear_terms(self.slots, margin)
        extremes = [
            own for own in self._steps(terms).items() if own[1].operation in (_MIN, _MAX, np.abs)
        ]
        if len(extremes) != 1:
            return None
        slot, (operation, operands) = extremes[0]
        if slot in Schedule(self.slots, terms.keys() - {slot}).needed:
            return None
        if operation is np.abs:
            operands += (self.added(Instruction(np.negative, operands)),)
        parts = (self.tree(self._with(margin, slot, own)) for own in operands)
        return _joined((terms[slot] > 0) == (operation is _MIN), parts)

    def _by_condition(self, margin: int) -> Node | None:
        """It fails if a comparison holds and it fails then, or the same where that does not hold."""
        steps = self._steps(Schedule(self.slots, [margin]).needed)
        comparisons = [slot for slot, step in steps.items() if step.operation in _IS_LESS]
        if not (comparisons and self._conditions):
            return None
        operation, operands = steps[slot := min(comparisons)]
        low, high = operands if _IS_LESS[operation] else operands[::-1]
        cases = [
            (self.tree(self.difference(*ends)), self.tree(self._with(margin, slot, self.added(v))))
            for ends, v in (((low, high), 1.0), ((high, low), 0.0))
        ]
        # If one case always fails, the other needs no condition, and has no false edge at it.
        for always, other in (cases, cases[::-1]):
            if always[1] == _ALWAYS:
                return _joined(True, (always[0], other[1]))
        return _joined(True, (_joined(False, own) for own in cases))

    def _with(self, root: int, old: int, new: int) -> int:
        """The slot of `root` as it would be with `new` in the place of `old`."""
        moved = {old: new}
        for slot in sorted(Schedule(self.slots, [root], known=[old]).needed - {old}):
            step = self.slots[slot]
            if isinstance(step, Instruction) and moved.keys() & {*step.operands}:
                operands = tuple(moved.get(own, own) for own in step.operands)
                moved[slot] = self.added(Instruction(step.operation, operands))
        return moved[root]
