"""What an analysis needs of a model."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from tailvine.numerics.arrays import Floats

Evaluation = Callable[[Sequence[Floats]], Floats]


class Separation(NamedTuple):
    """The output is a + b `core`, and `core` is a sum or a product of terms in one input each."""

    core: Evaluation
    is_product: bool


class Model(Protocol):
    @property
    def used_inputs(self) -> frozenset[int]:
        """The inputs that may change the output."""

    def evaluate(self, inputs: Sequence[Floats]) -> Floats:
        """A new array of outputs, from one array per input; not finite where a run has no value."""

    def varying(self, changing: frozenset[int], inputs: Sequence[Floats]) -> Evaluation:
        """`evaluate` up to rounding, for points that differ from `inputs` only in `changing`."""

    def separation(self, varying: frozenset[int]) -> Separation | None:
        """None unless its form shows one. The other inputs count as constants."""
