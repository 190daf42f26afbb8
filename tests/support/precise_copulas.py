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


def _plackett(u, v, t):
    s = 1 + (t - 1) * (u + v)
    return (s - mp.sqrt(s * s - 4 * t * (t - 1) * u * v)) / (2 * (t - 1))


def _partial_frank(u, v, t):
    return u * v / (t * (u + v - u * v)) * (mp.log(1 + mp.expm1(-t) * (1 + u * v - u - v)) + t)


def _bb1(u, v, t, d):
    return (1 + ((u**-t - 1) ** d + (v**-t - 1) ** d) ** (1 / d)) ** (-1 / t)


def _bb6(u, v, t, d):
    x, y = (-mp.log1p(-((1 - p) ** t)) for p in (u, v))
    return 1 - (-mp.expm1(-((x**d + y**d) ** (1 / d)))) ** (1 / t)


def _bb7(u, v, t, d):
    x, y = ((1 - (1 - p) ** t) ** -d for p in (u, v))
    return 1 - (1 - (x + y - 1) ** (-1 / d)) ** (1 / t)


def _bb8(u, v, t, d):
    x, y, eta = (1 - (1 - d * p) ** t for p in (u, v, 1))
    return (1 - (1 - x * y / eta) ** (1 / t)) / d


def _tawn(u, v, t1, t2, t3):
    w = mp.log(v) / mp.log(u * v)
    a = (1 - t2) * (1 - w) + (1 - t3) * w + ((t2 * (1 - w)) ** t1 + (t3 * w) ** t1) ** (1 / t1)
    return (u * v) ** a


CLOSED_FORMS = {
    "clayton": _clayton,
    "gumbel": _gumbel,
    "frank": _frank,
    "joe": _joe,
    "plackett": _plackett,
    "amh": lambda u, v, t: u * v / (1 - t * (1 - u) * (1 - v)),
    "partial_frank": _partial_frank,
    "fgm": lambda u, v, t: u * v * (1 + t * (1 - u) * (1 - v)),
    "asymmetric_fgm": lambda u, v, t: u * v * (1 + t * (1 - u) ** 2 * v * (1 - v)),
    "iterated_fgm": lambda u, v, a, b: u * v * (1 + (a + b * u * v) * (1 - u) * (1 - v)),
    "bb1": _bb1,
    "bb6": _bb6,
    "bb7": _bb7,
    "bb8": _bb8,
    "tawn1": lambda u, v, t1, t3: _tawn(u, v, t1, 1, t3),
    "tawn2": lambda u, v, t1, t2: _tawn(u, v, t1, t2, 1),
    "tawn": _tawn,
}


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
