"""The Gumbel copula, C = exp(-s), where s = (t1^theta + t2^theta)^(1/theta) and t = -log u."""

import math

import numpy as np

from tailvine.copulas.family import Family, Parameter
from tailvine.copulas.newton import descend
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_expm1_exp, log_softplus, softplus
from tailvine.numerics.scores import from_loglog, to_loglog


class Gumbel(Family):
    """With r = log(s / t1), -log h1 = t1 (exp(r) - 1) + (theta - 1) r: a sum of positive terms."""

    name = "gumbel"
    label = "Gumbel"
    parameters = (Parameter("theta", 1.0, 1e8),)

    def __init__(self, theta: float) -> None:
        super().__init__(theta)
        self.theta = theta

    @classmethod
    def values_for_tau(cls, tau: float) -> tuple[float, ...]:
        return (1 / (1 - tau),)

    def tau(self) -> float:
        return (self.theta - 1) / self.theta

    def log_density(self, z1: Floats, z2: Floats) -> Floats:
        theta = self.theta
        log_t1, log_t2 = to_loglog(z1), to_loglog(z2)
        larger, smaller = np.maximum(log_t1, log_t2), np.minimum(log_t1, log_t2)
        r = softplus(theta * (smaller - larger)) / theta
        return (
            np.exp(smaller)
            - np.exp(larger) * np.expm1(r)
            + (theta - 1) * (smaller - larger - 2 * r)
            + softplus(math.log(theta - 1) - larger - r)
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        log_t1 = to_loglog(z1)
        log_r = log_softplus(self.theta * (to_loglog(z2) - log_t1)) - math.log(self.theta)
        return from_loglog(
            np.logaddexp(log_t1 + log_expm1_exp(log_r), math.log(self.theta - 1) + log_r)
        )

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        log_t1, log_target = to_loglog(z1), to_loglog(w)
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
        return from_loglog(log_t1 + log_expm1_exp(log_r + math.log(self.theta)) / self.theta)

    def tail(self, first_high: bool, second_high: bool) -> float:
        return 2 - 2 ** (1 / self.theta) if first_high and second_high else 0.0
