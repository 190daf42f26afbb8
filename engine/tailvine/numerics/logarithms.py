"""Logarithms of sums and differences that neither overflow nor cancel."""

import numpy as np

from tailvine.numerics.arrays import Floats

# Below this, exp(x) is lost beside 1, so log1p(exp(x)) and expm1(exp(x)) both equal exp(x).
NEGLIGIBLE_LOG = -37.0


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
