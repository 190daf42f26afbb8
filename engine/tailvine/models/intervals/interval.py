"""An array of closed intervals."""

from collections.abc import Callable
from math import isfinite

import numpy as np
from numpy.typing import NDArray

from tailvine.numerics.arrays import Floats

Mask = NDArray[np.bool_]
# The two sides of an interval. A side is also the direction in which that end is rounded.
LOW, HIGH = -1, 1


class Interval:
    """One interval for each box; a single one broadcasts. Both ends are finite, or both are NaN.

    NaN means that some point may have no value. `sign` is 1 if no interval goes below 0, -1 if
    none goes above, and else 0.
    """

    __slots__ = ("has_holes", "high", "low", "sign")

    def __init__(self, low: Floats, high: Floats) -> None:
        least, most = low.min(), high.max()
        self.has_holes = not (isfinite(least) and isfinite(most))
        if self.has_holes:
            finite = np.isfinite(low) & np.isfinite(high)
            low, high = np.where(finite, low, np.nan), np.where(finite, high, np.nan)
            least, most = np.fmin.reduce(low), np.fmax.reduce(high)
        self.low, self.high = low, high
        self.sign = 1 if least >= 0 else -1 if most <= 0 else 0

    def end(self, side: int) -> Floats:
        return self.high if side == HIGH else self.low

    def ends(self) -> tuple[Floats, ...]:
        """A constant has only one."""
        return (self.low,) if self.low is self.high else (self.low, self.high)

    def magnitude(self) -> Floats:
        return np.maximum(-self.low, self.high)

    def is_point(self) -> Mask:
        return self.low == self.high

    def holds_zero(self) -> Mask:
        return (self.low <= 0) & (self.high >= 0)

    def replaced(self, where: Mask, low: Floats | float, high: Floats | float) -> "Interval":
        if not where.any():
            return self
        return Interval(np.where(where, low, self.low), np.where(where, high, self.high))

    def without(self, holes: Mask) -> "Interval":
        return self.replaced(holes, np.nan, np.nan)

    def within(self, least: Floats | float, most: Floats | float) -> "Interval":
        """Cut back to a range that the values are known to keep."""
        return Interval(np.maximum(self.low, least), np.minimum(self.high, most))


def from_ends(end: Callable[[int], Floats]) -> Interval:
    return Interval(end(LOW), end(HIGH))


def point(value: Floats | float) -> Interval:
    values = np.atleast_1d(np.asarray(value, dtype=np.float64))
    return Interval(values, values)


def hull(first: Interval, *others: Interval) -> Interval:
    low, high = first.low, first.high
    for other in others:
        low, high = np.minimum(low, other.low), np.maximum(high, other.high)
    return Interval(low, high)


ZERO, ONE, MINUS_ONE, UNKNOWN = point(0.0), point(1.0), point(-1.0), point(np.nan)
