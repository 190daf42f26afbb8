"""Comparisons, choices and remainders of intervals."""

import numpy as np

from tailvine.models.functions import Operation
from tailvine.models.intervals.arithmetic import divide, multiply, subtract
from tailvine.models.intervals.interval import Interval, Mask, from_ends


def rising(compute: Operation, *operands: Interval) -> Interval:
    """For a function that never rounds, and never falls as an operand rises."""
    return from_ends(lambda side: compute(*(x.end(side) for x in operands)))


def truth(surely: Mask, possibly: Mask) -> Interval:
    return Interval(surely.astype(np.float64), possibly.astype(np.float64))


def less(a: Interval, b: Interval) -> Interval:
    return truth(a.high < b.low, a.low < b.high)


def at_most(a: Interval, b: Interval) -> Interval:
    return truth(a.high <= b.low, a.low <= b.high)


def equal(a: Interval, b: Interval) -> Interval:
    return truth((a.high <= b.low) & (b.high <= a.low), (a.low <= b.high) & (b.low <= a.high))


def unequal(a: Interval, b: Interval) -> Interval:
    return truth((a.high < b.low) | (b.high < a.low), (a.low < b.high) | (b.low < a.high))


def where(condition: Interval, chosen: Interval, otherwise: Interval) -> Interval:
    """A branch that is never taken may have holes."""
    always, never = ~condition.holds_zero(), condition.magnitude() == 0
    first = chosen.replaced(never, otherwise.low, otherwise.high)
    second = otherwise.replaced(always, chosen.low, chosen.high)
    either = Interval(np.minimum(first.low, second.low), np.maximum(first.high, second.high))
    return either.without(np.isnan(condition.low))


def whole_quotient(x: Interval, y: Interval) -> Interval:
    """floor(x / y), or NaN where that may jump."""
    quotient = rising(np.floor, divide(x, y))
    return quotient.without(~quotient.is_point())


def mod(x: Interval, y: Interval) -> Interval:
    """x - floor(x / y) * y, which lies between 0 and y."""
    piece = subtract(x, multiply(whole_quotient(x, y), y))
    result = Interval(
        np.fmax(piece.low, np.minimum(y.low, 0.0)), np.fmin(piece.high, np.maximum(y.high, 0.0))
    )
    # NumPy takes the exact remainder, and adds y if the signs differ.
    whole = (x.low == np.rint(x.low)) & (y.low == np.rint(y.low)) & (np.abs(y.low) <= 2.0**53)
    exact = x.is_point() & y.is_point() & (whole | ((x.low < 0) == (y.low < 0)))
    if exact.any():
        value = np.mod(x.low, y.low)
        result = result.replaced(exact, value, value)
    return result.without(y.holds_zero())
