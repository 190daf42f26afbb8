"""Powers, exponentials, logarithms and trigonometry of intervals."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tailvine.models.functions import Operation
from tailvine.models.intervals.arithmetic import absolute, add, sqrt, square
from tailvine.models.intervals.interval import Interval, Mask, from_ends, hull
from tailvine.models.intervals.rounding import LIBM, around, is_power, rounded
from tailvine.numerics.arrays import Floats

ABOVE_PI = float(np.nextafter(np.pi, 4))


@dataclass(frozen=True)
class Monotone:
    """A function that is monotone on a domain without gaps. Beyond it an end comes out as NaN."""

    compute: Operation
    # (x, y) with f(x) = y exactly. Rounding never takes another value across that y.
    anchor: tuple[float, float] = (0.0, 0.0)
    direction: int = 1
    limits: tuple[float, float] | None = None
    room: float = LIBM
    # Says where, among some boxes, y = f(x) exactly.
    is_exact: Callable[[Floats, Floats, Mask], Mask] | None = None

    def __call__(self, x: Interval) -> Interval:
        def end(side: int) -> Floats:
            at = x.end(side * self.direction)
            value = self.compute(at)
            exact = (at == self.anchor[0]) & (value == self.anchor[1])
            if self.is_exact:
                exact |= self.is_exact(at, value, x.is_point())
            return rounded(value, side, self.room, exact if exact.any() else None)

        return from_ends(end).within(*self.limits) if self.limits else from_ends(end)


def logarithm(compute: Operation, base: float) -> Monotone:
    return Monotone(
        compute, (1, 0), is_exact=lambda x, y, among: is_power(np.full(1, base), y, x, among)
    )


exp = Monotone(np.exp, (0, 1))
log = Monotone(np.log, (1, 0))
sinh = Monotone(np.sinh)
cbrt = Monotone(np.cbrt, is_exact=lambda x, y, among: is_power(y, np.full(1, 3.0), x, among))
_rising_cosh = Monotone(np.cosh, (0, 1), limits=(1, np.inf))


def cosh(x: Interval) -> Interval:
    return _rising_cosh(absolute(x))


def power(base: Interval, exponent: Interval) -> Interval:
    """x^y is monotone in each on either side of x = 0. As in floating point, 0^0 = 1."""
    single = base.is_point() & exponent.is_point()

    def corner(x: Floats, y: Floats) -> Interval:
        value = np.power(x, y)
        exact = (x == 0) | (x == 1) | (y == 0)
        if single.any():
            is_root = single & (np.frexp(y)[0] == 0.5)
            exact = exact | is_power(x, y, value, single) | is_power(value, 1 / y, x, is_root)
        return around(value, LIBM, exact if exact.any() else None)

    result = hull(*(corner(x, y) for x in base.ends() for y in exponent.ends()))
    if base.sign == 1:
        return result
    whole = exponent.is_point() & (exponent.low == np.rint(exponent.low))
    through_zero = base.holds_zero()
    result = result.replaced(
        through_zero & (exponent.low > 0), np.minimum(result.low, 0.0), result.high
    )
    return result.without(((base.low < 0) & ~whole) | (through_zero & (exponent.low < 0)))


def hypot(a: Interval, b: Interval) -> Interval:
    a, b = absolute(a), absolute(b)

    def end(side: int) -> Floats:
        x, y = a.end(side), b.end(side)
        value = np.hypot(x, y)
        return rounded(value, side, LIBM, (x == 0) & (y == 0))

    result, single = from_ends(end), a.is_point() & b.is_point()
    if not single.any():
        return result
    root = sqrt(add(square(a), square(b)))
    exact = single & root.is_point() & (root.low == np.hypot(a.low, b.low))
    return result.replaced(exact, root.low, root.low)


def sin(x: Interval) -> Interval:
    return _wave(np.sin, x, crest=0.25)


def cos(x: Interval) -> Interval:
    return _wave(np.cos, x, crest=0.0)


def tan(x: Interval) -> Interval:
    return Monotone(np.tan)(x).without(_may_hold(x, 0.5, np.pi))


def meets_cut(y: Interval, x: Interval) -> Mask:
    """Touching is enough: the sign of a zero decides between -pi and pi."""
    return y.holds_zero() & (x.low <= 0)


def atan2(y: Interval, x: Interval) -> Interval:
    """Off the branch cut, a box is seen from the origin between two of its corners."""
    corners = hull(*(around(np.arctan2(b, a), LIBM, b == 0) for b in y.ends() for a in x.ends()))
    return corners.replaced(meets_cut(y, x), -ABOVE_PI, ABOVE_PI)


def _wave(compute: Operation, x: Interval, crest: float) -> Interval:
    """`crest` is where the wave is 1, as a share of its period."""
    ends = hull(*(around(compute(end), LIBM, end == 0) for end in x.ends()))
    wide = x.low < x.high
    low = np.where(wide & _may_hold(x, crest + 0.5, 2 * np.pi), -1.0, ends.low)
    high = np.where(wide & _may_hold(x, crest, 2 * np.pi), 1.0, ends.high)
    return Interval(low, high).within(-1, 1)


def _may_hold(x: Interval, phase: float, period: float) -> Mask:
    """Whether x may hold (k + phase) * period for a whole k. A huge x always may."""
    first, last = x.low / period - phase, x.high / period - phase
    slack = LIBM * (1 + x.magnitude() / period)
    return np.ceil(first - slack) <= last + slack
