"""The formula language as functions of real numbers, in mpmath."""

import operator
from functools import cache

import mpmath
import numpy as np

from tailvine.models.functions import FUNCTIONS, OPERATORS

mp = mpmath.mp.clone()
mp.prec = 300

_SAME_NAME = (
    "sign floor ceil sqrt exp expm1 log log1p log10 sin cos tan asin acos atan sinh cosh tanh "
    "asinh acosh atanh radians degrees erf gamma hypot atan2"
)
_FUNCTIONS = {name: getattr(mp, name) for name in _SAME_NAME.split()} | {
    "abs": abs,
    "round": mp.nint,
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "log2": lambda x: mp.log(x, 2),
    # mpmath overflows further out, where no float could tell the difference.
    "erfc": lambda x: mp.erfc(max(min(x, 1000), -1000)),
    "lgamma": lambda x: mp.loggamma(x).real,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "where": lambda condition, chosen, otherwise: chosen if condition else otherwise,
    "mod": operator.mod,
}
_OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
PRECISE = {
    np.negative: operator.neg,
    **{FUNCTIONS[name].compute: function for name, function in _FUNCTIONS.items()},
    **{OPERATORS[symbol]: function for symbol, function in _OPERATORS.items()},
}


def precise_value(formula, point):
    """Raises an error where the formula has no real value."""
    slots = formula.slots

    @cache
    def value(slot):
        content = slots[slot]
        if content is None or isinstance(content, float):
            return mp.mpf(float(point[slot]) if content is None else content)
        operation, operands = content
        if operation is FUNCTIONS["where"].compute:
            return value(operands[1] if value(operands[0]) else operands[2])
        return mp.mpf(PRECISE[operation](*map(value, operands)))

    return value(formula.output)
