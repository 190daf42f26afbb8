"""Moments of a power of an exponential variable, which the extreme-value families all are."""

import math

import numpy as np
from scipy import special

_ORDERS = np.arange(2, 26)


def log_gamma_1p(power: float) -> float:
    """log Gamma(1 + power), with full relative precision near 0."""
    if abs(power) > 0.05:
        return float(special.gammaln(1 + power))
    return -np.euler_gamma * power + float(np.sum(_series(power)))


def power_moments(power: float) -> tuple[float, float]:
    """Mean and std of E^power, where E is a unit exponential variable."""
    if power <= -1:
        return math.inf, math.inf
    mean = float(np.exp(log_gamma_1p(power)))
    if power <= -0.5:
        return mean, math.inf
    if abs(power) > 0.05:
        log_ratio = log_gamma_1p(2 * power) - 2 * log_gamma_1p(power)
    else:
        # The linear terms cancel, so leave them out.
        log_ratio = float(np.sum(_series(2 * power) - 2 * _series(power)))
    return mean, mean * float(np.sqrt(np.expm1(log_ratio)))


def _series(power: float) -> np.ndarray:
    return special.zeta(_ORDERS) * (-power) ** _ORDERS / _ORDERS
