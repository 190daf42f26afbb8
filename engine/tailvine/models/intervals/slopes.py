"""Bounds from the slopes of a formula over boxes: by monotonicity, and by the mean-value form."""

from typing import NamedTuple

import numpy as np

from tailvine.models.intervals.arithmetic import add, multiply, subtract
from tailvine.models.intervals.interval import HIGH, ONE, Interval, point
from tailvine.models.intervals.program import Program
from tailvine.models.intervals.rounding import TINY, rounded_sum
from tailvine.models.intervals.rules import RULES
from tailvine.numerics.arrays import Floats


class Boxes(NamedTuple):
    """A row for each variable of a program, and a column for each box."""

    lows: Floats
    highs: Floats

    def take(self, columns: np.ndarray | slice) -> "Boxes":
        return Boxes(*(np.ascontiguousarray(ends[:, columns]) for ends in self))

    def centres(self) -> Floats:
        return np.clip(self.lows / 2 + self.highs / 2, self.lows, self.highs)

    def intervals(self, program: Program) -> dict[int, Interval]:
        return dict(zip(program.variables, map(Interval, self.lows, self.highs), strict=True))


class Slopes:
    """For x and z in a box, f(x) - f(z) = sum of s_i (x_i - z_i), with each s_i in `of[i]`.

    That holds for the real function. The computed one need not be monotone where the real one is,
    but differs from it by at most `error`: the sum over all operations of their rounding error
    times the slope of the output in their result. NaN stands for unknown in both.
    """

    def __init__(self, program: Program, boxes: Boxes) -> None:
        self._program, self._boxes = program, boxes
        values, _ = program.rest.run(boxes.intervals(program), keep_all=True)
        self.plain = values[program.output]
        self.of = {program.output: ONE}
        error = np.zeros(boxes.lows.shape[1])
        for slot, (operation, operands) in reversed(list(program.rest.steps.items())):
            rule, result, slope = RULES[operation], values.pop(slot), self.of.pop(slot)
            # Nothing passes through a constant, or through a branch that is not taken.
            steepest = slope.magnitude()
            idle = result.is_point() | (steepest == 0)
            error += np.where(idle, 0.0, steepest * rule.error(result) + TINY)
            arguments = [values[operand] for operand in operands]
            for operand, partial in zip(operands, rule.slopes, strict=True):
                if operand not in program.rest.constants:
                    part = multiply(slope, partial(result, *arguments)).replaced(idle, 0.0, 0.0)
                    self.of[operand] = add(self.of[operand], part) if operand in self.of else part
        # Doubled, to cover the rounding of this sum itself.
        self.error = np.where(np.isnan(self.plain.low) | np.isinf(error), np.nan, 2 * error)

    def pinned(self, side: int) -> Boxes:
        """Each box with its monotone variables at the end that takes the output towards `side`."""
        lows, highs = self._boxes.lows.copy(), self._boxes.highs.copy()
        known = ~np.isnan(self.error)
        for low, high, slot in zip(lows, highs, self._program.variables, strict=True):
            rises, falls = known & (self.of[slot].low >= 0), known & (self.of[slot].high <= 0)
            low[:] = np.where(rises if side == HIGH else falls, high, low)
            high[:] = np.where(falls if side == HIGH else rises, low, high)
        return Boxes(lows, highs)

    def bound(self, pinned: Boxes, side: int) -> Floats:
        """The end on `side` of the output over each whole box, given its `pinned` face."""
        inner = np.fmin if side == HIGH else np.fmax
        face = pinned.intervals(self._program)
        end = self._output(face).end(side)
        wide = {i: face[i] for i in self._program.repeated if (face[i].low < face[i].high).any()}
        if wide:
            centres = dict(zip(self._program.variables, pinned.centres(), strict=True))
            fixed = {slot: point(centres[slot]) for slot in wide}
            form = self._output(face | fixed)
            for slot, x in wide.items():
                term = multiply(self.of[slot], subtract(x, fixed[slot]))
                form = add(form, term.replaced(~(x.low < x.high), 0.0, 0.0))
            end = inner(end, form.end(side))
        return inner(self.plain.end(side), rounded_sum(end, side * self.error, side))

    def _output(self, variables: dict[int, Interval]) -> Interval:
        return self._program.rest.run(variables)[0][self._program.output]
