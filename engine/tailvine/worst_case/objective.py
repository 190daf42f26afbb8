"""The measure of risk that a search pushes, and the direction."""

import math
from typing import NamedTuple

import numpy as np

from tailvine import wording
from tailvine.numerics.arrays import Floats
from tailvine.results.requirement import Limit
from tailvine.results.searches import Measure

# A weighted window holds few points, so it is this much wider.
_WEIGHTED_WIDENING = 3


def toward_failure(limit: Limit) -> str:
    """Whether the lowest or the highest outputs fail."""
    return "lowest" if limit.failure == "<=" else "highest"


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
    # Whether the user chose the level. One that they did not is no requirement of theirs.
    is_chosen: bool = True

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

    @classmethod
    def of_quantile(cls, limit: Limit | None, level: float, worst: str | None) -> "Objective":
        """Without `worst` it pushes toward the limit, or else into the nearer tail."""
        worst = worst or (
            toward_failure(limit) if limit else "lowest" if level <= 0.5 else "highest"
        )
        return cls(level, worst, upper=level > 0.5 or (level == 0.5 and worst == "highest"))

    @classmethod
    def of_probability(cls, limit: Limit, allowed: float | None = None) -> "Objective":
        """The level is a first guess, on the side of the limit."""
        side = cls.of_quantile(limit, 0.05 if limit.failure == "<=" else 0.95, None)
        return side._replace(
            measure="failure_probability", weighted=True, allowed_probability=allowed
        )

    def requirement(self, limit: Limit | None) -> Limit | None:
        """What the figure is judged against. A search away from the limit says nothing about it."""
        if limit is None or self.worst != toward_failure(limit):
            return None
        if not self.is_probability:
            return limit
        return None if self.allowed_probability is None else Limit(">=", self.allowed_probability)

    def at_mass(self, mass: float) -> "Objective":
        """With its level moved so that this much probability lies beyond the quantile."""
        return self._replace(level=1 - mass if self.upper else mass)

    def best_case(self) -> "Objective":
        """The same figure, pushed the other way."""
        return self._replace(worst="highest" if self.worst == "lowest" else "lowest", reversed=True)

    def depths(self, outputs: Floats) -> Floats:
        """Signed so that a lower one lies deeper in the tail, and NaN where a run has no value."""
        return np.where(np.isfinite(outputs), self.inward * outputs, np.nan)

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
