"""Conversions between a normal score z and forms of its probability u = Phi(z)."""

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.numerics.cubics import Cubics
from tailvine.numerics.logarithms import NEGLIGIBLE_LOG, log_one_minus_exp, softplus

LOG_ROOT_TWO_PI = 0.5 * float(np.log(2 * np.pi))
# The tail beyond this score is too close to underflow to be held as a plain probability.
_LAST_PLAIN_SCORE = 36.0


def normal_log_density(z: Floats) -> Floats:
    return -0.5 * z * z - LOG_ROOT_TWO_PI


def _to_loglog(z: Floats) -> Floats:
    """log(-log u). It is finite for every finite z, where log u rounds to 0 above z = 38."""
    with np.errstate(divide="ignore"):
        loglog = np.log(-special.log_ndtr(z))
    far = z > _LAST_PLAIN_SCORE
    return np.where(far, special.log_ndtr(-z), loglog) if np.any(far) else loglog


def _from_loglog(loglog: Floats) -> Floats:
    with np.errstate(over="ignore"):
        z = special.ndtri_exp(-np.exp(loglog))
    far = loglog < NEGLIGIBLE_LOG
    return np.where(far, -special.ndtri_exp(np.minimum(loglog, -1.0)), z) if np.any(far) else z


to_loglog = Cubics(_to_loglog, -6.0, 6.0)
from_loglog = Cubics(_from_loglog, -12.0, 3.0)


def to_logit(z: Floats) -> Floats:
    log_tail = special.log_ndtr(-np.abs(z))
    return np.copysign(log_tail - np.log1p(-np.exp(log_tail)), z)


def from_logit(logit: Floats) -> Floats:
    return np.copysign(special.ndtri_exp(-softplus(np.abs(logit))), logit)


def from_tails(lower: Floats, upper: Floats) -> Floats:
    """The score of u, given u and 1 - u, each accurate where it is small."""
    return np.copysign(special.ndtri(np.minimum(lower, upper)), lower - upper)


def from_log_tails(log_lower: Floats, log_upper: Floats) -> Floats:
    """The score of u, given log u and log(1 - u)."""
    nearer = special.ndtri_exp(np.minimum(log_lower, log_upper))
    return np.where(log_lower < log_upper, nearer, -nearer)


def log_mass_between(low: Floats, high: Floats) -> Floats:
    """log(Phi(high) - Phi(low)), through the nearer tail."""
    mirror = low > -high
    outer = special.log_ndtr(np.where(mirror, -high, low))
    inner = special.log_ndtr(np.where(mirror, -low, high))
    return np.where(low < high, inner + log_one_minus_exp(np.minimum(outer - inner, 0.0)), -np.inf)
