"""A model written as a formula."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from tailvine.errors import InputError, quoted, suggest
from tailvine.models.model import FINEST_STEP, Evaluation, Separation
from tailvine.models.parser import Slot, parse
from tailvine.models.regrouping import Regrouped
from tailvine.models.schedule import Schedule
from tailvine.models.separation import separable_core
from tailvine.numerics.arrays import Floats


def formula_inputs(text: str) -> list[str]:
    """The names that a formula uses without defining them, in order of appearance."""
    return parse(text, None)[1]


class Formula:
    is_costly, difference_step = False, FINEST_STEP

    def __init__(self, text: str, inputs: Sequence[str], line: str = "") -> None:
        """With `line`, that named line is its output."""
        (self._slots, self._output, self._definitions), _ = parse(text, inputs)
        self._text, self._inputs, self.lines = text, inputs, list(self._definitions)
        if line and line not in self._definitions:
            raise InputError(
                f"The formula has no line {quoted(line)}. {suggest(line, self.lines)}", "outputs"
            )
        self._output = self._definitions.get(line, self._output)
        self._schedule = Schedule(self._slots, [self._output])
        self.used_inputs = frozenset(slot for slot in self._schedule.needed if slot < len(inputs))
        self._stages = lru_cache(maxsize=256)(self._split_in_stages)

    @property
    def slots(self) -> Sequence[Slot]:
        """The inputs (None), then the constants and instructions in order."""
        return tuple(self._slots)

    @property
    def output(self) -> int:
        """The slot that holds the output."""
        return self._output

    def of_line(self, name: str) -> "Formula":
        return Formula(self._text, self._inputs, name)

    def ends_with(self, name: str) -> bool:
        return self._definitions.get(name) == self._output

    def grain(self, variable: int, value: float) -> float:
        return 0.0

    def evaluate(self, inputs: Sequence[Floats]) -> Floats:
        return _own_array(self._schedule.run(dict(enumerate(inputs)))[self._output], inputs)

    def varying(self, changing: frozenset[int], inputs: Sequence[Floats]) -> Evaluation:
        first, second, output = self._stages(changing)
        still = first.run(dict(enumerate(inputs)))

        def evaluate(moved: Sequence[Floats]) -> Floats:
            result = second.run({**still, **{i: moved[i] for i in changing}})[output]
            return (
                result.copy() if output in still and np.ndim(result) else _own_array(result, moved)
            )

        return evaluate

    def separation(self, varying: frozenset[int]) -> Separation | None:
        if (found := separable_core(self._slots, self._output, varying)) is None:
            return None
        slot, schedule = found[0], Schedule(self._slots, found[:1])
        return Separation(
            lambda inputs: _own_array(schedule.run(dict(enumerate(inputs)))[slot], inputs), found[1]
        )

    def trace(self, point: Sequence[float]) -> tuple[dict[str, float], float]:
        """Every named line, and the output, at one point."""
        schedule = Schedule(self._slots, [*self._definitions.values(), self._output])
        values = schedule.run(dict(enumerate(map(np.float64, point))))
        lines = {name: float(values[slot]) for name, slot in self._definitions.items()}
        return lines, float(values[self._output])

    def _split_in_stages(self, changing: frozenset[int]) -> tuple[Schedule, Schedule, int]:
        formula = Regrouped(self._slots, self._output, changing)
        still = set(range(len(formula.slots))) - formula.moving
        second = Schedule(formula.slots, [formula.output], known=still)
        return Schedule(formula.slots, second.needed & still), second, formula.output


def _own_array(result: Any, inputs: Sequence[Floats]) -> Floats:
    """Callers sort the output in place, so it must not be a constant or one of the inputs."""
    if not np.ndim(result):
        return np.full(inputs[0].shape, result)
    return result.copy() if any(result is column for column in inputs) else result
