"""The Clayton copula, C = (u1^-theta + u2^-theta - 1)^(-1/theta)."""

import math

from scipy import special

from tailvine.copulas.family import Family, Parameter
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_expm1_exp, log_softplus, softplus
from tailvine.numerics.scores import from_loglog, to_loglog


class Clayton(Family):
    name = "clayton"
    label = "Clayton"
    parameters = (Parameter("theta", 0.0, 1e8),)

    def __init__(self, theta: float) -> None:
        super().__init__(theta)
        self.theta = theta

    @classmethod
    def values_for_tau(cls, tau: float) -> tuple[float, ...]:
        return (2 * tau / (1 - tau),)

    def tau(self) -> float:
        return self.theta / (self.theta + 2)

    def _log_excess(self, z1: Floats, z2: Floats) -> Floats:
        """log(u1^theta (u2^-theta - 1)); h1 is (1 + that excess)^(-1 - 1/theta)."""
        second = log_expm1_exp(math.log(self.theta) + to_loglog(z2))
        return self.theta * special.log_ndtr(z1) + second

    def log_density(self, z1: Floats, z2: Floats) -> Floats:
        theta = self.theta
        return (
            math.log1p(theta)
            + theta * special.log_ndtr(z1)
            - (1 + theta) * special.log_ndtr(z2)
            - (2 + 1 / theta) * softplus(self._log_excess(z1, z2))
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return from_loglog(math.log1p(1 / self.theta) + log_softplus(self._log_excess(z1, z2)))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        log_excess = log_expm1_exp(to_loglog(w) - math.log1p(1 / self.theta))
        second = log_excess - self.theta * special.log_ndtr(z1)
        return from_loglog(log_softplus(second) - math.log(self.theta))

    def tail(self, first_high: bool, second_high: bool) -> float:
        return 0.0 if first_high or second_high else 2 ** (-1 / self.theta)
