"""The BB1 copula, C = (1 + (x^delta + y^delta)^(1/delta))^(-1/theta), x = u1^-theta - 1."""

import math
from collections.abc import Sequence

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.copulas.bend import bend_loglog, solve_bend
from tailvine.copulas.families.gumbel import log_growth, log_norm, log_partner
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import (
    log_add,
    log_complement,
    log_expm1_exp,
    log_or_minus_infinity,
    log_softplus,
    softplus,
)
from tailvine.numerics.scores import from_loglog, to_loglog


class BB1(Family):
    name = "bb1"
    label = "BB1"
    parameters = (Parameter("theta", 0.0, 200.0), Parameter("delta", 1.0, 200.0))
    tunable = False
    fit_box = ((1e-5, 50.0), (1.0, 50.0))

    def __init__(self, theta: float, delta: float) -> None:
        # At theta = 0 it is Gumbel's copula, which so small a theta gives to the last digit.
        self.theta, self.delta = max(theta, 1e-30), delta

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        factor = (1 - tau) ** -0.5
        return 2 * (factor - 1), factor

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        delta = (1 - tau) ** -0.65
        return [(2 / (delta * (1 - tau)) - 2, delta)]

    def tau(self) -> float:
        return 1 - 2 / (self.delta * (self.theta + 2))

    def log_density(self, first: Argument, second: Argument) -> Floats:
        theta, delta = self.theta, self.delta
        log_x, log_y = (log_expm1_exp(math.log(theta) + a.loglog) for a in (first, second))
        log_m = log_norm(log_x, log_y, delta)
        return (
            (delta - 1) * (log_x + log_y - 2 * log_m)
            - (1 / theta + 2) * softplus(log_m)
            - (theta + 1) * (first.log + second.log)
            + log_add(math.log1p(theta * delta), log_or_minus_infinity(theta * (delta - 1)) - log_m)
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        one, other = (math.log(self.theta) + to_loglog(z) for z in (z1, z2))
        log_share = log_complement(one)
        log_r = log_growth(np.exp(one) + log_share, log_expm1_exp(other), self.delta)
        log_excess = log_share + log_expm1_exp(log_r)
        return from_loglog(bend_loglog(self.delta - 1, 1 + 1 / self.theta, log_r, log_excess))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        one = math.log(self.theta) + to_loglog(z1)
        log_share = log_complement(one)
        log_r = solve_bend(self.delta - 1, 1 + 1 / self.theta, log_share, to_loglog(w))
        log_y = log_partner(np.exp(one) + log_share, log_r, self.delta)
        return from_loglog(log_softplus(log_y) - math.log(self.theta))

    def tail(self, first_high: bool, second_high: bool) -> float:
        if first_high != second_high:
            return 0.0
        return 2 - 2 ** (1 / self.delta) if first_high else 2 ** (-1 / (self.theta * self.delta))
