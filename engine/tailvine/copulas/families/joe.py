"""The Joe copula, C = 1 - (a + b - ab)^(1/theta), a = (1 - u1)^theta, b = (1 - u2)^theta."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.bend import bend_loglog, solve_bend
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.copulas.kendall import parameter_for_tau
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_expm1_exp, log_softplus
from tailvine.numerics.scores import from_loglog, to_loglog


def joe_loglog(theta: float, weight: float, log_a: Floats, log_odds: Floats) -> Floats:
    """log(-log h1) of Joe and the families built on it. For Joe itself the odds are those of b."""
    return bend_loglog(1 - 1 / theta, weight, log_softplus(log_odds - log_a), log_odds)


def joe_log_odds(theta: float, weight: float, log_a: Floats, w: Floats) -> Floats:
    """The inverse of `joe_loglog`."""
    return log_a + log_expm1_exp(solve_bend(1 - 1 / theta, weight, log_a, to_loglog(w)))


def rough_theta(tau: float) -> float:
    """Joe's theta to about 1 %."""
    return 1 + tau * (1.72 + 0.28 * tau) / (1 - tau)


class Joe(Family):
    name = "joe"
    label = "Joe"
    parameters = (Parameter("theta", 1.0, 1e8),)
    fit_box = ((1 + 1e-6, 2e3),)

    def __init__(self, theta: float) -> None:
        self.theta = theta

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return (parameter_for_tau(lambda theta: cls(theta).tau(), tau, 1.0, 4 / (1 - tau)),)

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        # Data are seldom as lopsided as this family, and then a weaker member suits them better.
        return [(rough_theta(0.85 * tau),)]

    def tau(self) -> float:
        if self.theta == 1:
            return 0.0
        shift = 2 / self.theta - 1
        if abs(shift) < 1e-2:
            # The difference quotient of digamma cancels near theta = 2.
            slope = sum((-shift) ** k * special.zeta(k + 2, 2) for k in range(7))
        else:
            slope = (special.digamma(2 + shift) - special.digamma(2)) / shift
        return float(1 - 2 / self.theta * slope)

    def log_density(self, first: Argument, second: Argument) -> Floats:
        theta, one, other = self.theta, first.mirrored.log, second.mirrored.log
        smaller, gap = np.minimum(one, other), -theta * np.abs(one - other)
        power = np.exp(theta * np.maximum(one, other))
        growth = 1 + np.exp(gap) * (1 - power)
        return gap - smaller + (1 / theta - 2) * np.log(growth) + np.log(theta - 1 + power * growth)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        log_odds = -log_expm1_exp(math.log(self.theta) + to_loglog(-z2))
        log_a = self.theta * special.log_ndtr(-z1)
        return from_loglog(joe_loglog(self.theta, 1 / self.theta, log_a, log_odds))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        log_odds = joe_log_odds(self.theta, 1 / self.theta, self.theta * special.log_ndtr(-z1), w)
        return -from_loglog(log_softplus(-log_odds) - math.log(self.theta))

    def tail(self, first_high: bool, second_high: bool) -> float:
        return 2 - 2 ** (1 / self.theta) if first_high and second_high else 0.0
