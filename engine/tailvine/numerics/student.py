"""Student's t distribution in terms of normal scores."""

from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from tailvine.numerics.arrays import Floats

# Beyond this the library functions underflow, and the tail is a power law.
_LOG_POWER_TAIL = -600.0
_REACH, _TERMS = 5.0, 28
_NODES = chebyshev.chebpts1(_TERMS)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))
_TO_POWERS = np.transpose(
    [np.pad(chebyshev.cheb2poly([0] * k + [1]), (0, _TERMS - 1 - k)) for k in range(_TERMS)]
)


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
    if np.size(z) < 2 * len(_NODES) or not 1.5 <= nu <= 1e3:
        return _from_score(z, nu)
    # log(t / z) is smooth in z^2. Its polynomial is good to 1e-12, and ten times as quick.
    inside = np.clip(z, -_REACH, _REACH)
    position = inside * inside * (2 / _REACH**2) - 1
    t = np.zeros_like(position)
    for coefficient in _polynomial(nu):
        t *= position
        t += coefficient
    t = inside * np.exp(t)
    if len((far := np.nonzero(inside != z))[0]):
        t[far] = _from_score(z[far], nu)
    return t


@lru_cache(maxsize=256)
def _polynomial(nu: float) -> list[float]:
    z = _REACH * np.sqrt((_NODES + 1) / 2)
    # In two steps, since the powers' large coefficients must meet the small Chebyshev ones.
    return (_TO_POWERS @ (_TO_CHEBYSHEV @ np.log(_from_score(z, nu) / z)))[::-1].tolist()


def _from_score(z: Floats, nu: float) -> Floats:
    log_tail = special.log_ndtr(-np.abs(z))
    t = special.stdtrit(nu, np.exp(np.maximum(log_tail, _LOG_POWER_TAIL)))
    log_kernel = 2 / nu * (_log_tail_factor(nu) - log_tail)
    # With a huge t the power law is exact to rounding, and safer than the library's iteration.
    far = (log_tail < _LOG_POWER_TAIL) | (log_kernel > 40)
    if np.any(far):
        with np.errstate(over="ignore", invalid="ignore"):
            t = np.where(far, np.exp(log_kernel / 2) * np.sqrt(-nu * np.expm1(-log_kernel)), t)
    return np.copysign(t, z)
