"""The expected figures of `verify`, worked out as each check's source says. Nothing here uses Tailvine."""

import itertools
import math
from fractions import Fraction
from functools import cache

import numpy as np
import pyvinecopulib as pv
from scipy import integrate, optimize, stats
from scipy.special import ndtr, ndtri

WEIGHTS = np.array([9.91829863e-8, 2.78501340e-7, 4.00676836e-7])[[0, 1, 2, 2, 1, 0]]
_SCALE = 7500 * math.sqrt(6) / math.pi
LOAD = stats.gumbel_r(50000 - np.euler_gamma * _SCALE, _SCALE)


def pair(family, *parameter):
    keys = {"parameters": np.array([parameter], float)} if parameter else {}
    return pv.Bicop(family=getattr(pv.BicopFamily, family), **keys)


def _both(first, second):
    return np.column_stack(np.broadcast_arrays(first, second))


def _beta(margin, copula, dimension):
    """`margin` takes probabilities. Each later input is linked to the first by `copula`."""

    def at(u):
        return margin(np.append(ndtr(u[0]), copula.hinv1(_both(ndtr(u[0]), ndtr(u[1:])))))

    def distance(direction):
        unit = direction / np.linalg.norm(direction)
        return abs(optimize.brentq(lambda r: at(r * unit), -6, 6))

    return optimize.minimize(distance, np.ones(dimension), jac="3-point", tol=1e-4).fun


def truss_beta(*copula):
    return _beta(lambda p: WEIGHTS @ LOAD.ppf(p) - 0.11, pair(*copula), 6)


def exponentials_beta(*copula):
    return _beta(lambda p: -np.log1p(-p) @ [8, 2 / 3] - 1, pair(*copula), 2)


@cache
def truss_law():
    """The failure probability and the std. Given P1 the other loads are independent."""
    copula, cell, count = pair("gumbel", 1.1), 2e-5, 2**14
    edges, scores = (np.arange(count + 1) - 0.5) * cell, np.linspace(-6, 6, 241)
    levels = {weight: LOAD.cdf(edges / weight) for weight in WEIGHTS}
    moments = []
    for first in ndtr(scores):
        spectra = {
            weight: np.fft.rfft(np.diff(copula.hfunc1(_both(first, own))))
            for weight, own in levels.items()
        }
        masses = np.fft.irfft(np.prod([spectra[weight] for weight in WEIGHTS[1:]], axis=0))
        sums = WEIGHTS[0] * LOAD.ppf(first) + np.arange(count) * cell
        failing = np.clip((sums - 0.11) / cell + 0.5, 0, 1)
        moments.append([masses @ own for own in (failing, sums, sums**2)])
    share, mean, square = integrate.trapezoid(
        np.transpose(moments) * stats.norm.pdf(scores), scores
    )
    return share, math.sqrt(square - mean**2)


def _below(copula, first, second):
    return copula.hfunc1(_both(first, second))[0]


def frank_probability():
    copula, x1, x2 = pair("frank", 10), stats.expon(), stats.expon(scale=1 / 3)
    return integrate.quad(
        lambda x: x1.pdf(x) * _below(copula, x1.cdf(x), x2.cdf((1 - 8 * x) / 2)), 0, 1 / 8
    )[0]


def d_vine_probability():
    scores = np.linspace(-6, 6, 601)
    z2, rest = (own.ravel() for own in np.meshgrid(scores, scores))
    x1 = 2 + 0.4 * (0.5 * z2 + math.sqrt(0.75) * rest)
    x3 = 20 - x1 - (3 + 0.6 * z2) ** 2
    above = 1 - pair("clayton", 2).hfunc1(_both(ndtr(z2), ndtr((x3 - 1.5) / 0.3)))
    return above @ (stats.norm.pdf(z2) * stats.norm.pdf(rest)) * 0.02**2


def clayton_probability(rotation):
    def copula(theta, turned=0):
        return pv.Bicop(
            family=pv.BicopFamily.clayton, rotation=turned, parameters=np.array([[theta]])
        )

    def spearman(theta):
        nodes, weights = np.polynomial.legendre.leggauss(200)
        grid = _both(*(own.ravel() for own in np.meshgrid(*[(nodes + 1) / 2] * 2)))
        return 3 * copula(theta).cdf(grid) @ np.outer(weights, weights).ravel() - 3

    theta = optimize.brentq(lambda own: spearman(own) - 0.5, 0.5, 2)
    assert round(theta, 4) == 1.0761
    own = copula(theta, rotation)
    return integrate.quad(
        lambda x: stats.norm.pdf(x) * (1 - _below(own, ndtr(x), ndtr(3.41 * math.sqrt(2) - x))),
        -6,
        6,
    )[0]


def additive_quantile():
    def share(level):
        corners = itertools.product((0, 1), repeat=3)
        terms = (
            (-1) ** sum(c) * max(level + 70 - np.dot(c, [30, 10, 100]), 0) ** 3 for c in corners
        )
        return sum(terms) / (6 * 30 * 10 * 100)

    return optimize.brentq(lambda level: share(level) - 0.1, -70, 0)


def sobol(dimension, power=20):
    return stats.qmc.Sobol(dimension, rng=0).random_base2(power).T


def _linked(scores, angles):
    """Probabilities under the Gaussian copula whose partial correlations are the sines of `angles`."""
    (s, c), rows = (np.sin(angles), np.cos(angles)), [scores[0]]
    rows.append(s[0] * scores[0] + c[0] * scores[1])
    if len(scores) > 2:
        rows.append(s[1] * scores[0] + c[1] * (s[2] * scores[1] + c[2] * scores[2]))
    return ndtr(np.array(rows))


def lowest_of_one_pair(quantile):
    scores = ndtri(sobol(2))
    return optimize.minimize_scalar(
        lambda angle: quantile(_linked(scores, [angle])),
        bounds=(-math.pi / 2, math.pi / 2),
        options={"xatol": 1e-3},
    ).fun


def non_monotone(p):
    x1, x2 = 4 * p[0] - 3, 4 * p[1] - 1
    return np.quantile(0.58 * x1**2 * x2**2 - x1 * x2 - x1**2 - x2**2, 0.05)


def portfolio_2(p):
    return np.median(-stats.genpareto(1).ppf(p).sum(axis=0))


def _losses(p):
    return 10 ** (np.arange(1, 4)[:, None] / 3) * 10 * ((1 - p) ** -0.75 - 1) / 0.75


def portfolio_3(p):
    return np.median(-_losses(p).sum(axis=0))


def portfolio_3_gaussian():
    scores = ndtri(sobol(3))
    return optimize.minimize(
        lambda angles: portfolio_3(_linked(scores, angles)),
        [-0.3] * 3,
        method="Nelder-Mead",
        options={"initial_simplex": -0.3 - 0.4 * np.eye(4, 3), "xatol": 0.02, "fatol": 0.05},
    ).fun


def portfolio_3_rearranged(rows=16384):
    upper_half = _losses(0.5 + 0.5 * np.arange(rows) / rows)
    columns, best = np.random.default_rng(0).permuted(upper_half, axis=1), -math.inf
    while (least := columns.sum(axis=0).min()) > best:
        best = least
        for column, ordered in zip(columns, upper_half, strict=True):
            column[np.argsort(column - columns.sum(axis=0))] = ordered
    return -best


def freeboard(p):
    def triangular(lower, upper):
        return stats.triang(0.5, lower, upper - lower)

    flow = stats.gumbel_r(1013, 558)
    q = flow.ppf(flow.cdf(500) + p[0] * (flow.cdf(3000) - flow.cdf(500)))
    laws = (
        stats.truncnorm(-15 / 8, np.inf, 30, 8),
        *(triangular(49, 51), triangular(54, 56), stats.uniform(7, 2), triangular(55, 56)),
        *(triangular(4990, 5010), triangular(295, 305)),
    )
    ks, zv, zm, hd, cb, length, width = (law.ppf(own) for law, own in zip(laws, p[1:], strict=True))
    return hd + cb - zv - (q / (width * ks * np.sqrt((zm - zv) / length))) ** 0.6


def no_cell_above(items, cells, most):
    """From the coefficient of x^items in (the sum of x^k/k! up to `most`)^cells."""
    scale = math.factorial(most)
    terms = np.array([scale // math.factorial(k) for k in range(most + 1)], object)
    power = np.array([1], object)
    for _ in range(cells):
        power = np.convolve(power, terms)[: items + 1]
    return float(Fraction(power[items] * math.factorial(items), scale**cells * cells**items))
