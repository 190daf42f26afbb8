"""Rounds results outward, and finds those that are exact and so need no rounding."""

import numpy as np

from tailvine.models.intervals.interval import HIGH, LOW, Interval, Mask
from tailvine.numerics.arrays import Floats

# Room, relative to the result. It must cover two errors: at an end, and at a point inside.
IEEE = 2.0**-52  # + - * / and sqrt are rounded correctly
LIBM = 2.0**-48  # 16 ulps or more; NumPy's functions err by 4 at most
SPECIAL = 2.0**-40  # SciPy's erfc loses x^2 ulps, which is 700 before it underflows
# Underflow may have spoilt a result below this, so only its sign is trusted.
TINY = 2.0**-960

_HIDDEN_BIT = 1 << 52
_LAST_HALF = (1 << 26) - 1


def rounded(value: Floats, side: int, room: float, exact: Mask | None = None) -> Floats:
    """value + side * room * |value|, unless it is `exact`. It never crosses 0."""
    size = np.abs(value)
    moved = value + size * (side * room)
    if np.fmin.reduce(size) < TINY:
        away_from_zero = np.signbit(value) == (side == LOW)
        moved = np.where(size < TINY, away_from_zero * (side * 2 * TINY), moved)
    return moved if exact is None else np.where(exact, value, moved)


def around(value: Floats, room: float, exact: Mask | None = None) -> Interval:
    return Interval(rounded(value, LOW, room, exact), rounded(value, HIGH, room, exact))


def rounded_sum(a: Floats, b: Floats, side: int) -> Floats:
    """Subtracting the larger term from a sum is exact, which shows the way that it was rounded."""
    total = a + b
    falls_short = np.less if side == HIGH else np.greater
    step = np.abs(total)
    step *= falls_short(total - a, b) | falls_short(total - b, a)
    step *= side * IEEE
    step += total
    return step


def rounded_product(a: Floats, b: Floats, side: int) -> Floats:
    product = a * b
    return rounded(product, side, IEEE, is_product(a, b, product) if _any_short(a, b) else None)


def rounded_quotient(a: Floats, b: Floats, side: int) -> Floats:
    quotient = a / b
    exact = is_product(quotient, b, a) if _any_short(quotient, b) else None
    return rounded(quotient, side, IEEE, exact)


def is_product(a: Floats, b: Floats, product: Floats) -> Mask:
    """Where a * b = product in real numbers."""
    fits = (_odd_part(a) * _odd_part(b) < 2.0**53) & (np.abs(product) >= TINY)
    return (a * b == product) & (fits | (a == 0) | (b == 0))


def is_power(base: Floats, exponent: Floats, power: Floats, among: Mask) -> Mask:
    """Where, `among` some, the exponent is whole and base^exponent = power in real numbers."""
    found = among & (exponent == np.rint(exponent)) & (np.abs(exponent) <= 2.0**53)
    found = found & (_is_short(base) | (exponent == 1))
    if not found.any():
        return found
    base, exponent, power, found = np.broadcast_arrays(base, exponent, power, found)
    base, exponent, power = base[found], exponent[found], power[found]
    product, count = np.ones_like(base), np.abs(exponent).astype(np.int64)
    exact = np.ones(base.shape, dtype=bool)
    for bit in reversed(range(int(count.max()).bit_length())):
        for factor in (product, np.where((count >> bit) & 1, base, 1.0)):
            exact &= is_product(product, factor, product * factor)
            product = product * factor
    exact &= np.where(exponent < 0, is_product(product, power, np.ones(1)), product == power)
    result = np.zeros(found.shape, dtype=bool)
    result[found] = exact
    return result


def _odd_part(value: Floats) -> Floats:
    """The odd m of |value| = m * 2^e. It is 1 for 0, and too large for a subnormal number."""
    digits = (value.view(np.int64) & (_HIDDEN_BIT - 1)) | _HIDDEN_BIT
    return digits / (digits & -digits)


def _is_short(value: Floats) -> Mask:
    return (value.view(np.int64) & _LAST_HALF) == 0


def _any_short(a: Floats, b: Floats) -> bool:
    """A product can only be exact if one factor has at most 27 binary digits."""
    return bool(_is_short(a).any() or _is_short(b).any())
