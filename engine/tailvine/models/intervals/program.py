"""A formula made ready for intervals, and its plain evaluation, one operation after another."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from tailvine.models.intervals.interval import Interval, point
from tailvine.models.intervals.merging import Merged
from tailvine.models.intervals.rules import RULES, WHERE
from tailvine.models.parser import Instruction, Slot
from tailvine.models.schedule import Schedule


class Stage:
    """Some `steps` of a formula, in order. Their `results` are kept, and the rest freed early."""

    def __init__(
        self, slots: Sequence[Slot], steps: Mapping[int, Instruction], results: Iterable[int]
    ) -> None:
        self.steps = steps
        needed = set(results)
        self._last_uses: dict[int, set[int]] = {}
        for slot in reversed(list(steps)):
            self._last_uses[slot] = set(steps[slot].operands) - needed
            needed.update(steps[slot].operands)
        self.constants = {
            slot: point(content) for slot in needed if isinstance(content := slots[slot], float)
        }

    def run(
        self, given: Mapping[int, Interval], keep_all: bool = False
    ) -> tuple[dict[int, Interval], dict[int, int]]:
        """The intervals that are kept, and the sign of every one."""
        values = {**self.constants, **given}
        signs = {slot: value.sign for slot, value in values.items()}
        for slot, (operation, operands) in self.steps.items():
            arguments = [values[operand] for operand in operands]
            result = RULES[operation].enclose(*arguments)
            for argument in arguments:
                if argument.has_holes and operation is not WHERE:
                    result = result.without(np.isnan(argument.low))
            values[slot], signs[slot] = result, result.sign
            for operand in () if keep_all else self._last_uses[slot]:
                del values[operand]
        return values, signs


class Program:
    """Splits a formula at its `variables`: the largest parts within which nothing is used twice.

    Plain evaluation is exact for those, up to rounding, so the `rest` can take them as its inputs.
    It is loose only in the `repeated` variables, which reach the output by more than one path.
    """

    def __init__(self, slots: Sequence[Slot], output: int) -> None:
        merged = Merged(slots, output)
        slots, self.output = merged.slots, merged.output
        needed = sorted(Schedule(slots, [self.output]).needed)
        self.inputs = {slot: merged.inputs[slot] for slot in needed if slots[slot] is None}
        steps = {i: content for i in needed if isinstance(content := slots[i], Instruction)}

        varying = self.inputs.keys() | steps.keys()
        uses = Counter(i for step in steps.values() for i in step.operands if i in varying)
        rest: dict[int, Instruction] = {}
        for slot, step in steps.items():
            if any(i in rest or uses[i] > 1 for i in step.operands):
                rest[slot] = step
        used = {self.output}.union(*(step.operands for step in rest.values()))
        self.variables = sorted((used & varying) - rest.keys())
        shared = {slot for slot, count in uses.items() if count > 1}
        for slot in reversed(rest):
            if slot in shared:
                shared.update(rest[slot].operands)
        self.repeated = [slot for slot in self.variables if slot in shared]

        first = {slot: step for slot, step in steps.items() if slot not in rest}
        self.first = Stage(slots, first, self.variables)
        self.rest = Stage(slots, rest, [self.output])
        self.rest_at_points = Schedule(slots, [self.output], known=self.variables)

    def is_tight(self, signs: Mapping[int, int]) -> bool:
        """Whether all paths from each variable pull one way, so that the plain ends are attained."""
        # Sets of repeated variables, as bits: those with which a slot may rise, and may fall.
        pulls = {slot: (1 << bit, 0) for bit, slot in enumerate(self.repeated)}
        for slot, (operation, operands) in self.rest.steps.items():
            rises = falls = 0
            directions = RULES[operation].directions(*(signs[i] for i in operands))
            for operand, direction in zip(operands, directions, strict=True):
                up, down = pulls.get(operand, (0, 0))
                if direction >= 0:
                    rises, falls = rises | up, falls | down
                if direction <= 0:
                    rises, falls = rises | down, falls | up
            if rises & falls:
                return False
            pulls[slot] = rises, falls
        return True
