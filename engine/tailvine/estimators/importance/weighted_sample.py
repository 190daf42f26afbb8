"""Probabilities, quantiles and shortfalls from weighted points.

A run's depth is its output, signed so that a lower one lies deeper in the tail. The probability of
a depth of at most t is the mean of w 1(depth <= t), where w is the weight of its point.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tailvine.estimators.estimate import Estimate
from tailvine.estimators.intervals import proportion_interval, standard_error, student_factor
from tailvine.numerics.arrays import Floats
from tailvine.wording import Interval

# A shortfall is in doubt if the deepest ten-thousandth of its tail gives this share of its excess.
DEEP_PART, HEAVY_SHARE = 1e-4, 0.15


class WeightSums(NamedTuple):
    """Of the tail's weights in a batch of `size` points, as logarithms, so that none underflows."""

    size: int
    log_sum: float
    log_squares: float
    log_largest: float

    @classmethod
    def of(cls, size: int, log_weights: Floats) -> "WeightSums":
        """From the weights of the points that lie in the tail."""
        log_sum, log_squares = (float(np.logaddexp.reduce(power * log_weights)) for power in (1, 2))
        return cls(size, log_sum, log_squares, float(log_weights.max(initial=-np.inf)))


def tail_probability(batches: Sequence[WeightSums], scrambled: bool) -> tuple[Estimate, float]:
    """The estimate, and the effective number of points behind it, (sum w)^2 / sum w^2.

    The error of independent points follows from that number, and that of `scrambled` Sobol batches
    from their scatter. One heavy weight speaks for others like it that were not drawn, and adds to it.
    """
    sizes, log_sums, log_squares, log_largest = np.transpose(batches)
    size, log_sum = int(sizes.sum()), float(np.logaddexp.reduce(log_sums))
    if log_sum == -math.inf:
        return Estimate(0.0, *proportion_interval(0, size), math.inf), 0.0
    effective = math.exp(2 * log_sum - float(np.logaddexp.reduce(log_squares)))
    probability, heaviest = math.exp(log_sum) / size, math.exp(log_largest.max() - log_sum)
    if scrambled:
        scatter = len(batches) * float(standard_error(np.exp(log_sums - log_sum)))
        factor = student_factor(len(batches))
        return Estimate.skewed(probability, math.hypot(scatter, heaviest), factor), effective
    cov = math.sqrt(max(1 / effective - 1 / size, 0))
    return Estimate.skewed(probability, math.hypot(cov, 1.5 * heaviest)), effective


class WeightedSample:
    """The runs that have a value, deepest first, and the probability `lost` in the others.

    The runs come as `batches` scrambles of equal size, and the weights of each add up to about 1.
    """

    def __init__(self, depths: Floats, weights: Floats, batches: int = 1) -> None:
        valid = np.flatnonzero(~np.isnan(depths))
        self.rows = valid[np.argsort(depths[valid])]
        self.depths, self.weights = depths[self.rows], weights[self.rows] / batches
        self.masses = np.cumsum(self.weights)
        self.lost = float(np.delete(weights, valid).sum() / weights.sum())
        self._count, self._size = batches, len(depths) // batches

    def count_beyond(self, depth: float) -> int:
        """The runs that are at least this deep."""
        return int(np.searchsorted(self.depths, depth, "right"))

    def depth_at(self, mass: Floats | float) -> Floats:
        """The depth beyond which this much probability lies."""
        return self.depths[np.minimum(np.searchsorted(self.masses, mass), len(self.depths) - 1)]

    def probability(self, depth: float) -> Estimate:
        """Of a run at least this deep."""
        total, count, valued = len(self.depths), self.count_beyond(depth), 1 - self.lost
        if count == total:
            return Estimate(valued, valued * proportion_interval(total, total)[0], valued, 0.0)
        if not count:
            # It is rarer than the few deepest runs.
            return Estimate(0.0, 0.0, float(self.masses[min(5, total - 1)]), math.inf)
        weights = self.weights[:count] * (self._count * self._size)
        with np.errstate(divide="ignore"):
            logs = np.log([self._by_batch(weights), self._by_batch(weights**2)]).T.tolist()
            largest = float(np.log(weights.max()))
        return tail_probability(
            [WeightSums(self._size, one, two, largest) for one, two in logs], True
        )[0]

    def quantile_interval(self, mass: float) -> Interval | None:
        """Woodruff's interval for `depth_at(mass)`. The runs without a value may all lie in the tail."""
        margin = self._margin(self.weights[: int(np.searchsorted(self.masses, mass)) + 1])
        reach = np.array([mass - margin - self.lost, mass + margin])
        low, high = self.depth_at(reach).tolist()
        return (low, high) if reach[0] > 0 else None

    def shortfall(self, mass: float) -> tuple[float, Interval | None]:
        """The mean depth of the deepest `mass`, with no interval if its tail is too heavy for one."""
        depth, count = float(self.depth_at(mass)), int(np.searchsorted(self.masses, mass)) + 1
        excess = self.weights[:count] * (depth - self.depths[:count]) / mass
        mean, margin = depth - float(excess.sum()), self._margin(excess)
        heavy = excess[self.masses[:count] < DEEP_PART * mass].sum() > HEAVY_SHARE * excess.sum()
        return mean, None if self.lost or heavy else (mean - margin, mean + margin)

    def _by_batch(self, terms: Floats) -> Floats:
        """The sums of terms that belong to the deepest runs."""
        return np.bincount(self.rows[: len(terms)] // self._size, terms, self._count).astype(float)

    def _margin(self, terms: Floats) -> float:
        error = self._count * float(standard_error(self._by_batch(terms)))
        return student_factor(self._count) * error
