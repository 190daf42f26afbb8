"""What an analysis needs of a model."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from tailvine.numerics.arrays import Floats

# In standard space, for a model that is exact to double precision.
FINEST_STEP = 1e-5

Evaluation = Callable[[Sequence[Floats]], Floats]


class Separation(NamedTuple):
    """The output is a + b `core`, and `core` is a sum or a product of terms in one input each."""

    core: Evaluation
    is_product: bool


class Model(Protocol):
    @property
    def used_inputs(self) -> frozenset[int]:
        """The inputs that may change the output."""

    @property
    def is_costly(self) -> bool:
        """Whether a search must do with some hundred runs, where it would like millions."""

    @property
    def difference_step(self) -> float | None:
        """Of finite differences in standard space; None if it has to be measured."""

    def grain(self, variable: int, value: float) -> float:
        """To what an input near this value is rounded before the model sees it."""

    def evaluate(self, inputs: Sequence[Floats]) -> Floats:
        """A new array of outputs, from one array per input; not finite where a run has no value."""

    def varying(self, changing: frozenset[int], inputs: Sequence[Floats]) -> Evaluation:
        """`evaluate` up to rounding, for points that differ from `inputs` only in `changing`."""

    def separation(self, varying: frozenset[int]) -> Separation | None:
        """None unless its form shows one. The other inputs count as constants."""
