"""What an analysis needs of a model."""

from collections.abc import Callable, Sequence
from typing import Protocol

from tailvine.numerics.arrays import Floats

Evaluation = Callable[[Sequence[Floats]], Floats]


class Model(Protocol):
    @property
    def used_inputs(self) -> frozenset[int]:
        """The inputs that may change the output."""

    def evaluate(self, inputs: Sequence[Floats]) -> Floats:
        """A new array of outputs, from one array per input; not finite where a run has no value."""

    def varying(self, changing: frozenset[int], inputs: Sequence[Floats]) -> Evaluation:
        """`evaluate` up to rounding, for points that differ from `inputs` only in `changing`."""
