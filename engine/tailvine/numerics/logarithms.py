"""Logarithms of sums and differences that neither overflow nor cancel."""

import math

import numpy as np

from tailvine.numerics.arrays import Floats

# Below this, exp(x) is lost beside 1, so log1p(exp(x)) and expm1(exp(x)) both equal exp(x).
NEGLIGIBLE_LOG = -37.0
_SMALLEST_LOG = -600.0


def softplus(x: Floats) -> Floats:
    """log(1 + exp(x))."""
    return np.maximum(x, 0.0) + np.log1p(np.exp(-np.abs(x)))


def log_softplus(x: Floats) -> Floats:
    """log(log(1 + exp(x)))."""
    safe = np.maximum(x, NEGLIGIBLE_LOG)
    return np.log(softplus(safe)) + np.minimum(x - NEGLIGIBLE_LOG, 0.0)


def log_expm1_exp(y: Floats) -> Floats:
    """log(exp(exp(y)) - 1), the inverse of `log_softplus`."""
    t = np.exp(np.maximum(y, NEGLIGIBLE_LOG))
    return t + np.log(-np.expm1(-t)) + np.minimum(y - NEGLIGIBLE_LOG, 0.0)


def log_one_minus_exp(x: Floats) -> Floats:
    """log(1 - exp(x)) for x <= 0."""
    with np.errstate(divide="ignore"):
        return np.where(x > -np.log(2.0), np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def log_complement(loglog: Floats) -> Floats:
    """log(1 - u) from log(-log u)."""
    safe = np.maximum(loglog, NEGLIGIBLE_LOG)
    return log_one_minus_exp(-np.exp(safe)) + np.minimum(loglog - NEGLIGIBLE_LOG, 0.0)


def log_add(x: Floats | float, y: Floats | float) -> Floats:
    """log(exp(x) + exp(y)); one of the two may be -inf."""
    return np.maximum(x, y) + np.log1p(np.exp(-np.abs(x - y)))


def loglog_complement(loglog: Floats) -> Floats:
    """log(-log(1 - u)) from log(-log u). It is its own inverse."""
    t = np.exp(np.maximum(loglog, _SMALLEST_LOG))
    body = np.log1p(1 / np.expm1(np.minimum(t, -NEGLIGIBLE_LOG)))
    return np.log(body + np.maximum(_SMALLEST_LOG - loglog, 0.0)) - np.maximum(
        t + NEGLIGIBLE_LOG, 0.0
    )


def log_or_minus_infinity(value: float) -> float:
    """For a weight that vanishes at the edge of a family."""
    return math.log(value) if value > 0 else -math.inf
