"""The Gumbel copula, C = exp(-s), where s = (t1^theta + t2^theta)^(1/theta) and t = -log u."""

import math

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.copulas.newton import descend
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_add, log_expm1_exp, log_softplus, softplus
from tailvine.numerics.scores import from_loglog, to_loglog

# Above this log(-log u), nothing underflows without logarithms.
_PLAIN_ABOVE = -200.0
_LAST_STEP = 2e-5


def log_norm(log_x: Floats, log_y: Floats, power: float) -> Floats:
    """The logarithm of (x^power + y^power)^(1/power)."""
    return np.maximum(log_x, log_y) + np.log1p(np.exp(-power * np.abs(log_x - log_y))) / power


def log_growth(log_x: Floats, log_y: Floats, power: float) -> Floats:
    """log r, where that norm is x exp(r)."""
    return log_softplus(power * (log_y - log_x)) - math.log(power)


def log_partner(log_x: Floats, log_r: Floats, power: float) -> Floats:
    """The inverse of `log_growth`: log y."""
    return log_x + log_expm1_exp(log_r + math.log(power)) / power


class Gumbel(Family):
    """With r = log(s / t1), -log h1 = t1 (exp(r) - 1) + (theta - 1) r: a sum of positive terms."""

    name = "gumbel"
    label = "Gumbel"
    parameters = (Parameter("theta", 1.0, 1e8),)
    fit_box = ((1 + 1e-6, 1e3),)

    def __init__(self, theta: float) -> None:
        self.theta = theta

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return (1 / (1 - tau),)

    def tau(self) -> float:
        return (self.theta - 1) / self.theta

    def log_density(self, first: Argument, second: Argument) -> Floats:
        theta, gap = self.theta, np.abs(first.loglog - second.loglog)
        r = np.log1p(np.exp(-theta * gap)) / theta
        larger = -np.minimum(first.log, second.log)
        added = larger * np.expm1(r)
        return (
            np.log(larger + added + (theta - 1))
            - (np.maximum(first.loglog, second.loglog) + np.maximum(first.log, second.log) + added)
            - (theta - 1) * gap
            - (2 * theta - 1) * r
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        log_t1 = to_loglog(z1)
        log_r = log_growth(log_t1, to_loglog(z2), self.theta)
        return from_loglog(log_add(log_t1 + log_expm1_exp(log_r), math.log(self.theta - 1) + log_r))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        log_t1, log_target = to_loglog(z1), to_loglog(w)
        if np.ndim(log_t1) and min(log_t1.min(initial=0), log_target.min(initial=0)) > _PLAIN_ABOVE:
            r = self._ratio(np.exp(log_t1), np.exp(log_target))
            return from_loglog(log_t1 + r + np.log(-np.expm1(-self.theta * r)) / self.theta)
        log_slope = math.log(self.theta - 1)
        # Two upper bounds of r. The unknown is r as a share of the lower one, so nothing underflows.
        log_bound = np.minimum(
            log_target - log_slope - softplus(log_t1 - log_slope), log_softplus(log_target - log_t1)
        )
        bound = np.maximum(np.exp(log_bound), 1e-300)
        log_curved = log_t1 + log_bound - log_target
        linear = np.exp(log_slope + log_bound - log_target)

        def step(share: Floats) -> Floats:
            r = bound * share
            curved = np.exp(log_curved + r)
            return (linear * share - curved * np.expm1(-r) / bound - 1) / (curved + linear)

        log_r = log_bound + np.log(descend(np.ones_like(bound), step))
        return from_loglog(log_partner(log_t1, log_r, self.theta))

    def _ratio(self, t1: Floats, target: Floats) -> Floats:
        """The r at which -log h1 is `target`, by Halley's method from an upper bound."""
        slope = self.theta - 1

        def step(r: Floats, t1: Floats, target: Floats) -> Floats:
            # In place, since this is where sampling a Gumbel vine spends its time.
            bend = np.expm1(r)
            bend *= t1
            miss = slope * r
            miss += bend
            miss -= target
            bend += t1
            rate = bend + slope
            miss /= rate
            bend *= miss
            bend /= rate
            return np.divide(miss, 1 - 0.5 * bend, out=miss)

        # Both bound r from above: exp(r) - 1 cut after its square, and the linear term left out.
        rate = t1 + slope
        r = np.minimum(
            2 * target / (rate + np.sqrt(rate * rate + 2 * t1 * target)), np.log1p(target / t1)
        )
        r -= step(r, t1, target)
        r -= (change := step(r, t1, target))
        # Convergence is cubic, so after a step this small the error is below rounding.
        rough = np.nonzero(np.abs(change) > _LAST_STEP)
        while len(rough[0]):
            r[rough] -= (change := step(r[rough], t1[rough], target[rough]))
            rough = tuple(index[np.abs(change) > _LAST_STEP] for index in rough)
        return r

    def tail(self, first_high: bool, second_high: bool) -> float:
        return 2 - 2 ** (1 / self.theta) if first_high and second_high else 0.0
