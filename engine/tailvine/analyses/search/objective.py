"""The quantile that a search pushes, and the direction."""

import math
from typing import NamedTuple

from tailvine.numerics.arrays import Floats


class Objective(NamedTuple):
    level: float
    worst: str

    @property
    def sign(self) -> float:
        """Multiplied by this, lower is worse."""
        return 1.0 if self.worst == "lowest" else -1.0

    @property
    def tail(self) -> float:
        return min(self.level, 1 - self.level)

    def smoothed(self, outputs: Floats, window: float) -> float:
        """The signed mean of the order statistics within `window` times the tail of the level.

        It reorders `outputs`. With no output at all it is NaN.
        """
        size = len(outputs)
        if not size:
            return math.nan
        reach = max(window * self.tail * size, 1.0)
        start = min(max(round(self.level * size - reach), 0), size - 1)
        count = min(max(round(self.level * size + reach) - start, 1), size - start)
        # Two single selections, since NumPy's vectorised one takes only one rank.
        outputs.partition(start)
        upper = outputs[start:]
        upper.partition(count - 1)
        return self.sign * float(upper[:count].mean())
