"""A study in the form that methods work on: inputs by position, everything checked."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tailvine.joint.holding import Outcome
from tailvine.joint.law import JointLaw
from tailvine.joint.stated import stated_outcome
from tailvine.joint.statements import Statement
from tailvine.marginals.marginal import Marginal
from tailvine.models.model import Model
from tailvine.numerics.arrays import Floats


class Limit(NamedTuple):
    failure: Literal["<=", ">="]
    threshold: float

    def fails(self, outputs: Floats | float) -> NDArray[np.bool_]:
        compare = np.less_equal if self.failure == "<=" else np.greater_equal
        return compare(outputs, self.threshold)


@dataclass(frozen=True)
class Problem:
    names: tuple[str, ...]
    marginals: tuple[Marginal, ...]
    statements: tuple[Statement, ...]
    model: Model
    limit: Limit | None
    unit: str
    # Sentences on what was assumed where the study was silent; every result repeats them.
    assumptions: tuple[str, ...]

    @property
    def dimension(self) -> int:
        return len(self.names)

    @property
    def stated(self) -> Outcome:
        return stated_outcome(self.statements, self.names)

    @property
    def law(self) -> JointLaw:
        return JointLaw(self.marginals, self.stated.edges)

    @property
    def active_inputs(self) -> list[int]:
        """Those that vary and may change the output."""
        return [i for i in sorted(self.model.used_inputs) if not self.marginals[i].is_constant]
