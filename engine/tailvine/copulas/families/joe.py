"""The Joe copula, C = 1 - (a + b - ab)^(1/theta), a = (1 - u1)^theta, b = (1 - u2)^theta."""

import math

import numpy as np
from scipy import special

from tailvine.copulas.family import Family, Parameter
from tailvine.copulas.newton import descend
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_complement, log_expm1_exp, log_softplus
from tailvine.numerics.roots import solve_between
from tailvine.numerics.scores import from_loglog, to_loglog


class Joe(Family):
    """With y = logit b and m = -log a, -log h1 = softplus(y)/theta + (1 - 1/theta) softplus(y + m)."""

    name = "joe"
    label = "Joe"
    parameters = (Parameter("theta", 1.0, 1e8),)

    def __init__(self, theta: float) -> None:
        super().__init__(theta)
        self.theta = theta

    @classmethod
    def values_for_tau(cls, tau: float) -> tuple[float, ...]:
        theta = solve_between(lambda theta: cls(theta).tau() - tau, 1.0, 4 / (1 - tau))
        return (theta or 1.0,)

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

    def _logit_power(self, z: Floats) -> Floats:
        return -log_expm1_exp(math.log(self.theta) + to_loglog(-z))

    def _log_weights(self) -> tuple[float, float]:
        return -math.log(self.theta), math.log((self.theta - 1) / self.theta)

    def log_density(self, z1: Floats, z2: Floats) -> Floats:
        log_sum = log_complement(
            np.logaddexp(log_softplus(self._logit_power(z1)), log_softplus(self._logit_power(z2)))
        )
        return (
            (1 / self.theta - 2) * log_sum
            + (self.theta - 1) * (special.log_ndtr(-z1) + special.log_ndtr(-z2))
            + np.log(self.theta - 1 + np.exp(log_sum))
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        log_p, log_q = self._log_weights()
        y, m = self._logit_power(z2), -self.theta * special.log_ndtr(-z1)
        return from_loglog(np.logaddexp(log_p + log_softplus(y), log_q + log_softplus(y + m)))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        log_p, log_q = self._log_weights()
        m, log_target = -self.theta * special.log_ndtr(-z1), to_loglog(w)

        def step(y: Floats) -> Floats:
            value, slope = np.full_like(y, -1.0), np.zeros_like(y)
            for log_weight, x in ((log_p, y), (log_q, y + m)):
                log_term = log_softplus(x)
                offset = log_weight - log_target
                value = value + np.exp(offset + log_term)
                slope = slope + np.exp(offset + x - np.exp(log_term))
            return value / slope

        start = np.minimum(log_expm1_exp(log_target), log_expm1_exp(log_target - log_q) - m)
        return -from_loglog(log_softplus(-descend(start, step)) + log_p)

    def tail(self, first_high: bool, second_high: bool) -> float:
        return 2 - 2 ** (1 / self.theta) if first_high and second_high else 0.0
