"""The BB8 copula, whose generator is -log((1 - p^theta) / eta), with p = 1 - delta u."""

import math
from collections.abc import Sequence

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.copulas.families.joe import joe_log_odds, joe_loglog
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.copulas.kendall import archimedean_tau, parameter_for_tau
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import (
    log_add,
    log_complement,
    log_expm1_exp,
    log_or_minus_infinity,
    log_softplus,
    softplus,
)
from tailvine.numerics.scores import from_log_tails, from_loglog


class BB8(Family):
    """eta = 1 - floor, where floor = (1 - delta)^theta is the least that p^theta can be."""

    name = "bb8"
    label = "BB8"
    parameters = (Parameter("theta", 1.0, 2000.0), Parameter("delta", 1e-4, 1.0))
    tunable = False
    # The first coordinate is (theta - 1) delta, which straightens the ridge towards Frank's copula.
    fit_box = ((1e-6, 90.0), (0.05, 1.0))

    def __init__(self, theta: float, delta: float) -> None:
        self.theta, self.delta = theta, delta
        self._log_rest = log_or_minus_infinity(1 - delta)
        self._log_floor = theta * self._log_rest
        self._log_eta = math.log(-math.expm1(self._log_floor))

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return parameter_for_tau(lambda theta: cls(theta, 0.8).tau(), tau, 1.0, 2000.0), 0.8

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(tau * (4.2 - tau) / (1 - tau), 0.75)]

    @classmethod
    def values_at(cls, *point: float) -> Values:
        return 1 + point[0] / point[1], point[1]

    @classmethod
    def point_of(cls, *values: float) -> Values:
        return (values[0] - 1) * values[1], values[1]

    def tau(self) -> float:
        def ratio(node: Argument) -> Floats:
            loglog = self._loglog_power(node)
            log_generator = log_softplus(self._log_odds(node))
            log_slope = math.log(self.theta * self.delta) - np.exp(loglog) * (1 - 1 / self.theta)
            return np.exp(log_generator + log_complement(loglog) - log_slope)

        return archimedean_tau(ratio)

    def _loglog_power(self, at: Argument) -> Floats:
        """log(-log p^theta)."""
        log_odds = math.log(self.delta) - log_add(at.mirrored.log - at.log, self._log_rest)
        return math.log(self.theta) + log_softplus(log_odds)

    def _log_odds(self, at: Argument) -> Floats:
        """log((p^theta - floor) / (1 - p^theta))."""
        above = log_softplus(math.log(self.delta) - self._log_rest + at.mirrored.log)
        return log_complement(math.log(self.theta) + above) - log_expm1_exp(self._loglog_power(at))

    def log_density(self, first: Argument, second: Argument) -> Floats:
        theta, delta = self.theta, self.delta
        one, other = (
            a.mirrored.log if delta == 1 else np.log(a.mirrored.u + (1 - delta) * a.u)
            for a in (first, second)
        )
        larger, gap = theta * np.maximum(one, other), -theta * np.abs(one - other)
        power = np.exp(larger)
        growth = np.exp(gap) * (1 - power) - np.expm1(self._log_floor - larger)
        return (
            (math.log(delta) + (1 - 1 / theta) * self._log_eta)
            + (gap - np.minimum(one, other) + (1 / theta - 2) * np.log(growth))
            + np.log(theta - 1 + power * growth * math.exp(-self._log_eta))
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        log_a, log_odds = -np.exp(self._loglog_power(Argument(z1))), self._log_odds(Argument(z2))
        return from_loglog(joe_loglog(self.theta, 1 / self.theta, log_a, log_odds))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        log_theta, log_delta = math.log(self.theta), math.log(self.delta)
        log_a = -np.exp(self._loglog_power(Argument(z1)))
        log_odds = joe_log_odds(self.theta, 1 / self.theta, log_a, w)
        loglog_p = log_softplus(self._log_eta - log_add(self._log_floor, log_odds)) - log_theta
        above = log_softplus(self._log_eta - self._log_floor - softplus(-log_odds)) - log_theta
        return from_log_tails(
            log_complement(loglog_p) - log_delta,
            log_complement(above) - np.exp(loglog_p) - log_delta,
        )

    def tail(self, first_high: bool, second_high: bool) -> float:
        joined = first_high and second_high and self.delta == 1
        return 2 - 2 ** (1 / self.theta) if joined else 0.0
