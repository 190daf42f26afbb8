"""The Clayton copula, C = (u1^-theta + u2^-theta - 1)^(-1/theta)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_expm1_exp, log_softplus
from tailvine.numerics.scores import from_loglog, to_loglog


class Clayton(Family):
    name = "clayton"
    label = "Clayton"
    parameters = (Parameter("theta", 0.0, 1e8),)
    fit_box = ((1e-6, 2e3),)

    def __init__(self, theta: float) -> None:
        self.theta = theta

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return (2 * tau / (1 - tau),)

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        # Data are seldom as lopsided as this family, and then a weaker member suits them better.
        return [cls.values_for_tau(0.85 * tau)]

    def tau(self) -> float:
        return self.theta / (self.theta + 2)

    def _log_excess(self, z1: Floats, z2: Floats) -> Floats:
        """log(u1^theta (u2^-theta - 1)); h1 is (1 + that excess)^(-1 - 1/theta)."""
        second = log_expm1_exp(math.log(self.theta) + to_loglog(z2))
        return self.theta * special.log_ndtr(z1) + second

    def log_density(self, first: Argument, second: Argument) -> Floats:
        theta, higher = self.theta, np.maximum(first.log, second.log)
        gap = -theta * np.abs(first.log - second.log)
        growth = np.log1p(-np.exp(gap) * np.expm1(theta * higher))
        return math.log1p(theta) - higher + gap - (2 + 1 / theta) * growth

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return from_loglog(math.log1p(1 / self.theta) + log_softplus(self._log_excess(z1, z2)))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        log_excess = log_expm1_exp(to_loglog(w) - math.log1p(1 / self.theta))
        second = log_excess - self.theta * special.log_ndtr(z1)
        return from_loglog(log_softplus(second) - math.log(self.theta))

    def tail(self, first_high: bool, second_high: bool) -> float:
        return 0.0 if first_high or second_high else 2 ** (-1 / self.theta)
