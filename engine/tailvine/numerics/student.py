"""Student's t distribution in terms of normal scores."""

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats

# Beyond this the library functions underflow, and the tail is a power law.
_LOG_POWER_TAIL = -600.0


def _log_kernel(t: Floats, nu: float) -> Floats:
    """log(1 + t^2/nu), without squaring a huge t."""
    size = np.abs(t) / np.sqrt(nu)
    large = np.maximum(size, 1.0)
    return 2 * np.log(large) + np.log1p((np.minimum(size, 1.0) / large) ** 2)


def _log_tail_factor(nu: float) -> float:
    return -float(np.log(nu) + special.betaln(nu / 2, 0.5))


def student_log_density(t: Floats, nu: float) -> Floats:
    return -0.5 * np.log(nu) - special.betaln(nu / 2, 0.5) - (nu + 1) / 2 * _log_kernel(t, nu)


def student_to_score(t: Floats, nu: float) -> Floats:
    with np.errstate(divide="ignore"):
        log_tail = np.log(special.stdtr(nu, -np.abs(t)))
    far = log_tail < _LOG_POWER_TAIL
    if np.any(far):
        log_tail = np.where(far, _log_tail_factor(nu) - nu / 2 * _log_kernel(t, nu), log_tail)
    return np.copysign(special.ndtri_exp(log_tail), t)


def student_from_score(z: Floats, nu: float) -> Floats:
    log_tail = special.log_ndtr(-np.abs(z))
    t = special.stdtrit(nu, np.exp(np.maximum(log_tail, _LOG_POWER_TAIL)))
    log_kernel = 2 / nu * (_log_tail_factor(nu) - log_tail)
    # With a huge t the power law is exact to rounding, and safer than the library's iteration.
    far = (log_tail < _LOG_POWER_TAIL) | (log_kernel > 40)
    if np.any(far):
        with np.errstate(over="ignore", invalid="ignore"):
            t = np.where(far, np.exp(log_kernel / 2) * np.sqrt(-nu * np.expm1(-log_kernel)), t)
    return np.copysign(t, z)
