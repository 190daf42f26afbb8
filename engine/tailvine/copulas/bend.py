"""The equation behind the inverse h-functions of Joe, BB1, BB7 and BB8.

In each, -log h = slope r + weight log(1 + share (exp(r) - 1)) for some r >= 0: a convex curve that
bends from one straight line into another. Everything passes as logarithms, since r and the share
both underflow in the tails.
"""

import math

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import (
    NEGLIGIBLE_LOG,
    log_add,
    log_expm1_exp,
    log_or_minus_infinity,
    log_softplus,
)

_MOST_STEPS = 60
# Convergence is cubic, so after a step this small the error is below rounding.
_LAST_STEP = 2e-5


def bend_loglog(slope: float, weight: float, log_r: Floats, log_excess: Floats) -> Floats:
    """log(-log h), where `log_excess` is log(share (exp(r) - 1))."""
    return log_add(
        log_or_minus_infinity(slope) + log_r, math.log(weight) + log_softplus(log_excess)
    )


def solve_bend(slope: float, weight: float, log_share: Floats, loglog_h: Floats) -> Floats:
    """log r."""
    if slope == 0:
        return log_softplus(log_expm1_exp(loglog_h - math.log(weight)) - log_share)
    shape = np.shape(loglog_h)
    log_share, loglog_h = np.ravel(log_share), np.ravel(loglog_h)
    # So near 0 the curve is straight: solve where nothing underflows, and scale back.
    floor = NEGLIGIBLE_LOG + math.log(slope)
    target = np.exp(np.maximum(loglog_h, floor))
    # The tangent at 0 and the far asymptote both lie below the curve, so both bound r from above.
    r = np.minimum(
        target / (slope + weight * np.exp(log_share)),
        (target - weight * log_share) / (slope + weight),
    )

    def halley(r: Floats, log_share: Floats, target: Floats) -> Floats:
        exponent = log_share + r
        beyond = np.maximum(exponent + NEGLIGIBLE_LOG, 0.0)
        grown = np.exp(exponent - beyond)
        excess = -grown * np.expm1(-r)
        turned = grown / (1 + excess)
        rate = slope + weight * turned
        newton = (slope * r + weight * (np.log1p(excess) + beyond) - target) / rate
        return newton / np.maximum(1 - newton * (rate - slope) * (0.5 - turned / 2) / rate, 0.5)

    r -= halley(r, log_share, target)
    r -= (change := halley(r, log_share, target))
    rough = np.flatnonzero(np.abs(change) > _LAST_STEP * np.minimum(r, 1.0))
    for _ in range(_MOST_STEPS):
        if not len(rough):
            break
        r[rough] = new = r[rough] - (change := halley(r[rough], log_share[rough], target[rough]))
        rough = rough[np.abs(change) > _LAST_STEP * np.minimum(new, 1.0)]
    return (np.log(r) + np.minimum(loglog_h - floor, 0.0)).reshape(shape)
