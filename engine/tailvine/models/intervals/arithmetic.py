"""Sums, products, quotients and squares of intervals. A hole in an operand stays a hole."""

import numpy as np

from tailvine.models.intervals.interval import (
    HIGH,
    MINUS_ONE,
    ONE,
    Interval,
    from_ends,
    hull,
    point,
)
from tailvine.models.intervals.rounding import (
    IEEE,
    is_product,
    rounded,
    rounded_product,
    rounded_quotient,
    rounded_sum,
)
from tailvine.numerics.arrays import Floats


def negative(x: Interval) -> Interval:
    return Interval(-x.high, -x.low)


def absolute(x: Interval) -> Interval:
    if x.sign == 1:
        return x
    return Interval(np.maximum(np.maximum(x.low, -x.high), 0.0), x.magnitude())


def add(a: Interval, b: Interval) -> Interval:
    return from_ends(lambda side: rounded_sum(a.end(side), b.end(side), side))


def subtract(a: Interval, b: Interval) -> Interval:
    return from_ends(lambda side: rounded_sum(a.end(side), -b.end(-side), side))


def multiply(a: Interval, b: Interval) -> Interval:
    # Most slopes are 1 or -1.
    for unit, other in ((a, b), (b, a)):
        if unit is ONE or unit is MINUS_ONE:
            return other if unit is ONE else negative(other)
    if not b.sign:
        a, b = b, a

    def times_b(factor: Floats, side: int) -> Floats:
        return rounded_product(factor, _end_by_sign(b, side, factor, a.sign), side)

    def end(side: int) -> Floats:
        if b.sign:
            return times_b(a.end(side * b.sign), side)
        outer = np.maximum if side == HIGH else np.minimum
        return outer(times_b(a.low, side), times_b(a.high, side))

    return from_ends(end)


def divide(a: Interval, b: Interval) -> Interval:
    def end(side: int) -> Floats:
        above = _end_by_sign(a, side, b.low, b.sign)
        return rounded_quotient(above, _end_by_sign(b, -side, above, a.sign), side)

    return from_ends(end).without(b.holds_zero())


def share(a: Interval, b: Interval) -> Interval:
    """a / (a + b). Away from its pole it is monotone in each, so it is extreme at corners."""
    corners = hull(*(divide(point(x), add(point(x), point(y))) for x in a.ends() for y in b.ends()))
    corners = corners.without(add(a, b).holds_zero())
    # Two roundings need not be monotone, so a point inside may come out beyond the corners.
    exact = a.is_point() & b.is_point()
    return from_ends(
        lambda side: rounded(corners.end(side), side, 4 * IEEE, exact | (corners.end(side) == 0))
    )


def square(x: Interval) -> Interval:
    size = absolute(x)
    return from_ends(lambda side: rounded_product(size.end(side), size.end(side), side))


def sqrt(x: Interval) -> Interval:
    def end(side: int) -> Floats:
        root = np.sqrt(x.end(side))
        return rounded(root, side, IEEE, is_product(root, root, x.end(side)))

    return from_ends(end)


def _end_by_sign(x: Interval, side: int, other: Floats, known_sign: int) -> Floats:
    """The end on `side` where `other` is positive, and the opposite end where it is negative."""
    if known_sign or x.low is x.high:
        return x.end(side * known_sign)
    return np.where(other >= 0, x.end(side), x.end(-side))
