"""The measure of risk that a search pushes, and the direction."""

import math
from typing import Literal, NamedTuple

import numpy as np

from tailvine.analyses import wording
from tailvine.numerics.arrays import Floats

Measure = Literal["quantile", "shortfall", "failure_probability"]

# A weighted window holds few points, so it is this much wider.
_WEIGHTED_WIDENING = 3


class Objective(NamedTuple):
    """`worst` is where the search pushes the output, and `upper` the side on which its tail lies.

    A failure probability grows exactly when the quantile at its own level moves past the limit. So
    it is searched as that quantile, and `level` follows the probability found so far.
    """

    level: float
    worst: str
    measure: Measure = "quantile"
    upper: bool = False
    # Whether its samples are weighted, as against plain.
    weighted: bool = False
    allowed_probability: float | None = None
    # Whether it is the search for the best case.
    reversed: bool = False

    @property
    def sign(self) -> float:
        """Multiplied by this, a lower output is worse."""
        return 1.0 if self.worst == "lowest" else -1.0

    @property
    def figure_sign(self) -> float:
        """Multiplied by this, a lower figure is worse."""
        if self.is_probability:
            return 1.0 if self.reversed else -1.0
        return self.sign

    @property
    def inward(self) -> float:
        """Multiplied by this, a lower output is deeper in the tail."""
        return -1.0 if self.upper else 1.0

    @property
    def is_probability(self) -> bool:
        return self.measure == "failure_probability"

    @property
    def tail(self) -> float:
        return min(self.level, 1 - self.level)

    @property
    def mass(self) -> float:
        """The probability beyond the quantile, on the side of the tail."""
        return 1 - self.level if self.upper else self.level

    @property
    def name(self) -> str:
        return wording.measure_name(self.measure, self.level, self.upper)

    def at_mass(self, mass: float) -> "Objective":
        return self._replace(level=1 - mass if self.upper else mass)

    def best_case(self) -> "Objective":
        return self._replace(worst="highest" if self.worst == "lowest" else "lowest", reversed=True)

    def window(
        self, outputs: Floats, weights: Floats | None, width: float
    ) -> tuple[np.ndarray, Floats]:
        """The rows that make the smoothed figure, and their shares of it."""
        valid = np.flatnonzero(np.isfinite(outputs))
        rows = valid[np.argsort(self.inward * outputs[valid])]
        edges = (
            np.r_[0, np.cumsum(weights[rows])]
            if weights is not None
            else np.linspace(0, 1, len(rows) + 1)
        )
        reach = width * self.tail * (_WEIGHTED_WIDENING if self.tail < 0.02 else 1)
        high = min(self.mass + reach * (self.measure != "shortfall"), edges[-1])
        low = 0.0 if self.measure == "shortfall" else high - 2 * reach
        shares = np.diff(np.clip(edges, low, high))
        inside = np.flatnonzero(shares)
        return rows[inside], shares[inside] / (shares.sum() or 1.0)

    def smoothed(self, outputs: Floats, weights: Floats | None, window: float) -> float:
        """The signed mean of the order statistics within `window` times the tail of the level.

        It may reorder `outputs`, which without weights all have a value. With none it is NaN.
        """
        if weights is not None:
            rows, shares = self.window(outputs, weights, window)
            return self.sign * float(shares @ outputs[rows]) if len(rows) else math.nan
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
