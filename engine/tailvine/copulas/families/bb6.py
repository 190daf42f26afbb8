"""The BB6 copula: Joe's generator x = -log(1 - (1 - u)^theta), raised to the power delta."""

import math
from collections.abc import Sequence

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.copulas.families.gumbel import log_growth, log_norm
from tailvine.copulas.families.joe import Joe, joe_loglog, rough_theta
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import (
    log_add,
    log_complement,
    log_expm1_exp,
    log_or_minus_infinity,
    loglog_complement,
)
from tailvine.numerics.scores import from_loglog, to_loglog


class BB6(Family):
    name = "bb6"
    label = "BB6"
    parameters = (Parameter("theta", 1.0, 200.0), Parameter("delta", 1.0, 200.0))
    tunable = False
    fit_box = ((1.0, 50.0), (1.0, 50.0))

    def __init__(self, theta: float, delta: float) -> None:
        self.theta, self.delta = theta, delta

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        delta = (1 - tau) ** -0.5
        return *Joe.values_for_tau(1 - 1 / delta), delta

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(rough_theta(1 - (1 - tau) ** 0.1), (1 - tau) ** -0.85)]

    def tau(self) -> float:
        return 1 - (1 - Joe(self.theta).tau()) / self.delta

    def log_density(self, first: Argument, second: Argument) -> Floats:
        theta, delta = self.theta, self.delta
        log_x, log_y = (
            loglog_complement(math.log(theta) + a.mirrored.loglog) for a in (first, second)
        )
        log_m = log_norm(log_x, log_y, delta)
        m, log_rest = np.exp(log_m), log_complement(log_m)
        bracket = theta - 1 + np.exp(log_rest) + theta * (delta - 1) * np.exp(log_rest - log_m)
        return (
            (1 / theta - 2) * log_rest
            + (np.exp(log_x) + np.exp(log_y) - m)
            + (delta - 1) * (log_x + log_y - 2 * log_m)
            + (theta - 1) * (first.mirrored.log + second.mirrored.log)
            + np.log(bracket)
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        one, other = (math.log(self.theta) + to_loglog(-z) for z in (z1, z2))
        log_x = loglog_complement(one)
        log_r = log_growth(log_x, loglog_complement(other), self.delta)
        log_odds = log_expm1_exp(log_x + log_expm1_exp(log_r))
        inner = joe_loglog(self.theta, 1 / self.theta, -np.exp(one), log_odds)
        return from_loglog(log_add(inner, log_or_minus_infinity(self.delta - 1) + log_r))

    def tail(self, first_high: bool, second_high: bool) -> float:
        return 2 - 2 ** (1 / (self.theta * self.delta)) if first_high and second_high else 0.0
