"""The gamma function of intervals. Between two poles, log |gamma| is convex."""

import math

import numpy as np
from scipy import special

from tailvine.models.intervals.arithmetic import multiply
from tailvine.models.intervals.elementary import exp
from tailvine.models.intervals.interval import HIGH, LOW, Interval, Mask, from_ends, hull, point
from tailvine.models.intervals.rounding import SPECIAL, around, rounded
from tailvine.numerics.arrays import Floats

# Just below the least values for x > 0, which are taken at x = 1.46163...
_LEAST_GAMMA, _LEAST_LGAMMA = 0.8856031944, -0.1214862906
# 22! is the last that a float holds exactly.
_FACTORIALS = np.array([float(math.factorial(n)) for n in range(23)])


def digamma(x: Interval) -> Interval:
    """The slope of lgamma. It rises from each pole to the next."""

    def end(side: int) -> Floats:
        at = x.end(side)
        # Reflected here, since SciPy's own reflection loses digits beside a pole.
        reflected = special.digamma(1 - at) - np.pi / np.tan(np.pi * (at - np.rint(at)))
        return _with_room(np.where(at > 0, special.digamma(at), reflected), side)

    return from_ends(end).without(_holds_pole(x))


def lgamma(x: Interval) -> Interval:
    first, last = special.gammaln(x.low), special.gammaln(x.high)
    low = _with_room(np.minimum(first, last) - _dip(x), LOW)
    low = np.where(x.low > 0, np.maximum(low, _LEAST_LGAMMA), low)
    result = Interval(low, _with_room(np.maximum(first, last), HIGH))
    exact = x.is_point() & ((x.low == 1) | (x.low == 2)) & (first == 0)
    return result.replaced(exact, 0.0, 0.0).without(_holds_pole(x))


def gamma(x: Interval) -> Interval:
    first, last = np.abs(special.gamma(x.low)), np.abs(special.gamma(x.high))
    ends = hull(around(first, SPECIAL), around(last, SPECIAL))
    low = rounded(ends.low * exp(point(-_dip(x))).low, LOW, SPECIAL)
    size = Interval(np.where(x.low > 0, np.maximum(low, _LEAST_GAMMA), low), ends.high)
    tabled = np.clip(np.nan_to_num(x.low), 1, len(_FACTORIALS)).astype(np.int64)
    exact = x.is_point() & (x.low == tabled) & (first == _FACTORIALS[tabled - 1])
    sign = np.where((x.low < 0) & (np.floor(x.low) % 2 == 1), -1.0, 1.0)
    return multiply(size.replaced(exact, first, first), point(sign)).without(_holds_pole(x))


def _dip(x: Interval) -> Floats:
    """How far lgamma can sink below the lower of its ends: it stays above both their tangents."""
    slope = digamma(x)
    return np.maximum(np.minimum(-slope.low, slope.high), 0.0) * (x.high - x.low) * (1 + SPECIAL)


def _holds_pole(x: Interval) -> Mask:
    return np.ceil(x.low) <= np.minimum(x.high, 0.0)


def _with_room(value: Floats, side: int) -> Floats:
    """Beside their zeros, these functions have an absolute error and not a relative one."""
    return value + side * SPECIAL * (1 + np.abs(value))
