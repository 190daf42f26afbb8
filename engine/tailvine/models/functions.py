"""The functions and operators of the formula language. A missing value (NaN) spreads through all."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats

Operation = Callable[..., Floats]


class Function(NamedTuple):
    compute: Operation
    usage: str
    fewest: int = 1
    most: int | None = 1


def _comparison(compare: Operation) -> Operation:
    # Plain comparisons call NaN false, which would hide a run that has no value.
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b))


def _extreme(pick: Operation) -> Operation:
    # Even of one value it makes a new array, as every operation must: results are written over.
    return lambda first, *others: reduce(pick, others or (first,), first)


def _where(condition: Floats, chosen: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, chosen, otherwise))


def _power(base: Floats, exponent: Floats) -> Floats:
    if np.ndim(exponent) == 0 and exponent != 0 and not np.isnan(exponent):
        return np.square(base) if exponent == 2 else np.power(base, exponent)
    # NaN^0 and 1^NaN are 1 in floating point.
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base, exponent))


COMPARISONS: dict[str, Operation] = {
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "==": _comparison(np.equal),
    "!=": _comparison(np.not_equal),
}
OPERATORS: dict[str, Operation] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _power,
    "**": _power,
    **COMPARISONS,
}
CONSTANTS = {"pi": np.pi}

_OF_ONE: dict[str, Operation] = {
    "abs": np.abs,
    "sign": np.sign,
    "floor": np.floor,
    "ceil": np.ceil,
    "round": np.round,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "exp": np.exp,
    "expm1": np.expm1,
    "log": np.log,
    "ln": np.log,
    "log1p": np.log1p,
    "log2": np.log2,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "asinh": np.arcsinh,
    "acosh": np.arccosh,
    "atanh": np.arctanh,
    "radians": np.radians,
    "degrees": np.degrees,
    "erf": special.erf,
    "erfc": special.erfc,
    "gamma": special.gamma,
    "lgamma": special.gammaln,
}
FUNCTIONS: dict[str, Function] = {
    "min": Function(_extreme(np.minimum), "min(a, b, …)", 1, None),
    "max": Function(_extreme(np.maximum), "max(a, b, …)", 1, None),
    "where": Function(_where, "where(condition, a, b)", 3, 3),
    "pow": Function(_power, "pow(x, y)", 2, 2),
    "mod": Function(np.mod, "mod(x, y)", 2, 2),
    "hypot": Function(np.hypot, "hypot(x, y)", 2, 2),
    "atan2": Function(np.arctan2, "atan2(y, x)", 2, 2),
    **{name: Function(compute, f"{name}(x)") for name, compute in _OF_ONE.items()},
}
