"""The BB7 copula, whose generator is (1 - (1 - u)^theta)^-delta - 1."""

import math
from collections.abc import Sequence

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.copulas.families.joe import joe_log_odds, joe_loglog, rough_theta
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.copulas.kendall import archimedean_tau, parameter_for_tau
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import (
    log_complement,
    log_expm1_exp,
    log_softplus,
    loglog_complement,
)
from tailvine.numerics.scores import from_loglog, to_loglog

# Below this logarithm, Joe's generators simply add up.
_LOG_ADDITIVE = -60.0


class BB7(Family):
    """Clayton's copula laid over Joe's generator x = -log(1 - (1 - u)^theta)."""

    name = "bb7"
    label = "BB7"
    parameters = (Parameter("theta", 1.0, 200.0), Parameter("delta", 0.0, 200.0))
    tunable = False
    fit_box = ((1.0, 50.0), (1e-5, 100.0))

    def __init__(self, theta: float, delta: float) -> None:
        # At delta = 0 it is Joe's copula, which so small a delta gives to the last digit.
        self.theta, self.delta = theta, max(delta, 1e-30)

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        delta = parameter_for_tau(lambda delta: cls(1 + delta, delta).tau(), tau, 0.0, 199.0)
        return 1 + delta, delta

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(rough_theta(tau * (0.5 + 0.4 * tau)), 1.05 * tau / (1 - tau))]

    def tau(self) -> float:
        def ratio(node: Argument) -> Floats:
            log_x, upper = self._log_generator(node.mirrored.loglog), node.mirrored.log
            log_rise = log_complement(math.log(self.delta) + log_x) - math.log(self.delta)
            return np.exp(log_rise - np.exp(log_x) - (self.theta - 1) * upper) / self.theta

        return archimedean_tau(ratio)

    def _log_generator(self, loglog_upper: Floats) -> Floats:
        return loglog_complement(math.log(self.theta) + loglog_upper)

    def log_density(self, first: Argument, second: Argument) -> Floats:
        theta, delta = self.theta, self.delta
        log_x, log_y = (self._log_generator(a.mirrored.loglog) for a in (first, second))
        log_larger = np.maximum(log_x, log_y)
        lift = np.maximum(_LOG_ADDITIVE - log_larger, 0.0)
        larger, smaller = np.exp(log_larger + lift), np.exp(np.minimum(log_x, log_y) + lift)
        gap = delta * (smaller - larger)
        more = np.log1p(-np.exp(gap) * np.expm1(-delta * smaller)) / delta
        rest = -np.expm1(-larger - more)
        return (
            (1 / theta - 2) * (np.log(rest) - lift)
            + (gap + smaller - (1 + 2 * delta) * more)
            + (theta - 1) * (first.mirrored.log + second.mirrored.log)
            + (np.log(theta - 1 + (theta * delta + 1) * rest) - (lift if theta == 1 else 0.0))
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        log_delta, upper = math.log(self.delta), to_loglog(-z1)
        shift = self.delta * np.exp(self._log_generator(upper))
        second = log_expm1_exp(log_delta + self._log_generator(to_loglog(-z2)))
        log_odds = log_expm1_exp(log_softplus(second - shift) - log_delta)
        weight, log_a = self.delta + 1 / self.theta, -self.theta * np.exp(upper)
        return from_loglog(joe_loglog(self.theta, weight, log_a, log_odds))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        log_delta, upper = math.log(self.delta), to_loglog(-z1)
        shift = self.delta * np.exp(self._log_generator(upper))
        weight, log_a = self.delta + 1 / self.theta, -self.theta * np.exp(upper)
        log_odds = joe_log_odds(self.theta, weight, log_a, w)
        log_y = log_softplus(log_expm1_exp(log_delta + log_softplus(log_odds)) + shift) - log_delta
        return -from_loglog(loglog_complement(log_y) - math.log(self.theta))

    def tail(self, first_high: bool, second_high: bool) -> float:
        if first_high != second_high:
            return 0.0
        return 2 - 2 ** (1 / self.theta) if first_high else 2 ** (-1 / self.delta)
