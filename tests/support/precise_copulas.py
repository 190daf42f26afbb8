"""The textbook formulas of the pair copulas, in as many digits as mpmath is asked for."""

import mpmath as mp


def _clayton(u, v, t):
    return (u**-t + v**-t - 1) ** (-1 / t)


def _gumbel(u, v, t):
    return mp.exp(-(((-mp.log(u)) ** t + (-mp.log(v)) ** t) ** (1 / t)))


def _frank(u, v, t):
    return -mp.log(1 + mp.expm1(-t * u) * mp.expm1(-t * v) / mp.expm1(-t)) / t


def _joe(u, v, t):
    return 1 - ((1 - u) ** t + (1 - v) ** t - (1 - u) ** t * (1 - v) ** t) ** (1 / t)


CLOSED_FORMS = {"clayton": _clayton, "gumbel": _gumbel, "frank": _frank, "joe": _joe}


def precise_cdf(copula):
    parameters = [mp.mpf(value) for value in copula.parameters]

    def base(u, v):
        return CLOSED_FORMS[copula.family](u, v, *parameters)

    return {
        0: base,
        90: lambda u, v: v - base(1 - u, v),
        180: lambda u, v: u + v - 1 + base(1 - u, 1 - v),
        270: lambda u, v: u - base(u, 1 - v),
    }[copula.rotation]


def log_tail(z):
    """The logarithm of the nearer tail of the normal law at z."""
    return mp.log(mp.ncdf(-abs(mp.mpf(float(z)))))


def student_cdf(t, nu):
    tail = mp.betainc(nu / 2, mp.mpf(1) / 2, 0, nu / (nu + t * t), regularized=True) / 2
    return tail if t < 0 else 1 - tail
