"""The Ali-Mikhail-Haq copula, C = u1 u2 / (1 - theta (1 - u1) (1 - u2))."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.copulas.kendall import parameter_for_tau
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_add, log_or_minus_infinity
from tailvine.numerics.scores import from_logit


class AMH(Family):
    """Every formula is arranged as sums of terms that are not negative."""

    name = "amh"
    label = "AMH"
    parameters = (Parameter("theta", -1.0, 1.0),)
    reach = 1 / 3
    fit_box = ((-1.0, 1.0),)

    def __init__(self, theta: float) -> None:
        self.theta = theta

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return (parameter_for_tau(lambda theta: cls(theta).tau(), tau, 0.0, 1.0),)

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(min(4.5 * tau / (1 + 1.4 * tau), 0.95),)]

    def tau(self) -> float:
        theta = self.theta
        if abs(theta) < 0.05:
            # The closed form cancels near 0.
            return 4 / 3 * sum(theta**k / (k * (k + 1) * (k + 2)) for k in range(1, 12))
        return 1 - 2 * (theta + float(special.xlog1py((1 - theta) ** 2, -theta))) / (3 * theta**2)

    def log_density(self, first: Argument, second: Argument) -> Floats:
        theta, u, v = self.theta, first.u, second.u
        u_rest, v_rest = (1 - theta) * first.mirrored.u, (1 - theta) * second.mirrored.u
        top = u_rest * (v + v_rest) + u * (v_rest + (1 + theta) * v)
        bottom = v + second.mirrored.u * (u + u_rest)
        return np.log(top) - 3 * np.log(bottom)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        log_less, log_more = (log_or_minus_infinity(1 + sign * self.theta) for sign in (-1, 1))
        log_u, log_v, log_v_rest = (special.log_ndtr(z) for z in (z1, z2, -z2))
        log_u_rest = log_less + special.log_ndtr(-z1)
        below = log_v + log_add(log_v, log_less + log_v_rest)
        above = log_v_rest + log_add(
            log_v_rest + 2 * log_add(log_u, log_u_rest),
            log_v + log_add(log_more + log_u, log_u_rest),
        )
        return from_logit(below - above)

    def tail(self, first_high: bool, second_high: bool) -> float:
        return 0.5 if self.theta == 1 and not (first_high or second_high) else 0.0
