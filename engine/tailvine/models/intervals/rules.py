"""For each operation of the formula language: its enclosure, its slopes and its directions."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.models.functions import FUNCTIONS, OPERATORS, Operation
from tailvine.models.intervals import elementary, piecewise
from tailvine.models.intervals.arithmetic import (
    absolute,
    add,
    divide,
    multiply,
    negative,
    share,
    sqrt,
    square,
    subtract,
)
from tailvine.models.intervals.elementary import Monotone, cos, cosh, exp, log, power, sin, sinh
from tailvine.models.intervals.gamma import digamma, gamma, lgamma
from tailvine.models.intervals.interval import MINUS_ONE, ONE, UNKNOWN, ZERO, Interval, point
from tailvine.models.intervals.rounding import IEEE, LIBM, SPECIAL, TINY, around
from tailvine.numerics.arrays import Floats

Enclose = Callable[..., Interval]
POWER, WHERE = OPERATORS["^"], FUNCTIONS["where"].compute
MIN, MAX = FUNCTIONS["min"].compute, FUNCTIONS["max"].compute


def _error(room: float, least: float = 2 * TINY) -> Callable[[Interval], Floats]:
    return lambda y: room * y.magnitude() + least


class Rule(NamedTuple):
    # Holds the real and the computed result, for all operands in their intervals.
    enclose: Enclose
    # For each operand, from the result and the operands: an interval that holds every difference
    # quotient in that operand. NaN if there is none.
    slopes: tuple[Enclose, ...]
    # From the operands' signs: whether the result rises (1) or falls (-1) with each; 0 if unknown.
    directions: Callable[..., tuple[int, ...]] = lambda *signs: (0,) * len(signs)
    # From the result: how far the computed one may lie from the real one. NaN if unknown.
    error: Callable[[Interval], Floats] = _error(LIBM)


def share_of_sum(a: Floats, b: Floats) -> Floats:
    """Not in the language. It stands for a / (a + b), to which `a` then counts only once."""
    return a / (a + b)


def _always(slope: Interval) -> Enclose:
    return lambda *_: slope


def _near(constant: float) -> Interval:
    return around(np.full(1, constant), LIBM)


def _monotone(function: Monotone, slope: Enclose) -> Rule:
    return Rule(function, (slope,), lambda _: (function.direction,), _error(function.room))


def _jumping(enclose: Enclose, *directions: int) -> Rule:
    """Where it does not jump it is constant, and the slopes of a constant are never used."""
    return Rule(enclose, (_always(UNKNOWN),) * len(directions), lambda *_: directions)


def _extreme(pick: Operation, first_wins: Enclose) -> Rule:
    slopes = (lambda y, a, b: first_wins(a, b), lambda y, a, b: subtract(ONE, first_wins(a, b)))
    return Rule(partial(piecewise.rising, pick), slopes, lambda a, b: (1, 1))


def _inverse(x: Interval) -> Interval:
    return divide(ONE, x)


def _abs_slope(y: Interval, x: Interval) -> Interval:
    return Interval(
        np.where(x.low >= 0, 1.0, -1.0), np.where((x.high > 0) | (x.low >= 0), 1.0, -1.0)
    )


def _asin_slope(y: Interval, x: Interval) -> Interval:
    return _inverse(sqrt(subtract(ONE, square(x))))


def _erf_slope(y: Interval, x: Interval) -> Interval:
    return multiply(_near(2 / np.sqrt(np.pi)), exp(negative(square(x))))


def _angle_slope(above: Interval, y: Interval, x: Interval) -> Interval:
    return divide(above, add(square(x), square(y))).without(elementary.meets_cut(y, x))


def _angle_error(angle: Interval) -> Floats:
    """On the branch cut, a computed -0 gives -pi where the real angle is pi."""
    return np.where(angle.high - angle.low > np.pi, np.nan, _error(LIBM)(angle))


def _logarithm(compute: Operation, base: float) -> Rule:
    scale = _near(1 / np.log(base))
    return _monotone(elementary.logarithm(compute, base), lambda y, x: divide(scale, x))


_ROUNDED = _error(IEEE)
_TWO, _THREE = point(2.0), point(3.0)
_PLUS, _MINUS = _always(ONE), _always(MINUS_ONE)

_MONOTONE: list[tuple[Monotone, Enclose]] = [
    (exp, lambda y, x: y),
    (log, lambda y, x: _inverse(x)),
    (sinh, lambda y, x: cosh(x)),
    (elementary.cbrt, lambda y, x: _inverse(multiply(_THREE, square(y)))),
    (Monotone(np.expm1, limits=(-1, np.inf)), lambda y, x: exp(x)),
    (Monotone(np.log1p), lambda y, x: _inverse(add(ONE, x))),
    (Monotone(np.arcsin), _asin_slope),
    (Monotone(np.arccos, (1, 0), -1), lambda y, x: negative(_asin_slope(y, x))),
    (Monotone(np.arctan), lambda y, x: _inverse(add(ONE, square(x)))),
    (Monotone(np.tanh, limits=(-1, 1)), lambda y, x: subtract(ONE, square(y))),
    (Monotone(np.arcsinh), lambda y, x: _inverse(sqrt(add(square(x), ONE)))),
    (Monotone(np.arccosh, (1, 0)), lambda y, x: _inverse(sqrt(subtract(square(x), ONE)))),
    (Monotone(np.arctanh), lambda y, x: _inverse(subtract(ONE, square(x)))),
    (Monotone(np.radians), _always(_near(np.pi / 180))),
    (Monotone(np.degrees), _always(_near(180 / np.pi))),
    (Monotone(special.erf, limits=(-1, 1), room=SPECIAL), _erf_slope),
    (Monotone(special.erfc, (0, 1), -1, (0, 2), SPECIAL), lambda y, x: negative(_erf_slope(y, x))),
]

# min and max take two operands here.
RULES: dict[Operation, Rule] = {
    np.negative: Rule(negative, (_MINUS,), lambda x: (-1,), _ROUNDED),
    np.add: Rule(add, (_PLUS, _PLUS), lambda a, b: (1, 1), _ROUNDED),
    np.subtract: Rule(subtract, (_PLUS, _MINUS), lambda a, b: (1, -1), _ROUNDED),
    np.multiply: Rule(
        multiply, (lambda y, a, b: b, lambda y, a, b: a), lambda a, b: (b, a), _ROUNDED
    ),
    np.divide: Rule(
        divide,
        (lambda y, a, b: _inverse(b), lambda y, a, b: negative(divide(y, b))),
        lambda a, b: (b, -a),
        _ROUNDED,
    ),
    share_of_sum: Rule(
        share,
        (
            lambda y, a, b: divide(b, square(add(a, b))),
            lambda y, a, b: negative(divide(y, add(a, b))),
        ),
        lambda a, b: (b, -a),
    ),
    np.square: Rule(square, (lambda y, x: multiply(_TWO, x),), lambda x: (x,), _ROUNDED),
    np.sqrt: Rule(sqrt, (lambda y, x: _inverse(multiply(_TWO, y)),), lambda x: (1,), _ROUNDED),
    np.abs: Rule(absolute, (_abs_slope,), lambda x: (x,), _ROUNDED),
    POWER: Rule(
        power,
        (
            lambda y, a, b: multiply(b, power(a, subtract(b, ONE))),
            lambda y, a, b: multiply(y, log(a)),
        ),
        lambda a, b: (b if a == 1 else 0, 0),
    ),
    np.hypot: Rule(
        elementary.hypot,
        (lambda y, a, b: divide(a, y).within(-1, 1), lambda y, a, b: divide(b, y).within(-1, 1)),
        lambda a, b: (a, b),
    ),
    **{function.compute: _monotone(function, slope) for function, slope in _MONOTONE},
    np.log2: _logarithm(np.log2, 2.0),
    np.log10: _logarithm(np.log10, 10.0),
    np.cosh: Rule(cosh, (lambda y, x: sinh(x),), lambda x: (x,)),
    np.sin: Rule(sin, (lambda y, x: cos(x),)),
    np.cos: Rule(cos, (lambda y, x: negative(sin(x)),)),
    np.tan: Rule(elementary.tan, (lambda y, x: add(ONE, square(y)),)),
    np.arctan2: Rule(
        elementary.atan2,
        (lambda _, y, x: _angle_slope(x, y, x), lambda _, y, x: _angle_slope(negative(y), y, x)),
        error=_angle_error,
    ),
    special.gamma: Rule(gamma, (lambda y, x: multiply(y, digamma(x)),), error=_error(SPECIAL)),
    special.gammaln: Rule(lgamma, (lambda y, x: digamma(x),), error=_error(SPECIAL, SPECIAL)),
    MIN: _extreme(np.minimum, piecewise.at_most),
    MAX: _extreme(np.maximum, lambda a, b: piecewise.at_most(b, a)),
    WHERE: Rule(
        piecewise.where,
        (
            lambda y, c, a, b: ZERO.without(c.holds_zero()),
            lambda y, c, a, b: piecewise.unequal(c, ZERO),
            lambda y, c, a, b: piecewise.equal(c, ZERO),
        ),
    ),
    np.mod: Rule(
        piecewise.mod,
        (
            lambda y, a, b: ONE.without(np.isnan(piecewise.whole_quotient(a, b).low)),
            lambda y, a, b: negative(piecewise.whole_quotient(a, b)),
        ),
    ),
    **{
        step: _jumping(partial(piecewise.rising, step), 1)
        for step in (np.sign, np.floor, np.ceil, np.round)
    },
    OPERATORS["<"]: _jumping(piecewise.less, -1, 1),
    OPERATORS["<="]: _jumping(piecewise.at_most, -1, 1),
    OPERATORS[">"]: _jumping(lambda a, b: piecewise.less(b, a), 1, -1),
    OPERATORS[">="]: _jumping(lambda a, b: piecewise.at_most(b, a), 1, -1),
    OPERATORS["=="]: _jumping(piecewise.equal, 0, 0),
    OPERATORS["!="]: _jumping(piecewise.unequal, 0, 0),
}
